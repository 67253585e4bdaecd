"""Leaving out idle copies, and binding copies at an infinite omega, change neither the optimum nor any figure."""

import json
import pickle
import tracemalloc
from dataclasses import replace

import igraph
import leidenalg
import numpy as np
import oracle
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx
from strategies import Problem, pick, problems, random_weights

import multilayer_mod as mm
from multilayer_mod.cli import main
from multilayer_mod.model.supra import Objective, parts_of

from_arrays = mm.MultilayerNetwork.from_arrays


def quiet_problem(seed, shapes):
    """Every node in every layer, and mostly without an edge."""
    rng = np.random.default_rng(seed)
    (L, N), (signed, directed) = pick(rng, *shapes), rng.random(2) < 0.3
    active = rng.random((L, N)) < pick(rng, 0.3, 0.6, 0.8)
    A = np.array([random_weights(rng, N, 0.7, signed, directed, False) for _ in range(L)])
    A *= active[:, :, None] * active[:, None, :]
    steps = np.diag(rng.integers(4, size=L - 1) / 2, 1)
    layers, aspects, rules = (
        [(s,) for s in range(L)],
        ("layer",),
        ["ordinal", "categorical", oracle.Table(steps + steps.T)],
    )
    if L % 2 == 0 and rng.random() < 0.3:
        layers, aspects = [divmod(s, L // 2) for s in range(L)], ("first", "second")
        rules = [{aspect: kind} for aspect in aspects for kind in ("ordinal", "categorical")]
    model = oracle.Model(A, np.ones((L, N), dtype=bool), layers, aspects)
    model.objective = {
        "coupling": pick(rng, *rules),
        "omega": pick(rng, 0.02, 0.1, 0.3, 1.0),
        "gamma": pick(rng, 1.0, 2.0, 4.0),
        "layer_weights": pick(rng, None, rng.integers(3, size=L)),
    }
    return Problem(model, directed, seed)


def quiet_problems(*shapes):
    return st.builds(quiet_problem, st.integers(0, 2**32 - 1), st.just(shapes))


def is_reduced(problem):
    return len(parts_of(problem.net, Objective(**problem.objective), reduced=True).copies) < problem.model.present.size


@settings(max_examples=80)
@given(quiet_problems((4, 2), (3, 3), (4, 2)))
def test_the_optimum_without_idle_copies_is_that_of_the_whole_problem(problem):
    assume(is_reduced(problem))
    best = oracle.optimum(problem.D, problem.model.present)
    for method in "auto", "exact":
        found = mm.detect(problem.net, method=method, **problem.objective)
        assert found.quality == approx(best, abs=1e-8) == oracle.quality(problem.D, found.labels)


@settings(max_examples=40)
@given(quiet_problems((12, 5), (40, 3), (7, 6)))
def test_every_figure_is_that_of_the_dense_formula(problem):
    assume(is_reduced(problem))
    net, objective, mu = problem.net, problem.objective, oracle.mu(problem.model)
    found = mm.detect(net, method="leiden", **objective)
    for labels in found, problem.labels:
        table = getattr(labels, "labels", labels)
        assert mm.modularity(net, labels, **objective) == approx(oracle.quality(problem.D, table) / mu, abs=1e-10)
    assert found.modularity == approx(oracle.quality(problem.D, found.labels) / mu, abs=1e-10)
    assert mm.hamiltonian(net, found, **objective).terms.to_dict() == approx(
        oracle.hamiltonian(problem.model, found.labels)
    )
    uncoupled = replace(problem.model, objective=problem.model.objective | {"omega": 0.0})
    within = oracle.quality(oracle.supra_modularity(uncoupled), found.labels)
    assert found.within_modularity == approx(within / (oracle.mu(uncoupled) or np.inf), abs=1e-10)
    assert_array_equal(found.sizes, np.bincount(found.labels.ravel()))
    active = (problem.model.A != 0).any(axis=1) | (problem.model.A != 0).any(axis=2)
    assert found.to_frame(active=True).equals(found.to_frame()[active.ravel()].reset_index(drop=True))
    assert (
        mm.detect(net, initial=problem.labels, **objective).quality >= oracle.quality(problem.D, problem.labels) - 1e-9
    )


def test_an_idle_copy_keeps_its_last_label_and_at_the_start_its_first():
    layers = np.zeros((7, 5, 5))
    layers[1, 0, 1] = layers[1, 2, 3] = layers[4, 0, 2] = layers[4, 1, 3] = 9
    found = mm.detect(from_arrays(layers, directed=False, ordered=True), omega=0.1)
    assert (found.labels[:4] == found.labels[1]).all() and (found.labels[4:] == found.labels[4]).all()
    assert (found.labels[1] != found.labels[4]).sum() == 2


def test_a_sweep_over_zero_finite_and_infinite_omegas_is_what_detect_gives(tmp_path):
    net = replace(quiet_problem(3, [(9, 8)]).net, ordered=("layer",))
    for _ in range(2):  # the second is read from the checkpoint
        swept = mm.sweep(net, gamma=[1, 3], omega=[0, 0.2, 1, np.inf], runs=2, checkpoint=tmp_path / "runs")
        for run, quality in zip(swept.partitions, swept.to_frame()["quality"], strict=True):
            alone = mm.detect(net, **run.parameters)
            assert np.array_equal(alone.labels, run.labels) and alone.quality == approx(quality) == run.quality
    assert len(swept.plot().get_xticklabels()) > 1
    with pytest.raises(mm.InputError, match="omega=inf"):
        swept.domains()


def without_bonds(problem):
    """The objective with an infinite omega for some aspect or all; the model with 0 there; which copies are bound."""
    omega = problem.model.objective["omega"]
    settings = (
        [{**omega, next(iter(omega)): value} if omega else omega for value in (np.inf, 0, 1)]
        if isinstance(omega, dict)
        else [np.inf, 0, 1]
    )
    free, unit = (replace(problem.model, objective=problem.model.objective | {"omega": each}) for each in settings[1:])
    return problem.objective | {"omega": settings[0]}, free, oracle.couplings(unit) - oracle.couplings(free), unit


@settings(max_examples=100)
@given(problems(max_copies=8) | quiet_problems((4, 2), (2, 4)))
def test_an_infinite_omega_gives_the_best_of_the_partitions_that_keep_to_it(problem):
    objective, free, bonds, unit = without_bonds(problem)
    net, present = problem.net, problem.model.present
    try:
        found = mm.detect(net, **objective)
    except mm.InputError as error:
        assert "penalise" in str(error) or (oracle.interlayer_edges(unit).any() and "different layers" in str(error))
        return
    assert bonds.min() > -1e-9 and not oracle.interlayer_edges(unit).any()
    D, (first, second, nodes) = oracle.supra_modularity(free), np.nonzero(bonds > 1e-9)
    rows = np.full((len(oracle.partitions(present.sum())), *present.shape), -1)
    rows[:, present] = oracle.partitions(present.sum())
    allowed = rows[(rows[:, first, nodes] == rows[:, second, nodes]).all(axis=1)]
    assert found.quality == approx(max(oracle.quality(D, row) for row in allowed), abs=1e-8)
    assert found.modularity == approx(found.quality / (oracle.mu(free) or np.inf), abs=1e-8)
    for method in "auto", "leiden", "exact", "mspec", "louvain", "mean_spectral":
        other = mm.detect(net, method=method, **objective)
        assert (other.labels[first, nodes] == other.labels[second, nodes]).all()
        assert other.quality == approx(oracle.quality(D, other.labels), abs=1e-8)
        assert other.quality == approx(mm.modularity(net, other.labels, normalize=False, **objective), abs=1e-8)


def test_an_infinite_omega_is_the_multiplex_of_leidenalg():
    net, _ = mm.generate.planted(120, 3, 4, degree=6, mixing=0.4, coupling="categorical")
    graphs = [igraph.Graph.Adjacency(net.adjacency(layer).toarray().tolist(), "undirected") for layer in net.layers]
    kind = leidenalg.RBConfigurationVertexPartition
    theirs, found = leidenalg.find_partition_multiplex(graphs, kind, seed=0)[0], mm.detect(net, omega=np.inf)
    assert found.quality == approx(sum(kind(graph, found.labels[0].tolist()).quality() for graph in graphs))
    assert found.quality >= mm.modularity(net, theirs, omega=np.inf, normalize=False) - 1e-9


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (mm.supra_modularity, "constraint"),
        (mm.supra_adjacency, "constraint"),
        (mm.leading_eigenvector, "constraint"),
        (mm.explore, "constraint"),
        (mm.estimate_parameters, "finite"),
        (lambda net, omega: mm.modularity(net, np.arange(12), omega=omega), "'a' has two labels"),
        (lambda net, omega: mm.detect(net, fixed={("c", "work"): 0, ("c", "home"): 1}, omega=omega), "'c' has two"),
        (lambda net, omega: mm.detect(net, method="layerwise_spectral", omega=omega), "two labels"),
        (lambda net, omega: mm.detect(net, n_communities=7, omega=omega), "only 6"),
        (lambda net, omega: mm.detect(net, coupling=mm.Coupling.random(net, 0.5), omega=omega), "penalise"),
    ],
)
def test_what_an_infinite_omega_rules_out(call, words):
    with pytest.raises(mm.InputError, match=words):
        call(mm.datasets.toy(), omega=np.inf)


def test_an_infinite_omega_with_limits_in_a_file_and_on_the_command_line(tmp_path, capsys):
    found = mm.detect(mm.datasets.karate(layers=3), omega=np.inf, n_communities=3, min_size=20, fixed={0: 0, 1: 1})
    assert (found.labels == found.labels[0]).all() and found.labels[0, 0] != found.labels[0, 1]
    assert found.n_communities == 3 and found.sizes.min() >= 20 and not mm.flexibility(found).any()
    found.save(tmp_path / "one.mmod")
    assert mm.load(tmp_path / "one.mmod").parameters["omega"] == np.inf and "omega inf" in repr(found)
    assert main(["detect", "karate", "--omega", "inf", "--json"]) == 0
    assert json.loads(capsys.readouterr().out, parse_constant=pytest.fail)["partition"]["coupling_quality"] == 0


def meetings(n_edges, n_nodes, n_layers):
    rng = np.random.default_rng(0)
    source = rng.integers(n_nodes, size=n_edges)
    return pd.DataFrame(
        {"source": source, "target": (source + 1) % n_nodes, "layer": rng.permutation(n_edges) % n_layers}
    )


@pytest.mark.parametrize("options", [{"ordered": True}, {"ordered": False}, {"ordered": False, "aligned": True}])
def test_nothing_on_the_way_has_an_entry_for_every_node_in_every_layer(tmp_path, options):
    meetings(60_000, 10**6, 30_000).to_csv(tmp_path / "edges.csv", index=False)
    mm.detect(mm.datasets.toy(), method="leiden").plot()  # loads what is needed
    tracemalloc.start()
    try:
        net = mm.read(tmp_path / "edges.csv", **options)
        found = mm.detect(net, method="leiden", omega=0.1)
        found.save(tmp_path / "found.mmod")
        again = pickle.loads(pickle.dumps(mm.load(tmp_path / "found.mmod")))
        swept = mm.sweep(net, gamma=[1], omega=[0.1], runs=2, checkpoint=tmp_path / "runs")
        assert repr(again) == repr(found) and repr(again.network) == repr(net)
        assert again.to_frame(active=True).equals(swept.partitions[0].to_frame(active=True))
        assert mm.modularity(net, again, omega=0.1) == approx(found.modularity)
        assert_allclose((mm.flexibility(found) + mm.persistence(found)).dropna(), 1)
        assert mm.promiscuity(found).max() < 0.01 and swept.agreement()["agreement"].min() > 0.9
        found.plot()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert len(net.nodes) * len(net.layers) > 2**31 and peak < len(net.nodes) * len(net.layers) / 8
    with pytest.raises(mm.TooLargeError, match="active=True"):
        found.labels.sum()


def test_only_the_copies_with_an_edge_are_written_if_asked(tmp_path, capsys):
    (path := tmp_path / "edges.csv").write_text("source,target,year\na,b,2001\nb,c,2002\n")
    assert main(["detect", str(path), "--active"]) == 0
    shown = capsys.readouterr().out
    assert [line.split(",")[:2] for line in shown.split()[1:]] == [
        ["a", "2001"],
        ["b", "2001"],
        ["b", "2002"],
        ["c", "2002"],
    ]
    assert main(["detect", str(path), "--active", "-o", str(tmp_path / "out.csv")]) == 0
    assert (tmp_path / "out.csv").read_text(encoding="utf-8-sig").split() == shown.split()
    assert main(["detect", str(path), "--active", "-o", str(tmp_path / "out.clu")]) != 0
    assert "active copies" in capsys.readouterr().err
