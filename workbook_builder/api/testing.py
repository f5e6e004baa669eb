"""For the tests of a method: its declarations against its reference, with no workbook written."""

from collections.abc import Iterator
from contextlib import suppress

from workbook_builder.api.case import Case, FilePath, loaded
from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.scrambling import scrambled
from workbook_builder.common.errors import InputError
from workbook_builder.model.book import upstream
from workbook_builder.model.nodes import Cell
from workbook_builder.review.comparison import agrees, expected_values, shown
from workbook_builder.review.coverage import coverage_of

_MOST_INPUTS_SHOWN = 12


def assert_matches_reference(case: Case | FilePath, *, trials: int = 20, seed: int = 0) -> None:
    """Raise AssertionError unless the method and its reference agree, and every check passes.

    They are compared on the case's own inputs, with its switches off, and on `trials` sets of
    random inputs. The reference must give every Summary cell, and no key that the workbook lacks.
    """
    __tracebackhide__ = True
    own = loaded(case)
    if warnings := coverage_of(own).warnings:
        raise AssertionError(f"{own.name}: {' '.join(warnings)}")
    for inputs, trial in _trials(own, trials, seed):
        for cell, what in _faults(trial):
            raise AssertionError(
                f"{own.name}, on {inputs}: {cell.key} ({cell.label}) {what}. "
                f"The inputs behind it are {_inputs_behind(cell, trial)}."
            )


def _trials(case: LoadedCase, trials: int, first_seed: int) -> Iterator[tuple[str, LoadedCase]]:
    yield "its own inputs", case
    if case.book.switches:
        yield "its own inputs, corrected", case.corrected()
    moved = False
    for seed in range(first_seed, first_seed + trials):
        trial = case
        with suppress(InputError):  # a draw may divide by zero, which a build would refuse
            trial = scrambled(case, seed)
        if trial.inputs != case.inputs:
            moved = True
            yield f"random inputs (seed={seed})", trial
    if trials and not moved:
        raise AssertionError(f"{case.name}: no random inputs met the method's rules for inputs.")


def _faults(case: LoadedCase) -> Iterator[tuple[Cell, str]]:
    """In calculation order, so the first is a cause."""
    expected, given = expected_values(case), case.reference_values()
    for cell in case.formulas:
        if not agrees(cell, case.values[cell.key], expected):
            theirs = shown(expected[cell.key] if cell.key in given else None)
            yield cell, f"is {shown(case.values[cell.key])}, and the reference gives {theirs}"
    for cell in case.book.checks.comparisons:
        if case.values[cell.key] != 1:
            yield cell, "fails"


def _inputs_behind(cell: Cell, case: LoadedCase) -> str:
    inputs = [f"{c.key}={case.inputs.get(c.key, 'blank')}" for c in upstream(cell) if c.entry]
    more = len(inputs) - _MOST_INPUTS_SHOWN
    return (", ".join(inputs[:_MOST_INPUTS_SHOWN]) or "none") + f" and {more} more" * (more > 0)
