"""An illustrative outside method, small enough to read many times."""

from dataclasses import replace
from itertools import count

import pytest

import workbook_builder as wb
from tests.reading.documents import tabbed
from workbook_builder import functions as fn
from workbook_builder import units
from workbook_builder.cases.loading import load
from workbook_builder.cases.reshaping import reshaped
from workbook_builder.reading.read import read

CASE = """
format = 2
method = "reading-rider"
[filing]
utility = "Example Electric Company"
title = "Supply rider for 2030"
docket = "Docket 1"
illustrative = true
[settings]
year = 2030
classes = { res = "Residential", com = "Commercial", ind = "Industrial" }
regions = ["North", "South"]
"""
SIZES = {"sales": 400_000, "price": 50, "meters": 900, "fee": 30, "cost": 900_000, "tax": 0.06}
SIZES |= {"labor": 80_000, "rent": 50_000, "fuel": 20_000, "hidden": 4000, "unused": 70}


class Rider(wb.Settings):
    year: wb.Year
    classes: dict[str, str]
    regions: list[str]


def declare(book, settings):
    t = book.table("1", "Supply cost by class", printed_as="Table 1").across(settings.classes)
    sales = t.input("sales", "Annual sales", units.MWH, "forecast").totalled()
    price = t.input("price", "Market price", units.PER_MWH, "forwards")
    supply = t.line("supply", "Cost of supply", sales * price, units.DOLLARS).totalled()
    meters = t.input("meters", "Meters in service", units.COUNT, "billing").totalled()
    t.input("unused", "Peak demand", units.KW, "load research")
    t.line("each", "Sales for each meter", sales / meters, units.MWH.shown(2))

    expenses = []
    for at, name in enumerate(settings.regions, start=2):
        table = book.table(name.lower(), f"Expenses of {name} Region", printed_as=f"Table {at}")
        t = table.singles()
        words = {"labor": "Wages and benefits", "rent": "Office rent", "fuel": "Vehicle fuel"}
        items = [t.input(key, label, units.DOLLARS, "ledger") for key, label in words.items()]
        total = t.line("total", "Total expenses", fn.sum_of(*items), units.DOLLARS)
        t.line("half", "Half of the expenses", total * units.SHARE.of(0.5), units.DOLLARS)
        expenses.append(t.line("part", "Share of wages", items[0] / total, units.SHARE) * total)

    t = book.table("rate", "Rider rate", printed_as="Table 9").singles()
    hidden = t.workings.input("hidden", "Energy lost in wires", units.MWH, "not printed")
    tax = t.input("tax", "Sales tax", units.TAX_RATE, "statute")
    cost = t.line("cost", "Cost to recover", supply.total + fn.sum_of(*expenses), units.DOLLARS)
    t.line("taxed", "Cost with tax", cost * (1 + tax), units.DOLLARS)
    net = t.line("net", "Sales net of losses", sales.total - hidden, units.MWH)
    rate = t.line("rate", "Rate", fn.rounded(cost / net, 2), units.PER_MWH)
    book.checks.require("net", "Some sales are left", net > 0, "Check the losses.")
    book.summary.singles().line("rate", "Rate", rate, units.PER_MWH)


def roll(settings, year):
    later = settings.model_dump() | {"year": year}
    return wb.Rolled(year - settings.year, later, carry=lambda key: [key], known={})


@pytest.fixture(scope="session")
def rider(tmp_path_factory):
    """Makes the case, with changes to the text of its case.toml."""
    wb.register_method(wb.Method("reading-rider", declare, lambda *_: {}, Rider, roll))

    def make(old="", new=""):
        folder = tmp_path_factory.mktemp("rider")
        (folder / "case.toml").write_text(CASE.replace(old, new))
        case = reshaped(folder).case
        inputs = {}
        for at, (key, cell) in enumerate(case.book.inputs.items()):
            value = SIZES[cell.row] * (1 + at / 37)
            inputs[key] = float(round(value)) if cell.unit.whole else round(value, 5)
        return replace(case, inputs=inputs)

    return make


@pytest.fixture
def reader(tmp_path):
    """Reads lines of cells, and gives the report, its inputs by key, and the folder's case."""
    numbers = count()

    def run(lines, start, form=tabbed):
        path = tmp_path / f"filing-{next(numbers)}.dat"
        path.write_bytes(form(lines))
        report = read(path, path.with_suffix(""), start)
        entries = {entry["key"]: entry for entry in report.data["inputs"]}
        return report, entries, lambda: load(path.with_suffix(""))

    return run
