"""Telling from a file's headings who published it and which columns matter."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import PurePath

from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.labels import fold
from workbook_builder.files.grid import MOST_TITLE_ROWS, Grid, Row

_TIME_HEADING = re.compile(
    r"(?=.*(?:date|day|time|hour|interval|period|start|begin|end|^h[be]$))"
    r"(?:date|day|time|stamp|hour|interval|period|begin(?:ning)?|start(?:ing)?|end(?:ing|ed)?"
    r"|read(?:ing)?|of|local|eastern|ept|et|utc|gmt|h[be])+"
)
_DATE_HEADING = re.compile(r"(?!.*(?:time|hour)).*(?:date|day)")
_END_HEADING = re.compile(r".*end|he$")
_UTC_HEADING = re.compile(r".*(?:utc|gmt)")
_PRICE_HEADING = re.compile(r"price|lb?mp|(?:[$¢]|cents|usd).*wh")
_PRICE_PART = re.compile(r"congestion|loss|systemenergy")
_UNIT = re.compile(
    r"(?<![a-z])(?:(?P<prefix>[km])[ _-]?)?w(?P<hours>[ _·-]?h(?:r|our)?s?)?(?![a-z])"
)
_KILO = {None: Decimal("0.001"), "k": Decimal(1), "m": Decimal(1000)}
_NOT_INTERVAL_USAGE = re.compile(r"price|[$¢]|cents|usd|cumulative|register")
_LOCATION_NAMES = ("pnodename", "loadarea", "name", "location", "node", "zone")
_LOCATION_IDS = ("pnodeid", "ptid")


@dataclass(frozen=True)
class Measure:
    """A column of values, and the factor that makes them $/MWh, kWh or, `per_hour`, kW."""

    column: int
    factor: Decimal
    per_hour: bool = False
    symbols: tuple[str, ...] = ("",)


@dataclass(frozen=True)
class Quantity:
    """What is being read: its name in messages, and how to know its column by its heading."""

    noun: str
    measure: Callable[[int, str], Measure | None]
    expected: str


@dataclass(frozen=True)
class TimeColumns:
    """Where a row's time is. `date` and `zone` are used when the time does not include them."""

    time: int
    date: int | None
    zone: int | None
    utc: bool
    ending: bool


@dataclass(frozen=True)
class Layout:
    """One file's columns, by position. `publisher` and `market` are empty where unknown."""

    header: Row
    publisher: str
    market: str
    times: TimeColumns
    measure: Measure
    location_name: int | None
    location_id: int | None
    is_current: int | None
    is_verified: int | None


def _price_measure(column: int, heading: str) -> Measure | None:
    folded = fold(heading)
    if not _PRICE_HEADING.search(folded) or _PRICE_PART.search(folded):
        return None
    in_cents = re.search(r"¢|cent(?!r)|\bc(?:ts?)? ?(?:/|per)", heading.casefold()) is not None
    if "kwh" in folded:
        factor = Decimal(10 if in_cents else 1000)
    elif in_cents or re.search("kw|mw(?!h)", folded):
        return None
    else:
        factor = Decimal(1)
    return Measure(column, factor, symbols=("", "¢" if in_cents else "$"))


def _usage_measure(column: int, heading: str) -> Measure | None:
    unit = _UNIT.search(heading.casefold())
    if unit is None or unit[0] == "w" or _NOT_INTERVAL_USAGE.search(fold(heading)):
        return None
    return Measure(column, _KILO[unit["prefix"]], per_hour=not unit["hours"])


PRICE = Quantity(
    "price",
    _price_measure,
    "Use NYISO's zonal LBMP file, a PJM Data Miner hourly LMP export, "
    "or two columns headed 'time' and 'price' ($/MWh).",
)
USAGE = Quantity(
    "usage",
    _usage_measure,
    "Use PJM's metered load export, or two columns headed 'time' and 'kWh' (or kW, MWh or MW).",
)


def find_layout(grid: Grid, quantity: Quantity) -> Layout:
    """The layout given by the first row that heads both a time and the quantity."""
    for header in grid.rows[:MOST_TITLE_ROWS]:
        headings = [fold(cell) for cell in header.cells]
        times = _time_columns(headings)
        found = [quantity.measure(at, cell) for at, cell in enumerate(header.cells)]
        if times and (measures := [measure for measure in found if measure]):
            measure = _only_measure(measures, header, grid.name)
            publisher = _publisher(headings)
            return Layout(
                header,
                publisher,
                _market(header.cells[measure.column], grid.name if publisher == "NYISO" else ""),
                times,
                measure,
                _column(headings, _LOCATION_NAMES),
                _column(headings, _LOCATION_IDS),
                _column(headings, ["rowiscurrent"]),
                _column(headings, ["isverified"]),
            )
    what = f"no row of headings names both a time and the {quantity.noun}"
    raise InputError(Problem(grid.name, what if grid.rows else "it is empty", quantity.expected))


def _column(headings: list[str], names: Sequence[str]) -> int | None:
    return next((headings.index(name) for name in names if name in headings), None)


def _time_columns(headings: list[str]) -> TimeColumns | None:
    # Beginnings before ends, and UTC before the local clock, since UTC repeats no hour.
    candidates = sorted(
        (heading for heading in headings if _TIME_HEADING.fullmatch(heading)),
        key=lambda h: (bool(_END_HEADING.match(h)), not _UTC_HEADING.match(h), "time" not in h),
    )
    if not candidates:
        return None
    dates = [heading for heading in candidates if _DATE_HEADING.match(heading)]
    time = next((heading for heading in candidates if heading not in dates), candidates[0])
    return TimeColumns(
        time=headings.index(time),
        date=_column(headings, [heading for heading in dates if heading != time]),
        zone=_column(headings, ["timezone", "tz", "utcoffset"]),
        utc=bool(_UTC_HEADING.match(time)),
        ending=bool(_END_HEADING.match(time)),
    )


def _only_measure(measures: list[Measure], header: Row, name: str) -> Measure:
    # Meter exports often give demand beside energy.
    measures = [measure for measure in measures if not measure.per_hour] or measures
    if len(measures) > 1:
        headings = " and ".join(repr(header.cells[measure.column]) for measure in measures)
        what = f"{headings} could each be the column to read"
        raise InputError(Problem(f"{name}, row {header.number}", what, "Keep just one of them."))
    return measures[0]


def _publisher(headings: list[str]) -> str:
    if "timestamp" in headings and any(heading.startswith("lbmp") for heading in headings):
        return "NYISO"
    return "PJM" if {"datetimebeginningutc", "datetimebeginningept"} & set(headings) else ""


def _market(heading: str, file_name: str) -> str:
    """NYISO's two markets have the same headings, so only its file names tell them apart."""
    words = re.findall("[a-z]+", heading.casefold())
    names = PurePath(file_name.casefold()).parts[::-1][:2]
    for clue in (*words, "".join(words), *names):
        if re.search("^dam?$|dayahead|damlbmp", clue):
            return "day-ahead"
        if re.search("^rt$|realtime|rtlbmp", clue):
            return "real-time"
    return ""
