"""What many tests need: the command line in-process, cases to edit, and built workbooks."""

import csv
import io
import shutil
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from pathlib import Path
from typing import NamedTuple

from workbook_builder.cases.bundled import bundled_folders
from workbook_builder.cases.loading import load
from workbook_builder.cli import main
from workbook_builder.review.comparison import agrees, expected_values

ROOT = Path(__file__).parent.parent
BUNDLED = list(bundled_folders())

bundled = cache(load)


class Run(NamedTuple):
    status: int
    out: str
    err: str


def run(*words):
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = main([str(word) for word in words])
    return Run(status, out.getvalue(), err.getvalue())


def build(case, out, *words):
    return run("build", case, "--out", out, "--engine", "fast", *words)


def copy_case(name, parent, new_name="mine"):
    return Path(shutil.copytree(bundled_folders()[name], parent / new_name))


def copy_format_1(name, parent):
    """The folder that release 1.0 wrote for this case."""
    return Path(shutil.copytree(ROOT / "tests/fixtures/format-1" / name, parent / "old"))


def replace_in(path, old, new):
    text = path.read_text(encoding="utf-8-sig")
    assert old in text, f"{old!r} is not in {path.name}"
    path.write_text(text.replace(old, new), encoding="utf-8")


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def write_rows(path, rows, encoding="utf-8", **dialect):
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, **dialect).writerows(rows)


def edit_rows(path, edit):
    write_rows(path, edit(read_rows(path)))


def assert_matches_reference(case):
    expected = expected_values(case)
    differing = [c.key for c in case.formulas if not agrees(c, case.values[c.key], expected)]
    assert differing == []
    assert [c.key for c in case.book.checks.comparisons if case.values[c.key] != 1] == []
