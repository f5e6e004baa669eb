"""The prose of the About and Findings sheets, below their live cells."""

from collections.abc import Iterator, Sequence

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.findings import correction_in_words
from workbook_builder.cases.market_inputs import hours_sources
from workbook_builder.cases.published import Tie
from workbook_builder.cases.values import write_value
from workbook_builder.model.book import downstream
from workbook_builder.xlsx.page import Page
from workbook_builder.xlsx.placement import (
    LABEL_COLUMN,
    RECORD_SHEET,
    TIE_OUT_SHEET,
    UNIT_COLUMN,
    Address,
    Layout,
    Sheet,
)

_COLOUR_KEY = (
    (("input",), "Input", "Change it, and every figure that depends on it follows."),
    (
        ("input", "following"),
        "Following input",
        "Built to repeat the cell that its note names, until you type a value over it.",
    ),
    (("input", "recovered"), "Recovered input", "Solved from printed figures; its note says how."),
    (
        ("input", "stale"),
        "Input to replace",
        "A placeholder, or stale: carried over, and neither changed nor confirmed.",
    ),
    (
        ("plain",),
        "Formula",
        "Do not type over it. Its note, beside it or under the table, says how it is calculated.",
    ),
    (
        ("link",),
        "Link",
        "Leads to another sheet. The tables that a row draws on are linked right of its Key.",
    ),
)


def unsettled_tables(case: LoadedCase) -> set[str]:
    """The keys of About and the tables that show or use rates, while the rates are not final."""
    book, rates = case.book, set(case.book.results)
    if not (inputs := [book.cells[key] for key in (*case.placeholders, *case.stale)]):
        return set()
    return {book.about.key} | {
        cell.table.key
        for cell in downstream(book, inputs, case.inputs)
        if cell.table is not book.checks.table
        and any(one.origin in rates for one in (cell, *cell.precedents))
    }


def write_not_final(page: Page, sheet: Sheet, case: LoadedCase, layout: Layout) -> None:
    """One line above an unsettled table. It stays true after an edit."""
    where = "below" if sheet.table is case.book.about else "About"
    settled = "replaced or confirmed" if case.stale else "replaced"
    text = f"NOT FINAL until every amber input has been {settled}. See {where}."
    if _has_one_placeholder(case):
        cell = case.book.inputs[case.placeholders[0]]
        address, value = layout.addresses[cell], write_value(case.values.get(cell.key), cell.unit)
        text = (
            f"NOT FINAL until the illustrative {value} {cell.unit.name} in {address.sheet}, "
            f"cell {address.a1}, is replaced."
        )
    page.text(sheet.blocks[0].heading_row - 1, 0, text, "notice")


def _has_one_placeholder(case: LoadedCase) -> bool:
    return not case.stale and len(case.placeholders) == 1


def write_about(page: Page, row: int, case: LoadedCase, layout: Layout, ties: Sequence[Tie]) -> int:
    row = page.paragraphs(row, LABEL_COLUMN, _introduction(case, ties))
    row = _section(page, row + 1, "Colour key")
    any_follow = any(cell.entry for cell in case.formulas)
    for looks, name, meaning in _COLOUR_KEY:
        if "following" in looks and not any_follow:
            continue
        page.text(row, LABEL_COLUMN, name, *looks)
        page.text(row, UNIT_COLUMN, meaning, "indented")
        row += 1
    row = _section(page, row + 1, "Contents")
    contents = [(s.table.name, s.table.part, s.table.title) for s in layout.sheets[1:]]
    contents.append((TIE_OUT_SHEET, "", "Each printed figure beside the one built here"))
    contents.append((RECORD_SHEET, "", "The case as built, which lets this file be audited alone"))
    above = ""
    for index, (name, part, title) in enumerate(contents):
        if 2 < index < len(contents) - 4:  # the list may run on to the next page
            page.keep_together_from(row)
        if part not in ("", above):
            page.text(row, LABEL_COLUMN, part, "bold")
            row += 1
        above = part
        page.link(row, LABEL_COLUMN, name, Address(name, 0, 0), *["indented"] * bool(part))
        title = title.removeprefix(f"{name}: ")
        title = title[:1].upper() + title[1:]
        page.text(row, UNIT_COLUMN, title, "indented")
        row += 1
    return row


def _introduction(case: LoadedCase, ties: Sequence[Tie]) -> Iterator[str]:
    filing = case.document.filing
    yield (
        "This workbook is a reconstruction of the method in a public filing. It is not the "
        "utility's own file, and no regulator has reviewed or approved it. Change any blue input, "
        "and the result above follows. Summary has all the results, and the tables show every step."
    )
    if filing.illustrative:
        yield "ILLUSTRATIVE: the inputs are made up to show the method. They are nobody's rates."
    if not _has_one_placeholder(case):  # one alone is named above the result
        yield from case.not_final
    if stale := case.stale:
        yield (
            f"STALE: when this was built, {len(stale):,} inputs were still carried over from an "
            "earlier filing. Each stays amber until you change it, or pick Confirmed at the right "
            'end of its row, under "Still right?".'
        )
    if names := case.document.stale_settings:
        yield f"STALE: these settings of the case have not been reviewed: {', '.join(names)}."
    if ties:
        tied = sum(tie.outcome.ties for tie in ties)
        changed = f" Inputs that are not as filed: {len(case.departures):,}." * bool(
            case.departures
        )
        yield f"As built, {tied:,} of the filing's {len(ties):,} printed figures tie out.{changed}"
    if case.document.market and case.document.market.description:
        yield case.document.market.description
    yield from hours_sources(case.hours)
    yield from filing.remarks


def write_findings(page: Page, row: int, case: LoadedCase, layout: Layout) -> int:
    if not case.document.findings:
        return page.paragraph(row + 1, LABEL_COLUMN, "This case records no findings.")
    for number, finding in enumerate(case.document.findings, 1):
        row = _section(page, row + 1, f"{number}. {finding.title}")
        row = page.paragraph(row, LABEL_COLUMN, finding.text)
        row = page.paragraph(row, LABEL_COLUMN, f"Effect: {finding.effect}")
        if cell := case.book.cells.get(finding.cell):
            address = layout.addresses[cell]
            page.link(row, LABEL_COLUMN, f"See {address.sheet}, cell {address.a1}", address)
            row += 1
        if switch := case.book.cells.get(finding.switch):
            words = (
                f"The switch in cell {layout.addresses[switch].a1} chooses between the two. If you "
                "change the inputs behind it, pick corrected, unless you mean to repeat the filing."
            )
        elif finding.corrected:
            words = "To correct it, type these values in, or build with --corrected:"
        else:
            words = "Reported only: there is no switch."
        row = page.paragraph(row, LABEL_COLUMN, words, "quiet")
        for key, text in zip(
            finding.corrected, correction_in_words(finding, case.book, case.values), strict=True
        ):
            page.link(row, LABEL_COLUMN, text, layout.addresses[case.book.inputs[key]])
            row += 1
    return row


def _section(page: Page, row: int, title: str) -> int:
    page.keep_together_from(row)
    return page.paragraph(row, LABEL_COLUMN, title, "section")
