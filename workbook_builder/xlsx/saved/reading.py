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
from workbook_builder.files.archives import open_workbook
from workbook_builder.files.reading import read_bytes
from workbook_builder.model.nodes import Cell
from workbook_builder.recalc.package import stored_results
from workbook_builder.recalc.results import Result
from workbook_builder.xlsx.placement import RECORD_SHEET, Address, Layout
from workbook_builder.xlsx.record import read_record
from workbook_builder.xlsx.saved.appearance import misleading_formats, misleading_labels
from workbook_builder.xlsx.saved.contents import Contents, Held, contents_by_sheet, rows_of
from workbook_builder.xlsx.saved.locating import Gap, locate


@dataclass(frozen=True, eq=False, repr=False)
class SavedWorkbook:
    """`built` and `layout` are the case as it was built; the rest is the file as it is now.

    `addresses` lacks the cells that have been deleted, which are in `gaps`.
    """

    path: Path
    built: LoadedCase
    layout: Layout
    sheets: Mapping[str, Contents]
    addresses: Mapping[Cell, Address]
    gaps: list[Gap]
    warnings: list[str]
    keeps_precision: bool

    def held(self, cell: Cell) -> Held | None:
        sheet, row, column = self.addresses[cell]
        return self.sheets[sheet].get((row, column))

    @cached_property
    def stored(self) -> dict[Cell, Result]:
        """The results saved beside formulas. Some programs save none."""
        try:
            results = stored_results(self.path)
        except (KeyError, ValueError, ExpatError) as error:
            remedy = "Open it in Excel and save it again."
            raise InputError(Problem(str(self.path), "the workbook is damaged", remedy)) from error
        saved = {cell: results.get((at.sheet, at.a1)) for cell, at in self.addresses.items()}
        return {cell: result for cell, result in saved.items() if result not in (None, "")}


def read_workbook(path: Path) -> SavedWorkbook:
    workbook = open_workbook(read_bytes(path), str(path))
    sheets = contents_by_sheet(workbook)
    built = load_folder(_record(sheets, str(path)))
    layout = Layout(built.book)
    found = locate(layout, sheets)
    if workbook.calculation and workbook.calculation.calcMode == "manual":
        found.warnings.append("Calculation is set to manual, so figures do not follow the inputs.")
    found.warnings += misleading_labels(layout, sheets, found.addresses)
    found.warnings += misleading_formats(workbook, found.addresses)
    keeps_precision = not workbook.calculation or workbook.calculation.fullPrecision is not False
    return SavedWorkbook(
        path, built, layout, sheets, found.addresses, found.gaps, found.warnings, keeps_precision
    )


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
