# SPDX-License-Identifier: GPL-2.0-only
"""The 8080 and 6800 buses. The emulator reports broken timing, which fails any of these."""

import pytest

from harness.checks import assert_off, assert_shows, assert_works, take_messages
from harness import measure, pictures

PARALLEL = "tinyoled-parallel"
READABLE = [f"{PARALLEL},rd_pin=22,cs_pin=27", f"{PARALLEL},enable_pin=22,rw_pin=23,cs_pin=27"]
WRITE_ONLY = [PARALLEL, f"{PARALLEL},enable_pin=0"]


@pytest.mark.smoke
@pytest.mark.parametrize("line", [
    *READABLE, *WRITE_ONLY, f"{PARALLEL},no_reset,rd_pin=25,wr_pin=4,dc_pin=17",
    PARALLEL + "".join(f",d{bit}_pin={bit}" for bit in range(8)),
    PARALLEL + "".join(f",d{bit}_pin={15 - bit}" for bit in range(8))])
def test_wiring(board, line):
    panel = board.plug(line)
    assert_works(panel)
    assert panel.setting("chip") == "ssd1306" and not panel.state()["noise_shown"]
    panel.blank(4)
    assert_off(panel)
    panel.blank(0)
    assert_shows(panel, measure.Console(panel).write("parallel"))


@pytest.mark.stock
@pytest.mark.parametrize("line", READABLE)
@pytest.mark.parametrize("chip", ["ssd1306", "ssd1315", "ssd1309", "ssd1305", "sh1106", "sh1107"])
def test_timing_where_a_call_takes_no_time(board, line, chip):
    panel = board.plug(f"{line},chip={chip}", panel_type=f"{chip} 128x64")
    assert_works(panel)
    panel.set(free_ns=panel.state()["quickest_ns"], reads=0)
    assert_works(panel, seed=1)
    board.guest.sleep(1.5)
    assert panel.state()["reads"] and not panel.take_reports()

    panel.set(free_ns=100000)  # as if the driver did not wait
    assert_works(panel, seed=2)
    panel.set(free_ns=0)
    assert "cycle too short 00" in panel.take_reports()


def test_a_byte_takes_one_call_for_its_data_and_two_for_the_strobe(board):
    panel = board.plug(f"{PARALLEL},refresh_ms=0")
    panel.set(gpio_calls=0, bytes=0)
    panel.draw(pictures.noise())
    assert_shows(panel, pictures.noise())
    state = panel.state()
    assert state["bytes"] > 1000 and 0 < state["gpio_calls"] - 3 * state["bytes"] < 10


@pytest.mark.parametrize("line, fields, seconds", [
    *((line, {}, 3) for line in READABLE), *((line, {}, 30) for line in WRITE_ONLY),
    (READABLE[0], dict(reads_fail=1), 30)])
def test_it_recovers_from_a_reset(board, line, fields, seconds):
    panel = board.plug(line, **fields)
    picture = assert_works(panel)
    panel.set(brown_out=1)
    assert_shows(panel, picture, within=seconds)
    state = panel.state()
    assert bool(state["reads"]) == (seconds == 3) and not state["noise_shown"]


def test_unplugged_and_back(board):
    panel = board.plug(READABLE[0])
    assert_works(panel)
    panel.set(unplugged=1)
    panel.draw(pictures.noise(seed=9))
    board.guest.sleep(10)
    panel.set(brown_out=1, unplugged=0)
    assert_shows(panel, pictures.noise(seed=9), within=3)


def test_suspend_and_rebind(board):
    panel = board.plug(READABLE[1])
    picture = assert_works(panel)
    panel.set(blinks=0)
    board.guest.suspend()
    assert_shows(panel, picture)
    assert panel.state()["blinks"] == 1
    board.guest.write(f"{panel.driver}/unbind", panel.name)
    assert_off(panel)
    board.guest.write(f"{panel.driver}/bind", panel.name)
    assert_works(panel, seed=1)


LINES = {"data": ", ".join(f"<&gpio {line} 0>" for line in range(8)), "dc": "<&gpio 24 0>",
         "wr": "<&gpio 23 1>"}


def node(**changes):
    gpios = "".join(f"{name}-gpios = {cells};" for name, cells in {**LINES, **changes}.items()
                    if cells)
    return f'&{{/}} {{ parallel {{ compatible = "solomon,ssd1306-tinyoled"; {gpios} }}; }};'


@pytest.mark.parametrize("changes, message", [
    (dict(data=""), "data-gpios has 0 lines; allowed: 8"),
    (dict(data=LINES["data"] + ", <&gpio 9 0>"), "data-gpios has 9 lines; allowed: 8"),
    (dict(dc=""), "dc-gpios is missing; allowed: a D/C line"),
    (dict(wr=""), "wr-gpios and enable-gpios are both missing; allowed: one"),
    (dict(enable="<&gpio 9 0>"), "wr-gpios and enable-gpios are both set; allowed: one"),
    (dict(rw="<&gpio 9 0>"), "rw-gpios is set; allowed: only with enable-gpios"),
    (dict(wr="", enable="<&gpio 9 0>", rd="<&gpio 10 1>"),
     "rd-gpios is set; allowed: only with wr-gpios"),
    (dict(dc="<&gpio 23 0>"), "cannot get dc-gpios"),
    (dict(dc="<&gpio 7 0>"), "cannot get data-gpios")])
def test_bad_node(board, changes, message):
    board.plug(node(**changes))
    assert board.guest.run("ls /sys/bus/platform/devices/parallel/").split().count("driver") == 0
    take_messages(board.guest, "probe .*failed with error")
    said, = take_messages(board.guest, "tinyoled parallel: ")
    assert said.endswith(message)


def test_wrong_polarity_gets_a_warning(board):
    board.plug(node(wr="<&gpio 23 0>"))
    assert len(take_messages(board.guest, "wr-gpios is active high")) == 1
