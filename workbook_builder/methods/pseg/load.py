"""Tables 1 to 3: monthly sales, and their on-peak shares."""

from workbook_builder.methods.bgs.elements import ALL, BLOCKS, ON_PEAK
from workbook_builder.methods.bgs.load import LOAD, PEAK_SHARE, Load, check_load, seasonal_load
from workbook_builder.methods.bgs.seasons import MONTH, SEASON, SUMMER
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.methods.pseg.rows import numbered
from workbook_builder.model.book import Book
from workbook_builder.model.functions import total
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import MWH


def table_1(book: Book, classes: Classes) -> Term:
    about = "On-peak is PJM's 16-hour trading period on weekdays, other than NERC holidays."
    table = numbered(book, "1", "% Usage During PJM On-Peak Period", about, LOAD)
    t = table.down(MONTH, quantity="PJM peak share", file="table-1-pjm-peak-share", heading="Month")
    return t.by(classes.with_load).input("{class}", "{Class}", PEAK_SHARE, "class load profiles")


def table_2(book: Book, classes: Classes) -> Term:
    if not classes.time_of_day:
        return as_term(0).under(classes.time_of_day).under(MONTH)
    about = "Each rate schedule defines its own on-peak period. Classes with none are left out."
    table = numbered(book, "2", "% Usage During PSE&G On-Peak Billing Period", about, LOAD)
    file = "table-2-billing-peak-share"
    t = table.down(MONTH, quantity="Billing peak share", file=file, heading="Month")
    return t.by(classes.time_of_day).input("{class}", "{Class}", PEAK_SHARE, "billing records")


def table_3(
    book: Book, classes: Classes, pjm_share: Term, billing_share: Term
) -> tuple[Load, Term]:
    """Returns the year's on-peak billing MWh too."""
    about = "Forecast sales by calendar month, without the customers whose default is BGS-CIEP."
    table = numbered(book, "3", "Class Usage @ customer", about, LOAD)
    t = table.down(MONTH, quantity="Sales", file="table-3-sales-mwh", heading="Month")
    sales = t.by(classes.with_load).input("{class}", "{Class}", MWH, "the sales forecast")
    monthly = t.line("total", "Total", total(sales.totalled(), classes.all), MWH).totalled()

    t = table.across(classes.all, "by season").workings
    load = seasonal_load(t, classes, sales, pjm_share, billing_share)
    check_load(book, load, monthly.total)
    peak_mwh = total(load.billing_mwh[ON_PEAK], SEASON)
    return load, t.line("annual.billing.on_peak", "Annual on-peak MWh", peak_mwh, MWH)


def billed_mwh(load: Load, block_shares: Term) -> Term:
    """What rates are billed on. The summer blocks' MWh are added to Table 3."""
    blocked = load.volumes.only(SUMMER).only(load.classes.blocked)
    t = load.annual.block.by(SUMMER, BLOCKS)
    blocks: Term = t.line(
        "summer.{element}", "Summer {element} MWh", blocked[ALL] * block_shares, MWH
    )
    return load.volumes.without(blocked) | blocks
