"""Rockland Electric's yearly incentive for DC fast charging stations on BGS-CIEP."""

from workbook_builder.methods.bills import MONEY
from workbook_builder.methods.months import MONTHS
from workbook_builder.methods.riders.ciep.rates import OBLIGATION, PER_KW
from workbook_builder.model import functions as fn
from workbook_builder.model.book import Book
from workbook_builder.model.tables import Block, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import COUNT, DATE, DAYS, ONE_MONTH, ONE_YEAR, SHARE, YES_NO, Unit

_JUNE_AT = list(MONTHS).index("jun")
_PROGRAM_YEAR = {key: MONTHS[key] for key in ([*MONTHS] * 2)[_JUNE_AT : _JUNE_AT + len(MONTHS)]}
_MONTHS_COUNTED = Unit("months", 0)
_TARIFF, _STATION = "the tariff", "the station's enrollment"
_CHOICE = "your choice; the filing is silent"


def dcfc_table(book: Book, tax: Term, year_days: Term) -> None:
    table = book.table(
        "dcfc",
        "DCFC Per Plug Incentive – BGS",
        name="DCFC",
        description="For Direct Current Fast Charging stations. It is settled once for a program "
        "year, June to May, and is no part of the bill.",
        group="DCFC incentive",
    )
    table.remarks += [
        "A month counts if the pilot is running and the station is enrolled on its first day. "
        "The cap is pooled over the station's plugs. The filing does not say whether a part year "
        "has the whole cap; unless you choose that, it is prorated by the months that count.",
        "The station is taken to have a meter of its own. The incentive enters the CIEP "
        "reconciliation as a cost in the month it is paid.",
    ]
    t = table.singles("Who qualifies, and when")
    on_ciep = t.input("on_ciep", "Station on BGS-CIEP", YES_NO, _STATION)
    first, last = _dates(book, t)

    t = table.down(_PROGRAM_YEAR, file="dcfc-months", heading="Month")
    begins = t.input("begins", "First day", DATE, "the calendar")
    previous = begins.previous()
    gaps = t.line("gap", "Since the month before", begins.only(previous) - previous, DAYS)
    obligation = t.input("obligation", "Obligation", OBLIGATION, "the station's bills")
    rate = t.input("rate", "Capacity rate with tax", PER_KW, "the station's bills")
    charge = t.line("charge", "Capacity charge", fn.rounded(obligation * rate, 2), MONEY)
    qualifies = fn.all_of(on_ciep.equals(1), begins >= first, begins <= last)
    counts = t.line("counts", "Counts", fn.when(qualifies, 1, 0), YES_NO)
    book.checks.require(
        "dcfc_months",
        "The DCFC months' first days run in order within one year",
        fn.all_of(fn.smallest(*gaps.singles()) > 0, fn.total(gaps) < year_days),
        "Enter the first day of each month of one program year, June to May.",
    )

    incentive = _incentive(book, table.singles("Incentive"), charge, counts, tax)
    t = book.summary.singles("Paid apart from the bill")
    t.repeat(incentive, key="dcfc", label="DCFC incentive for the program year")


def _dates(book: Book, t: Block) -> tuple[Line, Line]:
    opens = t.input("pilot_start", "First day of the pilot", DATE, _TARIFF, short="Pilot start")
    closes = t.input("pilot_end", "Last day of the pilot", DATE, _TARIFF, short="Pilot end")
    joined = t.input("enrolled", "First day enrolled", DATE, _STATION, short="Enrolled")
    left = t.input("left", "Last day enrolled", DATE, "if it left", optional=True, short="Left")
    book.checks.require(
        "dcfc_dates",
        "The DCFC pilot and the enrollment each start before they end",
        fn.all_of(opens <= closes, joined <= fn.when(fn.entered(left), left, joined)),
        "Correct the first or the last day.",
    )
    until = fn.when(fn.all_of(fn.entered(left), left < closes), left, closes)
    return (
        t.line("first", "First eligible day", fn.largest(opens, joined), DATE),
        t.line("last", "Last eligible day", until, DATE),
    )


def _incentive(book: Book, t: Block, charge: Term, counts: Term, tax: Term) -> Line:
    billed = t.line("billed", "Capacity charges that count", fn.sumproduct(charge, counts), MONEY)
    with_tax = t.input("includes_tax", "Tax counted", YES_NO, _CHOICE)
    base = fn.when(with_tax.equals(1), billed, billed / (1 + tax))
    base = t.line("base", "Eligible charges", base, MONEY)
    most = t.input("highest_share", "Highest share", SHARE, _TARIFF)
    share = t.input("share", "Share paid", SHARE, "the filing gives no reason to pay less")
    earned = t.line("earned", "Incentive before the cap", share * base, MONEY)
    per_plug = t.input("cap_per_plug", "Annual cap per DCFC Plug", MONEY.within(0), _TARIFF)
    plugs = t.input("plugs", "Plugs", COUNT, _STATION)
    months = t.line("months", "Months that count", fn.total(counts) * ONE_MONTH, _MONTHS_COUNTED)
    whole = t.input("whole_cap", "Whole cap in a part year", YES_NO, _CHOICE, optional=True)
    part = fn.when(whole.equals(1), 1, (months / ONE_YEAR).to(SHARE))
    cap = t.line("cap", "Cap", per_plug * plugs * part, MONEY)
    book.checks.require(
        "dcfc_share",
        "The DCFC share paid is no more than the highest share",
        share <= most,
        "Lower the share paid.",
    )
    return t.line("incentive", "Incentive", fn.rounded(fn.smallest(earned, cap), 2), MONEY)
