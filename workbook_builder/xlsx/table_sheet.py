"""Writes one table onto its sheet: headings, labels, inputs, formulas and Notes."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.sources import Status
from workbook_builder.cases.values import in_full
from workbook_builder.model.checks import CLEAR, PASSED
from workbook_builder.model.nodes import TOTAL, Cell
from workbook_builder.model.rows import Row, block_title
from workbook_builder.model.tables import Line
from workbook_builder.model.units import Style, Unit
from workbook_builder.xlsx.annotations import Annotations, sources_of
from workbook_builder.xlsx.page import Page
from workbook_builder.xlsx.paper import span
from workbook_builder.xlsx.placement import (
    CONFIRMED,
    FIRST_VALUE_COLUMN,
    KEY_HEADING,
    LABEL_COLUMN,
    NUMBER_COLUMN,
    TITLE_ROWS,
    UNCONFIRMED,
    UNIT_COLUMN,
    Layout,
    PlacedBlock,
    Sheet,
)
from workbook_builder.xlsx.sheet_notes import NOTES_WIDTH, SheetNotes, on_one_line
from workbook_builder.xlsx.styles import (
    WORD_FORMAT,
    number_format,
    text_width,
    width_for,
    words_format,
)
from workbook_builder.xlsx.widths import widths_of

_PROSE_WIDTH, _LINE_CHART_WIDTH, _SCREEN_WIDTH = 108, 140, 178  # the last is a laptop's
_ABOUT_NOTES, _CHECKS_LABEL, _CHECKS_NOTES = 24, 40, 48
_MOST_SOURCE_LINKS = 5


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
        self.notes = SheetNotes(sheet, self.case)
        self._stale = {cell for cell in sheet.table.cells.values() if self._has(cell, Status.STALE)}
        self._input_units: dict[Cell, Unit] = {}
        self._links_column = sheet.key_column + 1 + bool(self._stale)
        self.printed_columns = self._set_widths()
        if (width := page.widths[sheet.notes_column]) < NOTES_WIDTH:
            self.notes.fit(width)

    def _has(self, cell: Cell, status: Status) -> bool:
        source = self.case.source(cell.key)
        return bool(cell.entry and source and source.status is status)

    def _is_placeholder(self, cell: Cell) -> bool:
        source = self.case.source(cell.key)
        return bool(cell.entry and source and source.is_placeholder)

    def write(self) -> None:
        self.page.paragraph(TITLE_ROWS, 0, self.sheet.table.description)
        for placed in self.sheet.blocks:
            self.page.keep_together_from(placed.heading_row)
            self._headings(placed)
            for at, subheading in placed.subheadings():
                self.page.text(at, LABEL_COLUMN, subheading, "bold")
            for at, row in placed.numbered_rows():
                self._row(at, row, placed.first_column)
                self._note(at, row)
                self._confirmation(at, row)
            for line in placed.block.lines:
                self._rules(line)

    def freeze(self) -> None:
        """Frozen labels cut the title in two on scrolling, so only a wide sheet has them."""
        is_wide = sum(self.page.widths[: self.sheet.key_column]) > _SCREEN_WIDTH
        rows = max(self._common_heading_row() + 1, TITLE_ROWS)
        self.page.sheet.freeze_panes(rows, FIRST_VALUE_COLUMN if is_wide else 0)

    def _common_heading_row(self) -> int:
        """The first row of headings, if it holds for the whole sheet; otherwise 0."""
        blocks = self.sheet.blocks
        first = blocks[0].headings if blocks else []
        agree = all(
            a == b for placed in blocks for a, b in zip(placed.headings, first, strict=False)
        )
        return blocks[0].heading_row if blocks and agree else 0

    def _set_widths(self) -> int:
        """Returns how many columns are printed."""
        sheet = self.sheet
        limits: dict[str, Any] = {}
        if sheet.table is self.case.book.about:  # its contents stand under the labels, upright
            tables = [each.table for each in self.content.layout.sheets]
            limits["least_label"] = max(width_for(table.name) + 2 for table in tables)
            limits["least_after_label"] = max(width_for(table.title) for table in tables)
            limits["widest_notes"] = _ABOUT_NOTES
        elif sheet.table is self.case.book.checks.table:
            limits = {"least_label": _CHECKS_LABEL, "widest_notes": _CHECKS_NOTES}
        has_line = any(c.kind == "line" for block in sheet.table.blocks for c in block.charts)
        least = max(_LINE_CHART_WIDTH if has_line else _PROSE_WIDTH, self.page.title_width)
        notes = set(self.notes.beside.values())
        widths = widths_of(sheet, notes, self._shown_width, least=least, **limits)
        keys = [width_for(row.key) + 1 for placed in sheet.blocks for row in placed.rows]
        self.page.set_widths([*widths.columns, max([12, *keys]), *[14] * (_MOST_SOURCE_LINKS + 1)])
        return widths.printed

    def _shown_width(self, cell: Cell) -> float:
        shown = cell.unit.choices or [self._unit(cell).text(self.case.values.get(cell.key, 0))]
        return max(map(text_width, shown))

    def _unit(self, cell: Cell) -> Unit:
        """An input shows every digit that it has, even where the filing prints fewer."""
        if cell.key not in self.case.inputs or cell.unit.style in (Style.DATE, Style.CHOICE):
            return cell.unit
        if cell not in self._input_units:
            self._input_units[cell] = in_full(cell.unit, self.case.inputs[cell.key])
        return self._input_units[cell]

    def _headings(self, placed: PlacedBlock) -> None:
        page, at, block = self.page, placed.heading_row, placed.block
        page.text(at, NUMBER_COLUMN, "Line" * any(r.number for r in placed.rows), "heading")
        page.text(at, LABEL_COLUMN, block_title(block), "heading")
        page.text(at, UNIT_COLUMN, "Unit" * any(r.unit for r in placed.rows), "heading", "indented")
        looks = ("heading", "right", "indented")
        headings = dict(enumerate(placed.headings, placed.first_column))
        for column in range(FIRST_VALUE_COLUMN, self.sheet.notes_column):
            heading = headings.get(column)
            page.text(at, column, heading or "", *looks, *["divided"] * (heading is not None))
        page.text(at, self.sheet.notes_column, "Notes", "heading", "indented", "divided")
        page.text(at, self.sheet.key_column, KEY_HEADING, "quiet", "bold", "indented")
        if any(map(sources_of, placed.rows)):
            page.text(at, self._links_column, "Drawn from", "quiet", "bold")
        if any(cell in self._stale for row in placed.rows for cell in row.cells.values()):
            page.text(at, self.sheet.key_column + 1, "Still right?", "quiet", "bold")

    def _row(self, at: int, row: Row, first_column: int) -> None:
        page, weight = self.page, ["bold"] * row.is_total
        page.text(at, NUMBER_COLUMN, row.number, "ruled")
        indent = ("plain", "indented", "twice indented")[row.indent]
        is_clear = first_column > FIRST_VALUE_COLUMN and not row.unit
        runs_on = is_clear and width_for(row.label) < span(page.widths[LABEL_COLUMN:first_column])
        wrapping = ["wrapped"] * (not runs_on)
        page.text(at, LABEL_COLUMN, row.label, "ruled", *wrapping, indent, *weight)
        page.text(at, UNIT_COLUMN, row.unit, "ruled", "quiet", "indented")
        for column in range(FIRST_VALUE_COLUMN, self.sheet.notes_column):
            if cell := row.cells.get(column - first_column):
                self._cell(at, column, cell)
            else:
                page.text(at, column, "", "ruled")
        page.text(at, self.sheet.key_column, row.key, "quiet", "indented")

    def _cell(self, at: int, column: int, cell: Cell) -> None:
        sheet, value = self.page.sheet, self.case.values.get(cell.key)
        looks = ["ruled", "right"]
        if cell.entry:
            looks += ["input"] + ["recovered"] * self._has(cell, Status.RECOVERED)
            looks += ["following"] * (cell in self.content.formulas)
        elif cell.member == TOTAL or cell.line.label == "Total":
            looks.append("bold")
        elif cell.unit in (PASSED, CLEAR):
            looks.append("passed")
        number = WORD_FORMAT if cell.words else number_format(self._unit(cell))
        style = self.page.styles.get(*looks, number=number)
        if cell in self.content.formulas:
            sheet.write_formula(at, column, self.content.formulas[cell], style, value)
        elif value is None:
            sheet.write_blank(at, column, None, style)
        else:
            held = cell.words[int(value)] if cell.words else value
            (sheet.write_string if cell.words else sheet.write_number)(at, column, held, style)
            if cell in self._stale or self._is_placeholder(cell):
                self._amber_while(cell, f'"{held}"' if cell.words else repr(held))

    def _amber_while(self, cell: Cell, held: str) -> None:
        address = self.content.layout.addresses[cell]
        test = f"{address.a1}={held}"
        if not self._is_placeholder(cell):
            beside = address._replace(column=self.sheet.key_column + 1)
            test = f'AND({test},{beside.a1}<>"{CONFIRMED}")'
        rule = {
            "type": "formula",
            "criteria": f"={test}",
            "format": self.page.styles.conditional("stale"),
        }
        self.page.sheet.conditional_format(*address[1:], *address[1:], rule)

    def _confirmation(self, at: int, row: Row) -> None:
        if not self._stale.isdisjoint(row.cells.values()):
            column = self.sheet.key_column + 1
            self.page.text(at, column, UNCONFIRMED, "input")
            rule = {"validate": "list", "source": [UNCONFIRMED, CONFIRMED]}
            self.page.sheet.data_validation(at, column, at, column, rule)

    def _note(self, at: int, row: Row) -> None:
        page, text = self.page, self.notes.beside[at]
        if self.printed_columns == self.sheet.notes_column:  # so that it adds no height on paper
            text = on_one_line(text)
        page.text(at, self.sheet.notes_column, text, "ruled", "wrapped", "quiet", "indented")
        sources = sources_of(row)[:_MOST_SOURCE_LINKS]
        for column, source in enumerate(sources, self._links_column):
            address = self.content.layout.addresses[source]
            page.link(at, column, address.sheet, address)

    def _rules(self, line: Line) -> None:
        """Validation for inputs, and the colours and words that follow a value."""
        runs = groupby(
            enumerate(line.cells.values()),
            key=lambda pair: (
                pair[1].position - pair[0],
                pair[1].unit,
                pair[1].entry,
                pair[1].words,
            ),
        )
        for (_, unit, entry, words), run in runs:
            addresses = [self.content.layout.addresses[cell] for _, cell in run]
            area = (*addresses[0][1:], *addresses[-1][1:])
            if entry:
                self.page.sheet.data_validation(*area, _validation(unit, words))
            if entry and words:
                self._when_unlisted(area, addresses[0].a1, words, entry.optional)
                continue
            if unit in (PASSED, CLEAR):
                self._when_equal(area, 0, "failed" if unit is PASSED else "stale")
            for code, word in list(enumerate(unit.choices))[2:]:
                self._when_equal(area, code, number=words_format(word))

    def _when_unlisted(
        self, area: tuple[int, ...], first: str, words: tuple[str, ...], may_be_blank: bool
    ) -> None:
        """Pasting gets past the list, and formulas take any other entry for the first choice."""
        tests = ",".join(f'{first}<>"{word}"' for word in (*words, *[""] * may_be_blank))
        style = self.page.styles.conditional("failed")
        rule = {"type": "formula", "criteria": f"=AND({tests})", "format": style}
        self.page.sheet.conditional_format(*area, rule)

    def _when_equal(
        self, area: tuple[int, ...], value: float, *looks: str, number: str = ""
    ) -> None:
        style = self.page.styles.conditional(*looks, number=number)
        rule = {"type": "cell", "criteria": "==", "value": value, "format": style}
        self.page.sheet.conditional_format(*area, rule)


def _validation(unit: Unit, words: tuple[str, ...]) -> dict[str, Any]:
    message = (f"Pick {' or '.join(words)}." if words else f"Enter {unit.expectation()}.")[:255]
    rule = {"error_title": "Not a valid input", "error_message": message}
    if words:
        return rule | {"validate": "list", "source": list(words)}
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
