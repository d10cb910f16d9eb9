"""The package as a buyer gets it: built, and installed away from the checkout."""

import json
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path
from zipfile import ZipFile

import pytest
from cli_support import rows_of
from items import ROOT

UV = Path(sys.executable).with_name("uv")
ENVIRONMENT = {
    name: value
    for name, value in os.environ.items()
    if not name.startswith(("PYTHON", "VIRTUAL_ENV", "JUPYTER", "GIT_"))
}
SHIPPED = {
    path.relative_to(ROOT).as_posix()
    for path in (*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("examples/*.*"))
    if path.name != "plan.csv"
}


def call(folder, *command):
    done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def project(tmp_path):
    """A repository of the work tree's files, with the litter that using it leaves."""
    copy = tmp_path / "project"
    for folder in "src", "notebooks", "examples":
        shutil.copytree(ROOT / folder, copy / folder)
    for name in "pyproject.toml", "README.md", ".gitignore":
        shutil.copy(ROOT / name, copy)
    call(copy, "git", "init")
    call(copy, "git", "add", ".")
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    call(copy, "git", *identity, "commit", "--no-verify", "--no-gpg-sign", "-m", "Copy")
    for litter in "notebooks/.ipynb_checkpoints/a.ipynb", "examples/out/a.png", "examples/plan.csv":
        (copy / litter).parent.mkdir(exist_ok=True)
        (copy / litter).touch()
    return copy


def install(folder, requirement):
    call(folder, UV, "venv", "--python", sys.executable, "env")
    # The locked versions are the ones that the checkout's own install has already fetched.
    pins = call(ROOT, UV, "export", "--frozen", "--no-dev", "--no-emit-project", "--no-hashes")
    (folder / "pins.txt").write_text(pins)
    call(folder, UV, "pip", "install", "--python", "env", "-c", "pins.txt", requirement)
    return folder / "env/bin/shopworn"


def example_of(folder, shopworn):
    example = Path(call(folder, shopworn, "list").splitlines()[-1].strip())
    assert example.is_relative_to(folder / "env")
    return example


def test_a_wheel(project, tmp_path):
    call(project, UV, "build", "--python", sys.executable, "-o", tmp_path)
    (wheel,), (sdist,) = tmp_path.glob("*.whl"), tmp_path.glob("*.tar.gz")
    with ZipFile(wheel) as archive, tarfile.open(sdist) as source:
        for names in archive.namelist(), source.getnames():
            inside = {name.partition("/")[2] for name in names}
            assert {
                name for name in inside if name.startswith(("notebooks", "examples"))
            } == SHIPPED
            assert not any(name.endswith(".pyc") for name in inside)
    shopworn = install(tmp_path, wheel)
    shutil.rmtree(project)
    call(tmp_path, shopworn, "plan", example_of(tmp_path, shopworn), "-o", "plan.xlsx")
    call(tmp_path, shopworn, "run", "catalogue", "-o", "out/")
    assert json.loads((tmp_path / "out/result.json").read_text())["totals"]["items"] == 13
    assert (tmp_path / "out/catalogue.ipynb").exists()


def test_a_git_url(project, tmp_path):
    shopworn = install(tmp_path, f"git+{project.as_uri()}")
    shutil.rmtree(project)
    rows = rows_of(call(tmp_path, shopworn, "plan", example_of(tmp_path, shopworn)))
    assert len({row["model"] for row in rows}) == 5
    assert {row["source"] for row in rows} == {"made up"}
