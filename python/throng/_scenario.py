"""A checked scenario."""

import html
import os
import tomllib
from base64 import b64encode
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

import shapely

from . import _keys, _native
from ._errors import Error, InputError
from ._progress import Report


class Scenario:
    """A plan with its people and hazards. It never changes, and in a notebook it shows its plan.

    Make one with `load`, `from_dict` or `from_toml`. The keys are those of docs/scenario.md.
    """

    __module__ = "throng"

    def __init__(self, native: _native.Scenario, name: str) -> None:
        if not isinstance(native, _native.Scenario):
            raise InputError("make a scenario with Scenario.load, Scenario.from_dict or Scenario.from_toml")
        self._native = native
        self.name = name
        """What reports and result folders call it."""

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Reads a scenario file and the plans that it names."""
        return cls(_native.Scenario.load(Path(path), Report()), Path(path).stem)

    @classmethod
    def from_toml(cls, text: str, name: str = "scenario") -> Self:
        """Reads the text of a scenario file. The files that it names are relative to the working directory."""
        return cls(_native.Scenario.from_toml(text, Report()), name)

    @classmethod
    def from_dict(cls, keys: Mapping[str, Any], name: str = "scenario") -> Self:
        """Takes the keys of a scenario file.

        An area, a line or a point may be a shapely shape, and a list may be a NumPy array. A key whose value is
        None is left out.
        """
        return cls.from_toml(_keys.document(keys), name)

    def with_values(self, values: Mapping[str, Any]) -> Self:
        """A copy with some keys changed as `--set` changes them, such as `{"crowd.staff.count": 40}`."""
        if not values:
            return self
        overrides = [f"{key}={_keys.as_typed(value, key)}" for key, value in values.items()]
        return type(self)(self._native.with_overrides(overrides, Report()), self.name)

    def to_toml(self) -> str:
        """The scenario with every default and all geometry written out. Running it gives the same result."""
        return self._native.to_toml()

    def to_dict(self) -> dict[str, Any]:
        """The same as `to_toml`, in the form that `from_dict` takes."""
        return tomllib.loads(self.to_toml())

    @property
    def floors(self) -> list[str]:
        """The names of the floors, by their numbers."""
        return self._native.floor_names()

    def walkable(self, floor: int | str = 0) -> shapely.Geometry:
        """Where people can stand on a floor, with the flights that meet it."""
        area = shapely.from_wkt(self._native.floor_as_wkt(self._floor_number(floor), Report()))
        return area.geoms[0] if len(area.geoms) == 1 else area

    def check(self, png: str | os.PathLike[str] | None = None) -> str:
        """Places the people as `throng check` does, and returns its summary. `png` names a file for the plan."""
        summary, picture = self._native.check(self.name, Report())
        if png is not None:
            Path(png).write_bytes(picture)
        return summary

    def _floor_number(self, floor: int | str) -> int:
        if isinstance(floor, str):
            return self._native.floor_number(floor, 0)
        if floor < 0:
            raise InputError(f"floor: {floor} is not allowed; give a name, or a number from 0")
        return self._native.floor_number(None, floor)

    def __repr__(self) -> str:
        return f"<throng.Scenario {self.name!r}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return (self.from_toml, (self.to_toml(), self.name))

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        try:
            summary, picture = self._native.check(self.name, Report())
        except Error as error:
            return {"text/plain": f"{self!r}\n{error}", "text/html": f"<pre>{html.escape(str(error))}</pre>"}
        return {"text/plain": f"{self.name}: {summary}", "image/png": b64encode(picture).decode()}


def as_scenario(given: Scenario | str | os.PathLike[str] | Mapping[str, Any]) -> Scenario:
    if isinstance(given, Scenario):
        return given
    return Scenario.from_dict(given) if isinstance(given, Mapping) else Scenario.load(given)
