"""The command line's usage, exit statuses and JSON."""

import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import workbook_builder as wb
from tests.support import BUNDLED, build, copy_case, run
from workbook_builder.cli import main
from workbook_builder.common.release import RELEASE


def test_list():
    status, out, _ = run("list")
    assert status == 0
    assert [line.split()[0] for line in out.splitlines()] == BUNDLED
    assert [case["case"] for case in json.loads(run("list", "--json").out)["cases"]] == BUNDLED


def test_the_version_is_the_release_that_files_record(capsys):
    with pytest.raises(SystemExit) as stopped:
        main(["--version"])
    assert (stopped.value.code, capsys.readouterr().out) == (0, f"workbook-builder {RELEASE}\n")
    assert wb.__version__ == RELEASE


@pytest.mark.parametrize("word", ["list", "--help", "--version"])
def test_quick_commands_load_no_heavy_library(word):
    command = [sys.executable, "-X", "importtime", "-m", "workbook_builder", word]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "workbook_builder.cli" in imported
    assert not imported & {"pandas", "numpy", "pydantic", "openpyxl", "xlsxwriter", "formulas"}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "say what to do. The commands are: list, build,"),
        (["build", "reco-2026", "\u2013corrected"], "two hyphens, as --corrected."),
        (["explain", "reco-2026", "A/20/total", "\u2014dependents"], "as --dependents."),
        (["tie-out", "reco-2026", "--set", "A/2a/2026", "=", "13"], "no space on either side"),
        (["verify", "reco-2026"], "this is a case, not a workbook"),
        (["import", "reco-2026", "mine"], "this is a case, not a workbook"),
        (["biuld"], "there is no command 'biuld'. Did you mean 'build'?"),
        (["new", "x", "--from"], "--from needs a value after it"),
        (["new", "x", "--from", "y", "--year", "next"], "--year needs a whole number, not 'next'"),
        (["new", "x", "--from", "y", "--year", "1", "--compliance"], "both --year and --compl"),
        (["verify", "my", "book.xlsx"], "does not take book.xlsx. If a name has spaces"),
        (["list", "--all"], "does not take --all. `workbook-builder --help`"),
        (["build", "--exports", "nett"], "--exports cannot be 'nett'. Did you mean 'net'?"),
        (["build"], "nothing to build"),
        (["build", "reco2026"], "Did you mean 'reco-2026'"),
        (["build", "reco-2026", "--engine", "fats"], "Did you mean 'fast'"),
        (["build", "reco-2026", "--set", "A/2a/2026"], "Write KEY=VALUE"),
        (["build", "reco-2026", "--set", "A/2a/2062=1"], "Did you mean 'A/2a/2026'"),
        (["build", "reco-2026", "--set", "A/3/2026=1"], "is calculated"),
        (["build", "reco-2026", "--set", "A/2a/2026="], "blank"),
        (["build", "reco-2026", "--set", "A/2a/2026=nan"], "--set A/2a/2026"),
        (["build", "reco-2026", "--set", "1/jan/sc1=50.87"], "write 50.87% or the fraction 0.5087"),
        (["build", "reco-2026", "--set", "3/jan/sc1=-1"], "of 0 or more"),
        (["build", "reco-2026", "--set", "A/1/2026=1.5"], "a whole number"),
        (["build", "reco-2026", "--set", "A/2a/2026=$0.12"], "unit is ¢/kWh"),
        (["build", "reco-2026", "--set", "E/sut=6%", "--set", "e/SUT=7%"], "given twice"),
        (["build", "reco-2026", "--set", "9/block_1.share/sc1=45%"], "add to 100%"),
        (["build", "reco-2026", "--prices", "prices.csv"], "--prices: this case uses no hourly"),
        (["build", "reco-2026", "--to", "2026-07-01"], "--to: this case uses no hourly"),
        (["build", "reco-2026", "--from", "01/02/2024"], "could be 2024-01-02 or 2024-02-01"),
        (["new", "x", "--from", "reco-2026", "--year", "2026"], "years after this case's, 2026"),
        (["new", "x", "--from", "reco-2026", "--year", "99999"], "--year"),
    ],
)
def test_bad_usage_gets_one_message_and_writes_nothing(words, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if words[:1] == ["build"] and "--engine" not in words:
        words = [*words, "--engine", "fast"]
    status, out, err = run(*words)
    assert (status, out) == (2, "")
    assert message in err and err.count("\n") == 1
    assert list(tmp_path.iterdir()) == []


def test_a_file_named_without_its_ending_is_pointed_out(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "My rates.xlsx").touch()
    (tmp_path / "prices.csv").touch()
    assert "Did you mean 'My rates.xlsx'?" in run("verify", "My rates", "--engine", "fast").err
    assert "Did you mean 'prices.csv'?" in build("rge-supply", "out", "--prices", "prices").err
    assert "Did you mean" not in run("import", "Your rates", "mine").err


def test_a_bill_names_its_last_day_and_a_folder_named_like_a_workbook(tmp_path):
    days = ("--from", "2023-06-01", "--to", "2023-06-04")
    status, out, _ = build("pseg-ciep", tmp_path / "bill.xlsx", *days)
    assert status == 0 and "Period     3 days, from 2023-06-01 through 2023-06-03\n" in out
    assert "bill.xlsx is a folder and not a workbook" in out


def test_errors_are_json_too(tmp_path):
    status, out, _ = build("reco-2026", tmp_path, "--json", "--set", "E/sut=x", "--set", "x/y=1")
    assert status == 2
    assert [error["where"] for error in json.loads(out)["errors"]] == ["--set E/sut", "--set x/y"]


def test_a_price_in_the_wrong_unit_builds_with_a_warning(tmp_path):
    status, out, _ = build("reco-2026", tmp_path, "--set", "A/2a/2026=125.29")
    assert status == 0
    assert "--set A/2a/2026: 125.290 is unusual" in out and "¢/kWh" in out


def test_two_cases_cannot_share_a_workbook(tmp_path):
    folder = copy_case("reco-2026", tmp_path, "reco-2026")
    status, _, err = run("build", "reco-2026", folder, "--out", tmp_path / "out")
    assert status == 2 and "share one workbook" in err


def test_a_folder_named_like_a_bundled_case_is_not_passed_over(tmp_path, monkeypatch):
    copy_case("reco-2019", tmp_path, "reco-2026")
    monkeypatch.chdir(tmp_path)
    assert "Write ./reco-2026 for the folder" in build("reco-2026", "out").err
    assert "June 1, 2019" in build("./reco-2026", "out").out


def test_bad_input_in_one_case_is_reported_from_a_parallel_build(tmp_path):
    status, _, err = run(
        "build", "reco-2019", tmp_path / "absent", "--out", tmp_path, "--engine", "fast"
    )
    assert status == 2 and "absent: there is no such" in err and "reco-2019 was built" in err
    assert (tmp_path / "reco-2019.xlsx").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_no_worker_outlives_a_stopped_build(name, tmp_path):
    command = [sys.executable, "-m", "workbook_builder", "build", "--all", "--out", tmp_path]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        # A test run that was started in the background would pass on its deafness to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while not list(tmp_path.glob("*.cells.csv")) and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(getattr(signal, name))
        # The pipes close only when every process that inherited them has ended.
        _, err = process.communicate(timeout=120)
    assert len([path for path in tmp_path.glob("*.xlsx") if path.stem in BUNDLED]) < len(BUNDLED)
    if name == "SIGINT":
        assert (process.returncode, err.count(b"\n")) == (130, 1)
        assert not list(tmp_path.glob("unfinished-*"))


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("words", [["list"], ["build", "--json"]])
def test_a_report_that_cannot_be_written_gets_one_message(words):
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "workbook_builder", *words]
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
