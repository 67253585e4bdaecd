"""Measures, steps, and other packages' objects, against independent formulas.

The anndata of these tests is held below 0.12.7, since later ones for Python 3.11 would hold pandas below 3.
"""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from anndata import AnnData
from mudata import MuData
from pytest import approx
from scipy import signal, sparse, stats
from sklearn.covariance import ledoit_wolf

import multilayer_mod as mm

Network = mm.MultilayerNetwork
SIGNALS = np.random.default_rng(0).normal(size=(8, 8)) @ np.random.default_rng(1).normal(size=(8, 120))
OFF = 1 - np.eye(8)


def dense(net):
    return np.array([net.adjacency(layer).toarray() for layer in net.layers])


def unit_diagonal(matrix):
    return matrix / np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()))


def test_spearman_and_tapered_correlations():
    assert np.allclose(dense(mm.from_timeseries(SIGNALS, measure="spearman"))[0], stats.spearmanr(SIGNALS.T)[0] * OFF)
    for taper, weights in ("hamming", np.hamming(40)), (np.arange(40), np.arange(40)):
        found = dense(mm.from_timeseries(SIGNALS, window=40, taper=taper))[1]
        assert np.allclose(found, unit_diagonal(np.cov(SIGNALS[:, 40:80], aweights=weights)) * OFF)


def test_partial_correlations_are_those_of_residuals_or_of_ledoit_and_wolf():
    others = np.column_stack([SIGNALS[2:].T, np.ones(120)])
    residuals = SIGNALS[:2].T - others @ np.linalg.lstsq(others, SIGNALS[:2].T)[0]
    assert dense(mm.from_timeseries(SIGNALS, measure="partial"))[0, 0, 1] == approx(np.corrcoef(residuals.T)[0, 1])
    net = mm.from_timeseries(SIGNALS, window=12, measure="partial")
    found = dense(net)[0]
    assert "shrunk" in repr(net)
    assert np.allclose(found, -unit_diagonal(np.linalg.inv(ledoit_wolf(stats.zscore(SIGNALS[:, :12].T))[0])) * OFF)


def test_a_measure_of_ones_own_may_fill_one_triangle():
    def coherence(values):
        return signal.coherence(values[:, None], values, nperseg=16)[1].mean(axis=-1)

    found = mm.from_timeseries(SIGNALS, measure=lambda values: np.tril(coherence(values), -1)[:, :, None])
    assert np.allclose(dense(found)[0], coherence(SIGNALS) * OFF)
    for wrong, words in (
        (np.sum, "shape"),
        (lambda values: np.arange(64).reshape(8, 8), "not symmetric"),
        ("kendall", "spearman"),
    ):
        with pytest.raises(mm.InputError, match=words):
            mm.from_timeseries(SIGNALS, measure=wrong)


def test_steps_equal_numpy_and_leave_the_network_alone():
    net = mm.from_timeseries(SIGNALS.reshape(8, 2, 60).swapaxes(0, 1), window=20, aspects="subject", nodes="abcdefgh")
    before = dense(net)
    assert np.allclose(dense(net.map_weights("fisher_z").map_weights("positive")), np.arctanh(before).clip(0))
    assert np.allclose(dense(net.threshold(0.3)), before * (before >= 0.3))
    cut = np.sort(before[:, *np.triu_indices(8, 1)])[:, -7, None, None]
    assert np.allclose(dense(net.threshold(density=0.25)), before * (before >= cut))
    part = net.select(list("hac"), subject=1, window=slice(20, 40))
    assert part.aspects == part.ordered == ("window",) and part.nodes.tolist() == list("ach")
    assert np.allclose(dense(part), before[np.ix_([4, 5], [0, 2, 7], [0, 2, 7])]) and np.array_equal(dense(net), before)
    for call in (
        lambda: net.select(subject=5),
        lambda: net.select(day=1),
        net.threshold,
        lambda: net.map_weights(np.log),
    ):
        with pytest.raises(mm.InputError):
            call()


def test_a_selection_keeps_missing_copies_and_links_between_layers():
    rows = [("a", "b", 1, 1), ("b", "c", 2, 2), ("c", "d", 3, 3), ("b", "b", 1, 2), ("c", "c", 2, 3), ("a", "d", 1, 3)]
    table, options = (
        pd.DataFrame(rows, columns=["source", "target", "layer", "to"]),
        {"target_layer": "to", "directed": False},
    )
    net = Network.from_edgelist(table, **options)
    kept = np.repeat([True, False, True], 4)
    part, whole = net.select(layer=[1, 3]), mm.supra_adjacency(net, coupling={}).toarray()
    assert np.array_equal(part.present, net.present[[0, 2]])
    assert np.array_equal(mm.supra_adjacency(part, coupling={}).toarray(), whole[np.ix_(kept, kept)])


@pytest.mark.parametrize("null", ["common", "stationary"])
def test_surrogates_go_through_the_same_steps_also_after_saving(null, tmp_path):
    def spy(partition):
        seen.append(dense(partition.network))
        return partition.modularity

    net = (
        mm.from_timeseries(SIGNALS, window=30, measure="spearman", taper="hann")
        .select(range(7))
        .map_weights("absolute")
    )
    mm.detect(net.threshold(density=0.5), omega=0.1).save(tmp_path / "net.mmod")
    seen = []
    mm.significance(mm.load(tmp_path / "net.mmod").network, null=null, statistic=spy, n_samples=3, omega=0.1)
    assert len(seen) == 4 and not np.allclose(seen[0], seen[1])
    assert all(each.min() == 0 and ((each > 0).sum(axis=(1, 2)) == 20).all() for each in seen)


def test_a_function_is_not_saved_and_says_so(tmp_path):
    found = mm.detect(mm.from_timeseries(SIGNALS, window=30).map_weights(lambda weights: weights**2), omega=0.1)
    with pytest.warns(mm.MultilayerWarning, match="function"):
        found.save(tmp_path / "net.mmod")
    net = mm.load(tmp_path / "net.mmod").network
    assert np.array_equal(dense(net), dense(found.network))
    with pytest.raises(mm.InputError, match="Build it again"):
        mm.significance(net, omega=0.1, n_samples=2)


@pytest.mark.parametrize("gamma", [1, 1.4])
def test_the_asymmetric_null_model_is_bctpys(gamma):
    import bct

    net = mm.from_timeseries(np.random.default_rng(0).normal(size=(30, 20)))
    labels, theirs = bct.community_louvain(weights := dense(net)[0], gamma=gamma, B="negative_asym", seed=0)
    ours = mm.modularity(net, labels, gamma=gamma, null_model="asymmetric", normalize=False)
    assert ours / weights.clip(0).sum() == approx(theirs)


@pytest.mark.parametrize("directed", [False, True])
def test_igraph_gives_what_networkx_does(directed):
    rng, graphs = np.random.default_rng(0), {}
    for layer, nodes in {"work": "abcdef", "home": "gfedc"}.items():
        graphs[layer] = graph = (nx.MultiDiGraph if directed else nx.MultiGraph)()
        graph.add_nodes_from((node, {"age": ord(node)}) for node in nodes)
        graph.add_weighted_edges_from((*map(str, rng.choice(list(nodes), 2)), rng.random()) for _ in range(12))
    ours = Network.from_igraph(
        {key: igraph.Graph.from_networkx(graph, vertex_attr_hashable="name") for key, graph in graphs.items()},
        loops=True,
    )
    other = Network.from_networkx(graphs, loops=True)
    assert ours.nodes.equals(other.nodes) and ours.directed == directed and np.array_equal(ours.present, other.present)
    assert np.allclose(dense(ours), dense(other)) and ours.node_attributes["age"].tolist() == list(range(97, 104))


def test_igraph_graphs_without_names():
    assert Network.from_igraph([igraph.Graph.Full_Bipartite(2, 3)] * 2).sides.tolist() == [False] * 2 + [True] * 3
    with pytest.raises(mm.InputError, match="name="):
        Network.from_igraph([igraph.Graph.Ring(4), igraph.Graph.Ring(5)])


def cells(net, layer, kept):
    graph = sparse.csr_matrix(net.adjacency(layer)[kept][:, kept], dtype=np.float32)
    return AnnData(
        np.ones((len(kept), 1)),
        pd.DataFrame(index=[f"c{at}" for at in kept]),
        pd.DataFrame(index=[f"v{layer}"]),
        obsp={"connectivities": graph, "distances": graph},
    )


def test_anndata_takes_its_labels_back():
    views, planted = mm.generate.planted(90, 2, 3, mixing=0.2, keep=1)
    adata = cells(views, 0, np.arange(90))
    adata.obsp["spatial_connectivities"] = views.adjacency(1)
    net = Network.from_anndata(adata)
    assert net.layers.tolist() == ["connectivities", "spatial_connectivities"] and np.array_equal(
        dense(net), dense(views)
    )
    adata.obs["community"] = mm.detect(net, omega=np.inf).node_labels()
    assert pd.crosstab(adata.obs["community"], planted[0]).astype(bool).sum().sum() == 3
    with pytest.raises(mm.InputError, match="distances"):
        Network.from_anndata(adata, "neighbours")


def test_mudata_with_cells_in_another_order_and_some_missing():
    views, planted = mm.generate.planted(90, 2, 3, mixing=0.2, keep=1)
    some = np.random.default_rng(0).permutation(90)[:70]
    data = MuData({"rna": cells(views, 0, np.arange(90)), "atac": cells(views, 1, some)})
    net = Network.from_anndata(data)
    order = net.nodes.str[1:].astype(int).to_numpy()
    there = np.isin(order, some)
    assert net.layers.tolist() == ["rna:connectivities", "atac:connectivities"] and np.array_equal(
        net.present[1], there
    )
    assert np.array_equal(dense(net)[1], dense(views)[1][np.ix_(order, order)] * np.outer(there, there))
    data.obs["community"] = mm.detect(net, omega=np.inf).node_labels()
    assert pd.crosstab(data.obs["community"], planted[0][order]).astype(bool).sum().sum() == 3


def test_what_would_mislead_is_a_warning():
    views = mm.generate.planted(60, 2, 3, coupling="categorical")[0]
    for call, words in [
        (lambda: views.threshold(density=0.05), "tie at the cut"),
        (lambda: Network.from_anndata(cells(views, 0, np.arange(60)), "distances"), "furthest"),
        (lambda: mm.detect(views, omega=1).events("layer"), "does not run in order"),
    ]:
        with pytest.warns(mm.MultilayerWarning, match=words):
            call()
