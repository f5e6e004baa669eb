"""Axes, the previous member, tiers, lookups and powers: their lines, formulas, notes and errors."""

import math

import pytest

from workbook_builder import Axis, Book, DeclarationError
from workbook_builder.model import functions as fn
from workbook_builder.model.evaluation import evaluate
from workbook_builder.model.notes import note
from workbook_builder.model.units import DOLLARS, FACTOR
from workbook_builder.xlsx.formula import formula
from workbook_builder.xlsx.placement import Layout

SEASON = Axis("season", {"summer": "Summer", "winter": "Winter"})
SUMMER, WINTER = SEASON.each()
MONTH = Axis("month", {"aug": "August", "sep": "September", "oct": "October"}).within(
    SEASON, {"aug": "summer", "sep": "summer", "oct": "winter"}
)
# A class may have the same key as a season.
CLASS = Axis("class", {"a": "SC1", "summer": "Resorts"})
BLOCK = Axis("block", {"b1": "Block 1", "b2": "Block 2"})


class Example:
    """Sales are 1, 2, 4 and ten times that; prices are 3 and 5."""

    def __init__(self):
        self.book = Book()
        self.table = self.book.table("T", "Test")
        self.sales = self.table.down(MONTH).by(CLASS).input("{class}", "{Class}", FACTOR, "a test")
        self.price = self.table.down(SEASON).input("price", "Price", FACTOR, "a test")
        self.mwh = fn.total(self.sales, MONTH, by=SEASON)
        self.t = self.table.across(CLASS)

    def values(self, **more):
        self.book.finish()
        inputs = {"T/summer/price": 3, "T/winter/price": 5}
        for month, sales in zip(MONTH, (1, 2, 4), strict=True):
            inputs |= {f"T/{month}/a": sales, f"T/{month}/summer": 10 * sales}
        return evaluate(self.book, inputs | {f"T/{key}": value for key, value in more.items()})

    def shown(self, key):
        cell = self.book.cells[key]
        return formula(cell, Layout(self.book).addresses), note(cell)


@pytest.fixture
def x():
    return Example()


def test_one_declaration_gives_a_line_for_each_season(x):
    cost = x.t.by(SEASON).line("cost.{season}", "Cost in {season}", x.mwh * x.price, FACTOR)
    x.t.line("year", "Year", fn.total(cost, SEASON), FACTOR)
    cost.totalled(CLASS.only("a"))
    values = x.values()
    assert [line.label for line in cost.lines] == ["Cost in summer", "Cost in winter"]
    assert [values[f"T/cost.{s}/{c}"] for s in SEASON for c in CLASS] == [9, 90, 20, 200]
    assert (values["T/year/summer"], values["T/cost.winter/total"]) == (290, 20)
    assert x.shown("T/year/a")[1] == "= Cost in summer + Cost in winter"


def test_a_month_takes_its_seasons_value(x):
    prices = x.table.down(MONTH).line("monthly", "Price", x.price.under(MONTH), FACTOR)
    cost = fn.sumproduct(x.sales, prices, over=MONTH, by=SEASON)
    x.t.by(SEASON).line(("8", "9"), "{Season}", cost, FACTOR, numbers=("8A", "9A"))
    values = x.values()
    assert (values["T/8/a"], values["T/9/summer"]) == (9, 200)
    assert x.shown("T/8/a")[0].startswith("=SUMPRODUCT(")
    assert [line.number for line in x.t.lines] == ["8A", "9A"]


def test_blocks_only_in_summer_and_only_for_one_class(x):
    blocked = x.mwh.only(SUMMER).only(CLASS.only("a")).under(BLOCK)
    x.t.subheading("{Season}")
    with x.t.grouped_by(SEASON):
        mwh = x.t.by(SEASON).line("{season}.all", "All", x.mwh, FACTOR)
        blocks = x.t.by(SEASON, BLOCK).line("{season}.{block}", "{Block}", blocked, FACTOR)
    x.t.subheading("")
    x.t.by(SEASON).line("sum.{season}", "Sum", mwh.plus(fn.total(blocks, BLOCK)), FACTOR)
    rows = blocks.combinations("row", "{class}.{block}", "{Class} {block}", CLASS, BLOCK)
    x.table.down(rows).by(SEASON).line("{season}", "{Season}", blocks.under(rows), FACTOR)
    values = x.values()
    labels = [line.full_label for line in x.t.lines[:4]]
    assert labels == ["Summer, All", "Summer, Block 1", "Summer, Block 2", "Winter, All"]
    assert [values[f"T/sum.{s}/{c}"] for s in SEASON for c in CLASS] == [9, 30, 4, 40]
    assert dict(rows) == {"a.b1": "SC1 block 1", "a.b2": "SC1 block 2"}
    assert values["T/a.b2/summer"] == 3 and "T/a.b2/winter" not in values


def test_an_axis_with_no_members_gives_no_lines(x):
    none = x.t.by(SEASON).input("{season}.kw", "kW", FACTOR, "a test", members=CLASS.only([]))
    total = x.t.by(SEASON).line("{season}.all", "All", x.mwh.plus(x.price * none), FACTOR)
    alike = x.t.by(SEASON).reserve("{season}.cost", "Cost", FACTOR, members=none)
    assert alike.axes == ("season", "class")
    assert none.lines == [] and x.values()[total[WINTER]["a"].cell.key] == 4


def test_a_check_for_each_member(x):
    label = "{Class} has {season} sales over 3"
    x.book.checks.require("{class}.{season}", label, x.mwh > 3, "Enter more.", by=[CLASS, SEASON])
    values = x.values()
    failed = [r.cell.line.label for r in x.book.checks.requirements if not values[r.cell.key]]
    assert failed == ["SC1 has summer sales over 3"]
    assert values["checks/a.summer"] == 0


@pytest.mark.parametrize(
    ("mistake", "remedy"),
    [
        (lambda x: x.mwh + x.mwh.only(SUMMER), r"season 'winter'.* \.only\(\)"),
        (lambda x: x.mwh.only(SUMMER).plus(x.mwh), "nothing to add"),
        (lambda x: x.t.line("k", "Cost", x.mwh, FACTOR), r"t\.by\(axis\)"),
        (lambda x: x.t.line("k", "Cost", x.price, FACTOR), r"t\.by\(axis\)"),
        (lambda x: x.mwh["summer"], "say which"),
        (lambda x: fn.total(x.mwh), "say which"),
        (
            lambda x: fn.sumproduct(x.price.only("summer"), x.mwh[WINTER].only("summer")),
            "different axes",
        ),
        (lambda x: x.price[CLASS.only("summer")], "not by class"),
        (lambda x: x.mwh | x.price, r"\.under\(\)"),
        (lambda x: x.t.by(SEASON).line("{period}", "Cost", x.mwh, FACTOR), r"can use \{season\}"),
        (lambda x: x.t.by(SEASON).line(("8",), "Cost", x.mwh, FACTOR), "one text for each"),
        (lambda x: x.table.across({2026: "2026"}), 'write "2026"'),
        (lambda x: x.price[2026], 'write "2026"'),
        (lambda x: x.price * "price", "line that t.input"),
        (lambda x: x.book.checks.require("k", "L", x.price > 0, "R"), r"all_of.*by=\[axis\]"),
        (lambda x: fn.tiers(1, {"a": 5, "b": 0}), "rising order"),
    ],
)
def test_mistakes_say_what_to_do(x, mistake, remedy):
    with pytest.raises(DeclarationError, match=remedy):
        mistake(x)


def test_a_line_defined_from_its_own_previous_member(x):
    t = x.table.across(MONTH)
    balance = t.by(CLASS).reserve("balance.{class}", "{Class} balance", FACTOR)
    balance.define(balance.previous(100, along=MONTH) + x.sales)
    change = t.line("change", "Change", balance[CLASS.only("a")].previous(), FACTOR)
    values = x.values()
    assert [values[f"T/balance.a/{month}"] for month in MONTH] == [101, 103, 107]
    assert [values[cell.key] for cell in change.cells.values()] == [101, 103]
    excel, words = x.shown("T/balance.a/oct")
    assert words == "= previous SC1 balance + SC1" and excel.startswith("=E")


@pytest.mark.parametrize(
    ("amount", "parts", "band", "code"),
    [
        (0, [0, 0], -1, -1),
        (5, [0, 0], 3, 3),
        (8, [3, 0], 3, -1),
        (10, [5, 0], 5, 5),
        (14, [5, 4], 5, -1),
    ],
)
def test_tiers_and_lookups(x, amount, parts, band, code):
    s, t = x.table.singles(), x.price.block
    use = s.input("use", "Use", FACTOR, "a test")
    start = t.input("start", "Start", FACTOR, "a test")
    t.line("part", "Part", fn.tiers(use, start), FACTOR)
    s.line("band", "Band", fn.lookup(use, start, x.price, otherwise=-1), FACTOR)
    s.line("code", "Code", fn.lookup(use, start, x.price, otherwise=-1, exact=True), FACTOR)
    values = x.values(use=amount, **{"summer/start": 5, "winter/start": 10})
    assert [values[f"T/{season}/part"] for season in SEASON] == parts
    assert (values["T/band"], values["T/code"]) == (band, code)
    assert x.shown("T/summer/part")[1] == "= the part of Use between Start and Start [Winter]"
    assert x.shown("T/winter/part")[1] == "= the part of Use above Start"
    assert x.shown("T/band")[1] == "= Price at the last Start <= Use, otherwise -1"
    assert x.shown("T/code")[1] == "= Price where Start is Use, otherwise -1"
    (rule,) = x.book.checks.requirements
    assert values[rule.cell.key] == 1
    assert evaluate(x.book, values | {"T/summer/start": 11})[rule.cell.key] == 0


def test_tiers_for_each_class(x):
    starts = x.t.by(BLOCK).input("{block}", "{Block} start", FACTOR, "a test")
    parts = fn.tiers(x.mwh[WINTER], starts, BLOCK)
    x.t.by(BLOCK).line("in.{block}", "In {block}", parts, FACTOR)
    values = x.values(**{"b1/a": 0, "b2/a": 3, "b1/summer": 0, "b2/summer": 50})
    assert [values[f"T/in.{b}/{c}"] for c in CLASS for b in BLOCK] == [3, 1, 40, 0]


@pytest.mark.parametrize(
    ("base", "exponent", "power"),
    [
        (2, 3, 8),
        (-2, 3, -8),
        (4, -0.5, 0.5),
        (0, 0, None),
        (0, -1, None),
        (-4, 0.5, None),
        (1e9, 99, None),
    ],
)
def test_powers(x, base, exponent, power):
    s = x.table.singles()
    a, b = (s.input(key, key, FACTOR, "a test") for key in "ab")
    s.line("power", "Power", a**b, FACTOR)
    s.line("nested", "Nested", -((a**b) ** -b), FACTOR)
    found = x.values(a=base, b=exponent)["T/power"]
    assert math.isnan(found) if power is None else found == power
    assert x.shown("T/nested")[1] == "= -((a ^ b) ^ (-b))"


def test_a_power_of_dollars_is_not_dollars(x):
    s = x.table.singles()
    cost = s.input("cost", "Cost", DOLLARS, "a test")
    s.line("grown", "Grown", cost * (1 + x.price[SUMMER]) ** 2, DOLLARS)
    s.line("squared", "Squared", cost**2, DOLLARS)
    x.book.finish()
    assert ["T/squared" in text for text in x.book.unit_mismatches] == [True]


def test_a_citation_ends_the_lines_remark(x):
    lines = x.t.by(SEASON).line("{season}.all", "All", x.mwh, FACTOR, remark="In {season}.")
    assert lines.citing("Leaf 52").lines[1].remark == "In winter. Per Leaf 52"
