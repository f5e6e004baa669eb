"""Audits a workbook that has been out in the world, with nothing beside it."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import cache, partial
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
from workbook_builder.review.auditing.audit import Audit
from workbook_builder.review.auditing.junit import junit_bytes
from workbook_builder.review.auditing.recalculation import differences
from workbook_builder.review.auditing.value_audit import (
    consequences_of_inputs,
    inputs_make_sense,
    stale_results,
)
from workbook_builder.review.comparison import Fault, checks_of, expected_values
from workbook_builder.review.coverage import Coverage, coverage_of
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
    audit = Audit(read_workbook(path))
    faults = _faults(audit, engine)
    case, saved = audit.case, audit.saved
    coverage = coverage_of(case, saved.cells) if inputs_make_sense(audit) else None
    warnings = [*(coverage.warnings if coverage else ()), *_dropped(audit), *case.warnings]
    data = {
        "workbook": str(path),
        "case": audit.saved.built.name,
        "engine": engine.name,
        "format": case.document.format,
        "release": case.document.written_by,
        "inputs": len(saved.record.inputs),
        "formulas": len(saved.cells) - len(saved.record.inputs),
        "reference": coverage.data if coverage else None,
        "changed_inputs": audit.typed.changes_data(),
        "faults": [asdict(fault) for fault in faults],
        "stale": case.stale,
        "placeholders": case.placeholders,
        "warnings": warnings,
    }
    report = make_report(not faults, data, _lines(audit, faults, coverage, warnings, engine.name))
    if junit:
        write_file(junit, junit_bytes(path.name, faults, str(report)))
    return report


def _same_file(first: Path, second: Path) -> bool:
    return os.path.realpath(first) == os.path.realpath(second)


def _faults(audit: Audit, engine: Engine) -> list[Fault]:
    if not audit.saved.keeps_precision:
        return [_ROUNDS_TO_DISPLAY, *audit.faults]  # every stored value follows from this
    # The reference is defined only for inputs that a build would accept. Others always fail.
    declared = expected = audit.case.values
    differing = []
    if inputs_make_sense(audit):
        reference = cache(partial(expected_values, audit.case))
        differing = differences(audit, reference, engine)
        expected = reference()
    # Where the reference and the formulas part ways, the stored values follow the formulas.
    stale = dict.fromkeys(stale_results(audit, declared if differing else expected).values())
    return [*audit.faults, *consequences_of_inputs(audit, expected), *differing, *stale]


def _dropped(audit: Audit) -> Iterator[str]:
    if cells := list(audit.dropped):
        yield (
            f"The method no longer has {counted(len(cells), 'cell')} of this workbook, such as "
            f"{cells[0].key}. They are checked only against its record, and by what follows."
        )


def _lines(
    audit: Audit,
    faults: Sequence[Fault],
    coverage: Coverage | None,
    warnings: list[str],
    engine: str,
) -> Iterator[str]:
    case, filing = audit.case, audit.case.document.filing
    passed_as = "verified" + (coverage.exception if coverage else "")
    status = f"FAILED, with {counted(len(faults), 'fault')}" if faults else passed_as
    yield f"{audit.saved.path}: {status}."
    yield f"  Case       {filing.utility}, {filing.title}" + " (illustrative)" * filing.illustrative
    if case.document.format == 1:
        yield "  Built by   release 1.0, which recorded neither formulas nor Notes. Formulas are"
        yield "             judged by what they calculate, and the Notes are not checked."
    if coverage and not faults:
        formulas = counted(len(audit.expressions), "formula")
        passed = sum(cell in audit.expressions for cell in checks_of(case.book))
        yield f"  Formulas   {formulas} intact and recalculated ({engine} engine)"
        yield f"  Reference  {coverage.sentence}"
        yield f"  Checks     {passed:,} of {passed:,} pass"
    yield from audit.typed.changes_lines()
    for reason in case.not_final:
        yield f"  NOT FINAL  {reason}"
    if case.stale:
        yield f"  STALE      {counted(len(case.stale), 'input')} carried over, and not confirmed"
    yield from warning_lines(warnings)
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
