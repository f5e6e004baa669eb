"""A method that the package has never seen gets its page from its declarations alone."""

import pytest

import workbook_builder as wb
from tests.webpage.reading import figure, keys
from workbook_builder import functions as fn
from workbook_builder import units
from workbook_builder.cases import registry

CASE = 'format = 1\nmethod = "levy"\n[filing]\nutility = "Example"\ntitle = "Illustrative levy"\n'


def declare(book, settings):
    t = book.table("1", "Costs").singles()
    cost = t.input("cost", "Cost", units.DOLLARS, "the ledger")
    later = t.input("later", "Next year's cost", units.DOLLARS, "the budget").follows(cost)
    extra = t.input("extra (net) é", "Extra", units.DOLLARS, "an order", optional=True)
    share = t.input("share", "Share", units.SHARE, "an order")
    t = book.table("2", "Levy").singles()
    levy = t.line("levy", "Levy", (later + extra) * share**2, units.DOLLARS)
    book.checks.require(
        "cap", "The share is at most half", fn.largest(share, 0) * 2 <= 1, "Cut it."
    )
    book.summary.singles().repeat(levy)


def reference(inputs, settings):
    later = inputs.get("1/later", inputs["1/cost"])
    levy = (later + inputs.get("1/extra (net) é", 0)) * inputs["1/share"] ** 2
    return {"1/later": later, "2/levy": levy, "summary/levy": levy}


@pytest.fixture
def report(tmp_path, monkeypatch):
    monkeypatch.setattr(registry, "_registered", {})
    wb.register_method(wb.Method("levy", declare, reference))
    (tmp_path / "case.toml").write_text(CASE)
    (tmp_path / "other-inputs.csv").write_text("key,value\n1/cost,4000\n1/share,50%\n")

    def write(changes):
        out = tmp_path / "review" / "page.html"
        assert wb.report(wb.load_case(tmp_path).with_inputs(changes), out, engine="fast").ok
        return out

    return write


def movers(page):
    changes = map(figure, page.locator("#effects a > b").all_inner_texts())
    return dict(zip(keys(page, "#effects a"), changes, strict=True))


def test_an_effect_passes_through_an_input_that_follows(visit, report):
    page = visit(report({}), "2/levy")
    assert page.inner_text(".filled") == "= (4,000 + blank) × 50.00% ^ 2 = 1,000"
    assert movers(page) == {"1/share": -190, "1/cost": 100, "1/later": 100}
    assert "lowered by 10%" in page.inner_text("#effects a")
    page.locator("#sources a").first.click()
    assert keys(page, "#sources a") == ["1/cost"]


def test_an_entered_value_follows_nothing(visit, report):
    page = visit(report({"1/later": 8000}), "2/levy")
    assert movers(page) == {"1/share": -380, "1/later": 200}
    page.locator("#sources a").first.click()
    assert keys(page, "#sources a") == []


def test_a_blank_input_lists_the_rates_that_depend_on_it(visit, report):
    page = visit(report({}), "1/extra (net) é")
    assert page.inner_text("#chosen h2") == "Extra" and keys(page, "#effects a") == ["2/levy"]
