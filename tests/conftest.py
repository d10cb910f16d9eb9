from cli_support import plan, shopworn  # noqa: F401  (fixtures)
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")
