"""MATLAB 7.3, Parquet, Matrix Market, KONECT, zip archives, and arrays that are not square."""

import zipfile

import h5py
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from interchange import assert_survives_damage, entries
from scipy import sparse
from scipy.io import mmwrite

import multilayer_mod as mm

pytestmark = pytest.mark.filterwarnings("error")
STACK = np.array([[[0, 1, 0], [2, 0, 3], [0, 0, 0]], [[0, 0, 4], [5, 0, 0], [0, 6, 0]]], dtype=float)
NAMES = ["007", "Zoë", "=1"]
EDGES = pd.DataFrame(
    {"source": NAMES, "target": ["a,b", "007", 'say "hi"'], "layer": [*"xxy"], "weight": [0.1 + 0.2, -2, 1e-300]}
)


def dense(net):
    return np.array([net.adjacency(layer).toarray() for layer in net.layers])


def put(group, name, value):
    """Store a value as MATLAB does under -v7.3."""
    if isinstance(value, dict) or sparse.issparse(value):
        item, kind = group.create_group(name), "struct"
        if sparse.issparse(value):
            item.attrs["MATLAB_sparse"], kind = np.uint64(value.shape[0]), "double"
            item.update(data=value.data, ir=value.indices.astype("u8"), jc=value.indptr.astype("u8"))
        for field, inner in value.items() if kind == "struct" else ():
            put(item, field, inner)
    elif isinstance(value, str):
        item, kind = group.create_dataset(name, data=np.frombuffer(value.encode("utf-16-le"), "u2")[:, None]), "char"
    elif isinstance(value, list):
        cells = [[put(group.file.require_group("#refs#"), f"{name}{at}", each).ref] for at, each in enumerate(value)]
        item, kind = group.create_dataset(name, data=np.array(cells, h5py.ref_dtype)), "cell"
    else:
        item, kind = group.create_dataset(name, data=value.T, compression="gzip"), "double"
    item.attrs["MATLAB_class"] = np.bytes_(kind)
    return item


def mat73(path, **variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            put(file, name, value)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    return path


@pytest.mark.parametrize(
    "value", [np.moveaxis(STACK, 0, -1), list(STACK), list(map(sparse.csc_array, STACK)), {"inner": list(STACK)}]
)
def test_matlab_7_3(tmp_path, value):
    net = mm.read(mat73(tmp_path / "a.mat", A=value, regions=NAMES))
    assert np.array_equal(dense(net), STACK) and list(net.nodes) == NAMES


def test_matlab_7_3_reads_no_other_file(tmp_path):
    with h5py.File(path := mat73(tmp_path / "a.mat", A=STACK[0]), "r+") as file:
        file["B"] = h5py.ExternalLink(mat73(tmp_path / "b.mat", B=STACK[1]).name, "B")
    assert np.array_equal(dense(mm.read(path)), STACK[:1])


def test_parquet_is_read_like_the_frame(tmp_path):
    EDGES.assign(tags=[[1], [], [2]]).to_parquet(path := tmp_path / "no_ending")
    assert entries(mm.read(path)) == entries(mm.MultilayerNetwork.from_edgelist(EDGES)) and "'tags'" in repr(
        mm.read(path)
    )
    pd.DataFrame(STACK[0], NAMES, NAMES).to_parquet(path)
    assert np.array_equal(dense(mm.read(path)), STACK[:1]) and list(mm.read(path).nodes) == NAMES
    times = pd.date_range("2024-03-04 09:10", periods=3, freq="40min")
    EDGES[["source", "target"]].assign(time=times).to_parquet(path)
    assert list(mm.read(path, window="1h").layers.hour) == [9, 10]
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(mm.InputError, match="Parquet"):
        mm.read(path)


@pytest.mark.filterwarnings("ignore::multilayer_mod.MultilayerWarning")
@given(
    st.sampled_from([(3, 3), (2, 4)]).flatmap(
        lambda shape: arrays(float, shape, elements=st.sampled_from([0, 1, -2.5]))
    ),
    st.sampled_from([np.asarray, sparse.coo_array]),
)
def test_matrix_market(tmp_path_factory, matrix, form):
    mmwrite(path := tmp_path_factory.getbasetemp() / "a.mtx", form(matrix))
    found = dense(mm.read(path, directed=True))[0]
    assert np.array_equal(found[: len(matrix), -matrix.shape[1] :], matrix) and found.sum() == matrix.sum()


def test_konect(tmp_path):
    (path := tmp_path / "out.mail").write_text("% asym positive\n1 2 1 10\n1 2 2 20\n2 3 1 100\n")
    assert entries(mm.read(path)) == {(1, 10, 2, 10): 1, (1, 20, 2, 20): 2, (2, 100, 3, 100): 1}
    assert entries(mm.read(path, layer=None)) == {(1, 0, 2, 0): 3, (2, 0, 3, 0): 1}
    assert entries(mm.read(path, window=60)) == {(1, 0, 2, 0): 3, (2, 60, 3, 60): 1}
    path.write_text("% sym positive\n% 2 2 2\n1 2\n2 1\n")
    assert dense(mm.read(path)).tolist() == [[[0, 2], [2, 0]]]


def test_damage(tmp_path):
    assert_survives_damage("%%MatrixMarket matrix coordinate real general\n3 3 2\n2 1 0.5\n3 2 2\n", tmp_path / "a.mtx")
    assert_survives_damage("% bip positive\n% 3 2 2\n1 1 1 5\n1 2 2 6\n2 1 1 9\n", tmp_path / "out.a")


def test_a_zip_archive_is_a_folder(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "study.zip", "w") as archive:
        archive.writestr("study/README.md", "Hello")
        archive.writestr("study/about.txt", "These are the ties of the people in the town, as they told us. " * 3)
        archive.writestr("__MACOSX/study/._day2.csv", "\0")
        for name, content in {
            "day10": "from,to\na,b",
            "day2": "from,to\nb,c",
            "nodes": "id,age\na,1\nb,2\nc,3",
        }.items():
            archive.writestr(f"study/data/{name}.csv", content)
    net = mm.read(path)
    assert list(net.layers) == ["day2", "day10"] and net.n_edges == 2 and net.node_attributes["age"]["c"] == 3
    assert list(tmp_path.iterdir()) == [path]


def test_sparse_layers_in_a_list_or_a_folder(tmp_path):
    for name, layer in zip("ab", STACK, strict=True):
        sparse.save_npz(tmp_path / f"{name}.npz", sparse.csr_array(layer))
    assert np.array_equal(dense(mm.read([tmp_path / "b.npz", tmp_path / "a.npz"])), STACK[::-1])
    np.save(tmp_path / "labels.npy", [7, 8, 9])
    net = mm.read(tmp_path)
    assert np.array_equal(dense(net), STACK) and list(net.node_attributes["labels"]) == [7, 8, 9]


def test_arrays_that_are_not_square_are_two_mode_layers():
    graph = nx.davis_southern_women_graph()
    women, events = graph.graph["top"], graph.graph["bottom"]
    block = nx.bipartite.biadjacency_matrix(graph, women, events)
    frame = pd.DataFrame(block.toarray(), women, events)
    expected = nx.to_numpy_array(graph, women + events)
    for layers in [block, block], np.array([frame, frame]), [frame, frame.iloc[::-1, ::-1]]:
        net = mm.MultilayerNetwork.from_arrays(layers)
        assert np.array_equal(dense(net), [expected] * 2) and net.sides.tolist() == [False] * 18 + [True] * 14
    assert list(net.nodes) == women + events and mm.detect(net, null_model="bipartite", omega=1).n_communities > 1
    assert np.array_equal(dense(mm.MultilayerNetwork.from_arrays([block], directed=True))[0], np.triu(expected))
    for mistaken in np.random.default_rng(0).normal(size=(5, 40)), np.arange(30).reshape(10, 3):
        with pytest.raises(mm.InputError, match=r"(from_edgelist|from_timeseries).*sides=True"):
            mm.MultilayerNetwork.from_arrays([mistaken])
        assert mm.MultilayerNetwork.from_arrays([mistaken], sides=True).sides.sum() == mistaken.shape[1]


def test_matrix_market_with_a_short_first_line(tmp_path):
    (path := tmp_path / "a.mtx").write_text("%MatrixMarket\n3 3 2\n2 1\n2 3\n")
    assert entries(mm.read(path)) == {(2, 0, 1, 0): 1, (2, 0, 3, 0): 1}
