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
    assert np.allclose(measure(labels, network=net, active=True), expected, equal_nan=True)
    with pytest.warns(mm.MultilayerWarning, match="active=True"):
        assert not np.allclose(measure(labels, network=net), expected, equal_nan=True)


def test_compare(sparse_case):
    net, labels, _, active = sparse_case
    other = np.where(active, np.random.default_rng(0).integers(1, 4, labels.shape), 0)
    found = mm.compare(labels, other, network=net, active=True)
    assert found.copies == active.sum() and found.ami == mm.compare(labels[active], other[active]).ami
    with pytest.warns(mm.MultilayerWarning, match="active=True"):
        assert mm.compare(labels, other, network=net).ami > found.ami + 0.1


def test_node_labels_and_the_pictures():
    net, _ = mm.generate.planted(60, 9, 3, degree=0.7)
    active = np.array([net.adjacency(layer).sum(axis=1) > 0 for layer in net.layers])
    found = mm.consensus([np.where(active, 1 + SYSTEMS, 0)], network=net)
    with pytest.warns(mm.MultilayerWarning) as caught:
        found.node_labels()
    assert any("active=True" in str(each.message) for each in caught)
    assert mm.compare(found.node_labels(active=True).to_numpy(), SYSTEMS).ari == 1
    cells = found.plot(order=list(range(60))).collections[0].get_array()[..., :3]
    assert ((cells.min(axis=-1) > 0.83) == ~active.T).all()
    discs = next(each for each in mm.plot.layers(found).collections if each.get_gid() == "nodes")
    assert ((discs.get_facecolor()[:, :3].min(axis=1) > 0.83) == ~active.ravel()).all()
    blocks = mm.plot.alluvial(found).collections[1]
    heights = np.array([np.ptp(path.vertices[:, 1]) for path in blocks.get_paths()])
    assert heights[blocks.get_facecolor()[:, :3].min(axis=1) > 0.83].sum() == pytest.approx((~active).sum())


@pytest.mark.filterwarnings("error")
def test_a_few_idle_copies_get_no_warning():
    net, planted = mm.generate.planted(200, 6, 3, degree=5, mixing=0.1)
    found = mm.detect(net, omega=0.5)
    assert len(found.to_frame(active=True)) < planted.size
    assert mm.compare(found, planted).ami > 0.5 and mm.flexibility(found).mean() > 0
