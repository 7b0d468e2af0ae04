"""Fixtures for tests of the viewer's page. Each test fails on an error in the console."""

import pytest
from viewer import Page, open_browser


@pytest.fixture(scope="module")
def browser():
    with open_browser() as opened:
        yield opened


@pytest.fixture
def page(browser, tmp_path, start):
    """It asks for `start`, so that it closes while its server still runs."""
    (tmp_path / "downloads").mkdir()
    opened = Page(browser, tmp_path / "downloads")
    yield opened
    browser.get("about:blank")
    assert opened.console() == []


@pytest.fixture
def show(page, disperse, tmp_path):
    """show(...) opens run.rec as one file."""

    def open_file(*arguments):
        disperse("view", "run.rec", "--output", "run.html", *arguments)
        page.open((tmp_path / "run.html").as_uri())

    return open_file
