# SPDX-License-Identifier: GPL-2.0-only
"""The Python package, and `tinyoled show` and `say` on a panel."""

import io
import re
import zlib

import pytest
from PIL import Image

from harness.checks import assert_off, assert_shows, circle_picture
from harness import manual, pictures
from harness.panel import load_tree
from harness.staging import in_debian, load, save

pytestmark = pytest.mark.stock

# Prints what the model shows and holds, so that one start of Python can check many steps.
LOOK = """
import time, zlib
def look(slot=0):
    time.sleep(0.4)
    emulator = f"/sys/kernel/debug/oledemu/{slot}"
    state = dict(map(str.split, open(f"{emulator}/state")))
    print(zlib.crc32(open(f"{emulator}/pixels", "rb").read()), state["on"], state["contrast"])
"""
LUMA_SCRIPT = """
from luma.core.render import canvas
device.contrast(50)
for fill in 1, "white":
    with canvas(device) as draw:
        draw.text((2, 2), f"{fill} {device.size} {device.mode}", fill=fill)
        draw.rectangle(device.bounding_box, outline=fill)
    look()
device.hide()
with canvas(device) as draw:
    draw.ellipse(device.bounding_box, fill=1)
look()
device.show()
look()
device.persist = PERSIST
"""


def python(guest, script):
    guest.write("/tmp/program.py", LOOK + script)
    return in_debian(guest, "python3 program.py")


def test_the_manuals_change_to_a_luma_script_on_spi(bus_board):
    panel = bus_board.plug("tinyoled-spi")
    change = manual.code("how-to/existing-programs.md", "diff")
    python(bus_board.guest, "".join(re.findall(r"^[+ ](.*\n)", change, re.M)))
    assert_shows(panel, circle_picture())


def test_panel_at_any_depth_and_number(bus_board):
    guest = bus_board.guest
    panels = [bus_board.wire(), bus_board.wire("ssd1306 64x48", slot=1, spi=True)]
    load_tree(guest, "tinyoled,depth=16,rotate=90", "tinyoled-spi,width=64,height=48,depth=1")
    save(guest, "/tmp/noise.png", pictures.noise((128, 128)))
    output = python(guest, """
import tinyoled
from PIL import Image
for slot, panel in enumerate([tinyoled.Panel(), tinyoled.Panel("spi0.0")]):
    panel.brightness = 99.2
    panel.power = False
    panel.show(Image.open("noise.png").crop((0, 0, *panel.size)))
    panel.wait()
    print(panel.size, panel.brightness, panel.power)
    panel.power = True
    panel.wait()
    print(panel.power, open(f"/sys/kernel/debug/oledemu/{slot}/pixels", "rb").read().count(1) > 999)
    for wrong in lambda: panel.show(Image.new("1", (1, 1))), lambda: tinyoled.Panel("1-003d"):
        try:
            wrong()
        except (ValueError, tinyoled.Problem) as error:
            print(type(error).__name__)
""")
    assert output == "".join(f"{size} 99 False\nTrue True\nValueError\nProblem\n"
                             for size in [(64, 128), (64, 48)])
    noise = pictures.noise((128, 128))
    assert_shows(panels[0], noise.crop((0, 0, 64, 128)).rotate(90, expand=True))
    assert_shows(panels[1], noise.crop((0, 0, 64, 48)))


@pytest.mark.parametrize("rotate, persist", [(0, False), (1, True)])
def test_luma_device_behaves_as_luma_oleds(bus_board, rotate, persist):
    found = []
    for tree, first_line in [
            ('&i2c1 { status = "okay"; };', "from luma.oled.device import ssd1306 as oled"),
            ("tinyoled-spi", "from tinyoled.luma import oled")]:
        panel = bus_board.plug(tree)
        output = python(bus_board.guest, f"{first_line}\ndevice = oled(rotate={rotate})\n" +
                        LUMA_SCRIPT.replace("PERSIST", str(persist)))
        found.append((output, panel.settle(0.3)["on"], panel.screenshot()))
        bus_board.unplug(check_reports="spi" in tree)
    assert found[0] == found[1] and found[0][1] == persist


def preview_of(guest, command):
    in_debian(guest, f"{command} --preview preview.png")
    return load(guest, "/tmp/preview.png")


def test_say_clear_and_with(bus_board):
    panel, guest = bus_board.plug(), bus_board.guest
    output = python(guest, """
import tinyoled
with tinyoled.Panel() as panel:
    panel.say(21.5)
    panel.clear()
look()
with panel:
    panel.say("Hello", font_size=16, align="right")
print(zlib.crc32(open("/sys/kernel/debug/oledemu/0/pixels", "rb").read()))
try:
    with panel:
        panel.say("Hello", align="middle")
except ValueError:
    look()
""")
    hello = preview_of(guest, "tinyoled say Hello --font-size 16 --align right")
    assert [int(line.split()[0]) for line in output.splitlines()] == [
        zlib.crc32(pictures.to_bits(picture))
        for picture in (pictures.dark(), hello, pictures.dark())]
    assert hello.getbbox() and panel.state()["on"]


def test_a_dashboard_never_shows_half_a_screen(bus_board):
    """
    The writer is the guest's own shell. Debian's `sleep` is read from the host, and the guest's
    clock can jump meanwhile, which makes a short pause a long one.
    """
    panel, guest = bus_board.plug("tinyoled-spi", instant=1), bus_board.guest
    in_debian(guest, "tinyoled say ''")
    guest.run(r"""cd /tmp; rm -f lines; mkfifo lines
        (printf '\ftop\nbottom\n'; until test -e go; do sleep 0.1; done
        for n in 1 2 3; do printf '\f'; sleep 0.1; echo top; sleep 0.2; echo bottom; sleep 1; done
        touch done) > /dev/null 2>&1 1<> lines &""")
    in_debian(guest, "tinyoled say < lines > /dev/null 2>&1 &")
    for _ in range(1000):
        if panel.settle() and (screen := panel.screenshot()).getbbox():
            break
    panel.record(pixels=True)
    guest.run("cd /tmp; touch go; until test -e done; do sleep 1; done; rm go done")
    assert screen.getbbox()[3] > 8 and not panel.stray_pixels(screen)


def test_say_and_show(bus_board):
    panel, guest = bus_board.plug("tinyoled-spi"), bus_board.guest
    panel.configure(sleep=1)
    assert_off(panel)
    in_debian(guest, "echo 192.168.100.100 | tinyoled say")
    panel.settle()
    left, top, right, bottom = panel.screenshot().getbbox()
    assert right - left > 100 and 0 < top < bottom < 64

    frames = [pictures.noise(seed=seed) for seed in range(3)]
    file = io.BytesIO()
    first, *rest = (frame.convert("L") for frame in frames)
    first.save(file, "gif", save_all=True, append_images=rest, duration=[300, 700, 100])
    guest.write("/tmp/film.gif", file.getvalue())
    panel.record(pixels=True)
    in_debian(guest, "tinyoled show film.gif")
    assert_shows(panel, frames[-1])
    times = [next(e.end for e in panel.events() if e.pixels_hash == pictures.pixels_hash(frame))
             for frame in frames]
    assert [(b - a) / 1e9 for a, b in zip(times, times[1:])] == pytest.approx([0.3, 0.7], abs=0.05)

    save(guest, "/tmp/square.png", Image.new("L", (500, 500), 128))
    in_debian(guest, "tinyoled show square.png")
    panel.settle()
    assert panel.screenshot().getbbox() == (32, 0, 96, 64)
    assert 1900 < sum(pictures.to_bits(panel.screenshot())) < 2200
