"""The on-peak shares of a BGS case's Tables 1 and 2, from a class's interval load."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import date, datetime
from itertools import chain
from pathlib import Path
from statistics import fmean

from workbook_builder.cases.bundled import CASE_FILE, bundled_folders, installed_folders
from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.folder import Folder, find_folder
from workbook_builder.cases.loading import load_folder
from workbook_builder.cases.market import Hourly, Wanted, read_usage
from workbook_builder.cases.market.columns import is_of_class
from workbook_builder.cases.sources import Source, Status
from workbook_builder.cases.updating import update_folder
from workbook_builder.common.errors import InputError, Problem, did_you_mean
from workbook_builder.common.holidays import is_pjm_peak
from workbook_builder.common.labels import plain_label
from workbook_builder.common.reporting import Report, columns, make_report, warning_lines
from workbook_builder.methods.months import MONTHS

PJM_TABLE, BILLING_TABLE = "1", "2"

_METHODS = ("reco", "pseg")
_PLACES = 6
_PJM_PEAK = "7:00 to 23:00 on weekdays, other than NERC holidays"

_Peak = tuple[Callable[[datetime], bool], str]
_Months = dict[date, dict[datetime, float]]


def write_peak_shares(named: str | Path, rate_class: str, usage: Path, wanted: Wanted) -> Report:
    folder = _own_folder(named)
    case = load_folder(folder)
    names = _classes(case)
    key = _class_key(rate_class, names)
    warnings: list[str] = []
    peaks = _peaks(case, key, names, folder.where(CASE_FILE), warnings)
    for flag, day in (("--from", wanted.start), ("--to", wanted.end)):
        if day and day.day != 1:
            what = f"{day} is not the first of a month, and shares are of whole months"
            raise InputError(Problem(flag, what, "Give the first day of a month."))
    own_names = () if wanted.column else (key, names[key])
    load = read_usage(usage, replace(wanted, names=own_names))
    _require_own_load(load, key, names, wanted)
    months = _by_month(load)

    changes = {}
    for table, (is_peak, hours) in peaks.items():
        note = f"the share of load from {hours}, {_span(months)}. Load from {load.source}"
        for month, share in _shares(months, is_peak, usage).items():
            changes[f"{table}/{month}/{key}"] = Source(share, Status.DERIVED, note)
    if left := [
        name for month, name in MONTHS.items() if f"{min(peaks)}/{month}/{key}" not in changes
    ]:
        warnings.append(f"No whole month was read for {', '.join(left)}; those shares were kept.")
    files = update_folder(folder, case, changes)
    warnings = [*load.warnings, *warnings]
    data = {
        "folder": str(folder.path),
        "class": key,
        "files": files,
        "source": load.source,
        "shares": {cell: new.value for cell, new in changes.items()},
        "earlier": {cell: case.inputs[cell] for cell in changes},
        "warnings": warnings,
    }
    lines = [
        f"Wrote {names[key]}'s on-peak shares into {folder.path}: {', '.join(files)}.",
        f"  Load       from {load.on_screen}",
        f"  Months     {_span(months).removeprefix('in ')}",
        *warning_lines(warnings),
        "",
        *columns(list(_rows(case, key, list(peaks), changes)), right=range(1, 5)),
    ]
    return make_report(True, data, lines)


def _own_folder(named: str | Path) -> Folder:
    folder = find_folder(named)
    shipped = [*bundled_folders().values(), *chain.from_iterable(installed_folders().values())]
    if folder.path.resolve() in {path.resolve() for path in shipped}:
        remedy = f"Make a folder of your own with `workbook-builder new DIR --from {folder.name}`."
        what = "a case that `list` shows cannot be changed"
        raise InputError(Problem(str(named), what, remedy))
    return folder


def _classes(case: LoadedCase) -> dict[str, str]:
    if case.method.name not in _METHODS:
        remedy = f"Give a case whose method is {' or '.join(_METHODS)}."
        raise InputError(Problem(case.name, "this case has no tables of on-peak shares", remedy))
    return {listed["key"]: listed["name"] for listed in case.settings.model_dump()["classes"]}


def _class_key(given: str, names: Mapping[str, str]) -> str:
    for key, name in names.items():
        if plain_label(given) in (plain_label(key), plain_label(name)):
            return key
    remedy = f"{did_you_mean(given, names.values())}It has {', '.join(names.values())}."
    raise InputError(Problem("--class", f"the case has no class {given!r}", remedy))


def _peaks(
    case: LoadedCase, key: str, names: Mapping[str, str], where: str, warnings: list[str]
) -> dict[str, _Peak]:
    """The test of a peak hour, and the same in words, for each table that has the class."""

    def has_column(table: str, of: str) -> bool:
        return f"{table}/{next(iter(MONTHS))}/{of}" in case.book.inputs

    timed = [other for other in names if has_column(BILLING_TABLE, other)]
    for other in case.document.billing_periods.keys() - timed:
        remedy = f"Use the key of a time-of-day class: {', '.join(timed) or 'the case has none'}."
        raise InputError(Problem(f"{where}, billing_periods.{other}", "no such class", remedy))
    peaks: dict[str, _Peak] = {}
    if has_column(PJM_TABLE, key):
        peaks[PJM_TABLE] = is_pjm_peak, _PJM_PEAK
    if period := case.document.billing_periods.get(key):
        peaks[BILLING_TABLE] = period.is_peak, str(period)
    elif key in timed:
        problem = Problem(
            where,
            f"Table 2 was not calculated, because {names[key]}'s billing period is not given",
            f"Add [billing_periods.{key}] with its rate schedule's hours, such as on_peak = "
            '[{ days = ["weekday"], start = 10, end = 22 }], and nerc_holidays = true or false.',
        )
        if not peaks:
            raise InputError(problem)
        warnings.append(str(problem))
    if not peaks:
        what = f"{names[key]} has no shares of its own"
        raise InputError(Problem("--class", what, "Name the class whose load it is priced on."))
    return peaks


def _require_own_load(load: Hourly, key: str, names: Mapping[str, str], wanted: Wanted) -> None:
    """A file of class profiles may lack the class, and have just one other."""
    labels = [*[load.column] * (not wanted.column), *load.facts.meter * (not wanted.meter)]
    for other, name in names.items():
        # A heading of Wh is the unit, whatever the classes are called.
        if other != key and any(is_of_class(label, name) for label in labels if label != "Wh"):
            remedy = "If you mean to use it, name it with --usage-column or --meter."
            raise InputError(
                Problem(load.name, f"this is {name}'s load, not {names[key]}'s", remedy)
            )


def _by_month(load: Hourly) -> _Months:
    months: _Months = defaultdict(dict)
    for key, kwh in load.values.items():
        hour = datetime.fromisoformat(key)
        months[hour.date().replace(day=1)][hour] = kwh
    return months


def _shares(months: _Months, is_peak: Callable[[datetime], bool], usage: Path) -> dict[str, float]:
    """By month's key. A month that comes in several years takes the mean of their shares."""
    years = defaultdict(list)
    for month, hours in months.items():
        peak = math.fsum(kwh for hour, kwh in hours.items() if is_peak(hour))
        whole = math.fsum(hours.values())
        if not 0 <= peak <= whole or not whole:
            what = f"{month:%Y-%m} has {whole:,.0f} kWh, and {peak:,.0f} on peak, which is no share"
            remedy = "Check the load, or leave the month out with --from and --to."
            raise InputError(Problem(str(usage), what, remedy))
        years[list(MONTHS)[month.month - 1]].append(peak / whole)
    return {month: round(fmean(years[month]), _PLACES) for month in MONTHS if month in years}


def _span(months: _Months) -> str:
    names = list(MONTHS.values())
    first, last = (f"{names[m.month - 1]} {m.year}" for m in (min(months), max(months)))
    averaged = ", averaging each month's years" * (len(months) > len(MONTHS))
    return f"in {first}" if first == last else f"in {first} to {last}{averaged}"


def _rows(
    case: LoadedCase, key: str, tables: list[str], changes: Mapping[str, Source]
) -> Iterator[list[str]]:
    yield ["Month", *(heading for table in tables for heading in (f"Table {table}", "was"))]
    for month, name in MONTHS.items():
        cells = [cell for table in tables if (cell := f"{table}/{month}/{key}") in changes]
        shares = [share for cell in cells for share in (changes[cell].value, case.inputs[cell])]
        if shares:
            yield [name, *(f"{share:.2%}" for share in shares)]
