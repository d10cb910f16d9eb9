"""A run's parameters, from YAML files and the command line."""

from collections.abc import Iterable
from contextlib import suppress

import yaml

from .._disk.notebooks import Notebook
from .._inputs.names import check_parameter_names
from .._tables.source import expanded


def gather(
    notebook: Notebook, files: Iterable[str], pairs: Iterable[tuple[str, str]]
) -> dict[str, object]:
    given: dict[str, object] = {}
    for file in files:
        given |= _read_file(file)
    given.update(pairs)
    if given and not notebook.parameters:
        raise ValueError(f"{notebook.name} takes no parameters")
    check_parameter_names(given, notebook.parameters)
    for name, value in given.items():
        if notebook.parameters[name].kind != "str":
            given[name] = _numbers(value)
        elif not isinstance(value, str):
            raise ValueError(f"{name} must be text; got {value!r:.80}")
    return given


def _read_file(file: str) -> dict[str, object]:
    try:
        # Values stay text, since YAML's own types would read 010 as 8 and 1:30 as 90.
        content = yaml.load(expanded(file).read_bytes(), yaml.BaseLoader)
    except OSError as error:
        raise ValueError(f"cannot read {file}: {error.strerror}") from None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}," if error.problem_mark else ""
        raise ValueError(f"{file}{line} is not valid YAML: {error.problem}") from None
    except yaml.YAMLError:
        raise ValueError(f"{file} is not UTF-8 text") from None
    if content and not isinstance(content, dict):
        raise ValueError(f"{file} must hold lines of the form `name: value`")
    return content or {}


def _numbers(value: object) -> object:
    """Plain numbers as numbers. The notebook reads or refuses the rest, such as 1/20 and 5%."""
    if isinstance(value, list):
        return [_numbers(entry) for entry in value]
    if isinstance(value, str):
        for kind in (int, float):
            with suppress(ValueError):
                return kind(value)
    return value
