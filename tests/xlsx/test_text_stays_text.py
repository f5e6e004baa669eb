"""Users' names, titles and notes do no harm in cells, footers, charts or CSV."""

import json
from xml.etree import ElementTree
from zipfile import ZipFile

import openpyxl
import pytest

from tests.support import build, bundled, copy_case, read_rows, replace_in, run
from workbook_builder.cases.loading import load

AWKWARD = [
    '=HYPERLINK("x","y")',
    "+1 & <b>50%</b> &P",
    "-2+3",
    "@SUM(A1)",
    'it\'s "quoted"\non two lines',
    "<r>&</r>",
    "{=1+1}",
    "_x000D_ \x07 é 電",
]


@pytest.mark.parametrize("text", AWKWARD)
def test_awkward_text(text, tmp_path):
    folder, out = copy_case("reco-2019", tmp_path, "a & b's 100%"), tmp_path / "out"
    for old in (
        '"SC3"',
        '"Rockland Electric Company"',
        '"BGS-RSCP rates from June 1, 2019"',
        '"None on rates."',
    ):
        replace_in(folder / "case.toml", old, json.dumps(text))
    replace_in(folder / "sources.csv", "the scan shows a decimal comma", "=1+1")
    assert build(folder, out).status == 0

    path = out / f"{folder.name}.xlsx"
    with ZipFile(path) as archive:
        for part in archive.namelist():
            ElementTree.fromstring(archive.read(part))
    cells = [c for sheet in openpyxl.load_workbook(path) for row in sheet.rows for c in row]
    assert sum(c.data_type == "f" for c in cells) == len(bundled("reco-2019").formulas)
    assert not [c for c in cells if c.hyperlink and c.hyperlink.target]
    assert text.isascii() <= any(str(c.value).strip() == text for c in cells)

    assert run("verify", path, "--engine", "fast").status == 0
    assert run("import", path, tmp_path / "back").status == 0
    assert load(tmp_path / "back").settings == load(folder).settings
    for table in [*out.glob("*.csv"), *(tmp_path / "back").glob("*.csv")]:
        for cell in (cell for row in read_rows(table) for cell in row):
            assert not cell.startswith(tuple("=+@")) and not cell.startswith("-2+"), table.name
