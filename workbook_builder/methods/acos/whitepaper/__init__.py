"""The ACOS whitepaper's own tables: its comparison of utilities, and its worked examples."""

from workbook_builder import Book
from workbook_builder.methods.acos.charges import BUYBACK, CHARGE, CONTRACT, RATE_UNITS
from workbook_builder.methods.acos.whitepaper import utilities
from workbook_builder.methods.acos.whitepaper.examples import appendix_a, appendix_c, footnote_13
from workbook_builder.methods.acos.whitepaper.lines import line_table
from workbook_builder.methods.acos.whitepaper.settings import WhitepaperSettings

SETTINGS = WhitepaperSettings


def declare(book: Book, settings: WhitepaperSettings) -> None:
    book.about.description = (
        "The tables and worked examples of the staff whitepaper on allocated cost of service "
        "(ACOS). Its decision tree sorts delivery costs into Customer, Local and Shared, from "
        "which standby and buyback rates are set."
    )
    if settings.surveyed:
        utilities.table_1(book, settings)
    footnote_13(book)
    utilities.table_2(book, settings)
    if settings.bill_impacts:
        utilities.tables_3_and_4(book, settings)
    for number, ferc_line in enumerate(settings.lines, 1):
        line_table(book, number, ferc_line)
    example_a = appendix_a(book, settings)
    utilities.table_b1(book, settings)
    example_c = appendix_c(book, settings)

    book.summary.title = "Summary: rates of the two worked examples"
    t = book.summary.across({"a": "Appendix A", "c": "Appendix C"}, "Final rates")
    lines = {
        key: t.line(key, CHARGE[key], {"a": example_a[key], "c": example_c[key]}, unit)
        for key, unit in RATE_UNITS.items()
    }
    t.chart("Contract demand rates ($/kW-month)", [lines[CONTRACT], lines[BUYBACK]])
