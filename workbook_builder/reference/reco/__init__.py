"""Rockland Electric's BGS-RSCP rates, from market prices to the tariff."""

from workbook_builder.reference.bgs import Classes, delivery_years, sales_tables
from workbook_builder.reference.bill_impacts import impacts_table
from workbook_builder.reference.frames import Inputs, Results, Settings
from workbook_builder.reference.reco.auctions import auction_tables, pjm_weight
from workbook_builder.reference.reco.bid_factors import bid_factor_tables
from workbook_builder.reference.reco.filing import Filing
from workbook_builder.reference.reco.market import market_tables
from workbook_builder.reference.reco.rates import rate_tables


def calculate(inputs: Inputs, settings: Settings) -> dict[str, float]:
    out = Results()
    classes = Classes(settings)
    filing = Filing(dict(inputs), settings, classes, sales_tables(inputs, classes, out), out)
    years = delivery_years(settings)

    market = market_tables(filing, pjm_weight(filing, years[0]))
    factors, bid_terms = bid_factor_tables(filing, market)
    auction = auction_tables(filing, market, bid_terms, years)
    rate_tables(filing, market, factors, auction)
    impacts_table(inputs, settings, out, calendar="9", in_cents=True)
    return out
