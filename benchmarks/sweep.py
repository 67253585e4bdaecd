"""A sweep of CS-Aarhus, beside the same loop over leidenalg, and on one core beside two."""

import os
from dataclasses import replace
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

import numpy as np

import multilayer_mod as mm
from benchmarks.cases import Problem, read_layers, speed_case
from benchmarks.report import AMDAHL, NO_DATA, Options, Report, amdahl
from benchmarks.solvers import leidenalg_partitions
from multilayer_mod.errors import Array

METHOD = (
    """\
{name}, all pairs of layers coupled: {steps} gammas from 0.5 to 2, {steps} omegas from 0.1 to 2, {runs} seeds.
Our seconds are for the whole sweep and its table, after compilation: the median of {repeats}, taken in turn.
leidenalg runs on one thread with its default of two iterations, and builds its graphs once for each setting. It is
timed on {steps} settings, drawn so that each gamma and each omega occurs once, and the time is scaled to the grid.
"quality" is the mean over the runs of those settings. All labels are scored by mm.modularity.
"""
    + AMDAHL
)


def leidenalg_runs(problem: Problem, gamma: float, runs: int) -> list[Array]:
    import leidenalg

    partitions, found = leidenalg_partitions(problem), []
    for layer in partitions[:-1]:
        layer.resolution_parameter = gamma
    for run in range(runs):
        for partition in partitions if run else ():
            partition.set_membership(range(partition.n))
        optimiser = leidenalg.Optimiser()
        optimiser.set_rng_seed(problem.seed + run)
        optimiser.optimise_partition_multiplex(partitions)
        found.append(np.reshape(partitions[0].membership, problem.shape))
    return found


def timed_sweep(problem: Problem, **options: Any) -> float:
    start = perf_counter()
    mm.sweep(problem.network(), **options).to_frame()
    return perf_counter() - start


def run(options: Options) -> Report:
    folder = Path(os.environ.get("MULTILAYER_MOD_DATA", "")) / "cs_aarhus"
    if options.tiny:
        problem, (steps, runs, repeats) = speed_case("multiplex", options.seed, tiny=True)[0], (2, 2, 1)
    elif folder.is_dir():
        problem, (steps, runs, repeats) = Problem("CS-Aarhus", read_layers(folder), seed=options.seed), (20, 10, 5)
    else:
        return Report(NO_DATA)
    net, gammas, omegas = problem.network(), np.linspace(0.5, 2, steps), np.linspace(0.1, 2, steps)
    grid: dict[str, Any] = {"gamma": gammas, "omega": omegas, "runs": runs, "seed": options.seed, "progress": False}
    partitions = mm.sweep(net, **grid).partitions
    times = [[timed_sweep(problem, n_jobs=n_jobs, **grid) for n_jobs in (1, 2)] for _ in range(repeats)]
    one, two = map(median, zip(*times, strict=True))

    report = Report(METHOD.format(name=problem.name, steps=steps, runs=runs, repeats=repeats))
    report.targets[f"two threads are 1.7 times as fast as one ({one / two:.2f})"] = one >= 1.7 * two
    if not options.peers:
        report.rows += [{"tool": "one thread", "seconds": one}, {"tool": "two threads", "seconds": two}]
        report.targets["100 times faster than leidenalg (leidenalg was not run)"] = None
        return report

    leidenalg_runs(problem, 1.0, 1)  # loads the library
    peer, pairs = 0.0, []
    for row, column in enumerate(np.random.default_rng(options.seed).permutation(steps)):
        gamma, omega, start = float(gammas[row]), float(omegas[column]), perf_counter()
        found = leidenalg_runs(replace(problem, omega=omega), gamma, runs)
        peer += (perf_counter() - start) * steps
        for number, labels in enumerate(found, (row * steps + column) * runs):
            both = partitions[number], labels
            pairs.append([mm.modularity(net, side, gamma=gamma, omega=omega, normalize=False) for side in both])
    ours, theirs = np.mean(pairs, axis=0).tolist()

    for tool, seconds, quality in ("one thread", one, ours), ("two threads", two, ours), ("leidenalg", peer, theirs):
        report.rows.append({"tool": tool, "seconds": seconds, "quality": quality})
    report.rows[1] |= amdahl(one, two)
    speed = f"100 times faster than leidenalg ({peer / two:.1f} on two threads, {peer / one:.1f} on one)"
    report.targets[f"{speed} at no lower mean quality ({ours / theirs - 1:+.3%})"] = (
        peer >= 100 * two and ours >= theirs
    )
    return report
