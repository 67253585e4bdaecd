"""How the time of each step of a study grows with its data."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import multilayer_mod as mm
from benchmarks.findings import drawn
from benchmarks.made_up import banded_tissue, group_signals
from benchmarks.measure import timed
from benchmarks.report import Options, Report

METHOD = """\
Seconds, each of one run on made-up data, at the usual size and at ten times that. "nodes" grows from 2,000 in 10
layers, "layers" from 50 with 200 nodes, "contacts" from 200,000, "cells" from 3,000 in three sections, and "subjects"
from 20, with 100 signals in 6 windows. infer(previous=) labels the last layer, so with more layers its answer does not
grow, though the table of all labels does. The target is a growth of at most 12."""
MAX_GROWTH = 12


def seconds(call: Callable[..., Any], *arguments: Any, **keywords: Any) -> float:
    return timed(call, *arguments, **keywords)[1]


def over_time(n_nodes: int, n_layers: int, seed: int) -> dict[str, float]:
    net, _ = mm.generate.planted(n_nodes, n_layers, max(n_nodes // 50, 2), keep=0.98, mixing=0.2, seed=seed)
    earlier = mm.detect(net.select(layer=slice(0, n_layers - 2)), method="leiden")
    return {"moves": seconds(mm.moves, earlier), "infer(previous=)": seconds(mm.infer, net, previous=earlier)}


def log(n_contacts: int, seed: int) -> dict[str, float]:
    rng, n_people = np.random.default_rng(seed), n_contacts // 500
    sources = rng.integers(n_people, size=n_contacts)
    targets = (sources + rng.integers(1, 20, n_contacts)) % n_people
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(30 * 86400, size=n_contacts), "s")
    return {"from_contacts": seconds(mm.from_contacts, pd.DataFrame({"time": times, "i": sources, "j": targets}))}


def tissue(n_cells: int, seed: int) -> dict[str, float]:
    cells = banded_tissue(np.random.default_rng(seed), n_cells // 3)
    net, building = timed(mm.MultilayerNetwork.from_anndata, cells, spatial="spatial", sections="sample")
    found, solving = timed(mm.infer, net)
    drawing = seconds(drawn, lambda: mm.plot.layers(found, positions="spatial"))
    return {"from_anndata": building, "infer": solving, "plot.layers": drawing}


def cohort(n_subjects: int, seed: int) -> dict[str, float]:
    rng = np.random.default_rng(seed)
    scans = {subject: group_signals(rng, np.arange(100) % 4, 0.6, 180) for subject in range(n_subjects)}
    runs, solving = timed(mm.infer, mm.from_timeseries(scans, window=30, aspects="subject"), by="subject")
    return {"infer(by=)": solving, "moves": seconds(mm.moves, runs)}


STUDIES: dict[str, tuple[Callable[[int, int], dict[str, float]], int]] = {  # and the usual size
    "nodes": (lambda count, seed: over_time(count, 10, seed), 2000),
    "layers": (lambda count, seed: over_time(200, count, seed), 50),
    "contacts": (log, 200_000),
    "cells": (tissue, 3000),
    "subjects": (cohort, 20),
}


def run(options: Options) -> Report:
    report = Report(METHOD)
    for what, (study, size) in STUDIES.items():
        small = study(size // 10, options.seed)  # compiles
        usual, large = (small, small) if options.tiny else (study(each, options.seed) for each in (size, 10 * size))
        for name in usual:
            growth = large[name] / usual[name]
            row = {"usual": usual[name], "ten times": large[name], "growth": growth}
            report.rows.append({"step": name, "more": what} | row)
            report.targets[f"{name}, more {what}: grows at most {MAX_GROWTH} times ({growth:.1f})"] = (
                growth <= MAX_GROWTH
            )
    return report
