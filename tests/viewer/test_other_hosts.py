"""The explorer under Voila, and in the pages that nbconvert and ipywidgets make."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from paths import ROOT
from playwright.sync_api import expect
from saving import saved

from benchmarks.browser import new_page

pytestmark = pytest.mark.xdist_group("browser")

CELL = "import multilayer_mod as mm\nbox = mm.explore(mm.datasets.karate(layers=2), omega=0.1, view='layers')\nbox"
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
        expect(page.locator(".mm-state")).to_have_text(
            "Up to date: gamma 2, omega 0.1, coupling categorical, method auto."
        )


@pytest.mark.parametrize("maker", ["nbconvert", "embed_minimal_html"])
def test_in_a_page_without_python(lab, browser, maker):
    embed = f"\nfrom ipywidgets.embed import embed_minimal_html\nembed_minimal_html({maker!r} + '.html', [box])"
    notebook = lab.folder / f"{lab.write([CELL])}.ipynb"
    command = ["-m", "nbconvert", "--execute", "--to", "html", "--output", maker, notebook]
    subprocess.run(
        [sys.executable, *(command if maker == "nbconvert" else ["-c", CELL + embed])], cwd=lab.folder, check=True
    )
    file = lab.folder / f"{maker}.html"
    file.write_text(re.sub(r'integrity="[^"]*"', "", file.read_text("utf-8")), "utf-8")  # ours is another build
    with browser("chromium").new_page() as page:
        page.route("http*://**", lambda route: route.abort())
        for address, path in SCRIPTS.items():
            page.route(address, lambda route, _, path=path: route.fulfill(path=path))
        page.goto(file.as_uri())
        expect(page.locator(".mm-note")).to_contain_text("34 nodes, 78 edges")
        expect(page.locator(".mm-state")).to_contain_text("Python does not answer")
        file = saved(page, "Save table")
        assert len(file.read().splitlines()) == 1 + 34
