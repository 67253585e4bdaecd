"""What a test against null networks costs on weighted layers, beside its Leiden runs alone."""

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
mm.significance with 19 null networks on one thread, and its time over that of 20 Leiden runs on one of them. The cells
are two layers of 30,000, as in the atlas, with uniform random weights. The complete layers have 200 nodes and
log-normal weights."""
MAX_RATIO = 3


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
    report = Report(METHOD)
    for name, net in weighted(options).items():
        seconds, ratio = over_leiden(net, options.seed)
        report.rows.append({"case": name, "seconds": seconds, "times its Leiden runs": ratio})
        report.targets[f"{name}: at most {MAX_RATIO} times its Leiden runs ({ratio:.1f})"] = ratio <= MAX_RATIO
    return report
