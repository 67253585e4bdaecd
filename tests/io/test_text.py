"""The one path for text: large files, gzip, dates, and what only an option can settle."""

import csv
import gzip
import io
import warnings
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest
from reading import reader

import multilayer_mod as mm
from multilayer_mod import errors
from multilayer_mod.io.text import unpacking


@pytest.fixture
def read(tmp_path):
    return reader(tmp_path, "edges.csv")


IDS = ["7", "007", "+7", "7.0", "1e3", "NA", "Zoë", "12345678", "123456789", "a long name, one", "a long name, two"]


@pytest.mark.parametrize("odd", ["007", "+7", "7.0", "7e0", "-07", "-0", '"07"', "9" * 19, "NA", "True"])
def test_one_odd_id_below_many_integers_stays_as_typed(read, odd):
    with warnings.catch_warnings(action="ignore", category=mm.MultilayerWarning):  # that 7 and 7.0 may be one
        net = read("from,to\n" + "7,0\n" * 600 + f"{odd},7\n")
    assert set(map(str, net.nodes)) == {"7", "0", odd.strip('"')}


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC])
def test_a_large_file_keeps_ids_and_weights_as_typed(read, quoting):
    rng, content, expected = np.random.default_rng(0), io.StringIO(), np.zeros((len(IDS), len(IDS)))
    ends, weights = rng.integers(len(IDS), size=(2, 30_000)), rng.random(30_000)
    rows = zip(*np.array(IDS)[ends].tolist(), weights.tolist(), strict=True)
    csv.writer(content, delimiter=";", quoting=quoting).writerows([("from", "to", "weight"), *rows])
    np.add.at(expected, tuple(ends), weights)
    with pytest.warns(mm.MultilayerWarning, match="'7' and '7.0'"):
        net = read(content.getvalue())
    order = net.nodes.get_indexer(IDS)
    assert sorted(net.nodes) == sorted(IDS)
    np.testing.assert_allclose(net.adjacency(0).toarray()[np.ix_(order, order)], expected, rtol=1e-12)


def test_a_fault_deep_in_a_large_file_has_its_line(read):
    with pytest.raises(mm.InputError, match='line 100003: the weight "1_0"'):
        read("from,to,weight\n" + "11,12,3\n\n" * 50_000 + "# note\n1,2,1_0\n")


def test_gzip_is_limited_by_size_and_not_by_compression(read, monkeypatch):
    packed = gzip.compress(b"from,to\n" + b"a,b\n" * 1_000_000)
    assert len(packed) < 8_000 and read(packed, "edges.csv.gz").adjacency(0)[0, 1] == 1_000_000
    monkeypatch.setattr(unpacking, "total_memory", lambda: 10**8)
    with pytest.raises(errors.TooLargeError, match="unpacks to more than"):
        read(gzip.compress(bytes(10**6)) * 10_000, "edges.csv.gz")


def test_a_damaged_gzip_gives_our_own_error(read):
    packed = gzip.compress(b"from,to\na,b\nb,c\n")
    for content in [*(packed[:size] for size in range(2, len(packed))), packed[:12] + b"??" + packed[14:]]:
        with pytest.raises(mm.InputError, match="damaged or incomplete"):
            read(content)


def test_a_gzipped_comune_file_finds_its_names(read, tmp_path):
    (tmp_path / "t_nodes.txt").write_text("nodeID nodeLabel\n1 Ann\n2 Bo\n")
    assert list(read(gzip.compress(b"1 1 2 1\n"), "t_multiplex.edges.gz").nodes) == ["Ann", "Bo"]


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%dT%H:%M:%S", "%Y%m%dT%H%M%S", "%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p", "%d.%m.%Y, %H:%M:%S.%f"),
        *("%a, %d %b %Y %H:%M:%S", "%B %d, %Y at %I:%M%p", "%d-%b-%y %H:%M", "%Y-%m-%d %I:%M:%S %p"),
    ],
)
def test_spellings_of_dates(read, form):
    times = pd.to_datetime(["2024-01-13 00:00", "2024-02-01 14:05"])
    net = read("time;i;j\n" + "".join(f"{time:{form}};a;b\n" for time in times), window="1min")
    assert list(net.layers) == list(times)


def test_options_settle_what_is_ambiguous(read):
    dated, weighed = "from,to,date\na,b,01/02/2024\n", 'from,to,weight\na,b,"1,234"\n'
    for window in None, "24h":
        with pytest.raises(mm.InputError, match=r"line 2.*dayfirst="):
            read(dated, window=window)
        assert [read(dated, window=window, dayfirst=first).layers[0].month for first in (True, False)] == [2, 1]
    with pytest.raises(mm.InputError, match=r"line 2.*decimal="):
        read(weighed)
    assert [read(weighed, decimal=mark).adjacency(0)[0, 1] for mark in ",."] == [1.234, 1234]
    assert read("from;to;weight\na;b;1.234\n", decimal=",").adjacency(0)[0, 1] == 1234


def test_a_spreadsheets_days_are_not_seconds_in_silence(read):
    with pytest.raises(mm.InputError, match=r"numbers for days.*window=3600"):
        read("time,i,j\n45304.395833,a,b\n45323.5,b,c\n", window="1h")


@pytest.mark.parametrize(
    ("header", "row", "options"),
    [("time,i,j\n", "{t},{i},{j}\n", {}), ("", "{t} {i} {j}\n", {}), ("", "{i} {j} {t}\n", {"time": 2})],
)
def test_a_contact_list_gets_a_window(read, header, row, options):
    content = header + "".join(row.format(t=3600 + 20 * at, i=at % 5, j=(at + 1) % 5) for at in range(360))
    assert list(read(content).layers) == list(range(3600, 10800, 1200))  # an hour would leave too few
    net = read(content, window="1h", **options)
    assert list(net.layers) == [3600, 7200] and net.adjacency(3600)[0, 1] == 36


@pytest.mark.parametrize(
    "content",
    [
        "time,i,j\n" + "".join(f"{3600 + 20 * at},1,2\n" for at in range(360)),
        "from;to;weight\n1;2;0,5\n",
        "from,to\n1,2\n\nguest,2\n" + "1,2\n" * 3,
    ],
    ids=["a log without a window", "decimal commas", "a name among integers"],
)
def test_a_table_is_parsed_once(read, monkeypatch, content):
    monkeypatch.setattr(pd, "read_csv", parser := Mock(wraps=pd.read_csv))
    read(content)
    assert parser.call_count == 1


def test_a_named_column_of_time_gives_a_layer_for_each(read):
    assert len(read("time,i,j\n" + "".join(f"{at},a,b\n" for at in range(300)), layer="time").layers) == 300


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("source_layer,source_year,target_layer,target_year", {}),
        ("Layer From,Year From,Layer To,Year To", {}),
        ("layer,year,target_layer,target_year", {}),
        ("layer,year,p,q", {"layer": ["layer", "year"], "target_layer": ["p", "q"]}),
    ],
)
def test_edges_between_layers_with_two_aspects(read, header, options):
    net = read(f"source,target,{header}\na,b,x,2000,x,2000\na,b,x,2000,y,2001\n", **options)
    assert list(net.layers) == [("x", 2000), ("y", 2001)] and net.n_edges == 1
    assert mm.supra_adjacency(net, omega=1).toarray()[0, 3] == 1
