"""The live views under the mouse and the keyboard, alike in JupyterLab and in a saved page."""

from io import BytesIO

import numpy as np
import pandas as pd
import PIL.Image
import pytest
from paths import ROOT
from playwright.sync_api import expect
from saving import saved
from staff import FORMULA, IDLE, LAYERS, MARKUP, staff

import multilayer_mod as mm
from benchmarks.browser import run_cell

pytestmark = pytest.mark.xdist_group("browser")

CELLS = [
    f"import sys\nsys.path.append({str(ROOT / 'tests/support')!r})\nfrom staff import mm, staff",
    "box = mm.explore(staff(), omega=2)\nbox",
    "print(box.selection.to_csv(index=False))",
]
INK_IS_LIGHT = """() => {  // that of the layers' names
    const canvas = document.querySelector(".mm-stage canvas");
    const { data } = canvas.getContext("2d").getImageData(0, canvas.height - 16, canvas.width, 10);
    return data.some((value, place) => place % 4 === 0 && value > 200 && data[place + 3] > 100);
}"""


@pytest.fixture(scope="module")
def found():
    return mm.detect(staff(), omega=2)


@pytest.fixture(scope="module", params=["JupyterLab", "chromium", "firefox-esr"])
def host(request, watched, found, tmp_path_factory):
    if request.param != "JupyterLab":
        found.to_html(file := tmp_path_factory.mktemp("page") / "staff.html", title=MARKUP)
        with watched(file.as_uri(), request.param, request.param) as page:
            page.goto(file.as_uri())
            assert page.title() == MARKUP
            yield page
    else:
        lab = request.getfixturevalue("lab")
        with watched(lab.home, "lab") as page:
            lab.open(page, CELLS)
            run_cell(page, 0)
            yield page


@pytest.fixture
def page(host):
    """With a fresh viewer."""
    host.reload() if host.url.startswith("file") else run_cell(host, 1)
    expect(host.locator(".mm-note")).to_contain_text("80 nodes; zoom in")
    host.locator(".mm-viewer").scroll_into_view_if_needed()
    return host


def tab(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def point(page, x, y):
    """Move the mouse to these shares of the picture, and return the tooltip's lines."""
    box = page.locator(".mm-stage").bounding_box()
    page.mouse.move(box["x"] + x * box["width"], box["y"] + y * box["height"])
    return page.locator(".mm-tip:visible > div").all_text_contents()


def click(page):
    page.mouse.down()
    page.mouse.up()


def search(page, text):
    page.get_by_role("combobox", name="Find a node").press_sequentially(text)
    page.keyboard.press("Enter")


def pixels(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    return np.array(PIL.Image.open(BytesIO(page.locator(".mm-stage canvas").screenshot())).convert("RGB"))


def assert_chosen(page, rows):
    """The saved table has these rows, and in a notebook so has `.selection`."""
    table = pd.read_csv(saved(page, "Save table"), dtype={"<i>room": str})
    assert FORMULA not in set(table["node"])
    table["node"] = table["node"].replace(f"'{FORMULA}", FORMULA)
    assert table.values.tolist() == rows.join(staff().node_attributes, on="node").values.tolist()
    if not page.url.startswith("file"):
        assert run_cell(page, 2).locator("pre").text_content().strip() == rows.to_csv(index=False).strip()


def test_hover_says_what_the_partition_says_and_what_is_drawn(page, found):
    picture, labels, seen = pixels(page), found.to_frame().set_index(["node", "layer"])["community"], set()
    for x, y in np.random.default_rng(0).uniform([0.25, 0.05], [0.95, 0.9], (12, 2)):
        node, layer, community, *facts = point(page, x, y)
        label = labels[node, layer.removeprefix("layer: ")]
        assert community.startswith(f"community {label}") and f"age: {staff().node_attributes['age'][node]}" in facts
        colour = picture[int(y * len(picture)), int(x * picture.shape[1])]
        assert "no edge" in community or np.allclose(colour, 255 * mm.plot.community_colours(label)[:3], atol=2)
        seen.add((layer, label))
    assert len(seen) > 3


def test_a_search_finds_a_node_and_shows_its_path_and_neighbours(page, found):
    details = page.locator(".mm-details")
    expect(details).to_contain_text(f"1 of 80 nodes moves{MARKUP} ◆")
    search(page, "ONERROR")
    expect(details.locator("h3 span")).to_have_text(MARKUP)
    expect(details).to_contain_text(f"community 1 in springcommunity 0 from {LAYERS[1]} to autumn")
    (sure,) = mm.moves(found)["confidence"]
    expect(details.locator(".mm-move-list")).to_have_text(
        f"{LAYERS[1]}: from community 1 to community 0{sure:.0%} sure"
    )
    expect(details).to_contain_text("79 neighbours in any layer")
    expect(page.locator(".mm-note")).not_to_contain_text("zoom in")
    assert_chosen(page, found.to_frame().query("node == @MARKUP"))
    details.get_by_role("button", name="spring").click()
    expect(details).to_contain_text("39 neighbours in spring")
    assert_chosen(page, found.to_frame().query("node == @MARKUP and layer == 'spring'"))
    search(page, "zoe")
    expect(details.locator("h3 span")).to_have_text("Zoë")
    page.get_by_role("combobox", name="Find a node").fill("nobody")
    expect(page.locator(".mm-matches")).to_contain_text("No node or layer")


def test_a_community_shows_its_members_in_every_view(page, found):
    details = page.locator(".mm-details")
    page.get_by_label("Community 0", exact=True).click()
    expect(details).to_contain_text("41 members in any layer")
    expect(details).to_contain_text("In 3 of 3 layers, from spring to autumn")
    assert_chosen(page, found.to_frame(active=True).query("community == 0"))
    for view, layer in ("One layer", "1"), ("Alluvial", ""), ("One layer", "1"):  # it opens where that is largest
        tab(page, view)
        expect(page.get_by_label("Layer", exact=True)).to_have_value(layer)
    page.get_by_label("Layer", exact=True).select_option(label="spring")
    expect(page.locator(".mm-note")).to_contain_text(f"79 nodes, {40 * 39 // 2 + 39 * 38 // 2:,} edges")
    expect(details).to_contain_text("39 members in spring")
    expect(details.get_by_role("button", name=IDLE, exact=True)).to_have_count(0)
    page.get_by_label("Count nodes where").check()
    expect(details.get_by_role("button", name=IDLE, exact=True)).to_have_count(1)
    assert_chosen(page, found.to_frame().query("community == 0 and layer == 'spring'"))


def test_a_click_on_a_ribbon_chooses_those_who_move(page):
    tab(page, "Alluvial")
    lines = next(lines for y in np.arange(0.44, 0.52, 0.004) if "1 node: " in str(lines := point(page, 0.35, y)))
    assert lines == [f"1 node: {MARKUP}", "from community 1 in spring", f"to community 0 in {LAYERS[1]}"]
    click(page)
    expect(page.locator(".mm-details h3 span")).to_have_text(MARKUP)
    block = ["community 0", f"layer: {LAYERS[1]}", "41 nodes"]
    assert any(point(page, x, 0.2) == block for x in np.arange(0.45, 0.55, 0.01))
    click(page)
    expect(page.locator(".mm-details")).to_contain_text(f"41 members in {LAYERS[1]}")


def test_the_wheel_zooms_around_the_mouse_and_a_drag_pans(page):
    top, middle = point(page, 0.5, 0.05)[0], point(page, 0.5, 0.6)[0]
    page.wait_for_timeout(500)
    for _ in range(2):
        page.mouse.wheel(0, -200)
    expect(page.locator(".mm-note")).not_to_contain_text("zoom in")
    assert point(page, 0.5, 0.05)[0] != top and point(page, 0.51, 0.6)[0] == middle
    page.mouse.down()
    point(page, 0.5, 0.8)
    page.mouse.up()
    assert point(page, 0.51, 0.8)[0] == middle
    expect(page.locator(".mm-details")).to_contain_text("1 of 80")  # a drag is no click
    page.get_by_label("Show everything").click()
    assert point(page, 0.5, 0.05)[0] == top


def test_rows_are_sorted_by_an_attribute_or_a_name_and_cut_to_those_who_move(page):
    page.get_by_label("Sort by").select_option("attribute")
    assert "<i>room: 9" in point(page, 0.5, 0.4) and "<i>room: 10" in point(page, 0.5, 0.55)
    page.get_by_label("Attribute", exact=True).select_option(label="age")
    ages = [int(point(page, 0.5, y)[-1].removeprefix("age: ")) for y in (0.1, 0.3, 0.5, 0.9)]
    assert (np.diff(ages) > 0).all()
    page.get_by_label("Sort by").select_option("name")
    assert point(page, 0.5, 0.3)[0].startswith("a") and point(page, 0.5, 0.7)[0].startswith("b")
    page.get_by_label("Only those who move").check()
    assert point(page, 0.5, 0.04)[0] == MARKUP and point(page, 0.5, 0.5) == []


@pytest.mark.parametrize("view", ["Nodes by layers", "Alluvial", "One layer"])
def test_the_keyboard_alone(page, view):
    page.get_by_role("button", name=view).press("Enter")
    expect(page.locator(".mm-note")).not_to_contain_text("Waiting")
    canvas, tip, close = page.locator(".mm-stage canvas"), page.locator(".mm-tip"), page.locator(".mm-close")
    page.mouse.move(0, 0)
    canvas.press("ArrowDown")
    texts = {tip.text_content()}
    for key in "ArrowDown", "ArrowRight", "ArrowUp", "ArrowLeft":
        page.keyboard.press(key)
        texts.add(tip.text_content())
    assert len(texts) > 1
    page.keyboard.press("Enter")
    expect(page.locator(".mm-details h3 > span")).to_have_text(
        tip.locator("div").first.text_content(), ignore_case=True
    )
    page.keyboard.press("Escape")
    expect(close).to_have_count(int(view == "Alluvial"))  # a block has picked its layer too
    before = pixels(page)
    page.keyboard.press("+")
    assert not np.array_equal(pixels(page), before)
    page.keyboard.press("0")
    assert np.array_equal(pixels(page), before)
    page.keyboard.press("/")
    assert page.evaluate("() => document.activeElement.type") == "search"


def test_it_follows_the_theme_and_the_saved_figure_does_not(page):
    def set_theme(theme):
        if page.url.startswith("file"):
            page.evaluate(f"document.documentElement.style.colorScheme = '{theme.lower()}'")
        else:
            page.evaluate(f"jupyterapp.commands.execute('apputils:change-theme', {{theme: 'JupyterLab {theme}'}})")
            expect(page.locator("#jupyterlab-splash")).to_have_count(0)
        page.wait_for_function(f"() => ({INK_IS_LIGHT})() === {str(theme == 'Dark').lower()}")

    set_theme("Dark")
    assert pixels(page)[-2, 2].max() < 60
    figure = np.array(PIL.Image.open(saved(page, "Save figure")))
    assert (figure[0, 0] == 255).all() and figure.shape[1] > 3 * pixels(page).shape[1]
    colours = np.round(255 * mm.plot.community_colours([0, 1]))
    assert all((figure == colour).all(axis=-1).mean() > 0.2 for colour in colours)
    set_theme("Light")
    assert pixels(page)[-2, 2].min() > 240
