# SPDX-License-Identifier: GPL-2.0-only
"""Assertions and helpers for the tests that run in QEMU."""

import re
from collections import namedtuple

from PIL import ImageDraw
from tinyoled.render.terminal import as_braille

from . import panel_types, pictures
from .guest import Guest
from .panel import Panel, load_tree

# These are no faults: the emulator's run-time device trees have no directory in sysfs, a busy host
# makes QEMU's timers late, and a multiplexer needs no supply in the device tree.
HARMLESS = re.compile("creating of_node link|hrtimer: interrupt took|pca954x .*dummy regulator")

# Longer than the driver takes to plan its next update, so the bus is really done.
GAP_NS = 8e6


def assert_shows(panel, picture, within=0.5):
    """The panel must show the picture within so many seconds, and the bus must be idle by then."""
    deadline = panel.state()["now"] + within * 1e9
    while True:
        panel.guest.sleep(within / 25)
        shown, state = panel.screenshot(), panel.state()
        if shown.tobytes() == picture.tobytes() and state["now"] > state["active_at"] + GAP_NS:
            break
        assert state["now"] < deadline, "\n".join(
            ["the panel shows", *as_braille(shown), "and not", *as_braille(picture)])
    assert state["active_at"] <= deadline


def assert_works(panel, seed=0):
    """A whole frame, a small change to it, and a scroll must all be shown correctly."""
    picture = pictures.noise(panel.size, seed)
    patched = picture.copy()
    patched.paste(pictures.noise((9, 11), seed), (panel.size[0] - 12, 3))
    for frame in picture, patched, patched.crop((0, 3, panel.size[0], panel.size[1] + 3)):
        panel.draw(frame)
        assert_shows(panel, frame, within=1)
    return frame


def assert_recovery_showed(panel, picture):
    """
    Since record(pixels=True) and one error, the picture must have been right before the refresh
    that follows. Both the recovery and the refresh begin with NOPs.
    """
    _, refresh = (event for event in panel.events() if event.data.startswith(b"\xe3" * 7))
    assert refresh.pixels_hash == pictures.pixels_hash(picture)


def assert_lit_and_black(panel):
    """
    The panel must be as probe leaves it. This avoids drawing, which would initialise it again.
    """
    assert panel.settle()["on"] and panel.screenshot() == pictures.dark(panel.size)


def assert_off(panel):
    state = panel.settle(0.2)
    assert (state["on"], state["pump_runs"]) == (0, 0)


def take_messages(guest: Guest, pattern: str) -> list[str]:
    """Remove the kernel messages that a test expects, and return them."""
    taken = [entry for entry in guest.messages()
             if re.search(pattern, entry[1]) and not HARMLESS.search(entry[1])]
    guest.log[:] = [entry for entry in guest.log if entry not in taken]
    return [text for _, text in taken]


def assert_no_warnings(guest):
    warnings = [text for level, text in guest.messages()
                if level <= 4 and not HARMLESS.search(text)]
    guest.log.clear()
    assert not warnings, "\n".join(warnings)


def leaks(guest):
    for _ in range(2):  # an object is reported once it is old, and unchanged between scans
        guest.sleep(6)
        guest.write("/sys/kernel/debug/kmemleak", "scan")
    return guest.read("/sys/kernel/debug/kmemleak").decode().split("unreferenced object")[1:]


def check_boot_log(guest):
    """Loading an out-of-tree module taints the kernel. Nothing else of ours may warn."""
    assert not [text for level, text in guest.messages() if level <= 4 and "taint" not in text
                and re.search("oled|WARNING|BUG", text)]
    guest.log.clear()
    return guest


class Board:
    """
    Wires panels to a guest, and checks afterwards that neither they nor the kernel complained.
    """

    def __init__(self, guest):
        self.guest = guest
        self.panels = []
        guest.align_clock()

    def wire(self, *args, **fields):
        self.panels.append(Panel(self.guest, *args, **fields))
        return self.panels[-1]

    def plug(self, line="tinyoled", *steps, panel_type="ssd1306 128x64", **fields):
        self.unplug()
        if line.startswith("tinyoled-parallel"):
            fields = {**panel_types.parallel_wires(line), **fields}
        panel = self.wire(panel_type, spi="spi" in line.split(",")[0].split("{")[0], **fields)
        load_tree(self.guest, line, *steps)
        return panel

    def unplug(self, check_reports=True):
        panels, self.panels = self.panels, []
        load_tree(self.guest)
        reports = [report for panel in panels for report in panel.take_reports()]
        for panel in panels:
            panel.set(new=1)
        assert not (check_reports and reports)

    def finish(self):
        # Tests share guests, so the next one must not inherit a client or a module parameter.
        self.guest.run("killall -q guest-client || true; "
                       "for name in /sys/module/tinyoled/parameters/*; do "
                       "if [ -e $name ]; then echo 0 > $name; fi; done")
        self.unplug()
        assert_no_warnings(self.guest)


def start_client(guest, arguments, until=""):
    """Start a client that runs until the test ends; return its output once it has `until`."""
    guest.run(f"ln -sf guest /bin/guest-client; guest-client {arguments} > /tmp/client 2>&1 &")
    return wait_for_client_output(guest, until)


def wait_for_client_output(guest, word):
    for _ in range(600):
        guest.sleep(0.05)
        output = guest.read("/tmp/client").decode()
        if word in output:
            return output
    raise AssertionError(output)


Step = namedtuple("Step", "name error began ended sequence stamp")


def start_kms_client(panel, script, until="ready", **frames):
    """
    Start a KMS client on the steps of guest_tools/steps.c, and return those it has taken when it
    says `until`. It holds the card after its last. Each frame is the file /tmp/NAME.
    """
    for name, frame in frames.items():
        panel.guest.write(f"/tmp/{name}",
                          frame if isinstance(frame, bytes) else pictures.encode(frame))
    return parse_steps(start_client(panel.guest, f"steps {panel.card()} {script} hold", until))


def resume_client(guest, word, until="ready"):
    """Release the client from the step 'await WORD'."""
    guest.write(f"/tmp/{word}", "")
    return parse_steps(wait_for_client_output(guest, until))


def parse_steps(output):
    return [Step(name, *map(int, rest)) for name, *rest in map(str.split, output.splitlines())
            if rest]


def errors(steps):
    return [(step.name, step.error) for step in steps if step.error]


def end_client(guest):
    guest.run("killall guest-client; while pidof guest-client; do usleep 10000; done")


def circle_picture():
    """Return the picture that the short Python programs in the manual draw."""
    expected = pictures.dark()
    ImageDraw.Draw(expected).ellipse((32, 0, 95, 63), outline=255)
    return expected


def node(properties, spi=False):
    """Return device tree source that adds properties to the panel at the default address."""
    return (f"&spi0 {{ tinyoled@0 {{ {properties} }}; }};" if spi else
            f"&i2c1 {{ tinyoled@3c {{ {properties} }}; }};")


# What the SPI core says of each fault that the emulator injects.
SPI_ERRORS = "SPI transfer failed|failed to transfer one message|noqueue transfer failed"
SUPPLIES = "vcc-supply = <&vcc>; vbat-supply = <&vbat>;"
BUSES = ["tinyoled", "tinyoled-spi"]
