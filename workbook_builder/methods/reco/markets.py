"""Tables 18 to 20, with 4, 5 and 10: PJM and NYISO prices, weighted together, and losses."""

from dataclasses import dataclass

from workbook_builder.methods.bgs.elements import OFF_PEAK, ON_PEAK, PERIODS
from workbook_builder.methods.bgs.energy import (
    ADDER_PRICE,
    ANCILLARY,
    BASIS,
    FORWARD_PRICE,
    FORWARDS,
    OFF_ON_RATIO,
)
from workbook_builder.methods.bgs.load import Load
from workbook_builder.methods.bgs.obligations import CAPACITY
from workbook_builder.methods.bgs.seasons import SEASONS, BySeason, monthly
from workbook_builder.methods.months import MONTHS
from workbook_builder.methods.reco.settings import FACTORS_PART, RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded, when
from workbook_builder.model.tables import ONE, Line, Table
from workbook_builder.model.terms import Term
from workbook_builder.model.units import FACTOR, MWH, PER_MW_DAY, PER_MWH, SHARE

_MARKETS = {"pjm": "PJM", "nyiso": "NYISO"}
_EXPANSION = FACTOR.shown(5).within(0.5, 2).usually(1, 1.25)


@dataclass(frozen=True)
class Markets:
    """`weight` is reserved here, and defined by Table A's tranches."""

    weight: Line
    energy: dict[str, Term]
    capacity: Line
    ancillary: Line


@dataclass(frozen=True)
class Losses:
    """`rfp_mwh` is the node MWh that the Central/Western payment is a share of."""

    expansion: Line
    node_mwh: BySeason
    rfp_mwh: BySeason


def market_tables(book: Book) -> Markets:
    table = book.table("18", "Forward energy prices", part=FACTORS_PART, group=FORWARDS)
    weight = table.across(_MARKETS).reserve("weight", "Weight", SHARE.shown(1))
    forwards = _forward_prices(table, weight)

    t = book.table("4", "Forward prices, energy only, at the bulk system", part=FACTORS_PART).down(
        MONTHS, heading="Month"
    )
    energy: dict[str, Term] = {
        period: t.repeat(line, key=period, label=f"{PERIODS[period].capitalize()} price")
        for period, line in forwards.items()
    }
    return Markets(weight, energy, _capacity_prices(book, weight), _ancillary_costs(book, weight))


def _weighted(weight: Term, pjm: Term, nyiso: Term) -> Term:
    return rounded(weight["pjm"] * pjm + weight["nyiso"] * nyiso, 2)


def _forward_prices(table: Table, weight: Term) -> dict[str, Line]:
    t = table.down(SEASONS, "PJM price ratios", file="table-18-ratios", heading="Season")
    off_on = t.input("off_on_ratio", "Off/on-peak ratio", OFF_ON_RATIO, "past hub prices")
    basis = {
        period: t.input(f"basis.{period}", f"Zone basis {words}", BASIS, "past zone and hub prices")
        for period, words in PERIODS.items()
    }

    file = "table-18-forward-prices"
    t = table.down(MONTHS, "PJM", file=file, heading="Month")
    on_peak = t.input(f"hub.{ON_PEAK}", "Hub on-peak", FORWARD_PRICE, "PJM West forwards")
    off_peak = t.line(
        f"hub.{OFF_PEAK}", "Hub off-peak", rounded(on_peak * monthly(off_on), 2), PER_MWH
    )
    pjm = {
        period: t.line(
            f"pjm.{period}",
            f"PJM {PERIODS[period]}",
            rounded(hub * monthly(basis[period]), 2),
            PER_MWH,
        )
        for period, hub in {ON_PEAK: on_peak, OFF_PEAK: off_peak}.items()
    }

    t = table.down(MONTHS, "NYISO, and the weighted average", file=file, heading="Month")
    nyiso = {
        period: t.input(f"nyiso.{period}", f"NYISO {words}", FORWARD_PRICE, "NYISO Zone G forwards")
        for period, words in PERIODS.items()
    }
    return {
        period: t.line(
            f"weighted.{period}",
            f"Weighted {words}",
            _weighted(weight, pjm[period], nyiso[period]),
            PER_MWH,
        )
        for period, words in PERIODS.items()
    }


def _capacity_prices(book: Book, weight: Term) -> Line:
    table = book.table("19", "Generation capacity prices", part=FACTORS_PART, group=CAPACITY)
    t = table.down(SEASONS, file="table-19-capacity-prices", heading="Season")
    base = t.input("pjm_base", "PJM base", PER_MW_DAY, "PJM capacity auctions")
    pjm = t.line("pjm", "PJM", base, PER_MW_DAY)
    nyiso = t.input("nyiso", "NYISO", PER_MW_DAY, "Lower Hudson Valley capacity forwards")
    return t.line("weighted", "Weighted average", _weighted(weight, pjm, nyiso), PER_MW_DAY)


def _ancillary_costs(book: Book, weight: Term) -> Line:
    table = book.table("20", "Ancillary services", part=FACTORS_PART, group=ANCILLARY)
    t = table.across(_MARKETS | {"weighted": "Weighted average"})
    source = "the company's estimate"
    services = t.input("ancillary", "Ancillary services", ADDER_PRICE, source, members=_MARKETS)
    renewable = t.input(
        "renewable", "Renewable cost, both markets", ADDER_PRICE, source, members=ONE
    )
    cost = t.reserve("total", "Ancillary and renewable cost", PER_MWH)
    cost.define(
        (services + renewable) | {"weighted": _weighted(weight, cost["pjm"], cost["nyiso"])}
    )

    t = book.table("10", "Ancillary services", part=FACTORS_PART).singles()
    return t.line("ancillary", "Ancillary", cost["weighted"], PER_MWH)


def losses_table(book: Book, settings: RecoSettings, load: Load) -> Losses:
    classes = settings.roster.with_load
    table = book.table("5", "Losses", part=FACTORS_PART)
    t = table.across(classes, file="table-5-losses")
    source = "the third-party supplier agreement"
    gross = t.input("expansion", "Expansion factor", _EXPANSION, source)
    net = t.input("net_expansion", "Factor net of marginal losses", _EXPANSION, source)

    t = table.across(classes, "Usage at transmission nodes (not printed in the filing)")
    node_mwh = {
        season: t.line(
            f"node_mwh.{season}", f"{name} node MWh", load.mwh[season].only(classes) * net, MWH
        )
        .totalled()
        .total
        for season, name in SEASONS.items()
    }

    rfp_mwh = dict(node_mwh)
    if season := settings.as_filed.gross_losses:
        as_filed = book.switch(
            "gross_losses", f"Central/Western {season} payment uses gross losses"
        )
        at_gross = load.mwh[season].only(classes) * gross
        line = t.line(
            f"gross_mwh.{season}", f"{SEASONS[season]} MWh at gross losses", at_gross, MWH
        )
        rfp_mwh[season] = when(as_filed, line.totalled().total, node_mwh[season])
    return Losses(gross, node_mwh, rfp_mwh)
