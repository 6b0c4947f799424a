# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled run` with other people's programs, as their users start them."""

import re

import pytest

from harness.checks import assert_off, assert_shows, circle_picture, take_messages
from harness import manual, pictures
from harness.command import AS_VIDEO_USER, let_video_group_in
from harness.oled_program import BARE, INIT, folder_with_files, in_pages
from harness.staging import in_debian

pytestmark = pytest.mark.stock

LUMA = """
from luma.core.interface.serial import i2c
from luma.oled.device import {chip}
from PIL import Image
device = {chip}(i2c(port=1, address=0x3c), height={height}, rotate=2)
device.persist = True
device.contrast(77)
device.display(Image.frombytes("1", device.size, {bits!r}))
"""
CIRCLE = """
from luma.core.interface.serial import i2c
from luma.core.render import canvas
from luma.oled.device import ssd1306
device = ssd1306(i2c(port=1, address=0x3c))
with canvas(device) as draw:
    draw.ellipse((32, 0, 95, 63), outline="white")
"""
TOOLS = """
for byte in 0xae 0x8d 0x14 0xa1 0xc8 0x20 0x00 0xaf; do i2cset -y 1 0x3c 0x00 $byte; done
i2ctransfer -y 1 w1025@0x3c 0x40 0x00+
i2cset -y 1 0x3c 0x00 0x21 5 9 0x22 2 3 i
i2cset -y 1 0x3c 0x40 0xf00f w
i2cset -y 1 0x3c 0x40 1 2 3 s
i2cset -y 1 0x3c 0x00 0xa7
i2cget -y 1 0x3c 0x00
i2cdetect -y 1 0x3c 0x3d
"""


def bare_and_bound(board, line, panel_type, command, options=""):
    found = []
    for tree in BARE, line:
        panel = board.plug(tree, panel_type=panel_type)
        prefix = "" if tree == BARE else f"tinyoled run {options} "
        output = in_debian(board.guest, prefix + command)
        board.guest.sleep(0.6)
        found.append((output, panel.screenshot(), panel.state()["contrast"]
                      if "py" in command else 0))
        board.unplug(check_reports=tree != BARE)
    take_messages(board.guest, "SH1106")
    assert found[0] == found[1] and found[0][1] != pictures.dark(panel.size)


@pytest.mark.parametrize("chip, height", [("ssd1306", 64), ("ssd1306", 32), ("sh1106", 64),
                                          ("sh1106", 32)])
def test_luma_oled(bus_board, chip, height):
    bus_board.guest.write("/tmp/old.py", LUMA.format(chip=chip, height=height,
                                                     bits=pictures.noise((128, height)).tobytes()))
    # luma.oled's 32 rows of an SH1106 are on other pins than the default line's.
    wiring, panel_type = "", f"{chip} 128x{height}"
    if panel_type == "sh1106 128x32":
        wiring, panel_type = ",col_offset=2,com_alt,com_offset=16", "sh1106-centred 128x32"
    bare_and_bound(bus_board, f"tinyoled,height={height}{wiring}", panel_type, "python3 old.py")


@pytest.mark.parametrize("options", ["", "--seccomp"])
def test_i2c_tools(bus_board, options):
    bus_board.guest.write("/tmp/tools.sh", TOOLS)
    bare_and_bound(bus_board, "tinyoled", "ssd1306 128x64", "dash -e tools.sh", options)


def test_a_luma_script_for_the_ssd1306_on_an_sh1106(bus_board):
    panel = bus_board.plug(panel_type="sh1106 128x64")
    bus_board.guest.write("/tmp/old.py", CIRCLE + "device.persist = True")
    in_debian(bus_board.guest, "tinyoled run python3 old.py")
    assert_shows(panel, circle_picture())
    take_messages(bus_board.guest, "SH1106")


def test_the_owners_brightness_of_0_outlasts_a_luma_script(bus_board):
    panel = bus_board.plug()
    bus_board.guest.write("/tmp/old.py", CIRCLE + "device.persist = True")
    in_debian(bus_board.guest, """
        tinyoled brightness 0; tinyoled run python3 old.py
        python3 -c 'from tinyoled.luma import oled; oled().contrast(50)'""")
    assert bus_board.guest.read(f"{panel.backlight}/brightness") == b"0\n"
    assert_off(panel)


def test_the_options_reach_the_program_and_its_children(bus_board):
    panel, guest = bus_board.plug("tinyoled,brightness=9"), bus_board.guest
    guest.write("/tmp/frames", in_pages(pictures.noise()))
    assert in_debian(guest, f"""tinyoled run --turn --pace 400 --keep-brightness --wait dash -c '
        {folder_with_files(guest)}/oled send=81ff draw=/tmp/frames,1
        echo $TINYOLED_PACE'""") == "400\n"
    assert_shows(panel, pictures.noise())
    assert panel.state()["contrast"] == 9


@pytest.mark.parametrize("command", [
    "oled-static", "oled-like-go by=syscall at=3c", "script",
    "--seccomp node by=pwrite", "--seccomp oled by=stdio",
    "--seccomp oled by=handle at=3c",
    "--seccomp tinyoled run oled-static", "--seccomp tinyoled run oled"])
def test_programs_that_the_library_cannot_reach(bus_board, command):
    panel, guest = bus_board.plug(), bus_board.guest
    picture, folder = pictures.noise(), folder_with_files(guest)
    guest.write("/tmp/frames", in_pages(picture))
    guest.write(f"{folder}/script", '#!/bin/busybox sh\noled-static "$@"')
    in_debian(guest, f"chmod +x {folder}/script; ln -sf oled {folder}/node; PATH=$PATH:{folder}\n"
              f"tinyoled run {command} {INIT} draw=/tmp/frames,1")
    assert_shows(panel, picture)
    assert guest.read(panel.fb)[::4] == pictures.encode(picture)[::4], "it bypassed the driver"


@pytest.mark.parametrize("way", ["", "--seccomp"])
@pytest.mark.parametrize("ending", ["", "end=_exit"])
def test_the_last_drawing_of_a_container_is_shown(bus_board, way, ending):
    """When the first process of a PID namespace ends, the kernel kills all the others."""
    panel, guest = bus_board.plug(), bus_board.guest
    guest.write("/tmp/frames", bytes([255] * 8))
    in_debian(guest, f"unshare --pid --fork --mount-proc --propagation unchanged tinyoled run "
              f"{way} {folder_with_files(guest)}/oled {INIT} "
              f"shape=0,8,0,1 draw=/tmp/frames,1 {ending}",
              check=not ending)
    assert panel.settle() and panel.screenshot().getbbox() == (0, 0, 8, 8)


def test_root_initialises_and_another_user_draws(bus_board):
    panel = bus_board.plug("tinyoled,height=32", panel_type="ssd1306 128x32")
    guest = bus_board.guest
    picture, oled = pictures.noise(panel.size), f"{folder_with_files(guest)}/oled"
    guest.write("/tmp/frames", in_pages(picture))
    let_video_group_in(panel)
    in_debian(guest, f"""
        chmod a+r frames; tinyoled run {oled} {INIT}a81fda022000220003
        {AS_VIDEO_USER} tinyoled run {oled} data=/tmp/frames""")
    assert_shows(panel, picture)

    # This user may not put the display to sleep, so it gets a black picture instead.
    for command, expected in ("ae", pictures.dark(panel.size)), ("af", picture):
        in_debian(guest, f"{AS_VIDEO_USER} tinyoled run {oled} send={command}")
        assert_shows(panel, expected)


# What `setcap cap_net_raw+ep` stores.
CAPABILITY = "010000020020" + "00" * 14


@pytest.mark.parametrize("change, cause", [
    ("chmod u+s", "is set-user-ID"), ("chmod g+s", "is set-group-ID"),
    (f"python3 -c 'import os, sys; os.setxattr(sys.argv[1], \"security.capability\", "
     f"bytes.fromhex(\"{CAPABILITY}\"))'", "has file capabilities")])
def test_a_privileged_program_needs_sudo(bus_board, change, cause):
    panel, guest = bus_board.plug(), bus_board.guest
    guest.write("/tmp/frames", in_pages(pictures.noise()))
    let_video_group_in(panel)
    # /run is a tmpfs, which can hold capabilities.
    in_debian(guest, f"rm -f /run/oled; cp {folder_with_files(guest)}/oled /run; chmod a+r frames; "
              f"chmod a+rw /dev/i2c-1; chown 7:7 /run/oled; {change} /run/oled")
    for way in "", "--seccomp":
        assert in_debian(guest, f"{AS_VIDEO_USER} tinyoled run {way} /run/oled", check=False) == (
            f"tinyoled: warning: /run/oled {cause}, so its I2C calls cannot be redirected; "
            "put sudo first, as in: sudo tinyoled run ...\n"
            "oled: I2C_SLAVE: Device or resource busy\n")

    in_debian(guest, f"tinyoled run /run/oled {INIT} draw=/tmp/frames,1")
    assert_shows(panel, pictures.noise())


def give_video_its_rights(guest):
    guest.run("mount -t tmpfs none /debian/etc; echo video:x:44: > /debian/etc/group")
    try:
        in_debian(guest, """
            mkdir -p /run/udev/rules.d; cp host/packaging/*.rules /run/udev/rules.d
            export SYSTEMD_IGNORE_CHROOT=1
            /lib/systemd/systemd-udevd --daemon
            udevadm trigger --action=add -s i2c -s graphics; udevadm settle --timeout=100000""")
    finally:
        guest.run("killall systemd-udevd; umount -l /debian/etc; chmod 666 /dev/null")
        take_messages(guest, "udevd")


def test_as_a_member_of_video_in_a_virtual_environment(bus_board):
    panel, guest = bus_board.plug(), bus_board.guest
    guest.write("/tmp/old.py", CIRCLE + "device.contrast(9); import time; time.sleep(2)")
    guest.run("chmod 1777 /tmp; chmod 644 /tmp/old.py; chmod 600 /dev/i2c-1 /dev/fb1")
    assert "join the video group" in in_debian(guest, f"{AS_VIDEO_USER} tinyoled run true")

    give_video_its_rights(guest)
    assert {name.split("/")[-1] for name in guest.run(
        f"find {panel.device}/ -type f -group 44 -perm -020").split()} == {
            *manual.sysfs_files(writable=True), "brightness", "bl_power"}

    panel.record(pixels=True)
    in_debian(guest, f"""
        python3 -m venv --without-pip --system-site-packages venv; . venv/bin/activate
        {AS_VIDEO_USER} tinyoled run python old.py""")
    assert pictures.pixels_hash(circle_picture()) in {e.pixels_hash for e in panel.events()}
    assert_off(panel)
    assert int(guest.read(f"{panel.backlight}/brightness")) == 9


def test_a_service_that_was_edited_by_hand(bus_board):
    """Release 1.1.0 told owners to put `tinyoled run` into ExecStart= themselves."""
    panel = bus_board.plug()
    bus_board.guest.write("/tmp/oled.py", CIRCLE + "device.persist = True")
    in_debian(bus_board.guest, "env -i PYTHONPYCACHEPREFIX=/tmp/python setsid -w "
              "/tmp/local/bin/tinyoled run /usr/bin/python3 /tmp/oled.py < /dev/null")
    assert_shows(panel, circle_picture())


def test_status_signals_and_environment_are_the_programs(bus_board):
    bus_board.plug()
    output = in_debian(bus_board.guest, r"""
        for run in "" "tinyoled run" "tinyoled run --seccomp --"; do
            $run dash -c 'echo "$@" "[$LC_CTYPE]"; busybox grep SigIgn /proc/$$/status
                          exit 7' -- -- --help || echo status $?
            $run dash -c 'kill $$' || echo status $?
        done""")
    assert re.fullmatch(r"(?s)(-- --help \[\]\nSigIgn.*status 7\n.*status 143\n)\1\1", output)


@pytest.mark.parametrize("line, cause", [
    ("tinyoled-spi", "on SPI"), (BARE, "no panel is running"),
    ("tinyoled,chip=sh1107", "cannot emulate an SH1107")])
def test_what_cannot_work_is_said_and_the_program_starts(bus_board, line, cause):
    bus_board.plug(line, panel_type="sh1107 128x64" if "sh1107" in line else "ssd1306 128x64")
    warning, output = in_debian(bus_board.guest, "tinyoled run echo ran").splitlines()
    assert cause in warning and output == "ran"


def test_a_missing_program_and_a_bus_that_the_filter_cannot_replace(bus_board):
    let_video_group_in(bus_board.plug())
    assert re.fullmatch(".*no such program.*\n1\n.*join the i2c group.*\n.*modprobe i2c-dev\n",
                        in_debian(bus_board.guest, f"""
        tinyoled run nothing || echo $?
        chmod 600 /dev/i2c-*; {AS_VIDEO_USER} tinyoled run --seccomp true
        mkdir -p /dev/gone; mv /dev/i2c-* /dev/gone; tinyoled run --seccomp true
        mv /dev/gone/* /dev"""))


def test_a_program_that_claims_the_reset_pin_works_if_the_driver_leaves_it(bus_board):
    """As Adafruit's example does. test_commands_on_several.py checks that doctor advises this."""
    guest, picture = bus_board.guest, pictures.noise((128, 32))
    guest.write("/tmp/frames", in_pages(picture))
    script = ("chip=$(ls /sys/bus/platform/drivers/oledemu-gpio/*/ | busybox grep gpiochip); "
              "ln -sf /dev/$chip /dev/gpiochip; "
              f"tinyoled run {folder_with_files(guest)}/oled reset=4 "
              "send=aea81fda12a1c8af shape=4,128,0,4 draw=/tmp/frames,1")
    line = "tinyoled,chip=ssd1305,height=32"
    wiring = dict(panel_type="ssd1305 128x32", reset_line=4)

    bus_board.plug(f"{line},reset_pin=4", **wiring)
    assert "GPIO 4: Device or resource busy" in in_debian(guest, script, check=False)

    panel = bus_board.plug(line, **wiring)
    for _ in range(2):  # The second time, the display is lit when it is reset.
        in_debian(guest, script)
        assert_shows(panel, picture, within=2)


def test_lumas_examples_on_spi(bus_board):
    """They all get their device from luma.core's parser."""
    panel = bus_board.plug("tinyoled-spi")
    options = manual.code("how-to/existing-programs.md", "sh", "A luma.oled script on SPI").split()
    bus_board.guest.write("/tmp/example.py", f"""
from luma.core import cmdline
device = cmdline.create_device(cmdline.create_parser("").parse_args({options[2:]!r}))
device.persist = True
""" + re.sub("device = .*", "", CIRCLE))
    in_debian(bus_board.guest, "python3 example.py")
    assert_shows(panel, circle_picture())
