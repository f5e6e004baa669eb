"""Tables 1 to 3: monthly sales and their on-peak shares, and the MWh that follow by season."""

from collections.abc import Mapping
from dataclasses import dataclass

from workbook_builder.methods.bgs.elements import ALL, OFF_PEAK, ON_PEAK, PERIODS, ByElement
from workbook_builder.methods.bgs.seasons import MONTHS_OF, SEASONS
from workbook_builder.methods.bgs.settings import Classes
from workbook_builder.methods.months import MONTHS
from workbook_builder.model.book import Book
from workbook_builder.model.functions import all_of, smallest, sum_of, sumproduct, total
from workbook_builder.model.tables import Block, Line, Table
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import MWH, SHARE

_GROUP = "Load"
_PEAK_SHARE = SHARE.usually(0.02, 1)


@dataclass(frozen=True)
class Load:
    """`sales` and `pjm_share` hold a line of months for each class; the rest are by class."""

    classes: Classes
    sales: Mapping[str, Line]
    pjm_share: Mapping[str, Line]
    mwh: dict[str, Line]
    annual: Line
    pjm_mwh: ByElement
    billing_mwh: ByElement
    seasonal_block: Block

    def volumes(self, season: str) -> dict[str, Term]:
        """The MWh that each class is billed on, leaving blocks aside."""
        return {ALL: self.mwh[season].only(self.classes.flat), **self.billing_mwh[season]}

    @property
    def all_have_sales(self) -> Term:
        return smallest(*(mwh for line in self.mwh.values() for mwh in line.singles())) > 0


def load_tables(book: Book, classes: Classes, part: str, utility: str) -> Load:
    table = book.table("1", "Share of usage in the PJM on-peak period", part=part, group=_GROUP)
    pjm_share = _shares(table, classes.with_load, "PJM peak share", "class load profiles")

    billing_share: dict[str, Line] = {}
    if classes.time_of_day:
        title = f"Share of usage in the {utility} on-peak billing period"
        table = book.table("2", title, part=part, group=_GROUP)
        names = classes.named(classes.time_of_day)
        billing_share = _shares(table, names, "Billing peak share", "billing records")

    table = book.table("3", "Class usage at the customer", part=part, group=_GROUP)
    t = table.down(MONTHS, quantity="Sales", file="table-3-sales-mwh", heading="Month")
    sales = {
        key: t.input(key, name, MWH, "the sales forecast").totalled()
        for key, name in classes.with_load.items()
    }
    all_classes = t.line("total", "Total", sum_of(*sales.values()), MWH).totalled()

    t = table.across(classes.names, "By season")
    mwh = {}
    for season, name in SEASONS.items():
        months = MONTHS_OF[season]
        in_season = {key: total(sales[host].only(months)) for key, host in classes.load_of.items()}
        mwh[season] = class_total(t.line(season, f"{name} MWh", in_season, MWH), classes)
    annual = class_total(t.line("annual", "Annual MWh", both_seasons(mwh), MWH), classes)
    own_sales = {key: sales[host] for key, host in classes.load_of.items()}
    load = Load(
        classes,
        sales,
        pjm_share,
        mwh,
        annual,
        _period_mwh(t, "pjm", "PJM", own_sales, pjm_share),
        _period_mwh(t, "billing", "billing", own_sales, billing_share),
        t,
    )
    _check(book, load, all_classes.total)
    return load


def class_total(line: Line, classes: Classes) -> Line:
    """Total a line, leaving out any class that is another's load priced a second way."""
    return line.totalled(total(line.only(key for key in line if key in classes.with_load)))


def both_seasons(seasonal: Mapping[str, Term]) -> Term:
    summer, winter = seasonal.values()
    return summer + winter


def in_period(share: Term, period: str) -> Term:
    """An on-peak share, as the share of either period."""
    return {ON_PEAK: share, OFF_PEAK: 1 - share}[period]


def _shares(table: Table, names: Mapping[str, str], quantity: str, source: str) -> dict[str, Line]:
    file = f"table-{table.key}-{quantity.lower().replace(' ', '-')}"
    t = table.down(MONTHS, quantity=quantity, file=file, heading="Month")
    return {key: t.input(key, name, _PEAK_SHARE, source) for key, name in names.items()}


def _period_mwh(
    t: Block, key: str, clock: str, sales: Mapping[str, Line], shares: Mapping[str, Line]
) -> ByElement:
    lines: ByElement = {season: {} for season in SEASONS}
    for season, months in MONTHS_OF.items():
        for period, words in PERIODS.items():
            mwh = {
                c: sumproduct(sales[c].only(months), in_period(share.only(months), period))
                for c, share in shares.items()
            }
            label = f"{SEASONS[season]} {clock} {words} MWh"
            lines[season][period] = t.line(f"{season}.{key}.{period}", label, as_term(mwh), MWH)
    return lines


def _check(book: Book, load: Load, by_month: Term) -> None:
    book.checks.agree(
        "sales", "Table 3 adds up by month and by season", by_month, load.annual.total, MWH
    )
    book.checks.require(
        "seasons_have_sales",
        "There are sales in both seasons",
        all_of(*(line.total > 0 for line in load.mwh.values())),
        "Enter sales for at least one class in each season.",
    )
    book.checks.caution(
        "classes_have_sales",
        "Every class has sales in both seasons",
        load.all_have_sales,
        "A class with no sales has no unit cost, so its rates are not fit to be billed.",
    )
    periods = [mwh for season in load.billing_mwh.values() for mwh in season.values()]
    if load.classes.time_of_day:
        book.checks.caution(
            "periods_have_sales",
            "Every time-of-day class has sales in both billing periods",
            smallest(*(mwh for line in periods for mwh in line.singles())) > 0,
            "A period with no sales recovers no cost, so its rate is not fit to be billed.",
        )
