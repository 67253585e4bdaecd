"""muxViz's configs and extended edge lists."""

import shutil
from collections import Counter

import numpy as np
import pytest
from interchange import assert_survives_damage, entries

import multilayer_mod as mm
from multilayer_mod.cli import main

FILES = {
    "town_config.txt": "data/town/work.edges;work;data/town/layout.txt\ndata\\town\\home.csv;home;\n",
    "work.edges": "1 2 0.5\n2 3 2\n",
    "home.csv": "1 3\n",
    "layout.txt": "nodeX nodeLabel nodeID\n0.5 Ann 1\n1.5 Bo 2\n2.5 Cy 3\n3.5 Di 4\n",
    "all_config.txt": "data/town/all.edges;data/town/all_layers.txt;data/town/layout.txt\n",
    "all.edges": "1 1 2 1\n1 1 3 2\n",
    "all_layers.txt": "layerID layerLabel\n1 work\n2 home\n",
}
TOWN = {("Ann", "work", "Bo", "work"): 0.5, ("Bo", "work", "Cy", "work"): 2, ("Ann", "home", "Cy", "home"): 1}


@pytest.fixture
def town(tmp_path):
    folder = tmp_path / "data/town"
    folder.mkdir(parents=True)
    for name, content in FILES.items():
        (folder / name).write_text(content)
    return folder


def test_paths_are_found_wherever_the_config_or_the_folder_went(town, tmp_path):
    net = mm.read(town / "town_config.txt", directed=True)
    assert entries(net) == TOWN and net.node_attributes["nodeX"]["Di"] == 3.5
    for place in (tmp_path / "config.txt", tmp_path / "data/setup.txt"):
        place.write_text(FILES["town_config.txt"])
        assert entries(mm.read(place, directed=True)) == TOWN
    assert entries(mm.read(town.rename(tmp_path / "moved") / "town_config.txt", directed=True)) == TOWN


def test_a_copied_folder_reads_its_own_files(town):
    copy = shutil.copytree(town, town.with_name("edited"))
    (copy / "home.csv").write_text("1 3 9\n")
    assert mm.read(copy / "town_config.txt").adjacency("home").max() == 9


def test_edges_may_go_by_label(town):
    for name, content in {
        "work.edges": "Ann Bo 0.5\nBo Cy 2",
        "home.csv": "Ann Cy",
        "layout.txt": "nodeLabel\nCy\nBo\nAnn",
    }.items():
        (town / name).write_text(content)
    net = mm.read(town / "town_config.txt", directed=True)
    assert entries(net) == TOWN and list(net.nodes) == ["Cy", "Bo", "Ann"]


def test_an_extended_list_without_weights_is_not_taken_for_comune(town):
    named = {("Ann", "work", "Bo", "work"): 1, ("Ann", "work", "Cy", "home"): 1}
    assert entries(mm.read(town / "all_config.txt", directed=True)) == named
    assert entries(mm.read(town / "all.edges", directed=True)) == named


def test_a_missing_file_is_named(town):
    (town / "home.csv").unlink()
    with pytest.raises(mm.InputError, match=r"line 2: there is no file.*home\.csv"):
        mm.read(town / "town_config.txt")


def test_the_command_line_spares_what_a_config_names(town, capsys):
    assert main(["detect", str(town / "town_config.txt"), "-o", str(town / "home.csv")]) != 0
    assert "home.csv" in capsys.readouterr().err and (town / "home.csv").read_text() == FILES["home.csv"]


def test_star_wars(data):
    folder = data / "formats/muxviz/StarWars"
    net = mm.read(folder / "StarWars_config.txt")
    assert (len(net.nodes), net.nodes[0], len(net.layers), net.directed) == (92, "R2_D2", 6, False)
    for episode in range(1, 7):
        matrix = np.zeros((92, 92))
        for i, j, weight in np.loadtxt(folder / f"StarWars_episode{episode}.edges", dtype=int):
            matrix[i - 1, j - 1] += weight
        assert (net.adjacency(f"Episode{episode}").toarray() == matrix + matrix.T).all()


@pytest.mark.parametrize("ending", ["_config.txt", ".edges"])
def test_the_general_multilayer(data, ending):
    folder = data / "formats/muxviz/general_multilayer"
    net, listed = mm.read(folder / f"general_multilayer{ending}"), Counter()
    for i, s, j, r, weight in map(str.split, (folder / "general_multilayer.edges").read_text().splitlines()):
        listed[f"n{i}", f"L{s}", f"n{j}", f"L{r}"] += float(weight)
    assert (len(net.nodes), len(net.layers), net.directed) == (20, 32, True) and entries(net) == dict(listed)


@pytest.mark.parametrize(
    ("name", "opened"),
    [("town_config.txt", "town"), ("work.edges", "town"), ("layout.txt", "town"), ("all.edges", "all")],
)
def test_damage(town, name, opened):
    assert_survives_damage(FILES[name], town / name, town / f"{opened}_config.txt")


def test_a_layout_in_the_place_of_the_edges_is_refused(town):
    (town / "layout.txt").write_text("nodeID nodeLabel\n1 Ann\n2 Bo\n")
    (town / "town_config.txt").write_text("layout.txt;work\n")
    with pytest.raises(mm.InputError, match="lists names, not edges"):
        mm.read(town / "town_config.txt")


def test_a_config_in_a_code_page_protects_its_files(town):
    layer, config = town / "żółć.csv", town / "town_config.txt"
    layer.write_text("1 2\n")
    config.write_text("żółć.csv;work\n", encoding="cp1250")
    assert main(["detect", str(config), "--encoding", "cp1250", "-o", str(layer)]) != 0
    assert layer.read_text() == "1 2\n"


def test_a_name_that_the_layout_lacks_stays_as_typed(town):
    (town / "home.csv").write_text("1 007\n")
    with pytest.warns(mm.MultilayerWarning, match="no line for 1 node with edges: '007'"):
        assert list(mm.read(town / "town_config.txt").nodes) == ["Ann", "Bo", "Cy", "Di", "007"]
