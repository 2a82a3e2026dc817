"""Drawings from ezdxf and maps from pyproj, against the areas that those libraries and shapely give."""

import json
import math
import random

import ezdxf
import ezdxf.path
import pyproj
import pytest
import shapely
from ezdxf.math import OCS, Vec3
from ezdxf.render import forms

SIDE = 60
OBSTACLES = {"layer": "jps-obstacles"}


def area_of(throng, tmp_path, scenario):
    (tmp_path / "s.toml").write_text(scenario + "\n[[crowd]]\ncount = 1", encoding="utf-8")
    found = json.loads(throng("check", "s.toml", "--json").stdout)
    return found["area"], " ".join(found["warnings"])


def star(dice, corners):
    angles = [2 * math.pi * (corner + dice.uniform(0, 0.4)) / corners for corner in range(corners)]
    return [Vec3.from_angle(angle, dice.uniform(1.4, 2)) for angle in angles]


def edge_hatch(dice, block):
    hatch, ccw = block.add_hatch(), dice.random() < 0.5
    edges = hatch.paths.add_edge_path()
    start, end = dice.uniform(0, 100), dice.uniform(200, 330)
    if dice.random() < 0.5:
        arc = edges.add_arc((0, 0), 2, start, end, ccw=ccw)
    else:
        arc = edges.add_ellipse((0, 0), (1.6, 1.2), 0.6, start, end, ccw=ccw)
    edges.add_line(arc.real_end_point, arc.real_start_point)


def hatch_with_island(dice, block):
    hatch = block.add_hatch()
    hatch.set_pattern_fill("ANSI31")
    hatch.paths.add_polyline_path([(*corner.vec2, dice.uniform(0, 0.2)) for corner in star(dice, 6)])
    hatch.paths.add_polyline_path([(-0.4, -0.4), (0.4, -0.4), (0, 0.5)], flags=16)


def spline_hatch(dice, block):
    corners = star(dice, 7)
    edges = block.add_hatch().paths.add_edge_path()
    edges.add_spline(control_points=[*corners, corners[0]], weights=[dice.uniform(0.5, 2) for _ in range(8)])


def fitted_spline(dice, block):
    corners = star(dice, 7)
    block.add_spline([*corners, corners[0]])


def rational_spline(dice, block):
    corners = star(dice, 8)
    block.add_rational_spline([*corners, corners[0]], [dice.uniform(0.5, 2) for _ in range(9)], dice.choice([2, 3, 4]))


def polygon_mesh(dice, block):
    mesh = block.add_polymesh((3, 3))
    for row in range(3):
        for column in range(3):
            mesh.set_mesh_vertex((row, column), (row + dice.uniform(0, 0.3), column, dice.random()))


def wide_polyline(dice, block):
    points = [(-2, 0), (0, dice.uniform(-1, 1)), (2, 0)]
    if dice.random() < 0.5:
        block.add_lwpolyline(points, dxfattribs={"const_width": 0.5})
    else:
        block.add_lwpolyline([(*points[0], 0.2, 0.9), points[2]], format="xyse")


MAKERS = [
    lambda dice, block: block.add_circle((0.3, 0, 1), dice.uniform(0.5, 2)),
    lambda dice, block: block.add_ellipse((0, 0.2), (1.5, 1), dice.uniform(0.3, 1)),
    lambda dice, block: block.add_lwpolyline(
        [(*it.vec2, dice.uniform(-0.2, 0.3)) for it in star(dice, 5)], "xyb", close=True
    ),
    lambda dice, block: block.add_polyline2d(star(dice, 5), close=True),
    lambda dice, block: block.add_polyline3d([it + (0, 0, 0.1) for it in star(dice, 5)], close=True),
    lambda dice, block: block.add_trace([(-1, -1), (2, -1), (-1, 1), (1, dice.uniform(1, 2))]),
    lambda dice, block: block.add_solid(star(dice, 3)),
    lambda dice, block: block.add_3dface(star(dice, 4)),
    lambda dice, block: forms.cylinder(7, dice.uniform(1, 2)).render_mesh(block),
    lambda dice, block: forms.cube().scale(2, dice.uniform(1, 3), 1).render_polyface(block),
    lambda dice, block: block.add_mline([(-2, 0), (0, 0.5), (2, 0)], dxfattribs={"scale_factor": 0.4}),
    edge_hatch,
    hatch_with_island,
    spline_hatch,
    fitted_spline,
    rational_spline,
    polygon_mesh,
    wide_polyline,
]


def covered_by(entity, matrix):
    """Seen from above, by ezdxf's own curves and transformations."""

    def flat(points):
        return shapely.Polygon([point.vec2 for point in matrix.transform_vertices(points)]).buffer(0)

    kind = entity.dxftype()
    if kind == "HATCH":
        rings = [flat(path.flattening(1e-3)) for path in ezdxf.path.from_hatch(entity)]
        return rings[0].difference(shapely.union_all(rings[1:]))
    if kind == "MESH" or (kind == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh)):
        builder = ezdxf.render.MeshBuilder
        mesh = builder.from_mesh(entity) if kind == "MESH" else builder.from_polyface(entity)
        return shapely.union_all([flat(face) for face in mesh.faces_as_vertices()])
    if kind == "MLINE":
        ends = [[line.dxf.start, line.dxf.end] for line in entity.virtual_entities() if line.dxftype() == "LINE"]
        return shapely.union_all([flat(ends[at] + ends[at + 1][::-1]) for at in range(0, len(ends), 2)])
    if kind == "LWPOLYLINE" and entity.has_width:
        faces = ezdxf.render.TraceBuilder.from_polyline(entity).faces_wcs(entity.ocs(), 0)
        return shapely.union_all([flat(face) for face in faces])
    if kind == "SPLINE":
        return flat(entity.flattening(1e-3))
    return flat(ezdxf.path.make_path(entity).flattening(1e-3))


@pytest.mark.parametrize("seed", range(2 * len(MAKERS)))
def test_a_random_drawing_has_the_area_that_ezdxf_and_shapely_find(throng, tmp_path, seed):
    dice, drawing = random.Random(seed), ezdxf.new("R2010", setup=False)
    space, covered = drawing.modelspace(), []
    floor = shapely.box(-SIDE / 2, -SIDE / 2, SIDE / 2, SIDE / 2)
    space.add_lwpolyline(floor.exterior.coords, close=True, dxfattribs={"layer": "jps-walkablearea"})
    # Each kind has a drawing to itself, so that a small error in it is not lost among the others.
    for number in range(12):
        block = drawing.blocks.new(f"part{number}", base_point=(dice.random(), dice.random()))
        (MAKERS[seed] if seed < len(MAKERS) else dice.choice(MAKERS))(dice, block)
        entity = block[0]
        tilted = Vec3(dice.uniform(-0.5, 0.5), dice.uniform(-0.5, 0.5), dice.choice([-1, 1])).normalize()
        if entity.dxftype() in ("CIRCLE", "LWPOLYLINE", "HATCH", "SOLID", "TRACE") and number % 2:
            entity.dxf.extrusion = tilted
        extrusion = dice.choice([Vec3(0, 0, 1), Vec3(0, 0, -1), tilted])
        scales = {"xscale": dice.choice([-1.5, 0.8, 1]), "yscale": dice.uniform(0.7, 1.5)}
        placing = OBSTACLES | scales | {"rotation": dice.uniform(0, 360), "extrusion": extrusion}
        place = OCS(extrusion).from_wcs((dice.uniform(-20, 20), dice.uniform(-20, 20), 0))
        covered.append(covered_by(entity, space.add_blockref(block.name, place, dxfattribs=placing).matrix44()))
    expected = shapely.union_all(covered).intersection(floor).area
    for form in ("asc", "bin"):
        drawing.saveas(tmp_path / "plan.dxf", fmt=form)
        area, warnings = area_of(throng, tmp_path, "geometry.file = 'plan.dxf'")
        assert floor.area - area == pytest.approx(expected, rel=0.005), warnings
        assert "plan.dxf" not in warnings


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize(
    ("version", "encoding", "layer"),
    [
        ("R12", "cp1251", "Стены"),
        ("R2000", "cp932", "壁表"),
        ("R2004", "gbk", "墙体"),
        ("R2000", "cp1252", "Ściany"),
        ("R2018", "cp1251", "Wände"),
    ],
)
def test_names_are_read_in_the_drawings_code_page_and_what_is_unread_is_counted(
    throng, tmp_path, form, version, encoding, layer
):
    drawing = ezdxf.new(version)
    drawing.encoding = encoding
    space = drawing.modelspace()
    space.add_polyline2d([(0, 0), (20, 0), (20, 10), (0, 10)], close=True, dxfattribs={"layer": "walkable"})
    space.add_solid([(2, 2), (6, 2), (2, 4), (6, 4)], dxfattribs={"layer": layer})
    for _ in range(2):
        space.add_shape("PILLAR", dxfattribs={"layer": layer})
    drawing.saveas(tmp_path / "plan.dxf", fmt=form)
    area, warnings = area_of(throng, tmp_path, f"geometry = {{ file = 'plan.dxf', layers.obstacles = '{layer}' }}")
    assert area == pytest.approx(192) and f"on layer `{layer}`, these are not read: 2 SHAPE" in warnings


@pytest.mark.parametrize(
    ("crs", "place"),
    [
        (None, (151.21, -33.86)),
        (None, (-21.9, 64.14)),
        ("EPSG:3857", (24.94, 60.17)),
        ("EPSG:2263", (-73.98, 40.75)),
        ("EPSG:2222", (-110.9, 32.2)),
        ("urn:ogc:def:crs:EPSG::27700", (-0.12, 51.5)),
        ("EPSG:25832", (8.5, 50.0)),
        ("EPSG:2056", (7.44, 46.95)),
    ],
)
def test_a_map_has_its_true_size_and_its_results_lie_on_it(throng, tmp_path, crs, place):
    local = pyproj.CRS(f"+proj=aeqd +lon_0={place[0]} +lat_0={place[1]} +datum=WGS84")
    to_file = pyproj.Transformer.from_crs(local, crs or 4326, always_xy=True)
    from_degrees = pyproj.Transformer.from_crs(4326, local, always_xy=True)

    def feature(layer, shape):
        geometry = shapely.geometry.mapping(shapely.transform(shape, to_file.transform, interleaved=False))
        return {"type": "Feature", "properties": {"layer": layer}, "geometry": geometry}

    floor = shapely.box(0, 0, 80, 50)
    plan = {
        "type": "FeatureCollection",
        "features": [feature("walkable", floor), feature("exit", shapely.box(79, 0, 80, 50))],
    }
    plan |= {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    (tmp_path / "plan.geojson").write_text(json.dumps(plan))
    assert area_of(throng, tmp_path, "geometry.file = 'plan.geojson'")[0] == pytest.approx(4000, rel=1e-3)

    throng("run", "s.toml", "--out=out")
    throng("export", "out", "--to=out.geojson")
    shapes = {
        it["properties"]["layer"]: shapely.transform(
            shapely.geometry.shape(it["geometry"]), from_degrees.transform, interleaved=False
        )
        for it in json.loads((tmp_path / "out.geojson").read_text())["features"]
    }
    # Published shifts between datums differ by a metre or two.
    assert shapes["walkable"].hausdorff_distance(floor) < (
        2.5 if crs and crs[-5:] in ("27700", ":2056", ":2263", ":2222") else 0.01
    )
    assert shapes["walkable"].covers(shapes["paths"]) and shapes["paths"].distance(shapes["exits"]) < 1
