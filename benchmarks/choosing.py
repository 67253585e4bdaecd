"""How near mm.infer comes to the known groups of real networks, beside Infomap and graph-tool."""

import os
import subprocess
import sys
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

import multilayer_mod as mm
from benchmarks.cases import atlas_case, data_folder
from benchmarks.labelled import CASES, Labelled, labelled_case
from benchmarks.report import NO_DATA, Options, Report

METHOD = """\
Real networks whose nodes have known groups. The score is the AMI between those and each node's most frequent
community among its copies with an edge; ours is the mean of three seeds. "one label" is mm.infer with omega=np.inf,
and "and number" also has the number of groups. "AUC" is how well a low mm.confidence in that last partition finds
the nodes outside their community's main group, if any. Times are multiples of that of mm.detect(net). Infomap's is
one untuned multilayer run, at the top level, and graph-tool's one of PPBlockState on the sum of the layers. Known
groups are only one of a network's true structures, so judge by the mean. The rules of mm.infer were made with these
eight networks in view."""
SEEDS = 3
PEERS = "Infomap", "graph-tool"
CAP = 240  # seconds for a peer


def timed(call: Callable[..., Any], *arguments: Any, **keywords: Any) -> tuple[Any, float]:
    with warnings.catch_warnings(action="ignore", category=mm.MultilayerWarning):
        start = perf_counter()
        return call(*arguments, **keywords), perf_counter() - start


def ours(case: Labelled, seed: int) -> dict[str, float]:
    (plain, unit), (found, seconds) = (timed(call, case.net, seed=seed) for call in (mm.detect, mm.infer))
    one = timed(mm.infer, case.net, omega=np.inf, seed=seed)[0]
    counted = timed(mm.infer, case.net, omega=np.inf, n_communities=case.groups.nunique(), seed=seed)[0]
    sure, weighing = timed(mm.confidence, counted, seed=seed)
    partitions = {"detect": plain, "infer": found, "one label": one, "and number": counted}
    scores = {name: case.ami(each.to_frame(active=True)) for name, each in partitions.items()}
    return scores | {"AUC": case.auc(sure), "infer time": seconds / unit, "confidence time": weighing / unit}


def theirs(case: Labelled, tool: str) -> float:
    """NaN if the tool is missing, or was stopped."""
    if not (python := sys.executable if tool == "Infomap" else os.environ.get("GRAPH_TOOL_PYTHON")):
        return np.nan
    uppers = [sparse.triu(case.net.adjacency(layer), format="coo") for layer in case.net.layers]
    edges = [np.column_stack([np.full(one.nnz, at), one.row, one.col, one.data]) for at, one in enumerate(uppers)]
    with TemporaryDirectory() as folder:
        np.save(source := Path(folder, "edges.npy"), np.vstack(edges))
        command = [python, "-I", Path(__file__).with_name("choosing_peers.py"), tool, source, Path(folder, "out.npy")]
        try:
            subprocess.run(list(map(str, command)), check=True, timeout=CAP, capture_output=True)
        except subprocess.TimeoutExpired:
            return np.nan
        return case.ami(pd.DataFrame(np.load(Path(folder, "out.npy")), columns=["node", "community"]))


def on_cells(seed: int, size: int) -> dict[str, float]:
    net = atlas_case(size, 2, seed).network()
    unit, (found, seconds) = timed(mm.detect, net)[1], timed(mm.infer, net)
    return {"infer time": seconds / unit, "confidence time": timed(mm.confidence, found)[1] / unit}


def run(options: Options) -> Report:
    if not (data := data_folder("acm", "osmfish", "primary_school", "../labelled")):
        return Report(NO_DATA)
    cases = [labelled_case(data, name) for name in list(CASES)[: 1 if options.tiny else None]]
    seeds = range(SEEDS * options.seed, SEEDS * options.seed + (1 if options.tiny else SEEDS))
    ours(cases[0], 0)  # compiles
    table = pd.DataFrame({case.name: pd.DataFrame([ours(case, seed) for seed in seeds]).mean() for case in cases}).T
    cells = on_cells(options.seed, size := 500 if options.tiny else 100_000)
    with ThreadPoolExecutor(2) as pool:
        peers = {tool: pool.map(partial(theirs, tool=tool), cases) for tool in PEERS if options.peers}
        table = table.assign(**{tool: list(scores) for tool, scores in peers.items()})
    means = table.mean()
    rows = table.to_dict("index") | {"mean": means.to_dict(), f"{size:,} cells, 2 layers": cells}
    report = Report(METHOD)
    report.rows = [
        {"case": name} | {key: value for key, value in row.items() if pd.notna(value)} for name, row in rows.items()
    ]
    for tool in peers:
        wins, missed = (", ".join(table.index[each]) for each in (table[tool] > table["infer"], table[tool].isna()))
        report.notes.append(
            f"{tool} is ahead of mm.infer(net) on: {wins or 'none'}."
            + f" It has no result for: {missed}." * bool(missed)
        )
    for name, least in {"infer": 0.62, "one label": 0.645, "and number": 0.655, "AUC": 0.68}.items():
        report.targets[f"{name}: a mean of at least {least} ({means[name]:.3f})"] = bool(means[name] >= least)
    lead = table["infer"] - table["detect"]
    report.targets["ahead of detect with any one case left out"] = bool(lead.sum() > lead.max())
    for name, most in {"infer time": 20, "confidence time": 5}.items():
        worst = max(table[name].max(), cells[name])
        report.targets[f"{name}: at most {most} times detect ({worst:.1f})"] = bool(worst <= most)
    return report
