"""Reads one of our workbooks back, with nothing beside it, after people have had it open."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from xml.parsers.expat import ExpatError

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.folder import CarriedFolder
from workbook_builder.cases.loading import load_folder
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.files.archives import open_workbook, open_zip
from workbook_builder.files.reading import read_bytes
from workbook_builder.files.workbook_parts import conditional_formats
from workbook_builder.migrations.format_1.tables import old_tables
from workbook_builder.model.nodes import Cell, Entry, Node
from workbook_builder.model.tables import Table
from workbook_builder.model.units import Unit
from workbook_builder.recalc.package import stored_results
from workbook_builder.recalc.results import Result
from workbook_builder.xlsx.as_built import AS_BUILT, AsBuilt, read_as_built
from workbook_builder.xlsx.placement import CONFIRMED, RECORD_SHEET, Address
from workbook_builder.xlsx.record import read_record
from workbook_builder.xlsx.saved import format_1
from workbook_builder.xlsx.saved.appearance import Conditional, hidden_parts, misleading_formats
from workbook_builder.xlsx.saved.contents import Contents, Formula, Held, contents_by_sheet, rows_of
from workbook_builder.xlsx.saved.labels import misplaced
from workbook_builder.xlsx.saved.locating import Damage, FoundBlock, locate
from workbook_builder.xlsx.saved.parsing import Foreign, parsed
from workbook_builder.xlsx.saved.texts import changed_texts
from workbook_builder.xlsx.saved.tokens import Area, Token, tokens


@dataclass(frozen=True, eq=False, repr=False)
class SavedWorkbook:
    """`built` is today's method on the inputs as built, and `record` what the file was built with.

    `cells` are those that the file was built with, which need not be all of today's.
    `addresses` says where they are now, and lacks those that have been deleted.
    """

    path: Path
    built: LoadedCase
    record: AsBuilt
    cells: Mapping[str, Cell]
    sheets: Mapping[str, Contents]
    addresses: Mapping[Cell, Address]
    blocks: list[FoundBlock]
    damage: list[Damage]
    warnings: list[str]
    keeps_precision: bool

    def held(self, cell: Cell) -> Held | None:
        sheet, row, column = self.addresses[cell]
        return self.sheets[sheet].get((row, column))

    def is_confirmed(self, cell: Cell) -> bool:
        """Whether someone has picked Confirmed beside its row."""
        return self.addresses[cell][:2] in self._confirmed_rows

    @cached_property
    def _confirmed_rows(self) -> set[tuple[str, int]]:
        lasts = {block.sheet: max(block.columns.values(), default=0) for block in self.blocks}
        return {
            (name, row)
            for name, last in lasts.items()
            for (row, column), held in self.sheets[name].items()
            if held == CONFIRMED and column > last
        }

    def is_input(self, cell: Cell) -> bool:
        return cell.entry is not None and cell.key in self.record.inputs

    @cached_property
    def cell_at(self) -> dict[Address, Cell]:
        return {address: cell for cell, address in self.addresses.items()}

    @cached_property
    def _sheet_names(self) -> dict[str, str]:
        return {name.casefold(): name for name in self.sheets}

    def tokens(self, cell: Cell) -> list[Token]:
        """Of the formula that it holds, with each sheet's name as its tab spells it."""
        held = self.held(cell)
        found = tokens(held.text, self.addresses[cell].sheet) if isinstance(held, Formula) else []
        return [
            token._replace(sheet=self._sheet_names.get(token.sheet.casefold(), token.sheet))
            if isinstance(token, Area)
            else token
            for token in found
        ]

    def cells_in(self, area: Area) -> list[Cell]:
        """A range must begin and end at our cells. What has been inserted between is left out."""
        if area.first not in self.cell_at or area.last not in self.cell_at:
            raise Foreign
        return [self.cell_at[address] for address in area.addresses() if address in self.cell_at]

    def expression(self, cell: Cell) -> Node | None:
        """What the cell's formula calculates, unless it holds none or one that is not our kind."""
        return parsed(self.tokens(cell), self.cells_in, self.record.choices)

    @cached_property
    def results(self) -> Mapping[tuple[str, str], Result]:
        try:
            return stored_results(self.path)
        except (KeyError, ValueError, ExpatError) as error:
            raise _damaged(self.path) from error

    @cached_property
    def stored(self) -> dict[Cell, Result]:
        """The results saved beside formulas. Some programs save none."""
        saved = {cell: self.results.get((at.sheet, at.a1)) for cell, at in self.addresses.items()}
        return {cell: result for cell, result in saved.items() if result not in (None, "")}


def read_workbook(path: Path) -> SavedWorkbook:
    workbook = open_workbook(data := read_bytes(path), str(path))
    sheets = contents_by_sheet(workbook)
    folder = _record(sheets, str(path))
    built = load_folder(folder)
    if built.document.format == 1 and AS_BUILT not in folder.file_names():
        tables = old_tables(built.method.name, built.settings.model_dump(), built.book)
        record = format_1.as_built(tables)
    else:
        tables, record = [], read_as_built(folder.read(AS_BUILT), folder.where(AS_BUILT))
    found = locate(record, sheets)
    cells = _cells(record, built)
    addresses = {
        cell: found.addresses[key] for key, cell in cells.items() if key in found.addresses
    }

    formats, warnings = misleading_formats(workbook, addresses, _conditional(data, path))
    damage = [*found.missing, *misplaced(found.blocks, sheets, built.inputs), *formats]
    reported = {fault.place for fault in damage}
    if workbook.calculation and workbook.calculation.calcMode == "manual":
        warnings.append("Calculation is set to manual, so figures do not follow the inputs.")
    warnings += hidden_parts(workbook, found.names.values())
    if tables:
        warnings += format_1.changed_texts(built, tables, found, sheets, reported)
    else:
        warnings += changed_texts(record, found, sheets, reported)
    return SavedWorkbook(
        path=path,
        built=built,
        record=record,
        cells=cells,
        sheets=sheets,
        addresses=addresses,
        blocks=found.blocks,
        damage=damage,
        warnings=found.warnings + warnings,
        keeps_precision=not workbook.calculation or workbook.calculation.fullPrecision is not False,
    )


def _conditional(data: bytes, path: Path) -> Conditional:
    try:
        return conditional_formats(open_zip(data, str(path)))
    except (KeyError, ValueError, ExpatError) as error:
        raise _damaged(path) from error


def _damaged(path: Path) -> InputError:
    remedy = "Open it in Excel and save it again."
    return InputError(Problem(str(path), "the workbook is damaged", remedy))


def _cells(record: AsBuilt, built: LoadedCase) -> dict[str, Cell]:
    """Today's cell for each key. One that the method has dropped is given a stand-in."""
    cells = {}
    for sheet in record.sheets:
        for row in (row for block in sheet.blocks for row in block.rows):
            for key in row.cells.values():
                if not (cell := built.book.cells.get(key)):
                    block = Table(sheet.table, sheet.name, sheet.name).singles()
                    cell = block.reserve("dropped", row.label, Unit(row.unit, 6)).cell
                    cell.key = key
                    cell.entry = Entry("the workbook", "", True) if key in record.inputs else None
                cells[key] = cell
    return cells


def _record(sheets: Mapping[str, Contents], name: str) -> CarriedFolder:
    if RECORD_SHEET in sheets:
        return read_record(rows_of(sheets[RECORD_SHEET]), name)
    for contents in reversed(list(sheets.values())):  # it may have been renamed
        try:
            return read_record(rows_of(contents), name)
        except InputError:
            continue
    raise InputError(
        Problem(
            name,
            f"it has no sheet {RECORD_SHEET!r}, so it was not built by workbook-builder, "
            "or that sheet has been deleted",
            "Name a workbook that `workbook-builder build` wrote, or copy that sheet back from it.",
        )
    )
