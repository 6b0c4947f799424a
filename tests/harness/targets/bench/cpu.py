# SPDX-License-Identifier: GPL-2.0-only
"""Instructions for a frame."""

import functools
import random

from PIL import Image

from ... import build, measure, pictures, scenes
from ...guest import Guest
from .adapters import ADAPTERS
from .common import FRAMES, advantage, plug, table

PROCESSORS = {"arm64": "arm64", "ARMv6": "armel"}
FORMATS = {"XRGB8888, brightest": (32, "brightest"), "XRGB8888, luminance": (32, "luminance"),
           "RGB565, brightest": (16, "brightest"), "RGB565, luminance": (16, "luminance")}

Counts = dict[str, dict[str, float]]  # the inner key is a scene or a format


def specks(step: int, count: int) -> Image.Image:
    picture, rng = pictures.dark(), random.Random(step)
    for _ in range(count):
        picture.putpixel((rng.randrange(128), rng.randrange(64)), 255)
    return picture


@functools.cache
def cpu_scenes() -> dict[str, list[Image.Image]]:
    """Return the frames of each scene, leaving out the scenes that use the console."""
    played = {name: [scene(step, 0) for step in range(FRAMES)]
              for name, (scene, _) in scenes.SCENES.items()}
    return {name: frames for name, steps in played.items()
            if (frames := [step for step in steps if isinstance(step, Image.Image)])}


def instructions(guest: Guest, ours: bool) -> Counts:
    """Count all that the CPU does for a frame at 400 kHz, by adapter."""
    counts = {}
    for adapter, fields in ADAPTERS.items():
        panel = plug(guest, ours, False, ",refresh_ms=0", 400000, "ssd1306", **fields)
        counts[adapter] = {name: measure.instructions(panel, frames)
                           for name, frames in cpu_scenes().items()}
    return counts


def pure_instructions(guest: Guest) -> Counts:
    """Count the instructions from pixels to the bus's bytes, outside the kernel, by processor."""
    def count(frames: list[Image.Image], depth: int = 32, conversion: str = "brightest") -> int:
        guest.write("/tmp/frames", b"".join(pictures.encode(frame, depth) for frame in frames))
        return int(guest.run(f"/tmp/count {depth} {conversion} < /tmp/frames"))

    counts: Counts = {}
    for label, arch in PROCESSORS.items():
        guest.write("/tmp/count", build.unit_for_guest("count", arch).read_bytes())
        counts[label] = {name: count(frames) for name, frames in cpu_scenes().items()}
        counts[label].update({name: count(cpu_scenes()["same frame again"], *how)
                              for name, how in FORMATS.items()})
    return counts


def worst_instructions(guest: Guest) -> float:
    """Scattered specks are the slowest to plan, and rotation with error diffusion to convert."""
    panel = plug(guest, True, parameters=",refresh_ms=0,rotate=90,conversion=diffusion")
    return max(measure.instructions(panel, [specks(step, count).rotate(90, expand=True)
                                            for step in range(FRAMES)])
               for count in (3, 10, 30, 60, 100, 200, 400, 800))


def report(ours: Counts, theirs: Counts, pure: Counts, worst: float) -> None:
    table(["Thousand instructions a frame", *ADAPTERS, *(f"pure, {label}" for label in pure)],
          *([name, *(counts[name] / 1000 for counts in (*ours.values(), *pure.values()))]
            for name in cpu_scenes()))
    all_theirs = [count / 1000 for counts in theirs.values() for count in counts.values()]
    print(f"ssd130x takes {min(all_theirs):.0f} to {max(all_theirs):.0f} thousand")
    print("The goals: less than that, and for the pure code on ARMv6, 70 thousand for an unchanged "
          "frame and 150 thousand for any scene")
    for adapter in ADAPTERS:
        print(f"{adapter}: {advantage(ours[adapter], theirs[adapter])}")
    print(f"Worst case: {worst / 1000:,.0f} thousand\n")
    table(["Unchanged frame, thousand instructions", *(f"pure, {label}" for label in pure)],
          *([name, *(counts[name] / 1000 for counts in pure.values())] for name in FORMATS))
