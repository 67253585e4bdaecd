"""Infomap's multilayer files."""

import numpy as np
import pytest
from hypothesis import given
from interchange import assert_comes_back, assert_survives_damage, entries, networks

import multilayer_mod as mm

TOWN = '*Vertices 3\n0 "Ann B" 2.5\n7 Bo\n9 "Cy"\n*intra\n# a comment\n1 0 7 2\n5 7 0\n*Inter\n1 7 5 0.5\n'


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "town.net").write_text(content)
        return mm.read(tmp_path / "town.net", **options)

    return read


def test_every_section(read):
    net = read(TOWN, directed=True)
    assert entries(net) == {("Ann B", 1, "Bo", 1): 2, ("Bo", 5, "Ann B", 5): 1, ("Bo", 1, "Bo", 5): 0.5}
    assert net.node_attributes["weight"].to_dict() == {"Ann B": 2.5, "Bo": 1, "Cy": 1}
    assert set(entries(read(TOWN, weight=None)).values()) == {1}


def test_a_heading_far_down_still_tells_it_from_pajek(read):
    vertices = "".join(f'{node} "n{node}"\n' for node in range(1, 901))
    net = read(f"*Vertices 900\n{vertices}*Multiplex\n1 2 3 900 4\n", directed=True)
    assert entries(net) == {("n2", 1, "n900", 3): 4}


def test_uneven_couplings_are_not_folded_in_silence(read):
    with pytest.warns(mm.MultilayerWarning, match="1 link between them.*directed=True"):
        read(TOWN + "5 7 1 0.25\n")


@pytest.mark.parametrize(
    ("tail", "message"),
    [
        ("1 7\n", "line 11: expected"),
        ("1 7 5 x\n", "line 11: 'x' is not"),
        ("*Paths\n", "no section"),
        ("*Inter1 7 5\n", "line 11.*no section"),
    ],
)
def test_faults_are_named(read, tail, message):
    with pytest.raises(mm.InputError, match=message):
        read(TOWN + tail)


@pytest.mark.parametrize(
    ("name", "directed", "between"),
    [
        ("multilayer", True, {("i", s, j, 3 - s): 0.2 for s, j in zip((1, 1, 2, 2), "jklm", strict=True)}),
        ("multilayer_intra", False, {}),
        ("multilayer_intra_inter", True, {("i", 1, "i", 2): 0.4, ("i", 2, "i", 1): 0.4}),
    ],
)
def test_infomaps_own_files(data, name, directed, between):
    net = mm.read(data / f"formats/infomap/{name}.net")
    triangles = [(a, s, b, s) for s, nodes in ((1, "ilm"), (2, "ijk")) for a in nodes for b in nodes if a != b]
    assert (list(net.nodes), list(net.layers), net.directed) == (list("ijklm"), [1, 2], directed)
    assert entries(net) == {link: 0.8 if directed and link[0] == "i" else 1 for link in triangles} | between


@given(networks())
def test_write_then_read(tmp_path_factory, net):
    assert_comes_back(net, tmp_path_factory.mktemp("infomap") / "net.net")


def test_what_cannot_be_written_is_said(read, tmp_path):
    with pytest.warns(mm.MultilayerWarning, match="node attributes 'weight'"):
        mm.write(read(TOWN), tmp_path / "out.net")
    with pytest.warns(mm.MultilayerWarning, match="written as 'a b'"):
        mm.write(mm.MultilayerNetwork.from_arrays([np.eye(1)], nodes=["a\nb"]), tmp_path / "out.net")


def test_damage(tmp_path):
    assert_survives_damage(TOWN, tmp_path / "town.net", format="infomap")
