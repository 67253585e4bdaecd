"""Belief propagation against enumeration, and as a start for the search."""

from itertools import product

import numpy as np
import pytest
from scipy import sparse
from scipy.special import softmax

import multilayer_mod as mm
from multilayer_mod.model.supra import Objective, parts_of
from multilayer_mod.solvers.beliefs import marginals
from multilayer_mod.solvers.block_model import pooled
from multilayer_mod.solvers.engine.graph import Csr
from multilayer_mod.solvers.engine.messages import reverse_entries


def random_tree(rng, size):
    """With weights of both signs."""
    edges = np.zeros((size, size))
    edges[np.arange(1, size), rng.integers(np.arange(1, size))] = rng.normal(0.5, 1, size - 1)
    return edges + edges.T


def enumerated(matrix, beta, count, pins):
    labels = np.array([g for g in product(range(count), repeat=len(matrix)) if all(g[v] == c for v, c in pins.items())])
    chances = softmax(beta * (np.triu(matrix, 1) * (labels[:, :, None] == labels[:, None, :])).sum(axis=(1, 2)))
    return np.tensordot(chances, np.eye(count)[labels], 1)


def propagated(net, beta, count, pins, **objective):
    parts = parts_of(net, Objective(**objective))
    start = np.full((len(parts.copies), count), 1 / count)
    start[list(pins)] = np.eye(count)[list(pins.values())]
    return marginals(parts, beta, start, np.isin(np.arange(len(start)), list(pins)), rounds=12)


@pytest.mark.parametrize("seed", range(12))
def test_on_a_tree_the_marginals_are_those_of_enumeration(seed):
    """The second layer has no edges, so its couplings are leaves."""
    rng = np.random.default_rng(seed)
    layers = [random_tree(rng, 8)] if seed % 2 else [random_tree(rng, 4), np.zeros((4, 4))]
    net, beta, count = mm.MultilayerNetwork.from_arrays(layers), rng.uniform(0.2, 2.5), 2 + seed % 3 // 2
    pins, objective = {int(v): rng.integers(count) for v in rng.choice(8, 2, replace=False)}, {"gamma": 0, "omega": 0.7}
    exact = enumerated(mm.supra_modularity(net, **objective).toarray(), beta, count, pins)
    assert propagated(net, beta, count, pins, **objective) == pytest.approx(exact, abs=1e-5)


def test_the_null_model_acts_as_it_does_in_the_exact_sum_while_it_is_warm():
    net, pins = mm.datasets.toy(), {0: 0, 1: 0}
    exact = enumerated(mm.supra_modularity(net, omega=0.5).toarray(), 0.4, 2, pins)
    assert abs(propagated(net, 0.4, 2, pins, omega=0.5) - exact).max() < 0.02
    assert abs(propagated(net, 0.4, 2, pins, omega=0.5, gamma=0) - exact).max() > 0.04


def test_a_hub_with_thousands_of_firm_links_follows_their_majority():
    star = sparse.lil_array((3001, 3001))
    star[0, 1:] = star[1:, 0] = 1
    pins = {leaf: int(leaf > 1400) for leaf in range(1, 3001)}
    assert propagated(mm.MultilayerNetwork.from_arrays([star]), 50, 2, pins, gamma=0)[0] == pytest.approx([0, 1])


def test_reverse_entries_of_rows_in_no_order():
    links = Csr(*(np.array(each, np.uint32) for each in ([0, 2, 4, 6], [2, 1, 0, 2, 1, 0])), np.ones(6))
    assert reverse_entries(links).tolist() == [5, 2, 1, 4, 3, 0]


def test_layers_keep_their_own_signals_only_if_those_differ_beyond_chance():
    signals = np.array([0.5, 0.6, 0.7])
    assert pooled(signals, np.full(3, 25)) == pytest.approx(0.6)
    assert pooled(signals, np.full(3, 1e6)) == pytest.approx(signals, abs=1e-3)


def test_with_effort_the_search_reaches_structure_that_is_too_faint_for_local_moves():
    net, planted = mm.generate.planted(500, 20, 4, degree=8, mixing=0.8, seed=2)
    told = mm.detect(net, method="leiden", initial=planted, omega=4).quality
    assert mm.detect(net, omega=4, effort=6).quality > 0.997 * told
