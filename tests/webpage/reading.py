"""Reads a report as a browser shows it."""

from urllib.parse import unquote

from tests.support import bundled
from workbook_builder.webpage.tables import anchor

RATE, PRICE, BID = "E/winter.all.ex_sut/sc1", "A/20/total", "A/2a/2026"


def reco(key):
    return bundled("reco-2026").book.cells[key]


def number(page, cell):
    return page.locator(f'[id="{anchor(reco(cell) if isinstance(cell, str) else cell)}"]')


def keys(page, selector):
    """The cells that these links lead to."""
    links = page.locator(selector).evaluate_all("all => all.map(a => a.getAttribute('href'))")
    return [unquote(link.removeprefix("#")) for link in links]


def chosen(page):
    (key,) = keys(page, "main [aria-current]") or [None]
    return key


def wait_for(page, key):
    number(page, key).and_(page.locator("[aria-current]")).wait_for()


def is_in_sight(locator):
    """Whether it is on the screen, with nothing over it."""
    return locator.evaluate("""it => {
        const {x, y, width, height} = it.getBoundingClientRect();
        return it.contains(document.elementFromPoint(x + width / 2, y + height / 2));
    }""")


def figure(text):
    return float(text.split()[0].replace("−", "-").replace(",", ""))
