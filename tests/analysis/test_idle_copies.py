from functools import partial

import numpy as np
import pytest

import multilayer_mod as mm

from_arrays = mm.MultilayerNetwork.from_arrays
SYSTEMS = np.arange(60) % 3
MEASURES = [mm.flexibility, mm.persistence, mm.cohesion, mm.disjointedness, mm.promiscuity, mm.allegiance]
MEASURES += [partial(each, systems=SYSTEMS) for each in (mm.recruitment, mm.integration, mm.system_allegiance)]


@pytest.fixture(scope="module")
def sparse_case():
    """A network in which a third of the copies are idle, labels, and the same without those copies."""
    net, planted = mm.generate.planted(60, 8, 3, degree=1.2, keep=0.7)
    layers = np.array([net.adjacency(layer).toarray() for layer in net.layers])
    active = layers.any(axis=1)
    return net, np.where(active, planted, 0), from_arrays(layers, ordered=True, present=active), active


@pytest.mark.parametrize("measure", MEASURES)
def test_active_means_that_idle_copies_are_missing(measure, sparse_case):
    net, labels, fewer, active = sparse_case
    expected = measure(np.where(active, labels, -1), network=fewer)
    assert np.allclose(measure(labels, network=net), expected, equal_nan=True)
    assert not np.allclose(measure(labels, network=net, active=False), expected, equal_nan=True)


def test_compare(sparse_case):
    net, labels, _, active = sparse_case
    other = np.where(active, np.random.default_rng(0).integers(1, 4, labels.shape), 0)
    found = mm.compare(labels, other, network=net)
    assert found.copies == active.sum() and found.ami == mm.compare(labels[active], other[active]).ami
    assert mm.compare(labels, other, network=net, active=False).ami > found.ami + 0.1


def test_node_labels_and_the_pictures():
    net, _ = mm.generate.planted(60, 9, 3, degree=0.7)
    active = np.array([net.adjacency(layer).sum(axis=1) > 0 for layer in net.layers])
    found = mm.consensus([np.where(active, 1 + SYSTEMS, 0)], network=net)
    assert mm.compare(found.node_labels().to_numpy(), SYSTEMS).ari == 1
    assert mm.compare(found.node_labels(active=False).to_numpy(), SYSTEMS).ari < 0.6
    cells = found.plot(order=list(range(60))).collections[0].get_array()[..., :3]
    assert ((cells.min(axis=-1) > 0.83) == ~active.T).all()
    discs = next(each for each in mm.plot.layers(found).collections if each.get_gid() == "nodes")
    assert ((discs.get_facecolor()[:, :3].min(axis=1) > 0.83) == ~active.ravel()).all()
    blocks = mm.plot.alluvial(found).collections[1]
    heights = np.array([np.ptp(path.vertices[:, 1]) for path in blocks.get_paths()])
    assert heights[blocks.get_facecolor()[:, :3].min(axis=1) > 0.83].sum() == pytest.approx((~active).sum())


@pytest.mark.parametrize("measure", MEASURES)
def test_empty_layers_are_passed_over(measure):
    net, labels = mm.generate.planted(60, 4, 3, degree=12, keep=0.6)
    places, layers, padded = [1, 2, 5, 7], np.zeros((9, 60, 60)), np.zeros((9, 60), int)
    layers[places], padded[places] = [net.adjacency(layer).toarray() for layer in net.layers], labels
    found = mm.consensus([padded], network=from_arrays(layers, ordered=True))
    assert np.allclose(measure(found), measure(labels, network=net))


def test_idle_copies_have_no_vote_and_no_say_in_agreement(sparse_case):
    net, labels, _, active = sparse_case
    votes = [np.where(active, labels, np.random.default_rng(seed).integers(3, size=labels.shape)) for seed in range(5)]
    agreed = mm.consensus(votes, network=net)
    assert mm.compare(agreed, labels).ari == 1 and agreed.n_communities == 3
    swept = mm.sweep(net, omega=0.3, runs=2)
    for counted in True, False:
        expected = mm.compare(*swept.partitions, active=counted).ari
        assert swept.agreement(active=counted)["agreement"].item() == pytest.approx(expected)
