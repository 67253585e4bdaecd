"""How the analysis of a partition grows with the network, and what a test on weights costs."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from scipy import sparse

import multilayer_mod as mm
from benchmarks.cases import atlas_case, data_folder
from benchmarks.measure import timed
from benchmarks.report import Options, Report
from multilayer_mod.analysis.null_networks.surrogates import same_strengths
from multilayer_mod.model.supra import Objective
from multilayer_mod.solvers.door import Request, problem_for

METHOD = """\
Seconds, each of one run, on planted networks of degree 16. "nodes" grows from 2,000 to 20,000 in 20 layers, "layers"
from 200 to 2,000 with 200 nodes, and "subjects" from 20 to 200, with 200 nodes in 6 windows and 10 runs. "answer" is
the growth of the input or of the result, whichever is more. The last rows are mm.significance with 19 null networks
on one thread, over the time of 20 Leiden runs on one of them. The cells are an atlas case of 30,000 with uniform
random weights; the complete layers have 200 nodes and log-normal weights."""


def drawn(picture: Callable[[], Any]) -> None:
    import matplotlib.pyplot as plt

    with TemporaryDirectory() as folder:
        (figure := picture().figure).savefig(Path(folder, "figure.png"))
    plt.close(figure)


def steps(n_nodes: int, n_layers: int, seed: int) -> dict[str, float]:
    net, planted = mm.generate.planted(n_nodes, n_layers, max(n_nodes // 100, 4), keep=0.99, seed=seed)
    found, places = mm.detect(net, omega=1, method="leiden"), np.random.default_rng(seed).random((n_nodes, 3))
    (scales, climbing), (alike, comparing) = timed(mm.hierarchy, net), timed(mm.compare_layers, net)
    calls: dict[str, Callable[[], Any]] = {
        "subdivide": lambda: mm.subdivide(found, 0),
        "roles": lambda: mm.roles(found),
        "support": found.support,
        "compare, active": lambda: mm.compare(found, planted, active=True),
        "the tree": lambda: drawn(scales.plot),
        "the alike layers": lambda: drawn(alike.plot),
        "the alluvial": lambda: drawn(lambda: mm.plot.alluvial(found)),
        "three projections": lambda: drawn(lambda: mm.plot.layers(found, layers=0, positions=places, edges=False)),
    }
    return {"hierarchy": climbing, "compare_layers": comparing} | {name: timed(call)[1] for name, call in calls.items()}


def cohort(n_subjects: int, seed: int) -> dict[str, float]:
    kinds = {"subject": "categorical", "window": "ordinal"}
    net, _ = mm.generate.planted(200, {"subject": n_subjects, "window": 6}, 5, coupling=kinds, seed=seed)
    runs = mm.sweep(net, gamma=1, omega=1, runs=10, by="subject", progress=False)
    return {"consensus": timed(mm.consensus, runs, across="subject")[1], "roles": timed(mm.roles, runs)[1]}


def weighted(options: Options) -> dict[str, "mm.MultilayerNetwork"]:
    rng, size = np.random.default_rng(options.seed), 8 if options.tiny else 200
    cells = atlas_case(150 * size, 2, options.seed).network()
    uppers = [sparse.triu(cells.adjacency(layer), format="csr") for layer in cells.layers]
    for upper in uppers:
        upper.data = rng.random(upper.nnz)
    lift = np.where(np.equal.outer(*[np.arange(size) % 4] * 2), 2, 0.5) * np.outer(*[rng.lognormal(0, 1, size)] * 2)
    complete = np.triu(lift * rng.lognormal(0, 0.5, (3, size, size)), 1)
    halves = {"cells": uppers, "complete layers": list(complete)}
    nets = {name: mm.MultilayerNetwork.from_arrays([each + each.T for each in own]) for name, own in halves.items()}
    if not options.tiny and data_folder("primary_school", "senate"):
        nets |= {"school": mm.datasets.load("primary_school", window="1h"), "senate": mm.datasets.load("senate")}
    return nets


def over_leiden(net: "mm.MultilayerNetwork", seed: int) -> tuple[float, float]:
    rng, problem = np.random.default_rng(seed), problem_for(net, Objective(), Request("leiden"))
    null = same_strengths(problem, rng, np.zeros(1, bool))(rng)[0]
    unit = 20 * float(
        np.median([timed(mm.detect, null, omega=1, method="leiden", n_jobs=1, seed=each)[1] for each in range(5)])
    )
    seconds = timed(mm.significance, net, omega=1, n_samples=19, n_jobs=1, seed=seed)[1]
    return seconds, seconds / unit


def run(options: Options) -> Report:
    report, seed, less = Report(METHOD), options.seed, 50 if options.tiny else 1
    if not options.tiny:
        steps(200, 6, seed)  # compiles
    growing = {
        "nodes": [steps(max(count // less, 100), 20, seed) for count in (2000, 20_000)],
        "layers": [steps(200, count // less, seed) for count in (200, 2000)],
        "subjects": [cohort(max(count // less, 2), seed) for count in (20, 200)],
    }
    for what, (usual, large) in growing.items():
        for name in usual:
            growth, answer = large[name] / usual[name], 100 if what == "layers" and "layers" in name else 10
            row = {"usual": usual[name], "ten times": large[name], "growth": growth, "answer": answer}
            report.rows.append({"step": name, "more": what} | row)
            if large[name] > 1:
                report.targets[f"{name}, more {what}: grows at most {1.2 * answer:g} times ({growth:.1f})"] = (
                    growth <= 1.2 * answer
                )
    for name, net in weighted(options).items():
        seconds, ratio = over_leiden(net, seed)
        report.rows.append({"step": f"significance: {name}", "usual": seconds, "over Leiden": ratio})
        report.targets[f"significance, {name}: at most 3 times its Leiden runs ({ratio:.1f})"] = ratio <= 3
    return report
