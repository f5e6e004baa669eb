"""The report of a build: what was proved, what was not, and the final rates."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from datetime import timedelta
from pathlib import Path

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.market_inputs import hours_sources
from workbook_builder.cases.published import Outcome, Tie
from workbook_builder.common.reporting import (
    Report,
    columns,
    counted,
    first_few,
    make_report,
    warning_lines,
    wrapped,
)
from workbook_builder.model.rows import headings, rows
from workbook_builder.model.tables import Block
from workbook_builder.review.comparison import Fault, checks_of
from workbook_builder.review.coverage import Coverage, coverage_of
from workbook_builder.review.tying.tie_out import gap_remark, zeros_remark

_MOST_SHOWN = 5
_MOST_RATE_ROWS = 40
_WHAT_TO_DO = (
    "The tie-out command shows where these start. Correct what was entered wrongly. If the filing"
    " itself is at odds with its method, give the figure the status unexplained in published.csv."
)


@dataclass(frozen=True)
class Proof:
    engine: str
    faults: list[Fault]
    ties: list[Tie]

    def holds_for(self, case: LoadedCase) -> bool:
        """Printed figures must tie only while the inputs are the filing's own."""
        untied = not case.departures and any(tie.outcome.fails for tie in self.ties)
        return not (self.faults or untied)


def build_report(case: LoadedCase, proof: Proof, workbook: Path, index: Path) -> Report:
    ok, counts = proof.holds_for(case), Counter(tie.outcome for tie in proof.ties)
    coverage = coverage_of(case)
    data = {
        "case": case.name,
        "workbook": str(workbook) if ok else None,
        "cells": str(index) if ok else None,
        "engine": proof.engine,
        "inputs": len(case.book.inputs),
        "formulas": len(case.formulas),
        "reference": coverage.data,
        "faults": [asdict(fault) for fault in proof.faults],
        "tie_out": {
            "figures": len(proof.ties),
            "counts": {str(outcome): counts[outcome] for outcome in Outcome},
            "inputs_not_as_filed": case.departures,
            "discrepancies": [tie.figure.key for tie in proof.ties if tie.outcome.fails],
        },
        "hourly_sources": hours_sources(case.hours),
        "stale": case.stale,
        "placeholders": case.placeholders,
        "warnings": case.warnings + coverage.warnings,
        "results": {cell.key: case.values.get(cell.key) for cell in case.book.results},
    }
    return make_report(ok, data, _lines(case, proof, coverage, workbook if ok else None))


def _lines(
    case: LoadedCase, proof: Proof, coverage: Coverage, workbook: Path | None
) -> Iterator[str]:
    filing = case.document.filing
    status = f"verified{coverage.exception}" if workbook else "FAILED"
    yield (
        f"{case.name}: {status}. {filing.utility}, {filing.title}"
        + " (illustrative)" * filing.illustrative
    )
    yield f"  Workbook   {workbook or 'not written; any earlier workbook is untouched'}"
    yield from _verification(case, proof, coverage)
    yield from _tie_out(case, proof.ties)
    if market := case.document.market:
        days, last = (market.end - market.start).days, market.end - timedelta(days=1)
        yield f"  Period     {counted(days, 'day')}, from {market.start} through {last}"
    for source in hours_sources(case.hours, on_screen=True):
        noun, _, rest = source.partition(" ")
        yield f"  {noun:<11}{rest}"
    if case.book.switches:
        as_filed = sum(case.inputs[cell.key] == 1 for cell in case.book.switches)
        switches = counted(len(case.book.switches), "switch", "switches")
        yield (
            f"  Findings   {as_filed} of {switches} set to repeat the filing"
            + "; --corrected applies the corrections" * bool(as_filed)
        )
    if fixable := sum(bool(finding.corrected) for finding in case.document.findings):
        findings = counted(fixable, "finding")
        yield f"  Findings   --corrected enters the corrected inputs of {findings}"
    for reason in case.not_final:
        yield f"  NOT FINAL  {reason}"
    if stale := case.stale:
        tables = Counter(case.book.inputs[key].table.name for key in stale)
        carried = counted(len(stale), "input")
        yield f"  STALE      {carried} carried over, and neither changed nor confirmed:"
        yield "             " + ", ".join(f"{name} ({number})" for name, number in tables.items())
    yield from warning_lines(coverage.warnings + case.warnings)
    for block in case.book.summary.blocks if workbook else ():
        if block.lines:
            yield ""
            yield from first_few(_rates(block, case), _MOST_RATE_ROWS)


def _verification(case: LoadedCase, proof: Proof, coverage: Coverage) -> Iterator[str]:
    formulas = counted(len(case.formulas), "formula")
    if not proof.faults:
        passed = len(checks_of(case.book))
        yield f"  Formulas   {formulas} recalculated ({proof.engine} engine)"
        yield f"  Reference  {coverage.sentence}"
        yield f"  Checks     {passed:,} of {passed:,} pass"
        return
    yield f"  Formulas   {counted(len(proof.faults), 'fault')} in {formulas}, causes first:"
    yield from first_few([f"    {fault}" for fault in proof.faults], _MOST_SHOWN, 4)


def _tie_out(case: LoadedCase, ties: list[Tie]) -> Iterator[str]:
    if not ties:
        yield "  Tie-out    no printed figures"
        return
    counts = Counter(tie.outcome for tie in ties)
    tally = ", ".join(f"{counts[outcome]:,} {outcome}" for outcome in Outcome if counts[outcome])
    tied = f"{sum(tie.outcome.ties for tie in ties):,} of {len(ties):,} printed figures tie"
    if departures := case.departures:
        changed = counted(len(departures), "input")
        named = ", ".join(departures[:3]) + ", ..." * (len(departures) > 3)
        yield f"  Tie-out    {tied}. With {changed} changed ({named}), they need not all tie."
        return
    yield f"  Tie-out    {tied}: {tally}"
    for remark in (zeros_remark([tie.figure for tie in ties]), gap_remark(case, ties)):
        yield from wrapped(remark, " " * 13, " " * 13)
    untied = [
        f"    {tie.figure.key}: printed {tie.figure.printed}, built "
        + ("nothing" if tie.built is None else tie.figure.like_printed(tie.built, 2))
        for tie in ties
        if tie.outcome.fails
    ]
    yield from first_few(untied, _MOST_SHOWN, 4)
    if untied:
        yield from wrapped(_WHAT_TO_DO, " " * 4, " " * 4)


def _rates(block: Block, case: LoadedCase) -> list[str]:
    heads = headings(block)
    table = [[block.title or block.heading, "", *heads]]
    for row in rows(block):
        cells = (row.cells.get(at) for at in range(len(heads)))
        values = [cell.unit.text(case.values[cell.key]) if cell else "" for cell in cells]
        table.append([row.label, row.unit, *values])
    return columns(table, right=range(2, 2 + len(heads)))
