# SPDX-License-Identifier: GPL-2.0-only
"""Previews, `tinyoled screenshot` and `watch` have the same pixels as the emulated display."""

import random

import pytest
from PIL import Image

from harness import examples, pictures
from harness.background import Background
from harness.checks import assert_shows, errors, resume_client, start_kms_client
from harness.command import AS_VIDEO_USER, let_video_group_in, tinyoled
from harness.staging import in_debian, load, save
from harness.systemd_guest import wait_until
from tinyoled.render import terminal

pytestmark = pytest.mark.stock

REPEATABLE = "python3 - < host/tests/harness/repeatable.py"
LUMA = """
from luma.core.render import canvas
from tinyoled.luma import oled
device = oled(rotate=1)
device.persist = True
with canvas(device) as draw:
    draw.text((2, 2), "luma", fill=1)
"""


def colours(size=(128, 64)):
    return Image.frombytes("RGB", size, random.Random(0).randbytes(3 * size[0] * size[1]))


def assert_same_in_preview(panel, command):
    width, height = panel.size
    in_debian(panel.guest, f"""rm -f preview.png; {command}
        export TINYOLED_PREVIEW=preview.png TINYOLED_SIZE={width}x{height}; {command}""")
    preview = load(panel.guest, "/tmp/preview.png")
    assert preview.getbbox()
    assert_shows(panel, preview)


def screenshot(panel, prefix=""):
    said = tinyoled(panel.guest, "screenshot shots/shot.png", prefix=prefix)
    return load(panel.guest, "/tmp/shots/shot.png"), said


@pytest.fixture
def plug(bus_board):
    bus_board.guest.run("rm -rf /tmp/shots; mkdir -m 777 /tmp/shots")
    return lambda parameters="", **options: bus_board.plug(f"tinyoled-spi{parameters}", **options)


@pytest.mark.parametrize("name", [name for name in examples.NAMES if name.endswith(".py")])
def test_the_preview_of_each_example(plug, name):
    height = 32 if name in ("clock.py", "menu.py") else 64
    panel = plug(f",height={height}", panel_type=f"ssd1306 128x{height}")
    frames = 50 if name == "now_playing.py" else 3  # By then its title has begun to move.
    assert_same_in_preview(panel, f"{REPEATABLE} host/docs/examples/{name} {frames}")


@pytest.mark.parametrize("command", [
    "python3 luma_script.py", "tinyoled say --bar 40 Backup", "tinyoled test",
    "date -s '2026-05-20 20:00'; tinyoled stats --once --config host/docs/examples/clock.ini",
    "python3 -c \"import tinyoled, PIL.Image as I; tinyoled.Panel().show(I.open('colours.png'))\""],
    ids=["luma", "say", "test", "stats", "colours"])
def test_the_preview_of_other_drawing(plug, command):
    panel = plug()
    panel.guest.write("/tmp/luma_script.py", LUMA)
    save(panel.guest, "/tmp/colours.png", colours())
    assert_same_in_preview(panel, command)


@pytest.mark.parametrize("depth, settings", [
    (32, {}), (32, {"conversion": "luminance", "threshold": 90, "invert": 1}),
    (16, {"conversion": "ordered", "threshold": 150}), (16, {"conversion": "diffusion"}),
    (1, {}), (32, {"all_on": 1})])
def test_a_screenshot_has_the_displays_pixels(plug, depth, settings):
    panel = plug(f",depth={depth}")
    panel.configure(**settings)
    drawn = pictures.noise() if depth == 1 else colours()
    panel.guest.write(panel.fb, pictures.encode(drawn, depth))
    let_video_group_in(panel)
    picture, said = screenshot(panel, AS_VIDEO_USER)
    assert picture.getbbox() and not said
    assert_shows(panel, picture)


def test_a_screenshot_is_upright_and_says_why_it_is_dark(plug):
    panel = plug(",rotate=90")
    panel.guest.write(panel.fb, pictures.encode(pictures.noise((64, 128))))
    assert screenshot(panel)[0].tobytes() == pictures.noise((64, 128)).tobytes()
    panel.configure(sleep=1)
    picture, said = screenshot(panel)
    assert not picture.getbbox() and "put it to sleep" in said and not panel.settle()["on"]


def test_a_screenshot_of_a_message(plug):
    panel = plug()
    panel.guest.write(panel.fb, pictures.encode(pictures.noise()))
    let_video_group_in(panel)
    with Background(panel.guest, "tinyoled say --for 9999 Message") as message:
        wait_until(panel.guest, lambda: panel.setting("client") == "kms")
        picture, _ = screenshot(panel)
        assert picture.tobytes() != pictures.noise().tobytes()
        assert "try with sudo" in tinyoled(panel.guest, "screenshot shots/no.png", 1, AS_VIDEO_USER)
        assert_shows(panel, picture)
        assert not message.has_ended()
    assert_shows(panel, pictures.noise())


@pytest.mark.parametrize("fourcc", ["RG16", "C1"])
def test_a_screenshot_of_a_part_of_a_drm_programs_buffer(plug, fourcc):
    panel, large = plug(",depth=1"), pictures.noise((160, 96))
    start_kms_client(
        panel, f"buffer {fourcc} 160 96 load /tmp/large set plane -3 0 155 89 5 7 await end", "end",
        large=pictures.encode(large, 16) if fourcc == "RG16" else large.tobytes())
    picture, _ = screenshot(panel)
    assert picture.tobytes() == large.crop((8, 7, 136, 71)).tobytes()
    assert_shows(panel, picture)
    assert not errors(resume_client(panel.guest, "end"))


def test_watch_follows_the_display_and_disturbs_nothing(plug):
    panel = plug(",refresh_ms=0")
    guest = panel.guest

    def wait_for(picture, caption=""):
        lines = [*terminal.fitted(picture, 999, 999), caption]
        wait_until(guest, lambda: watch.said().endswith("".join(f"{line}\n" for line in lines)))

    guest.write(panel.fb, pictures.encode(pictures.noise()))
    with Background(guest, "tinyoled watch") as watch:
        wait_for(pictures.noise())
        before = panel.counters()
        guest.sleep(3)
        assert panel.counters() == before and watch.said().count("┌") == 1
        # A program of its name is not counted, even while it has the framebuffer open.
        watcher = guest.read(f"/proc/{watch.pid}/comm").decode().strip()
        for name in watcher, "other":
            guest.run(f"ln -sf /bin/dash /tmp/{name}")
            with Background(guest, f"/tmp/{name} -c 'exec 3< {panel.fb}; echo open; kill -STOP $$'"
                            ) as reader:
                wait_until(guest, reader.said)
                assert (f"process {reader.pid}" in tinyoled(guest, "status")) == (name == "other")

        guest.write(panel.fb, pictures.encode(pictures.noise(seed=1)))
        wait_for(pictures.noise(seed=1))
        tinyoled(guest, "off")
        wait_for(pictures.dark(), "the display is dark, because it is switched off until "
                                  "'tinyoled on'")
        guest.run("rmmod tinyoled")
        wait_for(pictures.dark(), "the display spi0.0 is not running")
        guest.run("insmod /modules/tinyoled.ko")
        guest.write(panel.fb, pictures.encode(pictures.noise(seed=2)))
        wait_for(pictures.noise(seed=2))
        assert watch.stop("INT") == 130
    assert_shows(panel, pictures.noise(seed=2))
