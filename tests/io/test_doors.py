"""What a table or an array means when no keyword says so, at each door that takes it."""

import io
import re
import warnings
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import multilayer_mod as mm
from multilayer_mod.cli import main

Network = mm.MultilayerNetwork
pytestmark = pytest.mark.filterwarnings("error")


def as_graph(frame):
    return nx.from_pandas_edgelist(frame, edge_attr=True, create_using=nx.MultiGraph)


TABLES = {
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "xlsx": lambda frame, path: frame.to_excel(path, index=False),
    "parquet": lambda frame, path: frame.to_parquet(path),
}
GRAPHS = {
    "graphml": lambda frame, path: nx.write_graphml(as_graph(frame), path),
    "gexf": lambda frame, path: nx.write_gexf(as_graph(frame), path),
    "gml": lambda frame, path: nx.write_gml(as_graph(frame), path),
}


@pytest.fixture
def through(tmp_path):
    def read(ending, frame, **options):
        (TABLES | GRAPHS)[ending](frame, tmp_path / f"data.{ending}")
        return mm.read(tmp_path / f"data.{ending}", **options)

    return read


def ties(**columns):
    return pd.DataFrame({"source": list("abc"), "target": list("bcd"), **columns})


@pytest.mark.parametrize("ending", TABLES | GRAPHS)
@pytest.mark.parametrize("years", [[2011, 1999, 2004], ["2011/12", "1999/00", "2004/05"]])
def test_years_are_time_under_any_name(through, ending, years):
    frame = ties(vintage=years)
    for net in through(ending, frame), Network.from_edgelist(frame, layer="vintage"):
        assert net.ordered == ("vintage",) and list(net.layers) == sorted(years) and net.adjacency(years[0]).nnz == 2
        assert "ordered=False" in repr(net)


def test_years_that_were_saved_as_floats(through):
    assert list(through("csv", ties(season=[2011.0, 1999.0, 2004.0])).layers) == [1999, 2004, 2011]


@pytest.mark.parametrize("ending", [*TABLES, *GRAPHS])
@pytest.mark.parametrize("seasons", [[2011, None, 2004], ["2011-12", None, "2004-05"]])
def test_a_blank_among_seasons_does_not_merge_them(tmp_path, ending, seasons):
    frame, path = ties(season=seasons), tmp_path / f"ties.{ending}"
    if ending in TABLES:
        TABLES[ending](frame, path)
    else:
        edges = [(*row[:2], row[2:].dropna().to_dict()) for _, row in frame.iterrows()]
        getattr(nx, f"write_{ending}")(nx.Graph(edges), path)
    with pytest.raises(mm.InputError, match=r"the layer is blank|has no season"):
        mm.read(path)
    assert len(mm.read(path, layer=None).layers) == 1


def test_a_few_years_among_blanks_are_a_remark(through):
    frame = pd.DataFrame({"source": list("abcde"), "target": list("bcdef"), "married": [2001, 2004, None, None, None]})
    assert "'married' left out" in repr(through("csv", frame))


@pytest.mark.parametrize("name", ["subject", "RunID"])
def test_ids_are_no_years(through, name):
    assert not through("csv", ties(**{name: [2001, 2002, 2003]}), layer=name).ordered
    assert not Network.from_edgelist(ties(layer=[1001, 2001, 3001])).ordered


def test_layers_are_sorted_with_their_edges_and_their_nodes(tmp_path):
    pair = np.pad([[0, 1], [1, 0]], (0, 1))
    net = Network.from_arrays({2010: 3 * pair, 2008: pair, 2009: 2 * pair}, present=[[1, 1, 0], [1, 1, 1], [1, 1, 1]])
    declared = "#LAYERS\n2010,UNDIRECTED\n2008,UNDIRECTED\n2009,UNDIRECTED\n#EDGE ATTRIBUTES\nw_,NUMERIC\n"
    declared += "#ACTORS\na\nb\nc\n#VERTICES\nc,2008\nc,2009\n#EDGES\na,b,2010,3\na,b,2008,1\na,b,2009,2\n"
    (tmp_path / "years.mpx").write_text(declared)
    for found in net, mm.read(tmp_path / "years.mpx"):
        assert list(found.layers) == [2008, 2009, 2010] and found.present[:, 2].tolist() == [True, True, False]
        assert [found.adjacency(year).max() for year in found.layers] == [1, 2, 3]
    signals = dict(zip([2010, 2008, 2009], np.random.default_rng(0).normal(size=(3, 2, 20)), strict=True))
    net = mm.from_timeseries(signals, window=10)
    assert net.layers.is_monotonic_increasing
    assert net.adjacency((2010, 10))[0, 1] == pytest.approx(np.corrcoef(signals[2010][:, 10:])[0, 1])


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["Mar", "Jan", "Feb"], ["Jan", "Feb", "Mar"]),
        (["Nov", "Dec", "Jan"], ["Nov", "Dec", "Jan"]),
        (pd.Categorical(["m2", "m10", "m1"]), ["m1", "m2", "m10"]),
        (pd.Categorical([1, 2, 3], categories=[3, 1, 2]), [3, 1, 2]),
    ],
)
def test_the_order_of_months(labels, expected):
    assert list(Network.from_edgelist(ties(month=labels), layer="month").layers) == expected


@pytest.mark.parametrize("ending", TABLES | GRAPHS)
@pytest.mark.parametrize("name", ["Weight", "WEIGHT", "w_", "count"])
def test_the_weight_has_the_same_names_at_every_door(through, ending, name):
    frame = ties(**{name: [1.5, 2.0, 4.0]})
    for net in through(ending, frame), Network.from_edgelist(frame), Network.from_networkx(as_graph(frame)):
        assert net.adjacency(0).sum() == 15
    assert mm.from_contacts(frame.assign(time=1), window=10).adjacency(0).sum() == 15


def test_a_weight_that_is_in_doubt():
    with pytest.raises(mm.InputError, match="weight="):
        Network.from_edgelist(ties(Weight=1, WEIGHT=2))
    assert Network.from_edgelist(ties(layer=0, value="high")).adjacency(0).sum() == 6
    assert "weight='log_weight'" in repr(Network.from_networkx(as_graph(ties(log_weight=2))))


SECONDS = 1_600_000_000 + np.array([0, 3600, 3 * 86400])


@pytest.mark.parametrize("ending", ["csv", "parquet"])
@pytest.mark.parametrize("scale", [1, 10**3, 10**6, 10**9])
def test_unix_time_in_any_unit(through, ending, scale):
    frame = ties(time=SECONDS * scale)
    for read in (
        (lambda **options: through(ending, frame, **options)),
        lambda **options: mm.from_contacts(frame, **options),
    ):
        assert list(read(window="1h").layers) == list(SECONDS // 3600 * 3600)
        assert list(read(window="day").layers) == list(pd.to_datetime(["2020-09-13", "2020-09-16"]))
        assert list(read(window="month").layers) == [pd.Timestamp("2020-09-01")]
    assert mm.from_contacts(frame, window="1D", start=int(SECONDS[0]) * scale).layers[0] == SECONDS[0]


def test_times_whose_unit_is_in_doubt():
    with pytest.raises(mm.InputError, match=r"milliseconds.*window='1h'"):
        mm.from_contacts(ties(time=SECONDS * 1000), window=3600)
    with pytest.raises(mm.InputError, match=r"neither seconds.*window="):
        mm.from_contacts(ties(time=[0, 10**12, 10**13]), window="1h")
    with pytest.raises(mm.InputError, match="digits of dates"):
        mm.from_contacts(ties(time=[20240130, 20240131, 20240201]), window="day")
    assert list(mm.from_contacts(ties(time=[0, 10, 90_000]), window="day").layers) == [0, 86400]


def stays(n_people):
    rng = np.random.default_rng(0)
    ends, start = rng.integers(n_people, size=(2, 300)), rng.integers(10, 7000, 300)
    return pd.DataFrame({"i": ends[0], "j": ends[1], "begin": start, "end": start + rng.integers(1, 90, 300)})


@pytest.mark.parametrize("n_people", [20, 400])
@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("columns", ["i j begin end", "i j end begin", "begin end i j"])
def test_a_start_and_an_end_are_times(tmp_path, columns, header, n_people):
    frame = stays(n_people)
    frame[columns.split()].to_csv(tmp_path / "stays.csv", header=header, index=False)
    assert "the window is" in repr(mm.read(tmp_path / "stays.csv"))
    net = mm.read(tmp_path / "stays.csv", window="1h")
    assert [net.adjacency(at).sum() / 2 for at in net.layers] == np.bincount(frame["begin"] // 3600).tolist()


@pytest.mark.parametrize("ends", [("start", "end"), ("start_id", "end_id")])
def test_an_edge_has_a_start_and_an_end_too(through, ends):
    net = through("csv", ties().set_axis(ends, axis=1))
    assert net.n_edges == 3 and f"source is {ends[0]!r}; target is {ends[1]!r}" in repr(net)


@pytest.mark.parametrize("names", [("t1", "t2"), ("time_from", "time_to")])
def test_two_times_could_be_a_span_or_two_layers(through, names):
    frame = ties(**dict(zip(names, [[10, 20, 70], [15, 80, 75]], strict=True)))
    with pytest.raises(mm.InputError, match=f"window=.*layer='{names[0]}'"):
        through("csv", frame)
    assert list(through("csv", frame, window=60).layers) == [0, 60]
    assert "links between layers: 3" in repr(through("csv", frame, layer=names[0]))


def test_a_time_for_each_row_is_no_layer(tmp_path):
    stays(8).assign(end=20).to_csv(tmp_path / "stays.csv", header=False, index=False)
    assert len(mm.read(tmp_path / "stays.csv", weight=None).layers) < 30


def test_an_edge_index_is_no_two_mode_layer():
    index = np.array(nx.to_scipy_sparse_array(nx.cycle_graph(9)).nonzero())
    weighted = np.vstack([index, np.full(18, 0.5)])
    for layers in index, [index.T], [weighted], [index, index[:, 1:]], [index.tolist()], np.array([index] * 2):
        with pytest.raises(mm.InputError, match=r"edge_index.*from_edgelist"):
            Network.from_arrays(layers)


@pytest.mark.parametrize("ending", TABLES)
@pytest.mark.parametrize("name", ["candidate", "update", "date_id"])
def test_numbers_stay_numbers(through, ending, name):
    assert list(through(ending, ties(**{name: [41001, 41002, 41003]}), layer=name).layers) == [41001, 41002, 41003]


@pytest.mark.parametrize("size", [3, 7])
@pytest.mark.parametrize("first", [0, 1, 101])
def test_the_names_of_parquets_columns_are_no_data(through, first, size):
    names = [str(first + at) for at in range(size)]
    for weight in 1, 0.5:
        matrix = weight * nx.to_numpy_array(nx.path_graph(size))
        net = through("parquet", pd.DataFrame(matrix, columns=names))
        assert list(map(str, net.nodes)) == names and np.array_equal(net.adjacency(0).toarray(), matrix)


def test_edges_in_parquet_under_numbered_columns(through):
    net = through("parquet", pd.DataFrame([[4, 5], [5, 9]]))
    assert list(net.nodes) == [4, 5, 9] and net.n_edges == 2


def test_totals_are_no_node(tmp_path):
    (tmp_path / "a.csv").write_text(",a,b,Total\na,0,2,2\nb,3,0,3\nTotal,3,2,5\n")
    assert mm.read(tmp_path / "a.csv").adjacency(0).toarray().tolist() == [[0, 2], [3, 0]]
    (tmp_path / "a.csv").write_text(",BP,Eni,Total\nBP,0,2,7\nEni,2,0,1\nTotal,7,1,0\n")
    assert list(mm.read(tmp_path / "a.csv").nodes) == ["BP", "Eni", "Total"]


def test_distances_are_no_layer(tmp_path):
    np.savez(tmp_path / "brain.npz", fibres=np.eye(3)[::-1], fibre_length=1 - np.eye(3))
    assert len(mm.read(tmp_path / "brain.npz").layers) == 1
    assert len(mm.read(tmp_path / "brain.npz", network=["fibres", "fibre_length"]).layers) == 2


def test_the_encoding_of_every_file_can_be_named(tmp_path, capsys):
    (folder := tmp_path / "rail").mkdir()
    (folder / "lines.csv").write_text("source,target\n1,2\n")
    (folder / "nodes.csv").write_bytes("id,town\n1,Łódź\n2,Płock\n".encode("cp1250"))
    np.savez(tmp_path / "rail.npz", lines=1 - np.eye(2), nodes=np.char.encode(["Łódź", "Płock"], "cp1250"))
    for path in folder, tmp_path / "rail.npz":
        with pytest.raises(mm.InputError, match="encoding="):
            mm.read(path)
        net = mm.read(path, encoding="cp1250")
        assert list(net.node_attributes.get("town", net.nodes)) == ["Łódź", "Płock"]
    assert main(["info", str(folder)]) != 0 and "--encoding" in capsys.readouterr().err
    assert main(["info", str(folder), "--encoding", "cp1250"]) == 0


def test_the_warnings_of_other_parsers_do_not_reach_the_user(tmp_path):
    ties().to_excel(plain := io.BytesIO(), index=False)
    extension = b'<extLst><ext uri="{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}"/></extLst></worksheet>'
    with zipfile.ZipFile(plain) as book, zipfile.ZipFile(tmp_path / "a.xlsx", "w") as changed:
        for name in book.namelist():
            content = re.sub(rb"<cellStyles.*</cellStyles>", b"", book.read(name))
            changed.writestr(name, content.replace(b"</worksheet>", extension))
    (tmp_path / "a.graphml").write_text(
        '<graphml><key id="k" for="node"/><graph><node id="a"><port name="p"/></node><node id="b"/>'
        '<edge source="a" target="b"/></graph></graphml>'
    )
    filters = list(warnings.filters)
    assert [mm.read(tmp_path / name).n_edges for name in ("a.xlsx", "a.graphml")] == [3, 1]
    assert warnings.filters == filters
