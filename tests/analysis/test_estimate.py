"""The estimated gamma and omega are those of the block model, and doubtful ones are flagged."""

from itertools import combinations, permutations

import numpy as np
import pytest

import multilayer_mod as mm
from multilayer_mod.analysis.estimate import BlockModel, pairs_by_distance
from multilayer_mod.analysis.movement.compared import axes_of
from multilayer_mod.model.run_lengths import encode

from_arrays = mm.MultilayerNetwork.from_arrays


def dense(net):
    return np.array([net.adjacency(layer).toarray() for layer in net.layers])


def nmi(estimate, labels):
    return mm.compare(estimate.partition, labels).by_layer["nmi"].mean()


def log_posterior(net, labels, fit, n_communities, orders):
    """Of Poisson edges and copied labels, written out; the prior is the mean over the given orders of the layers."""
    total, p = 0.0, fit.p[0]
    for matrix, row in zip(dense(net), labels, strict=True):
        theta = np.where(row[:, None] == row, fit.theta_in, fit.theta_out)
        expected = np.outer(matrix.sum(axis=1), matrix.sum(axis=0)) / matrix.sum()
        total += (matrix * np.log(theta) - theta * expected).sum() / (1 if net.directed else 2)
    for order in orders:
        before, after = labels[list(order)][:-1], labels[list(order)][1:]
        links = np.log(p * (before == after) + (1 - p) / n_communities)
        total += links[(before >= 0) & (after >= 0)].sum() / len(orders)
    return total


@pytest.mark.parametrize(("coupling", "missing"), [("ordinal", 0), ("ordinal", 0.2), ("categorical", 0)])
@pytest.mark.parametrize("directed", [False, True])
def test_the_quality_at_the_fit_is_the_log_posterior(coupling, missing, directed):
    net, labels = mm.generate.planted(40, 4, 3, keep=0.7, coupling=coupling)
    rng = np.random.default_rng(0)
    present = rng.random(labels.shape) >= missing
    layers = dense(net) * present[:, None] * present[:, :, None] * (rng.random((4, 40, 40)) < 0.7 if directed else 1)
    net, labels = from_arrays(layers, present=present, directed=directed), np.where(present, labels, -1)
    fit = BlockModel(net, axes_of(net, coupling), "newman", 1.0).fit(encode(labels))
    orders = [range(4)] if coupling == "ordinal" else list(permutations(range(4)))
    objective = {"gamma": fit.gamma, "omega": fit.omega[0], "coupling": coupling, "normalize": False}
    other = np.where(present, rng.integers(3, size=labels.shape), -1)
    gain = mm.modularity(net, labels, **objective) - mm.modularity(net, other, **objective)
    best = log_posterior(net, labels, fit, 3, orders)
    factor = np.log(fit.theta_in / fit.theta_out) / (1 if directed else 2)
    assert best - log_posterior(net, other, fit, 3, orders) == pytest.approx(gain * factor)
    for name in ("theta_in", "theta_out", "p")[: 3 if coupling == "ordinal" else 2]:
        for step in 0.99, 1.01:
            assert log_posterior(net, labels, fit._replace(**{name: getattr(fit, name) * step}), 3, orders) < best


def test_a_shuffled_chain_with_missing_copies():
    net, labels = mm.generate.planted(3000, 5, 4, degree=4, keep=0.7)
    (axis,) = axes = axes_of(net, "categorical")
    shuffled = from_arrays([net.adjacency(layer) for layer in (3, 0, 4, 1, 2)])
    assert BlockModel(shuffled, axes, "newman", 1.0).fit(encode(labels[[3, 0, 4, 1, 2]])).p == pytest.approx(
        [0.7], abs=0.02
    )
    present = np.random.default_rng(0).random((5, 30)) < 0.6
    distances = [b - a for count in present.sum(axis=0) for a, b in combinations(range(count), 2)]
    assert pairs_by_distance(present, axis).tolist() == np.bincount(distances)[1:].tolist()


@pytest.mark.parametrize("coupling", ["ordinal", "categorical"])
@pytest.mark.parametrize("start", [{}, {"gamma": 0.05}, {"omega": 1000}, {"gamma": 300, "omega": 0}])
def test_planted_labels_are_found_from_degenerate_starts(coupling, start):
    net, labels = mm.generate.planted(120, 5, 4, keep=0.8, mixing=0.3, coupling=coupling)
    estimate = mm.estimate_parameters(net, method="leiden", **start)
    assert estimate.converged and nmi(estimate, labels) > 0.9
    assert estimate.history["note"].iloc[0] or not start
    again = mm.detect(net, gamma=estimate.gamma, omega=estimate.omega, method="leiden")
    assert (again.labels == estimate.partition.labels).all()


def test_no_change_and_no_edge_between_communities():
    net, labels = mm.generate.planted(60, 4, 3, keep=1, mixing=0)
    with pytest.warns(mm.MultilayerWarning, match="no upper limit"):
        estimate = mm.estimate_parameters(net)
    assert estimate.converged and nmi(estimate, labels) == 1 and 0 < estimate.omega < np.inf and estimate.gamma > 0


def test_no_convergence_is_said():
    with pytest.warns(mm.MultilayerWarning, match="did not converge in 1 step"):
        estimate = mm.estimate_parameters(mm.generate.planted(60, 4, 3)[0], max_steps=1)
    assert not estimate.converged and estimate.gamma == 1 and "did not converge" in repr(estimate)
    with pytest.warns(mm.MultilayerWarning, match="cycle: the partitions were degenerate"):
        assert not mm.estimate_parameters(from_arrays([1 - np.eye(6)] * 2), method="leiden").converged


def test_the_unit_of_the_weights_scales_omega_alone():
    layers = dense(mm.generate.planted(90, 4, 3, mixing=0.2)[0])
    plain, small = (mm.estimate_parameters(from_arrays(layers * unit, ordered=True)) for unit in (1, 1 / 64))
    large = mm.estimate_parameters(from_arrays(layers * 8, ordered=True), weight_unit=8)
    assert [small.gamma, large.gamma] == pytest.approx([plain.gamma] * 2)
    assert [small.omega * 64, large.omega / 8] == pytest.approx([plain.omega] * 2)


def test_an_omega_for_each_aspect():
    keep = {"subject": 0.5, "time": 0.95}
    net, labels = mm.generate.planted(120, {"subject": 2, "time": 4}, 4, keep=keep, mixing=0.3)
    estimate = mm.estimate_parameters(net, omega={"time": 0.2, "subject": 0.1}, method="leiden")
    assert estimate.history.loc[1, ["omega subject", "omega time"]].tolist() == [0.1, 0.2]
    assert estimate.omega["time"] > 2 * estimate.omega["subject"] > 0 and nmi(estimate, labels) > 0.9


def test_one_layer():
    estimate = mm.estimate_parameters(mm.generate.planted(90, 1, 3)[0])
    assert estimate.converged and estimate.omega == 0 and estimate.partition.n_communities == 3


@pytest.mark.parametrize(
    ("factor", "options", "message"),
    [
        (0, {}, "no edges"),
        (-1, {}, "negative"),
        (1, {"gamma": 0}, "gamma"),
        (1, {"omega": -1}, "omega"),
        (1, {"coupling": mm.Coupling()}, "coupling"),
        (1, {"coupling": {}}, "no aspect"),
        (1, {"weight_unit": 0}, "weight_unit"),
        (1, {"max_steps": 0}, "max_steps"),
        (1, {"method": "best"}, "method"),
    ],
)
def test_bad_input(factor, options, message):
    with pytest.raises(mm.InputError, match=message):
        mm.estimate_parameters(from_arrays([factor * (1 - np.eye(4))] * 2), **options)
