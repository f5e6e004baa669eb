"""Table 8: energy unit costs moved from PJM's periods to the company's billing periods."""

from dataclasses import dataclass

from workbook_builder.methods.bgs.elements import (
    ALL,
    OFF_PEAK,
    ON_PEAK,
    PERIODS,
    by_element,
    element_label,
)
from workbook_builder.methods.bgs.energy import EnergyCosts
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.seasons import SEASONS, BySeason
from workbook_builder.methods.reco.settings import FACTORS_PART, RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import ratio, when
from workbook_builder.model.tables import Block
from workbook_builder.model.terms import Term, as_term
from workbook_builder.model.units import PER_MWH, SHARE


@dataclass(frozen=True)
class BillingEnergy:
    costs: EnergyCosts
    peak_share: BySeason


def billing_periods_table(
    book: Book, settings: RecoSettings, load: Load, pjm: EnergyCosts
) -> BillingEnergy:
    classes = settings.roster
    tod = classes.time_of_day

    def own(term: Term) -> Term:
        return as_term({key: term[host] for key, host in classes.load_of.items()})

    title = "Energy-only unit costs at the customer, billing periods"
    table = book.table("8", title, part=FACTORS_PART)
    t = table.across(classes.names)
    steps = table.across(classes.names, "Time-of-day adder (not printed in the filing)")
    cost, peak_share = by_element(), {}
    for season, name in SEASONS.items():
        all_hours = cost[season][ALL] = t.line(
            f"{season}.{ALL}", element_label(season, ALL), own(pjm.seasonal[season][ALL]), PER_MWH
        )
        share = ratio(load.billing_mwh[season][ON_PEAK], load.mwh[season].only(tod))
        peak_share[season] = steps.line(f"{season}.peak_share", f"{name} peak share", share, SHARE)
        share = _adder_share(book, settings, steps, season, peak_share[season])
        prices = {period: own(pjm.seasonal[season][period]).only(tod) for period in PERIODS}
        shortfall = all_hours.only(tod) - _average(prices, share)
        adder = steps.line(f"{season}.adder", f"{name} adder", shortfall, PER_MWH)
        for period, price in prices.items():
            label = element_label(season, period)
            cost[season][period] = t.line(f"{season}.{period}", label, price + adder, PER_MWH)
        for key in tod:
            book.checks.agree(
                f"periods.{season}.{key}",
                f"{classes.names[key]}'s {season} prices in Table 8 average to its all-hours price",
                _average({period: cost[season][period] for period in PERIODS}, share)[key],
                all_hours[key],
                PER_MWH,
            )
    annual = t.line(pjm.annual.key, pjm.annual.label, own(pjm.annual), PER_MWH)
    system = table.singles("All classes").repeat(pjm.system)
    return BillingEnergy(EnergyCosts(cost, annual, system), dict(peak_share))


def _average(prices: dict[str, Term], peak_share: Term) -> Term:
    return peak_share * prices[ON_PEAK] + (1 - peak_share) * prices[OFF_PEAK]


def _adder_share(book: Book, settings: RecoSettings, t: Block, season: str, share: Term) -> Term:
    """The peak share, unless the filing's adder for one class rests on another."""
    slip = settings.as_filed.adder_share
    if not slip or slip.season != season:
        return share
    key, name = slip.rate_class, settings.roster.names[slip.rate_class]
    as_filed = book.switch("adder_share", f"Table 8's {name} {season} adder uses its own share")
    filed_share = t.input(
        f"{season}.filed_share",
        f"{SEASONS[season]} share in the filed adder",
        SHARE.shown(3),
        "used only while its switch on Findings is 1",
        members=[key],
        group="Findings",
    )
    chosen = when(as_filed, filed_share, share.only([key]))
    label = f"{SEASONS[season]} share used in the adder"
    return share | t.line(f"{season}.adder_share", label, chosen, SHARE.shown(3))
