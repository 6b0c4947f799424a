# SPDX-License-Identifier: GPL-2.0-only
"""Fixtures that make a preview, or a sandbox of a system that the installer supports."""

import itertools
import shutil

import pytest

from tinyoled.parameters import tables
from harness import build
from harness.preview import Preview
from harness.sandbox import Sandbox
from harness.systems import PI_4, STOCK, SYSTEMS


def pytest_itemcollected(item):
    """A simulated system runs apt and the compilers, which `make test-quick` leaves out."""
    if "sandbox" in item.fixturenames:
        item.add_marker("tools")


@pytest.fixture
def preview(tmp_path):
    return Preview(tmp_path)


@pytest.fixture
def sandbox(tmp_path):
    """Makes a system, given by its name or itself."""
    numbers = itertools.count()
    return lambda system="pi-os-64": Sandbox(
        tmp_path / str(next(numbers)), SYSTEMS[system] if isinstance(system, str) else system)


@pytest.fixture
def pi(sandbox):
    """Makes a Raspberry Pi with these lines in config.txt, on which the command can run."""
    def make(lines="", model=PI_4, driver=""):
        box = sandbox(SYSTEMS["pi-os-64"].but(model=model))
        box.config.write_text(f"{STOCK}[all]\n{lines}\n")
        for name in tables.OVERLAYS.values():
            shutil.copy(build.overlay(name), box.path / "root/src/dts")
        if not driver:
            return box
        for device in ["i2c/devices/1-003c", "i2c/devices/1-003d", "spi/devices/spi0.0",
                       "spi/devices/spi1.0", "spi/devices/spi2.0"]:
            box.write({f"sys/bus/{device}/driver": f"->/sys/drivers/{driver}",
                       f"sys/drivers/{driver}/bind": ""})
        return box
    return make
