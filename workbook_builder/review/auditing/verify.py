"""Audits a workbook that has been out in the world, with nothing beside it."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.reporting import (
    Report,
    counted,
    make_report,
    warning_lines,
    wrapped,
)
from workbook_builder.files.writing import write_file
from workbook_builder.recalc import Engine
from workbook_builder.review.auditing.junit import junit_bytes
from workbook_builder.review.auditing.recalculation import differences, recalculate
from workbook_builder.review.auditing.typed_inputs import read_inputs
from workbook_builder.review.auditing.value_audit import Audit
from workbook_builder.review.comparison import Fault, checks_of, expected_values
from workbook_builder.xlsx.saved.reading import read_workbook

_MOST_FAULTS_SHOWN = 25
_ROUNDS_TO_DISPLAY = Fault(
    kind="precision",
    key="",
    cell="The workbook",
    label="Calculation options",
    found='"Set precision as displayed" is on, which cuts every number to the digits shown',
    expected="off, under File > Options > Advanced. Inputs that it has cut must be entered again",
)


def verify(path: Path, engine: Engine, junit: Path | None = None) -> Report:
    if junit and (junit.suffix.casefold() != ".xml" or _same_file(junit, path)):
        what = "this could put an XML report in place of a workbook or a case's file"
        raise InputError(Problem(f"--junit {junit}", what, "Name a file such as verify.xml."))
    audit = Audit(read_inputs(read_workbook(path)))
    faults = _faults(audit, engine)
    case = audit.case
    data = {
        "workbook": str(path),
        "case": audit.saved.built.name,
        "engine": engine.name,
        "inputs": len(case.book.inputs),
        "formulas": len(case.book.order),
        "changed_inputs": audit.typed.changes_data(),
        "faults": [asdict(fault) for fault in faults],
        "stale": case.stale,
        "warnings": case.warnings,
    }
    report = make_report(not faults, data, _lines(audit, faults, engine.name))
    if junit:
        write_file(junit, junit_bytes(path.name, faults, str(report)))
    return report


def _same_file(first: Path, second: Path) -> bool:
    return os.path.realpath(first) == os.path.realpath(second)


def _faults(audit: Audit, engine: Engine) -> list[Fault]:
    if not audit.saved.keeps_precision:
        return [_ROUNDS_TO_DISPLAY, *audit.faults]  # every stored value follows from this
    # The reference is defined only for inputs that a build would accept. Others always fail.
    if not audit.inputs_make_sense:
        values = audit.case.values
        return [*audit.faults, *audit.consequences_of_inputs(values), *_stale(audit, values)]
    expected = expected_values(audit.case)
    differing = differences(audit, expected, recalculate(audit, expected, engine))
    # Where the reference and the formulas part ways, the stored values follow the formulas.
    stale = _stale(audit, audit.case.values if differing else expected)
    return [*audit.faults, *audit.consequences_of_inputs(expected), *differing, *stale]


def _stale(audit: Audit, expected: Mapping[str, float]) -> list[Fault]:
    return list(dict.fromkeys(audit.stale(expected).values()))


def _lines(audit: Audit, faults: Sequence[Fault], engine: str) -> Iterator[str]:
    case, filing = audit.case, audit.case.document.filing
    status = f"FAILED, with {counted(len(faults), 'fault')}" if faults else "verified"
    yield f"{audit.saved.path}: {status}."
    yield f"  Case       {filing.utility}, {filing.title}" + " (illustrative)" * filing.illustrative
    if not faults:
        formulas, passed = counted(len(case.book.order), "formula"), len(checks_of(case.book))
        yield f"  Formulas   {formulas} intact, recalculated ({engine} engine), match the reference"
        yield f"  Checks     {passed:,} of {passed:,} pass"
    yield from audit.typed.changes_lines()
    if case.stale:
        yield f"  STALE      {counted(len(case.stale), 'input')} carried over from an earlier year"
    yield from warning_lines(case.warnings)
    for number, fault in enumerate(faults[:_MOST_FAULTS_SHOWN], 1):
        yield ""
        for lead, text in (
            (f"{number:>3}. ", f"{fault.cell}  {fault.label}  [{fault.kind}]"),
            ("     Found:     ", fault.found),
            ("     Should be: ", fault.expected),
        ):
            yield from wrapped(text, lead, " " * len(lead))
    if (more := len(faults) - _MOST_FAULTS_SHOWN) > 0:
        yield ""
        yield f"  ... and {more:,} more (--json lists them all)"
