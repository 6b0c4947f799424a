# SPDX-License-Identifier: GPL-2.0-only
"""Setting a panel up costs the owner's other screens neither their number nor the console."""

import pytest

from harness.released import BLOCKS

TINYOLED = "scripts/tinyoled"
OLD_BLOCK = BLOCKS["1.1.0"]
OWN_ALIAS = "dtparam=drm_fb0_rp1_dsi0"


def booted_with(box, screens=(), alias="", panel=None):
    box.write({f"sys/class/graphics/fb{number}/name": "other\n" for number in screens})
    if alias:
        box.write({f"sys/firmware/devicetree/base/aliases/{alias}": "/soc/gpu\0"})
    if panel is not None:
        box.write({f"sys/class/graphics/fb{panel}/name": "ssd130xdrmfb\n",
                   f"sys/bus/i2c/devices/1-003c/graphics/fb{panel}/name": "ssd130xdrmfb\n",
                   "sys/bus/i2c/devices/1-003c/modalias": "i2c:ssd1306\n"})
    return box


def test_no_number_is_reserved(pi):
    box = pi(OWN_ALIAS)
    box.run(f"{TINYOLED} setup; {TINYOLED} set rotate=180")
    assert box.config.read_text().count("drm_fb") == 1 and OWN_ALIAS in box.config.read_text()


@pytest.mark.parametrize("lines, state, words, line", [
    ("", dict(screens=[0]), "", "tinyoled"),
    ("", dict(screens=[0, 1]), "", "tinyoled,fb=2"),
    ("", dict(screens=[1]), "spi", "tinyoled-spi,fb=2"),
    ("", dict(screens=[0, 1, 2]), "height=32", "tinyoled,height=32,fb=3"),
    ("", dict(screens=[0, 1]), "fb=5", "tinyoled,fb=5"),
    ("dtoverlay=ssd1306", dict(screens=[0], panel=1), "rotate=180", "tinyoled,rotate=180"),
    ("dtoverlay=tinyoled,mirror_x", dict(screens=[0, 1]), "", "tinyoled,fb=2,mirror_x"),
    ("dtparam=drm_fb2_vc4", dict(screens=[1], alias="drm-fb2"), "", "tinyoled,fb=3"),
    # Only the old block has pushed this screen to fb1, and it will get fb0 back.
    (OLD_BLOCK, dict(screens=[1], alias="drm-fb0", panel=2), "", "tinyoled,height=32"),
    (OLD_BLOCK, dict(screens=[0, 1], alias="drm-fb0", panel=2), "", "tinyoled,height=32,fb=2")])
def test_setup_avoids_the_number_of_another_screen(pi, lines, state, words, line):
    box = booted_with(pi(lines), **state)
    said = box.run(f"{TINYOLED} setup {words}")
    assert box.lines() == [line]
    assert ("Another screen has /dev/fb1" in said) == ("fb=" in line and "fb=" not in words)
    box.run(f"{TINYOLED} setup {words}")
    assert box.lines() == [line]


def test_the_number_can_be_dropped(pi):
    box = booted_with(pi(), screens=[0, 1])
    box.run(f"{TINYOLED} setup; {TINYOLED} set fb=")
    assert box.lines() == ["tinyoled"]


@pytest.mark.parametrize("command", [
    "set rotate=180", "setup spi", "setup --update", "setup --undo"])
def test_a_line_that_the_owner_put_in_the_block_stays(pi, command):
    box = pi("[cm5]\n" + OLD_BLOCK.replace("dtparam=drm_fb0_vc4", OWN_ALIAS))
    box.run(f"{TINYOLED} {command}")
    above, below = box.config.read_text().split(f"\n{OWN_ALIAS}\n")
    assert above.rindex("[all]") > above.rindex("[cm5]") and "drm_fb" not in above + below


@pytest.mark.parametrize("lines, state, said", [
    (OLD_BLOCK, dict(screens=[1], alias="drm-fb0"), "tinyoled setup --update"),
    ("dtparam=drm_fb1_vc4", dict(screens=[1], alias="drm_fb1"), "Remove that line"),
    (OLD_BLOCK, dict(alias="drm-fb0"), "once a screen is connected"),
    (OLD_BLOCK, dict(screens=[0], alias="drm-fb0"), None), ("", dict(screens=[1]), None)])
def test_doctor_warns_when_an_alias_leaves_nothing_on_fb0(pi, lines, state, said):
    output = booted_with(pi(lines), **state).run(f"{TINYOLED} doctor", 1)
    assert ("no screen has taken it" in output) == bool(said) and (said or "") in output
