"""Writes one table onto its sheet: headings, labels, inputs, formulas and Notes."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.sources import Status
from workbook_builder.cases.values import places_needed
from workbook_builder.model.checks import CLEAR, PASSED
from workbook_builder.model.nodes import TOTAL, Cell
from workbook_builder.model.rows import Row
from workbook_builder.model.tables import Line
from workbook_builder.model.units import Style, Unit
from workbook_builder.xlsx.annotations import Annotations, Dittos, sources_of
from workbook_builder.xlsx.page import Page
from workbook_builder.xlsx.placement import (
    FIRST_VALUE_COLUMN,
    KEY_HEADING,
    LABEL_COLUMN,
    NUMBER_COLUMN,
    TITLE_ROWS,
    UNIT_COLUMN,
    Layout,
    PlacedBlock,
    Sheet,
)
from workbook_builder.xlsx.styles import lines_needed, number_format, width_for, words_format

_NOTES_WIDTH = 62
_LABEL_WIDTHS = (22.0, 40.0)
_NARROWEST_VALUE = 9.0
_WIDEST_HEADING = 14
_ROOM_TO_GROW = 3  # for brackets, or a figure that becomes a hundred times larger
_MOST_SOURCE_LINKS = 5
_MOST_EXTRA_PLACES = 4


@dataclass(frozen=True)
class Content:
    """A case, with everything that its workbook and its cell index both show."""

    case: LoadedCase
    layout: Layout
    formulas: Mapping[Cell, str]
    notes: Annotations


class TableSheet:
    def __init__(self, page: Page, sheet: Sheet, content: Content) -> None:
        self.page, self.sheet, self.content = page, sheet, content
        self.case = content.case

    def write(self) -> None:
        self.page.set_widths(self._widths())
        self.page.paragraph(TITLE_ROWS, 0, self.sheet.table.description)
        for placed in self.sheet.blocks:
            self.page.keep_together_from(placed.heading_row)
            self._headings(placed)
            dittos = Dittos(_wraps) if placed.block.runs_down else None
            for at, row in placed.numbered_rows():
                self._row(at, row)
                self._notes(at, row, dittos)
            for line in placed.block.lines:
                self._rules(line)

    @property
    def common_heading_row(self) -> int:
        """The first row of headings, if it holds for the whole sheet; otherwise 0."""
        blocks = self.sheet.blocks
        first = blocks[0].headings if blocks else []
        agree = all(
            a == b for placed in blocks for a, b in zip(placed.headings, first, strict=False)
        )
        return blocks[0].heading_row if blocks and agree else 0

    def _widths(self) -> list[float]:
        rows = [row for placed in self.sheet.blocks for row in placed.rows]
        values = [_NARROWEST_VALUE] * (self.sheet.notes_column - FIRST_VALUE_COLUMN)
        for placed in self.sheet.blocks:
            for at, heading in enumerate(placed.headings):
                longest_word = max(heading.split(), key=len, default="")
                on_two_lines = min(width_for(heading) / 2 + 3, _WIDEST_HEADING)
                values[at] = max(values[at], width_for(longest_word), round(on_two_lines))
        for row in rows:
            for at, cell in row.cells.items():
                shown = cell.unit.choices or [
                    self._unit(cell).text(self.case.values.get(cell.key, 0))
                ]
                values[at] = max(values[at], max(map(len, shown)) + _ROOM_TO_GROW)
        label = max([_LABEL_WIDTHS[0], *(width_for(row.label) for row in rows)])
        return [
            5 if self.sheet.table.cite else 1,
            min(label, _LABEL_WIDTHS[1]),
            max([6, *(width_for(row.unit) for row in rows)]),
            *values,
            _NOTES_WIDTH,
            max([12, *(width_for(row.key) + 1 for row in rows)]),
            *[14] * _MOST_SOURCE_LINKS,
        ]

    def _unit(self, cell: Cell) -> Unit:
        """An input shows every digit that it has, even where the filing prints fewer."""
        if cell.key not in self.case.inputs or cell.unit.style in (Style.DATE, Style.CHOICE):
            return cell.unit
        places = places_needed(self.case.inputs[cell.key], cell.unit)
        return cell.unit.shown(min(places, cell.unit.places + _MOST_EXTRA_PLACES))

    def _headings(self, placed: PlacedBlock) -> None:
        page, at, block = self.page, placed.heading_row, placed.block
        page.text(at, NUMBER_COLUMN, "Line" if block.table.cite else "", "heading")
        page.text(at, LABEL_COLUMN, block.title or block.heading, "heading")
        page.text(at, UNIT_COLUMN, "Unit" if any(r.unit for r in placed.rows) else "", "heading")
        for column in range(FIRST_VALUE_COLUMN, self.sheet.notes_column):
            heading = placed.headings[column - FIRST_VALUE_COLUMN :][:1]
            page.text(at, column, "".join(heading), "heading", "right")
        page.text(at, self.sheet.notes_column, "Notes", "heading", "indented")
        page.text(at, self.sheet.key_column, KEY_HEADING, "quiet", "bold", "indented")
        if any(map(sources_of, placed.rows)):
            page.text(at, self.sheet.key_column + 1, "Drawn from", "quiet", "bold")

    def _row(self, at: int, row: Row) -> None:
        page, weight = self.page, ["bold"] * row.is_total
        page.text(at, NUMBER_COLUMN, row.number, "ruled")
        page.text(at, LABEL_COLUMN, row.label, "ruled", "wrapped", *weight)
        page.text(at, UNIT_COLUMN, row.unit, "ruled", "quiet")
        for column in range(FIRST_VALUE_COLUMN, self.sheet.notes_column):
            if cell := row.cells.get(column - FIRST_VALUE_COLUMN):
                self._cell(at, column, cell)
            else:
                page.text(at, column, "", "ruled")
        page.text(at, self.sheet.key_column, row.key, "quiet", "indented")

    def _cell(self, at: int, column: int, cell: Cell) -> None:
        sheet, value = self.page.sheet, self.case.values.get(cell.key)
        source = self.case.source(cell.key)
        looks = ["ruled", "right"]
        if cell.entry:
            looks += ["input"] + ["recovered"] * bool(source and source.status is Status.RECOVERED)
        elif cell.member == TOTAL or cell.line.label == "Total":
            looks.append("bold")
        elif cell.unit in (PASSED, CLEAR):
            looks.append("passed")
        style = self.page.styles.get(*looks, number=number_format(self._unit(cell)))
        if not cell.entry:
            sheet.write_formula(at, column, self.content.formulas[cell], style, value)
        elif value is None:
            sheet.write_blank(at, column, None, style)
        else:
            sheet.write_number(at, column, value, style)
            if source and source.status is Status.STALE:
                self._when_equal((at, column, at, column), value, "stale")

    def _notes(self, at: int, row: Row, dittos: Dittos | None) -> None:
        page, column, notes = self.page, self.sheet.notes_column, self.content.notes
        whole = notes.of_row(row)
        lines = dittos.shorten(whole, row.label) if dittos else whole
        text = "\n".join(lines + notes.provenance_of_row(row))
        sources = sources_of(row)[:_MOST_SOURCE_LINKS]
        addresses = [self.content.layout.addresses[source] for source in sources]
        # LibreOffice does not wrap a link's text, so a long note leaves its links to the side.
        if addresses and lines == whole and not _wraps(text):
            page.link(at, column, text, addresses[0], "ruled", "indented")
        else:
            page.text(at, column, text, "ruled", "wrapped", "quiet", "indented")
        for link_column, address in enumerate(addresses, self.sheet.key_column + 1):
            page.link(at, link_column, address.sheet, address)

    def _rules(self, line: Line) -> None:
        """Validation for inputs, and the colours and words that follow a value."""
        runs = groupby(
            enumerate(line.cells.values()),
            key=lambda pair: (pair[1].position - pair[0], pair[1].unit, pair[1].entry),
        )
        for (_, unit, entry), run in runs:
            addresses = [self.content.layout.addresses[cell] for _, cell in run]
            area = (*addresses[0][1:], *addresses[-1][1:])
            if entry:
                self.page.sheet.data_validation(*area, _validation(unit))
            if unit in (PASSED, CLEAR):
                self._when_equal(area, 0, "failed" if unit is PASSED else "stale")
            for code, word in list(enumerate(unit.choices))[2:]:
                self._when_equal(area, code, number=words_format(word))

    def _when_equal(
        self, area: tuple[int, ...], value: float, *looks: str, number: str = ""
    ) -> None:
        style = self.page.styles.conditional(*looks, number=number)
        rule = {"type": "cell", "criteria": "==", "value": value, "format": style}
        self.page.sheet.conditional_format(*area, rule)


def _wraps(note: str) -> bool:
    return lines_needed(note, _NOTES_WIDTH) > 1


def _validation(unit: Unit) -> dict[str, Any]:
    message = f"Enter {unit.expectation()}."[:255]
    rule = {"error_title": "Not a valid input", "error_message": message}
    if unit.style is Style.CHOICE:
        codes = [str(code) for code in range(len(unit.choices))]
        return rule | {"validate": "list", "source": codes, "input_message": message}
    kind = "integer" if unit.whole else "decimal"
    return rule | {
        "validate": kind,
        "criteria": "between",
        "minimum": unit.low,
        "maximum": unit.high,
    }
