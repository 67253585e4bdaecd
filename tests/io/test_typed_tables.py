"""A table gives the same network from a Parquet file, a data set or a workbook as from its frame."""

import datetime as dt
import warnings
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import multilayer_mod as mm

Network = mm.MultilayerNetwork
DAYS = pd.to_datetime(["2024-03-11 21:00", "2024-03-09 09:00", "2024-03-10 23:30"])
IN_BOTH = {
    "numbers": pd.Series([10, 9, 300]),
    "fractions": pd.Series([0.1, 1 / 3, 2.5]),
    "words": pd.Series(["NA", "007", "a, b"]),
    "digits": pd.Series(["10", "9", "300"]),
    "dates as text": pd.Series(["2024-03-11", "2024-03-09", "2024-03-10"]),
    "times": pd.Series(DAYS),
    "flags": pd.Series([True, False, True]),
}
IN_PARQUET = IN_BOTH | {
    "zoned": pd.Series(DAYS.tz_localize("America/Chicago")),
    "arrow": pd.Series(DAYS.tz_localize("Asia/Tokyo"), dtype="timestamp[us, tz=Asia/Tokyo][pyarrow]"),
    "days": pd.Series(DAYS.date),
    "periods": pd.Series(DAYS.to_period("D")),
    "durations": pd.Series(DAYS - DAYS[1]),
    "categories": pd.Series(pd.Categorical(["mid", "low", "high"], ["low", "unused", "mid", "high"], ordered=True)),
    "long ids": pd.Series([2**63 + 1, 2**63 + 2, 5], dtype="uint64"),
    "nullable": pd.Series([3, 1, 2], dtype="Int64"),
}
TIMES = ["numbers", "fractions", "dates as text", "times", "zoned", "arrow", "days", "periods", "durations"]
ROWS = st.lists(st.tuples(*[st.integers(0, 2)] * 3, st.sampled_from([1, -2.5, 0.1])), min_size=1, max_size=8)


def table(rows, nodes, layers, name="layer"):
    source, target, layer, weight = map(list, zip(*rows, strict=True))
    columns = {"source": nodes[source], "target": nodes[target], name: layers[layer], "weight": pd.Series(weight)}
    return pd.DataFrame({key: column.reset_index(drop=True) for key, column in columns.items()})


def described(net):
    layers = [net.adjacency(layer).toarray().tolist() for layer in net.layers]
    return list(net.nodes), list(map(str, net.layers)), list(net.layers), layers, net.ordered, net.directed


@pytest.mark.filterwarnings("ignore::multilayer_mod.MultilayerWarning")
@pytest.mark.parametrize("ending, kinds", [("parquet", IN_PARQUET), ("xlsx", IN_BOTH)])
@settings(max_examples=120)
@given(rows=ROWS, draw=st.data(), ordered=st.sampled_from([None, True]))
def test_edges(tmp_path_factory, ending, kinds, rows, draw, ordered):
    frame = table(rows, *(kinds[draw.draw(st.sampled_from(list(kinds)))] for _ in range(2)))
    path = tmp_path_factory.mktemp("typed") / f"edges.{ending}"
    frame.to_parquet(path) if ending == "parquet" else frame.to_excel(path, index=False)
    assert described(mm.read(path, ordered=ordered)) == described(Network.from_edgelist(frame, ordered=ordered))


@pytest.mark.parametrize("kind", TIMES)
@pytest.mark.parametrize("window", ["1D", "5h"])
def test_contacts(tmp_path, kind, window):
    frame = table([(0, 1, 0, 2), (1, 2, 1, 3), (2, 0, 2, 5)], IN_BOTH["digits"], IN_PARQUET[kind], "time")
    frame.to_parquet(paths := tmp_path / "log.parquet")
    wanted = described(mm.from_contacts(frame, window=window, weight="weight"))
    assert wanted[0] == ["9", "10", "300"] and np.sum(wanted[3]) == 20
    if kind in IN_BOTH:
        frame.to_excel(tmp_path / "log.xlsx", index=False)
    for path in paths.parent.iterdir():
        for read in mm.read, mm.from_contacts:
            assert described(read(path, window=window, weight="weight")) == wanted


@pytest.mark.parametrize("ending", ["parquet", "csv"])
@pytest.mark.parametrize("first", ["2024-03-04", "2024-11-02"])  # the clocks change on 3 November
def test_days_are_local_days(tmp_path, ending, first):
    times = (pd.Timestamp(first) + pd.to_timedelta([9, 21, 57, 69], "h")).tz_localize("America/Chicago")
    frame = pd.DataFrame({"source": list("abab"), "target": list("bccd"), "time": times})
    getattr(frame, f"to_{ending}")(path := tmp_path / f"calls.{ending}", index=False)
    net = mm.read(path, window="day")
    assert list(net.layers.date) == list(times.date[::2]) and [net.adjacency(at).nnz for at in (0, 1)] == [4, 4]
    assert list(mm.read(path, window="1h").layers) == list(times)


def test_decimal_weights_and_a_row_at_fault(tmp_path):
    frame = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "weight": [Decimal("0.5"), Decimal(2)]})
    frame.to_parquet(path := tmp_path / "edges.parquet")
    assert mm.read(path).adjacency(0).sum() == 5
    for wrong in [1, np.inf], [1, None], [dt.timedelta(1)] * 2:
        frame.assign(weight=wrong).to_parquet(path)
        with pytest.raises(mm.InputError, match=r"edges.parquet, row \d: the weight"):
            mm.read(path)


def test_a_header_of_names_that_are_also_nodes_stays_a_header(tmp_path):
    pd.DataFrame({"cat": ["dog", "cat"], "dog": ["cat", "hen"]}).to_parquet(path := tmp_path / "chases.parquet")
    net = mm.read(path)
    assert net.n_edges == 2 and "source is 'cat'" in repr(net)


@pytest.mark.parametrize("maker", ["spark", "dask", "hive", "list"])
def test_a_data_set_is_one_table(tmp_path, maker):
    frame = pd.DataFrame({"source": list("aabbccdd"), "target": list("bbccddee"), "week": [9, 10] * 4})
    (folder := tmp_path / "edges").mkdir()
    if maker == "hive":
        frame.to_parquet(folder, partition_cols=["week"])
    else:
        for at, part in enumerate([frame[:4], frame[4:]]):
            part.to_parquet(folder / (f"part.{at}.parquet" if maker == "dask" else f"part-0000{at}-c000.parquet"))
    if maker == "spark":
        (folder / "_SUCCESS").touch()
    net = mm.read(sorted(folder.iterdir()) if maker == "list" else folder)
    assert described(net) == described(Network.from_edgelist(frame, layer="week"))


@pytest.mark.parametrize("maker", ["pandas", "polars", "dask"])
@pytest.mark.filterwarnings("error::multilayer_mod.MultilayerWarning")
def test_a_data_set_with_a_folder_for_each_date(tmp_path, maker):
    frame = pd.DataFrame({"source": [1, 2, 3], "target": [2, 3, 4], "date": DAYS.normalize()})
    if maker == "polars":
        for date, part in frame.groupby("date"):
            (tmp_path / f"date={date.date()}").mkdir()
            part.to_parquet(tmp_path / f"date={date.date()}/00000000.parquet", index=False)
    else:
        saved = frame.set_axis(pd.Index([5, 3, 8], name="__null_dask_index__")) if maker == "dask" else frame
        saved.to_parquet(tmp_path, partition_cols=["date"])
    assert described(mm.read(tmp_path)) == described(Network.from_edgelist(frame, layer="date"))


def test_named_parquet_files_are_still_a_layer_each(tmp_path):
    for name in "advice", "lunch":
        pd.DataFrame({"source": ["a"], "target": ["b"]}).to_parquet(tmp_path / f"{name}.parquet")
    assert list(mm.read(tmp_path).layers) == ["advice", "lunch"]


LOG = pd.DataFrame({"time": 19000 * 86400 + 3600 * np.arange(6, 54)}).assign(
    source=lambda log: log.index % 3, target=lambda log: 5 + log.index % 4
)


@pytest.mark.parametrize("ending", ["csv", "parquet", "sheets"])
def test_daily_parts_are_one_log(tmp_path, ending):
    days, path = {"day 1": LOG[:24], "day 2": LOG[24:]}, tmp_path
    if ending == "sheets":
        with pd.ExcelWriter(path := tmp_path / "log.xlsx") as book:
            for name, day in days.items():
                day.to_excel(book, sheet_name=name, index=False)
    for name, day in days.items() if ending != "sheets" else ():
        getattr(day, f"to_{ending}")(tmp_path / f"{name}.{ending}", index=False)
    wanted = described(mm.from_contacts(LOG, window="1D"))
    assert len(wanted[1]) == 3
    assert described(mm.read(path, window="1D")) == described(mm.from_contacts(path, window="1D")) == wanted


def test_logs_of_the_same_days_stay_apart(tmp_path):
    for name, part in ("calls", LOG[::2]), ("texts", LOG[1::2]):
        part.to_csv(tmp_path / f"{name}.csv", index=False)
    assert mm.read(tmp_path, window="1D").aspects == ("file", "time")


def test_a_frame_of_contacts_says_what_it_leaves_out():
    frame = LOG.assign(weight=2.0, layer="call")
    assert "'layer' left out" in repr(mm.from_contacts(frame, window="1D"))
    with warnings.catch_warnings(action="error"):
        plain, weighted = (mm.from_contacts(frame, window="1D", weight=weight) for weight in (None, "auto"))
    assert weighted.adjacency(weighted.layers[0]).sum() == 2 * plain.adjacency(plain.layers[0]).sum() == 72


def test_a_matrix_under_headings_of_groups(tmp_path):
    book, blank = openpyxl.Workbook(), [None] * 3
    headings = [[*blank, "From"], [*blank, "Inner", None, "Outer"], [*blank, "p", "q", "r"], []]
    for row in *headings, ["To", "Inner", "p", 0, 2, 0], [None, None, "q", 0, 0, 1], [None, "Outer", "r", 4, 0, 0]:
        book.active.append(row)
    book.save(tmp_path / "m.xlsx")
    net = mm.read(tmp_path / "m.xlsx")
    assert list(net.nodes) == list("pqr") and net.adjacency(0).toarray().tolist() == [[0, 2, 0], [0, 0, 1], [4, 0, 0]]
