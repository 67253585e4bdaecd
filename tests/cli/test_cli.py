"""multilayer-mod: its outputs, its one-line messages and its exit codes."""

import io
import json
import os
import subprocess
import sys

import matplotlib.image
import pandas as pd
import pytest

import multilayer_mod as mm
from multilayer_mod.cli import main

COMMAND = [sys.executable, "-c", "import sys; from multilayer_mod.cli import main; sys.exit(main())"]
TRIANGLES = "source,target,layer\n" + "".join(
    f"{pair[0]},{pair[1]},{layer}\n" for layer in "xy" for pair in ("ab", "bc", "ca", "de", "ef", "fd")
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.csv").write_text(TRIANGLES)
    return tmp_path


@pytest.fixture
def calls(monkeypatch):
    """Stop at the solver, as Ctrl-C would, and record what it was given."""
    made = []

    def detect(net, **options):
        made.append((net, options))
        raise KeyboardInterrupt

    monkeypatch.setitem(vars(mm), "detect", detect)
    return made


@pytest.mark.parametrize("command", ["detect", "infer"])
def test_the_moves_are_written(folder, command):
    net, _ = mm.generate.planted(60, 4, 3, degree=14, mixing=0.1, keep=0.9)
    mm.write(net, "net.csv")
    assert main([command, "net.csv", "--ordered", "--moves", "moves.csv", "--save", "all.mmod"]) == 0
    wanted = mm.moves(mm.load("all.mmod")).round(3)
    assert len(wanted) > 3
    pd.testing.assert_frame_equal(pd.read_csv("moves.csv"), wanted, check_dtype=False)


def test_the_moves_overwrite_no_input_and_need_a_known_ending(folder, calls):
    assert main(["detect", "in.csv", "--moves", "in.csv"]) != 0 != main(["detect", "in.csv", "--moves", "moves.doc"])
    assert not calls and (folder / "in.csv").read_text() == TRIANGLES


def test_the_table_goes_to_stdout_and_the_summary_to_stderr(capsys):
    assert main(["detect", "in.csv"]) == 0
    out, err = capsys.readouterr()
    table = pd.read_csv(io.StringIO(out))
    assert list(table) == ["node", "layer", "community"] and len(table) == 12
    assert sorted(table.groupby("community").node.sum()) == ["abcabc", "defdef"]
    assert "2 communities" in err and "override: --directed" in err


def test_files_hold_what_the_library_finds(folder, capsys):
    assert main(["detect", "karate", "--omega", "0.1", "--seed", "3", "-o", "out.tsv", "--plot", "out.png"]) == 0
    expected = mm.detect(mm.datasets.karate(), omega=0.1, seed=3)
    assert pd.read_csv("out.tsv", sep="\t").values.tolist() == expected.to_frame().values.tolist()
    assert repr(expected) in capsys.readouterr().out and matplotlib.image.imread("out.png").std() > 0.1
    assert sorted(path.name for path in folder.iterdir()) == ["in.csv", "out.png", "out.tsv"]


def test_a_plot_may_be_a_web_page(folder):
    assert main(["detect", "in.csv", "-o", "out.csv", "--plot", "out.HTML"]) == 0
    mm.detect(mm.read("in.csv")).to_html("expected.html", title="out")
    assert (folder / "out.HTML").read_bytes() == (folder / "expected.html").read_bytes()


def test_options_reach_the_library_and_defaults_stay_its_own(calls):
    main(["detect", "in.csv"])
    flags = "--gamma 1,2 --omega layer=0.5 --coupling ordinal --effort 10 --seed 4 --ordered --directed"
    main(["detect", "in.csv", *flags.split()])
    main(["detect", "in.csv", "--layer", "none", "--undirected"])
    main(["detect", "karate", "--ordered"])
    (plain, nothing), (net, options), (flat, _), (karate, _) = calls
    assert nothing == {} and not plain.ordered and not plain.directed
    assert options == {"gamma": [1, 2], "omega": {"layer": 0.5}, "coupling": "ordinal", "effort": 10, "seed": 4}
    assert net.ordered and net.directed and karate.ordered and len(flat.layers) == 1


def test_ctrl_c_is_one_line_and_leaves_the_old_table(folder, calls, capsys):
    (folder / "out.csv").write_text("old")
    assert main(["detect", "in.csv", "-o", "out.csv"]) == 130
    assert (
        capsys.readouterr().err == "multilayer-mod: error: Interrupted.\n" and (folder / "out.csv").read_text() == "old"
    )


def test_a_full_disk_leaves_the_old_table(folder, monkeypatch, capsys):
    def fail(table, path, **_):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(pd.DataFrame, "to_csv", fail)
    (folder / "out.csv").write_text("old")
    assert main(["detect", "in.csv", "-o", "out.csv"]) == 1 and "No space left" in capsys.readouterr().err
    assert (folder / "out.csv").read_text() == "old" and len(list(folder.iterdir())) == 2


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("", 2, "give a command"),
        ("detect", 2, "INPUT"),
        ("detect in.csv --gamma high", 2, "'high' is not a number"),
        ("detect in.csv --directed --undirected", 2, "not allowed"),
        ("detect in.csv --method lieden", 1, "Did you mean 'leiden'"),
        ("detect nowhere.csv", 1, "no file 'nowhere.csv'"),
        ("detect empty.csv", 1, "empty.csv is empty"),
        ("detect bad.csv", 1, 'line 2: the weight "x" is not a finite number. Fix the cell, or pass --weight none.'),
        ("detect karate --directed", 1, "not a file"),
        ("detect in.csv -o in.csv", 1, "part of the input"),
        ("detect in.csv -o link.csv", 1, "part of the input"),
        ("detect in.csv --plot hard.png", 1, "part of the input"),
        ("detect t_multiplex.edges -o t_nodes.txt", 1, "part of the input"),
        ("detect in.csv -o nowhere/out.csv", 1, "no folder 'nowhere'"),
        ("detect in.csv -o .", 1, "is a folder"),
        ("detect in.csv -o out.doc", 1, "one of .csv, .tsv, .xlsx"),
        ("detect in.csv -o out.xlsx.gz", 1, "compressed already"),
        ("detect in.csv --to csv", 2, "that -o names"),
        ("detect in.csv --save in.csv", 1, "part of the input"),
        ("detect in.csv -o a.csv --save a.csv", 1, "same file"),
        ("detect bad.csv in.csv -o in.csv", 1, "part of the input"),
        ("detect . -o in.csv", 1, "part of the input"),
        ("info", 2, "INPUT"),
        ("info nowhere.mmod", 1, "nowhere.mmod"),
        ("score in.csv", 2, "PARTITION"),
        ("score in.csv nowhere.csv", 1, "no file 'nowhere.csv'"),
        ("score in.csv bad.csv", 1, "not a table of communities"),
        ("convert in.csv", 2, "-o"),
        ("convert bad.csv empty.csv in.csv", 2, "-o"),
        ("convert in.csv link.csv", 1, "part of the input"),
        ("convert in.csv out.clu", 1, "how to write a network"),
        ("convert in.csv out.clu --partition", 1, "not made by partition.save"),
        ("detect in.csv -o a.png --plot ./a.png", 1, "same file"),
        ("sweep in.csv --gamma 1 --omega 1 --plot out.html", 1, "format of 'out.html'"),
        ("detect in.csv --plot out.doc", 1, "format of 'out.doc'"),
    ],
)
def test_a_fault_is_one_line_before_any_work(folder, calls, capsys, arguments, code, message):
    files = {"empty.csv": "", "bad.csv": "from,to,weight\na,b,x", "t_multiplex.edges": "1 1 2 1", "t_nodes.txt": "1 a"}
    for name, content in files.items():
        (folder / name).write_text(content)
    (folder / "link.csv").symlink_to("in.csv")
    (folder / "hard.png").hardlink_to("in.csv")
    assert main(arguments.split()) == code
    out, err = capsys.readouterr()
    assert not out and err.count("\n") == 1 and err.startswith("multilayer-mod: error: ") and message in err
    assert not calls and (folder / "in.csv").read_text() == TRIANGLES


@pytest.mark.parametrize("option", ["--gamma=1,2,3", "--omega=nan", "--coupling=odd", "--effort=0", "--seed=-1"])
def test_a_value_that_the_solver_refuses_is_one_line(capsys, option):
    assert main(["detect", "in.csv", option]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert option[2:].partition("=")[0] in line


def test_a_warning_is_one_line_and_formulas_stay_text(folder, capsys):
    (folder / "in.csv").write_text("from,to,w\n=1+1,@ann,1\n@ann,-5,1\n=1+1,=1+1,9\n@ann,@ann,9\n-5,-5,9\n")
    assert main(["detect", "in.csv"]) == 0
    out, err = capsys.readouterr()
    assert list(pd.read_csv(io.StringIO(out)).node) == ["'=1+1", "@ann", "-5"]
    assert err.splitlines()[0].startswith("multilayer-mod: warning: ") and "--no-loops" in err.splitlines()[0]


def json_of(capsys, command):
    capsys.readouterr()
    assert main([*command.split(), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_detect_and_info_give_json(capsys):
    found = json_of(capsys, "detect in.csv --omega 0.5")
    # Within: 2 layers x 2 triangles x (6 - 3). Coupling: 6 nodes x 2 x 0.5. Total weight: 24 + 6.
    assert found["partition"]["modularity"] == pytest.approx(18 / 30) and found["partition"]["sizes"] == [6, 6]
    assert len(found["communities"]) == 12 and found["communities"][0].keys() == {"node", "layer", "community"}
    told = json_of(capsys, "info in.csv")
    assert told["network"] == found["network"] and told["nodes"] == list("abcdef")
    assert told["layers"] == [{"layer": layer, "n_nodes": 6, "n_edges": 6, "weight": 6} for layer in "xy"]
    assert "--directed" in told["network"]["inferred"][0]


@pytest.mark.parametrize("ending", ["csv", "tsv.gz", "xlsx", "clu", "mat", "mmod"])
def test_score_agrees_with_detect(capsys, ending):
    flags = "--gamma 1.5 --omega 0.05 --null-model uniform"
    found = json_of(capsys, f"detect karate {flags} -o out.{ending} --save kept.mmod")["partition"]
    for network in "karate", "kept.mmod":
        scored = json_of(capsys, f"score {network} out.{ending} {'' if ending == 'mmod' else flags}")["partition"]
        assert scored["modularity"] == pytest.approx(found["modularity"]) and scored["sizes"] == found["sizes"]
    other = json_of(capsys, f"score karate out.{ending} --gamma 3")["partition"]
    assert other["parameters"]["gamma"] == 3 and other["quality"] != pytest.approx(found["quality"])


def test_convert_takes_files_folders_sheets_and_saved_partitions(folder, capsys):
    (folder / "layers").mkdir()
    (folder / "layers/home.csv").write_text("from,to\na,b\n")
    (folder / "layers/work.csv").write_text("from,to\na,c\nb,c\n")
    for inputs in "layers", "layers/home.csv layers/work.csv -o":
        assert json_of(capsys, f"convert {inputs} out.csv")["output"] == "out.csv"
        edges = pd.read_csv("out.csv").iloc[:, :3].values.tolist()
        assert edges == [["a", "b", "home"], ["a", "c", "work"], ["b", "c", "work"]]
    with pd.ExcelWriter("book.xlsx") as book:
        for sheet, name in ("1", "home"), ("2020", "work"):
            pd.read_csv(f"layers/{name}.csv").to_excel(book, sheet_name=sheet, index=False)
    for choice, n_edges in ("2020", 2), ("1", 1), ("0", 1), ("1 --network 2020", 3):
        assert json_of(capsys, f"info book.xlsx --network {choice}")["network"]["n_edges"] == n_edges
    assert main(["detect", "in.csv", "--save", "kept", "-o", "first.csv"]) == 0
    assert main(["convert", "kept", "second.csv", "--partition"]) == 0
    assert (folder / "second.csv").read_text() == (folder / "first.csv").read_text()
    assert json_of(capsys, "convert kept edges.xlsx")["network"]["n_edges"] == mm.read("edges.xlsx").n_edges == 12


def test_files_that_a_config_names_are_inputs_too(folder, capsys):
    (folder / "one.edges").write_text("1 2 1\n")
    (folder / "config.txt").write_text("one.edges;work\n")
    assert main(["convert", "config.txt", "one.edges", "--to", "csv"]) == 1
    assert "part of the input" in capsys.readouterr().err and (folder / "one.edges").read_text() == "1 2 1\n"


@pytest.mark.parametrize("command", ["detect", "sweep", "info", "score", "convert"])
def test_help_has_examples(capsys, command):
    assert main([command, "--help"]) == 0
    assert f"examples:\n  multilayer-mod {command} " in capsys.readouterr().out


def test_version_and_help_load_no_heavy_library():
    script = "import sys; from multilayer_mod.cli import main; main(['--version']); main(['detect', '-h'])"
    check = "; assert not {'numpy', 'pandas'} & set(sys.modules)"
    done = subprocess.run([sys.executable, "-c", script + check], capture_output=True, text=True, check=True)
    assert done.stdout.startswith(f"multilayer-mod {mm.__version__}\n") and "--omega" in done.stdout


def test_matplotlib_is_loaded_only_for_a_picture():
    script = "import sys; from multilayer_mod.cli import main; main(['detect', 'in.csv'])"
    done = subprocess.run(
        [sys.executable, "-c", script + "; print('matplotlib' in sys.modules)"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.splitlines()[-1] == "False" and "Partition" in done.stderr


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "detect", "in.csv"], stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert done.returncode == 141 and "error" not in done.stderr.lower()


@pytest.mark.parametrize(
    "name",
    ["ckm", "cs_aarhus", "kapferer", "krackhardt", "london", "padgett", "vickers", "arabidopsis", "fao_trade", "arxiv"],
)
def test_the_real_sets_come_out_in_their_own_names(data, name):
    (path,) = (data / name).glob("*_multiplex.edges")
    assert main(["detect", str(path), "-o", "out.csv", "--plot", "out.png"]) == 0
    net, table = mm.read(path), pd.read_csv("out.csv", dtype=str, keep_default_na=False)
    copies = {(str(net.nodes[i]), net.layers[s]) for s, i in zip(*net.present.nonzero(), strict=True)}
    assert set(zip(table.node, table.layer, strict=True)) == copies and len(table) == len(copies)
    assert table.community.nunique() > 1 and matplotlib.image.imread("out.png").std() > 0.05


@pytest.mark.parametrize(
    ("cells", "flags", "shown"),
    [
        ('2024-01-01,"1,200"', ["--decimal", "."], "1,200"),
        ('2024-01-01,"1,200"', ["--decimal", ","], "1.2"),
        ("01/02/2024,1", ["--dayfirst"], "2024-02-01"),
        ("01/02/2024,1", ["--monthfirst"], "2024-01-02"),
    ],
)
def test_what_a_file_leaves_open_has_a_flag(folder, capsys, cells, flags, shown):
    (folder / "open.csv").write_text(f"source,target,date,weight\na,b,{cells}\n")
    assert main(["info", "open.csv"]) == 1
    assert flags[0] in capsys.readouterr().err
    assert main(["info", "open.csv", *flags]) == 0
    assert shown in capsys.readouterr().out


def test_a_saved_result_is_not_taken_for_a_table(folder, capsys):
    assert main(["detect", "in.csv", "--save", "out.csv"]) == 1
    assert ".mmod" in capsys.readouterr().err
    found = mm.detect(mm.read("in.csv"))
    with pytest.raises(mm.InputError, match=r"mm\.write"):
        found.save("in.csv")
    assert (folder / "in.csv").read_text() == TRIANGLES and not (folder / "out.csv").exists()
    found.save("found.mmod")
    with pytest.raises(mm.InputError, match=r"mm\.load"):
        mm.read("found.mmod")


@pytest.mark.filterwarnings("always")
@pytest.mark.parametrize("cell", ["#N/A", "n/a", "0.0", "0"])
def test_a_stray_cell_among_numbered_communities_is_named(folder, capsys, cell):
    (folder / "labels.csv").write_text(f"node,community\na,{cell}\nb,0\nc,0\nd,1\ne,1\nf,1\n")
    assert main(["score", "in.csv", "labels.csv"]) == 0
    assert (f"{cell!r} counted as a name" in capsys.readouterr().err) == (cell != "0")


def test_a_list_with_spaces_is_told_to_use_commas(capsys):
    assert main(["sweep", "karate", "--gamma", "0.5", "1"]) == 2
    assert "commas" in capsys.readouterr().err
