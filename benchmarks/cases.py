"""The problems that every tool is given, and the one function that scores every tool's labels."""

import csv
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

import multilayer_mod as mm
from multilayer_mod.errors import Array


@dataclass(frozen=True)
class Problem:
    """Undirected layers as scipy matrices, with every node in every layer, and gamma = 1."""

    name: str
    layers: list[sparse.csr_array]
    coupling: str = "categorical"
    omega: float = 1.0
    rho: float | None = None  # if given, the share of couplings that are present; the others are penalised
    seed: int = 0  # for the solver
    draw: int = 0  # the seed that decides which couplings are present

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.layers), self.layers[0].shape[0]

    def network(self) -> "mm.MultilayerNetwork":
        return mm.MultilayerNetwork.from_arrays(self.layers, ordered=self.coupling == "ordinal")

    def objective(self, net: "mm.MultilayerNetwork") -> dict[str, Any]:
        """The keywords for `mm.detect` and `mm.modularity`."""
        coupling = self.coupling if self.rho is None else mm.Coupling.random(net, self.rho, self.draw)
        return {"coupling": coupling, "omega": self.omega}

    def quality(self, labels: Array) -> float:
        net = self.network()
        return mm.modularity(net, labels.reshape(self.shape), normalize=False, **self.objective(net))


class Recipe(NamedTuple):
    n_nodes: int
    n_layers: int
    n_communities: int
    keep: float
    coupling: str
    omega: float


SPEED_CASES = {
    "temporal": Recipe(2000, 20, 20, 0.9, "ordinal", 1.0),
    "multiplex": Recipe(5000, 8, 25, 0.8, "categorical", 0.25),
    "long": Recipe(200, 100, 5, 0.95, "ordinal", 1.0),
}
GROWTH_CASES = {  # the tenth, and the whole
    "large": (Recipe(10_000, 12, 20, 0.9, "ordinal", 1.0), Recipe(100_000, 12, 200, 0.9, "ordinal", 1.0)),
    "deep": (Recipe(200, 200, 5, 0.8, "categorical", 2 / 200), Recipe(200, 2000, 5, 0.8, "categorical", 2 / 2000)),
}


class Faint(NamedTuple):
    """A planted network that is close to what can be detected at all."""

    n_nodes: int
    n_layers: int
    n_communities: int
    degree: float
    mixing: float
    keep: float
    coupling: str
    limit: float  # the AMI of belief propagation that is told the true model and starts from the true labels


FAINT = (
    Faint(500, 20, 4, 8, 0.7, 0.9, "ordinal", 0.77),
    Faint(500, 20, 4, 8, 0.8, 0.9, "ordinal", 0.52),
    Faint(1000, 40, 6, 4, 0.65, 0.95, "ordinal", 0.87),
    Faint(1000, 6, 4, 8, 0.75, 0.9, "categorical", 0.53),
    Faint(1000, 12, 8, 5, 0.72, 0.9, "categorical", 0.77),
)
DATASETS = ("ckm", "cs_aarhus", "kapferer", "krackhardt", "london", "padgett", "vickers")
RHOS = tuple(step / 10 for step in range(11))


def planted_problem(name: str, recipe: Recipe, seed: int = 0) -> tuple[Problem, Array]:
    """A problem and its planted labels."""
    net, labels = mm.generate.planted(
        recipe.n_nodes, recipe.n_layers, recipe.n_communities, keep=recipe.keep, coupling=recipe.coupling, seed=seed
    )
    layers = [net.adjacency(layer) for layer in net.layers]
    return Problem(name, layers, recipe.coupling, recipe.omega, seed=seed), labels


def speed_case(name: str, seed: int = 0, tiny: bool = False) -> tuple[Problem, Array]:
    recipe = SPEED_CASES[name]
    return planted_problem(name, recipe._replace(n_nodes=60, n_layers=3, n_communities=3) if tiny else recipe, seed)


def faint_case(case: Faint, seed: int) -> tuple["mm.MultilayerNetwork", Array]:
    sizes, (degree, mixing, keep, coupling) = case[:3], case[3:7]
    return mm.generate.planted(*sizes, degree=degree, mixing=mixing, keep=keep, coupling=coupling, seed=seed)


def data_folder(*needed: str) -> Path | None:
    """The folder of the public data sets, if it has these."""
    data = Path(os.environ.get("MULTILAYER_MOD_DATA", "")).resolve()
    return data if all((data / name).is_dir() for name in needed) else None


def read_layers(folder: Path) -> list[sparse.csr_array]:
    """A CoMuNe data set as the comparison defines it: layers and nodes by rising id, undirected by max(W, W.T)."""
    (edges,) = folder.glob("*_multiplex.edges")
    layer, source, target, weight = np.loadtxt(edges, unpack=True)
    declared = [np.loadtxt(path, skiprows=1, usecols=0) for path in folder.glob("*_nodes.txt")]
    nodes, layers = np.unique(np.concatenate([source, target, *declared])), np.unique(layer)
    rows, columns, shape = nodes.searchsorted(source), nodes.searchsorted(target), (len(nodes), len(nodes))
    directed = (sparse.csr_array((weight[at], (rows[at], columns[at])), shape) for at in layer == layers[:, None])
    return [sparse.csr_array(matrix.maximum(matrix.T)) for matrix in directed]


def comparison_problems(
    data: Path, seed: int = 0, datasets: Sequence[str] = DATASETS, rhos: Sequence[float] = RHOS, draw: int = 0
) -> list[Problem]:
    """By default the 77 problems of Tables 2 to 8 in Zhang, Wang, Lai and Yu."""
    layers = {name: read_layers(data / name) for name in datasets}
    return [Problem(name, layers[name], rho=rho, seed=seed, draw=draw) for name in datasets for rho in rhos]


def best_known(expected: Path) -> dict[tuple[str, float | None], float]:
    """The highest quality known for draw 0, by data set and rho."""
    with (expected / "best_known.csv").open(encoding="utf-8") as file:
        return {(row["dataset"], float(row["rho"])): float(row["quality"]) for row in csv.DictReader(file)}


def atlas_case(n_cells: int, n_layers: int, seed: int = 0) -> Problem:
    """Cells of 30 types in random order, each joined to its 15 nearest in four dimensions, afresh for each layer."""
    rng, layers = np.random.default_rng(seed), []
    types = rng.choice(30, n_cells, p=rng.dirichlet(np.full(30, 2.0)))
    for _ in range(n_layers):
        points = rng.normal(0, 4, (30, 4))[types] + rng.normal(size=(n_cells, 4))
        tree, nearest = KDTree(points), np.empty((n_cells, 15), np.int32)
        nearest[tree.indices] = tree.query(points[tree.indices], range(2, 17), workers=-1)[1]
        starts = np.arange(0, nearest.size + 1, 15, dtype=np.int32)
        arcs = sparse.csr_array((np.ones(nearest.size), nearest.ravel(), starts), shape=(n_cells, n_cells))
        arcs.sort_indices()
        layers.append(arcs.maximum(arcs.T))
    name = f"{n_cells:,} cells" + f", {n_layers} layers" * (n_layers > 1)
    return Problem(name, layers, omega=np.inf if n_layers > 1 else 0.0, seed=seed)
