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
from workbook_builder.methods.reco.rows import numbered
from workbook_builder.methods.reco.settings import RecoSettings
from workbook_builder.model.book import Book
from workbook_builder.model.functions import rounded, when
from workbook_builder.model.tables import Line
from workbook_builder.model.terms import Term
from workbook_builder.model.units import FACTOR, MWH, PER_MW_DAY, PER_MWH, SHARE

_MARKETS = {"pjm": "PJM", "nyiso": "NYISO"}
_PERIODS = PERIODS | {"on_peak": "On-Peak", "off_peak": "Off-Peak"}
_EXPANSION = FACTOR.shown(5).within(0.5, 2).usually(1, 1.25)


class Losses(NamedTuple):
    """`rfp_mwh` is the node MWh that the Central/Western payment is a share of."""

    expansion: Term
    node_mwh: Term
    rfp_mwh: Term


def table_18(book: Book) -> tuple[Line, Term]:
    """The markets' weights, which Table A's tranches will define, and the weighted prices."""
    table = numbered(book, "18", "Forward Energy Prices", group=FORWARDS)
    t = table.down(SEASON, "ratios by season", file="table-18-ratios", heading="Season").workings
    label, source = "Off/On Peak LMP ratio", "past zone and hub prices"
    ratio = t.input("off_on_ratio", label, OFF_ON_RATIO, "past hub prices", short="Season's ratio")
    basis = t.by(_PERIODS).input(
        "basis.{element}", "{Element} Basis Differential", BASIS, source, short="Season's basis"
    )
    t = table.across(_MARKETS, "each market's share of the load").workings
    weight = t.reserve("weight", "Weight", SHARE.shown(1))

    file, title = "table-18-forward-prices", "PJM Forward Prices - Energy Only @ bulk system"
    t = table.down(MONTH, title, file=file, heading="Month")
    t.subheading("Hub")
    on = t.input("hub.on_peak", "On-Peak", FORWARD_PRICE, "PJM West forwards", short="Hub On-Peak")
    ratio = t.line("off_on_ratio", label, ratio.under(MONTH), OFF_ON_RATIO)
    off = t.line("hub.off_peak", "Off-Peak", rounded(on * ratio, 2), PER_MWH, short="Hub Off-Peak")
    t.subheading("Zone to Western Hub Basis Differential")
    basis = t.by(_PERIODS).line(
        "basis.{element}", "{Element}", basis.under(MONTH), BASIS, short="{Element} basis"
    )
    t.subheading("PJM Forward Prices (incl basis differential)")
    zone = rounded((on.under(ON_PEAK) | off.under(OFF_PEAK)) * basis, 2)
    pjm = t.by(_PERIODS).line("pjm.{element}", "{Element}", zone, PER_MWH, short="PJM {Element}")

    title = "NYISO Forward Prices - Energy Only @ bulk system"
    t = table.down(MONTH, title, file=file, heading="Month")
    t.subheading("NYISO")
    source = "NYISO Zone G forwards"
    nyiso = t.by(_PERIODS).input(
        "nyiso.{element}", "{Element}", FORWARD_PRICE, source, short="NYISO {Element}"
    )

    t = table.down(MONTH, "Weighted Average Forward Prices - Energy Only @ bulk system")
    both = _weighted(weight, pjm, nyiso)
    return weight, t.by(_PERIODS).line(
        "weighted.{element}", "{Element}", both, PER_MWH, short="Weighted {Element}"
    )


def table_4(book: Book, forwards: Term) -> Term:
    t = numbered(book, "4", "Forwards Prices - Energy Only @ bulk system").down(MONTH)
    return t.by(_PERIODS).line("{element}", "{Element}", forwards, PER_MWH, short="{Element} price")


def table_19(book: Book, weight: Line) -> Line:
    table = numbered(book, "19", "Generation Capacity Prices ($/MW/Day)", group=CAPACITY)
    t = table.down(SEASON, file="table-19-capacity-prices", heading="Season")
    weight = table.across(_MARKETS).repeat(weight)
    base = t.input("pjm_base", "PJM Base Capacity", PER_MW_DAY, "PJM capacity auctions")
    pjm = t.line("pjm", "PJM", base, PER_MW_DAY)
    nyiso = t.input("nyiso", "NYISO", PER_MW_DAY, "Lower Hudson Valley capacity forwards")
    return t.line("weighted", "Weighted Average", _weighted(weight, pjm, nyiso), PER_MW_DAY)


def table_20(book: Book, weight: Line) -> Line:
    table = numbered(book, "20", "Ancillary Services", group=ANCILLARY)
    t, source = table.singles(), "the company's estimate"
    weight = table.across(_MARKETS).repeat(weight)
    in_pjm = t.input("ancillary", "PJM Ancillary Services", ADDER_PRICE, source, column="pjm")
    in_nyiso = t.input("ancillary", "NYISO Ancillary Services", ADDER_PRICE, source, column="nyiso")
    renewable = t.input("renewable", "Renewable Power Cost", ADDER_PRICE, source)
    pjm = t.line("total", "PJM", in_pjm + renewable, PER_MWH, column="pjm")
    nyiso = t.line("total", "NYISO", in_nyiso + renewable, PER_MWH, column="nyiso")
    both = _weighted(weight, pjm, nyiso)
    return t.line("total", "Weighted Average", both, PER_MWH, column="weighted")


def table_10(book: Book, cost: Term) -> Line:
    t = numbered(book, "10", "Ancillary Services").singles()
    label = "forecasted overall annual average"
    return t.line("ancillary", label, cost, PER_MWH, short="Ancillary")


def table_5(book: Book, settings: RecoSettings, load: Load) -> Losses:
    classes = load.classes.with_load
    t = numbered(book, "5", "Losses").across(classes, file="table-5-losses")
    source, label = "the third-party supplier agreement", "Expansion Factor (net Marginal Losses)"
    gross = t.input("expansion", "Expansion Factor", _EXPANSION, source)
    net = t.input("net_expansion", label, _EXPANSION, source)

    t, mwh = t.workings, load.mwh.only(classes)
    at_nodes = t.by(SEASON).line("node_mwh.{season}", "{Season} node MWh", mwh * net, MWH)
    node_mwh = rfp_mwh = at_nodes.totalled().total
    if season := settings.as_filed.gross_losses:
        label = f"Central/Western {season} payment uses gross losses"
        filed = book.switch("gross_losses", label, short="Losses")
        at_gross = t.by(SEASON.only(season)).line(
            "gross_mwh.{season}", "{Season} gross MWh", mwh * gross, MWH
        )
        rfp_mwh = node_mwh | when(filed, at_gross.totalled().total, node_mwh)
    return Losses(gross, node_mwh, rfp_mwh)


def _weighted(weight: Term, pjm: Term, nyiso: Term) -> Term:
    return rounded(weight["pjm"] * pjm + weight["nyiso"] * nyiso, 2)
