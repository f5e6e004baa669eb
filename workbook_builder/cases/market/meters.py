"""Which of a download's series is the customer's usage: the meter, the column and the direction."""

from collections import defaultdict
from dataclasses import dataclass

from workbook_builder.cases.market.hourly import in_column, listing, require_one_column
from workbook_builder.cases.market.series import Series, Wanted, When
from workbook_builder.cases.market.wording import Kind
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.labels import fold

_FLAG = "--usage-column"
_TAKEN = (Kind.UNSTATED, Kind.DELIVERED)


@dataclass(frozen=True)
class Choice:
    """`exports` are to be deducted for net usage. `place` says which meter, but not whose."""

    usage: list[Series]
    exports: list[Series]
    has_exports: bool
    place: str


def choose_usage(files: list[list[Series]], wanted: Wanted, where: str) -> Choice:
    everything = [series for found in files for series in found]
    if not everything:
        remedy = "Download the usage by hour or quarter hour, as Green Button XML or CSV."
        raise InputError(Problem(where, "it holds no interval readings", remedy))
    # A download may also hold gas, and monthly bills.
    electric = [[series for series in found if _is_electric(series)] for found in files]
    electric = [found for found in electric if found]
    if not electric:
        raise _unusable(everything)
    electric, place = _of_one_meter(electric, wanted, where)
    usage = [series for found in electric for series in _usage_in(found, wanted, electric)]
    others = [series for found in electric for series in found if series not in usage]
    if not usage:
        raise _unusable(others)
    usable = [series for series in others if not series.fault]
    exports = _energy_first([series for series in usable if series.facts.kind is Kind.EXPORT])
    if any(series.facts.kind is Kind.NET for series in usage):
        return Choice(usage, [], False, place)
    has_net = any(series.facts.kind is Kind.NET for series in usable)
    return Choice(usage, exports, bool(exports) or has_net, place)


def _is_electric(series: Series) -> bool:
    is_fuel = series.facts.kind is Kind.NOT_ELECTRIC and not series.is_named
    return not is_fuel and not series.is_coarse


def _usage_in(found: list[Series], wanted: Wanted, files: list[list[Series]]) -> list[Series]:
    """One file's usage; nothing if it holds only exports or the like."""
    if wanted.column and any(series.is_named for other in files for series in other):
        found = [series for series in found if series.is_named]
    elif found:
        found = in_column(found, wanted, _FLAG)
    usable = [series for series in found if not series.fault]
    orders = [_TAKEN, (Kind.NET,)]
    for kinds in orders[::-1] if wanted.exports == "net" else orders:
        if chosen := [s for s in usable if s.facts.kind in kinds and _is_energy(s)]:
            break
    else:
        # Average demand will do, but never in place of energy that could not be read.
        unread = [s for s in found if s.fault and s.facts.unit and s.facts.kind in _TAKEN]
        if any(series.facts.unit and series.facts.unit.factor for series in unread):
            raise _unusable(unread)
        chosen = (
            [s for s in usable if s.facts.kind in (*_TAKEN, Kind.NET)]
            or [s for s in usable if s.facts.kind is Kind.DEMAND and _is_last_resort(s, files)]
            or [s for s in usable if s.is_named]
        )
    chosen = [series for series in chosen if series.facts.unit] or chosen
    if any(series.facts.kind is Kind.EXPORT for series in found):  # imports, not the site's load
        chosen = [series for series in chosen if series.facts.kind is Kind.DELIVERED] or chosen
    require_one_column(chosen, _FLAG)
    return chosen


def _is_last_resort(demand: Series, files: list[list[Series]]) -> bool:
    has_energy = any(s.facts.kind in _TAKEN and not s.fault for found in files for s in found)
    return demand.origin.item == "row" and demand.facts.unit is not None and not has_energy


def _is_energy(series: Series) -> bool:
    return series.facts.unit is None or not series.facts.unit.per_hour


def _energy_first(found: list[Series]) -> list[Series]:
    return [series for series in found if _is_energy(series)] or found


def _of_one_meter(
    files: list[list[Series]], wanted: Wanted, where: str
) -> tuple[list[list[Series]], str]:
    meters: dict[tuple[str, ...], list[Series]] = defaultdict(list)
    for series in (series for found in files for series in found):
        meters[series.facts.meter].append(series)
    # Rows with no meter, where others have one, are footnotes or belong to any of them.
    shared = meters.pop((), [])
    names = list(meters)
    asked = {fold(name) for name in ([wanted.meter] if wanted.meter else wanted.names)}
    matching = [name for name in names if asked & set(map(fold, name))]
    if not matching and wanted.meter in map(str, range(1, max(len(names), 1) + 1)):
        matching = names[int(wanted.meter) - 1 :][:1]
    elif wanted.meter and not matching:
        remedy = f"Set --meter to one of these, or its number: {_listed(names)}."
        what = f"it has no meter {wanted.meter!r}"
        raise InputError(Problem(where, what, remedy if names else "Leave out --meter."))
    kept = matching or names
    if _overlap([meters[name] for name in kept]):
        what = f"it has {len(kept)} meters or areas for the same hours"
        remedy = f"Choose one with --meter, by its name or number: {_listed(names)}."
        raise InputError(Problem(where, what, remedy))
    chosen = {*shared, *(series for name in kept for series in meters[name])}
    facts = meters[kept[0]][0].facts if kept else None
    place = f", for {area}" if facts and (area := facts.location or facts.zone) else ""
    if not place and len(kept) < len(names):
        place = f", for meter {names.index(kept[0]) + 1} of {len(names)}"
    return [[series for series in found if series in chosen] for found in files], place


def _overlap(meters: list[list[Series]]) -> bool:
    """A meter shares no hour with the one that replaced it. A solar meter does not count."""
    seen: set[When] = set()
    for found in meters if len(meters) > 1 else ():
        taken = (s for s in found if s.facts.kind in (*_TAKEN, Kind.NET) and not s.fault)
        times = {When(*entry.when[:3]) for series in taken for entry in series.entries}
        if not seen.isdisjoint(times):
            return True
        seen |= times
    return False


def _listed(names: list[tuple[str, ...]]) -> str:
    return listing((f"{n} ({', '.join(name)})" for n, name in enumerate(names, 1)), "; ")


def _unusable(found: list[Series]) -> InputError:
    def reason(series: Series) -> str:
        if series.facts.kind not in (*_TAKEN, Kind.NET):
            return f"it holds {series.facts.kind}"
        return "its figures are for whole days or longer" if series.is_coarse else series.fault

    reasons = listing((f"{s.column!r} is not read, because {reason(s)}" for s in found), "; ")
    remedy = (
        "Download the electricity used in each hour or quarter hour. If a column does hold that, "
        f"put its unit in its heading, as in 'Usage (kWh)', or name it with {_FLAG}."
    )
    return InputError(Problem(found[0].origin.file, f"it has no usage to bill: {reasons}", remedy))
