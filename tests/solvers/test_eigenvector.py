"""mSpec's eigenvalues against a dense solver, from the weakest coupling to the strongest."""

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.sparse.csgraph import connected_components
from strategies import Problem, mirrored, pick, random_weights

import multilayer_mod as mm
from multilayer_mod.solvers import lanczos
from multilayer_mod.solvers.engine.tuning import TUNING

pytestmark = pytest.mark.filterwarnings("error::multilayer_mod.MultilayerWarning")

COUPLINGS = ("ordinal", "categorical", "two aspects", "weights", "penalised", "own", "crossing")
# Layers and nodes, on both sides of the limits for the dense solver and for spelling out a clique.
SHAPES = [
    (2, 9),
    (4, lanczos.MAX_DENSE_SIZE // 4),
    (4, lanczos.MAX_DENSE_SIZE // 4 + 1),
    (TUNING.small_clique, 14),
    (TUNING.small_clique + 2, 16),
]


def coupled(seed, shape, coupling, ratio):
    """A problem in which omega is `ratio` times the weights, which may themselves be tiny or huge."""
    rng, (L, N) = np.random.default_rng(seed), shape
    unit, signed, directed = pick(rng, 1, 1, 1e-6, 1e5), *(rng.random(2) < 0.3).tolist()
    layers = [random_weights(rng, N, 4 / N, signed, directed, rng.random() < 0.5) for _ in range(L)]
    A = unit * np.array(pick(rng, layers, layers, layers[:1] * L))
    model = oracle.Model(A, np.ones((L, N), bool), [(s,) for s in range(L)])
    rule = coupling
    if coupling == "two aspects":
        model.layers, model.aspects = [divmod(s, 2) for s in range(L)], ("first", "second")
        rule = {"first": "ordinal", "second": "categorical"}
    elif coupling == "weights":
        rule = oracle.Table(mirrored(rng.random((L, L))))
    elif coupling == "penalised":
        rule = oracle.Table(present=mirrored(rng.random((L, L, N)) < 0.8))
    elif coupling in ("own", "crossing"):
        links = random_weights(rng, L * N, 0.5 if coupling == "own" else 2 / (L * N), False, directed, False)
        same = np.eye(N)[None, :, None, :]
        model.between = links.reshape(L, N, L, N) * (1 - np.eye(L))[:, None, :, None]
        model.between, rule = model.between * (same if coupling == "own" else 1 - same), None
    model.objective = {"coupling": rule, "omega": ratio * unit, "gamma": pick(rng, 1.0, 0.6, 1.5)}
    return Problem(model, directed, seed)


def check_every_split(problem):
    D = problem.D
    B = oracle.corrected(D, np.arange(len(D)))
    values = np.linalg.eigvalsh(B)
    close = {"rel": 1e-7, "abs": 1e-11 * abs(values).max()}
    vector = mm.leading_eigenvector(problem.net, **problem.objective).ravel()
    assert vector @ B @ vector == approx(values[-1], **close)
    assert np.linalg.norm(B @ vector - values[-1] * vector) <= 1e-6 * values[-1] + close["abs"]
    for _, split in mm.mspec(problem.net, **problem.objective).tree.walk():
        count, block = connected_components(D[np.ix_(split.copies, split.copies)] != 0)
        matrices = [oracle.corrected(D, split.copies[block == number]) for number in range(count)]
        if split.gain:
            assert split.eigenvalue in [approx(np.linalg.eigvalsh(matrix)[-1], **close) for matrix in matrices]
            continue
        for matrix in matrices:  # what was left whole has no eigenvector that would have split it
            values, vectors = np.linalg.eigh(matrix)
            signs, clear = np.sign(vectors[:, -1]), abs(vectors[:, -1]).min() > 1e-6
            if len(matrix) > 1 and clear and values[-1] - values[-2] > 1e4 * close["abs"]:
                assert signs @ matrix @ signs <= len(matrix) * close["abs"]


@pytest.mark.parametrize("coupling", COUPLINGS)
@settings(max_examples=15)
@given(st.integers(0, 2**32 - 1), st.sampled_from(SHAPES), st.sampled_from([1e4, 1e3, 100, 10, 1, 0.1, 0.01, 1e-3]))
def test_the_leading_eigenvalue_at_the_root_and_in_every_split(coupling, seed, shape, ratio):
    check_every_split(coupled(seed, shape, coupling, ratio))


@pytest.mark.parametrize("rows", [3, 40])
def test_a_basis_that_does_not_fit_is_made_again(monkeypatch, rows):
    problem = coupled(0, SHAPES[-1], "ordinal", 1e4)
    kept = mm.leading_eigenvector(problem.net, **problem.objective)
    monkeypatch.setattr(lanczos, "BASIS_BYTES", 8 * kept.size * rows)
    assert mm.leading_eigenvector(problem.net, **problem.objective) == approx(kept, abs=1e-12)
    check_every_split(problem)


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_the_unit_of_the_weights_does_not_matter(unit):
    club = mm.datasets.karate(layers=5)
    scaled = mm.MultilayerNetwork.from_arrays([unit * club.adjacency(layer) for layer in club.layers])
    assert np.array_equal(mm.mspec(scaled, omega=1000 * unit).labels, mm.mspec(club, omega=1).labels)


@pytest.mark.parametrize("solve", [mm.mspec, mm.leading_eigenvector])
def test_a_vector_that_has_not_converged_comes_with_a_warning(monkeypatch, solve):
    monkeypatch.setattr(lanczos, "MAX_STEPS", 10)
    with pytest.warns(mm.MultilayerWarning, match="did not converge in 10 steps"):
        solve(mm.datasets.karate(layers=5), omega=1000)
