# SPDX-License-Identifier: GPL-2.0-only
"""Runs the programs in docs/examples in a guest, on a terminal, as their reader would."""

from contextlib import contextmanager
from typing import Callable, Iterator

from PIL import Image

from . import kernels, power_button
from .guest import Guest
from .host import BUILD, TOP, locked, run
from .panel import Panel
from .staging import in_debian

FOLDER = TOP / "docs/examples"
NAMES = sorted(path.name for path in FOLDER.iterdir() if path.suffix in (".py", ".c"))

# The guest's GPIO lines are fewer than a Pi's.
MENU_PINS = "up=17, down=27, select=22"
MENU_LINES = {"up": 4, "down": 5, "select": 6}

# A pause on the bus that ends a picture. It is short, because an animation soon sends the next.
PAUSE_NS = 1e6

# A job in the background ignores Ctrl-C, and env undoes that.
START = """
    rm -f keys status; mkfifo keys
    TERM=xterm env --default-signal=INT python3 -c "import os, pty, sys
status = os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:]))
open('status', 'w').write(str(status))" {command} 0<> keys > terminal 2>&1 &"""


def command_for(guest: Guest, name: str, pressed: str = "down") -> str:
    """
    The guest has no compiler, so a C program is built on the host.

    The menu's button that is called `pressed` gets the line that a test can move.
    """
    if name == "menu.py":
        lines = {**MENU_LINES, pressed: power_button.LINE}
        guest.write("/tmp/menu.py", (FOLDER / name).read_text().replace(MENU_PINS, f"**{lines}"))
        return "python3 menu.py"
    if name.endswith(".py"):
        return f"python3 host/docs/examples/{name}"
    program = BUILD / "example"
    with locked(program):
        run(f"{kernels.TOOLCHAINS['arm64'][1]}gcc", "-O2", "-Wall", "-Werror", "-static",
            "-o", program, FOLDER / name, "-lm")
        guest.write("/tmp/example", program.read_bytes())
    guest.run("chmod 755 /tmp/example")
    return "./example"


def first_picture(panel: Panel, is_wanted: Callable[[Image.Image], object]) -> Image.Image:
    """
    Return the first picture on the panel that passes the check.

    After about 20 seconds of the guest's time, raise an error with what the example has printed.
    """
    for _ in range(500):
        panel.guest.sleep(0.037)  # out of step with the programs' own timers
        if is_wanted(picture := panel.screenshot()):
            return picture
    raise TimeoutError(panel.guest.read("/tmp/terminal").decode())


def whole_picture(panel: Panel) -> Image.Image:
    """Return the next picture that is not half sent."""
    def bus_is_idle(_: Image.Image) -> bool:
        state = panel.state()
        return state["now"] > state["active_at"] + PAUSE_NS

    return first_picture(panel, bus_is_idle)


@contextmanager
def running(panel: Panel, name: str, pressed: str = "down") -> Iterator[None]:
    """
    Start an example, and wait for its first picture. End it with Ctrl-C afterwards.

    Its output is then in /tmp/terminal, and its exit status in /tmp/status.
    """
    guest = panel.guest
    guest.run("mkdir -p /dev/pts; mount -t devpts none /debian/dev/pts")
    panel.draw_first_frame()
    in_debian(guest, START.format(command=command_for(guest, name, pressed)))
    try:
        first_picture(panel, Image.Image.getbbox)
        yield
    finally:
        guest.run("test -s /tmp/status || printf '\\003' > /tmp/keys; "
                  "until test -s /tmp/status; do sleep 0.1; done; umount -l /debian/dev/pts")
