"""Graphs, alluvial diagrams, the supra-matrix, mSpec's tree and the eigenvector: what is drawn is what is so."""

import io
import warnings
from collections import Counter
from dataclasses import replace

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import sparse
from scipy.spatial.distance import cdist, pdist

import multilayer_mod as mm
from multilayer_mod.plot.layout import node_places

pytestmark = pytest.mark.filterwarnings("error")
from_arrays, colours = mm.MultilayerNetwork.from_arrays, mm.plot.community_colours
PICTURES = ["nodes_by_layers", "layers", "alluvial", "supra_matrix", "tree", "eigenvector"]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def random_net(n_layers=4, n_nodes=7, directed=True, **options):
    rng = np.random.default_rng(0)
    present = rng.random((n_layers, n_nodes)) < 0.85
    weights = rng.choice([-1, 0, 0, 0, 1, 3], (n_layers, n_nodes, n_nodes)) * present[:, None] * present[:, :, None]
    return from_arrays(
        weights if directed else weights + weights.transpose(0, 2, 1), present=present, loops=True, **options
    )


def labelled(labels):
    empty = [sparse.csr_array((labels.shape[1],) * 2)] * len(labels)
    return replace(mm.mspec(mm.datasets.toy(), omega=1), network=from_arrays(empty, present=labels >= 0), labels=labels)


def drawn(ax, name):
    (collection,) = [collection for collection in ax.collections if collection.get_gid() == name]
    return collection


def texts(labels):
    return [label.get_text() for label in labels]


def draw(picture, partition, **options):
    return getattr(mm.plot, picture)(partition.network if picture == "eigenvector" else partition, **options)


@pytest.mark.parametrize("directed", [False, True])
def test_panels_show_each_copy_and_each_edge_with_its_sign_and_direction(directed):
    net = random_net(directed=directed)
    found = mm.detect(net, omega=0.1)
    found = replace(found, labels=np.where(net.present, 40 - 7 * found.labels % 40, -1))
    circle = np.c_[np.cos(np.arange(7) * 0.9), np.sin(np.arange(7) * 0.9)]
    ax = mm.plot.layers(found, positions=circle)
    points, copies = np.asarray(drawn(ax, "nodes").get_offsets()), np.argwhere(net.present)
    assert np.allclose(drawn(ax, "nodes").get_facecolor(), colours(found.labels[net.present]))
    for layer, panel in enumerate(drawn(ax, "panels").get_paths()):
        here = copies[:, 0] == layer
        assert (panel.contains_points(points) == here).all()
        assert np.ptp(pdist(points[here]) / pdist(circle[copies[here, 1]])) < 1e-9

    def copy_at(point):
        return tuple(copies[np.linalg.norm(points - point, axis=1).argmin()])

    weights = np.array([net.adjacency(layer).toarray() for layer in net.layers])
    weights = weights if directed else np.triu(weights)
    for name, sign in ("edges", 1), ("negative edges", -1):
        lines = [(*copy_at(line[0]), copy_at(line[-1])[1]) for line in drawn(ax, name).get_segments()]
        assert sorted(lines) == list(map(tuple, np.argwhere(sign * weights > 0)))
    if directed:
        tips = Counter(copy_at(head.vertices[0]) for head in drawn(ax, "arrowheads").get_paths())
        assert tips == Counter((s, j) for s, i, j in np.argwhere(weights) if i != j)


@pytest.mark.parametrize("side", [6, 25], ids=["all pairs", "pivots"])
def test_the_layout_unfolds_a_lattice_the_same_way_each_time(side):
    graph = nx.grid_2d_graph(side, side)
    places, again = (node_places(from_arrays([nx.to_scipy_sparse_array(graph)]))[0] for _ in range(2))
    assert (places == again).all()
    assert np.corrcoef(pdist(np.c_[places.real, places.imag]), pdist(np.array(graph.nodes)))[0, 1] > 0.95


def test_components_are_laid_out_apart():
    graph = nx.disjoint_union_all([nx.complete_graph(size) for size in [12, 5, 5, *[3, 2, 1] * 15]])
    places = node_places(from_arrays([nx.to_scipy_sparse_array(graph)]))[0]
    groups = [places[list(nodes)] for nodes in nx.connected_components(graph)]
    for group in groups:
        assert (abs(places - group.mean()) <= abs(group - group.mean()).max() + 1e-9).sum() == len(group)


def test_layers_can_be_chosen_and_those_left_out_unasked_are_owned_up_to():
    net = from_arrays({f"w{size}": np.pad(np.ones((size, size)), (0, 45 - size)) for size in range(1, 31)})
    ax = mm.plot.layers(net)
    assert texts(ax.texts) == [f"w{size}" for size in range(19, 31)] and "12 of 30 layers" in ax.get_xlabel()
    assert texts(mm.plot.layers(net, layers=["w9", "w2"]).texts) == ["w9", "w2"]
    assert texts(mm.plot.layers(net, layers="w9").texts) == ["w9"]
    assert "3,000 strongest" in mm.plot.layers(from_arrays([np.ones((90, 90))])).get_xlabel()


def test_ribbons_count_the_nodes_that_pass_between_blocks():
    labels = np.random.default_rng(0).choice([-1, 2, 9, 31], size=(3, 50))
    ax = mm.plot.alluvial(labelled(labels))
    blocks, number = {}, {tuple(colours(label)[:3]): label for label in (2, 9, 31)}
    for path, colour in zip(drawn(ax, "blocks").get_paths(), drawn(ax, "blocks").get_facecolor(), strict=True):
        blocks[round(path.vertices[0, 0]), number[tuple(colour[:3])]] = box = path.get_extents().padded(1e-6)
        assert box.height == pytest.approx((labels[round(box.x0)] == number[tuple(colour[:3])]).sum(), abs=1e-4)
    flows = {}
    for path, colour in zip(drawn(ax, "ribbons").get_paths(), drawn(ax, "ribbons").get_facecolor(), strict=True):
        ends = [path.vertices[np.isclose(path.vertices[:, 0], x)] for x in path.get_extents().intervalx]
        (start,), (end,) = ([key for key, box in blocks.items() if all(box.contains(*p) for p in e)] for e in ends)
        flows[*start, end[1]] = round(np.ptp(ends[0][:, 1]))
        assert number[tuple(colour[:3])] == start[1]
    assert flows == Counter((s, a, b) for s in (0, 1) for a, b in labels[s : s + 2].T if min(a, b) >= 0)


@pytest.mark.parametrize("picture", ["nodes_by_layers", "layers", "alluvial"])
def test_a_crowded_key_lists_the_largest_whatever_their_numbers(picture):
    labels = np.r_[np.arange(40), np.repeat(np.arange(100, 130, 3), 3)][None]
    ax = draw(picture, labelled(labels), ax=Figure().subplots())
    *named, rest = texts(ax.get_legend().get_texts())
    assert named[-10:] == list(map(str, range(100, 130, 3))) and rest == f"{50 - len(named)} more"
    assert np.allclose(ax.get_legend().get_patches()[-2].get_facecolor(), colours(127))


def test_every_community_has_its_own_colour_in_the_alluvial():
    blocks = drawn(mm.plot.alluvial(labelled(np.arange(50)[None])), "blocks")
    assert np.allclose(blocks.get_facecolor(), colours(np.arange(50)))


@pytest.mark.parametrize("coupling", ["categorical", "ordinal"])
@pytest.mark.parametrize("n_nodes", [7, 200], ids=["whole", "binned"])
def test_the_supra_matrix_is_the_mean_of_d_over_the_copies_in_each_bin(n_nodes, coupling):
    net, objective = random_net(n_nodes=n_nodes), {"gamma": [1, 2, 0.5, 1], "omega": 0.3, "coupling": coupling}
    operator, count = mm.supra_modularity(net, **objective), min(4 * n_nodes, 400)
    shape = (count, 4 * n_nodes // count) * 2
    pairs = np.outer(net.present, net.present)
    expected = np.ma.array(operator.toarray(), mask=~pairs).reshape(shape).mean(axis=(1, 3))
    for ax in mm.plot.supra_matrix(net, **objective), mm.plot.supra_matrix(operator):
        (image,) = ax.images
        assert np.allclose(image.get_array().filled(99), expected.filled(99)) and image.norm(0) == pytest.approx(0.5)


def test_a_partition_brings_its_parameters_order_and_colours_to_the_matrix():
    net = mm.datasets.toy()
    found = mm.detect(net, omega=0.2, gamma=1.1)
    ax = mm.plot.supra_matrix(found, layers=["home", "work"])
    below, left, _ = (child for child in ax.child_axes if child.get_ylabel() != "D")
    copies = net.nodes.get_indexer(texts(below.get_xticklabels())) + np.repeat([6, 0], 6)
    dense = mm.supra_modularity(net, omega=0.2, gamma=1.1).toarray()
    assert np.allclose(ax.images[0].get_array(), dense[np.ix_(copies, copies)])
    assert np.allclose(left.images[0].get_array()[:, 0], colours(found.labels.ravel()[copies]))
    assert texts(ax.get_xticklabels()) == texts(ax.get_yticklabels()) == ["home", "work"]


def test_a_matrix_too_large_to_build_is_drawn():
    net = from_arrays([sparse.eye_array(200_000, k=1)] * 2, directed=True)
    cells = mm.plot.supra_matrix(net, omega=2).images[0].get_array()
    assert np.allclose(cells[:200, 200:], np.eye(200) * 2 / 1000)


def test_the_tree_gives_sizes_gains_and_colours():
    found = mm.mspec(mm.datasets.karate(layers=1))
    ax = mm.plot.tree(found)
    assert sum(float(text) for text in texts(ax.texts) if text[0] == "+") == pytest.approx(found.quality, abs=0.1)
    assert sorted(int(text) for text in texts(ax.texts) if text[0] != "+") == [16, 18, 34]
    names = [f"community {number}: {size} copies" for number, size in enumerate(found.sizes)]
    numbers = [names.index(name) for name in texts(ax.get_yticklabels())]
    assert sorted(numbers) == [0, 1, 2, 3] and np.allclose(drawn(ax, "leaves").get_facecolor(), colours(numbers))


@pytest.mark.parametrize("graph", [nx.ring_of_cliques(80, 14), nx.caveman_graph(80, 3)], ids=["deep", "unlinked"])
def test_a_pruned_tree_loses_no_copy(graph):
    found = mm.mspec(mm.MultilayerNetwork.from_networkx([graph]))
    names = texts(mm.plot.tree(found).get_yticklabels())
    assert len(names) <= 32 < found.n_communities
    assert sum(int(name.split()[-2].replace(",", "")) for name in names) == len(graph)


def test_the_eigenvector_is_drawn_in_the_rows_that_name_its_nodes():
    net = random_net()
    ax = mm.plot.eigenvector(net, omega=0.3, gamma=0.7)
    rows = list(map(int, texts(ax.get_yticklabels())))
    expected = np.where(net.present, mm.leading_eigenvector(net, omega=0.3, gamma=0.7), 99).T[rows]
    assert np.allclose(ax.collections[0].get_array().filled(99), expected) and ax.collections[0].norm(0) == 0.5


def test_the_peaks_of_a_long_eigenvector_are_not_lost():
    net = from_arrays([nx.to_scipy_sparse_array(nx.barabasi_albert_graph(3000, 2, seed=0))])
    cells, vector = mm.plot.eigenvector(net).images[0].get_array(), mm.leading_eigenvector(net)
    assert len(cells) < 1000 and [cells.min(), cells.max()] == pytest.approx([vector.min(), vector.max()])


GRID = pd.MultiIndex.from_product([["$\\bad$", "$^$"], ["$x_$", "a rather long name"]], names=["$\\no$", "$_$"])
ODD = {
    "one node": lambda: from_arrays(np.ones((1, 1, 1))),
    "no edges": lambda: from_arrays(np.zeros((2, 3, 3)), directed=True),
    "no copies": lambda: from_arrays(np.zeros((2, 3, 3)), present=np.zeros((2, 3), bool)),
    "all negative": lambda: from_arrays(-np.ones((2, 3, 3))),
    "dollars": lambda: random_net(nodes=[f"$\\oops{i}$" for i in range(7)]).with_layers(GRID),
    "many layers": lambda: random_net(70, 4).with_layers(pd.date_range("2020", periods=70, name="$_$")),
}


@pytest.mark.parametrize("picture", PICTURES)
@pytest.mark.parametrize("kind", ODD)
def test_odd_networks_are_drawn_within_the_figure(kind, picture):
    warnings.filterwarnings("ignore", "The layers have no edges")
    ax = draw(picture, mm.mspec(ODD[kind](), omega=0.1))
    ax.figure.savefig(io.BytesIO(), format="raw")  # a name that was taken for a formula would raise
    assert all(ax.figure.bbox.padded(2).contains(*corner) for corner in ax.get_tightbbox().corners())


@pytest.mark.parametrize("picture", PICTURES)
def test_given_axes_need_no_pyplot_and_bad_arguments_are_named(picture):
    found, ax = mm.mspec(mm.datasets.toy(), omega=0.2), Figure().subplots()
    assert draw(picture, found, ax=ax) is ax and ax.has_data() and not plt.get_fignums()
    with pytest.raises(mm.InputError, match="one matplotlib Axes"):
        draw(picture, found, ax=Figure().subplots(2))
    with pytest.raises(mm.InputError, match="not a str"):
        getattr(mm.plot, picture)("toy")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda net: mm.plot.layers(net, positions={"a": (0, 0)}), "no place for the nodes"),
        (lambda net: mm.plot.layers(net, positions=np.zeros((6, 4))), "for all 6 nodes"),
        (lambda net: mm.plot.layers(net, positions=np.full((6, 2), np.nan)), "positions"),
        (lambda net: mm.plot.layers(net, layers=["play"]), "no layer 'play'"),
        (lambda net: mm.plot.layers(net, layers=[]), "at least one"),
        (lambda net: mm.plot.supra_matrix(mm.supra_modularity(net), omega=2), "already has its omega"),
        (lambda net: mm.plot.tree(mm.detect(net, omega=1, method="leiden")), r"mm\.mspec"),
    ],
)
def test_bad_input_names_the_way_out_and_leaves_no_figure(call, message):
    with pytest.raises(mm.InputError, match=message):
        call(mm.datasets.toy())
    assert not plt.get_fignums()


@pytest.mark.parametrize("directed", [False, True])
def test_no_edge_runs_over_a_third_node(directed):
    graph = nx.complete_graph(9)
    places = {node: divmod(node, 3) for node in graph}
    ax = mm.plot.layers(from_arrays([nx.to_numpy_array(graph)], directed=directed), positions=places)
    nodes = drawn(ax, "nodes")
    points, radius = np.asarray(nodes.get_offsets()), nodes.get_widths()[0] / 2
    for line in drawn(ax, "edges").get_segments():
        distances = np.sort(cdist(points, line).min(axis=1))
        assert distances[1] < 1.1 * radius and distances[2] > radius


def test_the_nodes_that_are_drawn_fill_their_panel():
    chain, present = nx.to_numpy_array(nx.grid_2d_graph(30, 4)), np.ones((2, 120), bool)
    present[1, 24:] = False
    ax = mm.plot.layers(from_arrays([chain, chain * np.outer(present[1], present[1])], present=present), layers=1)
    (panel,) = drawn(ax, "panels").get_paths()
    assert (np.ptp(drawn(ax, "nodes").get_offsets(), axis=0) > 0.8 * panel.get_extents().size).all()


@pytest.mark.parametrize(
    ("names", "written"),
    [
        (None, []),
        (False, []),
        (True, [f"N{node}" for node in range(50)]),
        ([7, 3], ["N3", "N7"]),
        ("side", ["left"] * 49),
        ({4: "$hub$"}, ["$hub$"]),
        ({node: 1234567 + node for node in range(20)}, [str(1234567 + node) for node in range(20)]),
    ],
)
def test_nodes_are_named_as_asked(names, written):
    people = pd.DataFrame({"name": [f"N{node}" for node in range(50)], "side": [None, *["left"] * 49]})
    net = from_arrays({"ring": nx.to_numpy_array(nx.cycle_graph(50))}, node_attributes=people)
    assert texts(mm.plot.layers(net, names=names).texts) == ["ring", *written]


def test_counts_have_a_bar_of_steps_and_a_patch_cannot_pass_for_one():
    swept = mm.sweep(mm.datasets.karate(layers=2), gamma=[0.3, 0.6, 1, 2], omega=[0.1, 1])
    ax, counts = swept.domains().plot(), sorted(set(swept.domains().to_frame()["n_communities"]))
    (patches,) = ax.collections
    assert ax.texts and all(text.startswith("#") for text in texts(ax.texts))
    assert texts(patches.colorbar.ax.get_yticklabels()) == list(map(str, counts))
    assert len({patches.to_rgba(count) for count in counts}) == len(counts)
    assert patches.to_rgba(counts[1] + 0.3) == patches.to_rgba(counts[1])


def test_idle_copies_can_be_left_out_and_layers_and_places_go_by_name():
    contacts = pd.DataFrame({"time": [3600, 7200, 7200], "source": list("aab"), "target": list("bbc")})
    people = pd.DataFrame({"x": [0, 1, 2], "y": [0, 2, 0]}, index=list("abc"))
    found = mm.detect(mm.from_contacts(contacts, window="1h", node_attributes=people), omega=1)
    ax = mm.plot.layers(found, layers="01:00", positions=["x", "y"], active=True)
    assert texts(ax.texts) == ["01:00", "a", "b"] and drawn(ax, "nodes").get_offsets().tolist() == [
        [-0.5, -1],
        [0.5, 1],
    ]
    for active, copies in (False, 6), (True, 5):
        blocks = drawn(mm.plot.alluvial(found, active=active), "blocks").get_paths()
        assert sum(np.ptp(block.vertices[:, 1]) for block in blocks) == pytest.approx(copies)


@pytest.mark.parametrize(
    ("shape", "ticks"), [((30, 3), []), ((2, 45), ["0", "5", "10", "15", "20", "25", "30", "35", "40"] * 2)]
)
def test_ticks_start_afresh_in_each_block_or_are_left_out(shape, ticks):
    found = mm.detect(from_arrays(np.ones((*shape, 2, 2)) - np.eye(2)), omega=1)
    assert texts(found.plot().get_xticklabels()) == ticks


def test_three_coordinates_give_three_projections_on_one_scale_and_edges_can_be_left_out():
    points = np.random.default_rng(0).random((34, 3)) * [1, 2, 4]
    ax = mm.plot.layers(mm.detect(mm.datasets.karate(layers=1)), positions=points, edges=False, names=False)
    drawn = {each.get_gid(): each for each in ax.collections}
    assert set(drawn) == {"panels", "nodes"} and [text.get_text()[-4:] for text in ax.texts] == ["x, y", "x, z", "y, z"]
    for view, axes in zip(drawn["nodes"].get_offsets().reshape(3, 34, 2), ([0, 1], [0, 2], [1, 2]), strict=True):
        assert np.allclose(view - view[0], (points - points[0])[:, axes] * 2 / np.ptp(points[:, 2]))


def test_many_layers_in_no_order_are_sorted_by_likeness_and_some_of_many_nodes_are_named():
    net, _ = mm.generate.planted(150, {"kind": 2, "draw": 20}, 3, keep={"kind": 0, "draw": 1}, coupling="categorical")
    layers = {f"{'ab'[kind]}{draw}": net.adjacency((kind, draw)) for draw in range(20) for kind in range(2)}
    found = mm.detect(from_arrays(layers, nodes=[f"n{at}" for at in range(150)]), omega=0.02)
    ax = found.plot()
    kinds = [label.get_text()[0] for label in ax.get_xticklabels()]
    assert len(kinds) > 10 and sum(map(str.__ne__, kinds, kinds[1:])) == 1 and "likeness" in ax.get_xlabel()
    assert 15 < len(ax.get_yticklabels()) < 60 and all(label.get_text()[0] == "n" for label in ax.get_yticklabels())


@pytest.mark.parametrize("picture", ["nodes_by_layers", "alluvial", "supra_matrix"])
def test_a_number_that_labels_the_first_aspect_means_all_its_layers(picture):
    found = mm.detect(from_arrays(np.ones((2, 3, 4, 4)) - np.eye(4), aspects=["subject", "run"]), omega=1)
    assert len(draw(picture, found, layers=1).get_xticklabels()) == 3
