"""The benchmarks run at the tiny size, and give the peers the problem that we solve."""

import json
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from paths import ROOT
from scipy import sparse

import multilayer_mod as mm
from benchmarks import (
    ablation,
    cases,
    choosing_constants,
    comparison,
    constants,
    controls,
    growth,
    labelled,
    move_chances,
    moved,
    networks,
    overriding,
    real,
    resampling,
    solvers,
    speed,
    studies,
)
from benchmarks.__main__ import SECTIONS
from benchmarks.browser import chromium_path
from benchmarks.measure import CapReached, measure, usable_cores
from benchmarks.report import Options, Report
from multilayer_mod.analysis.parameters import choosing, search
from multilayer_mod.solvers.engine.tuning import TUNING

KERNEL_MODULES = ("aggregate", "totals", "gain", "candidates", "move", "pieces")
TINY = Options(seed=0, tiny=True)


@pytest.fixture
def with_labels(data):
    if not (data.parent / "labelled").is_dir():
        pytest.skip("needs the labelled networks")
    return data


def bench(*args):
    command = [sys.executable, "-m", "benchmarks", *args]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


def tiny_rows(section, folder):
    result = bench(section, "--tiny", "--json", folder / "out.json")
    assert result.returncode == 0, result.stderr
    return json.loads((folder / "out.json").read_text())[section]["rows"]


def test_speed(tmp_path):
    rows = {row["tool"]: row for row in tiny_rows("speed", tmp_path)}
    assert all(rows[tool]["seconds"] > 0 and rows[tool]["peak MB"] > 10 for tool in speed.TOOLS)
    assert rows["default"]["quality"] == pytest.approx(rows["leidenalg"]["quality"], rel=0.1)


def test_choosing(tmp_path, with_labels):
    row = tiny_rows("choosing", tmp_path)[0]
    scores = "detect", "infer", "one label", "and number", "best level", "AUC", "Infomap", "graph-tool"
    assert all(0.3 < row[name] <= 1 for name in scores)  # one seed, on which infer may choose a coarse scale


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("lazega", (71, 3, 3, 1659)),
        ("invs15", (217, 125, 12, 11953)),
        ("football", (131, 15, 11, 10456)),
        ("msrc", (210, 5, 7, 11029)),
    ],
)
def test_a_labelled_case_has_its_nodes_layers_groups_and_edges(with_labels, name, sizes):
    case = labelled.labelled_case(with_labels, name)
    assert (len(case.net.nodes), len(case.net.layers), case.groups.nunique(), len(case.edges)) == sizes


def test_moved(with_labels):
    row, _ = moved.run(TINY).rows
    assert row["detect AMI"] > 0.6 and row["infer AMI"] > 0.6


def test_planted_moves_are_those_that_are_scored():
    groups = np.arange(40) // 10
    one, other = np.triu(np.equal.outer(groups, groups), 1).nonzero()
    edges = networks.tidy(np.tile(one, 4), np.tile(other, 4), np.arange(4).repeat(len(one)))
    moves = moved.with_moves(labelled.Labelled(edges, pd.Series(groups), ordered=True), seed=0)
    assert moves.turn == 2 and moves.scores(mm.detect(moves.case.net, omega=0.5)) == pytest.approx({"AMI": 1, "F1": 1})
    assert moves.scores(mm.detect(moves.case.net, omega=np.inf))["F1"] == 0


def test_controls():
    assert [row["passed"] for row in controls.run(TINY).rows] == [1, 1, 2]


@pytest.mark.parametrize("name", controls.FAMILIES)
def test_a_control_has_a_bar_if_it_has_groups(name):
    draw, least_ami = controls.FAMILIES[name]
    net, groups = draw(np.random.default_rng(0))
    assert least_ami is None if groups is None else least_ami > 0 and groups.shape[-1] == len(net.nodes)


def test_resampling():
    (row,) = resampling.run(TINY).rows
    assert row["resampled"] == 1 and 0 < row["calibration"] < 0.5


def test_the_moves_are_about_as_often_right_as_they_claim(with_labels):
    first, everything, still = move_chances.run(TINY).rows
    assert first["moves"] == everything["moves"] > 0 and first["calibration"] < 0.4 and still["sure"] == 0


def test_the_teams_that_changed_conference_are_found(with_labels):
    found, false = studies.run(TINY).rows
    assert found["figure"].endswith("of 34") and found["mean"] >= 33 and false["mean"] <= 2


def test_choosing_constants(with_labels):
    report = choosing_constants.run(TINY)
    assert [row["tried"] for row in report.rows] == ["", "0.975, 0.9"] and report.details[0]["AMI"] > 0.6


@pytest.mark.parametrize("name", choosing_constants.TRIED_ON)
def test_another_value_reaches_every_use_of_a_constant(name):
    usual = overriding.value_of(name)
    for variant in choosing_constants.variants_of(name):
        with variant.applied():  # which refuses a use that it cannot reach
            assert {getattr(module, name) for module in overriding.modules_with(name)} == {variant.value} != {usual}
    assert overriding.value_of(name) == usual


def test_another_value_reaches_imports_and_default_arguments():
    with overriding.overridden("TIE", 0.5):
        assert choosing.TIE == 0.5 and search.first_of_the_best.__defaults__ == (0.5,)
    assert search.first_of_the_best.__defaults__ == (search.TIE,)


def test_a_family_has_no_say_in_the_constants_that_it_is_scored_with():
    rows = [("", 0, "aucs", 0.5), ("", 0, "snare", 0.5), ("TIE", 0.9, "aucs", 0.9), ("TIE", 0.9, "snare", 0.4)]
    runs = pd.DataFrame(rows, columns=["constant", "value", "case", "result"]).assign(score="AMI", seed=100)
    assert choosing_constants.best_without(runs, "AMI", "relations") == choosing_constants.Variant()
    assert choosing_constants.best_without(runs, "AMI", "cells") == ("TIE", 0.9)


def test_faint(tmp_path):
    (row,) = tiny_rows("faint", tmp_path)
    assert row["infer"] > 0.8 and row["calibration"] < 0.1


def test_scales(tmp_path):
    assert [row["right"] for row in tiny_rows("scales", tmp_path) if row["case"] in ("one scale", "none")] == [1] * 4


def test_changes(tmp_path):
    assert tiny_rows("changes", tmp_path)[0] == {"kind": "edges", "false alarms": 0, "found": 1, "states": 1}


def test_null_networks(tmp_path):
    assert all(row["times its Leiden runs"] > 0 for row in tiny_rows("null_networks", tmp_path))


def test_the_recorded_figures_are_those_of_every_section_at_full_size_and_of_one_version():
    results = json.loads((ROOT / "benchmarks/results.json").read_text())
    assert set(results) == set(SECTIONS)
    assert len({section["versions"] for section in results.values()}) == 1
    assert not any(section["tiny"] for section in results.values())


def test_startup(tmp_path):
    assert [row["run"] for row in tiny_rows("startup", tmp_path)] == ["imports alone", "first", "later"]


def test_real(tmp_path, expected):
    rows = {row["tool"]: row for row in tiny_rows("real", tmp_path)}
    assert list(rows) == list(real.TOOLS) and all(
        abs(rows[tool]["gap %"]) < 3 for tool in rows.keys() - {"igraph", "infer"}
    )


@pytest.mark.parametrize("name", networks.CASES)
def test_a_real_case_has_the_sizes_that_its_best_known_score_is_for(data, expected, name):
    table, known = networks.real_case(data, name), networks.best_scores(expected)[name]
    sizes = table.edges["target"].max() + 1, table.edges["layer"].max() + 1, len(table.edges), len(table.copies[0])
    assert sizes == tuple(known[key] for key in ("nodes", "layers", "edges", "copies"))


@pytest.mark.parametrize(("coupling", "omega"), [("ordinal", 0.7), ("categorical", 0.4), ("categorical", np.inf)])
def test_the_score_of_the_real_cases_is_our_quality_and_leidenalgs(coupling, omega):
    rng = np.random.default_rng(0)
    table = networks.Table(
        "signed",
        networks.tidy(*rng.integers(30, size=(2, 90)), rng.integers(6, size=90), rng.normal(0.5, size=90)),
        coupling,
        omega,
    )
    net = mm.MultilayerNetwork.from_edgelist(table.edges, ordered=coupling == "ordinal")
    found, whole = mm.detect(net, omega=omega), np.zeros(len(table.copies[0]), int)
    labels = found.to_frame(active=True)["community"].to_numpy()
    lead = found.quality - mm.modularity(net, np.zeros(len(net.nodes)), omega=omega, normalize=False)
    assert table.score(labels) - table.score(whole) == pytest.approx(lead) and lead > 10
    (partitions, signs), members = (
        real.leidenalg_layers(table),
        np.zeros((vertex := real.vertices(table)[0]).max() + 1, int),
    )
    members[vertex] = labels
    for partition in partitions:
        partition.set_membership(members.tolist())
    assert np.dot(signs, [partition.quality() for partition in partitions]) == pytest.approx(table.score(labels))


@pytest.mark.parametrize(
    ("tool", "change", "missed"),
    [
        ("leiden", {"times igraph": 0.51}, 0),
        ("default", {"gap %": 0.21}, 1),
        ("default", {"times igraph": 4.1}, 2),
        ("infer", {"seconds": 20.1}, 3),
        ("default", {"peak MB": 501}, 4),
        ("default", {"times igraph": 9, "seconds": 0.9}, None),
    ],
)
def test_real_targets_can_be_missed(tool, change, missed):
    rows = {name: {"times igraph": 0.5, "gap %": 0.1, "seconds": 2, "peak MB": 499} for name in real.TOOLS}
    met = real.targets("mathoverflow", rows | {tool: rows[tool] | change}).values()
    assert list(met) == [place != missed for place in range(5)]


def test_atlas(tmp_path):
    peer, other, *ours = tiny_rows("atlas", tmp_path)
    assert other["modularity"] == pytest.approx(peer["modularity"], abs=0.05) and 0 <= ours[0]["serial %"] <= 100
    assert ours[0]["modularity"] == pytest.approx(peer["modularity"], abs=0.05) and ours[-1]["case"].startswith("1,500")


def test_one_layer(tmp_path, expected):
    assert abs(tiny_rows("one_layer", tmp_path)[0]["gap %"]) < 2


def test_ablation(tmp_path):
    (row,) = tiny_rows("ablation", tmp_path)
    assert row["without"] == "annealing" and abs(row["loss %"]) < 5


def test_constants(tmp_path, data):
    (row,) = tiny_rows("constants", tmp_path)
    assert row["value"] == TUNING.max_repairs and row["three times: loss %"] <= 0 <= row["a third: loss %"] < 20


def test_every_constant_is_measured():
    assert sorted(" ".join(constants.MATTERS_ON.values()).split()) == sorted(TUNING._fields)
    kernels = "".join((ROOT / f"multilayer_mod/solvers/engine/{name}.py").read_text() for name in KERNEL_MODULES)
    assert set(re.findall(r"TUNING\.(\w+)", kernels)) == ablation.IN_KERNELS


def test_growth(tmp_path):
    rows = tiny_rows("growth", tmp_path)
    assert all(row["quality"] > 0.9 * row["planted quality"] for row in rows if "planted quality" in row)
    assert len(usable_cores()) < 2 or {row["same labels"] for row in rows if row["cores"] == 1} == {True}


def test_a_file_of_results_keeps_the_other_sections(tmp_path):
    path = tmp_path / "out.json"
    path.write_text(json.dumps({"speed": {"rows": [1], "seed": 5}}))
    assert bench("reading", "--tiny", "--seed", "2", "--json", path).returncode == 0
    results = json.loads(path.read_text())
    assert results["speed"] == {"rows": [1], "seed": 5}
    assert results["reading"]["seed"] == 2 and [row["rows"] for row in results["reading"]["rows"]] == [500, 5000]


@pytest.mark.parametrize("text", ["a,b", "[]", '{"name": 1}'])
def test_another_file_is_not_overwritten(tmp_path, text):
    (path := tmp_path / "out.json").write_text(text)
    assert "cannot update" in bench("reading", "--tiny", "--json", path).stderr and path.read_text() == text


def test_a_value_above_the_best_known_is_listed():
    report, problems = Report(""), [cases.Problem(name, [], rho=0.5) for name in "abc"]
    row = comparison.add(report, "tool", problems, np.full(3, 100.0), np.array([101, 100, 96]), np.ones(3))
    assert row["reached"] == 2 and row["mean gap %"] == pytest.approx(1)
    assert report.notes == ["tool beats the best known on a at rho = 0.5: 101.000000 against 100.000000."]


@pytest.mark.parametrize(
    ("change", "met"),
    [({}, [1, 1, 1]), ({"seconds": 13.1}, [0, 1, 1]), ({"peak MB": 1501}, [1, 0, 1]), ({"quality": 9.9}, [1, 1, 0])],
)
def test_growth_targets_can_be_missed(change, met):
    whole = {"seconds": 12, "peak MB": 1499, "quality": 10, "planted quality": 10} | change
    assert list(growth.targets("large", {"seconds": 1}, whole).values()) == met


def test_comparison(tmp_path, expected):
    rows = tiny_rows("comparison", tmp_path)
    assert [row["tool"] for row in rows] == ["default", "effort=10", "leiden", "leidenalg"]
    assert all(-1e-4 < row["mean gap %"] < 20 for row in rows)  # Padgett's values are proved optimal


def test_an_unknown_section():
    result = bench("sped")
    assert result.returncode == 2 and "no section 'sped'" in result.stderr


def test_each_comparison_problem_has_a_best_known_value(data, expected):
    problems = cases.comparison_problems(data)
    assert len(problems) == 77
    assert {(problem.name, problem.rho) for problem in problems} == set(cases.best_known(expected))
    assert [problem.shape[1] for problem in problems[::11]] == [246, 61, 39, 21, 369, 16, 29]


@pytest.mark.parametrize(("coupling", "rho"), [("ordinal", None), ("categorical", None), ("categorical", 0.4)])
def test_leidenalg_is_given_our_objective(coupling, rho):
    layers = cases.speed_case("long", tiny=True)[0].layers
    looped = layers[0] * 2.5 + sparse.eye_array(layers[0].shape[0], format="csr")
    problem = cases.Problem("weighted", [looped, *layers[1:]], coupling, omega=0.7, rho=rho, draw=3)
    labels = np.random.default_rng(0).integers(3, size=problem.shape).ravel()
    partitions = solvers.leidenalg_partitions(problem)
    for partition in partitions:
        partition.set_membership(labels.tolist())
    assert sum(partition.quality() for partition in partitions) == pytest.approx(problem.quality(labels))


@pytest.mark.parametrize("name", ["temporal", "multiplex"])
def test_single_layer_peers_are_given_the_supra_adjacency(name):
    problem, _ = cases.speed_case(name, tiny=True)
    net = problem.network()
    assert (solvers.supra_graph(problem) != mm.supra_adjacency(net, **problem.objective(net))).nnz == 0


@pytest.mark.parametrize(("cap", "message"), [({"seconds": 0}, "0 s"), ({"gigabytes": 0.001}, "0.001 GB")])
def test_a_tool_is_stopped_at_its_cap(cap, message):
    problem, _ = cases.speed_case("long", tiny=True)
    with pytest.raises(CapReached, match=message):
        measure(solvers.igraph_leiden, [problem], repeats=1000, **cap)


@pytest.mark.parametrize(
    ("change", "met"),
    [
        ({}, [True, True, True, True]),
        ({"seconds": 1.1}, [False, False, True, True]),
        ({"seconds": 5.1}, [False, False, False, True]),
        ({"quality": 999.8}, [False, True, True, True]),
        ({"peak MB": 501}, [True, True, True, False]),
    ],
)
def test_targets_can_be_missed(change, met):
    ours = {"seconds": 1, "quality": 999.95, "peak MB": 499} | change
    results = dict.fromkeys(["default", "leiden", "mspec"], ours) | {"igraph": {"seconds": 1, "quality": 5}}
    assert list(speed.targets("case", results | {"leidenalg": {"seconds": 100, "quality": 1000}}).values()) == met
    assert list(speed.targets("case", results).values()) == [None, met[1], None, met[3]]


def test_the_explorer_is_timed_in_both_hosts(tmp_path):
    if not chromium_path():
        pytest.skip("needs chromium on PATH")
    rows = tiny_rows("explorer", tmp_path)
    assert [row["in"] for row in rows] == ["JupyterLab", "page"]
    assert all(min(row["first picture s"], row["hover ms"], row["zoom ms"]) > 0 for row in rows)


def test_the_sweep_and_its_peer_solve_the_same_problem(tmp_path):
    one, two, peer = tiny_rows("sweep", tmp_path)
    assert one["quality"] == two["quality"] == pytest.approx(peer["quality"], rel=0.05)
