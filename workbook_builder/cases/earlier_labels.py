"""Lets a case's tables be read under the labels and file names that they were saved with.

Format 1's are known to the migrations. A later folder lists its own in labels.csv.
"""

from collections.abc import Iterable, Sequence

from workbook_builder.cases.shapes import Axis, Shape
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.labels import plain_label
from workbook_builder.files.dates import parse_month
from workbook_builder.files.grid import Grid, Record, records
from workbook_builder.files.writing import csv_text
from workbook_builder.migrations.format_1.files import OldInput

LABELS = "labels"
_COLUMNS = ("file", "label", "table", "row", "column")


def labels_text(shapes: Iterable[Shape]) -> str:
    """The key that each row's label and each column's heading stands for."""
    rows: list[Sequence[str]] = [_COLUMNS]
    for shape in shapes:
        for at, axis in enumerate((shape.rows, shape.columns)):
            tables = {place[at]: cell.table.key for place, cell in shape.cells.items()}
            for number, (key, label) in enumerate(axis.labels.items()):
                # Labels that any release would read are left out, but each file is named.
                if not number or not (plain_label(label) == plain_label(key) or parse_month(key)):
                    rows.append((shape.file, label, tables[key], *(("", key) if at else (key, ""))))
    return csv_text(rows)


def learn_saved_labels(grid: Grid, shapes: Sequence[Shape]) -> None:
    by_file: dict[str, list[Record]] = {}
    for record in records(grid, _COLUMNS):
        by_file.setdefault(record.fields["file"], []).append(record)
    named = {shape.file: shape for shape in shapes}
    renamed = [shape for shape in shapes if shape.file not in by_file]
    problems = []
    for file, listed in by_file.items():
        if not (shape := named.get(file) or _best_match(listed, renamed)):
            continue
        shape.earlier_files.append(file)
        for record in listed:
            (axis, key), label = _place(record, shape), record.fields["label"]
            if key in axis.labels and not axis.accept(key, label):
                what = f"{label!r} in {file}.csv stood for {axis.labels[key]!r}, but has another "
                remedy = f"Check that table's labels, and then delete this row of {LABELS}.csv."
                place = f"{grid.name}, row {record.number}"
                problems.append(Problem(place, what + "meaning now", remedy))
    if problems:
        raise InputError(*problems)


def _place(record: Record, shape: Shape) -> tuple[Axis, str]:
    row, column = record.fields["row"], record.fields["column"]
    return (shape.rows, row) if row else (shape.columns, column)


def _best_match(listed: list[Record], shapes: Sequence[Shape]) -> Shape | None:
    """The table that a renamed file holds: one that has every row and column that it had."""
    tables = {record.fields["table"] for record in listed}
    fitting = [
        shape
        for shape in shapes
        if tables <= {cell.table.key for cell in shape.cells.values()}
        and all(key in axis.labels for axis, key in (_place(record, shape) for record in listed))
    ]
    return fitting[0] if len(fitting) == 1 else None


def learn_format_1_labels(old: Iterable[OldInput], shapes: Sequence[Shape], is_old: bool) -> None:
    """In a folder that `is_old`, a label keeps its old meaning even where it has a new one."""
    by_key = {one.key: one for one in old if one.file}
    for shape in shapes:
        known = {place: by_key[c.key] for place, c in shape.cells.items() if c.key in by_key}
        shape.earlier_files += dict.fromkeys(one.file for one in known.values())
        rows = {(row, label) for (row, _), one in known.items() for label in one.row_labels}
        columns = {(at, label) for (_, at), one in known.items() for label in one.column_labels}
        for axis, spellings in ((shape.rows, rows), (shape.columns, columns)):
            for key, label in sorted(spellings):
                axis.accept(key, label, overriding=is_old)
