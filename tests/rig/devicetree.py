# SPDX-License-Identifier: GPL-2.0-only
"""Applies `dtoverlay=` lines, parameters included, as a Raspberry Pi's firmware does."""

import functools
import re
import struct
import tempfile
from pathlib import Path

import libfdt

from . import build
from .host import TOP, qemu, run

MACHINE = qemu("qemu-system-aarch64", "-cpu", "cortex-a53", "-m", 768)
WORDS = {"on": 1, "yes": 1, "true": 1, "off": 0, "no": 0, "false": 0}


def number(value: str) -> int:
    return WORDS[value] if value in WORDS else int(value, 0)


class Overlay:
    """A compiled overlay, and the part of the `__overrides__` language that ours use."""

    def __init__(self, blob: bytes) -> None:
        self.fdt = libfdt.Fdt(bytearray(blob))
        self.fdt.resize(len(blob) + 4096)
        self.delete("/__symbols__")  # an overlay's labels are private

    def delete(self, path: str) -> None:
        self.fdt.del_node(self.fdt.path_offset(path))

    def properties(self, path: str) -> dict[str, bytes]:
        found = {}
        offset = self.fdt.first_property_offset(self.fdt.path_offset(path), libfdt.QUIET_NOTFOUND)
        while offset >= 0:
            prop = self.fdt.get_property_by_offset(offset)
            found[prop.name] = bytes(prop)
            offset = self.fdt.next_property_offset(offset, libfdt.QUIET_NOTFOUND)
        return found

    def targets(self, parameter: str) -> list[tuple[int, str]]:
        data = self.properties("/__overrides__")[parameter]
        return [(int.from_bytes(phandle, "big"), text.decode())
                for phandle, text in re.findall(rb"(....)([^\0]+)\0", data, re.S)]

    def edit_fixups(self, old: str, new: str) -> None:
        """Replace part of each fixup that has it; an empty `new` drops the fixup."""
        for label, data in self.properties("/__fixups__").items():
            places = [place.replace(old, new) for place in data.decode().split("\0")[:-1]
                      if new or old not in place]
            node = self.fdt.path_offset("/__fixups__")
            if places:
                self.fdt.setprop(node, label, "".join(f"{place}\0" for place in places).encode())
            else:
                self.fdt.delprop(node, label)

    def rename(self, node: int, name: str) -> None:
        old = self.fdt.get_name(node)
        self.fdt.set_name(node, name)
        self.edit_fixups(f"/{old}:", f"/{name}:")

    def switch_fragments(self, text: str, value: str) -> None:
        for how, index in re.findall(r"([-+=!])(\d+)", text):
            active = how == "+" or (how != "-" and bool(number(value)) == (how == "="))
            old, new = ("__dormant__", "__overlay__")[::1 if active else -1]
            node = self.fdt.path_offset(f"/fragment@{index}/{old}", libfdt.QUIET_NOTFOUND)
            if node >= 0:
                self.fdt.set_name(node, new)
                self.edit_fixups(f"/fragment@{index}/{old}", f"/fragment@{index}/{new}")

    def assign(self, node: int, text: str, value: str) -> None:
        name, kind, source = re.findall(r"([^:?={]+)(:\d+|\?|)(.*)", text)[0]
        if source.startswith("="):
            value = source[1:]
        elif source:
            value = dict(re.findall(r"(\w+)='([^']*)'", source))[value]
        old = self.fdt.getprop(node, name, libfdt.QUIET_NOTFOUND)
        present = not isinstance(old, int)

        if not kind:
            self.fdt.setprop_str(node, name, value)
        elif kind != "?":
            data = bytearray(old if present else b"").ljust(int(kind[1:]) + 4, b"\0")
            struct.pack_into(">I", data, int(kind[1:]), number(value))
            self.fdt.setprop(node, name, bytes(data))
            if name == "reg":
                self.rename(node, f"{self.fdt.get_name(node).split('@')[0]}@{number(value):x}")
        elif number(value):
            self.fdt.setprop(node, name, b"")
        elif present:
            self.fdt.delprop(node, name)
            self.edit_fixups(f"/{self.fdt.get_name(node)}:{name}:", "")

    def set(self, parameter: str, value: str) -> None:
        for phandle, text in self.targets(parameter):
            if phandle:
                self.assign(self.fdt.node_offset_by_phandle(phandle), text, value)
            else:
                self.switch_fragments(text, value)


def configured(line: str) -> bytes:
    """The overlay for what follows `dtoverlay=`, such as 'tinyoled,height=32'."""
    name, *parameters = line.split(",")
    overlay = Overlay(build.overlay(name).read_bytes())
    for parameter in parameters:
        key, _, value = parameter.partition("=")
        overlay.set(key, value or "on")
    overlay.fdt.pack()
    return bytes(overlay.fdt.as_bytearray())


def compile_source(source: str) -> bytes:
    with tempfile.NamedTemporaryFile() as out:
        run("dtc", "-q", "-@", "-O", "dtb", "-o", out.name, stdin=source)
        return out.read()


def merge(base: bytes, overlays: list[bytes]) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        tree, addition = Path(folder, "tree"), Path(folder, "overlay")
        tree.write_bytes(base)
        for blob in overlays:
            addition.write_bytes(blob)
            run("fdtoverlay", "-i", tree, "-o", tree, addition)
        return tree.read_bytes()


@functools.cache
def board(cpus: int = 1) -> bytes:
    with tempfile.NamedTemporaryFile() as dump:
        run(*MACHINE, "-smp", cpus, "-M", f"virt,dumpdtb={dump.name}")
        virt = run("dtc", "-q", "-I", "dtb", "-O", "dts", dump.name)
    return compile_source(virt + (TOP / "tests/bed/board.dts").read_text())


def tree(*steps: str, cpus: int = 1) -> bytes:
    """The board after each step: an overlay line, or source that starts with '&'."""
    return merge(board(cpus), [
        compile_source(f"/dts-v1/; /plugin/; {step}") if step.startswith("&") else configured(step)
        for step in steps])
