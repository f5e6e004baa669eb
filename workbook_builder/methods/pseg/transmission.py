"""The transmission charges of Sheets 76, 79 and 83, translated from PJM's rates."""

from workbook_builder.methods.bgs.elements import ALL, OFF_PEAK, ON_PEAK
from workbook_builder.methods.bgs.final_rates import NOT_ENTERED, rate_rows, taxed
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import TRANSMISSION
from workbook_builder.methods.pseg.rows import TARIFF_PART
from workbook_builder.methods.pseg.settings import PsegSettings
from workbook_builder.methods.pseg.tariff import WITH_SUT, WORDS, in_tariff_order, tariff_names
from workbook_builder.methods.pseg.unit_costs import PER_KW
from workbook_builder.model.book import Book
from workbook_builder.model.functions import entered, ratio, rounded, sum_of, when
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import DOLLARS, ONE_YEAR, PER_KWH, PER_MW_YEAR, YES_NO, Unit

_PER_MW_MONTH = Unit("$/MW-month", 2, -1e7, 1e7)
_YEARLY = PER_MW_YEAR.shown(2)
_YEARLY_CHANGE = _YEARLY.within(-1e8, 1e8).usually(-1e6, 1e6)
_PJM = "PJM's tariff; the filing leaves it blank"


def transmission_sheets(
    book: Book, settings: PsegSettings, load: Load, obligation: Term, peak_mwh: Term, tax: Term
) -> None:
    classes, tod = load.classes, load.classes.time_of_day
    table = book.table(
        "transmission",
        "Tariff sheets: transmission charges",
        name="Transmission",
        part=TARIFF_PART,
        description="These charges are set in separate filings, so this filing gives no values. "
        "Enter them to fill the sheets. They do not affect the supply rates. A change reaches a "
        "schedule on Sheet 76 once its existing charge is entered, under Workings.",
        group=TRANSMISSION,
    )
    w = table.singles("changes to pass on").workings
    label = "Change in the annual rate"
    yearly = w.input("rate_change", label, _YEARLY_CHANGE, _PJM, optional=True, short="Rate change")
    label = "New PJM charge levied by the kWh"
    by_kwh = w.input("kwh_charge", label, PER_KWH, _PJM, optional=True, short="PJM kWh charge")
    source = "the filing's text spreads a change over all kWh, though Table 12 uses on-peak kWh"
    label = "Time-of-day classes pay it on-peak only"
    peak_only = w.input("on_peak_only", label, YES_NO, source, short="On-peak only")

    names, unit = tariff_names(settings), PER_KWH.zero_as(NOT_ENTERED)
    each = table.down(classes.non_demand, "the change for each class").workings
    dollars = yearly * obligation.only(classes.non_demand) * ONE_YEAR
    dollars = each.line("added_cost", "Added cost", dollars, DOLLARS)
    spread = each.line("spread", "For each kWh", ratio(dollars, load.annual).to(PER_KWH), PER_KWH)
    on_peak = ratio(dollars.only(tod), peak_mwh).to(PER_KWH)
    on_peak = each.line("spread.on_peak", "For each on-peak kWh", on_peak, PER_KWH).under(ON_PEAK)
    off_peak = as_term(0).under(classes.non_demand.without(classes.flat)).under(OFF_PEAK)
    by_period = when(peak_only.equals(1), on_peak | off_peak, spread)
    changes = rounded(spread.only(classes.flat).under(ALL) | by_period, 6)

    rows = rate_rows(settings, names.only(classes.non_demand), WORDS)
    heading = "Sheet No. 76: BGS TRANSMISSION CHARGES, for usage in all months"
    t, source = table.down(in_tariff_order(settings, rows, False), heading), "the current tariff"
    w = table.down(rows, "Sheet No. 76").workings
    existing = w.input("existing", "Existing charge", PER_KWH, source, optional=True)
    change = w.line("change", "Change", changes.under(rows), PER_KWH)
    new = when(entered(existing), existing + change + by_kwh, 0)
    source = "the filing gives no obligation for this schedule; enter its charge with all changes"
    units = dict.fromkeys(t.members, PER_KWH) | dict.fromkeys(rows, unit)
    before = t.input("ex_sut", "Transmission Charges", units, source, optional=True, calculated=new)
    t.line("with_sut", "Charges Including SUT", taxed(before, tax, 6), unit)

    rows = rate_rows(settings, names.only(classes.demand), WORDS)
    heading = "Added to the BGS Energy Charges of the demand rates, for all kWh"
    t = table.down(in_tariff_order(settings, rows, True), heading)
    before = t.line("ex_sut", "PJM charge", when(entered(by_kwh), by_kwh, 0), unit)
    t.line("with_sut", "Charges Including SUT", taxed(before, tax, 6), unit)

    t = table.singles("Sheet Nos. 79 and 83: BGS TRANSMISSION CHARGES, per kW of Obligation")
    label = "Annual Transmission Rate for Network Integration Transmission Service"
    network = t.input("network_rate", label, _YEARLY, _PJM, optional=True, short="Annual rate")
    listed = []
    for c in settings.transmission_charges:
        t.subheading("PJM Transmission Enhancements" if c.enhancement else "")
        listed.append(t.input(f"monthly.{c.key}", c.name, _PER_MW_MONTH, _PJM, optional=True))
    t.subheading("")
    w = table.singles("Sheet Nos. 79 and 83").workings
    a_month = w.line("monthly_total", "Monthly charges", sum_of(*listed), _PER_MW_MONTH)
    monthly = (network.to(_PER_MW_MONTH) + a_month).to(PER_KW)
    per_kw, unit = when(entered(network), rounded(monthly, 4), 0), PER_KW.zero_as(NOT_ENTERED)
    label = "Above rates converted to a charge per kW of Transmission Obligation"
    before = t.line("per_kw", label, per_kw, unit, short="Charge per kW")
    table.footnote("Four decimal places are assumed, as for capacity.", before)
    t.line("per_kw.with_sut", WITH_SUT, taxed(before, tax, 4), unit)
