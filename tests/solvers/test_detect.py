"""What `detect` promises, whatever the method."""

import pickle
import signal
import subprocess
import sys
import time
import warnings

import networkx as nx
import numpy as np
import oracle
import pandas as pd
import pytest
from hypothesis import given, settings
from numpy.testing import assert_array_equal
from pytest import approx
from strategies import problems

import multilayer_mod as mm

Network = mm.MultilayerNetwork
METHODS = ["auto", "leiden", "mspec", "louvain", "mean_spectral", "layerwise_spectral"]


@pytest.fixture(scope="module")
def hard():
    """A network with weak communities, on which runs differ."""
    return mm.generate.planted(80, 4, 6, degree=5, mixing=0.7)[0]


@given(problems())
def test_every_result_is_well_formed_and_scored_as_the_oracle_scores_it(problem):
    net, objective, present, mu = problem.net, problem.objective, problem.model.present, oracle.mu(problem.model)
    before = pickle.dumps(problem.model), mm.supra_modularity(net, **objective).toarray().tolist()
    results = [mm.detect(net, method=method, **objective) for method in METHODS]
    for partition in *results, mm.mspec(net, refine=True, **objective):
        quality = oracle.quality(problem.D, partition.labels)
        assert partition.quality == approx(quality, abs=1e-8)
        assert partition.modularity == approx(quality / mu if mu else 0, abs=1e-8)
        assert_array_equal(partition.labels == -1, ~present)
        sizes = np.bincount(partition.labels[present]).tolist()
        assert sizes == sorted(sizes, reverse=True) and len(sizes) == partition.n_communities and sizes[-1]
    assert mm.modularity(net, results[0].to_frame(), **objective) == approx(results[0].modularity)
    assert (pickle.dumps(problem.model), mm.supra_modularity(net, **objective).toarray().tolist()) == before


@settings(max_examples=120)
@given(problems(max_copies=8))
def test_auto_finds_the_optimum_of_a_tiny_network(problem):
    best = oracle.optimum(problem.D, problem.model.present)
    assert mm.detect(problem.net, **problem.objective).quality == approx(best, abs=1e-8)


@settings(max_examples=30)
@given(problems())
def test_no_move_of_one_copy_improves_on_auto(problem):
    there = problem.model.present.ravel()
    labels, D = mm.detect(problem.net, **problem.objective).labels.ravel()[there], problem.D[np.ix_(there, there)]
    pull = (D - np.diag(D.diagonal())) @ np.eye(labels.max() + 2)[labels]
    assert (pull.max(axis=1) - pull[np.arange(len(labels)), labels]).max() < 1e-7


def test_karate_optimum():
    assert mm.detect(mm.datasets.karate(1)).modularity == approx(0.419790, abs=1e-6)


@pytest.mark.parametrize("scale", [1e-12, 1e12])
@pytest.mark.parametrize(("method", "modularity"), [("auto", 0.419790), ("mspec", 0.393409)])
def test_the_unit_of_the_weights_does_not_matter(scale, method, modularity):
    net = Network.from_arrays([mm.datasets.karate(1).adjacency(0) * scale])
    assert mm.detect(net, method=method).modularity == approx(modularity, abs=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_a_signed_edge_list_splits_along_its_negative_edges(method):
    rows = [(i, j, 1 if i % 2 == j % 2 else -3, layer) for i in range(8) for j in range(i) for layer in "xy"]
    net = Network.from_edgelist(pd.DataFrame(rows, columns=["source", "target", "weight", "layer"]))
    assert mm.detect(net, method=method).communities("y") == [{0, 2, 4, 6}, {1, 3, 5, 7}]


@pytest.mark.parametrize("method", METHODS)
def test_the_seed_alone_decides_the_labels(hard, method):
    first, *others = (mm.detect(hard, method=method, seed=3, n_jobs=n_jobs).labels for n_jobs in (None, 1, 2, 3))
    assert all(np.array_equal(first, labels) for labels in others)
    assert_array_equal(*(mm.detect(hard, method=method, seed=np.random.default_rng(5)).labels for _ in range(2)))


def test_seeds_differ(hard):
    assert len({mm.detect(hard, method="leiden", seed=seed).quality for seed in range(4)}) > 1


def test_more_effort_is_never_worse(hard):
    qualities = [mm.detect(hard, omega=0.3, effort=effort).quality for effort in (1, 2, 4)]
    assert min(np.diff(qualities)) > -1e-9


@pytest.fixture(scope="module")
def slices():
    """A hundred time slices of two cliques. Halfway through, node 0 changes sides."""
    rows = [
        (i, j, layer)
        for layer in range(100)
        for i, j in nx.complete_graph(12).edges
        if (i < 6 and (i > 0 or layer < 50)) == (j < 6)
    ]
    return pd.DataFrame(rows, columns=["source", "target", "layer"])


def test_ordered_slices_show_who_changes_community(slices):
    with warnings.catch_warnings():
        warnings.simplefilter("error", mm.MultilayerWarning)
        labels = mm.detect(Network.from_edgelist(slices, ordered=True)).labels
    assert (labels[:50, 0] == labels[0, 1]).all() and (labels[50:, 0] == labels[0, 11]).all()
    assert labels[0, 1] != labels[0, 11] and (labels[:, 1:] == labels[0, 1:]).all()


PAIR = [[0, 1], [1, 0]]
DEGENERATE = {
    "one node": (Network.from_arrays(np.zeros((1, 1, 1))), 0),
    "one loop": (Network.from_arrays(np.ones((1, 1, 1))), 0),
    "one node in three layers": (Network.from_arrays(np.zeros((3, 1, 1))), 6),
    "one edge": (Network.from_arrays([PAIR]), 0),
    "one negative edge": (Network.from_arrays([-np.array(PAIR)]), 1),
    "no edge": (Network.from_arrays(np.zeros((1, 4, 4))), 0),
    "no edge in two layers": (Network.from_arrays(np.zeros((2, 300, 300))), 600),
    "an empty layer": (Network.from_arrays([PAIR, np.zeros((2, 2))]), 4),
    "a layer without nodes": (Network.from_networkx([nx.path_graph(2), nx.Graph()]), 0),
    "no copy at all": (Network.from_arrays(np.zeros((2, 2, 2)), present=np.zeros((2, 2))), 0),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", DEGENERATE)
def test_degenerate_networks_give_an_answer(name, method):
    net, quality = DEGENERATE[name]
    partition = mm.detect(net, method=method, omega=1)
    assert partition.quality == approx(quality) and np.isfinite(partition.modularity)
    assert len(partition.to_frame()) == net.present.sum() and "modularity" in repr(partition)


def test_a_partition_speaks_in_the_users_labels_and_survives_pickling():
    graph = nx.relabel_nodes(nx.barbell_graph(3, 0), lambda node: ("n", node))
    net = Network.from_networkx({("a", 1): graph, ("a", 2): graph}, aspects=["kind", "year"])
    partition = pickle.loads(pickle.dumps(mm.detect(net)))
    assert list(partition.to_frame()) == ["node", "kind", "year", "community"]
    assert partition.communities(("a", 2)) == [set(list(graph)[:3]), set(list(graph)[3:])]
    assert mm.modularity(net, partition, omega=partition.parameters["omega"]) == approx(partition.modularity)


ENDLESS = """
import signal, multilayer_mod as mm
signal.signal(signal.SIGINT, signal.default_int_handler)
net = mm.generate.planted(2000, 5, 10, mixing=0.7)[0]
mm.detect(mm.datasets.karate(2))
try:
    print("started", flush=True)
    mm.detect(net, effort=100_000, n_jobs=2)
except KeyboardInterrupt:
    print("stopped", round(mm.detect(mm.datasets.karate(1)).modularity, 4))
"""


def test_ctrl_c_stops_long_work_and_leaves_the_package_usable():
    with subprocess.Popen([sys.executable, "-c", ENDLESS], stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "started\n"
            time.sleep(1)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[0] == "stopped 0.4198\n"
        finally:
            process.kill()


def test_no_warning_of_drowned_edges_where_most_nodes_move(data):
    net = mm.datasets.load("fao_trade")
    with warnings.catch_warnings(action="error"):
        found = mm.detect(net, method="leiden")
    assert (mm.flexibility(found) > 0).mean() > 0.5
