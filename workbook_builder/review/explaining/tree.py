"""The tree behind a cell, or ahead of it, in which no branch is opened twice."""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field

from workbook_builder.cases.case import LoadedCase
from workbook_builder.files.dates import parse_month
from workbook_builder.model.nodes import TOTAL, Cell

Run = tuple[Cell, ...]
Neighbours = Callable[[Cell], Sequence[Cell]]
Grouping = Callable[[Sequence[Cell]], list[Run]]

_LONG_RUN = 12
_RUN_OF_MONTHS = 4


@dataclass(eq=False)
class Branch:
    """One cell, or several folded into one line.

    `repeated` says that it is opened elsewhere. `beyond` counts the cells that lie just past
    the depth asked for.
    """

    cells: Run
    children: list["Branch"] = field(default_factory=list)
    repeated: bool = False
    beyond: int = 0


def grow(root: Cell, neighbours: Neighbours, depth: int, grouping: Grouping) -> Branch:
    """Level by level, so that a cell is opened where it is nearest to the root."""
    top = Branch((root,))
    waiting = deque([(top, 0)])
    opened: set[Cell] = set()
    while waiting:
        branch, level = waiting.popleft()
        fresh = [cell for cell in branch.cells if cell not in opened]
        reached = list(dict.fromkeys(other for cell in fresh for other in neighbours(cell)))
        if not fresh:
            branch.repeated = True
        elif level == depth:
            branch.beyond = len(reached)
        elif reached:
            opened.update(fresh)
            branch.children = [Branch(run) for run in grouping(reached)]
            waiting.extend((child, level + 1) for child in branch.children)
    return top


def dependents_in(case: LoadedCase) -> Neighbours:
    users: dict[Cell, list[Cell]] = {cell: [] for cell in case.book.cells.values()}
    for cell in case.book.cells.values():
        for used in case.precedents(cell):
            users[used].append(cell)
    return users.__getitem__


def singly(cells: Iterable[Cell]) -> list[Run]:
    return [(cell,) for cell in cells]


def folded(cells: Sequence[Cell], apart: Collection[Cell]) -> list[Run]:
    """Months, and long runs along a line or down a column, as one each; but not those `apart`."""
    foldable = [cell for cell in cells if cell not in apart and cell.member != TOTAL]
    runs = _long_runs(foldable, lambda cell: cell.line, lambda cell: cell.member)
    rest = [cell for cell in foldable if cell not in runs]
    runs |= _long_runs(rest, lambda c: (c.line.block, c.member, c.unit), lambda c: c.line.key)
    return [run for cell in cells if (run := runs.get(cell, (cell,)))[0] is cell]


def _long_runs(
    cells: Iterable[Cell], shared: Callable[[Cell], object], varying: Callable[[Cell], str]
) -> dict[Cell, Run]:
    groups: dict[object, list[Cell]] = {}
    for cell in cells:
        groups.setdefault(shared(cell), []).append(cell)
    runs = [
        tuple(group)
        for group in groups.values()
        if len(group) >= _LONG_RUN
        or (len(group) >= _RUN_OF_MONTHS and all(parse_month(varying(cell)) for cell in group))
    ]
    return {cell: run for run in runs for cell in run}
