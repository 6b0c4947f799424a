# SPDX-License-Identifier: GPL-2.0-only
"""The commands with panels behind a multiplexer, some of which have labels, on a pretended Pi."""

import json
import re

import pytest

from harness.checks import assert_works, take_messages
from harness import pictures, prepare
from harness.command import tinyoled
from harness.panel import Panel, load_tree
from harness.staging import SUDO, debian_shares, in_debian, with_debian

pytestmark = pytest.mark.stock

TREE = "/debian/sys/firmware/devicetree/base"
CONFIG = "/debian/boot/firmware/config.txt"


def write_config(guest, lines):
    guest.run("mkdir -p /debian/boot/firmware/overlays")
    guest.write(CONFIG, "\n".join(f"dtoverlay={line}" for line in lines))
    guest.run("cd /debian/boot/firmware/overlays; touch tinyoled.dtbo tinyoled-spi.dtbo")


def doctor_on_a_pi(guest, lines):
    """Returns what doctor says with these lines in config.txt. It must find a fault."""
    guest.run(f"mount -t tmpfs none {TREE}; printf 'Raspberry Pi 4 Model B' > {TREE}/model")
    write_config(guest, lines)
    try:
        return tinyoled(guest, "doctor", status=1)
    finally:
        guest.run(f"umount {TREE}; rm -r /debian/boot/firmware")


def test_labels_status_and_set(boot):
    """Only a tree that the kernel boots with shows in sysfs, where the labels are."""
    lines = ["tinyoled,channel=2,label=left,reset_pin=4", "tinyoled,channel=6"]
    guest = with_debian(boot(*lines, '&{/} { model = "Raspberry Pi 4 Model B"; };',
                             load=["oledemu"], shares=debian_shares(prepare.PROGRAMS)))
    left, right = (Panel(guest, slot=slot, mux=0x70, channel=channel)
                   for slot, channel in enumerate([2, 6]))
    guest.run("echo 1-0070 > /sys/bus/i2c/drivers/pca954x/bind; insmod /modules/tinyoled.ko")
    take_messages(guest, "pca954x.*probe failed")  # it was not wired up during the boot
    write_config(guest, [*lines, "tinyoled-spi,label=third"])

    said = re.sub(" +", " ", tinyoled(guest, "status"))
    assert f"{left.name} (left)\n" in said and f"\n{right.name}\n" in said
    assert "channel 6 of the multiplexer at 0x70 on bus 1" in said
    assert said.endswith("third\n health: not running; 'tinyoled doctor' finds out why\n")
    facts, = json.loads(tinyoled(guest, "status --json left"))
    assert (facts["label"], facts["multiplexer"]) == ("left", dict(bus=1, address=0x70, channel=2))

    said = tinyoled(guest, "doctor", status=1)
    assert f"{left.name} (left): No fault" in said and f"{right.name}: No fault" in said
    assert re.search("^third: .* this boot did not apply it", said, re.M)
    advice, = re.findall(r"holds GPIO 4,.*\n +sudo tinyoled set (.*)", said)
    assert "+ dtoverlay=tinyoled,label=left,channel=2\n" in tinyoled(
        guest, f"set --dry-run {advice}")

    tinyoled(guest, "test --panel left")
    guest.sleep(1)
    assert left.screenshot() != pictures.dark() == right.screenshot()
    assert "+ dtoverlay=tinyoled,label=right,channel=6" in tinyoled(
        guest, f"set --dry-run --panel {right.name} label=right")

    in_debian(guest, """
        mkdir -p /run/udev/rules.d; cp host/packaging/60-tinyoled.rules /run/udev/rules.d
        export SYSTEMD_IGNORE_CHROOT=1
        /lib/systemd/systemd-udevd --daemon
        udevadm trigger --action=add -s graphics -s drm; udevadm settle --timeout=100000""")
    take_messages(guest, "udevd")
    assert guest.run("cd /dev/tinyoled; ls | wc -l; realpath left-fb; realpath left-card"
                     ).split() == ["6", left.fb, left.card()]


@pytest.mark.parametrize("wires, lines, said", [
    ([dict(mux=0x70, channel=3)], ["tinyoled,channel=1"],
     "on channel 1, but something answers on channel 3.\n.*tinyoled set channel=3"),
    ([dict(mux=0x71, channel=3)], ["tinyoled"], "tinyoled set mux=0x71 channel=0"),
    ([dict(mux=0x70, channel=0), dict(mux=0x70, channel=1, address=0x3d)],
     ["tinyoled,channel=0", "tinyoled,channel=1"],
     r"No fault.*\n(\d+-003c): No answer.*\n.*tinyoled set --panel \1 address=0x3d"),
    ([dict(mux=0x72, channel=0)], ["tinyoled,channel=0,label=top"],
     "top: The multiplexer did not answer at address 0x70.*\n.*set --panel top mux=0x72"),
    ([dict()], ["tinyoled", "tinyoled,channel=0,address=0x3d"],
     "2: The multiplexer did not answer.*\n.*A0 to A2(.*\n)+1-003c: No fault")])
def test_doctor(debian_board, wires, lines, said):
    guest = debian_board.guest
    for slot, fields in enumerate(wires):
        debian_board.wire(slot=slot, **fields)
    load_tree(guest, *lines)
    try:
        output = doctor_on_a_pi(guest, lines)
    finally:
        debian_board.unplug()
        take_messages(guest, "no answer|probe failed")
    assert re.search(said, output), output


def test_doctor_on_a_multiplexer_that_was_missing_at_boot(debian_board):
    guest, line = debian_board.guest, "tinyoled,channel=0"
    panel = debian_board.plug(line, mux=0x70, channel=0, mux_unplugged=1)
    assert re.search("does not try it again.\n.*VIN", doctor_on_a_pi(guest, [line]))
    panel.set(mux_unplugged=0)
    guest.sleep(60)
    cure = re.search("does not try it again. It answers now.\n.*run: (.*)",
                     doctor_on_a_pi(guest, [line]))[1]
    guest.run(SUDO + cure)
    assert_works(panel)
    take_messages(guest, "probe failed")
