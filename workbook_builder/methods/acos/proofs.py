"""The live checks on one class's rates, and the rules that its inputs must obey."""

from dataclasses import dataclass

from workbook_builder.methods.acos.charges import (
    CONTRACT,
    CUSTOMER_CHARGE,
    PEAK,
    SPREAD_OVER,
    SUPER_PEAK,
)
from workbook_builder.methods.acos.layout import Parts
from workbook_builder.methods.acos.rates import Billing
from workbook_builder.model.checks import Checks
from workbook_builder.model.functions import all_of, smallest, sum_of
from workbook_builder.model.nodes import TOTAL
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS


@dataclass(frozen=True)
class Proofs:
    """For the class or example `key`. A term that covers several classes is cut down to it."""

    checks: Checks
    key: str
    name: str

    def spread(self, cost: Parts, allocated: Parts, all_cost: Term) -> None:
        lowest = smallest(*(self._own(cost[category]) for category in SPREAD_OVER))
        self._require(
            "base",
            "Shared, Local and Customer cost are not negative, nor all zero",
            all_of(lowest >= 0, self._own(cost[TOTAL]) > 0),
            "General cost is spread in proportion to them. Check the costs and the answers.",
        )
        self._require(
            "cost", "the total cost is above zero", self._own(all_cost) > 0, "Check the costs."
        )
        self._agree("spread", "spreading General conserves cost", allocated[TOTAL], all_cost)

    def recovery(self, rates: Parts, billing: Billing) -> None:
        billed = {charge: self._own(units) for charge, units in billing.determinants.items()}
        as_used = billed[PEAK] + self._own(billing.super_peak_ratio) * billed[SUPER_PEAK]
        self._require(
            "determinants",
            "there are bills, contract kW and as-used kW",
            all_of(billed[CUSTOMER_CHARGE] > 0, billed[CONTRACT] > 0, as_used > 0),
            "Each rate is a revenue divided by one of these. Enter the year's determinants.",
        )
        self._require(
            "customer_charge",
            "the revenue requirement covers the customer charge revenue",
            self._own(billing.if_held(billing.current_revenue, 0) <= billing.requirement),
            "The as-used rates would be negative. Check the requirement, the charge and the bills.",
        )
        recovered = sum_of(*(self._own(rates[charge]) * billed[charge] for charge in billed))
        self._agree("recovery", "rates recover the revenue", recovered, billing.requirement)

    def _own(self, term: Term) -> Term:
        return term if term.is_single else term[self.key]

    def _agree(self, key: str, claim: str, figure: Term, expected: Term) -> None:
        label = f"{self.name}: {claim}"
        self.checks.agree(
            f"{key}.{self.key}", label, self._own(figure), self._own(expected), DOLLARS
        )

    def _require(self, key: str, rule: str, condition: Term, remedy: str) -> None:
        self.checks.require(f"{key}.{self.key}", f"{self.name}: {rule}", condition, remedy)
