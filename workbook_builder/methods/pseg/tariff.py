"""The tariff sheets of Attachment 1, other than transmission; and the Summary."""

from workbook_builder.methods.bgs.final_rates import NOT_ENTERED, in_rows, rate_rows, taxed
from workbook_builder.methods.bgs.impacts import TaxedRates
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.pseg.retail_rates import RATE, Rates
from workbook_builder.methods.pseg.rows import TARIFF_PART
from workbook_builder.methods.pseg.settings import PsegSettings
from workbook_builder.methods.pseg.unit_costs import PER_KW
from workbook_builder.model.axes import Axis
from workbook_builder.model.book import Book
from workbook_builder.model.functions import entered, when
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import KWH_ADDER, PER_KWH, PER_MWH, TAX_RATE, Unit

WITH_SUT = "Charge including New Jersey Sales and Use Tax (SUT)"
WORDS = {"all": "", "on_peak": "On-Peak", "off_peak": "Off-Peak"}
_WITH_BLOCKS = WORDS | {"block_1": "– first {:,} kWh", "block_2": "– in excess of {:,} kWh"}
_STATED = KWH_ADDER.within(0, 10).stated_exactly()
_SUMMER_FIRST = SEASON | {"summer": "June through September", "winter": "October through May"}
_WINTER_FIRST = _SUMMER_FIRST.only("winter") | _SUMMER_FIRST


def summary(book: Book, settings: PsegSettings, rates: Rates) -> None:
    table, classes = book.summary, settings.roster
    table.title, columns = "Summary: final rates", ("{season}.ex_sut", "{Season} before tax")
    rows = rate_rows(settings, classes.all, _WITH_BLOCKS)
    t = table.down(rows, "BGS-RSCP usage charges")
    energy = t.by(SEASON).line(*columns, in_rows(rates.energy, rows), RATE)
    t.chart("Energy rates before tax", energy.lines)
    rows = _capacity_rows(classes.demand, rates)
    t = table.down(rows, "For each kW of generation obligation")
    t.by(SEASON).line(*columns, rates.per_kw.generation.under(rows), PER_KW)
    settings.describe_classes(table)


def tariff_sheets(book: Book, settings: PsegSettings, rates: Rates, node_expansion: Term) -> Line:
    """Returns the sales tax rate."""
    classes, names = settings.roster, tariff_names(settings)
    table = book.table(
        "tariff",
        "Tariff sheets: energy, capacity and standby charges",
        name="Tariff",
        part=TARIFF_PART,
        description="The blanks of the draft sheets, filled in. Energy charges cover energy and "
        "ancillary services, with PJM's administrative charges. Sheet 75's cover capacity too.",
        group="CIEP charges",
    )
    t = table.singles("sales tax").workings
    label, source = "Sales and Use Tax (SUT) rate", "New Jersey statute"
    tax = t.input("sut_rate", label, TAX_RATE, source, group="Sales tax", short="SUT rate")

    t = table.singles("Sheet No. 73: CIEP STANDBY FEE")
    label = "Commercial and Industrial Energy Pricing (CIEP) Standby Fee"
    fee = t.input("ciep_standby", label, _STATED, "Sheet 73", short="Standby Fee")
    t.line("ciep_standby.with_sut", WITH_SUT, taxed(fee, tax, 6), PER_KWH)

    for heading, is_demand, listed in (
        ("Sheet No. 75: BGS ENERGY & CAPACITY CHARGES", False, classes.non_demand),
        ("Sheet No. 76: BGS ENERGY CHARGES", True, classes.demand),
    ):
        rows = rate_rows(settings, names.only(listed), _WITH_BLOCKS)
        t = table.down(in_tariff_order(settings, rows, is_demand), heading)
        source = "the filing calculates no rate for this schedule"
        _charges(t, _WINTER_FIRST, in_rows(rates.energy, rows).to(PER_KWH), source, tax, PER_KWH)

    rows = _capacity_rows(names.only(classes.demand), rates)
    t = table.down(rows, "Sheet No. 79: BGS CAPACITY CHARGES, per kW of Generation Obligation")
    _charges(t, _SUMMER_FIRST, rates.per_kw.generation.under(rows), "", tax, PER_KW)

    t = table.singles("Sheet No. 82: CIEP BGS ENERGY CHARGES, for one hour at secondary voltage")
    label, source = "Locational Marginal Price", "PJM's real-time price for the zone"
    lmp = t.input("ciep_lmp", label, PER_MWH, source, optional=True, short="LMP")
    ancillary = t.input("ciep_ancillary", "Ancillary Services", _STATED, "Sheet 82")
    expansion, unit = node_expansion.singles()[0], PER_KWH.zero_as(NOT_ENTERED)
    charge = when(entered(lmp), (lmp.to(PER_KWH) + ancillary) * expansion, 0)
    before = t.line("ciep_energy", "Charge adjusted for losses", charge, unit)
    t.line("ciep_energy.with_sut", WITH_SUT, before * (1 + tax), unit)

    rows = Axis("rate", {"ciep_capacity": "Per kilowatt of Generation Obligation"})
    t = table.down(rows, "Sheet No. 82: CIEP BGS CAPACITY CHARGES")
    no_rates = as_term(0).under(rows.without(rows))
    _charges(t, _SUMMER_FIRST, no_rates, "set by the CIEP auction", tax, PER_KW)
    settings.describe_classes(table)
    return tax


def with_tax(rates: Rates, tax: Term) -> TaxedRates:
    charges = Axis("charge", {"capacity": "Generation obligation"})
    per_kwh = taxed(rates.energy.to(PER_KWH), tax, 6)
    per_kw = taxed(rates.per_kw.generation, tax, 4)
    return TaxedRates(per_kwh, per_kw.under(charges), charges, PER_KWH, PER_KW)


def tariff_names(settings: PsegSettings) -> Axis:
    return settings.roster.all | {c.key: c.tariff_name for c in settings.classes if c.tariff_name}


def in_tariff_order(settings: PsegSettings, rows: Axis, is_demand: bool) -> Axis:
    """These rows, and those of the schedules of their kind that have no calculated rate."""
    labels = rows | {s.key: s.name for s in settings.unpriced_schedules if s.demand == is_demand}
    rank = {key: at for at, key in enumerate(settings.tariff_order)}
    keys = {row: rows.parent(row, "class") if row in rows else row for row in labels}
    ordered = sorted(labels, key=lambda row: rank.get(keys[row], len(rank)))
    return Axis("rate", {row: labels[row] for row in ordered})


def _capacity_rows(classes: Axis, rates: Rates) -> Axis:
    return rates.per_kw.generation.combinations("rate", "{class}.capacity", "{Class}", classes)


def _charges(t: Block, seasons: Axis, rates: Term, source: str, tax: Term, unit: Unit) -> None:
    """A row that has none of the `rates` gets optional inputs from `source`."""
    rows = Axis("rate", t.members)
    blank = rows.without(rates.at({"season": "summer"}))
    units = dict.fromkeys(rows, unit) | dict.fromkeys(blank, unit.zero_as(NOT_ENTERED))
    each, name = t.by(seasons), "{season.key} charge"
    t.subheading("{Season}")
    with t.grouped_by(seasons):
        before = each.input(
            "{season}.ex_sut", "Charges", unit, source, optional=True, calculated=rates, short=name
        )
        charge = taxed(before, tax, unit.places)
        charge |= when(entered(before.only(blank)), charge, 0)
        each.line("{season}.with_sut", "Including SUT", charge, units, short=f"{name} with SUT")
