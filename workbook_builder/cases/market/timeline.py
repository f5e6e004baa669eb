"""Giving each interval of the billing days exactly one row."""

import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from itertools import groupby
from pathlib import PurePath

from workbook_builder.cases.market.stamps import Stamp
from workbook_builder.cases.market.zones import zone_in
from workbook_builder.common.clock import EASTERN, HOUR, billing_hours, hour_label, on_eastern_clock
from workbook_builder.common.errors import Problem

_MINUTE = timedelta(minutes=1)
_SKIPPED = "{:%Y-%m-%d %H:%M} is not on the Eastern clock, which goes from 02:00 to 03:00 that day"
_NAME_THE_ZONE = "If the file keeps standard time all year, add a 'time zone' column of EST."
_MAY_BE_ENDS = (
    "They run from just after midnight to midnight, as the ends of intervals do. "
    "If that is what they are, head the column 'interval end'."
)
_ONE_HOUR = (
    "Some utilities give only one of that day's two 01:00 hours. Add --repeated-hour split to "
    "share its usage between the two, or --repeated-hour zero to give the other none; "
    f"the workbook records your choice. {_NAME_THE_ZONE}"
)


@dataclass
class Timeline:
    """The rows of each billing hour, and whatever is wrong with them.

    `twins` maps a missing 01:00 hour of November's long day to the one that the file has.
    """

    start: date
    end: date
    step: timedelta
    hours: dict[datetime, list[Stamp]] = field(default_factory=dict)
    twins: dict[datetime, datetime] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    @property
    def stamps(self) -> list[Stamp]:
        return [stamp for stamps in self.hours.values() for stamp in stamps]


def lay_out(
    stamps: list[Stamp], start: date, end: date, where: str, noun: str, allow_twins: bool = False
) -> Timeline:
    """Match rows to intervals. Rows outside the billing days are passed over."""
    billed = [stamp for stamp in stamps if _is_billed(stamp, start, end)]
    if strays := [problem for stamp in billed if (problem := _stray(stamp))]:
        return Timeline(start, end, HOUR, problems=strays)
    lengths = {stamp.length // _MINUTE for stamp in billed if stamp.length}
    step = math.gcd(60, *lengths, *{stamp.clock.minute for stamp in billed}) * _MINUTE
    hours = billing_hours(start, end)
    # When the clock changes, some files end an interval at the time that the clock then shows,
    # and others at its beginning plus its length. Only the right reading leaves no gap.
    has_ends = any(stamp.entry.origin.ending for stamp in billed)
    attempts = []
    for ends_on_clock in (False, True) if has_ends else (False,):
        timeline = Timeline(start, end, step)
        rows = _by_beginning(billed, timeline, ends_on_clock)
        for first, last in _fill(timeline, hours, rows, noun):
            twin = _twin(first, timeline) if last + step - first == HOUR else None
            if twin and allow_twins:
                timeline.twins[first] = twin
                continue
            what = f"there is no {noun} for {_span(first, last, step)}"
            remedy = _ONE_HOUR if twin and noun == "usage" else _gap_remedy(stamps, first, last)
            timeline.problems.append(Problem(where, what, remedy))
        attempts.append(timeline)
    return min(attempts, key=lambda timeline: (len(timeline.problems), len(timeline.twins)))


def _twin(hour: datetime, timeline: Timeline) -> datetime | None:
    """The other hour that the clock calls by the same name, if there is one with rows."""
    others = (on_eastern_clock(at) for at in _instants(hour.replace(tzinfo=None)) if at != hour)
    return next((other for other in others if timeline.hours.get(other)), None)


def clock_warnings(stamps: list[Stamp]) -> list[str]:
    """Signs that the times do not mean what they were taken to."""
    if stamps and _look_like_ends(stamps):
        return [f"{stamps[0].entry.origin.file}: its times were read as beginnings. {_MAY_BE_ENDS}"]
    for origin in dict.fromkeys(stamp.entry.origin for stamp in stamps if stamp.instant is None):
        if zone_in(PurePath(origin.file).stem).startswith(("utc", "gmt")):
            return [
                f"{origin.file}: only its name says UTC, so its times were read on the Eastern "
                "clock. If they are in UTC, add that to their heading."
            ]
    # A row in the hour that March skips hints that every summer row is an hour out.
    for stamp in stamps:
        local_beginning = stamp.instant is None and not stamp.entry.origin.ending
        if local_beginning and not _instants(stamp.clock):
            return [f"{stamp.entry.where()}: {_SKIPPED.format(stamp.clock)}. {_NAME_THE_ZONE}"]
    return []


def _look_like_ends(stamps: list[Stamp]) -> bool:
    """Whole days, timed by their intervals' ends, run from just after midnight to midnight."""
    origin = stamps[0].entry.origin
    if origin.ending or re.search("start|begin", origin.time_heading, re.IGNORECASE):
        return False
    first, last = min(s.clock for s in stamps), max(s.clock for s in stamps)
    return time() < first.time() <= time(1) and last.time() == time() and not stamps[0].length


def _is_billed(stamp: Stamp, start: date, end: date) -> bool:
    first, last = datetime.combine(start, time()), datetime.combine(end, time())
    if stamp.entry.origin.ending:
        return first < stamp.clock <= last
    return first <= stamp.clock < last


def _instants(clock: datetime) -> list[datetime]:
    """When the Eastern clock shows this time: once as a rule, but twice or never at a change."""
    early, late = (clock.replace(tzinfo=EASTERN, fold=n).astimezone(UTC) for n in (0, 1))
    return [] if early > late else sorted({early, late})


def _by_beginning(
    stamps: list[Stamp], timeline: Timeline, ends_on_clock: bool
) -> dict[datetime, list[Stamp]]:
    rows = defaultdict(list)
    seen: Counter[datetime] = Counter()
    for stamp in stamps:
        steps = (stamp.length or timeline.step) // timeline.step
        covered = [n * timeline.step for n in range(steps)]
        length = steps * timeline.step if stamp.entry.origin.ending else timedelta()
        if stamp.instant:
            for later in covered:
                rows[stamp.instant - length + later].append(stamp)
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
        for later in covered:
            rows[instants[turn] - still_to_go + later].append(stamp)
    return rows


def _runs_forward(stamps: list[Stamp], day: date) -> bool:
    """Whether the day's rows are in time order, apart from the hour that is repeated."""
    clocks = [stamp.clock for stamp in stamps if stamp.clock.date() == day]
    levelled = [
        time(1) if time(1) <= c.time() <= time(2) else c.time() for c in dict.fromkeys(clocks)
    ]
    return levelled == sorted(levelled)


def _fill(
    timeline: Timeline, hours: list[datetime], rows: dict[datetime, list[Stamp]], noun: str
) -> list[tuple[datetime, datetime]]:
    """Put the rows under their hours. Returns the first and last interval of each gap."""
    intervals = []
    for hour in hours:
        timeline.hours[hour] = []
        for n in range(HOUR // timeline.step):
            intervals.append(begins := hour + n * timeline.step)
            found = rows.get(begins, [])
            if found and found[:1] != timeline.hours[hour][-1:]:  # a row may cover several steps
                timeline.hours[hour].append(found[0])
            if len(found) > 1:
                what = f"{hour_label(begins)} already has its {noun} in {found[0].entry.where()}"
                timeline.problems.append(
                    Problem(found[1].entry.where(), what, "Keep only one of them.")
                )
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
    if _look_like_ends(stamps) and first == last:
        return f"Check what the times mark. {_MAY_BE_ENDS}"
    earliest, latest = min(s.clock for s in stamps), max(s.clock for s in stamps)
    if earliest <= first.replace(tzinfo=None) and last.replace(tzinfo=None) <= latest:
        return "Add what is missing, or download the data again."
    return (
        f"The data runs from {earliest:%Y-%m-%d %H:%M} to {latest:%Y-%m-%d %H:%M}. "
        "Add what is missing, or set --from and --to (the day after the last billing day)."
    )


def _stray(stamp: Stamp) -> Problem | None:
    clock, length = stamp.clock, stamp.length
    if clock.minute % 5 or clock.second:
        what = f"{clock} is not on a boundary of the hour or of a 5-minute interval"
        return Problem(stamp.entry.where(), what, "Give the time at which the interval begins.")
    if length:
        into_the_hour = (clock - length * stamp.entry.origin.ending).minute * _MINUTE
        if length % (5 * _MINUTE) or into_the_hour + length > HOUR:
            what = f"the interval at {clock:%Y-%m-%d %H:%M} lasts {length / _MINUTE:,g} minutes"
            remedy = "Download the data by the hour, or in intervals of 5, 15 or 30 minutes."
            return Problem(stamp.entry.where(), what, remedy)
    return None


def _out_of_order(stamp: Stamp) -> Problem:
    return Problem(
        stamp.entry.where(),
        f"{stamp.clock:%Y-%m-%d %H:%M} comes twice as the clocks go back, and the rows are not "
        "in time order, so either could be the earlier",
        "Put the oldest row first, or add a 'time zone' column of EDT and EST.",
    )
