"""A made-up ACOS study of any size, the same on every run."""

import csv
import random
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path

from workbook_builder.cases.bundled import CASE_FILE, bundled_folders
from workbook_builder.methods.acos.study.settings import FUNCTION_FILES, LINE_HEADING, LINES_FILE

_BUNDLED = bundled_folders()["acos-study"]
_CLASS_TABLES = ("peak-ratios", "billing", "filed-rates", "profiles", "storage")
_LINE_QUESTIONS = {"answer.asset_linked": 0.8, "answer.all_categories": 0.5}
_FUNCTION_QUESTIONS = {
    "answer.demand_driven": 0.8,
    "answer.unused_asset": 0.15,
    "answer.coincident_peak": 0.8,
    "answer.non_coincident_peak": 0.5,
    "answer.reverse_flow": 0.6,
}
_HEAD = """format = 2
method = "acos-study"

[filing]
utility = "Example Electric Company"
title = "A large study"
illustrative = true
"""


def write_study(folder: Path, lines: int, classes: int) -> None:
    """Every line has cost in every function and class, which is the most work for its size."""
    draw = random.Random(0)
    names = [f"Class {number}" for number in range(1, classes + 1)]
    labels = [f"{number} Account" for number in range(1, lines + 1)]

    def answers(chances_of_yes: dict[str, float]) -> list[int]:
        return [int(draw.random() < chance) for chance in chances_of_yes.values()]

    folder.mkdir(parents=True, exist_ok=True)
    entries = (
        f'\n[[settings.classes]]\nkey = "c{number}"\nname = "{name}"\n'
        for number, name in enumerate(names, 1)
    )
    (folder / CASE_FILE).write_text(_HEAD + "".join(entries), encoding="utf-8")
    shutil.copy(_BUNDLED / "other-inputs.csv", folder)
    rows = [[label, *answers(_LINE_QUESTIONS)] for label in labels]
    _write(folder, LINES_FILE, [[LINE_HEADING, *_LINE_QUESTIONS], *rows])
    for file in FUNCTION_FILES.values():
        rows = [
            [label, *answers(_FUNCTION_QUESTIONS), *(draw.randint(1, 100_000) for _ in names)]
            for label in labels
        ]
        _write(folder, file, [[LINE_HEADING, *_FUNCTION_QUESTIONS, *names], *rows])
    for file in _CLASS_TABLES:
        _write(folder, file, _widened(file, names))


def _widened(file: str, names: list[str]) -> Iterable[list[str]]:
    """A bundled table, its classes' columns repeated until there is one for each name."""
    with (_BUNDLED / f"{file}.csv").open(encoding="utf-8-sig", newline="") as stream:
        headings, *rows = csv.reader(stream)
    yield [*headings[:2], *names]
    for label, unit, *values in rows:
        yield [label, unit, *(values[at % len(values)] for at in range(len(names)))]


def _write(folder: Path, file: str, rows: Iterable[Sequence[object]]) -> None:
    with (folder / f"{file}.csv").open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows(rows)
