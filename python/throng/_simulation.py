"""A scenario in motion."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy
from numpy.typing import ArrayLike

from . import _keys, _native
from ._errors import InputError
from ._progress import Report, warn
from ._scenario import Scenario, as_scenario
from ._snapshot import Snapshot

Backend = Literal["auto", "cpu", "gpu"]


class Simulation:
    """A scenario that goes step by step, and takes orders between the steps. It writes no files.

    Without orders it is the same run as that of `run` and of the command. Orders take effect from the next step on.
    """

    __module__ = "throng"

    def __init__(
        self, scenario: Scenario | str | os.PathLike[str] | Mapping[str, Any], backend: Backend = "auto"
    ) -> None:
        """Meshes the plan, places the people and plans their routes."""
        self.scenario = as_scenario(scenario)
        """The scenario that it began with."""
        self._native = _native.Simulation(self.scenario._native, backend, Report())
        self._warnings_given = 0
        self._give_warnings()

    @property
    def time(self) -> float:
        """The simulated time, s."""
        return self._native.time()

    @property
    def warnings(self) -> list[str]:
        """What is allowed in the scenario and the orders, but may not be meant."""
        return self._native.warnings()

    def advance(self, seconds: float, *, progress: bool = True) -> None:
        """Simulates `seconds` more, rounded up to whole steps. The scenario's `duration` does not stop it.

        Ctrl-C stops it at a whole second, from which it can go on.
        """
        with Report(progress) as report:
            self._native.advance(seconds, report)

    def snapshot(self) -> Snapshot:
        """The people as they are now."""
        return Snapshot._of(self._native.snapshot())

    def close(self, name: str) -> None:
        """Closes an exit, a door, a stairwell or a lift, as its `closes` would now.

        People turn to other ways, and are trapped if there is none. Later times in the scenario still hold.
        """
        self._native.close(name)

    def hold(self, name: str) -> None:
        """Closes a way for a while, as a steward does. Those with no other way, or assigned to it, wait there."""
        self._native.hold(name)

    def open(self, name: str) -> None:
        """Opens an exit, a door, a stairwell or a lift. Later times in the scenario still hold."""
        self._native.open(name)

    def alarm(self, crowd: str | None = None) -> None:
        """Alarms one crowd, or else everyone. Each person sets off after their `delay`."""
        self._native.alarm(crowd)

    def add_hazard(self, position: Any = None, radius: float | None = None, **keys: Any) -> None:
        """Adds a hazard with the keys of a `[[hazard]]` table, which may also be given as one dict.

        It starts now, unless it has a later `start`. Times are those of the simulation's clock, and its position is
        in the metres of the snapshots, whatever the scenario's `crs`.
        """
        given = dict(position) if isinstance(position, Mapping) else {"position": position}
        if radius is not None:
            given["radius"] = radius
        self._native.add_hazard(_keys.document(given | keys))
        self._give_warnings()

    def send(self, ids: ArrayLike | Iterable[int], exit: str) -> None:
        """Assigns people to an exit, with the rest of their groups: `send(people.id[people.x < 10], "west")`.

        They are alarmed, know the way, and pass over any waypoints. They take another exit if this one is barred for
        good. Those who have left are passed over.
        """
        is_lazy = isinstance(ids, Iterable) and not isinstance(ids, numpy.ndarray)
        numbers = numpy.ravel(numpy.asarray(list(ids) if is_lazy else ids))  # type: ignore[arg-type]
        if numbers.size and numbers.dtype.kind not in "iu":
            raise InputError("send: the ids must be whole numbers; pick them from a snapshot, as in people.id[mask]")
        impossible = numbers[(numbers < 0) | (numbers >= 2**32)]
        if impossible.size:
            raise InputError(f"send: nobody has the id {impossible[0]}; the ids count up from 0")
        self._native.send(numbers.tolist(), exit)

    def _give_warnings(self) -> None:
        for warning in self.warnings[self._warnings_given :]:
            self._warnings_given += 1
            # That holds for a whole run, but here a script can sound the alarm.
            if not warning.startswith("nothing can alarm"):
                warn(warning)

    def __repr__(self) -> str:
        return f"<throng.Simulation of {self.scenario.name!r} at {self.time:g} s>"
