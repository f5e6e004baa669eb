"""The transmission charges of Sheets 76, 79 and 83, translated from PJM's rates."""

from workbook_builder.methods.bgs.elements import ALL, ON_PEAK, PERIODS
from workbook_builder.methods.bgs.final_rates import NOT_ENTERED, taxed
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import TRANSMISSION
from workbook_builder.methods.pseg.settings import TARIFF_PART, PsegSettings
from workbook_builder.methods.pseg.unit_costs import PER_KW
from workbook_builder.model.book import Book
from workbook_builder.model.functions import entered, ratio, rounded, sum_of, when
from workbook_builder.model.tables import Table
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import PER_KWH, PER_MW_YEAR, YES_NO, Unit

_PER_MW_MONTH = Unit("$/MW-month", 2, -1e7, 1e7)
_YEARLY_CHANGE = PER_MW_YEAR.shown(2).within(-1e8, 1e8).usually(-1e6, 1e6)
_PJM = "PJM's tariff; the filing leaves it blank"


def transmission_sheets(
    book: Book,
    settings: PsegSettings,
    load: Load,
    obligation: Term,
    annual_peak_mwh: Term,
    tax: Term,
) -> None:
    table = book.table(
        "transmission",
        "Tariff sheets: transmission charges",
        name="Transmission",
        part=TARIFF_PART,
        description="These charges are set in separate filings, so this filing gives no values. "
        "Enter them to fill the sheets. They do not affect the supply rates.",
        group=TRANSMISSION,
    )
    _per_kwh(table, settings, load, obligation, annual_peak_mwh, tax)
    _per_kw(table, settings, tax)


def _per_kwh(
    table: Table, settings: PsegSettings, load: Load, obligation: Term, peak_mwh: Term, tax: Term
) -> None:
    classes = settings.roster
    t = table.singles("Changes to pass on")
    yearly = t.input(
        "rate_change", "Change in the annual rate", _YEARLY_CHANGE, _PJM, optional=True
    )
    by_kwh = t.input("kwh_charge", "New PJM charge levied by the kWh", PER_KWH, _PJM, optional=True)
    source = "the filing's text spreads a change over all kWh, though Table 12 uses on-peak kWh"
    peak_only = t.input("on_peak_only", "Time-of-day classes pay it on-peak only", YES_NO, source)

    labels, changes = {}, {}
    for key in classes.non_demand:
        dollars = yearly * obligation[key]
        spread = ratio(dollars, load.annual[key]) / 1000
        for element, words in (PERIODS if key in classes.time_of_day else {ALL: ""}).items():
            change = spread
            if element != ALL:
                on_peak = ratio(dollars, peak_mwh[key]) / 1000 if element == ON_PEAK else as_term(0)
                change = when(peak_only.equals(1), on_peak, spread)
            labels[f"{key}.{element}"] = f"{classes.names[key]} {words}".strip()
            changes[f"{key}.{element}"] = rounded(change, 6)

    t = table.down(labels, "Sheet 76: charges for each kWh")
    existing = t.input("existing", "Existing charge", PER_KWH, "the current tariff", optional=True)
    change = t.line("change", "Change", changes, PER_KWH)
    unit = PER_KWH.zero_as(NOT_ENTERED)
    before = t.line(
        "ex_sut", "New charge", when(entered(existing), existing + change + by_kwh, 0), unit
    )
    t.line("with_sut", "With tax", taxed(before, tax, 6), unit)

    others = {s.key: s.name for s in settings.unpriced_schedules if not s.demand}
    t = table.down(others, "Sheet 76: other schedules")
    source = "the filing gives no obligation for this schedule"
    before = t.input("ex_sut", "New charge", PER_KWH, source, optional=True)
    t.line("with_sut", "With tax", taxed(before, tax, 6), unit)


def _per_kw(table: Table, settings: PsegSettings, tax: Term) -> None:
    t = table.singles("Sheets 79 and 83: for each kW of transmission obligation")
    network = t.input(
        "network_rate", "Network service rate", PER_MW_YEAR.shown(2), _PJM, optional=True
    )
    listed = [
        t.input(f"monthly.{charge.key}", charge.name, _PER_MW_MONTH, _PJM, optional=True)
        for charge in settings.transmission_charges
    ]
    monthly = (network / 12 + sum_of(*listed)) / 1000
    unit = PER_KW.zero_as(NOT_ENTERED)
    remark = "Four places are assumed, as for capacity"
    charge = when(entered(network), rounded(monthly, 4), 0)
    before = t.line("per_kw", "Transmission charge", charge, unit, remark=remark)
    t.line("per_kw.with_sut", "Transmission charge with tax", taxed(before, tax, 4), unit)
