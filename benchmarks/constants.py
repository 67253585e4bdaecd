"""What each constant of the optimiser does: a third of it and three times it, on networks where it matters."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import ablation
from benchmarks.ablation import SEEDS, Change, Trial, solved
from benchmarks.cases import (
    FAINT,
    GROWTH_CASES,
    Problem,
    Recipe,
    atlas_case,
    comparison_problems,
    data_folder,
    faint_case,
    planted_problem,
)
from benchmarks.networks import CASES, real_case
from benchmarks.report import NO_DATA, Options, Report

METHOD = """\
Each constant at a third and at three times its value, with three seeds. The loss is the mean share of the quality
that this costs, and time is the processor's, as a multiple of that with the constant as it is; a difference in time
of under a fifth is noise. The networks: sparse, college_msg and homo; dense, fmri; forum, mathoverflow; noisy, the
uneven cases at mixing 0.8; faint, the faintest ordinal case at omega 4 and effort 10; small, eleven of the 77
problems; limits, two of those with a fixed number of communities; cells, one run on an atlas of 300,000; large and
deep, the tenths of those cases; little shared, as in the ablation; plain, single runs on the sparse ones and on
four and twelve coupled layers of 100 nodes."""

MATTERS_ON = {
    "sparse": "heat warm_rounds undecided_margin max_sharpening sparse_density passes min_pass_gain min_gain work",
    "dense": "link_table_size max_windows",
    "forum": "table_size look_ups min_visits",
    "noisy": "balance max_omega_factor all_pairs_factor window_degree long_window_factor",
    "faint": "max_belief_communities",
    "small": "small_extent scramble_work scramble_visits scramble_attempts max_batch",
    "limits": "max_repairs repair_visits",
    "cells": "shuffle_range region_size coarse_region_size max_regions coarse_links min_gain_in_regions",
    "large": "max_settled_gain decisive_extent",
    "deep": "few_communities draws",
    "little shared": "small_clique max_slices",
    "plain": "plain_passes collapsing_layers",
}


def trials_of(family: str, data: Path, options: Options) -> list[Trial]:
    cases: list[Any]
    match family:
        case "sparse" | "plain":
            cases = [real_case(data, name) for name in ("college_msg", "homo")]
            for n_layers in (4, 12) if family == "plain" else ():
                cases.append(planted_problem(family, Recipe(100, n_layers, 5, 0.7, "categorical", 0.5))[0])
        case "dense" | "forum":
            cases = [real_case(data, "fmri" if family == "dense" else "mathoverflow")]
        case "small" | "limits":
            cases = comparison_problems(data)[3::7] if family == "small" else comparison_problems(data)[21:33:11]
        case "cells":
            cases = [atlas_case(300_000, 1, options.seed)]
        case "large" | "deep":
            cases = [planted_problem(family, GROWTH_CASES[family][0], options.seed)[0]]
        case "faint":
            layers = (net := faint_case(FAINT[1], options.seed)[0]).layers
            cases = [Problem(family, [net.adjacency(layer) for layer in layers], "ordinal", 4.0)]
        case "noisy":
            cases = [case for case in ablation.uneven_problems(options) if case.name.endswith("0.8")]
        case _:
            cases = ablation.little_shared(options)
    keywords: dict[str, Any] = {"method": "leiden"} if family in ("plain", "cells") else {}
    keywords |= {"n_communities": 8} if family == "limits" else {}
    keywords |= {"effort": 10} if family == "faint" else {}
    seeds = range(SEEDS * options.seed, SEEDS * options.seed + (1 if options.tiny else SEEDS))
    return [Trial(replace(case, seed=seed), keywords) for seed in seeds for case in cases]


def run(options: Options) -> Report:
    from multilayer_mod.solvers.engine.tuning import TUNING

    if not (data := data_folder(*CASES)):
        return Report(NO_DATA)
    report = Report(METHOD)
    for family, names in ({"limits": "max_repairs"} if options.tiny else MATTERS_ON).items():
        full, full_seconds = solved(Change({}), trials := trials_of(family, data, options))
        for name in names.split():
            row = {"constant": name, "value": (value := getattr(TUNING, name)), "on": family}
            for side, factor in ("a third", 1 / 3), ("three times", 3):
                other = round(value * factor) if isinstance(value, int) else value * factor
                quality, seconds = solved(Change({name: other}), trials)
                row[f"{side}: loss %"] = round(100 * float(np.mean(1 - quality / full)), 3) + 0.0
                row[f"{side}: time"] = round(float(np.exp(np.log(seconds / full_seconds).mean())), 2)
            report.rows.append(row)
    return report
