"""One price, or one quantity of energy, for every billing hour."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

from workbook_builder.cases.market.downloads import data_files
from workbook_builder.cases.market.series import Entry, Facts, Series, Wanted
from workbook_builder.cases.market.stamps import Stamp
from workbook_builder.cases.market.timeline import Timeline
from workbook_builder.cases.market.zones import time_zone
from workbook_builder.common.clock import EASTERN, HOUR, hour_key
from workbook_builder.common.errors import InputError, Problem, Unreadable, collecting
from workbook_builder.common.limits import MAX_BILLING_DAYS, MAX_ROWS
from workbook_builder.files.numbers import quoted

_EASTERN = ("es", "ed", "ea", "lo")  # EST, EDT, Eastern and local
_MOST_LISTED = 30
_MOST_COLUMNS_NAMED = 3


@dataclass(frozen=True)
class Hourly:
    """A value for each billing hour, by `hour_key` and in time order, in $/MWh or kWh.

    `source` says what was read, in words fit for a workbook. `facts` and `column` are the file's
    own words, and may identify a customer, as may `on_screen`, which is `source` for the user
    alone. `stands_in` marks prices from another node of the zone.
    """

    values: dict[str, float]
    name: str
    source: str
    warnings: list[str] = field(default_factory=list)
    facts: Facts = field(default_factory=Facts)
    column: str = ""
    stands_in: bool = False
    on_screen: str = ""


def require_period(start: date, end: date) -> None:
    if end <= start:
        what, remedy = "there is no day in it", "Make --to the day after the last billing day."
    elif (end - start).days > MAX_BILLING_DAYS:
        what = f"it is longer than the limit of {MAX_BILLING_DAYS:,} days"
        remedy = "Check the years, or build it in parts."
    elif start.year < 1900 or end.year >= 2200:
        what, remedy = "it is not between 1900 and 2199", "Check the years."
    else:
        return
    raise InputError(Problem(f"the billing period {start} to {end}", what, remedy))


def read_files(
    path: Path, read: Callable[[bytes, str], list[Series]], with_xml: bool = False
) -> list[list[Series]]:
    """The series of each file behind a path."""
    files, count = [], 0
    problems: list[Problem] = []
    for name, data in data_files(path, with_xml):
        with collecting(problems):
            files.append(read(data, name))
            count += max((len(series.entries) for series in files[-1]), default=0)
        if count > MAX_ROWS:
            what = f"it holds more than the limit of {MAX_ROWS:,} rows"
            raise InputError(Problem(str(path), what, "Keep only the rows that are needed."))
    if problems:
        raise InputError(*problems)
    return [found for found in files if found]


def in_column(found: list[Series], wanted: Wanted, flag: str) -> list[Series]:
    """One file's series in the column that was named; all of them if none was."""
    named = [series for series in found if series.is_named]
    if wanted.column and not named:
        what = f"it has no column {wanted.column!r}"
        remedy = f"Set {flag} to one of {listing(repr(series.column) for series in found)}."
        raise InputError(Problem(found[0].origin.file, what, remedy))
    return named or found


def require_one_column(found: Sequence[Series], flag: str) -> None:
    if len(headings := dict.fromkeys(repr(series.column) for series in found)) > 1:
        what = f"{listing(headings, ' and ')} could each be the column to read"
        raise InputError(Problem(found[0].origin.file, what, f"Name one with {flag}."))


def listing(names: Iterable[str], gap: str = ", ") -> str:
    listed = list(dict.fromkeys(names))
    return gap.join(listed[:_MOST_LISTED]) + ", ..." * (len(listed) > _MOST_LISTED)


def described(name: str, chosen: Sequence[Series]) -> str:
    """The file, column and unit, and how the times were read if not in the usual way."""
    origin = chosen[0].origin
    headings = list(dict.fromkeys(repr(series.column[:80]) for series in chosen))
    units = (s.entries[0].unit.name for s in chosen if s.entries and s.entries[0].unit)
    files = len({series.origin.file for series in chosen})
    member = Path(origin.file).name
    parts = [
        name
        + (f" ({files:,} files)" if files > 1 else f" ({member})" * _is_within(name, origin.file)),
        ("column " if origin.item == "row" else "Green Button readings of ")
        + " and ".join(headings[:_MOST_COLUMNS_NAMED]),
        f"in {listing(units, ' and ')}" + " (assumed)" * any(map(_unit_is_assumed, chosen)),
    ]
    if origin.time_zone and time_zone(origin.time_zone) is not EASTERN:
        parts.append(f"timed in {origin.time_zone.upper()}")
    if origin.ending:
        parts.append("timed at each interval's end")
    return ", ".join(parts)


def _unit_is_assumed(series: Series) -> bool:
    """Every grid operator quotes its LMP in $/MWh."""
    return not series.facts.unit and not re.search("lb?mp", series.column.casefold())


def _is_within(name: str, file: str) -> bool:
    return name in Path(file).parent.parts[-3:]


def standard_time_warnings(stamps: Sequence[Stamp]) -> list[str]:
    """People also write EST for the Eastern clock, which would put summer an hour out."""
    for stamp in stamps:
        origin, zone = stamp.entry.origin, stamp.entry.origin.time_zone
        if not (stamp.instant and zone == stamp.entry.when.zone and zone[:2].lower() in _EASTERN):
            continue
        offset = time_zone(zone).utcoffset(None)
        if offset and offset != stamp.instant.astimezone(EASTERN).utcoffset():
            return [
                f"{Path(origin.file).name}: its times are read as {origin.time_zone.upper()} all "
                "year, as it says. If they follow the local clock, change that to ET."
            ]
    return []


def amounts(timeline: Timeline) -> dict[str, Decimal]:
    """Summed as decimals, so that 0.1 and 0.2 kWh make exactly 0.3."""
    values, problems = {}, []
    for hour, stamps in timeline.hours.items():
        total = Decimal(0)
        for stamp in stamps:
            entry = stamp.entry
            try:
                total += _amount(entry, stamp.length or timeline.step)
            except Unreadable as error:
                problems.append(Problem(entry.where(entry.column), error.what, error.remedy))
        values[hour_key(hour)] = total
    if problems or timeline.problems:
        raise InputError(*problems, *timeline.problems)
    return values


def _amount(entry: Entry, length: timedelta) -> Decimal:
    unit, number, text = entry.unit, entry.number(), quoted(entry.text)
    if unit is None or unit.factor is None or number.symbol not in unit.symbols:
        raise Unreadable(f"{text} is not in the column's unit", "Enter the number in that unit.")
    if abs(number.value) >= 1e15:
        raise Unreadable(f"{text} is too large", "Enter the real value.")
    amount = Decimal(repr(number.value)) * unit.factor
    return amount * length.seconds / HOUR.seconds if unit.per_hour else amount
