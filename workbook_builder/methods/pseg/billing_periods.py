"""Table 9: energy unit costs moved from PJM's periods to the company's billing periods."""

from workbook_builder.methods.bgs.elements import ALL, PERIODS, by_element
from workbook_builder.methods.bgs.energy import EnergyCosts
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.seasons import SEASONS
from workbook_builder.methods.pseg.settings import FACTORS_PART
from workbook_builder.model.book import Book
from workbook_builder.model.functions import mean, ratio
from workbook_builder.model.terms import as_term
from workbook_builder.model.units import PER_MWH


def billing_periods_table(
    book: Book, load: Load, pjm: EnergyCosts, dollars: EnergyCosts
) -> EnergyCosts:
    """MWh that change period are valued midway between PJM's two prices."""
    names, tod = load.classes.names, load.classes.time_of_day
    title = "Energy-only unit costs at the customer, billing periods"
    table = book.table("9", title, part=FACTORS_PART)
    t = table.across(names)
    steps = table.across(names, "MWh that change period (not printed in the filing)")
    cost = by_element()
    for season, name in SEASONS.items():
        prices = pjm.seasonal[season]
        cost[season][ALL] = t.line(f"{season}.{ALL}", f"{name} all hours", prices[ALL], PER_MWH)
        midway = steps.line(
            f"{season}.mean_price",
            f"{name} mean price",
            {key: mean(as_term({p: prices[p][key] for p in PERIODS})) for key in tod},
            PER_MWH,
        )
        for period, words in PERIODS.items():
            billed_mwh = load.billing_mwh[season][period]
            moved = billed_mwh - load.pjm_mwh[season][period].only(tod)
            at_pjm_prices = dollars.seasonal[season][period].only(tod) * 1000
            cost[season][period] = t.line(
                f"{season}.{period}",
                f"{name} {words}",
                ratio(at_pjm_prices + moved * midway, billed_mwh),
                PER_MWH,
            )
    annual = t.repeat(pjm.annual)
    return EnergyCosts(cost, annual, table.singles("All classes").repeat(pjm.system))
