"""Next year's case, from this year's."""

import re

from workbook_builder.cases.bundled import CASE_FILE
from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.document import read_document, validated
from workbook_builder.cases.loading import declared
from workbook_builder.cases.plugins import blaming_package
from workbook_builder.cases.saving import rewritten
from workbook_builder.cases.sources import Source, Status
from workbook_builder.common.errors import InputError, Problem

_STALE_NOTE = "carried over from {name}; change it, or mark it confirmed in sources.csv"


def rolled_forward(case: LoadedCase, year: int) -> LoadedCase:
    """Without the printed figures, findings and switches, and with every old input stale."""
    if case.method.roll is None:
        what = f"{case.name} is not a yearly filing, so it cannot be rolled forward"
        raise InputError(Problem("--year", what, "Leave out --year to get a copy to edit."))
    # A new year has no old result to keep.
    corrected = {correction.setting: correction.new for correction in case.corrections}
    with blaming_package(case.method):
        rolled = case.method.roll(case.settings.model_copy(update=corrected), year)
    settings = validated(case.method.settings, rolled.settings, "--year")
    book = declared(case.method, settings)

    inputs, sources = dict(rolled.known), {}
    stale = _STALE_NOTE.format(name=case.name)
    for key, cell in book.inputs.items():
        olds = [case.book.cells[old] for old in rolled.carry(key) if old in case.values]
        if cell.follows:  # it goes on following, unless the old case overrode it too
            olds = [old for old in olds[:1] if old.follows and old.key in case.inputs]
        carried = [case.values[old.key] for old in olds]
        if key not in inputs and carried:
            inputs[key] = carried[0]
            sources[key] = Source(inputs[key], Status.STALE, stale)

    filing = case.document.filing
    retitled = {
        "utility": filing.utility,
        "title": re.sub(r"\b\d{4}\b", lambda old: str(int(old[0]) + rolled.years), filing.title),
        "docket": "",
        "filed": "",
        "illustrative": filing.illustrative or None,
    }
    toml = rewritten(case.toml, {"filing": retitled, "settings": rolled.settings, "findings": None})
    return LoadedCase(
        name=case.name,
        toml=toml,
        document=read_document(toml, CASE_FILE),
        method=case.method,
        settings=settings,
        book=book,
        inputs={key: inputs[key] for key in book.inputs if key in inputs},
        sources=sources,
    )
