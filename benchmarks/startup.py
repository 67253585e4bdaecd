"""What the README's example costs from start to end, with and without compiled code on disk."""

import os
import subprocess
import sys
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.report import Options, Report

METHOD = """\
Seconds of a whole Python that runs the README's example up to the printed summary, beside one that only imports numba,
pandas and scipy.sparse.linalg. The first run has an empty cache, and so compiles. Later runs and the imports are taken
in turn: the median of {repeats}."""

IMPORTS = [sys.executable, "-c", "import numba, pandas, scipy.sparse.linalg"]
EXAMPLE = "import multilayer_mod as mm; print(mm.infer(mm.generate.planted(34, 10, 3, degree=8)[0]))"


def timed(command: list[str], cache: str) -> float:
    start = perf_counter()
    result = subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}, capture_output=True, text=True)
    if result.returncode:
        raise RuntimeError(f"{' '.join(command)} failed:\n{result.stderr}")
    return perf_counter() - start


def run(options: Options) -> Report:
    command, repeats = [sys.executable, "-c", EXAMPLE], 1 if options.tiny else 5
    with TemporaryDirectory() as cache:
        first = timed(command, cache)
        pairs = [(timed(IMPORTS, cache), timed(command, cache)) for _ in range(repeats)]
    imports, later = map(median, zip(*pairs, strict=True))
    report = Report(METHOD.format(repeats=repeats), [{"run": "imports alone", "seconds": imports}])
    for name, seconds, most in ("first", first, 8), ("later", later, 2.5):
        ratio = seconds / imports
        report.rows.append({"run": name, "seconds": seconds, "times the imports": ratio})
        report.targets[f"{name} run: at most {most} times the imports ({ratio:.2f})"] = ratio <= most
    return report
