"""Finds a block's headings in a document, and so which column each figure of a line is in."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from workbook_builder.model.nodes import TOTAL, Cell
from workbook_builder.model.units import Style
from workbook_builder.reading.document import Line, words_of
from workbook_builder.reading.tokens import Span, Token, glued, reading


@dataclass(eq=False)
class Heading:
    """`column` is None under a heading that the block lacks. `is_read` is False for a guess."""

    span: Span
    column: int | None = None
    is_read: bool = False
    has_figures: bool = False


@dataclass
class Header:
    """`continued` has the columns that were read further on, under headings of their own."""

    line: int = 0
    headings: list[Heading] = field(default_factory=list)
    continued: set[int] = field(default_factory=set)

    @property
    def read(self) -> set[int | None]:
        return {heading.column for heading in self.headings if heading.is_read}

    def contradicts(self, column: int, token: Token) -> bool:
        """Whether the figure stands under some heading, and not under this column's."""
        above = [heading for heading in self.headings if heading.span.overlaps(token.span)]
        return bool(above) and all(heading.column != column for heading in above)


def find_header(
    labels: Sequence[str], above: dict[int, Line], body: Sequence[Line], known: Collection[str]
) -> Header:
    """The best of the lines `above`, nearest first. `known` has every heading of the case."""
    names = _names(labels)
    best = Header()
    for at, line in above.items():
        header = Header(at, _headings(line, names))
        if len(header.read) > max(len(best.read), 1, len(labels) / 2 - 0.5):
            best = header
    if best.headings:
        _pair_the_rest(best.headings, labels, known)
        best.headings = _without_margins(best.headings, body)
    return best


def named_headings(line: Line, labels: Sequence[str]) -> list[Heading]:
    return [heading for heading in _headings(line, _names(labels)) if heading.is_read]


def _names(labels: Sequence[str]) -> dict[str, int]:
    """What may stand for each column: its heading, or a word such as a year that only it has."""
    words = [words_of(label) for label in labels]
    names = {"".join(each): at for at, each in enumerate(words) if each}
    if len(names) < len(labels):
        return {}
    count = Counter(word for each in words for word in set(each))
    for at, each in enumerate(words):
        own = [word for word in each if count[word] == 1 and len(word) > 3 and word[0].isdigit()]
        names |= dict.fromkeys(own, at)
    return names


def _headings(line: Line, names: dict[str, int]) -> list[Heading]:
    headings: list[Heading] = []
    for span in line.spans:
        parts = _parts(span, names)
        named = [part for part in parts if part.is_read]
        if len(named) > 1:
            headings += parts
        elif words_of(span.text):
            headings.append(Heading(span, named[0].column if named else None, bool(named)))
    for first, second in pairwise(list(headings)):  # a heading that a scan has cut in two
        column = names.get(folded(first.span.text + second.span.text))
        if column is not None and not (first.is_read or second.is_read):
            first.span = first.span._replace(right=second.span.right)
            first.column, first.is_read = column, True
            headings.remove(second)
    for column in {heading.column for heading in headings} - {None}:
        # Of "SC1" and "SC1 TOD", the shorter is the column SC1.
        alike = [heading for heading in headings if heading.column == column]
        for heading in sorted(alike, key=lambda heading: len(heading.span.text))[1:]:
            heading.column, heading.is_read = None, False
    return headings


def _parts(span: Span, names: dict[str, int]) -> list[Heading]:
    words, parts, at = span.text.split(), list[Heading](), 0
    while at < len(words):
        for end in range(min(at + 8, len(words)), at, -1):
            text = " ".join(words[at:end])
            if (column := names.get("".join(words_of(text)))) is not None:
                parts.append(Heading(span._replace(text=text), column, True))
                at = end
                break
        else:
            is_repeated = len(parts) > 1 and parts[-1].column in [p.column for p in parts[:-1]]
            if parts and (is_repeated or not parts[-1].is_read):
                parts[-1] = Heading(span._replace(text=f"{parts[-1].span.text} {words[at]}"))
            elif words_of(words[at]):
                parts.append(Heading(span._replace(text=words[at])))
            at += 1
    return parts


def _pair_the_rest(headings: list[Heading], labels: Sequence[str], known: Collection[str]) -> None:
    """A garbled heading is taken for the column that is missing from its place."""
    read = [(at, h.column) for at, h in enumerate(headings) if h.column is not None]
    taken = {column for _, column in read}
    for (start, low), (end, high) in zip(
        [(-1, -1), *read], [*read, (len(headings), len(labels))], strict=True
    ):
        missing = [column for column in range(low + 1, high) if column not in taken]
        shortened = {"".join(words_of(labels[column])[:1]) for column in missing}
        others = set(known) - shortened
        spare = [h for h in headings[start + 1 : end] if folded(h.span.text) not in others]
        if start < 0:
            missing, spare = missing[::-1], spare[::-1]
        if len(spare) == len(missing) or start < 0 or end == len(headings):
            for heading, column in zip(spare, missing, strict=False):
                heading.column = column
                taken.add(column)


def folded(text: str) -> str:
    return "".join(words_of(text))


def _without_margins(headings: list[Heading], body: Sequence[Line]) -> list[Heading]:
    """Without headings such as Description and Notes, which have no figures under them."""
    ours = [at for at, heading in enumerate(headings) if heading.column is not None]
    first, last = ours[0], ours[-1] + 1
    widest = Counter(len(line.figures) for line in body).most_common(1)[0][0]

    for heading in headings:
        under = sum(any(t.span.overlaps(heading.span) for t in line.figures) for line in body)
        heading.has_figures = under * 2 > len(body)
    # However few figures the usual row has, a column of them on the left moves all the others.
    while first and headings[first - 1].has_figures and _is_like(headings[first - 1 : first + 1]):
        first -= 1
    while last - first < widest:
        after = last < len(headings)
        if first and headings[first - 1].has_figures and not (after and headings[last].has_figures):
            first -= 1
        elif after:
            last += 1
        else:
            break
    return headings[first:last]


def _is_like(pair: Sequence[Heading]) -> bool:
    """Whether two headings differ only in their digits, as years do."""
    return len({re.sub(r"\d", "0", heading.span.text) for heading in pair}) == 1


def by_count(
    cells: dict[int, Cell], tokens: Sequence[Token], header: Header
) -> dict[Cell, Token] | None:
    """Where the line has a figure for each cell, or for each heading."""
    slots = [heading.column for heading in header.headings]
    with_others = [slot for slot in slots if slot in cells or slot is None]
    ours = [slot for slot in slots if slot in cells]
    layouts: list[Sequence[int | None]] = [with_others, slots]
    if ours == sorted(ours) and None not in slots:
        layouts.append(list(cells))  # the scan has lost a heading, or all of them
    elif len(ours) < len(slots) - slots.count(None):
        layouts.append(ours)
    is_blank = (not t.digits for s, t in zip(slots, tokens, strict=False) if s not in with_others)
    if len(cells) == len(tokens) and list(cells) in layouts and not all(is_blank):
        layouts.remove(slots)  # a lost heading and an empty cell have cancelled in the count
    if not slots and len(cells) > 3:  # few filings print every total
        layouts.append([column for column, cell in cells.items() if cell.member != TOTAL])
    for layout in layouts:
        if layout and len(layout) == len(tokens):
            pairs = zip(layout, tokens, strict=True)
            return {cells[slot]: token for slot, token in pairs if slot in cells}
    return None


def by_position(
    cells: dict[int, Cell], tokens: Sequence[Token], spans: dict[int, Span]
) -> dict[Cell, Token]:
    """The figures that stand alone in a column."""
    found = {}
    for column, cell in cells.items():
        under = [t for t in tokens if column in spans and t.span.overlaps(spans[column])]
        if len(under) == 2 and len(tokens) == len(cells) + 1 and under[0].span is under[1].span:
            is_whole = cell.unit.places and look(cell, under[0]) == 1  # and a note follows it
            whole = (
                under[0] if is_whole else glued(under[0], under[1], under[0].text + under[1].text)
            )
            under = [whole] if whole else []
        if len(under) == 1 and sum(under[0].span.overlaps(s) for s in spans.values()) == 1:
            found[cell] = under[0]
    return found


def by_merged_cell(rows: Sequence[dict[int, Cell]], tokens: Sequence[Token]) -> dict[Cell, Token]:
    """From merged rows with some figures missing: each column that is whole, and others' tops."""
    groups = [list(group) for _, group in groupby(tokens, lambda token: token.span)]
    every = sorted({column for row in rows for column in row})
    found: dict[Cell, Token] = {}
    for column, group in zip(every, groups, strict=False) if len(groups) <= len(every) else ():
        cells = [row[column] for row in rows if column in row]
        found |= zip(cells, group if len(group) == len(cells) else group[:1], strict=False)
    return found


def without_strays(cells: dict[int, Cell], tokens: list[Token]) -> list[Token]:
    """A lone digit that shares a cell with a proper figure is a speck, as in "3 0.0"."""
    proper = [t for t in tokens if any(look(cell, t) == 1 for cell in cells.values())]
    shared = {token.span for token in proper}
    if len({token.span for token in tokens}) == 1:
        return tokens
    return [
        t for t in tokens if t in proper or len(t.text) > 1 or t.is_dash or t.span not in shared
    ]


def by_look(cells: dict[int, Cell], tokens: Sequence[Token]) -> dict[Cell, Token]:
    """From a line with figures to spare, the first run of them that looks most like the row."""
    ours = list(cells.values())
    runs = [tokens[at : at + len(ours)] for at in range(len(tokens) - len(ours) + 1)]
    scored = [(sum(map(look, ours, run)), -at) for at, run in enumerate(runs)]
    if not scored or max(scored)[0] < len(ours) / 2:
        return {}
    pairs = dict(zip(ours, runs[-max(scored)[1]], strict=True))
    numbers = ((cell, reading(token, cell.unit)[0]) for cell, token in pairs.items())
    is_valid = all(cell.unit.allows(n.value) for cell, n in numbers if n and cell.entry)
    return pairs if is_valid else {}


def look(cell: Cell, token: Token) -> float:
    """1 for a figure with the cell's sign and decimals, less for another, and 0 if it cannot be."""
    number, is_mended = reading(token, cell.unit)
    if number is None:
        return 0.0
    is_percent = cell.unit.style is Style.PERCENT
    if is_percent and token.number and token.number.symbol != "%" and not token.is_dash:
        return 0.2
    is_alike = number.places == cell.unit.places + 2 * is_percent
    return 1.0 if is_alike and not (is_mended or token.is_dash) else 0.6
