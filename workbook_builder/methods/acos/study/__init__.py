"""A utility's ACOS study: from its FERC lines to standby and buyback rates and bill impacts."""

from workbook_builder import Book
from workbook_builder.methods.acos.charges import BRIEF, BUYBACK, CONTRACT, RATE_UNITS
from workbook_builder.methods.acos.scenarios import SCENARIO
from workbook_builder.methods.acos.study.bills import CHANGE, bill_tables
from workbook_builder.methods.acos.study.costs import categorized_costs
from workbook_builder.methods.acos.study.design import compare_rates, proposed_rates
from workbook_builder.methods.acos.study.exemption import exemption_table
from workbook_builder.methods.acos.study.settings import LISTS, StudySettings

__all__ = ["LISTS", "SETTINGS", "declare"]
SETTINGS = StudySettings


def declare(book: Book, settings: StudySettings) -> None:
    book.about.description = (
        "An allocated cost of service (ACOS) study. A decision tree sorts each delivery cost into "
        "Customer, Local or Shared, and these set each class's standby and buyback rates and its "
        "bill impacts."
    )
    classes = settings.columns
    rates = proposed_rates(book, classes, categorized_costs(book, settings))
    bills = bill_tables(book, classes, compare_rates(book, classes, rates))
    exemption_table(book, classes, bills)

    book.summary.title = "Summary: proposed rates and bill impacts"
    t = book.summary.down(classes, "Proposed rates")
    lines = {key: t.line(key, BRIEF[key], rates[key], unit) for key, unit in RATE_UNITS.items()}
    t.chart("Contract demand rates ($/kW-month)", [lines[CONTRACT], lines[BUYBACK]])
    t = book.summary.down(classes, "Change from the filed bill")
    t.by(SCENARIO).line("{customer}", "{Customer}", bills.impact, CHANGE)
