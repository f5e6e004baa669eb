"""The tariff leaves of Attachment A, and the Summary, which lists the same rates."""

from workbook_builder.methods.bgs.final_rates import NOT_ENTERED, in_rows, rate_rows, taxed
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.methods.reco.retail_rates import TAXED_DEMAND, FinalRates
from workbook_builder.methods.reco.settings import RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import entered, when
from workbook_builder.model.tables import Line, Table
from workbook_builder.model.units import CENTS_PER_KWH, PER_KW_MONTH

_BEFORE_TAX = ("{season}.ex_sut", "{Season} before tax")
_WITH_TAX = ("{season}.with_sut", "{Season} with tax")


def summary(book: Book, settings: RecoSettings, final: FinalRates) -> None:
    book.summary.title = "Summary: final retail rates"
    before_tax = _list_rates(book.summary, settings, final)
    before_tax[0].block.chart("Energy rates before tax", before_tax)


def tariff_leaves(book: Book, settings: RecoSettings, final: FinalRates) -> None:
    table = book.table(
        "tariff",
        "Tariff leaves: General Information No. 31, Basic Generation Service",
        name="Tariff",
        part="Attachment A",
        description="The blanks of the draft leaves, filled in. Summer is June to September.",
        group="CIEP charges",
    )
    _list_rates(table, settings, final)

    rows = {"ciep_capacity": "For each kW of capacity obligation"}
    each = table.down(rows, "BGS-CIEP capacity charge").by(SEASON)
    unit = PER_KW_MONTH.shown(settings.ciep_capacity_places)
    source = "set by the CIEP auction; the filing gives no value"
    charge = each.input(*_BEFORE_TAX, unit, source, optional=True)
    with_tax = when(entered(charge), taxed(charge, final.tax, unit.places), 0)
    each.line(*_WITH_TAX, with_tax, unit.zero_as(NOT_ENTERED))


def _list_rates(table: Table, settings: RecoSettings, final: FinalRates) -> list[Line]:
    """Returns the columns of energy rates before tax."""
    classes = settings.roster
    rows = rate_rows(classes, classes.all, "{Class} {element}")
    each = table.down(rows, "BGS-RSCP usage charges").by(SEASON)
    energy = each.line(*_BEFORE_TAX, in_rows(final.before_tax.energy, rows), CENTS_PER_KWH)
    each.line(*_WITH_TAX, in_rows(final.with_tax.energy, rows), CENTS_PER_KWH)

    charges, unit = final.before_tax.demand, PER_KW_MONTH.shown(settings.demand_charge_places)
    rows = charges.combinations(
        "rate", "{class}.{charge}", "{Class}{Charge}", classes.demand, settings.demand_charges
    )
    each = table.down(rows, "BGS-RSCP demand charges").by(SEASON)
    each.line(*_BEFORE_TAX, charges.under(rows), unit)
    each.line(*_WITH_TAX, final.with_tax.demand.under(rows), TAXED_DEMAND)
    return energy.lines
