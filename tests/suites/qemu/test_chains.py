# SPDX-License-Identifier: GPL-2.0-only
"""Many short windows in one transfer, on I2C adapters that are slow to start one."""

import pytest

from harness.checks import assert_recovery_showed, assert_shows, assert_works, take_messages
from harness import measure, other_drivers, pictures, scenes

FAST = "tinyoled,speed=400000,chain_writes=1"
QUIET = FAST + ",refresh_ms=0"
SLOW = dict(message_ns=1000000)


def stars(panel, step):
    return scenes.starfield(step, 1).resize(panel.size)


def toggle_scattered_pixels(picture):
    for place in (3, 2), (60, 5), (120, 30), (50, 60):
        picture.putpixel(place, 255 - picture.getpixel(place))
    return picture


def show_stars(panel, steps=3):
    """Let the driver measure the bus, and return how many chains a few steps then take."""
    assert_works(panel)
    panel.draw(stars(panel, 0))
    panel.settle(0.15)
    before = panel.counters()["chains"]
    panel.record(pixels=True)
    frames = [stars(panel, step) for step in range(steps + 1)]
    for frame in frames[1:]:
        panel.draw(frame)
        assert_shows(panel, frame)
    assert not panel.stray_pixels(*frames)
    return panel.counters()["chains"] - before


@pytest.mark.smoke
@pytest.mark.parametrize("parameters, panel_type, chains", [
    ("", "ssd1306 128x64", 3), (",chip=sh1106", "sh1106 128x64", 3),
    (",chip=sh1107,height=128", "sh1107 128x128", 6)])
def test_scattered_changes_share_transfers(board, parameters, panel_type, chains):
    panel = board.plug(QUIET + parameters, panel_type=panel_type, **SLOW)
    assert show_stars(panel) == chains
    assert panel.state()["transfers"] <= 2 * chains


@pytest.mark.stock
@pytest.mark.parametrize("name", ["24 particles", "starfield"])
@pytest.mark.parametrize("host, saving", [(dict(call_ns=100000), 0.2), (SLOW, 0.5)])
def test_what_chains_save(board, name, host, saving):
    panel = board.plug(QUIET, **host)
    assert_works(panel)
    chained = measure.run_scene(panel, name, seed=1, steps=8).wire_us
    panel.configure(chain_writes=0)
    assert chained <= (1 - saving) * measure.run_scene(panel, name, seed=1, steps=8).wire_us


@pytest.mark.stock
@pytest.mark.parametrize("line, fields", [
    (QUIET, {}), (QUIET + ",chain_writes=0", SLOW),
    ("tinyoled-spi,chain_writes=1", dict(call_ns=500000))])
def test_no_chains(board, line, fields):
    panel = board.plug(line, **fields)
    assert show_stars(panel) == 0 and panel.state()["mode"] == 0


@pytest.mark.parametrize("parameters, chip, default", [
    *((f",chip={chip}", chip, 0) for chip in ("ssd1305", "ssd1306", "ssd1309", "ssd1315")),
    (",page_mode", "ssd1306", 0), (",chip=sh1106", "sh1106", 1), (",chip=sh1107", "sh1107", 1),
    ("", "sh1106", 1), (",chain_writes=0", "sh1106", 0), (",chip=ch1116", "ch1116", 0)])
def test_by_default_only_the_chips_of_sino_wealth_get_chains(board, parameters, chip, default):
    """A multiplexer makes any adapter slow enough."""
    panel = board.plug(f"tinyoled,channel=0{parameters}", panel_type=f"{chip} 128x64", mux=0x70,
                       channel=0)
    assert (bool(show_stars(panel)), panel.setting("chain_writes")) == (default, str(default))
    take_messages(board.guest, "SH1106")


@pytest.mark.parametrize("written, values", [({}, "010"), (dict(chain_writes=0), "000"),
                                             (dict(chain_writes=1), "111")])
def test_the_default_follows_the_chip_that_is_detected(board, written, values):
    panel = board.plug(unplugged=1)
    panel.configure(**written)
    seen = panel.setting("chain_writes")
    for chip in "sh1106", "ssd1306":
        panel = board.wire(f"{chip} 128x64", **SLOW)
        board.guest.sleep(3)
        seen += panel.setting("chain_writes")
        assert bool(show_stars(panel)) == int(seen[-1])
    assert seen == values
    take_messages(board.guest, "driven as an|no answer")


def test_switching_them_off_leaves_page_mode(board):
    panel = board.plug(QUIET, **SLOW)
    assert show_stars(panel) and panel.state()["mode"] == 2
    panel.configure(chain_writes=0)
    assert show_stars(panel) == 0 and panel.state()["mode"] == 0


def test_a_chain_after_a_narrow_window(board):
    """The emulator complains if the window is still set when data arrives in page mode."""
    panel = board.plug(QUIET, **SLOW)
    picture = assert_works(panel)
    picture.paste(pictures.noise((40, 24), 1), (8, 8))
    panel.draw(picture)
    assert_shows(panel, picture)
    assert panel.state()["mode"] == 0

    panel.draw(toggle_scattered_pixels(picture))
    assert_shows(panel, picture)
    assert panel.state()["mode"] == 2 and not panel.take_reports()


def test_a_chain_holds_the_bus_no_longer_than_a_frame_does(board):
    panel = board.plug("tinyoled,refresh_ms=0,chain_writes=1", **SLOW)
    assert show_stars(panel) == 3
    assert 10e6 < panel.state()["longest_ns"] - SLOW["message_ns"] <= 12e6


def test_the_background_refresh_between_chains(board):
    panel = board.plug(FAST + ",refresh_ms=200", keeps_column_start=1, **SLOW)
    assert_works(panel)
    frames = [stars(panel, step) for step in range(20)]
    panel.draw(frames[0])
    assert_shows(panel, frames[0])
    panel.record(pixels=True)
    panel.play(frames, 0.02)
    assert_shows(panel, frames[-1])
    assert panel.counters()["chains"] >= 10 and panel.state()["bytes"] > 2048
    assert not panel.stray_pixels(*frames)


@pytest.mark.stock
def test_a_cut_at_every_byte_of_a_chain(board):
    """The control bytes are cut too, and so is the switch to page mode."""
    panel = board.plug(QUIET, **SLOW)
    picture = assert_works(panel)
    for cut in range(100):
        toggle_scattered_pixels(picture)
        before = panel.counters()
        panel.set(cut_after=cut)
        panel.draw(picture)
        assert_shows(panel, picture, within=0.2)
        assert panel.counters()["chains"] > before["chains"]
        if panel.counters()["errors"] == before["errors"]:
            break
    assert 40 < cut < 99


def test_the_windows_of_a_refused_chain_do_not_wait_for_the_refresh(board):
    """With the refresh on, the driver can tell that RAM is intact, and resends only some pages."""
    panel = board.plug(FAST, **SLOW)
    picture = assert_works(panel)
    chains = panel.counters()["chains"]
    panel.set(cut_after=2)
    panel.record(pixels=True)
    panel.draw(toggle_scattered_pixels(picture))
    assert_shows(panel, picture)
    assert panel.counters()["chains"] > chains and panel.state()["cuts"] == 1
    assert_recovery_showed(panel, picture)


@pytest.mark.stock
@pytest.mark.parametrize("chip, parameters", [
    ("ssd1315", ""), ("ssd1309", ""), ("sh1106", ""), ("ssd1306", ",chip=ssd1315"),
    ("ssd1305", ",chip=sh1106"), ("clone", ",page_mode")])
def test_chip_under_another_name(board, chip, parameters):
    panel = board.plug(QUIET + parameters, panel_type=f"{chip} 128x64", **SLOW)
    assert show_stars(panel) == 3
    assert_works(panel, 1)
    board.unplug(check_reports=False)
    take_messages(board.guest, "SH1106")


@pytest.mark.parametrize("parameters", ["", ",keep_lit"])
def test_the_next_program_finds_the_usual_mode(board, parameters):
    panel = board.plug(QUIET + parameters, **SLOW)
    assert show_stars(panel) and panel.state()["mode"] == 2
    board.guest.write(f"{panel.driver}/unbind", panel.name)
    assert panel.state()["mode"] == 0 and not panel.take_reports()
    for is_data, values in other_drivers.Luma().display(pictures.noise()):
        panel.feed(*values, data=is_data)
    assert panel.screenshot() == pictures.noise()
    board.unplug(check_reports=False)
