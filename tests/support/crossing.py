"""Every option of `detect` crossed with every other, against the dense formula and enumeration.

    NUMBA_BOUNDSCHECK=1 PYTHONPATH=tests/support python -m crossing --seconds 3600

A case is made from its seed alone, so `--first SEED --cases 1` repeats one. A crash or a hang ends the process, and
the last seed printed is the culprit.
"""

import faulthandler
import time
import warnings
from argparse import ArgumentParser
from collections import Counter
from dataclasses import replace
from itertools import count

import numpy as np
import oracle
from scipy.sparse.csgraph import connected_components
from strategies import NULL_MODELS, pick, random_problem

import multilayer_mod as mm

SEARCHES = ("auto", "leiden", "exact")
BASELINES = ("mspec", "louvain", "mean_spectral", "layerwise_spectral")
ENUMERATED = 8  # sets of copies, up to which every partition is tried
HUNG = 300  # seconds for one case, compiling included


def with_omega(model, function):
    omega = model.objective["omega"]
    omega = {key: function(value) for key, value in omega.items()} if isinstance(omega, dict) else function(omega)
    return replace(model, objective=model.objective | {"omega": omega})


def drawn_problem(rng, seed):
    """A usual problem, at times with many idle copies, weights of another scale, defaults or an infinite omega."""
    form = pick(rng, "flat", "flat", "flat", "grid", "ragged", "many")
    copies = pick(rng, 8, 8, 8, 12, 18, 18, 60, 160, *[1500] * (seed % 16 == 0))
    problem = random_problem(seed, form, pick(rng, *NULL_MODELS), *(rng.random(2) < 0.35).tolist(), copies)
    model, omega = problem.model, problem.model.objective["omega"]
    active = rng.random(model.present.shape) < pick(rng, 1, 1, 0.6, 0.25)
    model.A *= active[:, :, None] * active[:, None, :] * pick(rng, *[1] * 8, 1e-9, 1e9)
    if rng.random() < 0.45:
        infinite = (
            {key: pick(rng, np.inf, value) for key, value in omega.items()} if isinstance(omega, dict) else np.inf
        )
        model.objective["omega"] = infinite
    elif rng.random() < 0.5:
        model.objective["omega"] = None
    if rng.random() < 0.2:
        model.objective["gamma"] = None
    return problem


class Truth:
    """The objective on the copies that exist, in supra order."""

    def __init__(self, model):
        there, finite = model.present.ravel(), with_omega(model, lambda omega: omega if omega < np.inf else 0.0)
        self.D, self.mu = oracle.supra_modularity(finite)[np.ix_(there, there)], oracle.mu(finite)
        self.rounding = 1e-9 * (abs(self.D).sum() + self.mu)
        infinite = with_omega(model, lambda omega: float(omega == np.inf))
        binds = np.einsum("sri,ij->sirj", oracle.couplings(infinite, binding=True), np.eye(model.present.shape[1]))
        self.sets = connected_components(binds.reshape(len(there), -1)[np.ix_(there, there)] > 0)[1]
        self.undefined = (binds < 0).any() or oracle.interlayer_edges(infinite).any()
        rule = model.objective["coupling"]  # a penalty is refused even if it is only for copies that are missing
        self.may_be_undefined = isinstance(rule, oracle.Table) and model.objective["omega"] == np.inf

    def quality(self, labels):
        return oracle.quality(self.D, labels)

    def allows(self, labels, n_communities=None, min_size=1, max_size=np.inf, fixed=None):
        sizes = np.unique(labels, return_counts=True)[1]
        pinned, groups = (labels[:0], labels[:0]) if fixed is None else (labels[fixed >= 0], fixed[fixed >= 0])
        return (
            n_communities in (None, len(sizes))
            and min_size <= sizes.min() <= sizes.max() <= max_size
            and len(set(zip(pinned, groups, strict=True))) == len(set(pinned)) == len(set(groups))
            and len(set(zip(labels, self.sets, strict=True))) == self.sets.max() + 1
        )


def drawn_constraints(rng, truth):
    """Constraints, and a partition that meets them. Small problems may get any at all, and then no partition."""
    n_sets, n_copies = truth.sets.max() + 1, len(truth.sets)
    width = rng.integers(1, pick(rng, n_sets, min(n_sets, 5)) + 1)
    witness = pick(rng, rng.integers(width, size=n_sets), rng.permutation(n_sets) % width)[truth.sets]
    sizes = np.unique(witness, return_counts=True)[1]
    limits = {"n_communities": len(sizes), "min_size": sizes.min(), "max_size": sizes.max()}
    pinned = witness
    if n_sets <= ENUMERATED and rng.random() < 0.5:
        low, high = np.sort(rng.integers(1, n_copies + 2, size=2))
        limits = {"n_communities": rng.integers(1, n_sets + 2), "min_size": max(low // 2, 1), "max_size": high}
        pinned = rng.integers(3, size=n_sets)[truth.sets]
    limits["fixed"] = np.where(rng.random(n_copies) < pick(rng, 0.1, 0.3, 1), pinned, -1)
    share = pick(rng, 0, 0.3, 0.6, 0.9)
    return {name: value for name, value in limits.items() if rng.random() < share}, witness


def check(seed):
    """Run one case, and say how it ended."""
    rng = np.random.default_rng([seed, 1])
    problem = drawn_problem(rng, seed)
    truth, present = Truth(oracle.with_defaults(problem.model)), problem.model.present
    small = truth.sets.max() < ENUMERATED
    method = pick(rng, *SEARCHES[: 2 + small] * 4, *BASELINES)
    constraints, witness = drawn_constraints(rng, truth) if method in SEARCHES else ({}, None)
    options = dict(constraints)
    if method in SEARCHES and rng.random() < 0.35:
        other = rng.integers(-1, 3, size=len(witness))[truth.sets]
        options["initial"] = pick(rng, witness, witness, other)
    keywords = options | problem.objective | {"method": method, "seed": seed}
    for name in {"initial", "fixed"} & set(options):
        keywords[name] = np.full(present.shape, -1)
        keywords[name][present] = options[name]
    allowed = [witness]
    if small:
        allowed = [
            row for row in oracle.partitions(truth.sets.max() + 1)[:, truth.sets] if truth.allows(row, **constraints)
        ]

    try:
        found = mm.detect(problem.net, **keywords)
    except mm.InputError as error:
        if "omega cannot be infinite" in str(error) or "cannot penalise" in str(error):
            assert truth.undefined or truth.may_be_undefined, error
            return "no such objective"
        if method == "layerwise_spectral" and "omega=inf forbids" in str(error):
            assert truth.sets.max() + 1 < len(truth.sets), error
            return "the baseline breaks omega=inf"
        assert any(name in str(error) for name in constraints), error
        assert not allowed or (not small and "No partition was found" in str(error)), error
        return "limits missed" if allowed else "limits impossible"

    labels = found.labels[present]
    assert not truth.undefined and (found.labels[~present] == -1).all()
    assert np.array_equal(found.sizes, np.bincount(labels)) and (np.diff(found.sizes) <= 0).all() and found.sizes.all()
    assert truth.allows(labels, **constraints), found.sizes
    assert abs(found.quality - truth.quality(labels)) <= truth.rounding
    assert abs(found.modularity * truth.mu - found.quality * bool(truth.mu)) <= truth.rounding
    initial = options.get("initial")
    if initial is not None and initial.min() >= 0 and truth.allows(initial, **constraints):
        assert found.quality >= truth.quality(initial) - truth.rounding
    if method == "exact":
        best = max(map(truth.quality, allowed))
        assert best - 1000 * truth.rounding <= found.quality <= found.upper_bound <= best + 1000 * truth.rounding
    if rng.random() < 0.1:
        assert np.array_equal(mm.detect(problem.net, **found.parameters, n_jobs=3).labels, found.labels)
    return method


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--cases", type=float, default=np.inf)
    parser.add_argument("--seconds", type=float, default=np.inf)
    arguments, endings, began = parser.parse_args(), Counter(), time.monotonic()
    warnings.simplefilter("error", RuntimeWarning)
    warnings.simplefilter("ignore", mm.MultilayerWarning)
    faulthandler.enable()
    for seed in count(arguments.first):
        if endings.total() >= arguments.cases or time.monotonic() - began > arguments.seconds:
            break
        print(seed, end=" ", flush=True)
        faulthandler.dump_traceback_later(HUNG, exit=True)
        endings[check(seed)] += 1
    print(f"\n{dict(endings)}")


if __name__ == "__main__":
    main()
