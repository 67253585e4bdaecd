"""An answer that would mislead comes with a warning, whose advice works; a sound one comes without."""

import re
import warnings

import numpy as np
import pytest

import multilayer_mod as mm

Network = mm.MultilayerNetwork


def said(function, *arguments, **keywords):
    with warnings.catch_warnings(record=True, action="always") as caught:
        function(*arguments, **keywords)
    return "\n".join(str(each.message) for each in caught if each.category is mm.MultilayerWarning)


def test_a_heavy_layer_of_noise():
    net, truth = mm.generate.planted(200, 2, 4, degree=10, mixing=0.3, keep=1.0)
    noise = np.triu(np.random.default_rng(0).random((200, 200)) < 0.05, 1)
    net = Network.from_arrays([*(net.adjacency(layer).toarray() for layer in net.layers), 8.0 * (noise + noise.T)])
    advice = re.search(r"Layer 2 .*layer_weights=\[(.*?)\]", said(mm.detect, net, omega=np.inf))[1]
    weights = [float(each) for each in advice.split(",")]
    before, after = (mm.detect(net, omega=np.inf, layer_weights=each) for each in (1, weights))
    assert mm.compare(before, truth[0]).nmi < 0.5 and mm.compare(after, truth[0]).nmi > 0.9
    assert not said(mm.detect, net, omega=np.inf, layer_weights=1) and not said(mm.detect, net, omega=0.01)


@pytest.mark.parametrize("options", [{}, {"min_size": 5}])
def test_padding(options):
    clique = np.arange(120) // 20
    weights = np.where(clique[:, None] == clique, 1, 0.6 * (clique[:, None] // 2 == clique // 2)) - np.eye(120)
    net = Network.from_arrays([weights])
    assert "raise gamma" in said(mm.detect, net, n_communities=6, **options)
    assert not said(mm.detect, net, n_communities=6, gamma=2.5, **options)
    assert not said(mm.detect, net, n_communities=4, fixed={0: "alone", **dict.fromkeys(range(1, 40), "rest")})


def test_a_layer_of_two_aspects_is_named_as_it_would_be_typed():
    matrix = mm.datasets.karate(1).adjacency(0).toarray()
    net = Network.from_arrays(np.array([[matrix, 50 * matrix], [matrix, matrix]]))
    assert "Layer (0, 1) has" in said(mm.detect, net, omega=np.inf)


def test_nothing_to_weigh():
    toy, empty = mm.datasets.toy(), Network.from_arrays(np.zeros((3, 4, 4)))
    assert "no edges" in said(mm.detect, empty) and "no edges" in said(mm.modularity, empty, [0, 1, 2, 3])
    assert "no edges" in said(mm.detect, toy, layer_weights=0)
    assert "nothing counts against" in said(mm.detect, toy, null_model="none")
    assert "no two nodes" in said(mm.detect, toy, null_model="constant", gamma=1, omega=0.1)
    assert not said(mm.detect, toy, null_model="constant", gamma=0.5, omega=0.1)
    assert not said(mm.detect, toy.map_weights(lambda weights: -weights), null_model="none", omega=0.1)


@pytest.mark.parametrize("seed", range(4))
def test_cross_validation_does_not_trust_correlation_matrices(seed):
    rng = np.random.default_rng(seed)
    net = Network.from_arrays([np.corrcoef(rng.normal(size=(30, 60))) for _ in range(3)], loops=False, directed=False)
    assert "better than chance" in said(mm.cross_validate, net, progress=False)


def test_an_estimate_is_doubted_on_noise_and_not_on_communities():
    doubted = []
    for seed in range(10):
        rng = np.random.default_rng(seed)
        upper = np.triu((rng.random((3, 36, 36)) < 0.2) * rng.lognormal(0, 1.5, (3, 36, 36)), 1)
        noise, (planted, _) = (
            Network.from_arrays(upper + upper.swapaxes(1, 2)),
            mm.generate.planted(60, 3, 3, seed=seed),
        )
        doubted.append(["chance" in said(mm.estimate_parameters, net, method="leiden") for net in (noise, planted)])
    assert np.sum(doubted, axis=0).tolist() == [10, 0]
