# SPDX-License-Identifier: GPL-2.0-only
"""The module parameter `properties`, which gives a device properties without a device tree."""

import pytest

from harness.checks import assert_works, node, take_messages
from harness import manual, other_drivers
from harness.booted import OVERRIDES
from harness.staging import SUDO


def rebind(panel, words):
    guest = panel.guest
    guest.write(OVERRIDES, " ".join(f"{panel.name}/{word}" for word in words.split()))
    if panel.bound_to():
        guest.write(f"{panel.driver}/unbind", panel.name)
    guest.run(f"echo {panel.name} > {panel.driver}/bind", check=False)


@pytest.mark.smoke
@pytest.mark.parametrize("overlay", ["tinyoled", "tinyoled-spi", "tinyoled-parallel"])
def test_it_replaces_adds_and_hides_properties(board, overlay):
    panel = board.plug(f"{overlay},chip=ssd1315,height=48,rotate=180,mirror_x,threshold=9",
                       panel_type="ssd1305 128x32", wired_flipped=1)
    panel.take_reports()
    rebind(panel, "compatible=solomon,ssd1305-tinyoled solomon,height=16 solomon,height=0x20 "
                  "rotation= tinyoled,mirror-x= tinyoled,mirror-y tinyoled,conversion=luminance")
    panel.take_reports()  # The chip was left as an SSD1315 is.
    assert_works(panel)
    assert list(map(panel.setting, ["chip", "conversion", "threshold"])) == [
        "ssd1305", "luminance", "9"]


def test_words_for_other_devices_and_names_do_nothing(board):
    panel = board.plug()
    board.guest.write(OVERRIDES, "1-003d/rotation=180 11-003c/rotation=180 1-003c0/rotation=180 "
                                 "1-003c/rotation2=180 1-003c/rot=180 1-003c 1-003c/ = /")
    for action in "unbind", "bind":
        board.guest.write(f"{panel.driver}/{action}", panel.name)
    assert_works(panel)


@pytest.mark.parametrize("word, same_in_tree", [
    ("solomon,height=65", "solomon,height = <65>;"), ("rotation", "rotation;"),
    ("rotation=-1", "rotation;"), ("tinyoled,conversion=x", 'tinyoled,conversion = "x";'),
    ("tinyoled,conversion", "tinyoled,conversion;"),
    ("solomon,com-seq tinyoled,com-alt", "solomon,com-seq; tinyoled,com-alt;")])
def test_it_is_checked_as_the_device_tree_is(board, word, same_in_tree):
    assert not board.plug("tinyoled", node(same_in_tree)).bound_to()
    expected = take_messages(board.guest, "allowed")
    panel = board.plug()
    rebind(panel, word)
    assert not panel.bound_to() and expected and take_messages(board.guest, "allowed") == expected
    take_messages(board.guest, "probe")


@pytest.mark.parametrize("word, said", [("status=disabled", []), ("compatible=a,b", ["a,b"])])
def test_a_device_that_it_leaves_alone(board, word, said):
    panel = board.plug()
    rebind(panel, word)
    messages = take_messages(board.guest, "cannot tell")
    assert not panel.bound_to() and [text.split()[-2] for text in messages] == said


def test_only_root_may_write_it(board):
    assert board.guest.run(f"stat -c %a:%u {OVERRIDES}") == "644:0\n"


@pytest.mark.parametrize("words", ["", "compatible=sinowealth,sh1106-tinyoled"])
def test_it_wins_over_a_node_for_fbtft(board, words):
    source = other_drivers.node("buswidth = <8>; height = <64>;", "sinowealth,sh1106", spi=True)
    panel = board.plug(source.replace("25 1", "25 0"), panel_type="sh1106 128x32", first_column=2)
    rebind(panel, f"solomon,height=32 {words}")
    assert_works(panel)
    take_messages(board.guest, "using active low")


def test_the_manuals_example(board):
    panel = board.plug('&i2c3 { status = "okay"; };', panel_type="ssd1306 128x32", bus=3)
    script = manual.code("how-to/other-boards.md", "sh", "Without the command")
    board.guest.run(f"{SUDO}modprobe() {{ :; }}\n{script}")
    assert_works(panel)
