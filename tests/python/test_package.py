"""The Python package, as it is installed from its wheel."""

import json
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy
import pandas
import pedpy
import pytest
from shapely import LineString, MultiPoint, Point, Polygon, box, union_all

import throng as package
from throng import InputError, Result, Scenario, ScenarioWarning, Simulation

COMMAND = Path(sys.executable).with_name("throng")
TIMES = ("loading_seconds", "stepping_seconds", "wall_seconds")
BOTH = pytest.mark.parametrize("backend", ["cpu", "gpu"])


def hall(**crowd):
    """24 by 8 m, with a doorway of 1 m at each end."""
    return {
        "geometry": {"walkable": union_all([box(0, 0, 24, 8), box(-1, 3.5, 25, 4.5)])},
        "exit": [{"name": "west", "area": box(-1, 3.5, -0.5, 4.5)}, {"name": "east", "area": box(24.5, 3.5, 25, 4.5)}],
        "crowd": [{"area": box(15, 0, 20, 8), "count": 30} | crowd],
    }


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def files(folder):
    return {str(path.relative_to(folder)): path for path in Path(folder).rglob("*") if path.is_file()}


@BOTH
@pytest.mark.filterwarnings("ignore::throng.ScenarioWarning")
def test_python_and_both_commands_write_the_same_run(throng, root, backend):
    path = root / "tests/data/everything.toml"
    flags = ["--seed=7", "--duration=12", f"--backend={backend}"]
    throng("run", path, "--out=program", *flags)
    subprocess.run([COMMAND, "run", path, "--out=wheel", *flags], check=True)
    result = package.run(Scenario.load(path), out="python", seed=7, duration=12, backend=backend)
    for other in ("program", "wheel"):
        assert files(other).keys() == files("python").keys()
        for name in files(other).keys() - {"summary.json", "report.html"}:
            assert files(other)[name].read_bytes() == files("python")[name].read_bytes(), name
        assert Result.load(other).summary | dict.fromkeys(TIMES) == result.summary | dict.fromkeys(TIMES)

    simulation = Simulation(Scenario.load(path).with_values({"seed": 7}), backend=backend)
    for _ in range(20):
        simulation.advance(0.5)
        people = simulation.snapshot().to_frame()
    recorded = result.trajectories.query("time == 10").drop(columns=["frame", "time"]).reset_index(drop=True)
    assert len(recorded) > 10
    pandas.testing.assert_frame_equal(people[recorded.columns], recorded, check_dtype=False, check_exact=True)


def test_the_wheel_and_the_program_are_of_one_version(throng):
    assert throng("--version").stdout.split() == ["throng", package.__version__]
    assert subprocess.run([COMMAND, "check", "missing.toml"], capture_output=True).returncode == 2


def test_a_sweep_is_that_of_the_command_and_goes_on_from_it(throng):
    Path("hall.toml").write_text(Scenario.from_dict(hall()).to_toml())
    throng(
        "sweep", "hall.toml", "--out=s", "--seeds=1", "--vary=crowd.0.count=5,40", "--vary=model.motion=social-force"
    )
    first = Result.load("s").runs
    vary = {"crowd.0.count": numpy.array([5, 40]), "model.motion": ["social-force"]}
    runs = package.sweep("hall.toml", out="s", seeds=2, vary=vary)
    assert list(runs.evacuated) == list(runs["crowd.0.count"]) == [5, 5, 40, 40]
    assert list(runs.wall_seconds[runs.seed == 1]) == list(first.wall_seconds)
    assert len(Result.load(runs.folder[3]).agents) == 40 and len(Result.load("s").designs) == 2


def test_shapes_and_arrays_stand_for_text_and_lists():
    keys = hall(count=None, area=None, positions=MultiPoint([(1 / 3, 1), (2, 2)]), speed=numpy.float32([1, 1.5]))
    keys["geometry"] |= {"obstacles": box(5, 5, 6, 7), "barriers": [box(8, 0, 9, 1)]}
    keys |= {"line": [{"line": LineString([(3, 0), (3, 8)])}], "hazard": [{"position": Point(4, 4), "radius": 2}]}
    keys["crowd"][0]["name"] = '=NA "ü"\\'
    scenario = pickle.loads(pickle.dumps(Scenario.from_dict(keys)))
    assert scenario.walkable().area == pytest.approx(24 * 8 + 2 - 2 - 1)
    assert scenario.to_dict()["crowd"][0]["positions"] == [[1 / 3, 1], [2, 2]]
    agents = package.run(scenario).agents
    assert list(agents.speed) == [1, 1.5] and set(agents.crowd) == {'=NA "ü"\\'}


@pytest.mark.filterwarnings("ignore:there is no exit")
def test_a_plan_is_found_again_from_another_directory(monkeypatch):
    Path("site").mkdir()
    Path("site/plan.wkt").write_text(box(0, 0, 5, 4).wkt)
    Path("site/s.toml").write_text("geometry.file = 'plan.wkt'\ncrowd = [{ count = 3 }]")
    scenario = Scenario.load("site/s.toml")
    monkeypatch.chdir("site")
    assert len(Simulation(scenario.with_values({"crowd.0.count": 7})).snapshot()) == 7


@pytest.mark.parametrize("text", ["crowd = [{ cuont = 1 }]", "crowd = [{ count = 9000 }]", "crowd = [", None])
def test_wrong_input_raises_the_message_of_the_command(throng, text):
    if text:
        Path("s.toml").write_text(f"geometry.walkable = '{box(0, 0, 5, 5).wkt}'\n{text}")
    with pytest.raises(InputError) as raised:
        package.run(Scenario.load("s.toml"))
    assert f"error: {raised.value}\n" == throng("run", "s.toml", status=2).stderr


def test_wrong_values_name_their_key():
    simulation, circular = Simulation(hall()), {}
    circular["crowd"] = circular
    for call, says in [
        (lambda: Scenario.from_dict(hall(speed=object())), "crowd.0.speed: found a object"),
        (lambda: Scenario.from_dict(hall(speed=float("nan"))), "crowd.0.speed"),
        (lambda: Scenario.from_dict(hall(area=Polygon())), "crowd.0.area: the shape is empty"),
        (lambda: Scenario.from_dict(hall(area=LineString([(0, 0), (1, 1)]))), "crowd.0.area"),
        (lambda: Scenario.from_dict(circular), "holds itself"),
        (lambda: Simulation(hall(), backend="cuda"), "auto, gpu, cpu"),
        (lambda: package.sweep(hall(), seeds=0), "seeds"),
        (lambda: package.sweep(hall(), vary={"seed": 3}), "a list"),
        (lambda: simulation.advance(-1), "cannot advance"),
        (lambda: simulation.advance(float("inf")), "cannot advance"),
        (lambda: simulation.close("eats"), "did you mean `east`"),
        (lambda: simulation.send(simulation.snapshot().x < 17, "west"), "whole numbers"),
        (lambda: simulation.send([-1], "west"), "id -1"),
        (lambda: simulation.add_hazard((1, 1)), "radius"),
        (lambda: Result.load("."), "not a result folder"),
    ]:
        with pytest.raises(InputError, match=says):
            call()


@BOTH
def test_orders_steer_the_crowd(backend):
    simulation = Simulation(hall(routine="stand"), backend=backend)
    simulation.advance(2)
    people = simulation.snapshot()
    simulation.send(people.id[:4], "west")
    simulation.advance(30)
    assert simulation.snapshot().left_by == {"west": 4, "east": 0}
    simulation.close("east")
    simulation.alarm()
    simulation.advance(45)
    assert simulation.snapshot().left_by == {"west": 30, "east": 0}
    assert len(people) == 30 and people.time == 2 and people.x.min() > 14

    simulation = Simulation(hall(routine="stand"), backend=backend)
    simulation.advance(2)
    simulation.add_hazard(position=Point(21, 4), radius=8, intensity=5)
    with pytest.warns(ScenarioWarning, match="nobody can feel it"):
        simulation.add_hazard({"position": [100, 100], "radius": 1})
    simulation.advance(3)
    assert simulation.snapshot().panic.max() > 0.1 and "expressive" in simulation.snapshot().state


@pytest.mark.filterwarnings("ignore::throng.ScenarioWarning")
def test_the_folders_of_every_release_open(root):
    stored = [path.parent for path in (root / "tests/data").glob("*/*/trajectories")]
    assert len(stored) >= 6
    for folder in stored:
        result = Result.load(folder)
        tracks, floor = result.to_pedpy()
        assert len(result.trajectories) == len(pandas.read_parquet(folder / "trajectories")), folder
        assert len(tracks.data) == (result.trajectories.floor == 0).sum()
        assert pedpy.is_trajectory_valid(traj_data=tracks, walkable_area=floor), folder
    first = Result.load(root / "tests/data/format-1/finished")
    assert first.summary == json.loads((first.folder / "summary.json").read_text())
    assert len(first.agents) == first.summary["agents"] and first.timeline.left.max() == first.summary["evacuated"]
    assert "evacuation_time" in first._repr_html_()


def test_a_run_resumed_under_this_version_opens_whole_and_a_missing_part_is_named(throng, root):
    shutil.copytree(root / "tests/data/format-1/stopped", "old")
    throng("resume", "old")
    rows = Result.load("old").trajectories
    assert rows.force.isna().iloc[0] and rows.force.notna().iloc[-1]
    Path("old/trajectories/part-00000.parquet").unlink()
    with pytest.raises(InputError, match="part-00000"):
        len(Result.load("old").trajectories)


@pytest.mark.filterwarnings("ignore::throng.ScenarioWarning")
def test_pedpy_gets_a_storey_with_its_stairwell(root):
    result = package.run(root / "scenarios/tower.toml", duration=150, fps=0.5)
    for floor in (0, result.scenario.floors[2]):
        tracks, area = result.to_pedpy(floor)
        assert len(tracks.data) > 0 and pedpy.is_trajectory_valid(traj_data=tracks, walkable_area=area)


def interrupt_once(is_due):
    """From a thread, which gets its turn only if the call has released the GIL."""

    def wait_and_interrupt():
        while not is_due():
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=wait_and_interrupt, daemon=True).start()


ENDLESS = hall(routine="wander", count=300) | {"duration": 86_400, "fps": 0, "exit": None}


@pytest.mark.filterwarnings("ignore::throng.ScenarioWarning")
def test_ctrl_c_stops_a_run_at_a_checkpoint_and_a_sweep_too():
    interrupt_once(Path("out/scenario.toml").exists)
    with pytest.raises(KeyboardInterrupt) as raised:
        package.run(ENDLESS, out="out")
    assert "throng resume" in raised.value.__notes__[0] and Path("out/checkpoint.bin").exists()
    assert not Result.load("out").summary["complete"]
    interrupt_once(Path("s/runs/design-0-seed-1/scenario.toml").exists)
    with pytest.raises(KeyboardInterrupt):
        package.sweep(ENDLESS, out="s", seeds=5)
    assert "ok" not in set(Result.load("s").runs.status)


@pytest.mark.filterwarnings("ignore::throng.ScenarioWarning")
def test_a_long_step_shows_progress_and_goes_on_after_ctrl_c(capsys):
    simulation, said = Simulation(ENDLESS), []
    interrupt_once(lambda: said.append(capsys.readouterr().err) or "%" in "".join(said))
    with pytest.raises(KeyboardInterrupt):
        simulation.advance(86_000)
    stopped_at = simulation.time
    simulation.advance(1)
    assert 0 < stopped_at == simulation.time - 1 < 80_000


def test_ctrl_c_gives_the_command_a_checkpoint():
    Path("s.toml").write_text(Scenario.from_dict(ENDLESS).to_toml())
    run = subprocess.Popen([COMMAND, "run", "s.toml", "--out=out"], stderr=subprocess.PIPE, text=True)
    while not Path("out/scenario.toml").exists():
        assert run.poll() is None
        time.sleep(0.01)
    run.send_signal(signal.SIGINT)
    assert "throng resume" in run.communicate(timeout=60)[1] and run.returncode == 1


def test_a_forked_process_is_told_so_and_does_not_hang():
    script = (
        "import multiprocessing, throng\n"
        "scenario = throng.Scenario.load('s.toml')\n"
        "def work(_): throng.Simulation(scenario).advance(1)\n"
        "work(0)\n"
        "multiprocessing.get_context('fork').Pool(1).map(work, [0])"
    )
    Path("s.toml").write_text(Scenario.from_dict(hall()).to_toml())
    assert "spawn" in subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60).stderr


def run_example(root, name):
    return subprocess.run(
        [sys.executable, root / "examples" / name], stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def test_the_door_study_finds_about_the_measured_flows(root):
    flows = {
        float(line.split()[0]): float(line.split()[2]) for line in run_example(root, "door_widths.py").splitlines()
    }
    # Measured crowds pass about 1.9 people a second for each metre.
    assert len(flows) == 4 and all(1.5 < flow / width < 2.5 for width, flow in flows.items())
    assert Path("door-widths.png").read_bytes().startswith(b"\x89PNG")


def test_the_steward_keeps_the_platform_thinner_and_all_get_out(root):
    lines = run_example(root, "steward.py").splitlines()
    without, with_one = (float(line.split("at most ")[1].split()[0]) for line in lines)
    assert with_one < 1.8 < 2.5 < without and all("400 out" in line for line in lines)


def test_the_square_clears_more_slowly_without_its_widest_street(root):
    closed, opened = (float(line.split()[1]) for line in run_example(root, "round_square.py").splitlines()[-2:])
    assert closed > 1.2 * opened


def test_a_rule_in_numpy_carries_panic_down_a_street(root):
    lines = run_example(root, "own_emotion.py").splitlines()
    fronts = [float(line.split("reached ")[1].split()[0]) for line in lines]
    assert len(fronts) == 4 and fronts == sorted(fronts) and fronts[-1] > fronts[0] + 5


@BOTH
def test_a_script_changes_and_adds_people(backend):
    simulation = Simulation(hall(routine="stand") | {"model": {"emotion": "none"}}, backend=backend)
    simulation.advance(1)
    assert simulation.add([[2, 2], [3, 3]]).tolist() == [30, 31]
    simulation.set([30, 31], panic=[0.05, 0.1], speed=0.5)
    people = simulation.snapshot()
    assert people.panic[29:] == pytest.approx([0, 0.05, 0.1])
    with pytest.raises(ValueError, match="read-only"):
        people.panic[0] = 1
    with pytest.raises(InputError, match="set.panic"):
        simulation.set([0], panic=2)
    simulation.send([30], exit="west")
    simulation.advance(15)
    assert simulation.snapshot().left_by == {"west": 1, "east": 0}


@pytest.mark.filterwarnings("ignore::throng.ScenarioWarning")
def test_the_code_in_the_manual_runs_in_turn(root):
    names = {}
    for block in (root / "docs/python.md").read_text().split("```python\n")[1:]:
        exec(block.split("```")[0], names)
    assert names["result"].summary["evacuated"] == 300 and len(names["runs"]) == 6 and names["people"].time == 25
