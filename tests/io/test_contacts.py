"""Contact lists, against counting by hand."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import multilayer_mod as mm
from multilayer_mod.cli import main


def counts(net):
    return {
        (layer, frozenset(net.nodes[[i, j]])): weight
        for layer in net.layers
        for i, j, weight in zip(*sparse.find(sparse.triu(net.adjacency(layer))), strict=True)
    }


def counted(rows, window):
    loops = [row for row in rows if row[1] == row[2]]  # a loop has two ends, and stands twice on the diagonal
    return Counter((time // window * window, frozenset(pair)) for time, *pair in rows + loops)


@given(st.lists(st.tuples(st.integers(-50, 200), st.permutations("abcd")), min_size=1), st.integers(1, 60))
def test_counts(events, window):
    rows = [(time, *people[:2]) for time, people in events]
    net = mm.from_contacts(pd.DataFrame(rows), window=window)
    assert counts(net) == counted(rows, window)
    assert net.ordered == ("time",) and not net.directed and net.present.all() and net.layers.is_monotonic_increasing


@pytest.mark.parametrize(
    "file, delimiter, skip",
    [("primary_school/primaryschool.csv", "\t", 0), ("formats/contacts/high_school_thiers_2011.csv", ";", 1)],
)
@pytest.mark.filterwarnings("error")
def test_real_lists(data, file, delimiter, skip):
    rows = [list(map(int, line.split(delimiter)[:3])) for line in (data / file).read_text().splitlines()[skip:]]
    assert counts(mm.from_contacts(data / file, window="4h")) == counted(rows, 14400)


@pytest.mark.parametrize("window", [3600, "3600", "1h", pd.Timedelta(hours=1), np.timedelta64(60, "m")])
@pytest.mark.parametrize(
    "text",
    [
        "2024-03-04 09:05,a,b\n2024-03-04 09:59,b,a\n2024-03-04 12:00,b,c\n",
        "A survey\nFrom;To;Timestamp\na;b;04.03.2024 09:05\nb;a;04.03.2024 09:59\nb;c;04.03.2024 12:00\n",
        "09:05:00 a b\n09:59:00 b a\n12:00:00 b c\n",
        "# seconds\n32700.5 a b\n35940 b a\n43200 b c\n",
    ],
)
def test_files(tmp_path, text, window):
    path = tmp_path / "contacts.csv"
    path.write_text(text, encoding="utf-8-sig")
    net = mm.from_contacts(path, window=window, empty="keep")
    assert [net.adjacency(layer).sum() / 2 for layer in net.layers] == [2, 0, 0, 1]
    assert mm.from_contacts(path, window=window).layers.equals(net.layers[[0, 3]])


def table(times):
    return pd.DataFrame({"source": "a", "target": "b", "time": times})


def test_window_edges():
    assert list(mm.from_contacts(table([0.29, 0.3]), window=0.1).layers) == [0.2, 0.3]
    assert list(mm.from_contacts(table([1, 5, 14]), window=10, start=5).layers) == [-5, 5]
    late = pd.date_range("2024-10-26 23:30", periods=3, freq="D").tz_localize("Europe/Paris")
    assert list(mm.from_contacts(table(late).set_index("time"), window="1D").layers) == list(late.normalize())
    assert len(mm.from_contacts(table(late), window="1h", empty="keep").layers) == 50


def test_direction():
    net = mm.from_contacts(table([1, 2]), window=5, directed=True, source="target", target="source")
    assert list(net.nodes) == ["b", "a"] and net.adjacency(0).toarray().tolist() == [[0, 2], [0, 0]]


def test_time_in_the_last_column(tmp_path):
    path = tmp_path / "mail.txt"
    path.write_text("1 2 1000\n2 3 1010\n3 1 2000\n")
    for source in path, pd.read_csv(path, sep=" ", header=None):
        for options in {}, {"time": 2}:
            assert list(mm.from_contacts(source, window=100, **options).layers) == [1000, 2000]


def test_command_line(tmp_path, capsys):
    table([1, 70]).to_csv(tmp_path / "met.csv", index=False)
    assert main(["detect", str(tmp_path / "met.csv"), "--window", "1min"]) == 0
    assert capsys.readouterr().out.split() == ["node,time,community", "a,0,0", "b,0,0", "a,60,0", "b,60,0"]


@pytest.mark.parametrize(
    "times, options, words",
    [
        *(([1], {"window": window}, "window is") for window in (0, -1, "soon", True, np.nan)),
        ([1, None], {}, "Row 1.*blank"),
        ([1, "noon"], {}, "Row 1.*noon"),
        ([], {}, "no contacts"),
        ([1], {"time": "hour"}, "no column 'hour'"),
        ([1], {"start": "dawn"}, "start is"),
        ([1], {"empty": "fill"}, "Unknown empty"),
        ([0, 1e12], {"empty": "keep"}, "wider layers"),
    ],
)
def test_bad_input(times, options, words):
    with pytest.raises(mm.InputError, match=words):
        mm.from_contacts(table(times), **{"window": 1} | options)


def test_a_bad_time_names_its_line(tmp_path):
    (tmp_path / "met.csv").write_text("time,i,j\n1,a,b\nn/a,a,b\n")
    with pytest.raises(mm.InputError, match="line 3"):
        mm.from_contacts(tmp_path / "met.csv", window=1)


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
@pytest.mark.parametrize(
    ("window", "starts", "counts"),
    [
        ("week", ["2023-12-25", "2024-01-01", "2024-01-29", "2024-04-01"], [1, 1, 1, 1]),
        ("month", ["2023-12-01", "2024-01-01", "2024-04-01"], [1, 2, 1]),
        ("year", ["2023-01-01", "2024-01-01"], [1, 3]),
    ],
)
def test_windows_of_the_calendar(window, starts, counts, zone):
    times = pd.DatetimeIndex(["2023-12-31 23:59", "2024-01-01 00:00", "2024-01-31 23:59", "2024-04-01 00:30"], tz=zone)
    net = mm.from_contacts(pd.DataFrame({"time": times, "i": "a", "j": "b"}), window=window)
    assert list(net.layers) == list(pd.DatetimeIndex(starts, tz=zone))
    assert [net.adjacency(layer)[0, 1] for layer in net.layers] == counts


def test_calendar_windows_keep_empty_ones_and_need_dates():
    frame = pd.DataFrame({"time": ["2024-01-15", "2024-04-15"], "i": "a", "j": "b"})
    assert list(mm.from_contacts(frame, window="month", empty="keep").layers.month) == [1, 2, 3, 4]
    with pytest.raises(mm.InputError, match="needs dates"):
        mm.from_contacts(frame.assign(time=[1, 2]), window="month")
    with pytest.raises(mm.InputError, match="'month'"):
        mm.from_contacts(frame, window="1M")
