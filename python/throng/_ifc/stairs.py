"""Flights and landings, found from the treads however a model divides its stairs. Lengths are in metres."""

from dataclasses import dataclass
from typing import Any

import numpy
import shapely

from .doors import place
from .levels import STEP, Level
from .model import Model, label
from .shapes import Area, Box, Solid, closed, grown, opened, pieces, union

DEEPEST_TREAD = 0.65
# A narrower face is a nosing, a string or a handrail.
NARROWEST_TREAD = 0.12
LEAST_WIDTH = 0.45
HIGHEST_RISER = 0.3
# A flight ends on a floor that is within this in height, and this in plan.
HEIGHT_REACH = 0.4
PLAN_REACH = 0.6
# A slab between storeys is a landing up to this area, m².
LARGEST_LANDING = 60.0
# A landing with winding steps is taken as level, up to this rise.
MOST_WINDING = 1.3
HEADROOM = 1.8
# These parts of a stair are not walked on.
FITTINGS = ("IfcRailing", "IfcMember", "IfcBeam", "IfcColumn")


@dataclass(eq=False)
class Flight:
    name: str
    kind: str
    box: Box
    """Its length is along the way up."""
    bottom: float
    top: float
    lower: Level | None = None
    upper: Level | None = None


@dataclass
class Tread:
    height: float
    area: Area


def find_flights(model: Model, notes: list[str]) -> tuple[list[Flight], list[Level]]:
    """With the landings that are part of them."""
    flights: list[Flight] = []
    landings: list[Level] = []
    for kind, whole, part in [("stair", "IfcStair", "IfcStairFlight"), ("ramp", "IfcRamp", "IfcRampFlight")]:
        elements = model.elements(whole)
        taken = {it.id() for element in elements for it in model.parts(element)}
        for element in [it for it in elements + model.elements(part) if it.id() not in taken]:
            name, solids = label(element), _walked_on(model, element)
            treads = _treads(solids)
            own, rest = _stepped_flights(name, treads)
            if not own:
                own = [flight for solid in solids for flight in _sloping_flights(name, kind, solid)]
            level_parts = _landings(name, rest)
            if not own or any(it.heights and it.heights[1] - it.heights[0] > MOST_WINDING for it in level_parts):
                where = f" {place(solids[0].footprint)}" if solids and solids[0].footprint.area else ""
                notes.append(f"{kind} `{name}`{where} has no straight flights, and is left out; add a [[stairwell]]")
                continue
            flights += own
            landings += level_parts
    return flights, landings


def _walked_on(model: Model, element: Any) -> list[Solid]:
    parts = [it for it in [element, *model.parts(element)] if not any(map(it.is_a, FITTINGS))]
    return [solid for solid in map(model.solid, parts) if solid is not None]


def _treads(solids: list[Solid]) -> list[Tread]:
    """From the lowest up. What lies close under another face is hidden by it, as concrete is by its finish."""
    by_height: dict[float, list[Area]] = {}
    for height, face in (it for solid in solids for it in solid.level_faces):
        by_height.setdefault(height, []).append(face)
    treads: list[Tread] = []
    for height in sorted(by_height, reverse=True):
        above = union(tread.area for tread in treads if tread.height - height < 1.0)
        visible = opened(closed(union(by_height[height]), 0.02).difference(above), NARROWEST_TREAD)
        treads += [Tread(height, it) for it in pieces(visible) if Box.smallest_round(it).width >= LEAST_WIDTH]
    return treads[::-1]


def _stepped_flights(name: str, treads: list[Tread]) -> tuple[list[Flight], list[Tread]]:
    """Runs of parallel steps, and the treads that belong to none."""
    runs: list[list[Tread]] = []
    rest = []
    for tread in treads:
        box = Box.smallest_round(tread.area)
        if box.length > DEEPEST_TREAD or tread.area.area < 0.8 * box.area.area:
            rest.append(tread)
            continue
        run = next((run for run in runs if _follows(tread, run[-1])), None)
        if run is None:
            runs.append([tread])
        else:
            run.append(tread)
    flights = []
    for run in runs:
        if len(run) == 1:
            rest += run
            continue
        along = Box.smallest_round(run[len(run) // 2].area).along
        climb = numpy.subtract(run[-1].area.centroid.coords[0], run[0].area.centroid.coords[0])
        along = along if along @ climb > 0 else -along
        whole = Box.round(union(tread.area for tread in run), along)
        # The lowest step is often wider than the rest.
        usual = sorted((Box.round(tread.area, along) for tread in run), key=lambda it: it.width)[(len(run) - 1) // 2]
        centre = usual.centre + along * ((whole.centre - usual.centre) @ along)
        riser = (run[-1].height - run[0].height) / (len(run) - 1)
        box = Box(centre, along, whole.length, usual.width)
        flights.append(Flight(name, "stair", box, run[0].height - riser, run[-1].height + riser / 2))
    return flights, rest


def _follows(tread: Tread, below: Tread) -> bool:
    own, other = Box.smallest_round(tread.area), Box.smallest_round(below.area)
    is_in_line = abs(own.along @ other.along) > 0.998 and abs((own.centre - other.centre) @ own.across) < own.width / 2
    is_next = 0.05 < tread.height - below.height <= HIGHEST_RISER and tread.area.distance(below.area) < 0.1
    return bool(is_in_line and is_next)


def _sloping_flights(name: str, kind: str, solid: Solid) -> list[Flight]:
    """Each plane that slopes gently enough to walk on."""
    is_sloping = (solid.normals[:, 2] > 0.6) & (solid.normals[:, 2] <= 0.9999)
    planes = numpy.column_stack(
        [solid.normals.round(2), (solid.normals * (solid.triangles[:, 0] - solid.triangles[0, 0])).sum(axis=1).round(1)]
    )
    flights = []
    for plane in numpy.unique(planes[is_sloping], axis=0):
        chosen = is_sloping & (planes == plane).all(axis=1)
        normal, corner = solid.normals[chosen][0], solid.triangles[chosen][0, 0]
        level = float(numpy.hypot(*normal[:2]))
        for piece in pieces(solid.seen_from_above(chosen)):
            box = Box.round(piece, -normal[:2] / level)
            middle = corner[2] + (box.centre - corner[:2]) @ box.along * level / normal[2]
            half_rise = box.length / 2 * level / normal[2]
            if box.width >= LEAST_WIDTH and box.length >= 0.3 and piece.area > 0.8 * box.area.area:
                flights.append(Flight(name, kind, box, middle - half_rise, middle + half_rise))
    return flights


def _landings(name: str, treads: list[Tread]) -> list[Level]:
    groups: list[list[Tread]] = []
    for tread in sorted(treads, key=lambda it: it.height):
        beside = (it for it in groups if tread.height - it[-1].height <= HIGHEST_RISER)
        group = next((it for it in beside if any(tread.area.distance(other.area) < 0.1 for other in it)), None)
        if group is None:
            groups.append([tread])
        else:
            group.append(tread)
    landings = []
    for group in groups:
        low, high = group[0].height, group[-1].height
        floor = closed(union(tread.area for tread in group), 0.2)
        landings.append(Level(f"{name} landing", (low + high) / 2, floor, heights=(low, high)))
    return landings


def slabs_between(slabs: list[Solid], levels: list[Level]) -> list[Level]:
    """Landings that are not part of their stair."""
    landings = []
    for height, face in (it for slab in slabs for it in slab.level_faces):
        is_known = any(it.height_off(height) <= STEP and it.floor.intersection(face).area > 0.1 for it in levels)
        if face.area <= LARGEST_LANDING and not is_known:
            landings.append(Level("landing", height, face))
    return landings


def merge_into_storeys(landings: list[Level], storeys: list[Level]) -> list[Level]:
    """Returns the landings that are not at a storey's height."""
    rest = []
    for landing in landings:
        near = (it for it in storeys if landing.height_off(it.height) <= STEP)
        storey = next((it for it in near if not it.floor.is_empty and it.floor.distance(landing.floor) < 0.3), None)
        if storey is None:
            rest.append(landing)
        else:
            storey.floor = union([storey.floor, grown(landing.floor, 0.05).difference(storey.walls)])
    return rest


def connect(flights: list[Flight], levels: list[Level], notes: list[str]) -> list[Flight]:
    """Returns those with a floor at both ends, and closes the gaps to those floors."""
    connected = []
    for flight in flights:
        ends = [_floor_at(flight, side, height, levels) for side, height in [(-1, flight.bottom), (1, flight.top)]]
        (lower, lower_apron), (upper, upper_apron) = ends
        if lower is None or upper is None:
            end = (
                f"foot, at a height of {flight.bottom:.1f}"
                if lower is None
                else f"head, at a height of {flight.top:.1f}"
            )
            notes.append(f"{flight.kind} `{flight.name}` {place(flight.box.area)} has no floor at its {end} m")
            continue
        lower.floor = union([lower.floor, lower_apron])
        upper.floor = union([upper.floor, upper_apron])
        if lower is upper:
            lower.floor = union([lower.floor, flight.box.area])
            continue
        flight.lower, flight.upper = lower, upper
        connected.append(flight)
    return connected


def _floor_at(flight: Flight, side: int, height: float, levels: list[Level]) -> tuple[Level | None, Area]:
    """The nearest floor straight ahead of one end, and the strip that reaches it."""
    end = side * flight.box.length / 2
    for gap in numpy.arange(0.1, PLAN_REACH + 0.01, 0.1):
        ahead = flight.box.point_at(end + side * gap)
        near = [it for it in levels if it.height_off(height) <= HEIGHT_REACH and it.floor.intersects(ahead)]
        if near:
            level = min(near, key=lambda it: it.height_off(height))
            apron = flight.box.between(end, end + side * gap)
            if level.walls.intersects(flight.box.point_at(end + side * gap / 2)):
                break
            return level, apron.difference(level.walls)
    return None, shapely.Polygon()


def keep_headroom(flights: list[Flight], levels: list[Level]) -> None:
    """Nobody walks close under or over a flight, a landing or a raised floor."""
    for level in levels:
        for flight in flights:
            is_near = flight.bottom - HEADROOM < level.height < flight.top + HEADROOM
            # Throng cuts a flight out of its own two floors.
            if is_near and level not in (flight.lower, flight.upper):
                level.floor = level.floor.difference(flight.box.area)
        for other in levels:
            is_foremost = (other.storey is None, other.height) > (level.storey is None, level.height)
            if is_foremost and abs(other.height - level.height) < HEADROOM + 0.01:
                level.floor = level.floor.difference(grown(other.floor, 0.002))
