"""mm.read: edge tables and CoMuNe files, as people and their programs write them."""

import csv
import gzip
import io
import warnings

import h5py
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reading import reader

import multilayer_mod as mm

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = "source,target,layer,weight\nZoë,Bo Yu,work,1.5\nBo Yu,007,work,-2\nNA,1e3,home,3\n"
EDGES = {("work", "Zoë", "Bo Yu"): 1.5, ("work", "Bo Yu", "007"): -2, ("home", "NA", "1e3"): 3}


@pytest.fixture
def read(tmp_path):
    return reader(tmp_path, "edges.csv")


def edges(net):
    found = {}
    for layer in net.layers:
        matrix = net.adjacency(layer).tocoo()
        for i, j, weight in zip(matrix.row, matrix.col, matrix.data, strict=True):
            if net.directed or i <= j:
                found[layer, net.nodes[i], net.nodes[j]] = weight
    return found


SPELLINGS = {
    "clean": CLEAN,
    "utf-8-sig": CLEAN.encode("utf-8-sig"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "runs of spaces": CLEAN.replace("Bo Yu", '"Bo Yu"').replace(",", "   "),
    "decimal commas": CLEAN.replace(",", ";").replace("1.5", "1,5"),
    "typeset minus": CLEAN.replace("-", "−"),
    "stray spaces": CLEAN.replace(",", " , ").replace("\n", "\xa0\n "),
    "unseen characters": CLEAN.replace("Bo Yu", "Bo\xa0Yu\u200b", 1),
    "accents apart": CLEAN.replace("ë", "e\u0308"),
    "title and no header": "Survey\n" + CLEAN.partition("\n")[2],
    "gzipped": gzip.compress(CLEAN.encode()),
    "quoted": "\n".join(",".join(f'"{cell}"' for cell in line.split(",")) for line in CLEAN.splitlines()),
    "empty rows and columns": "\n,,,\n" + CLEAN.replace("\n", ",,\n,,,,,\n\n"),
    "title": "Our survey, 2021\n\n" + CLEAN,
    "comments": "# edges from, to\n" + CLEAN.replace("NA,", "% a, b, c, d\n#checked\nNA,"),
    "commented header": "# " + CLEAN,
    "header case": CLEAN.replace("source,target,layer,weight", "Node 1,Node 2,LAYER,Weight (kg)"),
    "joined files": CLEAN.replace("NA,", "\ufeffsource,target,layer,weight\nNA,"),
    "row numbers": "".join(f"{row or ''},{line}\n" for row, line in enumerate(CLEAN.splitlines())),
    "no header": CLEAN.partition("\n")[2],
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_clean_files_network(read, spelling):
    net = read(SPELLINGS[spelling])
    assert edges(net) == EDGES
    assert list(net.nodes) == ["Zoë", "Bo Yu", "007", "NA", "1e3"] and net.aspects == ("layer",)


@pytest.mark.parametrize("encoding", ["cp1252", "mac-roman", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_an_encoding_is_never_guessed(read, encoding):
    for content in CLEAN.encode(encoding), gzip.compress(CLEAN.encode(encoding)):
        with pytest.raises(mm.InputError, match=r"not UTF-8.*encoding="):
            read(content)
        assert edges(read(content, encoding=encoding)) == EDGES
    assert list(read("from,to\nŁódź,Kraków".encode("cp1250"), encoding="cp1250").nodes) == ["Łódź", "Kraków"]


@pytest.mark.parametrize(
    ("row", "nodes"),
    [
        ("10,9", [9, 10]),
        ("7,007", ["7", "007"]),
        ("1,+2", ["1", "+2"]),
        ("1,1_000", ["1", "1_000"]),
        ("1,99999999999999999999", ["1", "99999999999999999999"]),
        ("null,nan", ["null", "nan"]),
        ("True,False", ["True", "False"]),
        ("#metoo,#timesup", ["#metoo", "#timesup"]),
        ('"Lee, Ann",C#', ["Lee, Ann", "C#"]),
    ],
)
def test_names_stay_as_typed(read, row, nodes):
    assert list(read(f"source,target\n{row}\n").nodes) == nodes


def test_a_signed_edge_list_keeps_its_negative_edges(read):
    for content in "source,target,weight\na,b,1\nb,c,-1\na,c,-2.5\n", "a b 1\nb c -1\na c -2.5\n":
        for directed in None, False:
            matrix = read(content, directed=directed).adjacency(0).toarray()
            assert matrix.tolist() == [[0, 1, -2.5], [1, 0, -1], [-2.5, -1, 0]]


@pytest.mark.parametrize(
    ("column", "cells", "layers"),
    [
        ("Year", ["2010", "1999"], [1999, 2010]),
        ("time", ["10.5", "9"], ["9", "10.5"]),
        ("wave", ["w10", "w2"], ["w2", "w10"]),
        ("month", ["Apr", "Feb"], ["Feb", "Apr"]),
        ("date", ["2024-02-01", "2024-01-13"], pd.to_datetime(["2024-01-13", "2024-02-01"])),
        ("date", ["01/02/2024", "13/01/2024"], pd.to_datetime(["2024-01-13", "2024-02-01"])),
        ("layer", ["2/1/2024", "1/13/2024"], pd.to_datetime(["2024-01-13", "2024-02-01"])),
        ("date", ["01.02.2024", "02.01.2024"], pd.to_datetime(["2024-01-02", "2024-02-01"])),
    ],
)
def test_a_column_of_time_is_an_ordered_layer(read, column, cells, layers):
    net = read(f"from,to,{column}\na,b,{cells[0]}\nb,c,{cells[1]}\n")
    assert net.ordered == (column.lower(),) and net.present.all()
    assert edges(net) == {(layers[0], "b", "c"): 1, (layers[1], "a", "b"): 1} and list(net.layers) == list(layers)


def test_a_relation_and_a_year_are_two_aspects(read):
    net = read("year,from,to,relation\n2001,a,b,war\n2000,a,c,war\n2000,b,c,trade\n")
    assert list(net.layers) == [("war", 2000), ("war", 2001), ("trade", 2000)] and net.ordered == ("year",)


def test_gephis_type_column_is_a_direction_and_no_layer(read):
    net = read("Source,Target,Type,Id,Weight\na,b,Directed,0,2\nb,c,Directed,1,1\n")
    assert net.directed and edges(net) == {(0, "a", "b"): 2, (0, "b", "c"): 1}


def test_edges_between_layers_are_kept(read):
    net = read("source,source_layer,target,target_layer\na,x,b,x\na,x,b,y\n")
    assert edges(net) == {("x", "a", "b"): 1} and "links between layers: 1" in repr(net)


def test_columns_by_name_and_position(read):
    net = read("n,pupil,friend,term\n2,Ann,Bo,spring\n", source="pupil", target="friend", layer="term", weight="n")
    assert edges(net) == {("spring", "Ann", "Bo"): 2}
    assert edges(read("5,1,2,3\n", source=1, target=2, layer=0)) == {(5, 1, 2): 3}
    assert set(edges(read(CLEAN.replace("-2", "n/a"), weight=None)).values()) == {1}


def test_an_edge_between_from_and_to_is_no_header(read):
    assert read("go to\ngo from\nfrom to\nto be\n").n_edges == 4


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("source,target,season\na,b,wet\nb,c,dry\n", "'season' left out"),
        ("source,target,layer,tonnes\na,b,x,3\n", "'tonnes' left out"),
        ("pupil,friend\nAnn,Bo\nBo,Cy\n", "source is 'pupil'; target is 'friend'"),
        ("0,1\nAnn,Bo\n", "source is '0'; target is '1'"),
        ("1 1 2 1\n1 2 3 1\n", "column 3 left out"),
    ],
)
def test_the_summary_says_which_column_is_what(read, content, message):
    assert message in repr(read(content))


def test_a_mark_starts_a_name_only_if_it_is_joined_to_it(read):
    assert list(read("source,target\na,b\n#tag,c\n# d,e\n#checked\n").nodes) == ["a", "b", "#tag", "c"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2\n2 3\n#1 5\n", "'#1' and '1' count as two nodes. To make a row a comment"),
        ("source,target,layer\na,b,work\nb,c,WORK\n", "'WORK' and 'work' count as two layers"),
        ("source,target\nAnn,Bo\nBo.,Cy\n", "'Bo' and 'Bo.' count as two nodes"),
        ("source,target\n1,2.0\n2,3.0\n", "'2' and '2.0' count as two"),
    ],
)
def test_a_doubtful_reading_warns(read, content, message):
    with pytest.warns(mm.MultilayerWarning, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "edges.csv is empty"),
        ("\ufeff \r\n\r\n", "edges.csv is empty"),
        ("# only a comment\n", "no rows"),
        ("source,target\n", "a header but no rows"),
        ("name,A,B,C\n", "a header but no rows"),
        (
            "title\n\n" + CLEAN.replace("NA,1e3,home,3", "# so\n\nNA,1e3,home,n/a"),
            'edges.csv, line 8: the weight "n/a"',
        ),
        (CLEAN.replace("-2", "NaN"), 'line 3: the weight "NaN"'),
        (CLEAN.replace("-2", "9" * 400).replace("1.5", "1"), "line 3: the weight .* not a finite number"),
        (CLEAN.replace("-2", "inf"), 'line 3: the weight "inf"'),
        ("from,to,weight\na,b,1\nTotal,,1\n", "line 3: the node is blank"),
        (CLEAN.replace("-2", ""), "line 3: the weight is blank"),
        (CLEAN.replace("Zoë", '"Z\no"').replace("NA,1e3", ","), "line 5: the node is blank"),
        (CLEAN.replace("1.5", "1,5"), "line 2: there are more cells"),
        ("from to\na b c d e\n", "line 2: there are more cells"),
        ("from,to\n" + "a,b\n" * 600 + "a,b,c,d,e\n", "line 602: there are more cells"),
        (CLEAN.replace("NA", '"NA'), "line 4: a quotation mark"),
        ('from,to,weight\na,b,"1,234"\n', "line 2: .* decimals or thousands"),
        ("from,to,date\na,b,01/02/2024\n", "line 2: .* day or the month first"),
        ("from,to,date\na,b,2024-01-31\na,b,2024-02-31\n", "line 3: .* not a date"),
        ("from,to,date\na,b,2024-01-31\na,b,2024-01-01\na,b,unknown\n", "line 4: .* not a date"),
        ("from,to,year,month\na,b,2024,1\n", "all speak of time"),
        ("from,to,weight,weight\na,b,1,2\n", "more than one column 'weight'"),
        ("pupil,town\nAnn,Rome\nBo,Oslo\nCy,Bern\n", "source= and target="),
        ("0.1,0.2,0.3\n0.4,0.5,0.6\n", "edge. If it is a matrix, pass format='matrix'"),
        (CLEAN.encode() + b"Zo\xeb,NA,home,1", "line 5: this is not UTF-8"),
        (b"PK\x03\x04abc", "zip archive"),
        (b"\x93OTHER\x01\x00v\x00\x00\x00", "not UTF-8 text"),
    ],
    ids=lambda value: repr(value)[-30:],
)
def test_a_faulty_file_names_its_fault(read, content, message):
    with pytest.raises(mm.InputError, match=message):
        read(content)


def test_what_is_not_a_file(tmp_path):
    for path, message in (tmp_path / "x.csv", "no file .*x.csv"), (tmp_path, "folder"), (pd.DataFrame(), "path"):
        with pytest.raises(mm.InputError, match=message):
            mm.read(path)
    with pytest.raises(mm.InputError, match="Did you mean 'comune'"):
        mm.read(tmp_path, format="commune")


# Names such as 7.0 beside 7 would rightly warn.
NAMES = (
    st.text("ab07 ,;|\"'é.-", min_size=1, max_size=4)
    .map(str.strip)
    .filter(lambda name: name and not name.endswith((".", ".0")))
)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.tuples(NAMES, NAMES, st.sampled_from("xy"), st.integers(1, 9)), min_size=1), st.sampled_from(",;\t"))
def test_what_the_csv_module_writes_is_read_back(tmp_path_factory, rows, delimiter):
    content, expected = io.StringIO(), {}
    csv.writer(content, delimiter=delimiter).writerows([("source", "target", "layer", "weight"), *rows])
    path = tmp_path_factory.getbasetemp() / "written.csv"
    path.write_bytes(content.getvalue().encode())
    for source, target, layer, weight in rows:
        expected[layer, source, target] = expected.get((layer, source, target), 0) + weight
    assert {tuple(map(str, key)): weight for key, weight in edges(mm.read(path, directed=True)).items()} == expected


TOWN = {
    "town_multiplex.edges": "1 0 1 2\n1 1 2 1\n5 0 2 0.5\n",
    "town_layers.txt": "layerID layerLabel\n5 tram\n1 night bus (all lines)\n7 ferry\n",
    "town_nodes.txt": "nodeID nodeLabel zone code\n0 Old Market 1 007\n2 Zoo 2 010\n1 Harbour 2.5 020\n",
}


def town(folder, **changes):
    for name, content in TOWN.items():
        (folder / name).write_bytes(changes.get(name[5:].partition(".")[0], content).encode())
    return mm.read(folder / "town_multiplex.edges")


def test_damaged_files_give_a_network_or_our_own_error(tmp_path, read):
    rng = np.random.default_rng(0)

    def damaged(content):
        letters = list(content[: rng.integers(len(content) // 2, len(content) + 1)])
        for _ in range(rng.integers(4)):
            letters[rng.integers(len(letters))] = rng.choice([*'\n\t ,;"#1a.', ""])
        return "".join(letters)

    outcomes = set()
    for _ in range(60):
        for part, content in {"": CLEAN, "bare": SPELLINGS["no header"], **TOWN}.items():
            with warnings.catch_warnings(action="ignore", category=mm.MultilayerWarning):
                try:
                    key = part[5:].partition(".")[0]
                    outcomes.add(type(town(tmp_path, **{key: damaged(content)}) if key else read(damaged(content))))
                except mm.InputError:
                    outcomes.add(mm.InputError)
    assert outcomes == {mm.MultilayerNetwork, mm.InputError}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"multiplex": "layerID nodeID nodeID weight\r\n 1\t0 1  2 \r\n#1 5 5 5\r\n1\t1\t2\t1\r\n5 0 2 0,5"},
        {"multiplex": "1.0 0.0 1.0 2\n1.0 1.0 2.0 1\n5.0 0.0 2.0 0.5\n"},
        {"nodes": "nodeID\tnodeLabel\tzone\tcode\n0\tOld Market\t1\t007\n2\tZoo\t2\t010\n1\tHarbour\t2.5\t020\n"},
        {"nodes": TOWN["town_nodes.txt"].replace("Old Market", '"Old Market"')},
        {"layers": "5 tram\n1 night bus (all lines)\n7 ferry"},
    ],
)
def test_comune_names_and_attributes(tmp_path, changes):
    net, bus = town(tmp_path, **changes), "night bus (all lines)"
    assert list(net.layers) == ["tram", bus, "ferry"]
    assert edges(net) == {
        (bus, "Old Market", "Harbour"): 2,
        (bus, "Zoo", "Harbour"): 1,
        ("tram", "Old Market", "Zoo"): 0.5,
    }
    assert net.node_attributes.to_dict("list") == {"zone": [1, 2, 2.5], "code": ["007", "010", "020"]}


def test_comune_labels_that_repeat_or_are_missing(tmp_path):
    with pytest.warns(mm.MultilayerWarning, match="repeats the labels 'Zoo'"):
        assert list(town(tmp_path, nodes="nodeID nodeLabel\n0 Zoo\n1 Zoo\n2 Inn").nodes) == [
            "Zoo (0)",
            "Zoo (1)",
            "Inn",
        ]
    with pytest.warns(mm.MultilayerWarning, match="no line for 1 node with edges: 0"):
        assert list(town(tmp_path, nodes="nodeID nodeLabel\n1 Zoo\n2 Inn").nodes) == ["Zoo", "Inn", "0"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"multiplex": "1 0 1 1\n1 0 x 1\n"}, "multiplex.edges, line 2: the node 'x'"),
        ({"multiplex": "1 x 1 1\n1 0 1 1\n"}, "multiplex.edges, line 1"),
        ({"multiplex": "l 0 1 1\n1 0 1 1\n"}, "multiplex.edges, line 1"),
        ({"multiplex": "1 1 2 1 1\n"}, "layer node node weight"),
        ({"nodes": "nodeID nodeLabel\n0 a\n0 b\n"}, "nodes.txt, line 3: the number 0 is listed twice"),
    ],
)
def test_faulty_comune_files(tmp_path, changes, message):
    with pytest.raises(mm.InputError, match=message):
        town(tmp_path, **changes)


@pytest.mark.parametrize(
    ("folder", "n_nodes", "n_layers", "directed", "node", "layer"),
    [
        ("ckm", 246, 3, True, 246, "advice"),
        ("cs_aarhus", 61, 5, False, "U102", "lunch"),
        ("kapferer", 39, 4, True, "KAMWEFU", "TI2"),
        ("krackhardt", 21, 3, True, 21, "Reports_to"),
        ("london", 369, 3, False, "abbeyroad", "Tube (All underground lines aggregated)"),
        ("padgett", 16, 2, False, "PUCCI", "business"),
        ("vickers", 29, 3, True, 29, "get_on_with"),
        ("arabidopsis", 6980, 7, True, "BRCA2(IV)", "colocalization"),
        ("fao_trade", 183, 339, True, "Afghanistan", "Cream_fresh"),
        ("arxiv", 14065, 13, False, 1, "physics.soc-ph"),
    ],
)
def test_the_real_sets_have_their_own_names_and_edges(data, folder, n_nodes, n_layers, directed, node, layer):
    (path,) = (data / folder).glob("*_multiplex.edges")
    net = mm.read(path)
    assert (len(net.nodes), len(net.layers), net.directed) == (n_nodes, n_layers, directed)
    assert node in net.nodes and layer in net.layers

    def names(kind):
        lines = [line for file in path.parent.glob(f"*_{kind}s.txt") for line in file.read_text("utf-8").splitlines()]
        rows = [line.split(maxsplit=1 if kind == "layer" else -1) for line in lines]
        return {row[0]: row[1].strip() for row in rows[1:]} if rows and "Label" in rows[0][1] else {}

    nodes, layers = names("node"), names("layer")
    expected = nx.DiGraph() if directed else nx.Graph()
    for at, *ends, weight in map(str.split, path.read_text().splitlines()):
        expected.add_edge(*((layers[at], nodes.get(end, int(end))) for end in ends), weight=float(weight))
    found = edges(net)
    assert len(found) == expected.number_of_edges()
    assert all(expected.edges[(at, i), (at, j)]["weight"] == weight for (at, i, j), weight in found.items())


def test_real_node_attributes(data):
    assert mm.read(next((data / "krackhardt").glob("*.edges"))).node_attributes.loc[2].tolist() == [42, 20, 2, 4]
    london = mm.read(next((data / "london").glob("*.edges"))).node_attributes
    assert london.nodeLat["westham"] == pytest.approx(51.5285, abs=1e-4)


def test_a_hundred_time_slices(tmp_path):
    """Two cliques of eight. Halfway through, nodes 0 and 1 go over to the second."""
    lines = ["source,target,layer"]
    for time in range(100):
        side = [node >= 8 or (node < 2 and time >= 50) for node in range(16)]
        lines += [f"{i},{j},{time}" for i in range(16) for j in range(i) if side[i] == side[j]]
    path = tmp_path / "slices.csv"
    path.write_text("\n".join(lines))
    labels = mm.detect(mm.read(path, ordered=True)).labels
    assert (labels[:50, :2] == labels[:50, [2]]).all() and (labels[50:, :2] == labels[50:, [8]]).all()
    assert np.flatnonzero((labels != labels[0]).any(axis=0)).tolist() == [0, 1]
    unordered = mm.detect(mm.read(path)).labels
    assert (unordered[:, 2:] == unordered[0, 2:]).all() and len(np.unique(unordered)) == 2


def test_an_open_file_is_not_a_list_of_paths(tmp_path):
    (tmp_path / "a.csv").write_text("roi1,roi2\na,b\n")
    assert list(mm.read(tmp_path / "a.csv").nodes) == ["a", "b"]
    with (tmp_path / "a.csv").open() as file, pytest.raises(mm.InputError, match="not an open file"):
        mm.read(file)


def test_a_single_cell_file_is_sent_to_from_anndata(tmp_path):
    h5py.File(tmp_path / "cells.h5ad", "w").close()
    with pytest.raises(mm.InputError, match=r"from_anndata\(anndata.read_h5ad\("):
        mm.read(tmp_path / "cells.h5ad")
