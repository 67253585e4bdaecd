"""Cross-validation on the noisy, uneven networks, against the best omega in hindsight."""

import multilayer_mod as mm
from benchmarks.measure import quietly
from benchmarks.report import Options, Report
from benchmarks.uneven import cases, nmi

METHOD = """\
mm.cross_validate(net) on the six uneven networks. NMI is the mean over the layers, with the planted labels; the best is
that of the default method at the best of the case's six omegas. The last column is that of mm.infer(net)."""


def run(options: Options) -> Report:
    report = Report(METHOD)
    for name, mixing, net, planted, omegas in cases(options):
        best, at = max((nmi(quietly(mm.detect, net, omega=omega), planted), omega) for omega in omegas)
        choice = quietly(mm.cross_validate, net, progress=False)
        reached, inferred = nmi(choice.partition, planted), nmi(quietly(mm.infer, net), planted)
        row = {"omega": choice.omega, "NMI": reached, "best NMI": best, "best omega": at, "infer NMI": inferred}
        report.rows.append({"case": name, "mixing": mixing, **row})
        case = f"{name} at mixing {mixing}"
        report.targets[f"{case}: infer is no worse ({inferred - reached:+.3f})"] = inferred >= reached
        report.targets[f"{case}: within 0.03 of the best NMI ({reached - best:+.3f})"] = reached >= best - 0.03
    return report
