"""Monthly delivery bills at filed and proposed rates, and their sensitivity to demand."""

from dataclasses import dataclass
from functools import reduce
from operator import add

from workbook_builder.methods.acos.charges import BUYBACK, CONTRACT, CUSTOMER_CHARGE, PEAK
from workbook_builder.methods.acos.layout import Parts
from workbook_builder.methods.acos.study.profiles import (
    NOT_TABLE_4,
    PART,
    QUANTITIES,
    SCENARIOS,
    Customer,
)
from workbook_builder.model.book import Book
from workbook_builder.model.functions import largest, ratio, smallest
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DOLLARS, KW, SHARE, Unit

BILL = DOLLARS.shown(2)
CHANGE = SHARE.shown(1)
_STEP = SHARE.shown(0).within(-1, 1).stated_exactly()
_VARIED = {CONTRACT: "Contract", PEAK: "Peak"}


@dataclass(frozen=True)
class Bill:
    """`buyback` is the charge for exports within the total, where there is one."""

    total: Line
    buyback: Line | None


@dataclass(frozen=True)
class Impact:
    filed: Bill
    proposed: Bill
    change: Line


@dataclass(frozen=True)
class _Sheet:
    """One customer's block, whose keys and labels start with the customer's."""

    block: Block
    customer: Customer

    def line(self, key: str, label: str, value: Term, unit: Unit) -> Line:
        own = self.customer
        return self.block.line(f"{own.key}.{key}", f"{own.name}: {label}", value, unit)

    def impact(self, profile: Parts, filed_rates: Parts, proposed_rates: Parts) -> Impact:
        billed = dict(profile)
        if BUYBACK in billed and CONTRACT in billed:
            excess = largest(billed[BUYBACK] - billed[CONTRACT], 0)
            billed[BUYBACK] = self.line("excess_kw", "export above contract", excess, KW)
        filed = self._bill("filed", billed, filed_rates)
        proposed = self._bill("proposed", billed, proposed_rates)
        change = ratio(proposed.total - filed.total, filed.total)
        return Impact(filed, proposed, self.line("impact", "impact", change, CHANGE))

    def _bill(self, side: str, billed: Parts, rates: Parts) -> Bill:
        amounts = {charge: rates[charge] * units for charge, units in billed.items()}
        exports = amounts.pop(BUYBACK, None)
        total, buyback = rates[CUSTOMER_CHARGE], None
        if amounts:
            demand = reduce(add, amounts.values())
            total += self.line(f"{side}.standby", f"{side} demand charges", demand, BILL)
        if exports is not None:
            buyback = self.line(f"{side}.buyback", f"{side} export charge", exports, BILL)
            total += buyback
        return Bill(self.line(f"{side}.bill", f"{side} bill", total, BILL), buyback)


def bill_tables(
    book: Book,
    classes: dict[str, str],
    profiles: dict[Customer, Parts],
    tariffs: tuple[Parts, Parts],
) -> dict[Customer, Impact]:
    """`tariffs` are the filed rates and the proposed ones."""
    overview = book.table(
        "impacts", "Change in bills, from filed to proposed rates", name="Impacts", part=PART
    )
    overview.description = NOT_TABLE_4
    table = book.table("bills", "Monthly delivery bills", name="Bills", part=PART)
    table.remarks.append(
        "A customer with both services pays one customer charge. Supply, reactive demand, "
        "penalties for exceeding the contract and payment for exported energy are left out."
    )
    stated = {
        customer: _Sheet(table.across(classes, customer.name), customer).impact(profile, *tariffs)
        for customer, profile in profiles.items()
    }
    filed_bills = (bill for impact in stated.values() for bill in impact.filed.total.singles())
    book.checks.caution(
        "filed_bills",
        "Every bill at filed rates is above zero",
        smallest(*filed_bills) > 0,
        "A change from a bill of zero has no percentage, and is shown as 0%. Compare the dollars.",
    )
    block = overview.across(classes, "Profiles as stated")
    shown = {c: block.line(c.key, c.name, impact.change, CHANGE) for c, impact in stated.items()}
    block.chart("Change in the monthly bill, by scenario", [shown[c] for c in SCENARIOS])

    for charge, name in _VARIED.items():
        varied = _sensitivity(book, classes, charge, profiles, tariffs, stated)
        block = overview.across(classes, f"With {QUANTITIES[charge][0]} changed")
        for customer, change in varied.items():
            label = f"{customer.name}, {name.lower()} changed"
            block.line(f"{customer.key}.{charge}", label, change, CHANGE)
    return stated


def _sensitivity(
    book: Book,
    classes: dict[str, str],
    charge: str,
    profiles: dict[Customer, Parts],
    tariffs: tuple[Parts, Parts],
    stated: dict[Customer, Impact],
) -> dict[Customer, Line]:
    """The impacts again with one quantity changed, for the scenarios that are billed on it."""
    name, (quantity, unit, _) = _VARIED[charge], QUANTITIES[charge]
    table = book.table(
        f"sensitivity-{name.lower()}",
        f"Bills with {quantity} changed, and nothing else",
        name=f"{name} sensitivity",
        part=PART,
        description=f"For each scenario that is billed on {quantity}.",
        group="Sensitivities",
    )
    step = table.singles().input("step", f"Change in {quantity}", _STEP, "your choice")
    changes = {}
    for customer in (scenario for scenario in SCENARIOS if charge in scenario.pays):
        sheet, profile = _Sheet(table.across(classes, customer.name), customer), profiles[customer]
        changed = sheet.line(charge, f"changed {quantity}", profile[charge] * (1 + step), unit)
        impact = sheet.impact({**profile, charge: changed}, *tariffs)
        before = stated[customer].proposed.total
        response = ratio(impact.proposed.total - before, before)
        sheet.line("response", "change in proposed bill", response, CHANGE)
        changes[customer] = impact.change
    return changes
