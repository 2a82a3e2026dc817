"""A moment of a simulation."""

from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas

STATES = numpy.array(["susceptible", "infected", "expressive", "fallen"])
# The other columns are of single precision.
TYPES = {
    "id": "int64",
    "x": "float64",
    "y": "float64",
    "floor": "int32",
    "state": "uint8",
    "group": "int32",
    "leads": "bool",
}


@dataclass(frozen=True, eq=False, repr=False)
class Snapshot:
    """Everyone at one moment. Each array has one entry for each person on a floor or a stair, in the order of the ids.

    Later steps do not change the arrays. They are read-only, since writing would move nobody; `Simulation.set` does.
    """

    time: float
    """Simulated seconds."""
    evacuated: int
    """How many have left."""
    not_entered: int
    """How many have yet to enter."""
    left_by: dict[str, int]
    """How many have left by each exit."""
    id: NDArray[numpy.int64]
    """Counts up from 0 in the order of the crowds."""
    x: NDArray[numpy.float64]
    """In the plan's own coordinates, m."""
    y: NDArray[numpy.float64]
    floor: NDArray[numpy.int32]
    """The floor's number; on a stair, that of the nearer floor."""
    speed: NDArray[numpy.float32]
    """m/s."""
    panic: NDArray[numpy.float32]
    """From 0 to 1."""
    strength_used: NDArray[numpy.float32]
    """The work done so far, J."""
    heart_rate: NDArray[numpy.float32]
    """Beats a minute."""
    pressure: NDArray[numpy.float32]
    """The push from the bodies that touch this one, m/s²."""
    fatigue: NDArray[numpy.float32]
    """The share of the maximum speed that is lost."""
    force: NDArray[numpy.float32]
    """The compression on the body, N."""
    extinction: NDArray[numpy.float32]
    """Of the smoke round the person, 1/m."""
    fed: NDArray[numpy.float32]
    """The fractional effective dose."""
    _state: NDArray[numpy.uint8] = field(kw_only=True)
    cognitive: NDArray[numpy.float32] = field(kw_only=True)
    """The part of panic that the emotion model gives."""
    experience: NDArray[numpy.float32] = field(kw_only=True)
    """The part that comes of the heart rate."""
    hope: NDArray[numpy.float32] = field(kw_only=True)
    """With `hope-fear`, the optimism. Otherwise 0."""
    dose: NDArray[numpy.float32] = field(kw_only=True)
    """With `multihazard` and `durupinar`, the sum of the remembered doses of panic. Otherwise 0."""
    group: NDArray[numpy.int32] = field(kw_only=True)
    """With `leader-follower`, the number of the person's group. Otherwise 0."""
    leads: NDArray[numpy.bool_] = field(kw_only=True)
    """Whether they lead that group."""

    @classmethod
    def _of(cls, native: dict[str, Any]) -> Self:
        values = {
            name: numpy.frombuffer(value, TYPES.get(name, "float32")) if isinstance(value, bytearray) else value
            for name, value in native.items()
        }
        for value in values.values():
            if isinstance(value, numpy.ndarray):
                value.setflags(write=False)
        values["left_by"] = dict(native["left_by"])
        values["_state"] = values.pop("state")
        return cls(**values)  # type: ignore[arg-type]

    @cached_property
    def state(self) -> NDArray[numpy.str_]:
        """`susceptible`, `infected`, `expressive` or `fallen`."""
        states = STATES[self._state]
        states.setflags(write=False)
        return states

    def to_frame(self) -> "pandas.DataFrame":
        """The arrays as the columns of a DataFrame."""
        import pandas

        values = {it.name.lstrip("_"): getattr(self, it.name.lstrip("_")) for it in fields(self)}
        return pandas.DataFrame({name: value for name, value in values.items() if isinstance(value, numpy.ndarray)})

    def __len__(self) -> int:
        return len(self.id)

    def __repr__(self) -> str:
        return f"<throng.Snapshot at {self.time:g} s: {len(self)} present, {self.evacuated} evacuated>"
