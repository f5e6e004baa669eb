"""Pages of every kind in a real browser: returned, hourly, awkward, printed and without scripts."""

import json
import re
from datetime import date

import pytest

import workbook_builder as wb
from benchmarks.year_of_hours import write_prices
from tests.review.saved_workbooks import edited, resave
from tests.support import BUNDLED, ROOT, bundled, copy_case, replace_in
from tests.webpage.reading import BID, PRICE, RATE, chosen, is_in_sight, keys, number, reco
from workbook_builder.model.book import downstream

CASE = bundled("reco-2026")
CHOOSE_EACH = """every => [...document.querySelectorAll("td > a")]
    .filter((_, at) => at % every === 0)
    .map(number => (number.click(), document.getElementById("chosen").textContent))"""


def written(source, folder):
    return wb.report(source, folder / "page.html", engine="fast").ok, folder / "page.html"


@pytest.mark.parametrize("name", BUNDLED)
def test_every_method_has_its_panels(name, visit, page_of):
    page = visit(page_of(name))
    texts = page.evaluate(CHOOSE_EACH, len(bundled(name).book.cells) // 25)
    assert len(set(texts)) >= 25
    assert [text for text in texts if re.search(r"undefined|null|NaN|\[object", text)] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 1366


def test_changed_inputs_and_what_they_move_are_marked(visit, tmp_path):
    ok, path = written(edited(tmp_path, {BID: 13.05}, resave), tmp_path)
    page, changed = visit(path, RATE), CASE.changed({BID: 13.05})
    moved = keys(page, "td > .moved")
    assert ok and re.fullmatch("Verified, .*inputs changed", page.inner_text(".status"))
    assert keys(page, "td > .changed") == keys(page, "#verdict li a")[:1] == [BID]
    assert RATE in moved and all(changed.values[key] != CASE.values[key] for key in moved)
    assert page.inner_text(".value b") == f"{changed.values[RATE]:.3f}"
    assert "As built, it was 13.909" in page.inner_text("#chosen")


def test_a_fault_and_what_rests_on_it_are_marked(visit, tmp_path):
    ok, path = written(edited(tmp_path, {PRICE: 1.5}), tmp_path)
    page = visit(path, RATE)
    assert not ok and page.inner_text(".status").startswith("Not verified")
    assert keys(page, "td > .fault") == [PRICE]
    resting = {cell.key for cell in downstream(CASE.book, [reco(PRICE)], CASE.inputs)}
    assert set(keys(page, "td > .unreliable")) == resting
    page.click("#chosen .notice.bad a")
    assert chosen(page) == PRICE and "1.5" in page.inner_text("#chosen .notice.bad")


def in_file(page):
    """What the page says that the workbook shows, by key."""
    texts = page.locator(".in-file").all_text_contents()
    return dict(zip(keys(page, "a:has(+ .in-file)"), texts, strict=True))


def test_the_figures_that_a_faulty_workbook_shows_are_given_too(visit, tmp_path):
    _, path = written(edited(tmp_path, {RATE: 15.0}, resave), tmp_path)
    page, taxed = visit(path, RATE), RATE.replace("ex_sut", "with_sut")
    assert number(page, RATE).inner_text() == "13.909"
    assert (in_file(page)[RATE], in_file(page)[taxed]) == ("file: 15.000", "file: 15.994")
    assert set(in_file(page)) <= set(keys(page, "td > :is(.fault, .unreliable)"))
    assert "The workbook shows 15.000" in page.inner_text("#chosen")
    assert "shows 15.994, and the method gives 14.830" in page.inner_text("#verdict")
    page.fill("#query", "15.994")
    assert keys(page, "#matches a")[0] == taxed


def test_a_fault_on_the_first_sheet_can_be_traced(visit, tmp_path):
    copy = next(c for c in CASE.book.about.cells.values() if c.origin is reco(RATE))
    ok, path = written(edited(tmp_path, {copy.key: "<i>ask"}), tmp_path)
    page = visit(path)
    page.click("#verdict li a")
    assert not ok and chosen(page) == copy.key and is_in_sight(number(page, copy))
    assert in_file(page) == {copy.key: "file: <i>ask"}


def test_a_workbook_of_format_1(visit, tmp_path):
    workbook = min((ROOT / "tests/fixtures/format-1").glob("reco*.xlsx"))
    ok, path = written(workbook, tmp_path)
    page, formulas = visit(path), wb.verify(workbook, engine="fast").data["formulas"]
    assert ok and f"{formulas:,} recalculated" in page.inner_text("#verdict")
    assert all(page.evaluate(CHOOSE_EACH, 97))


def test_a_year_of_hours(visit, tmp_path):
    start, end = date(2025, 1, 1), date(2026, 1, 1)
    write_prices(tmp_path / "prices.csv", start, end)
    case = wb.load_case("rge-supply", prices=tmp_path / "prices.csv", start=start, end=end)
    ok, path = written(case, tmp_path)
    book = case._loaded.book
    hour = [cell for key, cell in book.inputs.items() if re.match("hourly/.*/price", key)][-1]
    page = visit(path)
    assert ok and not number(page, hour).is_visible()
    page.fill("#query", hour.key)
    page.locator("#matches a").nth(keys(page, "#matches a").index(hour.key)).click()
    assert chosen(page) == hour.key and is_in_sight(number(page, hour))
    assert "(all 8,760)" in page.inner_text("#effects") and keys(page, "#effects a")
    page.reload()
    assert chosen(page) == hour.key and is_in_sight(number(page, hour))


def test_users_text_stays_text(visit, tmp_path):
    text = """</script></style></title><i id=x>"it's" &amp; {{ 1 }} <!-- \\ é 電"""
    folder = copy_case("reco-2019", tmp_path, "a & b's 100%")
    for old in ('"SC3"', '"Rockland Electric Company"', '"None on rates."'):
        replace_in(folder / "case.toml", old, json.dumps(text))
    ok, path = written(folder, tmp_path)
    page = visit(path)
    page.fill("#query", "sc3 final rate")
    page.keyboard.press("Enter")
    assert ok and page.title().startswith(text) and not page.locator("#x").count()
    for place in ("#chosen h2", "#matches", ".findings", ".utility"):
        assert text in page.text_content(place)


def test_the_tables_are_read_without_scripts(visit, page_of):
    page = visit(page_of("reco-2026"), RATE, java_script_enabled=False)
    assert number(page, RATE).inner_text() == "13.909" and number(page, RATE).is_visible()
    assert page.inner_text(".status").startswith("Verified") and not page.is_visible("#query")


def test_the_verdict_rates_impacts_and_findings_come_first(visit, page_of):
    sections = visit(page_of("acos-study")).locator("main > section")
    ids = sections.evaluate_all("all => all.map(section => section.id)")
    assert ids[:4] == ["verdict", "table-summary", "table-impacts", "table-findings"]


def test_printed_it_takes_few_pages(visit, page_of):
    pdf = visit(page_of("reco-2026"), RATE).pdf(format="Letter")
    assert 10 < len(re.findall(rb"/Type /Page\b", pdf)) <= 24


@pytest.mark.parametrize("name", ["pseg-2023", "acos-study", "rge-supply"])
def test_no_table_runs_off_the_paper(name, visit, page_of):
    page = visit(page_of(name), width=700)  # A4, less its margins
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= 700
