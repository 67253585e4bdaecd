"""The public data sets, and their download from a server on loopback."""

import csv
import hashlib
import sys
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import numpy as np
import pooch
import pytest

import multilayer_mod as mm
from multilayer_mod.cli import main
from multilayer_mod.datasets import download

EDGES = b"1 1 2 1\n1 2 3 1\n2 1 3 1\n"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.send_response(self.server.status)
        self.end_headers()
        self.wfile.write(self.server.body)


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Stands in for the host, with three edges in place of Padgett's."""
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.status, server.body = [], 200, EDGES
        server.file = tmp_path / "cache" / "padgett" / "a_multiplex.edges"
        source = download.Source("repo", "commit", "data")
        monkeypatch.setattr(download, "hashes", lambda name: {server.file.name: hashlib.sha256(EDGES).hexdigest()})
        monkeypatch.setattr(download, "HOST", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setitem(download.SOURCES, "padgett", source)
        monkeypatch.setattr(pooch, "os_cache", lambda name: tmp_path / "cache")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("MULTILAYER_MOD_DATA", raising=False)
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_a_file_is_downloaded_once(server):
    assert mm.datasets.load("padgett").n_edges == 3
    assert mm.datasets.load("padgett", directed=True).directed
    assert server.asked == ["/repo/commit/data/a_multiplex.edges"]


def test_a_damaged_cache_is_mended(server):
    mm.datasets.load("padgett")
    server.file.write_bytes(EDGES[:8])
    assert mm.datasets.load("padgett").n_edges == 3 and len(server.asked) == 2


@pytest.mark.parametrize("status, body, words", [(200, EDGES[:8], "damaged"), (404, b"", "answered 404")])
def test_a_bad_download_is_not_kept(server, status, body, words):
    server.status, server.body = status, body
    with pytest.raises(mm.InputError, match=words):
        mm.datasets.load("padgett")
    assert not list(server.file.parent.glob("*"))


def test_without_a_connection_only_the_cache_works(server):
    mm.datasets.load("padgett")
    server.shutdown()
    server.server_close()
    assert mm.datasets.load("padgett").n_edges == 3
    server.file.unlink()
    with pytest.raises(mm.InputError, match=r"connection failed.*MULTILAYER_MOD_DATA"):
        mm.datasets.load("padgett")


def test_a_local_folder_replaces_the_download(server, tmp_path, monkeypatch):
    monkeypatch.setenv("MULTILAYER_MOD_DATA", str(tmp_path))
    with pytest.raises(mm.InputError, match="there is no file"):
        mm.datasets.load("padgett")
    (tmp_path / "padgett").mkdir()
    (tmp_path / "padgett" / server.file.name).write_bytes(EDGES[:16])
    with pytest.warns(mm.MultilayerWarning, match="differs"):
        assert mm.datasets.load("padgett").n_edges == 2
    assert not server.asked


def test_the_command_line_takes_a_name(server, capsys):
    assert main(["detect", "padgett", "--aligned"]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 1 + 2 * 3


def test_a_missing_extra(server, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "rdata", None)
    assert main(["detect", "eeg"]) == 1
    assert ".[eeg]" in capsys.readouterr().err and not server.asked


def test_bad_names(server):
    with pytest.raises(mm.InputError, match="Did you mean 'padgett'"):
        mm.datasets.load("padget")
    with pytest.raises(mm.InputError, match="no option 'window'"):
        mm.datasets.load("padgett", window=3)


def test_sources_match_the_manifest(data):
    rows = list(csv.reader((data / "manifest.csv").read_text().splitlines()[1:]))
    labelled = csv.reader((data.parent / "labelled/manifest.csv").read_text().splitlines()[1:])
    rows += [(f"football/{file}", *rest) for file, *rest in labelled]
    assert set(map(tuple, rows)) >= {
        (f"{name}/{file}", digest, download.SOURCES[name].url(file))
        for name in mm.datasets.available()["name"]
        for file, digest in download.hashes(name).items()
    }


@pytest.mark.parametrize(
    "name, layers, nodes, directed",
    [
        ("arabidopsis", 7, 6980, True),
        ("arxiv", 13, 14065, False),
        ("ckm", 3, 246, True),
        ("cs_aarhus", 5, 61, False),
        ("fao_trade", 339, 183, True),
        ("kapferer", 4, 39, True),
        ("krackhardt", 3, 21, True),
        ("london", 3, 369, False),
        ("padgett", 2, 16, False),
        ("vickers", 3, 29, True),
    ],
)
def test_edge_lists(data, name, layers, nodes, directed):
    net = mm.datasets.load(name)
    assert (*net.present.shape, net.directed) == (layers, nodes, directed)


def test_school(data):
    net = mm.datasets.load("primary_school", window="1D")
    assert [net.adjacency(day).sum() > 0 for day in net.layers] == [True, True]
    assert sum(net.adjacency(day).sum() for day in net.layers) == 2 * 125773
    assert net.node_attributes.loc[1427].to_dict() == {"class": "5B", "gender": "F"}
    assert net.node_attributes.notna().all(axis=None)


def test_eeg(data):
    import rdata

    with pytest.warns(mm.MultilayerWarning, match="CZ"):
        net = mm.datasets.load("eeg")
    assert net.present.shape == (100, 61) and net.aspects == ("subject", "trial") and not net.ordered
    table = rdata.read_rda(data / "eeg" / "eegdata.rda")["eegdata"]
    subject = table[table["subject"] == net.layers[-1][0]]
    last = subject[subject["trial"] == subject["trial"].iloc[-1]]
    signals = last.pivot(index="time", columns="channel", values="voltage")[list(net.nodes)]
    np.testing.assert_allclose(net.adjacency(net.layers[-1]).toarray(), signals.corr() - np.eye(61), atol=1e-9)


@pytest.mark.parametrize(
    "name, nodes, layers, attributes",
    [
        ("acm", 4019, 2, ["class"]),
        ("college_msg", 1899, 193, []),
        ("fmri", 200, 20, ["system"]),
        ("homo", 18190, 7, []),
        ("mathoverflow", 24818, 336, []),
        ("moscow", 88804, 3, []),
        ("osmfish", 4839, 2, ["Region", "ClusterName", "X", "Y"]),
        ("pubmed", 19717, 42, ["class"]),
        ("senate", 1916, 111, ["name", "party", "state"]),
    ],
)
@pytest.mark.filterwarnings("error")
def test_larger_sets(data, name, nodes, layers, attributes):
    net = mm.datasets.load(name)
    assert (len(net.nodes), len(net.layers), list(net.node_attributes)) == (nodes, layers, attributes)
    assert (net.node_attributes.notna().mean() > 0.99).all()


def test_who_is_who_in_the_larger_sets(data):
    senate = mm.datasets.load("senate")
    assert senate.node_attributes.loc[49706].tolist() == ["ENZI, MICHAEL B.", "Republican", "WYOMING"]
    names = senate.node_attributes["name"]
    assert names[99905] == "president 99905" and names[6181].startswith("MCCORMICK, (JOSEPH)")
    assert not names.str.contains("[#%<]").any()
    assert list(senate.layers) == list(range(1, 112)) and senate.ordered and senate.present.sum(axis=1).max() < 120
    brains = mm.datasets.load("fmri", window=26, subjects=["sub-046", "sub-044"])
    signals = np.loadtxt(data / "fmri/sub-044/timeseries_cc200.csv", delimiter=",")
    expected = np.corrcoef(signals[:, 26:52]) - np.eye(200)
    np.testing.assert_allclose(brains.adjacency(("sub-044", 26)).toarray(), expected, atol=1e-9)
    assert mm.datasets.subjects().loc["sub-044", "DX"] == "ADHD" and len(mm.datasets.subjects()) == 20


def test_cells_are_joined_to_their_nearest_neighbours(data):
    from sklearn.neighbors import kneighbors_graph

    net = mm.datasets.load("osmfish", neighbours=5)
    places, found = net.node_attributes[["X", "Y"]], net.adjacency("position")
    expected = kneighbors_graph(places, 5)
    differing = (found != expected.maximum(expected.T)).tocoo()
    tied = places.duplicated(keep=False).to_numpy()  # cells that are listed twice
    assert (tied[differing.row] | tied[differing.col]).all() and tied.mean() < 0.3
