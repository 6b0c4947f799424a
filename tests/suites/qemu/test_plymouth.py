# SPDX-License-Identifier: GPL-2.0-only
"""
The real Plymouth, as it runs in an initramfs: with systemd's udev rules and none of ours.
Debian 12's takes any DRM card. Debian 13's passes over the card, and takes the framebuffer.
"""

import pytest

from harness.checks import assert_works
from harness import debian, pictures, prepare
from harness.guest import Guest
from harness.host import TOP
from harness.panel import Panel
from harness.staging import in_debian, with_debian

pytestmark = pytest.mark.heavy

START = """
    mkdir -p /run/plymouth /dev/pts
    mount -t devpts none /dev/pts; mount -t tmpfs none /etc/plymouth
    printf '[Daemon]\\nTheme=fade-in\\nDeviceTimeout=1\\n' > /etc/plymouth/plymouthd.conf
    export SYSTEMD_IGNORE_CHROOT=1
    /lib/systemd/systemd-udevd --daemon
    udevadm trigger --action=add -s drm -s graphics
    udevadm settle --timeout=100000
    plymouthd --mode={mode} --kernel-command-line="splash plymouth.ignore-serial-consoles"
    plymouth show-splash"""


def wait_for_the_splash(guest):
    """It reaches the stand-in for HDMI in the same step as any other framebuffer."""
    for _ in range(300):
        guest.sleep(0.2)
        if guest.run("od -An -tu1 -j 512000 -N 3 /dev/fb0").split() != ["0"] * 3:
            return guest.sleep(3)
    raise AssertionError("the main screen has no splash")


@pytest.fixture(params=["bookworm", "trixie"])
def splash(request, kernel):
    guests = []

    def start(line, mode):
        root = debian.programs(*prepare.SPLASH_PROGRAMS, suite=request.param)
        guests.append(Guest(kernel, line, load=["oledemu"], shares={"debian": root, "host": TOP}))
        panel = Panel(with_debian(guests[-1]))
        panel.guest.run("insmod /modules/tinyoled.ko")
        picture = assert_works(panel)
        in_debian(panel.guest, START.format(mode=mode))
        wait_for_the_splash(panel.guest)
        return panel, picture

    yield start
    for guest in guests:
        guest.close()


@pytest.mark.parametrize("mode", ["boot", "shutdown"])
def test_plymouth_leaves_the_panel_alone(splash, mode):
    panel, picture = splash("tinyoled,keep_lit", mode)
    assert panel.screenshot() == picture
    picture = assert_works(panel, seed=1)
    assert f"pixels={pictures.pixels_hash(picture)} " in panel.guest.finish("poweroff -f")


def test_plymouth_takes_a_panel_that_is_part_of_the_desktop(splash):
    panel, picture = splash("tinyoled,desktop", "boot")
    assert panel.screenshot() != picture and panel.setting("client") == "kms"
