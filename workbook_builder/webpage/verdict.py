"""Whether what the page shows has been verified, and which cells are changed or in doubt."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from workbook_builder.building.build import build_case
from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.published import Outcome, Tie
from workbook_builder.common.reporting import counted
from workbook_builder.model.evaluation import evaluate
from workbook_builder.model.nodes import Cell
from workbook_builder.recalc import Engine
from workbook_builder.review.auditing.verify import verify
from workbook_builder.review.comparison import Fault, checks_of
from workbook_builder.review.coverage import Coverage
from workbook_builder.review.explaining.subject import Subject
from workbook_builder.review.tying.tie_out import tie_figures
from workbook_builder.webpage.numbers import shown

_LONGEST_TEXT = 24
_UNSOUND = (
    "This page shows the correct figures for the inputs now in the file. An input that cannot be "
    "used keeps its original value. Where the file is known to show a different figure, that one "
    "appears beneath the correct one."
)


@dataclass(frozen=True)
class Verdict:
    """`workbook` is the name of a file that came back, or "" for a case.

    `faulty` has the cells at fault, and `unreliable` a cell at fault behind each that rests on one.
    `earlier` has the value, as built or as filed, of changed inputs and the cells that they move.
    `in_file` has what the workbook shows, where that is not what the page does.
    """

    ok: bool
    explanation: str
    facts: Mapping[str, str]
    workbook: str
    faults: list[Fault]
    warnings: list[str]
    ties: Mapping[str, Tie]
    faulty: Mapping[Cell, Fault]
    unreliable: Mapping[Cell, Cell]
    changed: list[Cell]
    earlier: Mapping[Cell, float | None]
    exception: str = ""  # what a verdict of ok does not cover, as the end of a sentence
    in_file: Mapping[Cell, str] = field(default_factory=dict)


def verdict_on(source: LoadedCase | Path, subject: Subject, engine: Engine) -> Verdict:
    """A workbook is verified as by `verify`, and a case as by `build`."""
    case, cells = subject.case, subject.case.book.cells
    if isinstance(source, Path):
        proof, workbook, changes = verify(source, engine), source.name, subject.as_built
    else:
        with TemporaryDirectory() as folder:
            proof = build_case(case, Path(folder), engine, force=True)
        workbook, changes = "", _as_filed(case)
    names = [each.name for each in fields(Fault)]
    faults = [Fault(*(fault[name] for name in names)) for fault in proof.data["faults"]]
    faulty = {cells[f.key]: f for f in reversed(faults) if f.key in cells} | dict(subject.faults)
    ties = tie_figures(case, case.published)
    exception = Coverage(**proof.data["reference"], warnings=[]).exception if proof.ok else ""
    return Verdict(
        ok=proof.ok,
        exception=exception,
        explanation=_explanation(proof.ok, exception, faults, bool(workbook)),
        facts=dict(_facts(subject, proof.data, ties)),
        workbook=workbook,
        faults=faults,
        warnings=proof.data["warnings"],
        ties={tie.figure.key: tie for tie in ties},
        faulty=faulty,
        unreliable=_resting_on(case, faulty),
        changed=list(changes),
        earlier=_earlier(case, changes),
        in_file=dict(_in_file(subject)),
    )


def _explanation(ok: bool, exception: str, faults: list[Fault], is_workbook: bool) -> str:
    workbook = "The workbook" if is_workbook else "This case's workbook"
    if ok:
        return (
            f"{workbook} {'is intact. It ' * is_workbook}was recalculated, and agrees with an "
            f"independent calculation of the method{exception}."
        )
    if not faults:
        return "The inputs are as filed, yet some printed figures do not tie."
    remedy = _UNSOUND if is_workbook else "Do not rely on its rates."
    return f"{workbook} has {counted(len(faults), 'fault')}. {remedy}"


def _facts(
    subject: Subject, proof: Mapping[str, Any], ties: list[Tie]
) -> Iterator[tuple[str, str]]:
    """The counts are the proof's own, as an older workbook has not all of today's cells."""
    case = subject.case
    if proof["reference"] and not proof["faults"]:
        formulas = f"{proof['formulas']:,} recalculated ({proof['engine']} engine)"
        yield "Formulas", f"{formulas}: {Coverage(**proof['reference'], warnings=[]).sentence}"
        if checks := sum(cell in subject.addresses for cell in checks_of(case.book)):
            yield "Checks", f"{checks:,} of {checks:,} pass"
        if added := sum(cell not in subject.addresses for cell in case.book.cells.values()):
            cells = counted(added, "cell")
            yield "Added", f"The page has {cells} newer than the workbook, and outside this verdict"
    if counts := Counter(tie.outcome for tie in ties):
        tied = sum(tie.outcome.ties for tie in ties)
        tally = ", ".join(f"{counts[o]:,} {o}" for o in Outcome if counts[o])
        caveat = f". With {counted(len(case.departures), 'input')} not as filed, some may differ"
        figures = f"{tied:,} of {counted(len(ties), 'printed figure')} tie"
        whose = "On the method's values, " * bool(subject.faults)
        yield "Tie-out", f"{whose}{figures} ({tally}){caveat * bool(case.departures)}"
    else:
        yield "Tie-out", "The case has no printed figures"
    if switches := case.book.switches:
        as_filed = sum(case.values[cell.key] == 1 for cell in switches)
        yield "Findings", f"{as_filed} of {counted(len(switches), 'switch', 'switches')} as filed"


def _as_filed(case: LoadedCase) -> dict[Cell, float | None]:
    inputs = case.book.inputs
    filed: dict[Cell, float | None] = {}
    for key in case.departures:
        if key in inputs and inputs[key] in case.book.switches:
            filed[inputs[key]] = 1.0
        elif key in inputs and key in case.sources:
            filed[inputs[key]] = case.sources[key].value
    return filed


def _earlier(case: LoadedCase, changes: Mapping[Cell, float | None]) -> dict[Cell, float | None]:
    if not changes:
        return {}
    inputs = {**case.inputs, **{cell.key: value for cell, value in changes.items()}}
    before = evaluate(case.book, {k: value for k, value in inputs.items() if value is not None})
    moved = (c for c in case.formulas if _differ(before[c.key], case.values[c.key]))
    return {cell: before.get(cell.key) for cell in (*changes, *moved)}


def _differ(before: float, now: float) -> bool:
    return not math.isclose(before, now, rel_tol=1e-12, abs_tol=1e-9)


def _in_file(subject: Subject) -> Iterator[tuple[Cell, str]]:
    case = subject.case
    for cell, held in subject.showing.items():
        if cell in subject.blamed and cell.key in case.book.cells:
            is_entered = cell.key in case.inputs
            text = held if isinstance(held, str) else shown(cell, held, is_entered)
            if text != shown(cell, case.values.get(cell.key), is_entered):
                yield cell, text[:_LONGEST_TEXT] + "…" * (len(text) > _LONGEST_TEXT)


def _resting_on(case: LoadedCase, faulty: Mapping[Cell, Fault]) -> dict[Cell, Cell]:
    causes = {cell: cell for cell in faulty}
    for cell in case.formulas if faulty else ():
        if cause := next((causes[c] for c in (cell, *cell.precedents) if c in causes), None):
            causes[cell] = cause
    return {cell: cause for cell, cause in causes.items() if cell not in faulty}
