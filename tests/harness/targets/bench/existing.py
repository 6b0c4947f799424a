# SPDX-License-Identifier: GPL-2.0-only
"""An existing program, on the bare bus and under `tinyoled run`."""

from ... import kernels, measure, prepare, scenes, staging
from ...guest import Guest
from ...host import say
from ...oled_program import folder_with_files
from ...panel import Panel, load_tree
from .common import FRAMES, plug, table

# What is put in front of the program's command.
WAYS = {"direct": "", "tinyoled run": "tinyoled run", "with --seccomp": "tinyoled run --seccomp"}
COPIED_BYTES = 100_000

CLOCK_SCRIPT = """
import time
from luma.core.interface.serial import i2c
from luma.oled.device import ssd1306
from PIL import Image

frames = [Image.open(f"{step}.png").convert("1") for step in range(%d)]
device, spent = ssd1306(i2c(port=1, address=0x3c)), 0
device.persist = True
for step, frame in enumerate(frames):
    time.sleep(1)
    if step == 1:
        open("/sys/kernel/debug/oledemu/0/state", "w").write("wire_ns=0")
    began = time.monotonic()
    device.display(frame)
    spent += (time.monotonic() - began) * (step > 0)
print(1000 * spent / step)
"""

# Runs a command under a seccomp filter whose one instruction allows every call.
EMPTY_FILTER_SCRIPT = """
import ctypes, os, struct, sys
code = ctypes.create_string_buffer(struct.pack("HBBI", 6, 0, 0, 0x7fff0000))
assert not ctypes.CDLL(None).prctl(22, 2, struct.pack("HP", 1, ctypes.addressof(code)), 0, 0)
os.execvp(sys.argv[1], sys.argv[1:])
"""


def luma_clock(guest: Guest, way: str) -> list[str]:
    """Milliseconds a tick, in display() and on the bus."""
    load_tree(guest)
    panel = Panel(guest)
    load_tree(guest, "tinyoled,refresh_ms=0" if way else '&i2c1 { status = "okay"; };')
    for step in range(FRAMES + 1):
        staging.save(guest, f"/tmp/{step}.png", scenes.clock(step, 0))
    guest.write("/tmp/clock.py", CLOCK_SCRIPT % (FRAMES + 1))
    spent = float(staging.in_debian(guest, f"{way} python3 clock.py"))
    wire_ms = panel.settle()["wire_ns"] / FRAMES / 1e6
    if panel.screenshot() != scenes.clock(FRAMES, 0):
        raise AssertionError("luma.oled's clock shows a wrong picture")
    return [f"{spent:.1f}", f"{wire_ms:.1f}"]


def cost_of_other_files(panel: Panel, way: str) -> str:
    """The instructions of one read or write, from the difference between two lengths of a copy."""
    short, long = (measure.busy(panel, staging.debian_command(
        panel.guest, f"{way} dd if=/dev/zero of=/dev/null bs=1 count={count} status=none"))[1]
        for count in (COPIED_BYTES, 2 * COPIED_BYTES))
    return f"{round((long - short) / (2 * COPIED_BYTES), -1):,.0f}"


def failed_calls(guest: Guest, way: str) -> str:
    """How many calls on another file fail while signals come that restart no call."""
    return staging.in_debian(guest, f"{way} {folder_with_files(guest)}/oled ticks "
                             f"log={COPIED_BYTES // 5}").split()[0]


def report() -> None:
    say("Measuring a luma.oled script")
    shares = staging.debian_shares(prepare.BUS_PROGRAMS)
    with staging.with_debian(Guest(kernels.by_name("6.12"), shares=shares)) as guest:
        staging.stage(guest)
        in_display, on_bus = zip(*(luma_clock(guest, way) for way in WAYS.values()))
        panel = plug(guest, True)
        table(["Existing programs", *WAYS],
              ["A luma.oled clock, ms a tick in display()", *in_display],
              ["The same, ms on the bus", *on_bus],
              ["Instructions for a read or write of another file",
               *(cost_of_other_files(panel, way) for way in WAYS.values())],
              [f"Of {COPIED_BYTES:,} calls on another file, those that fail",
               "-", *(failed_calls(guest, way) for way in WAYS.values() if way)])
        guest.write("/tmp/allow.py", EMPTY_FILTER_SCRIPT)
        staging.in_debian(guest, "python3 allow.py true")  # The first run compiles modules.
        print("The goal with --seccomp is 1.2 times the direct cost of a read or write.")
        print("With a filter that allows everything, a read or write takes "
              f"{cost_of_other_files(panel, 'python3 allow.py')} instructions\n")


if __name__ == "__main__":
    report()
