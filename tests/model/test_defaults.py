"""A call without keywords gives the right answer, and no warning."""

import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import networkx as nx
import numpy as np
import oracle
import pytest
from changed_meanings import CIRCLES, unequal_scans, visitor
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import problems

import multilayer_mod as mm

Network = mm.MultilayerNetwork
silent = pytest.mark.filterwarnings("error::multilayer_mod.MultilayerWarning")


@given(problems())
def test_the_defaults_are_the_closed_forms(problem):
    unset = {"gamma": None, "omega": None}
    model = oracle.with_defaults(replace(problem.model, objective=problem.model.objective | unset))
    assert np.allclose(
        mm.supra_modularity(problem.net, **problem.objective | unset).toarray(), oracle.supra_modularity(model)
    )


@silent
def test_every_function_has_the_same_default():
    net, labels = mm.generate.planted(40, 4, 2, degree=8)
    omega = mm.detect(net).parameters["omega"]
    assert omega != 1 and mm.sweep(net).omegas == (omega,)
    for found in mm.mspec(net), mm.significance(net, n_samples=2).partition, mm.explore(net).partition:
        assert found.parameters["omega"] == omega
    for function in mm.modularity, mm.hamiltonian:
        assert function(net, labels) == function(net, labels, omega=omega)
    assert np.array_equal(mm.leading_eigenvector(net), mm.leading_eigenvector(net, omega=omega))
    assert mm.supra_adjacency(net)[0, 40] == omega


@pytest.mark.filterwarnings("ignore::multilayer_mod.MultilayerWarning")
@settings(max_examples=8)
@given(st.integers(0, 10**6), st.sampled_from(["ordinal", "categorical"]), st.integers(-40, 40))
def test_the_unit_of_the_weights_changes_no_label(seed, coupling, power):
    net, _ = mm.generate.planted(60, 3, 3, degree=8, mixing=0.35, keep=0.8, coupling=coupling, seed=seed)
    weights = np.random.default_rng(seed).lognormal(0, seed % 3 / 2, (3, 60, 60))
    layers = np.array([net.adjacency(layer).toarray() for layer in net.layers]) * (weights + weights.swapaxes(1, 2))
    one, other = (Network.from_arrays(unit * layers, ordered=bool(net.ordered)) for unit in (1, 2.0**power))
    for solve in mm.detect, mm.infer, mm.hierarchy:
        assert solve(one).to_frame().equals(solve(other).to_frame())


@silent
def test_weights_times_ten_keep_four_groups():
    net, _ = mm.generate.planted(300, 3, 4, degree=6, mixing=0.4, keep=1, coupling="categorical")
    heavy = net.map_weights(lambda weights: 10 * weights)
    assert mm.detect(heavy).n_communities == 4 and [each.n_communities for each in mm.hierarchy(heavy).levels] == [4]


@silent
def test_many_unordered_layers_do_not_drown_a_second_partition():
    rng, usual = np.random.default_rng(0), np.arange(90) % 3
    truth = np.array([usual] * 28 + [np.r_[usual[1:31], usual[30:]]] * 12)
    upper = np.triu(rng.random((40, 90, 90)) < np.where(truth[:, :, None] == truth[:, None], 0.4, 0.02), 1)
    assert mm.compare(mm.detect(Network.from_arrays(upper | upper.swapaxes(1, 2))), truth).ami > 0.99


@silent
def test_scans_of_unequal_length_are_coupled_window_to_window():
    coupled = mm.supra_adjacency(unequal_scans(), omega=1)[::9, ::9].toarray()
    assert list(zip(*np.triu(coupled).nonzero(), strict=True)) == sorted(
        [(0, 1), (1, 2), (3, 4), (4, 5), (5, 6), (0, 3), (1, 4), (2, 5)]
    )
    assert mm.flexibility(mm.detect(unequal_scans()), by="subject")[8].tolist() == pytest.approx([1 / 2, 1 / 3])


def test_the_regions_of_the_eeg_and_of_unequal_scans_can_move(data):
    assert (mm.flexibility(mm.detect(mm.datasets.load("eeg"), method="leiden")) > 0).mean() > 0.1
    paths = sorted(data.glob("fmri/sub-*/*.csv"))[:4]
    scans = {at: np.loadtxt(path, delimiter=",")[:, : 78 + 26 * (at % 2)] for at, path in enumerate(paths)}
    found = mm.detect(mm.from_timeseries(scans, window=26, aspects="subject"), method="leiden")
    assert mm.flexibility(found, by="subject").mean(axis=1).between(0.02, 0.5).all()


@silent
def test_an_infinite_omega_binds_across_a_gap():
    found = mm.detect(visitor(), omega=np.inf)
    assert found.labels[0, 8] == found.labels[2, 8] and mm.flexibility(found).max() == 0


@silent
def test_the_constant_null_model_has_a_gamma_in_the_unit_of_the_edges():
    net, truth = mm.generate.planted(90, 2, 3, degree=12, mixing=0.1, keep=1)
    for unit in 0.01, 100:
        found = mm.detect(net.map_weights(lambda weights, unit=unit: unit * weights), null_model="constant")
        assert mm.compare(found, truth).ami == 1


@pytest.mark.parametrize("hosts", [([0, 1], [4, 5, 6]), ([0, 1, 2], [4, 5])])
def test_a_tie_goes_to_the_community_that_the_edges_favour(hosts):
    layers = [nx.compose(CIRCLES, nx.star_graph([8, *each])) for each in hosts]
    labels = mm.detect(Network.from_networkx(layers), omega=0.1).node_labels()
    assert labels[8] == labels[max(hosts, key=len)[0]] != labels[min(hosts, key=len)[0]]


@pytest.mark.parametrize("transform, host", [(None, 0), ("log", 4)])
def test_a_tie_is_broken_by_the_weights_as_they_enter_the_objective(transform, host):
    layers = [nx.compose(CIRCLES, nx.star_graph([8, *each])) for each in ([0], [4, 5, 6])]
    layers[0].edges[8, 0]["weight"] = 4  # more than three edges of weight 1, but less by its logarithm
    labels = mm.detect(Network.from_networkx(layers), omega=0.1, transform=transform).node_labels()
    assert labels[8] == labels[host]


@silent
def test_one_community_brings_no_advice():
    assert mm.detect(mm.datasets.karate(), n_communities=1).n_communities == 1


def test_threads_leave_the_warning_filters_alone():
    noise = [mm.generate.planted(120, 1, 3, degree=6, mixing=1, seed=seed)[0] for seed in range(8)]
    with pytest.warns(mm.MultilayerWarning, match="better than chance") as caught:
        mm.infer(noise[0])
        before = list(warnings.filters)
        with ThreadPoolExecutor(4) as pool:
            counts = [found.n_communities for found in pool.map(mm.infer, noise)]
        assert warnings.filters == before
    assert len(caught) == 1 + counts.count(1)
