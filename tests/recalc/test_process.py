"""Starting, stopping and losing an engine's process."""

import os
import signal
import subprocess
import sys
import time

import pytest

from workbook_builder.common.errors import InputError
from workbook_builder.recalc import open_engine, process, soffice, worker

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals and scripts")
ONE_FORMULA = {"S": {"A1": "=1+1"}}


def test_an_unknown_engine_is_refused():
    with pytest.raises(InputError, match="Did you mean 'fast'"), open_engine("fats"):
        pass


def test_missing_libreoffice_is_refused_on_opening(monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(soffice, "_usual_places", list)
    with pytest.raises(InputError, match=r"not installed.*Install it"), open_engine("libreoffice"):
        pass


def test_libreoffice_is_found_in_program_files(monkeypatch, tmp_path):
    program = tmp_path / "LibreOffice" / "program" / "soffice.exe"
    program.parent.mkdir(parents=True)
    program.touch(0o755)
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("PROGRAMFILES", str(tmp_path))
    assert soffice.find_soffice() == str(program)


def test_importing_loads_no_engine():
    code = "import sys, workbook_builder.recalc; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"formulas", "formualizer", "numpy", "openpyxl"}.intersection(loaded)


def test_a_missing_file_is_named(tmp_path):
    with open_engine("fast") as engine, pytest.raises(InputError, match=r"absent.*No such file"):
        engine.recalculate(tmp_path / "absent.xlsx")


def test_code_in_the_current_folder_is_not_run(write, tmp_path, monkeypatch):
    (tmp_path / "formualizer.py").write_text("raise SystemExit('imported')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [entry for entry in sys.path if entry])
    with open_engine("fast") as engine:
        assert engine.recalculate(write(ONE_FORMULA).relative_to(tmp_path)) == {("S", "A1"): 2}


def test_a_killed_engine_is_reported(write):
    with open_engine("fast") as engine:
        engine._child._process.kill()
        with pytest.raises(InputError, match="the fast engine stopped before it finished"):
            engine.recalculate(write(ONE_FORMULA))


def test_a_hung_engine_is_reported_and_ended(write, monkeypatch):
    monkeypatch.setattr(process, "_CHILD_PROGRAM", "import time; time.sleep(60)")
    monkeypatch.setattr(process, "_LONGEST_SILENCE_SECONDS", 0.1)
    with open_engine("fast") as engine:
        child = engine._child._process
        with pytest.raises(InputError, match="no answer"):
            engine.recalculate(write(ONE_FORMULA))
        assert child.poll() is not None


def test_an_interruption_leaves_no_process_and_no_files():
    with pytest.raises(KeyboardInterrupt), open_engine("formulas") as engine:
        child = engine._child
        raise KeyboardInterrupt
    assert child._process.poll() is not None
    assert not child._scratch.exists()


@posix_only
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_libreoffice_does_not_outlive_the_command(ending, write, tmp_path):
    # The stand-in holds a pipe open for as long as it lives.
    pipe = tmp_path / "alive"
    os.mkfifo(pipe)
    stand_in = tmp_path / "soffice"
    stand_in.write_text(f"#!/bin/sh\nexec >'{pipe}'\necho started\nsleep 20\necho survived\n")
    stand_in.chmod(0o755)
    code = (
        "import pathlib, signal, sys; from workbook_builder.recalc import open_engine\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "with open_engine('libreoffice') as e: e.recalculate(pathlib.Path(sys.argv[1]))"
    )
    environment = os.environ | {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    command = [sys.executable, "-c", code, write(ONE_FORMULA)]
    with subprocess.Popen(command, env=environment) as parent, pipe.open() as alive:
        assert alive.readline() == "started\n"
        parent.send_signal(getattr(signal, ending))
        assert alive.read() == ""


def test_progress_reaches_the_caller_and_ends_complete(write, monkeypatch):
    eager = "import workbook_builder.recalc.worker as w; w._PROGRESS_SECONDS = 0; "
    monkeypatch.setattr(process, "_CHILD_PROGRAM", eager + process._CHILD_PROGRAM)
    calls = []
    with open_engine("formulas", lambda *call: calls.append(call)) as engine:
        engine.recalculate(write({"S": {"A1": "=1+1", "A2": "=A1*2"}}))
    assert sorted(set(calls)) == [(1, 2), (2, 2)]
    assert calls == sorted(calls)


def test_a_short_run_shows_no_progress(monkeypatch):
    monkeypatch.setattr(time, "monotonic", lambda: 0.0)
    sent = []
    report = worker._now_and_then(lambda *message: sent.append(message))
    report(1, 2)
    report(2, 2)
    assert sent == []
