"""Real networks whose nodes have known groups, and the score of a partition against those."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import multilayer_mod as mm
from benchmarks import labelled_files as files
from benchmarks.cases import data_folder


def commonest(copies: pd.DataFrame) -> pd.Series:
    """For each node in a table of copies, its most frequent community; of two, the one with the lower number."""
    return pd.crosstab(copies["node"], copies["community"]).idxmax(axis=1)


@dataclass(frozen=True)
class Labelled:
    edges: pd.DataFrame
    groups: pd.Series  # by node; a node without a group is left out
    ordered: bool

    @cached_property
    def net(self) -> "mm.MultilayerNetwork":
        return mm.MultilayerNetwork.from_edgelist(self.edges, ordered=self.ordered, directed=False)

    def ami(self, labels: pd.Series) -> float:
        """Of a label for each node."""
        from sklearn.metrics import adjusted_mutual_info_score

        return float(adjusted_mutual_info_score(self.groups, labels.loc[self.groups.index].astype(int)))

    def best_ami(self, scales: "mm.Hierarchy") -> float:
        return max((self.ami(level.node_labels()) for level in scales.levels), default=0.0)

    def auc(self, sure: "mm.Confidence") -> float:
        """How well a low confidence finds the nodes outside their community's main group. NaN if there are none."""
        from sklearn.metrics import roc_auc_score

        communities = sure.partition.node_labels().loc[self.groups.index].astype(int)
        inside = self.groups == self.groups.groupby(communities).transform(lambda groups: groups.mode()[0])
        return np.nan if inside.all() else float(roc_auc_score(inside, sure.nodes.loc[self.groups.index]))


class Source(NamedTuple):
    family: str  # the layers of contacts are in order
    read: Callable[[Path], files.Loaded]
    path: str  # from the folder of the public data sets


CASES = {
    "aucs": Source("relations", files.department, "../labelled/aucs.mpx"),
    "lazega": Source("relations", partial(files.survey, attribute="nodeOffice"), "../labelled/lazega"),
    "ckm": Source("relations", partial(files.survey, attribute="nodeCity"), "../labelled/ckm"),
    "cora": Source("relations", files.from_matlab, "../labelled/cora.mat"),
    "acm": Source("relations", files.from_folder, "acm"),
    "freebase": Source("relations", files.from_folder, "../labelled/freebase"),
    "school": Source("contacts", files.school, "primary_school"),
    "invs15": Source("contacts", files.contacts, "../labelled/invs15"),
    "thiers13": Source("contacts", files.contacts, "../labelled/thiers13"),
    "football": Source("contacts", files.football, "../labelled/football.csv"),
    "sources": Source("views", files.from_matlab, "../labelled/sources.mat"),
    "bbc": Source("views", files.from_matlab, "../labelled/bbc.mat"),
    "newsgroups": Source("views", files.newsgroups, "../labelled/newsgroups.mat"),
    "digits": Source("views", files.from_matlab, "../labelled/digits.mat"),
    "msrc": Source("views", files.images, "../labelled/msrc.mat"),
    "leaves": Source("views", files.images, "../labelled/leaves.mat"),
    "osmfish": Source("cells", files.cortex, "osmfish"),
    "snare": Source("cells", files.snare, "../labelled/snare"),
    "patchseq": Source("cells", files.patchseq, "../labelled/patchseq"),
    "prefrontal": Source("cells", files.prefrontal, "../labelled/prefrontal.RData"),
}


def labelled_folder() -> Path | None:
    return data_folder("acm", "osmfish", "primary_school", "../labelled")


@cache
def labelled_case(data: Path, name: str) -> Labelled:
    family, read, path = CASES[name]
    return Labelled(*read(data / path), ordered=family == "contacts")
