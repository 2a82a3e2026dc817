"""What a large fire adds to the time and the memory of a run."""

import os
import struct
import tempfile
from pathlib import Path

import numpy as np
from harness import run

SIDE, CELLS, LEVELS, FRAMES = 100, 200, 12, 1030
HALL = f"""
geometry.walkable = 'POLYGON ((0 0, {SIDE} 0, {SIDE} {SIDE}, 0 {SIDE}, 0 0))'
exit = [
    {{ area = 'POLYGON ((0 45, 1 45, 1 55, 0 55, 0 45))' }},
    {{ area = 'POLYGON ((45 0, 55 0, 55 1, 45 1, 45 0))' }},
]
crowd = [{{ count = 20000 }}]
model.emotion = 'none'
"""
# Each slice's label, unit and levels, and its value where the extinction is 0 and for each 1/m more.
SLICES = [
    ("SOOT EXTINCTION COEFFICIENT", "1/m", (0, LEVELS), 0.0, 1.0),
    ("CARBON MONOXIDE VOLUME FRACTION", "mol/mol", (7, 7), 0.0, 2e-4),
    ("CARBON DIOXIDE VOLUME FRACTION", "mol/mol", (7, 7), 4e-4, 2e-3),
    ("OXYGEN VOLUME FRACTION", "mol/mol", (7, 7), 0.209, -4e-3),
    ("TEMPERATURE", "C", (7, 7), 20.0, 10.0),
]


def record(content: bytes) -> bytes:
    length = struct.pack("<i", len(content))
    return length + content + length


def write_fire(folder: Path) -> None:
    """Smoke that spreads from the far corner at 1 m/s. Its 3D slice takes 2 GiB."""
    nodes = np.linspace(0, SIDE, CELLS + 1)
    distance = np.hypot(*np.meshgrid(SIDE - nodes, SIDE - nodes))
    index = [f"GRID mesh\n {CELLS} {CELLS} {LEVELS}"]
    for axis, places in zip("XYZ", (nodes, nodes, np.linspace(0, 3, LEVELS + 1)), strict=True):
        index += [f"TRN{axis}\n 0", *(f" {number} {place}" for number, place in enumerate(places))]
    for number, (label, unit, (bottom, top), fresh, slope) in enumerate(SLICES):
        index.append(f"SLCF 1 # STRUCTURED & 0 {CELLS} 0 {CELLS} {bottom} {top}\n {number}.sf\n {label}\n -\n {unit}")
        with (folder / f"{number}.sf").open("wb") as file:
            file.writelines(record(text.ljust(30)[:30].encode()) for text in (label, "-", unit))
            file.write(record(struct.pack("<6i", 0, CELLS, 0, CELLS, bottom, top)))
            for second in range(FRAMES):
                plane = (fresh + slope * np.clip((second - distance) / 30, 0, 4)).astype("<f4").tobytes()
                file.write(record(struct.pack("<f", second)) + record(plane * (top - bottom + 1)))
    (folder / "fire.smv").write_text("\n".join(index) + "\n")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_fire(folder)
        os.sync()
        print(f"the largest slice has {(folder / '0.sf').stat().st_size / 2**30:.2f} GiB")
        for what, smoke in [("no smoke", ""), ("smoke", "smoke = [{ file = 'fire.smv' }]")]:
            summary = run(folder, HALL + smoke, "--backend cpu --duration 200", times=3)
            cost = summary["wall_seconds"] / summary["agent_steps"] * 1e9
            parts = f"{summary['loading_seconds']:.2f} s to load and {summary['stepping_seconds']:.2f} s to step"
            whole = f"{summary['wall_seconds']:.2f} s, {cost:.0f} ns a person-step, {summary['mebibytes']:.0f} MiB"
            print(f"{what}: {whole}; {parts}")


if __name__ == "__main__":
    main()
