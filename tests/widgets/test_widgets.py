"""The widgets, driven from Python."""

import sys
from dataclasses import replace
from unittest.mock import Mock

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import multilayer_mod as mm
from multilayer_mod.solvers.methods import HEURISTICS
from multilayer_mod.widgets import explorer as explorer_module
from multilayer_mod.widgets.live import chosen_rows
from multilayer_mod.widgets.stills import VIEWS

TOY, CLUB = mm.datasets.toy(), mm.datasets.karate(layers=2)
LAYERS = np.array([TOY.adjacency(layer).toarray() for layer in TOY.layers])
GRID = mm.MultilayerNetwork.from_arrays(np.array([LAYERS, LAYERS[::-1]]), aspects=["kind", "time"], ordered=["time"])
GAPS = mm.MultilayerNetwork.from_arrays(
    [np.pad(LAYERS[0], (1, 0)), np.pad(LAYERS[1], (0, 1))], present=np.array([[0] + [1] * 6, [1] * 6 + [0]], bool)
)
SPARSE = np.array([np.pad(LAYERS[0], (0, 1)), np.zeros((7, 7)), *[np.pad(LAYERS[1][:4, :4], (0, 3))] * 2])
QUIET = mm.detect(mm.MultilayerNetwork.from_arrays(SPARSE, present=np.arange(28).reshape(4, 7) % 14 != 13), omega=0.5)
TIES = mm.Coupling.random(CLUB, 0.5)


def assert_reproduced(explorer, **variables):
    again = eval(explorer.code, globals(), variables)
    assert np.array_equal(again.labels, explorer.partition.labels) and again.quality == explorer.partition.quality
    assert f"modularity {again.modularity:.4f}" in explorer.summary.value


@pytest.mark.parametrize(
    ("net", "start"),
    [
        (CLUB, {"omega": 1 / 3, "seed": 5, "effort": 2}),
        (CLUB, {"gamma": np.array([1 / 3, 1.7]), "layer_weights": {0: 2, 1: 1}, "coupling": TIES, "omega": 1}),
        (CLUB, {"null_model": "constant", "gamma": np.float64(0.2), "gamma_negative": 2, "omega": 0}),
        (GRID, {"omega": {"kind": 0.3, "time": 2}}),
        (GRID, {"coupling": {"time": "ordinal"}, "omega": {"time": 0.4}}),
        (GAPS, {"omega": {"layer": 0.2}, "method": "mspec"}),
    ],
)
def test_it_starts_at_detect_and_the_code_follows_every_control(net, start):
    explorer = mm.explore(net, **start)
    assert explorer.partition.quality == mm.detect(net, **start).quality
    for name, control in explorer.controls.items():
        for index in range(len(control.options)) if name == "coupling" else [len(control.options) // 2]:
            control.index = index
            assert_reproduced(explorer, net=net)


def test_every_method_and_a_drawn_seed_are_reproduced():
    explorer = mm.explore(TOY, seed=np.random.default_rng(1))
    for method in HEURISTICS:
        explorer.controls["method"].value = method
        assert explorer.partition.parameters["method"] == method
        assert_reproduced(explorer)


def test_each_aspect_has_its_own_omega():
    explorer = mm.explore(GRID, omega=0.5)
    explorer.controls["omega time"].value = 0
    assert explorer.partition.parameters["omega"] == {"kind": 0.5, "time": 0}


@pytest.mark.parametrize("scale", [1e-9, 1, 1e7])
def test_omega_runs_from_free_layers_to_locked_ones_whatever_the_weights(scale):
    explorer = mm.explore(mm.MultilayerNetwork.from_arrays(scale * LAYERS), omega=0)
    omega, differs = explorer.controls["omega"], []
    assert omega.options[0][1] == 0
    for index in 1, len(omega.options) - 1:
        omega.index = index
        differs.append(bool(np.ptp(explorer.partition.labels, axis=0).any()))
    assert differs == [True, False]


def test_the_colours_are_those_of_the_partition_after_a_move():
    explorer = mm.explore(CLUB, gamma=0.5, omega=1)
    explorer.controls["gamma"].value = 1
    fresh = mm.explore(explorer.partition)
    assert explorer.picture.value == fresh.picture.value
    assert explorer._live.result.replace(b'"serial":2', b'"serial":1') == fresh._live.result


def test_each_view_draws_without_solving_again_or_pyplot():
    figures, explorer, pictures = plt.get_fignums(), mm.explore(GRID, omega=0.5), set()
    partition = explorer.partition
    for view in VIEWS:
        explorer.controls["view"].value = view
        assert explorer.status.value == "" and explorer.partition is partition
        pictures.add(bytes(explorer.picture.value))
    assert len(pictures) == len(VIEWS) and plt.get_fignums() == figures


def test_a_large_network_is_solved_on_release_and_says_so():
    explorer, said = mm.explore(mm.datasets.karate(layers=60), method="leiden", omega=0.01), []
    assert not explorer.controls["gamma"].continuous_update and mm.explore(TOY).controls["gamma"].continuous_update
    explorer.status.observe(lambda change: said.append(change.new), "value")
    explorer.controls["gamma"].value = 2
    assert "Working" in said[0] and said[-1] == ""


def test_an_error_is_shown_as_text_and_the_last_result_stays(monkeypatch):
    def fail(*args, **keywords):
        raise MemoryError("<b>full</b>")

    explorer = mm.explore(TOY)
    with monkeypatch.context() as patch:
        patch.setattr(explorer_module, "detect", fail)
        explorer.controls["gamma"].value = 2
    assert "MemoryError: &lt;b&gt;full" in explorer.status.value
    assert explorer.partition.parameters["gamma"] == 1 and explorer._live.state == "stale"
    assert_reproduced(explorer)
    explorer.controls["view"].value = "alluvial"
    assert "MemoryError" in explorer.status.value
    explorer.controls["gamma"].value = 2.345
    assert explorer.partition.parameters["gamma"] == 2.345 and explorer._live.state == "current"


def test_a_far_value_leaves_the_slider_as_it_was():
    slider = mm.explore(TOY).controls["gamma"]
    usual, slider.box.value = slider.options, "1e50"
    assert len(slider.options) == len(usual) + 1
    slider.box.value = "1e200"
    assert "outside" in slider.refusal.value
    slider.box.value = "1"
    assert slider.options == usual and slider.refusal.value == ""


@pytest.mark.parametrize("net", [mm.generate.planted(60, 4, 3)[0], mm.generate.planted(40, {"a": 2, "b": 3}, 2)[0]])
def test_the_button_gives_what_infer_gives_and_the_sliders_go_on_from_there(net):
    explorer = mm.explore(net, gamma=np.arange(1, len(net.layers) + 1))
    explorer.actions["infer"].click()
    assert_reproduced(explorer, net=net)
    chosen = explorer.partition.parameters
    assert "mm.infer" in explorer.code and "chosen on" in explorer.summary.value
    explorer.controls["method"].value = "leiden"
    assert explorer.partition.parameters == chosen | {"method": "leiden"}


def test_a_hierarchy_and_the_results_of_a_sweep_open():
    halves = mm.detect(CLUB, omega=np.inf, n_communities=2)
    explorer = mm.explore(mm.Hierarchy(network=CLUB, levels=[halves, finer := mm.subdivide(halves, 0)]))
    assert explorer.partition is halves
    explorer.controls["level"].value = 1
    assert explorer.partition is finer and b"level 1" in explorer._live.result
    with pytest.raises(mm.InputError, match="no level"):
        mm.explore(mm.Hierarchy(network=CLUB, levels=[]))
    swept = mm.sweep(CLUB, gamma=[1.5, 3], omega=[0.5, 2])
    chosen = mm.explore(swept).partition.parameters
    assert 1.5 < chosen["gamma"] < 3 and 0.5 <= chosen["omega"] <= 2
    assert mm.explore(best := swept.domains().partitions[0], sweep=swept).partition is best


def test_a_warning_is_shown_in_every_view():
    explorer = mm.explore(mm.datasets.karate(), null_model="none")
    explorer.controls["view"].value, explorer.controls["gamma"].value = "alluvial", 1.5
    explorer.actions["confidence"].value = True
    assert "nothing counts against" in explorer.status.value


def test_a_view_that_fails_can_be_left():
    explorer = mm.explore(TOY, gamma=[1, 2], view="domains")
    assert explorer.picture.value == b""
    assert "one gamma" in explorer.status.value and explorer._live.layout.display is None
    explorer.controls["view"].value = "layers"
    assert explorer.status.value == ""


@pytest.mark.parametrize("typed", ["0.137", " 1e-7 ", "4000", "0", "2.50", "0.12345678901234567"])
def test_a_typed_value_is_solved_for_once(typed, monkeypatch):
    explorer, asked = mm.explore(TOY, omega=0.537), []
    monkeypatch.setattr(explorer_module, "detect", lambda net, **given: asked.append(given) or mm.detect(net, **given))
    explorer.controls["omega"].box.value = typed
    assert [given["omega"] for given in asked] == [float(typed)] and explorer.controls["omega"].refusal.value == ""
    assert_reproduced(explorer)
    explorer.controls["omega"].value = 0.537


@pytest.mark.parametrize("typed", ["", "-1", "nan", "1,5", "<b>"])
def test_what_is_no_value_is_refused_and_changes_nothing(typed):
    explorer = mm.explore(TOY)
    slider, before = explorer.controls["gamma"], explorer.partition
    slider.box.value = typed
    assert explorer.partition is before and slider.box.value == "1"
    assert "is not a number" in slider.refusal.value and "<b>" not in slider.refusal.value


def test_an_infinite_value_is_shown_the_way():
    slider = mm.explore(TOY, omega=1).controls["omega"]
    slider.box.value = "inf"
    assert slider.value == 1 and "mm.detect" in slider.refusal.value


def test_a_partition_is_opened_as_it_is_and_the_sliders_go_on_from_there():
    found = mm.detect(
        mm.datasets.karate(layers=2), gamma=1.37, omega=0.2, method="leiden", seed=4, null_model="uniform"
    )
    explorer = mm.explore(found)
    assert explorer.partition is found and explorer.code == "" and explorer.controls["gamma"].value == 1.37
    explorer.controls["omega"].value = 0.5
    assert explorer.partition.parameters == found.parameters | {"omega": 0.5} and "found.network" in explorer.code
    assert_reproduced(explorer, found=found)
    with pytest.raises(mm.InputError, match="gamma="):
        mm.explore(found, gamma=2)


@pytest.mark.parametrize(
    "solve",
    [
        lambda: mm.detect(TOY, n_communities=3),
        lambda: mm.detect(TOY, fixed={"a": 0, "f": 0}),
        lambda: mm.detect(GRID, omega={"kind": np.inf, "time": 1}),
        lambda: mm.detect(TOY, method="exact"),
        lambda: mm.mspec(TOY, refine=True),
        lambda: mm.consensus([mm.detect(TOY), mm.mspec(TOY)]),
    ],
)
def test_a_result_that_sliders_could_not_give_has_none(solve):
    explorer = mm.explore(found := solve(), view="alluvial")
    assert explorer.partition is found and list(explorer.controls) == ["view"] and explorer.picture.value
    with pytest.raises(mm.InputError, match="no sliders"):
        mm.explore(found, view="domains")


@given(st.data())
def test_the_selection_is_the_chosen_rows_of_the_table(data):
    labels = np.array(data.draw(st.lists(st.integers(0, 2), min_size=28, max_size=28))).reshape(4, 7)
    found = replace(QUIET, labels=np.where(QUIET.network.present, labels, -1))
    nodes = data.draw(st.none() | st.lists(st.integers(0, 6), min_size=1, unique=True))
    community = data.draw(st.none() | st.integers(0, 2))
    layer, idle = data.draw(st.none() | st.integers(0, 3)), data.draw(st.booleans())
    rows = found.to_frame(active=not idle)
    if nodes is None and community is None and layer is None:
        rows = rows[:0]
    else:
        rows = rows if nodes is None else rows[rows["node"].isin(nodes)]
        rows = rows[
            ((rows["community"] == community) | (community is None)) & ((rows["layer"] == layer) | (layer is None))
        ]
    assert chosen_rows(found, nodes, community, layer, idle).equals(rows.reset_index(drop=True))


def test_a_new_result_drops_the_chosen_community_but_not_the_chosen_nodes():
    explorer = mm.explore(TOY)
    for choice, rows in ({"community": 1}, 0), ({"nodes": [2]}, 2):
        explorer._live.choice = choice | {"serial": explorer._live._serial}
        assert len(explorer.selection)
        explorer.controls["gamma"].index += 1
        assert len(explorer.selection) == rows


def test_a_result_takes_only_a_sweep_of_its_own_objective():
    found = mm.detect(TOY)
    explorer = mm.explore(found, sweep=mm.sweep(TOY, gamma=[0.5, 2], omega=[0.5, 2]))
    assert "in domain" in explorer._atlas.marked(found).get_title()
    with pytest.raises(mm.InputError, match="null_model"):
        mm.explore(found, sweep=mm.sweep(TOY, gamma=[0.5, 2], omega=[0.5, 2], null_model="constant"))


def test_the_teaching_menus_are_sorted():
    net = mm.MultilayerNetwork.from_arrays({"z": LAYERS[0], "a": LAYERS[1]}, nodes=["U10", "b", "U9", "A", "c", "U1"])
    controls = mm.widgets.energy(net).controls
    assert [name for name, _ in controls["node"].options] == ["A", "b", "c", "U1", "U9", "U10"]
    assert controls["layer"].options == (("a", 1), ("z", 0))


@pytest.mark.parametrize("widget", [mm.explore, mm.widgets.splits, mm.widgets.energy])
def test_bad_input_is_refused_and_an_empty_network_is_not(widget):
    with pytest.raises(mm.InputError, match="gamma has 3 values"):
        widget(TOY, gamma=[1, 2, 3])
    with pytest.raises(mm.InputError):
        widget(LAYERS)
    box = widget(mm.MultilayerNetwork.from_arrays(np.zeros((1, 3, 3))))
    assert box.status.value == "" and box.partition.quality == 0


@pytest.mark.parametrize(("net", "omega"), [(CLUB, 1), (GAPS, 0.3), (TOY, 0)])
def test_the_steps_end_at_mspec_and_their_gains_add_up(net, omega):
    stepper, dense = mm.widgets.splits(net, omega=omega), mm.supra_modularity(net, omega=omega).toarray()
    slider = stepper.controls["splits"]
    for step in range(slider.max + 1):
        slider.value = step
        flat = stepper.partition.labels.ravel()
        assert stepper._qualities[slider.value] == pytest.approx(dense[flat[:, None] == flat].sum())
        assert stepper.status.value == ""
    assert np.array_equal(stepper.partition.labels, mm.mspec(net, omega=omega).labels)


def test_a_move_changes_one_copy_and_the_energy_by_twice_the_quality():
    labels = np.array([0, 0, 0, 1, 1, 1, 1])
    mover, dense = mm.widgets.energy(GAPS, labels, omega=0.5), mm.supra_modularity(GAPS, omega=0.5).toarray()
    mover.controls["layer"].value = 1
    assert [place for _, place in mover.controls["node"].options] == list(range(6))
    mover.controls["node"].value = 2
    before, old = mover.hamiltonian.total, mover.partition.labels.ravel()
    mover.controls["community"].label = "new"
    new = mover.partition.labels.ravel()
    assert np.flatnonzero(new != old).tolist() == [9] and mover.partition.n_communities == 3
    gain = dense[new[:, None] == new].sum() - dense[old[:, None] == old].sum()
    assert mover.hamiltonian.total - before == pytest.approx(-2 * gain)
    assert mover.status.value == "" and labels.tolist() == [0, 0, 0, 1, 1, 1, 1]


def test_names_stay_text():
    nodes = [f"<b>$\\bad{number}$" for number in range(6)]
    net = mm.MultilayerNetwork.from_arrays({"<i>$\\x$": LAYERS[0], "&": LAYERS[1]}, nodes=nodes)
    mover = mm.widgets.energy(net)
    mover.controls["community"].label = "new"
    assert "&lt;b&gt;$" in mover.summary.value and "<i>" not in mover.summary.value
    assert mover.status.value == mm.widgets.splits(net).status.value == mm.explore(net).status.value == ""


def test_an_interrupt_of_the_first_solve_stops_the_cell(monkeypatch):
    monkeypatch.setattr(explorer_module, "detect", Mock(side_effect=KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt):
        mm.explore(TOY)


def test_an_interrupted_map_can_be_tried_again(monkeypatch):
    explorer = mm.explore(TOY)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(explorer_module, "still", Mock(side_effect=KeyboardInterrupt))
        explorer.controls["view"].value = "domains"
    assert "Interrupted" in explorer.status.value and explorer._retry.layout.display is None
    explorer._retry.click()
    assert explorer.picture.value and explorer.status.value == "" and explorer._retry.layout.display == "none"


def test_the_offer_to_try_a_failed_map_again_goes_with_the_map():
    explorer = mm.explore(TOY, gamma=[1, 2])
    explorer.controls["view"].value = "domains"
    assert "one gamma" in explorer.status.value and explorer._retry.layout.display is None
    explorer.controls["view"].value = "alluvial"
    assert explorer.status.value == "" and explorer._retry.layout.display == "none"


def test_chosen_layer_weights_get_a_map_of_their_own():
    net = mm.MultilayerNetwork.from_arrays([LAYERS[0], 9 * LAYERS[1]])
    plain, weighed = (mm.detect(net, omega=1, layer_weights=weights) for weights in (None, [1, 1 / 9]))
    atlas = mm.explore(mm.sweep(net, gamma=[0.5, 2], omega=[0.5, 2]))._atlas
    assert atlas.marked(plain) is not atlas.marked(weighed) and len(atlas.maps) == 2


def test_a_doubt_of_infer_is_said_once():
    explorer = mm.explore(mm.generate.planted(100, 2, 1)[0])
    explorer.actions["infer"].click()
    assert (explorer.summary.value + explorer.status.value).count("No communities") == 1


def test_in_colab_the_box_asks_for_the_manager_of_scripted_widgets(monkeypatch):
    output = Mock(**{"_widgets._installed_url": "manager.js"})
    monkeypatch.setitem(sys.modules, "google.colab.output", output)
    data, metadata = mm.explore(TOY)._repr_mimebundle_()
    kind = "application/vnd.jupyter.widget-view+json"
    assert kind in data and metadata[kind]["colab"] == {"custom_widget_manager": {"url": "manager.js"}}
