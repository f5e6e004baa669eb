"""Table B: the bid factors shown again, at the head of the rate calculation."""

from collections.abc import Callable, Mapping

from workbook_builder.model.nodes import Cell, Node
from workbook_builder.model.tables import Table
from workbook_builder.model.terms import Term


def repeat_table(
    source: Table, target: Table, relabelled: Mapping[str, str] | None = None
) -> Callable[[Term], Term]:
    """Copy the printed lines. The function returned gives the copy of any of their values."""
    copies: dict[Node, Cell] = {}
    for block in (block for block in source.blocks if not block.is_workings):
        t = target.across(block.members, block.title)
        for line in block.lines:
            t.subheading(line.subheading)
            copy = t.repeat(line, label=(relabelled or {}).get(line.label, ""))
            copies.update(zip(line.cells.values(), copy.cells.values(), strict=True))
    return lambda term: Term({at: copies[node] for at, node in term.nodes.items()}, term.axes)
