# SPDX-License-Identifier: GPL-2.0-only
"""Panels that share a multiplexer, an SPI bus, a D/C line or a reset line."""

import pytest

from harness.checks import assert_shows, assert_works, take_messages
from harness import panel_types, pictures
from harness.devicetree import SPI1_3CS
from harness.panel import load_tree


def assert_all_draw_at_once(panels, frames=4):
    """One program for each panel plays its own noise. No panel may ever show another pixel."""
    guest, scenes = panels[0].guest, []
    for number, panel in enumerate(panels):
        panel.draw_first_frame()
        scenes.append([pictures.noise(panel.size, 10 * number + seed) for seed in range(2)])
        guest.write(f"/tmp/frames{number}", b"".join(map(pictures.encode, scenes[-1])))
        panel.record(pixels=True)
    guest.run("".join(f"guest play write {panel.fb} /tmp/frames{number} {frames} 700 & "
                      for number, panel in enumerate(panels)) + "wait")
    for panel, scene in zip(panels, scenes):
        assert_shows(panel, scene[-1], within=2)
        assert not panel.stray_pixels(pictures.dark(panel.size), *scene)
        assert panel.counters()["errors"] == 0


def count_resets(panel):
    return sum(event.kind == "L" and event.data == bytes([25, 0]) for event in panel.events())


def test_eight_panels_behind_a_multiplexer(board):
    panels = [board.wire(slot=number, mux=0x70, channel=number) for number in range(8)]
    load_tree(board.guest, *(f"tinyoled,channel={number},speed=400000" for number in range(8)))
    assert_all_draw_at_once(panels)


@pytest.mark.smoke
@pytest.mark.parametrize("words, wires, hz", [
    ("channel=5", dict(mux=0x70, channel=5), 100000),
    ("speed=400000,channel=0,reset_pin=4", dict(mux=0x70, channel=0, reset_line=4), 400000),
    ("channel=7,i2c3,mux=0x77,address=0x3d,speed=400000",
     dict(bus=3, mux=0x77, channel=7, address=0x3d), 400000),
    ("channel=3,mux_chip=pca9546", dict(mux=0x70, channel=3), 100000)])
def test_the_speed_applies_to_the_multiplexers_bus(board, words, wires, hz):
    panel = board.plug(f"tinyoled,{words}", **wires)
    assert_works(panel)
    state = panel.state()
    assert state["wire_ns"] == state["clocks"] * 10**9 // hz


def test_the_same_address_behind_two_multiplexers(board):
    panels = [board.wire(slot=number, mux=0x70 + number, channel=1) for number in range(2)]
    load_tree(board.guest, "tinyoled,channel=1", "tinyoled,mux=0x71,channel=1")
    assert_all_draw_at_once(panels)


@pytest.mark.parametrize("words, cs", [("spi1", 0), ("cs=1,spi1", 1), ("spi1,cs=2", 2)])
def test_spi1(board, words, cs):
    panel = board.wire(spi=True, bus=panel_types.SPI + 1, address=cs)
    load_tree(board.guest, '&spi0 { status = "okay"; };', SPI1_3CS, f"tinyoled-spi,{words}")
    assert_works(panel)
    # Every other chip select is left to its spidev node.
    assert board.guest.run("cd /sys/bus/spi/devices; grep -l placeholder */modalias").split() == [
        f"{name}/modalias" for name in ("spi0.0", "spi0.1", "spi1.0", "spi1.1", "spi1.2")
        if name != panel.name]


@pytest.mark.smoke
@pytest.mark.parametrize("second, wires", [
    ("cs=1,reset_pin=23", dict(address=1, reset_line=23)), ("cs=1", dict(address=1)),
    ("spi1", dict(bus=panel_types.SPI + 1))])
def test_two_panels_share_dc(board, second, wires):
    """On a slow bus each transfer sleeps, so the other panel's worker runs in the middle of it."""
    panels = board.wire(spi=True), board.wire(slot=1, spi=True, **wires)
    load_tree(board.guest, SPI1_3CS, "tinyoled-spi,speed=200000,max_transfer=40",
              f"tinyoled-spi,speed=200000,max_transfer=40,{second}")
    assert_all_draw_at_once(panels, frames=40)

    senders = [number for _, number in sorted(
        (event.start, number) for number, panel in enumerate(panels) for event in panel.events())]
    assert sum(one != other for one, other in zip(senders, senders[1:])) > 20


@pytest.mark.parametrize("leaving", [0, 1])
def test_shared_lines_outlive_either_panel(board, leaving):
    panels = [board.wire(spi=True), board.wire(slot=1, spi=True, address=1)]
    load_tree(board.guest, "tinyoled-spi", "tinyoled-spi,cs=1")
    gone, staying = panels[leaving], panels[1 - leaving]
    board.guest.write(f"{gone.driver}/unbind", gone.name)
    assert_works(staying)
    board.guest.write(f"{gone.driver}/bind", gone.name)
    assert_all_draw_at_once(panels)

    for panel in panels:
        board.guest.write(f"{panel.driver}/unbind", panel.name)
    assert "|dc" not in board.guest.run("cat /sys/kernel/debug/gpio")


@pytest.mark.parametrize("lines, wires", [
    (["tinyoled-spi", "tinyoled-spi,cs=1"], [dict(spi=True), dict(spi=True, address=1)]),
    (["tinyoled,reset_pin=25", "tinyoled-spi"], [dict(reset_line=25), dict(spi=True)])])
def test_a_shared_reset_line_never_blanks_the_other_panel(board, lines, wires):
    first, second = (board.wire(slot=slot, **fields) for slot, fields in enumerate(wires))
    first.record()
    load_tree(board.guest, *lines)
    assert count_resets(first) == 1

    picture = assert_works(first)
    first.record(pixels=True)
    assert_works(second)
    second.configure(bl_power=4)
    second.settle()
    second.configure(bl_power=0)
    assert_works(second, seed=1)
    board.guest.write(f"{second.driver}/unbind", second.name)
    board.guest.write(f"{second.driver}/bind", second.name)
    second.settle()
    assert count_resets(first) == 0 and first.screenshot() == picture


def test_a_line_is_not_shared_between_dc_and_reset(board):
    first, second = board.wire(spi=True), board.wire(slot=1, spi=True, address=1, dc_line=5)
    load_tree(board.guest, "tinyoled-spi", "tinyoled-spi,cs=1,dc_pin=5,reset_pin=24")
    assert sorted([first.bound_to(), second.bound_to()]) == ["", "tinyoled"]
    assert len(take_messages(board.guest, "EBUSY: cannot get|error -16")) == 2
