# SPDX-License-Identifier: GPL-2.0-only
"""The driver's stages include one another only as docs/architecture.md says."""

import re

import pytest

from harness.host import TOP

DRIVER = TOP / "drivers/tinyoled"
BELOW = {
    "client": ["panel/panel.h", "picture/", "compat.h"],
    "panel": ["chip/", "picture/"],
    "chip": ["picture/", "bus/bus.h"],
    "picture": [],
    "bus": ["device.h", "picture/cost.h", "picture/geometry.h", "compat.h"],
}


@pytest.mark.parametrize("stage", sorted(path.name for path in DRIVER.iterdir() if path.is_dir()))
def test_no_stage_reaches_upwards(stage):
    included = {str((path.parent / name).resolve().relative_to(DRIVER))
                for path in (DRIVER / stage).glob("*.[ch]")
                for name in re.findall(r'#include "(.*)"', path.read_text())}
    assert included
    assert not [name for name in included if not name.startswith((f"{stage}/", *BELOW[stage]))]
