"""What the lines above and below a table say about it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from workbook_builder.cases.market.locations import location_in, operator_in
from workbook_builder.cases.market.series import Facts
from workbook_builder.cases.market.wording import (
    Kind,
    energy_unit,
    market_in,
    mentions_money,
    price_kind,
    price_unit,
    spaced,
    usage_kind,
)
from workbook_builder.cases.market.zones import standard_time_of, zone_in
from workbook_builder.common.labels import plain_label
from workbook_builder.files.grid import Row

# These match a whole label, above the table or at the head of a column, once it is folded.
LOCATION = re.compile(
    r"(?:pricing|price|settlement|load|lb?mp|nyiso|pjm|transmission)?"
    r"(?:[ap]?node|location|bus|hub|point|aggregate|zone|area|region)(?:short)?(?:name|desc|description)?"
)
LOCATION_ID = re.compile(r"(?:pricing|zone|node)?(?:ptid|(?:p?node|location|zone|bus)id)")
NODE_TYPE = re.compile(r"(?:p?node|location)?(?:sub)?type")
UNIT = re.compile(r"(?:usage|energy|price|reading|value)?(?:units?(?:ofmeasure(?:ment)?)?|uom)")
TIME_ZONE = re.compile(r".*timezone|tz|(?:utc|gmt)offset|offset")
KIND = re.compile(
    r"(?:service|reading|usage|energy|data|measurement|channel|flow|fuel|meter|lb?mp|price)?"
    r"(?:type|kind|direction|flow|commodity|fuel|channel|component|service|measure|variable)"
)
METER = re.compile(
    r"(?:meter|account|acct|(?:service|usage)point|serviceagreement|premises?|pod|sdp|esi|channel"
    r"|(?:rate|load|service)?(?:class|profile)|segment)(?:number|num|no|id|name|serial(?:number)?)?"
)
PRIVATE = re.compile(
    r"name|.*(?:customer|address|account|acct|premise|holder|site|company|location).*"
)

_LABELLED = re.compile(r"([^:=]{1,40}?) *[:=](?![0-9]{2}) *(.*)")
_QUANTITY = re.compile(r"[0-9][0-9,.]* *[kMm]?W\w*")
_ABOUT_TIMES = re.compile(r"\b(?:times?|timestamps?|hours?|hourly|intervals?|prices?|usage)\b")
_ABOUT_THE_FILE = re.compile(r"\b(?:generated|created|printed|downloaded|exported|run) (?:on|at)\b")
_ENDING = re.compile(
    r"\b(?:hours?|intervals?) end(?:ing)?\b(?! [0-9])"
    r"|\bend of (?:the|each) (?:hour|interval)|\btime\w* .*\bperiod end"
    r"|\b(?:hour|interval|minutes) (?:preceding|before|up to) the\b"
    r"|\bfor the (?:preced|previous)\w* hour"
)
_NO_DAYLIGHT_TIME = re.compile(
    r"\b(?:not (?:\w+ )?adjusted for|no|without|ignor\w+|not observe) (?:daylight sav|dst\b)"
)
_NOT_USAGE = re.compile(
    r"(?:^(?:hourly |energy )*|solar |pv )(?:generation|production)\b"
    r"|(?:energy|kwh) (?:export|receiv)ed|(?:^|natural )gas (?:usage|consumption)"
    r"|(?:peak|max\w*) demand"
)
# These zones' names are also ordinary words.
_ORDINARY_NAMES = "west|north|central|capital"
_AS_A_ZONE = re.compile(
    rf"(?:zone|nyiso|for|at|lbmps?|prices?) (?:{_ORDINARY_NAMES})$"
    rf"|(?:^|\b)(?:{_ORDINARY_NAMES})(?: (?:zone|day|real|hourly|lbmp|price).*)?$"
)


@dataclass
class Titles:
    """`labelled` holds the facts that had a label, such as "Unit:", and so are certain."""

    facts: Facts = field(default_factory=Facts)
    labelled: Facts = field(default_factory=Facts)
    time_zone: str = ""
    ending: bool = False
    text: str = ""
    private: list[str] = field(default_factory=list)


def read_titles(rows: Sequence[Row], of_prices: bool) -> Titles:
    titles, prose = Titles(), []
    for label, value in _statements(rows):
        key = plain_label(label)
        if TIME_ZONE.fullmatch(key):
            titles.time_zone = zone_in(value) or value
        elif facts := (_price_facts if of_prices else _usage_facts)(key, value):
            titles.labelled = titles.labelled.over(facts)
        elif not of_prices and (PRIVATE.fullmatch(key) or LOCATION.fullmatch(key)):
            titles.private.append(value)
        elif not _ABOUT_THE_FILE.search(spaced(f"{label} {value}")):
            prose.append(f"{label} {value}".strip())
    titles.text = " ; ".join(prose)
    if _NO_DAYLIGHT_TIME.search(spaced(titles.text)):
        titles.time_zone = titles.time_zone or next(filter(None, map(_time_zone, prose)), "")
        titles.time_zone = standard_time_of(titles.time_zone)
    titles.private += titles.labelled.meter
    titles.facts = titles.labelled
    for line in prose:
        titles.facts = titles.facts.over((_price_prose if of_prices else _usage_prose)(line))
        titles.time_zone = titles.time_zone or _time_zone(line)
        titles.ending |= _ENDING.search(spaced(line)) is not None
    return titles


def _statements(rows: Sequence[Row]) -> Iterator[tuple[str, str]]:
    """Each label and its value, in one cell or two. Plain prose has no label."""
    headings: list[str] = []
    for row, below in zip_longest(rows, rows[1:]):
        if headings:
            yield from (
                (label, cell) for label, cell in zip(headings, row.cells, strict=True) if label
            )
            headings = []
            continue
        labels = [plain_label(cell) for cell in row.cells if cell]
        if below and len(labels) > 1 and all(map(_is_label, labels)):
            headings = row.cells  # a small table, with its values in the next row
            continue
        cells = [cell[:400].lstrip("#* ") for cell in row.cells if cell]
        cells = [part.strip() for cell in cells for part in re.split(r"[;|]", cell)]
        while cells:
            cell = cells.pop(0)
            if (labelled := _LABELLED.fullmatch(cell)) and labelled[2]:
                is_private = PRIVATE.fullmatch(plain_label(labelled[1]))
                while is_private and cells and not _LABELLED.fullmatch(cells[0]):
                    cells.pop(0)  # the rest of an address that commas have split
                yield labelled[1], labelled[2]
            elif cells and len(cell.split()) <= 3 and not _LABELLED.fullmatch(cells[0]):
                yield cell, cells.pop(0)
            else:
                yield "", cell


def _is_label(key: str) -> bool:
    kinds = (LOCATION, LOCATION_ID, UNIT, TIME_ZONE, KIND, METER)
    return key in ("market", "name", "customer", "address") or any(k.fullmatch(key) for k in kinds)


def _price_facts(key: str, value: str) -> Facts | None:
    if UNIT.fullmatch(key):
        return Facts(unit=price_unit(value))
    if LOCATION_ID.fullmatch(key):
        return Facts(location_id=value, operator=operator_in(key))
    if LOCATION.fullmatch(key):
        both = re.fullmatch(r"(.+?) *\(([0-9]+)\)", value)
        return Facts(location=both[1], location_id=both[2]) if both else Facts(location=value)
    if NODE_TYPE.fullmatch(key) and key != "type":
        return Facts(node_type=value)
    return None


def _usage_facts(key: str, value: str) -> Facts | None:
    if UNIT.fullmatch(key):
        return Facts(unit=energy_unit(value), kind=usage_kind(value))
    if KIND.fullmatch(key) and not re.search(r"[0-9]+ +[A-Za-z]+ +[A-Za-z]", value):  # an address
        return Facts(kind=usage_kind(value), unit=energy_unit(value))
    return Facts(meter=(value,)) if METER.fullmatch(key) else None


def _price_prose(line: str) -> Facts:
    unit = price_unit(line) if mentions_money(line) else None
    # A note on what the LMP is made of does not make the table one of its parts.
    is_subject = re.search(r"\b(?:prices?|component)\b", words := spaced(line)) and not re.search(
        r"lb?mp|total|\b(?:energy|and|plus|are|is|not?)\b", words.replace("component of lmp", "")
    )
    return Facts(
        unit=unit if unit and unit.factor else None,
        kind=price_kind(line) if is_subject else Kind.UNSTATED,
        market=market_in(line),
        operator=operator_in(line),
        location=place_in(line),
    )


def place_in(line: str) -> str:
    """The location that a title or a file's name speaks of."""
    has_name = re.search(rf"\b(?:{_ORDINARY_NAMES})\b", words := spaced(line))
    is_ordinary = has_name and not (_AS_A_ZONE.search(words) or re.search("WEST|NORTH|Hub", line))
    return "" if is_ordinary else location_in(line)


def _usage_prose(line: str) -> Facts:
    words = spaced(line)
    # "Total: 516 kWh" and "Peak demand: 33 kW" are summaries, not the table's unit.
    is_summary = mentions_money(line) or _QUANTITY.search(line) or re.search(r"\) *[0-9]", line)
    unit = None if is_summary else energy_unit(line)
    found = None if is_summary or re.search("deliver|import", words) else _NOT_USAGE.search(words)
    is_also_usage = found and re.search("usage|consum", words.replace(found[0], ""))
    kind = usage_kind(found[0]) if found and not is_also_usage else Kind.UNSTATED
    return Facts(unit=unit if unit and unit.factor else None, kind=kind)


def _time_zone(line: str) -> str:
    """A zone beside a time of day is that of one moment, such as when the report was run."""
    zone = zone_in(line)
    if re.search(r"[0-9]:[0-9]{2}", re.sub(r"(?i)(?:utc|gmt) ?[-+][0-9:]+", "", line)):
        return ""
    if re.fullmatch("eastern|central|mountain|pacific", zone):  # Central Hudson is no time zone
        return zone if re.search(rf"\btimes?\b.* {zone}$", spaced(line)) else ""
    if len(zone) == 2 and not re.search(
        rf"\btime\w* (?:are |is |shown |in )*{zone}\b", spaced(line)
    ):
        return zone if f"({zone})" in line.casefold() else ""  # nor is Hartford, CT
    is_bracketed = f"({zone})" in line.casefold() or plain_label(line) == plain_label(zone)
    is_plain = zone.startswith(("utc", "gmt")) or is_bracketed
    return zone if is_plain or _ABOUT_TIMES.search(spaced(line)) else ""
