"""Tables 1 to 3: monthly sales, and their on-peak shares."""

from workbook_builder.methods.bgs.load import LOAD, PEAK_SHARE, Load, check_load, seasonal_load
from workbook_builder.methods.bgs.seasons import MONTH
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.methods.reco.rows import numbered
from workbook_builder.model.book import Book
from workbook_builder.model.functions import total
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import MWH


def table_1(book: Book, classes: Classes) -> Term:
    table = numbered(book, "1", "% Usage During PJM On-Peak Period", group=LOAD)
    table.remarks.append(
        "The on-peak period is PJM's 16 trading hours of each weekday, but for NERC holidays."
    )
    t = table.down(MONTH, quantity="PJM peak share", file="table-1-pjm-peak-share", heading="Month")
    return t.by(classes.with_load).input("{class}", "{Class}", PEAK_SHARE, "class load profiles")


def table_2(book: Book, classes: Classes) -> Term:
    if not classes.time_of_day:
        return as_term(0).under(classes.time_of_day).under(MONTH)
    table = numbered(book, "2", "% Usage During RECO On-Peak Billing Period", group=LOAD)
    table.remarks.append(
        "Each rate schedule sets its own on-peak period. Other classes are not billed by time."
    )
    file = "table-2-billing-peak-share"
    t = table.down(MONTH, quantity="Billing peak share", file=file, heading="Month")
    return t.by(classes.time_of_day).input("{class}", "{Class}", PEAK_SHARE, "billing records")


def table_3(book: Book, classes: Classes, pjm_share: Term, billing_share: Term) -> Load:
    table = numbered(book, "3", "Class Usage @ customer", group=LOAD)
    table.remarks.append("The forecast of billed sales in each calendar month.")
    t = table.down(MONTH, quantity="Sales", file="table-3-sales-mwh", heading="Month")
    sales = t.by(classes.with_load).input("{class}", "{Class}", MWH, "the sales forecast")
    monthly = t.line("total", "Total", total(sales.totalled(), classes.all), MWH).totalled()

    t = table.across(classes.all, "usage by season").workings
    load = seasonal_load(t, classes, sales, pjm_share, billing_share)
    check_load(book, load, monthly.total)
    return load
