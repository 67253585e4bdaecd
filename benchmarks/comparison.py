"""The 77 comparison problems: how close each tool comes to the best quality known."""

from functools import partial
from typing import Any

import numpy as np

from benchmarks import solvers
from benchmarks.cases import DATASETS, RHOS, Problem, best_known, comparison_problems, data_folder
from benchmarks.measure import CapReached, Solver, measure_warm
from benchmarks.report import NO_DATA, Options, Report
from multilayer_mod.errors import Array

METHOD = """\
{count} problems from Tables 2 to 8 of Zhang, Wang, Lai and Yu, one run of each. The gap is (best - found) / best,
and a gap under 1e-6 counts as reached. The best is the highest quality known, for the couplings that seed 0 draws."""
OTHER_DRAW = """
The rows of draw {draw} have other couplings. Nothing is on record for those, so their best is that of this run."""

TOOLS: dict[str, Solver] = {
    "default": solvers.detect,
    "effort=10": partial(solvers.detect, effort=10),
    "leiden": partial(solvers.detect, method="leiden"),
    "leidenalg": solvers.leidenalg_multiplex,
}


def solved(solver: Solver, problems: list[Problem]) -> tuple[Array, Array]:
    """The quality and the seconds for each problem."""
    runs = measure_warm(solver, problems, problems[0]).runs
    qualities = [problem.quality(run.labels) for problem, run in zip(problems, runs, strict=True)]
    return np.array(qualities), np.array([run.seconds for run in runs])


def chosen(options: Options, draw: int = 0) -> tuple[list[Problem], Array] | None:
    """The problems, and the best quality known for each at draw 0; or None without the data."""
    datasets, rhos = (("padgett",), RHOS[::5]) if options.tiny else (DATASETS, RHOS)
    if not (data := data_folder(*datasets, "../expected")):
        return None
    problems, record = (
        comparison_problems(data, options.seed, datasets, rhos, draw),
        best_known(data.parent / "expected"),
    )
    return problems, np.array([record[problem.name, problem.rho] for problem in problems])


def add(
    report: Report, tool: str, problems: list[Problem], best: Array, qualities: Array, seconds: Array
) -> dict[str, Any]:
    """Enter a tool's results, and hand back their summary."""
    gaps, name = (best - qualities) / best, {"tool": tool, "draw": problems[0].draw}
    summary = {"mean gap %": 100 * float(gaps.mean()), "worst gap %": 100 * float(gaps.max())}
    report.rows.append(name | summary | {"reached": int(sum(gaps < 1e-6)), "mean seconds": float(seconds.mean())})
    for problem, quality, gap in zip(problems, qualities, gaps, strict=True):
        if gap < -1e-6:
            where = f"{problem.name} at rho = {problem.rho}"
            report.notes.append(
                f"{tool} beats the best known on {where}: {quality:.6f} against {quality / (1 - gap):.6f}."
            )
    return report.rows[-1]


def compare(report: Report, tools: dict[str, Solver], problems: list[Problem], best: Array | None) -> None:
    results = {}
    for tool, solver in tools.items():
        try:
            results[tool] = solved(solver, problems)
        except CapReached as cap:
            report.rows.append({"tool": tool, "draw": problems[0].draw, "cap": str(cap)})
    best = np.max([qualities for qualities, _ in results.values()], axis=0) if best is None else best
    for tool, result in results.items():
        add(report, tool, problems, best, *result)


def run(options: Options) -> Report:
    if not (known := chosen(options)):
        return Report(NO_DATA)
    report = Report(METHOD.format(count=len(known[0])))
    tools = {tool: solver for tool, solver in TOOLS.items() if options.peers or tool != "leidenalg"}
    compare(report, tools, *known)
    (row,) = (row for row in report.rows if row["tool"] == "default")
    gap, seconds = row.get("mean gap %", float("inf")), row.get("mean seconds", float("inf"))
    report.targets[f"the default's mean gap is at most 0.1% ({gap:.4f}%)"] = gap <= 0.1
    report.targets[f"the default takes at most 0.5 s on average ({seconds:.3f})"] = seconds <= 0.5
    if options.seed and (other := chosen(options, draw=options.seed)):
        report.method += OTHER_DRAW.format(draw=options.seed)
        compare(report, tools, other[0], None)
    return report
