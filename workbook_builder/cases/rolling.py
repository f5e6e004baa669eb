"""The next filing's case from this one's: next year's, or this year's compliance filing."""

import re
from collections.abc import Callable
from typing import Any

from workbook_builder.cases.bundled import CASE_FILE
from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.document import read_document, validated
from workbook_builder.cases.loading import declared
from workbook_builder.cases.plugins import blaming_package
from workbook_builder.cases.saving import rewritten
from workbook_builder.cases.sources import CARRIED_PLACEHOLDER, Source, Status
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.model.definition import Rolled

_STALE_NOTE = "carried over from {name}; change it, or confirm it"
_PLACEHOLDER_NOTE = CARRIED_PLACEHOLDER + " from {name}; replace it with the real figure"
_TO_REVIEW = "check each under [settings], then take it off this list"


def rolled_forward(case: LoadedCase, year: int) -> LoadedCase:
    """Without the printed figures, findings and switches, and with every old input stale."""
    if (roll := case.method.roll) is None:
        what = f"{case.name} is not a yearly filing, so it cannot be rolled forward"
        raise InputError(Problem("--year", what, "Leave out --year to get a copy to edit."))
    return _next_filing(case, lambda settings: roll(settings, year), "--year")


def compliance_filing(case: LoadedCase) -> LoadedCase:
    """The same year again, with only the inputs that are brought up to date for it stale."""
    if case.method.compliance is None:
        what = f"the method of {case.name} has no compliance filing"
        raise InputError(Problem("--compliance", what, "Leave it out to get a copy to edit."))
    return _next_filing(case, case.method.compliance, "--compliance")


def _next_filing(case: LoadedCase, move: Callable[[Any], Rolled], flag: str) -> LoadedCase:
    # A new filing has no old result to keep.
    corrected = {correction.setting: correction.new for correction in case.corrections}
    with blaming_package(case.method):
        rolled = move(case.settings.model_copy(update=corrected))
    settings = validated(case.method.settings, rolled.settings, flag)
    book = declared(case.method, settings)

    inputs, sources = {}, {}
    for key, cell in book.inputs.items():
        olds = [old for old in rolled.carry(key) if old in case.values]
        if cell.follows:  # it goes on following, unless this very input was overridden
            olds = [key] if key in olds and key in case.inputs and case.cell(key).follows else []
        if key in rolled.known and not cell.follows:
            inputs[key] = rolled.known[key]
        elif olds:
            inputs[key] = case.values[olds[0]]
            sources[key] = _source_of(case, olds[0], rolled, key)

    toml = rewritten(case.toml, _sections(case, rolled))
    return LoadedCase(
        name=case.name,
        toml=toml,
        document=read_document(toml, CASE_FILE),
        method=case.method,
        settings=settings,
        book=book,
        inputs=inputs,
        sources=sources,
    )


def _source_of(case: LoadedCase, key: str, rolled: Rolled, new_key: str) -> Source:
    old = case.source(key)
    if new_key in rolled.placeholders or (old and old.is_placeholder):
        return Source(case.values[key], Status.STALE, _PLACEHOLDER_NOTE.format(name=case.name))
    if rolled.is_stale(new_key):
        return Source(case.values[key], Status.STALE, _STALE_NOTE.format(name=case.name))
    if old and not old.is_filed:
        return old
    # What the earlier filing printed is not what the later one must tie to.
    how = f"{old.status} in {case.name}" if old else f"as in {case.name}"
    note = f"{how}; {old.note}" if old and old.note else how
    return Source(case.values[key], Status.CONFIRMED, note)


def _sections(case: LoadedCase, rolled: Rolled) -> dict[str, Any]:
    import tomlkit  # slow to import

    filing = case.document.filing
    retitled = {
        "utility": filing.utility,
        "title": re.sub(r"\b\d{4}\b", lambda old: str(int(old[0]) + rolled.years), filing.title),
        "docket": "" if rolled.years else filing.docket,
        "filed": "",
        "illustrative": filing.illustrative or None,
    }
    sections = {"filing": retitled, "settings": rolled.settings, "findings": None}
    if rolled.years and (names := [name for name in rolled.settings if name != "year"]):
        return sections | {"stale_settings": tomlkit.item(names).comment(_TO_REVIEW)}
    return sections
