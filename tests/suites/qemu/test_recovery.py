# SPDX-License-Identifier: GPL-2.0-only
"""Loose wires, brown-outs, and whatever another program left behind."""

import pytest

from harness.checks import (BUSES, SPI_ERRORS, assert_lit_and_black, assert_off,
                            assert_recovery_showed, assert_shows, assert_works, take_messages)
from harness import pictures, scenes
from harness.panel import load_tree

CUTS = [("tinyoled", "ssd1306 128x64"), ("tinyoled-spi,no_reset", "ssd1306 128x64"),
        ("tinyoled,refresh_ms=30000", "ssd1306 128x64"),
        ("tinyoled,chip=sh1106", "sh1106 128x64"),
        ("tinyoled-spi,no_reset,three_wire,chip=ssd1309", "ssd1309 128x64"),
        ("tinyoled,chip=sh1107,refresh_ms=30000", "sh1107 128x64")]
# The bytes that each takes. Without the upper bound, one could become a whole frame unnoticed.
BYTES = dict(init=range(1061, 1200), frame=range(1024, 1200), scroll=range(129, 300),
             windows=range(48, 128))


def cut_each_byte(guest, action, batch=100):
    """In batches, for the harness takes a request that lasts minutes for a hang."""
    results = []
    while True:
        lines = guest.run(f"guest cuts /dev/fb1 /tmp/before /tmp/after /tmp/pixels {action} "
                          f"{len(results)} {batch}").splitlines()
        results += [tuple(map(int, line.split())) for line in lines]
        if len(lines) < batch:
            return results


def change(what):
    tall = pictures.noise((128, 72))
    before, patched = tall.crop((0, 0, 128, 64)), tall.crop((0, 0, 128, 64))
    for corner in (0, 0), (60, 28), (116, 56):
        patched.paste(pictures.noise((12, 8), 1), corner)
    return before, dict(scroll=tall.crop((0, 3, 128, 67)),
                        windows=patched).get(what, pictures.noise(seed=2))


@pytest.mark.parametrize("line, panel_type, what", [
    *((*cut, "init") for cut in CUTS[:2]),
    *((*cut, "windows") for cut in CUTS),
    *((*cut, "scroll") for cut in CUTS if "sh1107" not in cut[1]),
    # Minutes each under KASAN, for little: the driver learns only which transfer failed.
    *(pytest.param(*cut, "frame", marks=pytest.mark.stock) for cut in CUTS)])
def test_a_cut_at_every_byte(board, line, panel_type, what):
    quiet = line if "refresh" in line else f"{line},refresh_ms=0"
    panel = board.plug(quiet, panel_type=panel_type, reset_line=-1, three_wire=int("three" in line))
    panel.draw_first_frame()
    before, after = change(what)
    for name, data in dict(before=pictures.encode(before), after=pictures.encode(after),
                           pixels=pictures.to_bits(after)).items():
        board.guest.write(f"/tmp/{name}", data)

    results = cut_each_byte(board.guest,
                            f"{panel.backlight}/brightness" if what == "init" else "update")
    assert len(results) in BYTES[what]
    assert [byte for byte, (took, right) in enumerate(results) if took > 1e9 or not right] == []
    state = panel.state()
    assert (state["cuts"], state["noise_shown"]) == (len(results), 0)
    assert what == "init" or not state["blinks"]
    take_messages(board.guest, SPI_ERRORS)


def test_windows_behind_a_refused_one_do_not_wait_for_the_refresh(board):
    panel = board.plug()
    picture = assert_works(panel)
    panel.set(cut_after=8)
    for corner in (0, 0), (60, 30), (120, 56):
        picture.paste(pictures.noise((8, 8), 1), corner)
    panel.record(pixels=True)
    panel.draw(picture)
    assert_shows(panel, picture)
    assert_recovery_showed(panel, picture)


def reset_pulses(panel):
    return sum(event.kind == "L" and not event.data[1] for event in panel.events())


@pytest.mark.parametrize("line, panel_type", [
    ("tinyoled,reset_pin=25", "ssd1306 128x64"), ("tinyoled-spi", "ssd1306 128x64"),
    ("tinyoled,reset_pin=25,chip=sh1106", "sh1106 128x64"),
    ("tinyoled,reset_pin=25,chip=sh1107", "sh1107 128x64")])
@pytest.mark.parametrize("failed_attempts, resets", [(0, 0), (23, 0), (24, 1)])
def test_only_repeated_errors_switch_the_display_off(board, line, panel_type, failed_attempts,
                                                     resets):
    """On I2C, an attempt to recover begins with a read of the status, which is tried twice."""
    panel = board.plug(line, panel_type=panel_type, reset_line=25)
    before = assert_works(panel)
    for seed, byte in enumerate([0, 3, 300, 1000], 1):
        panel.record(pixels=True)
        panel.set(cut_after=byte, cuts_in_a_row=failed_attempts * (1 if "spi" in line else 2))
        after = pictures.noise(seed=seed)
        panel.draw(after)
        assert_shows(panel, after, within=1)
        assert min(reset_pulses(panel), 1) == panel.state()["blinks"] == resets
        assert resets or not panel.stray_pixels(before, after)
        before = after
    take_messages(board.guest, SPI_ERRORS + "|no answer")


@pytest.mark.stock
def test_errors_do_not_add_up_while_pages_get_through(board):
    """Each burst fails 20 attempts, and there is time for a page or two before the next."""
    panel = board.plug()
    assert_works(panel)
    panel.record()
    panel.draw(pictures.noise(seed=1))
    for _ in range(3):
        panel.set(cut_after=0, cuts_in_a_row=40)
        board.guest.sleep(0.04)
    assert_shows(panel, pictures.noise(seed=1))
    assert panel.counters()["errors"] > 60 and not panel.state()["blinks"]


@pytest.mark.parametrize("line", ["tinyoled", "tinyoled,chip=ssd1315", "tinyoled-spi"])
def test_a_cut_in_a_refresh_does_not_show(board, line):
    panel = board.plug(line + ",refresh_ms=400", panel_type="ssd1315 128x64")
    picture = assert_works(panel)
    for byte in range(50):
        panel.settle(0.05)
        panel.record()
        panel.set(cut_after=byte)
        board.guest.sleep(0.6)
        state = panel.state()
        assert state["cut_after"] < 0 and not state["blinks"] and panel.screenshot() == picture
    take_messages(board.guest, SPI_ERRORS)


@pytest.mark.stock
def test_a_cut_in_the_pumps_command_is_followed_by_display_on(board):
    """The cut stops the pump, and no datasheet says that its command alone starts it again."""
    panel = board.plug("tinyoled,refresh_ms=400")
    picture = assert_works(panel)
    panel.settle(0.05)
    panel.record()
    board.guest.sleep(0.45)
    events = panel.events()
    pump = next(number for number, event in enumerate(events) if event.data == b"\x8d\x14")
    assert not [event for event in events if event.data.endswith(b"\xaf")]

    # Each transfer has an address and a control byte. A status read may come in between, and
    # moves the cut to an earlier byte.
    byte = sum(event.size + 2 for event in events[:pump] if event.kind != "R") + 3
    for _ in range(20):
        panel.settle(0.05)
        panel.record()
        panel.set(cut_after=byte)
        board.guest.sleep(0.7)
        cut, = (number for number, event in enumerate(panel.events()) if event.kind == "X")
        if panel.events()[cut].data == b"\x8d":
            break
    else:
        pytest.fail("the command was never cut")
    assert b"\x8d\x14\xaf" in [event.data for event in panel.events()[cut:]]
    assert_shows(panel, picture)


@pytest.mark.parametrize("line", ["tinyoled", "tinyoled,refresh_ms=0", "tinyoled-spi"])
def test_an_error_from_a_brown_out_shows_no_noise(board, line):
    panel = board.plug(line)
    picture = assert_works(panel)
    panel.set(brown_out=1, cut_after=0)
    panel.configure(brightness=99)
    assert_shows(panel, picture)
    assert not panel.state()["noise_shown"]
    take_messages(board.guest, SPI_ERRORS)


@pytest.mark.parametrize("scene", [scenes.sprite, scenes.noise])
def test_a_marginal_bus_does_not_flicker(board, scene):
    panel = board.plug("tinyoled,speed=400000")
    panel.draw_first_frame()
    frames = [scene(step, 0) for step in range(20)]
    panel.set(cut_one_in=5000)
    panel.play(frames, 0.04, count=200 if scene is scenes.noise else 2000)
    assert_shows(panel, frames[-1])
    panel.set(cut_one_in=0)
    state = panel.state()
    assert state["cuts"] > 15 and state["blinks"] <= state["cuts"] // 20
    take_messages(board.guest, "no answer")


NOISY = [("tinyoled", "ssd1306 128x64"), ("tinyoled,speed=1000000", "ssd1306 128x64"),
         ("tinyoled,refresh_ms=0", "ssd1306 128x64"), ("tinyoled", "sh1106 128x64"),
         ("tinyoled,chip=sh1107,speed=400000", "sh1107 128x64")]


@pytest.mark.stock
@pytest.mark.parametrize("line, panel_type, one_in", [
    *((*noisy, 300) for noisy in NOISY), (*NOISY[0], 500), (*NOISY[0], 1000)])
def test_a_noisy_bus_only_gets_slower(board, line, panel_type, one_in):
    """Whole frames, five a second for a minute."""
    panel = board.plug(line, panel_type=panel_type)
    panel.draw_first_frame()
    frames = [pictures.noise(seed=seed) for seed in range(20)]
    before = panel.counters()["frames"]
    panel.set(cut_one_in=one_in)
    panel.play(frames, 0.2, count=300)
    assert_shows(panel, frames[-1], within=2)
    panel.set(cut_one_in=0)
    state = panel.state()
    assert state["cuts"] > 300 and state["blinks"] == 0
    assert panel.counters()["frames"] - before > 200
    take_messages(board.guest, "SH1106")


@pytest.mark.parametrize("line, panel_type", NOISY)
def test_a_panel_comes_on_over_a_noisy_bus(board, line, panel_type):
    panel = board.plug(line, panel_type=panel_type, cut_one_in=300)
    panel.draw(pictures.noise())
    for _ in range(8):
        assert_shows(panel, pictures.noise(), within=2)
        panel.configure(brightness=0)
        panel.settle()
        panel.configure(brightness=99)
    panel.set(cut_one_in=0)
    assert not panel.state()["noise_shown"]
    take_messages(board.guest, "SH1106|no answer")


@pytest.mark.parametrize("overlay", BUSES)
def test_a_lost_command_byte_does_not_spoil_later_whole_frames(board, overlay):
    """The parameters of a window that has lost its command run as commands: 127 is a start line."""
    panel = board.plug(overlay)
    panel.draw_first_frame()
    frames = [pictures.noise(seed=seed) for seed in range(6)]
    for byte in range(7):
        panel.set(lose_command_after=byte)
        panel.play(frames, 0.2)
        assert panel.state()["lose_command_after"] < 0 and panel.screenshot() == frames[-1], byte
    panel.take_reports()  # of the commands that lost a byte


@pytest.mark.parametrize("line, panel_type", [
    ("tinyoled", "ssd1306 128x64"), ("tinyoled-spi", "ssd1306 128x64"),
    ("tinyoled,chip=sh1106", "sh1106 128x64")])
@pytest.mark.parametrize("size, frames", [((128, 64), 1), ((64, 16), 1), ((12, 16), 8)])
def test_a_lost_byte_does_not_shift_an_animation(board, line, panel_type, size, frames):
    panel = board.plug(line + ",refresh_ms=0", panel_type=panel_type)
    film = [pictures.noise(size, seed).crop((0, 0, 128, 64)) for seed in range(frames + 3)]
    panel.play(film[:2], 0.12)
    panel.set(lose_after=5)
    panel.play(film[2:], 0.12)
    assert panel.state()["lose_after"] < 0 and panel.screenshot() == film[-1]


@pytest.mark.smoke
@pytest.mark.parametrize("at_probe", [True, False])
def test_unplugged_for_minutes(board, at_probe):
    panel = board.plug(unplugged=int(at_probe))
    if not at_probe:
        panel.draw_first_frame()
    panel.set(unplugged=1)
    panel.record()
    for seed in range(6):
        panel.draw(pictures.noise(seed=seed))
        board.guest.sleep(30)
    panel.configure(brightness=33, invert=1)
    assert panel.setting("state") == "unreachable"

    tries = [event.start for event in panel.events()]
    gaps = [(later - earlier) / 1e9 for earlier, later in zip(tries, tries[1:])]
    first_slow = next(number for number, gap in enumerate(gaps) if gap > 1)
    assert sum(gaps[:first_slow]) < 2 and 1 < min(gaps[first_slow:]) and max(gaps) <= 2

    panel.set(brown_out=1, unplugged=0)
    assert_shows(panel, pictures.from_bits(panel.size, bytes(
        1 - bit for bit in pictures.to_bits(pictures.noise(seed=5)))), within=3)
    assert (panel.state()["contrast"], panel.setting("state")) == (33, "lit")
    lost, back = take_messages(board.guest, "1-003c: (no answer|the panel)")
    assert "wiring" in lost and "0x3d" in lost and "back" in back


def test_a_lost_switch_off_is_repeated(board):
    panel = board.plug()
    panel.set(unplugged=1)
    panel.blank(4)
    board.guest.sleep(20)
    panel.set(unplugged=0)
    board.guest.sleep(2)
    assert_off(panel)
    assert len(take_messages(board.guest, "no answer")) == 1


@pytest.mark.parametrize("dead_line, wires", [
    ("tinyoled,address=0x3d", dict(address=0x3d)), ("tinyoled,i2c3", dict(bus=3, hang_ms=3000))])
def test_dead_panel_does_not_stall_another(board, dead_line, wires):
    panel, dead = board.wire(), board.wire(slot=1, **wires)
    load_tree(board.guest, "tinyoled", dead_line)
    panel.draw_first_frame()
    dead.set(unplugged=1)
    for seed in range(8):
        dead.draw(pictures.noise(seed=seed))
        panel.draw(pictures.noise(seed=seed))
        assert_shows(panel, pictures.noise(seed=seed), within=0.2)
    dead.set(unplugged=0)
    assert_shows(dead, pictures.noise(seed=7), within=5)
    take_messages(board.guest, "no answer")


@pytest.mark.smoke
@pytest.mark.parametrize("panel_type", ["ssd1306 128x64", "sh1106 128x64"])
def test_the_status_poll_finds_a_silent_reset(board, panel_type):
    panel = board.plug(panel_type=panel_type)
    picture = assert_works(panel)
    for delay in 0.1, 0.5, 0.9:
        board.guest.sleep(delay)
        panel.set(brown_out=1)
        assert_shows(panel, picture, within=3)
    assert panel.state()["noise_shown"] == 0


@pytest.mark.parametrize("fields, polls", [
    ({}, range(9, 12)), (dict(stuck_status=0x40), [0, 1]), (dict(stuck_status=0), [0]),
    (dict(reads_fail=1), [0])])
def test_only_a_status_that_works_is_polled(board, fields, polls):
    """One that says only "off" is read once after each refresh, in case it has begun to work."""
    panel = board.plug(**fields)
    panel.draw_first_frame()
    board.guest.sleep(70)  # detection keeps trying a chip that cannot be read for a minute
    panel.record()
    board.guest.sleep(10)
    state = panel.state()
    assert state["reads"] in polls and state["blinks"] == 0


@pytest.mark.parametrize("change, blinks", [
    (dict(stuck_status=0x40), 1), (dict(reads_fail=1), 1), (dict(cut_after=1), 0)])
def test_status_that_stops_working_does_not_keep_the_panel_blinking(board, change, blinks):
    panel = board.plug()
    panel.draw_first_frame()
    picture = assert_works(panel)
    panel.set(**change)
    board.guest.sleep(15)
    assert panel.screenshot() == picture and panel.state()["blinks"] == blinks


DAMAGE = [dict(brown_out=1), dict(scramble=1), dict(remap=0, scramble=1), dict(reverse=0),
          dict(start_line=17), dict(offset=5), dict(multiplex=32), dict(alternate=0, swapped=1),
          dict(invert=1), dict(all_on=1), dict(zoom=1), dict(fade=1), dict(pump=0), dict(on=0),
          dict(mode=1, scramble=1), dict(scrolling=1, scramble=1), dict(contrast=1, invert=1)]


@pytest.mark.parametrize("overlay", BUSES)
def test_any_corruption_is_repaired_within_the_period(board, overlay):
    panel = board.plug(overlay + ",refresh_ms=3000")
    picture = assert_works(panel)
    for number, damage in enumerate(DAMAGE):
        board.guest.sleep(0.37 * (number % 7))
        panel.settle(0.02)
        panel.set(bytes=0, **damage)
        # The corruption shows, unless a background refresh got there first.
        assert panel.screenshot() != picture or panel.state()["bytes"] > 20
        assert_shows(panel, picture, within=3)
    state = panel.state()
    assert (state["contrast"], state["noise_shown"]) == (0xcf, 0)


def test_bytes_lost_unseen_on_spi_are_resent_within_the_period(board):
    panel = board.plug("tinyoled-spi,refresh_ms=3000,scroll_direction=left")
    panel.draw_first_frame()
    panel.set(unplugged=1)
    panel.configure(scroll_direction="none", brightness=33)
    panel.settle()
    panel.set(unplugged=0)
    panel.draw(pictures.noise())
    panel.settle()
    assert "while scrolling" in panel.take_reports()[0]  # the stop was lost
    panel.set(frames=40)
    assert_shows(panel, pictures.noise(), within=3)
    assert (panel.state()["scrolling"], panel.state()["contrast"]) == (0, 33)


def test_refresh_gets_through_a_busy_client(board):
    panel = board.plug("tinyoled-spi,speed=100000,refresh_ms=4000")
    panel.draw_first_frame()
    frames = [pictures.noise(seed=seed) for seed in range(4)]
    panel.set(reverse=0)
    panel.play(frames, 0.05, count=80)
    assert panel.state()["reverse"]
    assert_shows(panel, frames[-1])


@pytest.mark.parametrize("chip", ["ssd1306", "sh1106"])
def test_refresh_is_invisible_and_cheap(board, chip):
    panel = board.plug(f"tinyoled,chip={chip}", panel_type=f"{chip} 128x64")
    picture = assert_works(panel)
    panel.record(pixels=True)
    board.guest.sleep(180)
    events, state = panel.events(), panel.state()
    assert sum(event.size for event in events if event.kind == "D") >= 6 * 1024
    assert {event.pixels_hash for event in events} == {pictures.pixels_hash(picture)}
    assert state["blinks"] == 0 and state["clocks"] < 180 * 1000


def test_refresh_yields_to_a_frame(board):
    panel = board.plug("tinyoled,refresh_ms=200")
    panel.draw_first_frame()
    frames = [pictures.dark() for _ in range(40)]
    for x, frame in enumerate(frames):
        frame.putpixel((x, 0), 255)
    panel.record(pixels=True)
    writes = panel.play(frames, 0.037)
    events, delays = panel.events(), []
    for frame, (_, written) in zip(frames, writes):
        shown = next(e for e in events if e.pixels_hash == pictures.pixels_hash(frame))
        # Without its own addressing and data, what was on the bus since the write?
        ahead = [e for e in events if e.end > written and e.end < shown.start][:-1]
        delays.append(sum(9 * e.size + 20 for e in ahead if e.start > written - 12e6))
    assert 500 < max(delays) <= 1172 + 170


@pytest.mark.parametrize("darken", [dict(brightness=0), dict(idle_off=1), None])
def test_no_traffic_and_no_wake_ups(board, darken):
    panel = board.plug("tinyoled" if darken else "tinyoled,refresh_ms=0")
    assert_works(panel)
    panel.configure(**darken or {})
    board.guest.sleep(3)
    panel.record()
    before = panel.counters()["wakeups"]
    board.guest.sleep(300)
    assert panel.state()["transfers"] == 0 and panel.counters()["wakeups"] == before


LEFT_BEHIND = {
    "scrolling": [0xa3, 8, 24, 0x29, 0, 0, 7, 7, 1, 0x2f],
    "inverted": [0xa7, 0xa5],
    "zoomed and fading": [0xd6, 1, 0x23, 0x30],
    "start line": [0x55, 0xd3, 9, 0xa8, 31, 0xda, 0x22, 0xa0, 0xc0],
    "vertical mode": [0x20, 1, 0x21, 9, 20, 0x22, 2, 3],
    "mid-command": [0x26],
    "mid-window": [0x20, 0, 0x21, 5],
}


@pytest.mark.parametrize("overlay", ["tinyoled", "tinyoled-spi,no_reset"])
@pytest.mark.parametrize("state", LEFT_BEHIND)
def test_starts_from_any_state(board, overlay, state):
    panel = board.wire(spi="spi" in overlay, reset_line=-1)
    panel.feed(0x8d, 0x14, 0xaf, *LEFT_BEHIND[state])
    panel.set(frames=50)
    load_tree(board.guest, overlay)
    assert_lit_and_black(panel)
    assert_works(panel)


@pytest.mark.parametrize("chip", ["ssd1306", "ssd1315", "ssd1309", "ssd1305"])
@pytest.mark.parametrize("command", [0x26, 0x29])
def test_the_longest_commands_swallow_nothing_that_matters(board, chip, command):
    """Display-off comes first, so that is what would be lost."""
    panel = board.wire(f"{chip} 128x64", spi=True, reset_line=-1)
    panel.feed(0xaf, command)
    load_tree(board.guest, f"tinyoled-spi,no_reset,chip={chip}")
    assert panel.state()["blinks"] == 1
    assert_works(panel)


def test_starts_from_a_locked_ssd1309(board):
    panel = board.wire("ssd1309 128x64")
    panel.feed(0xfd, 0x16)
    load_tree(board.guest, "tinyoled,chip=ssd1309")
    assert_lit_and_black(panel)
    assert_works(panel)
