"""A sweep gives the same wherever it runs, and whatever interrupts it."""

import json
import multiprocessing
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from paths import FILES

import multilayer_mod as mm
from multilayer_mod.analysis.sweep import Runs
from multilayer_mod.cli import main
from multilayer_mod.model.supra import Objective
from multilayer_mod.solvers.door import Request, partition_for, problem_for

NET = mm.datasets.karate(layers=3)
GRID = {"gamma": [0.5, 1, 1.5, 2, 3], "omega": [0, 0.1, 0.5, 1], "runs": 3}
FLAGS = ["--gamma", "0.5:2:4,3", "--omega", "0,0.1", "--omega", "0.5,1", "--runs", "3"]


@pytest.fixture(scope="module")
def serial():
    return mm.sweep(NET, n_jobs=1, **GRID)


def assert_same(result, serial):
    pd.testing.assert_frame_equal(result.to_frame(), serial.to_frame(), check_exact=True)
    assert np.array_equal([one.labels for one in result.partitions], [one.labels for one in serial.partitions])


class Inline(Executor):
    """Solves at once and counts the runs. After `most` batches it fails."""

    def __init__(self, most=None, error=BrokenExecutor, on_submit=False):
        self.most, self.error, self.on_submit, self.batches, self.runs = most, error, on_submit, 0, 0

    def submit(self, task, *arguments):
        future = Future()
        if self.batches != self.most:
            future.set_result(task(*arguments))
            self.batches, self.runs = self.batches + 1, self.runs + len(future.result().quality)
        elif self.on_submit:
            raise self.error()
        else:
            future.set_exception(self.error())
        return future


def after_batches(monkeypatch, count, act):
    """Call `act` in the midst of the next sweep."""
    add, seen = Runs.add, []

    def counting(runs, outcome):
        add(runs, outcome)
        seen.append(outcome)
        if len(seen) == count:
            act()

    monkeypatch.setattr(Runs, "add", counting)
    return seen


def test_threads(serial):
    assert_same(mm.sweep(NET, n_jobs=3, **GRID), serial)
    with ThreadPoolExecutor(2) as executor:
        assert_same(mm.sweep(NET, executor=executor, **GRID), serial)
        assert executor.submit(abs, -1).result() == 1


def test_processes_and_their_death(serial, tmp_path, monkeypatch):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        assert_same(mm.sweep(NET, executor=executor, **GRID), serial)
        worker = executor.submit(os.getpid).result()
        after_batches(monkeypatch, 2, lambda: os.kill(worker, signal.SIGKILL))
        with pytest.raises(mm.InputError, match=r"BrokenProcessPool.*The checkpoint has them"):
            mm.sweep(NET, executor=executor, checkpoint=tmp_path / "kept", **GRID | {"runs": 300})
    assert_same(mm.sweep(NET, executor=(rest := Inline()), checkpoint=tmp_path / "kept", **GRID), serial)
    assert rest.runs < 60


@pytest.mark.parametrize("on_submit", [False, True])
@pytest.mark.parametrize(("error", "raised"), [(BrokenExecutor, mm.InputError), (KeyboardInterrupt, KeyboardInterrupt)])
def test_only_what_is_missing_is_done_after_a_failure(serial, tmp_path, on_submit, error, raised):
    first, second = Inline(7, error, on_submit), Inline()
    with pytest.raises(raised):
        mm.sweep(NET, executor=first, checkpoint=tmp_path / "kept", **GRID)
    assert_same(mm.sweep(NET, executor=second, checkpoint=tmp_path / "kept", **GRID), serial)
    assert first.runs and first.runs + second.runs == 60


@pytest.mark.parametrize(("how", "code"), [(signal.SIGKILL, -signal.SIGKILL), (signal.SIGINT, 130)])
def test_a_killed_command_resumes(serial, tmp_path, how, code):
    net, kept = tmp_path / "net.mmod", tmp_path / "kept"
    serial.partitions[0].save(net)
    script = "import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    script += "from multilayer_mod.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", script, "sweep", net, *FLAGS, "--runs", "20000", "--checkpoint", kept]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None and (not kept.exists() or kept.read_bytes().count(b"\n") < 3):
            time.sleep(0.02)
        process.send_signal(how)
    assert process.returncode == code
    assert_same(mm.sweep(NET, executor=(rest := Inline()), checkpoint=kept, **GRID), serial)
    assert 0 < rest.runs < 60


def test_a_torn_or_damaged_line_costs_only_its_own_runs(serial, tmp_path):
    mm.sweep(NET, checkpoint=(kept := tmp_path / "kept"), **GRID)
    whole = kept.read_bytes()
    last = whole.rindex(b"\n", 0, -1) + 1
    lost = len(json.loads(whole[last:])["batch"]["runs"])
    changed = whole[:last] + whole[last:].replace(b'"quality": [', b'"quality": [1')
    for content in [*(whole[:end] for end in range(last, len(whole) - 1, 97)), changed, whole[:last] + bytes(99)]:
        kept.write_bytes(content)
        assert_same(mm.sweep(NET, executor=(rest := Inline()), checkpoint=kept, **GRID), serial)
        assert rest.runs == lost
        mm.sweep(NET, executor=Inline(0), checkpoint=kept, **GRID)


def test_runs_may_be_added_and_settings_spelled_otherwise(serial, tmp_path):
    mm.sweep(NET, checkpoint=tmp_path / "kept", **GRID | {"runs": 1, "gamma": np.array(GRID["gamma"])})
    assert_same(
        mm.sweep(mm.datasets.karate(3), executor=(rest := Inline()), checkpoint=tmp_path / "kept", **GRID), serial
    )
    assert rest.runs == 40


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("network", NET.with_layers(NET.layers, ordered=True)),
        ("network", mm.MultilayerNetwork.from_arrays([NET.adjacency(layer) * 2 for layer in NET.layers])),
        ("gamma", [1.000001]),
        ("omega", [1, 2]),
        ("coupling", mm.Coupling.random(NET, 0.5, seed=1)),
        ("null_model", "uniform"),
        ("gamma_negative", 2),
        ("layer_weights", [1, 1, 2]),
        ("method", "louvain"),
        ("effort", 2),
        ("seed", 1),
    ],
)
def test_the_checkpoint_of_another_sweep_is_refused(tmp_path, name, value):
    options = {"gamma": [1], "omega": [1], "coupling": mm.Coupling.random(NET, 0.5), "method": "leiden"}
    mm.sweep(NET, checkpoint=(kept := tmp_path / "kept"), **options)
    before, options = kept.read_bytes(), options | {name: value}
    with pytest.raises(mm.InputError, match=f"with another {name}\\."):
        mm.sweep(options.pop("network", NET), checkpoint=kept, **options)
    assert kept.read_bytes() == before


@pytest.mark.parametrize(
    ("content", "words"),
    [
        *((other, "not a sweep's") for other in (b"a,b\n1,2\n", b"\n", b"[1]", b"{}", b"\x80\x04\xff", b"[" * 9999)),
        (b'{"format": "multilayer_mod sweep", "format_version": 99}\n', "upgrade"),
    ],
    ids=range(7),
)
def test_any_other_file_is_refused_and_left(tmp_path, content, words):
    (kept := tmp_path / "kept").write_bytes(content)
    with pytest.raises(mm.InputError, match=words):
        mm.sweep(NET, checkpoint=kept, **GRID)
    assert kept.read_bytes() == content


def test_a_checkpoint_of_version_0_1_is_resumed_whole(tmp_path):
    kept = shutil.copy(FILES / "sweep_format_1.jsonl", tmp_path)
    with pytest.warns(mm.MultilayerWarning, match="begun by multilayer_mod 0.1.0"):
        result = mm.sweep(NET, gamma=[1, 2], omega=[0.1, 1], runs=2, checkpoint=kept, executor=(rest := Inline()))
    saved = [216.8615, 216.8615, 400.4615, 400.4615, 97.4, 97.4, 281, 280.5385]
    assert rest.runs == 0 and [one.quality for one in result.partitions] == pytest.approx(saved, abs=1e-4)


@pytest.mark.filterwarnings("ignore:.*begun by multilayer_mod")
def test_a_checkpoint_of_format_2_is_resumed_whole(tmp_path):
    kept = shutil.copy(FILES / "sweep_format_2.jsonl", tmp_path)
    layers = np.zeros((4, 5, 5))
    layers[0, 0, 1] = layers[0, 2, 3] = layers[2, 0, 2] = layers[2, 1, 3] = 9
    net = mm.MultilayerNetwork.from_arrays(layers, directed=False, ordered=True)
    result = mm.sweep(net, gamma=[1], omega=[0.5], runs=2, checkpoint=kept, executor=Inline(0))
    assert [(one.quality, one.sizes.tolist()) for one in result.partitions] == [(49, [8, 8, 4])] * 2


def test_a_checkpoint_with_unsorted_sets_is_resumed_whole(tmp_path):
    kept = shutil.copy(FILES / "sweep_format_1_sets.jsonl", tmp_path)
    net = mm.MultilayerNetwork.from_arrays(np.ones((2, 3, 3)), nodes=[frozenset([n, 8]) for n in (1, 2, 3)])
    with pytest.warns(mm.MultilayerWarning, match="begun by multilayer_mod 0.1.0"):
        result = mm.sweep(net, gamma=[1], omega=[1], runs=2, method="leiden", checkpoint=kept, executor=Inline(0))
    assert [one.quality for one in result.partitions] == pytest.approx([6, 6])


@pytest.mark.parametrize(("path", "words"), [(".", "is a folder"), ("no/kept", "there is no folder")])
def test_a_checkpoint_needs_a_place(tmp_path, path, words):
    with pytest.raises(mm.InputError, match=words):
        mm.sweep(NET, checkpoint=tmp_path / path, **GRID)


def local_cluster(**options):
    distributed = pytest.importorskip("distributed")
    # Without a host, Dask would look for this machine's outer address.
    return distributed.LocalCluster(
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        threads_per_worker=1,
        **options,
    )


@pytest.fixture(scope="module")
def client():
    with local_cluster(n_workers=2) as cluster, cluster.get_client() as client:
        yield client


def test_a_cohort_is_inferred_alike_on_dask(client):
    net, _ = mm.generate.planted(60, {"subject": 3, "window": 4}, 3, mixing=0.2)
    assert_same(mm.infer(net, by="subject", executor=client), mm.infer(net, by="subject", n_jobs=1))


def test_dask_is_sent_the_network_once_and_keeps_nothing(serial, client, monkeypatch):
    sent, before = [], client.run(lambda dask_worker: list(dask_worker.plugins))
    reduce = mm.MultilayerNetwork.__reduce_ex__
    monkeypatch.setattr(mm.MultilayerNetwork, "__reduce_ex__", lambda *both: sent.append(1) or reduce(*both))
    mm.sweep(NET, gamma=1, omega=1, executor=client)
    for_one_batch = len(sent)  # Dask may try several picklers
    assert_same(mm.sweep(NET, executor=client, **GRID), serial)
    assert len(sent) == 2 * for_one_batch > 0
    assert client.run(lambda dask_worker: list(dask_worker.plugins)) == before


def test_the_command_on_a_cluster(serial, client, tmp_path):
    serial.partitions[0].save(net := tmp_path / "net.mmod")
    table, maps = tmp_path / "sweep.csv", tmp_path / "maps.png"
    with pytest.importorskip("distributed").get_task_stream(client) as stream:
        flags = ["--scheduler", client.scheduler.address, "-o", str(table), "--plot", str(maps)]
        assert main(["sweep", str(net), *FLAGS, *flags]) == 0
    assert len(stream.data) >= 20 and maps.read_bytes().startswith(b"\x89PNG")
    pd.testing.assert_frame_equal(pd.read_csv(table), serial.to_frame(), rtol=1e-12)


@pytest.mark.parametrize("victims", [1, 2])
def test_dask_workers_are_killed_midway(client, monkeypatch, victims):
    client.wait_for_workers(2)
    grid, workers = GRID | {"runs": 40}, list(client.run(os.getpid).values())[:victims]
    expected = mm.sweep(NET, **grid)
    after_batches(monkeypatch, 1, lambda: [os.kill(worker, signal.SIGKILL) for worker in workers])
    assert_same(mm.sweep(NET, executor=client, **grid), expected)
    assert not set(workers) & set(client.run(os.getpid).values())


def test_a_cluster_that_shuts_down_gives_an_error(serial, tmp_path, monkeypatch):
    with local_cluster(n_workers=1, processes=False) as cluster, cluster.get_client() as client:
        after_batches(monkeypatch, 1, client.shutdown)
        with pytest.raises(mm.InputError, match="The executor failed"):
            mm.sweep(NET, executor=client, checkpoint=tmp_path / "kept", **GRID)
    assert_same(mm.sweep(NET, executor=(rest := Inline()), checkpoint=tmp_path / "kept", **GRID), serial)
    assert rest.runs < 60


def test_a_scheduler_that_is_not_there(capsys):
    dask = pytest.importorskip("dask")
    with socket.socket() as ours, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        ours.bind(("127.0.0.1", 0))
        assert main(["sweep", "karate", "--scheduler", f"tcp://127.0.0.1:{ours.getsockname()[1]}"]) == 1
    assert "Cannot reach a Dask scheduler" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "code"),
    [
        (["--gamma", "0:1:0.1"], 2),
        (["--omega", "1,,2"], 2),
        (["-o", "a.mat"], 1),
        (["-o", "a", "--checkpoint", "a"], 1),
    ],
)
def test_slips_on_the_command_line(tmp_path, monkeypatch, flags, code):
    monkeypatch.chdir(tmp_path)
    assert main(["sweep", "karate", *flags]) == code
    assert not list(tmp_path.iterdir())


def test_the_command_prints_json(capsys):
    assert main(["sweep", "karate", "--gamma", "1,2", "--seed", "3", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["runs"] == mm.sweep(mm.datasets.karate(), gamma=[1, 2], seed=3).to_frame().to_dict("records")
    assert (printed["parameters"]["seed"], printed["parameters"]["method"]) == (3, "leiden")


def test_a_cohort_is_the_same_on_threads_processes_and_a_cluster_and_resumes(client, tmp_path):
    rng = np.random.default_rng(0)
    scans = {name: rng.normal(size=(15, length)) for name, length in {"b": 100, "a": 60, "c": 80}.items()}
    net = mm.from_timeseries(scans, window=20, aspects="subject").map_weights(lambda weights: weights.clip(0))
    grid = {"gamma": [1, 1.5], "omega": [0.1, 0.3], "runs": 4, "by": "subject"}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as processes:
        results = [mm.sweep(net, **grid, executor=executor) for executor in (None, processes, client)]
    with pytest.raises(mm.InputError, match="checkpoint has them"):
        mm.sweep(net, **grid, checkpoint=tmp_path / "runs", executor=Inline(most=5))
    results.append(mm.sweep(net, **grid, checkpoint=tmp_path / "runs", executor=(rest := Inline())))
    assert 0 < rest.runs < 48
    for result in results[1:]:
        assert result.to_frame().equals(results[0].to_frame())
        assert all(
            np.array_equal(a.labels, b.labels) for a, b in zip(result.partitions, results[0].partitions, strict=True)
        )
    with pytest.raises(mm.InputError, match="another by"):
        mm.sweep(net, **grid | {"by": None}, checkpoint=tmp_path / "runs")


@pytest.mark.parametrize("method", ["mspec", "mean_spectral", "layerwise_spectral"])
def test_a_spectral_run_splits_nothing_once_it_is_told_to_stop(method):
    net, stop = mm.datasets.karate(2), np.zeros(1, bool)
    request = Request(method, stop=stop)
    problem = problem_for(net, Objective(), request)
    assert partition_for(problem, request).n_communities > 1
    stop[0] = True
    assert partition_for(problem, request).n_communities == 1
