"""Objects of igraph, xarray, mne-connectivity, AnnData and MuData, in the shapes that those libraries give them."""

import warnings

import anndata
import dask.array
import igraph as ig
import mudata
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import multilayer_mod as mm

Network = mm.MultilayerNetwork
EDGES = [("a", "b"), ("b", "c"), ("c", "a"), ("d", "e"), ("e", "f"), ("f", "d")]
TWINS = nx.Graph(EDGES), nx.Graph(EDGES[:1] + EDGES[3:] + EDGES[1:3])


@pytest.mark.parametrize("through", ["networkx", "gml", "graphml"])
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_igraph_vertices_are_matched_by_their_names(tmp_path, through):
    def converted(graph):
        if through == "networkx":
            return ig.Graph.from_networkx(graph)
        getattr(nx, f"write_{through}")(graph, tmp_path / "graph")
        return ig.Graph.Read(str(tmp_path / "graph"), through)

    net = Network.from_igraph([converted(graph) for graph in TWINS])
    assert list(net.nodes) == list("abcdef") and (net.adjacency(0) != net.adjacency(1)).nnz == 0


def test_labels_that_repeat_are_no_names():
    ring = ig.Graph.Ring(4)
    ring.vs["label"] = list("xxyy")
    assert list(Network.from_igraph([ring, ring]).nodes) == [0, 1, 2, 3]


@pytest.mark.parametrize("name", ["Weight", "weights", "WEIGHT", "w_", "edge_weight", "value"])
def test_weights_under_another_usual_name(name):
    graph = nx.Graph([(0, 1, {name: 0.1}), (1, 2, {name: 9.0})])
    for make, given in (Network.from_networkx, graph), (Network.from_igraph, ig.Graph.from_networkx(graph)):
        with warnings.catch_warnings(action="error"):
            assert [make(given, weight=weight).adjacency(0).max() for weight in ("weight", name, None)] == [9, 9, 1]


@pytest.mark.filterwarnings("error")
def test_an_unusual_name_for_weights_is_pointed_out_and_not_used():
    graph = nx.Graph([(0, 1, {"log_weight": 9.0})])
    for net in Network.from_networkx(graph), Network.from_igraph(ig.Graph.from_networkx(graph)):
        assert net.adjacency(0).max() == 1 and "(override: weight='log_weight')" in repr(net)


@pytest.mark.parametrize("make", [Network.from_arrays, Network.from_networkx])
def test_an_igraph_graph_is_sent_to_from_igraph(make):
    for given in ig.Graph.Ring(4), [ig.Graph.Ring(4)]:
        with pytest.raises(mm.InputError, match="from_igraph"):
            make(given)


def test_an_xarray_with_its_layers_last():
    values = np.random.default_rng(0).random((9, 9, 5))
    values, names = values + values.swapaxes(0, 1), {"seed": list("abcdefghi"), "target": list("abcdefghi")}
    data = xr.DataArray(values, names, ["seed", "target", "band"])
    for given in data, data.isel(target=slice(None, None, -1)), dask.array.from_array(values):
        net = Network.from_arrays(given, loops=True)
        assert len(net.layers) == 5 and np.array_equal(net.adjacency(3).toarray(), values[..., 3])
    with pytest.raises(mm.InputError, match="get_data"):
        Network.from_arrays(xr.DataArray(values.reshape(81, 5), dims=["node_in -> node_out", "freqs"]))


@pytest.mark.parametrize("before, after", [((4,), (5,)), ((9,), (5,)), ((4,), (9,)), ((4,), (3, 3))])
def test_nodes_between_epochs_and_bands(before, after):
    layers = np.tril(np.random.default_rng(0).uniform(0.1, 1, (*before, *after, 9, 9)), -1)
    net = Network.from_arrays(np.moveaxis(layers, (-2, -1), (1, 2)))
    assert net.layers.levshape == before + after
    assert np.array_equal(np.tril(net.adjacency(net.layers[-1]).toarray()), layers.reshape(-1, 9, 9)[-1])


VIEWS, PLANTED = mm.generate.planted(60, 2, 3, degree=10, mixing=0.2, keep=1, coupling="categorical")


def cells(name, layer):
    obs = pd.DataFrame(index=[f"cell {at}" for at in range(60)])
    graphs = {"connectivities": VIEWS.adjacency(layer)}
    return anndata.AnnData(np.zeros((60, 1)), obs, pd.DataFrame(index=[name]), obsp=graphs)


@pytest.fixture
def study():
    with warnings.catch_warnings(action="ignore"):
        return mudata.MuData({"rna": cells("gene", 0), "prot": cells("protein", 1)})


@pytest.mark.parametrize("form", [lambda graph: graph.astype("float16"), dask.array.from_array])
def test_graphs_that_scipy_does_not_take(form):
    data = cells("gene", 0)
    data.obsp["connectivities"] = form(VIEWS.adjacency(0).toarray())
    assert (Network.from_anndata(data).adjacency(0) != VIEWS.adjacency(0)).nnz == 0


@pytest.mark.parametrize("key", ["connectivities", "wnn_connectivities"])
def test_the_joint_graph_of_muon(study, key):
    study.obsp[key] = VIEWS.adjacency(0) + VIEWS.adjacency(1)
    study.uns["wnn"] = {"connectivities_key": key, "params": {"use_rep": {"rna": -1, "prot": -1}}}
    with warnings.catch_warnings(action="error"):
        net = Network.from_anndata(study)
    assert list(net.layers) == ["rna:connectivities", "prot:connectivities"] and "joint graph" in repr(net)
    assert list(Network.from_anndata(study, key).layers) == [key]


def test_expression_comes_before_space():
    data = cells("gene", 0)
    graph = data.obsp.pop("connectivities")
    data.obsp.update(dict.fromkeys(["spatial_connectivities", "grid_connectivities", "pca_connectivities"], graph))
    data.uns["grid_neighbors"] = {"connectivities_key": "grid_connectivities", "params": {"coord_type": "grid"}}
    assert Network.from_anndata(data).layers[0] == "pca_connectivities"
    assert list(Network.from_anndata(data, list(data.obsp)).layers) == list(data.obsp)


def test_numbered_nodes_reach_no_cell_by_a_name_that_is_a_number():
    data = anndata.AnnData(np.zeros((60, 1)))
    whole, part = (mm.detect(Network.from_arrays([VIEWS.adjacency(0)[at:, at:]])) for at in (0, 20))
    for found, cells in (part, data), (whole, data[20:].copy()), (whole, data[::-1].copy()):
        with pytest.raises(mm.InputError, match=r"nodes=data.obs_names"):
            found.to_anndata(cells)
        assert cells.obs.columns.empty
    part.to_anndata(subset := data[20:].copy())
    assert subset.obs["community"].tolist() == part.labels[0].astype(str).tolist()
    mm.detect(Network.from_arrays([VIEWS.adjacency(0)[20:, 20:]], nodes=subset.obs_names)).to_anndata(data)
    assert data.obs["community"].isna().tolist() == [True] * 20 + [False] * 40


@pytest.mark.parametrize("n_levels", [0, 1])
def test_a_shallower_hierarchy_leaves_no_stale_level(study, n_levels):
    for data in cells("gene", 0), study:
        net = Network.from_anndata(data)
        level = mm.detect(net, omega=np.inf)
        mm.Hierarchy(network=net, levels=[level] * 3).to_anndata(data)
        data.obs["level_7"], data.uns["level_2_colors"] = "the user's own", ["red"]
        mm.Hierarchy(network=net, levels=[level] * n_levels).to_anndata(data)
        kept = ["level_0"][:n_levels]
        assert list(data.obs.filter(like="level")) == [*kept, "level_7"] and list(data.uns) == kept


def test_keys_by_modality(study):
    def scored(**keywords):
        return mm.modularity(Network.from_anndata(study), PLANTED, omega=np.inf, **keywords)

    assert scored(layer_weights={"prot": 2}, gamma={"rna": 1, "prot": 0.5}) == approx(
        scored(layer_weights=[1, 2], gamma=[1, 0.5])
    )
    for wrong in {"gamma": {"rna": 1}}, {"layer_weights": {"rna": 1, "prto": 2}}:
        with pytest.raises(mm.InputError, match="prot:connectivities"):
            scored(**wrong)


def test_to_anndata():
    data = cells("gene", 0)
    data.uns["community_colors"] = ["red"]
    found = mm.detect(Network.from_anndata(data[:50]), gamma=4, layer_weights={"connectivities": 2})
    found.to_anndata(shuffled := data[::-1].copy())
    written = shuffled.obs["community"]
    assert list(written.cat.categories) == [str(at) for at in range(found.n_communities)]
    assert written[::-1][:50].tolist() == found.labels[0].astype(str).tolist() and written[:10].isna().all()
    assert shuffled.uns["community"]["params"]["gamma"] == 4 and "community_colors" not in shuffled.uns
    mm.detect(VIEWS, omega=np.inf).to_anndata(data, "by position")
    assert mm.compare(mm.detect(VIEWS, omega=np.inf), data.obs["by position"].tolist()).nmi == approx(1)
    with pytest.raises(mm.InputError, match="No cell"):
        mm.detect(mm.datasets.toy()).to_anndata(data)
