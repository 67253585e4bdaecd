"""The explorer under Voila, and in the page that nbconvert makes."""

import subprocess
import sys
from pathlib import Path

import pytest
from paths import ROOT
from playwright.sync_api import expect
from saving import saved

from benchmarks.browser import new_page

pytestmark = pytest.mark.xdist_group("browser")

CELL = "import multilayer_mod as mm\nmm.explore(mm.datasets.karate(layers=2), omega=0.1, view='layers')"
# Such a page loads these from other hosts. Here they come from the disk.
SCRIPTS = {
    "**/require.min.js": ROOT / "node_modules/requirejs/require.js",
    "**/embed-amd.js": ROOT / "node_modules/@jupyter-widgets/html-manager/dist/embed-amd.js",
    "**/anywidget*/dist/index.js": Path(sys.prefix, "share/jupyter/nbextensions/anywidget/index.js"),
}


def test_under_voila(lab, browser):
    with new_page(browser("chromium"), lab.home, []) as page:  # Voila asks other hosts for its fonts, in vain
        page.goto(f"{lab.home}voila/render/{lab.write([CELL])}.ipynb?token={lab.token}")
        expect(page.locator(".mm-note")).to_contain_text("34 nodes, 78 edges")
        page.locator("input[type=text]").first.fill("2")
        page.keyboard.press("Enter")
        expect(page.locator(".mm-state")).to_have_text("Up to date: gamma 2, omega 0.1, auto.")


def test_as_nbconvert_embeds_it(lab, browser):
    notebook = lab.folder / f"{lab.write([CELL])}.ipynb"
    subprocess.run([sys.executable, "-m", "nbconvert", "--execute", "--to", "html", notebook], check=True)
    with browser("chromium").new_page() as page:
        page.route("http*://**", lambda route: route.abort())
        for address, path in SCRIPTS.items():
            page.route(address, lambda route, _, path=path: route.fulfill(path=path))
        page.goto(notebook.with_suffix(".html").as_uri())
        expect(page.locator(".mm-note")).to_contain_text("34 nodes, 78 edges")
        expect(page.locator(".mm-state")).to_contain_text("Python does not answer")
        file = saved(page, "Save table")
        assert len(file.read().splitlines()) == 1 + 34
