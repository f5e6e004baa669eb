"""Finds a figure by the words beside it or above it, in a table or in a sentence."""

import re
from collections import defaultdict
from collections.abc import Sequence

from workbook_builder.model.nodes import Cell
from workbook_builder.model.units import Style
from workbook_builder.reading.columns import look
from workbook_builder.reading.document import Line, words_of
from workbook_builder.reading.expected import Found, Placement
from workbook_builder.reading.layout import Layout
from workbook_builder.reading.tokens import Token, reading

_SMALL_WORDS = {"of", "the", "in", "for", "a", "an", "and", "at", "to", "per", "value"}
_HEADING_LINES = 4
_LONGEST_SENTENCE = 40


def by_words(layout: Layout, cells: Sequence[Cell], least: float = 0.7) -> None:
    """Cells whose label and heading stand beside or above one figure, and no other."""
    scores: dict[Cell, dict[Token, float]] = defaultdict(dict)
    for table in layout.rows:
        wanted = [c for c in cells if c.table is table and not c.line.block.is_workings]
        spare = layout.spare(table, loose=True) if wanted else ()
        around = {token: _around(token, layout.lines) for token in spare}
        for cell in wanted:
            captions = {_caption(cell), _caption(cell.origin if cell.origin.entry else cell)}
            for token, words in around.items():
                share = max(_share(caption, *words) for caption in captions)
                if share >= least and is_allowed(cell, token):
                    scores[cell][token] = share * (0.6 + 0.4 * look(cell, token))
    pairs = [(score, cell, token) for cell, own in scores.items() for token, score in own.items()]
    done: set[Cell] = set()
    for score, cell, token in sorted(pairs, key=lambda pair: -pair[0]):
        if score >= least and cell.origin not in done and token not in layout.used:
            rivals = (t for t, theirs in scores[cell].items() if theirs > score - 0.02)
            if all(t.number == token.number or t in layout.used for t in rivals):
                layout.place(cell, Placement(token, Found.WORDS))
                done.add(cell.origin)


def _caption(cell: Cell) -> frozenset[str]:
    return frozenset(_stems(f"{cell.line.label} {cell.line.block.members.get(cell.member, '')}"))


def in_sentences(layout: Layout, cells: Sequence[Cell]) -> None:
    """Inputs of one value whose label is followed, in any sentence, by one figure of their kind."""
    tokens = [token for line in layout.lines for token in line.tokens]
    stems = [_stem("".join(words_of(token.text))) for token in tokens]
    for cell in cells:
        label = [_stem(word) for word in words_of(cell.line.label) if word not in _SMALL_WORDS]
        if cell.member or len(label) < 2:
            continue
        starts = (at for at, stem in enumerate(stems) if stem == label[0])
        found = [
            token
            for at in starts
            if set(label) <= set(stems[at : at + len(label) + 1])
            and (token := _next_figure(tokens[at + 1 : at + _LONGEST_SENTENCE], layout.lines))
            and token not in layout.used
            and _is_of_its_kind(cell, token)
        ]
        if len({token.number for token in found}) == 1:
            layout.place(cell, Placement(found[0], Found.WORDS))


def is_allowed(cell: Cell, token: Token) -> bool:
    number = reading(token, cell.unit)[0]
    is_in_a_label = bool(re.search(rf"[A-Za-z][ $]*{re.escape(token.text)}", token.span.text))
    if number is None or (token.is_loose and (cell.unit.places or is_in_a_label)):
        return False
    return cell.unit.allows(number.value)


def _next_figure(tokens: list[Token], lines: Sequence[Line]) -> Token | None:
    for token in tokens:
        line = lines[token.line]
        if not line.is_prose and (len(line.spans) > 2 or len(line.tokens) < 8):
            return None  # a table or a title
        if token.is_figure and not token.is_loose and not token.is_dash:
            return token
        if re.search(r"[a-z)]{3}\.$", token.text):
            return None
    return None


def _is_of_its_kind(cell: Cell, token: Token) -> bool:
    unit, number = cell.unit, token.number
    if number is None or token.is_mended or not is_allowed(cell, token):
        return False
    if unit.style is Style.PERCENT:
        return number.symbol == "%"
    return look(cell, token) == 1 and unit.places > 2


def _around(token: Token, lines: Sequence[Line]) -> tuple[set[str], set[str]]:
    """The words next to a figure; and those above it, and of its line's label."""
    line, further = lines[token.line], []
    if token in line.figures[:1] or not token.before:
        further.append(line.label)
    for above in reversed(lines[max(token.line - _HEADING_LINES, 0) : token.line]):
        if len(line.spans) < 2 or above.is_prose or len(above.spans) < 2:
            break
        further += [span.text for span in above.spans if span.overlaps(token.span)]
    is_last = token in line.figures[-1:] or token.is_loose
    return _stems(f"{token.before} {token.after * is_last}"), _stems(" ".join(further))


def _stem(word: str) -> str:
    return word[:4]


def _stems(text: str) -> set[str]:
    return {word.removesuffix("s") for word in words_of(text) if word not in _SMALL_WORDS}


def _share(caption: frozenset[str], beside: set[str], further: set[str]) -> float:
    """How much of the caption is there. A scan may have cut a long word's first letter off."""

    def has(words: set[str], word: str) -> bool:
        return word in words or (len(word) > 4 and word[1:] in words)

    found = sum(1.0 if has(beside, w) else 0.9 * has(further, w) for w in caption)
    return found / len(caption) if caption else 0.0
