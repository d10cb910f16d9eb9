"""Put one fault at a time into a scratch copy of the project, and require a check to notice it.

    python tools/mutate.py [NAME ...]      # every mutant when none is named

The mutants are in mutants.toml. A NAME may hold wildcards, as in 'ledger-*'.
"""

from __future__ import annotations

import fnmatch
import json
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PASSED, FAILED, BROKE = "passed", "failed", "broke"
_SECONDS = 600


@dataclass(frozen=True)
class Mutant:
    """One fault. The fields are described at the top of mutants.toml."""

    name: str
    file: str
    old: str
    new: str
    caught_by: str

    def apply(self, text: str) -> str:
        """The file's text with the fault in it. Of a notebook, only the code is searched."""
        if not self.file.endswith(".ipynb"):
            return self._replace([text])[0]
        notebook = json.loads(text)
        cells = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
        for cell, source in zip(cells, self._replace(code_of(text)), strict=True):
            cell["source"] = source
        return json.dumps(notebook)

    def _replace(self, texts: list[str]) -> list[str]:
        found = sum(text.count(self.old) for text in texts)
        if found != 1:
            raise ValueError(f"{self.name}: {self.file} has {self.old!r} {found} times, not once")
        return [text.replace(self.old, self.new) for text in texts]


def load(names: Sequence[str] = ()) -> list[Mutant]:
    """The mutants that match any of `names`, or all of them."""
    table = tomllib.loads((ROOT / "tools/mutants.toml").read_text(encoding="utf-8"))
    for name in names:
        if not fnmatch.filter(table, name):
            raise ValueError(f"no mutant is called {name!r}; see tools/mutants.toml")
    chosen = (key for key in table if any(fnmatch.fnmatch(key, name) for name in names or ["*"]))
    return [Mutant(name=key, **table[key]) for key in chosen]


def code_of(notebook: str) -> list[str]:
    cells = json.loads(notebook)["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


def run(checks: Sequence[str], copy: Path) -> tuple[str, str]:
    """Run one derivation or some tests in the scratch copy; return the outcome and the output.

    A derivation runs as a script. Its own checks must catch the fault, as a comparison with its
    stored outputs would pass again once someone had stored the new ones.
    """
    is_notebook = checks[0].endswith(".ipynb")
    if is_notebook:
        script = "\n".join(code_of((copy / checks[0]).read_text(encoding="utf-8")))
        arguments, folder = ["-"], (copy / checks[0]).parent
    else:
        script, arguments, folder = "", ["-m", "pytest", "-xq", "--tb=short", *checks], copy
    environment = os.environ | {"PYTHONPATH": str(copy / "src"), "PYTHONDONTWRITEBYTECODE": ""}
    try:
        done = subprocess.run(
            [sys.executable, *arguments],
            input=script,
            cwd=folder,
            env=environment,
            capture_output=True,
            encoding="utf-8",
            timeout=_SECONDS,
        )
    except subprocess.TimeoutExpired:
        return BROKE, f"no end after {_SECONDS} s"
    if done.returncode == 0:
        return PASSED, ""
    if is_notebook:
        refused = any(
            line.startswith(("AssertionError", "ValueError")) for line in done.stderr.splitlines()
        )
        return FAILED if refused else BROKE, done.stderr
    return FAILED if done.returncode == 1 else BROKE, done.stdout + done.stderr


def write(path: Path, text: str) -> None:
    """Python trusts bytecode whose source has the same size and second, so remove it."""
    path.write_text(text, encoding="utf-8")
    for cached in path.parent.glob(f"__pycache__/{path.stem}.*"):
        cached.unlink()


def trial(mutants: Sequence[Mutant], root: Path = ROOT) -> list[str]:
    """Try each mutant, and return what went wrong."""
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch) / "copy"
        shutil.copytree(root, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "build"))
        originals = {m.file: (copy / m.file).read_text(encoding="utf-8") for m in mutants}
        mutated = [mutant.apply(originals[mutant.file]) for mutant in mutants]

        checks = sorted({mutant.caught_by for mutant in mutants})
        notebooks = [[check] for check in checks if check.endswith(".ipynb")]
        tests = [check for check in checks if not check.endswith(".ipynb")]
        for group in filter(None, [tests, *notebooks]):
            outcome, output = run(group, copy)
            if outcome != PASSED:
                return [f"{output}\nA check does not pass without a mutant: {' '.join(group)}"]

        faults = []
        for mutant, text in zip(mutants, mutated, strict=True):
            write(copy / mutant.file, text)
            outcome, output = run([mutant.caught_by], copy)
            write(copy / mutant.file, originals[mutant.file])
            word = {FAILED: "caught", PASSED: "SURVIVED", BROKE: "BROKE"}[outcome]
            print(f"{word:9}{mutant.name}", flush=True)
            if outcome == PASSED:
                faults.append(f"{mutant.name} survived {mutant.caught_by}")
            elif outcome == BROKE:
                faults.append(f"{mutant.name} kept {mutant.caught_by} from running:\n{output}")
        return faults


if __name__ == "__main__":
    try:
        selected = load(sys.argv[1:])
        problems = trial(selected)
    except (OSError, ValueError) as error:
        sys.exit(str(error))
    if problems:
        sys.exit("\n".join(problems))
    print(f"Caught {len(selected)} of {len(selected)}.")
