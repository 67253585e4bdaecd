"""Real networks whose nodes have known groups, and the score of a partition against those."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

import multilayer_mod as mm
from benchmarks.networks import columns, matrices, osmfish, tidy
from multilayer_mod.errors import Array

HOUR = 3600


class Labelled(NamedTuple):
    name: str
    net: "mm.MultilayerNetwork"
    groups: pd.Series  # by node; a node without a group is left out

    def paired(self, labels: pd.DataFrame) -> pd.DataFrame:
        """For each node its group, and its most frequent community in a table of copies."""
        counts = labels.groupby(["node", "community"]).size().reset_index(name="copies")
        commonest = counts.sort_values("copies", ascending=False, kind="stable").drop_duplicates("node")
        return commonest.set_index("node")[["community"]].join(self.groups.rename("group"), how="inner")

    def ami(self, labels: pd.DataFrame) -> float:
        from sklearn.metrics import adjusted_mutual_info_score

        pairs = self.paired(labels)
        return float(adjusted_mutual_info_score(pairs["group"], pairs["community"]))

    def auc(self, sure: "mm.Confidence") -> float:
        """How well a low confidence finds the nodes outside their community's main group. NaN if there are none."""
        from sklearn.metrics import roc_auc_score

        pairs = self.paired(sure.to_frame())
        inside = pairs["group"] == pairs.groupby("community")["group"].transform(lambda groups: groups.mode()[0])
        return np.nan if inside.all() else float(roc_auc_score(inside, sure.nodes[pairs.index]))


def network(edges: pd.DataFrame, ordered: bool = False) -> "mm.MultilayerNetwork":
    return mm.MultilayerNetwork.from_edgelist(edges, ordered=ordered, directed=False, aligned=True)


def _with_edges(layers: list[Any], groups: Array) -> pd.Series:
    """The groups of the nodes that `matrices` keeps, under its numbers."""
    united: Any = sum(abs(layer) + abs(layer.T) for layer in layers)
    return pd.Series(groups[united.sum(axis=0) > united.diagonal()])


def from_matlab(path: Path) -> tuple["mm.MultilayerNetwork", pd.Series]:
    import h5py

    with h5py.File(path) as file:
        groups = file["labels"][:].ravel()
        cells = [file[reference] for reference in file["W_cell"][:].ravel()]
        layers = [
            sparse.csr_array((cell["data"][:].astype(float), cell["ir"][:], cell["jc"][:]), (len(groups),) * 2)
            if isinstance(cell, h5py.Group)
            else sparse.csr_array(cell[:].astype(float))
            for cell in cells
        ]
    return network(matrices(layers)), _with_edges(layers, groups)


def from_folder(folder: Path) -> tuple["mm.MultilayerNetwork", pd.Series]:
    layers = [sparse.csr_array(sparse.load_npz(path), dtype=float) for path in sorted(folder.glob("*.npz"))]
    return network(matrices(layers).assign(weight=1.0)), _with_edges(layers, np.load(folder / "labels.npy"))


def school(folder: Path) -> tuple["mm.MultilayerNetwork", pd.Series]:
    seconds, source, target, *_ = columns(folder / "primaryschool.csv")
    people, classes, _ = columns(folder / "metadata_primaryschool.txt")
    groups = pd.Series(pd.Series(classes, people)[np.unique([source, target])].to_numpy())
    return network(tidy(source, target, (seconds - seconds.min()) // HOUR), True), groups[groups != "T0"]


def cortex(folder: Path) -> tuple["mm.MultilayerNetwork", pd.Series]:
    import h5py

    with h5py.File(next(folder.glob("*.loom"))) as file:
        regions = file["col_attrs"]["Region"][:]
    return network(osmfish(folder)), pd.Series(pd.factorize(regions[regions != b"Excluded"])[0])


# Each path starts in the folder of the public data sets.
CASES: dict[str, tuple[Callable[[Path], tuple["mm.MultilayerNetwork", pd.Series]], str]] = {
    **{name: (from_matlab, f"../labelled/{name}.mat") for name in ("sources", "bbc", "digits", "cora")},
    "acm": (from_folder, "acm"),
    "freebase": (from_folder, "../labelled/freebase"),
    "school": (school, "primary_school"),
    "osmfish": (cortex, "osmfish"),
}


def labelled_case(data: Path, name: str) -> Labelled:
    load, path = CASES[name]
    return Labelled(name, *load(data / path))
