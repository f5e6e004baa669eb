"""The headings and row labels that Rockland's tables share."""

from workbook_builder.methods.bgs.elements import ALL, BLOCKS, PERIODS
from workbook_builder.model.book import Book
from workbook_builder.model.tables import Table

FACTORS_PART, RATES_PART, TRUE_UP_PART = "Attachment B", "Attachment C", "Attachment D"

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
