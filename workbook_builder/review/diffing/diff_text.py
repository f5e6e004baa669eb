"""A comparison of two cases in plain text: the rates that moved and why, then what was changed."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter
from typing import Any

from workbook_builder.cases.values import write_value
from workbook_builder.common.reporting import counted, fitted_rows, wrapped
from workbook_builder.model.units import Style, Unit
from workbook_builder.review.diffing.attribution import INSEPARABLE, REMAINDER
from workbook_builder.review.diffing.changes import Changes, Pair

_MOST_RATES = 60
_MOST_INPUTS = 30  # past this many, a few of each group are shown
_INPUTS_OF_A_GROUP = 3
_MOST_NAMES = 12
_MOST_PARTS = 3
_LONGEST_SETTING = 160
_RULE = "The causes add up to the change. Where causes act together, they share the effect."
_GLUE = "\0"  # keeps an amount on the line of its group's name

_Naming = Callable[[Pair], str]


def change_lines(changes: Changes) -> Iterator[str]:
    if not changes:
        yield "No difference in settings, inputs or final rates."
        return
    rates, same_method = changes.changed_rates, "method" not in changes.settings
    differing = f"{len(rates):,} of {counted(len(changes.rates), 'final rate')} differ"
    inputs, settings = counted(len(changes.inputs), "input"), len(changes.settings)
    if same_method:
        yield from wrapped(f"{differing}; {inputs} and {counted(settings, 'setting')} changed.")
    else:
        yield from wrapped(f"{differing}. The methods differ, so the causes cannot be worked out.")
    one_table = len({rate.cell.table.key for rate in changes.rates}) == 1
    name: _Naming = attrgetter("cell.caption" if one_table else "cell.label")
    yield from _moved([rate for rate in rates if rate.status == "changed"], name)
    for side in "AB":
        yield from _one_sided(side, [r for r in rates if r.status == f"only in {side}"], name)
    if same_method:
        yield from _inputs(changes.inputs)
        yield from _shape(changes)


def _moved(rates: Sequence[Pair], name: _Naming) -> Iterator[str]:
    if not rates:
        return
    groups = _largest_first(rates)
    if groups:
        lead = "The cause" if len(groups) == 1 else "The causes, largest first"
        yield from wrapped(f"{lead}: {'; '.join(groups)}.", rest="  ")
    shown = rates[:_MOST_RATES]
    rows = [["Final rate", "Unit", "A", "B", "Change"]]
    rows += [[name(rate), rate.cell.unit.name, *_figures(rate)] for rate in shown]
    heading, *lines = fitted_rows(rows, wrapping=0, right=range(2, 5))
    yield from ("", *heading)
    for rate, row in zip(shown, lines, strict=True):
        yield from row
        if len(groups) > 1:
            yield from _parts(rate)
    yield from _more(len(rates) - len(shown))
    if len(groups) > 1:
        yield from wrapped(_RULE, "  ", "  ")


def _largest_first(rates: Sequence[Pair]) -> list[str]:
    """The groups, by their shares of each rate's movement."""
    weights: dict[str, float] = defaultdict(float)
    for rate in rates:
        whole = sum(map(abs, rate.parts.values()))
        for group, part in rate.parts.items():
            weights[group] += abs(part) / whole
    return sorted(weights, key=lambda group: -weights[group])


def _figures(rate: Pair) -> list[str]:
    unit = rate.telling_unit
    values = ["blank" if value is None else unit.text(value) for value in (rate.a, rate.b)]
    return [*values, "" if unit.style is Style.CHOICE else _signed(rate.change or 0, unit)]


def _parts(rate: Pair) -> Iterator[str]:
    """The largest few, and always what no group accounts for."""
    ranked = sorted(rate.parts, key=lambda group: -abs(rate.parts[group]))
    named = [
        group
        for rank, group in enumerate(ranked)
        if rank < _MOST_PARTS or len(ranked) == _MOST_PARTS + 1 or group in (REMAINDER, INSEPARABLE)
    ]
    parts = {group: rate.parts[group] for group in named}
    parts["Others"] = sum(part for group, part in rate.parts.items() if group not in named)
    unit = rate.telling_unit
    texts = [f"{group} {text}" for group, part in parts.items() if (text := _signed(part, unit))]
    for line in wrapped("; ".join(text.replace(" ", _GLUE) for text in texts), " " * 6, " " * 6):
        yield line.replace(_GLUE, " ")


def _signed(value: float, unit: Unit) -> str:
    """Nothing for an amount too small to show."""
    style = Style.PERCENT if unit.style is Style.PERCENT else Style.NUMBER
    text = Unit(unit.name, unit.places, style=style).text(abs(value))
    return ("+" if value > 0 else "-") + text if text.strip("0.%") else ""


def _one_sided(side: str, rates: Sequence[Pair], name: _Naming) -> Iterator[str]:
    rows = [[f"Final rate only in {side}", "Unit", side]]
    for rate in rates[:_MOST_RATES]:
        value, unit = rate.a if side == "A" else rate.b, rate.cell.unit
        rows.append([name(rate), unit.name, "blank" if value is None else unit.text(value)])
    if rates:
        yield ""
        yield from (line for row in fitted_rows(rows, wrapping=0, right=[2]) for line in row)
        yield from _more(len(rates) - _MOST_RATES)


def _inputs(inputs: Sequence[Pair]) -> Iterator[str]:
    groups = defaultdict(list)
    for pair in sorted(inputs, key=lambda pair: pair.status != "changed"):
        groups[pair.group].append(pair)
    most = _INPUTS_OF_A_GROUP if len(inputs) > _MOST_INPUTS else len(inputs)
    rows = [_input_row(pair) for pairs in groups.values() for pair in pairs[:most]]
    if not rows:
        return
    table = iter(fitted_rows([["Input", "Unit", "A", "B"], *rows], 0, right=(2, 3), indent=4))
    yield from ("", *next(table))
    for group, pairs in groups.items():
        yield f"  {group}: {counted(len(pairs), 'input')}" + ", such as" * (len(pairs) > most)
        yield from (line for _ in pairs[:most] for line in next(table))


def _input_row(pair: Pair) -> list[str]:
    def values(digits: int) -> list[str]:
        return [
            write_value(value and float(f"{value:.{digits}g}"), cell.unit) if cell else "none"
            for cell, value in ((pair.cell_a, pair.a), (pair.cell_b, pair.b))
        ]

    texts = values(12) if len(set(values(12))) > 1 else values(15)
    label = f"{pair.label} [{pair.cell.key}]"
    return [label, pair.cell.unit.name, *(text or "blank" for text in texts)]


def _shape(changes: Changes) -> Iterator[str]:
    if changes.only_a or changes.only_b or changes.settings:
        yield ""
    for side, names in (("A", changes.only_a), ("B", changes.only_b)):
        if names:
            more = f" and {len(names) - _MOST_NAMES:,} more" * (len(names) > _MOST_NAMES)
            yield from wrapped(f"Only in {side}: {'; '.join(names[:_MOST_NAMES])}{more}", rest="  ")
    if changes.settings:
        yield "Settings"
    for name, (a, b) in list(changes.settings.items())[:_MOST_INPUTS]:
        yield from wrapped(f"{name}: {_setting(a)} in A, {_setting(b)} in B", "  ", "    ")
    yield from _more(len(changes.settings) - _MOST_INPUTS)


def _setting(value: Any) -> str:
    text = "none" if value is None else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _LONGEST_SETTING else text[: _LONGEST_SETTING - 3] + "..."


def _more(count: int) -> list[str]:
    return [f"  ... and {count:,} more (--json lists them all)"] if count > 0 else []
