"""What is done piece by piece, on several threads, equals what numpy does with the whole matrix."""

from functools import partial

import numpy as np
import pytest
from scipy import sparse

from multilayer_mod.model import edges
from multilayer_mod.model.supra import weight_inside


@pytest.fixture(params=[1, 7, 10**6])
def dense(request, monkeypatch):
    """A symmetric matrix with some empty rows, which is cut into pieces of several sizes."""
    monkeypatch.setattr(edges, "PIECE", request.param)
    rng = np.random.default_rng(request.param)
    upper = np.triu(rng.integers(1, 4, (30, 30)) * (rng.random((30, 30)) < 0.2)).astype(float)
    upper[[0, 11, 29]] = upper[:, [0, 11, 29]] = 0
    return upper + upper.T


@pytest.mark.parametrize("in_place", [False, True])
def test_entries_inside_communities(dense, in_place):
    matrix, codes = sparse.csr_array(dense), np.arange(30) % 3
    inside = dense * np.equal.outer(codes, codes)
    assert weight_inside(matrix, codes, 3) == inside.sum()
    kept = edges.kept_entries(matrix, partial(edges.are_together, matrix, codes), in_place)
    assert (kept.toarray() == inside).all() and (in_place or (matrix.toarray() == dense).all())


def test_stacking(dense):
    blocks = [sparse.csr_array(each) for each in (dense, 0 * dense, np.triu(dense))]
    assert not (edges.stacked(blocks) != sparse.block_diag(blocks)).nnz


def test_any_one_changed_entry_is_an_asymmetry(dense):
    assert edges.asymmetry(sparse.csr_array(dense), 30) == 0
    for row, column in np.argwhere(np.triu(dense, 1)):
        changed = dense.copy()
        changed[row, column] *= 2
        assert edges.asymmetry(sparse.csr_array(changed), 30) > 0
