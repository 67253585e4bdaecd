"""What it costs to turn a large CSV file into a network, beside pandas.read_csv and from_edgelist."""

import multiprocessing
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

import numpy as np
import pandas as pd

import multilayer_mod as mm
from benchmarks.measure import peak_megabytes
from benchmarks.report import Options, Report

KINDS = ("integer ids", "text ids", "integer ids, 17-digit weights")
METHOD = (
    "Random edges in 10 layers, with a node for every 50 rows; weights have two decimals unless it says otherwise. "
    '"by pandas" is read_csv followed by from_edgelist. '
    "Each reader runs in a fresh process, after a small file. Seconds are processor time, the least of 3 runs; "
    "memory is what the first run adds to the process's peak."
)


def write_edges(path: Path, kind: str, n_rows: int, seed: int) -> None:
    rng = np.random.default_rng(seed)
    ids = np.arange(max(n_rows // 50, 10))
    names = np.array([f"person_{number}" for number in ids], dtype=object) if kind == "text ids" else ids
    weights = rng.uniform(0.01, 10, n_rows)
    columns = {
        "source": rng.choice(names, n_rows),
        "target": rng.choice(names, n_rows),
        "layer": rng.integers(10, size=n_rows),
        "weight": weights if "17-digit" in kind else weights.round(2),
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def by_pandas(path: Path) -> "mm.MultilayerNetwork":
    return mm.MultilayerNetwork.from_edgelist(pd.read_csv(path))


def cost(reader: Callable[[Path], object], path: Path, warm_up: Path) -> tuple[float, float]:
    """Seconds and megabytes."""
    reader(warm_up)
    before, runs = peak_megabytes(), []
    for _ in range(3):
        start = process_time()
        reader(path)
        runs.append((process_time() - start, peak_megabytes() - before))
    return min(seconds for seconds, _ in runs), runs[0][1]


def fresh_cost(reader: Callable[[Path], object], path: Path, warm_up: Path) -> tuple[float, float]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(cost, reader, path, warm_up).result()


def run(options: Options) -> Report:
    report, most = Report(METHOD), 5_000 if options.tiny else 5_000_000
    with TemporaryDirectory() as folder:
        path, warm_up = Path(folder, "edges.csv"), Path(folder, "small.csv")
        for kind in KINDS[:1] if options.tiny else KINDS:
            write_edges(warm_up, kind, 100, options.seed)
            for n_rows in most // 10, most:
                write_edges(path, kind, n_rows, options.seed)
                (seconds, megabytes), (peer, _) = (fresh_cost(read, path, warm_up) for read in (mm.read, by_pandas))
                figures = {"seconds": seconds, "by pandas": peer, "ratio": seconds / peer, "added MB": megabytes}
                report.rows.append({"file": kind, "rows": n_rows} | figures)
            small, large = report.rows[-2:]
            report.targets[f"{kind}: at most 3 times the time by pandas"] = large["ratio"] <= 3
            for name, column in ("time", "seconds"), ("memory", "added MB"):
                target = f"{kind}: ten times the rows in at most 12 times the {name}"
                report.targets[target] = large[column] <= 12 * small[column]
    return report
