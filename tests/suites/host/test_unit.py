# SPDX-License-Identifier: GPL-2.0-only
"""Runs the C tests in tests/suites/unit, which are built with ASan and UBSan."""

import subprocess

import pytest

from harness import build
from harness.host import TOP


@pytest.mark.parametrize("name",
                         sorted(path.stem for path in TOP.glob("tests/suites/unit/test_*.c")))
def test_unit(name):
    assert subprocess.run(build.unit(name)).returncode == 0
