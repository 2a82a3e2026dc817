"""A scenario in motion."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy
from numpy.typing import ArrayLike, NDArray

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

    def send(self, ids: ArrayLike | Iterable[int], name: str | None = None, *, exit: str | None = None) -> None:
        """Sends people to an exit, a waypoint or a refuge, with their groups: `send(people.id[people.x < 10], "west")`.

        They are alarmed, know the way, and pass over any other waypoints. They take another exit or refuge if this one
        is barred for good. Those who have left are passed over. `exit` is another name for `name`.
        """
        place = exit if name is None else name
        if place is None:
            raise InputError("send: give the name of an exit, a waypoint or a refuge")
        self._native.send(_ids("send", ids).tolist(), place)

    def release(self, name: str) -> None:
        """Ends the stay of all who are at a waypoint now. Those who come later stay as the scenario says."""
        self._native.release(name)

    def set(
        self,
        ids: ArrayLike | Iterable[int],
        *,
        panic: ArrayLike | None = None,
        speed: ArrayLike | None = None,
        urgency: ArrayLike | None = None,
    ) -> None:
        """Changes people. Each value is one number for all, or an array with one for each id.

        `speed` is the calm one on the level. The emotion model goes on from `panic`; with "none" it stays as it is set.
        """
        numbers = _ids("set", ids)
        given = {"panic": panic, "speed": speed, "urgency": urgency}
        arrays = {what: _numbers(f"set.{what}", it).astype("float32") for what, it in given.items() if it is not None}
        for what, values in arrays.items():
            self._native.set(what, numbers.tobytes(), values.tobytes())

    def add(self, positions: ArrayLike, crowd: str | None = None, floor: int | None = None) -> NDArray[numpy.int64]:
        """Adds people who are like those of a crowd, by default the first, and returns their ids.

        `positions` are pairs of x and y, in the metres of the snapshots. `floor` is a number, by default the crowd's.
        """
        points = _numbers("add", positions)
        if points.size and points.shape[-1:] != (2,):
            raise InputError("add: the positions must be pairs of x and y, such as [[1, 2], [3, 4]]")
        if floor is not None and not 0 <= floor < 2**32:
            raise InputError(f"add.floor: no floor has the number {floor}; they count up from 0")
        first, end = self._native.add(points.reshape(-1, 2).tolist(), crowd, floor)
        self._give_warnings()
        return numpy.arange(first, end, dtype="int64")

    def _give_warnings(self) -> None:
        for warning in self.warnings[self._warnings_given :]:
            self._warnings_given += 1
            # That holds for a whole run, but here a script can sound the alarm.
            if not warning.startswith("nothing can alarm"):
                warn(warning)

    def __repr__(self) -> str:
        return f"<throng.Simulation of {self.scenario.name!r} at {self.time:g} s>"


def _ids(call: str, ids: ArrayLike | Iterable[int]) -> NDArray[numpy.uint32]:
    is_lazy = isinstance(ids, Iterable) and not isinstance(ids, numpy.ndarray)
    numbers = numpy.ravel(numpy.asarray(list(ids) if is_lazy else ids))  # type: ignore[arg-type]
    if numbers.size and numbers.dtype.kind not in "iu":
        raise InputError(f"{call}: the ids must be whole numbers; pick them from a snapshot, as in people.id[mask]")
    impossible = numbers[(numbers < 0) | (numbers >= 2**32)]
    if impossible.size:
        raise InputError(f"{call}: nobody has the id {impossible[0]}; the ids count up from 0")
    return numbers.astype("uint32")


def _numbers(call: str, values: ArrayLike) -> NDArray[numpy.float64]:
    try:
        return numpy.asarray(values, dtype="float64")
    except (TypeError, ValueError) as cause:
        raise InputError(f"{call}: give numbers ({cause})") from None
