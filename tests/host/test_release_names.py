# SPDX-License-Identifier: GPL-2.0-only
"""The part of rig/released.py that needs no guest."""

import re
import shutil

import pytest

from tinyoled import parameters
from rig import build, devicetree, kernels, released
from rig.host import JOBS, TOP, run


def test_each_released_parameter_is_listed():
    listed = {word.partition("=")[0] for line, *_ in released.LINES for word in line.split(",")[1:]}
    assert {*listed, *released.FLAGS, *released.SETTINGS} == {
        name for overlay in ("released/1.0.0/tinyoled", "released/1.0.0/tinyoled-spi")
        for name in devicetree.Overlay(build.overlay(overlay).read_bytes()).parameters}


@pytest.mark.parametrize("line", [row[0] for row in released.LINES])
def test_setup_takes_each_line(line):
    name, *words = line.split(",")
    assert parameters.parse([*words, *released.FLAGS, *["spi"] * name.endswith("spi")])[0] == name


def test_binding_has_each_property():
    binding = (TOP / "dts/bindings/display/tinyoled.yaml").read_text()
    assert set(released.PROPERTIES) <= set(re.findall(r"^  ([\w,-]+):", binding, re.M))


def test_each_target_does_something():
    rules = run("make", "-C", TOP, "--print-data-base", "--no-builtin-rules", "--dry-run",
                "overlays").split("\n\n")
    assert set(released.TARGETS) <= {
        name for rule in rules for name, needs in re.findall(r"^([\w-]+):(.*)", rule, re.M)
        if needs.strip() or "\n\t" in rule}


def test_make_builds_the_module_and_the_overlays(tmp_path):
    for name in "Makefile", "Kbuild":
        shutil.copy(TOP / name, tmp_path)
    for name in "drivers", "dts":
        shutil.copytree(TOP / name, tmp_path / name, ignore=shutil.ignore_patterns("*.dtbo", "*.o"))
    make = ["make", JOBS, "-C", tmp_path, f"KDIR={kernels.by_name('6.12').kdir}", "ARCH=arm64",
            "CROSS_COMPILE=aarch64-linux-gnu-"]
    made = [tmp_path / name for name in ("tinyoled.ko", "dts/tinyoled.dtbo",
                                         "dts/tinyoled-spi.dtbo")]
    run(*make)
    assert all(path.exists() for path in made)
    run(*make, "clean")
    assert not any(path.exists() for path in [*made, *tmp_path.rglob("*.o")])
