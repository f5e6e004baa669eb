"""The tariff leaves of Attachment A, and the Summary, which lists the same rates."""

from workbook_builder.methods.bgs.final_rates import (
    EX_SUT,
    optional_rates,
    rate_columns,
    rate_lines,
)
from workbook_builder.methods.bgs.seasons import SEASONS
from workbook_builder.methods.reco.retail_rates import TAXED_DEMAND_PLACES, FinalRates
from workbook_builder.methods.reco.settings import RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.tables import Line, Table
from workbook_builder.model.terms import as_term
from workbook_builder.model.units import CENTS_PER_KWH, PER_KW_MONTH


def tariff_and_summary(book: Book, settings: RecoSettings, final: FinalRates) -> None:
    book.summary.title = "Summary: final retail rates"
    before_tax = _list_rates(book.summary, settings, final)
    before_tax[0].block.chart("Energy rates before tax", before_tax)

    table = book.table(
        "tariff",
        "Tariff leaves: General Information No. 31, Basic Generation Service",
        name="Tariff",
        part="Attachment A",
        description="The blanks of the draft leaves, filled in. Summer is June to September.",
        group="CIEP charges",
    )
    _list_rates(table, settings, final)
    t = table.down(
        {"ciep_capacity": "For each kW of capacity obligation"}, "BGS-CIEP capacity charge"
    )
    unit = PER_KW_MONTH.shown(settings.ciep_capacity_places)
    optional_rates(t, unit, "set by the CIEP auction; the filing gives no value", final.tax)


def _list_rates(table: Table, settings: RecoSettings, final: FinalRates) -> list[Line]:
    """Returns the columns of energy rates before tax."""
    classes = settings.roster
    energy = {tax: rate_lines(rates.energy, classes) for tax, rates in final.by_tax.items()}
    t = table.down(energy[EX_SUT].labels, "BGS-RSCP usage charges")
    columns = {
        tax: rate_columns(t, lines.seasonal, tax, CENTS_PER_KWH) for tax, lines in energy.items()
    }

    blocks = {block.key: f", {block.name}" for block in settings.demand_blocks} or {"": ""}
    rows = {
        f"{key}.demand.{block}".rstrip("."): (key, block)
        for key in classes.demand
        for block in blocks
    }
    labels = {row: classes.names[key] + blocks[block] for row, (key, block) in rows.items()}
    t = table.down(labels, "BGS-RSCP demand charges")
    for tax, rates in final.by_tax.items():
        places = settings.demand_charge_places if tax == EX_SUT else TAXED_DEMAND_PLACES
        charges = {
            season: as_term(
                {row: rates.demand[season][block][key] for row, (key, block) in rows.items()}
            )
            for season in SEASONS
        }
        rate_columns(t, charges, tax, PER_KW_MONTH.shown(places))
    return list(columns[EX_SUT].values())
