"""Tax, and the flat rates that a CIEP bill carries."""

from typing import NamedTuple

from workbook_builder.methods.billing_days import days_from, runs_of_days
from workbook_builder.methods.bills import FINE_MONEY, FINE_PER_KWH, Charge
from workbook_builder.methods.riders.ciep.months import MONTHS_CHARGED, Months
from workbook_builder.methods.riders.ciep.settings import CiepSettings
from workbook_builder.model import units
from workbook_builder.model.axes import Axis
from workbook_builder.model.book import Book
from workbook_builder.model.functions import all_of, count, ratio, rounded, total, when
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import KWH, KWH_ADDER, PER_KWH, TAX_RATE, YES_NO

PER_KW = units.PER_KW_MONTH.shown(4)
OBLIGATION = units.KW.shown(2)
KW_MONTHS = units.KW_MONTHS.shown(2)
_BY_KW = "transmission.kw"
_LABELS = {
    _BY_KW: "BGS Transmission Charges per kW",
    "transmission.kwh": "BGS Transmission Charges per kWh",
    "reconciliation": "BGS Reconciliation Charge",
    "standby": "CIEP Standby Fee",
}
_UNITS = {_BY_KW: PER_KW, "standby": PER_KWH.usually(0, 0.005)}
_RECONCILED_FROM = (3, 6, 9, 12)


class Tax(NamedTuple):
    """`exempt` is a condition."""

    rate: Term
    exempt: Term


class Rates(NamedTuple):
    tax: Tax
    before_tax: Line
    billed: Line


def rates_table(book: Book, settings: CiepSettings) -> Rates:
    table = book.table("rates", "Tax and flat rates", name="Rates", group="Flat rates")
    table.remarks += [
        "The customer is taken to buy its supply through BGS-CIEP. One with a third-party "
        "supplier would pay the standby fee alone.",
        f"These rates hold before {settings.rate_changes[0]}; later ones are on Rate changes."
        if settings.rate_changes
        else "These rates hold on every billing day. If one changes, list the date under "
        "rate_changes in the case's settings.",
    ]
    t = table.singles("Tax")
    statute, account = "the statutory rate", "the customer's account"
    sut = t.input("sut", "Sales and Use Tax (SUT)", TAX_RATE, statute, group="Tax", short="SUT")
    tax = Tax(sut, t.input("exempt", "Tax exemption", YES_NO, account, group="Tax").equals(1))

    keys = [f"transmission.{basis}" for basis in settings.transmission]
    labels = {k: label for k, label in _LABELS.items() if k in (*keys, "reconciliation", "standby")}
    unit_of = {key: _UNITS.get(key, KWH_ADDER) for key in labels}
    t = table.down(labels, file="rates", heading="Charge")
    before = t.input("before_tax", "Rate before tax", unit_of, "the tariff")
    return Rates(tax, before, _billed(t, "", before, tax))


def _billed(t: Block, prefix: str, before: Line, tax: Tax) -> Line:
    own = before.units
    taxed = {m: rounded(before[m] * (1 + tax.rate), unit.places) for m, unit in own.items()}
    with_sut = t.line(f"{prefix}with_sut", "Rate including SUT", taxed, own)
    return t.line(f"{prefix}billed", "Rate billed", when(tax.exempt, before, with_sut), own)


def flat_charges(
    book: Book, settings: CiepSettings, rates: Rates, kwh: Line, months: Months
) -> dict[str, Charge]:
    """The bill's line for each flat rate. `kwh` is by day."""
    tax, before, billed = rates
    runs, days = runs_of_days("run", settings.period, settings.rate_changes)
    charges = {key: Charge(_LABELS[key], kwh.total, billed[key], (KWH, PER_KWH)) for key in billed}
    by_run = dict.fromkeys(charges, total(kwh, days, by=runs))
    if _BY_KW in charges:
        t = book.table("transmission", "Transmission Obligation", name="Transmission").singles()
        source = "the utility; its average, if it changes during the billing days"
        obligation = t.input("obligation", "Transmission Obligation", OBLIGATION, source)
        quantity = t.line("quantity", "Quantity", obligation * months.in_all, KW_MONTHS)
        charges[_BY_KW] = charges[_BY_KW]._replace(quantity=quantity, units=(KW_MONTHS, PER_KW))
        if settings.rate_changes:
            share = kwh.block.line("months", "Months charged", months.by_day, MONTHS_CHARGED)
            by_run[_BY_KW] = obligation * total(share, days, by=runs)
    _caution_for_unlisted_quarter(book, settings, kwh)
    if not settings.rate_changes:
        return charges

    table = book.table("changes", "Flat rates that change", name="Rate changes", group="Flat rates")
    table.description = "Each rate is billed on its own days, and a bill line is rounded once."
    dates = Axis("change", {f"from-{day}": f"From {day}" for day in settings.rate_changes})
    listed = table.down(dates, "Rates before tax", file="rate-changes", heading="In effect")
    blocks = {key: table.down(runs, charge.label) for key, charge in charges.items()}
    averages = table.singles("Average rates for the bill")
    unchanged = []
    for key, charge in charges.items():
        t, unit = blocks[key], before.units[key]
        new = listed.input(key, charge.label, unit, "the tariff")
        new.follows(new.previous(before[key]), caution=False)
        unchanged.append(new.equals(new.previous(before[key])))
        history = [before[key], *new.singles()]
        in_force = {r: history[sum(str(day) <= r for day in settings.rate_changes)] for r in runs}
        rate = t.line(f"{key}.before_tax", "Rate before tax", in_force, unit)
        rate = _billed(t, f"{key}.", rate, tax)
        used = t.line(f"{key}.quantity", "Quantity", by_run[key], charge.units[0]).totalled()
        amount = t.line(f"{key}.charge", "Amount", used * rate, FINE_MONEY).totalled().total
        fine = PER_KW if key == _BY_KW else FINE_PER_KWH
        average = averages.line(f"{key}.average", charge.label, ratio(amount, used.total), fine)
        charges[key] = charge._replace(rate=average, units=(charge.units[0], fine), amount=amount)
    book.checks.caution(
        "rate_changes.{change}",
        "Some rate is new {change}",
        when(all_of(*unchanged), 0, 1).equals(1),
        "The date is listed, but no rate changes on it. Give the new rate in rate-changes.csv.",
        by=[dates],
    )
    return charges


def _caution_for_unlisted_quarter(book: Book, settings: CiepSettings, daily: Term) -> None:
    days = days_from(settings.period.start, settings.period.end)
    firsts = [day for day in days[1:] if day.day == 1 and day.month in _RECONCILED_FROM]
    if unlisted := [day for day in firsts if day not in settings.rate_changes]:
        book.checks.caution(
            "rate_changes",
            "The case lists each new quarter of the reconciliation charge within the bill",
            count(daily.only(str(day) for day in days if day < unlisted[0])).equals(count(daily)),
            f"The charge is reset on {unlisted[0]}. Add that date to rate_changes in case.toml, "
            "and the new rate to rate-changes.csv.",
        )
