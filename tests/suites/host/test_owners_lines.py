# SPDX-License-Identifier: GPL-2.0-only
"""
Whatever line of config.txt tinyoled did not write is still there afterwards, in its order, under
the same filters, and belonging to the same overlay.
"""

import collections
import itertools
import random
import re

import pytest

from harness import firmware
from harness.systems import PI_3, PI_4, PI_5
from tinyoled import Problem
from tinyoled.boot.pi import PiBootConfig
from tinyoled.config_txt import partition
from tinyoled.system import screens

TINYOLED = "scripts/tinyoled"
DISPLAY = "dtoverlay=tinyoled"
BLOCK = f"# tinyoled: begin\n[all]\n{DISPLAY}\ndtoverlay=\n# tinyoled: end\n"


def with_text(pi, text):
    box = pi()
    box.config.write_text(text)
    box.write({f"sys/firmware/devicetree/base/__overrides__/{name}": ""
               for name in ("audio", "i2c_arm")})
    return box


@pytest.mark.parametrize("line", ["enable_uart=1", "dtparam=i2c_arm=on", "# mine",
                                  "dtoverlay=gpio-fan", "dtoverlay=spi1-1cs", "dtoverlay=pitft22"])
@pytest.mark.parametrize("after", ["# tinyoled: begin", "[all]", DISPLAY, "dtoverlay="])
def test_a_line_in_the_block_stays_where_it_is(pi, line, after):
    before = BLOCK.replace(f"{after}\n", f"{after}\n{line}\n")
    box = with_text(pi, before)
    box.run(f"{TINYOLED} set rotate=180")
    assert box.config.read_text() == before.replace(DISPLAY, f"{DISPLAY},rotate=180")
    box.run(f"{TINYOLED} setup --undo")
    assert box.config.read_text() == f"{line}\n"


def test_the_block_stays_between_its_sections(pi):
    box = with_text(pi, f"[tryboot]\nos_prefix=new/\n{BLOCK}[pi4]\nkernel=mine.img\n")
    before = box.config.read_text()
    box.run(f"{TINYOLED} set rotate=180")
    assert box.config.read_text() == before.replace(DISPLAY, f"{DISPLAY},rotate=180")
    box.run(f"{TINYOLED} setup --undo")
    assert box.config.read_text() == "[tryboot]\nos_prefix=new/\n[all]\n[pi4]\nkernel=mine.img\n"


@pytest.mark.parametrize("before, after", [
    # vc4-kms-v3d has a parameter called audio, as the board has.
    (f"dtoverlay=vc4-kms-v3d\n{BLOCK}dtparam=audio=on\n",
     "dtoverlay=vc4-kms-v3d\ndtoverlay=\ndtparam=audio=on\n"),
    # An empty line in [all] would be the first on other models, and keep a HAT from loading.
    (f"[cm5]\ndtoverlay=dwc2\n{BLOCK}dtparam=audio=on\n",
     "[cm5]\ndtoverlay=dwc2\n[all]\n[cm5]\ndtoverlay=\n[all]\ndtparam=audio=on\n"),
    (BLOCK.replace(DISPLAY, f"{DISPLAY},height=32,i2c_arm=on"), "dtparam=i2c_arm=on\n"),
    (BLOCK.replace(DISPLAY, f"{DISPLAY}\ndtparam=height=32,i2c_arm=on"),
     "dtparam=height=32,i2c_arm=on\n")])
def test_the_boards_parameters_stay_the_boards(pi, before, after):
    box = with_text(pi, before)
    box.run(f"{TINYOLED} set rotate=180; {TINYOLED} setup --undo")
    assert box.config.read_text() == after


def test_a_line_that_becomes_a_comment_leaves_no_parameter_to_the_overlay_above(pi):
    before = "dtoverlay=vc4-kms-v3d\ndtoverlay=ssd1306\ndtparam=audio=on\ndtparam=height=32\n"
    box = with_text(pi, before)
    box.run(f"{TINYOLED} setup height=32")
    assert "\ndtoverlay=\ndtparam=audio=on\n" in box.config.read_text()
    box.run(f"{TINYOLED} setup height=16; {TINYOLED} setup --undo")
    assert box.config.read_text() == before


def test_the_boards_parameter_on_a_line_that_becomes_a_comment(pi):
    box = with_text(pi, "dtoverlay=ssd1306,i2c_arm=on\n")
    box.run(f"{TINYOLED} setup height=32; {TINYOLED} setup height=16")
    assert box.config.read_text().splitlines().count("dtparam=i2c_arm=on") == 1


def test_a_comment_does_not_come_back_between_an_overlay_and_its_parameter(pi):
    before = "dtoverlay=gpio-fan\n#tinyoled-replaced# dtoverlay=ssd1306\ndtparam=temp=60000\n"
    box = with_text(pi, before + BLOCK)
    assert "line 2 stays a comment" in box.run(f"{TINYOLED} setup --undo")
    assert box.config.read_text() == before


@pytest.mark.parametrize("before, command, said", [
    (BLOCK.replace(DISPLAY, f"{DISPLAY}\ndtparam=height=32,audio=on"), "set height=16",
     "would override this"),
    ("dtoverlay=ssd1306\n[pi5]\ndtparam=height=32\n", "setup height=16", "config.txt line 3 is")])
def test_a_line_that_cannot_be_taken_apart_is_refused(pi, before, command, said):
    box = with_text(pi, before)
    assert said in box.run(f"{TINYOLED} {command}", 1) and box.config.read_text() == before


def test_displays_move_below_the_line_that_makes_their_bus(pi):
    box = with_text(pi, "")
    box.run(f"{TINYOLED} setup; {TINYOLED} setup --add address=0x3d")
    box.config.write_text(box.config.read_text() + "dtoverlay=i2c-gpio\n")
    box.run(f"{TINYOLED} set i2c_gpio")
    assert box.config.read_text() == "dtoverlay=i2c-gpio\n" + BLOCK.replace(
        DISPLAY, f"{DISPLAY},i2c_gpio\n{DISPLAY},address=0x3d")


@pytest.mark.parametrize("first, line, after", [
    ("setup", "dtoverlay=spi1-1cs", "dtoverlay=spi1-1cs\n"),
    ("setup spi1.1", "dtoverlay=mcp251xfd,spi1-0",
     "dtoverlay=mcp251xfd,spi1-0\ndtoverlay=spi1-2cs\n")])
def test_spi1_keeps_its_pins_for_the_owner(pi, first, line, after):
    box = with_text(pi, "")
    box.run(f"{TINYOLED} {first}")
    box.config.write_text(box.config.read_text().replace("[all]\n", f"[all]\n{line}\n"))
    box.run(f"{TINYOLED} set spi1 dc_pin=5 reset_pin=6; {TINYOLED} setup --undo")
    assert box.config.read_text() == after


# The owner's lines. A number in place of {} tells each from all others.
FILTERS = ["[all]", "[all]", "[all]", "[pi4]", "[pi5]", "[pi3]", "[pi0w]", "[cm4]", "[tryboot]",
           "[none]", "[gpio4=1]"]
OWNERS = [
    *FILTERS, "", "# note {}", "#dtparam=spi={}", "kernel=kernel{}.img", "gpu_mem={}", "dtoverlay=",
    "dtoverlay=vc4-kms-v3d,cma-{}", "dtoverlay=gpio-fan,hyst={}", "dtoverlay=pitft22,fps={}",
    "dtoverlay=i2c-gpio,i2c_gpio_delay_us={}", "dtoverlay=spi1-3cs,cs2_spidev={}",
    "dtparam=audio={}", "dtparam=i2c_arm={}", "dtparam=temp={}", "dtparam=speed={}",
    "dtparam=cs0_pin={}", "dtparam=audio={0},idle_off={0}", "include extra{}.txt"]
BY_HAND = ["dtoverlay=ssd1306,debug={}", "dtoverlay=tinyoled,address=0x3d,idle_dim={}"]
WORDS = ["", "height=32", "rotate=180", "address=0x3d", "i2c0", "i2c_gpio", "spi dc_pin=5 no_reset",
         "spi1.1 dc_pin=6 no_reset",
         "chip=ssd1315 conversion=diffusion refresh_ms=10000 idle_off=3600 shift_interval=600"]
NOT_UNIQUE = ["[all]", "dtoverlay=", ""]
NUMBER = re.compile(r"7\d{4}")


class Owner:
    def __init__(self, folder, rng):
        self.folder, self.rng, self.numbers = folder, rng, itertools.count(70000)
        self.newline = rng.choice(["\n", "\n", "\r\n"])
        self.written = collections.Counter()
        self.create("config.txt", rng.randrange(12), OWNERS + BY_HAND * 2)
        if rng.random() < 0.25:
            self.create("userconfig.txt", rng.randrange(4), OWNERS)
            self.insert(folder / "config.txt", "include userconfig.txt")
            self.written["include userconfig.txt"] += 1

    def create(self, name, count, choices):
        text = "".join(self.invent(choices) + "\n" for _ in range(count))
        if self.rng.random() < 0.3:
            text = re.sub(r"(?<=.)\n\Z", "", text)
        (self.folder / name).write_text(text, newline=self.newline)

    def invent(self, choices):
        line = self.rng.choice(choices).format(next(self.numbers))
        if line.startswith("include"):
            self.create(line.split()[1], self.rng.randrange(4), OWNERS)
        self.written[line] += 1
        return line

    def insert(self, path, line):
        lines = path.read_text().splitlines()
        lines.insert(self.rng.randint(0, len(lines)), line)
        path.write_text("\n".join(lines) + "\n", newline=self.newline)


def is_displays(line):
    return line.startswith(("dtoverlay=tinyoled", "dtoverlay=ssd1306"))


def observe(folder):
    """Return what the numbered lines do at each boot, and whether a HAT is loaded then."""
    boots = [firmware.lines_that_count(folder, passed) for passed in firmware.BOOTS]
    return ([[effect for effect in firmware.effects(lines) if NUMBER.search(effect.line)]
             for lines in boots], list(map(firmware.loads_hat, boots)))


def compare(old, new, kept):
    """
    Return two lists of effects that must be equal.

    The commands are there to change a display's parameters, and its line. That line counts only if
    it is among those that were `kept`.
    """
    displays = {effect.line for effect in old if is_displays(effect.taker)}
    return ([effect for effect in effects if effect.line not in displays
             and (effect.line in kept or not re.search("tinyoled|ssd1306", effect.line))
             and not (is_displays(effect.taker) and effect.line not in kept)]
            for effects in (old, new))


def all_lines(folder):
    return [line for path in sorted(folder.glob("*.txt")) for line in path.read_text().splitlines()]


def must_stay_verbatim(line):
    """`speed` may be a display's parameter. The lines that are not unique are counted instead."""
    return not (is_displays(line) or "speed=" in line or line in NOT_UNIQUE)


def is_in_order(lines, among):
    rest = iter(among)
    return all(line in rest for line in lines)


def can_spare_a_hat(owner, boot):
    """An empty line of the owner's, or a filter in another file, can put an empty line first."""
    return not owner.written["dtoverlay="] and not any(
        "[" in path.read_text() for path in boot.folder.glob("*.txt") if path != boot.config)


def run_a_command(boot, rng):
    """Return the command's name, and whether it changed the file."""
    words, panel = rng.choice(WORDS).split(), rng.choice([None, None, "1", "2"])
    changes = {name: text or "on" for name, _, text in (word.partition("=") for word in words)}
    plans = {"setup": lambda: boot.plan(words, panel), "add": lambda: boot.plan_add(words),
             "set": lambda: boot.plan_change(changes, panel), "update": boot.plan_update,
             "remove": lambda: boot.plan_remove(panel or "1"), "undo": boot.plan_undo}
    name = rng.choice([*plans, "setup", "set", "add"])
    try:
        return name, boot.write(boot.text(), plans[name]())
    except Problem:
        return name, False


@pytest.mark.parametrize("seed", range(4))
def test_random_commands_between_the_owners_edits(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(partition, "FLASH_KERNEL", tmp_path / "none")
    monkeypatch.setattr(screens, "FRAMEBUFFERS", tmp_path / "none")
    done = collections.Counter()
    for trial in range(60):
        rng, folder = random.Random(f"{seed} {trial}"), tmp_path / str(trial)
        folder.mkdir()
        owner, model = Owner(folder, rng), rng.choice([PI_3, PI_4, PI_5])
        for _ in range(12):
            boot = PiBootConfig(folder, model)
            before, (effects, hats) = all_lines(folder), observe(folder)
            name, has_changed = run_a_command(boot, rng)
            done[name] += has_changed
            after, (new_effects, new_hats) = all_lines(folder), observe(folder)

            story = "\n".join([f"trial {trial}, {model}, {name}:", *before, "became:", *after])
            owners = [line for line in before if owner.written[line]]
            assert is_in_order(filter(must_stay_verbatim, owners), after), story
            assert all(after.count(line) >= owner.written[line] for line in NOT_UNIQUE), story
            for old, new in zip(effects, new_effects):
                was, now = compare(old, new, set(owners) & set(after))
                assert was == now, story
            if can_spare_a_hat(owner, boot):
                assert all(is_loaded for was, is_loaded in zip(hats, new_hats) if was), story

            for _ in range(rng.randrange(3)):
                owner.insert(rng.choice([boot.config] * 3 + [folder / "config.txt"]),
                             owner.invent(OWNERS))
    assert all(done[name] >= 10 for name in ("setup", "add", "set", "remove", "undo")), done
