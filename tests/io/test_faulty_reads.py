"""Small files in the shape of real ones that were once refused or misread, with their right values."""

import subprocess
import sys
import warnings

import pandas as pd
import pytest
from paths import FILES

import multilayer_mod as mm

FAULTS = FILES / "faults"
pytestmark = pytest.mark.filterwarnings("error")

# Nodes, layers, edges, their total weight, and the warning if there is one.
RIGHT = {
    "dynamic_weight.gexf": (3, 2, 3, 15, None),
    "temporal.net": (3, 2, 3, 1, None),
    "konect_bipartite.edges": (5, 1, 4, 4, None),
    "layer_first.edges": (5, 2, 5, 5, None),
    "fragments.paj": (5, 1, 4, 4, None),
    "free_text_relationship.csv": (4, 1, 4, 4, None),
    "day_numbers.csv": (3, 3, 3, 3, None),
    "dl_nrow.dl": (5, 1, 3, 3, None),
    "dl_comment.dl": (3, 1, 3, 3, None),
    "dl_repeated_tie.dl": (3, 1, 2, 2, "listed again"),
    "dl_nmat.dl": (3, 2, 6, 6, None),
    "sorted_weighted.edgelist": (8, 1, 5, 442, None),
    "muxviz_init/init.txt": (3, 2, 3, 3, None),
    "muxviz_init": (3, 2, 3, 3, None),
    "node_layer_node_layer.txt": (3, 2, 3, 3, None),
    "underscore_key.gml": (3, 2, 2, 2, None),
    "gexf_1_0_attvalue_id.gexf": (2, 1, 1, 1, None),
    "fisher_z_inf.tsv": (3, 1, 3, 0.73, None),
    "two_label_columns.txt": (3, 1, 3, 3, "one triangle"),
    "matrix_thousands.csv": (3, 1, 3, 1254, None),
    "header_line_break.csv": (3, 1, 2, 3, None),
    "source_node_id.csv": (3, 1, 2, 2, None),
    "optional_weight.txt": (5, 1, 5, 4.5, None),
    "infomap_links.net": (3, 1, 2, 3, None),
    "net_keyword.net": (2, 1, 1, 1, None),
}


def sizes(net):
    return len(net.nodes), len(net.layers), net.n_edges


def quietly(name, **options):
    with warnings.catch_warnings(action="ignore", category=mm.MultilayerWarning):
        return mm.read(FAULTS / name, **options)


@pytest.mark.parametrize("name", RIGHT)
def test_sizes_weights_and_warnings(name):
    *size, total, warning = RIGHT[name]
    if warning:
        with pytest.warns(mm.MultilayerWarning, match=warning):
            net = mm.read(FAULTS / name)
    else:
        net = mm.read(FAULTS / name)
    assert sizes(net) == tuple(size)
    assert sum(net.adjacency(layer).sum() for layer in net.layers) == pytest.approx(total * (2 - net.directed))


def test_what_the_sizes_do_not_show():
    weights = quietly("dynamic_weight.gexf")
    assert weights.ordered and [weights.adjacency(time)[0, 1] for time in (1, 2)] == [9, 2]
    signs = quietly("temporal.net")
    assert signs.ordered and [signs.adjacency(time)[0, 1] for time in (1, 2)] == [1, -1]
    assert signs.present.tolist() == [[True, True, False], [True, True, True]]
    for name, sides in ("konect_bipartite.edges", [0, 0, 0, 1, 1]), ("dl_nrow.dl", [0, 0, 1, 1, 1]):
        assert quietly(name).sides.tolist() == sides and not quietly(name).directed
    assert list(quietly("day_numbers.csv").layers) == list(pd.date_range("2024-01-05", periods=3))
    assert list(quietly("dl_comment.dl").nodes) == ["ann", "bo", "cy"]
    assert "links between layers: 1" in repr(quietly("node_layer_node_layer.txt"))
    assert "source is column 1; target is column 2; layer is column 0" in repr(quietly("layer_first.edges"))
    assert "45296 is 2024-01-05" in repr(quietly("day_numbers.csv"))
    assert "without a weight weighs 1" in repr(quietly("optional_weight.txt"))
    assert "'Relationship' left out" in repr(quietly("free_text_relationship.csv"))
    assert "diagonal" in repr(quietly("fisher_z_inf.tsv"))
    web = quietly("two_label_columns.txt")
    assert web.directed and list(web.nodes) == ["crab", "snail", "kelp"]
    assert quietly("underscore_key.gml").node_attributes["_pos"][1] == "0.3, 0.4"
    assert quietly("gexf_1_0_attvalue_id.gexf").node_attributes["age"]["a"] == 3


@pytest.mark.parametrize("options", [{}, {"time": "time"}])
def test_a_commented_header_names_the_time(options):
    assert sizes(mm.read(FAULTS / "contacts_hash_header.csv", window="1h", **options)) == (3, 2, 3)


def test_distances_do_not_become_a_layer_in_silence():
    assert "'D' may hold distances (override: network=)" in repr(mm.read(FAULTS / "network_and_distances.mat"))
    assert sizes(mm.read(FAULTS / "network_and_distances.mat", network="A")) == (3, 1, 2)


def test_a_window_too_short_for_the_times():
    with pytest.raises(mm.InputError, match="window is 1e-10"):
        mm.read(FAULTS / "tiny_window.csv", window=1e-10)
    with pytest.raises(mm.InputError, match="window is 1e-10"):
        mm.from_contacts(pd.DataFrame({"time": [1.7e9, 1.8e9], "i": "a", "j": "b"}), window=1e-10)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce these limits")
@pytest.mark.parametrize("limit", ["RLIMIT_AS", "RLIMIT_DATA"])
def test_a_limit_on_the_process_counts_as_its_memory(limit):
    script = f"import resource, sys, multilayer_mod as mm; resource.setrlimit(resource.{limit}, [4 * 10**9] * 2); "
    script += "mm.read(sys.argv[1])"
    done = subprocess.run([sys.executable, "-c", script, FAULTS / "huge_count.net"], capture_output=True, text=True)
    assert "TooLargeError" in done.stderr and "too much for 3." in done.stderr
