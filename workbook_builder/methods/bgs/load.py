"""The MWh by season and period that follow from Tables 1 to 3, which neither filing prints."""

from typing import NamedTuple

from workbook_builder.methods.bgs.elements import ALL, PERIODS, by_period
from workbook_builder.methods.bgs.seasons import MONTH, SEASON
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.model.book import Book
from workbook_builder.model.functions import all_of, smallest, sumproduct, total
from workbook_builder.model.lines import Lines
from workbook_builder.model.tables import Line, Table
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import MWH, SHARE

LOAD = "Load"
PEAK_SHARE = SHARE.usually(0.02, 1)


class Load(NamedTuple):
    """All by class: `sales` and `pjm_share` by month, and the MWh by season and period."""

    classes: Classes
    sales: Term
    pjm_share: Term
    mwh: Lines
    annual: Line
    pjm_mwh: Term
    billing_mwh: Term

    @property
    def volumes(self) -> Term:
        """The MWh that each class is billed on, leaving blocks aside."""
        return self.mwh.only(self.classes.flat).under(ALL) | self.billing_mwh

    @property
    def all_have_sales(self) -> Term:
        return smallest(*self.mwh.singles()) > 0


def pjm_shares(table: Table, classes: Classes) -> Term:
    t = table.down(MONTH, quantity="PJM peak share", file="table-1-pjm-peak-share", heading="Month")
    return t.by(classes.with_load).input("{class}", "{Class}", PEAK_SHARE, "class load profiles")


def billing_shares(table: Table, classes: Classes) -> Term:
    file = "table-2-billing-peak-share"
    t = table.down(MONTH, quantity="Billing peak share", file=file, heading="Month")
    return t.by(classes.time_of_day).input("{class}", "{Class}", PEAK_SHARE, "billing records")


def class_usage(
    book: Book, table: Table, classes: Classes, pjm_share: Term, billing_share: Term | None
) -> Load:
    """Table 3. A case with no time-of-day class has no `billing_share`."""
    t = table.down(MONTH, quantity="Sales", file="table-3-sales-mwh", heading="Month")
    sales = t.by(classes.with_load).input("{class}", "{Class}", MWH, "the sales forecast")
    by_month = t.line("total", "Total", total(sales.totalled(), classes.all), MWH).totalled().total
    if billing_share is None:
        billing_share = as_term(0).under(classes.time_of_day).under(MONTH)

    t = table.across(classes.all, "usage by season").workings
    own_sales = classes.of_own_load(sales)
    mwh = t.by(SEASON).line("{season}", "{Season} MWh", total(own_sales, MONTH, by=SEASON), MWH)
    annual = t.line("annual", "Annual MWh", total(mwh, SEASON), MWH)
    each = t.by(SEASON, PERIODS)
    pjm = sumproduct(sales, by_period(pjm_share), over=MONTH, by=SEASON)
    pjm = each.line("{season}.pjm.{element}", "{Season} PJM {element} MWh", pjm, MWH)
    billing = sumproduct(own_sales, by_period(billing_share), over=MONTH, by=SEASON)
    label, short = "{Season} billing {element} MWh", "{Season} {element} MWh"
    billing = each.line("{season}.billing.{element}", label, billing, MWH, short=short)
    mwh.totalled(classes.with_load)
    load = Load(classes, sales, pjm_share, mwh, annual.totalled(classes.with_load), pjm, billing)
    _check(book, load, by_month)
    return load


def _check(book: Book, load: Load, by_month: Term) -> None:
    book.checks.agree(
        "sales", "Table 3 adds up by month and by season", by_month, load.annual.total, MWH
    )
    book.checks.require(
        "seasons_have_sales",
        "There are sales in both seasons",
        all_of(*(load.mwh.total > 0).singles()),
        "Enter sales for at least one class in each season.",
    )
    book.checks.caution(
        "classes_have_sales",
        "Every class has sales in both seasons",
        load.all_have_sales,
        "A class with no sales has no unit cost, so its rates are not fit to be billed.",
    )
    if load.classes.time_of_day:
        by_class = (load.billing_mwh[one] for one in load.classes.time_of_day.each())
        book.checks.caution(
            "periods_have_sales",
            "Every time-of-day class has sales in both billing periods",
            smallest(*(mwh for own in by_class for mwh in own.singles())) > 0,
            "A period with no sales recovers no cost, so its rate is not fit to be billed.",
        )
