"""Appendices B and D: a table for each department, and one that adds them up line by line."""

import workbook_builder as wb
from pge_grc.settings import RateCase
from workbook_builder import functions as fn
from workbook_builder import units

TITLES = {"B": "Adopted Results of Operations at Proposed Rates", "D": "Adopted Rate Base"}


class Page:
    """One table, with its lines by number. The company's has the departments' as its `parts`."""

    def __init__(self, block: wb.Block, parts: list["Page"]) -> None:
        self.block, self.parts = block, parts

    def __getitem__(self, number: str) -> wb.Line:
        return next(line for line in self.block.lines if line.key == number)

    def added(self, number: str) -> wb.Term:
        return fn.sum_of(*(part[number] for part in self.parts))

    def item(self, number: str, label: str) -> wb.Line:
        """A line that is entered for each department, and added up for the company."""
        if self.parts:
            return self.line(number, label, self.added(number))
        return self.block.input(number, label, units.THOUSANDS, "the decision")

    def line(self, number: str, label: str, value: wb.Term) -> wb.Line:
        return self.block.line(number, label, value, units.THOUSANDS)


def appendix(book: wb.Book, letter: str, names: dict[str, str], years: wb.Axis) -> dict[str, Page]:
    pages: dict[str, Page] = {}
    for place, (key, name) in enumerate(names.items()):
        number = "Table 1" if key == "total" else f"Table 1-{chr(ord('A') + place)}"
        heading, sheet = f"APPENDIX {letter}: {number}", f"{letter} {number}"
        title = f"{TITLES[letter]}: {name} Summary"
        table = book.table(f"{letter}-{key}", title, name=sheet, printed_as=heading, cite="line {}")
        parts = list(pages.values()) if key == "total" else []
        pages[key] = Page(table.across(years, file=table.key.lower()), parts)
    return pages


def declare(book: wb.Book, settings: RateCase) -> None:
    departments = {department.key: department.name for department in settings.departments}
    names = departments | {"total": settings.company}
    columns = wb.Axis("year", {column.key: column.name for column in settings.columns})
    years = columns.without(column.key for column in settings.columns if column.rate_base_only)
    b, d = appendix(book, "B", names, years), appendix(book, "D", names, columns)
    book.arrange(f"{letter}-{key}" for letter in "BD" for key in ("total", *departments))
    for key in names:
        rate_base(d[key])
        results_of_operations(b[key], d[key]["20"].only(years))

    for line in (b["total"]["31"], b["total"]["32"]):
        key, label = line.key + ".{year}", line.label + " is the departments' sum, {Year}"
        book.checks.agree(key, label, line, b["total"].added(line.key), units.THOUSANDS, by=[years])

    for quantity, number in {"revenue": "1", "net": "31", "rate_base": "32"}.items():
        t = book.summary.across(years, b["total"][number].label)
        for key, name in names.items():
            t.line(f"{quantity}.{key}", name, b[key][number], units.THOUSANDS)
    t = book.summary.across(years, "Rate of return (not printed in the decision's tables)")
    for key, name in names.items():
        t.line(f"return.{key}", name, fn.ratio(b[key]["31"], b[key]["32"]), units.SHARE)


def rate_base(t: Page) -> None:
    t.block.subheading("WEIGHTED AVERAGE PLANT:")
    plant = t.item("1", "Plant Beginning Of Year (BOY)") + t.item("2", "Net Additions")
    plant = t.line("3", "Total Weighted Average Plant", plant)

    t.block.subheading("WORKING CAPITAL:")
    capital = fn.sum_of(
        t.item("4", "Material and Supplies - Fuel"),
        t.item("5", "Material and Supplies - Other"),
        t.item("6", "Working Cash"),
    )
    capital = t.line("7", "Total Working Capital", capital)

    t.block.subheading("ADJUSTMENTS FOR TAX REFORM ACT:")
    adjustments = fn.sum_of(
        t.item("8", "Deferred Capitalized Interest"),
        t.item("9", "Deferred Vacation"),
        t.item("10", "Deferred CIAC Tax Effects"),
    )
    adjustments = t.line("11", "Total Adjustments", adjustments)
    t.block.subheading("")
    advances = t.item("12", "CUSTOMER ADVANCES")

    t.block.subheading("DEFERRED TAXES")
    deferred = fn.sum_of(
        t.item("13", "Accumulated Regulatory Assets"),
        t.item("14", "Accumulated Fixed Assets"),
        t.item("15", "Accumulated Other"),
        t.item("16", "Deferred ITC"),
        t.item("17", "Deferred Tax - Other"),
    )
    deferred = t.line("18", "Total Deferred Taxes", deferred)
    t.block.subheading("")
    reserve = t.item("19", "DEPRECIATION RESERVE")
    t.line("20", "TOTAL Ratebase", plant + capital + adjustments - advances - deferred - reserve)


def results_of_operations(t: Page, base: wb.Term) -> None:
    t.block.subheading("REVENUE:")
    rates = t.item("1", "Revenue Collected in Rates")
    other = t.item("2", "Plus Other Operating Revenue")
    revenue = t.line("3", "Total Operating Revenue", rates + other)

    t.block.subheading("OPERATING EXPENSES:")
    expenses = fn.sum_of(
        t.item("4", "Energy Costs"),
        t.item("5", "Production / Procurement"),
        t.item("6", "Storage"),
        t.item("7", "Transmission"),
        t.item("8", "Distribution"),
        t.item("9", "Customer Accounts"),
        t.item("10", "Uncollectibles"),
        t.item("11", "Customer Services"),
        t.item("12", "Administrative and General"),
        t.item("13", "Franchise & SFGR Tax Requirement"),
        t.item("14", "Amortization"),
        t.item("15", "Wage Change Impacts"),
        t.item("16", "Other Price Change Impacts"),
        t.item("17", "Other Adjustments"),
    )
    expenses = t.line("18", "Subtotal Expenses:", expenses)

    t.block.subheading("TAXES:")
    taxes = fn.sum_of(
        t.item("19", "Superfund"),
        t.item("20", "Property"),
        t.item("21", "Payroll"),
        t.item("22", "Business"),
        t.item("23", "Other"),
        t.item("24", "State Corporation Franchise"),
        t.item("25", "Federal Income"),
    )
    taxes = t.line("26", "Total Taxes", taxes)
    t.block.subheading("")
    depreciation = t.item("27", "Depreciation")
    fossil = t.item("28", "Fossil/Hydro Decommissioning")
    nuclear = t.item("29", "Nuclear Decommissioning")
    total = expenses + taxes + depreciation + fossil + nuclear
    total = t.line("30", "Total Operating Expenses", total)
    t.line("31", "Net for Return", revenue - total)
    t.line("32", "Rate Base", base)
