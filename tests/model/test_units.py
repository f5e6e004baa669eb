"""Units are checked on every line, conversions are named, and == is refused."""

import re
from dataclasses import replace
from itertools import permutations

import pytest

import workbook_builder as wb
from tests.support import ROOT
from workbook_builder import Book, DeclarationError, Unit
from workbook_builder import functions as fn
from workbook_builder import units as u
from workbook_builder.cases.loading import declared, load
from workbook_builder.model.dimensions import in_words, read_dimension
from workbook_builder.model.evaluation import evaluate
from workbook_builder.model.nodes import Binary, Constant, Conversion, Rounding
from workbook_builder.model.notes import note
from workbook_builder.model.unit_check import mismatches
from workbook_builder.xlsx.formula import formula
from workbook_builder.xlsx.placement import Layout


def unit(name):
    return Unit(name, 2) if isinstance(name, str) else name


def one_line(given, expression, result):
    """Inputs in the `given` units, and one line of them in `result`."""
    book = Book()
    t = book.table("1", "Test", cite="({})").singles()
    inputs = [t.input(str(n), f"In {n}", unit(name), "a test") for n, name in enumerate(given, 1)]
    cell = t.line("9", "Result", expression(*inputs), unit(result)).cell
    book.finish()
    return book, cell


@pytest.mark.parametrize(
    ("given", "expression", "result", "excel", "words"),
    [
        (["$/MWh"], lambda a: a.to(u.CENTS_PER_KWH), "¢/kWh", "=A/10", "= (1) in ¢/kWh"),
        (["¢/kWh"], lambda a: a.to(u.PER_MWH), "$/MWh", "=A*10", "= (1) in $/MWh"),
        (["$/MW-year"], lambda a: a.to(u.PER_KW_MONTH), "$/kW-mo", "=A/12/1000", "in $/kW-month"),
        (["MW", "days"], lambda a, b: (a * b).to(u.MWH), "MWh", "=A*B*24", "= (1) * (2), in MWh"),
        (["$", "$"], lambda a, b: (a - b).to(u.THOUSANDS), "$000", "=(A-B)/1000", "in $1000"),
        (["$", "kWh"], lambda a, b: a / b.to(u.MWH), "$/MWh", "=A/(B/1000)", "/ ((2) in MWh)"),
        (["MW", "$/MW-year"], lambda a, b: (a * b).to(u.THOUSANDS), "$k", "=A*B/1000", "in $1000"),
        (["$", "$"], lambda a, b: (a + b).to(u.DOLLARS), "$", "=A+B", "= (1) + (2)"),
        (["kW"], lambda a: a * u.ONE_HOUR, "kWh", "=A", "= (1) * 1 hour"),
        (["$/MW-year"], lambda a: a / u.DAYS_A_YEAR.of(365), "$/MW-day", "=A/365", "365 days/year"),
        (["$"], lambda a: u.SHARE.of(0.1) * a, "$", "=0.1*A", "= 10% * (1)"),
        (["$"], lambda a: a / u.FACTOR.of(10), "$", "=A/10", "= (1) / 10"),
    ],
)
def test_conversions(given, expression, result, excel, words):
    book, cell = one_line(given, expression, result)
    written = formula(cell, Layout(book).addresses)
    for letter, reference in zip("AB", re.findall(r"[A-Z]+\d+", written), strict=False):
        written = written.replace(reference, letter)
    assert (written, book.unit_mismatches) == (excel, [])
    assert note(cell).endswith(words)


@pytest.mark.parametrize(
    "equal",
    [
        {"$/MWh": 50, "¢/kWh": 5, "$/kWh": 0.05, "mills per kWh": 50, "$1,000s/GWh": 50},
        {"$/kW-year": 120, "$/kW/month": 10, "$/MW-yr": 120_000, "cents/kW-mo": 1000},
        {"MW-days": 2, "MWh": 48, "kWh": 48_000, "kW-hours": 48_000, "GWh": 0.048},
        {"$ millions": 3, "$000": 3000, "Dollars": 3e6, "¢": 3e8},
        {"years": 2, "months": 24},
    ],
)
def test_a_conversion_keeps_the_quantity(equal):
    for source, target in permutations(equal, 2):
        book, cell = one_line([source], lambda a, name=target: a.to(unit(name)), target)
        assert evaluate(book, {"1/1": equal[source]})[cell.key] == pytest.approx(equal[target])
        assert not book.unit_mismatches


@pytest.mark.parametrize(
    ("given", "expression", "result"),
    [
        (["MW", "$/MW-day", "days"], lambda a, b, c: a * b * c, "$"),
        (["kW-months", "$/kW-month"], lambda a, b: a * b, "$"),
        (["kW", "$/kW-month", "$/bill"], lambda a, b, c: a * b + c, "$"),
        (["$", u.SHARE], lambda a, b: fn.largest(a * (1 - b) / 2, 0), "$"),
        (["$", "kWh", u.YES_NO], lambda a, b, c: c * fn.ratio(a, b), "$/kWh"),
        (["$", "kW"], lambda a, b: fn.when(fn.all_of(a > 0, b > 100), a, 0), "$"),
        ([u.DATE, u.DATE], lambda a, b: a - b + 1, "days"),
        ([u.DATE, "days"], lambda a, b: a + b, u.DATE),
        (["therms", "$/therm"], lambda a, b: a * b / 1000, "$1000"),
        (["$", "widgets"], lambda a, b: a + b, "$"),
        (["$"], lambda a: a / 1000, "$M"),
        ([u.SHARE], lambda a: a * 100, "%"),
        (["kW"], lambda a: a, ""),
        (["kW"], lambda a: a**2 / a, "kW"),
    ],
)
def test_no_false_alarm(given, expression, result):
    assert one_line(given, expression, result)[0].unit_mismatches == []


@pytest.mark.parametrize(
    ("given", "expression", "result", "said"),
    [
        (["$", "kW"], lambda a, b: a + b, "$/kWh", "adds $ and kW"),
        (["$", "kW"], lambda a, b: a + b, "widgets", "adds $ and kW"),
        (["$", "$1000"], fn.sum_of, "$", "adds $ and $1000. Convert with .to(unit)"),
        (["$/MWh"], lambda a: a, "¢/kWh", "declared in ¢/kWh, but its formula works out in $/MWh"),
        (["$/MWh"], lambda a: a / 100, "¢/kWh", "bare factor of 100"),
        (["$/MWh"], lambda a: a / 10, "¢/kWh", "bare factor of 10"),
        (["$"], lambda a: 1000 * a, "$", "bare factor of 1,000"),
        (["$"], lambda a: a.to(u.THOUSANDS) / 1000, "$1000", "bare factor"),
        ([u.SHARE], lambda a: a * 100, u.SHARE, "bare factor of 100"),
        (["$"], lambda a: a.to(u.THOUSANDS), "$", "works out in $1000"),
        (["kWh", "$/MWh"], lambda a, b: a * b, "$", "works out in 0.001 × $"),
        (["MW", "$/MW-day"], lambda a, b: a * b, "$", "in $/day. A length of time is missing"),
        (["kW", "$/kW-month", "kWh"], lambda a, b, c: a * b / c, "$/kWh", "in $/kWh-month"),
        (["$/month", "$", "$/year"], lambda a, b, c: a + b + c, "$", "adds $/month and $/year"),
        (["$/kW-year"], lambda a: a / 12, "$/kW-month", "works out in $/kW-year"),
        (["kW", "MW"], lambda a, b: fn.when(a > b, 1, 0), u.YES_NO, "compares kW and MW"),
        (["kW", "MW"], lambda a, b: fn.when(fn.any_of(a > 0, a.equals(b)), 1, 0), "", "compares"),
        (["kW", "kWh"], lambda a, b: fn.when(a > 0, a, b), "kW", "chooses between kW and kWh"),
        (["$/kWh", "¢/kWh"], fn.smallest, "$/kWh", "compares $/kWh and ¢/kWh"),
        (["$", "kWh"], lambda a, b: fn.ratio(a, b, a), "$/kWh", "chooses between $/kWh and $"),
        (["$"], lambda a: -fn.rounded(fn.absolute(a), 2), "kW", "works out in $"),
        ([u.DATE, "months"], lambda a, b: a + b, u.DATE, "adds dates and months"),
        (["$/year"], lambda a: a, "$/month", "in $/year. Convert with .to(unit)"),
        (["kW"], lambda a: 1 + a, "$", "works out in kW"),
        (["widgets", "kW"], lambda a, b: a + b, "$", "works out in kW"),
    ],
)
def test_mismatches(given, expression, result, said):
    (message,) = one_line(given, expression, result)[0].unit_mismatches
    assert message.startswith("Table 1 line 9: Result (1/9) ") and said in message


def test_totals_and_checks_are_checked_and_a_line_is_named_once():
    book = Book()
    t = book.table("1", "Test").across({"a": "A", "b": "B"})
    mixed = t.input("mixed", "Mixed", {"a": u.KW, "b": u.KWH}, "a test").totalled()
    price = t.input("price", "Price", u.PER_KWH, "a test")
    t.line("cents", "Cents", price, u.CENTS_PER_KWH)
    t.line("cost", "Cost", fn.sumproduct(mixed, price), u.DOLLARS, members=["a"])
    book.checks.agree("same", "They agree", price["a"], mixed["a"], u.PER_KWH)
    book.checks.require("rule", "It holds", price["a"] < mixed["a"], "Change it.")
    book.finish()
    keys = [re.search(r"\((\S+)\)", message)[1] for message in book.unit_mismatches]
    assert keys == ["1/mixed/total", "1/cents/a", "1/cost/a", "checks/rule", "checks/same/expected"]


@pytest.mark.parametrize(
    ("source", "target", "said"),
    [
        ("kW", "kWh", "is in kW. A length of time is missing"),
        ("$/MW-year", "$/MW-day", "DAYS_A_YEAR.of"),
        ("$/day", "$", "A length of time"),
        ("$", "kW", "Correct the formula or the unit"),
        ("therms", "kWh", "cannot be read"),
        ("kWh", "therms", "cannot be read"),
    ],
)
def test_impossible_conversions(source, target, said):
    with pytest.raises(DeclarationError, match=f"from 1/1 .*{said}"):
        one_line([source], lambda a: a.to(unit(target)), target)


@pytest.mark.parametrize("name", ["$", "¢/kWh", "$/MWh", "$1000", "kW-months", "$/MW-day", "days"])
def test_a_unit_is_named_as_it_was_written(name):
    assert in_words(read_dimension(name)) == name


def test_a_mismatch_warns_in_a_registered_method_and_stops_a_built_in_one(tmp_path, monkeypatch):
    def declare(book, settings):
        t = book.table("1", "Test", cite="({})").singles()
        cost = t.input("1", "Spent", u.DOLLARS, "a test")
        book.summary.singles().repeat(t.line("3", "Cost", cost * 2, u.THOUSANDS))

    def reference(inputs, settings):
        return dict.fromkeys(["1/3", "summary/3"], inputs["1/1"] * 2)

    monkeypatch.setattr("workbook_builder.cases.registry._registered", {})
    method = wb.Method("mismatched", declare, reference)
    wb.register_method(method)
    case = tmp_path / "case"
    case.mkdir()
    filing = '[filing]\nutility = "Example"\ntitle = "Test"\nillustrative = true\n'
    (case / "case.toml").write_text(f'format = 1\nmethod = "mismatched"\n{filing}')
    (case / "other-inputs.csv").write_text("key,value\n1/1,5\n")

    (warning,) = wb.load_case(case).warnings
    assert warning in (ROOT / "docs" / "units.md").read_text(encoding="utf-8")
    report = wb.build(case, tmp_path / "built", engine="fast")
    assert report.ok and "works out in $" in " ".join(str(report).split())
    with pytest.raises(DeclarationError, match="declared in \\$1000"):
        declared(replace(method, name="ciep"), wb.Settings())


def with_a_bare_number(node):
    """The expression with its outermost conversion typed as a number, if it has one."""
    match node:
        case Binary(operator, left, Conversion(value)):
            return Binary(operator, left, Constant(value))
        case Binary(operator, left, right):
            return Binary(operator, with_a_bare_number(left), with_a_bare_number(right))
        case Rounding(operand, places):
            return Rounding(with_a_bare_number(operand), places)
    return node


@pytest.mark.parametrize("name", ["acos-study", "reco-ciep", "reco-reconciliation", "rge-supply"])
def test_the_check_sees_every_conversion_of_a_built_in_method(name):
    cells = load(name).book.order
    assert all(cell.unit.dimension for cell in cells)
    changed = [replace(c, node=n) for c in cells if (n := with_a_bare_number(c.node)) != c.node]
    assert changed and all(mismatches([cell]) for cell in changed)


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ("$", "write a Unit, such as units.DOLLARS"),
        ("%", "units.SHARE"),
        ("$/therm", r'Unit\("\$/therm", places=2\)'),
        (None, "units.DOLLARS"),
        ({"a": "kWh"}, "units.KWH"),
        ({"b": u.KW}, "no unit for 'a'"),
    ],
)
def test_a_unit_must_be_a_unit(given, said):
    t = Book().table("1", "Test").across({"a": "A"})
    with pytest.raises(DeclarationError, match=f"Cost .*{said}"):
        t.input("cost", "Cost", given, "a test")


def test_checks_and_conversions_need_a_unit_too():
    with pytest.raises(DeclarationError, match=r"They agree .*units\.DOLLARS"):
        Book().checks.agree("same", "They agree", 1, 1, "$")
    with pytest.raises(DeclarationError, match=r"units\.THOUSANDS"):
        one_line(["$"], lambda a: a.to("$1000"), "$1000")


@pytest.mark.parametrize(
    "expression",
    [
        lambda x, y: 0 if x == 0 else y / x,
        lambda x, y: y / x if x != 0 else 0,
        lambda x, y: fn.when(0 == x + y, 0, y),  # noqa: SIM300
        lambda x, y: x if x == y else y,
        lambda x, y: 0 if x in (0, 1) else y,
    ],
)
def test_python_equality_is_refused(expression):
    with pytest.raises(DeclarationError, match=r"when\(x\.equals\(0\)"):
        one_line(["$", "$"], expression, "$")


def test_lines_are_still_keys():
    t = Book().table("1", "Test").singles()
    a, b = (t.input(key, key, u.DOLLARS, "a test") for key in "ab")
    assert {a: 1, b: 2}[b] == 2 and b not in {a} and a not in (None,)
