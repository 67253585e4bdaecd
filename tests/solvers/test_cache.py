"""A cache of compiled code that is damaged only costs time."""

import os
import subprocess
import sys

import numba
import pytest

from multilayer_mod.compiling import hot

CALL = """
import numpy as np
from multilayer_mod.solvers.engine.aggregate import renumber
assert renumber(np.array([5, 2, 5], dtype=np.uint32)) == 2
print(sum(renumber.stats.cache_hits.values()))
"""


def cache_hits(folder):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder), "PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run([sys.executable, "-c", CALL], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return int(done.stdout)


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_cache_is_written_again(tmp_path, ending):
    assert cache_hits(tmp_path) == 0
    for path in tmp_path.rglob(f"*.{ending}"):
        path.write_bytes(path.read_bytes()[:40])
    assert [cache_hits(tmp_path), cache_hits(tmp_path)] == [0, 1]


def test_a_numba_without_the_private_option_still_compiles(monkeypatch):
    njit, given = numba.njit, []

    def newer(**options):
        given.append(options)
        return njit(**options | {"cache": False})

    def twice(number):
        return 2 * number

    twice.__module__ = "multilayer_mod"
    with monkeypatch.context() as patch:
        patch.setattr("numba.njit", newer)
        patch.setattr("multilayer_mod.compiling._delete_cut_files", print)
        patch.setattr("numba.core.cpu.CPUTargetOptions", object)
        compiled = hot(twice)
    assert compiled(2) == 4 and given[0]["cache"] and "_nrt" not in given[0]


def test_compiling_is_announced_once(tmp_path):
    environment, said = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, []
    for call in "unsigned(1)", "floats(1)":
        command = [sys.executable, "-c", f"from multilayer_mod import compiling; compiling.{call}"]
        said.append(subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stderr)
    assert said[0].count("is compiling") == 1 and not said[1]
