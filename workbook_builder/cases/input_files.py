"""Where a case's inputs are read from: the tables of a folder, or a workbook's list by key."""

from collections.abc import Iterable
from typing import Any

from pydantic import ValidationError

from workbook_builder.cases.document import Document
from workbook_builder.cases.earlier_labels import LABELS, learn_format_1_labels, learn_saved_labels
from workbook_builder.cases.folder import BY_KEY, CarriedFolder, Folder
from workbook_builder.cases.shapes import (
    OTHER_INPUTS,
    Shape,
    inputs_from_files,
    other_inputs,
    table_shapes,
)
from workbook_builder.cases.tables import Reading, read_list, read_table
from workbook_builder.common.errors import InputError, Problem, collecting
from workbook_builder.common.labels import is_total, plain_label
from workbook_builder.common.limits import MAX_LISTED
from workbook_builder.files.grid import Grid, records
from workbook_builder.migrations.format_1.files import old_inputs
from workbook_builder.migrations.format_1.tables import old_tables
from workbook_builder.model.book import Book
from workbook_builder.model.definition import Method
from workbook_builder.model.nodes import Cell
from workbook_builder.model.settings import Settings


class _ByKey(Settings):
    lists: dict[str, list[str]]
    inputs: dict[str, float]


def _by_key(folder: Folder) -> _ByKey | None:
    if not isinstance(folder, CarriedFolder) or BY_KEY not in folder.file_names():
        return None
    try:
        return _ByKey.model_validate_json(folder.read(BY_KEY))
    except ValidationError:
        remedy = "Copy that sheet back from the workbook as it was built."
        raise InputError(Problem(folder.where(BY_KEY), "this part is damaged", remedy)) from None


def listed_settings(folder: Folder, method: Method) -> dict[str, Any]:
    """The settings that are the row labels of a table."""
    if method.lists and (carried := _by_key(folder)):
        return carried.lists
    listed = {}
    for name, (file, heading) in method.lists.items():
        grid = _table(folder, file)
        labels = (record.fields[heading] for record in records(grid, [heading]))
        listed[name] = [label for label in labels if label and not is_total(label)]
        if len(listed[name]) > MAX_LISTED:
            what = f"it has more than the limit of {MAX_LISTED:,} rows"
            raise InputError(Problem(grid.name, what, "Combine rows, or split the case."))
    return listed


def read_inputs(
    folder: Folder, document: Document, settings: Settings, book: Book, reading: Reading
) -> None:
    if carried := _by_key(folder):
        _take_by_key(carried, folder, book, reading)
        return
    shapes = table_shapes(book)
    _learn_earlier_labels(folder, document, settings, book, shapes, reading)
    for shape in shapes:
        with collecting(reading.problems):
            if grid := _grid_of(shape, shapes, folder, reading):
                read_table(grid, shape, reading)
    cells = other_inputs(book)
    with collecting(reading.problems):
        if _is_needed(cells, reading) or (cells and folder.table(OTHER_INPUTS)):
            read_list(_table(folder, OTHER_INPUTS), cells, reading)


def _take_by_key(carried: _ByKey, folder: Folder, book: Book, reading: Reading) -> None:
    for cell in inputs_from_files(book):
        place = folder.where(cell.key)
        if cell.key in carried.inputs:
            reading.take(cell, carried.inputs[cell.key], ".", place)
        elif not cell.may_be_blank:
            what = f"the method now needs an input that this workbook lacks: {cell.label}"
            remedy = (
                "Use the version of the method that built it, or have that input made optional."
            )
            reading.problems.append(Problem(place, what, remedy))


def _learn_earlier_labels(
    folder: Folder,
    document: Document,
    settings: Settings,
    book: Book,
    shapes: list[Shape],
    reading: Reading,
) -> None:
    with collecting(reading.problems):
        if grid := folder.table(LABELS):
            learn_saved_labels(grid, shapes)
    is_old = document.format == 1
    tables = old_tables(document.method, settings.model_dump(), book, files_only=not is_old)
    old = list(old_inputs(tables))
    learn_format_1_labels(old, shapes, is_old)
    reading.earlier_units = {(one.unit, book.cells[one.key].unit.name) for one in old}


def _grid_of(shape: Shape, shapes: list[Shape], folder: Folder, reading: Reading) -> Grid | None:
    """None for a table that may be left out, and is."""
    in_use = {other.file for other in shapes}
    for stem in (shape.file, *(name for name in shape.earlier_files if name not in in_use)):
        if grid := folder.table(stem):
            return grid
    return _table(folder, shape.file) if _is_needed(shape.cells.values(), reading) else None


def _is_needed(cells: Iterable[Cell], reading: Reading) -> bool:
    return not (reading.reshaping or all(cell.may_be_blank for cell in cells))


def _table(folder: Folder, stem: str) -> Grid:
    if grid := folder.table(stem):
        return grid
    remedy = f"Add it as {stem}.csv or {stem}.xlsx. A case copied with `new` shows the layout."
    if alike := [name for name in folder.unread(()) if plain_label(stem) in plain_label(name)]:
        remedy = f"If it is {alike[0]}, save that as {stem}.csv or {stem}.xlsx."
    raise InputError(Problem(folder.where(f"{stem}.csv"), "this table is missing", remedy))
