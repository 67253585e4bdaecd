"""The picture of nodes by layers, checked in its rendered pixels."""

import io
from itertools import combinations, pairwise

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import PIL.Image
import pytest
from PIL import ImageCms
from scipy import sparse
from scipy.spatial.distance import pdist

import multilayer_mod as mm
from multilayer_mod.model.run_lengths import encode
from multilayer_mod.plot.rows import node_order

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def partition(labels, nodes=None, layers=None, people=None):
    labels = np.asarray(labels)
    empty = [sparse.csr_array((labels.shape[1],) * 2)] * len(labels)
    net = mm.MultilayerNetwork.from_arrays(empty, nodes=nodes, present=labels >= 0, node_attributes=people)
    scores = dict.fromkeys(["quality", "modularity", "within_quality", "coupling_quality"], 0.0)
    return mm.Partition(
        network=net if layers is None else net.with_layers(layers), labels=labels, parameters={}, **scores
    )


def pixel(ax, layer, row):
    image = np.asarray(ax.figure.canvas.buffer_rgba())
    x, y = ax.transData.transform((layer, row))
    return image[int(len(image) - y), int(x), :3] / 255


def texts(labels):
    return [label.get_text() for label in labels]


@pytest.mark.parametrize("n_layers", [3, 60], ids=["tiles", "image"])
def test_each_cell_has_the_colour_of_the_copy_that_its_row_names(n_layers):
    labels = np.random.default_rng(0).integers(-1, 14, size=(n_layers, 8))
    ax = partition(labels, nodes="abcdefgh").plot()
    ax.figure.canvas.draw()
    assert sorted(texts(ax.get_yticklabels())) == list("abcdefgh")
    for row, name in enumerate(texts(ax.get_yticklabels())):
        for layer, community in enumerate(labels[:, "abcdefgh".index(name)]):
            expected = mm.plot.community_colours(community)[:3] if community >= 0 else [1, 1, 1]
            assert pixel(ax, layer, row) == pytest.approx(expected, abs=0.01)


def test_communities_form_bands_and_movers_blocks():
    kinds = np.array([[0, 0, 0], [0, 0, 1], [1, 1, 1], [-1, 1, 1], [2, 2, 2], [-1, -1, -1]])
    kind = np.random.default_rng(0).integers(len(kinds), size=200)
    in_order = kind[node_order(encode(kinds[kind].T))]
    assert (np.diff(in_order) >= 0).all()


def test_a_community_keeps_its_colour_and_the_largest_keep_theirs_to_themselves():
    colours = mm.plot.community_colours(np.arange(500))
    assert (mm.plot.community_colours([[7, 300]]) == colours[[7, 300]]).all()
    assert not {tuple(colour) for colour in colours[:10]} & {tuple(colour) for colour in colours[10:]}
    assert np.abs(np.diff(colours, axis=0)).max(axis=1).min() > 0.05 and colours[:, :3].min(axis=1).max() < 0.85


def test_no_two_of_the_first_colours_look_alike_and_neighbours_differ_in_lightness():
    image = PIL.Image.fromarray(np.round(255 * mm.plot.community_colours([range(200)])[..., :3]).astype(np.uint8))
    lab = ImageCms.profileToProfile(image, *map(ImageCms.createProfile, ("sRGB", "LAB")), outputMode="LAB")
    lightness, *chroma = (np.array(band, float)[0] for band in lab.split())
    assert pdist(np.c_[lightness / 2.55, *chroma][:64]).min() > 12  # about five times what can just be seen
    assert abs(np.diff(lightness[9:] / 2.55)).min() > 17


# Machado, Oliveira and Fernandes (2009), full severity, on linear RGB.
VISION = {
    "protanopia": [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]],
    "deuteranopia": [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.01182, 0.04294, 0.968881]],
    "tritanopia": [[1.255528, -0.076749, -0.178779], [-0.078411, 0.930809, 0.147602], [0.004733, 0.691367, 0.3039]],
}


@pytest.mark.parametrize("vision", VISION)
def test_the_main_colours_stay_apart_under_colour_blindness(vision):
    def closest(colours):
        seen = np.clip(colours[:, :3] ** 2.2 @ np.array(VISION[vision]).T, 0, 1) ** (1 / 2.2)
        return min(np.linalg.norm(one - other) for one, other in combinations(seen, 2))

    assert closest(mm.plot.community_colours(range(10))) > max(0.1, closest(plt.get_cmap("tab10")(range(10))))


def test_dollar_signs_stay_text():
    layers = pd.MultiIndex.from_tuples([("$\\bad$", "$x_$"), ("$^$", "$x_$")], names=["$\\no$", "$_$"])
    ax = partition([[0, 1], [0, 0]], nodes=["$5 or $6", "$\\oops$"], layers=layers).plot()
    picture = io.StringIO()
    with plt.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(picture, format="svg")
    for name in "$5 or $6", "$\\oops$", "$\\bad$", "$x_$", "$\\no$", "$_$":
        assert f">{name}</text>" in picture.getvalue()


@pytest.mark.parametrize(
    ("n_layers", "n_nodes"), [(1, 1), (2, 6), (5, 61), (3, 100), (30, 20), (339, 183), (13, 15_000)]
)
def test_labels_neither_overlap_nor_leave_the_figure(n_layers, n_nodes):
    labels = np.random.default_rng(0).integers(min(n_nodes, 400), size=(n_layers, n_nodes))
    ax = partition(labels, [f"person {i}" for i in range(n_nodes)], [f"w{i}" for i in range(n_layers)]).plot()
    ax.figure.canvas.draw()
    assert len(ax.get_yticklabels()) in ([n_nodes] if n_nodes <= 100 else range(20, 60) if n_nodes < 1000 else [0])
    for axis in ax.xaxis, ax.yaxis:
        boxes = [label.get_window_extent().padded(-0.5) for label in axis.get_ticklabels()]
        assert not any(one.overlaps(other) for one, other in pairwise(boxes))
    assert all(ax.figure.bbox.padded(1).contains(*corner) for corner in ax.get_tightbbox().corners())


def test_several_aspects_are_named_on_the_given_axes():
    layers = pd.MultiIndex.from_product([["trade", "war"], [1990, 2000]], names=["relation", "year"])
    _, ax = plt.subplots()
    assert mm.plot.nodes_by_layers(partition(np.zeros((4, 3), dtype=int), layers=layers), ax=ax) is ax
    (top,) = ax.child_axes
    assert (ax.get_xlabel(), texts(ax.get_xticklabels())) == ("year", ["1990", "2000"] * 2)
    assert (top.get_xlabel(), texts(top.get_xticklabels())) == ("relation", ["trade", "war"])
    assert list(top.get_xticks()) == [0.5, 2.5] and len(plt.get_fignums()) == 1


def test_only_a_partition_can_be_drawn():
    with pytest.raises(mm.InputError, match=r"mm\.detect"):
        mm.plot.nodes_by_layers(mm.datasets.toy())


PEOPLE = pd.DataFrame({"room": ["10", "9", None, "9", "$a$", "10"], "age": [5, 4, 3, 2, 1, 0]}, index=list("fedcba"))
SIX = partition([[0, 0, 0, 1, 1, 1], [0, 0, 0, 1, 1, 2], [0, 0, 0, 1, 1, 2]], PEOPLE.index, list("xyz"), PEOPLE)


@pytest.mark.parametrize(
    ("options", "rows"),
    [
        ({"order": "name"}, "abcdef"),
        ({"order": "age"}, "abcdef"),
        ({"attribute": "room"}, "becfad"),
        ({"attribute": "room", "order": "community"}, "fedcba"),
        ({"attribute": {"a": "p", "f": "q"}}, "afedcb"),
        ({"attribute": [1, 1, 0, 0, 1, 1]}, "dcfeba"),
        ({"order": ["b", "f", "c"]}, "bfc"),
        ({"order": "room", "nodes": PEOPLE["age"] < 4}, "bcad"),
    ],
)
def test_rows_are_ordered_and_chosen(options, rows):
    ax = SIX.plot(layers=["z", "x"], **options)
    ax.figure.canvas.draw()
    assert "".join(texts(ax.get_yticklabels())) == rows and texts(ax.get_xticklabels()) == ["z", "x"]
    for row, name in enumerate(rows):
        for column, community in enumerate(SIX.labels[[2, 0], PEOPLE.index.get_loc(name)]):
            assert pixel(ax, column, row) == pytest.approx(mm.plot.community_colours(community)[:3], abs=0.01)


def test_the_strip_has_the_colours_of_its_key_which_lists_only_what_is_drawn():
    ax = SIX.plot(attribute="room", layers="x")
    ax.figure.canvas.draw()
    legend = ax.get_legend()
    keys = dict(zip(texts(legend.get_texts()), legend.get_patches(), strict=True))
    assert list(keys) == ["0", "1", " ", "room", "$a$", "9", "10"]
    for row, room in enumerate(PEOPLE["room"][texts(ax.get_yticklabels())]):
        expected = [1, 1, 1] if pd.isna(room) else keys[room].get_facecolor()[:3]
        assert pixel(ax, np.mean(ax.images[0].get_extent()[:2]), row) == pytest.approx(expected, abs=0.01)


def test_many_rows_are_named_by_their_groups():
    ax = partition(np.zeros((2, 300), int)).plot(attribute=np.arange(300) % 3 * 5)
    assert texts(ax.get_yticklabels()) == ["0", "5", "10"] and list(ax.get_yticks()) == [49.5, 149.5, 249.5]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"order": "rooms"}, "Did you mean 'room'"),
        ({"order": ["a", "a"]}, "each once"),
        ({"order": ["q"]}, "'q'"),
        ({"attribute": "height"}, "They have 'room', 'age'"),
        ({"attribute": [1, 2]}, "each of the 6"),
        ({"attribute": {"q": 1}}, "'q'"),
        ({"nodes": ["q"]}, "no node 'q'"),
        ({"nodes": ["a"], "order": ["b"]}, "No node is left"),
        ({"layers": ["q"]}, "no layer 'q'"),
    ],
)
def test_bad_options_leave_no_figure(options, words):
    with pytest.raises(mm.InputError, match=words):
        SIX.plot(**options)
    assert not plt.get_fignums()


def test_copies_without_an_edge_can_be_left_blank():
    edges = pd.DataFrame({"source": list("aab"), "target": list("bbc"), "layer": [0, 1, 1]})
    found = mm.detect(mm.MultilayerNetwork.from_edgelist(edges, ordered=True))
    for active in False, True:
        ax = found.plot(order="name", active=active)
        ax.figure.canvas.draw()
        assert [(pixel(ax, layer, 2) == 1).all() for layer in (0, 1)] == [active, False]


@pytest.mark.parametrize(
    ("times", "window", "ticks", "days"),
    [
        ([30_600, 34_200], "30min", ["08:30", "09:30"], []),
        ([0, 20], "20s", ["00:00:00", "00:00:20"], []),
        ([3600, 7200, 90_000, 93_600], 3600, ["01:00", "02:00"] * 2, ["day 1", "day 2"]),
        ([0, 200_000], "1D", ["day 1", "day 3"], []),
        ([1_700_000_000, 1_700_090_000], "1D", ["2023-11-14", "2023-11-15"], []),
        (pd.to_datetime(["2024-03-01 09:10", "2024-03-01 11:00"]), "1h", ["2024-03-01 09:00", "2024-03-01 11:00"], []),
        ([1990, 1991], 1, ["1990", "1991"], []),
        ([-60, 60], "1min", ["-60", "60"], []),
    ],
)
def test_times_are_given_as_times(times, window, ticks, days, tmp_path):
    net = mm.from_contacts(pd.DataFrame({"time": times, "source": "a", "target": "b"}), window=window)
    mm.detect(net, omega=1).save(tmp_path / "result.mmod")
    ax = mm.load(tmp_path / "result.mmod").plot()
    assert [" ".join(text.split()) for text in texts(ax.get_xticklabels())] == ticks
    assert [text for top in ax.child_axes for text in texts(top.get_xticklabels())] == days
    renamed = mm.detect(net.with_layers(range(600, 600 * len(ticks) + 1, 600)), omega=1)
    assert texts(renamed.plot().get_xticklabels())[0] == "600"


def test_an_hour_that_comes_twice_keeps_its_zone():
    hours = pd.date_range("2024-10-27 00:00", periods=2, freq="h", tz="UTC").tz_convert("Europe/Paris")
    assert len(set(texts(partition([[0], [0]], layers=hours).plot().get_xticklabels()))) == 2


@pytest.mark.parametrize("days", [[0, 1], [0, 200_000]])
def test_durations_keep_their_names(days):
    layers = pd.Index(np.array(days, "m8[D]").astype("m8[s]"))
    ax = partition([[0], [0]], layers=layers).plot()
    assert [" ".join(text.split()) for text in texts(ax.get_xticklabels())] == [f"{day} days" for day in days]
