# SPDX-License-Identifier: GPL-2.0-only
"""From the overlay to the panel: framebuffer, console, brightness and power."""

import pytest
from PIL import Image

from harness.checks import BUSES, SUPPLIES, assert_off, assert_shows, assert_works, node
from harness import measure, panel_types, pictures
from harness.guest import numbers
from harness.panel import CLEAR, Panel, load_tree

pytestmark = pytest.mark.smoke


def test_boot_with_both_overlays_and_no_hdmi(boot):
    guest = boot("tinyoled", "tinyoled-spi", '&hdmi { status = "disabled"; };', load=["oledemu"])
    i2c, spi = Panel(guest), Panel(guest, slot=1, spi=True)
    guest.run("insmod /modules/tinyoled.ko")
    assert (i2c.fb, spi.fb) == ("/dev/fb0", "/dev/fb1")

    guest.write("/dev/tty1", CLEAR + b"first screen")
    font = guest.request("x", "guest font")[1]
    assert_shows(i2c, pictures.console_text(font, i2c.size, ["first screen"]))
    assert_works(spi)

    guest.run("rmmod tinyoled")
    for panel in i2c, spi:
        assert_off(panel)
        assert not panel.take_reports()


@pytest.mark.parametrize("overlay", BUSES)
@pytest.mark.parametrize("how", ["write", "mmap"])
def test_picture_shows_without_ioctl_and_stays(board, overlay, how):
    panel = board.plug(overlay)
    assert panel.fb == "/dev/fb1"
    for seed in range(2):
        picture = pictures.noise(seed=seed)
        if how == "write":
            board.guest.write("/tmp/frame", pictures.encode(picture))
            board.guest.run("cat /tmp/frame > /dev/fb1")
        else:
            panel.play([picture], 0, how)
        assert_shows(panel, picture)
    board.guest.sleep(3)
    assert panel.screenshot() == picture


@pytest.mark.stock
@pytest.mark.parametrize("overlay", BUSES)
def test_only_changes_are_sent(board, overlay):
    panel = board.plug(overlay + ",refresh_ms=0")
    picture = pictures.noise()
    panel.draw(picture)
    panel.settle()

    panel.record()
    panel.draw(picture)
    board.guest.run("guest fb /dev/fb1 put")
    assert panel.settle()["transfers"] == 0

    picture.putpixel((77, 21), 255 - picture.getpixel((77, 21)))
    panel.draw(picture)
    assert_shows(panel, picture)
    assert [(event.kind, event.data.hex() or event.size) for event in panel.events()] == [
        ("C", "214d4d220202"), ("D", 1)]


def test_brightest_channel_decides(board):
    panel = board.plug()
    colours = {(128, 0, 0): 1, (0, 128, 0): 1, (0, 0, 128): 1, (127, 127, 127): 0, (0, 0, 0): 0}
    picture, expected = Image.new("RGB", panel.size), pictures.dark()
    for x, (colour, lit) in enumerate(colours.items()):
        picture.putpixel((x, 9), colour)
        expected.putpixel((x, 9), 255 * lit)
    panel.draw(picture)
    assert_shows(panel, expected)


@pytest.mark.parametrize("overlay", BUSES)
def test_console_shows_coloured_text(board, overlay):
    panel = board.plug(overlay)
    console = measure.Console(panel)
    assert_shows(panel, console.write("pi\033[1;34m blue\033[0;31m red\033[0m\n"))
    assert_shows(panel, console.write("".join(f"line {number}\n" for number in range(20))))


def test_framebuffer_geometry(board):
    board.plug("tinyoled,height=32", panel_type="ssd1306 128x32")
    assert numbers(board.guest.run("guest fb /dev/fb1 info")) == dict(
        width=128, height=32, depth=32, pitch=512, visual=2, width_mm=22, height_mm=6)


@pytest.mark.parametrize("overlay", BUSES)
def test_brightness(board, overlay):
    panel = board.plug(overlay)
    picture = assert_works(panel)
    assert board.guest.read(f"{panel.backlight}/max_brightness") == b"255\n"
    for level in 1, 255, 77:
        panel.configure(brightness=level)
        assert panel.settle()["contrast"] == level

    for off, on in [(lambda: panel.configure(brightness=0), lambda: panel.configure(brightness=77)),
                    (lambda: panel.configure(bl_power=4), lambda: panel.configure(bl_power=0)),
                    (lambda: panel.blank(4), lambda: panel.blank(0))]:
        off()
        assert_off(panel)
        on()
        assert_shows(panel, picture)
        assert panel.state()["contrast"] == 77
    assert panel.state()["noise_shown"] == 0


def test_blanking_another_screen_leaves_the_panel_lit(board):
    panel, other = board.wire(), board.wire(slot=1, address=0x3d)
    load_tree(board.guest, "tinyoled", "tinyoled,address=0x3d")
    picture = assert_works(panel)
    for level in 0, 4:
        other.blank(level)
    assert_off(other)
    assert panel.screenshot() == picture


def test_two_panels_are_mapped_at_once(board):
    panels = board.wire(), board.wire(slot=1, spi=True)
    load_tree(board.guest, "tinyoled", "tinyoled-spi")
    for seed in range(2):
        board.guest.write(f"/tmp/{seed}", b"".join(
            pictures.encode(pictures.noise(seed=10 * seed + step)) for step in range(5)))
    board.guest.run(f"guest play mmap {panels[0].fb} /tmp/0 5 3000 & "
                    f"guest play mmap {panels[1].fb} /tmp/1 5 3000; wait")
    for seed, panel in enumerate(panels):
        assert_shows(panel, pictures.noise(seed=10 * seed + 4))


def timeline(panel):
    """When each line first changed, and when each command was first sent."""
    lines = {25: "reset", panel_types.VCC: "vcc", panel_types.VBAT: "vbat"}
    times = {}
    for event in panel.events():
        if event.kind == "L":
            times.setdefault(lines[event.data[0]] + "-+"[event.data[1]], event.start / 1e6)
        else:
            times.setdefault(event.data.hex() or "data", event.start / 1e6)
    return times


def test_power_sequence_with_the_pump(board):
    panel = board.plug("tinyoled-spi,chip=ssd1315,brightness=0", node(SUPPLIES, spi=True),
                       panel_type="ssd1315 128x64", vcc_line=panel_types.VCC,
                       vbat_line=panel_types.VBAT)
    panel.record()
    panel.configure(brightness=9)
    assert_works(panel)
    at = timeline(panel)
    assert at["vcc+"] + 20 <= at["reset-"]
    assert at["vcc+"] < at["vbat+"] < at["reset-"] < at["reset+"] - 0.01 < at["data"] < at["8d14af"]
    assert panel.state()["noise_shown"] == 0

    panel.record()
    board.guest.write(f"{panel.driver}/unbind", panel.name)
    at = timeline(panel)
    assert at["ae8d10"] + 100 <= at["vbat-"] < at["vcc-"]


def test_power_sequence_with_external_vcc(board):
    panel = board.plug("tinyoled-spi,chip=ssd1309,brightness=0",
                       node("vcc-supply = <&vcc>;", spi=True),
                       panel_type="ssd1309 128x64", vcc_line=panel_types.VCC)
    panel.record()
    panel.configure(brightness=9)
    assert_works(panel)
    panel.configure(brightness=0)
    panel.settle(0.3)
    at = timeline(panel)
    assert at["reset+"] < at["vcc+"] < at["af"] < at["ae"] < at["vcc-"]


@pytest.mark.parametrize("overlay", BUSES)
def test_unbind_switches_off(board, overlay):
    panel = board.plug(overlay)
    assert_works(panel)
    board.guest.write(f"{panel.driver}/unbind", panel.name)
    assert_off(panel)


@pytest.mark.parametrize("overlay", BUSES)
def test_overlay_wins_against_the_in_tree_driver(board, use, overlay):
    use("ssd130x", "tinyoled")
    panel = board.plug(overlay)
    assert panel.bound_to() == "tinyoled"
    assert_works(panel)
