"""Giving each interval of the billing days exactly one row."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from itertools import groupby

from workbook_builder.cases.market.entries import Entry
from workbook_builder.cases.market.stamps import Stamp
from workbook_builder.common.clock import EASTERN, HOUR, billing_hours, hour_label
from workbook_builder.common.errors import Problem

_MINUTE = timedelta(minutes=1)
_SKIPPED = "{:%Y-%m-%d %H:%M} is not on the Eastern clock, which goes from 02:00 to 03:00 that day"
_NAME_THE_ZONE = "If the file keeps standard time all year, add a 'time zone' column of EST."


@dataclass
class Timeline:
    """The rows of each billing hour, one for every `step`, and whatever is wrong with them."""

    step: timedelta
    hours: dict[datetime, list[Entry]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)


def lay_out(stamps: list[Stamp], start: date, end: date, where: str, noun: str) -> Timeline:
    """Match rows to intervals. Rows outside the billing days are passed over."""
    billed = [stamp for stamp in stamps if _is_billed(stamp, start, end)]
    if strays := [stamp for stamp in billed if stamp.clock.minute % 5 or stamp.clock.second]:
        return Timeline(HOUR, problems=[_stray(stamp) for stamp in strays])
    step = math.gcd(60, *(stamp.clock.minute for stamp in billed)) * _MINUTE
    hours = billing_hours(start, end)
    # When the clock changes, some files end an interval at the time that the clock then shows,
    # and others at its beginning plus its length. Only the right reading leaves no gap.
    has_ends = any(stamp.entry.layout.times.ending for stamp in billed)
    attempts = []
    for ends_on_clock in (False, True) if has_ends else (False,):
        timeline = Timeline(step)
        rows = _by_beginning(billed, timeline, ends_on_clock)
        for first, last in _fill(timeline, hours, rows, noun):
            what = f"there is no {noun} for {_span(first, last, step)}"
            timeline.problems.append(Problem(where, what, _gap_remedy(stamps, first, last)))
        attempts.append(timeline)
    return min(attempts, key=lambda timeline: len(timeline.problems))


def clock_warnings(stamps: list[Stamp]) -> list[str]:
    """A row in the hour that March skips hints that every summer row is an hour out."""
    for stamp in stamps:
        local_beginning = stamp.instant is None and not stamp.entry.layout.times.ending
        if local_beginning and not _instants(stamp.clock):
            return [f"{stamp.entry.where()}: {_SKIPPED.format(stamp.clock)}. {_NAME_THE_ZONE}"]
    return []


def _is_billed(stamp: Stamp, start: date, end: date) -> bool:
    first, last = datetime.combine(start, time()), datetime.combine(end, time())
    if stamp.entry.layout.times.ending:
        return first < stamp.clock <= last
    return first <= stamp.clock < last


def _instants(clock: datetime) -> list[datetime]:
    """When the Eastern clock shows this time: once as a rule, but twice or never at a change."""
    early, late = (clock.replace(tzinfo=EASTERN, fold=n).astimezone(UTC) for n in (0, 1))
    return [] if early > late else sorted({early, late})


def _by_beginning(
    stamps: list[Stamp], timeline: Timeline, ends_on_clock: bool
) -> dict[datetime, list[Entry]]:
    rows = defaultdict(list)
    seen: Counter[datetime] = Counter()
    for stamp in stamps:
        length = timeline.step if stamp.entry.layout.times.ending else timedelta()
        if stamp.instant:
            rows[stamp.instant - length].append(stamp.entry)
            continue
        clock, still_to_go = (
            (stamp.clock, length) if ends_on_clock else (stamp.clock - length, timedelta())
        )
        instants = _instants(clock)
        if not instants:
            problem = Problem(stamp.entry.where(), _SKIPPED.format(clock), _NAME_THE_ZONE)
            timeline.problems.append(problem)
            continue
        # Only the order of the rows tells the two 01:00 hours apart: daylight time comes first.
        turn = min(seen[clock], len(instants) - 1)
        if turn and seen[clock] == 1 and not _runs_forward(stamps, clock.date()):
            timeline.problems.append(_out_of_order(stamp))
        seen[clock] += 1
        rows[instants[turn] - still_to_go].append(stamp.entry)
    return rows


def _runs_forward(stamps: list[Stamp], day: date) -> bool:
    """Whether the day's rows are in time order, apart from the hour that is repeated."""
    clocks = [stamp.clock for stamp in stamps if stamp.clock.date() == day]
    levelled = [
        time(1) if time(1) <= c.time() <= time(2) else c.time() for c in dict.fromkeys(clocks)
    ]
    return levelled == sorted(levelled)


def _fill(
    timeline: Timeline, hours: list[datetime], rows: dict[datetime, list[Entry]], noun: str
) -> list[tuple[datetime, datetime]]:
    """Put the rows under their hours. Returns the first and last interval of each gap."""
    intervals = []
    for hour in hours:
        timeline.hours[hour] = []
        for n in range(HOUR // timeline.step):
            intervals.append(begins := hour + n * timeline.step)
            found = rows.get(begins, [])
            timeline.hours[hour] += found[:1]
            if len(found) > 1:
                what = f"{hour_label(begins)} already has its {noun} in {found[0].where()}"
                timeline.problems.append(Problem(found[1].where(), what, "Keep only one of them."))
    gaps = [list(run) for filled, run in groupby(intervals, key=rows.__contains__) if not filled]
    return [(gap[0], gap[-1]) for gap in gaps]


def _span(first: datetime, last: datetime, step: timedelta) -> str:
    name = "hour" if step == HOUR else f"{step // _MINUTE}-minute interval"
    if first == last:
        return f"the {name} beginning {hour_label(first)}"
    count = (last - first) // step + 1
    return f"the {count:,} {name}s beginning {hour_label(first)} through {hour_label(last)}"


def _gap_remedy(stamps: list[Stamp], first: datetime, last: datetime) -> str:
    if not stamps:
        return "Add the rows for the billing days below the headings."
    earliest, latest = min(s.clock for s in stamps), max(s.clock for s in stamps)
    if earliest <= first.replace(tzinfo=None) and last.replace(tzinfo=None) <= latest:
        return "Add what is missing, or download the data again."
    return (
        f"The data runs from {earliest:%Y-%m-%d %H:%M} to {latest:%Y-%m-%d %H:%M}. "
        "Add what is missing, or set --from and --to (the day after the last billing day)."
    )


def _stray(stamp: Stamp) -> Problem:
    what = f"{stamp.clock} is not on a boundary of the hour or of a 5-minute interval"
    return Problem(stamp.entry.where(), what, "Give the time at which the interval begins.")


def _out_of_order(stamp: Stamp) -> Problem:
    return Problem(
        stamp.entry.where(),
        f"{stamp.clock:%Y-%m-%d %H:%M} comes twice as the clocks go back, and the rows are not "
        "in time order, so either could be the earlier",
        "Put the oldest row first, or add a 'time zone' column of EDT and EST.",
    )
