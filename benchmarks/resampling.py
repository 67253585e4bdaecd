"""Whether mm.confidence is calibrated where the block model does not hold, so that it must resample."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import multilayer_mod as mm
from benchmarks.controls import stacked
from benchmarks.faint import MAX_CALIBRATION_ERROR, calibration_error, is_right
from benchmarks.made_up import Rng, dense_layer, group_signals, nearest_neighbours, sparse_layer, with_triangles
from benchmarks.measure import quietly
from benchmarks.report import Options, Report, rows_of
from multilayer_mod.errors import Array

METHOD = """\
mm.confidence in the result of mm.infer, on made-up networks with four equal groups that are hard enough for some labels
to be wrong. Clouds are two layers of the 15 nearest among 1,200 normal points in ten dimensions, with centres 3
standard deviations apart. The layer with triangles has 800 nodes, degree 8 and mixing 0.35, and then half as many
edges again that close a triangle. The two dense layers have 200 nodes, with the stated chance of an edge within a
group, and 1 minus that between groups. The 120 signals have three windows of 100 samples, and their group's source at
0.25 of the noise's standard deviation. "resampled" is the share of the runs that took that route, "right" the share of
the copies in the community that is matched with their group, and "calibration" is as for the faint cases. Each is a
mean over three networks."""
N_GROUPS = 4


def clouds(rng: Rng, groups: Array) -> "mm.MultilayerNetwork":
    centres = 3 / 2**0.5 * np.eye(N_GROUPS, 10)
    return stacked(*(nearest_neighbours(rng.normal(centres[groups])) for _ in range(2)))


def triangles(rng: Rng, groups: Array) -> "mm.MultilayerNetwork":
    return stacked(with_triangles(rng, sparse_layer(rng, groups, 8, 0.35), 0.5))


def dense(rng: Rng, groups: Array, inside: float) -> "mm.MultilayerNetwork":
    return stacked(*(dense_layer(rng, groups, inside, 1 - inside) for _ in range(2)))


def signals(rng: Rng, groups: Array) -> "mm.MultilayerNetwork":
    return mm.from_timeseries(group_signals(rng, groups, 0.25, 300), window=100, step=100)


CASES: dict[str, tuple[Callable[[Rng, Array], "mm.MultilayerNetwork"], int]] = {  # and the number of nodes
    "groups with triangles": (triangles, 800),
    "overlapping clouds of cells": (clouds, 1200),
    "dense layers at 0.58": (partial(dense, inside=0.58), 200),
    "dense layers at 0.6": (partial(dense, inside=0.6), 200),
    "signals": (signals, 120),
}


def measured(name: str, seed: int) -> dict[str, float]:
    draw, size = CASES[name]
    groups = np.arange(size) % N_GROUPS
    net = draw(np.random.default_rng(seed), groups)
    found, planted = quietly(mm.infer, net, seed=seed), np.tile(groups, (len(net.layers), 1))
    sure = quietly(mm.confidence, found, seed=seed)
    return {
        "communities": sure.to_frame()["community"].nunique(),
        "resampled": sure.method == "resampling",
        "right": is_right(sure, planted).mean(),
        "mean confidence": sure.to_frame()["confidence"].mean(),
        "calibration": calibration_error(sure, planted),
    }


def run(options: Options) -> Report:
    names, seeds = list(CASES)[: 1 if options.tiny else None], options.fresh_seeds()
    runs = pd.DataFrame({"case": name} | measured(name, seed) for name in names for seed in seeds).set_index("case")
    table = runs.groupby("case", sort=False).mean()
    report = Report(METHOD, rows_of(table), details=rows_of(runs))
    for name, count in runs.query("communities == 1").groupby("case").size().items():
        report.notes.append(
            f"{name}: mm.infer finds one community in {count} of the networks, and its confidence is 1."
        )
    for name, error in table["calibration"].items():
        target = f"{name}: calibration at most {MAX_CALIBRATION_ERROR} ({error:.3f})"
        report.targets[target] = bool(error <= MAX_CALIBRATION_ERROR)
    return report
