"""Nine real networks, beside igraph and leidenalg."""

import random
from dataclasses import replace
from functools import partial
from statistics import fmean, median
from time import perf_counter
from typing import Any

import numpy as np

import multilayer_mod as mm
from benchmarks.cases import data_folder
from benchmarks.measure import CapReached, Solver, measure_warm
from benchmarks.networks import CASES, Table, best_scores, real_case
from benchmarks.report import NO_DATA, Options, Report
from benchmarks.solvers import Run

METHOD = """\
Each network is undirected, with gamma = 1. Our seconds and leidenalg's run from a pandas table of edges to the labels,
after compilation; igraph's are those of its optimiser alone, on the supra-graph of the positive edges, which has one
null model and so is a yardstick for time only. Peers get only the copies that have an edge. Ours and igraph's are
the median of five seeds, leidenalg's one run. The gap is from the best known score, which counts only copies that have
an edge, and is the mean over the seeds. infer chooses its own parameters, and so has no gap. Memory is the peak of a
fresh process, which is stopped at 8 GB or after two minutes of one run."""
SEEDS = 5


def ours(table: Table, infers: bool = False, **options: Any) -> Run:
    start = perf_counter()
    net = mm.MultilayerNetwork.from_edgelist(table.edges, ordered=table.coupling == "ordinal")
    found = mm.infer(net, seed=table.seed) if infers else mm.detect(net, omega=table.omega, seed=table.seed, **options)
    labels = found.to_frame(active=True)["community"].to_numpy()
    return Run(labels, perf_counter() - start)


def vertices(table: Table) -> tuple[Any, Any]:
    """The peers' vertex for each copy, and the couplings between vertices."""
    if table.omega == np.inf:
        return table.copies[1], np.zeros((2, 0), int)
    return np.arange(len(table.copies[1])), table.couplings()


def graph_of(size: int, ends: Any, weights: Any) -> Any:
    import igraph

    return igraph.Graph(size, ends.T.tolist(), edge_attrs={"weight": np.broadcast_to(weights, ends.shape[1]).tolist()})


def igraph_leiden(table: Table) -> Run:
    (vertex, couplings), weights = vertices(table), table.edges["weight"].to_numpy()
    ends = np.hstack([vertex[table.copies[2][:, weights > 0]], couplings])
    graph = graph_of(vertex.max() + 1, ends, np.r_[weights[weights > 0], np.full(couplings.shape[1], table.omega)])
    random.seed(table.seed)  # igraph draws from Python's generator
    start = perf_counter()
    labels = graph.community_leiden("modularity", weights="weight", n_iterations=2).membership
    return Run(np.array(labels)[vertex], perf_counter() - start)


def leidenalg_layers(table: Table) -> tuple[list[Any], list[int]]:
    """Partitions, and the weights with which their qualities add up to the score."""
    import leidenalg

    (vertex, couplings), weights, layer = (
        vertices(table),
        table.edges["weight"].to_numpy(),
        table.edges["layer"].to_numpy(),
    )
    size, ends, partitions, signs = vertex.max() + 1, vertex[table.copies[2]], [], []
    for (_, sign), rows in table.edges.groupby([layer, np.sign(weights)]).indices.items():
        graph = graph_of(size, ends[:, rows], abs(weights[rows]))
        partitions.append(leidenalg.RBConfigurationVertexPartition(graph, weights="weight"))
        signs.append(int(sign))
    if couplings.size:
        graph = graph_of(size, couplings, table.omega)
        partitions.append(leidenalg.CPMVertexPartition(graph, weights="weight", resolution_parameter=0))
    return partitions, signs + [1] * bool(couplings.size)


def leidenalg_multiplex(table: Table) -> Run:
    import leidenalg

    start = perf_counter()
    (partitions, signs), optimiser = leidenalg_layers(table), leidenalg.Optimiser()
    optimiser.set_rng_seed(table.seed)
    optimiser.optimise_partition_multiplex(partitions, layer_weights=signs)
    return Run(np.array(partitions[0].membership)[vertices(table)[0]], perf_counter() - start)


TOOLS: dict[str, Solver] = {
    "igraph": igraph_leiden,
    "leiden": partial(ours, method="leiden"),
    "default": ours,
    "infer": partial(ours, infers=True),
    "leidenalg": leidenalg_multiplex,
}


def measured(tool: str, table: Table, best: float, n_seeds: int) -> dict[str, Any]:
    tables = [replace(table, seed=SEEDS * table.seed + step) for step in range(1 if tool == "leidenalg" else n_seeds)]
    warm_up = replace(table, edges=table.edges.head(200)) if tool in ("igraph", "leidenalg", "infer") else table
    try:
        runs, megabytes, _ = measure_warm(TOOLS[tool], tables, warm_up, seconds=120)
    except CapReached as cap:
        return {"cap": str(cap)}
    scores = [table.score(run.labels) for run in runs]
    quality = (
        {} if tool in ("igraph", "infer") else {"gap %": 100 * (1 - fmean(scores) / best), "best score": max(scores)}
    )
    return {"seconds": median(run.seconds for run in runs), **quality, "peak MB": megabytes}


def targets(name: str, rows: dict[str, dict[str, Any]]) -> dict[str, bool | None]:
    if capped := [tool for tool in ("igraph", "leiden", "default", "infer") if "cap" in rows[tool]]:
        return {f"{name}: {capped[0]} {rows[capped[0]]['cap']}": False}
    quick, (seconds, gap, peak) = (
        rows["leiden"]["times igraph"],
        (rows["default"][key] for key in ("seconds", "gap %", "peak MB")),
    )
    ratio, choosing = rows["default"]["times igraph"], rows["infer"]["seconds"]
    found: dict[str, bool | None] = {
        f"{name}: leiden takes at most half of igraph's time ({quick:.2f})": quick <= 0.5,
        f"{name}: the default is within 0.2% of the best known ({gap:.3f}%)": gap <= 0.2,
        f"{name}: the default takes at most 4 times igraph's time ({ratio:.1f}), or 1 s ({seconds:.2f})": ratio <= 4
        or seconds <= 1,
        f"{name}: infer takes at most 10 times the default ({choosing / seconds:.1f}), or 3 s ({choosing:.1f})": (
            choosing <= max(10 * seconds, 3)
        ),
    }
    return found | ({f"{name}: under 500 MB ({peak:.0f})": peak < 500} if name == "mathoverflow" else {})


def run(options: Options) -> Report:
    names = ["osmfish"] if options.tiny else list(CASES)
    if not (data := data_folder(*names)) or not (data.parent / "expected").is_dir():
        return Report(NO_DATA)
    report, known = Report(METHOD), best_scores(data.parent / "expected")
    for name in names:
        table, best = real_case(data, name, options.seed), known[name]["score"]
        n_seeds = 1 if options.tiny else SEEDS
        rows = {tool: measured(tool, table, best, n_seeds) for tool in TOOLS if options.peers or tool != "leidenalg"}
        for tool, row in rows.items():
            if "seconds" in row and "seconds" in rows["igraph"]:
                row["times igraph"] = row["seconds"] / rows["igraph"]["seconds"]
            if (score := row.pop("best score", 0)) > best:
                report.notes.append(f"{tool} beats the best known on {name}: {score:,.3f} against {best:,.3f}.")
            report.rows.append({"case": name, "tool": tool} | row)
        report.targets |= targets(name, rows)
    for tool, most in ("leiden", 0.4), ("default", 0.1):
        gap = fmean(row.get("gap %", np.inf) for row in report.rows if row["tool"] == tool)
        report.targets[f"the mean gap of {tool} is at most {most}% ({gap:.3f}%)"] = gap <= most
    return report
