# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled tune`, with an owner who answers only from the emulated picture."""

import re

import pytest

from harness.checks import assert_shows, assert_works, take_messages
from harness import manual, other_drivers, pictures, symptoms
from harness.booted import CONFIG, UNITS
from harness.owner import Owner

pytestmark = pytest.mark.stock


def displays_in_manual():
    """Yield the panel, its wiring and the starting line of each I2C row. Only pins are given."""
    for row in manual.rows("reference/chips.md", "Common displays"):
        if row["Bus"] != "I2C":
            continue
        pins = re.findall(r"reset_pin=(\d+)", row["Parameters"])
        line = ",".join(["tinyoled", *(f"reset_pin={pin}" for pin in pins)])
        for chip in row["Chip"].lower().split(" or "):
            panel_type = f"{chip} {row['Pixels']}".replace("ssd1306 72", "ssd1306b 72")
            yield panel_type, {"reset_line": int(pin) for pin in pins}, line


TURNED = {"wired_mirrored": 1, "wired_flipped": 1}
CASES = {
    **{name: row[:3] for name, row in symptoms.SYMPTOMS.items()},
    **{row[0]: row for row in displays_in_manual()},
    "turned, with 32 rows": ("ssd1306 128x32", TURNED, "tinyoled"),
    "turned, and moved both ways": (
        "sh1106 128x64", {**TURNED, "first_com": 16, "first_column": 0}, "tinyoled"),
    "sh1107, moved": ("sh1107-shifted 128x128", {}, "tinyoled"),
    "sh1107, upright": ("sh1107 64x128", {}, "tinyoled"),
    "sh1107, centred": ("sh1107-centred 96x96", {"quarter_turns": 3}, "tinyoled"),
    "sh1106, centred": ("sh1106-centred 128x32", {}, "tinyoled"),
    "wrong chip": ("ssd1306 128x64", {}, "tinyoled,chip=ssd1309,rotate=90"),
}


def start(booted, line, panel_type, **wiring):
    """Only the bus and the pins need a boot of their own."""
    overlay, *words = line.split(",")
    pins = [word for word in words if "_pin" in word]
    pi = booted(",".join([overlay, *pins]), panel_type, **wiring)
    if words != pins:
        pi.run(f"set {' '.join(word for word in words if word not in pins)}")
    return pi


def assert_right_after_reboot(board, pi, panel_type, **wiring):
    panel = board.plug(pi.line(), panel_type=panel_type, **wiring)
    assert_works(panel)
    # Eyes cannot tell these two from an SSD1306, and they ignore the commands that they lack.
    board.unplug(check_reports=not panel_type.startswith(("clone", "ssd1309")))
    take_messages(board.guest, "SH1106")


@pytest.mark.parametrize("name", CASES)
def test_it_finds_the_right_picture(booted, board, name):
    panel_type, wiring, line = CASES[name]
    # A bus that takes no time makes the part about speed short.
    pi = start(booted, line, panel_type, instant=1, **wiring)
    owner = Owner(pi.panel)
    assert owner.tune() == 0, owner.output
    assert owner.questions_on_picture() <= 8 and "No reboot is needed" in owner.output
    assert_shows(pi.panel, symptoms.right(pi.panel.size))
    assert_right_after_reboot(board, pi, panel_type, **wiring)


def test_the_tutorials_commands(booted):
    pi = booted("tinyoled", **TURNED, instant=1)
    tune, *others = [command.removeprefix("sudo tinyoled ")
                     for command in manual.commands(manual.TUTORIAL, "owner")]
    assert tune == "tune" and others
    for command in others:
        pi.run(command)
    assert_shows(pi.panel, symptoms.right(pi.panel.size))
    owner = Owner(pi.panel)
    assert owner.tune() == 0 and owner.questions_on_picture() == 3 and "rotate=180" in pi.line()


def test_the_manual_has_displays_of_each_family():
    assert {"sh1106 128x64", "ssd1306b 72x40", "ssd1305 128x32", "sh1107 96x96"} <= set(CASES)


def rates(output):
    return {name: (int(before), int(after))
            for name, before, after in re.findall(r"^(\w[\w ]+?) +(\d+) +(\d+)$", output, re.M)}


@pytest.mark.parametrize("chip, line", [("ssd1306b", "tinyoled,column_scroll"),
                                        ("ssd1306", "tinyoled")])
def test_column_scroll_stays_only_on_a_chip_that_has_it(booted, chip, line):
    pi = booted("tinyoled", f"{chip} 128x64")
    if chip == "ssd1306":
        pi.run("set column_scroll")
    owner = Owner(pi.panel)
    assert owner.tune() == 0 and pi.line() == line, owner.output
    assert "Watch the dark bars" in owner.output and "Watch the dots" not in owner.output
    assert pi.panel.setting("column_scroll") == str(int(chip == "ssd1306b"))
    assert_shows(pi.panel, symptoms.right(pi.panel.size))
    before, after = rates(owner.output)["A picture that moves sideways"]
    assert after > 2 * before if chip == "ssd1306b" else after < 15
    assert "No parameters are being tried" in pi.run("try --undo")


@pytest.mark.parametrize("leaves_dots", [False, True])
def test_chains_stay_only_if_they_left_no_dots(booted, leaves_dots):
    def leave_a_dot(question):
        if leaves_dots and "completely dark" in question:
            pi.panel.feed(1, data=True)
        return True

    pi = booted(message_ns=2000000)
    pi.panel.configure(chain_writes=int(leaves_dots))
    owner = Owner(pi.panel, before_answer=leave_a_dot)
    assert owner.tune() == 0 and "Watch the dots" in owner.output, owner.output
    assert ("chain_writes=1" in pi.line()) != leaves_dots
    assert pi.panel.setting("chain_writes") == str(int(not leaves_dots))
    before, after = rates(owner.output)["Scattered dots"]
    assert (after > 1.3 * before) != leaves_dots


def test_it_names_the_other_devices_before_it_speeds_up_the_bus(booted):
    pi = booted()
    bus = "/sys/bus/i2c/devices/i2c-1"
    pi.guest.write(f"{bus}/new_device", "ds3231 0x68")
    pi.guest.run("sleep 1000 3< /dev/i2c-1 > /dev/null 2>&1 &")
    owner = Owner(pi.panel, allows_fast_bus=True)
    try:
        assert owner.tune("--report") == 0, owner.output
    finally:
        pi.guest.write(f"{bus}/delete_device", "0x68")
    question = owner.questions[-1]
    assert "every device on the bus" in question
    assert "ds3231 at 0x68" in question and "sleep 1000" in question
    assert pi.line() == "tinyoled,speed=400000" and "sudo reboot" in owner.output

    report = " ".join(owner.output.partition("Copy this")[2].split())
    for fact in ["Raspberry Pi 4", pi.guest.kernel.release, "address 0x3c", "chip: ssd1306",
                 "scroll_direction=left: yes", "400 kHz: yes", "errors 0", "Frames a second"]:
        assert fact in report


def test_it_finds_a_dark_display_at_the_other_address(booted, board):
    pi = booted("tinyoled", "ssd1306 128x32", address=0x3d)
    owner = Owner(pi.panel)
    assert owner.tune() == 0 and owner.questions_on_picture() <= 8, owner.output
    assert pi.line() == "tinyoled,height=32,address=0x3d" and "400 kHz" in owner.questions[-1]
    assert_shows(pi.panel, symptoms.right(pi.panel.size))
    assert "No fault" in pi.run("doctor")
    assert_right_after_reboot(board, pi, "ssd1306 128x32", address=0x3d)


def test_on_another_board_with_a_node_for_the_in_tree_driver(booted):
    pi = booted(other_drivers.node(""), "ssd1306 128x32", is_pi=False)
    owner = Owner(pi.panel)
    assert owner.tune() == 0 and "400 kHz" not in owner.output, owner.output
    assert_shows(pi.panel, symptoms.right(pi.panel.size))
    unit = pi.guest.read(f"{UNITS}/tinyoled-panel.service").decode()

    pi = booted(other_drivers.node(""), "ssd1306 128x32", is_pi=False)
    pi.run(re.findall(r"^ExecStart=\S+ (.*)", unit, re.M)[0])
    assert_works(pi.panel)


@pytest.mark.parametrize("line, wiring, advice", [
    ("tinyoled", dict(unplugged=1), "Check VCC, GND, SDA and SCL"),
    ("tinyoled-spi", dict(reset_line=17), "SPI gives no sign of wrong wiring")])
def test_a_display_that_stays_dark_gets_the_doctors_advice(booted, line, wiring, advice):
    pi = booted(line, **wiring)
    owner = Owner(pi.panel)
    assert owner.tune() == 1 and advice in owner.output, owner.output
    assert pi.line() == line and "No parameters" in pi.run("try --undo")


def test_an_unknown_display_gets_a_report_and_no_change(booted):
    pi = booted("tinyoled", "ssd1306 88x48", first_column=20, instant=1)
    before, owner = pi.state(), Owner(pi.panel)
    assert owner.tune() == 1 and "squares: 5" in " ".join(owner.output.split()), owner.output
    assert pi.state() == before


@pytest.mark.parametrize("signal, at_question, address", [
    ("INT", "small squares", 0x3c), ("HUP", "move smoothly", 0x3c), ("TERM", "letters", 0x3d),
    ("", "Which lines", 0x3c)])
def test_an_interruption_leaves_everything_as_it_was(booted, signal, at_question, address):
    def interrupt(question):
        if at_question not in question:
            return True
        if signal:
            pi.guest.run(f"killall -{signal} tinyoled")
        else:
            pi.guest.sleep(601)  # The connection is lost, and nobody notices.
        return False

    pi = booted("tinyoled", "ssd1306 64x48", address=address)
    pi.guest.write(f"{pi.driver}/{pi.name}/idle_dim", 5000)
    if address == 0x3c:
        pi.run("try invert=1")
        pi.panel.configure(brightness=7)
        pi.panel.draw(pictures.noise())
    before, owner = pi.state(), Owner(pi.panel, before_answer=interrupt)
    assert owner.tune() == (130 if signal else 1), owner.output
    assert "Traceback" not in owner.output and pi.state() == before


def test_answers_that_are_no_answers(booted):
    pi = booted(instant=1)
    before = pi.state()
    pi.guest.write("/tmp/answers", b"9\n\xff\n\n 1 \r\n")
    said = pi.run("tune < /tmp/answers", 1)
    assert said.count("not one of the answers") == 3 and "Which lines" in said
    assert "the input has ended" in said and pi.state() == before


def test_a_result_that_cannot_be_saved_stays_until_the_reboot(booted):
    pi = booted("tinyoled", "ssd1306 128x32", instant=1)
    pi.guest.run("mount -o remount,ro /debian/boot")
    owner = Owner(pi.panel)
    try:
        assert owner.tune() == 1 and "sudo tinyoled set height=32" in owner.output, owner.output
    finally:
        pi.guest.run("mount -o remount,rw /debian/boot")
    assert_shows(pi.panel, symptoms.right(pi.panel.size))
    assert b"height" not in pi.guest.read(CONFIG)
