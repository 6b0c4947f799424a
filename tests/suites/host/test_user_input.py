# SPDX-License-Identifier: GPL-2.0-only
"""What people type to `tinyoled setup` and `tinyoled set`, and write in config.txt."""

import pytest

from tinyoled.parameters import parameters
from harness import devicetree
from harness.systems import PI_3, PI_4, PI_5

TINYOLED = "scripts/tinyoled"


@pytest.mark.parametrize("typed, written", [
    ("chip=SH1106", "chip=sh1106"), ("address=3c", "address=0x3c"), ("address=3D", "address=0x3d"),
    ("address=0x78", "address=0x3c"), ("address=0x7A", "address=0x3d"), ("address=61", None),
    ("speed=400k", "speed=400000"), ("speed=400kHz", "speed=400000"),
    ("speed=0.4M", "speed=400000"), ("rotate=-90", "rotate=270"), ("rotate=360", "rotate=0"),
    ("Mirror-X=On", "mirror_x"), ("reset_pin=GPIO4", "reset_pin=4"), ("i2c-0", "i2c0"),
    ("height = 32", "height=32"), ("conversion=Ordered", "conversion=ordered")])
def test_spelling(typed, written):
    assert parameters.parse([typed]) == ["tinyoled", written or typed]


def test_setup_names_what_it_drops(pi):
    box = pi()
    assert "drops" not in box.run(f"{TINYOLED} setup spi height=32")
    output = box.run(f"{TINYOLED} setup rotate=180")
    assert "drops spi, height=32" in output and box.lines() == ["tinyoled,rotate=180"]

    box.run(TINYOLED + output.split("sudo tinyoled")[1].splitlines()[0])
    assert box.lines() == ["tinyoled-spi,height=32,rotate=180"]
    assert "drops" not in box.run(f"{TINYOLED} setup spi height=64 rotate=0")


def test_parallel(pi):
    box = pi()
    for words, line in [
            ("setup parallel rd_pin=GPIO22", "tinyoled-parallel,rd_pin=22"),
            ("set enable_pin=22 rw_pin=23 rd_pin=", "tinyoled-parallel,enable_pin=22,rw_pin=23"),
            ("set spi enable_pin= rw_pin= height=32", "tinyoled-spi,height=32"),
            ("set parallel", "tinyoled-parallel,height=32")]:
        box.run(f"{TINYOLED} {words}")
        assert box.lines() == [line]
        assert "config.txt line " not in box.run(f"{TINYOLED} doctor", 1)
    assert (box.config.parent / "overlays/tinyoled-parallel.dtbo").exists()


def test_set_changes_only_what_is_named(pi):
    box = pi("dtoverlay=ssd1306\ndtoverlay=tinyoled,i2c0,rotate=90")
    before = box.config.read_text()
    box.run(f"{TINYOLED} setup height=32 com_alt")
    for words, line in [("rotate=180", "height=32,rotate=180,com_alt"),
                        ("com_seq height=", "rotate=180,com_seq"),
                        ("address=3d com_seq=", "rotate=180,address=0x3d"),
                        ("i2c3", "rotate=180,address=0x3d,i2c3"),
                        ("i2c4", "rotate=180,address=0x3d,i2c4")]:
        box.run(f"{TINYOLED} set {words}")
        assert box.lines() == ["tinyoled,i2c0,rotate=90", f"tinyoled,{line}"]
        assert "\ndtoverlay=ssd1306" not in box.config.read_text()

    for words, message in [("spi", "for I2C only"), ("rotat=", "rotat is not set"),
                           ("rotate=45", "allowed: 0, 90")]:
        assert message in box.run(f"{TINYOLED} set {words}", 1)
        assert box.lines()[1] == f"tinyoled,{line}"
    box.run(f"{TINYOLED} setup --undo")
    assert box.config.read_text() == before


@pytest.mark.parametrize("lines, line", [
    ("dtoverlay=tinyoled,address=0x3d\ndtparam=height=32\ndtparam=audio=off",
     "tinyoled,height=32,rotate=180,address=0x3d"),
    ("dtoverlay=ssd1306,inverted", "tinyoled,rotate=180,brightness=127,conversion=luminance"),
    ("dtoverlay=ssd1306-spi,height=32", "tinyoled-spi,height=32,rotate=180"),
    ("dtoverlay=sh1106-spi,dc_pin=9", "tinyoled-spi,chip=sh1106,rotate=180,dc_pin=9"),
    ("dtoverlay=tinyoled,i2c_arm_baudrate=400000", None), ("", None),
    ("dtoverlay=tinyoled\ndtoverlay=tinyoled-spi", None)])
def test_set_on_a_line_that_is_not_in_the_block(pi, lines, line):
    box = pi(lines)
    before = box.config.read_text()
    box.run(f"{TINYOLED} set rotate=180", int(not line))
    assert box.lines() == [line] if line else box.config.read_text() == before
    assert ("\ndtparam=audio=off" in box.config.read_text()) == ("audio" in lines)


@pytest.mark.parametrize("model, lines, words, message", [
    (PI_4, "", "i2c2", "Pi 4 Model B Rev 1.4 has no i2c2"), (PI_3, "", "i2c3", "has no i2c3"),
    (PI_5, "", "i2c4", "has no i2c4"), (PI_5, "", "i2c6", "has no i2c6"),
    (PI_4, "", "i2c_gpio", "needs a line dtoverlay=i2c-gpio"),
    (PI_4, "", "i2c_path=/i2c@3", "allowed: a bus in the device tree"),
    (PI_4, "", "spi dc_pin=25", "reset_pin is 25, which is already dc_pin"),
    (PI_4, "", "reset_pin=3", "already a pin of i2c1"),
    (PI_5, "", "i2c3 reset_pin=6", "already a pin of i2c3"),
    (PI_4, "dtoverlay=i2c4,pins_6_7", "i2c4 reset_pin=7", "already a pin of i2c4"),
    (PI_4, "dtoverlay=i2c-gpio\ndtparam=i2c_gpio_scl=17", "i2c_gpio reset_pin=17", "already a pin"),
    (PI_4, "", "spi reset_pin=11", "SPI's clock pin"), (PI_4, "", "spi dc_pin=7", "chip select 1"),
    (PI_4, "dtoverlay=tinyoled-spi", "spi cs=1 dc_pin=5 reset_pin=24",
     "dc_pin of the other panel"),
    (PI_4, "", "parallel d3_pin=23", "wr_pin is 23, which is already d3_pin"),
    (PI_4, "", "parallel spi", "spi and parallel are set"),
    (PI_4, "", "parallel rw_pin=4", "rw_pin is for the 6800 bus"),
    (PI_4, "", "parallel enable_pin=4 rd_pin=17", "rd_pin is for the 8080 bus"),
    (PI_4, "", "parallel speed=400k", "speed is for I2C"),
    (PI_4, "", "cs_pin=4", "add parallel=on"),
    (PI_4, "dtoverlay=tinyoled", "parallel cs_pin=2", "already a pin of i2c1"),
    (PI_4, "dtoverlay=tinyoled-parallel", "reset_pin=16", "d4_pin of the other panel")])
def test_what_cannot_work_is_refused(pi, model, lines, words, message):
    box = pi(lines, model)
    before = box.state()
    assert message in box.run(f"{TINYOLED} setup {words}", 1)
    assert box.state() == before


@pytest.mark.parametrize("model, lines, words, warning", [
    (PI_4, "", "spi dc_pin=25 no_reset", ""), (PI_4, "dtoverlay=spi0-1cs", "spi dc_pin=7", ""),
    (PI_4, "dtoverlay=i2c3", "i2c3", ""), (PI_5, "dtoverlay=i2c2-pi5", "i2c2", ""),
    (PI_4, "", "i2c5", "dtoverlay=i2c5"), (PI_4, "", "ignore_nak", "i2c-gpio"),
    (PI_3, "dtoverlay=i2c-gpio", "i2c_gpio ignore_nak", "")])
def test_what_can_work_is_taken(pi, model, lines, words, warning):
    output = pi(lines, model).run(f"{TINYOLED} setup {words}")
    notes = output.split("tinyoled-backup\n")[1].split("After the reboot")[0]
    assert warning in notes and bool(notes) == bool(warning)


@pytest.mark.parametrize("bus, word, node", [(3, "i2c_gpio", "i2c@3"), (3, "i2c3", "i2c@3"),
                                             (11, "i2c11", "i2c@b")])
def test_numbered_i2c_gpio_bus(pi, bus, word, node):
    box = pi(f"dtoverlay=i2c-gpio,bus={bus}", PI_3)
    box.run(f"{TINYOLED} setup {word}; {TINYOLED} set height=32")
    tree = devicetree.tree(f"&{{/}} {{ {node} {{ }}; }};", *box.lines())
    assert "solomon,height" in devicetree.unflatten(tree)[node]["tinyoled@3c"].properties


@pytest.mark.parametrize("lines, spelled, fixed", [
    ("dtoverlay=tinyoled,address=3d", "write address=0x3d", "tinyoled,address=0x3d"),
    ("dtoverlay=tinyoled,spi=on", "write dtoverlay=tinyoled-spi", "tinyoled-spi"),
    ("dtoverlay=tinyoled,parallel", "write dtoverlay=tinyoled-parallel", "tinyoled-parallel"),
    ("dtoverlay=tinyoled,height=32\ndtparam=chip=SH1106,speed=400k",
     "write chip=sh1106,speed=400000", "tinyoled,chip=sh1106,height=32,speed=400000"),
    ("dtoverlay=i2c-gpio,bus=3\ndtoverlay=tinyoled,i2c_gpio", "write i2c_path=/i2c@3",
     "tinyoled,i2c_path=/i2c@3"),
    ("dtoverlay=tinyoled,hieght=32", "try height", None),
    ("dtoverlay=tinyoled,i2c2", "has no i2c2", None)])
def test_doctor_checks_config_txt(pi, lines, spelled, fixed):
    box = pi(lines)
    output = box.run(f"{TINYOLED} doctor", 1)
    assert spelled in output and "config.txt line " in output
    if fixed:
        box.run(TINYOLED + output.split("sudo tinyoled")[1].split(", and reboot")[0])
        assert box.lines() == [fixed]
        assert "config.txt line " not in box.run(f"{TINYOLED} doctor", 1)


@pytest.mark.parametrize("lines", [
    "dtoverlay=tinyoled,address=61,mirror_x=1,i2c_arm=on\ndtparam=spi=on",
    "dtoverlay=tinyoled-spi,spi=on", "[pi5]\ndtoverlay=tinyoled,i2c2"])
def test_doctor_leaves_good_lines_alone(pi, lines):
    box = pi(lines)
    box.write({"sys/firmware/devicetree/base/__overrides__/i2c_arm": ""})
    assert "config.txt line " not in box.run(f"{TINYOLED} doctor", 1)


# tests/suites/qemu/test_takeover.py holds such lines to the pictures of the real drivers.
@pytest.mark.parametrize("driver, lines, words, line", [
    ("ssd1307fb", "dtoverlay=ssd1306,inverted", "", "tinyoled,brightness=127,depth=1"),
    ("ssd1307fb", "dtoverlay=ssd1306,address=0x3d\ndtparam=height=32,sequential", "",
     "tinyoled,height=32,brightness=127,depth=1,mirror_y,com_seq,address=0x3d"),
    ("ssd1307fb", "dtoverlay=ssd1306,inverted", "brightness=9", "tinyoled,brightness=9,depth=1"),
    ("fb_ssd1306", "dtoverlay=ssd1306-spi,reset_pin=5", "",
     "tinyoled-spi,depth=16,reset_pin=5,threshold=1"),
    ("fb_sh1106", "dtoverlay=fbtft,spi0-0,sh1106\ndtparam=dc_pin=9,speed=2000000", "",
     "tinyoled-spi,chip=sh1106,brightness=205,depth=16,threshold=1,speed=2000000,dc_pin=9,"
     "no_reset"),
    ("fb_ssd1306", "dtoverlay=ssd1306-spi,height=32", "", "tinyoled-spi,depth=16,threshold=1"),
    ("fb_ssd1306", "dtoverlay=spi1-1cs\ndtoverlay=fbtft,spi1-0,ssd1306,dc_pin=5", "",
     "tinyoled-spi,depth=16,threshold=1,spi1,dc_pin=5,no_reset"),
    ("ssd130x-spi", "dtoverlay=ssd1306-spi", "",
     "tinyoled-spi,brightness=127,conversion=luminance,mirror_y"),
    ("", "dtoverlay=fbtft,spi0-1,adafruit13m,dc_pin=24,reset_pin=25", "",
     "tinyoled-spi,depth=16,reset_pin=25,threshold=1,cs=1,dc_pin=24")])
def test_taking_over_keeps_the_picture(pi, driver, lines, words, line):
    box = pi(lines, driver=driver)
    before = box.config.read_text()
    assert "your programs and picture stay the same" in box.run(f"{TINYOLED} setup {words}")
    text = box.config.read_text()
    assert line in text.replace("\ndtparam=", ",")
    assert f"\n{lines[lines.rindex('dtoverlay'):][:15]}" not in text
    box.run(f"{TINYOLED} setup; {TINYOLED} setup {words}")
    assert box.config.read_text() == text
    box.run(f"{TINYOLED} setup --undo")
    assert box.config.read_text() == before


@pytest.mark.parametrize("driver, lines, said, ours", [
    ("ssd130x-i2c", "dtoverlay=ssd1306", "", []), ("tinyoled", "dtoverlay=ssd1306-spi", "", []),
    ("ssd130x-spi", "dtoverlay=ssd1306-spi,inverted", "", []),
    ("ssd130x-spi", "dtoverlay=sh1106-spi", "will be upright", []),
    ("ssd130x-spi", "dtoverlay=ssd1306-spi,height=32", "will be upright", []),
    ("fb_ili9341", "dtoverlay=fbtft,spi0-0,ili9341", "", ["tinyoled"]),
    ("fb_ssd1306", "dtoverlay=fbtft,spi2-0,ssd1306,dc_pin=5", "from depth 16 to 32", []),
    ("ssd1307fb", "dtoverlay=ssd1306,offset=1", "from depth 1 to 32", [])])
def test_a_line_that_stays(pi, driver, lines, said, ours):
    box = pi(lines, driver=driver)
    output = box.run(f"{TINYOLED} setup")
    assert said in output and ("stays" in output) == bool(said)
    assert f"\n{lines}\n" in box.config.read_text() and box.lines() == ours
