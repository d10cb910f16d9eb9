import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parents[2] / "derivations"))


@pytest.fixture
def shown(monkeypatch):
    """The Markdown that the code under test displays."""
    texts = []
    monkeypatch.setattr("typeset.display", lambda data, **_: texts.append(data["text/markdown"]))
    return texts
