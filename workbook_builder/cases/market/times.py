"""Which columns of a table give each row's time, and in what form."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from workbook_builder.cases.market.series import When
from workbook_builder.cases.market.titles import TIME_ZONE
from workbook_builder.cases.market.wording import spaced
from workbook_builder.cases.market.zones import is_zone_name, zone_in
from workbook_builder.common.labels import plain_label
from workbook_builder.files.grid import Row

_TIME_HEADING = re.compile(
    r"(?=.*(?:date|day|time|hour|hr|interval|period|start|begin|end|stop|taken|^(?:h[be]|from|to|ts|dt|when)$))"
    r"(?:date|day|time|stamp|hour|hr|interval|period|begin(?:ning)?|start(?:ing)?|end(?:ing|ed)?"
    r"|read(?:ing)?|stop|of|and|at|in|from|to|range|number|h[be]|ts|dt|when|utc|gmt|ept|local|eastern|et|taken|/"
    r"|(?:energy)?(?:consumption|usage|delivered|received)(?=date|day|time|hour|start|end|period|interval)"
    r"|meter|service|trade|trading|operating|opr|delivery|market|settlement|rt[dc]|dam)+"
)
_FORMAT_HINT = re.compile(r"\((?:[ymdhs :/.-]+|[0-9]+ ?- ?[0-9]+|am/pm)\)", re.IGNORECASE)
_DATE_HEADING = re.compile(r"(?!.*(?:time|hour|hr)).*(?:date|day)")
_END_HEADING = re.compile(
    r"(?!.*(?:start|begin|from))(?:.*(?:end|stop)|he$|(?:date|time)?to(?:date|time)?$)"
)
_LENGTH_HEADING = re.compile(r"(?:interval)?(?:duration|length)(?:in)?(min|sec|h|s$|$).*")
_HOUR_LABEL = re.compile(
    r"(?P<before>(?:h[be]?|hr|hour|int|interval|period|q|p|[km]wh?|usage|ending|end|beginning"
    r"|starting|[ _-])*)"
    r"(?:(?P<number>[0-9]{1,4})|(?P<clock>[0-9]{1,2}(?::[0-9]{2}){0,2}(?: ?[ap]\.?m\.?)?))"
    r"(?: ?(?:-|–|to) ?(?P<end>[0-9]{1,2}(?::[0-9]{2}){0,2}(?: ?[ap]\.?m\.?)?))?"
    r"(?P<again>\.[01]| ?[*xab]| ?\(?(?:dst|2)\)|[ _]?dst)?(?:[ _]?\(?(?:\$/)?[km]wh?\)?)?"
)
_RANGE = re.compile(
    r"(.*?[0-9](?::[0-9]{2}| ?[ap]\.?m).*?)"
    r"(?: +(?:to|through|[-–—]) +|[–—]|/(?=[0-9]{4}-))(.*[0-9](?::[0-9]{2}| ?[ap]\.?m).*)",
    re.IGNORECASE,
)
_TIGHT_RANGE = re.compile(r"(.*:[0-9]{2}(?: ?[ap]m)?)-([0-9]{1,2}:[0-9]{2}(?: ?[ap]m)?)", re.I)
_FEWEST_HOUR_COLUMNS = 23
_LONGEST = 120
# How many intervals of each length a day has, give or take an hour.
_MINUTES_BY_COUNT = {range(46, 51): 30, range(92, 101): 15, range(276, 301): 5}


@dataclass(frozen=True)
class TimeColumns:
    """Positions of columns. With a day to a row, `hours` holds each column's time of day."""

    time: int
    date: tuple[int, ...] = ()
    minute: int | None = None
    end: int | None = None
    length: int | None = None
    length_unit: str = ""
    zone: int | None = None
    stated_zone: str = ""
    ending: bool | None = None
    hours: dict[int, When] = field(default_factory=dict)
    labels: dict[str, When] = field(default_factory=dict)
    tight_ranges: bool = False
    every: frozenset[int] = frozenset()

    def fitted(self, rows: Sequence[Row]) -> "TimeColumns":
        """With what only the cells can show: numbered hours, ranges, and a column of time zones."""
        cells = {row.cells[self.time][:_LONGEST] for row in rows}
        labels, ending = _times_of_day(cells, self.ending) if self.date else ({}, self.ending)
        # An offset from UTC looks the same, but a file has at most two of those.
        ends = {found[2] for cell in cells if (found := _TIGHT_RANGE.fullmatch(cell))}
        fitted = replace(self, labels=labels, ending=ending, tight_ranges=len(ends) > 2)
        for at, first in enumerate(rows[0].cells if rows and self.zone is None else ()):
            names = {row.cells[at] for row in rows} - {""} if is_zone_name(first) else set()
            # EST alone may mark a reading as estimated.
            if names - {"EST"} and all(map(is_zone_name, names)) and not self.stated_zone:
                return replace(fitted, zone=at, every=self.every | {at})
        return fitted

    def when(self, row: Row, default_zone: str) -> When:
        cells = row.cells
        time, end = cells[self.time][:_LONGEST], "" if self.end is None else cells[self.end]
        if label := self.labels.get(time):
            time, end = label.time, label.end or end
        elif span := _RANGE.fullmatch(time) or (self.tight_ranges and _TIGHT_RANGE.fullmatch(time)):
            time, end = span[1], span[2]
            default_zone = zone_in(end) or default_zone  # as in "13:00 to 14:00 UTC"
        if self.minute is not None and time.endswith(":00"):
            time = time[:-2] + cells[self.minute].zfill(2)
        # A time zone column describes the local time, not a UTC column beside it.
        zone = "" if self.zone is None or _is_universal(self.stated_zone) else cells[self.zone]
        length = "" if self.length is None else cells[self.length]
        day = "-".join(cells[at] for at in self.date)
        return When(time, day, zone or default_zone, end, length and length + self.length_unit)


def time_columns(headings: Sequence[str]) -> TimeColumns | None:
    folded = [plain_label(heading) for heading in headings]
    zones = [zone_in(heading) for heading in headings]
    plain = [_without_zone(heading, zone) for heading, zone in zip(headings, zones, strict=True)]
    zone = next((at for at, text in enumerate(folded) if TIME_ZONE.fullmatch(text)), None)
    found = [at for at, text in enumerate(plain) if at != zone and _TIME_HEADING.fullmatch(text)]
    found = found or [at for at, text in enumerate(folded) if text in ("utc", "gmt")]
    # Beginnings before ends, and UTC before the local clock, since UTC repeats no hour.
    found.sort(
        key=lambda at: (
            plain[at] in ("interval", "period", "day", "timeofday") and len(found) > 2,
            bool(_END_HEADING.match(plain[at])),
            not _is_universal(zones[at]),
            not re.search("time|start|begin", plain[at]),
        )
    )
    if not found:
        return None
    dates = [at for at in found if _DATE_HEADING.match(plain[at])]
    time = next((at for at in found if at not in dates), found[0])
    dates.sort(key=lambda at: (zones[at] != zones[time], "date" not in plain[at]))
    date = tuple(at for at in dates if at != time)[:1]
    parts = tuple(folded.index(part) for part in ("year", "month", "day") if part in folded)
    if len(parts) == 3 and not any("date" in plain[at] for at in dates):
        date = parts
    ending = bool(_END_HEADING.match(plain[time])) or (
        False if re.search("start|begin|^hb$|from", plain[time]) else None
    )
    ends = [
        at
        for at in found
        if _END_HEADING.match(plain[at]) and not ending and zones[at] == zones[time]
        if (at in dates) == (time in dates)
    ]
    lengths = {at: m[1] for at, text in enumerate(folded) if (m := _LENGTH_HEADING.fullmatch(text))}
    length = next(iter(lengths), None)
    minute = folded.index("minute") if "minute" in folded and "hour" in plain[time] else None
    others = {at for at in (zone, length, minute) if at is not None}
    columns = TimeColumns(
        time=time,
        date=date,
        minute=minute,
        end=next(iter(ends), None),
        length=length,
        length_unit="" if length is None else lengths[length],
        zone=zone,
        stated_zone=zones[time] or next((zones[at] for at in date), ""),
        ending=ending,
        every=frozenset({*found, *parts, *others}),
    )
    return _with_hour_columns(columns, headings, dates) or columns


def _with_hour_columns(
    columns: TimeColumns, headings: Sequence[str], dates: list[int]
) -> TimeColumns | None:
    labels, ending = _times_of_day(headings, None)
    hours = {at: labels[heading] for at, heading in enumerate(headings) if heading in labels}
    if len(hours) < _FEWEST_HOUR_COLUMNS:
        return None
    first, last = hours[min(hours)], hours[max(hours)]
    if ending is None and not first.end and _is_midnight(last.time):
        ending, hours[max(hours)] = not _is_midnight(first.time), When("24:00")
    return TimeColumns(
        time=next(iter(dates), columns.time),
        date=columns.date if len(columns.date) > 1 else (),
        zone=columns.zone,
        stated_zone=columns.stated_zone,
        ending=ending,
        hours=hours,
        every=columns.every | set(hours),
    )


def _times_of_day(
    texts: Collection[str], ending: bool | None
) -> tuple[dict[str, When], bool | None]:
    """Labels such as 7, HE07 or 0715 as times, and whether they mark the ends of intervals."""
    found = {text: m for text in texts if (m := _HOUR_LABEL.fullmatch(text[:_LONGEST].casefold()))}
    # In "01:00-04:00" the second part may be an offset from UTC.
    if len({m["end"] for m in found.values()} - {None}) <= 2:
        found = {text: m for text, m in found.items() if not m["end"]}
    numbers = {int(m["number"]) for m in found.values() if m["number"]}
    top = max(numbers, default=0)
    counted = (size for counts, size in _MINUTES_BY_COUNT.items() if top in counts)
    minutes = next(counted, 60) if len(numbers) > 25 else 60
    labels = {}
    for text, m in found.items():
        time, end = m["clock"], m["end"] or ""
        if m["number"]:
            number = int(m["number"])
            hour, minute = divmod(number, 100) if top >= 2300 else divmod(number * minutes, 60)
            time = f"{hour}:{minute:02}"
        labels[text] = When(time, end=f"{end}:00" if end.isdigit() else end)
    before = " ".join({m["before"] for m in found.values()})
    times = {label.time for label in labels.values()}
    if any(label.end for label in labels.values()) or (
        ending is None and re.search(r"hb|begin|start", before)
    ):
        ending = False
    elif ending is None and re.search(r"he|end", before):
        ending = True
    elif ending is None and not any(map(_is_midnight, times)):
        reaches_24 = any(time.startswith("24:00") for time in times)
        ending = True if reaches_24 or (1 in numbers and top >= 23) else None
    return labels, ending


def _is_midnight(time: str) -> bool:
    return re.fullmatch(r"0?0:00(?::00)?|12(?::00)*\s?a\.?m\.?", time) is not None


def _is_universal(zone: str) -> bool:
    return zone.startswith(("utc", "gmt"))


def _without_zone(heading: str, zone: str) -> str:
    words = spaced(_FORMAT_HINT.sub("", heading))
    # In "Eastern time" the last word is also what the column holds.
    name = spaced(zone).removesuffix(" time")
    return plain_label(re.sub(rf"\b{re.escape(name)}\b", " ", words, count=1) if name else words)
