"""Tables 1 to 3: monthly sales, and their on-peak shares."""

from workbook_builder.methods.bgs.load import LOAD, Load, billing_shares, class_usage, pjm_shares
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.methods.reco.rows import numbered
from workbook_builder.model.book import Book


def tables_1_to_3(book: Book, classes: Classes) -> Load:
    table = numbered(book, "1", "% Usage During PJM On-Peak Period", group=LOAD)
    table.remarks.append(
        "The on-peak period is PJM's 16 trading hours of each weekday, but for NERC holidays."
    )
    pjm_share, billing_share = pjm_shares(table, classes), None
    if classes.time_of_day:
        table = numbered(book, "2", "% Usage During RECO On-Peak Billing Period", group=LOAD)
        table.remarks.append(
            "Each rate schedule sets its own on-peak period. Other classes are not billed by time."
        )
        billing_share = billing_shares(table, classes)
    table = numbered(book, "3", "Class Usage @ customer", group=LOAD)
    table.remarks.append("The forecast of billed sales in each calendar month.")
    return class_usage(book, table, classes, pjm_share, billing_share)
