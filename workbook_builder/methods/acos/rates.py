"""The rules of rate design that the whitepaper's examples and a study share, with their checks."""

from collections.abc import Sequence
from dataclasses import dataclass

from workbook_builder import Axis, Checks, Term
from workbook_builder.methods.acos.charges import RECOVERING, stacked
from workbook_builder.model.functions import all_of, largest, rounded, smallest, when
from workbook_builder.model.units import DOLLARS

GAP_RULE = (
    "What the Customer Charge fails to collect goes to Local. An overage comes off Local until "
    "none is left, and then off Shared."
)
FLOOR_RULE = (
    "The whitepaper does not say that the buyback rate stops at zero. Here it does, so that no "
    "customer is paid for contract demand."
)


def reallocated(gap: Term, local: Term) -> Term:
    """What GAP_RULE adds to each charge's revenue."""
    return stacked(RECOVERING, (smallest(gap + local, 0), largest(gap, -local), -gap))


def over_gap(amount: Term, gap: Term) -> Term:
    """Tested to the cent, since a gap that should be zero can hold floating-point dust."""
    return when(rounded(gap, 2).equals(0), 0, amount / gap)


@dataclass(frozen=True)
class Proofs:
    """The checks on one example, or on each class. `key` and `name` may be templates of `by`."""

    checks: Checks
    key: str
    name: str
    by: Sequence[Axis] = ()

    def spread(self, costs: Sequence[Term], base: Term, allocated: Term, all_cost: Term) -> None:
        """`costs` are Shared, Local and Customer, and `base` is their sum."""
        self._require(
            "base",
            "Shared, Local and Customer cost are not negative, nor all zero",
            all_of(smallest(*costs) >= 0, base > 0),
            "General cost is spread in proportion to them. Check the costs and the answers.",
        )
        self._require("cost", "the total cost is above zero", all_cost > 0, "Check the costs.")
        self._agree("spread", "spreading General conserves cost", allocated, all_cost)

    def determinants(self, bills: Term, contract: Term, as_used: Term) -> None:
        self._require(
            "determinants",
            "there are bills, contract kW and as-used kW",
            all_of(bills > 0, contract > 0, as_used > 0),
            "Each rate is a revenue divided by one of these. Enter the year's determinants.",
        )

    def recovery(self, requirement: Term, held_revenue: Term, recovered: Term) -> None:
        """`held_revenue` is what the Customer Charge collects, if it is kept as it is."""
        self._require(
            "customer_charge",
            "the revenue requirement covers the customer charge revenue",
            held_revenue <= requirement,
            "The as-used rates would be negative. Check the requirement, the charge and the bills.",
        )
        self._agree("recovery", "rates recover the revenue", recovered, requirement)

    def _agree(self, key: str, claim: str, figure: Term, expected: Term) -> None:
        label = f"{self.name}: {claim}"
        self.checks.agree(f"{key}.{self.key}", label, figure, expected, DOLLARS, by=self.by)

    def _require(self, key: str, rule: str, holds: Term, remedy: str) -> None:
        self.checks.require(f"{key}.{self.key}", f"{self.name}: {rule}", holds, remedy, by=self.by)
