# SPDX-License-Identifier: GPL-2.0-only
"""Depths, conversions and KMS."""

import random

import pytest
from PIL import Image, ImageChops

from harness.checks import assert_shows, start_client, take_messages
from harness import measure, pictures, scenes
from harness.guest import numbers
from harness.panel import CLEAR, Panel


def kms(panel, frames, flips=0, fourcc="XR24", damage=""):
    depth = {"XR24": 32, "RG16": 16, "C1": 1}[fourcc]
    panel.guest.write("/tmp/frames", b"".join(
        frame.tobytes() if depth == 1 else pictures.encode(frame, depth) for frame in frames))
    output = start_client(panel.guest, f"kms {panel.card()} {fourcc} /tmp/frames "
                          f"{flips or len(frames)} {damage}", until="ready")
    lines = [[int(word) for word in line.split()[1:]] for line in output.splitlines()]
    return lines[0], [line[0] for line in lines[1:-1]]


@pytest.mark.smoke
@pytest.mark.parametrize("depth, visual", [(32, 2), (16, 2), (1, 1)])
@pytest.mark.parametrize("line, panel_type", [
    ("tinyoled", "ssd1306 128x64"), ("tinyoled-spi,width=72,height=40", "ssd1306b 72x40")])
def test_depths(board, depth, visual, line, panel_type):
    panel = board.plug(f"{line},depth={depth}", panel_type=panel_type)
    info = numbers(board.guest.run("guest fb /dev/fb1 put"))
    assert (info["depth"], info["visual"]) == (depth, visual)
    assert info["pitch"] == panel.size[0] * depth // 8

    picture = pictures.noise(panel.size)
    panel.draw(picture, depth)
    assert_shows(panel, picture)
    assert board.guest.read(panel.fb) == pictures.encode(picture, depth)

    picture = pictures.noise(panel.size, 1)
    board.guest.write("/tmp/frame", pictures.encode(picture, depth))
    board.guest.run("guest play mmap /dev/fb1 /tmp/frame 1 0")
    assert_shows(panel, picture)

    console = measure.Console(panel)
    assert_shows(panel, console.write("".join(f"\nRow {number}" for number in range(12))))


def test_console_that_is_there_from_the_start_with_nine_bytes_a_row(boot):
    guest = boot("tinyoled,width=72,height=40,depth=1", '&hdmi { status = "disabled"; };',
                 load=["oledemu"])
    panel = Panel(guest, "ssd1306b 72x40")
    guest.write("/dev/tty1", CLEAR + b"early")
    guest.run("insmod /modules/tinyoled.ko")
    assert_shows(panel,
                 pictures.console_text(guest.request("x", "guest font")[1], panel.size, ["early"]))


@pytest.mark.smoke
@pytest.mark.parametrize("fourcc", ["XR24", "RG16", "C1"])
def test_kms_client_and_return_to_fbdev(board, fourcc):
    panel = board.plug("tinyoled,rotate=90" + (",depth=1" if fourcc == "C1" else ""))
    before = pictures.noise((64, 128), 9)
    panel.draw(before, 1 if fourcc == "C1" else 32)
    frames = [pictures.noise((64, 128), seed) for seed in range(3)]
    mode, _ = kms(panel, frames, fourcc=fourcc)
    assert mode == [64, 128, 88, 11, 22]  # 370 kHz / (66 clocks x 64 rows)
    assert_shows(panel, frames[-1].rotate(90, expand=True))
    board.guest.run("killall guest-client")
    assert_shows(panel, before.rotate(90, expand=True))


def test_damage_clips(board):
    panel = board.plug()
    old, new = pictures.noise(), pictures.noise(seed=1)
    kms(panel, [old, new], flips=1, damage="16 32")
    old.paste(new.crop((0, 16, 128, 32)), (0, 16))
    assert_shows(panel, old)


@pytest.mark.parametrize("overlay, scene", [
    ("tinyoled", scenes.noise), ("tinyoled-spi", scenes.noise), ("tinyoled", scenes.still)])
def test_flips_wait_for_the_bus_and_the_vblank(board, overlay, scene):
    panel = board.plug(overlay + ",refresh_ms=0")
    frames = [scene(step, 0) for step in range(8)]
    panel.record(pixels=True)
    mode, flipped = kms(panel, frames)
    events = panel.events()
    for frame, at in zip(frames, flipped):
        assert [e.pixels_hash for e in events if e.end <= at][-1] == pictures.pixels_hash(frame)
    assert flipped[-1] - flipped[0] >= 0.99 * 7e9 / mode[2]


def test_flips_complete_without_a_panel(board):
    panel = board.plug()
    panel.set(unplugged=1)
    _, flipped = kms(panel, [scenes.noise(step, 0) for step in range(3)])
    assert len(flipped) == 3
    panel.set(unplugged=0)
    assert_shows(panel, scenes.noise(2, 0), within=3)
    take_messages(board.guest, "no answer")


def colours():
    return Image.frombytes("RGB", (128, 64), random.Random(1).randbytes(128 * 64 * 3))


def lit(levels, threshold):
    return pictures.from_bits((128, 64), bytes(level >= threshold for level in levels))


def test_conversion_changes_the_picture_that_is_there(board):
    panel = board.plug()
    pixels = list(colours().getdata())
    panel.draw(colours())
    assert_shows(panel, lit(map(max, pixels), 128))
    panel.configure(threshold=200)
    assert_shows(panel, lit(map(max, pixels), 200))
    panel.configure(conversion="luminance", threshold=90)
    assert_shows(panel, lit([(3 * r + 6 * g + b) // 10 for r, g, b in pixels], 90))


@pytest.mark.parametrize("conversion", ["ordered", "diffusion"])
def test_dithering_keeps_the_grey_level(board, conversion):
    panel = board.plug(f"tinyoled,conversion={conversion}")
    for level in 0, 32, 128, 200, 255:
        panel.draw(Image.new("L", panel.size, level))
        panel.settle()
        blocks = panel.screenshot().convert("L").reduce(16).getdata()
        assert all(abs(block - level) <= (10 if 0 < level < 255 else 0) for block in blocks)


@pytest.mark.stock
def test_ordered_dither_is_stable(board):
    panel = board.plug("tinyoled,conversion=ordered,refresh_ms=0")
    picture = colours()
    panel.draw(picture)
    panel.settle()
    before = panel.screenshot()
    picture.paste((90, 90, 90), (40, 16, 48, 24))
    panel.record()
    panel.draw(picture)
    assert panel.settle()["clocks"] <= 74 + 20 + 9 * 8
    changed = ImageChops.logical_xor(before, panel.screenshot())
    assert changed.crop((40, 16, 48, 24)).getbbox()
    changed.paste(0, (40, 16, 48, 24))
    assert not changed.getbbox()
