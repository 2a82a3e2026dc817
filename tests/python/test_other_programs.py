import json
import os
import signal
import subprocess
import time
import tomllib

import ezdxf
import jsonschema
import pandas
import pedpy
import pytest

DOOR = """
[geometry]
walkable = "POLYGON ((0 0, 10 0, 10 3, 11 3, 11 0, 16 0, 16 8, 11 8, 11 4.2, 10 4.2, 10 8, 0 8, 0 0))"
[[exit]]
area = "POLYGON ((15 0, 16 0, 16 8, 15 8, 15 0))"
[[line]]
line = "LINESTRING (10.5 3, 10.5 4.2)"
[[crowd]]
area = "POLYGON ((0 0, 8 0, 8 8, 0 8, 0 0))"
count = 100
"""


def test_pedpy_reads_both_exports_and_finds_our_flow(throng, tmp_path):
    (tmp_path / "door.toml").write_text(DOOR)
    throng("run", "door.toml", "--out", "out")
    ours = json.loads((tmp_path / "out/summary.json").read_text())["lines"][0]["flow"]
    throng("export", "out", "--to", "out.sqlite")
    throng("export", "out", "--to", "out.txt")
    floor = pedpy.load_walkable_area_from_jupedsim_sqlite(trajectory_file=tmp_path / "out.sqlite")
    assert floor.area == pytest.approx(121.2)
    database = pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=tmp_path / "out.sqlite")
    for loaded in [database, pedpy.load_trajectory(trajectory_file=tmp_path / "out.txt")]:
        assert pedpy.is_trajectory_valid(traj_data=loaded, walkable_area=floor)
        line = pedpy.MeasurementLine([(10.5, 3), (10.5, 4.2)])
        frames = pedpy.compute_n_t(traj_data=loaded, measurement_line=line)[1].frame
        assert len(frames) == 100
        assert 99 * loaded.frame_rate / (frames.max() - frames.min()) == pytest.approx(ours, rel=0.02)


def test_pandas_reads_the_parts_even_of_a_killed_run(program, root, tmp_path):
    run = subprocess.Popen([program, "run", root / "scenarios/festival.toml", "--out", tmp_path, "--backend", "cpu"])
    while not (tmp_path / "trajectories/part-00001.parquet").exists():
        assert run.poll() is None
        time.sleep(0.01)
    os.kill(run.pid, signal.SIGKILL)
    run.wait()
    rows = pandas.read_parquet(tmp_path / "trajectories")
    assert [str(rows[column].dtype) for column in ("time", "x", "y")] == ["float64"] * 3
    assert set(rows.groupby("frame").size()[:10]) == {20_000}
    assert rows.state.iloc[0] == "susceptible"


def test_the_schema_takes_every_scenario_and_refuses_a_wrong_one(throng, root, tmp_path):
    validator = jsonschema.Draft202012Validator(json.loads(throng("schema").stdout))
    throng("run", root / "tests/data/everything.toml", "--duration", 0, "--out", "out")
    for path in [*root.glob("scenarios/*.toml"), root / "tests/data/everything.toml", tmp_path / "out/scenario.toml"]:
        validator.validate(tomllib.loads(path.read_text()))
    for wrong in [{"sead": 1}, {"model": {"emotion": "joy"}}, {"model": {"strength": {"radius": 500}}}]:
        assert not validator.is_valid(wrong)


@pytest.mark.parametrize(
    ("version", "encoding"), [("R12", "asc"), ("R2000", "asc"), ("R2018", "asc"), ("R2010", "bin")]
)
def test_drawings_from_another_library_load(throng, tmp_path, version, encoding):
    drawing = ezdxf.new(version)
    space = drawing.modelspace()
    space.add_polyline2d([(0, 0), (20, 0), (20, 10), (0, 10)], close=True, dxfattribs={"layer": "Fläche"})
    drawing.blocks.new("pillar").add_polyline2d([(0, 0), (1, 0), (1, 1), (0, 1)], close=True)
    space.add_blockref("pillar", (5, 5), dxfattribs={"layer": "jps-obstacles", "xscale": 2, "rotation": 30})
    drawing.saveas(tmp_path / "plan.dxf", fmt=encoding)
    scenario = "geometry = { file = 'plan.dxf', layers.walkable = 'Fläche' }\ncrowd = [{ count = 1 }]"
    (tmp_path / "s.toml").write_text(scenario)
    assert json.loads(throng("check", "s.toml", "--json").stdout)["area"] == pytest.approx(198, abs=0.01)
