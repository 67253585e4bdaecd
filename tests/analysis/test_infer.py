"""mm.infer and mm.confidence, on networks whose groups are known."""

import json
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.metrics import roc_auc_score
from sklearn.neighbors import kneighbors_graph

import multilayer_mod as mm
from benchmarks.faint import calibration_error, noise
from multilayer_mod.cli import main

from_arrays, planted = mm.MultilayerNetwork.from_arrays, mm.generate.planted
quietly = pytest.mark.filterwarnings("ignore::multilayer_mod.MultilayerWarning")
strictly = pytest.mark.filterwarnings("error::multilayer_mod.MultilayerWarning")


def layers_of(net):
    return [net.adjacency(layer) for layer in net.layers]


def cells(size, n_layers, n_types, keep=1.0, spread=6):
    """Nearest-neighbour layers, and each cell's type in each."""
    rng, layers = np.random.default_rng(0), []
    base = rng.integers(n_types, size=size)
    types = np.where(rng.random((n_layers, size)) < keep, base, rng.integers(n_types, size=(n_layers, size)))
    for row in types:
        arcs = kneighbors_graph(spread * np.eye(n_types)[row] + rng.normal(size=(size, n_types)), 10)
        layers.append(sparse.csr_array(arcs.maximum(arcs.T)))
    return from_arrays(layers), types


def variants():
    """The same planted communities, in each kind of network: the network, its labels, and keywords."""
    (net, labels), rng = planted(160, 4, 3, mixing=0.3), np.random.default_rng(0)
    dense, sides = np.array([each.toarray() for each in layers_of(net)]), np.arange(160) % 2 == 0
    present, together = rng.random(labels.shape) < 0.8, labels[:, :, None] == labels[:, None, :]
    aspects = {"n_layers": {"subject": 2, "time": 3}, "coupling": {"subject": "categorical", "time": "ordinal"}}
    groups = np.arange(24) // 8
    return {
        "plain": (net, labels, {}),
        "one layer": (*planted(160, 1, 3, mixing=0.3), {}),
        "tiny weights": (from_arrays(dense * 1e-120, ordered=True), labels, {}),
        "directed": (from_arrays(dense * (rng.random(dense.shape) < 0.7), ordered=True), labels, {}),
        "missing": (
            from_arrays(dense * present[:, :, None] * present[:, None, :], present=present, ordered=True),
            np.where(present, labels, -1),
            {},
        ),
        "bipartite": (
            from_arrays(dense * (sides[:, None] != sides), sides=sides, ordered=True),
            labels,
            {"null_model": "bipartite"},
        ),
        "uneven times": (net, labels, {"coupling": mm.Coupling.from_times([0, 1, 2, 4])}),
        "aspects": (*planted(120, n_communities=3, mixing=0.3, **aspects), {}),
        "cells": (*cells(600, 2, 4), {}),
        "cells that differ": (*cells(600, 3, 4, keep=0.75), {}),
        "signed": (from_arrays(dense * np.where(together, 1, -1), ordered=True), labels, {}),
        "time series": (
            mm.from_timeseries(rng.normal(size=(3, 200))[groups] + rng.normal(size=(24, 200)), window=50),
            groups,
            {},
        ),
    }


VARIANTS = variants()


@quietly
@pytest.mark.parametrize("name", VARIANTS)
def test_every_kind_of_network_gives_its_groups_whatever_the_threads(name, tmp_path):
    net, labels, keywords = VARIANTS[name]
    found, again = (mm.infer(net, n_jobs=n_jobs, **keywords) for n_jobs in (1, 3))
    assert mm.compare(found, labels).ari > 0.9
    assert np.array_equal(found.labels, again.labels) and repr(found) == repr(again)
    optimum = mm.detect(net, **found.parameters)
    assert mm.compare(optimum, found).ari > 0.9 and optimum.quality >= found.quality - 1e-9 * abs(found.quality)
    found.save(tmp_path / "found.mmod")
    loaded = mm.load(tmp_path / "found.mmod")
    assert repr(loaded) == repr(found)
    one, other = mm.confidence(found, n_jobs=1).to_frame(), mm.confidence(loaded, n_jobs=3).to_frame()
    pd.testing.assert_frame_equal(one, other)
    pd.testing.assert_frame_equal(one.iloc[:, :-2], found.to_frame(active=True))
    assert one["confidence"].between(0, 1).all() and one["confidence"].mean() > 0.6
    assert (one["runner_up"] != one["community"]).all()


@quietly
@pytest.mark.parametrize("name", ["plain", "aspects", "missing", "cells"])
@pytest.mark.parametrize(
    "given",
    [{"gamma": 1.5}, {"omega": 0.0}, {"omega": 0.3}, {"omega": np.inf}, {"layer_weights": None}, {"layer_weights": 2}],
    ids=str,
)
def test_a_value_that_is_given_is_kept(name, given):
    found = mm.infer(VARIANTS[name][0], **given)
    assert found.parameters | given == found.parameters and found.n_communities > 1
    objective = {key: found.parameters[key] for key in ("gamma", "omega", "layer_weights")}
    assert mm.modularity(found.network, found, **objective) == pytest.approx(found.modularity)


@strictly
def test_the_parameters_are_those_of_the_model_that_made_the_network():
    """Pamfil et al.'s formulas, with the generator's own probabilities."""
    inside, between = 0.6 + 0.4 * 4, 0.6
    beta, found = np.log(inside / between), mm.infer(planted(400, 10, 4, mixing=0.6, keep=0.8, degree=8)[0])
    assert found.parameters["gamma"] == pytest.approx((inside - between) / beta, rel=0.05)
    assert found.parameters["omega"] == pytest.approx(np.log(1 + 4 * 0.8 / 0.2) / beta, rel=0.1)
    assert found.parameters["layer_weights"] is None


@strictly
def test_faint_communities_are_found_and_their_confidence_is_calibrated():
    net, labels = planted(600, 6, 4, degree=8, mixing=0.73, coupling="categorical", seed=5)
    found = mm.infer(net)
    assert mm.compare(found, labels).ami > mm.compare(mm.detect(net, **found.parameters), labels).ami
    assert calibration_error(sure := mm.confidence(found), labels) < 0.05 and sure.method == "belief propagation"


@strictly
def test_two_communities_in_a_very_sparse_layer_are_not_lost_among_many_small_ones():
    net, labels = planted(2000, 1, 2, degree=4, mixing=0.28)
    assert (found := mm.infer(net)).node_labels().nunique() == 2 and mm.compare(found, labels).ari > 0.5


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("exponent", [None, 2.2])
def test_noise_has_one_community(exponent, weighted):
    for seed in range(3):
        with pytest.warns(mm.MultilayerWarning, match="no structure"):
            found = mm.infer(noise(150, exponent, weighted, seed), seed=seed)
        assert found.n_communities == 1 and found.parameters["gamma"] == 0
    assert (mm.confidence(found).nodes == 1).all()


@pytest.mark.parametrize(
    "layers",
    [
        [np.zeros((3, 3))],
        [1 - np.eye(2)],
        [1 - np.eye(12)],
        layers_of(noise(150, None, False, 0))[:1] * 4,
    ],
    ids=["no edge", "one edge", "complete", "the same noise four times"],
)
def test_other_networks_without_structure(layers):
    with pytest.warns(mm.MultilayerWarning, match="no structure"):
        assert mm.infer(from_arrays(layers)).n_communities == 1


def test_a_small_real_network_is_not_taken_for_noise():
    with warnings.catch_warnings(action="ignore"):
        assert all(mm.infer(mm.datasets.karate(layers=1), seed=seed).n_communities > 1 for seed in range(3))


@pytest.mark.parametrize("clear", [planted(300, 2, 4, keep=1), cells(300, 2, 4)], ids=["planted", "cells"])
@pytest.mark.parametrize(("degree", "weight"), [(80, 1), (10, 100)])
@strictly
def test_a_heavy_layer_of_noise_gets_no_weight(clear, degree, weight):
    heavy = weight * planted(300, 1, 1, degree=degree, seed=9)[0].adjacency(0)
    found = mm.infer(from_arrays([*layers_of(clear[0]), heavy]))
    assert found.parameters["layer_weights"][2] == 0 and mm.compare(found, clear[1][0]).ari > 0.95
    assert "no weight for 2" in repr(found)


@pytest.mark.parametrize("unrelated", [planted(200, 3, 3, keep=0), cells(600, 2, 4, keep=0)], ids=["planted", "cells"])
def test_layers_that_share_little_keep_their_own_groups(unrelated):
    found = mm.infer(unrelated[0])
    assert "unrelated kinds" in repr(found) or "share little" in repr(found)
    assert mm.compare(found, unrelated[1]).by_layer["ari"].min() > 0.7


@strictly
def test_gamma_leaves_1_for_cliques_that_it_would_merge():
    ring = from_arrays([nx.to_scipy_sparse_array(nx.ring_of_cliques(50, 6))])
    assert mm.detect(ring).n_communities < 50 == mm.infer(ring).n_communities


@quietly
@pytest.mark.parametrize("name", ["plain", "cells", "signed"])
@pytest.mark.parametrize("wanted", [1, 2, 7])
def test_a_number_of_groups_is_met_without_padding(name, wanted):
    found = mm.infer(VARIANTS[name][0], omega=np.inf, n_communities=wanted)
    assert found.n_communities == wanted and found.sizes.min() >= 0.1 * found.sizes.mean()


def test_stray_components_do_not_count_as_groups():
    layer = sparse.block_diag([cells(300, 1, 3)[0].adjacency(0), np.eye(10)[::-1], np.zeros((4, 4))])
    found = mm.infer(from_arrays([layer]), n_communities=3)
    assert found.sizes[:3].min() > 70 and found.sizes[3:].tolist() == [1] * 4


def test_a_number_of_groups_that_cannot_be_had():
    with pytest.warns(mm.MultilayerWarning, match="No gamma gives 30"):
        assert mm.infer(mm.datasets.karate(layers=1), n_communities=30).n_communities < 30


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"gamma": "best"}, "auto"),
        ({"gamma": 1, "n_communities": 2}, "only one"),
        ({"omega": 0, "n_communities": 2}, "not coupled"),
        ({"n_communities": 0}, "n_communities"),
        ({"omega": -1}, "omega"),
        ({"layer_weights": [1, 2, 3]}, "3 values"),
        ({"null_model": "other"}, "null_model"),
    ],
)
def test_bad_keywords(keywords, message):
    with pytest.raises(mm.InputError, match=message):
        mm.infer(mm.datasets.toy(), **keywords)


@quietly
@pytest.mark.parametrize(
    "apart", [{"omega": 0}, {"coupling": mm.Coupling(np.array([[0, 1, 0], [1, 0, 0], [0, 0, 0]]))}]
)
def test_layers_that_are_not_coupled_share_no_community_and_lose_no_confidence(apart):
    found = mm.infer(planted(90, 3, 3, mixing=0.2, coupling="categorical")[0], **apart)
    sure = mm.confidence(found)
    assert not set(found.labels[0]) & set(found.labels[2]) and sure.communities["stability"].min() > 0.9
    assert set(sure.to_frame().query("layer == 2")["runner_up"]) <= set(found.labels[2])


@quietly
@pytest.mark.parametrize("lead", [0, 0.12])
def test_groups_that_show_only_in_the_weights_of_a_complete_layer(lead):
    groups = np.arange(240) // 80
    upper = np.triu(np.random.default_rng(0).random((240, 240)) + lead * np.equal.outer(groups, groups), 1)
    assert mm.compare(mm.infer(from_arrays([upper + upper.T])), groups).ari == pytest.approx(int(lead > 0), abs=0.1)


def test_a_layer_without_weight_is_no_evidence():
    net = from_arrays([planted(90, 1, 3, mixing=mixing)[0].adjacency(0) for mixing in (0.1, 1)])
    with pytest.warns(mm.MultilayerWarning, match="no structure"):
        assert mm.infer(net, layer_weights=[0, 1]).n_communities == 1


@quietly
def test_one_layer_with_groups_of_its_own_keeps_them():
    (two, same), (one, other) = (
        planted(90, 2, 3, degree=9, mixing=0.2, keep=1),
        planted(90, 1, 3, degree=9, mixing=0.2, seed=1),
    )
    found = mm.infer(from_arrays([*layers_of(two), *layers_of(one)]))
    assert mm.compare(found, np.vstack([same, other])).by_layer["ari"].min() > 0.9


@pytest.mark.filterwarnings("error")
def test_perfect_cliques_in_one_layer():
    for count in 20, 40:
        found = mm.infer(from_arrays([np.kron(np.eye(count), 1 - np.eye(5))]))
        assert found.n_communities == count


def test_the_optimum_of_noise_gets_little_confidence():
    assert mm.confidence(mm.detect(noise(300, None, False, 0), omega=1)).nodes.mean() < 0.3


def test_resampling_finds_the_cells_that_are_wrong():
    net, types = cells(900, 1, 4, spread=2.5)
    sure = mm.confidence(mm.infer(net, n_communities=4))
    table = sure.to_frame().assign(type=types[0])
    right = table["type"] == table.groupby("community")["type"].transform(lambda each: each.mode()[0])
    assert sure.method == "resampling" and roc_auc_score(right, table["confidence"]) > 0.75
    main_type = table.groupby("community")["type"].agg(lambda each: each.mode()[0])
    assert (table["runner_up"].map(main_type) == table["type"])[~right].mean() > 0.5


def test_a_group_that_was_cut_in_two_is_the_unstable_one():
    net, labels = planted(300, 1, 3, mixing=0.2)
    cut = np.where((labels == 0) & (np.arange(300) % 2 == 0), 3, labels)
    sure = mm.confidence(found := mm.detect(net, fixed=cut))
    assert sure.communities["size"].tolist() == found.sizes.tolist()
    assert sure.communities["stability"][:2].min() > 0.95 and sure.communities["stability"][2:].between(0.3, 0.7).all()


def test_confidence_needs_a_partition():
    with pytest.raises(mm.InputError, match="needs a Partition"):
        mm.confidence(mm.datasets.toy())


def test_the_picture_is_paler_where_a_label_is_less_sure():
    found = mm.infer(planted(200, 4, 2, degree=6, mixing=0.6)[0])
    sure = mm.confidence(found)
    pixels = sure.plot(order=list(found.network.nodes)).images[0].get_array()
    table = sure.to_frame().query("community == 0")
    assert np.corrcoef(pixels[table["node"], table["layer"], :3].sum(axis=1), table["confidence"])[0, 1] < -0.95
    with pytest.raises(mm.InputError, match="partition that is drawn"):
        mm.plot.layers(mm.detect(found.network, omega=1), confidence=sure)


def test_the_command_gives_what_python_does(tmp_path, capsys):
    mm.write(planted(100, 2, 3, coupling="categorical")[0], path := tmp_path / "edges.csv")
    assert main(["infer", str(path), "--json", "--seed", "3", "--layer-weights", "1", "--transform", "none"]) == 0
    printed, found = capsys.readouterr(), mm.infer(mm.read(path), seed=3, layer_weights=1.0, transform=None)
    assert json.loads(printed.out)["partition"]["parameters"] == found.parameters
    assert json.loads(printed.out)["partition"]["reasons"][0] in repr(found)
