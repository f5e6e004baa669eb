"""Which columns hold prices or usage, and which describe the figures in their row."""

import re
from collections.abc import Callable, Sequence
from functools import partial

from workbook_builder.cases.market import titles
from workbook_builder.cases.market.locations import (
    has_words,
    known_location,
    location_in,
    operator_in,
)
from workbook_builder.cases.market.series import Facts, Wanted
from workbook_builder.cases.market.times import TimeColumns
from workbook_builder.cases.market.wording import (
    Kind,
    Measure,
    energy_unit,
    market_in,
    mentions_money,
    names_a_price,
    price_kind,
    price_unit,
    spaced,
    usage_kind,
)
from workbook_builder.common.labels import plain_label

# ESPI's codes for the direction of flow, which some CSV files keep.
FLOWS = {"0": Kind.DELIVERED, "1": Kind.DELIVERED, "4": Kind.NET, "19": Kind.EXPORT}

Describer = Callable[[str], Facts]

_NOT_FIGURES = re.compile(
    r"\b(?:version|id|type|name|flag|status|quality|units?|uom|notes?|code|source|node|location"
    r"|number|direction|multiplier|factor|estimated?|tier|band|period)$"
)
_ANY_VALUE = re.compile(r"(?:reading|interval|metered)?(?:value|quantity|qty|amount|reading)s?")
_USAGE = re.compile(r"\b(?:usage|use|used|consumption|consumed|energy|load|power)\b")
_OF_A_CLASS = re.compile(
    r"(?i)\b(?:load|profile|usage|energy|consumption|demand|average|avg|hourly|class|[km]wh?)\b"
)
_REMARKS = re.compile(r"notes?|comments?|remarks?|readfrom")
_UNIT_OR_MARKET = re.compile(r"\(.*?\)|\b(?:dam?|rtm?|day.?ahead|real.?time)\b", re.IGNORECASE)
# From the most exact to the least: a bus lies in a zone, and a zone in a region.
_LOCATION_ORDER = (
    "node",
    "bus",
    "loadarea",
    "location",
    "^name$",
    "point|hub|aggregate",
    "zone",
    "",
)
_D_R = {"D", "R"}  # delivered and received
_MOST_DISTINCT = 40


def is_named(heading: str, name: str) -> bool:
    """Whether a heading is this name, with or without its unit."""
    bare = re.sub(r"(?i)\(.*?\)|[ _][km]wh?$", "", heading)
    return bool(name) and plain_label(name) in (plain_label(heading), plain_label(bare))


def is_asked_for(heading: str, wanted: Wanted) -> bool:
    return is_named(heading, wanted.column) or any(is_of_class(heading, n) for n in wanted.names)


def is_of_class(heading: str, name: str) -> bool:
    """Whether a heading names this rate class, as "SC3 Load (kW)" does."""
    return is_named(heading, name) or is_named(_OF_A_CLASS.sub("", heading.replace("_", " ")), name)


def price_columns(headings: Sequence[str], times: TimeColumns, wanted: Wanted) -> dict[int, Facts]:
    found = {}
    has_price = any(names_a_price(h) and not _NOT_FIGURES.search(spaced(h)) for h in headings)
    for at, heading in enumerate(headings):
        if at in times.every or not heading:
            continue
        bare = _UNIT_OR_MARKET.sub("", heading.replace("_", " ")).strip()
        is_wanted = bool(wanted.location) and plain_label(bare) == plain_label(wanted.location)
        is_location = is_wanted or known_location(bare)
        is_price = names_a_price(heading) and not _NOT_FIGURES.search(spaced(heading))
        is_value = not has_price and (
            _ANY_VALUE.fullmatch(plain_label(bare)) or plain_label(bare) == "rate"
        )
        is_value = is_value or (bool(market_in(heading)) and not bare)
        if is_price or is_location or is_value or is_named(heading, wanted.column):
            location = bare if is_wanted else location_in(heading)
            if not location and has_words(heading, wanted.location):
                location = wanted.location
            found[at] = Facts(
                unit=price_unit(heading),
                kind=price_kind(heading),
                market=market_in(heading),
                operator=operator_in(heading),
                location=location,
            )
    return found


def usage_columns(headings: Sequence[str], times: TimeColumns, wanted: Wanted) -> dict[int, Facts]:
    found = {}
    for at, heading in enumerate(headings):
        if at in times.every:
            continue
        words, unit, kind = spaced(heading), energy_unit(heading), usage_kind(heading)
        is_usage = (
            unit or kind or _USAGE.search(words) or _ANY_VALUE.fullmatch(plain_label(heading))
        )
        describes = not unit and (_NOT_FIGURES.search(words) or _is_label(plain_label(heading)))
        if is_asked_for(heading, wanted) or (
            is_usage and not describes and not mentions_money(heading)
        ):
            found[at] = Facts(unit=unit, kind=kind)
    return found


def says_usage(heading: str) -> bool:
    """Whether figures under this heading are energy, even if it gives no unit."""
    words = r"\b(?:usage|use|used|consumption|consumed|energy)\b"
    flows = (Kind.DELIVERED, Kind.NET, Kind.EXPORT)
    return bool(re.search(words, spaced(heading))) or usage_kind(heading) in flows


def price_describers(others: dict[int, tuple[str, set[str]]]) -> dict[int, Describer]:
    """`others` has the heading and the distinct cells of each column that is left."""
    found: dict[int, Describer] = {}
    places = []
    for at, (heading, cells) in others.items():
        key = plain_label(heading)
        if _REMARKS.fullmatch(key) or not cells:
            continue
        if titles.LOCATION_ID.fullmatch(key):
            found[at] = lambda cell: Facts(location_id=cell)
        elif titles.LOCATION.fullmatch(key) or key == "name":
            rank = next(n for n, word in enumerate(_LOCATION_ORDER) if re.search(word, key))
            places.append((rank, "short" in key, at))
        elif titles.UNIT.fullmatch(key) or _all(cells, _is_price_unit):
            found[at] = lambda cell: Facts(unit=price_unit(cell) or _unknown_price_unit(cell))
        elif _all(cells, known_location) or _some(cells, known_location, 3):
            places.append((len(_LOCATION_ORDER), False, at))
        elif _all(cells, market_in) or re.search("market|iso|rto|operator|source", key):
            found[at] = lambda cell: Facts(market=market_in(cell), operator=operator_in(cell))
        elif titles.KIND.fullmatch(key) and any(names_a_price(c) or price_kind(c) for c in cells):
            found[at] = lambda cell: Facts(kind=price_kind(cell), market=market_in(cell))
        elif titles.NODE_TYPE.fullmatch(key):
            found[at] = lambda cell: Facts(node_type=cell)
        elif _all(cells, operator_in):
            found[at] = lambda cell: Facts(operator=operator_in(cell))
    if places:
        found[min(places)[-1]] = lambda cell: Facts(location=cell)
    return found


def usage_describers(others: dict[int, tuple[str, set[str]]]) -> dict[int, Describer]:
    found: dict[int, Describer] = {}
    for at, (heading, cells) in others.items():
        key = plain_label(heading)
        if _REMARKS.fullmatch(key):
            continue
        if titles.UNIT.fullmatch(key):
            found[at] = _usage_unit
        elif titles.KIND.fullmatch(key) or (
            not _is_label(key)
            and (_all(cells, _says_what) or (usage_kind(heading) and cells <= _D_R))
        ):
            found[at] = partial(_usage_kind, is_channel="channel" in key, is_flow="flow" in key)
        elif key in ("loadarea", "zone", "zonename"):
            found[at] = partial(_area, is_exact=key == "loadarea")
        elif _is_label(key):
            found[at] = lambda cell: Facts(meter=(cell,) * bool(cell))
    return found


def _is_label(key: str) -> bool:
    return any(
        kind.fullmatch(key) for kind in (titles.METER, titles.PRIVATE, titles.LOCATION)
    ) and (not re.search("wh|kw|mw|usage$", key))


def _area(cell: str, is_exact: bool) -> Facts:
    return Facts(location=cell, meter=(cell,)) if is_exact else Facts(zone=cell, meter=(cell,))


def _usage_unit(cell: str) -> Facts:
    unit = energy_unit(cell) or (Measure(cell[:20]) if cell else None)
    return Facts(unit=unit, kind=usage_kind(cell))


def _usage_kind(cell: str, is_channel: bool, is_flow: bool) -> Facts:
    if re.search(r"[0-9]+ +[A-Za-z]+ +[A-Za-z]", cell):  # a service's address
        return Facts(meter=(cell,))
    facts = Facts(unit=energy_unit(cell), kind=usage_kind(cell))
    if cell in _D_R or (is_flow and cell in FLOWS):
        return Facts(kind=FLOWS.get(cell) or (Kind.DELIVERED if cell == "D" else Kind.EXPORT))
    return Facts(meter=(cell,)) if is_channel and not any(facts) and not says_usage(cell) else facts


def _says_what(cell: str) -> bool:
    return len(cell) < 40 and bool(
        energy_unit(cell) or says_usage(cell) or usage_kind(cell) in (Kind.GENERATION, Kind.DEMAND)
    )


def _is_price_unit(cell: str) -> bool:
    return mentions_money(cell) and price_unit(cell) is not None


def _unknown_price_unit(cell: str) -> Measure | None:
    return None if plain_label(cell) in ("", "$", "usd") else Measure(cell[:20])


def _all(cells: set[str], test: Callable[[str], object]) -> bool:
    return 0 < len(cells) <= _MOST_DISTINCT and all(map(test, cells))


def _some(cells: set[str], test: Callable[[str], object], fewest: int) -> bool:
    return len(cells) <= _MOST_DISTINCT and sum(bool(test(cell)) for cell in cells) >= fewest
