"""Small random networks with objectives, each held twice: for the package, and as plain data for the oracle."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import oracle
import pandas as pd
from hypothesis import strategies as st

import multilayer_mod as mm

KINDS = ("categorical", "ordinal")
NULL_MODELS = ("newman", "newman", "newman", "bipartite", "uniform", "constant", "asymmetric", "none")


@dataclass
class Problem:
    model: oracle.Model
    directed: bool
    seed: int

    @cached_property
    def net(self):
        model = self.model
        L, N = model.present.shape
        if model.between is None:
            net = mm.MultilayerNetwork.from_arrays(
                model.A, directed=self.directed, present=model.present, sides=model.sides, loops=True, layers_last=False
            )
        else:
            links = model.between + np.einsum("sij,sr->sirj", model.A, np.eye(L))
            links = links.reshape(L * N, L * N)
            if not self.directed:
                links = np.triu(links) - np.diag(links.diagonal()) / 2
            # An edge of weight zero says that a copy is there.
            rows, columns = np.nonzero((links != 0) | np.diag(model.present.ravel()))
            table = {"source": rows % N, "target": columns % N, "layer": rows // N, "end": columns // N}
            frame = pd.DataFrame(
                {name: pd.Categorical(ids, range(L if name in ("layer", "end") else N)) for name, ids in table.items()}
            )
            net = mm.MultilayerNetwork.from_edgelist(
                frame.assign(weight=links[rows, columns]),
                target_layer="end",
                directed=self.directed,
                aligned=False,
                loops=True,
                sides=model.sides,
            )
        return net.with_layers(pd.MultiIndex.from_tuples(model.layers, names=model.aspects), ordered=model.ordered)

    @cached_property
    def objective(self):
        rule = self.model.objective["coupling"]
        if isinstance(rule, oracle.Table):
            rule = mm.Coupling(rule.weights, rule.present, rule.absent)
        return self.model.objective | {"coupling": rule}

    @cached_property
    def D(self):
        return oracle.supra_modularity(self.model)

    @cached_property
    def labels(self):
        """Some partition, into anything from one community to many."""
        rng, present = np.random.default_rng(self.seed), self.model.present
        return np.where(present, rng.integers(rng.choice([1, 2, 3, 4, 3 * present.size]), size=present.shape), -1)


def pick(rng, *options):
    return options[rng.integers(len(options))]


def mirrored(table):
    """The table, made symmetric in its first two axes."""
    upper = np.triu(np.ones(table.shape[:2], dtype=bool)).reshape(table.shape[:2] + (1,) * (table.ndim - 2))
    return np.where(upper, table, table.swapaxes(0, 1))


def random_weights(rng, size, density, signed, directed, whole):
    weights = rng.integers(1, 3, (size, size)) if whole else rng.uniform(0.1, 2, (size, size))
    weights = weights * (rng.random((size, size)) < density) * np.where(rng.random((size, size)) < 0.35 * signed, -1, 1)
    return (weights if directed else mirrored(weights)).astype(float)


def random_layers(rng, form, most):
    if form == "flat":
        return [(s,) for s in range(rng.integers(1, min(most, 4) + 1))]
    if form == "many":
        return [(s,) for s in range(rng.integers(20, 41))]
    if form == "grid":
        shapes = [shape for shape in [(2, 2), (1, 3), (2, 3), (3, 2), (2, 2, 2)] if np.prod(shape) <= most]
        return list(product(*map(range, pick(rng, *shapes))))
    sizes = pick(rng, *[sizes for sizes in [(1, 2), (3, 1), (2, 1, 3)] if sum(sizes) <= most])
    return [(group, place) for group, size in enumerate(sizes) for place in range(size)]


def random_objective(rng, model, form, null_model):
    L, N = model.present.shape

    def for_layers(*numbers):
        return pick(rng, *numbers, rng.uniform(0.2, 2, L), (rng.integers(4, size=L) / 2).tolist())

    table = oracle.Table(
        pick(rng, None, *(mirrored(rng.integers(4, size=shape) / 2) for shape in [(L, L), (L, L, N)])),
        pick(rng, None, *[mirrored(rng.random((L, L, N)) < 0.6)] * 3),
        pick(rng, "penalize", "penalize", "ignore"),
    )
    kinds = {aspect: pick(rng, *KINDS) for aspect in model.aspects if rng.random() < 0.85}
    coupling = pick(
        rng, None, None, "categorical", "ordinal" if len(model.aspects) == 1 else kinds, kinds, table, table
    )
    omega = pick(rng, 0.0, 0.05, 0.3, 0.3, 1.0, 2.5)
    if form == "many":
        coupling, omega = "categorical", omega / pick(rng, 1, L)
    if isinstance(coupling, dict) and model.between is None and rng.random() < 0.6:
        omega = {aspect: pick(rng, 0.0, 0.1, 0.4, 1.5) for aspect in coupling}
    return {
        "gamma": for_layers(1.0, 1.0, 0.5, 1.7),
        "omega": omega,
        "coupling": coupling,
        "null_model": null_model,
        "gamma_negative": for_layers(None, None, 0.4),
        "layer_weights": for_layers(None, None, None, 2.0),
        "transform": pick(rng, None, None, None, "log"),
    }


def random_problem(seed, form, null_model, signed, directed, max_copies=None):
    rng = np.random.default_rng(seed)
    layers = random_layers(rng, form, (max_copies or 16) // 2)
    L = len(layers)
    most_nodes = 3 if form == "many" else max_copies // L if max_copies else 7
    N = int(rng.integers(2, most_nodes + 1, size=2).max())
    aspects = ("layer",) if len(layers[0]) == 1 else ("first", "second", "third")[: len(layers[0])]
    present = rng.random((L, N)) < pick(rng, 1, 1, 0.75)
    present[rng.integers(L), rng.integers(N)] = True
    sides = rng.permutation(N) % 2 == 0 if null_model == "bipartite" else None
    whole, loops = rng.random(2) < 0.4
    A = np.array([random_weights(rng, N, pick(rng, 0, 0.3, 0.6, 0.6, 0.9), signed, directed, whole) for _ in layers])
    A *= present[:, :, None] * present[:, None, :] * (1 if loops else 1 - np.eye(N))
    if sides is not None:
        A *= sides[:, None] != sides
    between = None
    if rng.random() < 0.25:
        links = random_weights(rng, L * N, 0.25, signed, directed, whole) * np.outer(present, present)
        links = links.reshape(L, N, L, N) * (1 - np.eye(L))[:, None, :, None]
        same = np.eye(N)[None, :, None, :]
        between = pick(rng, abs(links) * same, links * (1 - same), np.where(same, abs(links), links))
    ordered = tuple(aspect for aspect in aspects if rng.random() < 0.4)
    model = oracle.Model(A, present, layers, aspects, ordered, sides, between)
    model.objective = random_objective(rng, model, form, null_model)
    return Problem(model, directed, seed)


def problems(max_copies=None):
    """Problems of every kind. Without a limit on the copies, some have 20 to 40 layers, all coupled."""
    forms = ["flat", "flat", "grid", "ragged"] + ([] if max_copies else ["many"])
    return st.builds(
        random_problem,
        seed=st.integers(0, 2**32 - 1),
        form=st.sampled_from(forms),
        null_model=st.sampled_from(NULL_MODELS),
        signed=st.booleans(),
        directed=st.booleans(),
        max_copies=st.just(max_copies),
    )
