"""PSE&G's BGS-RSCP rates, from market prices to the tariff."""

from workbook_builder.reference.bgs import Classes, sales_tables
from workbook_builder.reference.bill_impacts import impacts_table
from workbook_builder.reference.frames import Inputs, Results, Settings
from workbook_builder.reference.pseg.auctions import auction_tables
from workbook_builder.reference.pseg.bid_factors import bid_factor_tables
from workbook_builder.reference.pseg.filing import Filing
from workbook_builder.reference.pseg.market import market_tables
from workbook_builder.reference.pseg.rates import rate_tables
from workbook_builder.reference.pseg.tariff import tariff_sheets


def calculate(inputs: Inputs, settings: Settings) -> dict[str, float]:
    out = Results()
    classes = Classes(settings)
    filing = Filing(dict(inputs), settings, classes, sales_tables(inputs, classes, out), out)
    out.put_row("3/annual.billing.on_peak", filing.sales.billing["on_peak"].sum())

    market = market_tables(filing)
    factors = bid_factor_tables(filing, market)
    auction = auction_tables(filing, market, factors.payment_factors)
    rates = rate_tables(filing, market, factors, auction)
    tariff_sheets(filing, market, rates, factors.per_kw.generation)
    impacts_table(inputs, settings, out, calendar="10", in_cents=False)
    return out
