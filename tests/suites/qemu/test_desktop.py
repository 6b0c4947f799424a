# SPDX-License-Identifier: GPL-2.0-only
"""A real Xorg and a real compositor on a second card, with systemd's udev rules and ours."""

import re

import pytest

from harness import pictures, prepare, second_card
from harness.guest import Guest
from harness.panel import Panel
from harness.staging import debian_shares, in_debian, with_debian

pytestmark = pytest.mark.heavy

UDEV = """
    mkdir -p /run/udev/rules.d
    {copy_rules}
    export SYSTEMD_IGNORE_CHROOT=1
    /lib/systemd/systemd-udevd --daemon
    udevadm trigger --action=add -s drm -s graphics -s backlight
    udevadm settle"""

SERVERS = {
    "Xorg": "/usr/lib/xorg/Xorg :0 vt2 -noreset -logfile /tmp/Xorg.log -extension GLX",
    "sway": """
        seatd & mkdir -p -m 777 /run/user /dev/shm; echo > config
        until chmod 666 /run/seatd.sock; do sleep 1; done
        export XDG_RUNTIME_DIR=/run/user WLR_RENDERER=pixman WLR_LIBINPUT_NO_DEVICES=1
        setpriv --reuid=1000 --regid=1000 --clear-groups sway -d -c config""",
}


def node_on(bus, properties=""):
    """The card's place among others follows from the name of its bus."""
    return (f'&{{/}} {{ {bus} {{ compatible = "oledemu-i2c"; #address-cells = <1>; '
            '#size-cells = <0>; tinyoled@3c { compatible = "solomon,ssd1306-tinyoled"; '
            f"reg = <0x3c>; {properties} }}; }}; }};")


@pytest.fixture
def desktop(kernel):
    guests = []

    def start(panel_first, properties="", rules=True):
        guests.append(Guest(kernel, node_on("0-bus" if panel_first else "z-bus", properties),
                            '&hdmi { status = "disabled"; };', load=["oledemu"],
                            files=second_card.modules(kernel),
                            shares=debian_shares(prepare.DESKTOP_PROGRAMS), realtime=True,
                            options=second_card.QEMU_OPTIONS, append="fbcon=map:9"))
        guest = with_debian(guests[-1])
        panel = Panel(guest)
        second_card.load_drivers(guest, panel_first)
        guest.run("mount -t tmpfs none /debian/var/lib/xkb")
        in_debian(guest, UDEV.format(
            copy_rules="cp host/packaging/*.rules /run/udev/rules.d" if rules else ""))
        paths = guest.run("for card in /sys/class/drm/card?; do readlink -f $card; done").split()
        assert len(paths) == 2 and (panel.name in min(paths)) == panel_first
        return panel

    yield start
    for guest in guests:
        guest.close()


def drawn_by(guest, card):
    """The program whose picture a card shows, or ''."""
    state = guest.read(f"/sys/kernel/debug/dri/{card}/state").decode()
    found = re.search(r"allocated by = ([A-Za-z]+)", state)
    return found[1] if found else ""


def run_desktop(panel, server):
    """Returns who draws on the main screen, and on the panel."""
    guest, ours = panel.guest, int(panel.card()[-1])
    theirs = int(ours == 0)
    in_debian(guest, f"({SERVERS[server]} || true; echo it ended) > log 2>&1 &")
    for _ in range(120):
        guest.sleep(1)
        if server in (drawn_by(guest, theirs), drawn_by(guest, ours)) or re.search(
                "Running compositor|it ended", guest.read("/tmp/log").decode()):
            break
    guest.sleep(5)
    return drawn_by(guest, theirs), drawn_by(guest, ours)


def takes_writes(panel):
    panel.draw(pictures.noise())
    panel.guest.sleep(1)
    return panel.screenshot() == pictures.noise()


@pytest.mark.parametrize("server", SERVERS)
@pytest.mark.parametrize("panel_first", [True, False], ids=["panel first", "panel last"])
def test_desktop_leaves_the_panel_alone(desktop, panel_first, server):
    panel = desktop(panel_first)
    assert run_desktop(panel, server) == (server, ""), panel.guest.read("/tmp/log").decode()[-3000:]
    assert takes_writes(panel)
    assert panel.guest.run(f"pidof {server}")


def test_without_our_rules_xorg_draws_on_the_panel(desktop):
    panel = desktop(True, rules=False)
    assert run_desktop(panel, "Xorg") == ("", "Xorg")
    assert not takes_writes(panel)


def test_without_our_rules_sway_takes_the_panels_card_and_shows_nothing(desktop):
    panel = desktop(True, rules=False)
    assert run_desktop(panel, "sway") == ("", "")
    log = panel.guest.read("/tmp/log").decode()
    assert "128x64@" in log and "Running compositor" in log
    assert panel.guest.run("pidof sway")


def udev_says(panel, pattern):
    return in_debian(panel.guest, f"for device in {panel.device}/{pattern}; do "
                                  "udevadm info -q property $device; done")


@pytest.mark.parametrize("properties", ["", "tinyoled,desktop; default-brightness = <9>;"])
def test_what_systemd_is_told(desktop, properties):
    panel = desktop(True, properties)
    card, connector = udev_says(panel, "drm/card?"), udev_says(panel, "drm/card?/card*")
    assert ("ID_SEAT=" not in card) == bool(properties)
    for said in card, connector:
        assert bool(re.search("CURRENT_TAGS=.*master-of-seat", said)) == bool(properties)
    assert ("systemd-backlight" not in udev_says(panel, "backlight/*")) == bool(properties)
