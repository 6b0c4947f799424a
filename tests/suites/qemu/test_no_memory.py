# SPDX-License-Identifier: GPL-2.0-only
"""
Each allocation during probe fails in turn, the kernel's own on the driver's behalf included.

Linux 6.12 mishandles a few of its own, for every DRM driver. Those are listed here, and are
forgiven only when the failure was injected in that very function.
"""

import re

import pytest

from harness.checks import SUPPLIES, Board, assert_works, leaks, node
from harness import panel_types
from harness.guest import Guest, GuestError

# Puts an error pointer when it cannot allocate a minor's device.
CORE_OOPS = r"put_device.*\n.*drm_minor_alloc_release"
CORE_WARNINGS = {
    # Leaves the device marked as registered.
    "drm_dev_register": "drm_mode_object_unregister",
}


def starve(guest, overlay, attempts, refused):
    """Returns at the first attempt that has more allocations to spare than probe makes."""
    spi = "spi" in overlay
    panel = Board(guest).plug(overlay, node(SUPPLIES, spi), instant=1, vcc_line=panel_types.VCC,
                              vbat_line=panel_types.VBAT)
    guest.run("cd /sys/kernel/debug; for f in failslab fail_page_alloc; do "
              "echo N > $f/ignore-gfp-wait; done; echo 0 > fail_page_alloc/min-order")
    guest.write(f"{panel.driver}/unbind", panel.name)
    forgiven = set()

    for nth in attempts:
        guest.messages().clear()
        error, injected, pid = map(int, guest.run(
            f"exec guest starve {nth} {panel.driver}/bind {panel.name}").split())
        if error:
            refused.append(nth)
        else:
            guest.write(f"{panel.driver}/unbind", panel.name)
        state = panel.state()
        assert (state["on"], state["vcc"], state["vbat"]) == (0, 0, 0), nth

        log = "\n".join(text for _, text in guest.messages())
        known = [signs for function, signs in CORE_WARNINGS.items() if f" {function}+" in log]
        for warning in re.findall(".*(?:WARNING|BUG|UBSAN).*", log):
            assert any(re.search(signs, warning) for signs in known), log
            forgiven.add(pid)
        if not injected:
            break

    guest.write(f"{panel.driver}/bind", panel.name)
    assert_works(panel)
    assert not [leak for leak in leaks(guest) if int(re.findall(r"pid (\d+)", leak)[0])
                not in forgiven]
    return injected


# The buses share all but the first few steps.
@pytest.mark.debug
@pytest.mark.parametrize("overlay, limit", [("tinyoled-spi", 5000), ("tinyoled", 40)])
def test_each_allocation_fails_in_turn(kernel, overlay, limit):
    attempts, refused = iter(range(1, limit)), []
    while True:
        try:
            with Guest(kernel) as guest:
                more = starve(guest, overlay, attempts, refused)
            break
        except GuestError as error:
            assert re.search(CORE_OOPS, str(error)), error
    assert len(refused) > min(limit / 10, 100) and bool(more) == (limit == 40)
