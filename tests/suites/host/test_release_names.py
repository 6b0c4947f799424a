# SPDX-License-Identifier: GPL-2.0-only
"""The part of harness/released.py that needs no guest."""

import inspect
import pkgutil
import re
import shutil
import tomllib

import pytest

from tinyoled import cli
from tinyoled.parameters import parameters
from harness import build, devicetree, kernels, released
from harness.host import JOBS, TOP, run


def parameters_of(overlay):
    return set(devicetree.Overlay(build.overlay(overlay).read_bytes()).parameters)


@pytest.mark.parametrize("version, overlay", [
    (version, overlay) for version, overlays in released.OVERLAYS.items() for overlay in overlays])
def test_each_released_parameter_is_still_taken(version, overlay):
    promised = parameters_of(f"released/{version}/{overlay}")
    assert {"chip", "height"} <= promised
    assert promised <= parameters_of(overlay)
    assert promised <= set(parameters.limits(parameters.KINDS[overlay], {}))


@pytest.mark.parametrize("line", [row[0] for row in released.LINES_OF["1.2.0"]])
def test_setup_takes_each_line(line):
    name, *words = line.split(",")
    assert parameters.parse([*words, *released.FLAGS, *name.split("-")[1:]])[0] == name


@pytest.mark.parametrize("words, line", released.SHORT_FORMS.items())
def test_setup_takes_each_short_form(words, line):
    assert ",".join(parameters.parse(words.split())) == line


@pytest.mark.parametrize("command, options", released.OPTIONS.items())
def test_command_has_each_option(command, options):
    usage = cli.build_parsers(cli.MODULES)[1][command].format_usage()
    assert set(options.split()) <= set(re.findall(r"--[a-z-]+", usage))


@pytest.mark.parametrize("name, promised", released.PYTHON.items())
def test_python_name(name, promised):
    found = pkgutil.resolve_name(name)
    assert promised is None or list(inspect.signature(found).parameters)[:len(promised)] == promised


def test_pip_package():
    project = tomllib.loads((TOP / "pyproject.toml").read_text())["project"]
    assert project["scripts"]["tinyoled"] in released.PYTHON
    assert set(released.PIP_EXTRAS) <= set(project["optional-dependencies"])


def test_binding_has_each_property():
    binding = (TOP / "dts/bindings/display/tinyoled.yaml").read_text()
    assert set(released.PROPERTIES) <= set(re.findall(r"^  ([\w,-]+):", binding, re.M))


def test_each_target_does_something():
    rules = run("make", "-C", TOP, "--print-data-base", "--no-builtin-rules", "--dry-run",
                "overlays").split("\n\n")
    assert set(released.TARGETS) <= {
        name for rule in rules for name, needs in re.findall(r"^([\w-]+):(.*)", rule, re.M)
        if needs.strip() or "\n\t" in rule}


@pytest.mark.tools
def test_make_builds_the_module_and_the_overlays(tmp_path):
    for name in "Makefile", "Kbuild":
        shutil.copy(TOP / name, tmp_path)
    for name in "drivers", "dts":
        shutil.copytree(TOP / name, tmp_path / name, ignore=shutil.ignore_patterns("*.dtbo", "*.o"))
    make = ["make", JOBS, "-C", tmp_path, f"KDIR={kernels.by_name('6.12').kdir}", "ARCH=arm64",
            "CROSS_COMPILE=aarch64-linux-gnu-"]
    made = [tmp_path / "tinyoled.ko",
            *(tmp_path / f"dts/{name}.dtbo" for name in released.OVERLAYS["1.2.0"])]
    run(*make)
    assert all(path.exists() for path in made)
    run(*make, "clean")
    assert not any(path.exists() for path in [*made, *tmp_path.rglob("*.o")])
