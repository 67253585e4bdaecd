"""infer, hierarchy and confidence share one verdict, and it is right where the groups are not in doubt."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import kneighbors_graph

import multilayer_mod as mm
from benchmarks import controls
from benchmarks.faint import calibration_error
from multilayer_mod.analysis.validation import judge
from multilayer_mod.analysis.validation.judge import Judge
from multilayer_mod.cores import Workers
from multilayer_mod.model.supra import Objective
from multilayer_mod.progress import Progress

from_arrays, planted = mm.MultilayerNetwork.from_arrays, mm.generate.planted
pytestmark = pytest.mark.filterwarnings("ignore::multilayer_mod.MultilayerWarning")


def neighbours(points):
    arcs = kneighbors_graph(points, 15)
    return arcs.maximum(arcs.T)


def blocks(group, inside, outside, rng):
    upper = np.triu(rng.random((len(group),) * 2) < np.where(group[:, None] == group, inside, outside), 1)
    return upper | upper.T


def cells(sizes, spread, rng):
    kind = np.repeat(range(len(sizes)), sizes)
    return spread * rng.normal(size=(len(sizes), 10))[kind] + rng.normal(size=(len(kind), 10)), kind


def without_groups(name, rng):
    if name == "cloud":
        return [neighbours(rng.normal(size=(700, 20)))]
    if name == "triangles":
        return [nx.to_scipy_sparse_array(nx.powerlaw_cluster_graph(600, 4, 0.2, seed=int(rng.integers(99))))]
    signals = rng.normal(size=(50, 200)) + rng.normal(size=200)
    return [np.corrcoef(signals[:, start : start + 100]) for start in (0, 50, 100)]


@pytest.mark.parametrize("name", ["cloud", "triangles", "correlations"])
def test_what_only_predicts_its_neighbours_has_no_structure(name):
    net = from_arrays(without_groups(name, np.random.default_rng(1)))
    assert mm.infer(net).n_communities == 1 and not mm.hierarchy(net).levels


def with_groups(name, rng):
    """The layers, the groups, and the AMI that counts as right."""
    group = np.arange(80) % 4
    if name == "small beside large":
        return [blocks(group := np.repeat(range(5), [60, 9, 9, 9, 9]), 0.75, 0.02, rng)], group, 0.99
    if name == "rare cells":
        points, kind = cells([450, 50, 25], 3, rng)
        return [neighbours(points)], kind, 0.99
    if name == "dense":
        return [blocks(group, 0.95, 0.7, rng) for _ in range(3)], group, 0.99
    if name == "correlations":
        return (
            [np.corrcoef(rng.normal(size=(4, 500))[group] + rng.normal(size=(80, 500)) + 2 * rng.normal(size=500))],
            group,
            0.99,
        )
    if name == "one faint layer twice":
        return [blocks(group := np.arange(600) % 2, 0.017, 0.003, rng)] * 2, group, 0.45
    upper = np.triu(blocks(group := np.arange(300) % 4, 0.13, 0.012, rng) * rng.lognormal(0, 2.5, (300, 300)))
    return [upper + upper.T], group, 0.8


@pytest.mark.parametrize(
    "name", ["small beside large", "rare cells", "dense", "correlations", "one faint layer twice", "heavy tails"]
)
def test_the_groups_are_found_are_a_level_and_are_trusted(name):
    layers, group, least = with_groups(name, np.random.default_rng(1))
    found = mm.infer(net := from_arrays(layers))
    assert mm.compare(found, group).ami > least and (found.parameters["transform"] == "log") == (name == "heavy tails")
    assert any(np.array_equal(level.labels, found.labels) for level in mm.hierarchy(net).levels)
    assert mm.confidence(found).communities["stability"].min() > (0.85 if least > 0.9 else 0.5)


def test_two_partitions_in_three_layers_each_are_both_kept():
    kinds = [planted(300, 3, count, degree=5, mixing=0.3, keep=1, seed=count) for count in (3, 4)]
    net = from_arrays([each.adjacency(at) for each, _ in kinds for at in range(3)])
    found = mm.infer(net)
    assert mm.compare(found, np.vstack([labels for _, labels in kinds])).by_layer["ami"].min() > 0.8
    assert mm.compare_layers(net).groups.factorize()[0].tolist() == [0, 0, 0, 1, 1, 1]
    explorer = mm.explore(net)
    explorer.actions["infer"].click()
    explorer.controls["gamma"].value = 1.1
    assert explorer.partition.parameters["coupling"].weights[0, 3] == 0


def test_moves_are_found_among_views():
    rng = np.random.default_rng(0)
    types = np.tile(np.arange(600) % 6, (3, 1))
    types[2, :100] = (types[2, :100] + 1) % 6
    found = mm.infer(from_arrays([neighbours(5 * np.eye(6)[row] + rng.normal(size=(600, 6))) for row in types]))
    assert np.mean((mm.flexibility(found) > 0) == (np.arange(600) < 100)) > 0.95


@pytest.mark.parametrize("seed", range(3))
def test_the_clubs_communities_are_connected_and_near_the_optimum(seed):
    found = mm.infer(mm.datasets.karate(layers=1), seed=seed)
    assert all(nx.is_connected(found.to_networkx(0).subgraph(each)) for each in found.communities(0))
    assert found.n_communities > 1 and found.modularity > 0.9 * mm.detect(found.network, **found.parameters).modularity


def test_the_order_of_the_cells_does_not_change_their_number_of_types():
    points, _ = cells([250, 150, 80, 40], 1.5, np.random.default_rng(2))
    orders = (np.random.default_rng(seed).permutation(len(points)) for seed in range(3))
    assert {mm.infer(from_arrays([neighbours(points[order])])).n_communities for order in orders} == {4}


def test_the_verdict_on_a_lattice_of_lines_does_not_turn_on_the_seed():
    grid = nx.grid_2d_graph(31, 31)
    lines = [grid.subgraph(place for place in grid if place[axis] % 6 == 3) for axis in (0, 1)]
    assert (
        len({mm.infer(mm.MultilayerNetwork.from_networkx(lines), seed=seed).n_communities > 1 for seed in range(4)})
        == 1
    )


def test_types_that_share_no_edge_are_the_number_asked_for():
    points, kind = cells([180, 120, 60], 4, np.random.default_rng(0))
    points[:90, 0] += 4
    assert mm.compare(mm.infer(from_arrays([neighbours(points)]), n_communities=3), kind).ari == 1


@pytest.mark.parametrize("mixing", [0.1, 0.65])
def test_nodes_without_an_edge_join_no_community(mixing):
    net, _ = planted(300, 3, 3, degree=8, mixing=mixing, keep=1)
    labels = mm.infer(from_arrays([sparse.block_diag([net.adjacency(at), np.zeros((9, 9))]) for at in range(3)])).labels
    assert len(np.unique(labels[:, :300])) == 3 and not np.isin(labels[:, 300:], labels[:, :300]).any()


def test_no_country_is_in_a_bloc_that_it_does_not_trade_with(data):
    net = mm.datasets.load("fao_trade")
    bloc = mm.infer(net).node_labels().to_numpy(int)
    trade = sum(net.adjacency(layer) for layer in net.layers).toarray()
    assert len(set(bloc)) > 2 and ((trade + trade.T) * np.equal.outer(bloc, bloc)).sum(axis=1).min() > 0


def test_confidence_is_low_for_cuts_through_a_cloud_and_calibrated_for_clouds_that_overlap():
    rng = np.random.default_rng(0)
    assert mm.confidence(mm.detect(from_arrays([neighbours(rng.normal(size=(800, 30)))]))).nodes.mean() < 0.5
    kind = np.arange(800) % 4
    sure = mm.confidence(mm.infer(from_arrays([neighbours(3 * np.eye(8)[kind] + rng.normal(size=(800, 8)))])))
    assert sure.method == "resampling" and calibration_error(sure, kind[None]) < 0.05


def test_a_close_second_scale_is_named():
    group, rng = np.arange(240) // 20, np.random.default_rng(0)
    layers = [blocks(group, 0.7, 0, rng) | blocks(group // 3, 0.1, 0.002, rng)]
    assert "another scale" in repr(mm.infer(from_arrays(layers)))


def test_a_real_multiplex_is_not_taken_for_independent_edges(data):
    assert mm.confidence(mm.infer(mm.datasets.load("cs_aarhus"))).method == "resampling"


@pytest.mark.parametrize("weight", [0, 1])
def test_a_layer_without_weight_has_no_say_in_whether_edges_are_independent(weight):
    cloud = neighbours(np.random.default_rng(0).normal(size=(400, 2)))
    net = from_arrays([planted(400, 1, 3)[0].adjacency(0), cloud])
    with Workers(0, Progress(None, "", shown=False)) as workers:
        assert Judge(net, Objective(layer_weights=[1, weight]), 0, workers).dependence.triangles == bool(weight)


def test_the_confidence_in_one_community_is_not_passed_off_as_structure():
    assert "no sign of structure" in repr(mm.confidence(mm.infer(planted(200, 2, 1)[0])))


def test_nodes_with_one_edge_do_not_hide_the_groups_of_a_network_with_triangles():
    rng = np.random.default_rng(0)
    points, kind = cells([100] * 4, 3, rng)
    leaves = sparse.csr_array((np.ones(1600), (np.arange(1600), rng.integers(400, size=1600))))
    found = mm.infer(from_arrays([sparse.block_array([[neighbours(points), leaves.T], [leaves, None]])]))
    assert adjusted_rand_score(kind, found.labels[0, :400]) > 0.95


def test_the_interactions_of_human_proteins_have_structure(data):
    assert mm.infer(mm.datasets.load("homo"), omega=np.inf).n_communities > 10


@pytest.mark.parametrize(("sizes", "seed"), [([450, 50, 25], 3), ([900, 40, 20], 2), ([900, 40, 20], 3)])
def test_a_large_type_stays_whole_beside_rare_ones(sizes, seed):
    points, kind = cells(sizes, 3, np.random.default_rng(seed))
    assert mm.compare(mm.infer(from_arrays([neighbours(points)])), kind).ami > 0.99


@pytest.mark.parametrize("noise", ["random", "cloud"])
def test_layers_that_show_nothing_follow_those_that_do(noise):
    rng, group = np.random.default_rng(0), np.arange(400) % 4
    if noise == "random":
        layers = [blocks(group, 0.08, 0.006, rng), *(blocks(group, 0.025, 0.025, rng) for _ in range(5))]
    else:
        layers = [neighbours(shift * np.eye(4, 15)[group] + rng.normal(size=(400, 15))) for shift in (6, 0)]
    found = mm.infer(from_arrays(layers))
    assert mm.compare(found, group).ami > 0.95 and not any(found.parameters["layer_weights"][1:])


@pytest.mark.parametrize(
    "family", ["cell types of unequal size", "small groups beside a large one", "a ring of cliques"]
)
def test_a_contracted_ladder_gives_the_groups_too(monkeypatch, family):
    contract, sizes = judge.Ladder.contract, []

    def recorded(ladder, *arguments):
        contract(ladder, *arguments)
        sizes.append((ladder.contracted[0].graph.size, ladder.problems[0].graph.size))

    monkeypatch.setattr(judge, "MIN_CONTRACTED_SIZE", 0)
    monkeypatch.setattr(judge.Ladder, "contract", recorded)
    assert controls.trial(family, 0)["passed"] and sizes and all(fewer < whole for fewer, whole in sizes)


@pytest.mark.parametrize("coupling", ["ordinal", "categorical"])
def test_rungs_that_idle_threads_try_ahead_change_nothing(coupling):
    net = mm.generate.planted(600, 3, 6, mixing=0.3, coupling=coupling)[0]
    one, many = (mm.infer(net, n_jobs=n_jobs) for n_jobs in (1, 16))
    assert (one.labels == many.labels).all() and str(one) == str(many)


def test_splitting_leaves_the_networks_own_edges_alone():
    net = mm.generate.planted(400, 1, 8, mixing=0.2)[0]
    before = net.adjacency(0)
    assert mm.hierarchy(net).levels and not (net.adjacency(0) != before).nnz
