"""Each tool, from scipy matrices to labels. A solver imports its own library, and reads its own clock."""

import random
from itertools import combinations, pairwise
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

import multilayer_mod as mm
from benchmarks.cases import Problem
from multilayer_mod.errors import Array


class Run(NamedTuple):
    labels: Array
    seconds: float
    building: float = 0.0  # the part of `seconds` that went into building the tool's own graphs


def detect(problem: Problem, **options: Any) -> Run:
    start = perf_counter()
    net = problem.network()
    objective = problem.objective(net)
    built = perf_counter()
    labels = mm.detect(net, seed=problem.seed, **objective, **options).labels
    return Run(labels, perf_counter() - start, built - start)


def infer(problem: Problem) -> Run:
    start = perf_counter()
    labels = mm.infer(problem.network(), seed=problem.seed).labels
    return Run(labels, perf_counter() - start)


def coupled_layers(problem: Problem) -> list[tuple[int, int]]:
    layers = range(len(problem.layers))
    return list(pairwise(layers) if problem.coupling == "ordinal" else combinations(layers, 2))


def as_igraph(matrix: sparse.csr_array) -> Any:
    import igraph

    upper = sparse.triu(matrix, format="coo")
    edges = list(zip(upper.row.tolist(), upper.col.tolist(), strict=True))
    weights = np.where(upper.row == upper.col, upper.data / 2, upper.data)  # igraph counts a loop at both its ends
    return igraph.Graph(matrix.shape[0], edges, edge_attrs={"weight": weights.tolist()})


def leidenalg_partitions(problem: Problem) -> list[Any]:
    """One partition for each layer and one for the couplings. Their qualities add up to ours."""
    import igraph
    import leidenalg

    n_layers, n_nodes = problem.shape
    slices = igraph.Graph(n_layers, coupled_layers(problem))
    slices.es["weight"] = problem.omega
    slices.vs["slice"] = graphs = [as_igraph(matrix) for matrix in problem.layers]
    for graph in graphs:
        graph.vs["id"] = range(n_nodes)
    layers, couplings, _ = leidenalg.slices_to_layers(slices)
    if problem.rho is not None:
        present = np.random.default_rng(problem.draw).random((n_layers, n_layers, n_nodes)) < problem.rho
        (first, second), (node, _) = np.divmod(np.sort(couplings.get_edgelist()).T, n_nodes)
        couplings.es["weight"] = np.where(present[first, second, node], problem.omega, -problem.omega).tolist()
    return [
        *(leidenalg.RBConfigurationVertexPartition(layer, weights="weight") for layer in layers),
        leidenalg.CPMVertexPartition(couplings, weights="weight", node_sizes="node_size", resolution_parameter=0),
    ]


def leidenalg_multiplex(problem: Problem) -> Run:
    """The same objective as ours, with leidenalg's default of two iterations."""
    import leidenalg

    start = perf_counter()
    partitions = leidenalg_partitions(problem)
    built = perf_counter()
    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(problem.seed)
    optimiser.optimise_partition_multiplex(partitions)
    return Run(np.array(partitions[0].membership), perf_counter() - start, built - start)


def supra_graph(problem: Problem) -> sparse.csr_array:
    """Layers and couplings as one graph, for the tools that know only one null model."""
    n_layers, n_nodes = problem.shape
    pairs = np.array(coupled_layers(problem)).T
    upper = sparse.coo_array((np.full(pairs.shape[1], problem.omega), tuple(pairs)), shape=(n_layers, n_layers))
    return sparse.csr_array(
        sparse.block_diag(problem.layers) + sparse.kron(upper + upper.T, sparse.eye(n_nodes), "csr")
    )


def igraph_leiden(problem: Problem) -> Run:
    graph = as_igraph(supra_graph(problem))
    random.seed(problem.seed)  # igraph draws from Python's generator
    start = perf_counter()
    labels = graph.community_leiden("modularity", weights="weight", n_iterations=2).membership
    return Run(np.array(labels), perf_counter() - start)


def as_networkit(matrix: sparse.csr_array) -> Any:
    import networkit

    upper = sparse.triu(matrix, format="coo")
    ends = upper.row.astype(np.uint64), upper.col.astype(np.uint64)
    return networkit.GraphFromCoo((upper.data, ends), n=upper.shape[0], weighted=bool((upper.data != 1).any()))


def networkit_plm(problem: Problem) -> Run:
    import networkit

    graph = as_networkit(supra_graph(problem))
    networkit.setSeed(problem.seed, True)
    start = perf_counter()
    labels = networkit.community.PLM(graph).run().getPartition().getVector()
    return Run(np.array(labels), perf_counter() - start)
