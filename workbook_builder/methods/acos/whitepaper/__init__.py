"""The ACOS whitepaper's own tables: its worked examples, and its comparison of utilities."""

from workbook_builder.methods.acos.charges import (
    BUYBACK,
    CHARGES,
    CONTRACT,
    PERCENT,
    RATE_UNITS,
    SPREAD_OVER,
)
from workbook_builder.methods.acos.comparison import Figures, differences, entered_side
from workbook_builder.methods.acos.layout import Parts
from workbook_builder.methods.acos.whitepaper.examples import appendix_a, appendix_c, footnote_13
from workbook_builder.methods.acos.whitepaper.lines import line_table
from workbook_builder.methods.acos.whitepaper.settings import WhitepaperSettings
from workbook_builder.model.book import Book
from workbook_builder.model.tables import Table

SETTINGS = WhitepaperSettings
_RATES = {key: (CHARGES[key], unit) for key, unit in RATE_UNITS.items() if key != BUYBACK}
_SHARES = {key: (name, PERCENT) for key, name in SPREAD_OVER.items()}


def declare(book: Book, settings: WhitepaperSettings) -> None:
    footnote_13(book)
    table_2 = book.table("2", "Filed rates against those of the proposed method")
    table_2.remarks.append(
        "Table 4's bill impacts cannot be reproduced from these rates: the whitepaper does not "
        "print the load profiles behind them."
    )
    _compare(table_2, settings, _RATES)
    for number, ferc_line in enumerate(settings.lines, 1):
        line_table(book, number, ferc_line)
    example_a = appendix_a(book, settings.rate_class)
    title = "Filed shares of revenue against those of the proposed method"
    table_b1 = book.table("b1", title, name="Table B1", part="Appendix B")
    table_b1.remarks.append("The shares are taken after the customer charge's gap has been moved.")
    _compare(table_b1, settings, _SHARES)
    _summary(book, example_a, appendix_c(book))


def _compare(table: Table, settings: WhitepaperSettings, figures: Figures) -> None:
    table.remarks.append(
        "The whitepaper subtracts unrounded values, so its differences can be one digit off these."
    )
    for utility in settings.utilities:
        file = f"table-{table.key}-{utility.key.replace('_', '-')}"
        block = table.across(utility.columns, utility.name, file=file)
        filed = entered_side(block, "filed", figures, "the utility's filing")
        proposed = entered_side(block, "proposed", figures, "Staff's results")
        differences(block, figures, filed, proposed)


def _summary(book: Book, example_a: Parts, example_c: Parts) -> None:
    book.summary.title = "Summary: rates of the two worked examples"
    block = book.summary.across({"a": "Appendix A", "c": "Appendix C"}, "Final rates")
    lines = {
        key: block.line(key, CHARGES[key], {"a": example_a[key], "c": example_c[key]}, unit)
        for key, unit in RATE_UNITS.items()
    }
    block.chart("Contract demand rates ($/kW-month)", [lines[CONTRACT], lines[BUYBACK]])
