"""How near mm.infer comes to the known groups of real networks, beside Infomap and graph-tool."""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import multilayer_mod as mm
from benchmarks.labelled import CASES, Labelled, commonest, labelled_case, labelled_folder
from benchmarks.measure import quietly
from benchmarks.report import NO_DATA, Options, Report, rows_of

METHOD = """\
Twenty real networks whose nodes have known groups. The score is the AMI between those and `node_labels()`, as a mean
over three seeds from 100 on. "one label" is mm.infer with omega=np.inf, and "and number" also has the number of
groups. "best level" is the level of mm.hierarchy at omega=np.inf that scores highest, picked by looking at the answer.
"AUC" is how well a low mm.confidence in "and number" finds the nodes outside their community's main group, if any.
Known groups are only one of a network's true structures, so judge by the mean. The rules of mm.infer were developed on
these networks, the moved cases and the controls, though nearly always on other seeds."""
QUOTED_METHOD = """\
graph-tool's figures are quoted from one earlier, untuned run of PPBlockState on the sum of the layers, and were not
measured again."""
PEERS_METHOD = """\
Infomap's figure is from one untuned multilayer run, at the top level. graph-tool's is from one of PPBlockState on the
sum of the layers."""
QUOTED_GRAPH_TOOL = {
    **{"aucs": 0.88, "lazega": 0.58, "ckm": 0.64, "cora": 0.36, "acm": 0.12, "freebase": 0.14},
    **{"school": 1.00, "invs15": 0.83, "thiers13": 1.00, "football": 0.94},
    **{"sources": 0.71, "bbc": 0.59, "newsgroups": 0.90, "digits": 0.82, "msrc": 0.64, "leaves": 0.90},
    **{"osmfish": 0.54, "snare": 0.89, "patchseq": 0.49, "prefrontal": 0.55},
}
TARGETS = {"infer": 0.745, "one label": 0.755, "and number": 0.78, "AUC": 0.7}
PEERS = "Infomap", "graph-tool"
CAP = 240  # seconds for a peer


def with_number(case: Labelled, seed: int) -> "mm.Partition":
    return quietly(mm.infer, case.net, omega=np.inf, n_communities=case.groups.nunique(), seed=seed)


def best_level(case: Labelled, seed: int) -> float:
    return case.best_ami(quietly(mm.hierarchy, case.net, omega=np.inf, seed=seed))


def ours(case: Labelled, seed: int) -> dict[str, float]:
    net = case.net
    partitions = {"detect": quietly(mm.detect, net, seed=seed), "infer": quietly(mm.infer, net, seed=seed)}
    partitions["one label"] = quietly(mm.infer, net, omega=np.inf, seed=seed)
    partitions["and number"] = with_number(case, seed)
    return {name: case.ami(each.node_labels()) for name, each in partitions.items()} | {
        "best level": best_level(case, seed),
        "AUC": case.auc(quietly(mm.confidence, partitions["and number"], seed=seed)),
    }


def theirs(case: Labelled, tool: str) -> float:
    """NaN if the tool is missing, or was stopped."""
    if not (python := sys.executable if tool == "Infomap" else os.environ.get("GRAPH_TOOL_PYTHON")):
        return np.nan
    edges = case.edges[["layer", "source", "target", "weight"]].to_numpy(float)
    with TemporaryDirectory() as folder:
        np.save(source := Path(folder, "edges.npy"), edges)
        command = [python, "-I", Path(__file__).with_name("choosing_peers.py"), tool, source, Path(folder, "out.npy")]
        try:
            subprocess.run(list(map(str, command)), check=True, timeout=CAP, capture_output=True)
        except subprocess.TimeoutExpired:
            return np.nan
        return case.ami(commonest(pd.DataFrame(np.load(Path(folder, "out.npy")), columns=["node", "community"])))


def run(options: Options) -> Report:
    if not (data := labelled_folder()):
        return Report(NO_DATA)
    cases = {name: labelled_case(data, name) for name in (["sources"] if options.tiny else CASES)}
    runs = pd.DataFrame(
        {"case": name, "seed": seed} | ours(case, seed)
        for name, case in cases.items()
        for seed in options.fresh_seeds()
    )
    table = runs.drop(columns="seed").groupby("case", sort=False).mean()
    report = Report(METHOD)
    if options.peers:
        report.method += f"\n{PEERS_METHOD}"
        table = table.assign(**{tool: [theirs(case, tool) for case in cases.values()] for tool in PEERS})
    if "graph-tool" not in table or table["graph-tool"].isna().all():
        report.method += f"\n{QUOTED_METHOD}"
        table["graph-tool"] = pd.Series(QUOTED_GRAPH_TOOL)
    for tool in table.columns.intersection(PEERS):
        wins = table.index[table[tool] > table["infer"].round(2)]
        report.notes.append(f"{tool} is ahead of mm.infer(net) on: {', '.join(wins) or 'none'}.")
        if len(missing := table.index[table[tool].isna()]):
            report.notes.append(f"{tool} has no result for: {', '.join(missing)}.")
    table.loc["mean"] = means = table.mean()
    families = {name: source.family for name, source in CASES.items()}
    report.rows = [{"case": row["case"], "family": families.get(row["case"], "")} | row for row in rows_of(table)]
    for name, least in TARGETS.items():
        report.targets[f"{name}: a mean of at least {least} ({means[name]:.3f})"] = bool(means[name] >= least)
    lead = means["best level"] - means["one label"]
    report.targets[f"best level: no lower than one label ({lead:+.3f})"] = bool(lead >= 0)
    return report
