import io
import warnings
import zipfile
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import multilayer_mod as mm

openpyxl = pytest.importorskip("openpyxl")
EDGES = [["source", "target", "weight"], ["a", "b", 2], ["b", "c", 0.5]]
SHEET = "xl/worksheets/sheet1.xml"


def saved(folder, change=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def rewritten(path, change):
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == SHEET else old.read(name))
    return path


def test_titles_dates_and_ids(tmp_path):
    def pad(book):
        book["ties"]["B6"].number_format = "000"

    rows = [
        ["Ties, 2024"],
        [],
        [None, "From", "To", "Day", "Type"],
        [None, "007", "NA", datetime(2024, 2, 1), "aid"],
        [],
    ]
    rows += [[None, 7, "1e3", datetime(2024, 1, 2), "aid"], [None, 7.0, "NA", datetime(2024, 1, 2), "war"]]
    net = mm.read(saved(tmp_path, pad, ties=rows))
    assert set(net.nodes) == {"007", "7", "NA", "1e3"} and net.ordered == ("day",)
    assert net.layers[0] == ("aid", datetime(2024, 1, 2)) and net.n_edges == 3


def test_a_sheet_for_each_layer(tmp_path):
    def hide(book):
        book["old"].sheet_state = "hidden"

    matrix, nodes = [[None, "c", "a"], ["c", 0, 3], ["a", 3, 0]], [["Id", "age"], ["a", 1], ["b", 2], ["d", 4]]
    path = saved(tmp_path, hide, notes=[["Collected in May"]], work=EDGES, lunch=matrix, Nodes=nodes, old=EDGES)
    with pytest.warns(mm.MultilayerWarning, match="'notes'"):
        net = mm.read(path)
    assert "hidden: 'old'" in repr(net)
    assert list(net.layers) == ["work", "lunch"] and list(net.nodes) == list("abcd") and not net.directed
    assert net.adjacency("lunch")[0, 2] == 3 and net.adjacency("work")[2, 1] == 0.5
    assert net.node_attributes.age.dropna().to_dict() == {"a": 1, "b": 2, "d": 4}
    assert list(mm.read(path, network=["old", 2]).layers) == ["old", "lunch"]
    with pytest.raises(mm.InputError, match="no network 'play'"):
        mm.read(path, network="play")


def test_formulas_count_as_their_saved_results(tmp_path):
    path = saved(tmp_path, ties=[EDGES[0], ["a", "b", "=2+3"]])
    with pytest.raises(mm.InputError, match="no saved result, in 'C2'"):
        mm.read(path)
    rewritten(path, lambda xml: xml.replace(b"<v />", b"<v>5</v>").replace(b"<v></v>", b"<v>5</v>"))
    assert mm.read(path).adjacency(0)[0, 1] == 5


@pytest.mark.parametrize(
    "change", [lambda xml: xml + b" " * 60_000_000, lambda xml: xml.replace(b'<row r="3"', b'<row r="99999999999"')]
)
def test_endless_workbooks_are_refused(tmp_path, change):
    with pytest.raises(mm.TooLargeError):
        mm.read(rewritten(saved(tmp_path, ties=EDGES), change))


def test_old_workbooks_get_a_way_out(tmp_path):
    (tmp_path / "old.xls").write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600))
    with pytest.raises(mm.InputError, match=r"old \.xls.*Save it as xlsx"):
        mm.read(tmp_path / "old.xls")


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.integers(0, 1000), st.integers(0, 30), st.binary(max_size=3), st.booleans())
def test_damage_gives_a_network_or_our_error(tmp_path_factory, start, length, noise, inside):
    def damaged(content):
        at = start * len(content) // 1000
        return content[:at] + noise + content[at + length :]

    path = saved(tmp_path_factory.getbasetemp(), ties=EDGES)
    if inside:
        rewritten(path, damaged)
    else:
        path.write_bytes(damaged(path.read_bytes()))
    with warnings.catch_warnings(action="ignore", category=mm.MultilayerWarning):
        try:
            assert mm.read(path).n_edges <= 2
        except mm.InputError as error:
            assert "book.xlsx" in str(error)


def test_a_faulty_matrix_is_not_taken_for_attributes(tmp_path):
    with pytest.raises(mm.InputError, match="sheet 'lunch', line 2"):
        mm.read(saved(tmp_path, work=EDGES, lunch=[[None, "a", "b"], ["a", 0, "often"], ["b", 1, 0]]))


def test_a_merged_cell_holds_for_each_of_its_rows(tmp_path):
    def merge(book):
        for cells in "A1:C1", "A3:A5", "A6:A7", "B3:B4":
            book["ties"].merge_cells(cells)

    rows = [["Survey"], ["layer", "from", "to"], ["x", "a", "b"], [None, None, "c"], [None, "b", "c"]]
    rows += [["y", "a", "c"], [None, "c", "d"]]
    net = mm.read(saved(tmp_path, merge, ties=rows))
    assert list(net.layers) == ["x", "y"] and list(net.nodes) == list("abcd")
    assert [net.adjacency(layer).sum(axis=0).tolist() for layer in "xy"] == [[2, 2, 2, 0], [1, 0, 2, 1]]
    with pytest.raises(mm.InputError, match="line 8: the layer is blank"):
        mm.read(saved(tmp_path, merge, ties=[*rows, [None, "a", "d"]]))


def test_a_header_merged_over_two_rows_is_no_edge(tmp_path):
    def merge(book):
        book["ties"].merge_cells("A1:A2")
        book["ties"].merge_cells("B1:B2")

    with pytest.raises(mm.InputError, match="line 2"):
        mm.read(saved(tmp_path, merge, ties=[["from", "to", "layer"], [None, None, "(kind)"], ["a", "b", "x"]]))
