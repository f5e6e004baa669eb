"""The Checks table: identities that must hold, rules for inputs, and cautions."""

from dataclasses import dataclass

from workbook_builder.model.functions import absolute, rounded, smallest, when
from workbook_builder.model.nodes import Cell
from workbook_builder.model.tables import Line, Table
from workbook_builder.model.terms import Operand, Term, as_number
from workbook_builder.model.units import Unit, as_unit, choice

PASSED = choice("FAILED", "OK")
CLEAR = choice("REVIEW", "OK")
_AGREEMENT_PLACES = 3


@dataclass(frozen=True)
class Rule:
    """A live 1/0 cell, and what to tell the user when it is 0."""

    cell: Cell
    advice: str


@dataclass(frozen=True)
class _Comparison:
    key: str
    label: str
    figure: Term
    expected: Term
    unit: Unit
    allowed: Term | None


class Checks:
    def __init__(self) -> None:
        self.table = Table(
            "checks",
            "Live checks and cautions",
            "Checks",
            description="Every line is live, and is tested again whenever an input changes.",
        )
        self.comparisons: list[Cell] = []
        self.requirements: list[Rule] = []
        self.cautions: list[Rule] = []
        self._pending: list[_Comparison] = []
        self._required = self.table.singles("Rules for the inputs")
        self._cautioned = self.table.singles("Cautions: allowed, but worth a look")
        self._compared = self.table.down({}, "Figures that must agree")

    def agree(
        self,
        key: str,
        label: str,
        figure: Operand,
        expected: Operand,
        unit: Unit,
        *,
        allowed: Term | None = None,
    ) -> None:
        """Two figures that agree on any valid inputs: to three places, or within `allowed`."""
        unit = as_unit(unit, label)
        self._pending.append(
            _Comparison(key, label, as_number(figure), as_number(expected), unit, allowed)
        )

    def require(self, key: str, label: str, condition: Term, remedy: str) -> None:
        """A rule across inputs. A case that breaks it is refused."""
        line = self._required.line(key, label, when(condition, 1, 0), PASSED)
        self.requirements.append(Rule(line.cell, remedy))

    def caution(self, key: str, label: str, condition: Term, advice: str) -> None:
        """What is normally so. A case in which it is not builds with a warning."""
        line = self._cautioned.line(key, label, when(condition, 1, 0), CLEAR, remark=advice)
        self.cautions.append(Rule(line.cell, advice))

    def finish(self, about: Table) -> None:
        """Lay out the comparisons, and put the overall results on the About sheet."""
        self.comparisons = list(self._compare().cells.values())
        overall = about.singles()
        for key, label, cells, unit in (
            (
                "checks",
                "All checks",
                self.comparisons + [r.cell for r in self.requirements],
                PASSED,
            ),
            ("cautions", "Cautions", [rule.cell for rule in self.cautions], CLEAR),
        ):
            if cells:
                results = Term({cell.key: cell for cell in cells})
                overall.line(key, label, smallest(*results.singles()), unit)

    def _compare(self) -> Line:
        block, pending = self._compared, self._pending
        block.add_members({c.key: c.label for c in pending})
        units = {c.key: c.unit for c in pending}
        figure = block.line("figure", "Figure", {c.key: c.figure for c in pending}, units)
        expected = block.line("expected", "Should be", {c.key: c.expected for c in pending}, units)
        gap = block.line("difference", "Difference", figure - expected, units)
        limits = {c.key: c.allowed for c in pending if c.allowed is not None}
        allowed = block.line("allowed", "Allowed", limits, units)
        agrees = rounded(gap, _AGREEMENT_PLACES).equals(0)
        within = absolute(gap.only(allowed)) <= allowed
        return block.line("result", "Result", when(agrees | within, 1, 0), PASSED)
