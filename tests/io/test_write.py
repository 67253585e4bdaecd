"""mm.write: what comes back, what is said to be lost, and that names stay text."""

import re
import warnings

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import loadmat, savemat
from strategies import problems

import multilayer_mod as mm
from multilayer_mod.io.read_partition import read_labels
from multilayer_mod.model.labels import by_size
from multilayer_mod.model.network import store_of
from multilayer_mod.model.run_lengths import encode
from multilayer_mod.model.store import by_supra_index

pytestmark = pytest.mark.filterwarnings("ignore::multilayer_mod.errors.MultilayerWarning")
SEEDED = settings(derandomize=True, deadline=None, max_examples=40)
NAMES = ["007", "7", "NA", "1e3", "#tag", "% a", 'say "hi"', "a,b;c", "<b>", "Zoë 李", "source", "#N/A", "-5"]


def ring(nodes, layers=("work", "home"), **options):
    matrix = nx.to_numpy_array(nx.cycle_graph(len(nodes)))
    return mm.MultilayerNetwork.from_arrays(dict.fromkeys(layers, matrix), nodes=nodes, **options)


def content(net):
    """Copies and entries by name, whatever their order."""
    copies = [(layer, node) for layer in net.layers for node in net.nodes]
    entries = (by_supra_index(store_of(net)).links).todok()
    weights = {(copies[i], copies[j]): round(weight, 12) for (i, j), weight in entries.items()}
    return {copies[at] for at in np.flatnonzero(net.present)}, weights, net.directed, net.aspects


@SEEDED
@given(problems(), st.sampled_from(["csv", "tsv.gz", "xlsx"]))
def test_a_network_comes_back_with_the_options_that_the_warning_names(tmp_path_factory, problem, ending):
    path, net = tmp_path_factory.mktemp("edges") / f"net.{ending}", problem.net
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        mm.write(net, path)
    advice = re.findall(r"(ordered|aligned)=(\[.*?\]|\w+)", " ".join(str(one.message) for one in said))
    back = mm.read(path, **{key: eval(value) for key, value in advice})
    assert content(back) == content(net) and (back.ordered == net.ordered or len(net.layers) == 1)


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx"])
@pytest.mark.parametrize(
    ("layers", "aspects"),
    [
        (NAMES, None),
        (["b", "a"], "Band (Hz)"),
        (pd.date_range("2024-01-01", periods=3, freq="12h"), "window"),
        ([(2020, "b"), (2020, "a"), (2021, "b")], ["year", "weight"]),
    ],
)
def test_awkward_names_come_back_without_a_word(tmp_path, ending, layers, aspects):
    net = ring(NAMES, layers, aspects=aspects)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        mm.write(net, tmp_path / f"net.{ending}")
        back = mm.read(tmp_path / f"net.{ending}")
    assert content(back) == content(net) and list(back.layers) == list(net.layers) and back.ordered == net.ordered


def test_what_a_table_loses_is_said(tmp_path):
    extras = {"sides": [0, 1, 0], "node_attributes": pd.DataFrame({"age": [3]}, index=["a"])}
    present = [[1, 1, 0], [0, 0, 0]]
    net = mm.MultilayerNetwork.from_arrays(np.zeros((2, 3, 3)), nodes=["a", " b", "c"], present=present, **extras)
    with pytest.warns(mm.MultilayerWarning, match="'age'.*sides.*nodes 'c'.*layers 1.*' b'"):
        mm.write(net, tmp_path / "net.csv")


@pytest.mark.parametrize("ending", ["csv", "tsv.gz", "xlsx", "clu", "mat"])
@pytest.mark.parametrize(
    "layers",
    [
        ["=x", "y"],
        [0.5, 1.0],
        pd.date_range("2024", periods=2, tz="CET"),
        pd.to_timedelta([0, 1], "D"),
        [(1, "a"), (1, "b")],
    ],
)
def test_a_partition_comes_back(tmp_path, ending, layers):
    partition = mm.detect(ring([*NAMES, "=A1", (1, 2), 10**17], layers), omega=0, gamma=[1, 3])
    mm.write(partition, tmp_path / f"found.{ending}")
    assert (
        by_size(encode(read_labels(tmp_path / f"found.{ending}", partition.network))).table() == partition.labels
    ).all()


@SEEDED
@given(problems(), st.sampled_from(["csv", "clu", "mat"]))
def test_any_partition_comes_back(tmp_path_factory, problem, ending):
    path = tmp_path_factory.mktemp("labels") / f"found.{ending}"
    partition = mm.detect(problem.net, method="leiden", omega=0.1)
    mm.write(partition, path)
    assert (by_size(encode(read_labels(path, problem.net))).table() == partition.labels).all()


@settings(SEEDED, max_examples=150)
@given(st.sampled_from(["csv", "clu", "mat", "xlsx"]), st.floats(0, 0.999), st.binary(max_size=3), st.booleans())
def test_a_damaged_partition_gives_labels_or_our_error(tmp_path_factory, ending, place, noise, cut):
    path, net = tmp_path_factory.mktemp("damaged") / f"found.{ending}", ring(list("abcd"))
    mm.write(mm.detect(net, method="leiden"), path)
    raw = path.read_bytes()
    at = int(place * len(raw))
    path.write_bytes(raw[:at] + noise + (b"" if cut else raw[at + len(noise) :]))
    try:
        labels = read_labels(path, net)
    except mm.InputError as error:
        assert str(error).endswith(".")
    else:
        assert labels.shape == (2, 4) and labels.min() == 0


def test_matlab_gets_nodes_by_layers_from_one_and_names_find_their_nodes(tmp_path):
    partition = mm.detect(ring(list("abcdef")), omega=0, gamma=[0.1, 2])
    mm.write(partition, tmp_path / "ours.mat")
    assert loadmat(tmp_path / "ours.mat")["S"].tolist() == (partition.labels.T + 1).tolist()
    turned = ring(list("fedcba"), ["home", "work"])
    assert mm.compare(read_labels(tmp_path / "ours.mat", turned)[::-1, ::-1], partition).nmi == pytest.approx(1)
    savemat(tmp_path / "theirs.mat", {"found": np.array([[1, 1, 1, 2, 2, 2, 1, 1, 3, 3, 3, 3.0]]).T, "Q": 4.5})
    assert read_labels(tmp_path / "theirs.mat", turned).tolist() == [[0, 0, 0, 1, 1, 1], [0, 0, 2, 2, 2, 2]]


@SEEDED
@given(problems())
def test_the_graph_has_the_copies_and_their_edges(problem):
    net, partition = problem.net, mm.detect(problem.net, method="leiden", omega=0.1)
    graph, there = partition.to_networkx(), net.present.ravel()
    assert [label for _, label in graph.nodes(data="community")] == list(partition.labels.ravel()[there])
    matrix = nx.to_numpy_array(graph)
    matrix += 0 if net.directed else np.diag(matrix.diagonal())
    whole = by_supra_index(store_of(net)).links
    assert np.allclose(matrix, whole.toarray()[np.ix_(there, there)]) and graph.is_directed() == net.directed
    assert set(partition.to_networkx(net.layers[-1])) == set(net.nodes[net.present[-1]])


@pytest.mark.parametrize(("ending", "read"), [("graphml", nx.read_graphml), ("gexf.gz", nx.read_gexf)])
def test_graph_files_keep_names_and_attributes(tmp_path, ending, read):
    nodes = ["<b>&", "=A1", 3]
    known = {"community": ["x", None, 1], "start": [1.5, np.nan, 2], "ok": [True, False, True], "n": [1, 2, 3]}
    net = ring(nodes, pd.date_range("2024", periods=2), node_attributes=pd.DataFrame(known, index=nodes))
    partition = mm.detect(net)
    with pytest.warns(mm.MultilayerWarning, match="is taken"):
        mm.write(partition, tmp_path / f"found.{ending}")
    graph = read(tmp_path / f"found.{ending}")
    table = pd.DataFrame([data for _, data in graph.nodes(data=True)])
    assert list(table.label) == ["<b>&", "=A1", "3"] * 2 and list(table.community) == list(partition.labels.ravel())
    assert table.loc[0, ["community_", "start_", "ok", "n"]].tolist() == ["x", 1.5, True, 1]
    assert table.community_.isna().sum() == 2 and graph.size("weight") == 6


@pytest.mark.parametrize("as_partition", [False, True])
def test_a_formula_stays_text_in_a_spreadsheet(tmp_path, as_partition):
    net = ring(["=1+1", "+SUM(A1)", "b"], ["=A1"], aspects="=B2")
    thing = mm.detect(net) if as_partition else net
    mm.write(thing, tmp_path / "out.xlsx")
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "out.xlsx").active for cell in row]
    assert {"=1+1", "+SUM(A1)", "=A1"} <= {cell.value for cell in cells if cell.data_type == "s"}
    assert "f" not in {cell.data_type for cell in cells}
    with pytest.warns(mm.MultilayerWarning, match="apostrophe"):
        mm.write(thing, tmp_path / "out.csv")
    cells = re.split("[,\n]", (tmp_path / "out.csv").read_text())
    assert "'=1+1" in cells and not any(cell.startswith(("=", "+")) for cell in cells)


def test_markup_stays_text_in_every_html_repr():
    attributes = pd.DataFrame({"<b>attribute": [1]}, index=["<b>a"])
    net = ring(["<b>a", "<b>b", "<b>c"], ["<b>x", "<b>y"], aspects="<b>aspect", node_attributes=attributes)
    partition = mm.detect(net, omega={"<b>aspect": 1}, coupling={"<b>aspect": "categorical"})
    for thing in net, partition, mm.compare(partition, partition):
        page = thing._repr_html_()
        assert page.count("&lt;b&gt;") == repr(thing).count("<b>") and page.count("<b>") == page.count("</b>") == 1
    assert "<b>" in repr(net) and "<b>" in repr(partition)


@pytest.mark.parametrize(
    ("nodes", "name", "message"),
    [
        ([1, "1", 2], "net.csv", "written alike"),
        (["a\x01", "b", "c"], "net.xlsx", "control character"),
        (["a", "b", "c"], "net.clu", "how to write a network"),
    ],
)
def test_a_refusal_leaves_the_old_file(tmp_path, nodes, name, message):
    (tmp_path / name).write_text("old")
    with pytest.raises(mm.InputError, match=message):
        mm.write(ring(nodes), tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
