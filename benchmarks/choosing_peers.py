"""Infomap and graph-tool without parameters: python choosing_peers.py TOOL EDGES.npy LABELS.npy

A row of EDGES is a layer, two nodes and a weight. A row of LABELS is a node and its label in one of its layers.
This file imports nothing of ours, since graph-tool comes with a Python of its own.
"""

import sys
from importlib import import_module
from typing import Any

import numpy as np


def infomap(edges: Any) -> Any:
    solver = import_module("infomap").Infomap(silent=True, seed=1)
    solver.add_multilayer_intra_links([(int(s), int(i), int(j), weight) for s, i, j, weight in edges.tolist()])
    return [(node.node_id, node.module_id) for node in solver.run().nodes(states=True)]


def graph_tool(edges: Any) -> Any:
    tool, pairs = import_module("graph_tool.all"), edges[:, 1:3].astype(int).repeat(edges[:, 3].astype(int), axis=0)
    tool.seed_rng(1)
    state = tool.minimize_blockmodel_dl(tool.Graph(pairs, directed=False), state=tool.PPBlockState)
    return list(enumerate(state.get_blocks().a))


if __name__ == "__main__":
    name, source, target = sys.argv[1:]
    np.save(target, {"Infomap": infomap, "graph-tool": graph_tool}[name](np.load(source)))
