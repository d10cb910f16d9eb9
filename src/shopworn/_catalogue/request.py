"""What a command is to read, and how: the caller's arguments, and the shop file beneath them."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from .._messages import spelt
from .._shop import Shop
from .._shop.file import IGNORE, LIST_ROLES
from .._tables import Source
from .join import Sales
from .schema import Options, Schema


class Request(NamedTuple):
    #: One list, or several
    source: Source
    options: Options
    sales: Sales | None

    @property
    def files(self) -> list[str]:
        """Those that are read, and so must not be written."""
        lists = self.source if isinstance(self.source, list) else [self.source]
        return [*lists, *(self.sales.source if self.sales else []), self.options.shop.place.name]


def requested(
    schema: Schema,
    shop: Shop,
    source: Source,
    flags: Options,
    log: Source,
    reading: Mapping[str, Any],
) -> Request:
    """`source` and `log` are None where the caller gave none. `reading` has the log's options."""
    options = replace(
        flags,
        **{
            name: shop.option(name, getattr(flags, name))
            for name in ("per", "sheet", "encoding", "decimal", "use_by_month")
        },
        dates=shop.option("dates", reading.get("dates")) or "",
        keep_going=flags.keep_going or shop.options.get("keep_going", False),
        only=shop.selection("only", flags.only),
        skip=shop.selection("skip", flags.skip),
        shop=_for_command(shop, schema),
        other_lists=source is not None and _are_others(source, shop),
    )
    models = [
        block.parameters["model"] for block in options.shop.values if "model" in block.parameters
    ]
    if models:
        options = replace(options, parameters={"model": models[-1], **options.parameters})
    if source is None and not (source := shop.files("lists")):
        raise ValueError(
            f'{shop.place.name} names no lists; add a line such as lists = ["stock.csv"]'
            if shop.place.name
            else f"give a list, or a shop file with {spelt.option('shop')}"
        )
    if isinstance(source, list | tuple) and len(source) == 1:
        [source] = source
    if log is None:
        log = shop.files("sales") or None
    return Request(source, options, None if log is None else Sales(log, shop.log_reading(reading)))


def _for_command(shop: Shop, schema: Schema) -> Shop:
    """Without the names that only the other commands take."""
    names = {"item", *schema.settable, *LIST_ROLES, IGNORE}

    def own(given: Mapping[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in given.items() if name in names}

    blocks = tuple(replace(block, parameters=own(block.parameters)) for block in shop.values)
    return replace(shop, columns=own(shop.columns), values=blocks)


def _are_others(source: Source, shop: Shop) -> bool:
    """Whether the caller gave lists in place of those that the shop file was written for."""
    sources = source if isinstance(source, list | tuple) else [source]
    if "lists" not in shop.patterns:
        return False
    try:
        return set(map(os.path.realpath, sources)) != set(
            map(os.path.realpath, shop.files("lists"))
        )
    except (TypeError, ValueError):  # for a data frame, or a list that is gone
        return True
