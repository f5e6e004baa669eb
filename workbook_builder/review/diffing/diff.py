"""Compares two cases, and says which inputs moved each final rate."""

import json
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter
from pathlib import Path
from typing import Any

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.values import write_value
from workbook_builder.common.reporting import (
    Report,
    columns,
    counted,
    first_few,
    make_report,
    short_table,
)
from workbook_builder.files.writing import write_file
from workbook_builder.model.units import Style, Unit
from workbook_builder.review.destination import require_safe_destination
from workbook_builder.review.diffing.attribution import INSEPARABLE, REMAINDER
from workbook_builder.review.diffing.changes import Changes, Pair, changes_between

_MOST_RATES = 60
_MOST_INPUTS = 30  # past this many, a few of each group are shown
_INPUTS_OF_A_GROUP = 3
_MOST_NAMES = 12
_MOST_PARTS = 6
_HEADING_WIDTH = 10
_LONGEST_SETTING = 44
_RULE = "Each part is a group's effect averaged over every order of change; the parts add up."

_Naming = Callable[[Pair], str]


def diff(a: LoadedCase, b: LoadedCase, out: Path | None = None) -> Report:
    """`ok` is True when nothing differs. `out` is a workbook to write."""
    if out:
        require_safe_destination(out, [".xlsx"], [a, b])
    changes = changes_between(a, b)
    if out:
        from workbook_builder.review.diffing.diff_book import diff_workbook

        write_file(out, diff_workbook(a, b, changes))
    data = {
        "a": a.name,
        "b": b.name,
        "same": not changes,
        "workbook": str(out) if out else None,
        "settings": [{"name": n, "a": x, "b": y} for n, (x, y) in changes.settings.items()],
        "only_in_a": changes.only_a,
        "only_in_b": changes.only_b,
        "inputs": [_entry(pair) | {"group": pair.group} for pair in changes.inputs],
        "rates": [_entry(pair) | {"parts": dict(pair.parts)} for pair in changes.rates],
        "warnings": _warnings(a, b),
    }
    return make_report(not changes, data, _lines(a, b, changes, out))


def _warnings(a: LoadedCase, b: LoadedCase) -> list[str]:
    return [f"{side}: {text}" for side, case in (("A", a), ("B", b)) for text in case.warnings]


def _entry(pair: Pair) -> dict[str, Any]:
    return {
        "key": pair.cell.key,
        "key_a": pair.cell_a.key if pair.cell_a else None,
        "label": pair.label,
        "unit": pair.cell.unit.name,
        "status": pair.status,
        "a": pair.a,
        "b": pair.b,
        "change": pair.change,
    }


def _lines(a: LoadedCase, b: LoadedCase, changes: Changes, out: Path | None) -> Iterator[str]:
    for side, case in (("A", a), ("B", b)):
        yield f"{side}: {case.name}. {case.document.filing.utility}, {case.document.filing.title}"
    if out:
        yield f"Workbook: {out}"
    yield from first_few([f"Warning, {warning}" for warning in _warnings(a, b)], _MOST_NAMES)
    if not changes:
        yield "No difference in settings, inputs or final rates."
        return
    rates = changes.changed_rates
    differing = f"{counted(len(changes.inputs), 'input')} and {len(rates):,}"
    yield f"{differing} of {counted(len(changes.rates), 'final rate')} differ."
    if "method" in changes.settings:
        yield "The methods differ, so no change is attributed. Each case's rates are listed."
    else:
        yield from _shape(changes)
        yield from _inputs(changes.inputs)
    one_table = len({rate.cell.table.key for rate in changes.rates}) == 1
    name: _Naming = attrgetter("cell.caption" if one_table else "cell.label")
    yield from _attribution([rate for rate in rates if rate.status == "changed"], name)
    for side in "AB":
        yield from _one_sided(
            side, [rate for rate in rates if rate.status == f"only in {side}"], name
        )


def _shape(changes: Changes) -> Iterator[str]:
    for side, names in (("A", changes.only_a), ("B", changes.only_b)):
        if names:
            more = f" and {len(names) - _MOST_NAMES:,} more" * (len(names) > _MOST_NAMES)
            yield f"Only in {side}: {'; '.join(names[:_MOST_NAMES])}{more}"
    if changes.settings:
        rows = [[name, *map(_setting, values)] for name, values in changes.settings.items()]
        yield from ("", *short_table([["Setting", "A", "B"]], rows, _MOST_INPUTS))


def _setting(value: Any) -> str:
    text = "none" if value is None else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _LONGEST_SETTING else text[: _LONGEST_SETTING - 3] + "..."


def _inputs(inputs: Sequence[Pair]) -> Iterator[str]:
    groups = defaultdict(list)
    for pair in sorted(inputs, key=lambda pair: pair.status != "changed"):
        groups[pair.group].append(pair)
    most = _INPUTS_OF_A_GROUP if len(inputs) > _MOST_INPUTS else len(inputs)
    rows = [_input_row(pair) for pairs in groups.values() for pair in pairs[:most]]
    if not rows:
        return
    table = iter(columns([["Input", "A", "B", "Unit", "Label"], *rows], right=(1, 2), indent=4))
    yield from ("", next(table))
    for group, pairs in groups.items():
        yield f"  {group}: {counted(len(pairs), 'input')}" + ", such as" * (len(pairs) > most)
        yield from (next(table) for _ in pairs[:most])


def _input_row(pair: Pair) -> list[str]:
    values = (
        "none" if cell is None else write_value(value and float(f"{value:.12g}"), cell.unit)
        for cell, value in ((pair.cell_a, pair.a), (pair.cell_b, pair.b))
    )
    return [pair.cell.key, *(text or "blank" for text in values), pair.cell.unit.name, pair.label]


def _attribution(rates: Sequence[Pair], name: _Naming) -> Iterator[str]:
    if not rates:
        return
    groups = _leading_groups(rates)
    others = any(group not in groups for rate in rates for group in rate.parts)
    titles = ["Final rate", "Unit", "A", "B", "Change", *groups, *["Other groups"] * others]
    wrapped = [textwrap.wrap(title, _HEADING_WIDTH, break_long_words=False) for title in titles]
    depth = max(map(len, wrapped))
    headings = list(zip(*([""] * (depth - len(w)) + w for w in wrapped), strict=True))
    rows = [[name(rate), *_rate_row(rate, groups)][: len(titles)] for rate in rates]
    yield from ("", *short_table(headings, rows, _MOST_RATES, right=range(2, len(titles))))
    if groups:
        yield f"  {_RULE}"


def _leading_groups(rates: Sequence[Pair]) -> list[str]:
    """Those that count most across the rates, and always what no group accounts for."""
    weights: dict[str, float] = defaultdict(float)
    for rate in rates:
        whole = sum(map(abs, rate.parts.values()))
        for group, part in rate.parts.items():
            weights[group] += abs(part) / whole
    last = [name for name in (REMAINDER, INSEPARABLE) if weights.pop(name, 0)]
    return sorted(weights, key=lambda group: -weights[group])[:_MOST_PARTS] + last


def _rate_row(rate: Pair, groups: Sequence[str]) -> list[str]:
    unit = rate.cell.unit
    parts = [rate.parts.get(group, 0.0) for group in groups]
    others = sum(part for group, part in rate.parts.items() if group not in groups)
    values = ("blank" if value is None else unit.text(value) for value in (rate.a, rate.b))
    moves = (_signed(value, unit) for value in (rate.change, *parts, others))
    return [unit.name, *values, *moves]


def _signed(value: float | None, unit: Unit) -> str:
    if not value:
        return ""
    plain = unit if unit.style is Style.PERCENT else Unit(unit.name, unit.places)
    return ("+" if value > 0 else "-") + plain.text(abs(value))


def _one_sided(side: str, rates: Sequence[Pair], name: _Naming) -> Iterator[str]:
    rows = []
    for rate in rates:
        value, unit = rate.a if side == "A" else rate.b, rate.cell.unit
        rows.append([name(rate), unit.name, "blank" if value is None else unit.text(value)])
    if rows:
        heading = [f"Final rate only in {side}", "Unit", side]
        yield from ("", *short_table([heading], rows, _MOST_RATES, right=[2]))
