"""What the command line costs from start to end, with and without compiled code on disk."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.cases import data_folder
from benchmarks.report import NO_DATA, Options, Report

METHOD = """\
Seconds of the whole command "multilayer-mod detect" on {name}, beside a Python that only imports numba, pandas and
scipy.sparse.linalg. The first run has an empty cache, and so compiles. Later runs and the imports are taken in turn:
the median of {repeats}."""

IMPORTS = [sys.executable, "-c", "import numba, pandas, scipy.sparse.linalg"]


def timed(command: list[str], cache: str) -> float:
    start = perf_counter()
    result = subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}, capture_output=True, text=True)
    if result.returncode:
        raise RuntimeError(f"{' '.join(command)} failed:\n{result.stderr}")
    return perf_counter() - start


def run(options: Options) -> Report:
    if options.tiny:
        source, repeats = "toy", 1
    elif data := data_folder("cs_aarhus"):
        source, repeats = str(data / "cs_aarhus"), 5
    else:
        return Report(NO_DATA)
    command = [
        str(Path(sysconfig.get_path("scripts"), "multilayer-mod")),
        "detect",
        source,
        "--omega",
        "1",
        "--seed",
        str(options.seed),
    ]
    with TemporaryDirectory() as cache:
        first = timed(command, cache)
        pairs = [(timed(IMPORTS, cache), timed(command, cache)) for _ in range(repeats)]
    imports, later = map(median, zip(*pairs, strict=True))
    report = Report(
        METHOD.format(name=Path(source).name, repeats=repeats), [{"run": "imports alone", "seconds": imports}]
    )
    for name, seconds, most in ("first", first, 20), ("later", later, 2.5):
        ratio = seconds / imports
        report.rows.append({"run": name, "seconds": seconds, "times the imports": ratio})
        report.targets[f"{name} run: at most {most} times the imports ({ratio:.2f})"] = ratio <= most
    return report
