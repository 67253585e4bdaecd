"""What we write, opened by the program that it is for."""

import warnings
from urllib.parse import unquote

import infomap
import numpy as np
import pandas as pd
import pytest
import uunet.multinet as multinet
from hypothesis import given
from interchange import entries, networks
from paths import FILES

import multilayer_mod as mm

FAULTS = FILES / "faults"
REAL = ["ckm", "london", "kapferer", "formats/muxviz/StarWars", "formats/muxviz/general_multilayer"]


def written(net, path):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        mm.write(net, path)
    return " ".join(str(each.message) for each in said)


def as_text(net):
    return {tuple(map(str, ends)): weight for ends, weight in entries(net).items()}


def check_in_multinet(net, path):
    said, opened = written(net, path), multinet.read(str(path))
    actors, layers = multinet.actors(opened)["actor"], multinet.layers(opened)
    assert sorted(map(unquote, actors)) == sorted(map(str, net.nodes))
    assert sorted(map(unquote, layers)) == sorted(map(str, net.layers))
    assert {*actors, *layers} == {*map(str, net.nodes), *map(str, net.layers)} or "%" in said
    assert multinet.num_vertices(opened) == net.present.sum() or "in no layer" in said
    expected, edges, found = as_text(net), multinet.edges(opened), {}
    keys = "from_actor", "from_layer", "to_actor", "to_layer"
    weighted = "w_,NUMERIC" in path.read_text()
    for *ends, directed in zip(*(edges[key] for key in (*keys, "dir")), strict=True):
        i, s, j, r = map(unquote, ends)
        edge = {key: [end] for key, end in zip(keys, ends, strict=True)}
        weight = multinet.get_values(opened, "w_", edges=edge)["w_"][0] if weighted and s == r else 1
        found[i, s, j, r] = weight
        if not directed:
            found[j, r, i, s] = weight * (2 if (i, s) == (j, r) else 1)
    assert found.keys() == expected.keys()
    assert all(found[ends] == expected[ends] or (ends[1] != ends[3] and "between layers" in said) for ends in found)
    return said


@given(networks())
def test_multinet_opens_any_network(tmp_path_factory, net):
    check_in_multinet(net, tmp_path_factory.getbasetemp() / "any.mpx")


@pytest.mark.parametrize("path", sorted(FAULTS.glob("write_*")), ids=lambda path: path.name)
def test_what_multinet_cannot_hold_is_said_and_comes_back(tmp_path, path):
    net = mm.read(path)
    assert check_in_multinet(net, tmp_path / "out.mpx")
    again = mm.read(tmp_path / "out.mpx")
    assert entries(again) == entries(net) and np.array_equal(again.present, net.present)
    pd.testing.assert_frame_equal(again.node_attributes, net.node_attributes)


def test_multinets_clustering_sees_our_weights(tmp_path):
    ring = np.roll(np.eye(8), 1, axis=1) * [9, 1, 9, 1, 9, 1, 9, 1]
    for shift in 0, 1:  # without weights, both rings are the same
        heavy = np.roll(ring, (shift, shift), (0, 1))
        mm.write(mm.MultilayerNetwork.from_arrays([heavy + heavy.T] * 2), tmp_path / "ring.mpx")
        found = pd.DataFrame(multinet.glouvain(multinet.read(str(tmp_path / "ring.mpx"))))
        groups = {frozenset(map(int, actors)) for _, actors in found.groupby("cid")["actor"]}
        assert groups == set(map(frozenset, np.argwhere(heavy == 9).tolist()))


def test_attributes_reach_multinet(tmp_path):
    people = pd.DataFrame({"age": [41, np.nan], "home town": ["New York", "NA"]}, index=["a", "b"])
    net = mm.MultilayerNetwork.from_arrays([np.eye(2)[::-1]], nodes="ab", node_attributes=people)
    check_in_multinet(net, tmp_path / "out.mpx")
    opened = multinet.read(str(tmp_path / "out.mpx"))
    assert multinet.get_values(opened, "home%20town", actors={"actor": ["a"]}) == {"home%20town": ["New York"]}
    pd.testing.assert_frame_equal(mm.read(tmp_path / "out.mpx").node_attributes, people)


def check_in_infomap(net, path):
    written(net, path)
    options = infomap.Options(directed=net.directed, no_infomap=True, multilayer_relax_rate=0)
    opened = infomap.run(path, options=options)
    assert [opened.names[at] for at in range(1, len(net.nodes) + 1)] == list(map(str, net.nodes))
    copy = {
        each.state_id: (str(net.nodes[each.node_id - 1]), str(net.layers[each.layer_id - 1]))
        for each in opened.nodes(states=True)
    }
    found = {}
    for source, target, weight in opened.links():
        for ends in [(*copy[source], *copy[target])] + [(*copy[target], *copy[source])] * (not net.directed):
            found[ends] = weight
    assert {ends for ends, weight in found.items() if weight} == as_text(net).keys()


@pytest.mark.parametrize("name", REAL)
@pytest.mark.filterwarnings("ignore")
def test_real_networks_open_in_both(data, tmp_path, name):
    net = mm.read(data / name)
    check_in_multinet(net, tmp_path / "out.mpx")
    check_in_infomap(net, tmp_path / "out.net")


@pytest.mark.parametrize("name", ["write_space.csv", "write_accent.csv", "write_interlayer_weight.csv"])
def test_infomap_takes_names_and_edges_between_layers(tmp_path, name):
    check_in_infomap(mm.read(FAULTS / name), tmp_path / "out.net")
