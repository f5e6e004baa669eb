"""Pages to read, and a real browser to open them in."""

import os
import shutil
from functools import cache

import pytest

import workbook_builder as wb

QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


@pytest.fixture(scope="session")
def page_of(tmp_path_factory):
    """The page of a bundled case, written once."""

    @cache
    def write(name):
        path = tmp_path_factory.mktemp("pages") / f"{name}.html"
        assert wb.report(name, path, engine="fast").ok
        return path

    return write


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        if os.environ.get("CI"):
            pytest.fail("Chromium must be installed in CI")
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def visit(browser):
    """Opens a file. The test fails if the page raises an error, or asks for any other file."""
    contexts, trouble = [], []

    def open_page(path, key="", width=1366, height=768, **options):
        size = {"width": width, "height": height}
        contexts.append(browser.new_context(viewport=size, offline=True, **options))
        page, address = contexts[-1].new_page(), path.as_uri()
        page.on("pageerror", trouble.append)
        page.on("console", lambda message: trouble.append(message.text))
        page.on("request", lambda it: it.url.startswith(address) or trouble.append(it.url))
        page.goto(address + f"#{key}" * bool(key))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert trouble == []
