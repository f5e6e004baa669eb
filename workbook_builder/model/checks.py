"""The Checks table: identities that must hold, rules for inputs, and cautions."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from workbook_builder.common.errors import DeclarationError
from workbook_builder.model.axes import Axis, Point, filled
from workbook_builder.model.functions import absolute, all_of, rounded, smallest, when
from workbook_builder.model.nodes import Cell
from workbook_builder.model.tables import Line, Table
from workbook_builder.model.terms import SINGLE, Operand, Term, as_condition, as_number
from workbook_builder.model.units import Style, Unit, as_unit, choice

CHECKS = "checks"
PASSED = choice("FAILED", "OK")
CLEAR = choice("REVIEW", "OK")
_AGREEMENT_PLACES = 3
_OVERRIDDEN = (
    "A value was entered in its place. To follow the source again, leave it blank in the case's "
    "files, or put its formula back in the workbook."
)
_IF_OVERRIDDEN = (
    "An input that follows another cell reads REVIEW when a different value is typed over it. Put "
    "its formula back to follow that cell again."
)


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
            CHECKS,
            "Live checks and cautions",
            "Checks",
            description="Every line is live, and is tested again whenever an input changes. Where "
            "its note does not hold, a check reads FAILED and a caution reads REVIEW.",
        )
        self.comparisons: list[Cell] = []
        self.figures: list[Cell] = []  # the first of the two that each compares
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
        by: Sequence[Axis] = (),
    ) -> None:
        """Two figures that agree on any valid inputs: to three places, or within `allowed`."""
        unit = as_unit(unit, label)
        found, wanted = as_number(figure), as_number(expected)
        for point, own_key, own_label in _instances(key, label, by, found):
            limit = None if allowed is None else _one(key, allowed, point)
            figures = (_one(key, found, point), _one(key, wanted, point))
            self._pending.append(_Comparison(own_key, own_label, *figures, unit, limit))

    def require(
        self, key: str, label: str, condition: Term, remedy: str, *, by: Sequence[Axis] = ()
    ) -> None:
        """A rule across inputs. A case that breaks it is refused."""
        for point, own_key, own_label in _instances(key, label, by, as_condition(condition)):
            holds = when(_one(key, condition, point), 1, 0)
            line = self._required.line(own_key, own_label, holds, PASSED)
            self.requirements.append(Rule(line.cell, remedy))

    def caution(
        self, key: str, label: str, condition: Term, advice: str, *, by: Sequence[Axis] = ()
    ) -> None:
        """What is normally so. A case in which it is not builds with a warning."""
        for point, own_key, own_label in _instances(key, label, by, as_condition(condition)):
            holds = when(_one(key, condition, point), 1, 0)
            line = self._cautioned.line(own_key, own_label, holds, CLEAR, remark=advice)
            self.cautions.append(Rule(line.cell, advice))

    def watch(self, table: Table) -> None:
        """Add the rules that a table's tiers, lookups and following inputs call for."""
        for number, starts in enumerate(table.rising, 1):
            first, *_ = (node for node in starts if isinstance(node, Cell))
            limits = [Term({SINGLE: n}) if isinstance(n, Cell) else as_number(n) for n in starts]
            rises = (low <= high for low, high in pairwise(limits))
            label = f"{first.label} and the limits after it are in rising order"
            remedy = "Enter the limits from the lowest to the highest."
            self.require(f"rising.{table.key}.{number}", label, all_of(*rises), remedy)
        for cell, advice in table.overridable.items():
            assert cell.node is not None
            places = cell.unit.places + 2 * (cell.unit.style is Style.PERCENT)
            gap = rounded(Term({SINGLE: cell}) - Term({SINGLE: cell.node}), places)
            source = cell.node.label if isinstance(cell.node, Cell) else "what it follows"
            if isinstance(cell.node, Cell) and cell.node.caption == cell.caption:
                source = f"in {source.removesuffix(f': {cell.caption}')}"
            elif isinstance(cell.node, Cell) and cell.node.line is cell.line:
                source = f"for {cell.node.member_label}"
            key, label = cell.key.replace("/", "."), f"{cell.label} is the same as {source}"
            holds = when(gap.equals(0), 1, 0)
            line = self._cautioned.line(f"follows.{key}", label, holds, CLEAR, remark=advice)
            self.cautions.append(Rule(line.cell, advice or _OVERRIDDEN))
            if not advice and _IF_OVERRIDDEN not in self.table.remarks:
                self.table.remarks.append(_IF_OVERRIDDEN)

    def finish(self, about: Table) -> None:
        """Lay out the comparisons, and put the overall results on the About sheet."""
        self.comparisons = list(self._compare().cells.values())
        overall = about.singles("Live checks")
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
        block.number_rows({c.key: str(number) for number, c in enumerate(pending, 1)})
        units = {c.key: c.unit for c in pending}
        figure = block.line("figure", "Figure", {c.key: c.figure for c in pending}, units)
        self.figures = list(figure.cells.values())
        expected = block.line("expected", "Should be", {c.key: c.expected for c in pending}, units)
        gap = block.line("difference", "Difference", figure - expected, units)
        limits = {c.key: c.allowed for c in pending if c.allowed is not None}
        allowed = block.line("allowed", "Allowed", limits, units)
        agrees = rounded(gap.without(allowed), _AGREEMENT_PLACES).equals(0)
        within = absolute(gap.only(allowed)) <= allowed
        return block.line("result", "Result", when(agrees | within, 1, 0), PASSED)


def _instances(
    key: str, label: str, axes: Sequence[Axis], term: Term
) -> list[tuple[Point, str, str]]:
    """A check's key and label for each member of the axes at which the term has a value."""
    if not axes:
        return [({}, key, label)]
    points = (point for point, _ in term.split(axes))
    return [(p, filled(key, axes, p, is_key=True), filled(label, axes, p)) for p in points]


def _one(key: str, term: Term, point: Point) -> Term:
    term = term.at(point)
    if not term.is_single:
        raise DeclarationError(
            f"The check {key!r} takes one value, but has one for each of {list(term.nodes)}. Join "
            "conditions with all_of(*condition.singles()), add figures with total(), or make a "
            "check for each member of an axis with by=[axis]"
        )
    return term
