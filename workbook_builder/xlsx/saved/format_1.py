"""Stands in for the record that a format-1 workbook lacks, from what the migrations know."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches

from workbook_builder.cases.case import LoadedCase
from workbook_builder.migrations.format_1 import sheets as old
from workbook_builder.migrations.format_1.files import old_inputs
from workbook_builder.migrations.format_1.tables import OldTable
from workbook_builder.xlsx.as_built import AsBuilt, plain
from workbook_builder.xlsx.placement import TIE_OUT_SHEET, Address, quoted_sheet
from workbook_builder.xlsx.saved.contents import Contents, rows_of
from workbook_builder.xlsx.saved.locating import Locations
from workbook_builder.xlsx.saved.texts import now_reads, rows_beside


def as_built(tables: list[OldTable]) -> AsBuilt:
    return AsBuilt(list(map(old.outline, tables)), {one.key for one in old_inputs(tables)})


def changed_texts(
    case: LoadedCase,
    tables: list[OldTable],
    found: Locations,
    sheets: Mapping[str, Contents],
    reported: Iterable[str],
) -> Iterator[str]:
    """Its Notes were made from its formulas and not recorded, so they cannot be compared."""
    filing, ours = case.document.filing, set(found.addresses.values())
    for table in tables:
        if (name := found.names.get(table.name)) is None:
            continue
        contents, wanted = sheets[name], [old.sheet_title(table, filing.utility, filing.title)]
        subtitle = re.compile(old.subtitle_pattern(table, filing.model_dump(), plain))
        texts = {place: held for place, held in contents.items() if isinstance(held, str)}
        if not any(subtitle.fullmatch(plain(text)) for text in ["", *texts.values()]):
            yield f"{quoted_sheet(name)}: the line below its title is not as built."
        if table.key == case.book.findings.key:
            wanted += old.findings_lines(
                (f.title, f.text, f.effect) for f in case.document.findings
            )
        yield from _lost(wanted, name, texts)
        for at, held in rows_beside(contents, name, ours).items():
            for column, one in held.items():
                if isinstance(one, float) and str(Address(name, at, column)) not in reported:
                    yield now_reads(name, at, {column: one})
    for block in found.blocks:
        contents, at, title = sheets[block.sheet], block.heading_row, block.outline.title
        left = range(min(block.columns.values(), default=0))
        if title and left and plain(title) not in (plain(contents.get((at, c))) for c in left):
            yield f'{quoted_sheet(block.sheet)}, row {at + 1} no longer reads "{title}"'
    if name := found.names.get(TIE_OUT_SHEET):
        yield from _changed_figures(case, name, sheets[name])


def _lost(wanted: Iterable[str], name: str, texts: Mapping[tuple[int, int], str]) -> Iterator[str]:
    places = {plain(text): place for place, text in texts.items()}
    for text in wanted:
        if text and plain(text) not in places:
            close = [places[text] for text in get_close_matches(plain(text), places, n=1)]
            where = Address(name, *close[0]) if close else quoted_sheet(name)
            yield f'{where} no longer reads "{text}"'


def _changed_figures(case: LoadedCase, name: str, contents: Contents) -> Iterator[str]:
    figures = {figure.key: figure for figure in case.published}
    for row in rows_of(contents):
        if not (figure := next((figures.pop(held) for held in row if held in figures), None)):
            continue
        built = case.values.get(figure.key)
        wanted = [figure.value] if built is None else [figure.value, built, built - figure.value]
        shown = [held for held in row if isinstance(held, float)][: len(wanted)]
        slack = 1e-9 * max(map(abs, wanted)) + 1e-11
        is_same = len(shown) == len(wanted) and all(
            math.isclose(a, b, abs_tol=slack) for a, b in zip(shown, wanted, strict=True)
        )
        if not is_same or (old.EXACT in row and abs(wanted[-1]) > figure.half_unit + slack):
            yield f"{quoted_sheet(name)}: the row for {figure.key} is not as built."
    if figures:
        yield f"{quoted_sheet(name)}: {len(figures):,} of its figures have been deleted."
