"""Whole runs and sweeps. They write the same folders as the command."""

import math
import numbers
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _keys, _native
from ._errors import InputError
from ._progress import Report
from ._result import Result
from ._scenario import Scenario, as_scenario
from ._simulation import Backend

if TYPE_CHECKING:
    import pandas

MOST_JOBS = 1024
MOST_SEEDS = 1_000_000


def run(
    scenario: Scenario | str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str] | None = None,
    *,
    backend: Backend = "auto",
    seed: int | None = None,
    duration: float | None = None,
    fps: float | None = None,
    checkpoint_every: float | None = None,
    force: bool = False,
    progress: bool = True,
) -> Result:
    """Simulates a scenario to its end, as `throng run` does.

    `out` is the result folder; by default it is a new one under results/. Results that are there are replaced only
    with `force`. `seed`, `duration` and `fps` replace the scenario's. Ctrl-C writes a checkpoint and the results so
    far, from which `throng resume` goes on.
    """
    scenario = _changed(as_scenario(scenario), seed=seed, duration=duration, fps=fps)
    folder = _native.fresh_folder(scenario.name) if out is None else Path(out)
    output = _output(scenario, folder, backend, checkpoint_every, force)
    with Report(progress) as report:
        _native.run(scenario._native, output, report)
    return Result.load(folder)


def sweep(
    scenario: Scenario | str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str] | None = None,
    *,
    seeds: int = 1,
    vary: Mapping[str, Iterable[Any]] | None = None,
    backend: Backend = "auto",
    duration: float | None = None,
    fps: float = 0.0,
    jobs: int | None = None,
    checkpoint_every: float | None = None,
    force: bool = False,
    progress: bool = True,
) -> "pandas.DataFrame":
    """Runs every choice of the varied values with so many seeds, as `throng sweep` does. Returns a row for each run.

    `vary` gives each key its values, as in `{"crowd.0.count": [100, 200]}`. Trajectories are recorded only with an
    `fps`. Given the same `out` again, it runs only what is missing. The column `folder` is for `Result.load`.
    """
    _unless_count("seeds", seeds, MOST_SEEDS)
    if jobs is not None:
        _unless_count("jobs", jobs, MOST_JOBS)
    varied = []
    for key, values in (vary or {}).items():
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise InputError(f"vary: give {key} a list of values")
        varied.append((key, [_keys.as_typed(value, key) for value in values]))
    scenario = _changed(as_scenario(scenario), duration=duration, fps=fps)
    folder = _native.fresh_folder(f"{scenario.name}-sweep") if out is None else Path(out)
    output = _output(scenario, folder, backend, checkpoint_every, force)
    with Report(progress) as report:
        _native.sweep(scenario._native, output, seeds, varied, jobs, report)
    return Result.load(folder).runs


def _changed(scenario: Scenario, **values: float | None) -> Scenario:
    return scenario.with_values({key: value for key, value in values.items() if value is not None})


def _output(scenario: Scenario, folder: Path, backend: str, every: float | None, force: bool) -> _native.Output:
    if every is not None and not 0 < every < math.inf:
        raise InputError(f"checkpoint_every: {every} is not allowed; give a number of seconds above 0")
    # Another thread may change the working directory while the run writes.
    return _native.Output(scenario.name, folder.absolute(), backend, every, force)


def _unless_count(name: str, value: object, most: int) -> None:
    if not isinstance(value, numbers.Integral) or not 1 <= int(value) <= most:
        raise InputError(f"{name}: {value} is not allowed; give a whole number from 1 to {most}")
