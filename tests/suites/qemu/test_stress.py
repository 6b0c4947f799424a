# SPDX-License-Identifier: GPL-2.0-only
"""Every kind of client at once, with faults and rebinds, on two CPUs that really run together."""

import pytest

from harness.checks import BUSES, SPI_ERRORS, Board, assert_shows, take_messages
from harness import pictures
from harness.guest import numbers


@pytest.mark.parametrize("overlay", ["tinyoled,speed=1000000", BUSES[1] + ",no_reset"])
def test_stress(boot, request, overlay):
    seed, operations, rebinds = map(request.config.getoption, ("seed", "operations", "rebinds"))
    board = Board(boot(realtime=True))
    guest = board.guest
    guest.channel.settimeout(300 + operations / 20)
    panel = board.plug(overlay + ",refresh_ms=1000", reset_line=-1, call_ns=100000)

    done = numbers(guest.run(
        f"guest stress {panel.bus} {panel.name} {seed} {operations} {rebinds}"))
    print(done, panel.state()["cuts"], "cuts")
    assert sum(done.values()) >= operations and all(done.values()) and panel.state()["cuts"]

    # The last frames are written while the faults go on. No client helps after that.
    guest.run("guest fb /dev/fb0 console")
    panel.set(cut_one_in=700)
    panel.blank(0)
    panel.configure(brightness=99, invert=0, all_on=0, conversion="brightest", shift_interval=0,
                    scroll_direction="none")
    frames = [pictures.noise(seed=seed + step) for step in range(10)]
    panel.play(frames, 0.02)
    panel.set(cut_one_in=0, cut_after=-1, unplugged=0)
    assert_shows(panel, frames[-1], within=10)
    assert panel.state()["contrast"] == 99
    take_messages(guest, f"no answer from the panel|{SPI_ERRORS}")
    board.finish()
