"""A cohort equals a loop over its subjects, and the measures equal their definitions."""

import warnings
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx

import multilayer_mod as mm

pytestmark = pytest.mark.filterwarnings("error::multilayer_mod.MultilayerWarning")
SYSTEMS = list("bbbbaaaacccc")
MEASURES = [mm.flexibility, mm.persistence, mm.promiscuity, mm.cohesion, mm.disjointedness]
MEASURES += [lambda *a, **k: mm.recruitment(*a, SYSTEMS, **k), lambda *a, **k: mm.integration(*a, SYSTEMS, **k)]
TABLES = [mm.allegiance, lambda *a, **k: mm.system_allegiance(*a, SYSTEMS, relative=True, **k)]


@pytest.fixture(scope="module")
def scans():
    rng = np.random.default_rng(1)
    return {name: rng.normal(size=(12, length)) for name, length in {"z": 100, "x": 60, "y": 80}.items()}


@pytest.fixture(scope="module")
def net(scans):
    return mm.from_timeseries(scans, window=20, aspects="subject").map_weights("positive")


@pytest.mark.parametrize("measure", MEASURES + TABLES)
def test_a_cohort_of_unequal_scans_equals_a_loop(scans, net, measure):
    found = measure(mm.sweep(net, gamma=1.2, omega=0.1, runs=5, seed=0, by="subject"))
    assert found.index.get_level_values("subject").unique().tolist() == list(scans)
    for subject, scan in scans.items():
        own = mm.from_timeseries(scan, window=20).map_weights("positive")
        runs = [mm.detect(own, gamma=1.2, omega=0.1, method="leiden", seed=seed) for seed in range(5)]
        assert np.allclose(
            found.loc[subject],
            np.mean([measure(run) for run in runs], axis=0),
            atol=0.05 * (measure is TABLES[1]) + 1e-12,
        )
        assert np.allclose(found.loc[subject], measure(runs))


@pytest.mark.parametrize("measure", MEASURES + TABLES)
@pytest.mark.parametrize("by", ["subject", "window"])
def test_a_joint_partition_is_measured_within_each_value(measure, by):
    net = mm.from_timeseries(np.random.default_rng(0).normal(size=(3, 12, 80)), window=20, aspects="subject")
    joint = mm.detect(net, omega=0.05)
    found = measure(joint, by=by)
    for value in net.layers.unique(by):
        labels = joint.labels[net.layers.get_level_values(by) == value]
        assert np.allclose(found.loc[value], measure(labels, network=net.select(**{by: value})))


def test_layers_that_were_not_coupled_are_not_compared_within_a_subject(net):
    joint = mm.detect(net, omega=0.1, coupling={"subject": "categorical"})
    with pytest.warns(mm.MultilayerWarning, match="solved apart"):
        assert mm.flexibility(joint, by="subject").isna().all(axis=None)


def test_the_tables_and_parts_of_a_cohort(net):
    gammas = np.linspace(0.8, 1.4, len(net.layers))
    swept = mm.sweep(net, gamma=[1, gammas], omega=[0.1, 0.2], runs=2, by="subject")
    assert swept.to_frame()["subject"].tolist() == list("z" * 8 + "x" * 8 + "y" * 8) and len(swept.agreement()) == 12
    best = swept.of("x").best(gamma=gammas[5:8], omega=0.2)
    assert np.array_equal(mm.detect(net.select(subject="x"), **best.parameters).labels, best.labels)
    assert swept.plot(ax=Figure().subplots()).images[0].get_array().shape == (2, 2) and "3 values" in repr(swept)
    assert mm.persistence(swept, per="layer").loc["x", 1.0, 0.2].count() == 2
    for call, words in [
        (swept.best, "sweep.of"),
        (swept.domains, "sweep.of"),
        (lambda: mm.consensus(swept), "sweep.of"),
        (lambda: mm.integration(swept.of("x"), SYSTEMS[:5]), "5 systems for 12 nodes"),
        (lambda: mm.detect(net, omega="auto"), "cross_validate"),
        (lambda: mm.explore(net, sweep=swept), "sweep.of"),
        (lambda: swept.of("w"), "'z', 'x', 'y'"),
        (lambda: swept.of("x").of("x"), "by="),
        (lambda: mm.flexibility(swept, by="window"), "Leave out"),
        (lambda: mm.sweep(net, gamma=1, omega=1, by="person"), "subject"),
        (lambda: mm.sweep(net, gamma=1, omega={"subject": 1, "window": 1}, by="subject"), "Leave that aspect out"),
    ]:
        with pytest.raises(mm.InputError, match=words):
            call()


def labelled(seed, ordered=True):
    labels = np.random.default_rng(seed).integers(-1, 3, size=(6, 12))
    return labels, mm.MultilayerNetwork.from_arrays(np.zeros((6, 12, 12)), present=labels >= 0, ordered=ordered)


@pytest.mark.parametrize("ordered", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_cohesion_and_disjointedness_by_counting(seed, ordered):
    labels, net = labelled(seed, ordered)
    counts = np.zeros((4, 12))
    for before, after in pairwise(labels) if ordered else combinations(labels, 2):
        for node in np.flatnonzero((before >= 0) & (after >= 0)):
            moved, others = before[node] != after[node], ((before == before[node]) & (after == after[node])).sum() - 1
            counts[:, node] += 1, moved and others > 0, moved and not others, moved * others
    found = [
        mm.cohesion(labels, network=net),
        mm.disjointedness(labels, network=net),
        mm.cohesion(labels, network=net, strength=True),
    ]
    with np.errstate(invalid="ignore"):
        assert np.allclose(found, counts[1:] / counts[0], equal_nan=True)
    assert np.allclose(found[0] + found[1], mm.flexibility(labels, network=net), equal_nan=True)


def test_system_allegiance_by_averaging_and_by_shuffling():
    labels = np.random.default_rng(0).integers(3, size=(6, 12))
    labels[:, :4] = 0
    net, systems = mm.MultilayerNetwork.from_arrays(np.zeros((6, 12, 12))), np.array([*SYSTEMS[:-1], None])
    together = (labels[:, :11, None] == labels[:, None, :11]).mean(axis=0) + np.diag(np.full(11, np.nan))

    def by_hand(names):
        return np.array([[np.nanmean(together[np.ix_(names == a, names == b)]) for b in "abc"] for a in "abc"])

    assert np.allclose(mm.system_allegiance(labels, systems, network=net), by_hand(systems[:11]))
    rng = np.random.default_rng(0)
    shuffled = np.mean([by_hand(rng.permutation(systems[:11])) for _ in range(1000)], axis=0)
    assert np.allclose(
        mm.system_allegiance(labels, systems, network=net, relative=True), by_hand(systems[:11]) / shuffled, rtol=0.05
    )
    declared = pd.Series(pd.Categorical(SYSTEMS, list("cab")))
    assert mm.system_allegiance(labels, declared, network=net).index.tolist() == list("cab")


def test_the_picture_is_the_subjects_mean_in_the_order_of_the_systems(net):
    swept = mm.sweep(net, gamma=1, omega=0.1, runs=3, by="subject")
    ax = mm.plot.allegiance(swept, [f"${name}^" for name in SYSTEMS], ax=Figure().subplots())
    ax.figure.canvas.draw()
    mean = mm.allegiance(swept).groupby(level=1).mean().to_numpy()
    assert [label.get_text() for label in ax.get_yticklabels()] == ["$a^", "$b^", "$c^"]
    assert np.sort(ax.images[0].get_array()[:4, 4:8], axis=None).data == approx(np.sort(mean[4:8, :4], axis=None))
    assert [patch.get_width() for patch in ax.patches] == [4, 4, 4]
    assert len(mm.plot.allegiance(swept.of("x").best(), ax=Figure().subplots()).get_yticklabels()) == 12


def test_consensus_of_arrays_is_that_of_partitions():
    net, _ = mm.generate.planted(60, 3, 3, degree=6, mixing=0.55)
    swept = mm.sweep(net, gamma=1, omega=0.3, runs=12)
    arrays, agreed = np.array([run.labels for run in swept.partitions]), mm.consensus(swept)
    assert np.array_equal(mm.consensus(arrays).labels, agreed.labels)
    assert mm.consensus(arrays, network=net).within_quality == approx(agreed.within_quality)
    named = [pd.Series(["u", "u", "v"], list("abc")), pd.Series([1, 0, 0], list("cba"))]
    assert mm.consensus(named).communities(0) == [{"a", "b"}, {"c"}]


def test_the_permutation_threshold_is_the_usual_highest_entry_of_shuffled_votes():
    rng = np.random.default_rng(0)
    votes = np.where(rng.random((40, 60)) < 0.4, rng.integers(4, size=(40, 60)), np.arange(60) % 4)
    found = mm.consensus(votes, threshold="permutation")
    shuffles = (rng.permuted(votes, axis=1) for _ in range(101))
    highest = [np.triu((each[:, :, None] == each[:, None]).mean(axis=0), 1).max() for each in shuffles]
    assert found.parameters["threshold"] == approx(np.median(highest), abs=1.01 / 40)
    with pytest.warns(mm.MultilayerWarning, match="left alone"):
        assert mm.consensus(rng.permuted(votes, axis=1), threshold="permutation").n_communities >= 57
    with pytest.raises(mm.InputError, match="more partitions"):
        mm.consensus(votes[:3], threshold="permutation")


def test_events_of_known_labels():
    days = np.array([[0, 0, 0, 0, 1, 1, -1, -1], [0, 0, 0, 2, 1, 1, 3, 3], [0, 0, 0, 0, -1, -1, 3, 3]])
    net = mm.MultilayerNetwork.from_arrays(np.zeros((3, 8, 8)), present=days >= 0, aspects="day")
    warnings.filterwarnings("ignore", "The layers have no edges")
    found = mm.detect(net, omega=1, fixed=days)
    events = found.events()
    assert sorted(events[["day", "event", "size"]].itertuples(index=False, name=None)) == [
        (1, "birth", 2),
        (1, "split", 1),
        (2, "death", 2),
        (2, "merge", 1),
    ]
    assert events["other"].dropna().tolist() == [0, 0]
    assert found.node_labels().tolist() == [0, 0, 0, 0, *found.labels[1, 4:]]
    with pytest.raises(mm.InputError, match="not coupled"):
        mm.detect(net, omega=0).events()


@pytest.mark.parametrize("measure", [mm.flexibility, mm.allegiance, mm.roles])
@pytest.mark.parametrize("by", [None, "subject"])
def test_the_settings_of_a_sweep_are_not_pooled(net, measure, by):
    both = measure(mm.sweep(net, gamma=1, omega=[0.01, 5], runs=2, by=by))
    for omega in 0.01, 5:
        alone = measure(mm.sweep(net, gamma=1, omega=omega, runs=2, by=by))
        assert np.allclose(np.ravel(both.xs(omega, level="omega")), np.ravel(alone), equal_nan=True)


def test_a_cohort_shares_one_default_omega(net):
    own = [mm.detect(net.select(subject=name)).parameters["omega"] for name in "xyz"]
    assert mm.sweep(net, by="subject").omegas == (np.median(own),)
