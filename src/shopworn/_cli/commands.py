"""The commands and their options. Each imports its own machinery, so that the others start fast."""

import click

from .. import __version__
from .._disk.notebooks import notebook_named, notebooks
from .._disk.shipped import example_catalogue
from .fit import fit
from .order import order
from .plan import plan
from .season import season
from .setup import setup


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, message="%(prog)s %(version)s")
def shopworn() -> None:
    """How much to order of goods that lose value."""


@shopworn.command("list")
def list_notebooks() -> None:
    """Show the notebooks, with their parameters and defaults."""
    for notebook in notebooks():
        print(f"{notebook.name}: {notebook.title}")
        settings = [f"{name} = {entry.default}" for name, entry in notebook.parameters.items()]
        width = max(map(len, settings), default=0)
        for setting, entry in zip(settings, notebook.parameters.values(), strict=True):
            print(f"  {setting:{width}}  {entry.meaning}".rstrip())
        print()
    print(f"Made-up files to try with every command are in:\n  {example_catalogue().parent}")
    print(f"A made-up catalogue to try with `shopworn plan`:\n  {example_catalogue()}")


@shopworn.command()
@click.argument("notebook")
@click.option(
    "-p", "--parameters", nargs=2, multiple=True, metavar="NAME VALUE", help="Set a parameter."
)
@click.option(
    "-f",
    "--parameters_file",
    "files",
    multiple=True,
    metavar="FILE",
    help="Read parameters from a YAML file. A later file, and -p, override it.",
)
@click.option("-o", "--output", metavar="FOLDER", help="Where results go.  [default: output]")
def run(
    notebook: str, parameters: list[tuple[str, str]], files: list[str], output: str | None
) -> None:
    """Run a notebook on your own parameters.

    Leaves the executed notebook, its figures and result.json in a folder.
    """
    from .parameters import gather

    chosen = notebook_named(notebook)
    values = gather(chosen, files, parameters)
    folder = str(values.pop("output_dir", "output"))
    from .running import run_notebook

    for path in run_notebook(chosen, values, output or folder):
        print(path)


shopworn.add_command(plan)
shopworn.add_command(season)
shopworn.add_command(setup)
shopworn.add_command(order)
shopworn.add_command(fit)
