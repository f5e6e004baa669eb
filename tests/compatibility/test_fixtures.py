"""Case folders and workbooks of every format open, whole, in every release."""

from functools import cache
from hashlib import sha256

import pytest

import workbook_builder as wb
from tests.compatibility.release_1_0 import assert_same_values
from tests.compatibility.saved_files import (
    COMMITS,
    FIXTURES,
    each_case_of,
    folders_of,
    format_of,
    stored_values,
)
from tests.support import run
from workbook_builder.cases.loading import load
from workbook_builder.cases.registry import BUILT_IN
from workbook_builder.common.release import FORMAT, RELEASE

DIGESTS = {
    1: "adb9ed4c909f8601c8a8311a9b1dd0e53f488f416af707a962acf8710950e102",
    2: "423b73a7045e18e9df7dd0f1f30c2893e969f709e6685e28c715b18e9363f77f",
}

each_case = each_case_of(*COMMITS)
each_format = pytest.mark.parametrize("number", range(1, FORMAT + 1))
loaded = cache(load)


@each_format
def test_the_files_are_as_they_were_released(number):
    root = FIXTURES / f"format-{number}"
    paths = (path for path in root.rglob("[!.~]*") if path.is_file())  # not Finder's or Excel's
    files = sorted((path.relative_to(root).as_posix(), path.read_bytes()) for path in paths)
    listing = "".join(f"{sha256(content).hexdigest()}  {name}\n" for name, content in files)
    assert sha256(listing.encode()).hexdigest() == DIGESTS[number], (
        f"{root} has been changed. Users hold such files, so restore it and mend the code instead."
    )


@each_format
def test_every_method_has_a_case(number):
    documents = [loaded(folder).document for folder in folders_of(number)]
    assert {(one.format, one.method) for one in documents} == {(number, name) for name in BUILT_IN}


@each_case
def test_the_folder_has_the_values_that_its_workbook_stores(folder):
    assert_same_values(wb.load_case(folder), stored_values(folder))


@each_case
def test_the_workbook_verifies_and_imports(folder, tmp_path):
    report = wb.verify(folder.with_suffix(".xlsx"), engine="fast")
    assert report.ok, str(report)
    assert (report.data["format"], report.data["changed_inputs"]) == (format_of(folder), [])
    assert len(report.data["warnings"]) == len(loaded(folder).warnings)
    assert wb.import_workbook(folder.with_suffix(".xlsx"), tmp_path / "case").ok
    assert_same_values(wb.load_case(tmp_path / "case"), stored_values(folder))


@each_case_of(*range(1, FORMAT))  # the bundled cases show that today's format builds
def test_the_folder_builds_to_the_same_workbook_and_is_left_as_it_was(folder, tmp_path):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    report = wb.build(folder, tmp_path, engine="fast")
    assert report.ok and report.data["tie_out"]["inputs_not_as_filed"] == []
    assert wb.diff(folder.with_suffix(".xlsx"), report.data["workbook"]).ok
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@each_case
def test_new_upgrades_it(folder, tmp_path):
    assert run("new", tmp_path / "new", "--from", folder).status == 0
    upgraded = load(tmp_path / "new")
    assert (upgraded.document.format, upgraded.document.release) == (FORMAT, RELEASE)
    assert upgraded.values == loaded(folder).values
