"""The headings and row labels that Rockland's tables share."""

from workbook_builder.methods.bgs.elements import ALL, BLOCKS, PERIODS
from workbook_builder.methods.bgs.seasons import SEASON
from workbook_builder.model.axes import Axis
from workbook_builder.model.book import Book
from workbook_builder.model.lines import Lines
from workbook_builder.model.tables import Block, Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import Unit

FACTORS_PART, RATES_PART, TRUE_UP_PART = "Attachment B", "Attachment C", "Attachment D"

PJM_PERIODS = PERIODS | {"on_peak": "PJM on pk", "off_peak": "PJM off pk"}
RECO_PERIODS = PERIODS | {"on_peak": "RECO On pk", "off_peak": "RECO Off pk"}
KWH_CHARGES = (
    ALL
    | {"all": "All kWh", "on_peak": "Peak kWh", "off_peak": "Off-Peak kWh"}
    | (BLOCKS | {"block_1": "Block1", "block_2": "Block2"})
)


def numbered(book: Book, number: str, title: str, description: str = "", group: str = "") -> Table:
    """A table of Attachment B."""
    heading = f"Table #{number}"
    return book.table(
        number, title, part=FACTORS_PART, description=description, group=group, printed_as=heading
    )


def all_hours(t: Block, value: Term, unit: Unit, short: str = "{Season} all hrs") -> Lines:
    """A row for each season. In a note, the label's dash would read as a minus sign."""
    return t.by(SEASON, ALL).line("{season}.all", "{Season} - all hrs", value, unit, short=short)


def set_in(t: Block, elements: Axis, value: Term, unit: Unit) -> Lines:
    """The rows for periods or blocks, which are set in under their season's."""
    return t.by(SEASON, elements).line(
        "{season}.{element}", "{Element}", value, unit, indent=True, short="{Season} {Element}"
    )
