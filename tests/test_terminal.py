"""What a terminal is shown, and what a pipe is given."""

import errno
import io
import re
import sys
from contextlib import redirect_stdout

import pytest

from tests.support import run
from workbook_builder.cli import main
from workbook_builder.cli.terminal import for_stream

CODES = re.compile(r"\x1b\[[\d;]*m")


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def colour_terminal(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")


def on_terminal(*words):
    with redirect_stdout(Terminal()) as terminal:
        main([str(word) for word in words])
    return terminal.getvalue()


def test_verdicts_are_green_or_red(tmp_path):
    built = on_terminal("build", "pseg-reconciliation", "--out", tmp_path, "--engine", "fast")
    assert "\x1b[1;32mverified\x1b[0m" in built
    assert "\x1b[1;32mNo difference" in on_terminal("diff", "reco-2026", "reco-2026")
    assert "\x1b[1;32m" in on_terminal("tie-out", "reco-2026")
    (tmp_path / "p.csv").write_text("key,printed\nE/winter.all.ex_sut/sc1,15.000\n")
    untied = on_terminal("tie-out", "reco-2026", "--against", tmp_path / "p.csv")
    assert "\x1b[1;31mdiscrepancy" in untied
    assert "\x1b[1;32m" not in untied


def test_a_failure_is_never_green_whatever_the_names_in_it():
    shown = for_stream("mine: FAILED. Utility: verified costs", Terminal())
    assert shown == "mine: \x1b[1;31mFAILED\x1b[0m. Utility: verified costs"


@pytest.mark.parametrize(("name", "value"), [("NO_COLOR", "1"), ("TERM", "dumb")])
def test_colour_can_be_turned_off(name, value, monkeypatch):
    monkeypatch.setenv(name, value)
    assert not CODES.search(on_terminal("diff", "reco-2026", "reco-2026"))


def test_pipes_and_json_get_no_colour():
    assert not CODES.search(run("diff", "reco-2026", "reco-2026").out)
    assert not CODES.search(on_terminal("diff", "reco-2026", "reco-2026", "--json"))


def test_a_long_line_is_wrapped_under_its_label_with_paths_whole():
    path = "/a-folder" * 10
    line = f"  Warning    {'some words ' * 10}{path} and more"
    first, *rest = CODES.sub("", for_stream(line, Terminal())).split("\n")
    assert len(first) <= 80
    assert all(text.startswith(" " * 13) for text in rest)
    assert " ".join([first, *rest]).split() == line.split()
    assert for_stream(line, io.StringIO()) == line


@pytest.mark.parametrize("number", [errno.EPIPE, errno.EINVAL], ids=["posix", "windows"])
def test_a_closed_pipe_is_no_error(number, tmp_path, monkeypatch):
    class Closed(io.TextIOWrapper):
        def write(self, _):
            raise OSError(number, "closed")

    with Closed((tmp_path / "out").open("wb")) as closed:
        monkeypatch.setattr(sys, "stdout", closed)
        assert main(["list"]) == 0
