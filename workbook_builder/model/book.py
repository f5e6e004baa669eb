"""A book: every table of one case, checked as a whole and put in calculation order."""

from collections.abc import Container, Iterable, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import count

from workbook_builder.common.errors import DeclarationError
from workbook_builder.model.about import DESCRIPTION, lead_with_result
from workbook_builder.model.checks import Checks
from workbook_builder.model.choices import mark_words
from workbook_builder.model.nodes import Cell
from workbook_builder.model.rows import rows
from workbook_builder.model.tables import Table
from workbook_builder.model.terms import Term
from workbook_builder.model.unit_check import mismatches
from workbook_builder.model.units import choice

AS_FILED = choice("corrected", "as filed")


class Book:
    """What a method declares into. `cells`, `inputs` and `order` are filled by `finish`.

    `order` holds the cells that are formulas in every case; see `formulas` for those of one case.
    """

    def __init__(self) -> None:
        self.about = Table("about", "About", "About", description=DESCRIPTION)
        self.summary = Table("summary", "Summary", "Summary")
        self.findings = Table(
            "findings",
            "Findings: where the filing disagrees with itself",
            "Findings",
            group="Findings",
        )
        self.checks = Checks()
        self.switches: list[Cell] = []
        self.cells: dict[str, Cell] = {}
        self.inputs: dict[str, Cell] = {}
        self.order: list[Cell] = []
        self.unit_mismatches: list[str] = []
        self._calculable: list[Cell] = []
        self._filed: list[Table] = []
        self._tally = count(1)
        self._switch_block = self.findings.singles("Switches: as filed, or corrected")

    @property
    def tables(self) -> list[Table]:
        """In the order of their sheets."""
        return [self.about, self.summary, *self._filed, self.checks.table, self.findings]

    @property
    def results(self) -> list[Cell]:
        """The final rates: the cells that the Summary shows."""
        return list(dict.fromkeys(cell.origin for cell in self.summary.cells.values()))

    def table(
        self,
        key: str,
        title: str,
        *,
        name: str = "",
        part: str = "",
        description: str = "",
        group: str = "",
        cite: str = "",
        printed_as: str = "",
    ) -> Table:
        """Add a table. Its sheet is "Table <key>" unless named; `group` is that of its inputs."""
        table = Table(key, title, name or f"Table {key}", part, description, group or title, cite)
        for other in self.tables:
            if other.key == key or other.name.casefold() == table.name.casefold():
                raise DeclarationError(f"Duplicate table {key} ({table.name})")
        table.tally, table.printed_as = self._tally, printed_as
        self._filed.append(table)
        return table

    def arrange(self, keys: Iterable[str]) -> None:
        """Put these tables first, in the filing's order; they may be declared in any."""
        rank = {key: position for position, key in enumerate(keys)}
        self._filed.sort(key=lambda table: rank.get(table.key, len(rank)))

    def switch(self, key: str, label: str, *, short: str = "") -> Term:
        """A switch on Findings, as the condition "follow the filing". Notes may call it `short`."""
        line = self._switch_block.input(key, label, AS_FILED, "your choice", short=short)
        self.switches.append(line.cell)
        return line.equals(1)

    def formulas(self, entered: Container[str]) -> list[Cell]:
        """What is calculated when these inputs are entered, in order: inputs that follow too."""
        return [c for c in self._calculable if not (c.entry and c.key in entered)]

    def finish(self) -> None:
        for table in self.tables:
            self.checks.watch(table)
        lead_with_result(self.about, self.summary)
        self.checks.finish(self.about)
        self.cells = {cell.key: cell for cell in self._cells_as_laid_out()}
        self.inputs = {key: cell for key, cell in self.cells.items() if cell.entry}
        graph = {cell: self._precedents(cell) for cell in self.cells.values()}
        try:
            ordered = list(TopologicalSorter(graph).static_order())
        except CycleError as error:
            raise DeclarationError(f"Cycle: {' -> '.join(c.key for c in error.args[1])}") from None
        self._calculable = [cell for cell in ordered if cell.node is not None]
        self.order = [cell for cell in self._calculable if not cell.entry]
        mark_words(graph)
        self.unit_mismatches = mismatches(self.cells.values())

    def _cells_as_laid_out(self) -> Iterator[Cell]:
        for block in (block for table in self.tables for block in table.blocks):
            for row in rows(block):
                yield from row.cells.values()

    def _precedents(self, cell: Cell) -> list[Cell]:
        if cell.entry is None and cell.node is None:
            raise DeclarationError(f"Dangling reference: {cell.key} is reserved but never defined")
        precedents = cell.precedents
        for precedent in precedents:
            if self.cells.get(precedent.key) is not precedent:
                raise DeclarationError(
                    f"Dangling reference: {cell.key} uses {precedent.key} of another book"
                )
        return precedents


def used_by(cell: Cell, entered: Container[str]) -> list[Cell]:
    """Its precedents, where these inputs are entered and so follow nothing."""
    return [] if cell.entry and cell.key in entered else cell.precedents


def upstream(cell: Cell, entered: Container[str] = ()) -> list[Cell]:
    """Every cell that this one depends on, nearest first."""
    found = used_by(cell, entered)
    seen = set(found)
    for reached in found:
        fresh = [precedent for precedent in used_by(reached, entered) if precedent not in seen]
        seen.update(fresh)
        found.extend(fresh)
    return found


def with_precedents(
    book: Book, cells: Iterable[Cell], entered: Container[str] = ()
) -> Iterator[Cell]:
    """These cells and all that they depend on, in calculation order."""
    needed, formulas = set(cells), book.formulas(entered)
    for cell in reversed(formulas):
        if cell in needed:
            needed.update(cell.precedents)
    given = (cell for key, cell in book.inputs.items() if key in entered or not cell.follows)
    return (cell for cell in (*given, *formulas) if cell in needed)


def downstream(book: Book, cells: Iterable[Cell], entered: Container[str] = ()) -> list[Cell]:
    """The formulas to calculate again when these inputs change, in order."""
    reached, found = set(cells), []
    for cell in book.formulas(entered):
        if (cell.entry and cell in reached) or not reached.isdisjoint(cell.precedents):
            reached.add(cell)
            found.append(cell)
    return found
