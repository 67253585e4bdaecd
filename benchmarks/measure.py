"""Time a solver and weigh it, in a fresh process with caps on memory and time."""

import gc
import multiprocessing
import os
import pickle
import re
import resource
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic, perf_counter
from typing import Any, NamedTuple

import psutil

import multilayer_mod as mm
from benchmarks.solvers import Run

Problem = Any  # whatever the solver takes; it has a name
Solver = Callable[[Problem], Run]


class CapReached(Exception):
    """The process was stopped. The message says at which cap."""


class Measurement(NamedTuple):
    runs: list[Run]  # for each problem, the run of median time
    megabytes: float  # the peak of the whole process: interpreter, libraries and input included
    compiled: bool  # whether numba's compiler ran, and so is part of that peak


def timed(call: Callable[..., Any], *arguments: Any, **keywords: Any) -> tuple[Any, float]:
    with warnings.catch_warnings(action="ignore", category=mm.MultilayerWarning):
        start = perf_counter()
        return call(*arguments, **keywords), perf_counter() - start


def quietly(call: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """The result of a call on one thread, without its warnings."""
    return timed(call, *arguments, n_jobs=1, **keywords)[0]


def peak_megabytes() -> float:
    # On Linux ru_maxrss starts at the parent's peak, so it cannot weigh a child.
    status = Path("/proc/self/status")
    if status.exists() and (peak := re.search(r"VmHWM:\s*(\d+)", status.read_text())):
        return int(peak[1]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6  # macOS counts bytes


def has_compiled() -> bool:
    return any(type(thing).__name__ == "CPUDispatcher" and thing.stats.cache_misses for thing in gc.get_objects())


def usable_cores() -> list[int]:
    """The cores that a process can be pinned to: none, where the system cannot pin."""
    return sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []


@contextmanager
def pinned(cores: int | None) -> Iterator[None]:
    """A process that is started inside keeps to this many cores, with all its threads."""
    if cores is None or not (before := usable_cores()):
        yield
        return
    os.sched_setaffinity(0, before[:cores])
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)


def work(pipe: Connection, solver: Solver, path: Path, repeats: int) -> None:
    warnings.simplefilter("ignore", mm.MultilayerWarning)
    with path.open("rb") as file:
        warm_up, problems = pickle.load(file)
    if warm_up:
        solver(warm_up)
    medians = []
    for problem in problems:
        runs = []
        for _ in range(repeats):
            runs.append(solver(problem))
            pipe.send(None)  # starts the time cap anew
        medians.append(sorted(runs, key=lambda run: run.seconds)[repeats // 2])
    megabytes = peak_megabytes()
    pipe.send(Measurement(medians, megabytes, has_compiled()))


def watch(pipe: Connection, pid: int | None, gigabytes: float, seconds: float) -> Measurement:
    deadline = monotonic() + seconds
    while True:
        if pipe.poll(0.1):
            if isinstance(message := pipe.recv(), Measurement):
                return message
            deadline = monotonic() + seconds
        elif monotonic() > deadline:
            raise CapReached(f"stopped at {seconds:g} s")
        with suppress(psutil.NoSuchProcess):
            if psutil.Process(pid).memory_info().rss > gigabytes * 1e9:
                raise CapReached(f"stopped at {gigabytes:g} GB")


def measure(
    solver: Solver,
    problems: Sequence[Problem],
    warm_up: Problem | None = None,
    *,
    repeats: int = 1,
    cores: int | None = None,
    gigabytes: float = 8,
    seconds: float = 600,
) -> Measurement:
    """Solve the problems in turn, in one new process. The caps are on resident memory, and on each single run."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    with TemporaryDirectory() as folder:
        path = Path(folder, "problems.pickle")
        with path.open("wb") as file:
            pickle.dump((warm_up, problems), file, protocol=5)  # whose arrays load without a second copy
        process = context.Process(target=work, args=(sender, solver, path, repeats))
        with pinned(cores):
            process.start()
        sender.close()
        try:
            return watch(receiver, process.pid, gigabytes, seconds)
        except EOFError:
            raise RuntimeError(f"{solver} failed on {problems[0].name}; its own error is above.") from None
        finally:
            process.kill()
            process.join()


def measure_warm(solver: Solver, problems: Sequence[Problem], warm_up: Problem, **options: Any) -> Measurement:
    """As `measure`, but once more if the compiler ran, so that neither its time nor its memory counts."""
    first = measure(solver, problems, warm_up, **options)
    return measure(solver, problems, warm_up, **options) if first.compiled else first
