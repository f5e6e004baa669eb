"""A utility's ACOS study: from its FERC lines to standby and buyback rates and bill impacts."""

from workbook_builder.methods.acos.charges import BUYBACK, CHARGES, CONTRACT, RATE_UNITS
from workbook_builder.methods.acos.study.bills import CHANGE, bill_tables
from workbook_builder.methods.acos.study.costs import categorized_costs
from workbook_builder.methods.acos.study.design import compare_rates, proposed_rates
from workbook_builder.methods.acos.study.exemption import exemption_table
from workbook_builder.methods.acos.study.profiles import SCENARIOS, STAND_ALONE, profiles_table
from workbook_builder.methods.acos.study.settings import LISTS, StudySettings
from workbook_builder.model.book import Book

__all__ = ["LISTS", "SETTINGS", "declare"]
SETTINGS = StudySettings


def declare(book: Book, settings: StudySettings) -> None:
    classes = settings.columns
    rates = proposed_rates(book, classes, categorized_costs(book, settings))
    tariffs = compare_rates(book, classes, rates)
    impacts = bill_tables(book, classes, profiles_table(book, classes), tariffs)
    exemption_table(book, classes, impacts[STAND_ALONE])

    book.summary.title = "Summary: proposed rates and bill impacts"
    block = book.summary.down(classes, "Proposed rates")
    lines = {key: block.line(key, CHARGES[key], rates[key], u) for key, u in RATE_UNITS.items()}
    block.chart("Contract demand rates ($/kW-month)", [lines[CONTRACT], lines[BUYBACK]])
    block = book.summary.down(classes, "Change from the filed bill")
    for scenario in SCENARIOS:
        block.line(scenario.key, scenario.name, impacts[scenario].change, CHANGE)
