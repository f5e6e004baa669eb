"""The reference in a process of its own: it proves as much as it does in the build's."""

import subprocess
import sys
from dataclasses import replace

from tests.support import bundled
from workbook_builder.building.build import build_case
from workbook_builder.building.reference_process import ReferenceProcess
from workbook_builder.cases.registry import reference_module
from workbook_builder.recalc import open_engine

CASE = "pseg-reconciliation"


def built_with(answer, folder, monkeypatch):
    monkeypatch.setattr(ReferenceProcess, "answer", lambda _: answer)
    with open_engine("fast") as engine, ReferenceProcess() as reference:
        return build_case(replace(bundled(CASE)), folder, engine, False, reference)


def test_it_gives_exactly_the_references_values():
    case = bundled(CASE)
    with ReferenceProcess() as reference:
        module = reference_module(case.method.name)
        reference.ask(module, dict(case.inputs), case.settings.model_dump())
        assert reference.answer() == case.reference_values()


def test_it_gives_nothing_if_it_is_not_asked_or_fails():
    with ReferenceProcess() as reference:
        assert reference.answer() is None
        reference.ask(reference_module("reconciliation"), {}, {})
        assert reference.answer() is None


def test_the_workbook_is_compared_with_its_answer(tmp_path, monkeypatch):
    case = bundled(CASE)
    key, values = case.book.results[0].key, case.reference_values()
    report = built_with({**values, key: values[key] + 0.001}, tmp_path, monkeypatch)
    assert not report.ok
    assert (report.data["faults"][0]["key"], report.data["faults"][0]["kind"]) == (key, "reference")


def test_without_an_answer_the_build_calculates_the_reference_itself(tmp_path, monkeypatch):
    report = built_with(None, tmp_path, monkeypatch)
    assert report.ok and report.data["reference"]["compared"] > 0


def test_the_commands_own_process_loads_no_slow_library(tmp_path):
    code = (
        "import sys; from workbook_builder.cli import main; "
        "print(main(), *{'numpy', 'pandas', 'openpyxl'}.intersection(sys.modules))"
    )
    command = [sys.executable, "-c", code, "build", CASE, "--engine", "fast", "--out", tmp_path]
    assert subprocess.check_output(command, text=True).splitlines()[-1] == "0"
