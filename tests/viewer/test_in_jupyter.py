"""The controls that need Python, in JupyterLab."""

from contextlib import ExitStack

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from saving import saved

import multilayer_mod as mm
from benchmarks.browser import jupyter_lab, new_page, run_cell

pytestmark = pytest.mark.xdist_group("browser")

MARKUP = "<i>$x$</i>"
CELLS = {
    "start": "import multilayer_mod as mm, pandas as pd\nclub = mm.datasets.karate(layers=4)",
    "explorer": "box = mm.explore(club, omega=0.1)\nbox",
    "again": "box",
    "count": "print(len(box.selection), 'chosen')",
    "failed": "from unittest.mock import patch\n"
    "with patch('multilayer_mod.widgets.explorer.detect', side_effect=MemoryError):\n"
    "    display(mm.explore(club))",
    "aspects": f"grid = pd.MultiIndex.from_product([[0, 1]] * 2, names=[{MARKUP!r}, 'time'])\n"
    "mm.explore(club.with_layers(grid), omega=0.5)",
    "bar": "from unittest.mock import patch\nimport time\nfrom multilayer_mod.progress import Progress\n"
    "def slowly(*given, **keywords):\n"
    "    with Progress(40, 'solving') as progress:\n"
    "        for _ in range(40): time.sleep(0.1); progress.advance()\n"
    "    return mm.detect(*given, **keywords)\n"
    "with patch('multilayer_mod.widgets.explorer.detect', slowly):\n"
    "    display(mm.explore(club, omega=0.1))",
    "slow": "import time\nslow = mm.explore(club, omega=0.1)\nslow._keep = lambda *_: time.sleep(99)\nslow",
    "uneven": "layers = [mm.generate.planted(60, 1, 3, degree=k, seed=k)[0].adjacency(0) for k in (6, 8, 18)]\n"
    "uneven = mm.MultilayerNetwork.from_arrays(layers)\nmm.explore(uneven, omega=0.8, method='mspec', seed=3)",
    "fading": "import time\nfrom unittest.mock import patch\nfading = mm.explore(club, omega=0.1)\n"
    "slowed = patch('multilayer_mod.widgets.explorer.confidence', lambda _: time.sleep(99))\nslowed.start()\nfading",
    "first solve": "import time\nfrom unittest.mock import patch\n"
    "def stuck(*_, **__):\n    print('solve', 'begun', flush=True)\n    time.sleep(99)\n"
    "with patch('multilayer_mod.widgets.explorer.detect', stuck):\n"
    "    mm.explore(club)\nprint('went', 'on')",
    "quick again": "slowed.stop()",
    "planted": "mm.explore(mm.generate.planted(60, 6, 3, degree=5, mixing=0.3)[0])",
    "sweep": "mm.explore(mm.sweep(club, gamma=[1.5, 3], omega=[2, 4]))",
    "splits": "mm.widgets.splits(mm.datasets.karate(layers=3))",
    "energy": "mm.widgets.energy(mm.datasets.toy(), [0, 0, 0, 1, 1, 1], omega=0.5)",
}


@pytest.fixture(scope="module")
def page(lab, watched):
    with watched(lab.home, "controls") as page:
        lab.open(page, list(CELLS.values()))
        run_cell(page, 0)
        yield page


def shown(page, name):
    return run_cell(page, list(CELLS).index(name))


def settle(box):
    expect(box).not_to_contain_text("Working")
    expect(box.locator("img.widget-image")).to_be_visible()
    assert box.locator("img.widget-image").evaluate("image => image.decode().then(() => image.naturalWidth)") > 300


def test_a_dragged_slider_and_a_typed_value_change_the_views(page):
    box = shown(page, "explorer")
    keys, code, gamma = box.locator(".mm-key [value]"), box.locator("pre"), box.locator("input[type=text]").first
    expect(code).to_have_text("mm.detect(club, method='auto', gamma=1.0, omega=0.1)")
    expect(keys).to_have_count(4)
    handle = box.locator(".noUi-handle").first
    handle.hover()
    place = handle.bounding_box()
    page.mouse.down()
    page.mouse.move(place["x"] + 300, place["y"])
    page.mouse.up()
    expect(code).to_contain_text("gamma=10.0")
    expect(gamma).to_have_value("10")
    expect(keys.nth(20)).to_be_visible()

    for beyond in "500", "0.001", "2000":
        gamma.fill(beyond)
        gamma.press("Enter")
        expect(code).to_contain_text(f"gamma={float(beyond)},")
        page.wait_for_timeout(500)  # for anything that the slider might send back
        expect(gamma).to_have_value(beyond)
    gamma.fill("0.4321")
    gamma.press("Enter")
    expect(code).to_contain_text("gamma=0.4321,")
    expect(keys).to_have_count(2)
    assert handle.bounding_box()["x"] < place["x"]
    gamma.fill("many")
    gamma.press("Enter")
    expect(box).to_contain_text("'many' is not a number")
    expect(gamma).to_have_value("0.4321")
    expect(code).to_contain_text("gamma=0.4321,")
    box.locator("select").nth(1).select_option("leiden")
    expect(box).not_to_contain_text("is not a number")


def test_python_and_every_display_agree_on_what_is_chosen(page):
    box, again = shown(page, "explorer"), shown(page, "again")
    box.get_by_label("Community 0", exact=True).click()
    expect(again.locator("h3")).to_contain_text("Community 0")
    expect(again.get_by_role("button", name="Save table")).to_contain_text("48 rows")
    expect(shown(page, "count")).to_contain_text("48 chosen")
    omega = box.locator("input[type=text]").nth(1)
    omega.fill("0.1001")  # which gives the same partition
    omega.press("Enter")
    for display in box, again:
        expect(display.locator("h3")).to_contain_text("nodes move")
    assert shown(page, "count").text_content().strip() == "0 chosen"


def test_the_views_come_after_a_first_solve_that_failed(page):
    box = shown(page, "failed")
    expect(box).to_contain_text("MemoryError")
    box.get_by_role("button", name="Try again").click()
    expect(box.locator(".mm-note")).to_contain_text("34 nodes")
    expect(box.get_by_role("button", name="Try again")).to_be_hidden()


def test_a_slow_first_solve_shows_a_bar_that_leaves_nothing_behind(page):
    index = list(CELLS).index("bar")
    box = page.locator(".jp-CodeCell").nth(index).locator(".jp-OutputArea")
    page.evaluate(f"jupyterapp.shell.currentWidget.content.activeCellIndex = {index}")
    page.evaluate("void jupyterapp.commands.execute('notebook:run-cell')")
    expect(box).to_contain_text("/40")
    expect(box.locator(".mm-note")).to_contain_text("34 nodes")
    expect(box).not_to_contain_text("solving")
    assert box.locator(".mm-explorer").bounding_box()["y"] - box.bounding_box()["y"] < 10


def test_the_map_takes_the_place_of_the_live_views(page):
    box = shown(page, "explorer")
    box.get_by_role("button", name="Map of").click()
    settle(box)
    expect(box.locator("canvas")).to_be_hidden()
    box.get_by_role("button", name="Alluvial").click()
    expect(box.locator(".mm-note")).to_contain_text("34 nodes")
    expect(box.locator("img.widget-image")).to_be_hidden()


def test_each_aspect_has_a_slider_under_its_own_name(page):
    box = shown(page, "aspects")
    expect(box.get_by_text(f"omega {MARKUP}", exact=True)).to_be_visible()
    expect(box.locator(".noUi-handle:visible")).to_have_count(3)
    expect(box.locator("pre")).to_contain_text(f"omega={{'{MARKUP}': 0.5, 'time': 0.5}}")
    box.locator("select").first.select_option(label="categorical")
    expect(box.locator(".noUi-handle:visible")).to_have_count(2)


def test_the_button_makes_the_next_split(page):
    box = shown(page, "splits")
    expect(box).to_contain_text("2 communities")
    box.get_by_text("Next split").click()
    expect(box).to_contain_text("3 communities")
    settle(box)


def test_a_click_moves_a_copy(page):
    box = shown(page, "energy")
    box.locator("select").nth(0).select_option(label="home")
    box.locator("select").nth(1).select_option(label="c")
    box.get_by_role("button", name="1").click()
    expect(box).to_contain_text("Moving c in layer home")
    # The coupling of 0.5 counts in both directions.
    expect(box.locator("tr", has_text="external couplings")).to_contain_text("+1.00")
    settle(box)


def test_a_value_that_is_typed_but_not_entered_is_solved_for_before_the_table_is_saved(page):
    box = shown(page, "explorer")
    box.locator("input[type=text]").first.fill("3")
    file = saved(page, "Save table", box)
    assert "gamma-3_omega-0.1" in file.name
    expected = mm.detect(mm.datasets.karate(layers=4), gamma=3, omega=0.1).to_frame()
    assert pd.read_csv(file)["community"].tolist() == expected["community"].tolist()
    expect(box.locator(".mm-state")).to_have_text("Up to date: gamma 3, omega 0.1, coupling categorical, method auto.")


@pytest.mark.parametrize(
    ("name", "menu", "choice"), [("explorer", 1, "mspec"), ("explorer", 4, "name"), ("energy", 1, "d")]
)
def test_keys_in_a_menu_stay_there(page, name, menu, choice):
    (menu := shown(page, name).locator("select").nth(menu)).focus()
    page.keyboard.press(choice[0])
    expect(menu).to_have_value(choice)
    expect(page.locator(".jp-CodeCell")).to_have_count(len(CELLS))


def test_the_button_infers_and_unsure_labels_are_told(page):
    box = shown(page, "planted")
    box.get_by_role("button", name="Choose for me").click()
    expect(box.locator("pre")).to_contain_text("mm.infer(net)")
    found = mm.infer(mm.generate.planted(60, 6, 3, degree=5, mixing=0.3)[0])
    expect(box.locator("input[type=text]").nth(1)).to_have_value(f"{found.parameters['omega']:g}")
    box.get_by_text("Fade unsure labels").click()
    box.get_by_text("Mark change points").click()
    expect(box.locator(".mm-details")).to_contain_text("0 change points")
    expect(box.locator(".mm-note")).to_contain_text("Paler: less sure")
    file = saved(page, "Save table", box)
    table, expected = pd.read_csv(file), mm.confidence(found).to_frame()
    assert np.allclose(table, expected, atol=0.0051) and list(table) == list(expected)
    node, layer, _, chance, other = table.loc[table["confidence"].idxmin()]
    box.get_by_role("combobox", name="Find a node").fill(f"{node:.0f}")
    page.keyboard.press("Enter")
    expect(box.locator(".mm-details")).to_contain_text(
        f"layer {layer:.0f}: confidence {chance:.0%}; runner-up: community {other:.0f}"
    )


def test_a_sweep_opens_inside_its_map_and_a_click_goes_there(page):
    settle(box := shown(page, "sweep"))
    before, picture = box.locator("pre").text_content(), box.locator("img.widget-image")
    picture.click(position={"x": 0.2 * picture.bounding_box()["width"], "y": 0.15 * picture.bounding_box()["height"]})
    expect(box.locator("pre")).not_to_have_text(before)
    gamma, omega = (float(box.locator("input[type=text]").nth(at).input_value()) for at in (0, 1))
    assert 1.5 < gamma < 1.9 and 3.6 < omega < 4


def test_what_infer_chose_is_shown_saved_and_cleared(page):
    box = shown(page, "uneven")
    omega, state, method = (
        box.locator("input[type=text]").nth(1),
        box.locator(".mm-state"),
        box.locator("select").nth(1),
    )
    box.get_by_role("button", name="Choose for me").click()
    expect(state).to_contain_text("by infer")
    expect(method).to_have_value("auto")
    omega.fill("0.8")
    weighed = saved(page, "Save table", box)
    expect(state).to_contain_text("layer weights")
    expect(box.get_by_text("also chosen: layer weights")).to_be_visible()
    box.get_by_role("button", name="Clear", exact=True).click()
    plain = saved(page, "Save table", box)
    expect(box.get_by_text("also chosen")).to_be_hidden()
    assert "layer-weights" in weighed.name and "layer-weights" not in plain.name and "seed-3" in plain.name


def test_the_map_can_be_saved(page):
    settle(box := shown(page, "sweep"))
    file = saved(page, "Save map", box)
    assert file.name.startswith("map_") and file.read(4) == b"\x89PNG"


def test_an_interrupted_tick_clears_and_can_be_tried_again(page):
    box = shown(page, "fading")
    box.get_by_text("Fade unsure labels").click()
    expect(box.locator(".mm-state")).to_contain_text("Working")
    page.wait_for_timeout(500)
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.session.kernel.interrupt()")
    expect(box).to_contain_text("Interrupted.")
    expect(box.get_by_label("Fade unsure labels")).not_to_be_checked()
    shown(page, "quick again")
    box.get_by_role("button", name="Try again").click()
    expect(box.locator(".mm-note")).to_contain_text("Paler: less sure")
    expect(box.get_by_label("Fade unsure labels")).to_be_checked()
    expect(box).not_to_contain_text("Interrupted.")


def test_an_interrupt_of_the_first_solve_stops_the_cell(page):
    page.evaluate("""() => {
        const timer = setInterval(() => {
            if (!document.body.innerText.includes("solve begun")) return;
            clearInterval(timer);
            jupyterapp.shell.currentWidget.sessionContext.session.kernel.interrupt();
        }, 100);
    }""")
    output = shown(page, "first solve")
    expect(output).to_contain_text("KeyboardInterrupt")
    expect(output).not_to_contain_text("went on")


def test_an_interrupt_and_a_restart_leave_the_last_result_and_say_so(page):
    box = shown(page, "slow")
    gamma, state = box.locator("input[type=text]").first, box.locator(".mm-state")
    gamma.fill("5")
    gamma.press("Enter")
    expect(state).to_contain_text("Working")
    kernel = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"
    page.wait_for_timeout(500)
    page.evaluate(f"{kernel}.interrupt()")
    expect(state).to_have_text(
        "Not up to date with the controls. Shown: gamma 1, omega 0.1, coupling categorical, method auto."
    )
    expect(box.locator(".mm-key [value]")).to_have_count(4)
    page.evaluate(f"{kernel}.restart()")
    expect(state).to_contain_text("Run this cell again")
    gamma.fill("2")
    file = saved(page, "Save table", box)
    assert "gamma-1_" in file.name


def test_a_server_that_dies_during_a_run_leaves_a_result_to_save(browser, tmp_path):
    with ExitStack() as server, ExitStack() as browsing:
        lab = server.enter_context(jupyter_lab(tmp_path))
        page = browsing.enter_context(new_page(browser("chromium"), lab.home, []))
        lab.open(page, [CELLS["start"], CELLS["slow"]])
        run_cell(page, 0)
        box = run_cell(page, 1)
        box.locator("input[type=text]").first.fill("5")
        page.keyboard.press("Enter")
        expect(box.locator(".mm-state")).to_contain_text("Working")
        server.close()
        expect(box.locator(".mm-state")).to_contain_text("Python does not answer")
        with page.expect_download() as download:  # JupyterLab's dialog about the server covers the button
            box.get_by_role("button", name="Save table").dispatch_event("click")
        assert "gamma-1_" in download.value.suggested_filename
