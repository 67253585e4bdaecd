"""GraphML, GEXF and GML."""

import io
from contextlib import suppress

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reading import reader

import multilayer_mod as mm

NAMES = ["007", "Zoë", "<b> & #1e3", "NA"]
FORMATS = ["graphml", "gexf", "gml"]
EDGES = st.tuples(st.integers(0, 3), st.integers(0, 3), st.sampled_from("ab"), st.sampled_from([1.0, -2.5, 1e-5]))


def written(format, edges, directed=False, attribute="relation"):
    graph, file = nx.MultiDiGraph() if directed else nx.MultiGraph(), io.BytesIO()
    graph.add_nodes_from((name, {"age": age}) for age, name in enumerate(NAMES))
    graph.add_edges_from((NAMES[i], NAMES[j], {attribute: layer, "weight": weight}) for i, j, layer, weight in edges)
    getattr(nx, f"write_{format}")(graph, file)
    return file.getvalue()


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    return reader(tmp_path_factory.mktemp("graphs"), "no_ending")


@pytest.mark.parametrize("format", FORMATS)
@given(st.lists(EDGES, min_size=1, max_size=8), st.booleans(), st.sampled_from(["layer", "type", "Relation", "time"]))
def test_round_trip(read, format, edges, directed, attribute):
    net = read(written(format, edges, directed, attribute))
    assert list(net.nodes) == NAMES and list(net.node_attributes.age) == [0, 1, 2, 3] and net.directed == directed
    assert set(net.layers) == {edge[2] for edge in edges} and bool(net.ordered) == (attribute == "time")
    for layer in net.layers:
        matrix = np.zeros((4, 4))
        for i, j, where, weight in edges:
            matrix[i, j] += weight * (where == layer)
        assert np.allclose(net.adjacency(layer).toarray(), matrix if directed else matrix + matrix.T)


@pytest.mark.filterwarnings("ignore::multilayer_mod.MultilayerWarning")
@pytest.mark.parametrize("format", FORMATS)
@given(changes=st.lists(st.tuples(st.integers(0, 4000), st.integers(0, 127)), max_size=2), cut=st.integers(1, 4000))
def test_damage_gives_a_network_or_our_error(read, format, changes, cut):
    raw = bytearray(written(format, [(0, 1, "a", 1.0), (1, 2, "b", 2.0)]))
    for at, byte in changes:
        raw[-1 - at % len(raw)] = byte
    with suppress(mm.InputError):
        assert len(read(raw[:cut]).nodes) >= 4


@pytest.mark.parametrize("format", FORMATS)
def test_options(read, format):
    raw = written(format, [(0, 1, "a", 2.0), (0, 1, "b", 3.0)], attribute="band")
    assert "'band'" in repr(read(raw)) and read(raw).adjacency(0)[0, 1] == 5
    assert read(raw, layer="band").adjacency("b")[0, 1] == 3
    assert read(raw, weight=None).adjacency(0)[0, 1] == 2
    with pytest.raises(mm.InputError, match="no edge has the attribute 'bend'"):
        read(raw, layer="bend")


@pytest.mark.parametrize("format", ["graphml", "gml"])
def test_files_from_igraph(tmp_path, format):
    graph = igraph.Graph([(0, 1), (0, 1), (1, 2)], vertex_attrs={"name": ["x", "y", "z"]})
    graph.es["weight"], graph.es["layer"] = [1e-5, 2, 3], ["a", "b", "b"]
    graph.write(str(path := tmp_path / f"graph.{format}"))
    net = mm.read(path)
    assert list(net.nodes) == ["x", "y", "z"] and net.adjacency("a")[0, 1] == 1e-5 and net.adjacency("b").sum() == 10


def test_gexf_from_gephi(read):
    raw = b"""<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz" version="1.3">
    <graph defaultedgetype="directed"><nodes>
    <node id="0" label="Ann"><viz:size value="3"/></node><node id="1" label="Ann"/></nodes><edges>
    <edge id="0" source="0" target="1" kind="advice" weight="2"/>
    <edge id="0" source="0" target="1" kind="kin" type="undirected"/></edges></graph></gexf>"""
    net = read(raw)
    assert list(net.nodes) == [0, 1] and list(net.node_attributes["label"]) == ["Ann", "Ann"]
    assert net.adjacency("advice").toarray().tolist() == [[0, 2], [0, 0]]
    assert net.adjacency("kin").toarray().tolist() == [[0, 1], [1, 0]]


def test_several_graphs(read):
    graph = '<graph id="{}" edgedefault="undirected"><edge source="x" target="{}"/></graph>'
    raw = f"<graphml>{graph.format('work', 'y')}{graph.format('lunch', 'z')}</graphml>".encode()
    with pytest.raises(mm.InputError, match="network='work'"):
        read(raw)
    assert list(read(raw, network=1).nodes) == ["x", "z"]
    assert read(raw, network=["work", "lunch"]).present.tolist() == [[True, True, False], [True, False, True]]


def test_entities_are_refused(read):
    with pytest.raises(mm.InputError, match="entities"):
        read(b'<!DOCTYPE graphml [<!ENTITY a "b">]><graphml><graph><node id="&a;"/></graph></graphml>')
