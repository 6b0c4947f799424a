# SPDX-License-Identifier: GPL-2.0-only
"""A panel beside the overlays of HATs and other hardware."""

import re

import pytest

from tinyoled import Problem
from tinyoled.boot.pi import PiBootConfig
from tinyoled.config_txt import partition
from tinyoled.system import screens
from harness.systems import PI_4, PI_5


@pytest.fixture
def plan(tmp_path, monkeypatch):
    """Plans a setup beside these lines, and returns the warnings."""
    monkeypatch.setattr(partition, "FLASH_KERNEL", tmp_path / "none")
    monkeypatch.setattr(screens, "FRAMEBUFFERS", tmp_path / "none")

    def run(lines, words, model=PI_4):
        (tmp_path / "config.txt").write_text(f"{lines}\n")
        boot = PiBootConfig(tmp_path, model)
        boot.plan(words.split())
        return "\n".join(note for note in boot.notes if note.startswith("Warning"))
    return run


def follow(advice, words):
    """Return the words with each parameter that the advice tells the owner to set."""
    advised = re.findall(r"set ([\w= ]+?)(?:[,.]|$)", advice, re.M)
    assert advised, advice
    names = re.findall(r"(\w+)=", " ".join(advised))
    return " ".join([*(word for word in words.split() if word.split("=")[0] not in names),
                     *advised])


@pytest.mark.parametrize("lines, words, said", [
    ("dtoverlay=mcp2515-can0,interrupt=12", "spi", "dtoverlay=mcp2515-can0; .* set cs=1"),
    ("dtoverlay=mcp2515-can1,interrupt=12", "spi cs=1", "set cs=0"),
    ("dtoverlay=mcp3008,spi0-0-present,spi0-1-present", "spi", "set spi1"),
    ("dtoverlay=mcp251xfd,spi0-1,interrupt=12", "spi cs=1", "dtoverlay=mcp251xfd"),
    ("dtoverlay=w5500\ndtparam=cs=1,int_pin=12", "spi cs=1", "dtoverlay=w5500"),
    ("dtoverlay=w1-gpio", "reset_pin=4", "already the gpiopin of dtoverlay=w1-gpio"),
    ("dtoverlay=w1-gpio\ndtparam=gpiopin=24", "spi", "dc_pin is 24"),
    ("dtoverlay=w1-gpio-pi5,gpiopin=25", "spi", "reset_pin is 25"),
    ("dtoverlay=gpio-fan", "parallel", "d2_pin is 12"),
    ("dtoverlay=i2c-gpio", "spi", "dc_pin is 24"), ("dtparam=spi=on", "reset_pin=8", "chip select"),
    ("dtoverlay=hifiberry-dac", "spi1", "dtoverlay=hifiberry-dac"),
    ("dtoverlay=pitft22", "spi cs=1", "reset_pin is 25")])
def test_a_certain_clash_is_refused_with_a_way_out(plan, lines, words, said):
    with pytest.raises(Problem, match=said) as problem:
        plan(lines, words)
    assert not plan(lines, follow(str(problem.value), words).replace("spi1 spi0", "spi0"))


@pytest.mark.parametrize("lines, words, said", [
    ("dtoverlay=mcp2515-can0", "spi cs=1", "also the interrupt of dtoverlay=mcp2515-can0"),
    ("dtoverlay=hifiberry-dacplus-std", "reset_pin=18", "dtoverlay=hifiberry-dacplus-std"),
    ("dtoverlay=iqaudio-dacplus", "reset_pin=22", "dtoverlay=iqaudio-dacplus"),
    ("dtoverlay=pwm-2chan,pin2=13", "reset_pin=13", "the pin2 of"),
    ("dtoverlay=uart3", "reset_pin=5", "dtoverlay=uart3"),
    ("dtoverlay=i2c4,pins_6_7", "reset_pin=6", "i2c4"),
    ("enable_uart=1", "reset_pin=14", "enable_uart"),
    ("dtparam=i2c_arm=on", "spi dc_pin=2", "i2c1"),
    ("dtoverlay=enc28j60,int_pin=5", "spi cs=1 dc_pin=9", "dc_pin is 9"),
    ("[gpio5=1]\ndtoverlay=w1-gpio", "reset_pin=4", "dtoverlay=w1-gpio")])
def test_a_possible_clash_gets_a_warning_with_a_way_out(plan, lines, words, said):
    warning = plan(lines, words)
    assert said in warning and not plan(lines, follow(warning, words))


@pytest.mark.parametrize("lines, words, said", [
    ("dtoverlay=spi0-0cs", "spi", "tied to ground.*spi0-1cs"),
    ("dtoverlay=spi0-1cs", "spi cs=1", "spi0-2cs"),
    ("dtoverlay=gpio-shutdown", "i2c", "change gpio_pin on that line"),
    ("dtparam=i2c_arm=on\ndtoverlay=i2c-gpio,i2c_gpio_sda=2", "i2c_gpio", "with i2c_gpio_sda")])
def test_a_warning_that_another_line_cures(plan, lines, words, said):
    assert re.search(said, plan(lines, words))


@pytest.mark.parametrize("lines, words", [
    ("dtoverlay=w1-gpio,gpiopin=17", "reset_pin=4"), ("#dtoverlay=w1-gpio", "reset_pin=4"),
    ("[pi5]\ndtoverlay=w1-gpio", "reset_pin=4"), ("dtoverlay=hifiberry-dacplus", "i2c"),
    ("dtoverlay=i2c-rtc,ds3231\ndtparam=i2c_arm=on,spi=on", "spi"), ("dtoverlay=unheard-of", "spi"),
    ("dtoverlay=mcp3008,spi0-1-present,spi0-0-speed=9", "spi"),
    ("dtoverlay=spi0-2cs,cs1_pin=5", "spi dc_pin=7"), ("dtoverlay=uart2", "reset_pin=4"),
    ("dtparam=spi=on\ndtparam=spi=off", "reset_pin=8"),
    ("dtoverlay=max98357a,no-sdmode", "reset_pin=4"), ("dtoverlay=tinyoled-spi", "spi cs=1")])
def test_no_clash(plan, lines, words):
    assert not plan(lines, words)


def test_a_pi_5_has_its_uarts_on_other_pins(plan):
    assert "dtoverlay=uart2" in plan("dtoverlay=uart2", "reset_pin=4", PI_5)


@pytest.mark.parametrize("words", ["ignore_nak", "ignore_nak channel=1", "ignore_nak i2c0"])
def test_a_pi_5_cannot_ignore_a_nak(plan, words):
    with pytest.raises(Problem, match="dtoverlay=i2c-gpio.* i2c_gpio"):
        plan("", words, PI_5)
    assert not plan("dtoverlay=i2c-gpio", "ignore_nak i2c_gpio", PI_5)


def test_doctor_reports_both_kinds(pi):
    box = pi("dtoverlay=tinyoled-spi\ndtoverlay=mcp2515-can0")
    output = box.run("scripts/tinyoled doctor", 1)
    assert "config.txt line 8: " in output and "set cs=1" in output
    assert "Warning: reset_pin is 25" in output


def test_a_clash_in_an_included_file(pi):
    box = pi("include hat.txt")
    box.write({"boot/firmware/hat.txt": "dtoverlay=w1-gpio\n"})
    assert "dtoverlay=w1-gpio" in box.run("make install reset_pin=4", 2) and not box.modules()


@pytest.mark.parametrize("bus, words", [("", "i2c_gpio"), (",bus=3", "i2c3"),
                                        ("", "i2c_gpio channel=1")])
def test_speed_on_i2c_gpio(pi, bus, words):
    box = pi(f"dtoverlay=i2c-gpio{bus}")
    assert "i2c_gpio_delay_us" in box.refusal(f"scripts/tinyoled setup {words} speed=400k")
    box.run(f"scripts/tinyoled setup {words}")
    assert "i2c_gpio_delay_us" in box.refusal("scripts/tinyoled set speed=400000")


def test_a_stored_speed_on_i2c_gpio_stays_with_a_warning(pi):
    box = pi("dtoverlay=i2c-gpio\ndtoverlay=tinyoled,speed=400000,i2c_gpio")
    assert "i2c_gpio_delay_us" in box.run("scripts/tinyoled set rotate=180")
    assert box.lines() == ["tinyoled,rotate=180,speed=400000,i2c_gpio"]
