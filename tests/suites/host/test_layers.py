# SPDX-License-Identifier: GPL-2.0-only
"""The code depends in one direction only, as docs/developers/architecture.md draws it."""

import ast
import graphlib
import os
import re
from pathlib import PurePath

import pytest

from harness.host import TOP

DRIVER = TOP / "drivers/tinyoled"
RUN = TOP / "scripts/run"
PACKAGE = TOP / "scripts/python/tinyoled"

# From the top down: each folder or top-level file, and the ones below it that it may use.
DRIVER_LAYERS = {
    "module": "probe sysfs fbdev compat",
    "probe": "sysfs kms fbdev scanout device panel config tables bus compat",
    "sysfs": "kms fbdev scanout device panel config compat",
    "kms": "scanout device panel config compat",
    "fbdev": "scanout device panel compat",
    "scanout": "device panel config picture",
    "device": "panel",
    "panel": "chip config bus",
    "chip": "config tables plan bus",
    "config": "tables picture",
    "tables": "picture",
    "plan": "picture bus",
    "picture": "",
    "bus": "",
    "compat": "",
}
RUN_LAYERS = {
    "preload": "i2c_dev panel",
    "helper": "i2c_dev mux panel shared common",
    "i2c_dev": "mux panel driver common",
    "mux": "shared driver common",
    "panel": "shared driver interpreter common",
    "shared": "driver interpreter",
    "driver": "interpreter common",
    "interpreter": "",
    "common": "",
}
PACKAGE_LAYERS = {
    "__main__": "cli",
    "cli": "commands __init__ problem",
    "commands": "tune stats live panel backends boot hardware config_txt parameters services "
                "render system limits problem",
    "stats": "backends hardware parameters render system limits problem",
    "tune": "__init__ live backends parameters render system problem",
    "__init__": "panel buttons widgets problem",
    "luma": "panel backends",
    "panel": "backends render system problem",
    "buttons": "backends hardware",
    "widgets": "render",
    "backends": "render system problem",
    "boot": "live hardware config_txt parameters services system problem",
    "live": "parameters services system problem",
    "hardware": "config_txt parameters system problem",
    "config_txt": "parameters system problem",
    "parameters": "problem",
    "services": "system problem",
    "render": "problem",
    "system": "problem",
    "limits": "",
    "problem": "",
}


def unit_of(path, top):
    """A C file and its header count as one unit, named by their path without the suffix."""
    return PurePath(os.path.relpath(path, top)).with_suffix("")


def c_dependencies(top):
    """For each unit, the units whose headers it includes or whose functions and data it uses."""
    code = {path: re.sub(r"/\*.*?\*/", "", path.read_text(), flags=re.S)
            for path in top.rglob("*.[ch]")}
    defined_in = {name: unit_of(path, top) for path in code if path.suffix == ".c" for name in
                  re.findall(r"^(?!static|typeof)\w[\w *]*?\b([a-z]\w+)(?:\(|\[\] =| =)",
                             code[path], re.M)}
    assert defined_in

    graph = {unit_of(path, top): set() for path in code}
    for path, text in code.items():
        unit = unit_of(path, top)
        graph[unit] |= {unit_of(path.parent / name, top)
                        for name in re.findall(r'#include "(.*)"', text)}
        # A header only declares what it names, apart from the bodies of its inline functions.
        used = text if path.suffix == ".c" else "".join(re.findall(r"^\{$.*?^\}$", text,
                                                                   re.M | re.S))
        graph[unit] |= {defined_in[name] for name in re.findall(r"(?<!struct )\b\w+", used)
                        if name in defined_in}
        graph[unit].discard(unit)
    return graph


def python_dependencies(top):
    """For each module, the modules of the package that it imports."""
    graph = {}
    for path in top.rglob("*.py"):
        imported = graph.setdefault(unit_of(path, top), set())
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, (ast.Import, ast.ImportFrom)):
                # Only relative imports are followed, so an absolute one would escape the checks.
                assert not re.match(r"(from|import) tinyoled\b", ast.unparse(node)), path
            if isinstance(node, ast.ImportFrom) and node.level:
                source = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
                modules = [source]
                if source.is_dir():
                    modules = [source / name.name for name in node.names]
                    modules = [module if module.with_suffix(".py").exists() else source / "__init__"
                               for module in modules]
                imported |= {unit_of(module, top) for module in modules}
    return graph


@pytest.mark.parametrize("dependencies, top, layers", [
    (c_dependencies, DRIVER, DRIVER_LAYERS), (c_dependencies, RUN, RUN_LAYERS),
    (python_dependencies, PACKAGE, PACKAGE_LAYERS)], ids=["driver", "run", "package"])
def test_each_layer_uses_only_layers_below_it(dependencies, top, layers):
    order = list(layers)
    for layer, allowed in layers.items():
        assert set(allowed.split()) <= set(order[order.index(layer) + 1:]), layer

    graph = dependencies(top)
    assert {unit.parts[0] for unit in graph} == set(layers)
    assert not [f"{unit} uses {other}" for unit in graph for other in graph[unit]
                if other.parts[0] not in (unit.parts[0], *layers[unit.parts[0]].split())]


@pytest.mark.parametrize("dependencies, top", [
    (c_dependencies, DRIVER), (c_dependencies, RUN), (python_dependencies, PACKAGE)],
    ids=["driver", "run", "package"])
def test_no_files_depend_on_each_other_in_a_circle(dependencies, top):
    graph = dependencies(top)
    assert any(graph.values())
    # This raises CycleError, which names the files.
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(graph)
