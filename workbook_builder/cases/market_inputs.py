"""The hourly inputs of a case, which come from market files rather than tables."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from workbook_builder.cases.document import Document
from workbook_builder.cases.folder import Folder
from workbook_builder.cases.market import Hourly, read_prices, read_usage, require_period
from workbook_builder.cases.shapes import hourly_inputs
from workbook_builder.cases.tables import Reading
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.model.book import Book
from workbook_builder.model.definition import Method

PRICE, KWH = "price", "kwh"
_USAGE = " Usage: "


@dataclass(frozen=True)
class MarketOptions:
    """What the user gave in place of the case's own [market] section."""

    prices: Path | None = None
    usage: Path | None = None
    location: str | None = None
    start: date | None = None
    end: date | None = None


def apply_options(
    document: Document, method: Method, options: MarketOptions, where: str
) -> Document:
    given = {name: value for name, value in vars(options).items() if value is not None}
    if method.hours is None:
        if given or document.market:
            what = "this case uses no hourly prices"
            remedy = "Leave out --prices, --usage, --location, --from, --to and [market]."
            raise InputError(Problem(where, what, remedy))
        return document
    if document.market is None:
        remedy = "Add a [market] section with from, to and prices."
        raise InputError(Problem(where, "the billing days and prices are not named", remedy))
    paths = {name: str(value) for name, value in given.items() if isinstance(value, Path)}
    market = document.market.model_copy(update=given | paths)
    if market.usage and not method.hours.takes_usage:
        what = "this method weights prices by a class profile, and takes no interval usage"
        raise InputError(Problem("--usage" if options.usage else where, what, "Leave it out."))
    require_period(market.start, market.end)
    return document.model_copy(update={"market": market})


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
    """Read the hours into `reading`, and return the document with their source described."""
    if not (market := document.market) or not method.hours:
        return document
    with _located(folder, market.prices, options.prices) as path:
        prices = read_prices(path, market.start, market.end, market.location or None)
    _take(prices, PRICE, book, reading)
    reading.price_market = prices.market
    if prices.market not in ("", method.hours.market):
        reading.warnings.append(
            f"{market.prices}: these are {prices.market} prices, "
            f"but the tariff bills on {method.hours.market} prices."
        )
    described = market.description
    if options.prices or not described:
        described = f"Prices: {prices.source}."
    if market.usage:
        with _located(folder, market.usage, options.usage) as path:
            usage = read_usage(path, market.start, market.end)
        _take(usage, KWH, book, reading)
        if options.usage or described != market.description:
            described = f"{described.partition(_USAGE)[0]}{_USAGE}{usage.source}."
    market = market.model_copy(update={"description": described})
    return document.model_copy(update={"market": market})


@contextmanager
def _located(folder: Folder, named: str, given: Path | None) -> Iterator[Path]:
    if given:
        yield given
    else:
        with folder.on_disk(named) as path:
            yield path


def _take(hourly: Hourly, column: str, book: Book, reading: Reading) -> None:
    reading.warnings += hourly.warnings
    for cell in hourly_inputs(book, column):
        place = f"{hourly.source}, {cell.member_label}"
        reading.take(cell, hourly.values[cell.row], ".", place)
