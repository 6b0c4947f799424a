# SPDX-License-Identifier: GPL-2.0-only
"""The panel goes to a KMS client that asks for it, and back to the framebuffer."""

import errno

import pytest

from harness.checks import end_client, errors, go_on, is_off, shows, steps, works
from harness import measure, pictures

pytestmark = pytest.mark.smoke

OURS, THEIRS, LATER = (pictures.noise(seed=seed) for seed in range(3))
TAKE = "buffer XR24 128 64 load /tmp/theirs set"


@pytest.fixture
def panel(board):
    panel = board.plug("tinyoled,speed=1000000")
    panel.draw(OURS)
    shows(panel, OURS)
    yield panel
    board.guest.run("killall -q sleep || true")


def keep_open(panel):
    panel.guest.run(f"sleep 1000 < {panel.card()} & usleep 50000")


@pytest.mark.parametrize("last", ["", "flip", "off", "dpms 3", "drop", "closefb"])
@pytest.mark.parametrize("bystander", [False, True])
def test_framebuffer_returns_when_the_client_ends(panel, last, bystander):
    taken = steps(panel, f"{TAKE} await shown {last}", "shown", theirs=THEIRS)
    shows(panel, THEIRS)
    if bystander:
        keep_open(panel)
    taken = go_on(panel.guest, "shown")
    if errors(taken) == [("closefb", errno.EINVAL)]:
        pytest.skip("CLOSEFB came with Linux 6.8")
    assert not errors(taken)
    end_client(panel.guest)
    shows(panel, OURS)
    works(panel)


def test_client_keeps_the_panel_from_writes_and_bystanders(panel):
    assert not errors(steps(panel, TAKE, theirs=THEIRS))
    panel.draw(LATER)
    panel.blank(4)
    panel.blank(0)
    panel.guest.run(f": < {panel.card()}; guest fb {panel.fb} put")
    panel.configure(threshold=100)
    panel.settle()
    assert panel.glass() == THEIRS and panel.setting("client") == "kms"
    end_client(panel.guest)
    shows(panel, LATER)
    assert panel.setting("client") == "fbdev"


@pytest.mark.parametrize("leave, left, back", [("off", None, "set"), ("drop", THEIRS, "master set"),
                                               ("drop", THEIRS, "master dirty")])
def test_a_write_takes_what_the_client_has_let_go(panel, leave, left, back):
    steps(panel, f"{TAKE} {leave} await away {back}", "away", theirs=THEIRS)
    panel.configure(threshold=100)
    if left:
        shows(panel, left)
    else:
        is_off(panel)
    works(panel)
    assert not errors(go_on(panel.guest, "away"))
    shows(panel, THEIRS)


def test_console_that_was_drawn_meanwhile_shows_when_master_is_dropped(panel):
    console = measure.Console(panel)
    steps(panel, f"{TAKE} await switch drop", "switch", theirs=THEIRS)
    text = console.write("login:")
    shows(panel, THEIRS)
    go_on(panel.guest, "switch")
    shows(panel, text)


def test_a_client_that_saves_power_stays_dark(panel):
    steps(panel, f"{TAKE} dpms 3 await dark dpms 0", "dark", theirs=THEIRS)
    panel.draw(LATER)
    is_off(panel)
    assert not errors(go_on(panel.guest, "dark"))
    shows(panel, THEIRS)


def test_framebuffer_works_and_blanks_under_an_idle_master(panel):
    keep_open(panel)
    picture = works(panel)
    for level in 1, 2, 3, 4:
        panel.blank(level)
        is_off(panel)
        assert panel.setting("client") == "none"
        panel.blank(0)
        shows(panel, picture)


@pytest.mark.parametrize("line, admitted", [("tinyoled", False), ("tinyoled,desktop", True)])
def test_plymouth_can_open_only_a_panel_of_the_desktop(board, line, admitted):
    """Any program of that name will do here. test_plymouth.py runs the real one."""
    panel = board.plug(line)
    board.guest.run("ln -sf /bin/guest /tmp/plymouthd")
    for command in f"fb {panel.fb} info", f"steps {panel.card()} sleep 1":
        assert (board.guest.request("x", f"/tmp/plymouthd {command}")[0] == 0) == admitted


def test_client_lights_a_blanked_panel_and_leaves_it_blanked(panel):
    panel.blank(4)
    steps(panel, TAKE, theirs=THEIRS)
    shows(panel, THEIRS)
    end_client(panel.guest)
    is_off(panel)
