"""Browsers and JupyterLab, started once. Set WIDGET_SCREENSHOTS to a folder to keep a picture of each test's page."""

import os
import shutil
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.browser import chromium_path, jupyter_lab, launched, new_page


@pytest.fixture(scope="session")
def browser():
    """Gives the running browser of a name."""

    @cache
    def browser(program):
        if not (chromium_path() if program == "chromium" else shutil.which(program)):
            pytest.skip(f"needs {program} on PATH")
        return launched(playwright, program)

    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield browser


@pytest.fixture(scope="session")
def lab(browser, tmp_path_factory):
    browser("chromium")
    with jupyter_lab(tmp_path_factory.mktemp("lab")) as lab:
        yield lab


@pytest.fixture(scope="session")
def watched(browser):
    """Opens a page, and afterwards checks that it asked no other host, ran no name as code, and met no error."""

    @contextmanager
    def watched(home, name, program="chromium", **options):
        strays, faults = [], []
        with new_page(browser(program), home, strays, **options) as page:
            page.on("pageerror", lambda error: faults.append(error.stack))
            page.on("dialog", lambda dialog: faults.append(dialog.message) or dialog.dismiss())
            yield page
            if folder := os.environ.get("WIDGET_SCREENSHOTS"):
                page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)
            assert page.locator("img[src=x]").count() == 0
        assert strays == [] and faults == []

    return watched
