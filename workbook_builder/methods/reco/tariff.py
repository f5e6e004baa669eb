"""The tariff leaves of Attachment A, and the Summary, which lists the same rates."""

import math
import re

from workbook_builder.methods.bgs.final_rates import NOT_ENTERED, in_rows, rate_rows, taxed
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.reco.retail_rates import TAXED_DEMAND, FinalRates
from workbook_builder.methods.reco.settings import RecoClass, RecoSettings
from workbook_builder.model.axes import Axis
from workbook_builder.model.book import Book
from workbook_builder.model.functions import entered, when
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import CENTS_PER_KWH, PER_KW_MONTH, Unit

_MONTHS = SEASON | {"summer": "Summer Months", "winter": "Other Months"}
_WORDS = {"all": "– All kWh", "on_peak": "– Peak", "off_peak": "– Off-Peak"}
_WORDS |= {"block_1": "– First {:,} kWh", "block_2": "– Over {:,} kWh"}
_BEFORE_TAX, _WITH_TAX = "{season}.ex_sut", "{season}.with_sut"


def summary(book: Book, settings: RecoSettings, final: FinalRates) -> None:
    table, before, after = book.summary, final.before_tax, final.with_tax
    table.title = "Summary: final retail rates"
    rows = rate_rows(settings, settings.roster.all, _WORDS)
    t = table.down(rows, "BGS-RSCP usage charges")
    labels = ("{Season} before tax", "{Season} with tax")
    lines = t.by(SEASON).line(_BEFORE_TAX, labels[0], in_rows(before.energy, rows), CENTS_PER_KWH)
    t.by(SEASON).line(_WITH_TAX, labels[1], in_rows(after.energy, rows), CENTS_PER_KWH)
    t.chart("Energy rates before tax", lines.lines)

    by = settings.roster.demand, settings.demand_charges
    rows = before.demand.combinations("rate", "{class}.{charge}", "{Class} – {Charge}", *by)
    t = table.down(rows, "BGS-RSCP demand charges")
    t.by(SEASON).line(_BEFORE_TAX, labels[0], before.demand.under(rows), settings.demand_unit)
    t.by(SEASON).line(_WITH_TAX, labels[1], after.demand.under(rows), TAXED_DEMAND)
    settings.describe_classes(table)


def tariff_leaves(book: Book, settings: RecoSettings, final: FinalRates) -> None:
    table = book.table(
        "tariff",
        'General Information No. 31, Basic Generation Service ("BGS")',
        name="Tariff",
        part="Attachment A",
        description="The blanks of the draft tariff leaves, filled in. The BGS-RSCP charges cover "
        "energy, generation capacity and ancillary services, with ISO administrative charges.",
        group="CIEP charges",
    )
    before, after = final.before_tax, final.with_tax
    listed = sorted(settings.classes, key=_number)
    names = Axis("class", {c.key: c.tariff_name or c.name for c in listed})

    rows = rate_rows(settings, names.without(settings.roster.demand), _WORDS)
    t = table.down(rows, "(1) BGS-RSCP: Service Classification")
    kwh = in_rows(before.energy, rows), in_rows(after.energy, rows)
    summer = _leaf_columns(t, *kwh, CENTS_PER_KWH, CENTS_PER_KWH)

    for key in settings.roster.demand:
        usage = rate_rows(settings, names.only(key), _WORDS) | {f"{key}.all": "All kWh (¢/kWh)"}
        by = names.only(key), settings.demand_charges
        demand = before.demand.combinations("rate", "{class}.{charge}", "{Charge} ($/kW)", *by)
        t = table.down(demand | usage, f"Service Classification {names[key]}")
        t.subheading("Demand Charges", rows=demand)
        t.subheading("Usage Charges", rows=usage)
        cents = dict.fromkeys(usage, CENTS_PER_KWH)
        summer += _leaf_columns(
            t,
            before.demand.under(demand) | in_rows(before.energy, usage),
            after.demand.under(demand) | in_rows(after.energy, usage),
            dict.fromkeys(demand, settings.demand_unit) | cents,
            dict.fromkeys(demand, TAXED_DEMAND) | cents,
        )

    rows = Axis("rate", {"ciep_capacity": "Charges per kilowatt of Capacity Obligation"})
    t = table.down(rows, "(2) BGS-CIEP: BGS Capacity Charges")
    unit = PER_KW_MONTH.shown(settings.ciep_capacity_places)
    source = "set by the CIEP auction; the filing gives no value"
    t.subheading("Excluding SUT")
    charge = t.by(_MONTHS).input(_BEFORE_TAX, "{Season}", unit, source, optional=True)
    t.subheading("Including SUT")
    with_tax = when(entered(charge), taxed(charge, final.tax, unit.places), 0)
    with_tax = t.by(_MONTHS).line(_WITH_TAX, "{Season}", with_tax, unit.zero_as(NOT_ENTERED))
    summer += [charge.lines[0], with_tax.lines[0]]
    table.footnote("The summer billing months are June through September.", *summer)
    settings.describe_classes(table)


def _leaf_columns(
    t: Block, before: Term, after: Term, unit: Unit | dict[str, Unit], taxed: Unit | dict[str, Unit]
) -> list[Line]:
    """Returns the summer columns."""
    t.subheading("Excluding SUT")
    before_tax = t.by(_MONTHS).line(_BEFORE_TAX, "{Season}", before, unit)
    t.subheading("Including SUT")
    with_tax = t.by(_MONTHS).line(_WITH_TAX, "{Season}", after, taxed)
    return before_tax.lines[:1] + with_tax.lines[:1]


def _number(rate_class: RecoClass) -> float:
    """The leaf lists classes by their numbers. Any without one come last."""
    found = re.match(r"\d+", rate_class.tariff_name or "")
    return int(found[0]) if found else math.inf
