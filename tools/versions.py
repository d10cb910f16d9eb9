"""Check the commands on the lowest and on the newest libraries that pyproject.toml allows.

    python tools/versions.py [--lowest PYTHON] [--newest PYTHON]

Each environment is built afresh under build/versions/, whatever uv.lock says. The Pythons default
to the oldest and the newest that are installed. Deprecations are errors, and the results must agree
between the two environments and between the formats of the same table.
"""

import argparse
import csv
import io
import json
import os
import pty
import re
import shutil
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import date
from itertools import product
from pathlib import Path

import openpyxl
from reproduce import ROOT, same_values

sys.path.insert(0, str(ROOT / "tests/support"))
from spreadsheets import ods, ods_row, xls

FOLDER = ROOT / "build/versions"
UV = Path(sys.executable).with_name("uv")
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
RESOLUTIONS = {"lowest": "lowest-direct", "newest": "highest"}
FORMATS = ("csv", "xlsx", "xls", "ods")
SEASON = "season stock.{0} -p markdowns 20%,40% "
TABLE_COMMANDS = (
    "plan items.{0}",
    "plan stock.{0} --sales sales.{0} -p model eoq -p order_cost 20 -p holding_cost 0.5",
    "fit sales.{0}",
    "order stock.{0} --sales sales.{0} -p lead_time 2 -p shelf_life 5 -p unit_cost 1",
    SEASON + "-p demand_rate 20 -p elasticity 2",
    SEASON + "--sales sales.{0}",
)
DEPRECATIONS = ("DeprecationWarning", "PendingDeprecationWarning", "FutureWarning")
# Jupyter's libraries warn of each other's calls, which are not ours to change.
OUR_DEPRECATIONS = f"""import warnings
for kind in {", ".join(DEPRECATIONS)}:
    warnings.filterwarnings("error", category=kind, module="shopworn|__main__")
"""


class CheckError(Exception):
    pass


def call(*command, stdout=subprocess.PIPE, cwd=FOLDER, **settings):
    """The command's output. It sees nothing of the environment that runs this script."""
    own = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "VIRTUAL_ENV"))}
    done = subprocess.run(
        command, cwd=cwd, env=own | settings, stdout=stdout, stderr=subprocess.PIPE, text=True
    )
    if done.returncode:
        raise CheckError(f"{' '.join(map(str, command))} failed:\n{done.stderr[-3000:]}")
    return done.stdout


def installed_pythons():
    """Those that the package allows, oldest first. pyenv's shims lead only to those in use."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    folders = [folder for folder in os.get_exec_path() if Path(folder) != pyenv / "shims"]
    path = os.pathsep.join([*folders, *map(str, pyenv.glob("versions/*/bin"))])
    request = f"cpython{PROJECT['requires-python']}"
    listing = call(
        UV, "python", "list", request, "--only-installed", "--output-format=json", PATH=path
    )
    released = [one for one in json.loads(listing) if re.fullmatch(r"[\d.]+", one["version"])]
    released.sort(key=lambda one: tuple(map(int, one["version"].split("."))))
    return [one["path"] for one in released]


def install(name, python):
    """Build the environment, and give its version of Python and of each declared library."""
    call(UV, "venv", "--python", python, name)
    pip = UV, "pip", "install", "--python", name, "--compile-bytecode"
    call(*pip, "--resolution", RESOLUTIONS[name], "-r", ROOT / "pyproject.toml")
    call(*pip, "--no-deps", "--reinstall-package", "shopworn", ROOT)
    listing = json.loads(call(UV, "pip", "list", "--python", name, "--format=json"))
    found = {entry["name"]: entry["version"] for entry in listing}
    declared = [re.match(r"[\w-]+", entry)[0] for entry in PROJECT["dependencies"]]
    version = call(FOLDER / name / "bin/python", "--version").split()[-1]
    return {"python": version} | {library: found[library] for library in declared}


def typed(cell):
    """As a spreadsheet would hold it. A code with a leading zero stays text."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d", cell):
        return date.fromisoformat(cell)
    return float(cell) if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?(e[-+]\d+)?", cell) else cell or None


def rows_of(text):
    return [list(map(typed, row)) for row in csv.reader(io.StringIO(text))]


def write_tables():
    """Each example table in every format, and one in a code page that has to be guessed."""

    def for_xls(cell):
        short_date = 14
        return ((cell - date(1899, 12, 30)).days, short_date) if isinstance(cell, date) else cell

    def for_ods(cell):
        stored = f'<table:table-cell office:value-type="date" office:date-value="{cell}"/>'
        return stored if isinstance(cell, date) else cell

    for name in "items", "sales", "stock":
        path = Path(shutil.copy(ROOT / f"examples/{name}.csv", FOLDER))
        rows, book = rows_of(path.read_text(encoding="utf-8")), openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path.with_suffix(".xlsx"))
        path.with_suffix(".xls").write_bytes(xls([map(for_xls, row) for row in rows]))
        path.with_suffix(".ods").write_bytes(ods(*(ods_row(map(for_ods, row)) for row in rows)))
    russian = (FOLDER / "items.csv").read_text().replace("Winter coat", "Зимнее пальто")
    (FOLDER / "russian.csv").write_text(russian, encoding="cp1251")


def table_results(name):
    """By command, what it gives for each format of its input, and as a workbook."""

    def shopworn(command, **streams):
        strict = ",".join(f"error::{kind}" for kind in DEPRECATIONS)
        script = FOLDER / name / "bin/shopworn"
        return call(script, *command.split(), PYTHONWARNINGS=strict, PYTHONUTF8="1", **streams)

    results = {}
    for command in TABLE_COMMANDS:
        label = command.replace(".{0}", "")
        results[label] = {kind: rows_of(shopworn(command.format(kind))) for kind in FORMATS}
        shopworn(f"{command.format('csv')} -o {name}.xlsx")
        sheet = openpyxl.load_workbook(FOLDER / f"{name}.xlsx").active
        results[label]["written as xlsx"] = [
            [typed("" if cell is None else str(cell)) for cell in row] for row in sheet.values
        ]
    results["plan, in cp1251"] = {"csv": rows_of(shopworn("plan russian.csv"))}
    examples, shop = f"{name}/examples", f"{name}/shop.toml"
    shutil.copytree(ROOT / "examples", FOLDER / examples)
    shopworn(f"setup {examples}/shelf.csv --sales {examples}/till.csv -o {shop}")
    results["setup"] = {"toml": tomllib.loads((FOLDER / shop).read_text(encoding="utf-8"))}
    shopworn(f"order --shop {examples}/shop.toml -o {name}.html")
    page = (FOLDER / f"{name}.html").read_text(encoding="utf-8").replace(examples, "")
    results["order, as a page"] = {"text": page.splitlines()}
    # The paths of the installed examples differ between the environments.
    listing = shopworn("list").splitlines()
    results["list"] = {"text": [line for line in listing if str(FOLDER) not in line]}
    screen, terminal = pty.openpty()
    shopworn("plan items.csv", stdout=terminal)
    os.close(terminal)
    shown = b""
    with suppress(OSError), open(screen, "rb", buffering=0) as stream:  # noqa: PTH123
        while more := stream.read(10_000):
            shown += more
    results["plan, on a terminal"] = {"text": shown.decode().splitlines()}
    return results


def notebook_results(name):
    results, folder = {}, FOLDER / name
    (folder / "startup").mkdir()
    (folder / "startup/sitecustomize.py").write_text(OUR_DEPRECATIONS)
    for path in sorted(ROOT.glob("notebooks/*.ipynb")):
        command = folder / "bin/shopworn", "run", path.stem, "-o", path.stem
        call(*command, cwd=folder, PYTHONPATH=str(folder / "startup"))
        # IPython prints the deprecations of a notebook's own cells, whatever the filters say.
        executed = (folder / path.stem / path.name).read_text(encoding="utf-8")
        if warning := re.search(r"(Deprecation|Future)Warning.*", executed):
            raise CheckError(f"run {path.stem} warned on the {name} versions:\n{warning[0]}")
        result = json.loads((folder / path.stem / "result.json").read_text(encoding="utf-8"))
        results[f"run {path.stem}"] = {"result.json": result}
    return results


def differences(one, other, place=""):
    """Where two results differ, and how."""
    if isinstance(one, list) and isinstance(other, list) and len(one) == len(other):
        one, other = dict(enumerate(one)), dict(enumerate(other))
    if isinstance(one, dict) and isinstance(other, dict) and one.keys() == other.keys():
        for key in one:
            yield from differences(one[key], other[key], f"{place}[{key}]")
    elif not same_values(one, other):
        yield f"{place} is {other!r:.100}, not {one!r:.100}"


def disagreements(results):
    """Each command's every result, set against its first."""
    for command in results["lowest"]:
        (first, expected), *rest = (
            (f"{name}, {kind}", result)
            for name, by_command in results.items()
            for kind, result in by_command[command].items()
        )
        for label, result in rest:
            for difference in list(differences(expected, result))[:5]:
                yield f"{command} ({label} against {first}): {difference}"


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    for name in RESOLUTIONS:
        parser.add_argument(f"--{name}", metavar="PYTHON", help="a version or a path")
    chosen = parser.parse_args()
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir(parents=True)
    write_tables()
    pythons = installed_pythons()
    lowest = install("lowest", chosen.lowest or pythons[0])
    newest = install("newest", chosen.newest or pythons[-1])
    print(f"{'':16}{'lowest':12}newest")
    for library in lowest:
        print(f"{library:16}{lowest[library]:12}{newest[library]}", flush=True)
    with ThreadPoolExecutor(2) as pool:
        checks = product((table_results, notebook_results), RESOLUTIONS)
        runs = [(name, pool.submit(check, name)) for check, name in checks]
    if failures := [str(run.exception()) for _, run in runs if run.exception()]:
        raise CheckError("\n".join(failures))
    results = {name: {} for name in RESOLUTIONS}
    for name, run in runs:
        results[name] |= run.result()
    if faults := list(disagreements(results)):
        raise CheckError("\n".join(faults))
    count = sum(len(kinds) for by_command in results.values() for kinds in by_command.values())
    print(f"{count} results of {len(results['lowest'])} commands agree, with no deprecation.")


if __name__ == "__main__":
    try:
        main()
    except CheckError as error:
        sys.exit(str(error))
