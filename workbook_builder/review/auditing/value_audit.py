"""The faults in a saved workbook's values: errors, failed checks and stale stored results."""

import math
from collections import ChainMap
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from workbook_builder.common.reporting import counted
from workbook_builder.model.book import Book
from workbook_builder.model.evaluation import value_of
from workbook_builder.model.nodes import Cell
from workbook_builder.recalc import Result
from workbook_builder.review.auditing.formula_audit import audit_formulas
from workbook_builder.review.auditing.typed_inputs import TypedInputs
from workbook_builder.review.comparison import Fault, agrees, fault_at, shown
from workbook_builder.xlsx.saved.contents import Formula

_RECALCULATE = "; recalculate the workbook and save it"


def blame(book: Book, causes: Mapping[Cell, Fault]) -> dict[Cell, Fault]:
    """These cells and all that depend on them, each with a fault that reaches it."""
    blamed = dict(causes)
    for cell in book.order if causes else ():
        if cause := next(
            (blamed[used] for used in (cell, *cell.precedents) if used in blamed), None
        ):
            blamed[cell] = cause
    return blamed


class Audit:
    """What can be told from the file alone, before any engine recalculates it.

    `unsound` has the cells whose contents cannot be relied on, and `faults` their causes.
    """

    def __init__(self, typed: TypedInputs) -> None:
        self.typed, self.saved, self.case = typed, typed.saved, typed.case
        formulas = audit_formulas(self.saved)
        self.faults = [*formulas.faults, *typed.faults.values()]
        self.unsound = formulas.unsound | typed.faults

    @property
    def inputs_make_sense(self) -> bool:
        values = self.case.values
        rules = (values[rule.cell.key] for rule in self.case.book.checks.requirements)
        return all(rules) and all(map(math.isfinite, values.values()))

    def _fault(self, kind: str, cell: Cell, found: str, expected: str) -> Fault:
        return fault_at(kind, cell, self.saved.addresses[cell], found, expected)

    def consequences_of_inputs(self, expected: Mapping[str, float]) -> Iterator[Fault]:
        """Failed checks and divisions by zero, unless an input behind them is unknown."""
        book, checks = self.case.book, self.case.book.checks
        unknown = blame(book, {c: fault for c, fault in self.unsound.items() if c.entry})
        advice = {rule.cell: f"OK. {rule.advice}" for rule in checks.requirements}
        broken = [cell for cell in advice if expected[cell.key] == 0]
        # Identities hold for valid inputs only, so a broken rule is the cause of what else fails.
        failed = broken or [cell for cell in checks.comparisons if expected[cell.key] == 0]
        for cell in self._present(failed):
            if cell not in unknown:
                yield self._fault("check", cell, "the check fails", advice.get(cell, "OK"))
        errors = {cell for cell in book.order if not math.isfinite(self.case.values[cell.key])}
        for cell in self._present(() if broken else book.order):
            if cell in errors and cell not in unknown and errors.isdisjoint(cell.precedents):
                found = "on the inputs now in the file it divides by zero"
                yield self._fault(
                    "error-value", cell, found, "a number; check the inputs behind it"
                )

    def stale(self, expected: Mapping[str, float]) -> dict[Cell, Fault]:
        """Stored results that are neither right nor what the cells they use would give."""
        stored, faults = self.saved.stored, {}
        wrong = [
            cell
            for cell, result in stored.items()
            if cell not in self.unsound
            and math.isfinite(expected[cell.key])
            and not self._is_right(cell, result, expected)
        ]
        showing = self._showing(expected) if wrong else {}
        for cell in wrong:
            if cell.entry or not self._follows(cell, showing):
                kind = "stored-value" if isinstance(stored[cell], float) else "error-value"
                found = f"its stored value is {shown(stored[cell])}"
                faults[cell] = self._fault(
                    kind, cell, found, shown(expected[cell.key]) + _RECALCULATE
                )
        return faults | self._not_recalculated(faults)

    def _not_recalculated(self, stale: Mapping[Cell, Fault]) -> dict[Cell, Fault]:
        """One fault for all the cells that a changed input has left as they were built."""
        changed, as_built = set(self.typed.changed), self.saved.built
        left: dict[Cell, list[Cell]] = {}
        for cell in stale:
            cause = next((used for used in cell.precedents if used in changed), None)
            if cause and agrees(cell, self.saved.stored[cell], as_built.values):
                left.setdefault(cause, []).append(cell)
        shared: dict[Cell, Fault] = {}
        for cause, cells in left.items():
            first, where = stale[cells[0]], str(self.saved.addresses[cause])
            others = f" (as in {counted(len(cells) - 1, 'other cell')})" * (len(cells) > 1)
            found = f"{first.found}, from before the input {where} was changed{others}"
            shared |= dict.fromkeys(cells, replace(first, found=found))
        return shared

    def _present(self, cells: Iterable[Cell]) -> list[Cell]:
        return [cell for cell in cells if cell in self.saved.addresses]

    def _is_right(self, cell: Cell, result: Result, expected: Mapping[str, float]) -> bool:
        if cell.entry:  # arithmetic typed into an input
            return isinstance(result, float) and math.isclose(result, expected[cell.key])
        return agrees(cell, result, expected)

    def _showing(self, expected: Mapping[str, float]) -> dict[str, float]:
        """The number that each cell shows, or NaN where that is no number or is not known."""
        blamed = blame(self.case.book, self.unsound)
        showing = {}
        for key, cell in self.case.book.cells.items():
            held = self.saved.held(cell) if cell in self.saved.addresses else None
            if cell in self.saved.stored:
                held = self.saved.stored[cell]
            elif cell not in blamed and (cell.entry or isinstance(held, Formula)):
                if key not in expected:  # an optional input that is blank
                    continue
                held = expected[key]
            showing[key] = held if isinstance(held, float) else math.nan
        return showing

    def _follows(self, cell: Cell, showing: dict[str, float]) -> bool:
        """Whether its stored result merely carries on a fault in the cells that it uses."""
        assert cell.node is not None
        used = {c.key: showing[c.key] for c in cell.precedents if c.key in showing}
        if not all(map(math.isfinite, used.values())):
            return True
        result, stored = float(value_of(cell.node, used)), self.saved.stored[cell]
        if not math.isfinite(result):
            return isinstance(stored, str)
        return agrees(cell, stored, ChainMap({cell.key: result}, showing))
