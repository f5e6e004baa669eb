"""Table B: the bid factors shown again, at the head of the rate calculation."""

from collections.abc import Callable

from workbook_builder.model.nodes import Cell, Node
from workbook_builder.model.tables import Table
from workbook_builder.model.terms import Term


def repeat_table(source: Table, target: Table) -> Callable[[Term], Term]:
    """Copy every line. The function returned gives the copy of any of the source's values."""
    copies: dict[Node, Cell] = {}
    for block in source.blocks:
        t = target.across(block.members, block.title)
        for line in block.lines:
            t.subheading(line.subheading)
            copies.update(zip(line.cells.values(), t.repeat(line).cells.values(), strict=True))
    return lambda term: Term({at: copies[node] for at, node in term.nodes.items()}, term.axes)
