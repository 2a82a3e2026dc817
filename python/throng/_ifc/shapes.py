"""Solids as seen from above, and the plane geometry that shapely leaves to its user. Lengths are in metres."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy
import shapely
from numpy.typing import NDArray

Array = NDArray[numpy.float64]
Area = Any
"""A polygon or several, which may be empty."""

# Coordinates are kept to this, so that faces which meet in the model meet exactly.
GRID = 1e-4
# A face is level if its normal rises by more than this.
LEVEL = 0.9999


def union(areas: Iterable[Area]) -> Area:
    return shapely.MultiPolygon(pieces(shapely.union_all([it for it in areas if it.area > 0], grid_size=GRID)))


def pieces(area: Area) -> list[shapely.Polygon]:
    parts = shapely.get_parts(shapely.get_parts(area))
    return [part for part in parts if isinstance(part, shapely.Polygon) and part.area > 0]


def overlap(area: Area, other: Area) -> Area:
    """Without the lines and points at which they only touch. GEOS can fail on a mixture."""
    return shapely.MultiPolygon(pieces(area.intersection(other)))


def grown(area: Area, distance: float) -> Area:
    return area.buffer(distance, join_style="mitre")


def closed(area: Area, gap: float) -> Area:
    """With the gaps up to this width filled."""
    return union([area, grown(grown(area, gap / 2), -gap / 2)])


def opened(area: Area, width: float) -> Area:
    """Without the parts that are narrower than this."""
    return union(pieces(grown(grown(area, -width / 2), width / 2).intersection(area)))


def filled(area: Area) -> Area:
    return union(shapely.Polygon(piece.exterior) for piece in pieces(area))


@dataclass(frozen=True)
class Box:
    """A rectangle in any direction."""

    centre: Array
    along: Array
    """A unit vector."""
    length: float
    width: float

    @classmethod
    def round(cls, area: Any, along: Array) -> "Box":
        axes = numpy.array([along, [-along[1], along[0]]])
        local = shapely.get_coordinates(area) @ axes.T
        low, high = local.min(axis=0), local.max(axis=0)
        return cls((low + high) / 2 @ axes, along, float(high[0] - low[0]), float(high[1] - low[1]))

    @classmethod
    def smallest_round(cls, area: Area) -> "Box":
        """Its length is its shorter side."""
        corners = shapely.get_coordinates(shapely.oriented_envelope(area))
        side = min(corners[1] - corners[0], corners[2] - corners[1], key=lambda it: float(numpy.hypot(*it)))
        return cls.round(area, side / numpy.hypot(*side))

    @classmethod
    def ahead_of(cls, line: Array) -> "Box":
        """Of no length, on a line that runs from its left to its right."""
        (east, north), width = line[1] - line[0], float(numpy.hypot(*(line[1] - line[0])))
        return cls(line.mean(axis=0), numpy.array([-north, east]) / width, 0.0, width)

    @property
    def across(self) -> Array:
        return numpy.array([-self.along[1], self.along[0]])

    def point_at(self, distance: float) -> shapely.Point:
        """On its axis, so far from its centre."""
        return shapely.Point(self.centre + distance * self.along)

    def line_at(self, distance: float) -> shapely.LineString:
        middle, aside = self.centre + distance * self.along, self.across * self.width / 2
        return shapely.LineString([middle - aside, middle + aside])

    def between(self, start: float, end: float) -> shapely.Polygon:
        return shapely.Polygon([*self.line_at(start).coords, *self.line_at(end).coords[::-1]])

    @property
    def area(self) -> shapely.Polygon:
        return self.between(-self.length / 2, self.length / 2)


class Solid:
    def __init__(self, triangles: Array) -> None:
        self.triangles = triangles
        self.bottom = float(triangles[:, :, 2].min())
        self.top = float(triangles[:, :, 2].max())
        normals = numpy.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
        self.normals = normals / numpy.maximum(numpy.linalg.norm(normals, axis=1, keepdims=True), 1e-18)

    def seen_from_above(self, chosen: NDArray[numpy.bool_]) -> Area:
        return union(shapely.polygons(self.triangles[chosen][:, :, :2]))

    @cached_property
    def footprint(self) -> Area:
        return self.seen_from_above(numpy.abs(self.normals[:, 2]) > 1e-3)

    @cached_property
    def level_faces(self) -> list[tuple[float, Area]]:
        """Those that face up, by their height to a centimetre."""
        return self._by_height(self.normals[:, 2] > LEVEL)

    @property
    def level_undersides(self) -> list[tuple[float, Area]]:
        return self._by_height(self.normals[:, 2] < -LEVEL)

    def _by_height(self, is_level: NDArray[numpy.bool_]) -> list[tuple[float, Area]]:
        heights = self.triangles[:, :, 2].mean(axis=1).round(2)
        return [(float(it), self.seen_from_above(is_level & (heights == it))) for it in numpy.unique(heights[is_level])]

    def section(self, height: float) -> Area:
        """A face that closes nothing, as in a solid with holes in its skin, is still a thin wall."""
        is_above = self.triangles[:, :, 2] > height
        is_cut = is_above != numpy.roll(is_above, -1, axis=1)
        if not is_cut.any():
            return shapely.Polygon()
        start, end = self.triangles[is_cut], numpy.roll(self.triangles, -1, axis=1)[is_cut]
        share = (height - start[:, 2:]) / (end[:, 2:] - start[:, 2:])
        ends = (start + share * (end - start))[:, :2].reshape(-1, 2, 2)
        lines = shapely.union_all(shapely.linestrings(ends), grid_size=GRID)
        faces, *loose = shapely.polygonize_full(shapely.get_parts(lines))
        # A wall that runs round a room encloses that too.
        inside = [face for face in pieces(faces) if self.footprint.intersects(face.point_on_surface())]
        return union([*inside, *(part.buffer(0.01, cap_style="flat") for part in loose)])
