"""How time and memory grow with the network, and what a second core gains."""

from functools import partial

import numpy as np

from benchmarks import solvers
from benchmarks.cases import GROWTH_CASES, Problem, data_folder, planted_problem, read_layers, speed_case
from benchmarks.measure import CapReached, measure_warm, usable_cores
from benchmarks.report import AMDAHL, Options, Report, amdahl
from benchmarks.speed import Row
from multilayer_mod.errors import Array

METHOD = f"""\
Seconds of the default method from scipy matrices to labels, after compilation: the median of five runs. Each row has
a fresh process, pinned to its number of cores, with n_jobs the same. Memory is that process's peak over all runs, with
the interpreter, the libraries and one copy of the input. "same labels" compares one core's labels with those of two.
{AMDAHL}"""

MEGABYTES = {"large": 1500, "deep": 1000}
TWO_CORES = "two cores are 1.5 times as fast as one"


def measured(problem: Problem, cores: int, effort: int, tiny: bool) -> tuple[Row, Array | None]:
    """A row of the table, and the labels."""
    edges = sum(layer.nnz + int(np.count_nonzero(layer.diagonal())) for layer in problem.layers) // 2
    row: Row = {"case": problem.name, "edges": edges, "effort": effort, "cores": cores}
    solver, (warm_up, _) = partial(solvers.detect, effort=effort, n_jobs=cores), speed_case("temporal", tiny=True)
    try:
        (result,), megabytes, _ = measure_warm(solver, [problem], warm_up, repeats=1 if tiny else 5, cores=cores)
    except CapReached as cap:
        return row | {"cap": str(cap)}, None
    return row | {
        "seconds": result.seconds,
        "peak MB": megabytes,
        "quality": problem.quality(result.labels),
    }, result.labels


def targets(case: str, tenth: Row, whole: Row) -> dict[str, bool | None]:
    if cap := tenth.get("cap") or whole.get("cap"):
        return {f"{case}: it finishes ({cap})": False}
    ratio, peak, most = whole["seconds"] / tenth["seconds"], whole["peak MB"], MEGABYTES[case]
    found: dict[str, bool | None] = {
        f"{case}: at most 13 times the time of its tenth ({ratio:.2f})": ratio <= 13,
        f"{case}: under {most} MB ({peak:.0f})": peak < most,
    }
    if case == "large":
        gain = whole["quality"] / whole["planted quality"] - 1
        found[f"{case}: at least the planted quality ({gain:+.3%})"] = gain >= 0
    return found


def add_one_core(report: Report, problem: Problem, two: Row, labels: Array | None, tiny: bool) -> None:
    target = f"{problem.name} at effort={two['effort']}: {TWO_CORES}"
    if len(usable_cores()) < 2:
        report.targets[f"{target} (a process cannot be pinned to two cores here)"] = None
        return
    one, alone = measured(problem, 1, two["effort"], tiny)
    if labels is None or alone is None:
        report.rows.append(one)
        report.targets[f"{target} ({one.get('cap') or two['cap']})"] = False
        return
    ratio, same = one["seconds"] / two["seconds"], np.array_equal(labels, alone)
    two |= amdahl(one["seconds"], two["seconds"])
    report.rows.append(one | {"same labels": same})
    report.targets[f"{target} ({ratio:.2f}), with the same labels ({'yes' if same else 'no'})"] = ratio >= 1.5 and same


def run(options: Options) -> Report:
    report, cores = Report(METHOD), 1 if len(usable_cores()) == 1 else 2
    for case, recipes in GROWTH_CASES.items():
        for name, recipe, tiny_size in zip((f"{case} / 10", case), recipes, (40, 80), strict=True):
            shrunk = recipe._replace(n_nodes=tiny_size, n_layers=3, n_communities=3)
            problem, planted = planted_problem(name, shrunk if options.tiny else recipe, options.seed)
            row, labels = measured(problem, cores, 1, options.tiny)
            report.rows.append(row | {"planted quality": problem.quality(planted)})
        report.targets |= targets(case, *report.rows[-2:])
        if case == "large":
            add_one_core(report, problem, report.rows[-1], labels, options.tiny)
    problems = [speed_case("temporal", options.seed, options.tiny)[0]]
    if not options.tiny and (data := data_folder("cs_aarhus")):
        problems.append(Problem("cs_aarhus", read_layers(data / "cs_aarhus"), seed=options.seed))
    else:
        report.targets[f"cs_aarhus at effort=10: {TWO_CORES} (it needs the public data sets)"] = None
    for problem in problems:
        row, labels = measured(problem, cores, 2 if options.tiny else 10, options.tiny)
        report.rows.append(row)
        add_one_core(report, problem, row, labels, options.tiny)
    return report
