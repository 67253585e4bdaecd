"""The real networks as tables of edges, and the one score for every tool's labels on them."""

import csv
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from multilayer_mod.errors import Array

DAY = 86_400


@dataclass(frozen=True)
class Table:
    """Each edge once, with nodes and layers numbered from 0."""

    name: str
    edges: pd.DataFrame
    coupling: str
    omega: float
    seed: int = 0

    @cached_property
    def copies(self) -> tuple[Array, Array, Array]:
        """The layers and the nodes of the copies that have an edge, in supra order; and the (2, edges) ends."""
        width = self.edges["target"].max() + 1
        keys = self.edges["layer"].to_numpy() * width + self.edges[["source", "target"]].to_numpy().T
        index, ends = np.unique(keys, return_inverse=True)
        return index // width, index % width, ends.reshape(2, -1)

    def couplings(self) -> Array:
        """(2, couplings): a node's successive copies, or any two."""
        order = np.argsort(nodes := self.copies[1], kind="stable")
        steps = range(1, 2 if self.coupling == "ordinal" else max(2, np.bincount(nodes).max()))
        pairs = np.hstack([[order[:-step], order[step:]] for step in steps])
        return pairs[:, nodes[pairs[0]] == nodes[pairs[1]]]

    def score(self, labels: Array) -> float:
        """The quality within layers, plus that of `couplings` unless omega is infinite."""
        (layers, _, ends), weights = self.copies, self.edges["weight"].to_numpy()
        score = 2 * weights[labels[ends[0]] == labels[ends[1]]].sum()
        cells, firsts = np.unique(layers * len(labels) + labels, return_index=True, return_inverse=True)[:0:-1]
        for sign in 1, -1:
            strengths = np.bincount(ends.ravel(), np.tile((sign * weights).clip(0), 2), len(labels))
            totals = np.bincount(layers, strengths)[layers[firsts]]
            score -= sign * (np.bincount(cells, strengths) ** 2 / np.where(totals, totals, 1)).sum()
        kept = np.equal(*labels[self.couplings()])
        if self.omega == np.inf:
            return float(score if kept.all() else -np.inf)
        return float(score + 2 * self.omega * kept.sum())


def tidy(source: Any, target: Any, layer: Any, weight: Any = 1.0) -> pd.DataFrame:
    """Undirected, without loops, with repeats added up, and without empty layers."""
    ends = np.sort([np.asarray(source), np.asarray(target)], axis=0)
    frame = pd.DataFrame({"layer": np.asarray(layer), "source": ends[0], "target": ends[1], "weight": weight})
    frame = frame[ends[0] != ends[1]].groupby(["layer", "source", "target"], as_index=False).sum()
    frame = frame[frame["weight"] != 0].reset_index(drop=True)
    frame[["source", "target"]] = np.unique(frame[["source", "target"]], return_inverse=True)[1].reshape(-1, 2)
    return frame.assign(layer=np.unique(frame["layer"], return_inverse=True)[1])


def columns(path: Path, **options: Any) -> list[Array]:
    return [column.to_numpy() for _, column in pd.read_csv(path, **{"sep": r"\s+", "header": None} | options).items()]


def events(path: Path, window: int) -> pd.DataFrame:
    source, target, seconds = columns(path)
    return tidy(source, target, (seconds - seconds.min()) // window)


def unweighted(path: Path, **options: Any) -> pd.DataFrame:
    layer, source, target, *_ = columns(path, **options)
    return tidy(source, target, layer).assign(weight=1.0)


def matrices(layers: list[Any]) -> pd.DataFrame:
    uppers = [sparse.triu(sparse.csr_array(layer).maximum(layer.T), 1).tocoo() for layer in layers]
    parts = [(upper.row, upper.col, np.full(upper.nnz, at), upper.data) for at, upper in enumerate(uppers)]
    return tidy(*map(np.concatenate, zip(*parts, strict=True)))


def senate(folder: Path) -> pd.DataFrame:
    files = [(int(path.stem), columns(path)) for path in (folder / "congresses").glob("*.ncol")]
    parts = [(source, target, np.full(len(weight), number), weight) for number, (source, target, weight) in files]
    return tidy(*map(np.concatenate, zip(*parts, strict=True)))


def fmri(folder: Path) -> pd.DataFrame:
    signals = np.loadtxt(folder / "sub-044/timeseries_cc200.csv", delimiter=",")
    windows = (np.corrcoef(signals[:, start : start + 26]) for start in range(0, signals.shape[1] - 25, 2))
    return matrices([sparse.csr_array(window) for window in windows])


def osmfish(folder: Path) -> pd.DataFrame:
    import h5py
    from sklearn.neighbors import kneighbors_graph

    with h5py.File(next(folder.glob("*.loom"))) as file:
        cells = {name: file["col_attrs"][name][:] for name in ("Region", "X", "Y")}
        views = np.log1p(file["matrix"][:].T.astype(float)), np.column_stack([cells["X"], cells["Y"]])
    return matrices([kneighbors_graph(view[cells["Region"] != b"Excluded"], 15) for view in views])


CASES: dict[str, tuple[Callable[[Path], pd.DataFrame], str, float]] = {
    "college_msg": (lambda folder: events(folder / "CollegeMsg.txt.gz", DAY), "ordinal", 1),
    "mathoverflow": (lambda folder: events(folder / "sx-mathoverflow.txt.gz", 7 * DAY), "ordinal", 1),
    "pubmed": (lambda folder: tidy(*columns(folder / "pubmed-edges.csv.gz", sep=",", header=0)), "ordinal", 1),
    "senate": (senate, "ordinal", 0.5),
    "fmri": (fmri, "ordinal", 1),
    "homo": (lambda folder: unweighted(folder / "homo.txt", skiprows=1), "categorical", 1),
    "moscow": (lambda folder: unweighted(folder / "moscow_edges.txt"), "categorical", 1),
    "acm": (
        lambda folder: matrices([sparse.load_npz(path) for path in sorted(folder.glob("*.npz"))]).assign(weight=1.0),
        "categorical",
        1,
    ),
    "osmfish": (osmfish, "categorical", np.inf),
}


def real_case(data: Path, name: str, seed: int = 0) -> Table:
    load, coupling, omega = CASES[name]
    return Table(name, load(data / name), coupling, float(omega), seed)


def best_scores(expected: Path) -> dict[str, dict[str, float]]:
    """By case: the best known score, and the numbers of nodes, layers, edges and copies."""
    with (expected / "real_best_known.csv").open(encoding="utf-8") as file:
        return {row.pop("case"): {name: float(value) for name, value in row.items()} for row in csv.DictReader(file)}


def united(table: Table) -> Table:
    """The one-layer case: every pair with an edge in any layer has one of weight 1."""
    return Table(
        table.name,
        tidy(table.edges["source"], table.edges["target"], 0 * table.edges["layer"]).assign(weight=1.0),
        "categorical",
        0.0,
        table.seed,
    )


def vieclus_modularities(expected: Path) -> dict[str, float]:
    with (expected / "vieclus.csv").open(encoding="utf-8") as file:
        return {row["case"]: float(row["modularity"]) for row in csv.DictReader(file)}
