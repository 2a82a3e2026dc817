"""What people breathe in real FDS output is what fdsreader finds there."""

import os
import shutil
import struct
from pathlib import Path

import fdsreader
import numpy as np
import pandas as pd
import pytest

SMOKE = Path(os.environ.get("THRONG_DATA", Path(__file__).resolve().parents[3] / "shared" / "data")) / "smoke"
pytestmark = pytest.mark.skipif(not SMOKE.is_dir(), reason="needs THRONG_DATA")
fdsreader.settings.ENABLE_CACHING = False


def stand(throng, tmp_path, case, walkable, places, backend, more=""):
    (tmp_path / "s.toml").write_text(
        f"model.emotion = 'none'\nmodel.smoke.threshold = 1e6\n{more}\ngeometry.walkable = '{walkable}'\n"
        f"crowd = [{{ positions = {places} }}]\nsmoke = [{{ file = '{case}' }}]"
    )
    throng("run", "s.toml", "--out", "out", "--fps", 1, "--duration", 120, "--backend", backend)
    return pd.read_parquet(tmp_path / "out" / "trajectories"), pd.read_csv(tmp_path / "out" / "agents.csv")


def series(slices, place, times):
    """At the nearest node or cell, blended between the frames."""
    for part in slices.subslices:
        if part.extent.x_start <= place[0] <= part.extent.x_end:
            axes = part.get_coordinates()
            index = [int(np.abs(axes[axis] - at).argmin()) for axis, at in zip("xyz", place, strict=False)]
            return np.interp(times, slices.times, part.data[(slice(None), *index)])
    raise AssertionError(f"no mesh holds {place}")


def with_carbon_monoxide(folder):
    """A copy of the T-junction, with a thousandth of each extinction as the volume fraction of CO."""
    shutil.copytree(SMOKE / "t-junction", folder, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    with (folder / "t_junction.smv").open("a") as index:
        for mesh in range(1, 5):
            raw = (folder / f"t_junction_{mesh}_1.sf").read_bytes()
            frames = np.frombuffer(raw[146:], "<f4").reshape(-1, 5 + 31 * 53).copy()
            frames[:, 4:-1] /= 1000
            labels = ["CARBON MONOXIDE VOLUME FRACTION", "X_CO", "mol/mol"]
            head = b"".join(struct.pack("<i30si", 30, label.ljust(30).encode(), 30) for label in labels)
            (folder / f"co_{mesh}.sf").write_bytes(head + raw[114:146] + frames.tobytes())
            index.write(f"SLCF {mesh} # STRUCTURED & 0 30 0 52 8 8 ! 2 0 3\n co_{mesh}.sf\n")
            index.writelines(f" {label}\n" for label in labels)
    return folder / "t_junction.smv"


@pytest.mark.parametrize("backend", ["cpu", "gpu"])
def test_nodes_in_four_meshes(throng, tmp_path, backend):
    case = with_carbon_monoxide(tmp_path / "fire")
    places = [[3.25, 11.5], [10.0, 12.25], [20.5, 4.75], [22.0, 11.0], [27.75, 12.0]]
    rows, agents = stand(throng, tmp_path, case, (case.parent / "geometry.wkt").read_text().strip(), places, backend)
    extinction, gas = fdsreader.Simulation(str(case)).slices
    ticks = np.arange(1, 481) / 4
    for person, place in enumerate(places):
        own = rows[rows.id == person]
        assert own.extinction.max() > 1
        assert own.extinction.to_numpy() == pytest.approx(series(extinction, place, own.time), rel=1e-3, abs=1e-3)
        dose = (2.764e-5 * (1e6 * series(gas, place, ticks)) ** 1.036).sum() / 240
        assert agents.fed[person] == pytest.approx(dose, rel=0.005, abs=1e-6)


@pytest.mark.parametrize("backend", ["cpu", "gpu"])
def test_cells_of_a_3d_slice(throng, tmp_path, backend):
    case, places = SMOKE / "case001" / "case001.smv", [[1.55, 4.55], [2.45, 4.35]]
    room = "POLYGON ((1 3, 4 3, 4 6, 1 6, 1 3))"
    _, agents = stand(throng, tmp_path, case, room, places, backend, "model.smoke.head_height = 1.75")
    heat = next(it for it in fdsreader.Simulation(str(case)).slices if it.type == "3D")
    for person, place in enumerate(places):
        degrees = np.interp(np.arange(1, 481) / 4, range(121), series(heat, [*place, 1.75], range(121)))
        dose = (degrees[degrees > 30] ** 3.61 / 4.1e8).sum() / 240
        assert dose > 1e-4
        assert agents.fed_heat[person] == pytest.approx(dose, rel=0.005, abs=1e-6)
