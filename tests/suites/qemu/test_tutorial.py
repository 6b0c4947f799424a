# SPDX-License-Identifier: GPL-2.0-only
"""
The commands of the README and the tutorial that use a panel, and some from the other pages.

host/test_manual.py runs those that install, and test_services.py those that need systemd.
"""

import re

import pytest
from PIL import Image

from harness.checks import assert_shows
from harness.command import AS_VIDEO_USER, booted_with, let_video_group_in
from harness import manual, pictures, staging
from harness.host import TOP, run
from harness.panel import Panel
from harness.staging import in_debian

pytestmark = pytest.mark.stock

# The picture in the manual that shows the result of a command.
RESULTS = {"tinyoled test": "pattern-right.png", "python3 ~/first.py": "first-script.png"}


@pytest.fixture
def reader(bus_board):
    """Runs a command as an ordinary user, who has the clone and the tutorial's script at home."""
    guest = bus_board.guest
    staging.add_home(guest)
    staging.add_network(guest)
    guest.write(f"{staging.HOME}/first.py", manual.code(manual.TUTORIAL, "python"))

    def type_in(command):
        guest.write("/tmp/typed", command)
        in_debian(guest, f"cd {staging.HOME}; export HOME=$PWD PYTHONPYCACHEPREFIX=$PWD/.cache; "
                  f"{AS_VIDEO_USER} dash -e /tmp/typed")

    yield type_in
    guest.run("rmmod dummy")


@pytest.mark.parametrize("page, line", [(manual.README, "tinyoled"), (manual.TUTORIAL, "tinyoled"),
                                        (manual.TUTORIAL, "tinyoled-spi")])
def test_each_command_changes_the_panel(bus_board, reader, page, line):
    panel = bus_board.plug(line)
    let_video_group_in(panel)
    commands = manual.commands(page, "guest")
    assert commands and (page == manual.README or set(RESULTS) < set(commands))
    for command in commands:
        before = panel.settle()["contrast"], panel.screenshot()
        reader(command)
        assert (panel.settle()["contrast"], panel.screenshot()) != before, command
        if command in RESULTS:
            with Image.open(manual.DOCS / "images" / RESULTS[command]) as printed:
                assert pictures.photograph(panel.screenshot(), scale=3).tobytes() == (
                    printed.tobytes()), command


def test_the_readmes_plain_linux_way(boot):
    setup, use = manual.blocks(manual.README, "shell")
    line, = re.findall(r"dtoverlay=(\S+)", setup)
    panel = booted_with(boot, line)
    guest = panel.guest
    load_dependencies, insmod, write, dim, console = use.splitlines()

    # The guest has those modules loaded, but has no index for modprobe.
    guest.run("cp /modules/tinyoled.ko /tmp")
    asked = in_debian(guest, f'{staging.SUDO}modprobe() {{ echo "$@"; }}; {load_dependencies}')
    assert "drm_shmem_helper" in asked.split()
    in_debian(guest, f"{staging.SUDO}{insmod}\n{write}\n{dim}")
    assert panel.settle()["contrast"] == 40
    noise = panel.screenshot()
    assert noise != pictures.dark()

    in_debian(guest, staging.SUDO + console)
    guest.write("/dev/tty1", b"Hello")
    assert panel.settle() and panel.screenshot() not in (noise, pictures.dark())


def test_the_readmes_demo():
    command, = manual.commands(manual.README, "host")
    assert "⣿" in run("sh", "-c", command, cwd=TOP)


def test_two_panels(boot):
    """Only a tree that the kernel boots with shows in sysfs, where the labels are."""
    first = booted_with(boot, "tinyoled,label=left", "tinyoled,address=0x3d")
    guest = first.guest
    panels = [first, Panel(guest, slot=1, address=0x3d)]
    guest.run("insmod /modules/tinyoled.ko")
    staging.stage(guest)
    output = in_debian(guest, manual.code("how-to/several-displays.md", "sh", "Choose a display"))
    left, right = (panel.settle() and panel.screenshot() for panel in panels)
    assert left.getbbox() and right.getbbox() and left != right
    assert "1-003c (left)\n" in output and "1-003d\n" in output


def test_i2cdetect_shows_uu_until_the_driver_lets_go(bus_board):
    panel, guest = bus_board.plug(), bus_board.guest
    scan = "i2cdetect -y 1 0x3c 0x3c"
    assert in_debian(guest, scan).count("UU") == 1
    in_debian(guest, staging.SUDO + manual.code("troubleshooting.md", "sh"))
    assert " 3c" in in_debian(guest, scan)
    assert_shows(panel, pictures.dark())
