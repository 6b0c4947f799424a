# SPDX-License-Identifier: GPL-2.0-only
"""The overlays against the binding, and the manual's lines against the installer."""

import re
import shutil

import pytest

from tinyoled.parameters import parameters, tables
from tinyoled.parameters.allowed import FLAG
from harness import debian, devicetree, kernels, manual
from harness.host import TOP, cached, run

BINDING = TOP / "dts/bindings/display/tinyoled.yaml"


def schema_tool(name, *argv):
    """Debian 13 has dt-schema only among its backports."""
    if shutil.which(name):
        return run(name, *argv)
    root = cached("dt-schema", lambda path: debian.archive(
        debian.host_arch(), kernels.BACKPORTS).unpack(path, "dt-schema"))
    return run("env", f"PYTHONPATH={root}/usr/lib/python3/dist-packages", root / "usr/bin" / name,
               *argv)


@pytest.fixture(scope="module")
def complaints(tmp_path_factory):
    folder = tmp_path_factory.mktemp("schema")
    schema_tool("dt-mk-schema", "-j", "-o", folder / "schema.json", BINDING.parents[1])

    def validate(blob):
        (folder / "tree.dtb").write_bytes(blob)
        output = schema_tool("dt-validate", "-s", folder / "schema.json", folder / "tree.dtb")
        ours = r".*(?:tinyoled@|: (?:display|parallel)\b|tinyoled\.yaml).*"
        return "\n".join(re.findall(ours, output))

    return validate


@pytest.mark.tools
def test_binding_and_its_example(complaints):
    assert schema_tool("dt-doc-validate", "-u", BINDING.parents[1]) == ""
    example = schema_tool("dt-extract-example", BINDING)
    assert complaints(devicetree.compile_source(example)) == ""


@pytest.mark.parametrize("bus", tables.OVERLAYS)
@pytest.mark.parametrize("end, left_out", [(0, "com_seq enable_pin rw_pin"),
                                           (-1, "com_alt wr_pin rd_pin")])
@pytest.mark.tools
def test_every_parameter_gives_a_valid_node(complaints, bus, end, left_out):
    def value(name, allowed):
        if name == "label":
            return "left"
        return "on" if allowed == FLAG else allowed[end]

    line = [f"{name}={value(name, allowed)}"
            for name, allowed in parameters.limits(bus, {}).items()
            if name not in left_out.split() and not parameters.is_bus(name)]
    assert complaints(devicetree.tree(devicetree.SPI1_3CS,
                                      ",".join([tables.OVERLAYS[bus], *line]))) == ""


@pytest.mark.parametrize("bad, word", [
    ("tinyoled,rotate=45", "rotation"), ("tinyoled,com_seq,com_alt", "com-alt"),
    ("tinyoled-parallel,rw_pin=4", "enable-gpios")])
@pytest.mark.tools
def test_binding_refuses(complaints, bad, word):
    assert word in complaints(devicetree.tree(bad))


def test_lines_in_the_manual_are_valid():
    lines = [line for page in manual.PAGES for line in
             re.findall(r"dtoverlay=(tinyoled[\w=,-]*)", (manual.DOCS / page).read_text())]
    assert len(lines) > 2
    for line in lines:
        name, *rest = line.split(",")
        assert parameters.parse([*rest, *name.split("-")[1:]])[0] == name
