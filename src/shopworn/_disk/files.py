"""Writing files so that a reader finds the old ones or the new ones, never a part of either."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO


@dataclass
class _Batch:
    #: By each path, the finished file that is to take its place
    ready: dict[Path, Path] = field(default_factory=dict)
    #: Removes the scratch files, and the new folders that stayed empty
    tidying: ExitStack = field(default_factory=ExitStack)

    def scratch_for(self, path: Path) -> Path:
        scratch = path.with_name(f".{secrets.token_hex(6)}{path.suffix}")
        self.tidying.callback(_remove, scratch)
        return scratch


_open_batch: ContextVar[_Batch | None] = ContextVar("batch", default=None)


@contextmanager
def all_or_none() -> Iterator[_Batch]:
    """The files that the block writes through this module appear at its end, or none does."""
    if outer := _open_batch.get():
        yield outer
        return
    batch = _Batch()
    token = _open_batch.set(batch)
    with batch.tidying:
        try:
            yield batch
        finally:
            _open_batch.reset(token)
        _put_in_place(batch)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` if the block succeeds."""
    path = Path(os.path.realpath(path))
    with all_or_none() as batch:
        scratch = batch.scratch_for(path)
        yield scratch
        if path.exists():
            shutil.copymode(path, scratch)
        batch.ready[path] = scratch


@contextmanager
def saving(path: Path) -> Iterator[IO[bytes]]:
    """As `replacing`, with the file open and its folder made."""
    with all_or_none() as batch, naming_failure(path):
        for folder in reversed(path.parents):
            if not folder.is_dir():
                folder.mkdir(exist_ok=True)
                batch.tidying.callback(_remove, folder)
        with replacing(path) as scratch, scratch.open("wb") as file:
            yield file


@contextmanager
def naming_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror}") from None


def _put_in_place(batch: _Batch) -> None:
    """A file may refuse to be replaced, as one that is open in Excel does. Then undo the others."""
    with ExitStack() as undoing:
        for path, scratch in batch.ready.items():
            with naming_failure(path):
                if len(batch.ready) > 1:
                    old = shutil.copy2(path, batch.scratch_for(path)) if path.exists() else None
                    undoing.callback(_restore, path, scratch, old)
                scratch.replace(path)
        undoing.pop_all()


def _restore(path: Path, scratch: Path, old: Path | str | None) -> None:
    if scratch.exists():  # it never took the place
        return
    if old:
        Path(old).replace(path)
    else:
        path.unlink()


def _remove(path: Path) -> None:
    """A file if it is there, or a folder if it is empty."""
    with suppress(OSError):
        path.rmdir() if path.is_dir() else path.unlink()
