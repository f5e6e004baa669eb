"""The Tie-out sheet: each printed figure beside the built one."""

from collections import Counter
from collections.abc import Sequence

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.published import Outcome, Tie
from workbook_builder.xlsx.page import Page
from workbook_builder.xlsx.placement import TITLE_ROWS, Layout
from workbook_builder.xlsx.styles import digits_format, width_for

_COLUMNS = {
    "Figure": 56,
    "Printed": 13,
    "Built": 15,
    "Difference": 11,
    "Allowed": 11,
    "Status": 20,
    "Note": 36,
    "Cell": 22,
    "Key": 34,
}
_NUMBER_COLUMNS = range(1, 5)
_STATUS, _NOTE, _CELL, _KEY = range(5, 9)
_EXTRA_PLACES = 2


def write_tie_out(
    page: Page, case: LoadedCase, layout: Layout, ties: Sequence[Tie], footer: str
) -> None:
    ties = sorted(ties, key=lambda tie: list(Outcome).index(tie.outcome), reverse=True)
    cells = [case.book.cells.get(tie.figure.key) for tie in ties]
    names = [cell.label if cell else tie.figure.key for cell, tie in zip(cells, ties, strict=True)]
    widths: dict[str, float] = dict(_COLUMNS)
    for heading, texts in (("Figure", names), ("Note", [tie.figure.note for tie in ties])):
        widths[heading] = min(max(map(width_for, [heading, *texts])) + 1, widths[heading])
    built = (tie.figure.like_printed(tie.built or 0, _EXTRA_PLACES) for tie in ties)
    widths["Built"] = max([widths["Built"], *map(width_for, built)])
    widths["Printed"] = max(widths["Printed"], widths["Built"] - _EXTRA_PLACES)
    page.set_widths(list(widths.values()))
    row = page.paragraph(TITLE_ROWS, 0, _overview(case, ties))
    heading_row = row + 1 if ties else 0
    if ties:
        for column, heading in enumerate(_COLUMNS):
            side = "right" if column in _NUMBER_COLUMNS else "indented"
            page.text(heading_row, column, heading, "heading", side)
        for row, (name, tie) in enumerate(zip(names, ties, strict=True), heading_row + 1):
            page.text(row, 0, name, "ruled", "wrapped", "indented")
            _write_tie(page, row, tie, case, layout)
        page.sheet.freeze_panes(heading_row + 1, 0)
        page.sheet.autofilter(heading_row, 0, row, _KEY)
    inexact = sum(tie.outcome is not Outcome.EXACT for tie in ties)
    end = heading_row + 1 + inexact if inexact else max(heading_row, row * (not ties))
    page.set_up_printing(end, _CELL, footer, heading_row if inexact else 0)


def _overview(case: LoadedCase, ties: Sequence[Tie]) -> str:
    if not ties:
        return "This case has no printed figures to tie out to."
    counts = Counter(tie.outcome for tie in ties)
    tally = "; ".join(f"{outcome}: {counts[outcome]:,}" for outcome in Outcome if counts[outcome])
    caveat = " The inputs are not all as filed, so differences are expected." * bool(
        case.departures
    )
    return (
        f"Of {len(ties):,} printed figures, {tally}.{caveat} This sheet describes the inputs as "
        "built: it holds values, and does not follow later changes. The figures that tie exactly "
        "come last, and are left out when it is printed."
    )


def _write_tie(page: Page, row: int, tie: Tie, case: LoadedCase, layout: Layout) -> None:
    figure, cell = tie.figure, case.book.cells.get(tie.figure.key)
    difference = None if tie.built is None else tie.built - figure.value
    numbers = (figure.value, tie.built, difference, tie.allowed)
    for column, number in zip(_NUMBER_COLUMNS, numbers, strict=True):
        places = figure.places - 2 * figure.is_percent + _EXTRA_PLACES * (column > 1)
        style = page.styles.get("ruled", number=digits_format(places, figure.is_percent))
        if number is not None:
            page.sheet.write_number(row, column, number, style)
    look = "failed" if tie.outcome.fails else "plain" if tie.outcome.ties else "stale"
    page.text(row, _STATUS, tie.outcome, "ruled", "indented", look)
    if cell:
        address = layout.addresses[cell]
        page.link(row, _CELL, f"{address.sheet}, {address.a1}", address, "ruled", "indented")
    page.text(row, _NOTE, figure.note, "ruled", "wrapped", "quiet", "indented")
    page.text(row, _KEY, figure.key, "quiet", "indented")
