"""How often mm.significance finds what is not there, and how often it finds what is."""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any, NamedTuple

import numpy as np
from scipy.signal import lfilter

import multilayer_mod as mm
from benchmarks.report import Options, Report
from multilayer_mod.errors import Array

METHOD = """\
Each kind has 200 random networks without the effect and 200 with it, and each test has 19 null networks. "false alarms"
and "power" are the shares with p <= 0.05, and "mean p" is without the effect. Matrices have 3 ordered layers of 30
nodes, or 60 if sparse; node factors are log-normal, with sigma 1. Their effect is three groups, with weights or edges 4
times as likely inside, or signs that lean that way. Recordings have 30 autoregressive signals (0.6) of 200 samples, in
windows of 40 that overlap by half; their effect is a source for each of three groups, half as strong in variance as the
noise. In the last rows those sources are as strong as the noise and always there, the effect is that a third of the
signals change group halfway, and the statistic is mean flexibility. Elsewhere omega is 1. Mutual and lasting
edges are those of one graph of 90 nodes, each seen in a direction or in one of 4 layers with a chance of 0.8; their
effect makes an edge 8 times as likely inside a group."""
Rng = np.random.Generator


def matrices(rng: Rng, effect: bool, *, weights: str, sparse: bool = False, directed: bool = False) -> Any:
    size = 60 if sparse else 30
    shape, group = (3, size, size), np.arange(size) % 3
    lift = np.where(np.equal.outer(group, group), 2, 0.5) if effect else np.ones((size, size))
    out = rng.lognormal(0, 1, size)
    factors = np.outer(out, rng.lognormal(0, 1, size) if directed else out)
    draws: dict[str, Callable[[], Array]] = {
        "binary": lambda: rng.random(shape) < 0.1 * np.sqrt(factors) * lift,
        "counts": lambda: rng.poisson(factors * lift * (0.05 if sparse else 1), shape),
        "large counts": lambda: rng.poisson(20 * factors * lift, shape),
        "log-normal": lambda: factors * lift * rng.lognormal(0, 0.5, shape),
        "products": lambda: factors * (rng.random(shape) < 0.15 * lift),
        "signed": lambda: rng.normal(lift - 1, 1, shape),
        "signed, unequal": lambda: factors * rng.normal(2 * (lift - 1), 1, shape) * (rng.random(shape) < 0.2),
    }
    layers = draws[weights]().astype(float)
    layers = np.triu(layers, 1) + (np.tril(layers, -1) if directed else np.triu(layers, 1).swapaxes(1, 2))
    return mm.MultilayerNetwork.from_arrays(layers, ordered=True, directed=directed)


def smooth_noise(rng: Rng, n_signals: int) -> Array:
    return lfilter([0.8], [1, -0.6], rng.normal(size=(n_signals, 250)))[:, 50:]


def recording(rng: Rng, effect: bool, *, common: bool) -> Any:
    signals = smooth_noise(rng, 30) + common * rng.uniform(0.3, 1.5, (30, 1)) * smooth_noise(rng, 1)
    signals += effect * 0.5**0.5 * smooth_noise(rng, 3)[np.arange(30) % 3]
    return mm.from_timeseries(signals, window=40, step=20)


def bare_correlations(rng: Rng, effect: bool) -> Any:
    net = recording(rng, effect, common=True)
    return mm.MultilayerNetwork.from_arrays([net.adjacency(layer) for layer in net.layers], ordered=True)


def repeated_edges(rng: Rng, effect: bool, *, directed: bool) -> Any:
    group = np.arange(90) % 3
    chances = np.where(np.equal.outer(group, group), 0.24, 0.03) if effect else 0.1
    upper = np.triu(rng.random((90, 90)) < chances, 1)
    seen = rng.random((1 if directed else 4, 90, 90)) < 0.8
    layers = (upper | upper.T) & (seen if directed else np.triu(seen) | np.triu(seen).swapaxes(1, 2))
    return mm.MultilayerNetwork.from_arrays(layers, ordered=True, directed=directed)


def groups_in_time(rng: Rng, effect: bool) -> Any:
    sources, group = smooth_noise(rng, 3), np.arange(30) % 3
    signals = sources[group]
    signals[:10, 100:] = sources[(group[:10] + effect) % 3, 100:]
    return mm.from_timeseries(signals + smooth_noise(rng, 30), window=40, step=20)


def mean_flexibility(partition: Any) -> float:
    return float(mm.flexibility(partition).mean())


class Kind(NamedTuple):
    network: Callable[[Rng, bool], Any]
    omega: float = 1.0
    null: str = "auto"
    statistic: Callable[[Any], float] | None = None


KINDS = {
    "binary": Kind(partial(matrices, weights="binary", sparse=True)),
    "counts": Kind(partial(matrices, weights="counts")),
    "counts, directed": Kind(partial(matrices, weights="counts", directed=True)),
    "counts, sparse": Kind(partial(matrices, weights="counts", sparse=True)),
    "counts, large": Kind(partial(matrices, weights="large counts")),
    "log-normal weights": Kind(partial(matrices, weights="log-normal")),
    "products of node factors, sparse": Kind(partial(matrices, weights="products", sparse=True)),
    "signed": Kind(partial(matrices, weights="signed")),
    "signed, sparse, with node factors": Kind(partial(matrices, weights="signed, unequal", sparse=True)),
    "correlations": Kind(partial(recording, common=False)),
    "correlations, with a common signal": Kind(partial(recording, common=True)),
    "the same, without the signals": Kind(bare_correlations),
    "mutual edges": Kind(partial(repeated_edges, directed=True)),
    "edges that last": Kind(partial(repeated_edges, directed=False)),
    "flexibility at omega 4": Kind(groups_in_time, 4, "stationary", mean_flexibility),
    "flexibility at omega 1": Kind(groups_in_time, 1, "stationary", mean_flexibility),
}


def trial(name: str, effect: bool, seed: int, number: int) -> tuple[str, float]:
    kind, rng = KINDS[name], np.random.default_rng([seed, number, *name.encode()])
    net = kind.network(rng, effect)
    result = mm.significance(
        net, null=kind.null, statistic=kind.statistic, omega=kind.omega, n_samples=19, seed=rng, n_jobs=1
    )
    return result.null, result.p_value


def run(options: Options) -> Report:
    report, numbers = Report(METHOD), range(1 if options.tiny else 200)
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        each: Any = map if options.tiny else pool.map
        for name in KINDS:
            without, planted = (
                list(each(partial(trial, name, effect, options.seed), numbers)) for effect in (False, True)
            )
            values = np.array([p for _, p in without])
            alarms, mean = float(np.mean(values <= 0.05)), float(values.mean())
            power = float(np.mean([p <= 0.05 for _, p in planted]))
            report.rows.append(
                {"kind": name, "null": without[0][0], "false alarms": alarms, "mean p": mean, "power": power}
            )
            report.targets[f"{name}: at most 9% false alarms ({alarms:.1%})"] = alarms <= 0.09
            if KINDS[name].statistic is None:  # flexibility is often 0 in all networks, and ties raise p
                report.targets[f"{name}: a mean p from 0.3 to 0.7 ({mean:.2f})"] = 0.3 <= mean <= 0.7
            report.targets[f"{name}: a power of at least 90% ({power:.1%})"] = power >= 0.9
    return report
