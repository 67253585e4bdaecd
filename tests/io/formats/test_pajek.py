"""Pajek networks and projects."""

import re
import warnings
from contextlib import suppress

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from reading import reader

import multilayer_mod as mm
from multilayer_mod.errors import InputError, MultilayerWarning
from multilayer_mod.io.formats.pajek import is_pajek
from multilayer_mod.io.text.lines import load_text

ABC = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n'
XY = "*Vertices 2\n1 x\n2 y\n"
PROJECT = (
    f'*Network one\n{ABC}*Arcs :1 "r"\n1 2 2 c Red\n2: 2 3\n*Edgeslist\n1 2 3\n'
    f"*Network two\n{ABC}*Matrix\n0 1 0\n1 0 2\n0 2 0\n*Vector age\n*Vertices 3\n1.5\n2\n3\n"
)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    return reader(tmp_path_factory.mktemp("pajek"), "file.txt")


def dense(net):
    return [net.adjacency(layer).toarray().tolist() for layer in net.layers]


@pytest.mark.parametrize(
    ("name", "nodes", "edges", "optimum"), [("dolphins.net", 62, 159, 0.528519), ("polBooks.paj", 105, 441, 0.527237)]
)
def test_known_optima(data, name, nodes, edges, optimum):
    net = mm.read(data / "formats/pajek" / name)
    assert (len(net.nodes), len(net.layers), net.directed) == (nodes, 1, False)
    assert np.count_nonzero(dense(net)) == 2 * edges
    assert mm.detect(net).modularity == pytest.approx(optimum, abs=1e-6)


def test_books_keep_their_partition(data):
    net = mm.read(data / "formats/pajek/polBooks.paj")
    assert sorted(net.node_attributes.position.value_counts()) == [13, 43, 49]


def test_divorce_has_two_modes(data):
    path = data / "formats/pajek/divorce.net"
    net = mm.read(path)
    assert net.sides.tolist() == [False] * 50 + [True] * 9 and not net.directed
    assert np.array_equal(np.array(dense(net))[0, :50, 50:], np.loadtxt(path, skiprows=62))


def test_padgett_is_its_two_relations(data):
    path = data / "formats/pajek/Padgett.paj"
    net = mm.read(path)
    assert re.search("left out.*PADGW.*Affiliation", " ".join(net.inferred))
    other = mm.read(data / "formats/ucinet/PADGETT.DAT")
    assert list(net.layers) == ["PADGM", "PADGB"] and net.nodes.equals(other.nodes) and not net.directed
    assert dense(net) == dense(other) and np.sum(dense(net), axis=(1, 2)).tolist() == [40, 30]
    assert dense(mm.read(path, network="PADGB")) == dense(other)[1:]
    assert mm.read(path, network=2).sides.sum() == 3


@pytest.mark.parametrize("section", ["Multilayer", "Intra", "Links", "States", "Bipartite 3"])
def test_infomap_is_not_pajek(tmp_path, section):
    path = tmp_path / "file.net"
    path.write_text("*Vertices 600\n" + "".join(f"{n} n{n}\n" for n in range(1, 601)) + f"*{section}\n1 1 2 1\n")
    assert not is_pajek(load_text(path))


@given(
    arrays(float, (2, 4, 4), elements=st.sampled_from([0, 0, 1, -2, 0.125])),
    st.sampled_from(["headers", "prefixes", "matrices", "project"]),
    st.booleans(),
)
def test_every_notation_gives_the_matrices(read, layers, notation, symmetric):
    if symmetric:
        layers = layers + layers.transpose(0, 2, 1)
    if notation != "matrices":
        layers = layers * (1 - np.eye(4))
    vertices = '*Vertices 4\n1 "007"\n2 "NA"\n3 "Zoë % Lee"\n4 1e3\n'
    arcs = [[f"{i + 1} {j + 1} {layer[i, j]}\n" for i, j in np.argwhere(layer)] for layer in layers]
    rows = ["".join(" ".join(map(str, row)) + "\n" for row in layer) for layer in layers]
    content = {
        "headers": vertices + "".join(f'*Arcs :{k} "r{k}"\n' + "".join(arcs[k]) for k in (1, 0)),
        "prefixes": f'{vertices}*Arcs :0 "r0"\n*Arcs :1 "r1"\n*Arcs\n'
        + "".join(f"{k}: {arc}" for k in (0, 1) for arc in arcs[k]),
        "matrices": vertices + "".join(f'*Matrix :{k} "r{k}"\n{rows[k]}' for k in (0, 1)),
        "project": "".join(f"*Network r{k}\n{vertices}*Arcs\n" + "".join(arcs[k]) for k in (0, 1)),
    }[notation]
    net = read(content)
    assert list(net.nodes) == ["007", "NA", "Zoë % Lee", "1e3"] and list(net.layers) == ["r0", "r1"]
    assert dense(net) == layers.tolist()
    assert net.directed == (not np.array_equal(layers, layers.transpose(0, 2, 1)))
    assert dense(read(content, network="r1")) == layers[1:].tolist()


@pytest.mark.parametrize("graph", [nx.les_miserables_graph(), nx.gnp_random_graph(12, 0.3, seed=0, directed=True)])
def test_what_networkx_writes(read, graph):
    net = read("\n".join(nx.generate_pajek(graph)))
    assert list(net.nodes) == list(graph) and dense(net) == [nx.to_numpy_array(graph).tolist()]


@pytest.mark.parametrize(
    ("content", "matrix"),
    [
        (ABC + "*Arcslist\n1 2 3\n*Edgeslist\n2 3", [[0, 1, 1], [0, 0, 1], [0, 1, 0]]),
        (ABC + "*edges\n1 2 0,5 % note\n2 1 w 3\n3 3", [[0, 1.5, 0], [1.5, 0, 0], [0, 0, 2]]),
        (ABC + "*Arcs\nc a 2", [[0, 0, 0], [0, 0, 0], [2, 0, 0]]),
        ("*Vertices 2\n0 a\n1 b\n*Arcs\n0 1", [[0, 1], [0, 0]]),
        ("*Vertices 3 1\n*Matrix\n2 3", [[0, 2, 3], [2, 0, 0], [3, 0, 0]]),
    ],
)
def test_ties(read, content, matrix):
    assert dense(read(content)) == [matrix]


def test_networks_are_matched_by_label(read):
    net = read(f"*Network p\n{ABC}*Arcs\n1 2\n*Network q\n*Vertices 3\n1 c\n2 a\n3 b\n*Arcs\n2 3")
    assert dense(net) == [[[0, 1, 0], [0, 0, 0], [0, 0, 0]]] * 2


def test_unrelated_networks(read):
    content = f"*Network p\n{ABC}*Edges\n1 2\n*Network q\n{XY}*Edges\n1 2\n*Vector v\n*Vertices 2\n.5\n2"
    net = read(content)
    assert list(net.nodes) == ["a", "b", "c"] and "over other nodes: 'q' (override: network=)" in repr(net)
    with pytest.raises(InputError, match="network= 0 for 'p', 1 for 'q'"):
        read(content.replace(XY, XY.replace("2", "3", 1)))
    assert read(content, network="q").node_attributes.v.to_dict() == {"x": 0.5, "y": 2}
    assert read(content, network=[0, 1]).present.tolist() == [[1, 1, 1, 0, 0], [0, 0, 0, 1, 1]]
    with pytest.raises(InputError, match="no network 'z'"):
        read(content, network="z")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ABC + "*Edges\n1 4", "line 6: '4' is not one of the 3"),
        (ABC + "*Edges\n1 2 NaN", "line 6: 'NaN' is not a finite"),
        (ABC + "*Edges\n1 2 1,234", "decimals or thousands"),
        (ABC + "*Edges\n1 2 3 1", "line 6: a tie is"),
        (ABC + "*Matrix\n0 1 0\n1 0", "3 rows of 3"),
        (ABC + "*Edges\n1: [1-2]", "line 6: '' is not one of the 3"),
        (ABC, "no .Arcs"),
        ("*Vertices 99999999999\n*Edges\n1 2", "99,999,999,999 nodes"),
    ],
)
def test_faults(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@settings(max_examples=300)
@given(st.integers(0, len(PROJECT)), st.integers(0, 6) | st.just(999), st.text('019 \n*":-%[ex²', max_size=3))
def test_damage_gives_a_network_or_our_error(read, start, length, junk):
    with suppress(InputError), warnings.catch_warnings():
        warnings.simplefilter("ignore", MultilayerWarning)
        assert np.isfinite(dense(read(PROJECT[:start] + junk + PROJECT[start + length :], format="pajek"))).all()


def test_vertex_lines(read):
    net = read('*Vertices 4\n1 Ann Lee\n2 Bo ic Red\n4 "say "hi"" 0.1 0.2 box\n*Edges\n1 2')
    assert list(net.nodes) == ["Ann Lee", "Bo", "3", 'say "hi"'] and net.node_attributes.y.iloc[3] == 0.2
    assert "drawing parameters" in repr(net)
