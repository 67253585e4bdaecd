"""The definitions, spelled out entry by entry on dense arrays. Nothing here imports the package."""

from dataclasses import dataclass, field, replace
from functools import cache
from itertools import permutations, product

import numpy as np


@dataclass
class Table:
    """A coupling given as arrays."""

    weights: np.ndarray | None = None
    present: np.ndarray | None = None
    absent: str = "penalize"


@dataclass
class Model:
    """A network and an objective, as plain data."""

    A: np.ndarray  # (L, N, N)
    present: np.ndarray  # (L, N)
    layers: list[tuple]
    aspects: tuple[str, ...] = ("layer",)
    ordered: tuple[str, ...] = ()
    sides: np.ndarray | None = None
    between: np.ndarray | None = None  # (L, N, L, N), the data's own links from one layer to another
    objective: dict = field(default_factory=dict)

    def for_layer(self, name, s, default=1.0):
        value = self.objective.get(name)
        return default if value is None else np.broadcast_to(value, len(self.layers))[s]


def strength_model(A, sides=None):
    """Newman's p for weights that are not negative; with sides, Barber's."""
    p, everyone = np.zeros(A.shape), np.ones(len(A), dtype=bool)
    for sources, targets in [(everyone, everyone)] if sides is None else [(sides, ~sides), (~sides, sides)]:
        if total := A[np.ix_(sources, targets)].sum():
            p += np.outer(A.sum(axis=1) * sources, A.sum(axis=0) * targets) / total
    return p


def weights(model, s):
    """The weights of layer s, after the transform."""
    A = model.A[s]
    if model.objective.get("transform") is None or not A.any():
        return A
    sizes = np.sort(abs(A[A != 0]))
    return np.sign(A) * np.log2(1 + abs(A) / sizes[int(0.1 * (len(sizes) - 1))])


def counted(model, s):
    """The weights of layer s, as the null model has them count."""
    A = weights(model, s)
    if model.objective.get("null_model") != "asymmetric" or not A.any():
        return A
    return np.where(A < 0, A * A.clip(0).sum() / abs(A).sum(), A)


def expected(model, s):
    """gamma * p in layer s."""
    A, there, gamma = counted(model, s), model.present[s], model.for_layer("gamma", s)
    name = model.objective.get("null_model", "newman")
    if name == "none":
        return 0 * A
    if name == "constant":
        return gamma * np.outer(there, there)
    if name == "uniform":
        return gamma * np.outer(there, there) * A.sum() / max(there.sum(), 1) ** 2
    sides = model.sides if name == "bipartite" else None
    positive, negative = strength_model(A.clip(0), sides), strength_model((-A).clip(0), sides)
    return gamma * positive - model.for_layer("gamma_negative", s, gamma) * negative


def aspect_coupling(model, kinds, omega, s, r, binding):
    first, second = model.layers[s], model.layers[r]
    differing = [axis for axis in range(len(first)) if first[axis] != second[axis]]
    if len(differing) != 1 or model.aspects[differing[0]] not in kinds:
        return 0.0
    axis, aspect = differing[0], model.aspects[differing[0]]
    low, high = sorted((first[axis], second[axis]))
    in_between = {(*first[:axis], place, *first[axis + 1 :]) for place in range(low + 1, high)}
    if kinds[aspect] == "ordinal" and in_between & set(model.layers) and not binding:
        return 0.0
    return omega[aspect] if isinstance(omega, dict) else omega


def own_couplings(model):
    L, N = model.present.shape
    return np.zeros((L, L, N)) if model.between is None else np.einsum("siri->sri", model.between)


def rule_of(model):
    """The coupling: a kind for each aspect, "categorical" for all pairs, a Table, or None for the data's own."""
    rule = model.objective.get("coupling")
    if rule is None and not own_couplings(model).any():
        grid = set(model.layers) == set(product(*zip(*model.layers, strict=True)))
        kinds = {aspect: "ordinal" if aspect in model.ordered else "categorical" for aspect in model.aspects}
        rule = kinds if grid or model.ordered else "categorical"
    return {model.aspects[0]: rule} if isinstance(rule, str) and len(model.aspects) == 1 else rule


def default_gamma(model):
    if model.objective.get("null_model") != "constant":
        return 1.0
    return sum(abs(weights(model, s)).sum() for s in range(len(model.A))) / (model.present.sum(axis=1) ** 2).sum()


def default_omega(model):
    (L, N), rule = model.present.shape, rule_of(model)
    crossing = model.between is not None and (model.between * (1 - np.eye(N))[None, :, None, :]).any()
    if L == 1 or rule is None or isinstance(rule, Table) or crossing:
        return 1.0
    roots = [
        model.for_layer("layer_weights", s) * np.linalg.norm(np.delete(A[i] + A[:, i], i) / 2)
        for s, A in enumerate(weights(model, s) for s in range(L))
        for i in range(N)
    ]
    scale = np.median([root for root in roots if root] or [1.0])

    def length(axis):
        """The typical number of a node's copies along an axis, or along all of them."""
        lines = [() if axis is None else (*layer[:axis], *layer[axis + 1 :]) for layer in model.layers]
        counts = [
            sum(model.present[r, i] for r in range(L) if lines[r] == lines[s]) for s, i in np.argwhere(model.present)
        ]
        return np.median([count for count in counts if count > 1] or [1])

    if not isinstance(rule, dict) or not rule:
        return 1.2 * scale / max(length(None) - 1, 1)
    lengths = {aspect: length(model.aspects.index(aspect)) for aspect in rule}
    share = scale / max(sum(n > 1 for n in lengths.values()), 1)
    omegas = {
        aspect: 2 * share * (1 - 1 / max(n, 2)) if rule[aspect] == "ordinal" else 1.2 * share / max(n - 1, 1)
        for aspect, n in lengths.items()
    }
    return omegas if len(omegas) > 1 else omegas.popitem()[1]


def with_defaults(model):
    """The model with numbers for a gamma and an omega of None."""
    defaults = {"gamma": default_gamma, "omega": default_omega}
    filled = {name: default(model) for name, default in defaults.items() if model.objective[name] is None}
    return replace(model, objective=model.objective | filled)


def couplings(model, binding=False):
    """Ctilde, of shape (L, L, N). If `binding`, as for an infinite omega, an ordinal aspect joins all its layers."""
    L, N = model.present.shape
    rule, omega, own = rule_of(model), model.objective.get("omega", 1.0), own_couplings(model)
    C = np.zeros((L, L, N))
    for (s, r), i in product(permutations(range(L), 2), range(N)):
        if not (model.present[s, i] and model.present[r, i]):
            continue
        if rule is None:
            C[s, r, i] = omega * (own[s, r, i] + own[r, s, i]) / 2
        elif isinstance(rule, dict):
            C[s, r, i] = aspect_coupling(model, rule, omega, s, r, binding)
        elif isinstance(rule, Table):
            weight = 1.0 if rule.weights is None else np.broadcast_to(rule.weights[s, r], N)[i]
            if rule.present is None or rule.present[s, r, i]:
                C[s, r, i] = omega * weight
            elif rule.absent == "penalize":
                C[s, r, i] = -omega * weight
        else:
            C[s, r, i] = omega
    return C


def interlayer_edges(model):
    """omega times the edges between different nodes in different layers, of shape (L, N, L, N)."""
    L, N = model.present.shape
    if model.between is None or isinstance(model.objective.get("omega"), dict):  # which such edges rule out
        return np.zeros((L, N, L, N))
    return model.objective.get("omega", 1.0) * model.between * (1 - np.eye(N))[None, :, None, :]


def supra_adjacency(model):
    L, N = model.present.shape
    matrix, C = interlayer_edges(model), couplings(model)
    for s, r in np.ndindex(L, L):
        matrix[s, :, r, :] += model.for_layer("layer_weights", s) * weights(model, s) if s == r else np.diag(C[s, r])
    return matrix.reshape(L * N, L * N)


def supra_modularity(model):
    L, N = model.present.shape
    D = supra_adjacency(model)
    for s in range(L):
        D[s * N : (s + 1) * N, s * N : (s + 1) * N] -= model.for_layer("layer_weights", s) * (
            expected(model, s) + weights(model, s) - counted(model, s)
        )
    return (D + D.T) / 2


def mu(model):
    within = sum(model.for_layer("layer_weights", s) * abs(weights(model, s)).sum() for s in range(len(model.A)))
    return within + couplings(model).clip(0).sum() + abs(interlayer_edges(model)).sum()


def quality(D, labels):
    flat = np.ravel(labels)
    return D[flat[:, None] == flat].sum()


def hamiltonian(model, labels):
    """The terms by name, each summed pair by pair."""
    kinds = "edges", "non_edges", "couplings", "absent_couplings"
    terms = {f"{place}_{kind}": 0.0 for place in ("internal", "external") for kind in kinds}
    terms["between_layer_edges"] = 0.0
    C, crossing = couplings(model), interlayer_edges(model)
    null = [expected(model, s) for s in range(len(model.layers))]
    for (s, i), (r, j) in product(np.argwhere(model.present).tolist(), repeat=2):
        place, sign = ("internal", -1) if labels[s, i] == labels[r, j] else ("external", 1)
        if s == r:
            weight, A, p = model.for_layer("layer_weights", s), counted(model, s)[i, j], null[s][i, j]
            terms[f"{place}_edges"] += sign * weight * (1 - p) * A
            terms[f"{place}_non_edges"] -= sign * weight * p * (1 - A)
        elif i == j:
            terms[f"{place}_couplings" if C[s, r, i] > 0 else f"{place}_absent_couplings"] += sign * C[s, r, i]
        else:
            terms["between_layer_edges"] += sign * crossing[s, i, r, j]
    return terms


@cache
def partitions(size):
    """Every partition of `size` things, a row for each."""
    rows = [()]
    for _ in range(size):
        rows = [(*row, label) for row in rows for label in range(max(row, default=-1) + 2)]
    return np.array(rows, dtype=int)


def optimum(D, present):
    """The highest quality of any partition."""
    copies = np.flatnonzero(present)
    rows = partitions(len(copies))
    return ((rows[:, :, None] == rows[:, None, :]) * D[np.ix_(copies, copies)]).sum(axis=(1, 2)).max()


def corrected(D, members):
    """D on these copies, with each row's sum taken off its diagonal."""
    block = D[np.ix_(members, members)]
    return block - np.diag(block.sum(axis=1))


def mspec(D, present, tie=1e-4):
    """Labels by recursive spectral bisection; None where a tie leaves the answer open."""
    labels, waiting = np.full(len(D), -1), [np.flatnonzero(present)]
    while waiting:
        members = waiting.pop()
        labels[members] = labels.max() + 1
        B = corrected(D, members)
        values, vectors = np.linalg.eigh(B)
        if values[-1] < 1e-11:
            continue
        signs = np.sign(vectors[:, -1])
        gain = signs @ B @ signs / 2
        if values[-1] - values[-2] < tie or abs(vectors[:, -1]).min() < tie or abs(gain) < 1e-6:
            return None
        if gain > 0:
            waiting += [members[signs > 0], members[signs < 0]]
    return labels


def groups(labels):
    """A partition without its numbering."""
    flat = np.ravel(labels)
    return {frozenset(np.flatnonzero(flat == label).tolist()) for label in set(flat.tolist()) - {-1}}
