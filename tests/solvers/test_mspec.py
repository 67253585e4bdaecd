"""mSpec against a dense implementation and the published values."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import assume, given, settings
from numpy.testing import assert_allclose
from pytest import approx
from strategies import problems
from threadpoolctl import threadpool_info, threadpool_limits

import multilayer_mod as mm
from multilayer_mod.threads import one_blas_thread

GAMMAS = np.arange(1, 11) / 10


@settings(max_examples=80)
@given(problems())
def test_equals_dense_bisection_where_there_are_no_ties(problem):
    labels = oracle.mspec(problem.D, problem.model.present)
    assume(labels is not None)
    found = mm.mspec(problem.net, **problem.objective).labels.ravel()
    together, expected = found[:, None] == found, labels[:, None] == labels
    # mSpec also tells apart the blocks of a community that are not linked at all.
    assert expected[together].all()
    assert_allclose(problem.D[expected & ~together], 0, atol=1e-12)


def test_equals_dense_bisection_on_a_larger_network():
    rng = np.random.default_rng(0)
    planted = np.arange(200) % 5
    chance = np.where(planted[:, None] == planted, 0.3, 0.03)
    upper = np.triu((rng.random((3, 200, 200)) < chance) * rng.random((3, 200, 200)), 1)
    net = mm.MultilayerNetwork.from_arrays(upper + upper.swapaxes(1, 2))
    labels = oracle.mspec(mm.supra_modularity(net, omega=0.5).toarray(), net.present, tie=1e-7)
    assert len(oracle.groups(labels)) > 2
    assert oracle.groups(mm.mspec(net, omega=0.5).labels) == oracle.groups(labels)


@given(problems())
def test_leading_eigenvector_is_that_of_the_corrected_matrix(problem):
    present = problem.model.present
    B = oracle.corrected(problem.D, np.flatnonzero(present))
    value = np.linalg.eigvalsh(B)[-1]
    assume(value > 1e-6)
    vector = mm.leading_eigenvector(problem.net, **problem.objective)[present]
    assert np.linalg.norm(vector) == approx(1)
    assert_allclose(B @ vector, value * vector, atol=1e-5)


@pytest.mark.parametrize("most", [1, 2, 3, 4, 9])
def test_max_communities(most):
    assert mm.mspec(mm.datasets.karate(1), max_communities=most).n_communities == min(most, 4)


@pytest.mark.parametrize(("refine", "modularity"), [(False, 0.393409), (True, 0.418803)])
def test_karate(refine, modularity):
    assert mm.mspec(mm.datasets.karate(1), refine=refine).modularity == approx(modularity, abs=1e-6)


@pytest.mark.parametrize(("omega", "quality"), [(0.01, 961.318), (0.1, 1236.718), (1, 3990.718), (10, 31530.718)])
def test_figure_4_has_the_two_factions_in_every_layer(omega, quality):
    partition = mm.mspec(mm.datasets.karate(10), gamma=GAMMAS, omega=omega)
    instructor = {node for node, club in nx.karate_club_graph().nodes(data="club") if club == "Mr. Hi"} - {8}
    assert partition.quality == approx(quality, abs=1e-3)
    assert partition.labels.tolist() == [[int(node in instructor) for node in range(34)]] * 10


def test_figure_4_without_coupling():
    partition = mm.mspec(mm.datasets.karate(10), gamma=GAMMAS, omega=0)
    # The layers are not linked, so a rule for ties may do slightly better than the reference.
    assert 952.263 < partition.quality < 952.264 * 1.01
    counts = [len(set(row)) for row in partition.labels]
    assert counts[:2] == [1, 1] and counts[2:7] == [2] * 5 and counts[-1] == 4


TIED_CASES = """
import networkx as nx, numpy as np, multilayer_mod as mm
build = mm.MultilayerNetwork.from_networkx
cases = [
    (mm.datasets.karate(10), {"gamma": np.arange(1, 11) / 10, "omega": 0}),
    (mm.datasets.karate(10), {"omega": 0.001}),
    (build([nx.cycle_graph(40)] * 3), {"omega": 0.5}),
    (build([nx.grid_2d_graph(12, 12)] * 2), {"omega": 1}),
    (build([nx.ring_of_cliques(12, 5)] * 4), {"omega": 0.1}),
]
for net, objective in cases:
    print(mm.mspec(net, **objective).labels.tolist())
"""


def test_labels_do_not_depend_on_the_blas_threads():
    names = "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"
    one, several = (
        subprocess.check_output([sys.executable, "-c", TIED_CASES], env=os.environ | dict.fromkeys(names, threads))
        for threads in "12"
    )
    assert one.count(b"\n") == 5 and one == several


@given(problems())
def test_each_gain_in_the_tree_is_what_its_split_adds(problem):
    def inside(split):
        return problem.D[np.ix_(split.copies, split.copies)].sum()

    for refine in False, True:
        partition = mm.mspec(problem.net, refine=refine, **problem.objective)
        splits = [split for _, split in partition.tree.walk()]
        for split in splits:
            added = sum(map(inside, split.children)) - inside(split) if split.children else 0
            assert split.gain == approx(added, abs=1e-8) and split.gain >= 0
        leaves = {frozenset(split.copies.tolist()) for split in splits if not split.children}
        assert leaves == oracle.groups(partition.labels)


def test_any_thread_can_set_and_lift_the_blas_limit():
    def threads():
        return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}

    with one_blas_thread:  # loads scipy's library
        pass
    before = threads()
    with ThreadPoolExecutor(1) as first, ThreadPoolExecutor(1) as last:
        first.submit(one_blas_thread.__enter__).result()
        last.submit(one_blas_thread.__enter__).result()
        first.submit(one_blas_thread.__exit__).result()
        assert last.submit(threads).result() == {1}
        last.submit(one_blas_thread.__exit__).result()
        assert threads() == before
        with threadpool_limits(1):
            assert threads() == {1}
