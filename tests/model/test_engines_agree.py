"""Random expressions have the same value in our evaluation and in every engine."""

import math
import operator
import random

import pytest
from xlsxwriter import Workbook

from workbook_builder import Book
from workbook_builder.model import functions as fn
from workbook_builder.model.evaluation import evaluate
from workbook_builder.model.terms import as_term
from workbook_builder.model.units import DOLLARS
from workbook_builder.recalc import open_engine
from workbook_builder.xlsx.formula import formula
from workbook_builder.xlsx.placement import Layout

ARITHMETIC = [operator.add, operator.sub, operator.mul, operator.truediv]
COMPARISONS = [operator.lt, operator.le, operator.gt, operator.ge, lambda a, b: a.equals(b)]


class Expressions:
    def __init__(self, draw, lines, optional):
        self.draw, self.lines, self.optional = draw, lines, optional

    def leaf(self):
        if self.draw.random() < 0.2:
            return as_term(self.draw.choice([0, 1, -1, 12, 0.5, -2.25, 1000]))
        return self.draw.choice(self.draw.choice(self.lines).singles())

    def condition(self):
        # Of leaves only: LibreOffice has its own idea of when two results are nearly equal.
        draw = self.draw
        tests = [draw.choice(COMPARISONS)(self.leaf(), self.leaf()) for _ in range(2)]
        blank = fn.entered(draw.choice(self.optional.singles()))
        return draw.choice([tests[0], blank, fn.all_of(*tests), fn.any_of(*tests)])

    def number(self, depth):
        draw = self.draw
        if depth == 0:
            return self.leaf()
        a, b = self.number(depth - 1), self.number(draw.randrange(depth))
        members = sorted(draw.sample(list(self.lines[0]), draw.randint(1, 6)))
        x, y = (line.only(members) for line in self.lines)
        return draw.choice(
            [
                *(combine(*pair) for combine in ARITHMETIC for pair in ((a, b), (b, a))),
                -a,
                a + draw.choice(self.optional.singles()),
                fn.absolute(a),
                fn.rounded(a, draw.randint(0, 4)),
                fn.ratio(a, self.leaf(), b),
                fn.when(self.condition(), a, b),
                fn.smallest(a, b),
                fn.largest(a, b),
                fn.sum_of(a, b),
                a * draw.choice([fn.total, fn.mean, fn.count])(x),
                a - fn.sumproduct(x, draw.choice([y, 1 - y])),
                -(self.leaf() ** draw.randint(1, 3)) + a,
                (fn.absolute(self.leaf()) + 1) ** -fn.smallest(fn.absolute(b), 2.5),
                draw.choice(fn.tiers(a, x).singles()),
                fn.lookup(self.leaf(), x, y, otherwise=a, exact=draw.random() < 0.5),
                draw.choice(x.previous(a).singles()),
            ]
        )


def random_book(seed, count):
    draw, book = random.Random(seed), Book()
    t = book.table("in", "Inputs", name="Inputs & more").down({m: m for m in "abcdefgh"})
    lines = [t.input(key, key, DOLLARS, "a test") for key in "xy"]
    optional = t.input("z", "z", DOLLARS, "a test", optional=True)
    expressions = Expressions(draw, lines, optional)
    t = book.table("out", "Results").singles()
    for number in range(count):
        t.line(f"r{number}", "Result", expressions.number(draw.randint(1, 4)), DOLLARS)
    balance = lines[0].block.reserve("balance", "Balance", DOLLARS)
    balance.define(balance.previous(1) / 2 + lines[0])
    t.input("follows", "Follows", DOLLARS, "a test").follows(balance["h"] * 2)
    book.finish()
    inputs = {key: round(draw.uniform(-50, 50), 3) for key in book.inputs if key[-3:] != "a/z"}
    del inputs["out/follows"]
    return book, evaluate(book, inputs | {"in/b/x": 0.0})


def write_without_results(book, values, path):
    addresses = Layout(book).addresses
    with Workbook(path) as workbook:
        sheets = {table.name: workbook.add_worksheet(table.name) for table in book.tables}
        for cell, (sheet, row, column) in addresses.items():
            if cell.node is not None:
                sheets[sheet].write_formula(row, column, formula(cell, addresses), None, -999)
            elif cell.key in values:
                sheets[sheet].write_number(row, column, values[cell.key])
    return addresses


@pytest.mark.parametrize(
    "engine", ["formulas", "fast", pytest.param("libreoffice", marks=pytest.mark.libreoffice)]
)
def test_random_expressions(engine, tmp_path):
    book, values = random_book(seed=2026, count=500)
    addresses = write_without_results(book, values, tmp_path / "random.xlsx")
    with open_engine(engine) as running:
        results = running.recalculate(tmp_path / "random.xlsx")
    assert 0 < sum(math.isnan(values[cell.key]) for cell in book.order) < 100
    for cell in book.formulas(()):
        ours, theirs = values[cell.key], results[addresses[cell].sheet, addresses[cell].a1]
        wanted = "#DIV/0!" if math.isnan(ours) else pytest.approx(ours, rel=1e-9, abs=1e-9)
        assert theirs == wanted, formula(cell, addresses)
