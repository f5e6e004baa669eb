"""Which of a download's series is the customer's usage: the meter, the column and the direction."""

from collections import defaultdict
from dataclasses import dataclass

from workbook_builder.cases.market.hourly import in_column, listing, require_one_column
from workbook_builder.cases.market.locations import known_location
from workbook_builder.cases.market.series import Series, Wanted, When
from workbook_builder.cases.market.wording import Kind
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.labels import plain_label
from workbook_builder.files.numbers import is_figure

_FLAG = "--usage-column"
_NO_METERS = f"Leave out --meter. If each meter has a column, name one with {_FLAG}."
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
        # Load in kW or MW will do, but never in place of what may be energy.
        unread = [
            s for s in found if s.fault and s.facts.kind in _TAKEN and _may_be_usage(s, wanted)
        ]
        chosen = [s for s in usable if s.facts.kind in (*_TAKEN, Kind.NET)]
        if unread and chosen:
            require_one_column(unread + chosen, _FLAG)
            raise _unusable(unread)
        is_lone = wanted.is_lenient and len(usable) == 1 and not _has_usage(files)
        chosen = chosen or [series for series in usable if series.is_named or is_lone]
    if any(series.facts.unit for series in chosen):
        chosen = [series for series in chosen if _may_be_usage(series, wanted)]
    if any(series.facts.kind is Kind.EXPORT for series in found):  # imports, not the site's load
        chosen = [series for series in chosen if series.facts.kind is Kind.DELIVERED] or chosen
    require_one_column(chosen, _FLAG)
    return chosen


def _may_be_usage(series: Series, wanted: Wanted) -> bool:
    """A column with no unit is as likely as one with a unit, if it has figures."""
    if series.facts.unit:
        return series.facts.unit.factor is not None
    return not wanted.is_lenient and any(is_figure(entry.text) for entry in series.entries)


def _has_usage(files: list[list[Series]]) -> bool:
    return any(s.facts.kind in _TAKEN and not s.fault for found in files for s in found)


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
    asked = {plain_label(name) for name in ([wanted.meter] if wanted.meter else wanted.names)}
    matching = [name for name in names if asked & set(map(plain_label, name))]
    if not matching and wanted.meter in map(str, range(1, max(len(names), 1) + 1)):
        matching = names[int(wanted.meter) - 1 :][:1]
    elif wanted.meter and not matching:
        remedy = f"Set --meter to one of these, or its number: {_listed(names)}."
        what = f"it has no meter {wanted.meter!r}"
        raise InputError(Problem(where, what, remedy if names else _NO_METERS))
    kept = matching or names
    if _overlap([meters[name] for name in kept]):
        what = f"it has {len(kept)} meters or areas for the same hours"
        remedy = f"Choose one with --meter, by its name or number: {_listed(names)}."
        raise InputError(Problem(where, what, remedy))
    chosen = {*shared, *(series for name in kept for series in meters[name])}
    facts = meters[kept[0]][0].facts if kept else None
    area = (facts.location or facts.zone) if facts else ""
    # A building may have zones too, under its tenants' names.
    is_public = known_location(area) or (area and facts and facts.location)
    place = f", for {area}" if is_public else ""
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
    remedy = "Download the electricity used in each hour or quarter hour. " + next(
        (
            f'If the demand is each interval\'s average, add {_FLAG} "{series.column}".'
            for series in found
            if series.facts.kind is Kind.DEMAND and not series.fault
        ),
        "If a column does hold that, put its unit in its heading, as in 'Usage (kWh)', "
        f"or name it with {_FLAG}.",
    )
    return InputError(Problem(found[0].origin.file, f"it has no usage to bill: {reasons}", remedy))
