"""The headings and row labels that PSE&G's tables share."""

from functools import partial

from workbook_builder.methods.bgs.elements import ALL, BLOCKS, PERIODS
from workbook_builder.methods.bgs.numbering import numbered_table
from workbook_builder.methods.bgs.seasons import SEASON, SEASON_AND_YEAR, YEAR
from workbook_builder.methods.pseg.settings import PsegSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import total
from workbook_builder.model.nodes import TOTAL
from workbook_builder.model.tables import Block, Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import THOUSANDS, Unit

TARIFF_PART, FACTORS_PART, RATES_PART, TRUE_UP_PART = (f"Attachment {n}" for n in range(1, 5))

_PSEG_PERIODS = ("PSE&G On pk", "PSE&G Off pk")
AND_TOTAL = SEASON_AND_YEAR | {TOTAL: "Total"}
NON_DEMAND, DEMAND = "NON-DEMAND RATES", "DEMAND RATES"
WHAT_RATES_INCLUDE = (
    "Non-demand rates include energy, obligations, ancillary services and renewable power. Demand "
    "rates charge for obligations separately, by the kW. Periods are those used for billing."
)

numbered = partial(numbered_table, FACTORS_PART)


def lettered(book: Book, letter: str, title: str, description: str = "") -> Table:
    """A table of Attachment 3."""
    heading, description = f"Table {letter}", f"{description} Sales tax is excluded.".lstrip()
    return book.table(letter, title, part=RATES_PART, description=description, printed_as=heading)


def by_element(t: Block, value: Term, unit: Unit, key: str = "", name: str = "") -> Term:
    """Each season's row for all hours, and its periods' set in below. `key` and `name` go on the
    end of their keys and of their names in notes, where a label's dash would read as a minus."""
    key, short = "{season}.{element}" + key, "{Season} all hrs " + name
    with t.grouped_by(SEASON):
        all_hours = t.by(SEASON, ALL).line(key, "{Season} - all hrs", value, unit, short=short)
        labels, short = 2 * _PSEG_PERIODS, "{Season} {element} " + name
        set_in = t.by(SEASON, PERIODS).line(key, labels, value, unit, indent=True, short=short)
    return all_hours | set_in


def block_labels(settings: PsegSettings, wording: str = "{}") -> list[str]:
    """With the limit, if every class that has blocks has the same."""
    limits = {c.block_limit for c in settings.classes if c.summer_blocks}
    kwh = limits.pop() if len(limits) == 1 else None
    labels = (f"Block 1 (0-{kwh} kWh/m)", f"Block 2 (>{kwh} kWh/m)") if kwh else BLOCKS.values()
    return [wording.format(label) for label in labels]


def by_season(t: Block, key: str, heading: str, name: str, amounts: Term) -> Term:
    """Rows in $1000 for Summer, Winter and their Total, which notes call "Summer `name`"."""
    t.subheading(heading)
    key, short = key + ".{season}", "{Season} " + name
    seasons = t.by(SEASON).line(key, "{Season}", amounts.to(THOUSANDS), THOUSANDS, short=short)
    year = total(seasons, SEASON)
    return seasons | t.by(AND_TOTAL.only(YEAR)).line(key, "Total", year, THOUSANDS, short=short)


def all_classes(t: Block, key: str, heading: str, name: str, amounts: Term) -> Term:
    """The sums over the classes, which the filing prints as rows of their own."""
    t.subheading(heading)
    labels, short = ("Total Summer", "Total Winter", "Grand Total"), "{Season} " + name
    return t.by(AND_TOTAL).line(
        key + ".{season}", labels, amounts, THOUSANDS, column=TOTAL, short=f"{short}, all rates"
    )
