"""Every option of `detect` with every other, with each index into an array checked."""

import ast
import os
import subprocess
import sys

import crossing
from paths import ROOT


def test_all_options_together():
    environment = os.environ | {"NUMBA_BOUNDSCHECK": "1", "PYTHONPATH": str(ROOT / "tests/support")}
    command = [sys.executable, "-m", "crossing", "--cases", "400"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, f"at the seed {done.stdout.split()[-1:]}:\n{done.stderr}"
    endings = ast.literal_eval(done.stdout.splitlines()[-1])
    assert {*crossing.SEARCHES, *crossing.BASELINES, "limits impossible"} <= set(endings)
    assert "limits missed" not in endings
