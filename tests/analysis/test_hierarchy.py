import warnings
import zipfile

import anndata
import numpy as np
import pandas as pd
import pytest
from paths import FILES
from scipy import sparse

import multilayer_mod as mm
from benchmarks.scales import FAMILIES, nested_groups
from multilayer_mod import cli

from_arrays = mm.MultilayerNetwork.from_arrays


def quietly(net, **keywords):
    with warnings.catch_warnings(action="ignore", category=mm.MultilayerWarning):
        return mm.hierarchy(net, **keywords)


def assert_levels(found, true):
    assert len(found.levels) == len(true)
    assert all(mm.compare(level, labels).ami > 0.95 for level, labels in zip(found.levels, true, strict=True))
    table = found.to_frame()
    for at in range(1, len(true)):
        assert table.groupby(f"level_{at}")[f"level_{at - 1}"].nunique().eq(1).all()


@pytest.fixture(scope="module")
def two_scales():
    net, true = nested_groups([3, 3, 3], 0, size=450)
    return mm.hierarchy(net, omega=np.inf), true


@pytest.mark.parametrize("omega", [np.inf, 1.0])
@pytest.mark.parametrize("name", FAMILIES)
def test_the_planted_scales_and_no_others(name, omega):
    net, true = nested_groups(FAMILIES[name], 1)
    assert_levels(quietly(net, omega=omega), true)


@pytest.mark.parametrize("kind", ["directed", "signed", "weighted", "tiny weights", "uniform", "constant", "one layer"])
def test_other_kinds_of_network(kind):
    net, true = nested_groups([2, 2, 2], 2, size=300)
    layers, rng = np.array([net.adjacency(layer).toarray() for layer in net.layers]), np.random.default_rng(0)
    noise = np.triu(rng.random(layers.shape), 1)
    noise += noise.swapaxes(1, 2)
    changed = {
        "directed": layers * (rng.random(layers.shape) < 0.7),
        "signed": layers - (noise < 0.02) * np.not_equal.outer(true[0], true[0]),
        "weighted": layers * (0.2 + noise),
        "tiny weights": layers * 1e-30,
        "one layer": layers.sum(axis=0, keepdims=True),
    }.get(kind, layers)
    null_model = kind if kind in ("uniform", "constant") else "newman"
    assert_levels(quietly(from_arrays(changed), omega=np.inf, null_model=null_model), true)


@pytest.mark.parametrize("seed", range(3))
def test_noise_has_no_level(seed):
    rng = np.random.default_rng(seed)
    hubs = mm.generate.planted(400, 3, 1, degree=10, degree_exponent=2, seed=seed)[0]
    weights = np.triu(rng.lognormal(0, 1, (2, 80, 80)) * np.outer(*[rng.lognormal(0, 1, 80)] * 2), 1)
    signals = rng.normal(size=(40, 400)) + rng.normal(size=400) * rng.uniform(0.5, 1.5, (40, 1))
    two_mode = from_arrays(rng.random((2, 100, 150)) < 0.08)
    for net in hubs, from_arrays(weights + weights.swapaxes(1, 2)), mm.from_timeseries(signals, window=100), two_mode:
        with pytest.warns(mm.MultilayerWarning, match="No scale"):
            assert mm.hierarchy(net, seed=seed, null_model="newman" if net.sides is None else "bipartite").levels == []


def test_signals_with_two_scales():
    rng, group = np.random.default_rng(0), np.arange(90) // 15
    signals = (
        rng.normal(size=(90, 900)) + 0.7 * rng.normal(size=(6, 900))[group] + rng.normal(size=(3, 900))[group // 2]
    )
    assert_levels(quietly(mm.from_timeseries(signals, window=300), omega=np.inf), [group // 2, group])


def test_threads_and_the_most_levels(two_scales):
    found, true = two_scales
    assert mm.hierarchy(found.network, omega=np.inf, n_jobs=1).to_frame().equals(found.to_frame())
    (level,) = mm.hierarchy(found.network, omega=np.inf, max_levels=1).levels
    assert max(mm.compare(level, labels).ami for labels in true) > 0.95
    assert level.modularity == pytest.approx(
        mm.modularity(found.network, level, omega=np.inf, gamma=level.parameters["gamma"])
    )


@pytest.mark.parametrize("layers", [np.zeros((2, 4, 4)), 1 - np.eye(3)[None], np.eye(20)[None]])
def test_too_little_to_go_on(layers, tmp_path):
    with pytest.warns(mm.MultilayerWarning, match="No scale"):
        found = mm.hierarchy(from_arrays(layers, loops=True))
    found.save(tmp_path / "none.mmod")
    assert mm.load(tmp_path / "none.mmod").levels == [] and list(found.to_frame()) == ["node", "layer"]
    with pytest.raises(mm.InputError, match="no level"):
        found.plot()


def test_levels_save_and_load_and_go_into_anndata(two_scales, tmp_path, capsys):
    found, _ = two_scales
    found.save(path := tmp_path / "scales.mmod")
    again = mm.load(path)
    assert again.to_frame().equals(found.to_frame()) and repr(again) == repr(found)
    assert [level.quality for level in again.levels] == [level.quality for level in found.levels]
    assert (
        cli.main(["convert", str(path), str(tmp_path / "out.csv"), "--partition"])
        and "hierarchy" in capsys.readouterr().err
    )
    found.to_anndata(cells := anndata.AnnData(np.zeros((450, 1))))
    assert cells.obs.astype(int).to_numpy().tolist() == found.node_labels().astype(int).to_numpy().tolist()
    assert list(cells.obs) == ["level_0", "level_1"]


def test_format_3_opens():
    assert b'"format_version": 3' in zipfile.ZipFile(FILES / "format_3.mmod").read("manifest.json")
    table = mm.load(FILES / "format_3.mmod").node_labels()
    assert table.to_dict("list") == {"level_0": [0] * 6, "level_1": [0, 0, 0, 1, 1, 1]}


def test_the_tree_has_sizes_and_the_attribute_as_typed(two_scales):
    found, true = two_scales
    texts = [text.get_text() for text in found.plot(attribute=pd.Series(true[0]).map("${}$".format)).texts]
    assert {f"{number} ({size // 3})" for number, size in enumerate(found.levels[0].sizes)} | {"$0$"} <= set(texts)
    assert len(found.plot(attribute=np.linspace(0, 1, 450)).get_legend().get_texts()) == 5


def test_the_school_has_its_grades_and_its_classes(data):
    net = mm.datasets.load("primary_school", window="1h")
    classes = net.node_attributes["class"].where(lambda name: name != "T0")
    *_, grades, finest = mm.hierarchy(net, omega=np.inf).levels
    assert mm.compare(grades, classes.str[0]).ami > 0.95 and mm.compare(finest, classes).ami > 0.95


def test_subdivide_is_detect_on_the_community_alone(two_scales):
    coarse, (_, group) = two_scales[0].levels[0], two_scales[1]
    finer, inside = mm.subdivide(coarse, "1"), coarse.labels[0] == 1
    alone = mm.detect(coarse.network.select(nodes=inside), omega=np.inf)
    assert mm.compare(finer.labels[0, inside], alone.labels[0]).ari == 1
    assert mm.compare(finer.labels[0, inside], group[inside]).ami > 0.95
    assert mm.compare(finer.labels[0, ~inside], coarse.labels[0, ~inside]).ari == 1
    objective = {"omega": np.inf, "gamma": coarse.parameters["gamma"]}
    assert finer.quality == pytest.approx(mm.modularity(coarse.network, finer, normalize=False, **objective))
    assert mm.subdivide(coarse, [0, 2], n_communities=2).n_communities == 5


def test_subdivide_with_idle_and_missing_copies():
    net, _ = mm.generate.planted(80, 6, 2, degree=2, mixing=0.1)
    fewer = from_arrays([sparse.csr_array(net.adjacency(at)) for at in range(6)], ordered=True, present=net.present)
    coarse = mm.detect(fewer, omega=0.5, gamma=0.3)
    finer = mm.subdivide(coarse, range(coarse.n_communities), gamma=3)
    table = pd.DataFrame({"fine": finer.labels.ravel(), "coarse": coarse.labels.ravel()})
    assert table.groupby("fine")["coarse"].nunique().eq(1).all() and finer.n_communities > coarse.n_communities


def test_bad_input(two_scales):
    coarse = two_scales[0].levels[0]
    for call, message in [
        (lambda: mm.subdivide(coarse, 3), "from 0 to 2"),
        (lambda: mm.subdivide(coarse.network, 0), "takes a Partition"),
        (lambda: mm.hierarchy(coarse), "MultilayerNetwork"),
        (lambda: mm.hierarchy(coarse.network, max_levels=0), "max_levels"),
        (lambda: mm.hierarchy(coarse.network, null_model="none"), "no resolution"),
    ]:
        with pytest.raises(mm.InputError, match=message):
            call()
    with pytest.warns(mm.MultilayerWarning, match="does not split"):
        assert mm.subdivide(coarse, 0, gamma=0.01).n_communities == 3


def test_even_weights_on_all_pairs_show_their_level():
    group, rng = np.arange(120) // 30, np.random.default_rng(0)
    upper = np.triu(5 + rng.random((120, 120)) + 2 * np.equal.outer(group, group), 1)
    assert_levels(mm.hierarchy(from_arrays([upper + upper.T])), [group])
