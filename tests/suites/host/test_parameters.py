# SPDX-License-Identifier: GPL-2.0-only
"""
A parameter is in the overlay, the binding, the driver, the installer's table and the manual.
These tests check that the five agree. qemu/test_command.py tries the limits on the driver itself.
"""

import re

import pytest

from tinyoled.parameters import parameters
from harness import build, devicetree, manual
from harness.host import TOP

ROWS = manual.rows("reference/parameters.md")
SETTINGS = {manual.quoted(row["File"])[0] for row in manual.rows("reference/sysfs.md")
            if row.get("Default")}
DRIVER = "".join(path.read_text() for path in TOP.glob("drivers/tinyoled/**/*.c"))
BINDING = dict(re.findall(r"^  ([\w,-]+):(.*\n(?:    .*\n)*)", (
    TOP / "dts/bindings/display/tinyoled.yaml").read_text().split("\nrequired:")[0], re.M))

# What the kernel's cores read for the driver, or what it asks for by a shorter name.
# The label is there for user space, which reads it in sysfs.
THROUGH_THE_CORE = {"compatible", "label", "reg", "spi-max-frequency", "reset-gpios", "dc-gpios",
                    "vcc-supply", "vbat-supply", "data-gpios", "wr-gpios", "rd-gpios",
                    "enable-gpios", "rw-gpios", "cs-gpios"}
WITHOUT_A_PARAMETER = {"vcc-supply", "vbat-supply", "solomon,com-invdir", "solomon,lookup-table",
                       "solomon,area-color-enable", "solomon,low-power"}


def in_overlay(bus):
    """Each parameter's property in the panel's node and its kind, or ('', '') if it sets none."""
    overlay = devicetree.Overlay(build.overlay(parameters.OVERLAYS[bus]).read_bytes())
    return {name: next(((found, kind) for found, kind in re.findall(
        r"([a-z][\w,-]+)([:?]?)", value[4:].decode("latin-1"))[:1] if found in BINDING), ("", ""))
        for name, value in overlay.parameters.items()}


def in_installer(name, bus):
    """The values that some chip, of some size, allows."""
    return {value for chip in parameters.CHIPS for size in ("1", "64") for value in
            parameters.limits(bus, dict(chip=chip, width=size, height=size))[name][:2000]}


def in_manual(name):
    """The properties that its rows give, or None for the first value of a sysfs file."""
    rows = [row for row in ROWS if name in manual.quoted(row["Parameter"])]
    if rows:
        return manual.quoted("".join(row["Property"] for row in rows))
    assert name in SETTINGS
    return None


def limit(entry, word, default):
    return int([default, *re.findall(rf"{word}: (\d+)", entry)][-1])


@pytest.mark.parametrize("bus", parameters.OVERLAYS)
def test_the_five_agree(bus):
    table = parameters.limits(bus, {})
    assert set(in_overlay(bus)) == set(table)
    for name, (prop, kind) in in_overlay(bus).items():
        documented = in_manual(name)
        if not prop or (prop in THROUGH_THE_CORE and kind != ":") or name == "no_reset":
            continue
        entry = BINDING[prop]
        assert f"sysfs file {name}." in entry if documented is None else prop in documented, name
        if prop in THROUGH_THE_CORE:
            continue

        assert f'"{prop}"' in DRIVER, name
        assert (kind == "?") == ("boolean" in entry) == (table[name] == parameters.FLAG), name
        if listed := re.findall(r"enum: \[(.*)\]", entry):
            assert set(map(str, in_installer(name, bus))) == set(listed[0].split(", ")), name
        elif kind == ":":
            values = {*in_installer(name, bus), table[name][-1]}
            assert (min(values), max(values)) == (limit(entry, "minimum", 0),
                                                  limit(entry, "maximum", -1)), name


def test_nothing_is_in_only_some():
    set_by_overlays = {prop for bus in parameters.OVERLAYS for prop, _ in in_overlay(bus).values()}
    assert set(BINDING) == (set_by_overlays - {""}) | WITHOUT_A_PARAMETER
    assert set(re.findall(r'"((?:solomon|tinyoled),(?!ssd1)[\w-]+)"', DRIVER)) <= set(BINDING)

    assert {*SETTINGS, *manual.quoted("".join(row["Parameter"] for row in ROWS))} == {
        name for bus in parameters.OVERLAYS for name in in_overlay(bus)}
