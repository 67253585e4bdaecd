"""Time in Pajek and GEXF files, against asking each edge at each moment."""

import warnings

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from interchange import assert_survives_damage, entries
from reading import reader

import multilayer_mod as mm

SPAN = st.tuples(st.integers(1, 6), st.integers(0, 2)).map(lambda at: (at[0], sum(at)))
SPANS = st.lists(SPAN, max_size=2)
PAIRS = [(1, 2), (1, 3), (2, 3)]


def pajek(nodes, edges):
    def times(spans):
        return f"[{','.join(f'{start}-{end}' for start, end in spans)}]" if spans else ""

    vertices = [f'{node} "{node}" {times(spans)}' for node, spans in enumerate(nodes, 1)]
    ties = [f"{i} {j} {i + j} {times(spans)}" for (i, j), spans in zip(PAIRS, edges, strict=True)]
    return "\n".join(["*Vertices 3", *vertices, "*Edges", *ties])


def gexf(nodes, edges):
    def times(spans):
        return "<spells>" + "".join(f'<spell start="{start}" end="{end}"/>' for start, end in spans) + "</spells>"

    vertices = "".join(f'<node id="{node}">{times(spans)}</node>' for node, spans in enumerate(nodes, 1))
    ties = "".join(
        f'<edge source="{i}" target="{j}" weight="{i + j}">{times(spans)}</edge>'
        for (i, j), spans in zip(PAIRS, edges, strict=True)
    )
    return f'<gexf><graph mode="dynamic"><nodes>{vertices}</nodes><edges>{ties}</edges></graph></gexf>'


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    return reader(tmp_path_factory.mktemp("time"), "file")


@pytest.mark.parametrize("write", [pajek, gexf])
@given(
    st.tuples(SPANS, SPANS, SPANS),
    st.tuples(st.lists(SPAN, min_size=1, max_size=3), SPANS, SPANS),
    st.sampled_from([None, 3]),
)
def test_an_edge_is_in_each_layer_that_it_covers(read, write, nodes, edges, window):
    def covers(spans, time):
        return not spans or any(start <= time <= end for start, end in spans)

    named = {time for spans in nodes + edges for span in spans for time in span}
    moments = range(min(named), max(named) + 1) if write is pajek else named
    expected = {}
    for layer in {time // (window or 1) * (window or 1) for time in moments}:
        times = [time for time in moments if layer <= time < layer + (window or 1)]
        for (i, j), spans in zip(PAIRS, edges, strict=True):
            deciding = [spans] if spans else [nodes[i - 1], nodes[j - 1]]
            if all(any(covers(each, time) for time in times) for each in deciding):
                expected[i, layer, j, layer] = expected[j, layer, i, layer] = i + j
    net = read(write(nodes, edges), window=window)
    assert entries(net) == expected and net.ordered == ("time",) and net.layers.is_monotonic_increasing
    assert read(write(nodes, edges), layer=None).adjacency(0).sum() == 24


def test_relations_and_time_are_two_aspects(read):
    net = read('*Vertices 2\n*Arcs :1 "aid"\n1 2 5 [2-*]\n*Arcs :2 "war"\n2 1 1 [3] l "a [b]"')
    assert list(net.layers) == [("aid", 2), ("aid", 3), ("war", 3)] and net.ordered == ("time",) and net.directed


DATED = """<gexf><graph><attributes class="edge"><attribute id="weight" title="Weight" type="float"/></attributes>
<edges><edge source="a" target="b"><attvalues>
<attvalue for="weight" value="1" start="2024-01-01" end="2024-02-01"/>
<attvalue for="weight" value="2" start="2024-02-01" endopen="2024-03-01"/>
</attvalues></edge><edge source="b" target="c" timestamps="&lt;[2024-01-01, 2024-03-01]&gt;"/></edges></graph></gexf>"""


def test_dates_open_ends_and_weights_that_meet(read):
    net = read(DATED)
    assert list(net.layers) == list(pd.date_range("2024-01-01", periods=3, freq="MS"))
    assert [[net.adjacency(day)[1, other] for other in (0, 2)] for day in net.layers] == [[1, 1], [2, 0], [0, 1]]
    assert len(read(DATED, window="year").layers) == 1


def test_very_many_times_need_a_window(read):
    content = "*Vertices 2\n*Edges\n" + "".join(f"1 2 1 [{7 * time}]\n" for time in range(1200))
    with pytest.raises(mm.InputError, match=r"1,200 times.*window="):
        read(content)
    assert read(content, layer=None).adjacency(0)[0, 1] == 1200
    with warnings.catch_warnings(action="error"):
        assert len(read(content, window=700).layers) == 12


def test_a_file_without_times_takes_no_window(read):
    for content in "*Vertices 2\n*Edges\n1 2", "dl n=2 data: 0 1 1 0":
        with pytest.raises(mm.InputError, match="no times"):
            read(content, window=1)


def test_damage(tmp_path):
    assert_survives_damage(DATED, tmp_path / "a.gexf")
    assert_survives_damage(pajek([[(1, 2)], [], []], [[(1, 3), (5, 6)], [], [(2, 2)]]), tmp_path / "a.net")
