"""One choice of parameters for a cohort."""

import numpy as np
import pytest

import multilayer_mod as mm
from benchmarks.made_up import group_signals

GROUPS = np.arange(40) % 4


def scans(lengths, strength=0.8):
    """In each, the first two regions exchange their signals halfway."""
    rng, found = np.random.default_rng(0), {}
    for subject, length in enumerate(lengths):
        found[f"s{subject}"] = scan = group_signals(rng, GROUPS, strength, length)
        scan[[0, 1], length // 2 :] = scan[[1, 0], length // 2 :]
    return mm.from_timeseries(found, window=40, aspects="subject")


def test_scans_of_unequal_length_share_one_setting():
    runs = mm.infer(scans([240, 320, 240] * 3), by="subject")
    assert len({(each.parameters["gamma"], each.parameters["omega"]) for each in runs.partitions}) == 1
    assert set(mm.flexibility(runs).mean().nlargest(2).index) == {0, 1} and "chosen on 6" in repr(runs)
    assert mm.compare(mm.consensus(runs, across="subject").node_labels()[2:].tolist(), GROUPS[2:]).ami == pytest.approx(
        1
    )
    sure = mm.moves(runs).query("confidence > 0.9")
    assert set(sure["node"]) == {0, 1} and sure["subject"].nunique() >= 6


@pytest.mark.parametrize(
    "given",
    [
        {"gamma": 1.2},
        {"omega": 0.3},
        {"omega": np.inf},
        {"coupling": "categorical"},
        {"null_model": "constant"},
        {"layer_weights": [1, 2, 3] * 8},
        {"gamma": [1, 1.1, 1.2] * 8},
    ],
)
def test_what_is_given_is_kept_and_each_subject_is_solved_alone(given):
    net, planted = mm.generate.planted(60, {"subject": 8, "day": 3}, 3, degree=14, mixing=0.15, keep=1)
    last = mm.infer(net, by="subject", **given).partitions[-1]
    for name, value in given.items():
        assert np.array_equal(last.parameters[name], value[-3:] if isinstance(value, list) else value)
    assert mm.compare(last, planted[-3:]).ami > 0.9


def test_one_layer_for_each_subject():
    net, planted = mm.generate.planted(90, {"subject": 4}, 3, mixing=0.15, keep=0.5)
    runs = mm.infer(net, by="subject")
    assert min(mm.compare(each, own).ami for each, own in zip(runs.partitions, planted, strict=True)) > 0.9


def test_relations_keep_their_balance():
    net, planted = mm.generate.planted(60, {"class": 3, "relation": 2}, 3, mixing=0.2, keep=1)
    layers = {layer: net.adjacency(layer) * (1, 100)[layer[1]] for layer in net.layers}
    runs = mm.infer(mm.MultilayerNetwork.from_arrays(layers, aspects=["class", "relation"]), by="class")
    assert all(mm.compare(each, planted[0]).ami > 0.9 for each in runs.partitions)
    light, heavy = runs.partitions[0].parameters["layer_weights"]
    assert light > 2 * heavy


def test_noise_has_one_community_in_each_subject():
    with pytest.warns(mm.MultilayerWarning, match="No communities"):
        assert set(mm.infer(scans([160] * 3, strength=0), by="subject").to_frame()["n_communities"]) == {1}


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"by": "child"}, "child"),
        ({"by": "subject", "omega": {"subject": 1, "window": 1}}, "apart"),
        ({"by": "subject", "n_communities": 2}, "do not go together"),
    ],
)
def test_bad_keywords(keywords, words):
    with pytest.raises(mm.InputError, match=words):
        mm.infer(scans([80, 80]), **keywords)
