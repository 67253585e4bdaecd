"""Cross-validation on the noisy, uneven networks, against the best omega in hindsight."""

from statistics import median
from time import perf_counter

import multilayer_mod as mm
from benchmarks.choosing import timed
from benchmarks.report import Options, Report
from benchmarks.uneven import cases, nmi

METHOD = """\
mm.cross_validate(net) on the six uneven networks. NMI is the mean over the layers, with the planted labels; the best is
that of the default method at the best of the case's six omegas. Time is a multiple of that of mm.detect(net), the
median of three runs. The last two columns are those of mm.infer(net)."""


def run(options: Options) -> Report:
    report = Report(METHOD)
    for name, mixing, net, planted, omegas in cases(options):
        best, at = max((nmi(mm.detect(net, omega=omega), planted), omega) for omega in omegas)
        unit, start = median(timed(mm.detect, net, omega=1)[1] for _ in range(3)), perf_counter()
        choice = mm.cross_validate(net)
        seconds, reached = perf_counter() - start, nmi(choice.partition, planted)
        row = {"omega": choice.omega, "NMI": reached, "best NMI": best, "best omega": at, "seconds": seconds}
        found, inferring = timed(mm.infer, net)
        row |= {"times detect": seconds / unit, "infer NMI": nmi(found, planted), "infer time": inferring / unit}
        report.rows.append({"case": name, "mixing": mixing, **row})
        report.targets[f"{name} at mixing {mixing}: infer is no worse"] = row["infer NMI"] >= reached
        target = f"{name} at mixing {mixing}: within 0.03 of the best NMI ({reached - best:+.3f})"
        target += f", in at most 40 times detect ({seconds / unit:.0f})"
        report.targets[target] = reached >= best - 0.03 and seconds <= 40 * unit
    return report
