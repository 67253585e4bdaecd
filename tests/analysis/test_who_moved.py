"""mm.moves, against tables that are written out or counted from the labels."""

import numpy as np
import pandas as pd
import pytest

import multilayer_mod as mm
from benchmarks import made_up, move_chances

GROUPS = np.arange(30) // 10


def given(labels, idle=(), **options):
    """The partition with these labels, on a network whose communities are cliques."""
    labels = np.asarray(labels)
    layers = (
        (labels[..., None] == labels[..., None, :]) & (labels[..., None] >= 0) & ~np.eye(labels.shape[-1], dtype=bool)
    )
    for layer, node in idle:
        layers[layer, node] = layers[layer, :, node] = False
    flat = labels.reshape(-1, labels.shape[-1])
    return mm.detect(mm.MultilayerNetwork.from_arrays(layers, present=flat >= 0, **options), omega=0.1, fixed=flat)


def rows(found, *aspects):
    """With each community named by its place in GROUPS."""
    table, names = mm.moves(found), {found.labels[0, 10 * group + 9]: group for group in range(3)}
    table[["origin", "destination"]] = table[["origin", "destination"]].map(names.get)
    return table[["node", *(aspects or ["layer"]), "origin", "destination"]].to_numpy().tolist()


def test_a_move_is_dated_by_the_first_edge_after_it():
    labels = np.tile(GROUPS, (6, 1))
    labels[2:, 0], labels[1:, 11], labels[2:, 22], labels[2:4, 22] = 1, 2, 0, -1
    labels[3, 5] = 2  # an idle copy's label says nothing
    found = given(labels, idle=[(1, 11), (2, 11), (3, 5)], ordered=True)
    assert rows(found) == [[0, 2, 0, 1], [11, 3, 1, 2], [22, 4, 2, 0]]
    assert (mm.moves(found)["confidence"] > 0.95).all()


def test_among_relations_a_move_leaves_the_usual_community():
    labels = np.tile(GROUPS, (4, 1))
    labels[0, 3], labels[2, 14] = 2, 0
    assert rows(given(labels)) == [[3, 0, 0, 2], [14, 2, 1, 0]]


def test_with_two_aspects_it_follows_the_ordered_one():
    labels = np.tile(GROUPS, (2, 4, 1))
    labels[1, :, 4], labels[1, 2:, 15] = 1, 0  # the first differs between the subjects, and never moves
    found = given(labels, aspects=["subject", "day"])
    assert rows(found, "subject", "day") == [[15, 1, 2, 1, 0]]


@pytest.mark.parametrize(
    "later", [np.where(GROUPS == 1, 0, GROUPS), np.where(GROUPS == 1, 3, GROUPS), GROUPS + 3 * (np.arange(30) % 2)]
)
def test_a_merger_a_new_number_or_a_split_is_no_move(later):
    table = mm.moves(given([GROUPS, GROUPS, later, later], ordered=True))
    assert table.empty and list(table) == ["node", "layer", "origin", "destination", "confidence"]


def test_it_lists_the_changes_in_the_labels():
    net, _ = mm.generate.planted(150, 8, 3, degree=12, mixing=0.2, keep=0.93)
    copies = (found := mm.detect(net)).to_frame(active=True).sort_values(["layer", "node"])
    copies["origin"] = copies.groupby("node")["community"].shift()
    wanted = copies.dropna().query("origin != community")[["node", "layer", "origin", "community"]]
    assert len(wanted) > 20 and mm.moves(found).iloc[:, :4].to_numpy().tolist() == wanted.to_numpy().tolist()


@pytest.mark.parametrize("coupling", ["ordinal", "categorical"])
def test_planted_moves_are_sure_and_the_flips_of_a_weak_omega_are_not(coupling):
    net, planted = mm.generate.planted(400, 10, 4, degree=10, mixing=0.35, keep=0.97, coupling=coupling)
    table = mm.moves(mm.detect(net, omega=0.3 if coupling == "ordinal" else 0.03))
    is_real = (np.ptp(planted, axis=0) > 0)[table["node"]]
    assert is_real[table["confidence"] > 0.9].mean() > 0.9 and (table["confidence"] > 0.9).sum() > 20
    assert (~is_real).sum() > 10 and table["confidence"][~is_real].mean() < 0.5


def test_moves_are_found_where_the_unit_of_the_weights_is_small():
    net, _ = mm.generate.planted(120, 10, 3, degree=10, mixing=0.25, keep=0.98, seed=1)
    lighter = [net.adjacency(layer) / (20 if layer > 6 else 1) for layer in net.layers]
    table, wanted = (
        mm.moves(mm.infer(each)) for each in (mm.MultilayerNetwork.from_arrays(lighter, ordered=True), net)
    )
    assert (wanted["layer"] > 6).sum() > 5 and table[["node", "layer"]].equals(wanted[["node", "layer"]])


@pytest.mark.parametrize(("n_groups", "size"), [(2, 6), (3, 4), (3, 10)])
def test_a_plain_move_in_a_small_dense_network_is_not_undone(n_groups, size):
    labels = np.tile(np.arange(n_groups * size) // size, (3, 1))
    labels[2, 0] = 1
    table = mm.moves(mm.infer(given(labels, ordered=True).network))
    assert table[["node", "layer"]].to_numpy().tolist() == [[0, 2]] and table["confidence"].item() > 0.8


def test_a_team_that_moves_together_among_near_neighbours_is_found():
    rng, before = np.random.default_rng(0), np.arange(400) // 100
    after = np.where(np.arange(400) < 20, 1, before)
    layers = [made_up.nearest_neighbours(rng.normal(6 * np.eye(4, 8)[each])) for each in [before] * 3 + [after] * 3]
    table = mm.moves(mm.infer(mm.MultilayerNetwork.from_arrays(layers, ordered=True))).query("confidence > 0.5")
    assert table["node"].tolist() == list(range(20)) and set(table["layer"]) == {3}


@pytest.mark.parametrize("name", move_chances.STILL)
@pytest.mark.parametrize("solve", [mm.detect, mm.infer])
@pytest.mark.filterwarnings("ignore::multilayer_mod.MultilayerWarning")
def test_where_nobody_moves_hardly_a_move_is_sure(name, solve):
    net, _ = move_chances.STILL[name](np.random.default_rng(7))
    assert mm.moves(solve(net)).query("confidence > 0.9")["node"].nunique() <= 0.02 * len(net.nodes)


def test_a_sweep_gives_the_moves_of_each_run():
    net, _ = mm.generate.planted(60, {"subject": 2, "day": 5}, 3, mixing=0.2, keep=0.9)
    runs = mm.sweep(net, omega=[0.2, 0.5], by="subject", progress=False)
    table = mm.moves(runs, n_jobs=2)
    assert list(table) == ["node", "subject", "day", "origin", "destination", "confidence", "omega"]
    for (_, row), partition in zip(runs.to_frame().iterrows(), runs.partitions, strict=True):
        own = table[(table["subject"] == row["subject"]) & (table["omega"] == row["omega"])].reset_index(drop=True)
        pd.testing.assert_frame_equal(own.drop(columns=["subject", "omega"]), mm.moves(partition))


def test_a_saved_result_has_the_same_moves(tmp_path):
    net = mm.from_timeseries(made_up.group_signals(np.random.default_rng(0), GROUPS, 0.4, 200), window=30, step=10)
    (found := mm.detect(net)).save(tmp_path / "found.mmod")
    table = mm.moves(found)
    assert len(table)
    pd.testing.assert_frame_equal(mm.moves(mm.load(tmp_path / "found.mmod")), table)


@pytest.mark.parametrize("name", ["origin", "confidence"])
def test_an_aspect_may_have_the_name_of_a_column(name):
    labels = np.tile(GROUPS, (3, 1))
    labels[2, 0] = 1
    assert mm.moves(given(labels, aspects=name)).shape == (1, 5)


def test_what_has_no_moves():
    with pytest.warns(mm.MultilayerWarning, match="no moves"):
        assert mm.moves(mm.detect(mm.datasets.karate(layers=3), omega=0)).empty
    assert mm.moves(mm.detect(mm.datasets.karate(layers=1))).empty
    with pytest.raises(mm.InputError, match="needs a Partition"):
        mm.moves(mm.datasets.karate())


def test_the_football_teams_have_their_conferences(data):
    net = mm.datasets.load("football")
    assert (len(net.nodes), net.layers.tolist(), net.ordered) == (131, list(range(2005, 2020)), ("season",))
    assert net.node_attributes.loc["Nebraska", ["conference 2010", "conference 2011"]].tolist() == ["Big 12", "Big Ten"]
