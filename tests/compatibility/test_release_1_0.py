"""Today's code on what the real release 1.0 writes, and on the programs that it documented.

MORE_CASES=20 tries that many more random settings of each method.
"""

import json
import os
import random
import shlex
from pathlib import Path

import openpyxl
import pytest

import workbook_builder as wb
from tests.compatibility.release_1_0 import assert_same_values, documented, index_of, run_in_release
from tests.support import run

CASES = {
    **{"reco": 4, "pseg": 3, "acos-whitepaper": 1, "acos-study": 2},
    **{"rge-supply": 2, "ciep": 3, "reconciliation": 3},
}


def with_faults(workbook, index, draw, path):
    """A copy with some formulas overtyped by their own values, and some bent by 1 in 10,000."""
    book = openpyxl.load_workbook(workbook)
    rows = draw.sample([row for row in index.values() if row["kind"] == "formula"], 24)
    for number, row in enumerate(rows):
        cell = book[row["sheet"]][row["cell"]]
        cell.value = f"=({cell.value[1:]})*1.0001" if number % 2 else float(row["value"])
    book.save(path)
    return sorted(f"'{row['sheet']}'!{row['cell']}" for row in rows)


def check_every_command(folder, tmp_path):
    workbook = folder.with_suffix(".xlsx")
    index = index_of(folder.with_suffix(".cells.csv").read_text(encoding="utf-8"))
    stored = {key: float(row["value"]) if row["value"] else None for key, row in index.items()}
    case = wb.load_case(folder)
    assert_same_values(case, stored)

    report = wb.verify(workbook, engine="fast")
    assert report.ok, str(report)
    assert report.data["formulas"] == sum(row["kind"] == "formula" for row in index.values())
    assert report.data["changed_inputs"] == []
    assert len(report.data["warnings"]) == len(case.warnings), str(report)

    assert wb.import_workbook(workbook, tmp_path / "imported").data["not_kept"] == []
    assert_same_values(wb.load_case(tmp_path / "imported"), stored)
    built = wb.build(folder, tmp_path, engine="fast")
    assert built.ok, str(built)
    assert wb.diff(workbook, built.data["workbook"]).ok

    rate = next(key for key in built.data["results"] if key in index)
    tree = wb.explain(workbook, rate).data["tree"]
    assert tree["cell"] == f"'{index[rate]['sheet']}'!{index[rate]['cell']}"
    (tmp_path / "printed.csv").write_text(f"key,printed\n{rate},{stored[rate]:.8f}\n")
    assert wb.tie_out(workbook, against=tmp_path / "printed.csv").ok
    given = next(key for key, row in index.items() if row["kind"] == "input" and row["value"])
    swept = wb.sweep(workbook, scenarios={given: [stored[given]]}, outputs=[rate])
    assert list(swept[rate]) == pytest.approx([stored[rate]])

    planted = with_faults(workbook, index, random.Random(folder.name), tmp_path / "bent.xlsx")
    faults = wb.verify(tmp_path / "bent.xlsx", engine="fast").data["faults"]
    assert sorted(fault["cell"] for fault in faults) == planted


@pytest.mark.parametrize("method", CASES)
def test_cases_with_varied_settings(method, tmp_path):
    count = CASES[method] + int(os.environ.get("MORE_CASES", "0"))
    run_in_release(tmp_path, Path(__file__).with_name("write_cases.py"), method, count, tmp_path)
    for number in range(count):
        (scratch := tmp_path / str(number)).mkdir()
        check_every_command(tmp_path / f"{method}-{number}", scratch)


@pytest.mark.parametrize("page", ["python.md", "new-method.md"])
def test_its_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(compile(documented(f"docs/{page}", "python"), page, "exec"), {"__name__": "__main__"})
    assert list((tmp_path / "built").glob("*.xlsx"))


def test_a_workbook_of_someone_elses_method_opens(tmp_path):
    tutorial = documented("docs/new-method.md", "python")
    run_in_release(
        tmp_path, "-c", tutorial.replace('"built")', '".", engine="fast")').split("assert")[0]
    )
    exec(tutorial.split("from pathlib")[0], {})
    workbook = tmp_path / "storm-2027.xlsx"
    assert wb.verify(workbook, engine="fast").ok
    book = openpyxl.load_workbook(workbook)
    book["Table 2"]["D7"] = "=D5/$F$5*'Table 1'!$D$5*(1+1/100/100)"
    book.save(workbook)
    (fault,) = wb.verify(workbook, engine="fast").data["faults"]
    assert (fault["kind"], fault["key"]) == ("changed-formula", "2/3/res")


def fields(data):
    """The names in a report's JSON, down to those that are keys or groups."""
    if isinstance(data, list):
        return fields(data[0]) if data else set()
    if not isinstance(data, dict):
        return set()
    named = {name: inner for name, inner in data.items() if name.isidentifier() and name.islower()}
    return {*named, *(f"{name}.{part}" for name, inner in named.items() for part in fields(inner))}


@pytest.mark.parametrize("page", ["reviewing.md", "next-year.md", "ci.md"])
def test_its_commands_run_and_keep_their_fields(page, tmp_path, monkeypatch):
    commands = [
        shlex.split(line, comments=True)[1:]
        for line in documented(f"docs/{page}", "sh").splitlines()
    ]
    commands = [
        [*words, "--json"] + ["--engine", "fast"] * (words[0] in ("build", "verify"))
        for words in commands
    ]
    script = (
        f"from workbook_builder.cli import main\nfor words in {commands}: main(words); print('~')"
    )
    for name in ("old", "new"):
        (tmp_path / name).mkdir()
    answers = run_in_release(tmp_path / "old", "-c", script).split("~\n")
    monkeypatch.chdir(tmp_path / "new")
    for words, answer in zip(commands, answers[:-1], strict=True):
        status, out, err = run(*words)
        assert (status, err) == (0, ""), words
        assert fields(json.loads(answer)) - fields(json.loads(out)) == set(), words
