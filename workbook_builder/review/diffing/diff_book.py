"""A comparison of two cases as a workbook: a bridge, the rates, their parts and the inputs."""

import json
from collections.abc import Callable, Sequence
from io import BytesIO

from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.values import in_full
from workbook_builder.model.nodes import Cell
from workbook_builder.model.units import Style, Unit
from workbook_builder.review.diffing.attribution import INSEPARABLE, REMAINDER
from workbook_builder.review.diffing.changes import Changes, Pair
from workbook_builder.xlsx.page import Page
from workbook_builder.xlsx.reports.bridge import Bridged, write_bridge
from workbook_builder.xlsx.reports.listing import (
    HEADING_ROW,
    Heading,
    Item,
    Shown,
    finish_list,
    write_list,
)
from workbook_builder.xlsx.styles import Styles, digits_format, number_format
from workbook_builder.xlsx.writer import new_workbook

_ATTRIBUTION = "Attribution"
_FIRST_ROW = HEADING_ROW + 1
_RULE = (
    "A group's part is its effect on the rate, averaged over every order in which the groups could "
    "change (its Shapley value). An amount that only one case has counts as zero in the other. "
    f'"{REMAINDER}" is the difference that the two calculations make to the same inputs. '
    "The parts add up to the change."
)


def diff_workbook(a: LoadedCase, b: LoadedCase, changes: Changes) -> bytes:
    target, title = BytesIO(), f"A: {a.name}  |  B: {b.name}"
    workbook = new_workbook(target, f"From {a.name} to {b.name}")
    styles = Styles(workbook)

    def new_page(name: str, heading: str) -> Page:
        page = Page(workbook, styles, name)
        page.titles(heading, title)
        return page

    rates = [rate for rate in changes.rates if rate.parts]
    groups = _groups(rates)
    if rates:
        page = new_page("Bridge", "From one case's rate to the other's")
        bridged = [_bridged(rate, groups) for rate in rates]
        write_bridge(workbook, page, bridged, ["A", *groups, "B"], _ATTRIBUTION, title)
        _write_parts(new_page(_ATTRIBUTION, "What moved each final rate"), rates, groups, title)
    _write_pairs(new_page("Rates", "Final rates"), changes.rates, _as_shown, title)
    _write_pairs(new_page("Inputs", "Inputs that differ"), changes.inputs, _in_full, title)
    _write_settings(new_page("Settings", "Settings, classes and years that differ"), changes, title)
    workbook.close()
    return target.getvalue()


def _groups(rates: Sequence[Pair]) -> list[str]:
    groups = dict.fromkeys(group for rate in rates for group in rate.parts)
    return sorted(groups, key=lambda group: (group in (REMAINDER, INSEPARABLE), group))


def _bridged(rate: Pair, groups: Sequence[str]) -> Bridged:
    assert rate.a is not None and rate.b is not None
    amounts = [rate.a, *(rate.parts.get(group, 0.0) for group in groups), rate.b]
    return Bridged(rate.label, rate.telling_unit, amounts)


def _write_parts(page: Page, rates: Sequence[Pair], groups: Sequence[str], footer: str) -> None:
    """In the layout that the bridge reads: number, label, unit, then the amounts."""
    headings = [Heading("No.", 7, True), Heading("Final rate", 50), Heading("Unit", 13)]
    headings += [Heading(name, 12, True) for name in ("A", *groups, "B", "Change")]
    rows: list[list[Item]] = []
    for number, rate in enumerate(rates, 1):
        label, unit, amounts = _bridged(rate, groups)
        row, digits = HEADING_ROW + number, _plain_format(unit)
        total = Shown(
            amounts[-1] - amounts[0], digits, f"=SUM({xl_range(row, 4, row, 3 + len(groups))})"
        )
        shown = (Shown(amount, digits) for amount in amounts)
        rows.append([Shown(number, "0_)"), label, unit.name, *shown, total])
    end = write_list(page, headings, rows)
    finish_list(page, end, footer, 2)
    page.sheet.print_area(0, 0, page.paragraph(end + 1, 1, _RULE), len(headings) - 1)


def _write_pairs(
    page: Page, pairs: Sequence[Pair], unit_of: Callable[[Cell, float], Unit], footer: str
) -> None:
    headings = [Heading("Label", 62), Heading("Unit", 13)]
    headings += [Heading(name, 15, True) for name in ("A", "B", "Change")]
    headings += [Heading("Status", 12), Heading("Group", 26)]
    headings += [Heading("Key in A", 36), Heading("Key in B", 36)]
    grouped = any(pair.group for pair in pairs)
    rows: list[list[Item]] = []
    for row, pair in enumerate(pairs, _FIRST_ROW):
        sides = ((pair.cell_a, pair.a), (pair.cell_b, pair.b))
        units = [unit_of(cell, value) for cell, value in sides if cell and value is not None]
        unit = max([*units, pair.telling_unit], key=lambda unit: unit.places)
        values = (None if v is None else Shown(v, number_format(unit)) for _, v in sides)
        formula = f"={xl_rowcol_to_cell(row, 3)}-{xl_rowcol_to_cell(row, 2)}"
        change = None if pair.change is None else Shown(pair.change, _plain_format(unit), formula)
        group, keys = [pair.group] * grouped, (cell.key if cell else None for cell, _ in sides)
        rows.append([pair.label, unit.name, *values, change, pair.status, *group, *keys])
    shown = [heading for heading in headings if grouped or heading.text != "Group"]
    finish_list(page, write_list(page, shown, rows or [["None"]]), footer)


def _write_settings(page: Page, changes: Changes, footer: str) -> None:
    rows: list[list[Item]] = [
        [name, *(None if v is None else json.dumps(v, ensure_ascii=False) for v in values)]
        for name, values in changes.settings.items()
    ]
    rows += [["Only in A", name, None] for name in changes.only_a]
    rows += [["Only in B", None, name] for name in changes.only_b]
    headings = [Heading("Setting", 40), Heading("A", 60), Heading("B", 60)]
    finish_list(page, write_list(page, headings, rows or [["None"]]), footer)


def _as_shown(cell: Cell, _value: float) -> Unit:
    return cell.unit


def _in_full(cell: Cell, value: float) -> Unit:
    return in_full(cell.unit, value)


def _plain_format(unit: Unit) -> str:
    digits = digits_format(unit.places, unit.style is Style.PERCENT)
    return f"{digits}_);({digits})"
