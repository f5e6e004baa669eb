"""Monthly delivery bills at filed and proposed rates, and their sensitivity to demand."""

from typing import NamedTuple

from workbook_builder import Axis, Block, Book, Term
from workbook_builder.methods.acos.charges import (
    BRIEF,
    BUYBACK,
    CONTRACT,
    CUSTOMER_CHARGE,
    KW_DAYS,
    PEAK,
    SUPER_PEAK,
    ByCharge,
)
from workbook_builder.methods.acos.scenarios import SCENARIO, TABLE_3
from workbook_builder.model.functions import largest, ratio, smallest
from workbook_builder.model.units import DOLLARS, KW, SHARE

PART = "Bill impacts"
BILL, CHANGE = DOLLARS.shown(2), SHARE.shown(1)
SIDE = Axis("side", {"filed": "Filed", "proposed": "Proposed"})
FILED, PROPOSED = SIDE.each()

_STEP = SHARE.shown(0).within(-1, 1).stated_exactly()
_CUSTOMER = (
    Axis("customer", {"standby": "Standby", "buyback": "Buyback", "combined": "Combined"})
    | SCENARIO
)
_AS_USED = ["standby", "combined", "peaky", "inverted"]
# Besides the Customer Charge, who is billed on each quantity.
_PAYS = {
    CONTRACT: _CUSTOMER.without("buyback"),
    PEAK: _CUSTOMER.only([*_AS_USED, "offsets_super_peak"]),
    SUPER_PEAK: _CUSTOMER.only(_AS_USED),
    BUYBACK: _CUSTOMER.only(["buyback", "combined", "oversized", "stand_alone"]),
}
_QUANTITIES = {
    CONTRACT: ("Contract kW", KW, "standby contract demand"),
    PEAK: ("Peak kW-days", KW_DAYS, "each day's highest peak kW, added over the month"),
    SUPER_PEAK: ("Super-peak kW-days", KW_DAYS, "the same for the super-peak period"),
    BUYBACK: ("Export kW", KW, "the highest export"),
}
# Only a customer who pays more than one demand charge has them shown one by one.
_ITEMS = {key: f"{{Side}} {BRIEF[key].lower()} charge" for key in (CONTRACT, PEAK, SUPER_PEAK)}
_NOT_TABLE_4 = (
    "The whitepaper's Table 4 cannot be reproduced, because it does not print its load profiles. "
    "These bills follow from the profiles that this study states."
)


class Bills(NamedTuple):
    """By customer and class, and the first two by SIDE. `exports` is a part of `total`."""

    total: Term
    exports: Term
    impact: Term


def bill_tables(book: Book, classes: Axis, rates: ByCharge) -> Bills:
    profile = _profiles_table(book, classes)
    title = "Change in bills, from filed to proposed rates"
    overview = book.table("impacts", title, name="Impacts", part=PART, description=_NOT_TABLE_4)
    table = book.table("bills", "Monthly delivery bills", name="Bills", part=PART)
    table.remarks.append(
        "A customer with both services pays one customer charge. Supply, reactive demand, "
        "penalties for exceeding the contract and payment for exported energy are left out."
    )
    t = table.across(classes)
    with t.grouped_by(_CUSTOMER):
        stated = _bills(t, _CUSTOMER, profile, rates)
    filed = smallest(*(stated.total[FILED][one] for one in _CUSTOMER.each()))
    lowest = t.workings.line("lowest_filed", "Lowest filed bill", filed, BILL)
    book.checks.caution(
        "filed_bills",
        "Every bill at filed rates is above zero",
        smallest(*lowest.singles()) > 0,
        "A change from a bill of zero has no percentage, and is shown as 0%. Compare the dollars.",
    )
    t = overview.across(classes, "Profiles as stated")
    shown = t.by(_CUSTOMER).line("{customer}", "{Customer}", stated.impact, CHANGE)
    t.chart("Change in the monthly bill, by scenario", shown.lines[-len(SCENARIO) :])

    for charge, quantity, unit, key, name in (
        (CONTRACT, "contract kW", KW, "sensitivity-contract", "Contract sensitivity"),
        (PEAK, "peak kW-days", KW_DAYS, "sensitivity-peak", "Peak sensitivity"),
    ):
        title = f"Bills with {quantity} changed, and nothing else"
        table = book.table(key, title, name=name, part=PART, group="Sensitivities")
        table.description = f"For each scenario that is billed on {quantity}."
        step = table.singles().input("step", f"Change in {quantity}", _STEP, "your choice")
        t, who = table.across(classes), SCENARIO.only(set(SCENARIO) & set(_PAYS[charge]))
        t.subheading("{Customer}")
        with t.grouped_by(who):
            varied = profile[charge] * (1 + step)
            changed = t.by(who).line("{customer}." + charge, f"Changed {quantity}", varied, unit)
            bills = _bills(t, who, {**profile, charge: changed}, rates)
            after, before = bills.total[PROPOSED], stated.total[PROPOSED].only(who)
            response = ratio(after - before, before)
            t.by(who).line("{customer}.response", "Change in proposed bill", response, CHANGE)
        t = overview.across(classes, f"With {quantity} changed")
        t.by(who).line("{customer}." + charge, "{Customer}", bills.impact, CHANGE)
    return stated


def _profiles_table(book: Book, classes: Axis) -> ByCharge:
    title = "Monthly load profiles"
    table = book.table("profiles", title, name="Profiles", part=PART, group="Load profiles")
    table.description = _NOT_TABLE_4
    table.remarks += [
        "Standby takes power and exports none, Buyback only exports, and Combined does both. The "
        "other six are the scenarios of the whitepaper's Table 3.",
        *TABLE_3,
    ]
    t = table.across(classes, file="profiles")
    t.subheading("{Customer}")
    with t.grouped_by(_CUSTOMER):
        return {
            charge: t.by(_PAYS[charge]).input("{customer}." + charge, name, unit, how, short=name)
            for charge, (name, unit, how) in _QUANTITIES.items()
        }


def _bills(t: Block, who: Axis, profile: ByCharge, rates: ByCharge) -> Bills:
    contract, export = profile[CONTRACT].only(who), profile[BUYBACK].only(who)
    t.subheading("{Customer}")
    above = largest(export.only(contract) - contract, 0)
    excess = t.by(who).line("{customer}.excess_kw", "Export above contract", above, KW)
    each = t.by(who, SIDE)
    with t.grouped_by(SIDE):
        itemized = t.by(who.only(set(who) & set(_PAYS[PEAK])), SIDE)
        on_contract, on_peak, on_super_peak = (
            itemized.line("{customer}.{side}." + key, label, profile[key] * rates[key], BILL)
            for key, label in _ITEMS.items()
        )
        amount = contract * rates[CONTRACT] | (on_contract + on_peak).plus(on_super_peak)
        demand = each.line("{customer}.{side}.standby", "{Side} demand charges", amount, BILL)
        amount = (export | excess) * rates[BUYBACK]
        exports = each.line("{customer}.{side}.buyback", "{Side} export charge", amount, BILL)
        amount = rates[CUSTOMER_CHARGE].under(who).plus(demand).plus(exports)
        bill = each.line("{customer}.{side}.bill", "{Side} bill", amount, BILL)
    change = ratio(bill[PROPOSED] - bill[FILED], bill[FILED])
    return Bills(bill, exports, t.by(who).line("{customer}.impact", "Impact", change, CHANGE))
