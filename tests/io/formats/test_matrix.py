import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import multilayer_mod as mm

NAMES = ["Ann", "007", "NA", "Bo Li", "1e3"]
VALUES = np.array([[0, 1.5, 0, 0, 2], [3, 0, 0, 1, 0], [0, 0, 4, 0, 0], [0, -1, 0, 0, 0], [2, 0, 0, 0, 0]])
FRAME = pd.DataFrame(VALUES, NAMES, NAMES)


def read(folder, content, **options):
    (folder / "m.csv").write_text(content)
    return mm.read(folder / "m.csv", **options)


@pytest.mark.parametrize(
    "content",
    [
        FRAME.to_csv(),
        FRAME.to_csv(index_label="who"),
        FRAME.to_csv(index_label=False),
        FRAME.to_csv(index_label=False, sep=" "),
        FRAME.to_csv(index=False),
        FRAME.to_csv(header=False),
        FRAME.to_csv(sep=";", decimal=","),
        FRAME.iloc[:, ::-1].to_csv(sep="\t"),
        FRAME.replace(0, np.nan).to_csv(),
        "Letters, by sender\n\n# a remark\n" + FRAME.to_csv(),
    ],
)
def test_spellings_of_one_matrix(tmp_path, content):
    net = read(tmp_path, content)
    assert list(net.nodes) == NAMES and net.directed
    assert np.array_equal(net.adjacency(0).toarray(), VALUES)


@pytest.mark.parametrize("size", [2, 3, 4, 5, 520])
@pytest.mark.parametrize("labelled", [False, True])
def test_numbered_matrices(tmp_path, size, labelled):
    values = np.random.default_rng(0).integers(1, 4, (size, size)) * (1 - np.eye(size, dtype=int))
    net = read(tmp_path, pd.DataFrame(values).to_csv(index=labelled, header=labelled))
    assert list(net.nodes) == list(range(size)) and np.array_equal(net.adjacency(0).toarray(), values)


@pytest.mark.parametrize("content", [",a,b,c\na\nb,1\nc,2,3", ",a,b,c\na,-,1,2\nb,,-,3\nc,,,-"])
def test_half_a_matrix_is_mirrored(tmp_path, content):
    assert read(tmp_path, content).adjacency(0).toarray().tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
    assert read(tmp_path, content, directed=True).adjacency(0).nnz == 3


def test_two_mode(tmp_path):
    net = read(tmp_path, "woman,tea,dance,fair\nEve,1,0,1\nLaura,0,1,1")
    assert list(net.sides) == [False, False, True, True, True]
    assert net.adjacency(0).toarray()[:2, 2:].tolist() == [[1, 0, 1], [0, 1, 1]]
    counts = "plant,bee,moth\nsage,4,2\nthyme,3,7"
    with pytest.raises(mm.InputError, match="format='matrix'"):
        read(tmp_path, counts)
    assert read(tmp_path, counts, format="matrix").adjacency(0).sum() == 32


@pytest.mark.parametrize(
    "content", ["1 2 1\n2 3 1\n1 3 1", "a,b,1\nb,c,1\nc,a,1", "u,v,w\n1,2,1\n2,3,1\n3,1,1", ",i,j\n0,1,2\n1,2,3\n2,3,1"]
)
def test_a_square_edge_table_stays_a_table(tmp_path, content):
    assert read(tmp_path, content).adjacency(0).toarray().tolist() == [[0, 1, 1], [1, 0, 1], [1, 1, 0]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FRAME.to_csv().replace("1.5", "x"), "line 2"),
        (FRAME.to_csv().replace("\nAnn", "\nAnne"), "differ in 'Ann', 'Anne'"),
        (FRAME.to_csv()[:-9], "line 6"),
        (FRAME[:4].to_csv(), "differ in '1e3'"),
    ],
)
def test_faults_are_named(tmp_path, content, message):
    with pytest.raises(mm.InputError, match=message):
        read(tmp_path, content)


def test_missing_values_are_reported(tmp_path):
    with pytest.warns(mm.MultilayerWarning, match="line 2: 'NA' counts as no edge"):
        assert read(tmp_path, ",a,b\na,0,NA\nb,1,0").n_edges == 1


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.integers(0, 140), st.integers(0, 140), st.text(',\n"01a -#', max_size=4), st.sampled_from([None, "matrix"]))
def test_damage_gives_a_network_or_our_error(tmp_path_factory, start, end, noise, format):
    content = FRAME.to_csv()
    with warnings.catch_warnings(action="ignore", category=mm.MultilayerWarning):
        try:
            net = read(tmp_path_factory.getbasetemp(), content[:start] + noise + content[end:], format=format)
        except mm.InputError as error:
            assert "m.csv" in str(error)
        else:
            assert net.nodes.is_unique


@pytest.mark.parametrize("gap", ["NaN", "", "-"])
def test_an_empty_diagonal_is_not_a_corner(tmp_path, gap):
    net = read(tmp_path, "x,0.3,0.5\n0.3,x,0.2\n0.5,0.2,x".replace("x", gap))
    assert net.adjacency(0).toarray().tolist() == [[0, 0.3, 0.5], [0.3, 0, 0.2], [0.5, 0.2, 0]]


def test_columns_in_capitals_are_the_same_nodes(tmp_path):
    net = read(tmp_path, ",JOSE\u0301,BO\nJosé,0,1\nBo,1,0")
    assert list(net.nodes) == ["José", "Bo"] and net.sides is None


@pytest.mark.parametrize("size", [2, 3, 4])
def test_small_correlation_matrices_as_numpy_saves_them(tmp_path, size):
    matrix = np.corrcoef(np.random.default_rng(size).random((size, 9)))
    matrix[0, 0] -= 1e-16  # the diagonal is 1 only up to rounding
    np.savetxt(tmp_path / "r.txt", matrix)
    assert np.allclose(mm.read(tmp_path / "r.txt").adjacency(0).toarray(), matrix - np.eye(size))


@pytest.mark.parametrize(
    "content", ["c,b,a,name\n2,1,0,a\n3,0,1,b\n0,3,2,c", "name,a,b,c,remark\na,0,1,2,ok\nb,1,0,3,\nc,2,3,0,late"]
)
def test_names_in_the_last_column_and_remarks(tmp_path, content):
    net = read(tmp_path, content)
    assert list(net.nodes) == [*"abc"] and net.adjacency(0).toarray().tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


def test_the_names_of_the_rows_in_the_last_column(tmp_path):
    (tmp_path / "m.csv").write_text("d,c,b,a,\n0,0,2,0,a\n0,1,0,2,b\n3,0,1,0,c\n0,3,0,0,d\n")
    net = mm.read(tmp_path / "m.csv")
    assert list(net.nodes) == list("abcd") and net.adjacency(0).diagonal(1).tolist() == [2, 1, 3]


def test_the_decimal_mark_holds_for_cells_without_a_comma(tmp_path):
    net = read(tmp_path, ";a;b\na;0;1.234\nb;5;0", decimal=",")
    assert net.adjacency(0).toarray().tolist() == [[0, 1234], [5, 0]]


@pytest.mark.filterwarnings("error")
def test_numbers_that_make_no_square_are_two_modes(tmp_path):
    net = read(tmp_path, "1,0,0,1,1\n0,1,1,0,1\n1,1,0,0,0")
    assert net.sides.tolist() == [False] * 3 + [True] * 5 and "of 3 nodes by 5 others" in repr(net)
