"""How the time and the memory of reading a plan grow with its rooms, which each have walls, a door and a pillar."""

import json
import math
import tempfile
from pathlib import Path

from harness import call

ROOMS = (400, 4000)
# m.
PITCH = 5.0


def corners(rooms: int) -> list[tuple[float, float]]:
    columns = math.ceil(math.sqrt(rooms))
    return [(room % columns * PITCH, room // columns * PITCH) for room in range(rooms)]


def dxf(rooms: int) -> str:
    pairs = "0 SECTION|2 HEADER|9 $INSUNITS|70 6|0 ENDSEC|0 SECTION|2 BLOCKS|0 BLOCK|2 door|0 LINE|10 0|20 0|11 0|21 1|"
    pairs += "0 ARC|10 0|20 0|40 1|50 0|51 90|0 ENDBLK|0 ENDSEC|0 SECTION|2 ENTITIES|"
    for x, y in corners(rooms):
        pairs += f"0 LWPOLYLINE|8 walls|43 0.2|10 {x}|20 {y + PITCH}|10 {x}|20 {y}|10 {x + PITCH}|20 {y}|"
        pairs += f"0 INSERT|8 walls|2 door|10 {x + 2}|20 {y + 0.1}|"
        pairs += f"0 HATCH|8 walls|92 2|10 {x + 3}|20 {y + 3}|10 {x + 3.4}|20 {y + 3}|10 {x + 3}|20 {y + 3.4}|75 0|"
    return "".join(pair.replace(" ", "\n", 1) + "\n" for pair in (pairs + "0 ENDSEC|0 EOF").split("|"))


def geojson(rooms: int) -> str:
    features = []
    for x, y in corners(rooms):
        ring = [
            [25 + (x + east) / 55_800, 60 + (y + north) / 111_412] for east, north in [(1, 1), (4, 1), (4, 3), (1, 1)]
        ]
        geometry = {"type": "Polygon", "coordinates": [ring]}
        features.append({"type": "Feature", "properties": {"building": "yes"}, "geometry": geometry})
    return json.dumps({"type": "FeatureCollection", "features": features})


def scenario(kind: str, rooms: int) -> str:
    side = math.ceil(math.sqrt(rooms)) * PITCH
    east, north = 25 + side / 55_800, 60 + side / 111_412
    keys = {
        "walls": "geometry = { file = 'plan', layers.walls = 'walls' }",
        "map": f"crs = 'EPSG:4326'\n[geometry]\nfile = 'plan'\n"
        f"walkable = 'POLYGON ((25 60, {east} 60, {east} {north}, 25 {north}, 25 60))'",
    }
    return keys[kind] + "\n[[crowd]]\ncount = 1"


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for kind, plan in [("walls", dxf), ("map", geojson)]:
            used = []
            for rooms in ROOMS:
                (folder / "plan").write_text(plan(rooms))
                (folder / "s.toml").write_text(scenario(kind, rooms).replace("'plan'", f"'{folder / 'plan'}'"))
                used.append(min((call("check", folder / "s.toml") for _ in range(3)), key=lambda it: it.seconds))
                print(f"{kind}, {rooms:,} rooms: {used[-1].seconds:.2f} s, {used[-1].mebibytes:.0f} MiB")
            few, many = used
            time, memory = many.seconds / few.seconds, many.mebibytes / few.mebibytes
            print(f"{kind}: {time:.1f} times the time, {memory:.1f} times the memory")


if __name__ == "__main__":
    main()
