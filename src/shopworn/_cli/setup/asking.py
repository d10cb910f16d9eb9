"""Showing columns on a terminal, and asking about them. A bad answer is asked for again."""

import shutil
import textwrap
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

import click
from wcwidth import wcswidth

from ..._messages import and_more, harmless, quoted
from ..._tables import key

Answer = TypeVar("Answer")

_WIDEST, _WIDEST_HEADING, _MOST_CHOICES = 100, 26, 30


def _width() -> int:
    return max(min(shutil.get_terminal_size().columns, _WIDEST), 40)


def _wrapped(text: str, indent: str = "") -> str:
    lines = textwrap.wrap(
        harmless(text), _width() - 1, subsequent_indent=indent, break_on_hyphens=False
    )
    return "\n".join(lines)


def say(text: str, *, indent: str = "") -> None:
    click.echo(_wrapped(indent + text, indent * 2))


def title(text: str) -> None:
    click.echo()
    click.secho(_wrapped(text), bold=True)


def _fitted(text: str, width: int) -> str:
    """Cut or padded to so many cells of the screen."""
    text = harmless(text)[: 2 * width]
    if wcswidth(text) > width:
        while wcswidth(text) >= width:
            text = text[:-1]
        text += "…"
    return text + " " * (width - wcswidth(text))


def show_columns(
    header: Sequence[str], samples: Sequence[Sequence[str]], taken: Mapping[int, str]
) -> None:
    """Each column's number, its heading, what it is taken for, and a few of its values."""
    rows = [("", "Heading", "Taken for", "Values")] + [
        (str(place + 1), heading, taken.get(place, ""), ", ".join(samples[place][:4]))
        for place, heading in enumerate(header)
        if samples[place] or place in taken
    ]
    widths = [min(max(wcswidth(harmless(row[n])) for row in rows), _WIDEST_HEADING) for n in (1, 2)]
    widths.append(max(_width() - sum(widths) - 10, 8))
    for number, *cells in rows:
        click.echo(f"{number:>3}  {'  '.join(map(_fitted, cells, widths))}".rstrip())


def ask(question: str, read: Callable[[str], Answer], default: str | None = None) -> Answer:
    """`read` raises a ValueError for an answer that will not do."""

    def checked(text: str) -> tuple[Answer]:
        try:
            return (read(text.strip()),)
        except ValueError as error:
            raise click.UsageError(harmless(str(error))) from None

    shown = f" [{default}]" if default else ""
    answer: tuple[Answer] = click.prompt(
        _wrapped(question + shown, "  "),
        default,
        show_default=False,
        value_proc=checked,
        prompt_suffix=" " if (question + shown).endswith("?") else ": ",
    )
    return answer[0]


def confirm(question: str, default: bool | None) -> bool:
    return click.confirm(_wrapped(question, "  "), default)


def choose(question: str, choices: Mapping[str, str], default: str | None = None) -> str:
    """`choices` has the words for each possible result. The answer is a number, or that result."""
    say(question)
    names = list(choices)
    for number, words in enumerate(choices.values(), 1):
        say(f"{number:>2}  {words}", indent="  ")
    first = None if default is None else str(names.index(default) + 1)
    return names[ask("Number", lambda text: among(text, names), first)]


def among(text: str, names: Sequence[str]) -> int:
    """The place of the name that an answer means, by its number from 1 or by its spelling."""
    if text.isdecimal() and 1 <= int(text) <= len(names):
        return int(text) - 1
    for same in (lambda name: name == text, lambda name: key(text) and key(name) == key(text)):
        if found := [place for place, name in enumerate(names) if same(name)]:
            return found[0]
    raise ValueError(f"type a number from 1 to {len(names)}; got {quoted(text)}")


def column_to_correct(header: Sequence[str]) -> int | None:
    question = "Press Enter if all is right, or type a column's number to say what it is"
    return ask(question, lambda text: among(text, header) if text else None, "")


def several(text: str, names: Sequence[str]) -> list[int]:
    """As `among`, for any number of them."""
    numbers = text.replace(",", " ").split()
    if all(number.isdecimal() for number in numbers):
        return list(dict.fromkeys(among(number, names) for number in numbers))
    return [among(part.strip(), names) for part in ([text] if text in names else text.split(","))]


def pick(question: str, values: Sequence[str], default: Sequence[str] = ()) -> list[str]:
    """Any number of a column's values."""
    say(question)
    for number, value in enumerate(values[:_MOST_CHOICES], 1):
        say(f"{number:>2}  {value}", indent="  ")
    if rest := and_more(len(values) - _MOST_CHOICES):
        say(f"{rest.strip()}, which you may type", indent="  ")
    first = " ".join(str(values.index(value) + 1) for value in default) or "none"

    def read(text: str) -> list[str]:
        nothing = text.lower() == "none" and text not in values
        return [] if nothing else [values[place] for place in several(text, values)]

    return ask("Numbers, or none", read, first)
