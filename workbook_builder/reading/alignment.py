"""Matches the declared rows with a document's lines, keeping both in order.

A match scores for its label, its line number and the look of its figures: how many there are,
and their decimals. No value plays a part, so the arithmetic can then judge the result.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rapidfuzz import fuzz, process

from workbook_builder.model.evaluation import Array
from workbook_builder.model.tables import Table
from workbook_builder.model.units import Style
from workbook_builder.reading.document import Line, plain, words_of
from workbook_builder.reading.expected import Row
from workbook_builder.reading.titles import names_table
from workbook_builder.reading.tokens import Token

SAME_LABEL = 0.78
_MOST_MERGED = 13
_MOST_PLACES = 7
_TITLE_LINES, _MOST_TITLES = 5, 6
_NEVER = -1e6
# The cost of passing over a line: within a block, between blocks, and between tables.
_IN_BLOCK, _IN_TABLE, _BETWEEN = 0.25, 0.06, 0.0005


class Match(NamedTuple):
    """Several rows match one line where a scan has merged them."""

    rows: tuple[Row, ...]
    line: int
    likeness: float


@dataclass(frozen=True)
class _Step:
    """One thing to look for. `scores[n]` is for matching the last n + 1 rows with each line."""

    rows: tuple[Row, ...]
    scores: list[Array]
    likeness: list[Array]
    gap: float


class Aligner:
    def __init__(self, lines: Sequence[Line]) -> None:
        self._lines = lines
        self._words = [set() if line.is_prose else set(line.words) for line in lines]

    def align(
        self, tables: dict[Table, list[Row]], free: dict[int, list[Token]], titled: bool
    ) -> list[Match]:
        """The best matches of these rows with the lines in `free`, given their unused figures."""
        numbers = list(free)
        looks = _Looks([self._lines[at] for at in numbers], list(free.values()))
        steps: list[_Step] = []
        for table, rows in tables.items():
            if titled:
                steps += [_Step((), [s[numbers]], [], _IN_TABLE) for s in self._title_scores(table)]
            steps += looks.steps(rows)
        return [
            Match(step.rows[-size:], numbers[at], float(step.likeness[size - 1][at]))
            for step, size, at in _best_path(steps, looks.weights)
            if step.rows
        ]

    def titles(self, table: Table) -> list[int]:
        """The lines at which the table's title may begin, the likeliest first."""
        scores = sum(self._title_scores(table), np.zeros(len(self._lines)))
        best = np.argsort(-scores, kind="stable")[:_MOST_TITLES]
        return [int(at) for at in best if scores[at] > 0]

    def _title_scores(self, table: Table) -> Iterable[Array]:
        if table.printed_as:
            yield np.array([4.0 * names_table(line, table) for line in self._lines])
        if words := set(words_of(table.title)):
            has = np.array([[word in line for line in self._words] for word in words])
            near = has.copy()
            for later in range(1, _TITLE_LINES):
                near[:, :-later] |= has[:, later:]
            share = near.mean(axis=0) * has.any(axis=0)
            yield np.where(share > 0.6, min(len(words), 5) * share**4, 0.0)


class _Looks:
    """The labels of some lines, and their figures counted by kind."""

    def __init__(self, lines: list[Line], figures: list[list[Token]]) -> None:
        self.lines = lines
        self.labels = [line.label for line in lines]
        self.kinds = np.array([_counts(map(_token_kind, tokens)) for tokens in figures])
        self.count = np.array([len(tokens) for tokens in figures])
        self.wild = self.count - self.kinds.sum(axis=1)
        self.usable = np.array([not line.is_prose for line in lines])
        self.has_loose = np.array([bool(line.loose) for line in lines])
        self.has_label = np.array([len(label) > 2 for label in self.labels])
        self.has_number = np.array([bool(line.numbers) for line in lines])
        self.is_one_column = np.array(
            [
                len(line.spans) > 1 and len(tokens) > 1 and len({t.span for t in tokens}) == 1
                for line, tokens in zip(lines, figures, strict=True)
            ]
        )
        self.weights = np.where(self.count > 0, 1.0, 0.3)

    def steps(self, rows: list[Row]) -> Iterable[_Step]:
        if not rows:
            return
        likeness = self._likeness(rows)
        best = likeness.max(axis=0)
        kinds = [_counts(_cell_kinds(row)) for row in rows]
        wordings = [line.wording if len(line.figures) > 2 else "" for line in self.lines]
        mentioned = self._compare([row.label for row in rows], wordings, fuzz.partial_ratio) > 0.85
        for at, row in enumerate(rows):
            # A line that has another row's label is not this row, however alike they are.
            is_another = (best > 0.9) & (likeness[at] < best - 0.1)
            own = np.where(is_another, 0.0, likeness[at])
            scores, alike = [self._score(row, own, kinds[at]) + _NEVER * is_another], [own]
            scores[0] += 1e-4 * at  # of rows that look alike, a scan loses the first most often
            for start in range(at - 1, max(at - _MOST_MERGED, -1), -1):
                if rows[start].block is not row.block:
                    break
                run = slice(start, at + 1)
                score, own = self._merged(
                    rows[run], kinds[run], np.asarray(mentioned[run].all(axis=0))
                )
                scores.append(score)
                alike.append(own)
            after = rows[at + 1] if at + 1 < len(rows) else None
            gap = _BETWEEN if not after else _IN_BLOCK if after.block is row.block else _IN_TABLE
            yield _Step(tuple(rows[max(at - _MOST_MERGED, 0) : at + 1]), scores, alike, gap)

    def _likeness(self, rows: list[Row]) -> Array:
        labels = [row.label for row in rows]
        whole = self._compare(labels, self.labels, fuzz.ratio)
        part = self._compare(labels, self.labels, fuzz.token_set_ratio)
        headed = [plain(f"{row.subheading} {row.label}") for row in rows]
        likeness = np.maximum(whole, np.where(part > 0.9, 0.72 * part + 0.2 * whole, 0))
        likeness = np.maximum(likeness, self._compare(headed, self.labels, fuzz.ratio))
        # A long label runs over two lines, and its figures stand on either.
        pairs = [f"{a} {b}" for a, b in zip(self.labels, [*self.labels[1:], ""], strict=True)]
        both = self._compare(labels, pairs, fuzz.ratio)[:, :-1]
        both *= (both > 0.88) & (both > np.maximum(whole[:, :-1], whole[:, 1:]) + 0.05)
        likeness[:, 1:] = np.maximum(likeness[:, 1:], both)
        likeness[:, :-1] = np.maximum(likeness[:, :-1], both * (self.count[1:] == 0))
        return np.where(self.has_label, likeness, whole == 1)

    @staticmethod
    def _compare(ours: list[str], theirs: list[str], scorer: Callable[..., float]) -> Array:
        table: Array = process.cdist(ours, theirs, scorer=scorer).astype(float) / 100
        return table

    def _fit(self, kinds: Array, among: NDArray[np.intp] | slice = slice(None)) -> Array:
        """From 0 to 1: how well each line's figures look like these cells'."""
        half, theirs, count = _MOST_PLACES + 1, self.kinds[among], kinds.sum()
        same = np.minimum(theirs, kinds).sum(axis=1)
        alike = sum(
            np.minimum(theirs[:, part].sum(axis=1), kinds[part].sum())
            for part in (slice(half), slice(half, None))
        )
        matched = 0.45 * same + 0.55 * alike + 0.8 * np.minimum(self.wild[among], count - alike)
        fit: Array = matched / (count + 0.5 * np.maximum(self.count[among] - count, 0))
        return fit

    def _score(self, row: Row, likeness: Array, kinds: Array) -> Array:
        fit, size = self._fit(kinds), np.sqrt(kinds.sum())
        label = np.where(likeness > 0.6, 5 * (likeness - 0.6), -2.0 * self.has_label)
        score = label + size * (2 * fit - 1) + 0.2
        if len(row.cells) > 1:
            score -= 1.5 * self.is_one_column
        if row.number:
            is_numbered = np.array([row.number in line.numbers for line in self.lines])
            score += 1.5 * is_numbered - 0.5 * (self.has_number & ~is_numbered)
        score = np.where(likeness >= SAME_LABEL, np.maximum(score, 0.3 + fit), score)
        has_figures = (fit > 0) | (self.has_loose & (likeness >= SAME_LABEL))
        is_named = likeness >= 0.9 if row.block.is_workings else True
        return np.where(self.usable & has_figures & is_named, score, _NEVER)

    def _merged(
        self, rows: list[Row], kinds: list[Array], is_named: NDArray[np.bool_]
    ) -> tuple[Array, Array]:
        """Scores and likenesses of the lines with all these rows' labels, or a figure a cell."""
        total = np.sum(kinds, axis=0)
        scores, likeness = np.full(len(self.lines), _NEVER), np.zeros(len(self.lines))
        is_whole = self.count == total.sum()
        among = np.flatnonzero(self.usable & (is_whole | (is_named & (self.count > len(rows)))))
        if len(among) and not rows[0].block.is_workings:
            labels, theirs = " ".join(row.label for row in rows), [self.lines[at] for at in among]
            alike = np.maximum(
                self._compare([labels], [line.label for line in theirs], fuzz.ratio),
                self._compare([labels], [line.wording for line in theirs], fuzz.token_sort_ratio),
            )[0]
            label = np.where(alike > 0.6, 4 * (alike - 0.6), -0.8 - self.has_label[among])
            size = sum(np.sqrt(each.sum()) for each in kinds)
            scores[among] = len(rows) * label + size * (2 * self._fit(total, among) - 1)
            likeness[among] = alike
            scores -= ~is_whole * np.where(likeness > 0.7, len(rows) * 0.5, -_NEVER)
        return scores, likeness


def _token_kind(token: Token) -> int | None:
    """None for a dash or an illegible figure, which may stand for any."""
    if token.number is None or token.is_dash:
        return None
    is_percent = token.number.symbol == "%"
    return _kind(token.number.places - 2 * is_percent, is_percent)


def _cell_kinds(row: Row) -> list[int]:
    return [_kind(c.unit.places, c.unit.style is Style.PERCENT) for c in row.cells.values()]


def _kind(places: int, is_percent: bool) -> int:
    return min(max(places, 0), _MOST_PLACES) + is_percent * (_MOST_PLACES + 1)


def _counts(kinds: Iterable[int | None]) -> Array:
    counts = np.zeros(2 * (_MOST_PLACES + 1))
    for kind in kinds:
        if kind is not None:
            counts[kind] += 1
    return counts


def _best_path(steps: list[_Step], weights: Array) -> list[tuple[_Step, int, int]]:
    """Each step that is matched, how many rows it takes, and its line."""
    count = len(weights)
    passed, places = np.concatenate([[0], np.cumsum(weights)]), np.arange(count + 1)
    totals, sizes, origins = [np.zeros(count + 1)], [], []  # by the number of lines used up
    for step in steps:
        options = np.full((len(step.scores) + 1, count + 1), _NEVER)
        options[0] = totals[-1]
        for size, score in enumerate(step.scores, start=1):
            if step.rows:
                options[size, 1:] = totals[-size][:-1] + score
            else:  # a title may share its line with what follows
                options[size, :-1] = totals[-1][:-1] + score
        lifted = options.max(axis=0) + step.gap * passed
        highest = np.maximum.accumulate(lifted)
        totals.append(highest - step.gap * passed)
        sizes.append(options.argmax(axis=0))
        origins.append(np.maximum.accumulate(np.where(lifted >= highest, places, 0)))
    path, done, at = [], len(steps), int(totals[-1].argmax())
    while done:
        at = int(origins[done - 1][at])
        if size := int(sizes[done - 1][at]):
            at -= bool(steps[done - 1].rows)
            path.append((steps[done - 1], size, at))
        done -= max(size, 1)
    return path[::-1]
