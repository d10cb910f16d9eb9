"""The notebooks and examples that come with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


def shipped(folder: str) -> Path:
    """A wheel has the folder inside the package, and a checkout beside src/."""
    inside = _PACKAGE / folder
    return inside if inside.is_dir() else _PACKAGE.parents[1] / folder


def example_catalogue() -> Path:
    return shipped("examples") / "items.csv"
