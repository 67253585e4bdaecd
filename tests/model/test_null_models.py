"""What every entry of the table of null models must hold to, including one that is added later."""

import numpy as np
import pytest

import multilayer_mod as mm
from multilayer_mod.model.null_models import NULL_MODELS
from multilayer_mod.model.supra import Objective, parts_of

pytestmark = pytest.mark.filterwarnings("ignore::multilayer_mod.MultilayerWarning")


def network(seed):
    """Two sides, signs and idle copies, so that every model applies."""
    rng, sides = np.random.default_rng(seed), np.arange(12) % 2 == 0
    active = rng.random((4, 12)) < 0.7
    layers = np.triu(rng.normal(1, size=(4, 12, 12)) * (sides[:, None] != sides)) * active[:, None] * active[..., None]
    return mm.MultilayerNetwork.from_arrays(layers + layers.swapaxes(1, 2), sides=sides, ordered=True)


@pytest.mark.parametrize("null_model", NULL_MODELS)
@pytest.mark.parametrize("seed", range(3))
def test_the_solver_maximises_the_matrix_with_all_copies(null_model, seed):
    """This fails for a model that claims to ignore idle copies, and does not."""
    net, objective = network(seed), {"null_model": null_model, "gamma": 0.8, "omega": 0.3}
    D, found = mm.supra_modularity(net, **objective).toarray(), mm.detect(net, **objective)
    labels = found.labels.ravel()
    assert np.allclose(D, D.T) and found.quality == pytest.approx(D[labels[:, None] == labels].sum())
    pulls = (D - np.diag(D.diagonal())) @ np.eye(labels.max() + 2)[labels]
    assert (pulls.max(axis=1) <= pulls[np.arange(len(D)), labels] + 1e-9).all()


@pytest.mark.parametrize("null_model", NULL_MODELS)
def test_a_layer_weight_scales_the_edges_and_the_null_model_alike(null_model):
    net, weights = network(0), np.array([1, 2, 0.5, 3])
    plain, weighted = (
        mm.supra_modularity(net, null_model=null_model, omega=0, layer_weights=each).toarray() for each in (1, weights)
    )
    assert np.allclose(weighted, plain * weights.repeat(12))


@pytest.mark.parametrize("null_model", NULL_MODELS)
def test_a_terms_vectors_are_never_negative_and_its_scale_is_by_layer(null_model):
    for left, right, scale in parts_of(network(0), Objective(null_model=null_model)).terms:
        assert left.min() >= 0 and right.min() >= 0 and scale.shape == (4,)
