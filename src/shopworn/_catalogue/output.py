"""Where a plan goes, and in which format."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from .._disk.files import replacing
from .layout import own_columns
from .planning import Plan
from .source import STANDARD_INPUT
from .text_output import plan_text, preamble

_OTHER_FORMATS = (".xls", ".xlsm", ".xlsb", ".ods", ".numbers", ".json", ".pdf")


def check_target(target: Path | None, source: str) -> None:
    """Refuse, before any work, a place where the plan cannot or must not go."""
    written = _identity(sys.stdout.fileno() if target is None else target)
    read = _identity(sys.stdin.fileno() if source == STANDARD_INPUT else Path(source).expanduser())
    if written and written == read:
        raise ValueError("the plan would overwrite its own catalogue; give -o another name")
    if target is None:
        return
    if target.is_dir():
        raise ValueError(f"{target} is a folder; give -o a file, such as {target / 'plan.csv'}")
    if target.suffix.lower() in _OTHER_FORMATS:
        raise ValueError(f"cannot write {target.suffix}; end the name in .csv, .tsv or .xlsx")
    if target.exists() and not os.access(target, os.W_OK):
        raise ValueError(f"cannot write {target}: it is read-only")


def _identity(file: Path | int) -> tuple[int, int] | None:
    if not os.path.isfile(file):  # noqa: PTH113 (pathlib takes no descriptors)
        return None
    status = os.stat(file)  # noqa: PTH116
    return status.st_dev, status.st_ino


def write_plan(plan: Plan, target: Path | None) -> list[str]:
    """Write to a file, or else to standard output. Returns notes for the user."""
    kept, notes = own_columns(plan.items.table)
    suffix = target.suffix.lower() if target else ""
    with _opened(target) as file:
        if suffix == ".xlsx":
            from .workbook_output import write_workbook

            write_workbook(plan, kept, file)
        else:
            delimiter = "\t" if suffix in (".tsv", ".tab") else _csv_delimiter(plan)
            if target:
                file.write(preamble(plan, kept, delimiter).encode())
            file.writelines(text.encode() for text in plan_text(plan, kept, delimiter))
        file.flush()
    return notes


def _csv_delimiter(plan: Plan) -> str:
    delimiter = plan.items.table.delimiter
    if delimiter in (",", ";"):
        return delimiter
    return ";" if delimiter and plan.items.decimal_mark == "," else ","


@contextmanager
def _opened(target: Path | None) -> Iterator[IO[bytes]]:
    if target is None:
        yield sys.stdout.buffer
        return
    try:
        # A pipe or a device cannot be replaced, nor can the file that standard output holds open.
        if target.exists() and (not target.is_file() or target == Path("/dev/stdout")):
            with target.open("ab") as file:
                yield file
        else:
            target.parent.mkdir(parents=True, exist_ok=True)
            with replacing(target) as scratch, scratch.open("wb") as file:
                yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        raise ValueError(f"cannot write {target}: {error.strerror}") from None
