"""Tests of the Python package, and against other programs: PedPy, pandas, RVO2, Chromium and Slurm.

`.ci/run` installs and runs them.
"""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def program():
    return str(Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "throng")


@pytest.fixture
def throng(program, tmp_path):
    def call(*arguments, status=0):
        done = subprocess.run([program, *map(str, arguments)], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done

    return call
