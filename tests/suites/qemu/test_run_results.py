# SPDX-License-Identifier: GPL-2.0-only
"""
What a program under `tinyoled run` finds on the panel, and what it leaves there.

None of this depends on the kernel's version, so it runs on the stock kernel only.
"""

import pytest
from PIL import Image, ImageChops

from harness import measure, pictures, scenes
from harness.checks import assert_off, assert_shows
from harness.oled_program import BARE, INIT, WAYS, in_pages, oled

pytestmark = pytest.mark.stock

DRAW = "draw=/tmp/frames,1"
PATCH = pictures.noise((20, 16), 1)


def with_patch(picture, column=40, page=3):
    result = picture.copy()
    result.paste(PATCH, (column, 8 * page))
    return result


def draw_patch(guest, column=40, page=3):
    guest.write("/tmp/patch", in_pages(PATCH))
    return f"shape={column},20,{page},2 draw=/tmp/patch,1"


def prepare_frame(panel, seed=0):
    picture = pictures.noise(panel.size, seed)
    panel.guest.write("/tmp/frames", in_pages(picture))
    return picture


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("column, page", [(40, 3), (0, 0)])
@pytest.mark.parametrize("ending", [
    "end=_exit", "end=exec", "end=crash", "end=group", "fork end=_exit", "thread end=exec",
    "; kill -TERM 0", "; kill -KILL 0"])
def test_the_last_drawing_is_shown_however_the_process_ends(plug, way, column, page, ending):
    panel = plug()
    command = oled(panel.guest, f"{INIT} {draw_patch(panel.guest, column, page)} {ending}", way)
    panel.guest.run(f"setsid sh -c '{command}'; sleep 1", check=False)
    assert_shows(panel, with_patch(pictures.dark(), column, page))
    assert "tinyoled-run-helper" not in panel.guest.run("sleep 1; ps")


@pytest.mark.parametrize("way", WAYS)
def test_the_program_gets_no_child_that_it_did_not_start(plug, way):
    panel = plug()
    panel.guest.run(oled(panel.guest, f"{INIT} {draw_patch(panel.guest)} sleep=100 childless", way))
    assert_shows(panel, with_patch(pictures.dark()))


@pytest.mark.parametrize("ending", ["", "end=_exit", "sleep=100 end=crash"])
def test_the_last_drawing_is_shown_without_a_file_for_the_state(plug, ending):
    panel = plug()
    command = oled(panel.guest, f"{INIT} {draw_patch(panel.guest)} {ending}")
    panel.guest.run(f"touch /run/tinyoled; {command}", check=not ending)
    assert_shows(panel, with_patch(pictures.dark()))


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("line", ["", ",rotate=90,depth=16", ",mirror_x,depth=1"])
def test_off_and_on_keep_the_picture_that_was_showing(plug, way, line):
    panel = plug("tinyoled" + line)
    size = (64, 128) if "rotate" in line else (128, 64)
    panel.draw(pictures.noise(size), int(line.partition("depth=")[2] or 32))
    picture = panel.settle() and panel.screenshot()

    assert panel.guest.run(oled(panel.guest, "status send=ae status", way)) == "on\noff\n"
    assert_off(panel)
    assert panel.guest.run(oled(panel.guest, "status send=af", way)) == "off\n"
    assert_shows(panel, picture)
    panel.guest.run(oled(panel.guest, "send=a7", way))
    assert_shows(panel, ImageChops.invert(picture))


def test_off_and_on_keep_dithered_greys(plug):
    panel = plug("tinyoled,conversion=diffusion")
    panel.draw(Image.linear_gradient("L").resize(panel.size))
    picture = panel.settle() and panel.screenshot()
    for command in "ae", "af":
        panel.guest.run(oled(panel.guest, f"send={command}"))
        assert panel.settle()["on"] == (command == "af")
    assert_shows(panel, picture)


@pytest.mark.parametrize("settings, colour, is_lit", [
    ({}, "blue", True), ({"conversion": "luminance"}, "blue", False),
    ({"threshold": 10}, "#101010", True)])
def test_colours_count_as_the_driver_shows_them(plug, settings, colour, is_lit):
    panel = plug()
    panel.configure(**settings)
    panel.draw(Image.new("RGB", panel.size, colour))
    background = Image.new("1", panel.size, 255 if is_lit else 0)
    assert_shows(panel, background)
    panel.guest.run(oled(panel.guest, f"{INIT} {draw_patch(panel.guest)}"))
    assert_shows(panel, with_patch(background))


@pytest.mark.parametrize("line, panel_type, setup, column", [
    ("", "ssd1306 128x64", "", 40), (",height=32", "ssd1306 128x32", "send=a81fda02", 40),
    ("", "sh1106 128x64", "", 42)])
def test_a_patch_is_drawn_over_the_picture_that_was_showing(plug, line, panel_type, setup, column):
    panel = plug("tinyoled" + line, panel_type=panel_type)
    # The second time, the emulated chip has a picture of its own, which is out of date.
    for seed in 0, 2:
        picture = pictures.noise(panel.size, seed)
        panel.draw(picture)
        assert_shows(panel, picture)
        panel.guest.run(oled(panel.guest, f"{setup} {INIT}"))
        panel.guest.sleep(0.5)
        assert_shows(panel, picture)
        panel.guest.run(oled(panel.guest, draw_patch(panel.guest, column, 1)))
        assert_shows(panel, with_patch(picture, 40, 1))


def test_the_next_program_finds_the_display_on_in_spite_of_gather_ms(plug):
    panel = plug("tinyoled,gather_ms=1000")
    panel.guest.run(oled(panel.guest, "send=ae"))
    assert_off(panel)
    assert panel.guest.run("; ".join(oled(panel.guest, step)
                                     for step in ("send=af", "status"))) == "on\n"


def test_a_display_that_was_switched_on_by_another_program_is_on(plug):
    panel = plug()
    panel.guest.run(oled(panel.guest, f"{INIT} send=ae"))
    assert_off(panel)
    panel.draw(pictures.dark())
    picture = prepare_frame(panel)
    panel.guest.run(oled(panel.guest, DRAW))
    assert_shows(panel, picture)


@pytest.mark.parametrize("way", WAYS)
def test_a_program_without_remap_commands_can_be_turned(plug, way):
    panel = plug()
    picture = prepare_frame(panel)
    for variable, angle in ("", 180), ("TINYOLED_TURN=1", 0), ("", 180):
        panel.guest.run(f"{variable} {oled(panel.guest, DRAW, way)}")
        assert_shows(panel, picture.rotate(angle))


def test_the_owners_brightness_of_0_wins(plug):
    panel = plug()
    picture = prepare_frame(panel)
    panel.configure(brightness=0)
    panel.guest.run(oled(panel.guest, f"{INIT} send=81cf {DRAW}"))
    assert_off(panel)
    panel.configure(brightness=5)
    assert_shows(panel, picture)

    panel.guest.run("TINYOLED_KEEP_BRIGHTNESS=1 " + oled(panel.guest, "send=81cf"))
    assert panel.settle()["contrast"] == 5
    panel.guest.run(oled(panel.guest, "send=81cf"))
    assert panel.settle()["contrast"] == 0xcf


@pytest.mark.parametrize("way, khz", [("preload", 100), ("preload", 400), ("seccomp", 100)])
def test_the_original_pace_is_that_of_the_bare_chip(board, plug, way, khz):
    """The guest's clock counts instructions, so these times do not depend on the host."""
    frames = [scenes.sprite(step, 0) for step in range(20)]
    board.guest.write("/tmp/frames", in_pages(*frames))
    bare = f'&i2c1 {{ status = "okay"; clock-frequency = <{khz}000>; }};'
    times = []
    for tree, variable in (bare, ""), ("tinyoled", f"TINYOLED_PACE={khz}"):
        panel = plug(tree)
        command = oled(board.guest, f"{INIT} draw=/tmp/frames,20", way if variable else None)
        times.append(measure.busy(panel, f"{variable} {command}")[0])
        assert_shows(panel, frames[-1])
    assert times[1] == pytest.approx(times[0], rel=0.1)


# How programs for the SSD1306 send a whole picture.
SSD1306_STYLES = {
    "window": "send=200021007f220007 data=/tmp/frames",
    "no window": "send=2000b00010 data=/tmp/frames",
    "pages": DRAW}


@pytest.mark.parametrize("style", SSD1306_STYLES)
def test_an_ssd1306_program_on_an_sh1106_shows_what_was_meant(plug, style):
    panel = plug("tinyoled,max_transfer=1056,refresh_ms=0", panel_type="sh1106 128x64")
    assert panel.setting("chip") == "sh1106"
    # A program for the SH1106 works before and after it.
    for seed, steps in enumerate([SSD1306_STYLES[style], f"shape=2,128,0,8 {DRAW}"] * 2):
        picture = prepare_frame(panel, seed)
        panel.guest.run(oled(panel.guest, f"send=a83f2000 {INIT} {steps}"))
        assert_shows(panel, picture)


@pytest.mark.parametrize("line, panel_type, setup", [
    ("height=32", "sh1106 128x32", "a81fda0221007f220003"),
    ("height=32,col_offset=2,com_alt,com_offset=16", "sh1106-centred 128x32",
     "a81fda0221007f220003"),
    ("width=64,height=48", "sh1106 64x48", "a82f21205f220005"),
    ("width=72,height=40", "sh1106 72x40", "a827211c63220004")])
def test_an_ssd1306_program_on_a_small_sh1106(plug, line, panel_type, setup):
    panel = plug(f"tinyoled,{line}", panel_type=panel_type)
    picture = prepare_frame(panel)
    panel.guest.run(oled(panel.guest, f"{INIT} send=2000{setup} data=/tmp/frames"))
    assert_shows(panel, picture)


@pytest.mark.parametrize("line, chip, setup, scroll", [
    ("", "ssd1306", "", "260000000700ff"),
    ("", "ssd1306", "", "270002070400ff"),
    ("", "ssd1306", "", "a30040290000040701"),
    ("", "ssd1306", "", "a310302a000205072f"),
    (",rotate=90", "ssd1306", "", "270001000200ff"),
    (",rotate=180", "ssd1306", "", "2a0001070203"),
    (",mirror_x", "ssd1306", "a0c0", "290000000301"),
    (",no_remap", "ssd1306", "", "260000000100ff"),
    (",height=32", "ssd1306", "a81fda02", "a30020290000000301"),
    (",chip=ssd1315", "ssd1315", "", "290000010702007f"),
    (",chip=ssd1309", "ssd1309", "", "260001040500007f")])
def test_scroll_commands_move_the_picture_as_on_the_bare_chip(board, plug, line, chip, setup,
                                                              scroll):
    init = INIT.replace("8d14", "") if chip == "ssd1309" else INIT
    board.guest.write("/tmp/frames", in_pages(pictures.noise()))
    seen = []
    for tree in BARE, "tinyoled" + line:
        panel = plug(tree, panel_type=f"{chip} 128x{32 if 'height' in line else 64}")
        board.guest.run(oled(board.guest, f"{init}{setup} {DRAW} send={scroll}2f",
                             None if tree == BARE else "preload"))
        panel.settle(0.3)
        still = panel.screenshot()
        panel.set(frames=200)
        seen.append(panel.screenshot())
        assert seen[-1] != still
        board.unplug(check_reports=tree != BARE)
    assert seen[0] == seen[1]


def test_only_a_programs_own_scrolling_is_stopped(plug):
    panel = plug()
    picture = prepare_frame(panel)
    owners = {"scroll_last_page": "1", "scroll_interval": "25", "scroll_direction": "left"}
    panel.configure(**owners)
    panel.guest.run(oled(panel.guest, f"{INIT} send=2e {DRAW}"))
    assert {name: panel.setting(name) for name in owners} == owners

    panel.guest.run(oled(panel.guest, "send=260003000500ff2f"))
    assert [panel.setting(name) for name in owners] == ["5", "5", "right"]
    panel.guest.run(oled(panel.guest, "send=2e"))
    assert {name: panel.setting(name) for name in owners} == owners

    panel.configure(scroll_direction="none")
    assert_shows(panel, picture)


def test_scrolling_that_the_driver_cannot_do_leaves_the_picture_still(plug):
    panel = plug()
    picture = prepare_frame(panel)
    # The rows that stay fixed are at the bottom.
    panel.guest.run(oled(panel.guest, f"{INIT} {DRAW} send=a300202900000003012f"))
    assert_shows(panel, picture)
    assert not panel.state()["scrolling"]


@pytest.mark.parametrize("command, step", [("2c", 1), ("2d", -1)])
def test_the_one_column_scroll_command(plug, command, step):
    panel = plug()
    picture = prepare_frame(panel)
    panel.guest.run(oled(panel.guest, f"{INIT} {DRAW} send={command}00010102083f"))
    picture.paste(ImageChops.offset(picture.crop((8, 8, 64, 24)), step, 0), (8, 8))
    assert_shows(panel, picture)
