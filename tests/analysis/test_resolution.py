"""The domains of a sweep, against scoring every partition with the dense matrix."""

from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.path import Path

import multilayer_mod as mm
from multilayer_mod.analysis.resolution import envelope


def random_network(low=0.0, directed=False, scale=1.0, **keywords):
    rng = np.random.default_rng(0)
    layers = rng.uniform(low, 1, (3, 10, 10)) * (rng.random((3, 10, 10)) < 0.3) * scale
    return mm.MultilayerNetwork.from_arrays(layers if directed else layers + layers.transpose(0, 2, 1), **keywords)


PLAIN, SIGNED, TOY = random_network(), random_network(low=-1), mm.datasets.toy()
GRID = {"gamma": np.linspace(0, 2.5, 6), "omega": np.linspace(0, 1, 5)}
CASES = {
    "plain": (PLAIN, GRID, {}),
    "ties": (TOY, GRID, {}),
    "logarithmic": (PLAIN, {"gamma": np.geomspace(0.2, 4, 6), "omega": [0, 0.01, 0.1, 1, 10]}, {}),
    "signed": (SIGNED, GRID, {}),
    "gamma_negative": (SIGNED, GRID, {"gamma_negative": 0.7, "layer_weights": [1, 2, 0.5]}),
    "penalised": (PLAIN, GRID, {"coupling": mm.Coupling.random(PLAIN, 0.6)}),
    "directed": (random_network(directed=True), GRID, {"coupling": "ordinal"}),
    "heavy": (random_network(scale=1e9), {name: 4e8 * GRID[name] for name in GRID}, {"null_model": "constant"}),
    "one omega": (PLAIN, GRID | {"omega": [0.2]}, {}),
    "one gamma": (PLAIN, GRID | {"gamma": [1]}, {}),
    "uncoupled": (PLAIN, GRID | {"omega": [0]}, {}),
    "one point": (PLAIN, {"gamma": [1], "omega": [0.2]}, {}),
    "one layer": (mm.datasets.karate(layers=1), GRID, {}),
    "no edges": (mm.MultilayerNetwork.from_arrays(np.zeros((2, 3, 3))), GRID, {}),
}


def together(partitions):
    return np.array([np.equal.outer(p.labels.ravel(), p.labels.ravel()).ravel() for p in partitions], dtype=float)


def holds(polygon, point):
    if len(polygon) < 3:
        return (polygon.min(axis=0) <= point).all() and (point <= polygon.max(axis=0)).all()
    return Path(polygon).contains_point(point)


@pytest.mark.parametrize("case", CASES)
def test_each_domain_is_where_its_partition_scores_best(case):
    net, grid, objective = CASES[case]
    swept = mm.sweep(net, **grid, runs=2, **objective)
    regions = swept.domains()
    everyone, winners = together(swept.partitions), together(regions.partitions)

    def best_at(gamma, omega):
        dense = mm.supra_modularity(net, gamma=gamma, omega=omega, **objective).toarray().ravel()
        return pytest.approx((everyone @ dense).max(), abs=1e-10 * abs(dense).sum()), winners @ dense

    steps = (np.arange(14) + np.array([[0.5**0.5], [0.3**0.5]])) / 14  # irrational, so never on a border
    fine = [np.unique(min(values) + np.ptp(values) * step) for values, step in zip(grid.values(), steps, strict=True)]
    for point in product(*fine):
        best, qualities = best_at(*point)
        (number,) = (number for number, polygon in enumerate(regions.polygons) if holds(polygon, point))
        assert qualities[number] == best and regions.at(*point).quality == best
    frame = regions.to_frame()
    for number, (partition, polygon) in enumerate(zip(regions.partitions, regions.polygons, strict=True)):
        middle = frame.gamma[number], frame.omega[number]
        assert holds(polygon, middle) and partition.quality == best_at(*middle)[0]
        assert mm.modularity(net, partition, **partition.parameters) == pytest.approx(partition.modularity)
        for corner in polygon:
            best, qualities = best_at(*corner)
            assert qualities[number] == best
    assert frame.share.sum() == pytest.approx(1) and frame.share.is_monotonic_decreasing and frame.share.min() > 0
    ax = regions.plot()
    assert len(ax.collections[0].get_paths()) == len(regions)
    plt.close(ax.figure)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.tuples(*[st.integers(-3, 3)] * 3), min_size=1, max_size=25))
def test_planes_full_of_ties_tile_the_square(rows):
    exact = np.array(rows)
    planes = exact / 7 + np.random.default_rng(0).normal(0, 1e-16, exact.shape)
    areas = []
    for tied, corners in envelope(planes):
        assert tied.tolist() == np.flatnonzero((exact == exact[tied[0]]).all(axis=1)).tolist()
        heights = exact @ np.c_[corners, np.ones(len(corners))].T
        assert np.allclose(heights[tied[0]], heights.max(axis=0))
        x, y = corners.T
        areas.append((x * np.roll(y, -1) - np.roll(x, -1) * y).sum() / 2)
    assert sum(areas) == pytest.approx(1) and min(areas) > 1e-6


def test_shares_are_areas_as_drawn():
    net, grid, _ = CASES["logarithmic"]
    regions = mm.sweep(net, **grid).domains()
    ax = regions.plot()
    drawn = np.array(list(product((np.arange(150) + 0.5) / 150, repeat=2)))
    points = (ax.transAxes + ax.transData.inverted()).transform(drawn)
    shares = [Path(polygon).contains_points(points).mean() for polygon in regions.polygons]
    assert np.allclose(shares, regions.to_frame().share, atol=0.005)
    plt.close(ax.figure)


def test_settings_that_are_not_numbers_and_points_off_the_map_are_refused():
    with pytest.raises(mm.InputError, match="one gamma and one omega, but gamma is"):
        mm.sweep(TOY, gamma=[[1, 2], [2, 1]], omega=[1]).domains()
    grid = mm.MultilayerNetwork.from_arrays(np.ones((2, 2, 3, 3)), aspects=["a", "b"])
    with pytest.raises(mm.InputError, match="but omega is"):
        mm.sweep(grid, gamma=[1], omega=[{"a": 1, "b": 2}]).domains()
    regions = mm.sweep(TOY, **GRID).domains()
    with pytest.raises(mm.InputError, match=r"outside the sweep, which has gamma 0 to 2\.5"):
        regions.at(3, 0.5)
    with pytest.raises(mm.InputError, match="Unknown column"):
        regions.plot(column="size")


def test_the_explorer_marks_the_sliders_on_the_map():
    swept = mm.sweep(PLAIN, **GRID, coupling="ordinal", null_model="uniform")
    explorer, regions = mm.explore(PLAIN, sweep=swept, omega=0.3), swept.domains()
    assert explorer.partition.parameters["coupling"] == "ordinal" and "uniform" in explorer.code

    def map_after(name, value):
        explorer.controls[name].value = value
        return explorer._atlas.marked(explorer.partition)

    ax = map_after("gamma", 1.5)
    (number,) = (number for number, polygon in enumerate(regions.polygons) if holds(polygon, (1.5, 0.3)))
    assert [line.get_xydata().tolist() for line in ax.lines] == [[[1.5, 0.3]]] and f"#{number}," in ax.get_title()
    assert "outside" in (ax := map_after("gamma", 5)).get_title() and ax.get_xlim() == (0, 2.5)
    assert "in domain" in (ax := map_after("coupling", "categorical")).get_title() and ax.get_xlim() == (0.1, 10)
    assert explorer.status.value == "" and map_after("coupling", "ordinal").get_xlim() == (0, 2.5)


def test_the_explorer_refuses_a_map_of_something_else():
    swept = mm.sweep(PLAIN, gamma=[1, 2], omega=[1])
    with pytest.raises(mm.InputError, match="another network"):
        mm.explore(SIGNED, sweep=swept)
    with pytest.raises(mm.InputError, match="null_model is 'constant', but the sweep has 'newman'"):
        mm.explore(PLAIN, sweep=swept, null_model="constant")
    with pytest.raises(mm.InputError, match=r"result of mm\.sweep"):
        mm.explore(PLAIN, sweep=swept.to_frame())
    assert "one gamma for all layers" in mm.explore(TOY, gamma=[1, 2], view="domains").status.value
