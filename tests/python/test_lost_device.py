"""A device that the driver loses while the program waits for it."""

import json
import subprocess
from pathlib import Path

import pytest


@pytest.fixture
def lose_in_wait(tmp_path, monkeypatch):
    real = json.loads(next(Path("/usr/share/vulkan/icd.d").glob("lvp_icd*.json")).read_text())
    library, manifest = tmp_path / "losing_driver.so", tmp_path / "losing_driver.json"
    source = Path(__file__).with_name("losing_driver.c")
    subprocess.run(["cc", "-Wall", "-Werror", "-shared", "-fPIC", "-o", library, source, "-ldl"], check=True)
    manifest.write_text(json.dumps(real | {"ICD": real["ICD"] | {"library_path": str(library)}}))
    monkeypatch.setenv("REAL_DRIVER", real["ICD"]["library_path"])
    monkeypatch.setenv("VK_ICD_FILENAMES", str(manifest))
    monkeypatch.setenv("WGPU_BACKEND", "vulkan")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return lambda number: monkeypatch.setenv("LOST_IN_WAIT", str(number))


@pytest.mark.parametrize("wait", [1, 2, 5])
def test_a_device_that_is_lost_at_the_start_is_an_error(throng, root, lose_in_wait, wait):
    lose_in_wait(wait)
    said = throng("run", root / "scenarios/example.toml", "--backend", "gpu", "--out", "out", status=1).stderr
    assert "the GPU failed" in said and "lost" in said and "panicked" not in said


@pytest.mark.parametrize("wait", [60, 61, 75])
def test_a_run_whose_device_is_lost_resumes(throng, root, tmp_path, lose_in_wait, wait):
    lose_in_wait(wait)
    flags = ["--backend", "gpu", "--out", "out", "--checkpoint-every", 1]
    said = throng("run", root / "scenarios/example.toml", *flags, status=1).stderr
    assert "the GPU failed" in said and "throng resume" in said and "panicked" not in said
    throng("resume", "out", "--backend", "cpu")
    assert json.loads((tmp_path / "out/summary.json").read_text())["evacuated"] == 300


def test_auto_takes_the_cpu_where_the_probe_loses_the_device(throng, root, tmp_path, lose_in_wait, monkeypatch):
    lose_in_wait(1)
    monkeypatch.setenv("AS_A_CARD", "1")
    # That is enough work for a GPU beside one thread.
    monkeypatch.setenv("RAYON_NUM_THREADS", "1")
    said = throng("run", root / "scenarios/festival.toml", "--duration", 10, "--out", "out").stderr
    assert "the GPU is not used, because" in said and "lost" in said and "panicked" not in said
    assert json.loads((tmp_path / "out/summary.json").read_text())["backend"] == "cpu"
