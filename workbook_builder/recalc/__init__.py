"""Spreadsheet engines that recalculate a workbook file, behind one interface."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Protocol

from workbook_builder.common.errors import InputError, Problem, did_you_mean
from workbook_builder.recalc.process import EngineProcess
from workbook_builder.recalc.results import Progress, Result, Results
from workbook_builder.recalc.soffice import find_soffice

__all__ = ["ENGINES", "Engine", "Result", "open_engine"]

ENGINES = ("formulas", "fast", "libreoffice")


class Engine(Protocol):
    """A running engine. It can recalculate any number of files, one at a time."""

    name: str

    def recalculate(self, path: Path) -> Results:
        """The fresh result of every formula cell, by sheet name and address (such as "D14")."""


@contextmanager
def open_engine(name: str, progress: Progress | None = None) -> Iterator[Engine]:
    """Start an engine, which warms up in the background until it is first used.

    The `formulas` engine calls `progress(done, total)` now and then during a long run.
    """
    if name not in ENGINES:
        remedy = f"{did_you_mean(name, ENGINES)}Choose one of: {', '.join(ENGINES)}."
        raise InputError(Problem("--engine", f"there is no engine named {name!r}", remedy))
    if name == "libreoffice":
        find_soffice()
    if name == "fast" and not find_spec("formualizer"):
        what = "its library, formualizer, is not installed, as it is not made for every computer"
        remedy = "Leave out --engine, or use --engine libreoffice."
        raise InputError(Problem("--engine fast", what, remedy))
    engine = EngineProcess(name, progress)
    try:
        yield engine
    finally:
        engine.close()
