"""mm.infer and mm.confidence where communities can hardly be detected, and where there are none."""

from itertools import product

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import linear_sum_assignment

import multilayer_mod as mm
from benchmarks.cases import FAINT, Faint, faint_case
from benchmarks.controls import places
from benchmarks.measure import quietly
from benchmarks.report import Options, Report
from multilayer_mod.errors import Array

METHOD = """\
Planted networks that are close to what can be detected at all, named by nodes, layers, communities and mixing. Each
figure is the mean over three networks. The score is the mean AMI over the layers. The limit is that of belief
propagation which is told the true model and starts from the true labels, on two other networks. "calibration" is the
mean gap between mm.confidence and the share of right labels, over ten bins. "gap" is how far mm.detect at omega 4 and
effort 10 ends below a Leiden run from the planted labels."""
MAX_CALIBRATION_ERROR = 0.05


def is_right(sure: "mm.Confidence", planted: Array) -> pd.Series:
    """For each copy with an edge, whether its community is the one that is matched with its planted group."""
    table = sure.to_frame()
    true = planted[places(sure.partition.network, table)]
    counts = pd.crosstab(table["community"], true)
    found, groups = linear_sum_assignment(counts.to_numpy(), maximize=True)
    return table["community"].map(dict(zip(counts.index[found], counts.columns[groups], strict=True))) == true


def binned_gap(chances: pd.Series, right: pd.Series) -> float:
    """The mean gap between the chances that are claimed and the share that is right, in ten bins."""
    bins = (10 * chances).astype(int).clip(upper=9)
    return float((right - chances).groupby(bins).sum().abs().sum() / max(len(chances), 1))


def calibration_error(sure: "mm.Confidence", planted: Array) -> float:
    return binned_gap(sure.to_frame()["confidence"], is_right(sure, planted))


def mean_ami(found: "mm.Partition", planted: Array) -> float:
    return float(mm.compare(found, planted).by_layer["ami"].mean())


def measured(case: Faint, seed: int) -> dict[str, float]:
    net, planted = faint_case(case, seed)
    plain, found = (quietly(call, net, seed=seed) for call in (mm.detect, mm.infer))
    row = {"detect": mean_ami(plain, planted), "infer": mean_ami(found, planted)}
    row["calibration"] = calibration_error(quietly(mm.confidence, found, seed=seed), planted)
    if case.coupling == "ordinal":
        told = quietly(mm.detect, net, method="leiden", initial=planted, omega=4)
        row["gap %"] = 100 * (1 - quietly(mm.detect, net, omega=4, effort=10, seed=seed).quality / told.quality)
    return row


def noise(size: int, exponent: float | None, weighted: bool, seed: int) -> "mm.MultilayerNetwork":
    """Four layers without communities, in order for every other seed. Weights are log-normal."""
    net, rng = (
        mm.generate.planted(size, 4, 1, degree=8, degree_exponent=exponent, seed=seed)[0],
        np.random.default_rng(seed),
    )
    uppers = [sparse.triu(net.adjacency(layer), format="csr") for layer in net.layers]
    for upper in uppers:
        upper.data = rng.lognormal(sigma=weighted, size=upper.nnz)
    return mm.MultilayerNetwork.from_arrays([upper + upper.T for upper in uppers], ordered=bool(seed % 2))


def beside_noise(size: int, seed: int) -> float:
    """The ARI for two planted layers and one of noise with five times their degree and weight."""
    clear, planted = mm.generate.planted(size, 2, 4, keep=1, seed=seed)
    heavy = 5 * mm.generate.planted(size, 1, 1, degree=80, seed=seed + 1)[0].adjacency(0)
    net = mm.MultilayerNetwork.from_arrays([clear.adjacency(0), clear.adjacency(1), heavy])
    return mm.compare(quietly(mm.infer, net, seed=seed), planted[0]).ari


def run(options: Options) -> Report:
    report, size, repeats = Report(METHOD), 100 if options.tiny else 400, 1 if options.tiny else 10
    seeds, tiny = options.fresh_seeds(), FAINT[0]._replace(n_nodes=60, n_layers=4, mixing=0.3)
    for case in [tiny] if options.tiny else FAINT:
        name, row = (
            ", ".join(map(str, (*case[:3], case.mixing, case.coupling))),
            pd.DataFrame([measured(case, seed) for seed in seeds]).mean(),
        )
        report.rows.append({"case": name, "limit": case.limit} | row.to_dict())
        most = {"below the limit": 0.05, "calibration": MAX_CALIBRATION_ERROR, "gap %": 0.3}
        for key, value in (row.to_dict() | {"below the limit": case.limit - row["infer"]}).items():
            if key in most:
                report.targets[f"{name}: {key} at most {most[key]} ({value:.3g})"] = bool(value <= most[key])
    for exponent, weighted in product((None, 2.2), (False, True)):
        nets = (noise(size, exponent, weighted, seeds[0] + at) for at in range(repeats))
        count = sum(quietly(mm.infer, net).n_communities == 1 for net in nets)
        kind = f"{'Weighted' if weighted else 'Unweighted'} noise with {'power-law' if exponent else 'even'} degrees"
        report.notes.append(line := f"{kind}, {size} nodes in 4 layers: one community in {count} of {repeats}.")
        report.targets[line] = count >= 0.9 * repeats
    ari = np.mean([beside_noise(size, seed) for seed in seeds])
    report.notes.append(
        line := f"Two planted layers and one of noise with five times their degree and weight: ARI {ari:.3f}."
    )
    report.targets[line] = bool(ari >= 0.95)
    return report
