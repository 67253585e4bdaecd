"""What the nulls keep, that they are drawn evenly, and that p-values mean what they say."""

import warnings
from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.signal import lfilter

import multilayer_mod as mm
from benchmarks import calibration
from multilayer_mod.analysis.significance import NULLS
from multilayer_mod.model.supra import Objective
from multilayer_mod.solvers.door import Request, problem_for

from_arrays = mm.MultilayerNetwork.from_arrays


def noise(rng, shape=(4, 14), density=0.3, directed=False, signed=False, weighted=False, two_mode=False, gaps=False):
    size = (*shape, shape[-1])
    layers = (rng.random(size) < density) * (rng.random(size) + 0.1 if weighted else 1.0)
    layers *= rng.choice([-1, 1], size) if signed else 1
    layers = np.triu(layers, 1) + (np.tril(layers, -1) if directed else np.triu(layers, 1).swapaxes(-1, -2))
    sides = np.arange(shape[-1]) % 3 == 0 if two_mode else None
    present = rng.random(shape) > 0.15 * gaps
    layers *= present[..., None] & present[..., None, :] & (sides[:, None] != sides if two_mode else True)
    return from_arrays(layers, directed=directed, ordered=True, sides=sides, present=present.reshape(-1, shape[-1]))


def dense(net):
    return np.array([net.adjacency(layer).toarray() for layer in net.layers])


def samples(net, null, count=1, seed=0, **objective):
    rng = np.random.default_rng(seed)
    draw = NULLS[null](problem_for(net, Objective(**objective), Request("leiden")), rng, np.zeros(1, bool))
    return [problem_for(*draw(rng), Request("leiden")) for _ in range(count)]


@pytest.mark.parametrize("density", [0.3, 0.85])
@pytest.mark.parametrize("kinds", list(product([False, True], repeat=4)))
def test_rewiring_keeps_degrees_weights_sides_and_missing_nodes(density, kinds):
    net = noise(np.random.default_rng(0), (3, 20), density, *kinds, gaps=True)
    before, after = dense(net), dense(samples(net, "rewire")[0].net)
    assert ((before != 0) != (after != 0)).any()
    for sign, axis in product([-1, 1], [1, 2]):
        assert np.array_equal((np.sign(before) == sign).sum(axis), (np.sign(after) == sign).sum(axis))
    assert np.array_equal(np.sort(before.reshape(3, -1)), np.sort(after.reshape(3, -1)))
    assert not after.diagonal(axis1=1, axis2=2).any()
    assert net.directed or np.array_equal(after, after.swapaxes(1, 2))
    assert net.sides is None or not after[:, net.sides[:, None] == net.sides].any()


def test_a_complete_layer_has_its_weights_shuffled_and_keeps_its_loops():
    before = np.corrcoef(np.random.default_rng(0).normal(size=(12, 40)))
    before = (before + before.T) / 2
    for layer in before, abs(before):
        after = dense(samples(from_arrays([layer], loops=True), "rewire")[0].net)[0]
        assert np.array_equal(after.diagonal(), layer.diagonal())
        assert np.array_equal(np.sort(after, None), np.sort(layer, None))
        assert (after != layer).mean() > 0.8


@pytest.mark.parametrize(("edge", "gap"), [(1, 0), (0, 1), (1, -1)])
def test_all_70_graphs_of_degree_2_on_6_nodes_are_equally_likely(edge, gap):
    ring = np.roll(np.eye(6), 1, axis=0)
    net = from_arrays([np.where(ring + ring.T, edge, gap) * (1 - np.eye(6))])
    counts = Counter(sample.net.adjacency(0).toarray().tobytes() for sample in samples(net, "rewire", 700))
    assert len(counts) == 70
    assert stats.chisquare(list(counts.values())).pvalue > 0.001


def test_shuffled_nodes_keep_each_layer_up_to_names():
    net = noise(np.random.default_rng(0), weighted=True, two_mode=True, gaps=True)
    before, after = dense(net), dense(samples(net, "nodes", null_model="bipartite")[0].net)
    assert (before != after).any()
    assert not after[~net.present].any()
    assert np.allclose(np.linalg.eigvalsh(before), np.linalg.eigvalsh(after))


def test_shuffled_layers_take_their_nodes_and_gammas_along():
    net, gamma = noise(np.random.default_rng(0), gaps=True), np.arange(1.0, 5)
    orders = set()
    for sample in samples(net, "order", 200, gamma=gamma):
        origins = sample.objective.gamma.astype(int) - 1
        assert np.array_equal(sample.net.present, net.present[origins])
        assert np.array_equal(dense(sample.net), dense(net)[origins])
        orders.add(tuple(origins))
    assert len(orders) == 24


def test_only_the_ordered_aspect_is_shuffled():
    index = pd.MultiIndex.from_product([["a", "b"], range(4)], names=["subject", "time"])
    net = noise(np.random.default_rng(0), (8, 10)).with_layers(index, ordered=["time"])
    origins = np.array([sample.objective.gamma for sample in samples(net, "order", 10, gamma=np.arange(8))])
    assert np.array_equal(origins[:, :4] + 4, origins[:, 4:])
    assert len(np.unique(origins, axis=0)) > 1


@pytest.mark.parametrize("null", ["rewire", "strength", "nodes", "order"])
@pytest.mark.filterwarnings("ignore:null=.rewire. does not fit", "ignore:Edges tend to be mutual")
def test_p_values_are_uniform_without_structure(null):
    rng = np.random.default_rng(0)
    kinds = ({"directed": run % 2 == 1, "signed": run % 3 == 1, "gaps": run % 5 == 1} for run in range(75))
    nets = (noise(rng, (6, 12), weighted=True, **kind) for kind in kinds)
    values = [mm.significance(net, null=null, n_samples=4, seed=rng, omega=0.3, n_jobs=1).p_value for net in nets]
    assert stats.chisquare(np.bincount(np.rint(np.multiply(values, 5)).astype(int), minlength=6)[1:]).pvalue > 0.001


@pytest.mark.parametrize("null", ["rewire", "strength", "nodes", "order"])
def test_planted_structure_gets_the_smallest_p_value_on_any_number_of_threads(null):
    net, _ = mm.generate.planted(60, 10, 3, degree=12, mixing=0.2, keep=0.8)
    one, three = (mm.significance(net, null=null, n_samples=19, n_jobs=n_jobs) for n_jobs in (1, 3))
    assert one.p_value == 0.05
    assert one.z_score == pytest.approx((one.observed - one.null_values.mean()) / one.null_values.std(ddof=1))
    assert np.array_equal(one.null_values, three.null_values)
    assert np.array_equal(one.partition.labels, mm.detect(net, method="leiden").labels)


@pytest.mark.parametrize("method", ["auto", "louvain", "mspec", "mean_spectral", "layerwise_spectral"])
def test_other_methods(method):
    net = noise(np.random.default_rng(0), (3, 8), 0.5)
    result = mm.significance(net, null="order", n_samples=2, method=method, omega=0.5)
    assert result.observed == mm.detect(net, method=method, omega=0.5).modularity
    assert np.isfinite(result.null_values).all()


def test_ties_count_against_the_observed_network():
    pairs = from_arrays([np.kron(np.eye(3), [[0, 0.1], [0.1, 0]])])
    result = mm.significance(pairs, n_samples=19)
    assert (result.p_value, result.z_score) == (1, 0)
    mixed = replace(result, null_values=result.observed + np.array([-1e-15, -0.1, 0.1, -0.2]))
    assert mixed.p_value == 3 / 5


def test_a_null_that_cannot_change_the_objective_is_an_error():
    rng = np.random.default_rng(0)
    net, full = noise(rng), 1 - np.eye(5)
    star = np.zeros((5, 5))
    star[0, 1:] = star[1:, 0] = 1
    for network, null, objective in [
        (net, "order", {"coupling": "categorical"}),
        (noise(rng, gaps=True), "order", {"coupling": mm.Coupling(np.ones((4, 4)))}),
        (net, "order", {"omega": 0}),
        (noise(rng, (2, 14)), "order", {}),
        (mm.datasets.karate(layers=3), "order", {"coupling": "ordinal"}),
        (net, "nodes", {"omega": 0}),
        (net, "nodes", {"layer_weights": [1, 0, 0, 0]}),
        (noise(rng, (1, 14)), "nodes", {}),
        (from_arrays([full, full]), "nodes", {}),
        (from_arrays([full, star, 0 * full]), "rewire", {}),
        (from_arrays([0 * full]), "rewire", {}),
        (net, "rewire", {"layer_weights": 0}),
        (from_arrays([star * np.add.outer(range(5), range(5))]), "strength", {}),
        (from_arrays([0 * full]), "strength", {}),
        (mm.from_timeseries(rng.normal(size=(3, 50))), "common", {}),
        (mm.from_timeseries(rng.normal(size=(2, 6, 50))), "stationary", {}),
    ]:
        with pytest.raises(mm.InputError, match="cannot change the objective"):
            mm.significance(network, null=null, **objective)


@pytest.mark.parametrize(
    "option",
    [
        {"null": "time"},
        {"null": "common"},
        {"null": "stationary"},
        {"alternative": "up"},
        {"statistic": "flexibility"},
        {"statistic": mm.flexibility},
        {"statistic": lambda _: np.nan},
        {"statistic": lambda _: None},
        {"n_samples": 0},
        {"method": "best"},
        {"n_jobs": 0},
    ],
)
def test_bad_options(option):
    with pytest.raises(mm.InputError, match=next(iter(option))):
        mm.significance(mm.datasets.karate(layers=2), **option)


@pytest.mark.parametrize("density", [0.4, 1])
@pytest.mark.parametrize(("directed", "signed", "two_mode"), list(product([False, True], repeat=3)))
def test_strengths_are_kept_by_direction_sign_and_side(density, directed, signed, two_mode):
    net = noise(np.random.default_rng(0), (2, 40), density, directed, signed, True, two_mode, gaps=True)
    factors = np.random.default_rng(1).lognormal(0, 0.7, 40)
    before = dense(net) * np.outer(factors, factors) + np.eye(40) * net.present[..., None] / 100
    net = (
        from_arrays(before, directed=directed, present=net.present, sides=net.sides, loops=True)
        if not two_mode
        else net
    )
    before, after = dense(net), dense(samples(net, "strength")[0].net)
    assert (~np.isclose(before, after)).sum() > 0.8 * np.count_nonzero(before)
    for sign, axis in product([-1, 1], [1, 2]):
        assert np.array_equal((np.sign(before) == sign).sum(axis), (np.sign(after) == sign).sum(axis))
        np.testing.assert_allclose((sign * after).clip(0).sum(axis), (sign * before).clip(0).sum(axis), rtol=1e-3)
    assert np.array_equal(after.diagonal(axis1=1, axis2=2), before.diagonal(axis1=1, axis2=2))
    assert directed or np.array_equal(after, after.swapaxes(1, 2))
    assert not two_mode or not after[:, net.sides[:, None] == net.sides].any()


@pytest.mark.parametrize("scale", [1e-120, 1, 1e120])
def test_blocks_without_noise_are_dissolved_in_any_unit(scale):
    group = np.arange(24) % 3
    net = from_arrays([np.where(np.equal.outer(group, group), 5, 1) * (1 - np.eye(24)) * scale])
    assert abs(mm.modularity(samples(net, "strength")[0].net, group)) < 0.1 < mm.modularity(net, group)
    assert mm.significance(net, n_samples=19).p_value == 0.05


def test_weights_that_the_strengths_explain_leave_the_edges_free_to_move():
    rng, group = np.random.default_rng(0), np.arange(60) % 3
    factors, chance = rng.lognormal(0, 0.5, 60), np.where(np.equal.outer(group, group), 0.5, 0.03)
    upper = np.triu(np.outer(factors, factors) * (rng.random((60, 60)) < chance), 1)
    assert mm.significance(from_arrays([upper + upper.T]), n_samples=19).p_value == 0.05


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_weights_of_wildly_different_sizes():
    upper = np.triu(10 ** np.random.default_rng(0).uniform(-100, 100, (20, 20)), 1)
    assert np.isfinite(mm.significance(from_arrays([upper + upper.T]), n_samples=5).null_values).all()


def recorded(seed=0, shape=(12, 120), **options):
    return mm.from_timeseries(np.random.default_rng(seed).normal(size=shape), **options)


@pytest.mark.parametrize("n_samples", [300, 301])
def test_what_surrogate_signals_keep(n_samples):
    rng = np.random.default_rng(0)
    smooth = lfilter([1], [1, -0.8], rng.normal(size=(33, n_samples)))
    signals = smooth[:30] + np.linspace(0, 2, 30)[:, None] * smooth[30] + smooth[31:][np.arange(30) % 2] / 2
    signals[:5] += 4 * rng.normal(size=(5, n_samples))
    net = mm.from_timeseries(signals, window=50)
    steady, apart = (samples(net, null)[0].net._signals.values[0] for null in ("stationary", "common"))
    np.testing.assert_allclose(np.corrcoef(steady), np.corrcoef(signals), atol=1e-12)
    spectra = [abs(np.fft.rfft(stats.zscore(each, axis=1))) for each in (signals, steady)]
    np.testing.assert_allclose(*spectra, atol=1e-9)
    real, drawn = (stats.zscore(each, axis=1) for each in (signals, apart))
    for kept in lambda x: (x[:, 1:] * x[:, :-1]).mean(axis=1), lambda x: x @ x.mean(axis=0) / n_samples:
        assert abs(kept(drawn) - kept(real)).mean() < 0.04 < kept(real).std() / 3
    contrasts = [np.var((-1) ** np.arange(30) @ each) for each in (real, drawn)]
    assert contrasts[1] < contrasts[0] / 2


@pytest.mark.filterwarnings("ignore::multilayer_mod.MultilayerWarning", "error::RuntimeWarning")
@pytest.mark.parametrize("null", ["common", "stationary"])
def test_surrogates_have_the_gaps_of_the_real_signals(null):
    signals = np.random.default_rng(0).normal(size=(4, 8, 60))
    signals[0, 2], signals[1, 3], signals[1, :, 22:38], signals[2] = 1, np.nan, np.nan, np.nan
    signals[3] -= signals[3].mean(axis=0)
    net = mm.from_timeseries(signals, window=20)
    other = samples(net, null)[0].net
    assert np.array_equal(dense(other) != 0, dense(net) != 0) and not np.allclose(dense(other), dense(net))
    one, two = (mm.significance(net, null=null, n_samples=5, n_jobs=n_jobs).null_values for n_jobs in (1, 2))
    assert np.array_equal(one, two)


@pytest.mark.parametrize("name", [name for name in calibration.KINDS if "omega 1" not in name])
def test_false_alarms_and_power(name):
    """A small version of the table in the docs. A fair test would fail it less than once in a thousand times."""
    lively = name.replace("omega 4", "omega 1")  # at 4 no node of a stationary recording ever moves
    without = np.array([calibration.trial(lively, False, 1, number)[1] for number in range(16)])
    assert (without <= 0.05).sum() <= 4
    ties = "flexibility" in name or "large" in name  # no node moves, or one community is best, in all networks
    assert 0.27 < without.mean() < (0.95 if ties else 0.8)
    assert sum(calibration.trial(name, True, 1, number)[1] <= 0.05 for number in range(4)) >= 3


def test_auto_takes_the_null_that_fits_and_names_it():
    rng = np.random.default_rng(0)
    for null, net in [
        ("rewire", noise(rng, signed=True)),
        ("rewire", from_arrays(dense(noise(rng)) * np.arange(1, 5)[:, None, None])),
        ("strength", noise(rng, weighted=True)),
        ("strength", noise(rng, density=1, weighted=True, signed=True)),
        ("strength", from_arrays(dense(noise(rng, density=1, weighted=True)) / 100)),
        ("common", recorded(window=40, step=10).with_layers(range(9))),
    ]:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            result = mm.significance(net, n_samples=2, omega=0.5)
        assert result.null == null and f"null={null!r}" in repr(result)


CORRELATIONS = np.corrcoef(np.random.default_rng(0).normal(size=(30, 20)))
HOLLOW = CORRELATIONS * (1 - np.eye(30))


@pytest.mark.parametrize(
    ("net", "null", "message"),
    [
        (noise(np.random.default_rng(0), weighted=True), "rewire", "without keeping the strengths"),
        (recorded(), "rewire", "transitive"),
        (recorded(), "strength", "transitive"),
        (recorded(window=40, step=39), "nodes", "overlapping"),
        (recorded(window=30, step=10), "order", "overlapping"),
        *[
            (from_arrays([matrix], loops=True), "strength", "transitive")
            for matrix in (CORRELATIONS, HOLLOW, HOLLOW.round(2), np.arctanh(HOLLOW), 50 * CORRELATIONS)
        ],
    ],
)
def test_a_null_that_does_not_fit_says_why(net, null, message):
    with pytest.warns(mm.MultilayerWarning, match=message):
        assert message in repr(mm.significance(net, null=null, n_samples=2, omega=0.5))


@pytest.mark.filterwarnings("error")
def test_windows_that_share_no_sample_may_be_shuffled():
    assert "caution" not in repr(
        mm.significance(recorded(shape=(2, 8, 90), window=30), null="order", n_samples=2, omega=0.5)
    )


def test_a_lead_that_reciprocity_explains_is_no_finding():
    rng, inside = np.random.default_rng(0), np.equal.outer(np.arange(60) % 3, np.arange(60) % 3)

    def mutual(chance):
        layers = (rng.random((3, 60, 60)) < chance) * (1 - np.eye(60))
        return from_arrays(np.where(np.tril(rng.random(layers.shape) < 0.6), layers.swapaxes(1, 2), layers))

    noise = mutual(0.12)
    with pytest.warns(mm.MultilayerWarning, match=r"reciprocity 0\.[56]"):
        assert mm.significance(noise, null="rewire", n_samples=19, omega=0.5).p_value == 0.05
    fair = mm.significance(noise, n_samples=19, omega=0.5)
    assert fair.p_value > 0.05 and "without the directions" in repr(fair)
    assert "caution" not in repr(mm.significance(mutual(0.03 + 0.3 * inside), n_samples=19, omega=0.5))


def test_any_statistic_on_either_side():
    net, _ = mm.generate.planted(40, 3, 2, degree=10, mixing=0.1)
    options = {"n_samples": 19, "omega": 0.5}
    plain = mm.significance(net, **options)
    for sign, p_values in (1, [0.05, 1, 0.1]), (-1, [1, 0.05, 0.1]):
        for alternative, p_value in zip(["greater", "less", "two-sided"], p_values, strict=True):
            tiny = mm.significance(
                net, statistic=lambda found, by=sign * 1e-20: by * found.modularity, alternative=alternative, **options
            )
            assert tiny.p_value == p_value and tiny.z_score == pytest.approx(sign * plain.z_score)
            assert ("not tested" in repr(tiny)) == (p_value == 1)
    np.testing.assert_allclose(tiny.null_values, -1e-20 * plain.null_values)
    assert mm.significance(net, statistic=lambda _: 0, alternative="two-sided", **options).p_value == 1


@pytest.mark.filterwarnings("error")
def test_a_random_graph_that_lasts_is_no_finding_and_lasting_communities_are():
    def lasting(mixing):
        return mm.MultilayerNetwork.from_arrays(
            [mm.generate.planted(60, 1, 3, degree=6, mixing=mixing)[0].adjacency(0)] * 3
        )

    with pytest.warns(mm.MultilayerWarning, match="several layers"):
        mm.significance(lasting(1), null="rewire", n_samples=19, omega=1)
    fair = mm.significance(lasting(1), n_samples=19, omega=1)
    assert fair.p_value > 0.05 and "sum of the layers" in repr(fair)
    assert mm.significance(lasting(0.1), n_samples=19, omega=1).p_value == 0.05


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", [np.corrcoef, np.cov, lambda x: np.arctanh(np.corrcoef(x) * (1 - np.eye(len(x))))])
def test_bare_correlations_have_few_false_alarms_and_much_power(form):
    def p_value(seed, strength):
        rng = np.random.default_rng(seed)
        signals = rng.normal(size=(24, 120)) + rng.normal(size=120) + strength * rng.normal(size=(3, 120)).repeat(8, 0)
        net = from_arrays([form(signals[:, start : start + 60]) for start in (0, 30, 60)], ordered=True, loops=True)
        return mm.significance(net, n_samples=19).p_value

    assert np.mean([p_value(seed, 0) for seed in range(8)]) > 0.25 and p_value(0, 1) == 0.05
