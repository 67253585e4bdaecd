"""Matrices as people have them, read alike by every door."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import savemat

import multilayer_mod as mm

pytestmark = pytest.mark.filterwarnings("error")
arrays = mm.MultilayerNetwork.from_arrays
N = 7
RNG = np.random.default_rng(0)
UPPER = np.triu(RNG.uniform(0.1, 0.9, (3, N, N)), 1)
CLEAN = UPPER + UPPER.swapaxes(1, 2)
EYE, ABOVE = np.eye(N, dtype=bool), np.triu(np.ones((N, N), bool), 1)


def dense(net):
    return np.array([net.adjacency(layer).toarray() for layer in net.layers])


def files(write):
    def door(stack, folder, **options):
        paths = [folder / f"layer{at}.csv" for at in range(len(stack))]
        for path, matrix in zip(paths, stack, strict=True):
            write(path, matrix)
        return mm.read(paths, **options)

    return door


def npy(stack, folder, **options):
    np.save(folder / "a.npy", stack)
    return mm.read(folder / "a.npy", **options)


def mat(stack, folder, **options):
    savemat(folder / "a.mat", {"A": np.moveaxis(stack, 0, -1)})
    return mm.read(folder / "a.mat", **options)


NAMES = list("abcdefg")
DOORS = {
    "array": lambda stack, _, **options: arrays(stack, **options),
    "layers last": lambda stack, _, **options: arrays(np.moveaxis(stack, 0, -1), **options),
    "sparse": lambda stack, _, **options: arrays([sparse.csr_array(layer) for layer in stack], **options),
    "frames": lambda stack, _, **options: arrays([pd.DataFrame(layer, NAMES, NAMES) for layer in stack], **options),
    "numpy's text": files(lambda path, matrix: np.savetxt(path, matrix, delimiter=",")),
    "pandas' text": files(lambda path, matrix: pd.DataFrame(matrix, NAMES, NAMES).to_csv(path)),
    "R's text": files(lambda path, matrix: pd.DataFrame(matrix, NAMES, NAMES).to_csv(path, na_rep="NA")),
    "npy": npy,
    "mat": mat,
}


@pytest.fixture(params=DOORS)
def door(request, tmp_path):
    return lambda stack, **options: DOORS[request.param](stack, tmp_path, **options)


PLAIN = {
    "NaN diagonal": (np.where(EYE, np.nan, CLEAN), ""),
    "infinite diagonal": (np.where(EYE, np.inf, CLEAN), "diagonal"),
    "upper triangle": (UPPER, "mirrored"),
    "lower triangle": (UPPER.swapaxes(1, 2), "mirrored"),
    "NaN above": (np.where(ABOVE, np.nan, CLEAN), "mirrored"),
    "NaN below and on the diagonal": (np.where(ABOVE, CLEAN, np.nan), "mirrored"),
    "noise": (CLEAN + 1e-5 * RNG.normal(size=CLEAN.shape) * ~EYE, "noise"),
}


@pytest.mark.parametrize("kind", PLAIN)
def test_what_is_plain_is_read_right_with_a_note(door, kind):
    stack, word = PLAIN[kind]
    before, net = stack.copy(), door(stack)
    assert not net.directed and net.present.all() and word in repr(net)
    assert np.allclose(dense(net), CLEAN, atol=1e-4) and np.array_equal(dense(net), dense(net).swapaxes(1, 2))
    assert np.array_equal(stack, before, equal_nan=True)


@pytest.mark.parametrize("node", [0, 3, N - 1])
@pytest.mark.parametrize("half", [None, 0, np.nan])
def test_a_node_of_nans_is_missing(door, node, half):
    stack, wanted = CLEAN.copy(), CLEAN.copy()
    stack[1, node, :] = stack[1, :, node] = np.nan
    wanted[1, node, :] = wanted[1, :, node] = 0
    net = door(stack if half is None else np.where(ABOVE, half, stack))
    assert np.argwhere(~net.present).tolist() == [[1, node]] and np.allclose(dense(net), wanted)


def test_present_and_aligned_overrule_the_nans(tmp_path):
    stack = CLEAN.copy()
    stack[1, 2, :] = stack[1, :, 2] = np.nan
    assert arrays(stack, present=np.ones((3, N), bool)).present.all()
    assert npy(stack, tmp_path, aligned=True).present.all() and "aligned=True" in repr(npy(stack, tmp_path))


def test_other_nans_are_refused_and_an_empty_layer_is_reported():
    stack = CLEAN.copy()
    stack[1, 2, 4] = stack[1, 4, 2] = np.nan
    with pytest.raises(mm.InputError, match="2 - 4 in layer 1 has the weight nan"):
        arrays(stack)
    stack[1] = np.nan
    with pytest.warns(mm.MultilayerWarning, match="all NaN"):
        assert arrays(stack).present.sum(axis=1).tolist() == [N, 0, N]


def test_a_triangle_with_gaps_may_be_acyclic(door):
    stack = UPPER * (UPPER > 0.4)
    with pytest.warns(mm.MultilayerWarning, match=r"one triangle.*directed=False"):
        assert door(stack).directed
    assert np.allclose(dense(door(stack, directed=False)), stack + stack.swapaxes(1, 2))
    assert np.allclose(dense(door(UPPER, directed=True)), UPPER)


def test_asymmetry_that_may_be_noise(door):
    stack = CLEAN + 0.002 * RNG.normal(size=CLEAN.shape) * ~EYE
    stack[0, 0, 5], stack[0, 5, 0] = 1e-4, -2e-4
    assert door(stack).directed and "not symmetric (override: directed=False)" in repr(door(stack))
    assert dense(door(stack, directed=False))[0, 0, 5] == pytest.approx(-2e-4)
    stack[0, 0, 5] = 0.01
    with pytest.raises(mm.InputError, match="positive one way and negative"):
        door(stack, directed=False)


def test_a_huge_weight_does_not_hide_directions():
    matrix = RNG.integers(1, 9, (N, N)) * 1.0 * ~EYE
    matrix[0, 1] = matrix[1, 0] = 1e9
    assert np.array_equal(dense(arrays(matrix))[0], matrix)


def test_the_diagonal_of_similarities_is_no_edge(door):
    r = np.array([np.corrcoef(each) for each in np.random.default_rng(1).normal(size=(len(CLEAN), N, 40))])
    spread = np.linspace(1, 3, N)
    with np.errstate(divide="ignore"):
        fisher = np.arctanh(np.where(EYE, 1 - np.arange(N) % 3 * 2.0**-53, r))  # infinite, or about 18
    for stack in r, r * (r > 0.1), np.round(100 * r), r * np.outer(spread, spread), fisher, CLEAN + 4 * EYE:
        with warnings.catch_warnings(action="error"):
            net = door(stack)
        assert np.allclose(dense(net), np.where(EYE, 0, stack)) and "diagonal" in repr(net)


def test_real_loops_stay(door):
    linked = np.sign(abs(CLEAN))
    for stack in linked + EYE, CLEAN + 5 * np.diag(np.arange(N) % 2):
        assert np.allclose(dense(door(stack)), stack)
    trips = linked + np.diag(np.arange(10, 10 + N))
    with pytest.warns(mm.MultilayerWarning, match=r"diagonal.*loops=False") as caught:
        assert np.allclose(dense(door(trips)), trips)
    assert len(caught) == 1


def test_the_keyword_settles_a_diagonal(door):
    assert np.allclose(dense(door(CLEAN + 4 * EYE, loops=True)), CLEAN + 4 * EYE)
    assert np.allclose(dense(door(CLEAN + 4 * EYE, loops=False)), CLEAN)
    assert np.allclose(dense(door(CLEAN + 0.3 * EYE)), CLEAN + 0.3 * EYE)


def test_similarities_in_graphs_and_tables():
    import networkx as nx

    graph = nx.from_numpy_array(CLEAN[0] + EYE)
    for build, source in (
        (arrays(CLEAN).from_networkx, [graph]),
        (arrays(CLEAN).from_edgelist, nx.to_pandas_edgelist(graph)),
    ):
        assert np.allclose(dense(build(source)), CLEAN[:1])
        assert np.allclose(dense(build(source, loops=True)), CLEAN[:1] + 2 * EYE)


def test_sums_that_overflow(door):
    stack = np.nan_to_num(np.where(EYE, np.inf, CLEAN))
    with pytest.raises(mm.InputError, match=r"too large to add up.*loops=False"):
        door(stack)
    assert np.allclose(dense(door(stack, loops=False)), CLEAN)


@pytest.mark.parametrize("keyword", ["gamma", "omega", "layer_weights"])
def test_an_objective_that_overflows(keyword):
    with warnings.catch_warnings(action="ignore"), pytest.raises(mm.InputError, match="too large to add up"):
        mm.detect(arrays(CLEAN), **{keyword: 1e308})


def test_layers_last_where_both_ends_are_square():
    grid = RNG.random((3, 3, 8, 8))
    symmetric, hollow = grid + grid.swapaxes(2, 3), grid * ~np.eye(8, dtype=bool)
    for stack in symmetric, hollow, np.tril(grid, -1):
        wanted = dense(arrays(stack, loops=True))
        assert wanted.shape == (9, 8, 8)
        assert np.array_equal(dense(arrays(np.moveaxis(stack, (2, 3), (0, 1)), loops=True)), wanted)
    assert len(arrays(np.broadcast_to(grid[0, 0], (2, 2, 8, 8))).nodes) == 8
    unclear = np.moveaxis(grid, (2, 3), (0, 1))
    by_custom = arrays(unclear, loops=True)
    assert len(by_custom.nodes) == 3 and "layers come first (override: layers_last=True)" in by_custom.inferred
    assert np.array_equal(dense(arrays(unclear, layers_last=True)), grid.reshape(9, 8, 8))
    assert len(arrays(unclear, layers_last=False, directed=True, loops=True).nodes) == 3


def test_a_few_entries_of_a_cube_do_not_turn_it_round():
    cube = np.zeros((3, 3, 3))
    cube[1, [0, 1, 1], [0, 0, 1]] = cube[2, [0, 0, 2, 2], [0, 2, 0, 2]] = 1
    cube[2, 2, 0] = 0.5
    net = arrays(cube, loops=True)
    assert np.array_equal(net.adjacency(1).toarray(), cube[1]) and "layers_last=True" in repr(net)


def test_the_only_square_axes_are_the_nodes_whatever_the_values():
    net = arrays(RNG.random((2, N, N, 3)), loops=True)
    assert net.layers.levshape == (2, 3) and "the nodes are the axes 1 and 2" in repr(net)
