"""What an earlier version saved opens with the objective that it was solved for."""

import shutil

import numpy as np
import pytest
from changed_meanings import unequal_scans, visitor
from paths import FILES

import multilayer_mod as mm
from multilayer_mod.io.migrations import as_before_0_8
from multilayer_mod.model.supra import Objective

pytestmark = pytest.mark.filterwarnings("ignore:.*begun by multilayer_mod")


@pytest.mark.parametrize("name", ["format_2_ragged", "format_2_gap", "format_4"])
def test_a_saved_result_is_found_again_from_its_parameters(name, tmp_path):
    mm.load(FILES / f"{name}.mmod").save(tmp_path / "again.mmod")
    for found in mm.load(FILES / f"{name}.mmod"), mm.load(tmp_path / "again.mmod"):
        assert mm.detect(found.network, **found.parameters).quality == pytest.approx(found.quality)
        assert found.support().to_numpy().sum() == pytest.approx(found.within_quality)


def test_the_old_meanings_are_spelled_out():
    assert mm.load(FILES / "format_2_ragged.mmod").parameters["coupling"] == "categorical"
    assert mm.load(FILES / "format_4.mmod").parameters["coupling"] is None
    parted = mm.load(FILES / "format_2_gap.mmod")
    assert len(set(mm.detect(parted.network, **parted.parameters).labels[::2, 8])) == 2


def test_an_infinite_omega_beside_a_finite_one_keeps_its_old_meaning():
    net = visitor().to_aspect_layer()
    old = as_before_0_8(net, Objective(omega={"aspect": 0.5, "layer": np.inf}))
    assert len(set(mm.detect(net, **old._asdict()).labels[::2, 8])) == 2


@pytest.mark.parametrize(
    ("name", "omega", "coupling", "first_seed"),
    [("2_ragged", 1, "categorical", 3), ("2_ragged", None, "categorical", 3), ("3", 0.5, None, 3 * 2**32)],
)
def test_a_checkpoint_goes_on_as_it_began(name, omega, coupling, first_seed, tmp_path):
    kept, net = shutil.copy(FILES / f"sweep_format_{name}.jsonl", tmp_path), unequal_scans()
    swept = mm.sweep(net, gamma=1, omega=omega, runs=3, seed=3, checkpoint=kept)
    assert [each.parameters["seed"] - first_seed for each in swept.partitions] == [0, 1, 2]
    for found, quality in zip(swept.partitions, swept.to_frame()["quality"], strict=True):
        assert quality == pytest.approx(mm.modularity(net, found, normalize=False, omega=omega or 1, coupling=coupling))
