"""Whether the confidence of mm.moves is the chance that a move is real."""

from collections.abc import Callable

import numpy as np
import pandas as pd

import multilayer_mod as mm
from benchmarks import controls
from benchmarks.faint import binned_gap
from benchmarks.labelled import labelled_case, labelled_folder
from benchmarks.labelled_files import football_seasons
from benchmarks.made_up import Rng, group_signals
from benchmarks.measure import quietly
from benchmarks.moved import CASES, Moved, with_moves
from benchmarks.report import NO_DATA, Options, Report, rows_of

METHOD = """\
mm.moves(mm.infer(net)) on three draws of each case. In the cases of "Who moved", a listed move is right if its node was
given another group, as for the F1 there. Football's own changes of conference are right too.
"calibration" is the mean gap between the confidence and the share that is right, in ten bins; the row "all"
pools the cases. In the last three cases nobody moves; the signals are those of 60 nodes in four groups, in ten windows
of 30 samples. "sure" is the share of the nodes with a wrong move whose confidence is over 0.9. The constants of the
confidence were fitted to such cases, on other seeds."""
MAX_CALIBRATION_ERROR, MAX_SURE = 0.1, 0.02


def stationary_signals(rng: Rng) -> controls.Drawn:
    groups = np.arange(60) % 4
    return mm.from_timeseries(group_signals(rng, groups, rng.uniform(0.4, 0.8), 300), window=30), groups


STILL: dict[str, Callable[[Rng], controls.Drawn]] = {
    "bursty contacts": controls.bursty_contacts,
    "lasting friendships": controls.lasting_friendships,
    "stationary signals": stationary_signals,
}


def listed(net: "mm.MultilayerNetwork", seed: int) -> pd.DataFrame:
    return pd.DataFrame(quietly(mm.moves, quietly(mm.infer, net, seed=seed), seed=seed))


def marked(moves: pd.DataFrame, moved: Moved, also_moved: pd.Index | None = None) -> pd.DataFrame:
    """The moves of the nodes with a known group, and whether each is right."""
    groups = moved.case.groups
    moves = moves[moves["node"].isin(groups.index)]
    movers = groups.index[groups != moved.later_groups]
    return moves.assign(right=moves["node"].isin(movers if also_moved is None else movers.union(also_moved)))


def summary(draws: list[pd.DataFrame], n_nodes: int) -> dict[str, float]:
    moves = pd.concat(draws, ignore_index=True)
    n_sure = sum(each.query("confidence > 0.9 and not right")["node"].nunique() for each in draws)
    return {
        "moves": len(moves) / len(draws),
        "right": moves["right"].mean(),
        "confidence": moves["confidence"].mean(),
        "calibration": binned_gap(moves["confidence"], moves["right"]),
        "sure": n_sure / n_nodes,
    }


def run(options: Options) -> Report:
    if not (data := labelled_folder()):
        return Report(NO_DATA)
    seeds, rows, n_nodes = options.fresh_seeds(), {}, 0
    everything: list[pd.DataFrame] = []
    n_conferences = football_seasons(data.parent / "labelled/football.csv")[1].groupby("node")["Conf"].nunique()
    for name in CASES[: 1 if options.tiny else None]:
        case, draws = labelled_case(data, name), []
        for seed in seeds:
            moved = with_moves(case, seed)
            also_moved = n_conferences.index[n_conferences > 1] if name == "football" else None
            draws.append(marked(listed(moved.case.net, seed), moved, also_moved))
        rows[name] = summary(draws, len(seeds) * len(case.groups))
        everything, n_nodes = everything + draws, n_nodes + len(seeds) * len(case.groups)
    mean = np.mean([row["calibration"] for row in rows.values()])
    rows["all"] = summary(everything, n_nodes)
    report = Report(METHOD, notes=[f"The mean of the ten cases' calibration errors is {mean:.3f}."])
    error = rows["all"]["calibration"]
    report.targets[f"calibration at most {MAX_CALIBRATION_ERROR} ({error:.3f})"] = error <= MAX_CALIBRATION_ERROR
    for name in list(STILL)[-1 if options.tiny else 0 :]:
        nets = [STILL[name](np.random.default_rng(seed))[0] for seed in seeds]
        draws = [listed(net, seed).assign(right=False) for net, seed in zip(nets, seeds, strict=True)]
        rows[name] = summary(draws, sum(len(net.nodes) for net in nets))
        del rows[name]["calibration"]
        share = rows[name]["sure"]
        report.targets[f"{name}: at most {MAX_SURE:.0%} surely move ({share:.1%})"] = share <= MAX_SURE
    report.rows = rows_of(pd.DataFrame(rows).T)
    return report
