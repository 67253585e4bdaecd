"""Whether mm.infer is right on made-up networks that have either plain groups or none."""

from collections.abc import Callable
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

import multilayer_mod as mm
from benchmarks.made_up import (
    Rng,
    dense_layer,
    group_signals,
    layer_by_chances,
    layer_of,
    nearest_neighbours,
    sparse_layer,
    with_triangles,
)
from benchmarks.measure import quietly
from benchmarks.report import Options, Report
from multilayer_mod.errors import Array

METHOD = """\
Five networks from each of 18 made-up families, whose sizes are drawn too. Without groups, mm.infer passes if it
returns one community. With groups, its AMI over the copies with an edge must reach the family's bar, in every layer
if the groups differ between layers."""
N_DRAWS = 5
Drawn = tuple["mm.MultilayerNetwork", Array | None]  # and the groups by node, or by layer and node, if there are any


def stacked(*layers: Any, **options: Any) -> "mm.MultilayerNetwork":
    return mm.MultilayerNetwork.from_arrays(list(layers), **options)


def equal_groups(rng: Rng, count: int, sizes: tuple[int, int]) -> Array:
    """The groups of a number of nodes from this range."""
    return np.arange(rng.integers(*sizes)) % count


def unequal_groups(*sizes: Any) -> Array:
    return np.repeat(np.arange(len(sizes)), sizes)


def random_layers(rng: Rng) -> Drawn:
    everyone = equal_groups(rng, 1, (200, 800))
    return stacked(*(sparse_layer(rng, everyone, 8, 1) for _ in range(3))), None


def random_with_hubs(rng: Rng) -> Drawn:
    degrees = 1 / rng.uniform(1 / 150, 1 / 3, (4, rng.integers(600, 1200)))  # a power law of exponent -2
    return stacked(*(layer_by_chances(rng, np.outer(each, each) / each.sum()) for each in degrees)), None


def random_with_triangles(rng: Rng) -> Drawn:
    layer = sparse_layer(rng, equal_groups(rng, 1, (400, 800)), 6, 1)
    return stacked(with_triangles(rng, layer, rng.uniform(0.1, 0.3))), None


def one_cloud(rng: Rng) -> Drawn:
    shape = rng.integers(500, 1500), rng.integers(10, 40)
    return stacked(nearest_neighbours(rng.normal(size=shape))), None


def unrelated_clouds(rng: Rng) -> Drawn:
    return stacked(*map(nearest_neighbours, rng.normal(size=(2, rng.integers(500, 1500), 15)))), None


def correlated_noise(rng: Rng) -> Drawn:
    return stacked(*map(np.corrcoef, rng.normal(size=(4, rng.integers(40, 100), 120))), loops=False), None


def ring_of_cliques(rng: Rng) -> Drawn:
    size = 5 * int(rng.integers(20, 100))
    inside = [pair for first in range(0, size, 5) for pair in combinations(range(first, first + 5), 2)]
    ring = [(first + 1, (first + 5) % size) for first in range(0, size, 5)]
    return stacked(layer_of(np.transpose(inside + ring), size)), np.arange(size) // 5


def small_beside_large(rng: Rng) -> Drawn:
    groups = unequal_groups(rng.integers(50, 80), 10, 10, 10, 10)
    return stacked(dense_layer(rng, groups, 0.7, 0.02)), groups


def rare_groups(rng: Rng) -> Drawn:
    groups = unequal_groups(rng.integers(600, 1200), 12, 12)
    return stacked(*(sparse_layer(rng, groups, 10, 0.1) for _ in range(2))), groups


def cell_types(rng: Rng) -> Drawn:
    groups = unequal_groups(rng.integers(300, 600), 60, 30)
    centres = rng.normal(0, 3, (3, 10))
    return stacked(nearest_neighbours(rng.normal(centres[groups]))), groups


def two_partitions(rng: Rng) -> Drawn:
    thirds = equal_groups(rng, 3, (250, 400))
    quarters = 3 + rng.permutation(np.arange(len(thirds)) % 4)
    groups = np.array(3 * [thirds] + 3 * [quarters])
    return stacked(*(sparse_layer(rng, row, 5, 0.3) for row in groups)), groups


def same_layer_twice(rng: Rng) -> Drawn:
    groups = equal_groups(rng, 2, (500, 800))
    layer = sparse_layer(rng, groups, 6, 0.33)
    return stacked(layer, layer), groups


def heavy_tailed_weights(rng: Rng) -> Drawn:
    groups = equal_groups(rng, 4, (300, 600))
    half = sparse.triu(sparse_layer(rng, groups, 12, 0.3), format="csr")
    half.data = rng.lognormal(sigma=rng.uniform(1.5, 2), size=half.nnz)
    return stacked(half + half.T), groups


def lasting_friendships(rng: Rng) -> Drawn:
    """Each of eight layers shows three in ten of the same pairs."""
    groups = equal_groups(rng, 3, (250, 400))
    friends = np.array(sparse.triu(sparse_layer(rng, groups, 6, 0.25)).nonzero())
    layers = [layer_of(friends[:, rng.random(friends.shape[1]) < 0.3], len(groups)) for _ in range(8)]
    return stacked(*layers, ordered=True), groups


def groups_with_triangles(rng: Rng) -> Drawn:
    groups = equal_groups(rng, 3, (500, 800))
    return stacked(with_triangles(rng, sparse_layer(rng, groups, 6, 0.2), 1)), groups


def dense_layers(rng: Rng) -> Drawn:
    groups = equal_groups(rng, 4, (80, 120))
    return stacked(*(dense_layer(rng, groups, 0.95, 0.7) for _ in range(3))), groups


def common_signal(rng: Rng) -> Drawn:
    groups = equal_groups(rng, 4, (50, 90))
    signals = group_signals(rng, groups, 0.7, 1000) + rng.normal(0, 2, 1000)
    return stacked(np.corrcoef(signals), loops=False), groups


def bursty_contacts(rng: Rng) -> Drawn:
    """Ten fixed classes over 40 hours. Both how often a pair meets and for how long are log-normal."""
    n_people, class_size, n_pairs, n_meetings = 200, 20, 3000, 16_000
    sources, in_class = rng.integers(n_people, size=n_pairs), rng.random(n_pairs) < 0.8
    classmates = sources - sources % class_size + rng.integers(class_size, size=n_pairs)
    targets = np.where(in_class, classmates, rng.integers(n_people, size=n_pairs))
    closeness = rng.lognormal(0, 1.3, n_pairs)
    pairs = rng.choice(n_pairs, n_meetings, p=closeness / closeness.sum())
    n_records = np.ceil(rng.lognormal(0.7, 1.3, n_meetings)).astype(int)
    starts = rng.integers(40 * 3600, size=n_meetings)
    meetings = pd.DataFrame({"time": starts, "source": sources[pairs], "target": targets[pairs]})
    log = meetings.loc[meetings.index.repeat(n_records)]
    log = log.assign(time=log["time"].to_numpy() + 20 * log.groupby(level=0).cumcount().to_numpy())  # every 20 s
    window = str(rng.choice(["20min", "1h", "4h"]))
    net = mm.from_contacts(log[log["source"] != log["target"]].reset_index(drop=True), window=window)
    return net, net.nodes.to_numpy() // class_size


class Family(NamedTuple):
    draw: Callable[[Rng], Drawn]
    least_ami: float | None = None  # None if there are no groups


FAMILIES = {
    "random layers": Family(random_layers),
    "random, with hubs": Family(random_with_hubs),
    "random, with triangles": Family(random_with_triangles),
    "one cloud of points": Family(one_cloud),
    "two unrelated clouds": Family(unrelated_clouds),
    "correlations of noise": Family(correlated_noise),
    "a ring of cliques": Family(ring_of_cliques, 0.99),
    "small groups beside a large one": Family(small_beside_large, 0.95),
    "rare groups": Family(rare_groups, 0.8),
    "cell types of unequal size": Family(cell_types, 0.95),
    "two partitions, in three layers each": Family(two_partitions, 0.8),
    "the same layer twice": Family(same_layer_twice, 0.45),
    "heavy-tailed weights": Family(heavy_tailed_weights, 0.8),
    "lasting friendships": Family(lasting_friendships, 0.6),
    "groups with triangles": Family(groups_with_triangles, 0.55),
    "dense layers": Family(dense_layers, 0.9),
    "groups under a common signal": Family(common_signal, 0.9),
    "bursty contacts": Family(bursty_contacts, 0.95),
}


def places(net: "mm.MultilayerNetwork", copies: pd.DataFrame) -> tuple[Array, Array]:
    """The positions of the layers and of the nodes in a table of copies."""
    return net.layers.get_indexer(copies[net.aspects[0]]), net.nodes.get_indexer(copies["node"])


def lowest_ami(found: "mm.Partition", groups: Array) -> float:
    from sklearn.metrics import adjusted_mutual_info_score

    copies = found.to_frame(active=True)
    layer, node = places(found.network, copies)
    if groups.ndim == 1:
        return float(adjusted_mutual_info_score(groups[node], copies["community"]))
    layers = copies.assign(group=groups[layer, node]).groupby(layer)
    return float(min(adjusted_mutual_info_score(each["group"], each["community"]) for _, each in layers))


def trial(name: str, seed: int) -> dict[str, Any]:
    draw, least_ami = FAMILIES[name]
    net, groups = draw(np.random.default_rng(seed))
    found = quietly(mm.infer, net, seed=seed)
    count = int(found.to_frame(active=True)["community"].nunique())
    row = {"family": name, "seed": seed, "communities": count}
    if groups is None or least_ami is None:
        return row | {"passed": count == 1}
    ami = lowest_ami(found, groups)
    return row | {"passed": ami >= least_ami, "AMI": ami}


def run(options: Options) -> Report:
    report = Report(METHOD)
    for name in ["correlations of noise", "dense layers"] if options.tiny else FAMILIES:
        trials = [trial(name, seed) for seed in options.fresh_seeds(N_DRAWS)]
        bar = FAMILIES[name].least_ami or "no groups"
        report.rows.append({"family": name, "bar": bar, "passed": sum(each["passed"] for each in trials)})
        report.details += trials
    passes = [row["passed"] for row in report.rows]
    report.rows.append({"family": f"all {len(report.details)}", "passed": sum(passes)})
    report.targets[f"at least 81 of 90 pass ({sum(passes)})"] = sum(passes) >= 81
    report.targets[f"at least 3 of 5 in every family ({min(passes)})"] = min(passes) >= 3
    return report
