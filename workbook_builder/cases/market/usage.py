"""Choosing the energy that one meter took, and saying what is doubtful about it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import median

from workbook_builder.cases.market.entries import table_series
from workbook_builder.cases.market.green_button import green_button_series, is_xml
from workbook_builder.cases.market.hourly import (
    Hourly,
    amounts,
    described,
    read_files,
    require_period,
    standard_time_warnings,
)
from workbook_builder.cases.market.meters import choose_usage
from workbook_builder.cases.market.privacy import masked, unstated
from workbook_builder.cases.market.series import Series, Wanted
from workbook_builder.cases.market.stamps import Stamp, read_stamps
from workbook_builder.cases.market.timeline import Timeline, clock_warnings, lay_out
from workbook_builder.cases.market.wording import Kind
from workbook_builder.common.clock import HOUR, hour_key
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.files.grid import read_grid

_SHORTEST_DAY = 23
_REPEATED_HOUR = {
    "split": "its one figure is split equally between the two",
    "zero": "the missing one is given no usage",
}


def read_usage(path: Path, wanted: Wanted, name: str = "") -> Hourly:
    """Usage from a file, folder or zip, with shorter intervals summed to hours."""
    if wanted.start and wanted.end:
        require_period(wanted.start, wanted.end)
    name = name or path.name or path.resolve().name
    files = read_files(path, partial(_series, wanted=wanted), with_xml=True)
    choice = choose_usage(files, wanted, str(path))
    warnings = [warning for series in choice.usage for warning in series.warnings]
    timeline = _timeline(choice.usage, wanted, str(path), warnings)
    kwh = _kwh(timeline, wanted)
    doubts = [*_doubts(choice.usage, timeline), *_running_total(list(kwh.values()))]

    sentences = [described(name, choice.usage) + choice.place]
    if wanted.exports == "net" and choice.exports:
        days = replace(wanted, start=timeline.start, end=timeline.end)
        exported = _kwh(_timeline(choice.exports, days, f"{path}, exports", warnings), days)
        kwh = {hour: used - abs(exported[hour]) for hour, used in kwh.items()}
        sentences.append(f"Each hour's exports ({choice.exports[0].column!r}) are deducted")
    elif choice.has_exports:
        sentences.append("Exports are not deducted; `--exports net` deducts them")
    elif wanted.exports == "net" and choice.usage[0].facts.kind is not Kind.NET:
        doubts.append("it gives no exports for this meter, so none were deducted.")
    if timeline.twins:
        hours = ", ".join(f"{hour:%Y-%m-%d}" for hour in timeline.twins)
        sentences.append(
            f"The file has one 01:00 hour on {hours}, when the clock had two, "
            f"and {_REPEATED_HOUR[wanted.repeated_hour]}"
        )
    if negative := [hour for hour, used in kwh.items() if used < 0]:
        doubts.append(
            f"usage is negative in {len(negative):,} of the hours, first in {negative[0]}."
        )
    everything = [series for found in files for series in found]
    private = {detail for series in everything for detail in series.origin.private}
    private |= {detail for series in everything for detail in series.facts.meter}
    in_workbook = partial(masked, private=private, public=wanted.names)
    # The user must know the file again, so the screen hides only what it states to be private.
    on_screen = partial(masked, private=private, public=unstated(sentences, private))
    warnings += [f"{on_screen(name)}: {doubt}" for doubt in doubts]
    values = {hour: float(used) for hour, used in kwh.items()}
    first = choice.usage[0]
    source, shown = (
        first.origin.read_from or _masked(sentences, hide) for hide in (in_workbook, on_screen)
    )
    return Hourly(values, name, source, warnings, first.facts, first.column, on_screen=shown)


def _masked(sentences: list[str], hide: Callable[[str], str]) -> str:
    """Only the file's name and the quoted headings are the customer's words."""
    name, rest = re.split(r"(?=, (?:column|Green Button) )", ". ".join(sentences), maxsplit=1)
    rest = re.sub(r"""(?<=[ (])(['"])(?:\\.|(?!\1).)*\1""", lambda quote: hide(quote[0]), rest)
    return f"{hide(name)}{rest}."


def _series(data: bytes, name: str, wanted: Wanted) -> list[Series]:
    if is_xml(data):
        return green_button_series(data, name, wanted)
    return table_series(read_grid(data, name), wanted, False, lambda _: True)


def _timeline(chosen: list[Series], wanted: Wanted, where: str, warnings: list[str]) -> Timeline:
    stamps = read_stamps([entry for series in chosen for entry in series.entries], wanted, warnings)
    start, end = wanted.start, wanted.end
    if not (start and end):
        first, last = _whole_months(stamps, where)
        require_period(start := start or first, end := end or last)
    timeline = lay_out(stamps, start, end, where, "usage", bool(wanted.repeated_hour))
    warnings += clock_warnings(stamps) + standard_time_warnings(timeline.stamps)
    return timeline


def _whole_months(stamps: list[Stamp], where: str) -> tuple[date, date]:
    """From the first month that the data begins to the last that it ends."""
    if stamps:
        clocks = [s.clock - timedelta(minutes=s.entry.origin.ending) for s in stamps]
        first, last = min(clocks), max(clocks) + HOUR
        start, end = first.date().replace(day=1), last.date().replace(day=1)
        if first.day > 1 or first.hour:
            start = (start + timedelta(days=31)).replace(day=1)
        if start < end:
            return start, end
    remedy = "Give data that runs from the first hour of a month to its last."
    raise InputError(Problem(where, "it covers no whole month", remedy))


def _kwh(timeline: Timeline, wanted: Wanted) -> dict[str, Decimal]:
    kwh = amounts(timeline)
    for missing, present in timeline.twins.items():
        if wanted.repeated_hour == "split":
            kwh[hour_key(missing)] = kwh[hour_key(present)] = kwh[hour_key(present)] / 2
    return kwh


def _doubts(chosen: list[Series], timeline: Timeline) -> list[str]:
    doubts = []
    for series in chosen:
        column, unit, kind = repr(series.column), series.facts.unit, series.facts.kind
        if unit is None:
            doubts.append(f"no unit is stated for {column}, so it is taken to be kWh.")
        if kind is Kind.DEMAND:
            doubts.append(
                f"{column} is demand, and each figure is taken as its interval's average. "
                "If it is the interval's peak, usage is overstated; download kWh instead."
            )
        elif kind not in (Kind.UNSTATED, Kind.DELIVERED, Kind.NET):
            doubts.append(f"{column} was read as usage, but it seems to hold {kind}.")
    billed = {(stamp.entry.origin, stamp.entry.row) for stamp in timeline.stamps}
    meters = {s.facts.meter for s in chosen if any((s.origin, e.row) in billed for e in s.entries)}
    if len(meters := meters - {()}) > 1:
        doubts.append(
            f"it is read from {len(meters)} meters or accounts, one after another. "
            "Check that each replaced the one before."
        )
    if unverified := sum(not stamp.entry.verified for stamp in timeline.stamps):
        doubts.append(f"{unverified:,} of the rows used are not marked as verified.")
    return list(dict.fromkeys(doubts))


def _running_total(values: Sequence[Decimal]) -> list[str]:
    """Real load does not rise all day. A running total does, and falls only when it is reset."""
    steps = [later - earlier for earlier, later in pairwise(values)]
    rises = [step for step in steps if step > 0]
    restarts = [value for value, step in zip(values[1:], steps, strict=True) if step < 0]
    if len(values) < _SHORTEST_DAY or 3 * len(rises) < len(steps) or min(values) < 0:
        return []
    if restarts:
        # A reset starts again from about one hour's usage, and comes at most once a day.
        is_total = len(restarts) <= len(values) / _SHORTEST_DAY and max(restarts) <= 2 * max(rises)
        is_total &= max(values) > 6 * max(rises)
    else:
        is_total = (
            len(set(steps)) > 1 or median(steps) * (1 if len(steps) > 24 else 100) < values[0]
        )
    shape = "rise until they start again" if restarts else "only ever rise"
    return [
        f"the figures {shape}, as a meter's running total does. "
        "Each is billed as one interval's usage, so give the differences instead."
    ] * is_total
