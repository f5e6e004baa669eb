"""Tables 1 to 3: monthly sales, and their on-peak shares."""

from workbook_builder.methods.bgs.elements import ALL, BLOCKS, ON_PEAK
from workbook_builder.methods.bgs.load import LOAD, Load, billing_shares, class_usage, pjm_shares
from workbook_builder.methods.bgs.seasons import SEASON, SUMMER
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.methods.pseg.rows import numbered
from workbook_builder.model.book import Book
from workbook_builder.model.functions import total
from workbook_builder.model.terms import Term
from workbook_builder.model.units import MWH


def tables_1_to_3(book: Book, classes: Classes) -> tuple[Load, Term]:
    """Returns the year's on-peak billing MWh too."""
    about = "On-peak is PJM's 16-hour trading period on weekdays, other than NERC holidays."
    table = numbered(book, "1", "% Usage During PJM On-Peak Period", about, LOAD)
    pjm_share, billing_share = pjm_shares(table, classes), None
    if classes.time_of_day:
        about = "Each rate schedule defines its own on-peak period. Classes with none are left out."
        table = numbered(book, "2", "% Usage During PSE&G On-Peak Billing Period", about, LOAD)
        billing_share = billing_shares(table, classes)
    about = "Forecast sales by calendar month, without the customers whose default is BGS-CIEP."
    table = numbered(book, "3", "Class Usage @ customer", about, LOAD)
    load = class_usage(book, table, classes, pjm_share, billing_share)
    t, peak_mwh = load.annual.block, total(load.billing_mwh[ON_PEAK], SEASON)
    return load, t.line("annual.billing.on_peak", "Annual on-peak MWh", peak_mwh, MWH)


def billed_mwh(load: Load, block_shares: Term) -> Term:
    """What rates are billed on. The summer blocks' MWh are added to Table 3."""
    blocked = load.volumes.only(SUMMER).only(load.classes.blocked)
    t = load.annual.block.by(SUMMER, BLOCKS)
    blocks: Term = t.line(
        "summer.{element}", "Summer {element} MWh", blocked[ALL] * block_shares, MWH
    )
    return load.volumes.without(blocked) | blocks
