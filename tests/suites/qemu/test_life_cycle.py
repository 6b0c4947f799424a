# SPDX-License-Identifier: GPL-2.0-only
"""Suspend, shutdown, unbinding under clients, and resources that cannot be had."""

import errno
import re

import pytest

from harness.checks import (BUSES, SUPPLIES, assert_off, assert_shows, assert_works, node,
                            resume_client, start_client, start_kms_client, take_messages)
from harness import measure, panel_types, pictures
from harness.panel import Panel, load_tree

POWERED = dict(vcc_line=panel_types.VCC, vbat_line=panel_types.VBAT)


@pytest.mark.smoke
@pytest.mark.parametrize("overlay", BUSES)
def test_suspend_with_power_cut(board, overlay):
    panel = board.plug(overlay)
    picture = assert_works(panel)
    panel.configure(brightness=44, scroll_direction="left")
    panel.settle()
    panel.record(pixels=True)
    panel.set(loses_power=1)
    board.guest.suspend()
    assert_shows(panel, picture)

    events = panel.events()
    last, = [i for i, event in enumerate(events[1:]) if event.start - events[i].end > 4e9]
    assert [(event.pixels_hash, event.data.hex()) for event in events[last - 1:last + 1]] == [
        (0, "ae8d10"), (0, "2ea3004040200021007f220007")]
    state = panel.settle()
    assert (state["contrast"], state["scrolling"], state["noise_shown"]) == (44, 1, 0)
    assert not state["loses_power"]


def test_suspend_with_a_panel_on_each_bus(boot):
    """One bus goes down while the panel on the other is still being switched off."""
    guest = boot("tinyoled", "tinyoled-spi", load=["oledemu"])
    panels = [Panel(guest), Panel(guest, slot=1, spi=True)]
    guest.run("insmod /modules/tinyoled.ko")
    shown = [assert_works(panel, seed) for seed, panel in enumerate(panels)]
    guest.suspend()
    for panel, picture in zip(panels, shown):
        assert_shows(panel, picture)


@pytest.mark.parametrize("line, command", [
    ("tinyoled", "poweroff"), ("tinyoled-spi", "reboot"), ("tinyoled", "halt"),
    ("tinyoled,keep_lit", "poweroff"), ("released/1.0.0/tinyoled,keep_lit", "reboot"),
    ("released/1.1.0/tinyoled,keep_lit", "halt")])
def test_shutdown(boot, line, command):
    guest = boot(line, load=["oledemu"], append="" if "keep_lit" in line else "console=tty0")
    panel = Panel(guest, spi="spi" in line)
    guest.run("insmod /modules/tinyoled.ko")
    picture = assert_works(panel)
    kept = "keep_lit" in line
    if not kept:
        measure.Console(panel)
        # printk draws on the panel, from whatever context it is called in.
        guest.write("/proc/sys/kernel/printk", 8)
        guest.run("while :; do echo '<3>noise' > /dev/kmsg; usleep 20000; done &")
        guest.sleep(0.5)
        assert panel.screenshot() not in (picture, pictures.dark())

    output = guest.finish(f"{command} -f")
    shown = pictures.pixels_hash(picture) if kept else 0
    assert f"finally on={int(kept)} pump={int(kept)} pixels={shown} reports=0" in output
    assert not re.search("WARNING|BUG|atomic", output)


def eight_panels(boot, more=""):
    """Each is behind a channel of one multiplexer, and shows a picture."""
    guest = boot()
    panels = [Panel(guest, slot=number, mux=0x70, channel=number) for number in range(8)]
    load_tree(guest, *(f"tinyoled,channel={number},speed=1000000{more}" for number in range(8)))
    for panel in panels:
        panel.draw(pictures.noise())
    guest.sleep(1)
    return guest, panels


def timed_power_off(guest):
    """Returns the seconds until the bus goes down, and all that the console printed."""
    output = guest.finish("echo '<0>the end' > /dev/kmsg; poweroff -f")
    began, ended = (float(re.search(rf"\[ *([\d.]+)\] {text}", output)[1])
                    for text in ("the end", "oledemu: going down"))
    assert not re.search("WARNING|BUG|atomic", output)
    return ended - began, output


@pytest.mark.stock
@pytest.mark.parametrize("stuck, more, stuck_for", [
    ("unplugged", "", 30), ("mux_unplugged", "", 30), ("mux_unplugged", ",keep_lit", 2),
    ("mux_unplugged", ",refresh_ms=0", 0)])
def test_a_stuck_bus_hardly_delays_power_off(boot, stuck, more, stuck_for):
    """A Pi's controller gives up after a second. Selecting a channel is a transfer too."""
    guest, panels = eight_panels(boot, more)
    for panel in panels:
        panel.set(hang_ms=1000, **{stuck: 1})
    guest.sleep(stuck_for)
    assert timed_power_off(guest)[0] <= 10


def test_stuck_panels_do_not_keep_their_neighbours_lit(boot):
    """The last channel is shut down first, and the emulator reports on the first."""
    guest, panels = eight_panels(boot, ",refresh_ms=0")
    for panel in panels[1::2]:
        panel.set(hang_ms=1000, unplugged=1)
    seconds, output = timed_power_off(guest)
    assert seconds <= 10 and "finally on=0 pump=0" in output


@pytest.mark.smoke
@pytest.mark.parametrize("overlay", BUSES)
@pytest.mark.parametrize("client", ["kms {card} XR24 /tmp/frames 100000",
                                    "kms {card} XR24 /tmp/frames 1",
                                    "play mmap /dev/fb1 /tmp/frames 100000 5000",
                                    "play vsync /dev/fb1 /tmp/frames 100000 0",
                                    "play pan /dev/fb1 /tmp/frames 100000 0",
                                    "steps {card} buffer XR24 128 64 load /tmp/frame set "
                                    "vblank 250 hold",
                                    "play write /dev/fb1 /tmp/frames 100000 5000"])
def test_unbind_under_a_client(board, overlay, client):
    panel = board.plug(overlay)
    guest = board.guest
    guest.write("/tmp/frames", b"".join(pictures.encode(pictures.noise(seed=s)) for s in range(3)))
    guest.write("/tmp/frame", pictures.encode(pictures.noise()))
    start_client(guest, client.format(card=panel.card()))
    guest.run(f"(while echo 99 > {panel.device}/threshold; do usleep 1000; done) 2>/dev/null &")
    guest.sleep(0.3)
    assert panel.screenshot() != pictures.dark()
    assert "unload" in guest.run("rmmod tinyoled", check=False)

    guest.write(f"{panel.driver}/unbind", panel.name)
    assert_off(panel)
    panel.record()
    guest.sleep(2)
    assert panel.state()["transfers"] == 0
    guest.write(f"{panel.driver}/bind", panel.name)
    assert_works(panel)


@pytest.mark.smoke
def test_unload_while_the_last_client_exits(boot):
    guest = boot("tinyoled-spi", load=["oledemu"])
    panel = Panel(guest, spi=True)
    for period_us in 3, 7:
        guest.run("insmod /modules/tinyoled.ko; "
                  f"guest unload /dev/fb1 {panel.driver}/unbind {panel.name} {period_us}")
        assert "tinyoled" not in guest.run("lsmod")


@pytest.mark.smoke
def test_the_console_does_not_pin_the_module_and_a_program_does(boot):
    guest = boot("tinyoled-spi", load=["oledemu"])
    panel = Panel(guest, spi=True)
    guest.run("insmod /modules/tinyoled.ko")
    panel.take_console()
    counts = guest.run("cd /sys/module/tinyoled; cat refcnt; cat refcnt < /dev/fb1; cat refcnt")
    assert counts.split() == ["0", "1", "0"]
    guest.run("rmmod tinyoled")
    assert_off(panel)


def supplies(panel):
    state = panel.state()
    return state["vcc"], state["vbat"]


@pytest.mark.smoke
@pytest.mark.parametrize("overlay", BUSES)
def test_nothing_is_left_to_reach_a_panel_that_is_being_removed(board, overlay):
    panel = board.plug(overlay, node(SUPPLIES, "spi" in overlay), **POWERED)
    guest = board.guest
    assert_works(panel)
    guest.run(f"echo {panel.name} > {panel.driver}/unbind &")
    for _ in range(100):
        if not panel.state()["on"]:
            break
        guest.sleep(0.005)
    left = guest.run(f"ls {panel.device}/").split()
    assert (panel.state()["on"], supplies(panel)) == (0, (1, 1))  # it is discharging
    assert not {"threshold", "state", "backlight", "graphics", "drm"} & set(left)
    guest.sleep(0.2)
    assert supplies(panel) == (0, 0)


@pytest.mark.smoke
def test_a_client_that_outlives_the_panel_is_told_so(board):
    panel = board.plug()
    start_kms_client(panel, "buffer XR24 128 64 set await gone flip dirty vblank 1 set", "gone")
    board.guest.write(f"{panel.driver}/unbind", panel.name)
    assert [step.error for step in resume_client(board.guest, "gone")[3:]] == [errno.ENODEV] * 4


@pytest.mark.smoke
@pytest.mark.parametrize("name, value", [("threshold", 99), ("conversion", "luminance"),
                                         ("scroll_step", 2)])
def test_chip_is_found_late_while_its_files_are_in_use(board, name, value):
    panel = board.plug(panel_type="sh1106 128x64", unplugged=1)
    guest = board.guest
    guest.run(f"chmod 664 {panel.device}/{name}; chgrp 44 {panel.device}/{name}")
    guest.write("/tmp/frames", pictures.encode(pictures.noise()))
    start_client(guest, f"kms {panel.card()} XR24 /tmp/frames 100000")
    guest.run(f"(until test -e /tmp/stop; do echo {value} > {panel.device}/{name} || true; "
              "usleep 300; done; rm /tmp/stop) 2> /dev/null &")
    panel.set(unplugged=0)
    assert_shows(panel, pictures.noise(), within=3)
    guest.run("touch /tmp/stop; while test -e /tmp/stop; do usleep 10000; done")
    assert panel.setting("chip") == "sh1106"
    assert guest.run(f"stat -c '%a %g' {panel.device}/{name}") == "664 44\n"
    take_messages(guest, "no answer")


def test_deferred_probe(board):
    provider = "/sys/bus/platform/drivers/oledemu-supply"
    board.guest.write(f"{provider}/unbind", "vbat")
    panel = board.plug("tinyoled", node(SUPPLIES), **POWERED)
    assert (panel.bound_to(), panel.state()["transfers"], supplies(panel)) == ("", 0, (0, 0))
    board.guest.write(f"{provider}/bind", "vbat")
    board.guest.sleep(1)
    assert_works(panel)
    board.guest.write(f"{panel.driver}/unbind", panel.name)
    assert supplies(panel) == (0, 0)


@pytest.mark.stock
def test_a_failed_probe_names_its_step(board):
    """The kernel has 32 framebuffers, and HDMI has one."""
    panel = board.wire()
    load_tree(board.guest, "tinyoled,address=0x3d")
    board.guest.run("for address in $(seq 16 45) 60; do echo ssd1306-tinyoled $address "
                    "> /sys/bus/i2c/devices/i2c-1/new_device; done")
    said = take_messages(board.guest, "1-003c: ")
    assert [text for text in said if "cannot register the framebuffer" in text]
    assert panel.bound_to() == "" and panel.state()["bytes"] > 1024
    assert_off(panel)
    board.unplug()
    take_messages(board.guest, "no answer")


@pytest.mark.smoke
@pytest.mark.parametrize("line, name", [(24, "dc-gpios"), (25, "reset-gpios")])
def test_gpio_that_cannot_be_had(board, line, name):
    panel = board.plug("tinyoled-spi", node(SUPPLIES, spi=True), lines_fail=1 << line, **POWERED)
    assert (panel.bound_to(), panel.state()["transfers"], supplies(panel)) == ("", 0, (0, 0))
    take_messages(board.guest, "probe .*failed with error")  # worded differently in Linux 6.1
    assert name in take_messages(board.guest, "spi0.0: ")[0]
    panel.set(lines_fail=0)
    board.guest.write(f"{panel.driver}/bind", panel.name)  # so the other line was given back
    assert_works(panel)


@pytest.mark.parametrize("line", [panel_types.VCC, panel_types.VBAT])
@pytest.mark.parametrize("fixed", [False, True])
def test_supply_that_does_not_come_on(board, line, fixed):
    panel = board.plug("tinyoled", node(SUPPLIES), lines_fail=1 << line, **POWERED)
    board.guest.sleep(0.5)
    if fixed:
        panel.set(lines_fail=0)
        assert_works(panel)
    board.guest.write(f"{panel.driver}/unbind", panel.name)
    assert supplies(panel) == (0, 0)
    assert len(take_messages(board.guest, "no answer")) == 1
