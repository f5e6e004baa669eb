"""Makes a case folder from the inputs that have been typed into a workbook."""

from dataclasses import asdict
from pathlib import Path

from workbook_builder.cases.bundled import build_command
from workbook_builder.cases.saving import case_files
from workbook_builder.common.reporting import Report, counted, first_few, make_report, warning_lines
from workbook_builder.files.writing import write_folder
from workbook_builder.review.auditing.audit import Audit
from workbook_builder.xlsx.saved.reading import read_workbook

_MOST_SHOWN = 10


def import_workbook(path: Path, folder: Path) -> Report:
    audit = Audit(read_workbook(path))
    case, typed = audit.require_usable(), audit.typed
    not_kept = [fault for fault in audit.faults if fault not in typed.faults.values()]
    files = case_files(case)
    write_folder(folder, files)
    lines = [f"Made {folder} from {path}, with {counted(len(files), 'file')}."]
    lines += typed.changes_lines()
    if not_kept:
        lines.append(
            f"  Warning    A case holds only inputs, so {counted(len(not_kept), 'other edit')} "
            "could not be kept. The case's figures may differ from the workbook's:"
        )
        lines += first_few([f"    {edit.cell}: {edit.found}" for edit in not_kept], _MOST_SHOWN, 4)
    lines += warning_lines(case.warnings)
    lines.append(f"To build it, run: {build_command(folder)}")
    data = {
        "workbook": str(path),
        "folder": str(folder),
        "files": list(files),
        "changed_inputs": typed.changes_data(),
        "not_kept": [asdict(edit) for edit in not_kept],
        "stale": case.stale,
        "warnings": case.warnings,
    }
    return make_report(True, data, lines)
