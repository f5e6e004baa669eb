"""Green Button XML: an Atom feed of ESPI usage points, reading types and interval blocks."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from io import StringIO
from xml.etree.ElementTree import Element, ParseError

from workbook_builder.cases.market.columns import FLOWS, is_named
from workbook_builder.cases.market.series import Entry, Facts, Origin, Series, Wanted, When
from workbook_builder.cases.market.wording import Kind, Measure
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.limits import MAX_CELLS, MAX_FILES, MAX_ROWS, MAX_TABLE_CELLS
from workbook_builder.files.numbers import quoted
from workbook_builder.files.reading import decode

# ESPI's codes: UnitSymbolKind, AccumulationKind, DataQualifierKind and CommodityKind.
_WATT_HOURS, _WATTS = "72", "38"
_REGISTERS = {"1", "2", "3", "9", "13", "14"}
_EXTREMES = {"8", "9"}
_ELECTRICITY = {"0", "1", "2"}
_PREFIXES = {-3: "m", 0: "", 3: "k", 6: "M"}
_RESOURCES = {"UsagePoint", "MeterReading", "ReadingType", "IntervalBlock"}
_AGAIN = "Download it again, or download the CSV instead."


@dataclass(eq=False)
class _Resource:
    """An ESPI object, with the links of its Atom entry by their relation."""

    kind: str
    fields: dict[str, str]
    readings: list[tuple[int, dict[str, str]]]
    title: str = ""
    links: dict[str, set[str]] = field(default_factory=dict)

    def owns(self, other: "_Resource") -> bool:
        own = other.links.get("self", set())
        if self.links.get("related", set()) & (own | other.links.get("up", set())):
            return True
        below = own | other.links.get("up", set())
        return any(
            href.startswith(f"{top}/") for top in self.links.get("self", ()) for href in below
        )


def is_xml(data: bytes) -> bool:
    start = data[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return re.match(rb"<[?!A-Za-z]", start) is not None


def green_button_series(data: bytes, name: str, wanted: Wanted) -> list[Series]:
    """A series for each usage point, reading type and length of interval; none for other XML."""
    resources, private = _parse(decode(data, name).lstrip(), name)
    origin = Origin(name, item="reading", private=tuple(private))
    points = [resource for resource in resources if resource.kind == "UsagePoint"]
    found: dict[tuple[_Resource | None, _Resource], Series] = {}
    for block, point, reading_type in _blocks(resources, name):
        if not (series := found.get((point, reading_type))):
            label, facts = _meaning(reading_type, point, name)
            if point:
                facts = facts._replace(meter=_names(point, points.index(point) + 1))
            series = found[point, reading_type] = Series(origin, label, facts, is_coarse=True)
            series.is_named = is_named(label, wanted.column)
            if not (facts.unit and facts.unit.factor):
                series.fault = "it is not in watt-hours"
        for number, reading in block.readings:
            seconds = reading.get("duration") or reading_type.fields.get("intervalLength", "")
            when = When(reading.get("start", ""), length=seconds and f"{seconds} sec")
            value = reading.get("value", "")
            series.entries.append(Entry(origin, number, "", when, value, series.facts.unit))
            series.is_coarse &= len(seconds) > 4 and seconds.isdecimal()
    return list(found.values())


def _names(point: _Resource, number: int) -> tuple[str, ...]:
    ids = sorted(href.rpartition("/")[2] for href in point.links.get("self", ()))
    return (f"usage point {number}", *filter(None, [point.title, *ids]))


def _blocks(
    resources: list[_Resource], name: str
) -> Iterator[tuple[_Resource, _Resource | None, _Resource]]:
    """Each block's usage point and reading type: by the links or, without any, by the order."""
    of_kind = {kind: [r for r in resources if r.kind == kind] for kind in _RESOURCES}
    points, types = of_kind["UsagePoint"], of_kind["ReadingType"]
    if max(len(points), len(types), len(of_kind["MeterReading"])) > MAX_FILES // 10:
        raise _too_large(name, f"{MAX_FILES // 10:,} meters")
    types_of = {r: [t for t in types if r.owns(t)] for r in of_kind["MeterReading"]}
    since: dict[str, list[_Resource]] = {kind: [] for kind in _RESOURCES}
    previous = ""
    for resource in resources:
        if resource.kind != "IntervalBlock":
            if previous == "IntervalBlock":
                since = {
                    kind: found[-1:] * (kind != resource.kind) for kind, found in since.items()
                }
                since["ReadingType"] = []
            since[resource.kind].append(resource)
        elif resource.readings:
            reading = next((r for r in types_of if r.owns(resource)), None)
            linked = [p for p in points if p.owns(resource) or (reading and p.owns(reading))]
            point = linked or (points if len(points) == 1 else since["UsagePoint"])
            kind = types_of.get(reading or resource) or (
                types if len(types) == 1 else since["ReadingType"]
            )
            if len(kind) != 1 or len(point) > 1:
                what = "nothing says which unit and meter these readings have"
                raise InputError(
                    Problem(f"{name}, reading {resource.readings[0][0]}", what, _AGAIN)
                )
            yield resource, next(iter(point), None), kind[0]
        previous = resource.kind


def _meaning(reading_type: _Resource, point: _Resource | None, name: str) -> tuple[str, Facts]:
    codes = reading_type.fields
    power = codes.get("powerOfTenMultiplier") or "0"
    if not re.fullmatch(r"[-+]?[0-9]{1,2}", power) or abs(int(power)) > 12:
        raise InputError(Problem(name, f"{quoted(power)} is not a powerOfTenMultiplier", _AGAIN))
    uom, kind = codes.get("uom", ""), FLOWS.get(codes.get("flowDirection") or "0", Kind.OTHER)
    unit = Measure(f"ESPI unit {uom[:5] or 'unstated'}")
    if uom in (_WATT_HOURS, _WATTS):
        base = "Wh" if uom == _WATT_HOURS else "W"
        prefix = _PREFIXES.get(int(power))
        unit_name = f"{base} x 10^{int(power)}" if prefix is None else prefix + base
        unit = Measure(unit_name, Decimal(10) ** (int(power) - 3), per_hour=uom == _WATTS)
    service = point.fields.get("kind", "0") if point else "0"
    if service != "0" or (codes.get("commodity") or "0") not in _ELECTRICITY:
        kind = Kind.NOT_ELECTRIC
    elif codes.get("dataQualifier") in _EXTREMES:
        kind = Kind.PEAK
    elif uom == _WATTS and kind is Kind.DELIVERED:
        kind = Kind.DEMAND
    elif codes.get("accumulationBehaviour") in _REGISTERS:
        kind = Kind.REGISTER
    seconds = codes.get("intervalLength", "")
    length = f", {int(seconds) // 60}-minute" if re.fullmatch("[0-9]{3,4}", seconds) else ""
    return f"{kind}{length}", Facts(unit=unit, kind=kind)


def _parse(text: str, name: str) -> tuple[list[_Resource], list[str]]:
    """The resources in file order, and the titles, which are often the customer's address."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import iterparse

    resources: list[_Resource] = []
    readings: list[tuple[int, dict[str, str]]] = []
    count = elements = held = entry_start = 0
    try:
        for event, element in iterparse(StringIO(text), ("start", "end")):
            tag = _tag(element)
            if event == "start":
                elements, held = elements + 1, held + 1
                if elements > MAX_TABLE_CELLS or held > MAX_CELLS:
                    raise _too_large(
                        name, f"{MAX_CELLS if held > MAX_CELLS else MAX_TABLE_CELLS:,} elements"
                    )
                entry_start = len(resources) if tag == "entry" else entry_start
            elif tag == "IntervalReading" or tag in _RESOURCES:
                fields = {_tag(part): (part.text or "").strip() for part in element.iter()}
                held -= sum(1 for _ in element.iter()) - 1
                element.clear()
                if tag != "IntervalReading":
                    resources.append(_Resource(tag, fields, readings))
                    readings = []
                elif (count := count + 1) > MAX_ROWS:
                    raise _too_large(name, f"{MAX_ROWS:,} readings")
                else:
                    readings.append((count, fields))
            elif tag == "entry":
                _take_links(element, resources[entry_start:])
    except DefusedXmlException:
        what = "it holds XML entities, which Green Button files do not"
        raise InputError(Problem(name, what, _AGAIN)) from None
    except (ParseError, ValueError) as error:
        raise InputError(
            Problem(name, f"the XML is damaged or cut short ({error})", _AGAIN)
        ) from None
    return resources, [r.title for r in resources if r.kind == "UsagePoint" and r.title]


def _take_links(entry: Element, resources: list[_Resource]) -> None:
    links: dict[str, set[str]] = {}
    title = ""
    for child in entry:
        if _tag(child) == "link":
            # Some feeds write one address in full and another from the resource's root.
            href = child.get("href", "").strip().rpartition("/resource/")[2].strip("/")
            links.setdefault(child.get("rel", ""), set()).update(filter(None, [href]))
        elif _tag(child) == "title":
            title = (child.text or "").strip()
    for resource in resources:
        resource.links, resource.title = links, title


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _too_large(name: str, limit: str) -> InputError:
    remedy = "Download fewer days, or one meter at a time."
    return InputError(Problem(name, f"it holds more than the limit of {limit}", remedy))
