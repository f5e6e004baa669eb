"""What is true of a whole column, block or table, and so is said once, under the table."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from workbook_builder.model.nodes import TOTAL, Call, Cell, Rounding, has_namesake
from workbook_builder.model.notes import Brief, brief, places_in_words, runs
from workbook_builder.model.printing import PrintedLine, line_caption
from workbook_builder.model.tables import Block

_FEW = 3  # a note is worth moving under the table when it would be repeated this often
_MOST_KINDS = 3  # a column that is calculated in more ways is explained row by row
_SENTENCE, _MOST_SENTENCES = 45, 4  # labels so long cannot be joined by "to"
EVERY = EVERY_ROW, EVERY_COLUMN = "Every row", "Every column"
_K = TypeVar("_K", bound=Hashable)


class Remark(NamedTuple):
    """Under the table: what it is about, and a paragraph for each thing that is said of it."""

    subject: str
    texts: tuple[str, ...]


def grouped(cells: Iterable[Cell], by: Callable[[Cell], _K]) -> dict[_K, list[Cell]]:
    groups: dict[_K, list[Cell]] = {}
    for cell in cells:
        groups.setdefault(by(cell), []).append(cell)
    return groups


def members_named(cells: Iterable[Cell]) -> str:
    return runs(sorted({cell.position: _member(cell) for cell in cells}.items()))


def _member(cell: Cell) -> str:
    number = cell.line.block.row_numbers.get(cell.member)
    return f"line {number}" if number else cell.member_label


def lines_named(cells: Iterable[Cell]) -> str:
    lines = {cell.line.position: cell.line for cell in cells}
    names = [(at, _numbered(lines[at])) for at in sorted(lines)]
    if len(names) <= _MOST_SENTENCES and any(len(name) > _SENTENCE for _, name in names):
        return "; ".join(name for _, name in names)
    return runs(names)


def _numbered(line: PrintedLine[Cell]) -> str:
    if line.number and not line.block.runs_down:
        return f"line {line.number}"
    return line.name if line.subheading else line_caption(line)


def repeated_table(cells: Sequence[Cell]) -> str:
    """The name of the one other table from which all these cells are repeated, if there is one."""
    tables = {cell.node.table if isinstance(cell.node, Cell) else cell.table for cell in cells}
    return tables.pop().name if len(tables) == 1 and cells[0].table not in tables else ""


def said_of(names: str, text: str) -> str:
    return f"{names} {text}" if text.startswith("= ") else f"{names}: {text}"


class SharedNotes:
    """A block's `remarks` for under the table, and the notes `left` for its rows to give."""

    def __init__(self, block: Block) -> None:
        self.block = block
        self.whole_sums: list[Cell] = []
        self.other_totals: list[Cell] = []
        self.remarks: list[Remark] = []
        cells = [cell for line in block.lines for cell in line.cells.values()]
        rounded = self._common_rounding(cells)
        self.briefs: dict[Cell, Brief] = {c: brief(c, rounding=c not in rounded) for c in cells}
        self.left = {cell: said.text for cell, said in self.briefs.items()}
        totals = self._totals(cells)
        if block.runs_down:
            self._columns()
        else:
            self._common_source()
        self.of_columns = list(self.remarks)
        self.points_below = bool(self.remarks)
        self.remarks += totals
        if rounded:
            places = places_in_words(next(iter(rounded.values())))
            self.remarks.append(Remark("Rounding", (f"Each calculation is rounded to {places}.",)))

    def _common_rounding(self, cells: Sequence[Cell]) -> dict[Cell, int]:
        calculated = [
            cell for cell in cells if cell.node and not cell.entry and cell.origin is cell
        ]
        places = {c: c.node.places for c in calculated if isinstance(c.node, Rounding)}
        is_common = len(places) == len(calculated) and len(set(places.values())) == 1
        return places if is_common and len({cell.line for cell in places}) >= _FEW else {}

    def _totals(self, cells: Sequence[Cell]) -> list[Remark]:
        """Sums of a whole line are left to the table's remark, and sums of a part said here."""
        totals = [cell for cell in cells if cell.member == TOTAL and cell.line.nodes]
        self.whole_sums = [cell for cell in totals if len(_summed(cell)) == len(cell.line.nodes)]
        self.other_totals = [cell for cell in totals if cell not in self.whole_sums]
        texts = []
        for members, group in grouped(
            self.other_totals, lambda c: members_named(_summed(c))
        ).items():
            if members:
                which = f", for {lines_named(group)}" * (len(group) < len(totals))
                texts.append(f"= sum of {members}{which}")
        for cell in filter(_summed, totals):
            del self.left[cell]
        subject = self.block.members.get(TOTAL, "") + " row" * self.block.runs_down
        return [Remark(subject, tuple(texts))] if texts else []

    def _common_source(self) -> None:
        inputs = [cell for cell in self.left if cell.entry]
        texts = {self.left[cell] for cell in inputs}
        is_whole_block = len(inputs) == len(self.left)
        if is_whole_block and len(texts) == 1 and len(self.block.lines) >= _FEW:
            self.remarks.append(Remark(EVERY_ROW, (texts.pop(),)))
            self.left = {}

    def _columns(self) -> None:
        """Columns that are explained in the same words share their remark."""
        explained: dict[tuple[str, ...], list[Cell]] = {}
        for line in () if self._reads_by_row() else self.block.lines:
            cells = [cell for cell in line.cells.values() if cell in self.left]
            if texts := self._column(cells):
                explained.setdefault(texts, []).extend(cells)
                for cell in cells:
                    del self.left[cell]
        for texts, cells in explained.items():
            is_all = 1 < len(self.block.lines) == len({cell.line for cell in cells})
            self.remarks.append(Remark(EVERY_COLUMN if is_all else lines_named(cells), texts))
        remarked = (next(iter(line.cells.values())) for line in self.block.lines if line.remark)
        for text, cells in grouped(remarked, lambda cell: cell.line.remark).items():
            subject = lines_named(cells)
            for at, remark in enumerate(self.remarks):
                if remark.subject == subject:
                    self.remarks[at] = Remark(subject, (*remark.texts, text))
                    break
            else:
                self.remarks.append(Remark(subject, (text,)))

    def _reads_by_row(self) -> bool:
        """Whether each row has one note, which the rows do not merely repeat."""
        rows = grouped(self.left, lambda cell: cell.member).values()
        is_alike = len(set(self.left.values())) == 1 or self.block.table.key == "about"
        if (is_alike or len(rows) < _FEW) and all(map(repeated_table, rows)):
            return True
        texts = [{self.left[cell] for cell in row} for row in rows]
        kinds = len(set().union(*texts))
        return all(len(row) == 1 for row in texts) and (len(rows) < _FEW or 2 * kinds > len(rows))

    def _column(self, cells: list[Cell]) -> tuple[str, ...]:
        kinds = grouped(cells, self.left.__getitem__)
        if len(kinds) == 1:
            return tuple(kinds)
        if len(kinds) > _MOST_KINDS or 3 * len(kinds) > 2 * len(cells):
            return ()
        return tuple(said_of(members_named(group), text) for text, group in kinds.items())


def _summed(total: Cell) -> list[Cell]:
    """The cells of its own line that a total adds, if that is all it does."""
    node = total.node
    terms = node.arguments if isinstance(node, Call) and node.function == "SUM" else [node]
    own = [term for term in terms if isinstance(term, Cell) and term.line is total.line]
    return own if len(set(own)) == len(terms) else []


def table_remarks(blocks: Sequence[SharedNotes]) -> Iterator[Remark]:
    """What holds for the whole table: its totals, and its guards against dividing by zero."""
    sums, others = [b.whole_sums for b in blocks], [b.other_totals for b in blocks]
    if any(sums):
        ways = {"column" if each.block.runs_down else "row" for each in blocks if each.whole_sums}
        text = f"Each is the sum of its {' or '.join(sorted(ways, reverse=True))}"
        if any(others):
            text += ", unless a note says otherwise"
        yield Remark("Totals", (f"{text}.",))
    guarded = [[cell for cell, said in each.briefs.items() if said.guarded] for each in blocks]
    if any(guarded):
        bare = [[cell for cell, said in each.briefs.items() if said.unguarded] for each in blocks]
        wordings = [f"Gives 0 in {_listed(guarded)}."]
        if not any(said.guarded and said.unguarded for b in blocks for said in b.briefs.values()):
            wordings.append(f"Gives 0, except in {_listed(bare)}." if any(bare) else "Gives 0.")
        yield Remark("Division by 0", (min(wordings, key=len),))


def _listed(by_block: Sequence[Sequence[Cell]]) -> str:
    return "; ".join(
        lines_named(cells) + f" ({cells[0].line.block.title})" * any(map(has_namesake, cells))
        for cells in by_block
        if cells
    )
