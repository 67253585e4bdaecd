"""The network files of the public data are read without options, and formats agree with each other."""

import numpy as np
import pandas as pd
import pytest

import multilayer_mod as mm
from multilayer_mod.datasets.download import SOURCES, hashes

# Nodes, layers, and edges within layers. An undirected edge counts once.
NETWORKS = {
    "arabidopsis/arabidopsis_genetic_multiplex.edges": (6980, 7, 18655),
    "arxiv/arxiv_netscience_multiplex.edges": (14065, 13, 59026),
    "ckm/CKM-Physicians-Innovation_multiplex.edges": (246, 3, 1551),
    "cs_aarhus/CS-Aarhus_multiplex.edges": (61, 5, 620),
    "fao_trade/fao_trade_multiplex.edges": (183, 339, 16048),
    "kapferer/Kapferer-Tailor-Shop_multiplex.edges": (39, 4, 1018),
    "krackhardt/Krackhardt-High-Tech_multiplex.edges": (21, 3, 312),
    "london/london_transport_multiplex.edges": (369, 3, 441),
    "padgett/Padgett-Florentine-Families_multiplex.edges": (16, 2, 35),
    "vickers/Vickers-Chan-7thGraders_multiplex.edges": (29, 3, 740),
    "acm": (4019, 2, 2202052),
    "homo/homo.txt": (18190, 7, 153922),
    "moscow/moscow_edges.txt": (88804, 3, 210250),
    "pubmed": (19717, 42, 44335),
    "pubmed/pubmed-edges.csv.gz": (19717, 42, 44335),
    "senate/congresses": (1916, 111, 396377),
    "formats/multinet/aucs.mpx": (61, 5, 620),
    "formats/multinet/book.mpx": (8, 4, 30),
    "formats/multinet/florentine.mpx": (15, 2, 35),
    "formats/multinet/tailorshop.mpx": (39, 4, 552),
    "formats/infomap/multilayer.net": (5, 2, 12),
    "formats/infomap/multilayer_intra.net": (5, 2, 6),
    "formats/infomap/multilayer_intra_inter.net": (5, 2, 12),
    "formats/muxviz/StarWars/StarWars_episode1.edges": (38, 1, 148),
    "formats/muxviz/StarWars/StarWars_episode2.edges": (33, 1, 103),
    "formats/muxviz/StarWars/StarWars_episode3.edges": (24, 1, 67),
    "formats/muxviz/StarWars/StarWars_episode4.edges": (21, 1, 60),
    "formats/muxviz/StarWars/StarWars_episode5.edges": (21, 1, 58),
    "formats/muxviz/StarWars/StarWars_episode6.edges": (20, 1, 59),
    "formats/muxviz/StarWars/StarWars_config.txt": (92, 6, 495),
    "formats/muxviz/general_multilayer/general_multilayer.edges": (20, 32, 643),
    "formats/muxviz/general_multilayer/general_multilayer_config.txt": (20, 32, 643),
    "formats/pajek/Padgett.paj": (16, 2, 35),
    "formats/pajek/dolphins.net": (62, 1, 159),
    "formats/pajek/polBooks.paj": (105, 1, 441),
    "formats/pajek/divorce.net": (59, 1, 225),
    "formats/ucinet/KAPTAIL.DAT": (39, 4, 1018),
    "formats/ucinet/PADGETT.DAT": (16, 2, 35),
    "formats/ucinet/SAMPSON.DAT": (18, 10, 510),
}
CONTACTS = {"primary_school/primaryschool.csv": ("\t", None), "formats/contacts/high_school_thiers_2011.csv": (";", 0)}


@pytest.mark.parametrize("name", NETWORKS)
def test_a_file_is_read_without_options(data, name):
    net = mm.read(data / name)
    assert (len(net.nodes), len(net.layers), net.n_edges) == NETWORKS[name]


def test_no_network_file_of_our_data_sets_is_left_out():
    endings = (".edges", ".net", ".paj", ".mpx", ".DAT", ".csv", "_config.txt")
    known = [f"{name}/{file}" for name in SOURCES for file in hashes(name)]
    assert {file for file in known if file.endswith(endings) and not file.startswith(("fmri/", "football/"))} <= {
        *NETWORKS,
        *CONTACTS,
    }


@pytest.mark.parametrize("name", CONTACTS)
def test_a_contact_list_needs_no_keyword(data, name):
    assert "the window is" in repr(mm.read(data / name))
    net = mm.read(data / name, window="1h")
    rows = pd.read_csv(data / name, sep=CONTACTS[name][0], header=CONTACTS[name][1]).iloc[:, :3].to_numpy().tolist()
    edges = {(time // 3600 * 3600, *sorted(pair)) for time, *pair in rows}
    assert set(net.nodes) == {node for _, *pair in rows for node in pair}
    assert list(net.layers) == sorted({edge[0] for edge in edges}) and net.n_edges == len(edges)
    assert sum(net.adjacency(layer).sum() for layer in net.layers) == 2 * len(rows)


def arcs(net):
    """For each layer, the weights by pair of names. The sources differ in case, and some cut names at nine letters."""
    names = np.array([name.upper()[:9] for name in net.nodes])
    matrices = [net.adjacency(layer).tocoo() for layer in net.layers]
    return [dict(zip(zip(names[one.row], names[one.col], strict=True), one.data, strict=True)) for one in matrices]


@pytest.mark.parametrize("name", ["ucinet/PADGETT.DAT", "pajek/Padgett.paj", "multinet/florentine.mpx"])
def test_padgetts_families_are_the_same_in_each_format(data, name):
    comune = mm.read(data / "padgett/Padgett-Florentine-Families_multiplex.edges")
    assert arcs(mm.read(data / "formats" / name)) == arcs(comune)


def test_kapferers_tailor_shop_is_the_same_in_each_format(data):
    comune = arcs(mm.read(data / "kapferer/Kapferer-Tailor-Shop_multiplex.edges"))
    assert arcs(mm.read(data / "formats/ucinet/KAPTAIL.DAT")) == comune
    # multinet's file declares all four layers undirected.
    undirected = [{pair for arc in layer for pair in (arc, arc[::-1])} for layer in comune]
    assert list(map(set, arcs(mm.read(data / "formats/multinet/tailorshop.mpx")))) == undirected


@pytest.mark.parametrize(
    ("name", "people", "events"),
    [("college_msg/CollegeMsg.txt.gz", 1899, 59835), ("mathoverflow/sx-mathoverflow.txt.gz", 24818, 506550)],
)
def test_events_with_the_time_last_need_no_keyword(data, name, people, events):
    net = mm.read(data / name)
    assert "the window is" in repr(net)
    assert len(net.nodes) == people and sum(net.adjacency(layer).sum() for layer in net.layers) == 2 * events
