# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled try`, and what `set` and `setup --now` do to a running panel."""

import re

import pytest

from harness.checks import assert_shows, assert_works, start_kms_client
from harness import other_drivers, pictures, symptoms
from harness.booted import CONFIG, UNITS
from harness.command import AS_VIDEO_USER
from harness.host import TOP
from harness.panel import Panel
from harness.staging import debian_command, in_debian
from tinyoled.live import running
from tinyoled.parameters import parameters

pytestmark = pytest.mark.stock

TURNED = {"wired_mirrored": 1, "wired_flipped": 1}
NO_MONITOR = '&hdmi { status = "disabled"; };'


def assert_right(panel):
    assert_shows(panel, symptoms.right(panel.size), within=1)


def suggested(output):
    return re.findall(r"sudo tinyoled (set .*)", output)[-1]


def test_try_undo_and_keep(booted):
    pi = booted("tinyoled", "ssd1306 128x32", **TURNED)
    pi.panel.draw(pictures.noise())
    before = pi.state()
    pi.run("try height=32")
    command = suggested(pi.run("try rotate=180"))
    assert_right(pi.panel)
    assert command == "set height=32 rotate=180" and pi.line() == "tinyoled"
    assert re.search("trying: +height=32 rotate=180", pi.run("status"))

    pi.run("try --undo")
    assert {**pi.state(), "picture": None} == {**before, "picture": None}

    pi.run("try height=32 rotate=180")
    assert "needs no reboot" in pi.run(command) and pi.line() == "tinyoled,height=32,rotate=180"
    assert "No parameters are being tried" in pi.run("try --undo")
    assert_right(pi.panel)


def test_another_chip_on_spi_and_without_config_txt(booted):
    pi = booted("tinyoled-spi", "sh1106 128x64")
    pi.guest.run(f"rm {CONFIG}")
    assert suggested(pi.run("try sh1106")) == "set chip=sh1106"
    assert_right(pi.panel)


def test_every_parameter_of_the_chip_and_the_picture_reaches_the_driver(booted):
    pi = booted(instant=1)
    values = {name: allowed[-1] if allowed[0] != "on" else "on"
              for name, allowed in parameters.limits("i2c", {"height": "32"}).items()
              if name in running.LIVE}
    left_out = ["com_alt", "no_remap", "page_mode", "ignore_nak", "address", "fb", "chip",
                "scroll_step", "scroll_fixed_rows"]
    words = [f"{name}={value}" for name, value in {**values, "height": 32}.items()
             if name not in left_out]
    pi.run(f"try {' '.join(words)}")
    for name in set(running.SETTINGS) - set(left_out):
        assert pi.panel.setting(name) == str(values[name]).replace("on", "1", values[name] == "on")
    state = pi.panel.settle()
    assert [state[name] for name in ("clock", "precharge", "vcomh", "contrast", "offset")] == [
        0xff, 0xff, 0x30, 255, 63]
    assert pi.panel.setting("layout/swap_xy") == pi.panel.setting("layout/com_lrremap") == "1"


@pytest.mark.parametrize("command, cause", [
    ("try height=65", "height is 65; allowed: 1 to 64"),
    ("try hieght=32", "try height"),
    ("try rotate=180 reset_pin=4 speed=400k", "reset_pin, speed cannot be tried"),
    ("try spi", "need a reboot: sudo tinyoled set spi"),
    ("try adafruit-pioled", "sudo tinyoled setup adafruit-pioled"),
    # Only the driver knows that this chip is no SH1106.
    ("try col_offset=2 invert=1", "col-offset is 2; allowed: 0 to 0"),
    ("set col_offset=2", "col-offset is 2; allowed: 0 to 0")])
def test_a_refused_value_changes_nothing(booted, command, cause):
    pi = booted()
    pi.panel.configure(idle_dim=900, brightness=3)
    pi.panel.draw(pictures.noise())
    before = pi.state()
    assert cause in pi.run(command, 1)
    assert pi.state() == before


def test_it_needs_root(booted):
    said = in_debian(booted().guest, f"{AS_VIDEO_USER} tinyoled try invert=1 || echo failed")
    assert "run it with sudo" in said and "failed" in said


def start_python(guest, script, wrapper=""):
    guest.write("/tmp/drawing.py", f"import time\n{script}\nopen('ready', 'w')\ntime.sleep(999)")
    guest.run(f"rm -f /tmp/ready; {debian_command(guest, f'{wrapper} python3 drawing.py')} "
              "> /dev/null 2>&1 & until [ -e /tmp/ready ]; do usleep 100000; done")
    return "drawing.py"


PROGRAMS = {
    "framebuffer": lambda panel: start_python(panel.guest, f"fb = open('{panel.fb}')"),
    "Panel": lambda panel: start_python(panel.guest, "import tinyoled; it = tinyoled.Panel()"),
    "run": lambda panel: start_python(
        panel.guest, "from luma.core.interface.serial import i2c; i2c().command(0xe3)",
        "tinyoled run"),
    "KMS": lambda panel: start_kms_client(panel, "buffer XR24 128 64 set") and "guest-client",
}


@pytest.mark.parametrize("kind", PROGRAMS)
def test_a_program_that_would_lose_the_display_is_named_first(booted, kind):
    pi = booted()
    name, before = PROGRAMS[kind](pi.panel), pi.state()
    assert name in pi.run("try rotate=180", 1) and pi.state() == before
    if kind != "Panel":
        return
    assert name in pi.run("tune < /dev/null", 1) and pi.state() == before

    # A setting needs no restart. The rest is saved, and waits.
    assert "needs no reboot" in pi.run("set invert=1") and pi.panel.setting("invert") == "1"
    said = pi.run("set rotate=180")
    assert name in said and "sudo reboot" in said and pi.line() == "tinyoled,rotate=180,invert=1"
    assert pi.panel.setting("layout/flip_x") == "0"
    pi.guest.run("killall python3")
    assert "needs no reboot" in pi.run("set rotate=180")
    assert pi.panel.setting("layout/flip_x") == "1"


def test_set_keeps_the_picture_the_settings_and_other_trials(booted):
    pi = booted("tinyoled", "ssd1306 128x32", **TURNED)
    pi.run("try height=32")
    pi.panel.configure(idle_off=900, brightness=3)
    picture = pictures.noise((128, 32))
    pi.panel.draw(picture)
    said = pi.run("set rotate=180 speed=400000")
    assert "A reboot is needed for speed." in said
    assert_shows(pi.panel, picture)
    assert (pi.panel.setting("idle_off"), pi.panel.state()["contrast"]) == ("900", 3)

    pi.run("off")
    pi.run("try --undo")
    assert list(map(pi.panel.setting, ["layout/height", "layout/flip_x", "state"])) == [
        "64", "1", "dark"]


def test_set_leaves_the_running_panel_alone_if_the_line_is_for_another_bus(booted):
    pi = booted()
    before = pi.state()
    assert "Next: sudo reboot" in pi.run("set spi chip=sh1106")
    assert {**pi.state(), "config": None} == {**before, "config": None}


def test_the_address(booted):
    pi = booted(address=0x3d)
    assert suggested(pi.run("try 0x3d")) == "set address=0x3d"
    assert_right(pi.panel)
    pi.run("try --undo")
    assert pi.guest.run(f"cd {pi.driver}; ls -d 1-*") == "1-003c\n"
    assert "needs no reboot" in pi.run("set address=0x3d") + pi.run("test")
    assert_right(pi.panel)
    assert "1-003c" not in pi.run("status")


@pytest.mark.parametrize("has_monitor", [True, False])
def test_the_console_comes_back_with_its_font(booted, has_monitor):
    pi = booted("tinyoled", more=[] if has_monitor else [NO_MONITOR], **TURNED)
    pi.run("console on")
    try:
        pi.guest.write("/dev/tty1", "\033c\033[?25lÅngström".encode())
        upside_down = pi.panel.settle() and pi.panel.screenshot()
        pi.run("set rotate=180")
        pi.guest.write("/dev/tty1", "\033c\033[?25lÅngström".encode())
        assert upside_down.getbbox() and pi.guest.run("stty -F /dev/tty1 size") == "8 25\n"
        assert_shows(pi.panel, upside_down.rotate(180))
    finally:
        pi.run("console off")

    # A console that was not on the panel stays away.
    pi.run("try mirror_x")
    pi.guest.write("/dev/tty1", b"Hello")
    assert_shows(pi.panel, symptoms.right((128, 64)).transpose(0))


def test_another_panel_notices_nothing(booted):
    pi = booted()
    other = Panel(pi.guest, slot=1, address=0x3d)
    try:
        pi.run("setup --now 0x3d label=right")
        picture = assert_works(other)
        other.set(blinks=0)
        start_python(pi.guest, "import tinyoled; it = tinyoled.Panel('right')")
        assert suggested(pi.run("try rotate=180")) == "set --panel 1-003c rotate=180"
        assert other.screenshot() == picture and not other.state()["blinks"]
        assert "another device at 0x3d" in pi.run("try 0x3d", 1)
        assert suggested(pi.run("try --panel right invert=1")) == "set --panel right invert=1"
    finally:
        pi.guest.write("/sys/bus/i2c/devices/i2c-1/delete_device", "0x3d")
        other.set(new=1)


def test_setup_now_on_a_pi(booted):
    pi = booted("tinyoled", "ssd1306 128x32")
    pi.run("setup --now height=32")
    assert_works(pi.panel)
    assert "spi needs a reboot" in pi.run("setup --now spi", 1)
    assert "i2c3 is off" in pi.run("setup --now i2c3", 1)


def boot_with_unit(pi):
    """Run the unit's commands, as systemd would."""
    unit = pi.guest.read(f"{UNITS}/tinyoled-panel.service").decode()
    for words in re.findall(r"^ExecStart=\S+ (.*)", unit, re.M):
        pi.run(words)


def reboot(booted, pi, *panel, **wiring):
    pi.guest.run(f"cp -a {UNITS} /tmp/units")
    pi = booted(*panel, is_pi=False, **wiring)
    pi.guest.run(f"cp -a /tmp/units/* {UNITS}; rm -r /tmp/units")
    boot_with_unit(pi)
    return pi


def test_another_board_with_the_panel_in_its_device_tree(booted):
    line, panel_type = "tinyoled,mirror_x,address=0x3d", "ssd1306 128x32"
    pi = booted(line, panel_type, is_pi=False, address=0x3d)
    pi.run("setup i2c1")
    boot_with_unit(pi)
    assert pi.guest.run(f"cd {pi.driver}; ls -d 1-*") == "1-003d\n"

    assert "needs no reboot" in pi.run("set height=32 mirror_x= idle_off=600")
    assert_works(pi.panel)
    assert "change its bus or address there" in pi.run("set address=0x3c", 1)
    pi = reboot(booted, pi, line, panel_type, address=0x3d)
    assert_works(pi.panel)
    assert pi.panel.setting("idle_off") == "600" and "No parameters" in pi.run("try --undo")


def test_a_line_is_checked_together_with_the_device_tree(booted):
    # The in-tree driver tolerates that frequency, and the offset fits only beside that width.
    node = other_drivers.node(
        f"{other_drivers.UPRIGHT} solomon,width = <64>; solomon,dclk-frq = <24>;")
    pi = booted(node, "ssd1306 64x64", is_pi=False, first_column=30)
    assert "allowed: 0 to 64" in pi.run("set col_offset=70", 1)
    pi.run("set col_offset=30")
    assert_works(pi.panel)
    assert_works(reboot(booted, pi, node, "ssd1306 64x64", first_column=30).panel)


def test_another_board_gets_the_parameters_that_udev_acts_on(booted):
    pi = booted("tinyoled,mirror_x,address=0x3d", is_pi=False, address=0x3d)
    panel = Panel(pi.guest, "sh1106 128x64", slot=1, first_column=4)
    try:
        pi.run("setup --now i2c1 sh1106 col_offset=4 label=left desktop brightness=9")
        assert_works(panel)
        assert panel.state()["contrast"] == 9 and "1-003c (left)" in pi.run("status left")

        pi.guest.run("mkdir -p /debian/run/udev/rules.d")
        pi.guest.write("/debian/run/udev/rules.d/90-as-systemd.rules",
                       'SUBSYSTEM=="backlight", ENV{SYSTEMD_WANTS}="systemd-backlight"')
        for rules in TOP.glob("packaging/*.rules"):
            pi.guest.write(f"/debian/run/udev/rules.d/{rules.name}", rules.read_bytes())
        ours, plain = (in_debian(pi.guest, f"""
            for node in {each.device}/drm/card? {each.device}/graphics/* {each.device}/backlight/*
            do udevadm test $node 2> /dev/null; done""") for each in (panel, pi.panel))
        for link in "left-fb", "left-card":
            assert link in ours and link not in plain
        assert "seat-tinyoled" in plain and "seat-tinyoled" not in ours
        assert "systemd-backlight" in plain and "systemd-backlight" not in ours
    finally:
        pi.guest.write("/sys/bus/i2c/devices/i2c-1/delete_device", "0x3c")
        panel.set(new=1)
