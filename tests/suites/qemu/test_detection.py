# SPDX-License-Identifier: GPL-2.0-only
"""An SH1106 that is sold as an SSD1306."""

import errno

import pytest

from harness.checks import (assert_lit_and_black, assert_off, assert_shows, assert_works,
                            take_messages)
from harness import pictures
from harness.panel import load_tree


@pytest.mark.parametrize("late", [False, True])
def test_sh1106_sold_as_ssd1306_is_detected(board, late):
    panel = board.plug(panel_type="sh1106 128x64", unplugged=int(late))
    panel.set(unplugged=0)
    assert_works(panel)
    panel.blank(4)
    assert_off(panel)
    panel.blank(0)
    assert_works(panel)
    assert len(take_messages(board.guest, "SH1106")) == 1
    assert panel.setting("chip") == "sh1106"
    # A file that was made before the detection stays. One that is missing cannot be created.
    with pytest.raises(OSError) as error:
        panel.setting("scroll_step")
    assert error.value.errno == (errno.EOPNOTSUPP if late else errno.ENOENT)
    with pytest.raises(OSError) as error:
        panel.configure(scroll_step=2)
    assert error.value.errno == (errno.EOPNOTSUPP if late else errno.EACCES)
    assert ("scroll_direction" in board.guest.run(f"ls {panel.device}/")) == late


@pytest.mark.parametrize("chips", [("sh1106", "ssd1306", "sh1106"), ("ssd1306", "sh1106")])
@pytest.mark.parametrize("pause", [0, 5])
def test_a_panel_is_replaced_by_one_of_the_other_chip(board, chips, pause):
    panel = board.plug(panel_type=f"{chips[0]} 128x64")
    picture = assert_works(panel)
    for chip in chips[1:]:
        panel.set(unplugged=1)
        board.guest.sleep(pause)
        panel = board.wire(f"{chip} 128x64")
        assert_shows(panel, picture, within=3)
        assert panel.setting("chip") == chip and not panel.take_reports()
        picture = assert_works(panel, 1)
    assert len(take_messages(board.guest, "driven as an")) == len(chips) - (chips[0] == "ssd1306")
    take_messages(board.guest, "no answer")


@pytest.mark.parametrize("fields", [{}, dict(reads_fail=1), dict(stuck_status=0x08),
                                    dict(stuck_status=0xff)])
def test_ssd1306_is_not_mistaken(board, fields):
    panel = board.plug(**fields)
    assert_works(panel)
    assert panel.setting("chip") == "ssd1306"


@pytest.mark.parametrize("line, fields", [
    ("tinyoled,no_detect", {}), ("tinyoled,chip=ssd1309", {}), ("tinyoled", dict(reads_fail=1))])
def test_no_detection(board, line, fields):
    panel = board.plug(line, panel_type="sh1106 128x64", **fields)
    assert panel.setting("chip") != "sh1106"
    board.guest.write(f"{panel.driver}/unbind", panel.name)
    assert "unknown command 20" in panel.take_reports()


def detected(board, panel):
    assert_lit_and_black(panel)
    assert panel.setting("chip") == "sh1106"
    assert_works(panel)
    assert len(take_messages(board.guest, "driven as an SH1106")) == 1


def test_a_refused_byte_does_not_hide_it(board):
    panel = board.plug(panel_type="sh1106 128x64", instant=1)
    for byte in range(45):
        board.guest.write(f"{panel.driver}/unbind", panel.name)
        panel.set(cut_after=byte, brown_out=1)
        board.guest.write(f"{panel.driver}/bind", panel.name)
        panel.settle()
        assert (panel.setting("chip"), panel.state()["cut_after"]) == ("sh1106", -1), byte
    take_messages(board.guest, "SH1106")


@pytest.mark.parametrize("kind", ["lose_after", "lose_command_after"])
def test_a_byte_that_is_lost_unseen_does_not_hide_it(board, kind):
    panel = board.plug(panel_type="sh1106 128x64", instant=1)
    for byte in range(4 if kind == "lose_after" else 40):
        board.guest.write(f"{panel.driver}/unbind", panel.name)
        panel.set(brown_out=1, **{kind: byte})
        board.guest.write(f"{panel.driver}/bind", panel.name)
        assert (panel.setting("chip"), panel.state()[kind]) == ("sh1106", -1), byte
    panel.take_reports()  # of the commands that lost a byte
    take_messages(board.guest, "SH1106")


@pytest.mark.parametrize("line", ["tinyoled", "tinyoled,refresh_ms=0", "tinyoled,col_offset=2"])
@pytest.mark.parametrize("draws", ["meanwhile", "afterwards"])
def test_reads_that_fail_at_first_do_not_hide_it(board, line, draws):
    panel = board.plug(line, panel_type="sh1106 128x64", reads_fail=1)
    if draws == "meanwhile":
        panel.draw(pictures.noise())
    board.guest.sleep(1)
    panel.set(reads_fail=0)
    if draws == "afterwards":
        panel.draw(pictures.noise())
    assert_shows(panel, pictures.noise(), within=2)
    assert panel.setting("chip") == "sh1106"
    panel.take_reports()  # of the SSD1306's commands that it got meanwhile
    take_messages(board.guest, "SH1106|no answer")


def test_a_chip_that_can_never_be_read_is_given_up_on(board):
    panel = board.plug("tinyoled,refresh_ms=0", reads_fail=1)
    picture = assert_works(panel)
    panel.record()
    board.guest.sleep(600)
    events = panel.events()
    assert 0 < len(events) <= 8 and events[-1].start - events[0].start < 80e9
    assert panel.screenshot() == picture and not panel.state()["blinks"]


def test_its_settings_are_refused_on_a_chip_that_can_never_be_read(board):
    panel = board.plug("tinyoled,col_offset=2", reads_fail=1)
    board.guest.sleep(10)
    assert panel.setting("state") == "refused" and not panel.state()["on"]
    assert len(take_messages(board.guest, "col-offset is 2; allowed")) == 1
    take_messages(board.guest, "no answer")


@pytest.mark.parametrize("left", [[0x04, 0x18], [0x0f, 0x1f], [0x03, 0x18]])
def test_wherever_its_pointer_was_left(board, left):
    panel = board.wire("sh1106 128x64")
    panel.feed(*left)
    load_tree(board.guest, "tinyoled")
    detected(board, panel)


@pytest.mark.parametrize("panel_type", ["sh1106 128x32", "sh1106 72x40", "sh1106 64x32"])
def test_at_any_size(board, panel_type):
    line = "tinyoled,width={},height={}".format(*panel_type.split()[1].split("x"))
    detected(board, board.plug(line, panel_type=panel_type))


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("settings, wiring, registers", [
    ("col_offset=0", dict(first_column=0), {}), ("col_offset=2", {}, {}),
    ("col_offset=4", dict(first_column=4), {}), ("width=132", dict(width=132, first_column=0), {}),
    ("vcomh=0", {}, dict(vcomh=0)), ("vcomh=0x40", {}, dict(vcomh=0x40)),
    ("precharge2=1", {}, dict(precharge=0x12)), ("pump=9000", {}, dict(pump_level=0x33)),
    ("clock_freq=15,com_alt", {}, dict(clock=0xf0)), ("page_mode", {}, {})])
def test_with_any_setting(board, late, settings, wiring, registers):
    panel = board.plug(f"tinyoled,{settings}", panel_type="sh1106 128x64", unplugged=int(late),
                       **wiring)
    panel.set(unplugged=0)
    detected(board, panel)
    assert registers.items() <= panel.state().items()
    assert panel.state()["contrast"] == int(board.guest.read(f"{panel.backlight}/brightness"))


@pytest.mark.parametrize("setting, name", [
    ("iref=240", "iref-microamp is 240"), ("pump=7500", "pump-millivolt is 7500")])
def test_a_setting_that_it_lacks_gets_a_warning(board, setting, name):
    detected(board, board.plug(f"tinyoled,{setting}", panel_type="sh1106 128x64"))
    assert len(take_messages(board.guest, name)) == 1


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("setting, message", [
    ("width=129", "solomon,width is 129; allowed: 1 to 128"),
    ("col_offset=2", "solomon,col-offset is 2; allowed: 0 to 0"),
    ("vcomh=0x40", "tinyoled,vcomh is 64; allowed: 0, 32, 48"),
    ("pump=9000", "tinyoled,pump-millivolt is 9000; allowed: 7500")])
def test_its_settings_are_refused_on_a_real_ssd1306(board, late, setting, message):
    panel = board.plug(f"tinyoled,{setting}", unplugged=int(late))
    panel.set(unplugged=0)
    panel.record()
    board.guest.sleep(10)
    assert panel.setting("state") == "refused" if late else not panel.bound_to()
    assert not panel.state()["on"] and panel.state()["transfers"] < 10
    board.unplug()
    take_messages(board.guest, "probe .*failed with error -22")
    assert take_messages(board.guest, "allowed") == [f"tinyoled 1-003c: {message}"]


def test_a_refusal_is_not_taken_for_a_loose_wire(board):
    """As the third failure in a row would be."""
    panel = board.plug("tinyoled,col_offset=2", cut_after=0, cuts_in_a_row=1)
    board.guest.sleep(1)
    assert (panel.setting("state"), panel.counters()["errors"]) == ("refused", 2)
    assert len(take_messages(board.guest, "allowed")) == 1
