"""The compiled engine against the plain algorithm of the first chapter."""

import numpy as np
import pytest
from hypothesis import assume, given
from strategies import problems

import multilayer_mod as mm
from multilayer_mod.compiling import identity
from multilayer_mod.model.supra import Objective, parts_of
from multilayer_mod.solvers import plain
from multilayer_mod.solvers.engine.candidates import state_of
from multilayer_mod.solvers.engine.leiden import Schedule, leiden
from multilayer_mod.solvers.problem import graph_of
from multilayer_mod.threads import new_run


@given(problems())
def test_where_the_engine_ends_the_plain_algorithm_finds_no_move(problem):
    there = problem.net.present.ravel()
    graph, D = graph_of(parts_of(problem.net, Objective(**problem.objective))), problem.D[np.ix_(there, there)]
    leiden(graph, labels := identity(graph.size), Schedule(100, 0.0), new_run(problem.seed))
    assume(graph.size and not len(state_of(graph, labels, graph.size).fellows[1]))  # where candidates are drawn
    moved = plain.move(D, plain.renumbered(labels), np.random.default_rng(0))
    assert plain.quality(D, moved) == pytest.approx(plain.quality(D, labels), abs=1e-7)


def test_one_run_is_as_good_as_the_plain_algorithm_and_the_search_is_better():
    ratios = []
    for seed in range(20):
        net = mm.generate.planted(40, 3, 4, degree=6, mixing=0.4, keep=0.7, coupling="categorical", seed=seed)[0]
        D = plain.modularity_matrix([net.adjacency(layer).toarray() for layer in net.layers], 1, 0.3)
        found = [mm.detect(net, omega=0.3, method=method).labels.ravel() for method in ("leiden", "auto")]
        wanted = plain.quality(D, plain.leiden(D, np.random.default_rng(seed)))
        ratios.append([plain.quality(D, labels) / wanted for labels in found])
    one_run, search = np.transpose(ratios)
    assert 0.995 < one_run.mean() < 1.05 and search.min() > 1 - 1e-9
