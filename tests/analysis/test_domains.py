"""Tissue: the spatial layer, the domains, and their picture."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from sklearn.neighbors import kneighbors_graph

import multilayer_mod as mm
from benchmarks.made_up import banded_tissue, tissue_of


def network(cells, **keywords):
    return mm.MultilayerNetwork.from_anndata(cells, **{"spatial": "spatial", "sections": "sample"} | keywords)


@pytest.fixture(scope="module")
def cells():
    return banded_tissue(np.random.default_rng(1), 700)


@pytest.fixture(scope="module")
def found(cells):
    return mm.infer(network(cells))


def test_neighbours_are_found_within_each_section(cells):
    layer = network(cells).adjacency("spatial").toarray()
    wanted = np.zeros(layer.shape)
    for own in cells.obs.groupby("sample").indices.values():
        wanted[np.ix_(own, own)] = kneighbors_graph(cells.obsm["spatial"][own], 15).toarray()
    assert np.array_equal(layer, np.maximum(wanted, wanted.T)) and list(cells.obsp) == ["connectivities"]


def test_sections_share_their_domains_and_each_cell_has_one(cells, found):
    assert found.n_communities == 4 and mm.compare(found, cells.obs["domain"]).ami > 0.8
    assert np.array_equal(*found.labels) and np.array_equal(*mm.detect(found.network).labels)


def test_the_threads_and_a_saved_file_change_nothing(found, tmp_path):
    found.save(tmp_path / "tissue.mmod")
    assert np.array_equal(mm.infer(mm.load(tmp_path / "tissue.mmod").network, n_jobs=1).labels, found.labels)


def test_cell_types_that_lie_anywhere_make_no_domains():
    rng = np.random.default_rng(0)
    types = rng.integers(5, size=1500)
    mixed = tissue_of(rng.normal(4 * np.eye(5, 12)[types]), rng.random((1500, 2)), np.arange(1500) % 2, types)
    with pytest.warns(mm.MultilayerWarning, match="No communities"):
        assert mm.infer(network(mixed)).n_communities == 1


def test_the_other_questions_take_a_tissue(cells, found):
    assert mm.infer(found.network, n_communities=3).n_communities == 3
    assert any(np.array_equal(level.labels, found.labels) for level in mm.hierarchy(found.network).levels)
    domain = cells.obs["domain"]
    is_right = domain == domain.groupby(found.node_labels()).transform(lambda own: own.mode()[0])
    sure = mm.confidence(found).nodes
    assert sure[is_right].mean() > sure[~is_right].mean() + 0.15 and mm.moves(found).empty


def test_a_new_section_gets_the_old_numbers(cells):
    earlier = mm.infer(network(cells[cells.obs["sample"] < 2].copy()))
    later = mm.infer(network(cells), previous=earlier)
    assert np.array_equal(later.labels[:, :1400], earlier.labels) and mm.compare(later, cells.obs["domain"]).ami > 0.75


def test_each_section_has_a_panel(found):
    ax = mm.plot.layers(found, positions="spatial")
    assert [text.get_text() for text in ax.texts] == ["0", "1", "2"]
    (places,) = (each.get_offsets() for each in ax.collections if len(each.get_offsets()) > 1)
    assert len(places) == 2100
    plt.close(ax.figure)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"spatial": "xy"}, "key of obsm"),
        ({"sections": "slide"}, "column of obs"),
        ({"sections": "gappy"}, "Some cells"),
    ],
)
def test_bad_keywords(cells, keywords, words):
    cells = cells.copy()
    cells.obs["gappy"] = pd.Series(1.0, cells.obs_names[1:])
    with pytest.raises(mm.InputError, match=words):
        network(cells, **keywords)


def stripes(n_cells, n_sections, n_stripes, shift=0):
    """Each stripe has one type of cell, and they repeat after six."""
    rng, samples = np.random.default_rng(0), np.arange(n_sections).repeat(n_cells)
    places = rng.random((len(samples), 2))
    domains = (n_stripes * places[:, 0]).astype(int) % 6
    return tissue_of(rng.normal(4 * np.eye(6, 12)[domains] + shift * samples[:, None]), places, samples, domains)


@pytest.mark.parametrize("shape", [(100, 10, 3), (1000, 1, 12)])
def test_domains_that_are_a_few_cells_wide(shape):
    cells = stripes(*shape)
    assert mm.compare(mm.infer(network(cells)), cells.obs["domain"]).ami > 0.9


def test_sections_that_share_nothing_get_a_warning_and_one_section_a_note():
    cells = stripes(300, 3, 3, shift=3)
    with pytest.warns(mm.MultilayerWarning, match="batch effect"):
        mm.infer(network(cells))
    assert "sections=" in repr(network(cells, sections=None))
