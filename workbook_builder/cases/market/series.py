"""One price, or one quantity of energy, for every billing hour."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from statistics import median

from workbook_builder.cases.market.entries import Entry, read_entries
from workbook_builder.cases.market.layouts import PRICE, USAGE, Quantity
from workbook_builder.cases.market.stamps import Stamp, read_stamps
from workbook_builder.cases.market.timeline import Timeline, clock_warnings, lay_out
from workbook_builder.common.clock import HOUR, hour_key
from workbook_builder.common.errors import InputError, Problem, Unreadable
from workbook_builder.common.limits import MAX_BILLING_DAYS
from workbook_builder.files.numbers import quoted


@dataclass(frozen=True)
class Hourly:
    """A value for each billing hour, by `hour_key` and in time order, in $/MWh or kWh.

    `source` says what was read. `market` is "day-ahead", "real-time" or, if unknown, "".
    """

    values: dict[str, float]
    source: str
    warnings: list[str]
    market: str = ""


def read_prices(path: Path, start: date, end: date, location: str | None) -> Hourly:
    """Prices from a file, folder or zip, from `start` up to but not including `end`."""
    prices = _read(path, start, end, PRICE, location)
    if 0 < median(map(abs, prices.values.values())) < 1:
        prices.warnings.append(
            f"{path.name}: most prices are below $1/MWh. If they are in $/kWh, "
            "head the column 'price ($/kWh)'."
        )
    return prices


def read_usage(path: Path, start: date, end: date) -> Hourly:
    """Usage from a file, folder or zip, with shorter intervals summed to hours."""
    usage = _read(path, start, end, USAGE, None)
    if negative := [key for key, kwh in usage.values.items() if kwh < 0]:
        usage.warnings.append(
            f"{path.name}: usage is negative in {len(negative):,} of the hours, "
            f"first in {negative[0]}."
        )
    steps = [later - earlier for earlier, later in pairwise(usage.values.values())]
    if len(steps) > 24 and min(steps) >= 0 and 0 < median(steps) < min(usage.values.values()):
        usage.warnings.append(
            f"{path.name}: the figures only ever rise, as a meter's running total does. "
            "Each is billed as one interval's usage, so give the differences instead."
        )
    return usage


def _read(path: Path, start: date, end: date, quantity: Quantity, location: str | None) -> Hourly:
    require_period(start, end)
    warnings: list[str] = []
    entries, place = read_entries(path, quantity, location, warnings)
    stamps = read_stamps(entries, start, end, warnings)
    market = ""
    if quantity is PRICE:
        market = _only_market(entries, path)
        _require_hourly(stamps)
    timeline = lay_out(
        stamps, start, end, f"{path}, {place}" if place else str(path), quantity.noun
    )
    values = _values(timeline)
    used = [entry for rows in timeline.hours.values() for entry in rows]
    warnings += clock_warnings(stamps)
    if unverified := sum(not entry.flag(entry.layout.is_verified) for entry in used):
        warnings.append(f"{path.name}: {unverified:,} of the rows used are not marked as verified.")
    publishers = " and ".join(sorted({entry.layout.publisher for entry in used} - {""}))
    subject = " ".join(
        filter(None, [publishers, market, "prices" if quantity is PRICE else "usage"])
    )
    name = path.name or path.resolve().name
    source = ", ".join(filter(None, [subject[0].upper() + subject[1:], place, name]))
    return Hourly(values, source, warnings, market)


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


def _only_market(entries: list[Entry], path: Path) -> str:
    files = {entry.layout.market: entry.file for entry in entries}
    known = [f"{market} ({files[market]})" for market in sorted(files) if market]
    if len(known) > 1:
        what = f"it has both {' and '.join(known)} prices"
        raise InputError(Problem(str(path), what, "Keep each market in a folder of its own."))
    return next(iter(files)) if len(files) == 1 else ""


def _require_hourly(stamps: list[Stamp]) -> None:
    for stamp in stamps:
        if stamp.clock.minute:
            what = (
                f"{stamp.clock:%Y-%m-%d %H:%M} is not on the hour, so these are not hourly prices"
            )
            remedy = "Download the hourly report, not the five-minute one."
            raise InputError(Problem(stamp.entry.where(), what, remedy))


def _values(timeline: Timeline) -> dict[str, float]:
    """Summed as decimals, so that 0.1 and 0.2 kWh make exactly 0.3."""
    values, problems = {}, []
    for hour, entries in timeline.hours.items():
        total = Decimal(0)
        for entry in entries:
            measure = entry.layout.measure
            try:
                total += _amount(entry) / (HOUR // timeline.step if measure.per_hour else 1)
            except Unreadable as error:
                problems.append(Problem(entry.where(measure.column), error.what, error.remedy))
        values[hour_key(hour)] = float(total)
    if problems or timeline.problems:
        raise InputError(*problems, *timeline.problems)
    return values


def _amount(entry: Entry) -> Decimal:
    measure, number = entry.layout.measure, entry.number()
    text = quoted(entry.cell(measure.column))
    if number.symbol not in measure.symbols:
        raise Unreadable(f"{text} is not in the column's unit", "Enter the number in that unit.")
    if abs(number.value) >= 1e15:
        raise Unreadable(f"{text} is too large", "Enter the real value.")
    return Decimal(repr(number.value)) * measure.factor
