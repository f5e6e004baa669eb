"""A copy of a case whose settings have been changed, with its tables made to fit them."""

from dataclasses import dataclass, replace
from pathlib import Path

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.findings import problems_with
from workbook_builder.cases.folder import find_folder
from workbook_builder.cases.loading import read_folder
from workbook_builder.cases.saving import rewritten
from workbook_builder.cases.tables import Reading


@dataclass(frozen=True)
class Reshaped:
    """`blank` has the keys of inputs that need a value. `dropped` says what is left behind."""

    case: LoadedCase
    blank: list[str]
    dropped: list[str]


def reshaped(source: str | Path) -> Reshaped:
    """While any input is blank, the case can be saved but not calculated."""
    reading = Reading(reshaping=True)
    case = read_folder(find_folder(source), reading)
    book, findings = case.book, case.document.findings
    blank = [key for key, cell in book.inputs.items() if not cell.may_be_blank]
    blank = [key for key in blank if key not in case.inputs]
    dropped = [*reading.dropped, *(text for text in case.reading_warnings if "not read" in text)]
    if not (blank or reading.dropped):
        case.require_sound()
    lapsed = [finding for finding in findings if any(problems_with(finding, book, (), ""))]
    if lapsed:
        kept = [f.model_dump(exclude_defaults=True) for f in findings if f not in lapsed]
        case = replace(case, toml=rewritten(case.toml, {"findings": kept or None}))
        dropped += [f"The finding {f.title!r} has no switch or input left." for f in lapsed]
    if blank or reading.dropped:
        published = tuple(figure for figure in case.published if figure.key in book.cells)
        case = replace(case, published=published)
    return Reshaped(case, blank, dropped)
