import bct
import numpy as np
import pandas as pd
import pytest

import multilayer_mod as mm

from_arrays = mm.MultilayerNetwork.from_arrays


def weights(kind, shape=(30, 30)):
    rng = np.random.default_rng(0)
    matrix = rng.normal(size=shape) * (rng.random(shape) < 0.6) * (1 - np.eye(30))
    matrix = matrix if kind == "signed" else abs(matrix)
    return matrix if kind == "directed" else np.triu(matrix) + np.triu(matrix).swapaxes(-1, -2)


@pytest.mark.filterwarnings("ignore::RuntimeWarning:bct")
@pytest.mark.parametrize("kind", ["undirected", "directed", "signed"])
def test_one_layer_equals_the_brain_connectivity_toolbox(kind):
    matrix, labels = weights(kind), np.r_[np.arange(29) % 4, 4]
    found = mm.roles(labels, network=from_arrays([matrix]))
    expected = {"within_z": bct.module_degree_zscore(matrix, labels, 3 * (kind == "directed"))}
    if kind == "signed":
        expected["participation"], expected["participation_negative"] = bct.participation_coef_sign(matrix, labels)
    else:
        expected["participation"] = bct.participation_coef(matrix + matrix.T, labels)
    for way, own in {"out": matrix, "in": matrix.T}.items() if kind == "directed" else ():
        expected[f"participation_{way}"] = bct.participation_coef(matrix, labels, way)
        expected[f"within_z_{way}"] = bct.module_degree_zscore(own, labels)
    assert np.allclose(found[list(expected)], pd.DataFrame(expected))
    assert set(found) == {*expected, "layer_participation"} and found["layer_participation"].isna().all()


def test_layers_are_averaged_where_a_node_has_an_edge():
    layers, labels = weights("undirected", (3, 30, 30)), np.random.default_rng(1).integers(3, size=(3, 30))
    layers[0, :5] = layers[0, :, :5] = layers[:, 29] = layers[:, :, 29] = 0
    found, each = mm.roles(labels, network=from_arrays(layers)), np.full((2, 3, 30), np.nan)
    for at, there in enumerate(layers.any(axis=1)):
        own = layers[at][np.ix_(there, there)], labels[at, there]
        each[:, at, there] = bct.participation_coef(*own), bct.module_degree_zscore(*own)
    assert np.allclose(found.iloc[:29, :2].T, np.nanmean(each[..., :29], axis=1)) and found.iloc[29].isna().all()
    shares = layers.sum(axis=2)[:, :29] / layers.sum(axis=(0, 2))[:29]
    assert np.allclose(found["layer_participation"][:29], 1.5 * (1 - (shares**2).sum(axis=0)))


def test_a_sweep_by_subject_has_a_table_for_each():
    net, _ = mm.generate.planted(40, {"subject": 3, "window": 2}, 3, degree=8, mixing=0.7)
    runs = mm.sweep(net, gamma=1, omega=0.5, runs=3, by="subject")
    assert np.allclose(mm.roles(runs).loc[1], sum(map(mm.roles, runs.of(1).partitions)) / 3)
    joint = mm.detect(net, omega=0.5)
    assert np.allclose(mm.roles(joint, by="subject").loc[2], mm.roles(joint.labels[4:], network=net.select(subject=2)))


@pytest.mark.parametrize("null_model", ["newman", "uniform", "asymmetric"])
@pytest.mark.parametrize("kind", ["directed", "signed"])
def test_support_is_the_dense_sum_by_community_and_layer(kind, null_model):
    net, objective = from_arrays(weights(kind, (3, 30, 30))), {"gamma": [1, 2, 1.5], "layer_weights": [1, 3, 2]}
    found = mm.detect(net, omega=0.2, null_model=null_model, **objective)
    dense = mm.supra_modularity(net, omega=0, null_model=null_model, **objective).toarray().reshape(3, 30, 3, 30)
    member = found.labels[..., None] == np.arange(found.n_communities)
    assert np.allclose(found.support(), np.einsum("sic,sisj,sjc->cs", member, dense, member))
    assert found.support().to_numpy().sum() == pytest.approx(found.within_quality)
