"""A result keeps its labels and numbers when the network grows."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

import multilayer_mod as mm


def cliques(**layers):
    rows = [
        (*pair, name) for name, groups in layers.items() for group in groups.split() for pair in combinations(group, 2)
    ]
    return mm.MultilayerNetwork.from_edgelist(pd.DataFrame(rows, columns=["source", "target", "layer"]))


def assert_kept(earlier, later):
    old = earlier.to_frame()
    assert len(old.merge(later.to_frame())) == len(old)


@pytest.mark.parametrize(
    "grow", [lambda net, old: mm.infer(net, previous=old), lambda net, old: mm.detect(net, fixed=old)]
)
def test_numbers_stay_when_the_smaller_group_becomes_the_larger(grow, tmp_path):
    earlier = mm.detect(cliques(x="abcde wxyz", y="abcde wxyz"))
    grown = "abcde uvwxyz klmnopq"
    later = grow(cliques(new=grown, x=grown, y=grown), earlier)
    assert later.node_labels()[list("awuk")].tolist() == [0, 1, 1, 2] and later.sizes.tolist() == [15, 18, 21]
    assert later.modularity == pytest.approx(mm.modularity(later.network, later, **objective(later)))
    later.save(tmp_path / "later.mmod")
    assert np.array_equal(mm.load(tmp_path / "later.mmod").labels, later.labels)


def objective(partition):
    return {
        name: value for name, value in partition.parameters.items() if name not in ("method", "seed", "effort", "fixed")
    }


@pytest.mark.parametrize(
    "keywords",
    [{}, {"omega": np.inf}, {"gamma": 0.8}, {"coupling": "categorical"}, {"layer_weights": [1] * 6 + [2] * 6}],
)
@pytest.mark.parametrize("aligned", [True, False])
def test_new_layers_and_nodes_are_labelled(keywords, aligned):
    whole, planted = mm.generate.planted(120, 14, 3, degree=14, mixing=0.2, keep=0.99)
    edges = pd.concat(
        pd.DataFrame(np.argwhere(np.triu(whole.adjacency(layer).toarray())), columns=["source", "target"]).assign(
            layer=layer
        )
        for layer in whole.layers
    ).query("layer >= 12 or source >= 10")
    old, new = (
        mm.MultilayerNetwork.from_edgelist(each, ordered=True, aligned=aligned)
        for each in (edges.query("layer < 12"), edges)
    )
    earlier = mm.infer(old, **keywords)
    later = mm.infer(new, previous=earlier)
    assert_kept(earlier, later)
    assert np.array_equal(later.labels >= 0, new.present) and later.parameters["omega"] == earlier.parameters["omega"]
    known = "omega" in keywords or "coupling" in keywords
    assert mm.compare(later, planted).by_layer["ami"].iloc[-2:].min() > (0.6 if known else 0.85)


def test_a_new_subject_and_a_move_in_the_newest_layer():
    net, planted = mm.generate.planted(90, {"subject": 3, "day": 4}, 3, degree=16, mixing=0.1, keep=0.95)
    earlier = mm.infer(net.select(subject=[0, 1], day=[0, 1, 2]))
    later = mm.infer(net, previous=earlier)
    assert_kept(earlier, later)
    assert mm.compare(later, planted).by_layer["ami"].min() > 0.8


def test_nothing_new_changes_nothing():
    found = mm.infer(net := mm.generate.planted(80, 5, 3, mixing=0.2)[0])
    assert np.array_equal(mm.infer(net, previous=found).labels, found.labels)


def test_a_keyword_that_is_given_replaces_the_earlier_one():
    earlier = mm.detect(cliques(x="abcde wxyz", y="abcde wxyz"), omega=0.25)
    later = mm.infer(cliques(x="abcde wxyz", y="abcde wxyz", z="abcde wxyz"), previous=earlier, gamma=0.5)
    assert (later.parameters["gamma"], later.parameters["omega"]) == (0.5, 0.25)


@pytest.mark.parametrize(
    ("later", "keywords", "words"),
    [
        ({"x": "abcde wxy", "y": "abcde wxy"}, {}, "'z'"),
        ({"x": "abcde wxyz"}, {}, "'y'"),
        ({"x": "abcde wxyz", "y": "abcde wxyz"}, {"n_communities": 2}, "do not go together"),
        ({"x": "abcde wxyz", "y": "abcde wxyz"}, {"previous": [0, 1]}, "previous is a list"),
    ],
)
def test_what_cannot_grow(later, keywords, words):
    with pytest.raises(mm.InputError, match=words):
        mm.infer(cliques(**later), **{"previous": mm.detect(cliques(x="abcde wxyz", y="abcde wxyz"))} | keywords)


def test_a_new_community_appears_though_the_layers_come_one_by_one():
    (early, _), (late, planted) = (
        mm.generate.planted(120, 6, count, mixing=0.2, keep=1, seed=count) for count in (3, 4)
    )
    layers = [each.adjacency(layer) for each in (early, late) for layer in range(6)]
    found = mm.infer(mm.MultilayerNetwork.from_arrays(layers[:6], ordered=True))
    for count in range(7, 13):
        found = mm.infer(mm.MultilayerNetwork.from_arrays(layers[:count], ordered=True), previous=found)
    assert adjusted_rand_score(planted[-1], found.labels[-1]) > 0.95


def test_a_result_without_structure_cannot_grow_any():
    earlier = mm.detect(cliques(x="abcde wxyz"), gamma=0)
    with pytest.warns(mm.MultilayerWarning, match="gamma of 0"):
        mm.infer(cliques(x="abcde wxyz", y="abcde wxyz"), previous=earlier)
