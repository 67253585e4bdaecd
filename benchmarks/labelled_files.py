"""Read the public networks whose nodes have known groups. Each reader returns the edges and the groups."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.io import loadmat

from benchmarks.made_up import tissue_of
from benchmarks.networks import columns, matrices, osmfish, tidy
from multilayer_mod.errors import Array

HOUR, N_NEIGHBOURS = 3600, 15
Loaded = tuple[pd.DataFrame, pd.Series]  # edges as `tidy` leaves them, and the known groups under its node numbers


def from_rows(source: Any, target: Any, layer: Any, groups: pd.Series) -> Loaded:
    """Each row adds 1 to the weight of an edge. `groups` is indexed by the names in the rows."""
    ends = np.array([source, target])
    names = np.unique(ends[:, ends[0] != ends[1]])
    return tidy(source, target, layer), groups.reindex(names).reset_index(drop=True).dropna()


def from_layers(layers: list[Any], groups: Any) -> Loaded:
    united: Any = sum(abs(layer) + abs(layer.T) for layer in layers)
    has_edge = united.sum(axis=0) > united.diagonal()
    return matrices(layers), pd.Series(np.asarray(groups)[has_edge]).dropna()


def unweighted(loaded: Loaded) -> Loaded:
    return loaded[0].assign(weight=1.0), loaded[1]


def from_points(views: Iterable[Any], groups: Any) -> Loaded:
    """A layer of nearest neighbours for each view. An object whose row is all NaN is missing from that view."""
    from sklearn.neighbors import kneighbors_graph

    size, layers = len(groups), []
    order = np.random.default_rng(0).permutation(size)  # the files are sorted by group, which would decide the ties
    for view in views:
        points = np.asarray(view, float)[order]
        (rows,) = np.nonzero(~np.isnan(points).all(axis=1))
        one, other = kneighbors_graph(np.nan_to_num(points[rows]), N_NEIGHBOURS).nonzero()
        layers.append(sparse.csr_array((np.ones(len(one)), (rows[one], rows[other])), (size, size)))
    return from_layers(layers, np.asarray(groups)[order])


def from_matlab(path: Path) -> Loaded:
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
    return from_layers(layers, groups)


def from_folder(folder: Path) -> Loaded:
    layers = [sparse.csr_array(sparse.load_npz(path), dtype=float) for path in sorted(folder.glob("*.npz"))]
    return unweighted(from_layers(layers, np.load(folder / "labels.npy")))


def department(path: Path) -> Loaded:
    """A person's group is known if they are in exactly one research group."""
    blocks = (block.strip().splitlines() for block in path.read_text(encoding="utf-8").split("#")[1:])
    rows = {title: [line.split(",") for line in lines] for title, *lines in blocks}
    groups = {int(name[1:]): group for name, group, _ in rows["ACTORS"] if group[0] == "G" and "/" not in group}
    source, target = ([int(row[end][1:]) for row in rows["EDGES"]] for end in (0, 1))
    relation = pd.Series([row[2] for row in rows["EDGES"]]).factorize()[0]
    return unweighted(from_rows(source, target, relation, pd.Series(groups)))


def survey(folder: Path, attribute: str) -> Loaded:
    relation, source, target, _ = columns(folder / "edges.txt")
    people, groups = columns(folder / "nodes.txt", header=0, usecols=["nodeID", attribute])
    return unweighted(from_rows(source, target, relation, pd.Series(groups, people)))


def contacts(folder: Path, log: str = "contacts.txt.gz", roster: str = "people.txt") -> Loaded:
    """The number of contacts in each hour."""
    seconds, source, target, *_ = columns(folder / log)
    people, groups, *_ = columns(folder / roster)
    return from_rows(source, target, (seconds - seconds.min()) // HOUR, pd.Series(groups, people))


def school(folder: Path) -> Loaded:
    edges, groups = contacts(folder, "primaryschool.csv", "metadata_primaryschool.txt")
    return edges, groups[groups != "T0"]  # the teachers


def football_seasons(path: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The top division's games of 2005 to 2019, and each team's conference in each season in which it has one."""
    games = pd.read_csv(path)
    games["season"] = (pd.to_datetime(games["timestamp"], unit="s") - pd.Timedelta(days=90)).dt.year
    games = games.query("2005 <= season <= 2019").reset_index(names="game")
    teams = pd.wide_to_long(games, ["Team", "Conf"], i="game", j="side").sort_index(level="side")
    is_regular = teams.groupby(["season", "Team"])["Team"].transform("size") >= 8  # not a guest from a lower division
    teams = teams[is_regular.groupby("game").transform("all")]
    teams = teams.assign(
        node=teams["Team"].factorize(sort=True)[0],
        Conf=teams["Conf"].replace({"Pac-10": "Pac-12", "Big East": "American Athletic"}),  # renamed
    )
    members = teams[teams["Conf"] != "FBS Independents"].dropna().drop_duplicates(["season", "node"])
    home, away = (teams.xs(side, level="side") for side in (1, 2))
    return pd.DataFrame({"season": home["season"], "source": home["node"], "target": away["node"]}), members


def football(path: Path) -> Loaded:
    """A team's group is the conference that it was in for longest."""
    games, members = football_seasons(path)
    groups = members.groupby("node")["Conf"].agg(lambda conferences: conferences.mode()[0])
    return from_rows(games["source"], games["target"], games["season"], groups)


def z_scores(points: Any) -> Array:
    from sklearn.preprocessing import scale

    return scale(np.asarray(points, float))


def images(path: Path) -> Loaded:
    file = loadmat(path)
    return from_points([z_scores(features) for features in file["X"].flat], file.get("y", file.get("Y")).ravel())


def newsgroups(path: Path) -> Loaded:
    """Each view weighs its words by tf-idf, and lacks the posts that have none of them."""
    from sklearn.feature_extraction.text import TfidfTransformer

    file = loadmat(path)
    views = [TfidfTransformer().fit_transform(counts.T.astype(float)).toarray() for counts in file["data"].flat]
    for view in views:
        view[~view.any(axis=1)] = np.nan
    return from_points(views, file["truelabel"].flat[0].ravel())


def cortex(folder: Path) -> Loaded:
    import h5py

    with h5py.File(next(folder.glob("*.loom"))) as file:
        regions = file["col_attrs"]["Region"][:]
    return osmfish(folder), pd.Series(pd.factorize(regions[regions != b"Excluded"])[0])


def snare(folder: Path) -> Loaded:
    from sklearn.preprocessing import normalize

    views = [normalize(np.load(folder / name)) for name in ("rna.npy", "atac.npy")]
    return from_points(views, columns(folder / "types.txt")[0])


def patchseq(folder: Path) -> Loaded:
    families = pd.read_csv(folder / "cells.tsv", sep="\t").set_index("Cell")["RNA family"]
    firing, shape, depth = (
        pd.read_csv(folder / name, index_col=0).reindex(families.index).select_dtypes("number")
        for name in ("ephys_features.csv", "morph_features.csv", "morph_zprofiles.csv")
    )
    measured = shape.count()
    shape = shape[measured.index[measured > 0.95 * measured.max()]]  # the others exist for only one class of cells
    return from_points([z_scores(firing), z_scores(shape), depth], families.mask(families == "low quality"))


def _starmap(path: Path) -> Any:
    import rdata

    with warnings.catch_warnings(action="ignore"):  # of R's classes that Python lacks
        return rdata.read_rda(path)


def _components(counts: Any) -> Array:
    """30 principal components of the scaled log counts, which come as genes by cells."""
    from sklearn.decomposition import PCA

    counts = np.asarray(counts, float).T
    totals = counts.sum(axis=1, keepdims=True)
    return np.asarray(PCA(30, svd_solver="full").fit_transform(z_scores(np.log1p(counts / totals * np.median(totals)))))


def prefrontal(path: Path, section: str = "20180417_BZ5_control") -> Loaded:
    """One section's cells, by expression and by position."""
    file = _starmap(path)
    cells = file["starmap_info"][section]
    return from_points([_components(file["starmap_cnts"][section]), cells[["x", "y"]]], cells["z"].astype(object))


def cortex_sections(path: Path) -> Any:
    """All three sections, as `tissue_of` gives them."""
    file = _starmap(path)
    cells = pd.concat(file["starmap_info"], names=["sample"]).reset_index("sample")
    expression = _components(np.hstack([file["starmap_cnts"][name] for name in file["starmap_info"]]))
    return tissue_of(expression, cells[["x", "y"]].to_numpy(), cells["sample"].to_numpy(str), cells["z"].to_numpy(str))
