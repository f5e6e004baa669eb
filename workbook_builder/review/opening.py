"""A case from wherever a reviewer has it: a bundled name, a folder or a workbook."""

from dataclasses import replace
from pathlib import Path

from workbook_builder.cases.bundled import CASE_FILE, is_case_name
from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.loading import load
from workbook_builder.common.reporting import counted
from workbook_builder.review.auditing.audit import Audit
from workbook_builder.review.auditing.value_audit import stale_results, values_calculated
from workbook_builder.xlsx.saved.reading import read_workbook

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls")


def is_workbook(source: str | Path) -> bool:
    """Whether the user means a workbook, even one that turns out not to exist."""
    path = Path(source)
    if path.name == CASE_FILE or path.is_dir() or is_case_name(source):
        return False
    return path.is_file() or path.suffix.casefold() in _WORKBOOK_SUFFIXES


def open_case(source: str | Path, *, mislabelled: bool = False) -> LoadedCase:
    """A workbook gives the inputs now in it, under today's method.

    If it has faults, the case's warnings say so, and it has the figures that the file calculates.
    `mislabelled` admits sorted or relabelled inputs, for a caller that goes by those figures.
    """
    if not is_workbook(source):
        return load(source)
    audit = Audit(read_workbook(Path(source)))
    case = audit.require_usable(mislabelled=mislabelled)
    faults = [fault for fault in audit.faults if fault not in audit.typed.faults.values()]
    faults += dict.fromkeys(stale_results(audit, case.values).values())
    if not faults:
        return case
    warning = (
        f"{source} has {counted(len(faults), 'fault')}, the first at {faults[0].cell}, so it may "
        "show other figures than its inputs give. `workbook-builder verify` lists the faults."
    )
    warnings = (*case.reading_warnings, warning)
    return replace(case, reading_warnings=warnings, faulty_values=values_calculated(audit))
