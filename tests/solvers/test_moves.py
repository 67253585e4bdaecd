"""The kernels' book-keeping, against the quality of the labels before and after."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, assume, given, settings
from strategies import problems

import multilayer_mod as mm
from multilayer_mod.compiling import identity, unsigned
from multilayer_mod.model.supra import Objective, parts_of
from multilayer_mod.solvers.engine import regions
from multilayer_mod.solvers.engine.aggregate import aggregate, renumber, subgraph
from multilayer_mod.solvers.engine.candidates import state_of
from multilayer_mod.solvers.engine.gain import score
from multilayer_mod.solvers.engine.graph import as_dense
from multilayer_mod.solvers.engine.leiden import Schedule, leiden
from multilayer_mod.solvers.engine.move import one_round, refine
from multilayer_mod.solvers.engine.pieces import pieces_of
from multilayer_mod.solvers.problem import graph_of, layering_of
from multilayer_mod.solvers.search.distortions import recoupled
from multilayer_mod.solvers.search.matching import match_layers
from multilayer_mod.threads import new_run


def set_up(problem):
    """The graph, the dense D between its nodes, and random labels."""
    there = problem.net.present.ravel()
    graph = graph_of(parts_of(problem.net, Objective(**problem.objective)))
    rng = np.random.default_rng(problem.seed)
    labels = rng.integers(rng.integers(1, graph.size + 2), size=graph.size).astype(np.uint32)
    renumber(labels)
    return graph, problem.D[np.ix_(there, there)], labels


def layering(problem):
    return layering_of(parts_of(problem.net, Objective(**problem.objective)))


def quality(D, labels):
    return D[labels[:, None] == labels].sum()


@given(problems())
def test_a_move_gains_what_it_says_and_no_other_gains_more(problem):
    graph, D, labels = set_up(problem)
    run = new_run(0)
    state = state_of(graph, labels, graph.size)
    for node in range(min(graph.size, 12)):
        before = quality(D, labels)
        others = [np.where(np.arange(graph.size) == node, label, labels) for label in [*set(labels), graph.size]]
        best = max(quality(D, other) for other in others)
        gain, _ = one_round(graph, state, np.uint32([node]), unsigned(graph.size), unsigned(0), 0.0, run)
        assert gain == pytest.approx(quality(D, labels) - before, abs=1e-8)
        assert before + gain >= best - 1e-8 or len(state.fellows[1])  # among very many, the candidates are drawn


@given(problems())
def test_leiden_gains_what_it_says_through_all_levels(problem):
    graph, D, labels = set_up(problem)
    labels = labels if problem.seed % 3 else identity(graph.size)
    before, score_before = quality(D, labels), score(graph, labels)
    gain = leiden(graph, labels, Schedule(3, 0.0, problem.seed % 4 / 2, 5), new_run(0))
    assert gain >= 0
    assert gain == pytest.approx(quality(D, labels) - before, abs=1e-8)
    assert gain == pytest.approx(score(graph, labels) - score_before, abs=1e-8)


@given(problems())
def test_aggregation_sums_blocks(problem):
    graph, D, blocks = set_up(problem)
    count = renumber(blocks)
    member = np.eye(count)[blocks]
    expected = member.T @ D @ member
    assert np.allclose(as_dense(aggregate(graph, blocks, count)), expected - np.diag(expected.diagonal()))


def test_gains_stay_exact_when_candidates_are_drawn_from_long_lists():
    rng = np.random.default_rng(0)
    for shape in (150, 3, 3), (2, 150, 150):  # many coupled layers; many nodes with negative edges
        layers = rng.normal(size=shape) * (rng.random(shape) < 6 / shape[1])
        net = mm.MultilayerNetwork.from_arrays(layers)
        graph, D = graph_of(parts_of(net, Objective(omega=0.05))), mm.supra_modularity(net, omega=0.05)
        labels = identity(graph.size)
        gain = leiden(graph, labels, Schedule(5), new_run(0))
        assert gain == pytest.approx(D.quality(labels) - D.quality(identity(graph.size)))


def test_strangers_with_common_enemies_are_merged():
    # No positive edge at all: only the null model says that the nodes of one camp belong together.
    enmity = -np.kron([[0, 1], [1, 0]], np.ones((100, 100)))
    found = mm.detect(mm.MultilayerNetwork.from_arrays([enmity]), method="leiden")
    assert found.sizes.tolist() == [100, 100]


@given(problems())
def test_a_subgraph_is_a_block_of_the_whole(problem):
    graph, D, _ = set_up(problem)
    first, end = sorted(np.random.default_rng(problem.seed).integers(graph.size + 1, size=2).tolist())
    if end > first:
        block = D[first:end, first:end]
        assert np.allclose(as_dense(subgraph(graph, np.arange(first, end))), block - np.diag(block.diagonal()))


@given(problems())
def test_matching_layers_loses_nothing(problem):
    graph, D, labels = set_up(problem)
    assume(graph.size and len(problem.net.layers) > 1)
    match_layers(graph, layering(problem), matched := labels.copy(), new_run(0))
    assert quality(D, matched) >= quality(D, labels) - 1e-9


@given(problems())
def test_subcommunities_keep_to_their_parents_and_gain_what_they_say(problem):
    graph, D, labels = set_up(problem)
    blocks, gain = refine(graph, labels, new_run(0))
    assert (labels[blocks] == labels).all() and gain == pytest.approx(quality(D, blocks) - D.trace(), abs=1e-8)


@given(problems())
def test_a_recoupled_graph_is_that_of_another_omega(problem):
    (graph, D, _), layer = set_up(problem), np.nonzero(problem.net.present)[0]
    assume(len(problem.net.layers) > 1)
    expected = np.where(layer[:, None] == layer, D, 3 * D)
    assert np.allclose(as_dense(recoupled(graph, layering(problem), 3)), expected - np.diag(expected.diagonal()))


def test_gains_stay_exact_when_only_some_candidates_are_looked_up():
    rng = np.random.default_rng(0)
    ends, layer = rng.integers(3000, size=(2, 9000)), rng.integers(400, size=9000)
    net = mm.MultilayerNetwork.from_edgelist(
        pd.DataFrame({"source": ends[0], "target": ends[1], "time": layer}), layer="time"
    )
    graph = graph_of(parts_of(net, Objective(gamma=20), reduced=True))
    before, labels = score(graph, identity(graph.size)), identity(graph.size)
    assert leiden(graph, labels, Schedule(3, 0.0, 0.1, 4), new_run(0)) == pytest.approx(score(graph, labels) - before)


@pytest.fixture
def tiny_regions(monkeypatch):
    """Graphs of eight vertices and more take the path of those with a million."""
    monkeypatch.setattr(regions, "TUNING", regions.TUNING._replace(region_size=1, coarse_region_size=1, coarse_links=1))


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(problem=problems())
def test_regions_gain_what_they_say_and_the_same_on_any_number_of_threads(tiny_regions, problem):
    graph, D, start = set_up(problem)
    found = [start.copy(), start.copy()]
    for labels, n_threads in zip(found, (1, 3), strict=True):
        gain = regions.improve(graph, labels, Schedule(2, 0.0, 0.1, 3), new_run(0, n_threads=n_threads))
        assert gain == pytest.approx(quality(D, labels) - quality(D, start), abs=1e-8)
    assert (found[0] == found[1]).all() and gain >= -1e-9


@pytest.mark.parametrize("omega", [0.5, np.inf])
@pytest.mark.parametrize("method", ["leiden", "auto"])
def test_a_renumbered_network_gets_its_own_nodes_labels(monkeypatch, omega, method):
    monkeypatch.setattr(regions, "TUNING", regions.TUNING._replace(region_size=50, coarse_region_size=5))
    net, planted = mm.generate.planted(600, 3, 6, mixing=0.2, keep=1.0)
    one, two = (mm.detect(net, omega=omega, method=method, n_jobs=n_jobs) for n_jobs in (1, 2))
    assert (one.labels == two.labels).all() and mm.compare(one, planted).by_layer["nmi"].min() > 0.98


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(problem=problems())
def test_scores_and_pieces_in_regions_are_those_of_one_thread(tiny_regions, problem):
    graph, _, labels = set_up(problem)
    assert regions.score_side_by_side(graph, labels, new_run(0, n_threads=3)) == pytest.approx(score(graph, labels))
    assert all(map(np.array_equal, *(pieces_of(graph, labels.copy(), n_threads) for n_threads in (1, 3))))
