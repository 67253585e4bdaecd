"""Whether the plain calls lead from a raw table, a log, a tissue or a cohort to the known finding."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import multilayer_mod as mm
from benchmarks.labelled import labelled_folder
from benchmarks.labelled_files import cortex_sections, football_seasons
from benchmarks.made_up import banded_tissue
from benchmarks.measure import quietly
from benchmarks.networks import columns
from benchmarks.report import NO_DATA, Options, Report
from multilayer_mod.model.network import signals_of

METHOD = """\
Each study has no keyword but the seed and those that are named, and each figure is the mean over three seeds.
Football is a table of games with a column `season`. A change of conference is found if mm.moves lists that team in that
season, and any other move of a team that has a conference in that season and the one before is false. The logs of
contacts are read at the window that is chosen and at four others; "movers" counts the people with a move whose
confidence is over a half. Tissues are AnnData objects with a graph of expression, read with `spatial` and `sections`.
"in one section" is the largest share of a domain's cells that lie in one. The made-up tissue has three sections of
1,000 cells, each with three of four bands, which differ only in their mix of cell types. In the cohort, a fifth of the
regions pass their signals on, in a ring, halfway through each real scan, and mm.infer(by="subject") gets windows of 26
samples. The method was developed on all of these, with other seeds."""
WINDOWS = None, "20min", "1h", "4h", "day"


class Figure(NamedTuple):
    study: str
    figure: str
    value: float
    least: float = -np.inf
    most: float = np.inf


def football(data: Path, seed: int) -> Iterator[Figure]:
    games, members = football_seasons(data.parent / "labelled/football.csv")
    table = members.pivot(index="node", columns="season", values="Conf")
    is_known = table.notna() & table.shift(axis=1).notna()
    changed = (table != table.shift(axis=1)).stack()[is_known.stack()]
    moves = quietly(mm.moves, quietly(mm.infer, mm.MultilayerNetwork.from_edgelist(games), seed=seed))
    is_listed = changed.index.isin(pd.MultiIndex.from_frame(moves[["node", "season"]]))
    yield Figure("football", f"changes found, of {changed.sum()}", (changed & is_listed).sum(), least=33)
    yield Figure("football", "false moves", (~changed & is_listed).sum(), most=2)


def contacts(data: Path, seed: int) -> Iterator[Figure]:
    for name in "invs15", "thiers13":
        times, sources, targets, *_ = columns(data.parent / "labelled" / name / "contacts.txt.gz")
        people, groups, *_ = columns(data.parent / "labelled" / name / "people.txt")
        log = pd.DataFrame({"time": times, "source": sources, "target": targets})
        for window in WINDOWS:
            found = quietly(mm.infer, mm.from_contacts(log, window=window), seed=seed)
            known = pd.Series(groups, people).reindex(found.network.nodes)
            study = f"{name}, {window or 'chosen'}"
            yield Figure(study, "AMI", mm.compare(found, known).ami, least=0.8)
            yield Figure(study, "movers", quietly(mm.moves, found).query("confidence > 0.5")["node"].nunique())


def tissues(data: Path, seed: int) -> Iterator[Figure]:
    cortex = cortex_sections(data.parent / "labelled/prefrontal.RData")
    for name, cells in {"prefrontal": cortex, "made-up tissue": banded_tissue(np.random.default_rng(seed))}.items():
        net = mm.MultilayerNetwork.from_anndata(cells, spatial="spatial", sections="sample")
        found, is_real = quietly(mm.infer, net, seed=seed), cells is cortex
        shares = pd.crosstab(found.node_labels(), cells.obs["sample"], normalize="index")
        yield Figure(name, "AMI", mm.compare(found, cells.obs["domain"]).ami, least=0.65 if is_real else -np.inf)
        yield Figure(name, "domains", found.n_communities)
        yield Figure(name, "in one section", shares.max(axis=None), most=0.9 if is_real else np.inf)
    net = mm.datasets.load("osmfish")
    yield Figure("osmfish", "AMI", mm.compare(quietly(mm.infer, net, seed=seed), net.node_attributes["Region"]).ami)


def cohort(data: Path, seed: int) -> Iterator[Figure]:
    rng, net, scans, passed = np.random.default_rng(seed), mm.datasets.load("fmri", window=26), {}, {}
    signals = signals_of(net)
    assert signals is not None
    for subject, scan in zip(net.layers.unique("subject"), signals.values, strict=True):
        givers, half = rng.choice(len(scan), len(scan) // 5, replace=False), scan.shape[1] // 2
        scans[subject], passed[subject] = scan.copy(), np.isin(range(len(scan)), givers)
        scans[subject][np.roll(givers, 1), half:] = scan[givers, half:]
    runs = quietly(mm.infer, mm.from_timeseries(scans, window=26, aspects="subject"), by="subject", seed=seed)
    count = sum(
        row[passed[subject]].mean() > row[~passed[subject]].mean() for subject, row in mm.flexibility(runs).iterrows()
    )
    yield Figure("cohort", "children in whom those regions are more flexible, of 20", count, least=17)


def run(options: Options) -> Report:
    if not (data := labelled_folder()):
        return Report(NO_DATA)
    studies = [football] if options.tiny else [football, contacts, tissues, cohort]
    runs = pd.DataFrame(each for study in studies for seed in options.fresh_seeds() for each in study(data, seed))
    report = Report(METHOD)
    for (study, figure), rows in runs.groupby(["study", "figure"], sort=False):
        values, least, most = rows["value"].astype(float), rows["least"].iloc[0], rows["most"].iloc[0]
        report.rows.append(
            {"study": study, "figure": figure, "mean": values.mean(), "lowest": values.min(), "highest": values.max()}
        )
        if np.isfinite([least, most]).any():
            bar = f"at least {least:g}" if np.isfinite(least) else f"at most {most:g}"
            report.targets[f"{study}: {figure}: {bar} ({values.mean():.3g})"] = bool(least <= values.mean() <= most)
    return report
