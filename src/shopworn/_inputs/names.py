"""Refusing a name that is not known, with the one that was probably meant."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches


def suggestion(name: str, known: Collection[str]) -> str:
    close = get_close_matches(name.lower(), known, n=1, cutoff=0.7)
    return f"did you mean {close[0]}?" if close else f"choose from {', '.join(known)}"


def check_parameter_names(given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name == "demand_rate" and name not in known and "base_demand" in known:
            raise ValueError(
                "unknown parameter 'demand_rate': this paper builds demand from other "
                f"quantities; choose from {', '.join(known)}"
            )
        if name not in known:
            raise ValueError(f"unknown parameter {name!r}: {suggestion(name, known)}")
