"""The tariff sheets of Attachment 1, other than transmission; and the Summary."""

from workbook_builder.methods.bgs.final_rates import (
    EX_SUT,
    NOT_ENTERED,
    WITH_SUT,
    RateLines,
    optional_rates,
    rate_columns,
    rate_lines,
    taxed,
)
from workbook_builder.methods.bgs.seasons import SEASONS
from workbook_builder.methods.pseg.retail_rates import RATE, Rates
from workbook_builder.methods.pseg.settings import TARIFF_PART, PsegSettings
from workbook_builder.methods.pseg.unit_costs import PER_KW
from workbook_builder.model.book import Book
from workbook_builder.model.functions import entered, when
from workbook_builder.model.tables import Block, Line, Table
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import KWH_ADDER, PER_KWH, PER_MWH, TAX_RATE, Unit

_STATED = KWH_ADDER.within(0, 10).stated_exactly()
_CIEP = "CIEP charges"


def summary(book: Book, settings: PsegSettings, rates: Rates) -> None:
    book.summary.title = "Summary: final rates"
    lines = rate_lines(rates.energy, settings.roster)
    t = book.summary.down(lines.labels, "BGS-RSCP usage charges")
    t.chart("Energy rates before tax", list(rate_columns(t, lines.seasonal, EX_SUT, RATE).values()))
    lines = _capacity_charges(settings, rates)
    t = book.summary.down(lines.labels, "For each kW of generation obligation")
    rate_columns(t, lines.seasonal, EX_SUT, PER_KW)


def tariff_sheets(book: Book, settings: PsegSettings, rates: Rates, node_expansion: Term) -> Line:
    """Returns the sales tax rate."""
    table = book.table(
        "tariff",
        "Tariff sheets: energy, capacity and standby charges",
        name="Tariff",
        part=TARIFF_PART,
        description="The blanks of the draft sheets, filled in. Summer is June to September.",
        group=_CIEP,
    )
    t = table.singles("Sheet 73: CIEP standby fee")
    tax = t.input(
        "sut_rate",
        "Sales and Use Tax (SUT) rate",
        TAX_RATE,
        "New Jersey statute",
        group="Sales tax",
    )
    fee = t.input("ciep_standby", "Standby fee", _STATED, "Sheet 73")
    t.line("ciep_standby.with_sut", "Standby fee with tax", taxed(fee, tax, 6), PER_KWH)

    classes = settings.roster
    for title, keys in (
        ("Sheet 75: energy and capacity charges", classes.non_demand),
        ("Sheet 76: energy charges", classes.demand),
    ):
        lines = rate_lines(rates.energy, classes, keys)
        dollars = {season: cents / 100 for season, cents in lines.seasonal.items()}
        _with_and_without_tax(table.down(lines.labels, title), dollars, tax, PER_KWH)
    t = table.down(
        {s.key: s.name for s in settings.unpriced_schedules}, "Sheets 75 and 76: other schedules"
    )
    optional_rates(t, PER_KWH, "the filing calculates no rate for this schedule", tax)

    lines = _capacity_charges(settings, rates)
    t = table.down(lines.labels, "Sheet 79: capacity charges")
    _with_and_without_tax(t, lines.seasonal, tax, PER_KW)
    _ciep_charges(table, tax, node_expansion[next(iter(classes.names))])
    return tax


def _capacity_charges(settings: PsegSettings, rates: Rates) -> RateLines:
    rows = {f"{key}.capacity": key for key in settings.roster.demand}
    seasonal = {
        season: as_term({row: rates.per_kw.generation[season][key] for row, key in rows.items()})
        for season in SEASONS
    }
    return RateLines({row: settings.roster.names[key] for row, key in rows.items()}, seasonal)


def _with_and_without_tax(t: Block, rates: dict[str, Term], tax: Term, unit: Unit) -> None:
    before = rate_columns(t, rates, EX_SUT, unit)
    rate_columns(
        t, {s: taxed(rate, tax, unit.places) for s, rate in before.items()}, WITH_SUT, unit
    )


def _ciep_charges(table: Table, tax: Term, expansion: Term) -> None:
    t = table.down(
        {"ciep_capacity": "For each kW of generation obligation"}, "Sheet 82: CIEP capacity charges"
    )
    optional_rates(t, PER_KW, "set by the CIEP auction; the filing gives no value", tax)

    t = table.singles("Sheet 82: CIEP energy for one hour, at secondary voltage")
    ancillary = t.input("ciep_ancillary", "Ancillary services", _STATED, "Sheet 82")
    lmp = t.input(
        "ciep_lmp", "Hourly price", PER_MWH, "PJM's real-time price for the zone", optional=True
    )
    unit = PER_KWH.zero_as(NOT_ENTERED)
    charge = when(entered(lmp), (lmp / 1000 + ancillary) * expansion, 0)
    before = t.line("ciep_energy", "Energy charge", charge, unit)
    t.line("ciep_energy.with_sut", "Energy charge with tax", before * (1 + tax), unit)
