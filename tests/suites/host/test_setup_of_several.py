# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled setup` and `tinyoled set` with several panels, a multiplexer, and spi1."""

import re

import pytest

from harness import devicetree, released
from harness.systems import PI_5

TINYOLED = "scripts/tinyoled"
MUX_PATH = "i2c_path=i2c1/mux@70/i2c@2"


def run_all(box, *commands):
    return box.run("; ".join(f"{TINYOLED} {command}" for command in commands))


def test_add_name_change_and_remove(pi):
    box = pi()
    before = box.config.read_text()
    first, third = "tinyoled,height=32", "tinyoled-spi"
    for command, lines in [
            ("setup height=32", [first]),
            ("setup --add address=0x3d", [first, "tinyoled,address=0x3d"]),
            ("setup --add spi", [first, "tinyoled,address=0x3d", third]),
            ("set --panel 1-003d name=right", [first, "tinyoled,label=right,address=0x3d", third]),
            ("setup --panel right 0x3d sh1106",
             [first, "tinyoled,chip=sh1106,address=0x3d", third]),
            ("setup address=0x3d", [first, "tinyoled,address=0x3d", third]),
            ("setup", [first, "tinyoled,address=0x3d", third]),
            ("setup --remove 2", [first, third]),
            ("set rotate=90", [f"{first},rotate=90", third]),
            ("setup i2c0", ["tinyoled,i2c0", third]),
            ("setup --remove 0-003c", [third]), ("setup --remove spi0.0", [])]:
        box.run(f"{TINYOLED} {command}")
        assert box.lines() == lines, command
    assert box.config.read_text() == before


def test_the_output_says_which_panel(pi):
    box = pi()
    assert "1-003d" in run_all(box, "setup height=32", "setup --add address=0x3d rotate=90")
    assert "1-003c" in run_all(box, "set mirror_x")
    output = run_all(box, "setup --panel 1-003d address=0x3d")
    box.run(TINYOLED + output.split("need: sudo tinyoled")[1].splitlines()[0])
    assert box.lines() == ["tinyoled,height=32,mirror_x", "tinyoled,rotate=90,address=0x3d"]


@pytest.mark.parametrize("command, message", [
    ("setup --add", "has a panel there already"),
    ("set --panel right address=0x3c", "has a panel there already"),
    ("setup --add spi label=right", "label is right, which is already"),
    ("set --panel 1-003e mirror_x", "try 1-003c or right"), ("setup --remove 3", "try 1-003c or"),
    ("setup --add channel=1", "sudo tinyoled set --panel 1-003c channel=")])
def test_what_is_refused(pi, command, message):
    box = pi()
    run_all(box, "setup", "setup --add address=0x3d label=right")
    before = box.state()
    assert message in box.run(f"{TINYOLED} {command}", 1)
    assert box.state() == before


def test_lines_that_were_written_by_hand(pi):
    box = pi("dtoverlay=tinyoled\ndtoverlay=tinyoled,address=0x3d\ndtparam=height=32\n"
             "dtoverlay=tinyoled-spi")
    before = box.config.read_text()
    assert "--panel 1-003c" in box.run(f"{TINYOLED} set rotate=180", 1)
    run_all(box, "set --panel 1-003d rotate=180", "setup --remove spi0.0", "set mirror_x",
            "setup address=0x3d rotate=90")
    assert box.lines() == ["tinyoled", "tinyoled,rotate=90,address=0x3d"]
    run_all(box, "setup --undo")
    assert box.config.read_text() == before


def test_setup_leaves_the_blocks_panel_when_it_replaces_another(pi):
    box = pi("dtoverlay=tinyoled")
    run_all(box, "setup --add address=0x3d", "setup height=32")
    assert box.lines() == ["tinyoled,address=0x3d", "tinyoled,height=32"]


def test_a_removed_panel_does_not_come_back(pi):
    box = pi("dtoverlay=ssd1306")
    run_all(box, "setup height=32", "setup --add spi", "setup --remove 1-003c", "setup spi cs=1")
    assert box.lines() == ["tinyoled-spi,cs=1"]
    assert "\ndtoverlay=ssd1306" not in box.config.read_text()


def test_each_panel_avoids_another_screens_number(pi):
    box = pi()
    box.write({f"sys/class/graphics/fb{number}/name": "" for number in (0, 1)})
    run_all(box, "setup", "setup --add spi", "setup")
    assert box.lines() == ["tinyoled,fb=2", "tinyoled-spi,fb=3"]


def test_another_overlay_in_the_block_is_kept(pi):
    box = pi()
    run_all(box, "setup")
    box.config.write_text(box.config.read_text().replace(
        "dtoverlay=tinyoled\n", "dtoverlay=i2c-gpio,bus=3\ndtoverlay=tinyoled\n"))
    run_all(box, "setup --add i2c3")
    assert ("dtoverlay=i2c-gpio,bus=3\ndtoverlay=tinyoled\ndtoverlay=tinyoled,i2c_path=/i2c@3\n"
            in box.config.read_text())


def test_two_speeds_on_one_bus(pi):
    assert "400000" in run_all(pi(), "setup speed=400k", "setup --add 0x3d speed=100k").split(
        "tinyoled-backup")[-1]


def test_eight_panels_behind_a_multiplexer(pi):
    box = pi(model=PI_5)
    run_all(box, "setup channel=0 speed=400k", *(f"setup --add channel={n}" for n in range(1, 8)))
    bus = devicetree.unflatten(devicetree.tree(*box.lines()))["i2c1"]
    assert bus.cell("clock-frequency") == 400000
    assert sorted(path for path, _ in bus.walk() if "tinyoled" in path) == [
        f"/mux@70/i2c@{number}/tinyoled@3c" for number in range(8)]
    assert "config.txt line " not in box.run(f"{TINYOLED} doctor", 1)


@pytest.mark.parametrize("lines, words, line", [
    ("", f"{MUX_PATH} speed=400k", "tinyoled,speed=400000,channel=2"),
    ("dtoverlay=i2c-mux,pca9548", MUX_PATH, "tinyoled,channel=2"),
    ("dtoverlay=i2c-mux,pca9545,addr=0x71,i2c0", "i2c_path=i2c0/mux@71/i2c@3",
     "tinyoled,i2c0,mux=0x71,mux_chip=pca9545,channel=3"),
    ("dtoverlay=i2c-mux,pca9542", "channel=1", "tinyoled,mux_chip=pca9542,channel=1"),
    ("dtoverlay=i2c-mux,pca9542,addr=0x71", "channel=1", "tinyoled,channel=1"),
    ("", "i2c_path=/soc/i2c@7e804000/mux@70/i2c@0", "tinyoled,channel=0"),
    ("", "i2c_path=i2c1/mux@72/i2c@0", "tinyoled,i2c_path=i2c1/mux@72/i2c@0")])
def test_a_multiplexer_by_its_path_or_from_the_stock_overlay(pi, lines, words, line):
    box = pi(lines)
    tree = "sys/firmware/devicetree/base"
    box.write({f"{tree}/aliases/i2c1": "/soc/i2c@7e804000\0",
               f"{tree}/soc/i2c@7e804000/mux@72/compatible": "nxp,pca9547\0",
               f"{tree}/soc/i2c@7e804000/mux@72/i2c@0/reg": ""})
    run_all(box, f"setup {words}")
    assert box.lines() == [line]


@pytest.mark.parametrize("lines, said", [
    (f"dtoverlay=i2c-mux,pca9548\ndtoverlay=tinyoled,{MUX_PATH}", None),
    (f"dtoverlay=i2c-mux,pca9548\ndtoverlay=tinyoled,{MUX_PATH},speed=400000", "channel=2"),
    (f"dtoverlay=tinyoled,{MUX_PATH}", "allowed: a bus in the device tree"),
    ("dtoverlay=i2c-mux,pca9542\ndtoverlay=tinyoled,channel=1", "set mux_chip=pca9542"),
    ("dtoverlay=tinyoled\ndtoverlay=tinyoled", "line 9: "),
    ("dtoverlay=tinyoled-spi,spi1", "dtoverlay=spi1-1cs"),
    ("dtoverlay=tinyoled-spi,spi1\ndtoverlay=spi1-1cs", "must come after"),
    ("dtoverlay=spi1-1cs\ndtoverlay=tinyoled-spi,spi1\ndtoverlay=tinyoled-spi", None)])
def test_doctor_checks_the_lines(pi, lines, said):
    output = pi(lines).run(f"{TINYOLED} doctor", 1)
    assert said in output if said else "config.txt line " not in output and "Warning" not in output


def test_the_multiplexers_chip_can_be_changed(pi):
    box = pi()
    run_all(box, "setup channel=0 mux_chip=pca9546", "set mux_chip=", "setup --add channel=1")
    assert box.lines() == ["tinyoled,channel=0", "tinyoled,channel=1"]
    assert "Warning" in run_all(box, "set mux_chip=pca9545")
    assert "Warning" not in run_all(box, "set --panel 2 mux_chip=pca9545", "setup --add channel=2")
    assert box.lines() == [f"tinyoled,mux_chip=pca9545,channel={number}" for number in range(3)]


def test_doctors_fix_names_the_panel(pi):
    box = pi("dtoverlay=tinyoled\ndtoverlay=tinyoled-spi,chip=SH1106")
    output = box.run(f"{TINYOLED} doctor", 1)
    box.run(TINYOLED + output.split("sudo tinyoled")[1].split(", and reboot")[0])
    assert box.lines() == ["tinyoled", "tinyoled-spi,chip=sh1106"]


def test_spi1_gets_its_pins_from_the_stock_overlay(pi):
    def overlays():
        return re.findall("^dtoverlay=(.+)", box.config.read_text().split("begin")[1], re.M)

    box = pi()
    run_all(box, "setup spi1")
    assert overlays() == ["spi1-1cs", "tinyoled-spi,spi1"]
    run_all(box, "setup --add spi1 cs=2")
    assert overlays() == ["spi1-3cs", "tinyoled-spi,spi1", "tinyoled-spi,spi1,cs=2"]
    run_all(box, "setup --remove spi1.2", "set spi0")
    assert overlays() == ["tinyoled-spi"]

    box = pi("dtoverlay=spi1-2cs,cs1_pin=5")
    run_all(box, "setup spi1 cs=1")
    assert overlays() == ["tinyoled-spi,spi1,cs=1"]
    assert "change it to spi1-3cs" in box.run(f"{TINYOLED} set cs=2", 1)


def test_several_panels_on_another_board(sandbox):
    box = sandbox("armbian")
    unit = box.path / released.UNIT_PATH

    def panels():
        return [line.partition("--now ")[2] for line in unit.read_text().splitlines()
                if line.startswith("ExecStart=")]

    run_all(box, "setup i2c2", "setup --add i2c i2c2 0x3d", "set --panel 2-003d 128x32", "setup")
    assert panels() == ["i2c2", "i2c2 address=0x3d width=128 height=32"]
    assert "has a panel there already" in box.run(f"{TINYOLED} setup --add i2c2", 1)
    run_all(box, "setup --remove 2-003c")
    assert panels() == ["i2c2 address=0x3d width=128 height=32"]
    run_all(box, "setup --remove 1")
    assert not unit.exists()
