"""The numbered tables, in which each filing works out its bid factors."""

from workbook_builder.model.book import Book
from workbook_builder.model.tables import Table


def numbered_table(
    part: str, book: Book, number: str, title: str, description: str = "", group: str = ""
) -> Table:
    heading = f"Table #{number}"
    return book.table(
        number, title, part=part, description=description, group=group, printed_as=heading
    )
