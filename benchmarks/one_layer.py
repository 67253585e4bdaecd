"""Real networks of one layer, against the highest modularity known."""

from dataclasses import replace
from statistics import fmean, median

from benchmarks.cases import data_folder
from benchmarks.networks import real_case, united, vieclus_modularities
from benchmarks.real import SEEDS, ours
from benchmarks.report import NO_DATA, Options, Report

METHOD = """\
Real cases with their layers united, and each edge of weight 1. The gap is from the modularity that VieClus 1.3.1
reached in 45 seconds, which is on record and is not run here. It is the mean of five seeds, and the seconds their
median."""


def run(options: Options) -> Report:
    if not (data := data_folder("../expected")):
        return Report(NO_DATA)
    report, gaps = Report(METHOD), []
    for name, best in list(vieclus_modularities(data.parent / "expected").items())[: 1 if options.tiny else None]:
        table = united(real_case(data, name))
        ours(table, method="leiden")  # compiles
        for effort in (1,) if options.tiny else (1, 10):
            seeds = range(SEEDS * options.seed, SEEDS * options.seed + (1 if options.tiny else SEEDS))
            runs = [ours(replace(table, seed=seed), effort=effort) for seed in seeds]
            modularity = fmean(table.score(run.labels) for run in runs) / (2 * len(table.edges))
            gap, seconds = 100 * (1 - modularity / best), median(run.seconds for run in runs)
            report.rows.append(
                {"case": name, "effort": effort, "seconds": seconds, "modularity": modularity, "gap %": gap}
            )
            if effort == 1:
                report.targets[f"{name}: the default is within 0.1% of VieClus ({gap:.3f}%)"] = gap <= 0.1
            else:
                gaps.append(gap)
    if gaps:
        report.targets[f"effort=10 is level with VieClus in the mean ({fmean(gaps):+.3f}%)"] = fmean(gaps) <= 0
    return report
