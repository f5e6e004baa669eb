"""The `read` command: a case folder from a filing's PDF or text."""

import os
from dataclasses import replace
from pathlib import Path

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.rolling import rolled_forward
from workbook_builder.cases.saving import case_files
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.reporting import Report, counted
from workbook_builder.files.writing import write_folder
from workbook_builder.reading.document import read_lines
from workbook_builder.reading.evidence import weigh
from workbook_builder.reading.layout import find_layout
from workbook_builder.reading.offers import offers
from workbook_builder.reading.outcome import blank_inputs, new_case, outcomes
from workbook_builder.reading.read_report import read_report
from workbook_builder.reading.repairs import propose
from workbook_builder.reading.searching import Search
from workbook_builder.reading.shape import mismatches
from workbook_builder.reading.to_review import Reading


def read(path: Path, folder: Path, start: LoadedCase, year: int | None = None) -> Report:
    if os.path.lexists(folder):  # said now, and not after the work
        remedy = "Choose a new name, or move what is there out of the way."
        raise InputError(Problem(str(folder), "this already exists", remedy))
    if year is not None and year != getattr(start.settings, "year", None):
        # What was a placeholder in the old filing is a fact in the new one.
        sources = {key: own for key, own in start.sources.items() if not own.is_placeholder}
        start = rolled_forward(replace(start, sources=sources), year)
    layout = find_layout(start.book, read_lines(path))
    if not layout.placed:
        what = f"none of the tables of {start.name} can be found in it"
        remedy = "Check that it is the filing, and that --from names a case of the same method."
        remedy += " If its tables are images, run OCR on it first."
        raise InputError(Problem(str(path), what, remedy))
    search = Search(layout)
    search.run()
    account = search.account()
    evidence, shape = weigh(search, account), mismatches(start, layout)
    is_in_doubt = any(each.doubts_the_source for each in shape)
    if is_in_doubt:
        evidence = {cell: replace(each, is_confirmed=False) for cell, each in evidence.items()}
    repairs = [] if is_in_doubt else propose(search, account)
    found = outcomes(start, search, account, evidence, repairs)
    case = new_case(start, path.name, found, search, account)
    faults = _faults(case)
    is_unsound = faults and not blank_inputs(case)
    reading = Reading(
        path,
        folder,
        case,
        found,
        search,
        account,
        shape,
        {} if is_unsound or any(each.upsets_the_rest for each in shape) else offers(case, search),
        faults,
    )
    write_folder(folder, case_files(case))
    return read_report(reading)


def _faults(case: LoadedCase) -> list[str]:
    """The rules that the inputs break. The folder is written even so, to be corrected."""
    if blank := blank_inputs(case):
        return [f"{counted(len(blank), 'input')} must be filled in, such as {blank[0]}."]
    try:
        case.require_sound()
    except InputError as error:
        return [str(problem) for problem in error.problems]
    return []
