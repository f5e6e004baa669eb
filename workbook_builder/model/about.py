"""The result with which About leads."""

from workbook_builder.model.tables import Block, Table
from workbook_builder.model.terms import SINGLE, Term

DESCRIPTION = "This workbook rebuilds the calculation named above with live formulas."
_MOST_ROWS, _MOST_COLUMNS = 16, 6
_PREFIX = "result."


def is_leading_result(about: Table, block: Block) -> bool:
    cells = (cell for line in block.lines for cell in line.cells.values())
    return any(cell.key.startswith(f"{about.key}/{_PREFIX}") for cell in cells)


def lead_with_result(about: Table, summary: Table) -> None:
    """Repeat the top of the Summary, unless the method has put a result of its own on About."""
    source = next((block for block in summary.blocks if block.lines), None)
    if source is None or about.blocks:
        return
    most_members, most_lines = _MOST_COLUMNS, _MOST_ROWS
    if source.runs_down:
        most_members, most_lines = most_lines, most_members
    members = dict(list(source.members.items())[:most_members])
    is_part = len(source.members) > most_members or len(source.lines) > most_lines
    title = ": ".join(filter(None, ["Result, in part" if is_part else "Result", source.title]))
    if source.runs_down:
        block = about.down(members, title, prefix=_PREFIX + source.prefix)
        block.row_subheadings = source.row_subheadings
    else:
        block = about.across(members, title)
    for line in source.lines[:most_lines]:
        cells = {m: cell for m, cell in line.cells.items() if m in members or m == SINGLE}
        if cells:
            block.subheading(line.subheading)
            copy = block.reserve(
                line.key if source.runs_down else _PREFIX + line.key,
                line.label,
                {member: cell.unit for member, cell in cells.items()},
                members=cells,
                column=cells[SINGLE].column if SINGLE in cells else "",
                **line.printed,
            )
            copy.define(Term(cells))
