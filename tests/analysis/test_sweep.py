"""Sweeps against a plain loop over detect, and their tables and pictures."""

from itertools import pairwise, product

import matplotlib.pyplot as plt
import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

import multilayer_mod as mm


def random_network(shape=(3,), n_nodes=14, lowest=0.1, directed=False, missing=0.0, **options):
    rng = np.random.default_rng(5)
    size = (*shape, n_nodes, n_nodes)
    layers = rng.uniform(lowest, 1, size) * (rng.random(size) < 0.2)
    if missing:
        options["present"] = there = rng.random((*shape, n_nodes)) > missing
        layers *= there[..., None] * there[..., None, :]
    return mm.MultilayerNetwork.from_arrays(layers if directed else layers + layers.swapaxes(-1, -2), **options)


CASES = {
    "plain": (random_network(), {}),
    "ordered, with missing nodes": (random_network(ordered=True, missing=0.2), {}),
    "signed and directed": (random_network(lowest=-1, directed=True), {"gamma_negative": 0.5}),
    "many layers, all coupled": (random_network((18,), 6), {}),
    "weighted layers": (random_network(), {"layer_weights": [1, 0, 2], "null_model": "uniform"}),
    "penalties": (random_network(), {"coupling": mm.Coupling.random(random_network(), 0.5)}),
    "a gamma for each layer": (random_network(), {"gamma": [[1, 0, 2], 1.5, {0: 1, 1: 2, 2: 3}]}),
    "an omega for each aspect": (random_network((2, 2), aspects=["a", "b"]), {"omega": [{"a": 1, "b": 0}, 0.3]}),
    "no edges": (mm.MultilayerNetwork.from_arrays(np.zeros((2, 3, 3))), {}),
    "effort": (random_network(n_nodes=5), {"effort": 1, "gamma": [1, 2], "omega": [0.1, 0.2]}),
    "mspec": (random_network(), {"method": "mspec", "gamma": [1, 2]}),
    "louvain": (random_network(), {"method": "louvain"}),
}


@pytest.mark.parametrize("case", CASES)
def test_every_row_is_what_detect_finds(case):
    net, options = CASES[case]
    options = {"gamma": [0, 1.7, 0.9], "omega": [0.3, 0, 1.1]} | options
    result = mm.sweep(net, runs=2, seed=4, n_jobs=1, **options)
    frame, loop = result.to_frame(), product(options["gamma"], options["omega"], range(2))
    assert list(frame) == ["gamma", "omega", "run", "quality", "modularity", "n_communities"]
    for row, partition, (gamma, omega, run) in zip(frame.itertuples(), result.partitions, loop, strict=True):
        method = "auto" if "effort" in options else "leiden"
        alone = mm.detect(net, **{"method": method, **options, "gamma": gamma, "omega": omega, "seed": 4 * 2**32 + run})
        assert np.array_equal(partition.labels, alone.labels)
        assert np.array_equal(mm.detect(net, **partition.parameters).labels, alone.labels)
        assert (row.omega, row.run, row.n_communities) == (omega, run, alone.n_communities)
        assert row.gamma == (tuple(gamma) if isinstance(gamma, list) else gamma)
        assert (row.quality, row.modularity) == pytest.approx((alone.quality, alone.modularity), abs=1e-9)


@pytest.mark.parametrize("case", CASES)
def test_a_setting_gives_the_same_bits_alone_as_in_a_grid(case):
    net, options = CASES[case]
    options = {"gamma": [0, 1.7, 0.9], "omega": [0.3, 0, 1.1]} | options
    last = {name: options[name][-1:] for name in ("gamma", "omega")}
    whole, alone = (mm.sweep(net, n_jobs=1, **keywords).to_frame() for keywords in (options, options | last))
    assert whole.iloc[-1].tolist() == alone.iloc[0].tolist()


@pytest.mark.parametrize("n_nodes", [127, 128, 129, 40_000])
def test_many_communities_survive_the_compact_labels(n_nodes, tmp_path):
    from scipy import sparse

    net = mm.MultilayerNetwork.from_arrays([sparse.csr_array((n_nodes, n_nodes))])
    for _ in range(2):
        result = mm.sweep(net, gamma=1, omega=1, checkpoint=tmp_path / "kept")
        assert result.to_frame()["n_communities"][0] == result.partitions[-1].n_communities == n_nodes


@pytest.fixture(scope="module")
def result():
    return mm.sweep(random_network(n_nodes=40, missing=0.1), gamma=[2, 0.1 + 0.2, 1], omega=[0.1, 0.5], runs=4)


def test_best_is_the_highest_run_of_its_setting(result):
    best = result.best(0.3, 0.5)
    assert best.quality == pytest.approx(max(partition.quality for partition in result.partitions[12:16]))
    assert (best.parameters["gamma"], best.parameters["omega"]) == (0.1 + 0.2, 0.5)
    with pytest.raises(mm.InputError, match=r"no omega 0\.4\. Choose from 0\.1, 0\.5"):
        result.best(1, 0.4)


def test_agreement_is_scikit_learns_adjusted_rand_index(result):
    labels = np.reshape([one.labels[one.labels >= 0] for one in result.partitions], (6, 4, -1))
    expected = [np.mean([adjusted_rand_score(*pair) for pair in pairwise(runs)]) for runs in labels]
    assert min(expected) < 1
    assert result.agreement()["agreement"].tolist() == pytest.approx(expected)


@pytest.mark.parametrize("column", ["n_communities", "quality", "modularity", "agreement"])
def test_a_heat_map_has_each_mean_in_its_place(result, column):
    table = result.agreement() if column == "agreement" else result.to_frame()
    ax = result.plot(column)
    assert np.allclose(ax.images[0].get_array(), table.pivot_table(column, "omega", "gamma"))
    assert [label.get_text() for label in ax.get_xticklabels()] == ["0.3", "1", "2"]
    plt.close(ax.figure)


def test_later_changes_to_the_arguments_do_not_reach_the_result():
    gamma, weights = np.ones((1, 3)), [1, 1, 1]
    result = mm.sweep(random_network(), gamma=gamma, omega=0.5, layer_weights=weights)
    gamma[:], weights[0] = 9, 9
    assert result.best().quality == pytest.approx(result.to_frame()["quality"][0])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"gamma": []}, "gamma is empty"),
        ({"gamma": [1, -1]}, "gamma has the value -1"),
        ({"gamma": [1, [1, 2]]}, "gamma has 2 values"),
        ({"omega": [1, "high"]}, "omega must hold numbers"),
        ({"runs": 0}, "runs is 0"),
        ({"runs": 10**12}, "Take fewer settings or runs"),
        ({"method": "liden"}, "Did you mean 'leiden'"),
        ({"executor": "dask"}, "executor is 'dask'"),
    ],
)
def test_a_slip_is_found_before_anything_is_run_or_written(options, words, tmp_path):
    with pytest.raises(mm.InputError, match=words):
        mm.sweep(random_network(), **{"gamma": [1], "omega": [1], "checkpoint": tmp_path / "kept", **options})
    assert not list(tmp_path.iterdir())


def test_sweeps_with_different_seeds_share_no_run():
    net, _ = mm.generate.planted(80, 4, 4, degree=5, mixing=1)
    runs = [found for seed in range(3) for found in mm.sweep(net, runs=4, seed=seed).partitions]
    assert len({found.labels.tobytes() for found in runs}) == 12
