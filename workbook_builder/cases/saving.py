"""A case as the text of its files: for a new folder, and for the copy that a workbook carries."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from workbook_builder.cases.bundled import CASE_FILE
from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.document import parse_toml
from workbook_builder.cases.earlier_labels import LABELS, labels_text
from workbook_builder.cases.folder import BY_KEY
from workbook_builder.cases.market_inputs import KWH, PRICE, READING_SETTINGS
from workbook_builder.cases.published import PUBLISHED, published_text
from workbook_builder.cases.shapes import (
    OTHER_INPUTS,
    Shape,
    hourly_inputs,
    inputs_from_files,
    other_inputs,
    table_shapes,
)
from workbook_builder.cases.sources import SOURCES, sources_text
from workbook_builder.cases.values import file_text, unit_text
from workbook_builder.common.release import FORMAT, RELEASE
from workbook_builder.files.writing import csv_text
from workbook_builder.model.nodes import Cell


def case_files(case: LoadedCase) -> dict[str, str]:
    """Files that load as this very case, with no need of anything outside them."""
    shapes = table_shapes(case.book)
    files = {f"{shape.file}.csv": _table_text(shape, case) for shape in shapes}
    if cells := other_inputs(case.book):
        rows = [(cell.key, cell.label, unit_text(cell.unit), _text(case, cell)) for cell in cells]
        files[f"{OTHER_INPUTS}.csv"] = csv_text([("key", "description", "unit", "value"), *rows])
    if shapes:
        files[f"{LABELS}.csv"] = labels_text(shapes)
    return {CASE_FILE: ""} | files | _all_but_inputs(case)


def carried_files(case: LoadedCase) -> dict[str, str]:
    """The copy for a workbook. Its inputs are by key, so that no change of labels can lose them."""
    shapes = {shape.file: shape for shape in table_shapes(case.book)}
    lists = {
        name: list(shapes[file].rows.labels.values()) if file in shapes else []
        for name, (file, _) in case.method.lists.items()
    }
    keys = (cell.key for cell in inputs_from_files(case.book))
    inputs = {key: case.inputs[key] for key in keys if key in case.inputs}
    return _all_but_inputs(case) | {BY_KEY: json.dumps({"lists": lists, "inputs": inputs})}


def _all_but_inputs(case: LoadedCase) -> dict[str, str]:
    case = replace(case, toml=_in_todays_format(case))
    files = {CASE_FILE: case.toml}
    if case.document.market:
        files |= _market_files(case)
    if case.sources:
        files[f"{SOURCES}.csv"] = sources_text(case.sources, case.book)
    if case.published:
        files[f"{PUBLISHED}.csv"] = published_text(case.published)
    return files


def _in_todays_format(case: LoadedCase) -> str:
    """case.toml, naming this release, and stating each old treatment that the case keeps."""
    document = case.document
    if (document.format, document.release) == (FORMAT, RELEASE) and not case.corrections:
        return case.toml
    import tomlkit

    settings = parse_toml(case.toml, CASE_FILE).get("settings", {})
    for kept in case.corrections:
        words = f"as in release {document.written_by}. {kept.remedy}."
        settings[kept.setting] = tomlkit.item(kept.old).comment(words)
    return rewritten(
        case.toml, {"format": FORMAT, "release": RELEASE, "settings": settings or None}
    )


def rewritten(toml: str, sections: Mapping[str, Any]) -> str:
    """case.toml with these sections in place of its own (None removes one), comments kept."""
    import tomlkit  # slow to import, and most builds rewrite nothing

    document = tomlkit.parse(toml)
    _update(document, parse_toml(toml, CASE_FILE) | dict(sections))
    return tomlkit.dumps(document)


def _update(table: Any, wanted: Mapping[str, Any]) -> None:
    from tomlkit import inline_table
    from tomlkit.items import InlineTable

    for name in [name for name in table if wanted.get(name) is None]:
        del table[name]
    for name, value in wanted.items():
        old = table.get(name)
        if value is None or old == value:
            continue
        if isinstance(old, InlineTable):
            table[name] = inline_table()
            table[name].update(value)
        elif isinstance(old, dict):
            _update(old, value)
        else:
            table[name] = value


def _text(case: LoadedCase, cell: Cell | None) -> str:
    return file_text(case.inputs.get(cell.key), cell.unit) if cell else ""


def _table_text(shape: Shape, case: LoadedCase) -> str:
    rows = [[shape.heading, *["Unit"] * bool(shape.units), *shape.columns.labels.values()]]
    for row, label in shape.rows.labels.items():
        unit = [shape.units.get(row, "")] * bool(shape.units)
        values = [_text(case, shape.cells.get((row, column))) for column in shape.columns.labels]
        rows.append([label, *unit, *values])
    return csv_text(rows)


def _market_files(case: LoadedCase) -> dict[str, str]:
    from workbook_builder.cases.market.entries import READ_FROM, SAVED_TIME

    assert case.document.market is not None
    unsaved = set(READING_SETTINGS)
    market = case.document.market.model_dump(by_alias=True, exclude_defaults=True, exclude=unsaved)
    hours = [cell.row for cell in hourly_inputs(case.book, PRICE)]
    facts = case.hours[PRICE].facts
    prices = {SAVED_TIME: hours, f"{facts.market} price ($/MWh)".strip(): _hourly(case, PRICE)}
    location = case.document.market.location or facts.location or facts.location_id
    for heading, text in (("Location", location), ("Location type", facts.node_type)):
        prices |= {heading: [text] * len(hours)} if text else {}
    tables = {"prices": prices}
    if usage := _hourly(case, KWH):
        tables["usage"] = {SAVED_TIME: hours, "kWh": usage}
    # The source goes with the figures, so that it is gone once the file is replaced.
    for table, column in zip(tables.values(), (PRICE, KWH), strict=False):
        table[READ_FROM] = [case.hours[column].source, *[""] * (len(hours) - 1)]
    files = {
        f"{setting}.csv": csv_text([list(table), *zip(*table.values(), strict=True)])
        for setting, table in tables.items()
    }
    market |= {setting: f"{setting}.csv" for setting in tables}
    return files | {CASE_FILE: rewritten(case.toml, {"market": market})}


def _hourly(case: LoadedCase, column: str) -> list[str]:
    return [_text(case, cell) for cell in hourly_inputs(case.book, column)]
