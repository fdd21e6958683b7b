"""The page in a real browser."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.support.command_line import NAMED, OFFENDER, PROMOTED, WRONG_TYPE, line_of

OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "these tests need chromium on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=[*OFFLINE, "--no-first-run", "--disable-sync"])


@pytest.fixture
def page(browser, reported):
    """Whatever a test does, the page must load nothing else and raise nothing."""
    address = (reported.folder / "page.html").as_uri()
    events = []
    with browser.new_page() as page:
        page.on("request", lambda request: events.append(request.url))
        for kind in ("console", "pageerror", "dialog"):
            page.on(kind, lambda event: events.append(event))
        page.goto(address)
        yield page
    assert events == [address]


def visible(page):
    return page.locator("article:visible h3 a").all_inner_texts()


def test_filters(page):
    assert visible(page) == [WRONG_TYPE, NAMED]
    page.get_by_label("Suppressed").check()
    assert visible(page)[:3] == [WRONG_TYPE, NAMED, PROMOTED]
    page.get_by_label("Search").fill("FORGED stencil")
    assert (visible(page), page.inner_text("#shown")) == ([NAMED], "Showing 1 of 5.")
    page.get_by_label("Search").clear()
    page.get_by_label("Command").select_option("vkCreateBuffer")
    assert visible(page) == [WRONG_TYPE]
    page.get_by_label("Errors").uncheck()
    assert visible(page) == []


def test_the_calls_that_were_exercised(page):
    assert page.locator("#calls tr", has_text="vkCreateBuffer").locator("td").all_inner_texts()[1:] == ["101", "1"]


def test_names_stay_text(page, shown):
    assert f'"{shown}"' in page.locator("dd").all_inner_texts()
    assert page.locator("img").count() == 0


def test_it_fits_a_phone(page):
    page.set_viewport_size({"width": 380, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_the_source_around_a_site_and_the_stack(page):
    first = page.locator("article").first
    lines = OFFENDER.read_text().splitlines()[line_of("WRONG_TYPE") - 4 :][:7]
    assert first.locator("pre span").all_text_contents() == lines
    assert first.locator(".here").text_content() == lines[3]
    first.get_by_text("Stack").click()
    assert [frame.split()[-1] for frame in first.locator("li").all_inner_texts()] == ["wrong_type", "many_wrong_types"]
