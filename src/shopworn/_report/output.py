"""One run of a notebook: its parameters, and the files that it leaves."""

import json
from base64 import b64encode
from collections.abc import Mapping
from dataclasses import asdict, is_dataclass
from math import isfinite
from typing import Any

from IPython.display import display
from matplotlib.figure import Figure

from .._disk.files import replacing
from .parameters import read_parameters, usable_folder
from .style import png
from .text import exact, say, table

#: Raise this, and keep reading the old form, if a key of result.json ever changes its meaning.
RESULT_FORMAT = 1


class Report:
    """Files are held back until `finish`, so that a run that fails writes nothing."""

    def __init__(self, notebook: str, namespace: Mapping[str, Any]) -> None:
        self.notebook = notebook
        self.parameters = read_parameters(notebook, namespace)
        self._folder = usable_folder(self.parameters.pop("output_dir"))
        self._files: dict[str, bytes] = {}

    def show_parameters(self, **meanings: tuple[str, str]) -> None:
        """A table of the parameters, given each one's symbol and meaning."""

        def shown(value: Any) -> str:
            return ", ".join(map(exact, value)) if isinstance(value, list) else exact(value)

        rows = [(f"`{name}`", *meanings[name], shown(v)) for name, v in self.parameters.items()]
        say(table(["Parameter", "Symbol", "Meaning", "Value"], rows))

    def figure(self, name: str, figure: Figure, caption: str) -> None:
        self.picture(name, png(figure), caption)
        say(f"*Figure {list(self._files).index(f'{name}.png') + 1}.* {caption}")

    def picture(self, name: str, content: bytes, description: str, **live: Any) -> None:
        """Show a PNG, and keep it for `finish`."""
        self._files[f"{name}.png"] = content
        show_picture(content, description, **live)

    def finish(self, **results: Any) -> None:
        """Write the figures and result.json."""
        head = {"format": RESULT_FORMAT, "notebook": self.notebook, "parameters": self.parameters}
        text = json.dumps(head | _plain(results), indent=2, allow_nan=False) + "\n"
        self._folder.mkdir(parents=True, exist_ok=True)
        for name, content in (self._files | {"result.json": text.encode()}).items():
            with replacing(self._folder / name) as scratch:
                scratch.write_bytes(content)


def show_picture(content: bytes, description: str, **live: Any) -> None:
    """Display a PNG. A front end that can show the `live` forms does so instead."""
    display(  # type: ignore[no-untyped-call]
        {**live, "image/png": b64encode(content).decode(), "text/plain": description},
        metadata={"image/png": {"width": 720, "alt": description}},
        raw=True,
    )


def _plain(value: Any) -> Any:
    """JSON's types, with floats cut to the twelve digits on which machines agree."""
    if is_dataclass(value) and not isinstance(value, type):
        value = asdict(value)
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    if isinstance(value, float):
        return float(f"{value:.12g}") if isfinite(value) else None
    return value
