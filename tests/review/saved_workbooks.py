"""Built workbooks to edit, and the places of their cells."""

from functools import cache

from benchmarks.workbook_edits import Built, through_openpyxl
from tests.support import bundled


@cache
def built(name="reco-2026"):
    return Built(bundled(name))


def cell(key):
    return built().case.book.cells[key]


def address(key):
    return built().addresses[cell(key)]


def edited(folder, edits=None, then=None):
    """reco-2026 with these cells replaced, by key; with `then`, also edited by openpyxl."""
    path = built().write(folder / "book.xlsx", {cell(k): v for k, v in (edits or {}).items()})
    return through_openpyxl(path, then) if then else path


def resave(workbook):
    """An edit that changes nothing."""


def formula(key):
    return built().formulas[cell(key)]


def value(key):
    return built().case.values[key]
