# SPDX-License-Identifier: GPL-2.0-only
"""
Runs i2c_program/oled.c in a guest as `tinyoled run` would, but without Python, which is slow to
start there.
"""

from PIL import Image

from . import build
from .guest import Guest

# A bus without the driver, on which a program has the chip to itself.
BARE = '&i2c1 { status = "okay"; };'
# The least that gives an upright picture: display off, charge pump, both remaps, display on.
INIT = "send=ae8d14a1c8af"
# The two ways in which `tinyoled run` catches a program's calls.
WAYS = ["preload", "seccomp"]
# The command that makes the next program find a chip that is as after power-on.
FORGET_CHIPS = "rm -rf /dev/shm/* /run/tinyoled /debian/run/tinyoled"


def folder_with_files(guest: Guest, arch: str = "arm64") -> str:
    folder = f"/tmp/{arch}"
    if guest.run(f"mkdir -p -m 1777 /dev/shm; mkdir -p /run {folder}; ls {folder}") == "":
        for name, data in build.run_files(arch).items():
            guest.write(f"{folder}/{name}", data)
        guest.run(f"chmod -R a+rx {folder}; chmod a+rx /tmp")
    return folder


def supervised(guest: Guest, program: str, arch: str = "arm64") -> str:
    """Return the command line that starts any program in the second way."""
    return f"{folder_with_files(guest, arch)}/tinyoled-run-helper supervise {program} {program}"


def oled(guest: Guest, steps: str, way: str | None = "preload", arch: str = "arm64") -> str:
    """Return the command line for these steps. If `way` is None, nothing catches its calls."""
    folder = folder_with_files(guest, arch)
    if way == "seccomp":
        return f"{supervised(guest, f'{folder}/oled-static', arch)} {steps}"
    preload = f"--preload {folder}/libtinyoled-run.so " if way else ""
    return f"{folder}/ld.so --library-path {folder} {preload}{folder}/oled {steps}"


def in_pages(*frames: Image.Image) -> bytes:
    """Return pictures as the data bytes that a chip takes, page by page."""
    return b"".join(frame.crop((0, top, frame.width, top + 8))
                    .transpose(Image.Transpose.TRANSPOSE).tobytes("raw", "1;R")
                    for frame in frames for top in range(0, frame.height, 8))
