"""Whether mm.detect and mm.infer find who moved, where moves are planted in real networks."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import multilayer_mod as mm
from benchmarks.labelled import Labelled, commonest, labelled_case, labelled_folder
from benchmarks.measure import quietly
from benchmarks.networks import tidy
from benchmarks.report import NO_DATA, Options, Report, rows_of
from multilayer_mod.errors import Array

METHOD = """\
Known groups never change, which favours an infinite omega. So in ten of the labelled networks a fifth of the nodes
pass their edges on, each to the next in a random ring: in the last layer, or, along time, from the layer of the median
edge on. The AMI is over the copies with an edge. A node is found to move if its most frequent community differs before
and after, and F1 scores that against the nodes whose group changed. Each figure is the mean over three draws."""
CASES = "aucs", "school", "invs15", "thiers13", "football", "sources", "newsgroups", "digits", "msrc", "snare"
TARGETS = {"detect F1": 0.68, "infer AMI": 0.80, "infer F1": 0.76}


class Moved(NamedTuple):
    case: Labelled  # with the groups before the moves
    later_groups: pd.Series
    turn: int  # the first layer after the moves
    candidates: Array  # the nodes with a group, and with edges on both sides of the turn

    def scores(self, found: "mm.Partition") -> dict[str, float]:
        from sklearn.metrics import adjusted_mutual_info_score, f1_score

        copies = found.to_frame(active=True)
        copies = copies[copies["node"].isin(self.case.groups.index)]
        is_late, nodes = copies["layer"] >= self.turn, self.candidates
        true = np.where(is_late, self.later_groups.loc[copies["node"]], self.case.groups.loc[copies["node"]])
        has_moved = self.later_groups.loc[nodes] != self.case.groups.loc[nodes]
        seems_moved = commonest(copies[is_late]).loc[nodes] != commonest(copies[~is_late]).loc[nodes]
        return {
            "AMI": float(adjusted_mutual_info_score(pd.factorize(true)[0], copies["community"])),
            "F1": float(f1_score(has_moved, seems_moved)),
        }


def with_moves(case: Labelled, seed: int) -> Moved:
    layer, ends = case.edges["layer"].to_numpy(), case.edges[["source", "target"]].to_numpy(copy=True)
    turn = int(np.quantile(layer, 0.5 if case.ordered else 1, method="higher"))
    is_late = layer >= turn
    candidates = np.array(sorted(set(case.groups.index) & set(ends[is_late].flat) & set(ends[~is_late].flat)))
    givers = np.random.default_rng(seed).choice(candidates, len(candidates) // 5, replace=False)
    takers, owner, later_groups = np.roll(givers, 1), np.arange(ends.max() + 1), case.groups.copy()
    owner[givers] = takers
    later_groups.loc[takers] = case.groups.loc[givers].to_numpy()
    ends[is_late] = owner[ends[is_late]]
    edges = tidy(ends[:, 0], ends[:, 1], layer, case.edges["weight"])
    return Moved(replace(case, edges=edges), later_groups, turn, candidates)


def measured(case: Labelled, seed: int) -> dict[str, float]:
    moved = with_moves(case, seed)
    calls: dict[str, Callable[..., Any]] = {"detect": mm.detect, "infer": mm.infer}
    return {
        f"{name} {score}": value
        for name, call in calls.items()
        for score, value in moved.scores(quietly(call, moved.case.net, seed=seed)).items()
    }


def run(options: Options) -> Report:
    if not (data := labelled_folder()):
        return Report(NO_DATA)
    names = CASES[: 1 if options.tiny else None]
    runs = pd.DataFrame(
        {"case": name, "seed": seed} | measured(labelled_case(data, name), seed)
        for name in names
        for seed in options.fresh_seeds()
    )
    table = runs.drop(columns="seed").groupby("case", sort=False).mean()
    table.loc["mean"] = means = table.mean()
    report = Report(METHOD, rows_of(table), details=runs.to_dict("records"))
    for name, least in TARGETS.items():
        report.targets[f"{name}: a mean of at least {least} ({means[name]:.3f})"] = bool(means[name] >= least)
    return report
