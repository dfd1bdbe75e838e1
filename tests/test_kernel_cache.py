"""Compiled kernels on disk."""

import os
import subprocess
import sys

from .rigs import FOAM_GRADIENT

SCRIPT = f"import dpsweep; print(dpsweep.gradient(**{FOAM_GRADIENT}).friction_gradient)"


def new_process(cache):
    environment = os.environ | {"DPSWEEP_CACHE_DIR": str(cache)}
    return subprocess.run([sys.executable, "-c", SCRIPT], env=environment, capture_output=True, check=True).stdout


def test_kernels_are_reused_and_a_damaged_or_unwritable_cache_only_costs_time(tmp_path):
    expected = new_process(tmp_path)
    written = {path: path.stat().st_mtime_ns for path in (tmp_path / "kernels").iterdir()}
    assert written
    assert new_process(tmp_path) == expected
    assert {path: path.stat().st_mtime_ns for path in (tmp_path / "kernels").iterdir()} == written

    for path in written:
        path.write_bytes(path.read_bytes()[:-100])
    assert new_process(tmp_path) == expected
    assert new_process(next(iter(written)) / "not a folder") == expected
