"""The tariff sheets of Attachment 1, other than transmission; and the Summary."""

from workbook_builder.methods.bgs.final_rates import NOT_ENTERED, in_rows, rate_rows, taxed
from workbook_builder.methods.bgs.impacts import TaxedRates
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.methods.pseg.retail_rates import RATE, Rates
from workbook_builder.methods.pseg.settings import TARIFF_PART, PsegSettings
from workbook_builder.methods.pseg.unit_costs import PER_KW
from workbook_builder.model.axes import Axis
from workbook_builder.model.book import Book
from workbook_builder.model.functions import entered, when
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import KWH_ADDER, PER_KWH, PER_MWH, TAX_RATE, Unit

_STATED = KWH_ADDER.within(0, 10).stated_exactly()
_BEFORE_TAX = ("{season}.ex_sut", "{Season} before tax")
_WITH_TAX = ("{season}.with_sut", "{Season} with tax")


def summary(book: Book, classes: Classes, rates: Rates) -> None:
    book.summary.title = "Summary: final rates"
    rows = rate_rows(classes, classes.all, "{Class} {element}")
    t = book.summary.down(rows, "BGS-RSCP usage charges")
    energy = t.by(SEASON).line(*_BEFORE_TAX, in_rows(rates.energy, rows), RATE)
    t.chart("Energy rates before tax", energy.lines)
    rows = _capacity_rows(classes, rates)
    t = book.summary.down(rows, "For each kW of generation obligation")
    t.by(SEASON).line(*_BEFORE_TAX, rates.per_kw.generation.under(rows), PER_KW)


def tariff_sheets(book: Book, settings: PsegSettings, rates: Rates, node_expansion: Term) -> Line:
    """Returns the sales tax rate."""
    classes = settings.roster
    table = book.table(
        "tariff",
        "Tariff sheets: energy, capacity and standby charges",
        name="Tariff",
        part=TARIFF_PART,
        description="The blanks of the draft sheets, filled in. Summer is June to September.",
        group="CIEP charges",
    )
    t = table.singles("Sheet 73: CIEP standby fee")
    label = "Sales and Use Tax (SUT) rate"
    tax = t.input("sut_rate", label, TAX_RATE, "New Jersey statute", group="Sales tax")
    fee = t.input("ciep_standby", "Standby fee", _STATED, "Sheet 73")
    t.line("ciep_standby.with_sut", "Standby fee with tax", taxed(fee, tax, 6), PER_KWH)

    rows = rate_rows(classes, classes.non_demand, "{Class} {element}")
    t = table.down(rows, "Sheet 75: energy and capacity charges")
    _rates(t, in_rows(rates.energy, rows).to(PER_KWH), tax, PER_KWH)
    rows = rate_rows(classes, classes.demand, "{Class} {element}")
    t = table.down(rows, "Sheet 76: energy charges")
    _rates(t, in_rows(rates.energy, rows).to(PER_KWH), tax, PER_KWH)
    others = {schedule.key: schedule.name for schedule in settings.unpriced_schedules}
    t = table.down(others, "Sheets 75 and 76: other schedules")
    _blank_rates(t, "the filing calculates no rate for this schedule", tax, PER_KWH)

    rows = _capacity_rows(classes, rates)
    t = table.down(rows, "Sheet 79: capacity charges")
    _rates(t, rates.per_kw.generation.under(rows), tax, PER_KW)

    ciep = {"ciep_capacity": "For each kW of generation obligation"}
    t = table.down(ciep, "Sheet 82: CIEP capacity charges")
    _blank_rates(t, "set by the CIEP auction; the filing gives no value", tax, PER_KW)

    t = table.singles("Sheet 82: CIEP energy for one hour, at secondary voltage")
    ancillary = t.input("ciep_ancillary", "Ancillary services", _STATED, "Sheet 82")
    source = "PJM's real-time price for the zone"
    lmp = t.input("ciep_lmp", "Hourly price", PER_MWH, source, optional=True)
    expansion, unit = node_expansion.singles()[0], PER_KWH.zero_as(NOT_ENTERED)
    charge = when(entered(lmp), (lmp.to(PER_KWH) + ancillary) * expansion, 0)
    before = t.line("ciep_energy", "Energy charge", charge, unit)
    t.line("ciep_energy.with_sut", "Energy charge with tax", before * (1 + tax), unit)
    return tax


def with_tax(rates: Rates, tax: Term) -> TaxedRates:
    charges = Axis("charge", {"capacity": "Generation obligation"})
    per_kwh, per_kw = (
        taxed(rates.energy.to(PER_KWH), tax, 6),
        taxed(rates.per_kw.generation, tax, 4),
    )
    return TaxedRates(per_kwh, per_kw.under(charges), charges, PER_KWH, PER_KW)


def _capacity_rows(classes: Classes, rates: Rates) -> Axis:
    charges = rates.per_kw.generation
    return charges.combinations("rate", "{class}.capacity", "{Class}", classes.demand)


def _rates(t: Block, rates: Term, tax: Term, unit: Unit) -> None:
    before = t.by(SEASON).line(*_BEFORE_TAX, rates, unit)
    t.by(SEASON).line(*_WITH_TAX, taxed(before, tax, unit.places), unit)


def _blank_rates(t: Block, source: str, tax: Term, unit: Unit) -> None:
    before = t.by(SEASON).input(*_BEFORE_TAX, unit, source, optional=True)
    with_tax = when(entered(before), taxed(before, tax, unit.places), 0)
    t.by(SEASON).line(*_WITH_TAX, with_tax, unit.zero_as(NOT_ENTERED))
