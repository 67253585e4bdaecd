"""What each constant of mm.infer, mm.hierarchy and mm.confidence does, at half and at twice its value."""

from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import multilayer_mod as mm
from benchmarks import choosing, controls, faint, moved, resampling, scales
from benchmarks.cases import FAINT, faint_case
from benchmarks.labelled import CASES, labelled_case, labelled_folder
from benchmarks.measure import quietly
from benchmarks.overriding import overridden, value_of
from benchmarks.report import NO_DATA, Options, Report

METHOD = """\
Each constant at half and at twice its value, with the others as they are. For a share or a ratio near 1, it is the
distance from 1 that is halved and doubled. A cell has the two results in that order, and is empty where the constant
is not measured. To save time there is one seed, one network from each family of controls, and no {slow}.
So compare with the first row, not with the other sections. The second row is the defaults on the next two seeds, and
shows how much is chance. "AMI" is that of mm.infer(net) on the labelled cases. In the last column, "faint AMI" is
on the first faint case of each coupling, "planted levels" counts the right results among three networks of each kind
in "Groups within groups", and "calibration" is the mean over "Confidence by resampling". The other scores are
those of "Choosing for the user"."""
SLOW = "acm", "freebase", "osmfish", "digits"
NEAR_ONE = {
    *("TIE", "NEAR_TIE", "MAX_FAINT_STABILITY", "MIN_SPLIT_STABILITY", "MIN_LEVEL_STABILITY"),
    *("MAX_EXCESS", "MIN_SCALE_RATIO"),
}
OF_INFER = "labelled", "moved", "controls"
TRIED_ON = {
    **dict.fromkeys(["STABILITY_POWER", "N_FOLDS", "PAIRS_FOR_ONE_DEAL", "MIN_Z_SCORE", "MIN_STABILITY"], OF_INFER),
    **dict.fromkeys(["MIN_DENSITY", "TIE", "FIRST_OMEGA", "FIRM_OMEGA", "NEAR_TIE", "DAMPING"], OF_INFER),
    **dict.fromkeys(["MAX_MINGLING", "MIN_SPLIT_STABILITY"], OF_INFER),
    **dict.fromkeys(["MAX_EXCESS", "MAX_FAINT_STABILITY"], (*OF_INFER, "faint")),
    **dict.fromkeys(["MIN_SCALE_RATIO", "MIN_LEVEL_STABILITY"], ("hierarchy", "nested")),
    **dict.fromkeys(["MARGIN_WEIGHT", "MIN_DICE_GAIN"], ("confidence", "resampled")),
    "MIN_GROUP_SHARE": ("counted",),
}
FAINT_CASES = {"ordinal": FAINT[0], "categorical": FAINT[3]}
COLUMNS = "AMI", "moved AMI", "moved F1", "controls"
COUNTS = "controls", "planted levels"  # these scores are summed over the cases, and the others averaged
Rows = list[dict[str, Any]]


class Variant(NamedTuple):
    constant: str = ""  # none for the defaults
    value: float = 0

    def applied(self) -> AbstractContextManager[None]:
        return overridden(*self) if self.constant else nullcontext()


def variants_of(constant: str) -> list[Variant]:
    usual, origin = value_of(constant), int(constant in NEAR_ONE)
    return [Variant(constant, type(usual)(round(origin + factor * (usual - origin), 9))) for factor in (0.5, 2)]


def _labelled(data: Path, name: str, seed: int) -> dict[str, float]:
    case = labelled_case(data, name)
    return {"AMI": case.ami(quietly(mm.infer, case.net, seed=seed).node_labels())}


def _moved(data: Path, name: str, seed: int) -> dict[str, float]:
    moves = moved.with_moves(labelled_case(data, name), seed)
    scores = moves.scores(quietly(mm.infer, moves.case.net, seed=seed))
    return {f"moved {score}": value for score, value in scores.items()}


def _controls(data: Path, name: str, seed: int) -> dict[str, float]:
    return {"controls": int(controls.trial(name, seed)["passed"])}


def _faint(data: Path, name: str, seed: int) -> dict[str, float]:
    net, planted = faint_case(FAINT_CASES[name], seed)
    return {"faint AMI": faint.mean_ami(quietly(mm.infer, net, seed=seed), planted)}


def _hierarchy(data: Path, name: str, seed: int) -> dict[str, float]:
    return {"best level": choosing.best_level(labelled_case(data, name), seed)}


def _nested(data: Path, name: str, seed: int) -> dict[str, float]:
    return {"planted levels": sum(scales.is_right(scales.FAMILIES[name], np.inf, seed + at) for at in range(3))}


def _confidence(data: Path, name: str, seed: int) -> dict[str, float]:
    case = labelled_case(data, name)
    return {"AUC": case.auc(quietly(mm.confidence, choosing.with_number(case, seed), seed=seed))}


def _resampled(data: Path, name: str, seed: int) -> dict[str, float]:
    return {"calibration": resampling.measured(name, seed)["calibration"]}


def _counted(data: Path, name: str, seed: int) -> dict[str, float]:
    case = labelled_case(data, name)
    return {"and number": case.ami(choosing.with_number(case, seed).node_labels())}


class CaseSet(NamedTuple):
    scores: Callable[[Path, str, int], dict[str, float]]
    names: Iterable[str]


SETS = {
    "labelled": CaseSet(_labelled, CASES),
    "moved": CaseSet(_moved, moved.CASES),
    "controls": CaseSet(_controls, controls.FAMILIES),
    "faint": CaseSet(_faint, FAINT_CASES),
    "hierarchy": CaseSet(_hierarchy, CASES),
    "nested": CaseSet(_nested, scales.FAMILIES),
    "confidence": CaseSet(_confidence, CASES),
    "resampled": CaseSet(_resampled, resampling.CASES),
    "counted": CaseSet(_counted, CASES),
}


class Job(NamedTuple):
    variant: Variant
    kind: str  # a key of SETS
    names: tuple[str, ...]
    seed: int


def done(data: Path, job: Job) -> Rows:
    """A row for each case and score."""
    with job.variant.applied():
        return [
            {**job.variant._asdict(), "seed": job.seed, "case": name, "score": score, "result": result}
            for name in job.names
            for score, result in SETS[job.kind].scores(data, name, job.seed).items()
        ]


def jobs_for(constants: Iterable[str], options: Options) -> list[Job]:
    first, *others = options.fresh_seeds()
    kinds = dict.fromkeys(kind for constant in constants for kind in TRIED_ON[constant])
    plans = [(Variant(), kind, first) for kind in kinds]
    plans += [(Variant(), kind, seed) for kind in OF_INFER for seed in others]
    plans += [(each, kind, first) for name in constants for each in variants_of(name) for kind in TRIED_ON[name]]
    quick = {kind: tuple(name for name in SETS[kind].names if name not in SLOW) for kind in kinds}
    return [Job(variant, kind, quick[kind][: 1 if options.tiny else None], seed) for variant, kind, seed in plans]


def _cells(runs: pd.DataFrame) -> dict[str, str]:
    """For each column of the table, the results of these runs: one for each value or seed."""
    cells, own = {}, []
    for score, rows in runs.groupby("score", sort=False):
        results = rows.groupby(["value", "seed"], sort=False)["result"]
        text = ", ".join(results.sum().map("{:.0f}".format) if score in COUNTS else results.mean().map("{:.3f}".format))
        if score in COLUMNS:
            cells[score] = text
        else:
            own.append(f"{score} {text}")
    return cells | {"its own score": "; ".join(own)}


def table_of(runs: pd.DataFrame) -> Rows:
    is_first = runs["seed"] == runs["seed"].min()
    defaults = runs["constant"] == ""
    parts = {"the defaults": runs[defaults & is_first], "on other seeds": runs[~is_first]}
    rows = [{"constant": name, "value": "", "tried": ""} | _cells(part) for name, part in parts.items() if len(part)]
    for name, part in runs[~defaults].groupby("constant", sort=False):
        tried = ", ".join(f"{value:.5g}" for value in part["value"].unique())
        rows.append({"constant": name, "value": f"{value_of(name):.4g}", "tried": tried} | _cells(part))
    return rows


def best_without(runs: pd.DataFrame, score: str, family: str) -> Variant:
    """The variant with the highest mean score on the other families' cases. The defaults win a tie."""
    rows = runs[(runs["score"] == score) & (runs["seed"] == runs["seed"].min())]
    rows = rows[[CASES[name].family != family for name in rows["case"]]]
    if rows.empty:
        return Variant()
    constant, value = rows.groupby(["constant", "value"])["result"].mean().round(9).idxmax()
    return Variant(constant, type(value_of(constant))(value)) if constant else Variant()


def left_out_jobs(runs: pd.DataFrame, options: Options) -> list[Job]:
    """Each case, the slow ones too, with the variant that the other families chose."""
    return [
        Job(best_without(runs, score, CASES[name].family), kind, (name,), seed)
        for kind, score in {"labelled": "AMI", "moved": "moved F1"}.items()
        for name in list(SETS[kind].names)[: 1 if options.tiny else None]
        for seed in options.fresh_seeds()
    ]


def left_out_notes(left_out: pd.DataFrame) -> list[str]:
    means = left_out.groupby("score")["result"].mean()
    scores = (
        "With each family left out in turn, the row and value that do best on the other families are taken, by AMI for "
        "the labelled cases and by F1 for the moved ones. All the family's cases are then scored with that, on three "
        f"seeds. The labelled cases have a mean AMI of {means['AMI']:.3f}, and the moved cases an AMI of "
        f"{means['moved AMI']:.3f} and an F1 of {means['moved F1']:.3f}."
    )
    limit = (
        "These means are no test on unseen networks. The form of the method was designed with all the cases in view, "
        "and so were the defaults, from which each candidate differs in one constant."
    )
    return [scores, limit]


def report_from(results: Callable[[list[Job]], Iterable[Rows]], options: Options) -> Report:
    def frame(jobs: list[Job]) -> pd.DataFrame:
        return pd.DataFrame(row for rows in results(jobs) for row in rows)

    runs = frame(jobs_for(["TIE"] if options.tiny else list(TRIED_ON), options))
    left_out = frame(left_out_jobs(runs, options))
    method = METHOD.format(slow=f"{', '.join(SLOW[:-1])} or {SLOW[-1]}")
    means = left_out.groupby("score")["result"].mean().to_dict()
    return Report(method, table_of(runs), details=[{"case": "left out"} | means], notes=left_out_notes(left_out))


def run(options: Options) -> Report:
    if not (data := labelled_folder()):
        return Report(NO_DATA)
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        each: Any = map if options.tiny else pool.map
        return report_from(partial(each, partial(done, data)), options)
