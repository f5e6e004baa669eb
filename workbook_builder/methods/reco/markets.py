"""Tables 18 to 20, with 4, 5 and 10: PJM and NYISO prices, weighted together, and losses."""

from typing import NamedTuple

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
from workbook_builder.methods.bgs.seasons import MONTH, SEASON
from workbook_builder.methods.reco.settings import FACTORS_PART, RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded, when
from workbook_builder.model.tables import ONE, Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import FACTOR, MWH, PER_MW_DAY, PER_MWH, SHARE

_MARKETS = {"pjm": "PJM", "nyiso": "NYISO"}
_EXPANSION = FACTOR.shown(5).within(0.5, 2).usually(1, 1.25)


class Losses(NamedTuple):
    """`rfp_mwh` is the node MWh that the Central/Western payment is a share of."""

    expansion: Term
    node_mwh: Term
    rfp_mwh: Term


def table_18(book: Book) -> tuple[Line, Term]:
    """The markets' weights, which Table A's tranches will define, and the weighted prices."""
    table = book.table("18", "Forward energy prices", part=FACTORS_PART, group=FORWARDS)
    weight = table.across(_MARKETS).reserve("weight", "Weight", SHARE.shown(1))

    t = table.down(SEASON, "PJM price ratios", file="table-18-ratios", heading="Season")
    off_on = t.input("off_on_ratio", "Off/on-peak ratio", OFF_ON_RATIO, "past hub prices")
    source = "past zone and hub prices"
    basis = t.by(PERIODS).input("basis.{element}", "Zone basis {element}", BASIS, source)

    file = "table-18-forward-prices"
    t = table.down(MONTH, "PJM", file=file, heading="Month")
    on = t.input("hub.on_peak", "Hub on-peak", FORWARD_PRICE, "PJM West forwards")
    off = t.line("hub.off_peak", "Hub off-peak", rounded(on * off_on.under(MONTH), 2), PER_MWH)
    zone = (on.under(ON_PEAK) | off.under(OFF_PEAK)) * basis.under(MONTH)
    pjm = t.by(PERIODS).line("pjm.{element}", "PJM {element}", rounded(zone, 2), PER_MWH)

    each = table.down(MONTH, "NYISO, and the weighted average", file=file, heading="Month").by(
        PERIODS
    )
    nyiso = each.input("nyiso.{element}", "NYISO {element}", FORWARD_PRICE, "NYISO Zone G forwards")
    both = _weighted(weight, pjm, nyiso)
    return weight, each.line("weighted.{element}", "Weighted {element}", both, PER_MWH)


def table_4(book: Book, forwards: Term) -> Term:
    table = book.table("4", "Forward prices, energy only, at the bulk system", part=FACTORS_PART)
    t = table.down(MONTH, heading="Month")
    return t.by(PERIODS).line("{element}", "{Element} price", forwards, PER_MWH)


def table_19(book: Book, weight: Term) -> Line:
    table = book.table("19", "Generation capacity prices", part=FACTORS_PART, group=CAPACITY)
    t = table.down(SEASON, file="table-19-capacity-prices", heading="Season")
    base = t.input("pjm_base", "PJM base", PER_MW_DAY, "PJM capacity auctions")
    pjm = t.line("pjm", "PJM", base, PER_MW_DAY)
    nyiso = t.input("nyiso", "NYISO", PER_MW_DAY, "Lower Hudson Valley capacity forwards")
    return t.line("weighted", "Weighted average", _weighted(weight, pjm, nyiso), PER_MW_DAY)


def table_20(book: Book, weight: Term) -> Term:
    table = book.table("20", "Ancillary services", part=FACTORS_PART, group=ANCILLARY)
    t = table.across(_MARKETS | {"weighted": "Weighted average"})
    source = "the company's estimate"
    services = t.input("ancillary", "Ancillary services", ADDER_PRICE, source, members=_MARKETS)
    label = "Renewable cost, both markets"
    renewable = t.input("renewable", label, ADDER_PRICE, source, members=ONE)
    cost = t.reserve("total", "Ancillary and renewable cost", PER_MWH)
    weighted = _weighted(weight, cost["pjm"], cost["nyiso"])
    return cost.define((services + renewable) | {"weighted": weighted})["weighted"]


def table_10(book: Book, cost: Term) -> Line:
    t = book.table("10", "Ancillary services", part=FACTORS_PART).singles()
    return t.line("ancillary", "Ancillary", cost, PER_MWH)


def table_5(book: Book, settings: RecoSettings, load: Load) -> Losses:
    classes = load.classes.with_load
    table = book.table("5", "Losses", part=FACTORS_PART)
    t = table.across(classes, file="table-5-losses")
    source = "the third-party supplier agreement"
    gross = t.input("expansion", "Expansion factor", _EXPANSION, source)
    net = t.input("net_expansion", "Factor net of marginal losses", _EXPANSION, source)

    t = table.across(classes, "Usage at transmission nodes (not printed in the filing)")
    mwh = load.mwh.only(classes)
    at_nodes = t.by(SEASON).line("node_mwh.{season}", "{Season} node MWh", mwh * net, MWH)
    node_mwh = rfp_mwh = at_nodes.totalled().total
    if season := settings.as_filed.gross_losses:
        filed = book.switch("gross_losses", f"Central/Western {season} payment uses gross losses")
        at_gross = t.by(SEASON.only(season)).line(
            "gross_mwh.{season}", "{Season} MWh at gross losses", mwh * gross, MWH
        )
        rfp_mwh = node_mwh | when(filed, at_gross.totalled().total, node_mwh)
    return Losses(gross, node_mwh, rfp_mwh)


def _weighted(weight: Term, pjm: Term, nyiso: Term) -> Term:
    return rounded(weight["pjm"] * pjm + weight["nyiso"] * nyiso, 2)
