"""Constraints and the exact method. Their crossing with every other option is in test_crossing."""

import csv

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from pytest import approx
from strategies import problems

import multilayer_mod as mm


def meets(labels, present, n_communities=None, min_size=1, fixed=None, max_size=np.inf):
    sizes = np.unique(labels, return_counts=True)[1]
    groups = np.full(len(labels), -1) if fixed is None else fixed[present]
    pinned, groups = labels[groups >= 0], groups[groups >= 0]
    agree = ((pinned[:, None] == pinned) == (groups[:, None] == groups)).all()
    return agree and n_communities in (None, len(sizes)) and min_size <= sizes.min() and sizes.max() <= max_size


@given(problems())
def test_an_initial_partition_is_never_made_worse(problem):
    net, rng = problem.net, np.random.default_rng(problem.seed)
    good = mm.detect(net, **problem.objective)
    for initial in good.labels, np.where(net.present, rng.integers(3, size=net.present.shape), -1):
        sizes = np.unique(initial[net.present], return_counts=True)[1]
        before = mm.modularity(net, initial, normalize=False, **problem.objective)
        tight = {"n_communities": len(sizes), "min_size": int(sizes.min())} if len(sizes) else {}
        for constraints in {}, tight, {"fixed": np.where(rng.random(initial.shape) < 0.3, initial, -1)}:
            found = mm.detect(net, method="leiden", seed=1, initial=initial, **constraints, **problem.objective)
            assert found.quality >= before - 1e-9


def test_the_search_within_limits_reaches_what_exact_proves():
    net = mm.MultilayerNetwork.from_networkx([nx.florentine_families_graph()])
    for constraints in (
        {"n_communities": 2},
        {"n_communities": 6},
        {"min_size": 5},
        {"fixed": {"Pazzi": 1, "Strozzi": 1}},
    ):
        proved = mm.detect(net, method="exact", **constraints)
        assert mm.detect(net, seed=5, **constraints).quality == approx(proved.upper_bound)


@pytest.mark.parametrize(
    "constraints",
    [{"n_communities": 3}, {"n_communities": 90}, {"min_size": 500}, {"n_communities": 20, "min_size": 60}],
)
def test_limits_hold_on_a_larger_network_and_the_parameters_repeat_it(constraints):
    net, _ = mm.generate.planted(300, 4, 6)
    found = mm.detect(net, method="leiden", fixed={0: "a", 1: "b"}, **constraints)
    assert meets(found.labels.ravel(), net.present, **constraints | {"fixed": found.parameters["fixed"]})
    assert (mm.detect(net, **found.parameters).labels == found.labels).all()


def test_exact_improves_on_a_poor_start():
    from multilayer_mod.model.supra import Objective, parts_of
    from multilayer_mod.solvers.constraints import Limits
    from multilayer_mod.solvers.exact import prove
    from multilayer_mod.solvers.problem import graph_of

    club = mm.datasets.karate(layers=1)
    graph, limits = graph_of(parts_of(club, Objective())), Limits(np.ones(34, int), 0, None, 1)
    labels, gap = prove(graph, np.arange(34), limits, np.inf)
    assert gap == 0 and mm.modularity(club, labels) == approx(0.419790, abs=1e-6)


def test_exact_proves_the_padgett_values(expected):
    with (expected / "best_known.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["dataset"] == "padgett"]
    net = mm.datasets.load("padgett", directed=False, aligned=True)
    assert len(rows) == 11
    for row in rows:
        found = mm.detect(net, method="exact", coupling=mm.Coupling.random(net, float(row["rho"])), omega=1)
        assert found.quality == found.upper_bound == approx(float(row["quality"]), abs=1e-6)
        assert "proved optimal" in repr(found)


@pytest.mark.parametrize("seconds", [0, 1])
def test_a_time_limit_leaves_a_partition_and_a_gap(seconds):
    net, _ = mm.generate.planted(100, 3, 5, degree=6, mixing=0.8)
    found = mm.detect(net, method="exact", time_limit=seconds)
    assert found.upper_bound > mm.detect(net, effort=3).quality >= found.quality > 0
    assert "not proved" in repr(found)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n_communities": 0}, "at least 1"),
        ({"min_size": 13}, "network has 12"),
        ({"n_communities": 1, "fixed": {"a": 0, "b": 1}}, "2 groups apart"),
        ({"fixed": {"z": 0}}, "lacks"),
        ({"method": "mspec", "n_communities": 2}, "max_communities"),
        ({"time_limit": 1}, "exact"),
        ({"method": "exact", "time_limit": -1}, "negative"),
    ],
)
def test_what_cannot_be_met_is_an_error(options, message):
    with pytest.raises(mm.InputError, match=message):
        mm.detect(mm.datasets.toy(), **options)


def test_exact_refuses_a_large_network():
    with pytest.raises(mm.TooLargeError, match="method='auto'"):
        mm.detect(mm.generate.planted(1000, 3, 5)[0], method="exact")


@pytest.mark.parametrize("omega", [0.5, np.inf])
@pytest.mark.parametrize("method", ["leiden", "auto"])
def test_max_size_is_kept_and_beats_cutting_the_planted_communities(method, omega):
    net, planted = mm.generate.planted(300, 3, 3, keep=1)
    found = mm.detect(net, omega=omega, max_size=120, method=method)
    pieces = (
        planted[0] * 100 + np.array([(planted[0, :at] == label).sum() for at, label in enumerate(planted[0])]) // 40
    )
    assert found.sizes.max() <= 120 and found.modularity > mm.modularity(net, pieces, omega=omega) + 0.02


@pytest.mark.parametrize("method", ["leiden", "auto"])
@pytest.mark.parametrize(
    "limits",
    [{"n_communities": 10}, {"n_communities": 20}, {"n_communities": 34}, {"min_size": 15}, {"max_size": 4}],
)
def test_limits_where_a_node_weighs_several_copies(method, limits):
    net = mm.datasets.karate(layers=3)
    found = mm.detect(net, omega=np.inf, method=method, **limits)
    assert meets(found.labels.ravel(), net.present, **limits) and (found.labels == found.labels[0]).all()


@pytest.mark.parametrize("limits", [{"min_size": 8, "max_size": 9}, {"n_communities": 12, "max_size": 126}])
def test_tight_limits_on_many_nodes_of_unequal_weight(limits):
    whole, _ = mm.generate.planted(600, 4, 5, keep=1)
    present = np.arange(4)[:, None] <= np.arange(600) % 4  # 1,500 copies
    layers = [whole.adjacency(at).toarray() * np.outer(there, there) for at, there in enumerate(present)]
    net = mm.MultilayerNetwork.from_arrays(layers, present=present, ordered=False)
    assert meets(mm.detect(net, omega=np.inf, method="leiden", **limits).labels[present], present, **limits)


def test_sizes_that_whole_nodes_cannot_make_are_refused_in_copies_and_nodes():
    net = mm.MultilayerNetwork.from_arrays(np.zeros((2, 3, 3)))
    with pytest.raises(mm.InputError, match=r"4 copies \(about 2 nodes\).*counts copies"):
        mm.detect(net, omega=np.inf, min_size=3, max_size=5, method="leiden")


@pytest.mark.parametrize("name", ["n_communities", "min_size"])
def test_a_count_beyond_any_array_is_refused_at_the_door(name):
    with pytest.raises(mm.InputError, match=name):
        mm.detect(mm.datasets.toy(), **{name: 10**400})
    assert mm.detect(mm.datasets.toy(), max_size=10**400).n_communities == 2


def test_a_result_that_misses_a_constraint_is_not_returned(monkeypatch):
    monkeypatch.setattr("multilayer_mod.solvers.search.limits.within_limits", lambda graph, starts, *rest: starts[0])
    with pytest.raises(mm.InputError, match="misses n_communities"):
        mm.detect(mm.datasets.toy(), n_communities=5)
