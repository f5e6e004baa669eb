"""The inputs that give some targets, and whether the targets settle them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.published import Figure
from workbook_builder.cases.sources import Source, Status
from workbook_builder.cases.values import write_value
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.reporting import counted
from workbook_builder.model.nodes import Cell
from workbook_builder.model.units import Style
from workbook_builder.review.solving.equations import (
    Equations,
    independent,
    inputs_behind,
)
from workbook_builder.review.solving.scanning import is_idle, scan, stretches
from workbook_builder.review.solving.searching import (
    WIDEST_DIGITS,
    Region,
    extent,
    is_loose,
    search,
)
from workbook_builder.review.solving.targets import meets

_MOST_TOGETHER = 24
_MOST_COMBINATIONS = 512
_MOST_NAMED = 3


class Verdict(StrEnum):
    SETTLED = "settled"
    CLOSEST = "closest"
    UNUSED = "no effect"
    TRADES_OFF = "trades off"
    SEVERAL = "several solutions"
    LOOSE = "too loose"


@dataclass(frozen=True)
class Answer:
    """What was found for one input. `intervals` has one for each separate solution."""

    cell: Cell
    value: float | None
    verdict: Verdict
    intervals: Sequence[tuple[float, float]] = ()
    has_gaps: bool = False
    targets: Sequence[Figure] = ()  # those that depend on it
    solved_with: Sequence[Cell] = ()
    is_jagged: bool = False  # rounding leaves too many places that might fit to search them all

    def text(self, value: float | None) -> str:
        unit = self.cell.unit
        if value is not None and unit.style is Style.CHOICE:
            return unit.text(value)
        return write_value(value, unit) or "blank"

    @property
    def fitting(self) -> str:
        """The intervals in words."""
        return ", or ".join(
            self.text(low) if low == high else f"{self.text(low)} to {self.text(high)}"
            for low, high in dict.fromkeys(self.intervals)
        )


@dataclass(frozen=True)
class Solution:
    """`case` has the answers' values entered. `fixed` are the targets that depend on none."""

    case: LoadedCase
    answers: Sequence[Answer]
    targets: Sequence[Figure]
    fixed: Sequence[Figure]

    @property
    def missed(self) -> list[Figure]:
        return [t for t in self.targets if not meets(t, self.case.values.get(t.key))]

    @property
    def is_solved(self) -> bool:
        return not self.missed and all(a.verdict is Verdict.SETTLED for a in self.answers)

    def recovered(self) -> LoadedCase:
        """The case, with each settled input marked as recovered and a note on how."""
        sources = {
            answer.cell.key: Source(answer.value, Status.RECOVERED, _note(answer))
            for answer in self.answers
            if answer.verdict is Verdict.SETTLED
        }
        return replace(self.case, sources={**self.case.sources, **sources})


def find_inputs(case: LoadedCase, cells: Sequence[Cell], targets: Sequence[Figure]) -> Solution:
    """The targets' keys must be the case's own. An input that none depends on is left as it is."""
    behind = inputs_behind(case, cells)
    answers = {c: Answer(c, case.values.get(c.key), Verdict.UNUSED) for c in cells}
    changes = {}
    for equations in independent(case, cells, targets):
        _require_small(equations)
        with np.errstate(all="ignore"):
            found = list(_answers(equations))
        for answer in found:
            own = [t for t in equations.targets if answer.cell in behind[t.key]]
            if not own and answer.verdict not in (Verdict.SETTLED, Verdict.CLOSEST):
                answer = replace(answer, verdict=Verdict.UNUSED)
            answers[answer.cell] = replace(answer, targets=own or equations.targets)
            if answer.intervals or answer.verdict is not Verdict.UNUSED:
                changes[answer.cell.key] = answer.value
    solved = case.changed(changes, "--for")
    # The verdict rests on the case itself, calculated afresh at exactly the values reported.
    for cell, answer in answers.items():
        if answer.intervals and not all(meets(t, solved.values.get(t.key)) for t in answer.targets):
            answers[cell] = replace(answer, verdict=Verdict.CLOSEST, intervals=())
    fixed = [t for t in targets if changes.keys().isdisjoint(c.key for c in behind.get(t.key, ()))]
    return Solution(solved, list(answers.values()), targets, fixed)


def _require_small(equations: Equations) -> None:
    combinations = math.prod((equations.high - equations.low + 1)[equations.listed].tolist())
    if len(equations.cells) > _MOST_TOGETHER:
        what = f"{len(equations.cells)} inputs share their targets; the limit is {_MOST_TOGETHER}"
    elif combinations > _MOST_COMBINATIONS and len(equations.cells) > 1:
        what = f"the choices combine in {combinations:,.0f} ways; the limit is {_MOST_COMBINATIONS}"
    else:
        return
    raise InputError(Problem("--for", what, "Solve for fewer inputs at a time."))


def _answers(equations: Equations) -> Iterator[Answer]:
    found = search(equations)
    regions, point = found.regions, found.point
    trading = _trading(equations, regions[0]) if regions and len(point) > 1 else []
    for at, cell in enumerate(equations.cells):
        others = [other for other in equations.cells if other is not cell]
        intervals = sorted((float(r.low[at]), float(r.high[at])) for r in regions)
        value, is_jagged = float(point[at]), not found.is_sure
        if not regions:
            if not others and is_idle(equations, point, at):
                yield Answer(cell, equations.case.values.get(cell.key), Verdict.UNUSED)
            else:
                yield Answer(cell, value, Verdict.CLOSEST, solved_with=others, is_jagged=is_jagged)
            continue
        whole = intervals[0][0], max(high for _, high in intervals)
        is_shared = intervals[-1][0] <= min(high for _, high in intervals)
        if at in trading:
            verdict, intervals = Verdict.TRADES_OFF, [whole]
        elif not is_shared or (cell.unit.style is Style.CHOICE and whole[0] < whole[1]):
            verdict = Verdict.SEVERAL
        else:
            is_open = is_jagged or is_loose(cell, *whole) or _is_level(equations, regions[0], at)
            verdict, intervals = Verdict.LOOSE if is_open else Verdict.SETTLED, [whole]
        if verdict is Verdict.LOOSE and others:
            # Where an input has no slope, only a scan shows how far it can go.
            trial = scan(equations, point, at)
            low, high = extent(cell, np.append(trial.points[trial.fits, at], whole))
            intervals = [(min(low, whole[0]), max(high, whole[1]))]
        has_gaps = any(region.has_gaps for region in regions)
        yield Answer(cell, value, verdict, intervals, has_gaps, (), others, is_jagged)


def _is_level(equations: Equations, region: Region, at: int) -> bool:
    """Whether the input moves no target here, as beyond a cap, though it has room to move."""
    if region.high[at] - region.low[at] <= WIDEST_DIGITS * equations.digit[at]:
        return bool(equations.listed[at] and region.high[at] > region.low[at])
    ends = np.tile(region.point, (3, 1))
    ends[:, at] = np.linspace(region.low[at], region.high[at], 5)[1:-1]
    return not equations.slopes(ends)[:, :, at].any()


def _trading(equations: Equations, region: Region) -> list[int]:
    """The inputs that are held far more closely alone than when the others may make up for them."""
    slopes = equations.slopes(region.point[None])[0, : len(equations.targets)]
    norms = np.linalg.norm(slopes, axis=0)
    slopes = slopes / np.where(norms > 0, norms, 1)
    found = []
    for at, cell in enumerate(equations.cells):
        others = np.delete(slopes, at, axis=1)
        imitation = others @ np.linalg.lstsq(others, slopes[:, at], rcond=1e-7)[0]
        is_imitated = norms[at] > 0 and np.linalg.norm(slopes[:, at] - imitation) < 1e-6
        if is_imitated or is_loose(cell, region.low[at], region.high[at]):
            alone = stretches(scan(equations, region.point, at))
            width = sum(float(np.ptp(stretch[:, at])) for stretch in alone)
            if region.high[at] - region.low[at] > 3 * width:
                found.append(at)
    return found


def _note(answer: Answer) -> str:
    named = [f"{target.key} = {target.printed}" for target in answer.targets[:_MOST_NAMED]]
    more = len(answer.targets) - len(named)
    note = f"solved from {', '.join(named)}" + f" and {counted(more, 'other figure')}" * bool(more)
    if others := answer.solved_with:
        keys = ", ".join(cell.key for cell in others)
        note += f", with {keys if len(others) <= _MOST_NAMED else f'{len(others)} other inputs'}"
    low, high = answer.intervals[0]
    return (
        f"{note}; {'no other value fits' if low == high else f'values from {answer.fitting} fit'}"
    )
