"""The supply and rider workbooks use their tariffs' own words, model-transcribed from the text."""

from datetime import date

import pytest

from tests.support import bundled
from workbook_builder.cases.loading import load
from workbook_builder.cases.market_inputs import MarketOptions
from workbook_builder.common.clock import billing_hours, hour_key
from workbook_builder.model.notes import note

CIEP = ["BGS Energy Charges", "BGS Capacity Charges", "Ancillary Services", "CIEP Standby Fee"]
RECONCILIATION = [
    "BGS-RSCP Reconciliation Charge",
    "BGS-CIEP Reconciliation Charge",
    "Reconciliation for the months of",
    "Quarter rate is in effect",
    "BGS costs",
    "BGS revenue",
    "Forecasted BGS kWh",
]
WORDS = {
    "rge-supply": [
        "Charge for Electric Power Supply",
        "Energy Component",
        "Capacity Component",
        "Energy Losses",
        "Unaccounted for Energy (UFE)",
        "Capacity losses",
        "Ancillary Services/NTAC",
        "Supply Adjustment Charge",
    ],
    "reco-ciep": [*CIEP, "Capacity obligation", "DCFC Per Plug Incentive – BGS"],
    "pseg-ciep": [*CIEP, "BGS Reconciliation Charge", "Transmission Obligation"],
    "reco-reconciliation": RECONCILIATION,
    "pseg-reconciliation": RECONCILIATION,
}


@pytest.mark.parametrize("name", WORDS)
def test_titles_and_labels(name):
    cells = bundled(name).book.cells.values()
    used = {
        text
        for cell in cells
        for text in (cell.table.title, cell.line.block.title, cell.line.label, cell.member_label)
    }
    assert set(WORDS[name]) - used == set()


def test_the_ciep_bill_is_in_the_filings_order():
    (bill,) = next(t for t in bundled("pseg-ciep").book.tables if t.key == "bill").blocks
    kinds = [label.split()[1] for label in list(bill.members.values())[:-1]]
    assert kinds == ["Energy", "Capacity", "Transmission", "Reconciliation", "Standby"]


@pytest.mark.parametrize(
    ("key", "formula"),
    [
        ("cost", "Capacity Charge = UCAP Charge + Demand Curve Reserve Charge"),
        ("ucap", "UCAP Charge = UCAPreq * (1 + Reservereq) * Pricemonthlyauc"),
        ("reserve", "Demand Curve Reserve Charge = UCAPreq * DemandCurveReservereq * Pricespotauc"),
    ],
)
def test_rges_notes_are_the_leafs_formulas(key, formula):
    cell = bundled("rge-supply").book.cells[f"capacity/2018-07/{key}"]
    assert f"{cell.line.label} {note(cell)}" == formula


@pytest.mark.parametrize("name", ["rge-supply", "pseg-ciep"])
@pytest.mark.parametrize(
    ("end", "table"), [(date(2023, 7, 16), "hourly"), (date(2023, 7, 17), "daily")]
)
def test_summary_charts_price_and_load(tmp_path, name, end, table):
    start, prices = date(2023, 6, 1), tmp_path / "prices.csv"
    prices.write_text(
        "time,price\n" + "".join(f"{hour_key(hour)},30\n" for hour in billing_hours(start, end))
    )
    summary = load(name, MarketOptions(prices=prices, start=start, end=end)).book.summary
    chart = summary.blocks[0].charts[1]
    units = {cell.unit.name for line in chart.lines for cell in line.cells.values()}
    assert (units, {line.block.table.key for line in chart.lines}) == ({"$/MWh", "kWh"}, {table})
