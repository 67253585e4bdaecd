"""Random layers and signals, from which the controls and the tests of confidence are put together."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from multilayer_mod.errors import Array

Rng = np.random.Generator


def layer_of(ends: Any, size: int) -> sparse.csr_array:
    """The unweighted, undirected layer with these (2, edges) ends, without loops."""
    ends = np.asarray(ends)
    ends = ends[:, ends[0] != ends[1]]
    return sparse.csr_array((np.ones(ends.size), tuple(np.hstack([ends, ends[::-1]]))), (size, size)).sign()


def sparse_layer(rng: Rng, groups: Array, degree: float, mixing: float) -> sparse.csr_array:
    """Each edge starts anywhere. It ends anywhere with a chance of `mixing`, and otherwise in the same group."""
    size, counts = len(groups), np.bincount(groups)
    starts = rng.integers(size, size=int(size * degree / 2))
    places = (counts.cumsum() - counts)[groups[starts]] + rng.integers(counts[groups[starts]])
    ends = np.argsort(groups, kind="stable")[places]
    strays = rng.random(len(starts)) < mixing
    ends[strays] = rng.integers(size, size=len(starts))[strays]
    return layer_of([starts, ends], size)


def layer_by_chances(rng: Rng, chances: Array) -> sparse.csr_array:
    return layer_of(np.triu(rng.random(chances.shape) < chances).nonzero(), len(chances))


def dense_layer(rng: Rng, groups: Array, inside: float, between: float) -> sparse.csr_array:
    return layer_by_chances(rng, np.where(np.equal.outer(groups, groups), inside, between))


def with_triangles(rng: Rng, layer: sparse.csr_array, share: float) -> sparse.csr_array:
    """The layer with random paths of two edges closed: `share` of them for each edge."""
    arcs = np.array(layer.nonzero())
    starts, middles = arcs[:, rng.integers(layer.nnz, size=int(share * layer.nnz / 2))]
    ends = arcs[1, layer.indptr[middles] + rng.integers(np.diff(layer.indptr)[middles])]
    return layer_of(np.hstack([arcs, [starts, ends]]), layer.shape[0])


def nearest_neighbours(points: Array, count: int = 15) -> sparse.csr_array:
    nearest = KDTree(points).query(points, range(2, count + 2))[1]
    return layer_of([np.indices(nearest.shape)[0].ravel(), nearest.ravel()], len(points))


def group_signals(rng: Rng, groups: Array, strength: float, n_samples: int) -> Array:
    """White noise, plus each group's own source at this standard deviation."""
    sources = rng.normal(0, strength, (groups.max() + 1, n_samples))
    return sources[groups] + rng.normal(size=(len(groups), n_samples))


def tissue_of(expression: Array, places: Array, samples: Array, domains: Array) -> Any:
    """An AnnData with a graph of expression, the positions, and the columns "sample" and "domain"."""
    from anndata import AnnData

    cells = AnnData(obs={"sample": samples, "domain": domains, "obs_names": np.arange(len(places)).astype(str)})
    cells.obsm["spatial"], cells.obsp["connectivities"] = places, nearest_neighbours(expression)
    return cells


def banded_tissue(rng: Rng, n_cells: int = 1000) -> Any:
    """Three sections of this size, each with three of four bands. Half the cells are of their band's own type, and the
    others of three types that occur everywhere. Each section shifts the expression a little."""
    samples, places = np.arange(3).repeat(n_cells), rng.random((3 * n_cells, 2))
    domains = (samples + (3 * places[:, 0]).astype(int)) % 4
    types = np.where(rng.random(len(samples)) < 0.5, domains, rng.integers(4, 7, len(samples)))
    expression = rng.normal(4 * np.eye(7, 12)[types] + rng.normal(0, 0.3, (3, 12))[samples])
    return tissue_of(expression, places, samples, domains)
