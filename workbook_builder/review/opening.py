"""A case from wherever a reviewer has it: a bundled name, a folder or a workbook."""

from dataclasses import replace
from pathlib import Path

from workbook_builder.cases.bundled import CASE_FILE, is_case_name
from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.loading import load
from workbook_builder.common.reporting import counted
from workbook_builder.review.auditing.formula_audit import audit_formulas
from workbook_builder.review.auditing.typed_inputs import read_inputs
from workbook_builder.xlsx.saved.reading import read_workbook

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls")


def is_workbook(source: str | Path) -> bool:
    """Whether the user means a workbook, even one that turns out not to exist."""
    path = Path(source)
    if path.name == CASE_FILE or path.is_dir() or is_case_name(source):
        return False
    return path.is_file() or path.suffix.casefold() in _WORKBOOK_SUFFIXES


def open_case(source: str | Path) -> LoadedCase:
    """A workbook gives the inputs now in it, under the formulas as they were built.

    If its formulas have been edited, the case's warnings say so.
    """
    if not is_workbook(source):
        return load(source)
    saved = read_workbook(Path(source))
    case = read_inputs(saved).require_usable()
    if faults := audit_formulas(saved).faults:
        warning = (
            f"{source}: its formulas have {counted(len(faults), 'fault')}, the first at "
            f"{faults[0].cell}. Only its inputs are used, so it may show other figures than these. "
            "`workbook-builder verify` lists the faults."
        )
        return replace(case, reading_warnings=(*case.reading_warnings, warning))
    return case
