"""Puts a table's row back on one line where a PDF has wrapped the text of its cells.

A program draws a cell's lines one after another, and then goes on to the next cell. That order
tells the second line of a label from a row of its own.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from workbook_builder.reading.tokens import Span

# As shares of the text's height.
SAME_LINE, _ALIGNED, _CENTRED = 0.4, 0.5, 0.2
_CLOSEST, _SINGLE_SPACED, _FURTHEST = 0.7, 1.35, 1.7
_TIGHTER = 0.97
_FIGURES = re.compile(r"[-−–$(\s]*\d[-−–$()\s\d.,%]*")
_YEAR = re.compile(r"(19|20)\d\d")


class Run(NamedTuple):
    """Text that stands together on a page."""

    text: str
    left: float
    right: float
    middle: float  # down the page
    height: float

    def is_level_with(self, other: "Run") -> bool:
        return abs(other.middle - self.middle) <= SAME_LINE * self.height

    @property
    def is_figures(self) -> bool:
        return bool(_FIGURES.fullmatch(self.text)) and not _YEAR.fullmatch(self.text)


Stack = list[Run]
"""The lines of one cell."""


def unwrapped(runs: Sequence[Run]) -> Iterator[Run]:
    """`runs` are in the order in which they are drawn."""
    levels = _levels([run for run in runs if run.is_figures])
    pitch = min((below - above for above, below in pairwise(levels)), default=0.0)
    loose = list(_by_drawing_order(runs, levels, pitch))
    while loose:
        # A spreadsheet draws its wrapped cells last, but figures halfway down one are its row's.
        first, pair = loose[0], loose[:2]
        is_wrapped = len(pair) > 1 and _is_next_line(first, pair[1], pitch)
        centre = (first.middle + pair[-1].middle) / 2
        between = [y for y in levels if abs(y - centre) < _CENTRED * first.height]
        yield _joined(pair, between[0]) if is_wrapped and between else first
        del loose[: 2 if is_wrapped and between else 1]


def with_labels_joined(lines: Sequence[list[Span]]) -> list[list[Span]]:
    """The lines of a PDF's text, in which figures may stand between the halves of their label."""
    joined = [*lines, []]
    for at in range(1, len(lines) - 1):
        above, own, below, after = joined[at - 1 : at + 3]
        # With figures after it as well, the line below is the next row's label.
        if len(above) == len(below) == 1 and _has_no_words(own) and not _has_no_words(after):
            top, bottom = above[0], below[0]
            label = Span(f"{top.text} {bottom.text}", top.left, max(top.right, bottom.right))
            is_beside = label.right < own[-1].left and not any(map(label.overlaps, own))
            if is_beside and abs(top.left - bottom.left) <= 1:
                joined[at - 1 : at + 2] = [], sorted([label, *own], key=lambda s: s.left), []
    return joined[:-1]


def _has_no_words(line: list[Span]) -> bool:
    return bool(line) and not any(char.isalpha() for span in line for char in span.text)


def _by_drawing_order(runs: Sequence[Run], levels: list[float], pitch: float) -> Iterator[Run]:
    for row in _rows(_stacks(runs, pitch)):
        if len(row) > 1 and len(row[0]) > 1:
            start = _first_line(row, runs, pitch)
            yield from row[0][:start]
            row[0] = row[0][start:]
        slack = SAME_LINE * row[0][0].height
        top, bottom = min(s[0].middle for s in row), max(s[-1].middle for s in row)
        own = [level for level in levels if top - slack <= level <= bottom + slack]
        if len(row) == 1 or len(own) > 1 or all(len(stack) == 1 for stack in row):
            yield from (run for stack in row for run in stack)
        else:
            yield from (_joined(stack, own[0] if own else bottom) for stack in row)


def _levels(runs: Sequence[Run]) -> list[float]:
    firsts: list[Run] = []
    for run in sorted(runs, key=lambda run: run.middle):
        if not (firsts and firsts[-1].is_level_with(run)):
            firsts.append(run)
    return [run.middle for run in firsts]


def _stacks(runs: Sequence[Run], row_pitch: float) -> list[Stack]:
    stacks: list[Stack] = []
    for run in runs:
        if stacks and _is_next_line(stacks[-1][-1], run, row_pitch):
            stacks[-1].append(run)
        else:
            stacks.append([run])
    return stacks


def _is_next_line(above: Run, below: Run, row_pitch: float) -> bool:
    """Widely spaced lines are one cell's only if they are closer together than the rows are."""
    left, right = below.left - above.left, below.right - above.right
    furthest = min(max(_TIGHTER * row_pitch / above.height, _SINGLE_SPACED), _FURTHEST)
    return (
        _CLOSEST <= (below.middle - above.middle) / above.height <= furthest
        and min(abs(left), abs(right), abs(left + right) / 2) <= _ALIGNED * above.height
        and not above.is_figures
        and "|" not in above.text + below.text  # text that rules its own rows
        and (not below.is_figures or above.text == "$")
    )


def _rows(stacks: Sequence[Stack]) -> list[list[Stack]]:
    rows: list[list[Stack]] = []
    for stack in stacks:
        if rows and _is_next_cell(rows[-1], stack):
            rows[-1].append(stack)
        else:
            rows.append([stack])
    return rows


def _is_next_cell(row: list[Stack], stack: Stack) -> bool:
    slack = SAME_LINE * stack[0].height
    return (
        stack[0].left >= row[-1][-1].right
        and stack[0].middle <= max(each[-1].middle for each in row) + slack
        and stack[-1].middle >= min(each[0].middle for each in row) - slack
    )


def _first_line(row: list[Stack], runs: Sequence[Run], row_pitch: float) -> int:
    """Where a label begins, for a title or a subheading may be drawn just before it."""
    label, beside = row[0], row[1]
    edge, slack = min(run.left for run in beside), SAME_LINE * label[0].height
    # A cell is at the top, middle or bottom of its row, so it reaches no higher than this.
    top = min(stack[0].middle for stack in row[1:])
    hanging = label[-1].middle - max(stack[-1].middle for stack in row[1:])
    widest = max(
        (r.right for r in runs if abs(r.left - label[-1].left) < slack and r.right < edge),
        default=edge,
    )
    start = len(label) - 1
    while start and label[start - 1].right < edge:
        above, below = label[start - 1], label[start]
        word = (below.right - below.left) * (len(below.text.split()[0]) + 1) / len(below.text)
        is_full = above.right + word + slack > widest
        if hanging > slack:
            is_own = below.middle > top + slack or (
                is_full and above.middle >= top - hanging - slack
            )
        else:
            is_own = is_full and below.middle - above.middle < _TIGHTER * row_pitch
        if not is_own:
            break
        start -= 1
    return start


def _joined(stack: Stack, level: float) -> Run:
    text = re.sub(r"(?<=\w-) ", "", " ".join(run.text for run in stack))
    left, right = min(run.left for run in stack), max(run.right for run in stack)
    return Run(text, left, right, level, stack[0].height)
