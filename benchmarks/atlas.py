"""A million cells and more, beside NetworKit and libreville."""

from collections.abc import Iterator
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np

from benchmarks import solvers
from benchmarks.cases import Problem, atlas_case
from benchmarks.measure import CapReached, Solver, measure_warm, usable_cores
from benchmarks.report import AMDAHL, Options, Report, amdahl

METHOD = f"""\
Cells of 30 types in random order, each joined to its 15 nearest in four dimensions. Two layers are drawn apart, and
solved at an infinite omega. Our seconds and libreville's (two iterations) run from scipy matrices to labels, after
compilation; those of NetworKit's ParallelLeiden are its optimiser's alone. Each is the median of five runs, of three
for infer, or one run for five million cells, in a fresh process that is pinned to its number of cores. Memory is that
process's peak, with its input. All modularities are at a gamma of 1, which infer does not aim at. {AMDAHL}"""


def networkit_leiden(problem: Problem) -> solvers.Run:
    import networkit

    graph = solvers.as_networkit(problem.layers[0])
    networkit.setSeed(problem.seed, True)
    start = perf_counter()
    labels = networkit.community.ParallelLeiden(graph).run().getPartition().getVector()
    return solvers.Run(np.array(labels), perf_counter() - start)


def libreville_leiden(problem: Problem) -> solvers.Run:
    import cluster_libreville

    start = perf_counter()
    labels = cluster_libreville.leiden(problem.layers[0], n_iterations=2, seed=problem.seed)
    return solvers.Run(labels, perf_counter() - start)


PEERS = "NetworKit", "libreville"
TOOLS: dict[str, Solver] = {
    "NetworKit": networkit_leiden,
    "libreville": libreville_leiden,
    "leiden": partial(solvers.detect, method="leiden"),
    "default": solvers.detect,
    "infer": solvers.infer,
}


def measured(tool: str, problem: Problem, warm_up: Problem, cores: int, repeats: int) -> dict[str, Any]:
    row: dict[str, Any] = {"case": problem.name, "tool": tool, "cores": cores}
    try:
        (run,), megabytes, _ = measure_warm(TOOLS[tool], [problem], warm_up, repeats=repeats, cores=cores, gigabytes=16)
    except CapReached as cap:
        return row | {"cap": str(cap)}
    modularity = problem.quality(run.labels) / sum(layer.sum() for layer in problem.layers)
    return row | {"seconds": run.seconds, "modularity": modularity, "peak MB": megabytes}


def targets(rows: dict[tuple[str, str, int], dict[str, Any]], cores: int) -> Iterator[tuple[str, bool]]:
    """The rows are by case, tool and cores."""

    def of(case: str, tool: str, key: str = "seconds", count: int = cores) -> float:
        return float(rows[case, tool, count].get(key, np.nan))

    peer = min(of("one", each) for each in PEERS)
    for case, tool, most in (
        ("one", "leiden", 0.33),
        ("one", "default", 1.5),
        ("one", "infer", 4),
        ("two", "default", 3),
    ):
        ratio = of(case, tool) / peer
        yield f"{tool}, {case} layer(s): at most {most} of the faster peer's time ({ratio:.2f})", ratio <= most
    lead = of("one", "leiden", "modularity") - max(of("one", each, "modularity") for each in PEERS)
    yield f"leiden's modularity is no lower than the peers' ({lead:+.4f})", lead >= 0
    for case, tool, most in ("one", "infer", 2000), ("two", "default", 1500), ("five times", "default", 8000):
        yield f"{tool}, {case}: under {most} MB ({of(case, tool, 'peak MB'):.0f})", of(case, tool, "peak MB") < most
    ratio = of("five times", "default") / of("two", "default")
    yield f"five times the cells in at most 7 times the time ({ratio:.1f})", ratio <= 7
    for case, tool, count in rows:
        if count < cores:
            ratio = of(case, tool, count=count) / of(case, tool)
            yield f"{tool}, {case} layer(s): a second core gains 1.8 ({ratio:.2f})", ratio >= 1.8


def run(options: Options) -> Report:
    size, cores, rows = 300 if options.tiny else 1_000_000, 1 if len(usable_cores()) == 1 else 2, {}
    ours = [(tool, count) for tool in ("leiden", "default", "infer") for count in (cores, 1)]
    plan = {
        "one": (size, 1, [*((peer, cores) for peer in PEERS), *ours]),
        "two": (size, 2, [("leiden", cores), ("default", cores), ("default", 1)]),
        "five times": (5 * size, 2, [("default", cores)]),
    }
    for case, (n_cells, n_layers, tools) in plan.items():
        problem, warm_up = atlas_case(n_cells, n_layers, options.seed), atlas_case(200, n_layers)
        for tool, count in dict.fromkeys(tools):
            repeats = 1 if n_cells != 1_000_000 else 3 if tool == "infer" else 5
            rows[case, tool, count] = row = measured(tool, problem, warm_up, count, repeats)
            if count < cores and "seconds" in row.keys() & rows[case, tool, cores]:
                rows[case, tool, cores] |= amdahl(row["seconds"], rows[case, tool, cores]["seconds"])
    return Report(METHOD, list(rows.values()), dict(targets(rows, cores)))
