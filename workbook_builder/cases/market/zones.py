"""Time zones, as cells, headings and titles name them."""

import re
from contextlib import suppress
from datetime import timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo

from workbook_builder.common.clock import EASTERN
from workbook_builder.common.errors import Unreadable
from workbook_builder.files.numbers import quoted

_REGIONS = {
    "e": (EASTERN.key, -5),
    "c": ("America/Chicago", -6),
    "m": ("America/Denver", -7),
    "p": ("America/Los_Angeles", -8),
}
_OFFSET = re.compile(r"(?:utc|gmt)?([-+])(0?[0-9]|1[0-4])(?::?([0-5][0-9]))?")
_SPELLED = re.compile(
    r"(?:us/)?(?=[ecmp])(eastern|central|mountain|pacific)"
    r"(?:(standard|daylight)(?:savings?)?|prevailing)?(?:time)?"
)
_LETTERS = re.compile(r"([ecmp])(?:([sd])|p)?t")
_NAMED = re.compile(
    r"(?<![a-z])(?:(?:america|europe|asia|etc)/[a-z_]+|[ecmp][sd]t ?(?:/|or|and) ?[ecmp][sd]t"
    r"|(?:us/)?(?:eastern|central|mountain|pacific)"
    r"(?:[ _]?(?:standard|daylight|savings?|prevailing|time(?![ _]?stamp)))*"
    r"|[ecmp][sdp]?t|local(?: standard)?|standard time)(?![a-z])"
)
_UNIVERSAL = re.compile(r"(?<![a-z])(?:utc|gmt)(?: ?[-+−] ?[0-9]{1,2}(?::?[0-9]{2})?)?(?![a-z])")


def zone_in(text: str) -> str:
    """The words that name a time zone. In "(UTC-05:00) Eastern Time" they are the last two."""
    plain = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:400]).casefold()
    named, universal = _NAMED.search(plain), _UNIVERSAL.search(plain)
    found = universal if universal and (not named or named[0] == "local") else named
    return found[0] if found else ""


def standard_time_of(zone: str) -> str:
    """CST for Central time, and EST where no zone is named."""
    name = zone.lower().replace(" ", "")
    if name in ("", "local", "america/new_york"):
        return "est"
    found = _SPELLED.fullmatch(name) or _LETTERS.fullmatch(name)
    return f"{found[1][0]}st" if found else zone


def is_zone_name(text: str) -> bool:
    """Whether a cell can be nothing but a time zone, as CT and Central can."""
    return re.fullmatch(r"UTC|GMT|[ECMP][SDP]T|(?:US|America)/\w+", text) is not None


@lru_cache(maxsize=256)
def time_zone(text: str) -> tzinfo:
    """`EASTERN` for the Eastern clock, and also where no zone is given."""
    name = text.lower().replace("−", "-").replace(" ", "").strip("()")
    if name in ("", "local", "america/new_york"):
        return EASTERN
    if name in ("z", "utc", "gmt", "0", "etc/utc"):
        return timezone(timedelta())
    if offset := _OFFSET.fullmatch(name):
        size = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(-size if offset[1] == "-" else size)
    name = re.sub(r"^([ecmp])[sd]t(?:/|or|and)\1[sd]t$", r"\1t", name.replace("_", ""))
    name = re.sub("^(?:local)?standard(?:time)?$", "est", name)
    if found := _SPELLED.fullmatch(name) or _LETTERS.fullmatch(name):
        key, standard = _REGIONS[found[1][0]]
        if found[2]:
            return timezone(timedelta(hours=standard + found[2].startswith("d")))
        return ZoneInfo(key)
    if re.fullmatch(r"[A-Za-z]{1,20}/[A-Za-z_]{1,30}", text):
        with suppress(KeyError, ValueError, OSError):
            return ZoneInfo(text.title())
    remedy = "Use ET for the Eastern clock, or EDT, EST, UTC or an offset such as -05:00."
    raise Unreadable(f"the time zone {quoted(text)} is not known", remedy)
