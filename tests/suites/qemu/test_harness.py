# SPDX-License-Identifier: GPL-2.0-only
"""What the other tests rely on, so that they do not fail by chance."""

import time

import pytest

from harness import pictures


@pytest.mark.smoke
def test_the_guests_clock_stands_still_while_the_host_is_away(board):
    panel = board.plug()
    panel.draw(pictures.noise())
    before = panel.state()
    time.sleep(2)
    after = panel.state()
    # Reading the state takes instructions too, and many more under KASAN.
    assert after["now"] - before["now"] < 5e6
    assert panel.screenshot() != pictures.noise()
