"""The folders and workbooks under fixtures/, as past releases saved them."""

from functools import cache

import openpyxl
import pytest
from openpyxl.utils.datetime import to_excel

from tests.compatibility.release_1_0 import COMMIT, from_history, index_of
from tests.support import ROOT

FIXTURES = ROOT / "tests/fixtures"
# The commit from whose templates/ and output/ each format's files were taken.
COMMITS = {1: COMMIT, 2: "afa51cf"}


def folders_of(*formats):
    paths = (path for number in formats for path in (FIXTURES / f"format-{number}").iterdir())
    return sorted(path for path in paths if path.is_dir())


def each_case_of(*formats):
    return pytest.mark.parametrize(
        "folder", folders_of(*formats), ids=lambda folder: f"{folder.parent.name}-{folder.name}"
    )


def format_of(folder):
    return int(folder.parent.name.removeprefix("format-"))


@cache
def index(folder):
    """The rows of the cells.csv that was saved with the workbook, by key."""
    path = f"{COMMITS[format_of(folder)]}:output/{folder.name}.cells.csv"
    return index_of(from_history("show", path).decode())


@cache
def stored_values(folder):
    """What the release stored in the workbook, by key. A choice's word is given as its code."""
    book = openpyxl.load_workbook(folder.with_suffix(".xlsx"), data_only=True)

    def stored(row):
        held = book[row["sheet"]][row["cell"]].value
        if isinstance(held, str):
            return float(row["value"])
        return to_excel(held) if hasattr(held, "year") else held

    return {key: stored(row) for key, row in index(folder).items()}
