import numpy as np
import pandas as pd
import pytest

import multilayer_mod as mm
from benchmarks.changes import edges, trial
from multilayer_mod.analysis.layers.residuals import node_products, residuals_of
from multilayer_mod.generate import planted_layer

from_arrays = mm.MultilayerNetwork.from_arrays


@pytest.mark.parametrize("density", [0.02, 0.5])
@pytest.mark.parametrize("kind", ["undirected", "directed", "signed", "signed and directed", "two-mode"])
def test_similarity_is_that_of_the_dense_modularity_matrices(kind, density):
    rng = np.random.default_rng(0)
    layers = rng.normal(size=(4, 60, 60)) * (rng.random((4, 60, 60)) < density) * (1 - np.eye(60))
    layers, sides = layers if "signed" in kind else abs(layers), np.arange(60) < 20 if kind == "two-mode" else None
    if "directed" not in kind.split():
        layers = np.triu(layers) * (1 if sides is None else np.not_equal.outer(sides, sides))
        layers += layers.swapaxes(1, 2)
    roots = np.sign(layers) * np.sqrt(abs(layers))
    roots /= abs(roots).sum(axis=(1, 2), keepdims=True)
    dense = roots.copy()
    for layer, own in zip(dense, roots, strict=True):
        for sign in 1, -1:
            if (part := (sign * own).clip(0)).any():
                expected = np.outer(part.sum(axis=1), part.sum(axis=0)) / part.sum()
                layer -= sign * expected * (1 if sides is None else 2 * np.not_equal.outer(sides, sides))
        np.fill_diagonal(layer, 0)
    net, flat = from_arrays(layers, sides=sides), dense.reshape(4, -1)
    flat = flat / np.linalg.norm(flat, axis=1, keepdims=True)
    assert np.allclose(mm.compare_layers(net).similarity, flat @ flat.T)
    both = dense[0] * dense[3]
    parts = node_products(residuals_of(net, roots=True), np.array([3, -1, -1, -1]))
    assert np.allclose(parts.toarray()[0], both.sum(axis=0) + both.sum(axis=1))


@pytest.mark.parametrize("name", ["edges", "half move", "densities, rising", "lasting edges", "signals"])
def test_changes_and_states_are_found_and_steady_networks_have_none(name):
    assert trial(name, True, 1, 0) == (True, True) and trial(name, False, 1, 0)[0]


def test_overlapping_windows_and_drift_raise_no_alarm():
    assert trial("signals, overlapping", False, 1, 0)[0] and trial("signals, overlapping", True, 1, 0)[0]
    drifting = (mm.generate.planted(100, 30, 3, keep=0.9, seed=seed)[0] for seed in range(40))
    assert sum(len(mm.compare_layers(net, alpha=0.05).change_points) > 0 for net in drifting) <= 4


def test_correlations_without_their_signals_get_a_warning():
    net = mm.from_timeseries(np.random.default_rng(0).normal(size=(30, 600)), window=50, step=10)
    with pytest.warns(mm.MultilayerWarning, match="from_timeseries"):
        found = mm.compare_layers(from_arrays([net.adjacency(each) for each in net.layers], ordered=True))
    assert found.change_points.empty and found.groups.eq(0).all()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kinds", [[0] * 12, [0, 1, 2] * 4, [0, 0, 1, 1], [0] * 9 + [1] * 2 + [2], list(range(8))])
def test_kindred_relations_of_any_density(kinds, seed):
    rng = np.random.default_rng(seed)
    labels = rng.integers(4, size=(8, 300))
    layers = [planted_layer(labels[kind], 150 * rng.integers(12, 80), 0.3, None, rng) for kind in kinds]
    found = mm.compare_layers(from_arrays(layers))
    assert found.groups.factorize()[0].tolist() == kinds and list(found.change_points) == ["layer", "p_value"]


def test_each_subject_has_its_own_change_points_and_empty_layers_are_passed_over():
    rng = np.random.default_rng(0)
    parts = {"changing": edges(rng, True), "steady": edges(rng, False)}
    layers = {(name, at): net.adjacency(at) * (at != 3) for name, net in parts.items() for at in range(32)}
    found = mm.compare_layers(from_arrays(layers, aspects=["subject", "time"], ordered=["time"]))
    expected = pd.DataFrame({"subject": "changing", "time": [8, 16, 24]})
    assert found.change_points[["subject", "time"]].equals(expected) and (found.change_points["p_value"] < 0.01).all()
    assert found.groups["steady", 3] == -1 and found.similarity["steady", 3].isna().all()
    assert [line[0, 1] for line in found.plot().collections[0].get_segments()] == [7.5, 15.5, 23.5]


def test_both_lunches_of_the_school(data):
    found = mm.compare_layers(mm.datasets.load("primary_school", window="1h"))
    assert sorted(found.change_points.nsmallest(4, "p_value")["time"] / 3600) == [12, 14, 36, 38]
    assert found.groups[found.groups > 0].index.tolist() == [3600 * hour for hour in (12, 13, 36, 37)]


def test_bad_input():
    with pytest.raises(mm.InputError, match="two layers"):
        mm.compare_layers(mm.datasets.karate(layers=1))
    with pytest.raises(mm.InputError, match="alpha"):
        mm.compare_layers(mm.datasets.toy(), alpha=5)
    with pytest.warns(mm.MultilayerWarning, match="too few layers"):
        assert mm.compare_layers(mm.generate.planted(50, 3, 2)[0]).change_points.empty


@pytest.mark.parametrize("seed", range(3))
def test_nodes_that_leave_are_no_change(seed):
    net, _ = mm.generate.planted(120, 12, 3, degree=24, mixing=0.2, keep=1, seed=seed)
    there = (np.arange(12)[:, None] < 6) | (np.arange(120) % 2 == 0)
    layers = [net.adjacency(at).toarray() * np.outer(own, own) for at, own in enumerate(there)]
    assert mm.compare_layers(from_arrays(layers, ordered=True, present=there)).change_points.empty


@pytest.mark.parametrize("states", [[0, 1] * 8, ([0] * 5 + [1] * 2) * 4])
def test_states_that_alternate_fast(states):
    rng = np.random.default_rng(0)
    labels = rng.integers(3, size=(2, 60))
    net = from_arrays([planted_layer(labels[state], 300, 0.2, None, rng) for state in states], ordered=True)
    assert mm.compare_layers(net).groups.factorize()[0].tolist() == states
