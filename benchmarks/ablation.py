"""What each heuristic of the search is worth: the default method with one switched off at a time."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from importlib import import_module
from tempfile import TemporaryDirectory
from time import process_time
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
import pandas as pd

import multilayer_mod as mm
from benchmarks import real, solvers
from benchmarks.cases import Problem, Recipe, atlas_case, comparison_problems, data_folder, planted_problem
from benchmarks.measure import measure_warm
from benchmarks.networks import CASES, Table, real_case, united, vieclus_modularities
from benchmarks.report import Options, Report
from multilayer_mod.errors import Array

METHOD = """\
The default method with one heuristic switched off, on the real, one-layer and uneven cases, two atlases of 100,000
cells, and two planted networks whose layers share little, with three seeds each; and on the 77 problems, which the
seeds share out. The loss is the share of the quality that this costs: its mean over the families, with the standard
error that the seeds give that, and its mean in the family that loses most. Time is the processor's, as a multiple of
that with nothing off."""
SEEDS = 3

# The constants that switch a heuristic off. Each entry of the search's tables is also taken out in turn.
SWITCHES: dict[str, dict[str, float]] = {
    "annealing": {"heat": 0.0},
    "revisiting the undecided": {"undecided_margin": 0.0},
    "a higher resolution at first": {"max_sharpening": 1.0},
    "windows": {"window_degree": np.inf},
    "matching": {"max_slices": 0},
    "scrambling": {"scramble_work": 0},
}
IN_KERNELS = {
    "table_size",
    "link_table_size",
    "shuffle_range",
    "few_communities",
    "draws",
    "look_ups",
    "undecided_margin",
}
ENGINE, SEARCH = "multilayer_mod.solvers.engine.", "multilayer_mod.solvers.search."


class Change(NamedTuple):
    constants: dict[str, float]
    without: str = ""  # "recombination", or an entry of the search's tables


class Trial(NamedTuple):
    case: Table | Problem
    keywords: dict[str, Any]  # for mm.detect

    @property
    def name(self) -> str:
        return self.case.name


def apply(change: Change) -> None:
    """For the rest of this process. It does nothing once the solvers are loaded, since they keep their constants."""
    if ENGINE + "graph" in sys.modules:
        assert change == getattr(sys.modules[ENGINE + "tuning"], "applied", None), "The solvers were loaded too early."
        return
    tuning: Any = import_module(ENGINE + "tuning")
    tuning.TUNING, tuning.applied = tuning.TUNING._replace(**change.constants), change
    loop: Any = import_module(SEARCH + "loop")
    loop.PERTURBATIONS.pop(change.without, None)
    loop.STARTS.pop(change.without, None)
    if change.without == "recombination":
        loop.recombine = lambda graph, one, other, *_: other if other.score > one.score else one


def solve(change: Change, trial: Trial) -> solvers.Run:
    apply(change)
    case, start = trial.case, process_time()
    found = real.ours(case, **trial.keywords) if isinstance(case, Table) else solvers.detect(case, **trial.keywords)
    return solvers.Run(found.labels, process_time() - start)


def solved(change: Change, trials: list[Trial]) -> tuple[Array, Array]:
    """The quality and the processor's seconds for each trial, from a fresh process."""
    with ExitStack() as stack:
        if IN_KERNELS & set(change.constants):
            stack.enter_context(patch.dict(os.environ, NUMBA_CACHE_DIR=stack.enter_context(TemporaryDirectory())))
        runs = measure_warm(partial(solve, change), trials, trials[0]).runs
    pairs = zip(trials, runs, strict=True)
    qualities = [(case.score if isinstance(case, Table) else case.quality)(run.labels) for (case, _), run in pairs]
    return np.array(qualities), np.array([run.seconds for run in runs])


def heuristics() -> list[str]:
    """Without the first two starts, one of which every network needs, and those that are too slow for the default."""
    loop: Any = import_module(SEARCH + "loop")
    starts = [name for name, start in loop.STARTS.items() if not start.slow]
    return [*SWITCHES, "recombination", *starts[2:], *loop.PERTURBATIONS]


def uneven_problems(options: Options) -> Iterator[Problem]:
    """Noisy networks with uneven degrees and sizes, after Bazzi et al. (2020)."""
    recipes: list[tuple[str, tuple[int, int, int], dict[str, Any], list[float]]] = [
        ("drifting", (150, 100, 5), {"coupling": "ordinal", "keep": 0.95}, [2.0]),
        ("related", (1000, 15, 10), {"coupling": "categorical", "max_degree": 150}, [0.2, 0.05]),
    ]
    for name, sizes, keywords, omegas in recipes:
        for mixing in (0.7,) if options.tiny else (0.5, 0.7, 0.8):
            shape = (40, 4, 2) if options.tiny else sizes
            net, _ = mm.generate.uneven(*shape, mixing=mixing, seed=options.seed, **keywords)
            layers = [net.adjacency(layer) for layer in net.layers]
            yield from (Problem(f"{name} {mixing}", layers, keywords["coupling"], omega) for omega in omegas)


def little_shared(options: Options) -> list[Problem]:
    recipes = Recipe(1500, 10, 10, 0.3, "categorical", 0.1), Recipe(1000, 20, 10, 0.3, "ordinal", 0.3)
    return [planted_problem(recipe.coupling, recipe, options.seed)[0] for recipe in recipes]


def families(options: Options) -> Iterator[tuple[str, Table | Problem]]:
    yield from (("uneven", problem) for problem in uneven_problems(options))
    if options.tiny:
        return
    yield from (("atlas", atlas_case(100_000, n_layers, options.seed)) for n_layers in (1, 2))
    yield from (("little shared", problem) for problem in little_shared(options))
    if data := data_folder(*CASES, "../expected"):
        tables = {name: real_case(data, name) for name in CASES}
        yield from (("real", table) for table in tables.values())
        yield from (("one layer", united(tables[name])) for name in vieclus_modularities(data.parent / "expected"))
        yield from (("77 problems", problem) for problem in comparison_problems(data))


def run(options: Options) -> Report:
    seeds = range(SEEDS * options.seed, SEEDS * options.seed + (2 if options.tiny else SEEDS))
    listed = [
        (family, replace(case, seed=seed))
        for place, (family, case) in enumerate(families(options))
        for seed in ([seeds[place % len(seeds)]] if family == "77 problems" else seeds)
    ]
    report, trials = Report(METHOD), [Trial(case, {}) for _, case in listed]
    frame = pd.DataFrame([{"family": family, "seed": case.seed} for family, case in listed])
    full, full_seconds = solved(Change({}), trials)
    for off in heuristics()[: 1 if options.tiny else None]:
        quality, seconds = solved(Change(SWITCHES.get(off, {}), off), trials)
        losses = frame.assign(loss=100 * (1 - quality / full)).pivot_table("loss", "seed", "family")
        by_seed, by_family = losses.mean(axis=1), losses.mean()
        report.rows.append(
            {"without": off, "loss %": float(by_seed.mean()), "error": float(by_seed.sem())}
            | {"most in": by_family.idxmax(), "loss there %": float(by_family.max())}
            | {"time": float(np.exp(np.log(seconds / full_seconds).mean()))}
        )
        report.details.append({"without": off} | by_family.to_dict())
    return report
