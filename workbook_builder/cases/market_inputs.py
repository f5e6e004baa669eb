"""The hourly inputs of a case, which come from market files rather than tables.

The readers of those files are imported late, since most cases have none.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from workbook_builder.cases.document import Document, Market
from workbook_builder.cases.folder import Folder
from workbook_builder.cases.shapes import HOURLY, hourly_inputs
from workbook_builder.cases.tables import Reading
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.labels import plain_label
from workbook_builder.migrations.corrections import reads_any_named_file
from workbook_builder.model.book import Book
from workbook_builder.model.definition import Hours, Method

if TYPE_CHECKING:
    from workbook_builder.cases.market import Hourly

PRICE, KWH = "price", "kwh"
# These say how to read a download, so the plain files of a saved case have no need of them.
USAGE_SETTINGS = ("usage_column", "meter", "exports", "repeated_hour")
READING_SETTINGS = ("price_column", *USAGE_SETTINGS)
_USAGE = " Usage: "


@dataclass(frozen=True)
class MarketOptions:
    """What the user gave in place of the case's own [market] section."""

    prices: Path | None = None
    usage: Path | None = None
    location: str | None = None
    start: date | None = None
    end: date | None = None
    price_column: str | None = None
    usage_column: str | None = None
    meter: str | None = None
    exports: str | None = None
    repeated_hour: str | None = None


def apply_options(
    document: Document, method: Method, options: MarketOptions, where: str
) -> Document:
    given = {name: value for name, value in vars(options).items() if value is not None}
    if method.hours is None:
        what = "this case uses no hourly prices"
        if given:
            raise InputError(Problem(", ".join(map(_flag, given)), what, "Leave that out."))
        if document.market:
            raise InputError(Problem(where, what, "Delete its [market] section."))
        return document
    from workbook_builder.cases.market import require_period

    if document.market is None:
        remedy = "Add a [market] section with from, to and prices."
        raise InputError(Problem(where, "the billing days and prices are not named", remedy))
    paths = {name: str(value) for name, value in given.items() if isinstance(value, Path)}
    require_choices(options.exports, options.repeated_hour)
    market = document.market.model_copy(update=given | paths)
    if not market.usage and (idle := [name for name in USAGE_SETTINGS if name in given]):
        flag = _flag(idle[0])
        raise InputError(Problem(flag, "there is no interval usage to apply it to", "Add --usage."))
    if market.usage and not method.hours.takes_usage:
        what = "this method weights prices by a class profile, and takes no interval usage"
        raise InputError(Problem("--usage" if options.usage else where, what, "Leave it out."))
    require_period(market.start, market.end)
    return document.model_copy(update={"market": market})


def _flag(option: str) -> str:
    return "--" + {"start": "from", "end": "to"}.get(option, option).replace("_", "-")


def require_choices(exports: str | None, repeated_hour: str | None) -> None:
    for flag, given, choices in (
        ("--exports", exports, ("ignore", "net")),
        ("--repeated-hour", repeated_hour, ("split", "zero")),
    ):
        if given is not None and given not in choices:
            raise InputError(
                Problem(flag, f"{given!r} is not a choice", f"Give {' or '.join(choices)}.")
            )


def period_of(document: Document) -> dict[str, Any]:
    """The `period` setting of an hourly method."""
    if not (market := document.market):
        return {}
    return {"period": {"start": market.start, "end": market.end, "metered": bool(market.usage)}}


def read_hours(
    folder: Folder,
    document: Document,
    method: Method,
    options: MarketOptions,
    book: Book,
    reading: Reading,
) -> Document:
    """Read the hours into `reading`, and say at the head of their table what was read."""
    if not (market := document.market) or not (hours := method.hours):
        return document
    from workbook_builder.cases.market import Wanted, read_prices, read_usage
    from workbook_builder.cases.market.privacy import masked

    is_lenient = reads_any_named_file(document.written_by)
    wanted = Wanted(
        market.start,
        market.end,
        market.price_column,
        location=market.location,
        location_is_default=options.location is None,
        market=hours.market,
        operator=hours.operator,
        is_lenient=is_lenient and not options.prices,
    )
    name = Path(market.prices).name
    with _located(folder, market.prices, options.prices) as path:
        # One file may hold both, and is then the customer's.
        prices = read_prices(path, wanted, masked(name) if market.prices == market.usage else name)
    _take(prices, PRICE, book, reading)
    reading.warnings += [f"{market.prices}: {doubt}" for doubt in _doubts(prices, hours)]
    if market.usage:
        wanted = Wanted(
            market.start,
            market.end,
            market.usage_column,
            meter=market.meter,
            exports=market.exports,
            repeated_hour=market.repeated_hour or "",
            is_lenient=is_lenient and not options.usage,
        )
        with _located(folder, market.usage, options.usage) as path:
            _take(read_usage(path, wanted, Path(market.usage).name), KWH, book, reading)
    table = next(table for table in book.tables if table.key == HOURLY)
    table.description = " ".join([table.description, *hours_sources(reading.hours)]).strip()
    kept = {"description": _still_true(market, options)}
    if market.location and prices.stands_in:
        kept["location"] = prices.facts.location or prices.facts.location_id
    return document.model_copy(update={"market": market.model_copy(update=kept)})


def hours_sources(hours: Mapping[str, Hourly], on_screen: bool = False) -> list[str]:
    nouns = {PRICE: "Prices", KWH: "Usage"}
    return [
        f"{nouns[column]} from {(on_screen and hourly.on_screen) or hourly.source}"
        for column, hourly in hours.items()
    ]


def _doubts(prices: Hourly, hours: Hours) -> Iterator[str]:
    facts = prices.facts
    if facts.market not in ("", hours.market):
        yield f"these are {facts.market} prices, but the tariff bills on {hours.market} prices."
    if (
        facts.node_type
        and hours.node_type
        and plain_label(facts.node_type) != plain_label(hours.node_type)
    ):
        yield (
            f"{facts.location or 'the node'} is of type {facts.node_type}, "
            f"but the tariff bills at a node of type {hours.node_type}."
        )


def _still_true(market: Market, options: MarketOptions) -> str:
    """The case's own description, less what it says of files that the user has replaced."""
    if options.prices:
        return ""
    return market.description.partition(_USAGE)[0] if options.usage else market.description


@contextmanager
def _located(folder: Folder, named: str, given: Path | None) -> Iterator[Path]:
    if given:
        yield given
    else:
        with folder.on_disk(named) as path:
            yield path


def _take(hourly: Hourly, column: str, book: Book, reading: Reading) -> None:
    reading.warnings += hourly.warnings
    reading.hours[column] = hourly
    for cell in hourly_inputs(book, column):
        place = f"{hourly.name}, {cell.member_label}"
        reading.take(cell, hourly.values[cell.row], ".", place)
