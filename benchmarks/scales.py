"""Whether mm.hierarchy finds the scales that are there, and no others."""

from functools import partial
from typing import Any

import numpy as np

import multilayer_mod as mm
from benchmarks.measure import quietly
from benchmarks.report import Options, Report
from multilayer_mod.errors import Array
from multilayer_mod.generate import planted_layer

METHOD = """\
Planted networks have 800 nodes in 3 layers. A node has about 8 edges in its group, 5 in its family and 3 anywhere;
group sizes are Dirichlet(10). "right" is the share of 20 networks with the right number of levels, each at an AMI of
0.95. The rules of mm.hierarchy were made with these kinds of network in view."""
FAMILIES = {"two scales": [4] * 4, "two scales, uneven": [1, 2, 3, 4], "one scale": [1] * 8, "none": [1]}


def nested_groups(families: list[int], seed: int, size: int = 800) -> tuple["mm.MultilayerNetwork", list[Array]]:
    """A network whose families have these numbers of groups, and its true levels."""
    rng, family_of = np.random.default_rng(seed), np.repeat(np.arange(len(families)), families)
    group = rng.choice(len(family_of), size, p=rng.dirichlet(np.full(len(family_of), 10)))
    degrees = [(group, 8), (family_of[group], 5), (0 * group, 3)]
    layers: list[Any] = [
        sum(planted_layer(each, size * degree // 2, 0, None, rng) for each, degree in degrees) for _ in range(3)
    ]
    levels = {len(families): family_of[group], len(family_of): group}
    net = mm.MultilayerNetwork.from_arrays([layer.sign() for layer in layers])
    return net, [labels for count, labels in levels.items() if count > 1]


def is_right(families: list[int], omega: float, seed: int) -> bool:
    net, true = nested_groups(families, seed)
    found = quietly(mm.hierarchy, net, omega=omega, seed=seed).levels
    return len(found) == len(true) and all(mm.compare(*pair).ami >= 0.95 for pair in zip(found, true, strict=True))


def run(options: Options) -> Report:
    report, seeds = Report(METHOD), options.fresh_seeds(20)
    for name, families in FAMILIES.items():
        for omega in np.inf, 1.0:
            right = float(np.mean(list(map(partial(is_right, families, omega), seeds))))
            report.rows.append({"case": name, "omega": omega, "right": right})
            report.targets[f"{name}, omega {omega:g}: right in 9 of 10 ({right:.0%})"] = right >= 0.9
    return report
