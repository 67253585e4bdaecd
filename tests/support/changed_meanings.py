"""Two networks on which the default coupling, and an infinite omega, meant something else before 0.8."""

import networkx as nx

import multilayer_mod as mm

CIRCLES = nx.disjoint_union(nx.complete_graph(4), nx.complete_graph(4))
EARLY, LATE = (nx.compose(CIRCLES, nx.star_graph([8, *hosts])) for hosts in (range(4), range(4, 8)))


def visitor():
    """Node 8 is in one circle at first, then missing, and then in the other."""
    return mm.MultilayerNetwork.from_networkx([EARLY, CIRCLES, LATE], ordered=True)


def unequal_scans():
    """Two subjects, of three and of four windows. Node 8 changes circle in both."""
    scans = {"a": [EARLY, LATE, LATE], "b": [EARLY, EARLY, LATE, LATE]}
    graphs = {(subject, at): graph for subject, scan in scans.items() for at, graph in enumerate(scan)}
    return mm.MultilayerNetwork.from_networkx(graphs, aspects=["subject", "window"], ordered=["window"])
