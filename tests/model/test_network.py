"""Networks from arrays, graphs and tables: what is kept, and what is inferred."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from strategies import problems

import multilayer_mod as mm

Network = mm.MultilayerNetwork
PATH = np.array([[0, 1, 0], [1, 0, 2], [0, 2, 0]])
DAYS = pd.to_datetime(["2020-02-01", "2019-12-31", "2020-01-05"])


def dense(net):
    return np.array([net.adjacency(layer).toarray() for layer in net.layers])


def from_rows(*rows, **options):
    columns = ["source", "target", "weight", "layer"][: len(rows[0])]
    return Network.from_edgelist(pd.DataFrame(rows, columns=columns), **options)


def in_layers(labels, name="layer", **options):
    """One edge in each layer, along a path."""
    frame = pd.DataFrame({"source": range(len(labels)), "target": range(1, len(labels) + 1), name: labels})
    return Network.from_edgelist(frame, layer=name, **options)


@given(problems())
def test_a_network_holds_what_it_was_given_also_after_pickling(problem):
    net = pickle.loads(pickle.dumps(problem.net))
    assert_allclose(dense(net), problem.model.A)
    assert_array_equal(net.present, problem.model.present)
    assert (net.aspects, net.ordered, net.directed) == (problem.model.aspects, problem.model.ordered, problem.directed)
    assert not net.present.flags.writeable
    assert_allclose(
        mm.supra_modularity(net, **pickle.loads(pickle.dumps(problem.objective))).toarray(), problem.D, atol=1e-9
    )


@pytest.mark.parametrize(
    "form",
    [
        *(np.ndarray.tolist, np.float16, np.uint8, pd.DataFrame, np.asfortranarray),
        *(sparse.csr_matrix, sparse.csc_array, sparse.coo_array, sparse.lil_matrix),
        *(sparse.dok_array, sparse.dia_array, sparse.bsr_array),
    ],
)
def test_every_form_of_matrix(form):
    assert_array_equal(dense(Network.from_arrays([form(PATH), form(PATH.T * 2)])), [PATH, PATH * 2])


def test_repeated_entries_of_small_ints_add_up_without_overflow():
    matrix = sparse.coo_array((np.ones(300, dtype=np.uint8), np.zeros((2, 300), dtype=int)), shape=(2, 2))
    assert dense(Network.from_arrays([matrix]))[0, 0, 0] == 300 == matrix.nnz


def test_masked_entries_are_no_edges():
    assert_array_equal(dense(Network.from_arrays(np.ma.masked_equal([PATH], 2))), [PATH == 1])


def test_frames_are_matched_by_label():
    frame = pd.DataFrame(PATH, list("abc"), list("abc"))
    net = Network.from_arrays(pd.Series({"x": frame, "y": frame.loc[list("cab"), list("bca")]}))
    assert list(net.nodes) == list("abc") and list(net.layers) == ["x", "y"]
    assert_array_equal(dense(net), [PATH, PATH])
    assert_array_equal(dense(Network.from_arrays(frame, nodes=list("cba"))), [PATH[::-1, ::-1]])


@pytest.mark.parametrize(
    ("rows", "columns", "nodes"),
    [(None, list("abc"), list("abc")), (list("abc"), None, list("abc")), ([7, 8, 9], list("789"), [7, 8, 9])],
)
def test_frames_from_csv_files_keep_their_names(rows, columns, nodes):
    assert list(Network.from_arrays(pd.DataFrame(PATH, rows, columns)).nodes) == nodes


def test_direction_of_matrices():
    assert not Network.from_arrays([PATH + 1e-9 * np.triu(PATH)]).directed
    assert Network.from_arrays([1e9 * PATH, np.triu(PATH), 0 * PATH]).directed
    lopsided = [[0, 1, -4], [3, 0, 0], [-2, 5, 0]]
    assert dense(Network.from_arrays([lopsided], directed=False)).tolist() == [[[0, 3, -4], [3, 0, 5], [-4, 5, 0]]]


@pytest.mark.parametrize(
    ("rows", "directed", "matrix"),
    [
        ([(0, 1, 2)], False, [[0, 2], [2, 0]]),
        ([(0, 1, 2), (1, 0, 2)], False, [[0, 2], [2, 0]]),
        ([(0, 1, 2), (0, 1, 3)], False, [[0, 5], [5, 0]]),
        ([(0, 1, -2), (1, 1, 3)], False, [[0, -2], [-2, 6]]),
        ([(0, 1, -2), (1, 0, -2), (1, 1, 3)], False, [[0, -2], [-2, 6]]),
        ([(0, 1, 2), (1, 0, -1), (1, 1, 3)], True, [[0, 2], [-1, 3]]),
        ([(0, 1, 1, "x"), (1, 0, 1, "x"), (0, 1, 1, "y")], True, [[0, 1], [1, 0]]),
    ],
)
def test_direction_signs_and_loops_of_an_edge_list(rows, directed, matrix):
    net = from_rows(*rows)
    assert net.directed == directed and dense(net)[0].tolist() == matrix
    assert f"directed={not directed}" in repr(net)


def test_who_is_present():
    assert in_layers(["x", "y"]).present.tolist() == [[True, True, False], [False, True, True]]
    assert in_layers(["x", "y"], aligned=True).present.all() and in_layers(["x", "y"], ordered=True).present.all()
    assert not in_layers(["x", "y"], ordered=True, aligned=False).present.all()
    graphs = [nx.path_graph(2), nx.empty_graph([1, 2]), nx.Graph()]
    assert Network.from_networkx(graphs).present.tolist() == [[1, 1, 0], [0, 1, 1], [0, 0, 0]]
    assert Network.from_networkx(graphs, aligned=True).present.all()


@pytest.mark.parametrize(
    "dates",
    [
        *(DAYS, DAYS.date, DAYS.tz_localize("UTC"), DAYS.to_period("D"), DAYS - DAYS[1]),
        *(DAYS.strftime("%Y-%m-%d"), DAYS.strftime("%Y-%m-%dT%H:%M")),
    ],
)
def test_dates_run_in_order_by_themselves(dates):
    net = in_layers(dates)
    assert net.ordered == ("layer",) and list(net.layers) == sorted(dates)
    assert net.adjacency(dates[0])[0, 1] == 1


@pytest.mark.parametrize(("name", "ordered"), [("Year", True), ("time_slice", True), ("timezone", False)])
def test_a_column_named_like_time_runs_in_order(name, ordered):
    assert bool(in_layers([3, 1, 2], name).ordered) == ordered


@pytest.mark.parametrize("build", [Network.from_arrays, Network.from_networkx])
def test_shuffled_dates_are_sorted_unless_their_order_is_declared(build, recwarn):
    layer = PATH if build is Network.from_arrays else nx.path_graph(3)
    assert list(build(dict.fromkeys(DAYS, layer), ordered=True).layers) == list(DAYS)
    assert list(build(dict.fromkeys(DAYS, layer)).layers) == sorted(DAYS)
    net = build({(kind, day): layer for day in DAYS for kind in "ba"})
    assert list(net.layers) == [(kind, day) for kind in "ba" for day in sorted(DAYS)]
    assert "sorted by time" in repr(net) and not recwarn


@pytest.mark.parametrize(
    ("source", "target", "nodes"),
    [
        ([10, 2], [2, 1], [1, 2, 10]),
        (["10", "007"], ["9", "9"], ["007", "9", "10"]),
        (["z", "é"], ["NA", "z"], ["z", "NA", "é"]),
        ([(1, 1), (0, 1)], [(0, 1), (0, 0)], [(1, 1), (0, 1), (0, 0)]),
        (np.uint64([2**60 + 1, 2**60 + 2]), [1, 2], [1, 2, 2**60 + 1, 2**60 + 2]),
        (pd.array([3, 1], "Int64"), [2, 2], [1, 2, 3]),
        (pd.Categorical(["a", "b"], list("zba")), ["c", "a"], list("zbac")),
        (pd.Categorical(["a", "b"]), pd.Categorical([1, 2]), ["a", "b", 1, 2]),
    ],
)
def test_nodes_keep_their_labels(source, target, nodes):
    net = Network.from_edgelist(pd.DataFrame({"source": source, "target": target}), directed=True)
    assert list(net.nodes) == nodes
    assert {(nodes[i], nodes[j]) for i, j in np.argwhere(dense(net)[0])} == set(zip(source, target, strict=True))


def test_graphs_with_odd_nodes_parallel_edges_and_mixed_directions():
    nodes = [(0, 1), "1", 1, frozenset("a")]
    multi, arcs = nx.MultiGraph(), nx.DiGraph([(1, "1")])
    multi.add_nodes_from(nodes, colour="red")
    multi.add_edges_from([((0, 1), "1", {"weight": 2}), ("1", (0, 1)), (1, 1)])
    net = Network.from_networkx({"multi": multi, "arcs": arcs})
    assert list(net.nodes) == nodes and net.directed and list(net.node_attributes["colour"]) == ["red"] * 4
    assert dense(net)[:, :3, :3].tolist() == [[[0, 3, 0], [3, 0, 0], [0, 0, 2]], [[0, 0, 0], [0, 0, 0], [0, 1, 0]]]


def test_sides():
    assert from_rows(("ann", "gala"), ("bob", "gala"), sides=True).sides.tolist() == [False, True, False]
    assert Network.from_arrays([PATH], nodes="abc", sides={"c": 0, "b": 1, "a": 0}).sides.tolist() == [0, 1, 0]
    assert Network.from_networkx([nx.complete_bipartite_graph(1, 2)]).sides.tolist() == [False, True, True]


def test_a_grid_and_its_folded_form_have_one_supra_matrix():
    arrays = np.random.default_rng(0).random((2, 3, 2, 4, 4))
    grid = Network.from_arrays(arrays, aspects=["subject", "task", "trial"])
    folded = grid.to_aspect_layer()
    assert_array_equal(grid.adjacency((1, 2, 0)).toarray(), arrays[1, 2, 0])
    assert folded.layers.nlevels == 2 and list(folded.layers.get_level_values(0)) == [0] * 6 + [1] * 6
    assert_array_equal(*(mm.supra_modularity(net, coupling="categorical").toarray() for net in (grid, folded)))


def test_the_network_and_the_callers_data_are_independent():
    # Unsorted, with a repeat and a stored zero: all that scipy would tidy in place.
    matrix = sparse.csr_array(([1.0, 0.0, 2.0, 3.0], [1, 0, 1, 0], [0, 3, 4]), shape=(2, 2))
    present, sides, notes = np.ones((1, 2), dtype=bool), np.array([True, False]), pd.DataFrame({"age": [1, 2]})
    before = pickle.dumps((matrix.data, matrix.indices, present, sides, notes))
    net = Network.from_arrays([matrix], present=present, sides=sides, node_attributes=notes)
    assert pickle.dumps((matrix.data, matrix.indices, present, sides, notes)) == before
    matrix.data[:] = net.adjacency(0).data[:] = mm.supra_adjacency(net).data[:] = notes["age"] = 9
    present[:] = sides[:] = False
    assert dense(net).tolist() == [[[0, 3], [3, 0]]] and net.present.all() and net.sides[0]
    assert list(net.node_attributes["age"]) == [1, 2]


def test_labels_stay_text_in_html():
    page = Network.from_arrays({"<b>x</b>": PATH})._repr_html_()
    assert "&lt;b&gt;x" in page and "<b>x" not in page


@pytest.mark.parametrize("weights", [(1, 2), (2, 0), (2, -2), (0.5, 2), (1e-300, 0), (0.1, 0.1001)])
def test_one_lopsided_pair_among_many_is_noticed(weights):
    matrix = np.full((50, 50), float(weights[0]))
    assert not mm.MultilayerNetwork.from_arrays([matrix]).directed
    matrix[7, 31] = weights[1]
    assert mm.MultilayerNetwork.from_arrays([matrix]).directed
