# SPDX-License-Identifier: GPL-2.0-only
"""Short forms and slips, on the command line and in config.txt, and --dry-run."""

import pytest

from tinyoled import Problem
from tinyoled.parameters import parameters

TINYOLED = "scripts/tinyoled"


@pytest.mark.parametrize("typed, written", [
    ("i2c", "tinyoled"), ("I2C i2c0", "tinyoled,i2c0"), ("sh1106", "tinyoled,chip=sh1106"),
    ("SSD1309 spi", "tinyoled-spi,chip=ssd1309"), ("128x32", "tinyoled,width=128,height=32"),
    ("size=96X16", "tinyoled,width=96,height=16"), ("72×40", "tinyoled,width=72,height=40"),
    ("0x7A", "tinyoled,address=0x3d"), ("0x78", "tinyoled,address=0x3c"),
    ("i2c sh1107 128x128", "tinyoled,chip=sh1107,width=128,height=128"),
    ("spi0", "tinyoled-spi"), ("spi1", "tinyoled-spi,spi1"), ("spi0.1", "tinyoled-spi,cs=1"),
    ("spi1-2", "tinyoled-spi,spi1,cs=2"), ("name=Left", "tinyoled,label=left"),
    ("mux=71 channel=1 mux_chip=TCA9548A", "tinyoled,mux=0x71,mux_chip=pca9548,channel=1")])
def test_short_forms(typed, written):
    assert ",".join(parameters.parse(typed.split())) == written


@pytest.mark.parametrize("typed, message", [
    ("i2c spi", "i2c and spi are set; allowed: one"),
    ("128x32 height=64", "height is given as both 32 and 64"),
    ("sh1106 ssd1306", "chip is given as both sh1106 and ssd1306"),
    ("ssd1327", "chip is ssd1327; allowed: ssd1306, "), ("256x64", "width is 256; allowed: 1 to"),
    ("spi cs=2", "cs is 2; allowed: 0, 1"), ("spi1 cs=3", "cs is 3; allowed: 0, 1, 2"),
    ("spi3", "the SPI bus is spi3; allowed: spi0, spi1"),
    ("channel=8", "channel is 8; allowed: 0 to 7"), ("mux=0x71", "mux needs channel"),
    ("channel=2 mux_chip=pca9542", "allowed: 0 to 1"), ("channel=1 mux=0x3c", "0x70, 0x71"),
    ("spi channel=1", "channel is for I2C only"), ("label=2", "label is 2; allowed: a letter"),
    ("label=on", "allowed: a letter"), ("label=parallel", "allowed: a letter"),
    ("label=a/b", "allowed: a letter")])
def test_what_is_refused(typed, message):
    with pytest.raises(Problem, match=message):
        parameters.parse(typed.split())


@pytest.mark.parametrize("typed, meant", [
    ("hieght=32", "height"), ("widht=96", "width"), ("chpi=sh1106", "chip"),
    ("adress=0x3d", "address"), ("rotation=90", "rotate"), ("inverted", "mirror_y"),
    ("contrast=9", "brightness"), ("mirror", "mirror_x or mirror_y"), ("paralel", "parallel"),
    ("sd1306", "ssd1306"), ("mux_channel=1", "channel"), ("chanel=1", "channel"),
    ("i2c7", None), ("i2", None), ("i2s", None), ("precharge3=1", None), ("oled", None),
    ("sda_pin=2", None), ("bus=1", None), ("colour=1", None), ("fps=30", None)])
def test_only_a_likely_misspelling_gets_a_suggestion(typed, meant):
    with pytest.raises(Problem) as problem:
        parameters.parse([typed])
    hint = f"; try {meant}" if meant else ""
    assert str(problem.value) == f"no parameter is called '{typed.partition('=')[0]}'{hint}"


def test_make_install_takes_the_short_forms(sandbox):
    box = sandbox()
    box.run("make install i2c sh1106 128x32")
    assert box.lines() == ["tinyoled,chip=sh1106,width=128,height=32"]
    box.run("tinyoled set spi1; tinyoled set i2c ssd1306")
    assert box.lines() == ["tinyoled,chip=ssd1306,width=128,height=32"]
    box.run("tinyoled setup spi; tinyoled setup i2c")
    assert box.lines() == ["tinyoled"]


@pytest.mark.parametrize("written, corrected", [
    ("tinyoled height=32", "tinyoled,height=32"),
    ("tinyoled,height=32 rotate=180", "tinyoled,height=32,rotate=180"),
    ("tinyoled;height=32", "tinyoled,height=32"),
    ("tinyoled-spi\tcs = 1 mirror_x", "tinyoled-spi,mirror_x,cs=1"),
    ("tinyoled_spi,cs=1", "tinyoled-spi,cs=1"), ("tinyoled.dtbo", "tinyoled"),
    ("tinyoled sh1106 128x32", "tinyoled,chip=sh1106,width=128,height=32")])
def test_a_line_that_the_firmware_cannot_read(pi, written, corrected):
    box = pi(f"dtoverlay={written}")
    before, output = box.config.read_text(), box.run(f"{TINYOLED} doctor", 1)
    assert "config.txt line 8: " in output and f"write dtoverlay={corrected}.\n" in output
    for command in output.split("sudo tinyoled")[1].split(", and reboot")[0], " setup":
        box.config.write_text(before)
        box.run(TINYOLED + command)
        assert box.lines() == [corrected]
        assert "config.txt line " not in box.run(f"{TINYOLED} doctor", 1)


def test_setup_names_a_line_that_it_cannot_correct(pi):
    output = pi("dtoverlay=tinyoled hieght=32").run(f"{TINYOLED} setup", 1)
    assert "config.txt line 8: no parameter is called 'hieght'" in output


@pytest.mark.parametrize("lines, said", [
    ("dtoverlay=tinyoled\ndtparam=hieght=32", "line 9: no parameter is called 'hieght'; try heig"),
    ("dtoverlay=tinyoled\ndtparam=audio=on\ndtparam=sh1106", "line 10: "),
    ("dtoverlay=tinyoled\ndtparam=dc_pin=4", "line 9: dc_pin is for SPI"),
    ("dtoverlay=tinyoled\ndtparam=height=32 rotate=180", "dtoverlay=tinyoled,height=32,rotate=180"),
    ("dtoverlay=tinyoled\ndtoverlay=\ndtparam=height=32", "line 10: height does not reach"),
    ("dtoverlay=tinyoled\ndtoverlay=\ndtparam=hieght=32", "try height"),
    ("dtoverlay=tinyoled\nheight=32", "line 9: height does not reach"),
    ("dtoverlay=tinyoled\ndtparam=audio=on,spi=on,i2c=on,i2s=on,i2c_arm=on,ant2", None),
    ("dtoverlay=tinyoled\ndtoverlay=\ndtparam=i2c1=on,i2c0_baudrate=9\ngpu_mem=16", None),
    ("dtoverlay=tinyoled\ndtoverlay=pitft22\ndtparam=rotate=90", None),
    ("dtoverlay=tinyoled\n[pi5]\ndtparam=hieght=32", None)])
def test_doctor_reads_the_lines_after_ours(pi, lines, said):
    output = pi(lines).run(f"{TINYOLED} doctor", 1)
    assert said in output if said else "config.txt line " not in output


@pytest.mark.parametrize("command", ["setup height=32", "set height=32", "setup --update"])
def test_a_copy_from_pip_says_what_is_missing(pi, command):
    box = pi("dtoverlay=tinyoled")
    before = box.state()
    output = box.run("mkdir -p /venv/site; cp -r scripts/python/tinyoled /venv/site; cd /venv/site;"
                     f"python3 -m tinyoled {command}", 1)
    assert "Errno" not in output and "pip" in output and "sudo make install" in output
    assert box.state() == before


def test_a_clone_that_was_not_built_says_so(pi):
    assert "make overlays" in pi().run(f"rm dts/*.dtbo; {TINYOLED} setup", 1)


def changed_lines(output):
    return [line for line in output.splitlines() if line.startswith(("    + ", "    - "))]


@pytest.mark.parametrize("command", [
    "setup spi1", "set rotate=180", "setup --add address=0x3d", "setup --remove 1-003c",
    "setup --undo", "setup --update"])
def test_dry_run_prints_the_change_and_makes_none(pi, command):
    box = pi("# tinyoled: begin\n[all]\ndtoverlay=tinyoled\ndtoverlay=\ndtparam=drm_fb0_vc4\n"
             "# tinyoled: end")
    before, box.read_only = box.state(), "boot/firmware"
    output = box.run(f"{TINYOLED} {command} --dry-run")
    assert box.state() == before and "Next: " not in output

    box.read_only = ""
    assert changed_lines(output) and changed_lines(output) == changed_lines(
        box.run(f"{TINYOLED} {command}"))


def test_dry_run_on_another_board(sandbox):
    box = sandbox("armbian")
    before = box.state()
    assert "--now i2c2 height=32" in box.run(f"{TINYOLED} setup --dry-run i2c2 height=32")
    assert "--dry-run" in box.run(f"{TINYOLED} setup --dry-run --now i2c2", 1)
    assert box.state() == before
