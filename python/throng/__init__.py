"""Throng simulates the evacuation of crowds whose people feel panic, pass it on and get tired.

    scenario = throng.Scenario.load("hall.toml")
    result = throng.run(scenario, out="results/hall")
    print(result.summary["evacuation_time"])

`run` and `sweep` simulate to the end and write folders. A `Simulation` goes step by step, and takes orders in between.
"""

import os
import sys

from . import _native
from ._errors import Error, InputError, RunError, ScenarioWarning
from ._result import Result
from ._scenario import Scenario
from ._simulation import Simulation
from ._snapshot import Snapshot
from ._studies import run, sweep

__version__: str = _native.VERSION
__all__ = [
    "Error",
    "InputError",
    "Result",
    "RunError",
    "Scenario",
    "ScenarioWarning",
    "Simulation",
    "Snapshot",
    "run",
    "sweep",
]

if sys.platform == "linux" and "XDG_RUNTIME_DIR" not in os.environ:
    # Without a desktop, Mesa's layer for choosing a display's GPU prints errors that mean nothing here.
    os.environ.setdefault("NODEVICE_SELECT", "1")
