"""Cross-validation chooses well, says when it cannot, and holds out what it claims to."""

import warnings

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy import optimize, signal

import multilayer_mod as mm
from multilayer_mod.analysis.cross_validation import Grid, search_grids
from multilayer_mod.analysis.validation.evidence import evidence_for, held_out_edges
from multilayer_mod.analysis.validation.folds import edge_folds, sample_folds
from multilayer_mod.cli import main
from multilayer_mod.model.network import signals_of, store_of
from multilayer_mod.model.run_lengths import encode

Network = mm.MultilayerNetwork


def chosen(net, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return mm.cross_validate(net, **options), " ".join(str(each.message) for each in caught)


def nmi(found, planted):
    return mm.compare(found, planted).by_layer["nmi"].mean()


def drifting(kind, seed=0, shape=(20, 60)):
    rng = np.random.default_rng(seed)
    labels = [rng.integers(3, size=shape[1])]
    while len(labels) < shape[0]:
        labels.append(np.where(rng.random(shape[1]) < 0.9, labels[-1], rng.integers(3, size=shape[1])))
    labels = np.array(labels)
    if kind == "signals":
        sources = rng.normal(size=(shape[0], 3, 30))
        windows = np.take_along_axis(sources, labels[:, :, None], axis=1) + 2 * rng.normal(size=(*shape, 30))
        return mm.from_timeseries(np.hstack(windows), window=30), labels
    same, sides = labels[:, :, None] == labels[:, None], np.arange(shape[1]) % 2 == 0
    arcs = (rng.random(same.shape) < np.where(same, 0.2, 0.06) * {"directed": 0.5, "bipartite": 2}.get(kind, 1)) * 1.0
    if kind == "signed":
        arcs = (rng.random(same.shape) < 0.1) * np.where(same == (rng.random(same.shape) < 0.8), 1.0, -1.0)
    arcs = arcs if kind == "directed" else np.triu(arcs, 1) + np.triu(arcs, 1).swapaxes(1, 2)
    arcs *= {"bipartite": sides[:, None] != sides, "tiny": 1e-6}.get(kind, 1)
    return Network.from_arrays(arcs, ordered=True, sides=sides if kind == "bipartite" else None, loops=False), labels


@pytest.mark.parametrize("kind", ["plain", "tiny", "directed", "signed", "bipartite", "signals"])
def test_the_choice_recovers_the_planted_labels_about_as_well_as_any(kind):
    net, planted = drifting(kind)
    options = {"null_model": "bipartite"} if kind == "bipartite" else {}
    choice, said = chosen(net, **options)
    scores = [nmi(mm.detect(net, omega=choice.omega * 2.0**step, **options), planted) for step in (-5, -2, -1, 1, 2, 5)]
    assert nmi(choice.partition, planted) >= max(max(scores) - 0.05, scores[0] + 0.05, scores[-1] + 0.05) and not said


@pytest.mark.parametrize("kind", ["edges", "signals", "smooth signals"])
def test_noise_is_called_noise(kind):
    for seed in range(4):
        noise = np.random.default_rng(seed).normal(size=(30, 300))
        if kind == "edges":
            net = mm.generate.planted(80, 5, 3, degree=8, mixing=1, seed=seed)[0]
        else:
            net = mm.from_timeseries(signal.lfilter([1], [1, -0.6 * (kind != "signals")], noise), window=60)
        assert "better than chance" in chosen(net, seed=seed)[1]


def test_it_says_when_omega_does_not_matter():
    choice, said = chosen(mm.generate.planted(90, 4, 3, mixing=0.05, keep=1)[0])
    assert "cannot tell the values apart" in said and "does as well" in repr(choice)


@pytest.mark.parametrize("count", [3, 30])
def test_gamma_finds_the_number_of_communities(count):
    net, planted = mm.generate.planted(240, 3, count, degree=8, mixing=0.3, keep=1)
    choice, _ = chosen(net, gamma="auto")
    assert nmi(choice.partition, planted) > 0.95 and choice.partition.n_communities == approx(count, rel=0.1)


def test_each_aspect_gets_its_own_omega():
    subjects = [drifting("plain", seed, (8, 60))[0] for seed in range(3)]
    layers = {(at, day): net.adjacency(day) for at, net in enumerate(subjects) for day in range(8)}
    choice, _ = chosen(Network.from_arrays(layers, aspects=["subject", "day"]), folds=4)
    assert choice.omega["subject"] < choice.omega["day"] / 4
    assert choice.plot("omega subject", Figure().subplots()).get_xlabel() == "omega subject"


def test_given_settings_threads_and_the_table():
    net, omegas = drifting("plain", shape=(8, 40))[0], [0, 0.5, 1, np.inf]
    one, two = (chosen(net, omega=omegas, n_jobs=n_jobs)[0] for n_jobs in (1, 2))
    table = one.to_frame()
    assert table.equals(two.to_frame()) and table["omega"].tolist() == omegas and one.scores.shape == (4, 6)
    assert one.omega == omegas[best := table["score"].argmax()]
    assert np.allclose(table["error"], (one.scores - one.scores[best]).std(axis=1, ddof=1) / 6**0.5)
    assert np.array_equal(one.partition.labels, mm.detect(net, omega=one.omega).labels)
    assert len(one.plot(ax=Figure().subplots()).get_xticklabels()) == 4


@pytest.mark.parametrize("most", [0, 10**6], ids=["hashed", "shuffled"])
def test_each_pair_is_held_out_once_and_in_all_layers(monkeypatch, most):
    monkeypatch.setattr("multilayer_mod.analysis.validation.folds.MAX_SHUFFLED_ENTRIES", most)
    monkeypatch.setattr("multilayer_mod.model.edges.PIECE", 50)
    net = drifting("directed", shape=(4, 30))[0]
    folds, whole = list(edge_folds(net, store_of(net), 5, np.random.default_rng(0))), store_of(net)
    for layer in range(4):
        assert not (sum(test().adjacency(layer) for _, test in folds) != whole.adjacency(layer)).nnz
    for train, test in folds:
        held, kept = (
            sum(store.adjacency(layer) for layer in range(4)).toarray() for store in (test(), store_of(train()))
        )
        assert 0.12 < held.sum() / whole.within.sum() < 0.28 and not ((held + held.T) * kept).any()


def test_no_sample_is_on_both_sides_of_a_fold_in_overlapping_windows():
    def spy(values):
        seen.append(values[0].astype(int))
        return np.ones((2, 2))

    seen, signals = [], np.array([np.arange(90), np.random.default_rng(0).normal(size=90)])
    net = mm.from_timeseries(signals, window=30, step=10, measure=spy)
    seen.clear()
    with pytest.warns(mm.MultilayerWarning, match="change so slowly"):
        list(sample_folds(net, signals_of(net), None, 3))
    kept, held = np.concatenate(seen[:7]), np.concatenate(seen[7:14])
    assert abs(kept[:, None] - held).min() > 1 and set(held) == {*range(10), *range(30, 40), *range(60, 70)}


def test_the_score_is_the_likelihood_of_the_dense_model():
    net, labels = drifting("plain", shape=(2, 30))
    weights, lifts = [], []
    for layer, own in enumerate(labels):
        edges, same = net.adjacency(layer).toarray(), own[:, None] == own
        chance = np.outer(*[edges.sum(axis=1)] * 2) * (1 - np.eye(30))
        for _ in range(200):  # a product for each pair of different nodes, with the same strengths
            chance = chance.T * (edges.sum(axis=1) / chance.sum(axis=0).clip(1e-300))[:, None]
        inside = (chance * same).sum(axis=1) / chance.sum(axis=1).clip(1e-300)
        weights, lifts = np.r_[weights, edges.ravel()], np.r_[lifts, (same / inside.clip(1e-300)[:, None]).ravel()]
    best = optimize.minimize_scalar(lambda share: -weights @ np.log1p(share * (lifts - 1)), bounds=(0, 1))
    found = evidence_for(encode(labels), held_out_edges(store_of(net), None, store_of(net).presence, None))
    assert found.score == approx(-best.fun / weights.sum(), rel=1e-3)


@pytest.mark.parametrize(
    ("net", "options", "words"),
    [
        (mm.datasets.karate(layers=1), {}, "nothing to choose"),
        (mm.datasets.toy(), {}, "too few for 6 folds"),
        (Network.from_arrays(np.zeros((2, 5, 5))), {}, "no edges"),
        (mm.datasets.karate(layers=2), {"folds": 1}, "folds"),
        (mm.datasets.karate(layers=2), {"omega": "best"}, "auto"),
        (mm.datasets.karate(layers=2), {"omega": [1, -1]}, "omega"),
        (mm.from_timeseries(np.random.default_rng(0).normal(size=(5, 40)), window=8), {}, "longer windows"),
        (np.ones((2, 3, 3)), {}, "MultilayerNetwork"),
    ],
)
def test_bad_input(net, options, words):
    with pytest.raises(mm.InputError, match=words):
        mm.cross_validate(net, **options)


def test_the_command_line(tmp_path, capsys):
    mm.detect(net := drifting("plain", shape=(8, 40))[0], omega=1).save(tmp_path / "net.mmod")
    assert main(["detect", str(tmp_path / "net.mmod"), "--omega", "auto", "-o", str(tmp_path / "found.mmod")]) == 0
    assert mm.load(tmp_path / "found.mmod").parameters["omega"] == chosen(net)[0].omega
    assert "held-out score" in capsys.readouterr().err


def test_tied_settings_leave_a_curve_and_a_true_summary_for_each_parameter():
    choice, said = chosen(mm.generate.planted(24, 4, 3, degree=6, mixing=0.1, keep=1)[0], gamma="auto")
    for parameter in "gamma", "omega":
        assert len(choice.plot(parameter, Figure().subplots()).lines[0].get_xdata()) >= 4
    assert "no other omega" not in repr(choice) + said and "the highest tried" in repr(choice)


def test_a_best_value_at_the_end_of_a_given_grid_is_a_warning():
    net = mm.generate.planted(60, 6, 3, mixing=0.1, keep=0.3)[0]
    assert "at an end" in chosen(net, omega=[4, 16, 64])[1] and not chosen(net, omega=[0, np.inf])[1]


def test_the_search_of_two_grids_finds_their_peak():
    assert search_grids([Grid(), Grid()], lambda places: -abs(places[0] - 5) - abs(places[1] + 2)) == (5, -2)
