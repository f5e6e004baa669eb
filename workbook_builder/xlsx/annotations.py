"""The text of the Notes column, and the tables that a row draws on."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.sources import Status
from workbook_builder.model.nodes import TOTAL, Call, Cell
from workbook_builder.model.notes import note
from workbook_builder.model.rows import Row

_MOST_NAMED = 6
_SHORT_NOTE = 68
_AS_FOR, _THE_REST = "As for ", "; the rest as above"


class Annotations:
    def __init__(self, case: LoadedCase) -> None:
        self._case = case
        self._notes = {cell: note(cell) for cell in case.book.cells.values()}

    def of_cell(self, cell: Cell) -> str:
        parts = (self._notes[cell], cell.line.remark, self._case.provenance(cell))
        return ". ".join(part.rstrip(".") for part in parts if part)

    def of_rows(self, rows: Sequence[Row]) -> Iterator[str]:
        """A block's notes. One that runs down does not spell out the same long note in each row."""
        first_with: dict[str, Row] = {}
        above: list[str] = []
        for row in rows:
            cells = list(row.cells.values())
            lines = _by_column(cells, self._shortened(cells), lead_unnamed=True)
            lines += _by_column(cells, (cell.line.remark for cell in cells))
            inputs = [cell for cell in cells if cell.entry]
            provenance = _by_column(inputs, map(self._case.provenance, inputs))
            text = "\n".join(lines + provenance)
            if cells[0].line.block.runs_down and ("\n" in text or len(text) > _SHORT_NOTE):
                own = [line for line in lines if line not in above]
                if (first := first_with.setdefault(text, row)) is not row:
                    text = _AS_FOR + first.label + self._marks(inputs)
                elif own and len(own) < len(lines) - 1:
                    text = "\n".join([*own[:-1], own[-1].rstrip(".") + _THE_REST, *provenance])
            above = lines
            yield text

    def _marks(self, cells: list[Cell]) -> str:
        """Inputs that are not as printed are marked in words, even in a ditto."""
        words = {
            self._case.provenance(cell).partition(":")[0]
            for cell in cells
            if (source := self._case.source(cell.key)) and source.status is not Status.PRINTED
        }
        return "".join(f" ({word})" for word in sorted(words))

    def _shortened(self, cells: list[Cell]) -> list[str]:
        """In a block that runs down, columns that do alike can share their words."""
        if not cells[0].line.block.runs_down:
            return [self._notes[cell] for cell in cells]
        sources = {c: c.node.table for c in cells if isinstance(c.node, Cell)}
        repeats = Counter(table for cell, table in sources.items() if table is not cell.table)
        if len(sources) < len(cells):  # a calculation must say which cell each of its terms is
            repeats.clear()

        def shared_words(cell: Cell) -> str:
            if _adds_its_column(cell):
                return "= sum of the rows above"
            if cell in sources and repeats[sources[cell]] > 1:
                return f"from {sources[cell].name}"
            return self._notes[cell]

        return [shared_words(cell) for cell in cells]


def is_ditto(text: str) -> bool:
    return text.startswith(_AS_FOR) or _THE_REST in text


def _adds_its_column(cell: Cell) -> bool:
    if cell.member != TOTAL or cell.position < len(cell.line.block.members) - 1:
        return False
    node = cell.node
    terms = node.arguments if isinstance(node, Call) and node.function == "SUM" else [node]
    return list(terms) == list(cell.line.nodes.values())


def sources_of(row: Row) -> list[Cell]:
    """The first cell that the row uses in each other table."""
    firsts: dict[str, Cell] = {}
    for cell in row.cells.values():
        for precedent in cell.precedents:
            if precedent.table is not cell.table:
                firsts.setdefault(precedent.table.key, precedent)
    return list(firsts.values())


def _by_column(cells: list[Cell], texts: Iterable[str], lead_unnamed: bool = False) -> list[str]:
    groups: dict[str, list[Cell]] = {}
    for cell, text in zip(cells, texts, strict=True):
        if text:
            groups.setdefault(text, []).append(cell)
    lines: list[str] = []
    for text, group in groups.items():
        is_usual = lead_unnamed and not lines and 2 * len(group) > len(cells)
        if is_usual or len(group) == len(cells):
            lines.append(text)
        else:
            lines.append(f"{_named(group)}{'' if text.startswith('= ') else ':'} {text}")
    return lines


def _named(cells: list[Cell]) -> str:
    names = [c.line.label if c.line.block.runs_down else c.member_label for c in cells]
    if len(names) > _MOST_NAMED:
        return f"{', '.join(names[:_MOST_NAMED])} and {len(names) - _MOST_NAMED} more"
    return ", ".join(names)
