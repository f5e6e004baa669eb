"""Choosing the tariff's own prices: its grid operator's, at its location, in its market."""

from functools import partial
from pathlib import Path
from statistics import median

from workbook_builder.cases.market.entries import table_series
from workbook_builder.cases.market.hourly import (
    Hourly,
    amounts,
    described,
    in_column,
    listing,
    read_files,
    require_one_column,
    require_period,
    standard_time_warnings,
)
from workbook_builder.cases.market.locations import known_location, operator_of, zone_of_residual
from workbook_builder.cases.market.series import Facts, Series, Wanted
from workbook_builder.cases.market.stamps import Stamp, read_stamps
from workbook_builder.cases.market.timeline import clock_warnings, lay_out
from workbook_builder.cases.market.titles import place_in
from workbook_builder.cases.market.wording import spaced
from workbook_builder.common.clock import HOUR
from workbook_builder.common.errors import InputError, Problem, did_you_mean
from workbook_builder.common.labels import plain_label
from workbook_builder.files.grid import read_grid

_FLAG = "--price-column"


def read_prices(path: Path, wanted: Wanted, name: str = "") -> Hourly:
    """Prices from a file, folder or zip. `name` is what to call it, if not by its own name."""
    assert wanted.start and wanted.end
    require_period(wanted.start, wanted.end)
    name = name or path.name or path.resolve().name
    files = read_files(path, partial(_candidates, wanted=wanted))
    warnings: list[str] = []
    everything = [series for found in files for series in found]
    here = _at_location(everything, wanted, str(path), warnings)
    by_file = ([series for series in found if series in here] for found in files)
    chosen = [series for found in by_file if found for series in _of_market(found, wanted)]
    facts = _agreed_facts(chosen, wanted, path, name, warnings)
    if wanted.location and not all(_place(series.facts) for series in chosen):
        warnings.append(
            f"{name} names no location; its prices are taken to be {wanted.location}'s."
        )

    entries = [entry for series in chosen for entry in series.entries]
    stamps = read_stamps(entries, wanted, warnings)
    _require_hourly(stamps)
    where = ", ".join(filter(None, [str(path), facts.location]))
    timeline = lay_out(stamps, wanted.start, wanted.end, where, "price")
    values = {hour: float(price) for hour, price in amounts(timeline).items()}
    warnings += [warning for series in chosen for warning in series.warnings]
    warnings += clock_warnings(stamps) + standard_time_warnings(timeline.stamps)
    if 0 < median(map(abs, values.values())) < 1:
        warnings.append(
            f"{name}: most prices are below $1/MWh. If they are in $/kWh, "
            "head the column 'price ($/kWh)'."
        )
    kind = " ".join(filter(None, [facts.operator, facts.market, "prices"]))
    place = f"at {_place(facts)}" if _place(facts) else "at no stated location"
    place += f", taken to be {wanted.location}" * bool(wanted.location and not _place(facts))
    stands_in = bool(_place(facts)) and not _is_at(facts, wanted.location)
    place += f", in place of {wanted.location}" * stands_in
    source = chosen[0].origin.read_from or f"{described(name, chosen)}: {kind} {place}."
    return Hourly(values, name, source, warnings, facts, chosen[0].column, stands_in)


def _candidates(data: bytes, name: str, wanted: Wanted) -> list[Series]:
    def is_needed(series: Series) -> bool:
        facts = series.facts
        is_here = not _place(facts) or _is_at(facts, wanted.location) or _is_near(facts, wanted)
        return is_here and (series.is_named or not facts.kind)

    found = in_column(table_series(read_grid(data, name), wanted, True, is_needed), wanted, _FLAG)
    usable = [s for s in found if not s.fault and (s.is_named or not s.facts.kind)]
    if not usable:
        reason = found[0].fault or f"it holds {found[0].facts.kind}"
        remedy = f"Give hourly prices headed 'price ($/MWh)', or name their column with {_FLAG}."
        what = f"column {found[0].column!r} is not read, because {reason}"
        raise InputError(Problem(name, what, remedy))
    return [series for series in usable if _place(series.facts)] or usable


def _place(facts: Facts) -> str:
    name, number = facts.location, facts.location_id
    return f"{name} ({number})" if name and number else name or number


def _is_at(facts: Facts, location: str) -> bool:
    name = f"Zone {facts.location}" if len(facts.location) == 1 else facts.location
    known = known_location(name or facts.location_id)
    names = (facts.location, facts.location_id, _place(facts), known)
    # Buses may share a zone's name, so an id that is asked for must be the row's own.
    is_id = location.isdecimal() and facts.location_id
    asked = {plain_label(location), "" if is_id else plain_label(known_location(location))} - {""}
    return not location or not asked.isdisjoint(map(plain_label, names))


def _is_near(facts: Facts, wanted: Wanted) -> bool:
    """A zone and its residual node have nearly one price, so one may stand in for the other."""
    if not (wanted.location and wanted.location_is_default):
        return False
    if zone := zone_of_residual(wanted.location):
        return _is_at(facts, zone)
    return plain_label(zone_of_residual(facts.location)) == plain_label(wanted.location)


def _require_name_to_fit(series: Series, wanted: Wanted) -> None:
    """Where nothing in a file tells its location, its name may. A case may be named for a zone."""
    named = place_in(Path(series.origin.file).stem)
    if not (named and wanted.location) or wanted.is_lenient or series.origin.is_saved:
        return
    zone, own = (zone_of_residual(name) or name for name in (named, wanted.location))
    if known_location(own) and not _is_at(Facts(location=zone), own):
        what = f"its name says {named}, and nothing in it says {wanted.location}"
        remedy = (
            f"Download the prices for {wanted.location} or, if these are they, rename the file."
        )
        raise InputError(Problem(series.origin.file, what, remedy))


def _at_location(
    everything: list[Series], wanted: Wanted, where: str, warnings: list[str]
) -> set[Series]:
    located = [series for series in everything if _place(series.facts)]
    unlocated = {series for series in everything if not _place(series.facts)}
    for series in everything:
        if series in unlocated:
            _require_name_to_fit(series, wanted)
    if not located:
        return unlocated
    here = [series for series in located if _is_at(series.facts, wanted.location)]
    if not here:
        here = [series for series in located if _is_near(series.facts, wanted)]
        if len(_distinct(here)) == 1:
            warnings.append(
                f"{Path(where).name} has no price for {wanted.location}, so "
                f"{_place(here[0].facts)} in the same zone was used. Its prices may differ."
            )
        else:
            here = []
    if len(_distinct(here)) == 1:
        return {*here, *unlocated}
    if wanted.operator not in (operators := set(map(_operator, located))):
        for operator in sorted(operators - {""}):
            _require_operator(operator, wanted, where)
    places = listing(sorted(_distinct(here or located)))
    if not here:
        what = f"it has no price for {wanted.location!r}"
        hint = did_you_mean(wanted.location, {series.facts.location for series in located})
        remedy = f"{hint}Download that location's prices, or set --location to one of: {places}."
    elif wanted.location:
        what = f"{len(_distinct(here))} locations are named {wanted.location!r}"
        remedy = f"Set --location to the id of one: {places}."
    else:
        what, remedy = (
            f"it has {len(_distinct(here))} locations: {places}",
            "Choose one with --location.",
        )
    raise InputError(Problem(where, what, remedy))


def _distinct(located: list[Series]) -> list[str]:
    # An id outlasts a change of name, and a name may be shared by several buses.
    ids = {
        plain_label(s.facts.location): s.facts.location_id for s in located if s.facts.location_id
    }
    places = {
        facts.location_id
        or ids.get(plain_label(facts.location))
        or plain_label(facts.location): _place(facts)
        for facts in (series.facts for series in located)
    }
    return list(places.values())


def _of_market(found: list[Series], wanted: Wanted) -> list[Series]:
    """Of one file's series, the tariff's market if it is there, and the whole price."""
    # PJM's LMP has an "energy price" as one of its parts.
    found = [s for s in found if "energy price" not in spaced(s.column)] or found
    found = [s for s in found if wanted.market and s.facts.market == wanted.market] or found
    require_one_column(found, _FLAG)
    return found


def _agreed_facts(
    chosen: list[Series], wanted: Wanted, path: Path, name: str, warnings: list[str]
) -> Facts:
    files = {series.facts.market: series.origin.file for series in chosen}
    if len(known := [f"{market} ({files[market]})" for market in sorted(files) if market]) > 1:
        what = f"it has both {' and '.join(known)} prices"
        raise InputError(Problem(str(path), what, "Keep each market in a folder of its own."))
    facts = Facts()
    for series in chosen:
        facts = facts.over(series.facts._replace(operator=_operator(series)))
        try:
            _require_operator(_operator(series), wanted, series.origin.file)
        except InputError as error:
            if not series.origin.is_saved:  # a case that was saved must always open
                raise
            warnings += [f"{name}: {problem.what}." for problem in error.problems]
    return facts


def _operator(series: Series) -> str:
    return series.facts.operator or operator_of(series.facts.location or series.facts.location_id)


def _require_operator(operator: str, wanted: Wanted, where: str) -> None:
    if operator and wanted.operator and operator != wanted.operator:
        what = f"these are {operator}'s prices, but the tariff bills on {wanted.operator}'s"
        raise InputError(Problem(where, what, f"Download the prices from {wanted.operator}."))


def _require_hourly(stamps: list[Stamp]) -> None:
    for stamp in stamps:
        if stamp.clock.minute or (stamp.length or HOUR) < HOUR:
            what = f"the price at {stamp.clock:%Y-%m-%d %H:%M} is not for a whole hour"
            remedy = "Download the hourly report, not the five-minute one."
            raise InputError(Problem(stamp.entry.where(), what, remedy))
