"""Choosing numbers in a real browser, by pointer, link, keyboard and search."""

import re

import pytest

import workbook_builder as wb
from tests.support import bundled
from tests.webpage.reading import (
    BID,
    PRICE,
    RATE,
    chosen,
    figure,
    is_in_sight,
    keys,
    number,
    reco,
    wait_for,
)
from workbook_builder.model.notes import note
from workbook_builder.model.rows import rows
from workbook_builder.review.explaining.search import search
from workbook_builder.xlsx.writer import content_of

CASE = bundled("reco-2026")


@pytest.fixture
def page(visit, page_of):
    return visit(page_of("reco-2026"))


def used_by(key):
    return [cell.key for cell in reco(key).precedents]


def test_the_panel_explains_the_chosen_number(page):
    number(page, RATE).click()
    content, text = content_of(CASE), page.inner_text("#chosen")
    cell = reco(RATE)
    for part in (cell.caption, note(cell), content.formulas[cell], content.layout.addresses[cell]):
        assert " ".join(str(part).split()) in text
    assert "Printed as 13.909. Ties exactly" in text
    users = {other.key for other in CASE.formulas if cell in other.precedents}
    assert keys(page, "#sources a") == used_by(RATE)
    assert set(keys(page, "main .source")) == set(used_by(RATE))
    assert set(keys(page, "main .user")) == set(keys(page, "#users a")) == users
    assert page.get_attribute("#map .here", "data-table") == cell.table.key
    page.mouse.wheel(0, -3000)
    assert is_in_sight(page.locator("#chosen h2"))


def test_the_filled_in_calculation_gives_the_value(page):
    functions = {"ROUND": wb.excel_round, "SUM": lambda *terms: sum(terms)}
    cells = [cell for cell in CASE.book.order if cell.origin is cell][::9]
    texts = page.evaluate(
        """keys => keys.map(key => {
            document.getElementById(key).click();
            return document.querySelector("#how .filled").textContent;
        })""",
        [cell.key for cell in cells],
    )
    tried = 0
    for cell, text in zip(cells, texts, strict=True):
        sum_ = re.sub(r"(?<=\d),(?=\d)", "", text[2:].rpartition(" = ")[0])
        sum_ = re.sub(r"([\d.]+)%", r"(\1/100)", sum_).translate(str.maketrans("×÷−", "*/-"))
        if re.fullmatch(r"(ROUND|SUM|[-+*/(),.\d ])+", sum_):
            expected = pytest.approx(CASE.values[cell.key], rel=1e-4, abs=10**-cell.unit.places)
            assert eval(sum_, functions) == expected, text
            tried += 1
    assert tried > len(cells) / 2


def test_the_tree_opens_step_by_step(page):
    number(page, RATE).click()
    first = used_by(RATE)[0]
    page.locator("#sources button.twist").first.click()
    assert keys(page, "#sources .tree .tree a") == used_by(first)
    page.locator("#sources .tree .tree a").first.click()
    assert chosen(page) == used_by(first)[0] and is_in_sight(number(page, chosen(page)))


def test_a_repeat_shows_the_calculation_behind_it(page):
    cell = next(cell for cell in CASE.book.summary.cells.values() if cell.origin.key == RATE)
    number(page, cell).click()
    assert note(reco(RATE)) in page.text_content("#how") and cell.key in page.inner_text("#repeat")
    assert keys(page, "#sources a")[-len(used_by(RATE)) - 1 :] == [RATE, *used_by(RATE)]


def test_rates_and_inputs_list_each_other(page):
    raised = CASE.changed({BID: CASE.values[BID] * 1.1})
    expected = pytest.approx(raised.values[RATE] - CASE.values[RATE])
    for start, listed in ((RATE, BID), (BID, RATE)):
        number(page, start).click()
        while page.locator("#effects .more").count():
            page.click("#effects .more")
        assert figure(page.inner_text(f'#effects a[href="#{listed}"] > b')) == expected
    assert reco(BID).entry.source in page.inner_text("#how")


def test_a_link_opens_its_cell_and_back_retraces(visit, page_of):
    page = visit(page_of("reco-2026"), RATE)
    assert chosen(page) == RATE and is_in_sight(number(page, RATE))
    page.locator("#sources a").first.click()
    number(page, PRICE).click()
    assert page.url.endswith(f"#{PRICE}")
    page.go_back()
    wait_for(page, used_by(RATE)[0])
    page.click("#back")
    wait_for(page, RATE)
    assert is_in_sight(number(page, RATE)) and page.is_disabled("#back")
    page.click("#forward")
    wait_for(page, used_by(RATE)[0])
    page.goto(page_of("reco-2026").as_uri() + "#A/20/%E0%")
    page.locator("#welcome").wait_for()


def test_the_map_leads_to_a_table_and_keeps_the_choice(page):
    number(page, RATE).click()
    page.click(f'#map a[data-table="{reco(PRICE).table.key}"]')
    assert is_in_sight(page.locator(f"#table-{reco(PRICE).table.key} > h2"))
    assert chosen(page) == RATE


def test_the_keyboard_does_everything(page):
    def press(*names):
        for name in names:
            page.keyboard.press(name)

    press("/")
    page.keyboard.type(RATE)
    press("Enter")
    assert chosen(page) == RATE
    press("[", "ArrowRight", "ArrowRight", "Enter")
    assert chosen(page) == used_by(used_by(RATE)[0])[0]
    press("Backspace")
    wait_for(page, RATE)
    press("]", "Enter")
    summary = CASE.book.cells[chosen(page)]
    assert reco(RATE) in summary.precedents

    top, below = rows(CASE.book.summary.blocks[0])[:2]
    number(page, top.cells[0]).focus()
    press("Enter", "Escape", "ArrowRight", "ArrowDown")
    assert chosen(page) == below.cells[1].key
    press("Backspace")  # the arrows made one step between them
    wait_for(page, top.cells[0])
    press("Escape")
    assert chosen(page) is None
    press("Tab")
    assert keys(page, ":focus")[0] not in [cell.key for cell in top.cells.values()]


def test_the_search_is_that_of_explain(page):
    for query in (
        "SC1 winter rate",
        "13.9",
        "table A line 3",
        "6.625%",
        "(46.30)",
        "sc 2 dem $/kW",
    ):
        page.fill("#query", query)
        assert keys(page, "#matches a") == [cell.key for cell in search(CASE, query)][:50] != []
    page.fill("#query", "zebra")
    assert "No cell" in page.inner_text("#matches")


def test_on_a_phone_the_number_and_its_panel_are_both_in_sight(visit, page_of):
    page = visit(page_of("reco-2026"), width=375, height=667, is_mobile=True, has_touch=True)
    number(page, PRICE).tap()
    assert is_in_sight(number(page, PRICE)) and is_in_sight(page.locator("#chosen h2"))
    page.locator("#users a").first.tap()
    assert chosen(page) != PRICE and is_in_sight(number(page, chosen(page)))
    assert page.evaluate("document.documentElement.scrollWidth") == 375
