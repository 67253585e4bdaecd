"""What is guessed about a list without a header, on many seeded networks of each habit."""

import re
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import multilayer_mod as mm


def edges(seed):
    """Ids from 0 or 1, with gaps or without, and whole weights that overlap them."""
    rng = np.random.default_rng(seed)
    size = int(rng.choice([12, 40, 300]))
    graph = [
        nx.barabasi_albert_graph(size, 2, seed),
        nx.gnm_random_graph(size, 3 * size, seed),
        nx.bipartite.gnmk_random_graph(size // 3, size, 2 * size, seed),
    ][seed % 3]
    ends = np.array(sorted(map(sorted, graph.edges)))[:, :: rng.choice([1, -1])] * rng.choice([1, 7]) + rng.integers(2)
    weights = rng.geometric(rng.choice([0.5, 0.1, 0.01]), len(ends))
    return pd.DataFrame({"source": ends[:, 0], "target": ends[:, 1], "weight": weights}), rng


def read(frame, path, **options):
    frame.to_csv(path, sep=" ", header=False, index=False)
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        return mm.read(path, **options), " ".join(str(each.message) for each in said)


@pytest.mark.parametrize("order", ["source", "target", "weight"])
def test_a_sorted_weighted_list_is_read_plainly(tmp_path, order):
    for seed in range(40):
        frame = edges(seed)[0].sort_values(order)
        net, said = read(frame, tmp_path / "edges.txt")
        assert (len(net.layers), net.adjacency(0).sum(), said) == (1, 2 * frame["weight"].sum(), ""), seed


@pytest.mark.parametrize("columns", [["time", "source", "target"], ["source", "target", "time"]])
def test_contacts_are_known_wherever_the_time_stands(tmp_path, columns):
    for seed in range(20):
        frame, rng = edges(3 * seed + 1)
        frame = frame.sample(500, replace=True, random_state=seed)
        frame["time"] = rng.choice([30_000, 1_600_000_000]) + 20 * rng.integers(3, size=500).cumsum()
        assert "the window is" in repr(read(frame[columns], tmp_path / "contacts.txt")[0]), seed
        net, _ = read(frame[columns], tmp_path / "contacts.txt", window=3600)
        assert list(net.layers) == sorted(set(frame["time"] // 3600 * 3600)), seed


@pytest.mark.parametrize(
    "columns",
    [
        "layer source target",
        "layer source target weight",
        "source layer target layer weight",
        "layer source layer target weight",
    ],
)
def test_layers_are_found_and_the_summary_names_their_columns(tmp_path, columns):
    for seed in range(20):
        frame, rng = edges(3 * seed + 1)
        frame["layer"] = rng.permutation(len(frame)) % 3 + 1
        net, said = read(frame[columns.split()], tmp_path / "edges.txt")
        assert (list(net.layers), net.n_edges) == ([1, 2, 3], len(frame)), seed
        roles = re.findall(r"(source|target layer|target|layer) is column (\d)", " ".join(net.inferred))
        keywords = {role.replace(" ", "_"): int(at) for role, at in roles}
        assert not said, seed
        again, said = read(frame[columns.split()], tmp_path / "edges.txt", **keywords)
        assert keywords and not said and again.n_edges == len(frame) and len(again.layers) == 3


def test_a_line_of_counts_is_no_edge(tmp_path):
    frame = edges(1)[0]
    counts = f"{frame[['source', 'target']].stack().nunique()} {len(frame)}\n"
    for columns in ["source", "target"], ["source", "target", "weight"]:
        (tmp_path / "a.txt").write_text(counts + frame[columns].to_csv(sep=" ", header=False, index=False))
        net = mm.read(tmp_path / "a.txt")
        assert net.n_edges == len(frame) and "counts" in repr(net)


def test_a_column_that_tells_repeated_pairs_apart_is_the_layer(tmp_path):
    frame = pd.concat(edges(1)[0].assign(snapshot=at, weight=0.5) for at in range(3))
    net, _ = read(frame[["source", "target", "snapshot", "weight"]], tmp_path / "a.txt")
    assert list(net.layers) == [0, 1, 2] and net.adjacency(0).max() == 0.5 and "layer is column 2" in repr(net)


def test_a_column_of_weights_for_each_relation(tmp_path):
    (path := tmp_path / "a.csv").write_text("ego,alter,advice,lunch\na,b,1,0\nb,c,2,3\na,c,0,0\n")
    assert "'advice', 'lunch' left out" in repr(mm.read(path))
    net = mm.read(path, weight=["advice", "lunch"])
    assert [net.adjacency(layer).sum() for layer in ("advice", "lunch")] == [6, 6] and net.n_edges == 3


def test_a_matrix_whose_nodes_are_called_like_ends(tmp_path):
    graph = nx.to_pandas_adjacency(nx.cycle_graph(8), dtype=int).set_axis([f"id{at}" for at in range(1, 9)], axis=1)
    graph.to_csv(path := tmp_path / "a.csv", index=False)
    assert np.array_equal(mm.read(path).adjacency(0).toarray(), graph)


def test_a_matrix_that_lost_its_rows_names_is_no_table_of_edges(tmp_path):
    (path := tmp_path / "a.csv").write_text(",Ann,Bo,Cy,Di\n,0,1,0,2\n,1,0,3,0\n,0,3,0,1\n,2,0,1,0\n")
    with pytest.raises(mm.InputError, match="none of them look like the ends"):
        mm.read(path)
