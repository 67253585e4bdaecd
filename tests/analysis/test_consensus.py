"""The consensus against enumeration and a dense co-assignment matrix."""

import pickle
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import multilayer_mod as mm
from multilayer_mod.model.partition import scored
from multilayer_mod.model.supra import Objective, parts_of


def empty(n_layers, n_nodes, **options):
    return mm.MultilayerNetwork.from_arrays([sparse.csr_array((n_nodes, n_nodes))] * n_layers, **options)


def labelled(net, labels, **objective):
    objective = Objective(**objective)
    return scored(net, objective, parts_of(net, objective), np.broadcast_to(labels, net.present.shape)[net.present], {})


def all_partitions(size):
    rows = [[0]]
    for _ in range(size - 1):
        rows = [[*row, label] for row in rows for label in range(max(row) + 2)]
    return np.array(rows)


def together(labels):
    return labels[..., :, None] == labels[..., None, :]


@pytest.mark.parametrize("threshold", [0.3, 0.5, 0.8])
def test_it_finds_the_optimum_of_tiny_cases_with_missing_copies(threshold):
    present = np.array([[1, 1, 1, 0], [1, 1, 1, 1]], bool)
    net, candidates, rng = empty(2, 4, present=present), together(all_partitions(7)), np.random.default_rng(0)
    hits = 0
    for _ in range(40):
        votes = [labelled(net, rng.integers(3, size=(2, 4))) for _ in range(rng.integers(2, 8))]
        shares = [together(vote.labels[present]) for vote in votes]
        gains = np.mean(shares, axis=0) - threshold
        found = mm.consensus(votes, threshold=threshold)
        assert np.array_equal(found.labels >= 0, present)
        value = (gains * together(found.labels[present])).sum()
        assert value >= max((gains * share).sum() for share in shares) - 1e-9
        hits += np.isclose(value, (gains * candidates).sum(axis=(1, 2)).max())
    assert hits >= 38


def test_identical_partitions_and_majorities_come_back_though_disconnected():
    net, rng = empty(3, 40), np.random.default_rng(1)
    one, *others = (labelled(net, rng.integers(5, size=(3, 40))) for _ in range(3))
    for votes in [one], [one] * 5, [*others, one, one, one]:
        assert np.array_equal(mm.consensus(votes).labels, one.labels)


def test_numbering_and_order_do_not_matter():
    net, rng = empty(2, 30), np.random.default_rng(2)
    votes = [labelled(net, rng.integers(2, size=(2, 30))) for _ in range(7)]
    renamed = [replace(vote, labels=rng.permutation(50)[vote.labels]) for vote in reversed(votes)]
    assert np.array_equal(mm.consensus(votes).labels, mm.consensus(iter(renamed)).labels)


def test_noise_is_voted_out_without_a_matrix_over_copies():
    net, rng = empty(4, 5000), np.random.default_rng(3)
    truth = rng.integers(4, size=(4, 5000))
    noisy = (np.where(rng.random(truth.shape) < 0.05, rng.integers(4, size=truth.shape), truth) for _ in range(21))
    votes = [labelled(net, labels) for labels in noisy]
    mm.consensus([labelled(empty(1, 3), np.array([labels])) for labels in ([0, 0, 1], [0, 1, 1])])  # compiles
    tracemalloc.start()
    found = mm.consensus(votes)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.array_equal(found.labels, labelled(net, truth).labels)
    assert peak < truth.size**2 / 4


@pytest.mark.filterwarnings("error")
def test_it_is_scored_by_the_partitions_objective_and_can_be_saved(tmp_path):
    net, _ = mm.generate.planted(30, 3, 3, degree=5)
    objective = {"gamma": [1, 1.2, 0.8], "omega": 0.3, "coupling": mm.Coupling.lasting(net)}
    runs = [pickle.loads(pickle.dumps(mm.detect(net, method="leiden", seed=seed, **objective))) for seed in range(5)]
    found = mm.consensus(runs)
    assert found.modularity == pytest.approx(mm.modularity(net, found.labels, **objective))
    found.save(tmp_path / "consensus.mmod")
    assert np.array_equal(mm.load(tmp_path / "consensus.mmod").labels, found.labels)


def test_mixed_objectives_are_told():
    net = mm.datasets.karate(layers=2)
    with pytest.warns(mm.MultilayerWarning, match="differ in gamma"):
        found = mm.consensus([mm.detect(net, method="leiden", gamma=gamma) for gamma in (0.8, 1, 1.2)])
    assert found.modularity == pytest.approx(mm.modularity(net, found.labels, gamma=0.8))


def test_nodes_are_matched_by_name():
    one = labelled(empty(1, 3, nodes=list("abc")), np.array([[0, 0, 1]]))
    other = labelled(empty(1, 3, nodes=list("cab")), np.array([[1, 0, 0]]))
    assert mm.consensus([one, other, other]).communities(0) == [{"a", "b"}, {"c"}]


def test_bad_input():
    one = labelled(empty(1, 3), np.zeros((1, 3), int))
    for partitions, words in [
        ([], "no partitions"),
        (one, "several partitions"),
        ([one, [0, 1]], "shape"),
        (["one"], "Item 0"),
        ([one, labelled(empty(1, 4), 0)], "other nodes"),
        ([one, labelled(empty(1, 3, nodes=list("abc")), 0)], "other nodes"),
        ([one, labelled(empty(1, 3, present=[[True, True, False]]), 0)], "other nodes"),
    ]:
        with pytest.raises(mm.InputError, match=words):
            mm.consensus(partitions)
    for threshold in 0, 1, -1, np.nan, "half", [0.5]:
        with pytest.raises(mm.InputError, match="threshold"):
            mm.consensus([one], threshold=threshold)


def scans(shared, lengths=(90, 120, 150, 90, 180, 120)):
    rng, group = np.random.default_rng(0), np.arange(45) % 3
    own = (np.where(rng.random(45) < shared, group, rng.integers(3, size=45)) for _ in lengths)
    signals = [rng.normal(size=(3, n))[each] + rng.normal(size=(45, n)) for each, n in zip(own, lengths, strict=True)]
    return dict(enumerate(signals)), group


@pytest.mark.filterwarnings("ignore:The recordings differ")
def test_across_subjects_whose_scans_differ_in_length():
    signals, group = scans(0.8)
    net = mm.from_timeseries(signals, window=30, aspects="subject")
    runs = mm.sweep(net, gamma=1, omega=1, runs=3, by="subject")
    found = mm.consensus(runs, across="subject")
    mean = mm.allegiance(runs).groupby(level=1).mean().to_numpy()
    assert np.allclose(found.network.adjacency(0).toarray(), mean - np.eye(45))
    apart = [mm.detect(mm.from_timeseries(each, window=30), omega=1) for each in signals.values()]
    for given in runs, apart, dict(enumerate(apart)), mm.detect(net, coupling={"window": "ordinal"}, omega=1):
        assert mm.compare(mm.consensus(given, across="subject").node_labels().to_numpy(), group).ami > 0.9
    with pytest.raises(mm.InputError, match="across='subject'"):
        mm.consensus(runs)
    with pytest.raises(mm.InputError, match="subject"):
        mm.consensus(runs, across="child")
    with pytest.warns(mm.MultilayerWarning) as caught:
        mm.consensus(runs, across="subject", threshold=0.999)
    assert any("left alone" in str(each.message) for each in caught)


def test_a_cohort_that_shares_nothing_and_a_shattered_consensus_get_warnings():
    apart = [mm.detect(mm.from_timeseries(each)) for each in scans(0)[0].values()]
    with pytest.warns(mm.MultilayerWarning, match="two halves"):
        mm.consensus(apart, across="subject")
    with pytest.warns(mm.MultilayerWarning, match="left alone"):
        mm.consensus(list(np.random.default_rng(0).integers(4, size=(20, 200))), threshold="permutation")


@pytest.mark.parametrize("kinds", [[0, 1] * 4, [0] * 4 + [1] * 4])
def test_a_cohort_of_two_kinds_gets_a_warning_in_any_order(kinds):
    found = [mm.detect(mm.generate.planted(60, 1, 3, mixing=0.1, seed=kind)[0]) for kind in kinds]
    with pytest.warns(mm.MultilayerWarning, match="two halves"):
        mm.consensus(found, across="subject")
