"""The capacity charge: each season's obligation, rate and months."""

from workbook_builder.methods.bgs.seasons import SEASONS
from workbook_builder.methods.bills import FINE_MONEY, Charge
from workbook_builder.methods.riders.ciep.months import MONTHS_CHARGED, Months
from workbook_builder.methods.riders.ciep.rates import KW_MONTHS, OBLIGATION, PER_KW, Tax
from workbook_builder.methods.riders.ciep.settings import CiepSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import all_of, any_of, entered, ratio, rounded, when
from workbook_builder.model.terms import Term
from workbook_builder.model.units import DAYS, ONE_YEAR, PER_MW_DAY, YES_NO, Unit

_TITLE = "BGS Capacity Charges"


def capacity_table(
    book: Book, settings: CiepSettings, tax: Tax, months: Months
) -> tuple[Charge, Term]:
    """The capacity charge, and the input for the days in a supply year."""
    table = book.table("capacity", _TITLE, name="Capacity", group="Capacity")
    table.remarks += [
        "Summer is June through September, and Winter the other months. The filing leaves the "
        "rates blank. A season with no tariff rate takes the auction price.",
        "The obligation is the customer's assigned share of the zone's peak, not its metered "
        "demand. A bill that spans June 1 takes the old year's under Winter, and the new year's "
        "under Summer.",
    ]
    t = table.across(SEASONS, file="capacity")
    overall = table.singles("Both seasons")
    days = overall.input("days", "Days in the year", DAYS.within(365, 366), "the calendar")

    quoted = "with tax" if settings.capacity_includes_tax else "before tax"
    tariff = t.input("tariff", f"Tariff rate {quoted}", PER_KW, "the tariff", optional=True)
    auction = t.input("auction", "Auction price", PER_MW_DAY, "the CIEP auction", optional=True)
    either = when(any_of(entered(tariff), entered(auction)), 1, 0)
    priced = t.line("priced", "Either is entered", either, YES_NO)
    by_month = (auction * days / ONE_YEAR).to(PER_KW)
    converted = t.line("converted", "Auction price by the month", by_month, PER_KW)
    untaxed = rounded(tariff / (1 + tax.rate), 4) if settings.capacity_includes_tax else tariff
    untaxed = when(entered(tariff), untaxed, converted)
    before = t.line("before_tax", "Charge before SUT", untaxed, PER_KW)
    taxed = rounded(before * (1 + tax.rate), 4)
    if settings.capacity_includes_tax:
        taxed = when(entered(tariff), tariff, taxed)
    with_sut = t.line("with_sut", "Charge including SUT", taxed, PER_KW)
    rate = t.line("billed", "Rate billed", when(tax.exempt, before, with_sut), PER_KW)

    obligation = t.input("obligation", "Capacity obligation", OBLIGATION, "the utility")
    monthly = t.line("monthly", "Amount for a full month", obligation * rate, Unit("$/month", 4))
    charged = t.line("months", "Months charged", months.by_season, MONTHS_CHARGED).totalled()
    quantity = t.line("quantity", "Quantity", obligation.only(charged) * charged, KW_MONTHS)
    cost = t.line("charge", "Amount", monthly.only(charged) * charged, FINE_MONEY).totalled()
    average = ratio(cost.total, quantity.totalled().total)
    average = overall.line("average", "Average rate", average, PER_KW)

    book.checks.require(
        "capacity_rate",
        "Each season has a capacity rate or an auction price",
        all_of(*priced.equals(1).singles()),
        "Enter the tariff's rate, or failing that the CIEP auction's price.",
    )
    for season, in_year in months.year_days.items():
        # The workbook standard allows 365 in a formula, but not 366.
        fits = (days - 1 if in_year > 365 else days).equals(365)
        book.checks.caution(
            f"days_{season}",
            f"The {season} auction price, if it is used, is spread over its supply year's days",
            any_of(entered(tariff[season]), fits),
            f"That year has {in_year} days. Enter {in_year} for the days in the year.",
        )
    label = "The seasons' months add up to the months charged"
    book.checks.agree("months", label, charged.total, months.in_all, MONTHS_CHARGED)
    return Charge(_TITLE, quantity.total, average, (KW_MONTHS, PER_KW), cost.total), days
