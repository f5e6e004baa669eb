import pytest

import workbook_builder as wb
from tests.support import write_rows
from workbook_builder.cases import registry
from workbook_builder.cases.loading import load
from workbook_builder.recalc import open_engine

_CASE = 'format = 2\nmethod = "small"\n[filing]\nutility = "Example"\ntitle = "Example"\n'


@pytest.fixture(scope="module")
def engine():
    with open_engine("fast") as running:
        yield running


@pytest.fixture
def small_case(tmp_path, monkeypatch):
    """Makes a case of a method that the test declares, from inputs by key."""

    def make(declare, inputs, reference=lambda *_: {}):
        monkeypatch.setattr(registry, "_registered", {})
        wb.register_method(wb.Method("small", declare, reference))
        (folder := tmp_path / "small").mkdir(exist_ok=True)
        (folder / "case.toml").write_text(_CASE)
        write_rows(folder / "other-inputs.csv", [("key", "value"), *inputs.items()])
        return load(folder)

    return make
