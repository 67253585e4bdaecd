"""Saved pages of odd results, and of real ones."""

import re
from io import BytesIO
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import PIL.Image
import pytest
from playwright.sync_api import expect
from saving import saved

import multilayer_mod as mm
from multilayer_mod.viewer import scene

pytestmark = pytest.mark.xdist_group("browser")

from_arrays = mm.MultilayerNetwork.from_arrays
SIGNED = np.random.default_rng(0).choice([-2, 0, 0, 1], (2, 3, 9, 9))
AWKWARD = pd.DataFrame(
    {
        "lists": [[number] for number in range(9)],
        "empty": np.nan,
        "flag": pd.array([True, None, False] * 3),
        "when": pd.date_range("2024", periods=9),
        "community": pd.Categorical(list("xyzxyzxyz"), list("zyxw")),
        7: np.inf,
        "swapped": np.arange(9).astype(">f8"),
    }
)
ODD = {
    "one node": lambda: mm.detect(from_arrays([[[0]]])),
    "no edge": lambda: mm.detect(from_arrays(np.zeros((3, 4, 4)), ordered=True)),
    "an empty layer": lambda: mm.detect(from_arrays(np.zeros((2, 3, 3)), present=np.tri(2, 3, -1, dtype=bool))),
    "solved apart": lambda: mm.detect(mm.datasets.karate(layers=3), omega=0),
    "singletons": lambda: mm.detect(mm.datasets.karate(layers=9), gamma=99, omega=0),
    "signed, in a grid": lambda: mm.detect(from_arrays(SIGNED, loops=True, node_attributes=AWKWARD), omega=0.1),
    "tuples": lambda: mm.detect(mm.MultilayerNetwork.from_networkx([nx.grid_2d_graph(3, 3)] * 2), omega=np.inf),
}


@pytest.fixture(params=["chromium", "firefox-esr"])
def opened(watched, tmp_path, request):
    with watched(tmp_path.as_uri(), request.node.name, request.param) as page:

        def opened(partition, **options):
            partition.to_html(tmp_path / "page.html", **options)
            page.goto((tmp_path / "page.html").as_uri())
            expect(page.locator(".mm-note")).to_contain_text("node")
            return page

        yield opened


@pytest.mark.parametrize("case", ODD)
def test_odd_results_answer_in_every_view(opened, case):
    page = opened(found := ODD[case]())
    rows = found.to_frame(active=bool(found.network.n_edges))
    table = pd.read_csv(saved(page, "Save table"), dtype=str)
    assert table[list(rows)].values.tolist() == rows.map(str).values.tolist()
    for view in "Nodes by layers", "Alluvial", "One layer":
        page.get_by_role("button", name=view).click()
        for key in "ArrowDown", "ArrowRight", "Enter", "+", "Shift+ArrowLeft", "Escape":
            page.locator("canvas").press(key)
        page.locator("canvas").click()
        page.get_by_label("Community 0", exact=True).click()
        page.get_by_label("Next layer").click()
        for wrong in "NaN", "undefined", "null":
            expect(page.locator(".mm-viewer")).not_to_contain_text(wrong)


def test_neighbours_have_their_weights_and_too_many_edges_are_owned_up_to(opened, monkeypatch):
    weights = np.array([[4, 5, 1, 0], [5, 0, 3, 0], [1, 3, 0, 7], [0, 0, 7, 0]])
    found = mm.detect(from_arrays([weights, 10 * weights], nodes=list("abcd"), loops=True))
    for most, listed in (10, "b55a22c11"), (6, "At least 2 neighbours.b55"):
        monkeypatch.setattr(scene, "MOST_EDGES", most)
        page = opened(found)
        page.get_by_role("combobox", name="Find").fill("a")
        page.keyboard.press("Enter")
        for part in listed.split("."):
            expect(page.locator(".mm-details")).to_contain_text(part)


def test_directions_signs_and_long_numbers_are_kept_apart(opened):
    weights = np.zeros((2, 14, 14))
    weights[:, 0, 1], weights[:, 1, 0], weights[:, 0, 2] = 5, -3, [1, -4]
    people = pd.DataFrame({"class": np.arange(14) % 3, "id": 2**60 + np.arange(14)})
    page = opened(mm.detect(from_arrays(weights, directed=True, node_attributes=people), omega=9))
    page.get_by_role("combobox", name="Find").fill("0")
    page.keyboard.press("Enter")
    for part in "class: 0", f"id: {2**60}", "2 neighbours", "to 110from 1-6to 2-4to 21":
        expect(page.locator(".mm-details")).to_contain_text(part)


def test_a_page_needs_its_ending_and_costs_no_other_file(tmp_path):
    found, table = mm.detect(mm.datasets.toy()), tmp_path / "edges.csv"
    table.write_text("mine")
    with pytest.raises(mm.InputError, match=r"End its name in \.html"):
        found.to_html(table)
    with pytest.raises(mm.InputError, match="no folder"):
        found.to_html(tmp_path / "gone/page.html")
    assert table.read_text() == "mine"


def test_a_long_network_needs_no_table_of_all_copies(opened):
    days = np.arange(6000)
    edges = pd.DataFrame({"source": 2 * days, "target": 2 * days + 1, "layer": days})
    found = mm.detect(mm.MultilayerNetwork.from_edgelist(edges, ordered=True))
    page = opened(found)
    expect(page.get_by_role("button", name="Save table")).to_contain_text("12,000 rows")
    page.get_by_label("Count nodes where").check()
    page.get_by_role("button", name="Save table").click()
    expect(page.locator(".mm-note")).to_contain_text("too long for a browser")
    assert "_table" not in vars(found) and len(mm.explore(found).selection) == 0


def sections(page):
    return [section.get_by_role("button").all_text_contents() for section in page.locator(".mm-details section").all()]


def test_who_changes_community_in_cs_aarhus(opened, data):
    found = mm.detect(mm.datasets.load("cs_aarhus"), omega=1)
    counts = found.to_frame().groupby("node")["community"].nunique()
    listed = opened(found).locator(".mm-details > .mm-names").first.get_by_role("button").all_text_contents()
    assert listed and set(listed) == {f"{node} ◆" for node in counts.index[counts > 1]}


def test_which_classes_mix_at_lunch(opened, data):
    found = mm.detect(mm.datasets.load("primary_school", window="30min"), omega=4)
    page = opened(found)
    page.get_by_label("Layer", exact=True).select_option(label="day 1 12:30")
    rows = found.to_frame(active=True).query("time == 12.5 * 3600").join(found.network.node_attributes, on="node")
    shown = {title: {text for text in texts if "(" in text} for title, *texts in sections(page)}
    assert shown == {
        f"community {community}": {f"{name} ({count})" for name, count in own["class"].value_counts().items()}
        for community, own in rows.groupby("community")
    }


def test_which_countries_trade_wine_together(opened, data):
    found = mm.detect(mm.datasets.load("fao_trade"), omega=1)
    page = opened(found)
    page.get_by_label("Layer", exact=True).select_option(label="Wine")
    shown = {frozenset(text.removesuffix(" ◆") for text in texts) for _, *texts in sections(page)}
    assert shown == set(map(frozenset, found.communities("Wine")))


def find(page, text):
    page.get_by_role("combobox", name="Find").fill(text)
    return page.get_by_role("listbox").get_by_role("option")


def test_search_takes_words_in_any_order_puts_the_exact_name_first_and_hides_nothing(opened):
    names = ["Lê", "Lệ", "le", "कमल", "कमला", "OBAMA, Barack", "Twin", "Twin", *(f"Smith {at}" for at in range(62))]
    net, _ = mm.generate.planted(70, {"subject": 2, "week": 12}, 2)
    layers = {label: net.adjacency(label) for label in net.layers}
    page = opened(
        mm.detect(from_arrays(layers, aspects=net.aspects, node_attributes=pd.DataFrame({"name": names})), omega=1)
    )
    for typed, name in [*zip(names[:5], names, strict=False), ("Barack Obama", names[5])]:
        find(page, typed)
        page.keyboard.press("Enter")
        expect(page.locator(".mm-details h3 span")).to_have_text(name)
    page.keyboard.press("ArrowRight")
    expect(page.locator(".mm-tip")).to_contain_text(names[5])
    expect(page.locator(".mm-note")).to_contain_text("Above: subject; below: week")
    assert len(set(find(page, "twin").all_text_contents())) == 2
    expect(find(page, "11 week").first).to_contain_text("subject 0 / week 11")
    expect(find(page, "smith")).to_have_count(50)
    expect(page.get_by_role("listbox")).to_contain_text("12 more")


def test_the_saved_table_is_what_is_on_the_screen_and_its_name_has_the_parameters(opened):
    page = opened(found := mm.detect(mm.datasets.toy(), omega=0.2))
    page.keyboard.press("/")
    page.get_by_label("Only those who move").check()
    page.get_by_role("combobox", name="Find").focus()
    page.keyboard.press("Tab")
    assert "Save table" in page.evaluate("() => document.activeElement.textContent")
    file = saved(page, "Save table")
    settings = r"gamma-1_omega-0\.2_coupling-categorical_method-auto"
    assert re.fullmatch(rf"communities_{settings}_only-those-who-move_\w{{6}}\.csv", file.name)
    assert pd.read_csv(file).values.tolist() == found.to_frame().query("node == 'c'").values.tolist()


def test_the_picture_follows_the_choice(opened, data):
    page = opened(mm.detect(mm.datasets.load("senate"), omega=0.5, method="leiden"))
    page.keyboard.press("/")
    assert page.evaluate("() => document.activeElement.type") == "search"
    page.get_by_role("button", name="One layer").click()
    find(page, "byrd, robert")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Layer", exact=True)).to_have_value("85")
    expect(page.locator(".mm-details")).to_contain_text("In congress 86: community")
    page.get_by_role("button", name="Nodes by layers").click()
    find(page, "byrd, robert")
    page.keyboard.press("Enter")
    page.get_by_label("Sort by").select_option("name")
    box = page.locator("canvas").bounding_box()
    page.mouse.move(box["x"] + 20, box["y"] + box["height"] / 2)
    expect(page.locator(".mm-tip > div").first).to_contain_text("B")
    page.get_by_role("button", name="Alluvial").click()
    find(page, "congress 89")
    page.keyboard.press("Enter")
    tips = set()
    box = page.locator("canvas").bounding_box()
    for x, y in product(np.linspace(0.765, 0.795, 10), (0.3, 0.6)):
        page.mouse.move(box["x"] + x * box["width"], box["y"] + y * box["height"])
        tips.update(page.locator(".mm-tip:visible > div").all_text_contents())
    assert "congress: 89" in tips


def test_a_community_that_is_chosen_after_a_search_is_in_view_whole(opened):
    page = opened(mm.detect(mm.generate.planted(600, 2, 3, keep=1)[0], omega=np.inf))
    find(page, "123")
    page.keyboard.press("Enter")
    expect(page.locator(".mm-note")).not_to_contain_text("zoom in for names")
    page.get_by_label("Community 2", exact=True).click()
    box, seen = page.locator("canvas").bounding_box(), []
    for y in 12, box["height"] - 30:
        page.mouse.move(box["x"] + box["width"] / 2, box["y"] + y)
        seen += page.locator(".mm-tip > div").all_text_contents()
    assert seen.count("community 2") == 2
    expect(page.locator(".mm-note")).to_contain_text("zoom in for names")


def test_given_positions_keep_their_shape(opened):
    net, _ = mm.generate.planted(3000, 1, 3)
    places = np.c_[np.arange(3000) % 30, np.arange(3000) // 30]
    page = opened(mm.detect(net), positions=places)
    page.get_by_role("button", name="One layer").click()
    expect(page.locator(".mm-note")).to_contain_text("(not drawn)")
    rows, columns = (
        np.array(PIL.Image.open(BytesIO(page.locator("canvas").screenshot())).convert("L")) < 230
    ).nonzero()
    assert np.ptp(columns) / np.ptp(rows) == pytest.approx(29 / 99, abs=0.02)


def test_on_a_phone(watched, tmp_path):
    mm.detect(mm.generate.planted(500, 3, 3)[0], omega=1).to_html(file := tmp_path / "page.html")
    with watched(
        file.as_uri(), "phone", viewport={"width": 390, "height": 700}, has_touch=True, is_mobile=True
    ) as page:
        page.goto(file.as_uri())
        expect(page.locator(".mm-note")).to_contain_text("zoom in for names")
        touch, top = page.context.new_cdp_session(page), page.locator("canvas").bounding_box()["y"]

        def gesture(*fingers):
            for kind, along in [("touchStart", 0), *(("touchMove", step / 10) for step in range(1, 11))]:
                points = [{"x": 250, "y": top + start + along * (end - start)} for start, end in fingers]
                touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
            touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
            page.wait_for_timeout(1000)  # a tap would only end the fling

        gesture((180, 20), (195, 360))
        expect(page.locator(".mm-note")).not_to_contain_text("zoom in")
        before = page.locator("canvas").evaluate("canvas => canvas.toDataURL()")
        gesture((300, 100))
        assert (
            page.evaluate("scrollY") == 0 and page.locator("canvas").evaluate("canvas => canvas.toDataURL()") != before
        )
        find(page, "123").first.tap()
        expect(page.locator(".mm-details h3")).to_be_in_viewport()


def test_the_header_has_the_settings_whatever_the_summary_ends_with(opened):
    found = mm.infer(mm.generate.planted(60, 3, 3, mixing=0.2)[0], seed=2)
    expect(opened(found).locator("header p")).to_contain_text(re.compile("; gamma .*, omega .*seed 2.*by infer$"))


@pytest.fixture(scope="module")
def parties():
    """Of 40 members, the first ten change community after 60 of 120 years. The last is there in one year alone."""
    labels, present = np.tile(np.arange(40) // 20, (120, 1)), np.ones((120, 40), bool)
    labels[60:, :10], present[:, 39], present[61, 39] = 1, False, True
    layers = (labels[:, :, None] == labels[:, None]) & present[:, :, None] & present[:, None] & ~np.eye(40, dtype=bool)
    members = pd.DataFrame({"party": ["red", "blue"] * 20, "name": [f"member {'x' * (1 + at)}" for at in range(40)]})
    return mm.detect(from_arrays(layers, present=present, ordered=True, node_attributes=members), omega=1)


def test_the_panel_the_picture_and_the_table_obey_one_filter(opened, parties):
    page, community = opened(parties), parties.labels[0, 0]
    page.get_by_label("Only those who move").check()
    page.get_by_label(f"Community {community}", exact=True).click()
    page.get_by_label("Layer", exact=True).select_option("3")
    for view, note in ("Alluvial", "has 10 nodes"), ("One layer", "10 nodes, 45 edges"), ("Nodes by", "10 nodes"):
        page.get_by_role("button", name=view).click()
        expect(page.locator(".mm-note")).to_contain_text(note)
        expect(page.locator(".mm-details")).to_contain_text("10 members in")
        expect(page.get_by_role("button", name="Save table")).to_contain_text("10 rows")


def test_a_category_of_a_community_saves_only_that_communitys_rows_under_its_own_name(opened, parties):
    page, community, files = opened(parties), parties.labels[0, 0], []
    for party in "red", "blue":
        page.get_by_label(f"Community {community}", exact=True).click()
        page.get_by_role("button", name=f"{party} (10)").click()
        expect(page.locator(".mm-details h3 span")).to_have_text(f"10 nodes: {party}, in community {community}")
        files.append(saved(page, "Save table"))
        page.locator("canvas").press("Escape")
    for party, file in zip(("red", "blue"), files, strict=True):
        table = pd.read_csv(file)
        assert party in file.name and len(table) == 5 * 60 + 5 * 120
        assert set(table["community"]) == {community} and set(table["party"]) == {party}


def test_the_alluvial_view_draws_a_layer_that_has_the_chosen_node(opened, parties):
    page = opened(parties)
    page.get_by_role("button", name="Alluvial").click()
    expect(page.locator(".mm-note")).to_contain_text("1 layer in")
    page.get_by_role("combobox", name="Find").fill("39")
    page.get_by_role("option", name="node 39").click()  # which is found by its label, and says so
    pixels = np.array(PIL.Image.open(saved(page, "Save figure")).convert("RGB"))
    middle = pixels[: 3 * 300, pixels.shape[1] // 3 : pixels.shape[1] // 2]
    assert (middle == 0).all(axis=2).any()  # the mark is the only black there
