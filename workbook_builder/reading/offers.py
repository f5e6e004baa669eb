"""Values for the inputs that a filing does not print, solved from the figures that follow them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.published import Figure
from workbook_builder.model.book import downstream
from workbook_builder.model.nodes import Cell
from workbook_builder.reading.outcome import figure_of
from workbook_builder.reading.searching import Search
from workbook_builder.review.solving.solution import find_inputs

_MOST_TOGETHER, _MOST_SEARCHES, _MOST_TARGETS = 3, 6, 40


@dataclass(frozen=True)
class Offer:
    value: float
    low: float
    high: float
    targets: tuple[str, ...]


def offers(case: LoadedCase, search: Search) -> dict[Cell, Offer]:
    """Each is solved from figures that rest on no other carried-over value."""
    unknown = {case.book.inputs[key] for key in case.stale}
    behind: dict[Cell, set[Cell]] = defaultdict(set)
    for cell in unknown:
        for later in downstream(case.book, [cell], case.inputs):
            behind[later].add(cell)
    needs = {figure: frozenset(behind[figure]) for figure in _next_figures(search, unknown)}
    found: dict[Cell, Offer] = {}
    tried: set[frozenset[Cell]] = set()
    while len(tried) < _MOST_SEARCHES:
        groups = [group.difference(found) for group in needs.values()]
        groups = [g for g in groups if 0 < len(g) <= _MOST_TOGETHER and g not in tried]
        if not groups:
            break
        tried.add(group := min(groups, key=len))
        figures = [f for f, own in needs.items() if own & group and own.difference(found) <= group]
        solved = _solved(
            case, search, [c for c in search.order if c in group], figures[:_MOST_TARGETS]
        )
        case = replace(case, inputs={**case.inputs, **{c.key: o.value for c, o in solved.items()}})
        found |= solved
    return found


def _next_figures(search: Search, unknown: set[Cell]) -> Iterator[Cell]:
    placed = search.layout.placed
    for cell in (cell for cell in search.order if cell in unknown):
        for origin in search.cone(cell):
            yield from (c for c in search.prints[origin] if c in placed and placed[c].is_by_layout)


def _solved(
    case: LoadedCase, search: Search, cells: list[Cell], figures: list[Cell]
) -> dict[Cell, Offer]:
    targets = list(_with_tolerances(case, search, figures))
    if not targets:
        return {}
    solution = find_inputs(case, cells, targets)
    if not solution.is_solved:
        return {}
    keys = tuple(target.key for target in targets)
    return {
        answer.cell: Offer(answer.value, *answer.intervals[0], keys)
        for answer in solution.answers
        if answer.value is not None
    }


def _with_tolerances(case: LoadedCase, search: Search, figures: list[Cell]) -> Iterator[Figure]:
    """`solve` allows nothing for the rounding of the other inputs, so each figure must."""
    account = search.from_inputs_alone(case.inputs, figures)
    for cell in figures:
        if (number := search.number(cell)) and (check := account.compared(cell, number)):
            yield replace(figure_of(cell, number), tolerance=check.allowed)
