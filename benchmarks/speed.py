"""The three speed cases: time, quality and memory of each tool."""

from functools import partial
from typing import Any

from benchmarks import solvers
from benchmarks.cases import SPEED_CASES, Problem, speed_case
from benchmarks.measure import CapReached, Solver, measure_warm
from benchmarks.report import Options, Report

METHOD = """\
Seconds from scipy matrices to labels, after compilation: the median of five runs, and one run for leidenalg.
"building" is the part of that spent on the tool's own graphs. Each tool has its default number of threads.
igraph and NetworKit are yardsticks for time alone, and their graph building is not timed. They optimise another
objective, with one null model for all layers, which favours whole layers as communities; ours scores those near 0.
All labels are scored by mm.modularity. Memory is the peak of a fresh process."""

TOOLS: dict[str, tuple[Solver, int]] = {
    "default": (solvers.detect, 5),
    "leiden": (partial(solvers.detect, method="leiden"), 5),
    "mspec": (partial(solvers.detect, method="mspec"), 5),
    "leidenalg": (solvers.leidenalg_multiplex, 1),
    "igraph": (solvers.igraph_leiden, 5),
    "NetworKit": (solvers.networkit_plm, 5),
}


Row = dict[str, Any]


def measured(tool: str, problem: Problem, warm_up: Problem) -> Row:
    solver, repeats = TOOLS[tool]
    try:
        (run,), megabytes, _ = measure_warm(solver, [problem], warm_up, repeats=repeats)
    except CapReached as cap:
        return {"cap": str(cap)}
    return {
        "seconds": run.seconds,
        "building": run.building or "",
        "quality": problem.quality(run.labels),
        "peak MB": megabytes,
    }


def faster(
    case: str, results: dict[str, Row], tool: str, times: int, peer: str = "leidenalg", any_quality: bool = False
) -> dict[str, bool | None]:
    """The target that `tool` is so many times as fast as `peer`. Without the peer's time it is not judged."""
    ours, theirs = results[tool], results.get(peer, {"cap": "was not run"})
    target = f"{case}: {tool} is " + (f"{times} times as fast as {peer}" if times > 1 else f"no slower than {peer}")
    if "cap" in ours:
        return {f"{target} ({tool} {ours['cap']})": False}
    if "cap" in theirs:
        return {f"{target} ({peer} {theirs['cap']})": None}
    ratio = theirs["seconds"] / ours["seconds"]
    gain = (ours["quality"] - theirs["quality"]) / (abs(theirs["quality"]) or 1e-9)  # a whole layer scores 0
    quality = "whatever its quality" if any_quality else "at no lower quality, within 0.01%"
    shown = f"{gain:+.3%}" if abs(gain) < 1 else "higher" if gain > 0 else "lower"
    return {f"{target} ({ratio:.2f} times), {quality} ({shown})": ratio >= times and (any_quality or gain >= -1e-4)}


def targets(case: str, results: dict[str, Row]) -> dict[str, bool | None]:
    peak = results["default"].get("peak MB", float("inf"))
    return (
        faster(case, results, "default", 100)
        | faster(case, results, "leiden", 1, "igraph")
        | faster(case, results, "mspec", 20, any_quality=True)
        | {f"{case}: default stays under 500 MB ({peak:.0f})": peak < 500}
    )


def rows(case: str, results: dict[str, Row]) -> list[Row]:
    peer = results.get("leidenalg", {}).get("seconds")
    return [
        {"case": case, "tool": tool}
        | row
        | ({"times leidenalg": peer / row["seconds"]} if peer and "seconds" in row else {})
        for tool, row in results.items()
    ]


def run(options: Options) -> Report:
    report = Report(METHOD)
    for case in list(SPEED_CASES)[: 1 if options.tiny else None]:
        problem, planted = speed_case(case, options.seed, options.tiny)
        warm_up, _ = speed_case(case, options.seed, tiny=True)
        results = {tool: measured(tool, problem, warm_up) for tool in TOOLS if options.peers or tool != "leidenalg"}
        report.rows += rows(case, results | {"(planted)": {"quality": problem.quality(planted)}})
        report.targets |= targets(case, results)
    return report
