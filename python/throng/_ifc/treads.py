"""The treads of a stair, and the lines across those that wind. Lengths are in metres."""

from dataclasses import dataclass
from itertools import pairwise

import numpy
import shapely

from .shapes import Area, Array, Box, Solid, closed, opened, pieces, union

DEEPEST_TREAD = 0.65
# A narrower face is a nosing, a string or a handrail.
NARROWEST_TREAD = 0.12
LEAST_WIDTH = 0.45
RISERS = (0.05, 0.3)
# Treads that follow each other are at most this far apart in plan.
WIDEST_GAP = 0.1
# What lies less than this under another face is hidden by it, as concrete is by its finish.
HIDDEN_WITHIN = 1.0
# Throng wants 5 mm between the ends of two lines across a flight. Winders meet at their newel, so they are cut back.
LEAST_GOING = 0.008
CUTS_AT_THE_NEWEL = (0.01, 0.03, 0.06, 0.1, 0.15, 0.2)
# Steps that turn by less than this are parallel, rad.
PARALLEL = 0.05


@dataclass(eq=False)
class Tread:
    height: float
    area: Area

    def is_next_after(self, below: "Tread") -> bool:
        return bool(RISERS[0] < self.height - below.height <= RISERS[1] and self.area.distance(below.area) < WIDEST_GAP)


def find_treads(solids: list[Solid]) -> list[Tread]:
    """From the lowest up."""
    treads = _uppermost([face for solid in solids for face in solid.level_faces])
    if len(treads) < 3:
        # Some programs write the tops of treads inside out, so that they seem to face down.
        undersides = [face for solid in solids for face in solid.level_undersides]
        either_way = _uppermost([face for solid in solids for face in solid.level_faces] + undersides)
        if len(either_way) >= 3:
            return either_way
    return treads


def _uppermost(faces: list[tuple[float, Area]]) -> list[Tread]:
    by_height: dict[float, list[Area]] = {}
    for height, face in faces:
        by_height.setdefault(height, []).append(face)
    treads: list[Tread] = []
    for height in sorted(by_height, reverse=True):
        above = union(tread.area for tread in treads if tread.height - height < HIDDEN_WITHIN)
        visible = opened(closed(union(by_height[height]), 0.02).difference(above), NARROWEST_TREAD)
        treads += [Tread(height, it) for it in pieces(visible) if Box.smallest_round(it).width >= LEAST_WIDTH]
    return treads[::-1]


def runs_of_any_shape(treads: list[Tread]) -> list[list[Tread]]:
    """The steps from each landing to the next, if they are two or more."""
    runs: list[list[Tread]] = []
    for tread in treads:
        if tread.area.area / Box.smallest_round(tread.area).width > DEEPEST_TREAD:
            continue
        run = next((run for run in runs if tread.is_next_after(run[-1])), None)
        if run is None:
            runs.append([tread])
        else:
            run.append(tread)
    return [run for run in runs if len(run) > 1]


def lines_across(run: list[Tread]) -> Array | None:
    """Each step's front edge and the last one's back, from left to right. None unless they wind to one side."""
    edges = [_long_edges(tread.area) for tread in run]
    if not all(edges):
        return None
    risers = [_nearest(own, below.area) for own, below in zip(edges[1:], run, strict=False)]
    ends = [_opposite(edges[0], risers[0]), _opposite(edges[-1], risers[-1])]
    lines = numpy.array([ends[0], *risers, ends[1]])
    forward = numpy.gradient(lines.mean(axis=1), axis=0)
    is_reversed = _cross(lines[:, 1] - lines[:, 0], forward) < 0
    lines[is_reversed] = lines[is_reversed, ::-1]

    across = _direction(lines)
    turns = _cross(across[:-1], across[1:])
    if abs(turns.sum()) < 3 * PARALLEL or (turns * numpy.sign(turns.sum()) < -PARALLEL).any():
        return None
    inner, inward = (0, across) if turns.sum() > 0 else (1, -across)
    for cut in CUTS_AT_THE_NEWEL:
        shortened = lines.copy()
        shortened[:, inner] += cut * inward
        if all(_is_ahead(*pair) for pair in pairwise(shortened)) and outline(shortened).is_valid:
            return shortened
    return None


def outline(lines: Array) -> shapely.Polygon:
    return shapely.Polygon([*lines[:, 0], *lines[::-1, 1]])


def _long_edges(area: Area) -> list[Array]:
    corners = shapely.get_coordinates(area.convex_hull.simplify(0.005))
    return [numpy.array([a, b]) for a, b in pairwise(corners) if numpy.hypot(*(b - a)) >= LEAST_WIDTH]


def _nearest(edges: list[Array], area: Area) -> Array:
    return min(edges, key=lambda edge: float(shapely.distance(shapely.points([*edge, edge.mean(axis=0)]), area).sum()))


def _opposite(edges: list[Array], riser: Array) -> Array:
    """The edge at the other side of the tread. One that runs along the way is a side."""
    line = shapely.LineString(riser)
    facing = [edge for edge in edges if abs(_direction(edge) @ _direction(riser)) > 0.6] or edges
    return max(facing, key=lambda edge: float(line.distance(shapely.Point(edge.mean(axis=0)))))


def _is_ahead(before: Array, after: Array) -> bool:
    ahead = _cross(_direction(before), after - before[0])
    behind = -_cross(_direction(after), before - after[0])
    return bool(min(*ahead, *behind) >= LEAST_GOING)


def _direction(lines: Array) -> Array:
    along = lines[..., 1, :] - lines[..., 0, :]
    return numpy.asarray(along / numpy.linalg.norm(along, axis=-1, keepdims=True))


def _cross(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
