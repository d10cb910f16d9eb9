"""The user's options, spelt as the caller would type them, for use in messages.

| The caller | `column("item", "Code")` | `parameter("fade")` | `option("sheet")` |
| a command | -c item 'Code' | -p fade | --sheet |
| a command, of its --sales | --sales-column item 'Code' | | --sales-sheet |
| Python | columns={'item': 'Code'} | parameters['fade'] | sheet= |
| `shopworn run`, of a notebook | -c item 'Code' | -p fade | -p sheet |
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

Caller = Literal["command", "command's log", "python", "notebook"]

_caller: ContextVar[Caller] = ContextVar("caller", default="python")
#: The options that a list and its log each have, so that the log's needs another name
_OF_EITHER_FILE = ("sheet", "encoding", "decimal", "only", "skip")


@contextmanager
def for_caller(caller: Caller) -> Iterator[None]:
    token = _caller.set(caller)
    try:
        yield
    finally:
        _caller.reset(token)


def in_python() -> bool:
    return _caller.get() == "python"


def column(name: str, heading: str | None = None) -> str:
    """That a column holds `name`. A blank heading says that none does."""
    if in_python():
        return f"columns={{{_entry(name, heading)}}}"
    return f"{option('columns')} {name} {'HEADING' if heading is None else _for_a_shell(heading)}"


def columns(*names: str) -> str:
    if in_python():
        return f"columns={{{', '.join(_entry(name, None) for name in names)}}}"
    return " ".join(map(column, names))


def log_column(name: str) -> str:
    """The same for the log of a list."""
    if in_python():
        return f"shopworn.sales.read(log, {column(name)})"
    return f"--sales-column {name} HEADING"


def parameter(name: str, value: str = "") -> str:
    if in_python():
        return f"parameters={{{name!r}: {_literal(value)}}}" if value else f"parameters[{name!r}]"
    return f"-p {name} {_for_a_shell(value) if ' ' in value else value}".strip()


def selection(name: str, heading: str, value: str) -> str:
    """`name` is "only" or "skip"."""
    if in_python():
        return f"{name}={{{heading!r}: {value!r}}}"
    return f"{option(name)} {_for_a_shell(heading)} {_for_a_shell(value)}"


def option(name: str, value: str = "") -> str:
    """`name` is that of the argument in Python, such as "keep_going"."""
    if in_python():
        return f"{name}={_literal(value)}" if value else f"{name}="
    flag = {"columns": "-c", "parameters": "-p"}.get(name, f"--{name.replace('_', '-')}")
    if _caller.get() == "command's log" and name in ("columns", *_OF_EITHER_FILE):
        flag = f"--sales-{name.removesuffix('s')}"
    if _caller.get() == "notebook" and name in ("sheet", "encoding", "decimal", "per"):
        flag = f"-p {name}"
    return f"{flag} {value}".strip()


def flag(name: str, on: bool = True) -> str:
    """An option that is only on or off."""
    return f"{name}={on}" if in_python() else option(name if on else f"no_{name}")


def _entry(name: str, heading: str | None) -> str:
    return f"{_literal(name)}: {'HEADING' if heading is None else repr(heading)}"


def _literal(text: str) -> str:
    """Capitals stand for whatever the user has."""
    return text if text.isupper() or text.isdigit() else repr(text)


def _for_a_shell(text: str) -> str:
    return "'" + text.replace("'", "'\"'\"'") + "'"
