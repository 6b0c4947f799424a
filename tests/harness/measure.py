# SPDX-License-Identifier: GPL-2.0-only
"""Measurements of whichever driver is bound to a panel."""

import re
import statistics
from dataclasses import dataclass

from PIL import Image

from . import pictures, scenes
from .panel import Panel

STEPS = 60


@dataclass
class Run:
    frames: list[Image.Image]  # the first was on the panel before the measurement
    clocks: float              # a step
    wire_us: float


class Console:
    """The panel's text console, and what it ought to show."""

    def __init__(self, panel: Panel) -> None:
        panel.take_console()
        self.panel = panel
        self.font = panel.guest.request("x", "guest font")[1]
        self.lines = [""]

    def write(self, text: str, size: pictures.Size | None = None) -> Image.Image:
        size = size or self.panel.size
        self.panel.guest.write("/dev/tty1", text.encode())
        for letter in re.sub(r"\033\[[\d;]*m", "", text):
            if letter == "\n" or len(self.lines[-1]) == size[0] // self.font[0]:
                self.lines.append("")
            self.lines[-1] += letter.strip("\n")
        return pictures.console_text(self.font, size, self.lines[-(size[1] // self.font[1]):])


def console_for(panel: Panel, name: str, seed: int) -> Console | None:
    """Return a console that is ready for a scene of text, or None for any other scene."""
    scene = scenes.by_name(name)
    console = Console(panel) if isinstance(scene(0, seed), str) else None
    if console and scene is scenes.new_line:
        panel.settle()  # the empty screen shows, as it would for a person who clears it
        console.write("".join(scenes.new_line(-line, seed) for line in range(1, 9)))
    return console


def run_scene(panel: Panel, name: str, seed: int = 0, steps: int = STEPS) -> Run:
    """Show a scene step by step, checking each picture."""
    scene, console = scenes.by_name(name), console_for(panel, name, seed)
    frames = []
    for step in range(steps + 1):
        content = scene(step, seed)
        if scene in scenes.ONCE_A_SECOND:
            panel.guest.sleep(0.8)
        if isinstance(content, str):
            assert console
            frames.append(console.write(content))
        else:
            frames.append(content)
            panel.draw(content)
        state = panel.settle()
        if panel.screenshot() != frames[-1]:
            raise AssertionError(f"{name}: wrong picture at step {step}")
        if not step:
            panel.record()
    if console:
        panel.guest.run("guest fb /dev/fb0 console")
    return Run(frames, state["clocks"] / steps, state["wire_ns"] / steps / 1000)


def mean_latency_ms(panel: Panel, name: str, steps: int = 30) -> float:
    """The mean ms from a step's write() to its last byte."""
    scene, console = scenes.by_name(name), console_for(panel, name, 0)
    content = [scene(step, 0) for step in range(steps + 1)]
    period = 1 if scene in scenes.ONCE_A_SECOND else 0.1
    panel.settle()
    panel.record()
    if console:
        panel.guest.write("/tmp/texts", "".join(f"{text}\0" for text in content).encode())
        began = [int(at) for at in
                 panel.guest.run(f"guest type /tmp/texts {round(period * 1e6)}").split()]
    else:
        frames = [frame for frame in content if isinstance(frame, Image.Image)]
        began = [at for at, _ in panel.play(frames, period)]
    panel.settle()
    events = panel.events()
    if console:
        panel.guest.run("guest fb /dev/fb0 console")
    waits = [max((event.end for event in events if at < event.start < at + period * 1e9),
                 default=at) - at for at in began[1:]]
    return statistics.fmean(waits) / 1e6


def floor_bytes(frames: list[Image.Image]) -> float:
    """Bytes of the page layout that change in a step, with the start line left alone."""
    pages = [frame.transpose(Image.Transpose.TRANSPOSE).tobytes() for frame in frames]
    return statistics.fmean(sum(a != b for a, b in zip(old, new))
                            for old, new in zip(pages, pages[1:]))


def latency(panel: Panel, seconds: int = 3) -> tuple[float, float, float]:
    """
    For a sprite stored through mmap 60 times a second: the median ms until a frame or a later
    one is whole on the panel, whole frames shown a second, and the longest transfer in ms.
    """
    frames = [scenes.sprite(step, 0) for step in range(60 * seconds)]
    hashes = [pictures.pixels_hash(frame) for frame in frames]
    panel.draw(scenes.sprite(-1, 0))
    panel.settle()
    panel.record(pixels=True)
    stored = [began for began, _ in panel.play(frames, 1 / 60, "mmap")]
    state = panel.settle()

    shown: dict[int, int] = {}
    for event in panel.events():
        matches = [i for i, at in enumerate(stored) if at < event.end
                   and hashes[i] == event.pixels_hash]
        if matches:
            shown.setdefault(matches[-1], event.end)
    waits = [min(end for j, end in shown.items() if j >= i) - at for i, at in enumerate(stored)]
    elapsed = max(seconds, (max(shown.values()) - stored[0]) / 1e9)
    return statistics.median(waits) / 1e6, len(shown) / elapsed, state["longest_ns"] / 1e6


def busy(panel: Panel, command: str) -> tuple[int, int]:
    """The nanoseconds that a command takes, and those in which a CPU works, less the model's."""
    panel.set(model_ns=0)
    times = []
    for listing in panel.guest.run(f"cat /proc/timer_list; {command} > /dev/null; "
                                   "cat /proc/timer_list").split("now at ")[1:]:
        times.append((int(listing.split()[0]), sum(
            map(int, re.findall(r"idle_sleeptime *: (\d+)", listing)))))
    elapsed, idle = (after - before for before, after in zip(*times))
    return elapsed, panel.guest.cpus * elapsed - idle - panel.state()["model_ns"]


def instructions(panel: Panel, frames: list[Image.Image]) -> float:
    """
    For each frame, from the client's write() to the last transfer: all that the CPU does, less
    the panel model. The guest's clock counts a nanosecond for each instruction.
    """
    def play(count: int) -> int:
        return busy(panel, f"guest play write {panel.fb} /tmp/frames {count} 150000")[1]

    panel.play(frames, 0.15)
    return (play(3 * len(frames)) - play(len(frames))) / (2 * len(frames))


class Allocations:
    """Traces kmalloc and kfree."""

    TRACING = "/sys/kernel/debug/tracing"

    def __init__(self, panel: Panel) -> None:
        self.guest = panel.guest
        self.guest.run(f"cd {self.TRACING}; echo > trace; "
                       "echo 'kmem:kmalloc kmem:kfree' > set_event")

    def stop(self) -> tuple[list[str], dict[str, int]]:
        """The caller of each allocation, and the bytes that each caller still holds."""
        trace = self.guest.run(f"cd {self.TRACING}; echo > set_event; cat trace")
        callers = []
        live: dict[str, tuple[str, int]] = {}
        for kind, site, pointer, size in re.findall(
                r"(kmalloc|kfree): call_site=(.*?) ptr=(\S+)(?:.*bytes_alloc=(\d+))?", trace):
            live.pop(pointer, None)
            if kind == "kmalloc":
                callers.append(site)
                live[pointer] = (site, int(size))
        held: dict[str, int] = {}
        for site, size in live.values():
            held[site] = held.get(site, 0) + size
        return callers, held


def drivers_share(held: dict[str, int]) -> int:
    """What tinyoled allocated, itself or through the helpers that allocate on its behalf."""
    ours = "tinyoled|devm_drm_dev_alloc|drmm_kmalloc|framebuffer_alloc|devm_kmalloc|workqueue"
    return sum(size for site, size in held.items() if re.search(ours, site))
