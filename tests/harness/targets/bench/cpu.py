# SPDX-License-Identifier: GPL-2.0-only
"""Instructions for a frame."""

import random

from PIL import Image

from ... import kernels, measure, pictures, scenes
from ...guest import Guest
from ...host import BUILD, JOBS, TOP, run
from .common import FRAMES, plug

AS_THE_KERNEL = {"arm64": "-mgeneral-regs-only", "armel": "-march=armv6 -marm"}


def specks(step: int, count: int) -> Image.Image:
    picture, rng = pictures.dark(), random.Random(step)
    for _ in range(count):
        picture.putpixel((rng.randrange(128), rng.randrange(64)), 255)
    return picture


def cpu_scenes() -> dict[str, list[Image.Image]]:
    """Return the frames of each scene, leaving out the scenes that use the console."""
    played = {name: [scene(step, 0) for step in range(FRAMES)]
              for name, (scene, _) in scenes.SCENES.items()}
    return {name: frames for name, steps in played.items()
            if (frames := [step for step in steps if isinstance(step, Image.Image)])}


def pure_instructions(guest: Guest, arch: str) -> dict[str, int]:
    """Count the instructions from pixels to the bus's bytes, outside the kernel, for each scene."""
    folder = BUILD / f"count-{arch}"
    run("make", "-C", TOP / "tests/harness/native", JOBS, f"OUT={folder}", "SANITIZE=",
        f"CC={kernels.TOOLCHAINS[arch][1]}gcc", f"CFLAGS={AS_THE_KERNEL[arch]}", folder / "count")
    guest.write("/tmp/count", (folder / "count").read_bytes())
    counts = {}
    for name, frames in cpu_scenes().items():
        guest.write("/tmp/frames", b"".join(map(pictures.encode, frames)))
        counts[name] = int(guest.run("/tmp/count < /tmp/frames"))
    return counts


def worst_instructions(guest: Guest) -> float:
    """Scattered specks are the slowest to plan, and rotation with error diffusion to convert."""
    panel = plug(guest, True, parameters=",refresh_ms=0,rotate=90,conversion=diffusion")
    return max(measure.instructions(panel, [specks(step, count).rotate(90, expand=True)
                                            for step in range(FRAMES)])
               for count in (3, 10, 30, 60, 100, 200, 400, 800))
