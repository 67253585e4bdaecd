"""How often mm.compare_layers finds the changes that are there, and ones that are not."""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any

import numpy as np
from scipy.signal import lfilter

import multilayer_mod as mm
from benchmarks.measure import timed
from benchmarks.report import Options, Report
from multilayer_mod.errors import Array
from multilayer_mod.generate import planted_layer

METHOD = """\
Each kind has 200 steady networks and 40 that pass through the states A, B, A, C, at alpha=0.01. "false alarms" is
the share of the first with any change point. Of the second, "found" have all three, to within a layer, and no
others, and "states" have A, B and C as their groups. A state has 8 layers of 200 nodes in 4 communities, at mixing
0.4 and degree 12. "half move" changes only that many labels; "densities" have degrees of 5 to 60, at random or
rising; in "drift" 5% of the nodes move in each layer; in "lasting edges" a layer also has the edges of the one
before. Signals are 40 autoregressive series (0.5), each with its group's source at the strength of its noise; a
state has 200 samples, and a window 40. With overlap, "within a layer" is within half a window."""
STATES, LENGTH = (0, 1, 0, 2), 8
Rng = np.random.Generator


def labels_of(rng: Rng, size: int, changing: bool, share: float = 1.0) -> list[Array]:
    first = rng.integers(4, size=size)
    kinds = [first, *(np.where(rng.random(size) < share * changing, rng.integers(4, size=size), first) for _ in "BC")]
    return [kinds[state] for state in STATES]


def edges(
    rng: Rng, changing: bool, *, share: float = 1.0, degrees: str = "even", drift: float = 0.0, lasting: bool = False
) -> "mm.MultilayerNetwork":
    table, count = np.repeat(labels_of(rng, 200, changing, share), LENGTH, axis=0), LENGTH * len(STATES)
    for layer in range(count):
        moving = rng.random(200) < drift
        table[layer : (layer // LENGTH + 1) * LENGTH if changing else None, moving] = rng.integers(4, size=moving.sum())
    rising = np.geomspace(5, 60, count)
    degree = {"even": np.full(count, 12), "rising": rising, "random": rng.permutation(rising)}[degrees]
    layers = [planted_layer(row, int(100 * each), 0.4, None, rng) for row, each in zip(table, degree, strict=True)]
    if lasting:
        before = [planted_layer(table[0], 1200, 0.4, None, rng), *layers[:-1]]
        layers = [one + other for one, other in zip(layers, before, strict=True)]
    return mm.MultilayerNetwork.from_arrays(layers, ordered=True)


def signals(rng: Rng, changing: bool, *, step: int = 40, bare: bool = False) -> "mm.MultilayerNetwork":
    sources, noise = (lfilter([1], [1, -0.5], rng.normal(size=(count, 200 * len(STATES)))) for count in (4, 40))
    groups = np.repeat(labels_of(rng, 40, changing), 200, axis=0).T
    net = mm.from_timeseries(np.take_along_axis(sources, groups, 0) + noise, window=40, step=step)
    return mm.MultilayerNetwork.from_arrays([net.adjacency(each) for each in net.layers], ordered=True) if bare else net


KINDS: dict[str, Callable[[Rng, bool], "mm.MultilayerNetwork"]] = {
    "edges": edges,
    "half move": partial(edges, share=0.5),
    "densities, random": partial(edges, degrees="random"),
    "densities, rising": partial(edges, degrees="rising"),
    "drift": partial(edges, drift=0.05),
    "lasting edges": partial(edges, lasting=True),
    "signals": signals,
    "signals, overlapping": partial(signals, step=10),
    "correlations without their signals": partial(signals, bare=True),
}


def trial(name: str, changing: bool, seed: int, number: int) -> tuple[bool, bool]:
    """Whether the change points are right, and whether the groups are."""
    rng = np.random.default_rng([seed, number, *name.encode()])
    found = timed(mm.compare_layers, net := KINDS[name](rng, changing), seed=rng)[0]
    places, length = net.layers.get_indexer(found.change_points.iloc[:, 0]), -(-len(net.layers) // len(STATES))
    overlap = len(STATES) * length - len(net.layers)
    true = (length * np.arange(1, len(STATES)) - overlap / 2)[: 3 * changing]
    middles = found.groups.iloc[length * np.arange(len(STATES)) + (length - overlap) // 2]
    right = len(places) == len(true) and bool((abs(places - true) <= max(1, (overlap + 1) / 2)).all())
    return right, middles.factorize()[0].tolist() == list(STATES) and found.groups.max() == max(STATES)


def run(options: Options) -> Report:
    report = Report(METHOD)
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        each: Any = map if options.tiny else pool.map
        for name in list(KINDS)[: 1 if options.tiny else None]:
            steady, changing = (
                np.mean(
                    list(each(partial(trial, name, effect, options.seed), range(1 if options.tiny else count))), axis=0
                )
                for effect, count in ((False, 200), (True, 40))
            )
            alarms, found, states = float(1 - steady[0]), float(changing[0]), float(changing[1])
            report.rows.append({"kind": name, "false alarms": alarms, "found": found, "states": states})
            report.targets[f"{name}: at most 1% false alarms, give or take ({alarms:.1%})"] = alarms <= 0.021
            report.targets[f"{name}: found in 9 of 10 ({found:.0%})"] = found >= 0.9
            report.targets[f"{name}: states in 9 of 10 ({states:.0%})"] = states >= 0.9
    return report
