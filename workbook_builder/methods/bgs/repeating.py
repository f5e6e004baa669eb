"""Table B: the bid factors shown again, at the head of the rate calculation."""

from workbook_builder.methods.bgs.elements import ByElement
from workbook_builder.model.nodes import Cell, Node
from workbook_builder.model.tables import Line, Table
from workbook_builder.model.terms import Term


class Repeated:
    """Copies every line of `source` into `target`, and finds the copy of any of them."""

    def __init__(self, source: Table, target: Table) -> None:
        self._copies: dict[Node, Cell] = {}
        for block in source.blocks:
            t = target.across(block.members, block.title)
            for line in block.lines:
                copy = t.repeat(line)
                self._copies.update(zip(line.cells.values(), copy.cells.values(), strict=True))

    def line(self, original: Line) -> Line:
        """A line with no cells, such as a demand charge where no class has one, is its own copy."""
        return next((self._copies[cell].line for cell in original.cells.values()), original)

    def _term(self, original: Term) -> Term:
        return Term({member: self._copies[node] for member, node in original.nodes.items()})

    def elements(self, original: ByElement) -> ByElement:
        return {
            season: {element: self._term(term) for element, term in terms.items()}
            for season, terms in original.items()
        }
