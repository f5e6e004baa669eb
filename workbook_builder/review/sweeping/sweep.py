"""Chosen outputs of a case, for each of many scenarios."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.values import Change, doubt_about
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.limits import MAX_TABLE_CELLS
from workbook_builder.common.reporting import counted
from workbook_builder.model.evaluation import Array, Number, no_value
from workbook_builder.model.nodes import Cell
from workbook_builder.review.batches import Batch, Column, Rows, batches
from workbook_builder.review.sweeping.scenarios import (
    SCENARIO,
    Range,
    Scenarios,
    from_file,
    from_lists,
    from_ranges,
)

if TYPE_CHECKING:
    from pandas import DataFrame

PROBLEM = "problem"


@dataclass(frozen=True)
class Sweep:
    """`values` has a row for each scenario, and a column for each of `inputs` and `outputs`.

    `problems` says, by row, why a scenario is impossible. Its outputs are NaN.
    """

    case: LoadedCase
    scenarios: Scenarios
    inputs: list[Cell]
    outputs: list[Cell]
    values: Array
    problems: Mapping[int, str]
    warnings: list[str]

    @property
    def cells(self) -> list[Cell]:
        return self.inputs + self.outputs

    @property
    def headings(self) -> list[str]:
        return [SCENARIO, *(cell.key for cell in self.cells), *[PROBLEM] * bool(self.problems)]

    def rows(self) -> Iterator[list[str | float | None]]:
        """Under `headings`, with None for a blank."""
        for at, (name, row) in enumerate(zip(self.scenarios.names, self.values, strict=True)):
            numbers = np.where(np.isnan(row), np.array(None), row).tolist()
            yield [name, *numbers, *[self.problems.get(at)] * bool(self.problems)]


def sweep(
    case: LoadedCase,
    *,
    vary: Mapping[str, Range] | None = None,
    scenarios: Path | Mapping[str, Iterable[Change]] | None = None,
    outputs: Sequence[str] = (),
) -> "DataFrame":
    from pandas import DataFrame, Index

    swept = run_sweep(case, vary, scenarios, outputs)
    index = Index(swept.scenarios.names, name=SCENARIO)
    frame = DataFrame(swept.values, index=index, columns=[cell.key for cell in swept.cells])
    if swept.problems:
        frame[PROBLEM] = [swept.problems.get(at, "") for at in range(len(frame))]
    return frame


def run_sweep(
    case: LoadedCase,
    vary: Mapping[str, Range] | None,
    scenarios: Path | Mapping[str, Iterable[Change]] | None,
    outputs: Sequence[str],
) -> Sweep:
    chosen, shown = _read(case, vary, scenarios, outputs)
    keys, count = [*chosen.inputs, *(cell.key for cell in shown)], len(chosen.names)
    if count * len(keys) > MAX_TABLE_CELLS:
        what = (
            f"the result would have {count * len(keys):,} cells; the limit is {MAX_TABLE_CELLS:,}"
        )
        raise InputError(Problem("sweep", what, "Use fewer scenarios, or choose with --output."))
    values = np.empty((count, len(keys)))
    problems: dict[int, str] = {}
    cautions: Counter[str] = Counter()
    varied: dict[str, Column] = {
        key: partial(np.take, column) for key, column in chosen.inputs.items()
    }
    for batch in batches(case, varied, count):
        values[batch.rows] = batch.table(keys)
        for rows, problem in _impossible(case, batch):
            problems |= {row: problem for row in rows.tolist() if row not in problems}
        cautions.update(_cautions(case, batch))
    values[list(problems), len(chosen.inputs) :] = np.nan
    warnings = [*case.warnings, *_doubts(case, chosen)]
    warnings += [f"Not so in {counted(n, SCENARIO)}: {text}" for text, n in cautions.items() if n]
    inputs = [case.book.inputs[key] for key in chosen.inputs]
    return Sweep(case, chosen, inputs, shown, values, dict(sorted(problems.items())), warnings)


def _read(
    case: LoadedCase,
    vary: Mapping[str, Range] | None,
    scenarios: Path | Mapping[str, Iterable[Change]] | None,
    outputs: Sequence[str],
) -> tuple[Scenarios, list[Cell]]:
    problems: list[Problem] = []
    cells = [] if outputs else case.book.results
    for key in outputs:
        try:
            cells.append(case.cell(key, f"--output {key}"))
        except InputError as error:
            problems += error.problems
    try:
        chosen = _scenarios(case, vary, scenarios)
    except InputError as error:
        raise InputError(*error.problems, *problems) from None
    if problems:
        raise InputError(*problems)
    return chosen, [cell for cell in dict.fromkeys(cells) if cell.key not in chosen.inputs]


def _scenarios(
    case: LoadedCase,
    vary: Mapping[str, Range] | None,
    scenarios: Path | Mapping[str, Iterable[Change]] | None,
) -> Scenarios:
    if vary and scenarios is None:
        return from_ranges(case, vary)
    if vary or scenarios is None:
        what = "there are both ranges and scenarios" if vary else "there is nothing to vary"
        raise InputError(Problem("sweep", what, "Give --vary or --scenarios, but not both."))
    if isinstance(scenarios, Path):
        return from_file(case, scenarios)
    return from_lists(case, scenarios)


def _impossible(case: LoadedCase, batch: Batch) -> Iterator[tuple[Rows, str]]:
    """What --set would refuse: a broken rule or, failing that, the first division by zero."""
    for rule in case.book.checks.requirements:
        rows = _where(batch, batch.values[rule.cell.key] == 0)
        yield rows, f"This must hold: {rule.cell.line.label}"
    for cell in batch.recalculated:
        if not (finite := np.isfinite(batch.values[cell.key])).all():
            yield _where(batch, ~finite), f"{cell.label} {no_value(cell)}"


def _cautions(case: LoadedCase, batch: Batch) -> dict[str, int]:
    """Those that the case does not already warn of."""
    return {
        f"{rule.cell.line.label}. {rule.advice}": len(
            _where(batch, batch.values[rule.cell.key] == 0)
        )
        for rule in case.book.checks.cautions
        if case.values[rule.cell.key]
    }


def _where(batch: Batch, test: Number) -> Rows:
    return batch.rows.compress(np.broadcast_to(test, batch.rows.shape))


def _doubts(case: LoadedCase, scenarios: Scenarios) -> Iterator[str]:
    for key, column in scenarios.inputs.items():
        values, unit = np.unique(column[~np.isnan(column)]).tolist(), case.book.inputs[key].unit
        if doubt := next(filter(None, (doubt_about(value, unit) for value in values)), ""):
            yield f"{key}: {doubt}"
