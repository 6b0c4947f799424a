# SPDX-License-Identifier: GPL-2.0-only
"""Today's driver keeps what harness/released.py lists."""

import json
import re
import shlex

import pytest

from harness.checks import assert_off, assert_shows
from harness.command import AS_VIDEO_USER, let_video_group_in
from harness import manual, other_drivers, panel_types, pictures, released
from harness.devicetree import SPI1_3CS
from harness.guest import numbers
from harness.panel import load_tree
from harness.preview import Preview
from harness.sandbox import Sandbox
from harness.staging import in_debian, save
from harness.systems import SYSTEMS

# Each release's overlays with its own lines, and today's with all of them.
FOLDERS = {**{f"released/{version}/": lines for version, lines in released.LINES_OF.items()},
           "": released.LINES_OF["1.2.0"]}

# Each bus that the emulator lacks is another name for i2c3. i2c1 can ignore a NAK.
BOARD = ("&{/aliases} { %s }; &i2c1 { functions = <0x0eff000d>; };" % "".join(
    f'{name} = "/i2c3";' for name in ("i2c2", "i2c4", "i2c5", "i2c6", "i2c_gpio")))


@pytest.mark.stock
@pytest.mark.parametrize("folder, line, panel_type, wiring, facts", [
    pytest.param(folder, *row, id=folder + row[0][:40])
    for folder, lines in FOLDERS.items() for row in lines])
def test_line(board, folder, line, panel_type, wiring, facts):
    board.unplug()
    if "parallel" in line:
        wiring = panel_types.parallel_wires(line)
    panel = board.wire(panel_type, spi="spi" in line, **wiring)
    load_tree(board.guest, BOARD + (SPI1_3CS if "spi1" in line else ""), folder + line)
    found = dict(reads_at_probe=panel.state()["reads"])
    found.update(numbers(board.guest.run(f"guest fb {panel.fb} info")), chip=panel.setting("chip"))
    found.update({name: panel.setting(name)
                  for name in facts.keys() & released.LATER_SETTINGS})

    panel.draw_first_frame()
    panel.record()
    tall, down = pictures.noise((panel.size[0], 140)), 8 if "page_offset=1" in line else 0
    for top in 0, 3:
        picture = tall.crop((0, top, panel.size[0], top + panel.size[1]))
        panel.draw(picture, found["depth"])
        assert_shows(panel, picture.crop((0, -down, panel.size[0], panel.size[1] - down)))
    board.guest.sleep(2)
    state = panel.state()
    found = {**state, **found, "ns_a_clock": state["wire_ns"] // max(state["clocks"], 1)}
    assert {name: found[name] for name in facts} == facts


@pytest.mark.parametrize("folder", FOLDERS)
def test_first_values(board, folder):
    values = {name: str(value) for name, (_, value) in released.SETTINGS.items()}
    panel = board.plug(",".join([folder + "tinyoled", *map("=".join, values.items())]))
    assert {name: panel.setting(name) for name in values} == values


@pytest.mark.parametrize("version", released.OVERLAYS)
def test_files(board, version):
    panel = board.plug(f"released/{version}/tinyoled")
    guest = board.guest
    for name, value in released.READ_ONLY.items():
        assert panel.setting(name) == value
    for name, value in released.BACKLIGHT.items():
        assert guest.read(f"{panel.backlight}/{name}").decode().strip() == value
    for name, (default, value) in {**released.SETTINGS, **released.LATER_SETTINGS}.items():
        assert panel.setting(name) == str(default)
        panel.configure(**{name: value})
        assert panel.setting(name) == str(value)
    assert guest.run(f"cd {panel.device}/drm/card*/card*; cat status modes").split() == [
        "connected", "128x64"]
    for name, value in released.LAYOUT.items():
        assert panel.setting(f"layout/{name}") == str(value)
    assert int(panel.setting("busy_us")) > 90000  # the first set-up, at 100 kHz
    for name, entries in released.DEBUGFS.items():
        assert set(entries) <= set(panel.debugfs(name))
    assert set(released.MODULE_PARAMETERS) <= set(
        guest.run("ls /sys/module/tinyoled/parameters").split())
    panel.configure(sleep=1)
    assert_off(panel)


@pytest.mark.parametrize("depth", released.FORMATS)
def test_framebuffer(board, depth):
    panel = board.plug(f"released/1.0.0/tinyoled,depth={depth}")
    info = numbers(board.guest.run("guest fb /dev/fb1 info"))
    colours = board.guest.run("guest fb /dev/fb1 colours")
    assert (info["pitch"], info["visual"], colours) == released.FORMATS[depth]
    assert len(board.guest.read(panel.fb)) == 64 * info["pitch"]
    assert board.guest.run("cd /sys/class/graphics/fb1; cat name virtual_size").split() == [
        released.FB_NAME, "128,64"]


@pytest.mark.parametrize("compatible, spi", [
    (name, spi) for name in released.COMPATIBLES for spi in (False, True)
    if not (spi and "i2c" in name)])
def test_compatible(board, compatible, spi):
    chip = re.findall(r",(\w+\d)", compatible)[0]
    column = 2 if chip in ("ssd1305", "sh1106") else 0
    wiring = f"{other_drivers.UPRIGHT} solomon,width = <128>; solomon,col-offset = <{column}>;"
    panel = board.plug(other_drivers.node("" if chip == "sh1107" else wiring, compatible, spi),
                       panel_type=f"{chip} 128x64")
    assert (panel.bound_to(), panel.setting("chip")) == ("tinyoled", chip)
    panel.draw(pictures.noise())
    assert_shows(panel, pictures.noise())


# In one process, for Python takes seconds to start in the guest.
EACH_COMMAND = """
import runpy, sys
for words in sys.argv[1:]:
    sys.argv = ["tinyoled", *words.split()]
    try:
        runpy.run_path("host/scripts/tinyoled", run_name="__main__")
    except SystemExit as end:
        print(f"<{end.code}>")
"""


@pytest.mark.stock
def test_commands(debian_board):
    guest = debian_board.plug("released/1.1.0/tinyoled", panel_type="ssd1306b 128x64").guest
    save(guest, "/tmp/picture.png", pictures.noise())
    guest.write("/tmp/each.py", EACH_COMMAND)
    output = in_debian(guest, "python3 -u each.py " +
                       shlex.join(released.COMMANDS))
    for (said, status), (words, promised) in zip(re.findall(r"(?s)(.*?)<(\d+)>", output),
                                                 released.COMMANDS.items(), strict=True):
        assert int(status) == promised[0] and promised[1] in said, (words, said)
        if "--json" in words:
            assert set(released.JSON_KEYS) <= set(json.loads(said)[0])


@pytest.mark.stock
def test_attributes_of_a_python_panel(bus_board):
    guest = bus_board.plug("released/1.1.0/tinyoled").guest
    guest.write("/tmp/each.py", "import tinyoled; panel = tinyoled.Panel(); print({name: "
                f"getattr(panel, name) for name in {list(released.PANEL_ATTRIBUTES)}}})")
    assert in_debian(guest, "python3 each.py") == f"{released.PANEL_ATTRIBUTES}\n"


@pytest.mark.stock
def test_the_units_command_declares_the_panel(debian_board):
    panel = debian_board.plug('&i2c3 { status = "okay"; };', panel_type="ssd1315 128x32", bus=3,
                              address=0x3d)
    guest = panel.guest
    command = re.findall("ExecStart=/usr/local/bin/(.*)", released.UNIT)[0]
    in_debian(guest, f"host/scripts/{command}")
    panel.draw(pictures.noise(panel.size))
    assert_shows(panel, pictures.noise(panel.size).rotate(180))
    assert panel.setting("chip") == "ssd1315"
    in_debian(guest, f"host/scripts/{command}")  # as when the unit is restarted
    assert_shows(panel, pictures.noise(panel.size).rotate(180))
    guest.write("/sys/bus/i2c/devices/i2c-3/delete_device", "0x3d")


@pytest.mark.parametrize("folder", ["released/1.2.0/", ""])
def test_the_block_with_several_displays(board, folder):
    lines = re.findall("^dtoverlay=(tinyoled.*)", released.SEVERAL.replace("\ndtparam=", ","), re.M)
    panels = [board.wire("ssd1315 128x32", mux=0x70, channel=0),
              board.wire(slot=1, mux=0x70, channel=1),
              board.wire(slot=2, spi=True, bus=panel_types.SPI + 1, address=1, dc_line=5,
                         reset_line=6)]
    load_tree(board.guest, SPI1_3CS, *(folder + line for line in lines))
    for seed, (panel, angle) in enumerate(zip(panels, [180, 0, 0])):
        panel.draw(pictures.noise(panel.size, seed))
        assert_shows(panel, pictures.noise(panel.size, seed).rotate(angle))


@pytest.mark.stock
@pytest.mark.parametrize("words, line", [("", "tinyoled"), ("spi", "tinyoled-spi")])
def test_the_readme_from_the_clone_to_hello(bus_board, tmp_path, words, line):
    """The guest gets the line that the install has written, and so stands in for the reboot."""
    box = Sandbox(tmp_path / "pi", SYSTEMS["pi-os-64"])
    box.follow_manual(manual.README, words)
    assert box.lines() == [line]
    panel = bus_board.plug(*box.lines())
    let_video_group_in(panel)
    command, = manual.commands(manual.README, "guest")
    assert not in_debian(panel.guest, f"{AS_VIDEO_USER} {command}")
    shown = panel.screenshot()  # The command has waited for the display.
    assert shown.getbbox() and shown.tobytes() == Preview(tmp_path)(*command.split()[1:]).tobytes()
