"""The supra-matrix, the quality and the Hamiltonian, against the dense definitions and other packages."""

import tracemalloc

import igraph
import leidenalg
import networkx as nx
import numpy as np
import oracle
import pandas as pd
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose
from pytest import approx
from scipy.sparse.linalg import eigsh
from strategies import problems

import multilayer_mod as mm

Network = mm.MultilayerNetwork


def test_enumeration_gives_the_bell_numbers():
    assert [len(oracle.partitions(size)) for size in range(1, 9)] == [1, 2, 5, 15, 52, 203, 877, 4140]


@settings(max_examples=150)
@given(problems())
def test_matrices_and_scores_equal_the_dense_formulas(problem):
    net, objective, D = problem.net, problem.objective, problem.D
    operator = mm.supra_modularity(net, **objective)
    x = np.random.default_rng(0).normal(size=(len(D), 2))
    assert_allclose(operator.toarray(), D, atol=1e-10)
    assert_allclose(operator @ x, D @ x, atol=1e-9)
    assert_allclose(operator.T @ x[:, 0], D @ x[:, 0], atol=1e-9)
    assert_allclose(mm.supra_adjacency(net, **objective).toarray(), oracle.supra_adjacency(problem.model), atol=1e-12)
    quality, mu = oracle.quality(D, problem.labels), oracle.mu(problem.model)
    assert operator.quality(problem.labels) == approx(quality, abs=1e-9)
    assert mm.modularity(net, problem.labels, normalize=False, **objective) == approx(quality, abs=1e-9)
    assert mm.modularity(net, problem.labels, **objective) == approx(quality / mu if mu else 0, abs=1e-9)


@settings(max_examples=80)
@given(problems())
def test_hamiltonian_equals_its_sum_over_pairs_and_reduces_to_the_quality(problem):
    energy = mm.hamiltonian(problem.net, problem.labels, **problem.objective)
    terms = oracle.hamiltonian(problem.model, problem.labels)
    assert {name: getattr(energy, name) for name in terms} == approx(terms, abs=1e-8)
    assert -energy.total / 2 == approx(oracle.quality(problem.D, problem.labels) - problem.D.sum() / 2, abs=1e-8)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("gamma", [0.4, 1, 2])
def test_one_layer_agrees_with_networkx(kind, gamma):
    rng, graph = np.random.default_rng(1), kind()
    graph.add_nodes_from(range(13))
    graph.add_weighted_edges_from([(0, 0, 2.0), *((*rng.integers(12, size=2).tolist(), w) for w in rng.random(50))])
    labels = rng.integers(3, size=13)
    expected = nx.community.modularity(graph, oracle.groups(labels), resolution=gamma)
    assert mm.modularity(Network.from_networkx([graph]), labels, gamma=gamma) == approx(expected)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("coupling", ["ordinal", "categorical"])
def test_several_layers_agree_with_leidenalg(directed, coupling):
    rng, L, N, omega = np.random.default_rng(2), 4, 15, 0.3
    graphs = [nx.gnp_random_graph(N, 0.3, seed=s, directed=directed) for s in range(L)]
    gamma, weights, labels = rng.uniform(0.5, 2, L), rng.uniform(0.5, 2, L), rng.integers(4, size=(L, N))
    membership, total = labels.ravel().tolist(), 0.0
    for s, graph in enumerate(graphs):
        layer = igraph.Graph(L * N, [(s * N + i, s * N + j) for i, j in graph.edges], directed=directed)
        partition = leidenalg.RBConfigurationVertexPartition(layer, membership, resolution_parameter=gamma[s])
        total += weights[s] * partition.quality()
    pairs = [(s, r) for r in range(L) for s in range(r) if coupling == "categorical" or r == s + 1]
    ties = igraph.Graph(L * N, [(s * N + i, r * N + i) for s, r in pairs for i in range(N)])
    total += omega * leidenalg.CPMVertexPartition(ties, membership, resolution_parameter=0).quality()
    objective = {"gamma": gamma, "omega": omega, "coupling": coupling, "layer_weights": weights}
    assert mm.modularity(Network.from_networkx(graphs), labels, normalize=False, **objective) == approx(total)


def test_bipartite_null_model_is_barbers():
    graph = nx.davis_southern_women_graph()
    B = nx.bipartite.biadjacency_matrix(graph, graph.graph["top"], graph.graph["bottom"]).toarray()
    labels = np.random.default_rng(0).integers(3, size=32)
    surplus = B - np.outer(B.sum(axis=1), B.sum(axis=0)) / B.sum()
    barber = surplus[labels[:18, None] == labels[18:]].sum() / B.sum()
    assert mm.modularity(Network.from_networkx([graph]), labels, null_model="bipartite") == approx(barber)


def test_operator_works_with_scipys_eigensolver():
    operator = mm.supra_modularity(mm.datasets.karate(3), omega=0.2, gamma=[0.5, 1, 2])
    assert eigsh(operator, k=1, which="LA")[0][0] == approx(np.linalg.eigvalsh(operator.toarray())[-1])


def test_coupling_all_pairs_takes_memory_for_the_copies_alone():
    L, N = 1500, 4
    net = Network.from_arrays(np.zeros((L, N, N)))
    tracemalloc.start()
    operator = mm.supra_modularity(net, coupling="categorical", omega=1)
    product, quality = operator @ np.ones(L * N), operator.quality(np.arange(N))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (product == L - 1).all() and quality == N * L * (L - 1)
    assert peak < 300 * L * N


def ties_of(net, coupling):
    """The (L, L, N) couplings that reach the supra-matrix."""
    L, N = net.present.shape
    matrix = mm.supra_adjacency(net, coupling=coupling, layer_weights=0).toarray()
    return np.einsum("siri->sri", matrix.reshape(L, N, L, N))


def test_closeness_is_scaled_by_its_largest_value_off_the_diagonal():
    coupling = mm.Coupling.from_closeness([[9, 4, 1], [4, 9, 0], [1, 0, 9]])
    assert ties_of(mm.datasets.karate(3), coupling)[:, :, 5].tolist() == [[0, 1, 0.25], [1, 0, 0], [0.25, 0, 0]]


DAYS = pd.to_datetime(["2020-01-11", "2020-01-01", "2020-01-03"])


@pytest.mark.parametrize(
    "times",
    [[10, 0, 2], np.uint8([10, 0, 2]), DAYS, DAYS.date, DAYS.astype(str), DAYS.to_period("D"), DAYS - DAYS[1]],
)
def test_times_couple_neighbours_by_the_shortest_interval_over_theirs(times):
    ties = ties_of(mm.datasets.karate(3), mm.Coupling.from_times(times))
    assert_allclose(ties[:, :, 0], [[0, 0, 0.25], [0, 0, 1], [0.25, 1, 0]])


@pytest.mark.parametrize("directed", [False, True])
def test_lasting_couples_the_ends_of_edges_that_last(directed):
    graphs = [nx.gnp_random_graph(12, 0.2, seed=s, directed=directed) for s in range(4)]
    expected = np.zeros((4, 4, 12))
    for s in range(3):
        for edge in nx.intersection(graphs[s], graphs[s + 1]).edges:
            expected[s, s + 1, edge] = expected[s + 1, s, edge] = 1
    net = Network.from_networkx(graphs, ordered=True)
    assert expected.any() and np.array_equal(ties_of(net, mm.Coupling.lasting(net)), expected)


@pytest.mark.parametrize("rho", [0, 0.3, 1])
def test_random_couplings_are_present_with_probability_rho_and_else_penalised(rho):
    net = mm.datasets.karate(8)
    first, again = (ties_of(net, mm.Coupling.random(net, rho, seed=4)) for _ in range(2))
    assert np.array_equal(first, again) and np.array_equal(first, first.swapaxes(0, 1))
    values = first[np.triu_indices(8, 1)]
    assert (abs(values) == 1).all() and (values > 0).mean() == approx(rho, abs=0.05 if 0 < rho < 1 else 0)


def test_every_form_of_labels_scores_alike():
    net, table = mm.datasets.toy(), np.array([[0, 0, 0, 1, 1, 1], [0, 0, 1, 1, 1, 2]])
    wide = pd.DataFrame(table, net.layers, net.nodes)
    long = wide.rename_axis(columns="node").stack().rename("community")
    forms = [
        table.ravel(),
        table.tolist(),
        table * 10.0,
        np.array(list("xyz"))[table],
        wide,
        wide.T,
        wide.iloc[::-1, ::-1],
    ]
    forms += [long, long.reset_index().iloc[::-1], wide.T.to_dict(), long.swaplevel().to_dict()]
    assert [mm.modularity(net, form) for form in forms] == approx([mm.modularity(net, table)] * len(forms))
    row = wide.iloc[1]
    forms = [table[1], row[::-1], row.to_dict(), [set("ab"), set("cde"), {"f"}]]
    assert [mm.modularity(net, form) for form in forms] == approx([mm.modularity(net, table[[1, 1]])] * len(forms))


def test_sets_of_nodes_are_communities_even_if_there_are_as_many_as_nodes():
    net = Network.from_networkx([nx.path_graph(3)])
    assert mm.modularity(net, [{0, 1}, {2}, set()]) == mm.modularity(net, [0, 0, 1])


def test_a_wide_table_is_read_by_its_axis_names_where_nodes_and_layers_have_the_same_labels():
    net = Network.from_networkx([nx.path_graph(3)] * 3)
    table = np.array([[0, 0, 1]] * 3)
    wide = pd.DataFrame(table).rename_axis(index="layer", columns="node")
    assert mm.modularity(net, wide) == mm.modularity(net, wide.T) == mm.modularity(net, table)


def test_gamma_by_layer_label():
    net, labels = mm.datasets.toy(), [0, 0, 0, 1, 1, 1]
    for gamma in {"home": 2, "work": 0.5}, pd.Series({"home": 2, "work": 0.5}):
        assert mm.modularity(net, labels, gamma=gamma) == mm.modularity(net, labels, gamma=[0.5, 2])
