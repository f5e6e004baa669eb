"""The transmission charges of Sheets 76, 79 and 83, translated from PJM's rates."""

from workbook_builder.methods.bgs.elements import ALL, ELEMENT, OFF_PEAK, ON_PEAK
from workbook_builder.methods.bgs.final_rates import NOT_ENTERED, taxed
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import TRANSMISSION
from workbook_builder.methods.pseg.settings import TARIFF_PART, PsegSettings
from workbook_builder.methods.pseg.unit_costs import PER_KW
from workbook_builder.model.axes import Axis
from workbook_builder.model.book import Book
from workbook_builder.model.functions import entered, ratio, rounded, total, when
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import ONE_YEAR, PER_KWH, PER_MW_YEAR, YES_NO, Unit

_PER_MW_MONTH = Unit("$/MW-month", 2, -1e7, 1e7)
_YEARLY_CHANGE = PER_MW_YEAR.shown(2).within(-1e8, 1e8).usually(-1e6, 1e6)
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
        "Enter them to fill the sheets. They do not affect the supply rates.",
        group=TRANSMISSION,
    )
    t = table.singles("Changes to pass on")
    yearly = t.input(
        "rate_change", "Change in the annual rate", _YEARLY_CHANGE, _PJM, optional=True
    )
    by_kwh = t.input("kwh_charge", "New PJM charge levied by the kWh", PER_KWH, _PJM, optional=True)
    source = "the filing's text spreads a change over all kWh, though Table 12 uses on-peak kWh"
    peak_only = t.input("on_peak_only", "Time-of-day classes pay it on-peak only", YES_NO, source)

    dollars = yearly * obligation * ONE_YEAR
    spread = ratio(dollars, load.annual).to(PER_KWH)
    on_peak = ratio(dollars.only(tod), peak_mwh).to(PER_KWH).under(ON_PEAK)
    by_period = when(peak_only.equals(1), on_peak | as_term(0).under(tod).under(OFF_PEAK), spread)
    changes = rounded(spread.only(classes.flat).under(ALL) | by_period, 6)
    rows = changes.combinations(
        "rate", "{class}.{element}", "{Class} {element}", classes.non_demand, ELEMENT | {"all": ""}
    )
    t = table.down(rows, "Sheet 76: charges for each kWh")
    unit = PER_KWH.zero_as(NOT_ENTERED)
    existing = t.input("existing", "Existing charge", PER_KWH, "the current tariff", optional=True)
    change = t.line("change", "Change", changes.under(rows), PER_KWH)
    new = when(entered(existing), existing + change + by_kwh, 0)
    before = t.line("ex_sut", "New charge", new, unit)
    t.line("with_sut", "With tax", taxed(before, tax, 6), unit)

    others = {s.key: s.name for s in settings.unpriced_schedules if not s.demand}
    t = table.down(others, "Sheet 76: other schedules")
    source = "the filing gives no obligation for this schedule"
    before = t.input("ex_sut", "New charge", PER_KWH, source, optional=True)
    t.line("with_sut", "With tax", taxed(before, tax, 6), unit)

    t = table.singles("Sheets 79 and 83: for each kW of transmission obligation")
    label, unit = "Network service rate", PER_KW.zero_as(NOT_ENTERED)
    network = t.input("network_rate", label, PER_MW_YEAR.shown(2), _PJM, optional=True)
    charges = Axis("charge", {charge.key: charge.name for charge in settings.transmission_charges})
    listed = t.by(charges).input("monthly.{charge}", "{Charge}", _PER_MW_MONTH, _PJM, optional=True)
    monthly = (network.to(_PER_MW_MONTH) + total(listed, charges)).to(PER_KW)
    charge = when(entered(network), rounded(monthly, 4), 0)
    remark = "Four places are assumed, as for capacity"
    before = t.line("per_kw", "Transmission charge", charge, unit, remark=remark)
    t.line("per_kw.with_sut", "Transmission charge with tax", taxed(before, tax, 4), unit)
