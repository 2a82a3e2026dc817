"""What `./release` has built runs on a cluster's C library."""

import re
import subprocess
import tarfile
import zipfile
from pathlib import Path


def newest_glibc(binary):
    symbols = subprocess.run(["objdump", "-T", binary], capture_output=True, text=True, check=True).stdout
    return max(int(minor) for minor in re.findall(r"GLIBC_2\.(\d+)", symbols))


def test_the_program_and_the_wheel_need_no_glibc_after_2_28(program, tmp_path):
    released = Path(program).parents[1] / "dist"
    (archive,) = released.glob("throng-*-linux-gnu.tar.gz")
    with tarfile.open(archive) as packed:
        packed.extract("throng", tmp_path, filter="data")
    assert newest_glibc(tmp_path / "throng") <= 28
    subprocess.run([tmp_path / "throng", "--version"], check=True)

    (wheel,) = released.glob("*.whl")
    assert "manylinux_2_28" in wheel.name
    with zipfile.ZipFile(wheel) as packed:
        assert newest_glibc(packed.extract("throng/_native.abi3.so", tmp_path / "wheel")) <= 28
