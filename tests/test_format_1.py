"""Case folders and workbooks of format 1 open, whole, in every release.

The files under fixtures/format-1 were saved by release 1.0. Never regenerate them.
"""

import pytest

import workbook_builder as wb
from tests.support import ROOT
from workbook_builder.cases.loading import load
from workbook_builder.cases.registry import BUILT_IN

FOLDERS = sorted(path for path in (ROOT / "tests/fixtures/format-1").iterdir() if path.is_dir())

each_case = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


def test_every_method_has_a_case():
    assert {load(folder).document.method for folder in FOLDERS} == set(BUILT_IN)


@each_case
def test_the_workbook_verifies_and_imports(folder, tmp_path):
    report = wb.verify(folder.with_suffix(".xlsx"), engine="fast")
    assert report.ok, str(report)
    assert report.data["changed_inputs"] == report.data["warnings"] == []
    assert wb.import_workbook(folder.with_suffix(".xlsx"), tmp_path / "case").ok
    assert load(tmp_path / "case").values == load(folder).values


@each_case
def test_the_folder_builds_to_the_workbooks_values(folder, tmp_path):
    report = wb.build(folder, tmp_path, engine="fast")
    assert report.ok and report.data["tie_out"]["inputs_not_as_filed"] == []
    assert wb.diff(folder, folder.with_suffix(".xlsx")).ok
