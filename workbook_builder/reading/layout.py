"""Places a document's figures in a case's cells by titles, labels, headings and order alone."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import TypeVar

from workbook_builder.model.book import Book
from workbook_builder.model.nodes import Cell
from workbook_builder.model.rows import rows as block_rows
from workbook_builder.model.tables import Block, Table
from workbook_builder.reading import columns
from workbook_builder.reading.alignment import SAME_LABEL, Aligner, Match
from workbook_builder.reading.columns import Header, Heading
from workbook_builder.reading.document import Line, words_of
from workbook_builder.reading.expected import (
    Found,
    Placement,
    Row,
    column_labels,
    filed_tables,
    table_rows,
)
from workbook_builder.reading.titles import Titles
from workbook_builder.reading.tokens import Span, Token, reading, rejoined

_HEADER_LINES, _TITLE_LINES, _MARGIN = 9, 30, 25
_CERTAIN_LABEL = 0.85

T = TypeVar("T")


class Layout:
    """`placed` has each cell's figure, and `groups` the cells that one line gave.

    No figure is looked for under the headings in `lacking`.
    """

    def __init__(self, book: Book, lines: Sequence[Line], lacking: Collection[str] = ()) -> None:
        self.book, self.lines = book, lines
        self.rows = {table: table_rows(table, lacking) for table in filed_tables(book)}
        self.placed: dict[Cell, Placement] = {}
        self.illegible: dict[Cell, Token] = {}
        self.groups: list[list[Cell]] = []
        self.headers: dict[Block, Header] = {}
        self.matched: dict[Row, int] = {}
        self.used: set[Token] = set()
        blocks = [block for table in self.rows for block in table.blocks]
        self.known = {columns.folded(label) for b in blocks for label in column_labels(b)}
        self._aligner = Aligner(lines)
        self._titles = Titles(self.rows)
        self._identified: dict[Table, bool] = {}
        self._regions: dict[Table, range] = {}
        self._rejoined: dict[int, list[Token]] = {}
        if lines:
            self._find_tables()
            self._find_leftover_rows()

    def lost_columns(self, everywhere: bool = True) -> dict[str, list[Block]]:
        """Headings over inputs that the document lacks, though it has their neighbours."""
        lost, read = defaultdict(list), set()
        for block, header in self.headers.items():
            for column, label in enumerate(column_labels(block) if header.read else ()):
                if column in header.read | header.continued:
                    read.add(label)
                elif any(
                    row.cells[column].entry for row in block_rows(block) if column in row.cells
                ):
                    lost[label].append(block)
        return {
            label: blocks for label, blocks in lost.items() if not (everywhere and label in read)
        }

    def free(self, at: int) -> list[Token]:
        return [token for token in self.lines[at].figures if token not in self.used]

    def spare(self, table: Table, loose: bool = False) -> Iterator[Token]:
        """The figures in and around a table that no cell has."""
        if table not in self._regions:
            self._regions[table] = self.region(table)
        for line in (self.lines[at] for at in self._regions[table]):
            if not line.is_prose:
                tokens = (*line.figures, *line.loose) if loose else line.figures
                yield from (token for token in tokens if token not in self.used)

    def rejoined(self, at: int, own: Token | None = None) -> Iterator[Token]:
        """What a line's unused figures, and `own`, would be if a scan had broken them in two."""
        if at not in self._rejoined:
            self._rejoined[at] = list(rejoined([t for t in self.lines[at].tokens if t.is_figure]))
        for token in self._rejoined[at]:
            if all(part is own or part not in self.used for part in token.parts):
                yield token

    def place(self, cell: Cell, placement: Placement) -> None:
        self.placed[cell] = placement
        self.used |= {placement.token, *placement.token.parts}

    def remove(self, cell: Cell) -> None:
        token = self.placed.pop(cell).token
        self.used -= {token, *token.parts}

    def forget(self, table: Table) -> None:
        for row in self.rows[table]:
            self.matched.pop(row, None)
            self.headers.pop(row.block, None)
            for cell in row.cells.values():
                self.illegible.pop(cell, None)
                if cell in self.placed:
                    self.remove(cell)

    def is_recognised(self, table: Table) -> bool:
        """Whether its title was read, or the whole place of any of its figures."""
        if any(own.is_certain for cell, own in self.placed.items() if cell.table is table):
            return True
        lines = self.extent(table)
        return bool(lines) and self._titles.has_title(table, self._above(lines[0]))

    def is_in_order(self, row: Row, placement: Placement) -> bool:
        """Whether its place is named, and order tells its row from others with that label."""
        namesakes = (other for other in self.rows[row.block.table] if other.label == row.label)
        return placement.is_named and all(other in self.matched for other in namesakes)

    def extent(self, table: Table) -> list[int]:
        return sorted(self.matched[row] for row in self.rows[table] if row in self.matched)

    def region(self, table: Table) -> range:
        """Its own lines and those around, as far as the tables on either side."""
        extents = {other: lines for other in self.rows if (lines := self.extent(other))}
        if own := extents.pop(table, None):
            before = [at for lines in extents.values() for at in lines if at < own[0]]
            after = [at for lines in extents.values() for at in lines if at > own[-1]]
            start = max([*before, own[0] - _MARGIN, 0])
            return range(start, min([*after, own[-1] + _MARGIN, len(self.lines) - 1]) + 1)
        tables = list(self.rows)
        earlier = [extents[t][-1] for t in tables[: tables.index(table)] if t in extents]
        later = [extents[t][0] for t in tables[tables.index(table) :] if t in extents]
        if earlier and later and later[0] - earlier[-1] <= 2 * _MARGIN:
            return range(earlier[-1], later[0] + 1)
        return range(0)

    def _find_tables(self) -> None:
        """In the declared order; then, among the lines that are left, any that stand elsewhere."""
        wanted = {t: [r for r in rs if not r.block.is_workings] for t, rs in self.rows.items()}
        every = {at: self.free(at) for at in range(len(self.lines))}
        self._take(self._credible(self._aligner.align(wanted, every, titled=True)))
        self._take(list(self._between_neighbours()))
        for table, rows in wanted.items():
            for start in self._aligner.titles(table) if rows and not self.extent(table) else ():
                end = min(start + _TITLE_LINES + 2 * len(rows), len(self.lines))
                free = {at: self.free(at) for at in range(start, end)}
                matches = self._aligner.align({table: rows}, free, titled=True)
                is_whole = sum(match.likeness >= SAME_LABEL for match in matches) > len(rows) / 2
                if is_whole and self._titles.is_named(table, self._above(matches[0].line)):
                    self._take(matches)
                    break

    def _between_neighbours(self) -> Iterator[Match]:
        """A row whose label is garbled, if one line stands between the rows on either side."""
        for rows in self.rows.values():
            for before, row, after in zip(rows, rows[1:], rows[2:], strict=False):
                if before.block is after.block and row not in self.matched:
                    at = self.matched.get(before, -9) + 1
                    if self.matched.get(after) == at + 1 and self.lines[at].label:
                        yield Match((row,), at, 0.0)

    def _credible(self, matches: list[Match]) -> list[Match]:
        """Without the stray matches of a table that the document does not have."""
        kept = []
        for table, own in _grouped(matches, lambda match: match.rows[0].block.table).items():
            rows = [row for row in self.rows[table] if not row.block.is_workings]
            share = sum(len(match.rows) for match in own) / len(rows)
            labelled = sum(len(m.rows) for m in own if m.likeness >= SAME_LABEL)
            if labelled >= max(min(2, len(rows)), len(rows) / 4) or (share > 0.5 and len(own) > 3):
                above = self._above(own[0].line, [match.line for match in matches])
                kept += [] if self._titles.is_anothers(table, above) else own
        return kept

    def _find_leftover_rows(self) -> None:
        """Rows that are out of order, or printed beside others, if they have their labels."""
        for table, rows in self.rows.items():
            region = self.region(table)
            if not self.extent(table) and region:  # it may stand beside the table before it
                region = range(max(region.start - _MARGIN, 0), region.stop)
            for _ in range(4):
                left = [row for row in rows if row not in self.matched]
                if not (left and region):
                    break
                free = {at: self.free(at) for at in region}
                matches = self._aligner.align({table: left}, free, titled=False)
                matches = [m for m in matches if m.likeness >= 0.9 and free[m.line]]
                if not matches:
                    break
                self._take(matches, is_leftover=True)

    def _take(self, matches: list[Match], is_leftover: bool = False) -> None:
        self.matched |= {row: match.line for match in matches for row in match.rows}
        for block, own in _grouped(matches, lambda match: match.rows[0].block).items():
            if block not in self.headers:
                self.headers[block] = self._header(block, own)
            header = self.headers[block]
            counted = {match: self._counted(match, header) for match in own}
            spans = self._spans(block, header, [pairs for pairs in counted.values() if pairs])
            for match, pairs in counted.items():
                is_whole = pairs is not None and not (is_leftover and match.rows[0].has_namesake)
                if len(match.rows) == 1:
                    cells, tokens = match.rows[0].cells, self.free(match.line)
                    standing = columns.by_position(cells, tokens, spans)
                    if pairs is None:
                        if len(standing) < len(tokens) == len(cells):
                            standing = {}  # its columns are not lined up
                        may_guess = not spans or len(tokens) == len(cells)
                        pairs = standing or (columns.by_look(cells, tokens) if may_guess else {})
                        is_whole = len(standing) in (len(cells), len(tokens))
                        is_whole &= set(cells) <= header.read
                    elif len(standing) == len(pairs) and standing != pairs:
                        pairs, is_whole = standing, False
                elif pairs is None:
                    pairs = columns.by_merged_cell(
                        [r.cells for r in match.rows], self.free(match.line)
                    )
                self._record(match, pairs or {}, header, is_whole)

    def _header(self, block: Block, matches: list[Match]) -> Header:
        first = matches[0].line
        above = {at: self.lines[at] for at in range(first - 1, max(first - _HEADER_LINES, -1), -1)}
        above = {at: line for at, line in above.items() if not line.is_prose}
        body = [self.lines[match.line] for match in matches]
        labels = column_labels(block)
        header = columns.find_header(labels, above, body, self.known)
        alike = (h for b, h in reversed(self.headers.items()) if column_labels(b) == labels)
        earlier = next((each for each in alike if each.read), None)
        if earlier and not header.headings and None in (h.column for h in earlier.headings):
            # Its headings are lost, so it is taken to have the same extra columns as the last.
            nowhere = Span("", -1, -1)
            header.headings = [Heading(nowhere, each.column) for each in earlier.headings]
        return header

    def _counted(self, match: Match, header: Header) -> dict[Cell, Token] | None:
        tokens, line, row = self.free(match.line), self.lines[match.line], match.rows[0]
        if len(match.rows) > 1:  # merged cells are read down each column in turn
            order = [h.column for h in header.headings if h.column is not None]
            every = sorted({at for each in match.rows for at in each.cells})
            if header.headings and len(header.headings) > len(order) < len(every):
                return None
            order = [at for at in order if at in every] if set(every) <= set(order) else every
            cells = [each.cells[at] for at in order for each in match.rows if at in each.cells]
            if len({token.span for token in tokens}) == 1:  # a table that has lost its cells
                cells = [cell for each in match.rows for cell in each.cells.values()]
            return dict(zip(cells, tokens, strict=True)) if len(cells) == len(tokens) else None
        if tokens and row.label.endswith(f"{line.label} {tokens[0].text}"):
            tokens = tokens[1:]  # the 1 of "Block 1"
        if not tokens and not any(cell.unit.places for cell in row.cells.values()):
            tokens = [t for t in line.loose if t.text not in row.label and t not in self.used]
        tokens = columns.without_strays(row.cells, tokens)
        is_single = not any(cell.member for cell in row.cells.values())
        return columns.by_count(row.cells, tokens, Header() if is_single else header)

    @staticmethod
    def _spans(block: Block, header: Header, whole: list[dict[Cell, Token]]) -> dict[int, Span]:
        """Where each column stands: as in the rows that are whole, or else as its heading does."""
        spans = {h.column: h.span for h in header.headings if h.column is not None}
        seen = defaultdict(list)
        for pairs in whole:
            for cell, token in pairs.items():
                if cell.member:
                    seen[cell.line.position if block.runs_down else cell.position].append(
                        token.span
                    )
        for column, each in seen.items():
            spans[column] = sorted(each, key=lambda span: span.right)[len(each) // 2]
        return spans

    def _record(self, match: Match, pairs: dict[Cell, Token], header: Header, whole: bool) -> None:
        table, line = match.rows[0].block.table, self.lines[match.line]
        found = Found.LABEL if match.likeness >= SAME_LABEL else Found.ORDER
        if table not in self._identified:
            labels = column_labels(match.rows[0].block)
            headings = {labels[column] for column in header.read if column is not None}
            above = self._above(self.extent(table)[0])
            self._identified[table] = self._titles.identifies(table, above, headings)
        for row in match.rows:
            is_unique = row.number in line.numbers or not row.has_namesake
            is_labelled = whole and self._identified[table] and len(match.rows) == 1
            is_labelled &= match.likeness >= _CERTAIN_LABEL
            is_labelled &= _digits(row.label) <= _digits(line.text)
            for column, cell in row.cells.items():
                if (token := pairs.get(cell)) is None:
                    continue
                if reading(token, cell.unit)[0] is None:
                    self.illegible[cell] = token
                    continue
                is_headed = column in header.read or len(column_labels(row.block)) == 1
                is_headed &= not header.contradicts(column, token)
                how = found if whole else Found.WORDS
                is_named = is_labelled and (is_headed or not cell.member)
                self.place(cell, Placement(token, how, is_named, is_named and is_unique))
        self.groups.append([cell for cell in pairs if cell in self.placed])

    def _above(self, first: int, taken: Iterable[int] = ()) -> list[Line]:
        """The lines over a table's first row, back to the table before it."""
        ends = [at + 1 for at in (*self.matched.values(), *taken) if at < first]
        start = max([*ends, first - _TITLE_LINES, 0])
        return [line for line in self.lines[start : first + 1] if not line.is_prose]


def find_layout(book: Book, lines: Sequence[Line]) -> Layout:
    """Where a class has left the filing, rows are matched better by looking again without it."""
    layout = Layout(book, lines)
    gone = [label for label, blocks in layout.lost_columns().items() if len(blocks) > 1]
    return Layout(book, lines, gone) if gone else layout


def _digits(text: str) -> set[str]:
    return {word for word in words_of(text) if word.isdigit()}


def _grouped(matches: Iterable[Match], key: Callable[[Match], T]) -> dict[T, list[Match]]:
    groups = defaultdict(list)
    for match in matches:
        groups[key(match)].append(match)
    return groups
