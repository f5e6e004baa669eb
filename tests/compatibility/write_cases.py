"""Run by release 1.0: writes folders with random settings, and builds their workbooks.

Usage: write_cases.py METHOD COUNT FOLDER. It uses that release's private modules, which are fixed.
"""

import random
import sys
from pathlib import Path

import tomlkit
from varied_settings import Settings
from workbook_builder.bundled import bundled_folders
from workbook_builder.registry import find_method

import workbook_builder as wb
from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.document import read_document
from workbook_builder.cases.loading import declared, load
from workbook_builder.cases.saving import case_files
from workbook_builder.files.writing import write_folder


def document_for(method, settings, draw):
    filing = {"utility": "Example Electric", "title": "Varied", "illustrative": draw.random() < 0.5}
    document = {"format": 1, "method": method.name, "filing": filing}
    if period := settings.get("period"):
        market = {"from": period["start"], "to": period["end"], "prices": "prices.csv"}
        document["market"] = market | ({"usage": "usage.csv"} if period["metered"] else {})
    own = {name: v for name, v in settings.items() if name not in (*method.lists, "period")}
    return tomlkit.dumps(document | {"settings": own})


def value_for(cell, examples, draw):
    """That of the likest input of a bundled case, moved a little where no rule binds it."""

    def likeness(example):
        other, _ = example
        same = (other.key == cell.key, other.line.label == cell.line.label, other.row == cell.row)
        return other.unit == cell.unit, other.unit.name == cell.unit.name, *same

    unit, (_, value) = cell.unit, max(examples, key=likeness)
    if unit.choices:
        return float(draw.randrange(len(unit.choices)))
    if value is None:
        return None if cell.is_optional and draw.random() < 0.7 else max(unit.low, 0) + 0.01
    if not unit.exact and unit.name != "%":
        value = float(f"{value * draw.uniform(0.8, 1.2):.6g}")
    return min(max(value, unit.low), unit.high)


def method_of(folder):
    return tomlkit.parse((folder / "case.toml").read_text(encoding="utf-8-sig"))["method"]


def main(name, count, folder):
    method, draw = find_method(name), random.Random(name)
    bundled = [load(one) for one in bundled_folders().values() if method_of(one) == name]
    examples = [
        (cell, case.inputs.get(key))
        for case in bundled
        for key, cell in case.book.inputs.items()
        if cell.table.key != "hourly" or cell.position == 0
    ]
    written = 0
    for _ in range(40 * count):
        raw = Settings(draw).of(name)
        settings, toml = method.settings.model_validate(raw), document_for(method, raw, draw)
        book = declared(method, settings)
        values = {key: value_for(cell, examples, draw) for key, cell in book.inputs.items()}
        inputs = {key: value for key, value in values.items() if value is not None}
        case = LoadedCase(name, toml, read_document(toml, ""), method, settings, book, inputs)
        try:
            case.require_sound()
        except wb.InputError as error:
            refusal = error
            continue
        write_folder(folder / f"{name}-{written}", case_files(case))
        report = wb.build(folder / f"{name}-{written}", folder, engine="fast")
        assert report.ok, str(report)
        if (written := written + 1) == count:
            return
    raise refusal


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), Path(sys.argv[3]))
