# SPDX-License-Identifier: GPL-2.0-only
"""Applies `dtoverlay=` lines, parameters included, as a Raspberry Pi's firmware does."""

import functools
import re
import struct
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator

from . import build
from .host import TOP, qemu, run

MACHINE = qemu("qemu-system-aarch64", "-cpu", "cortex-a53", "-m", 768)
BEGIN_NODE, END_NODE, PROPERTY, END = 1, 2, 3, 9
WORDS = {"on": 1, "yes": 1, "true": 1, "off": 0, "no": 0, "false": 0}


def number(value: str) -> int:
    return WORDS[value] if value in WORDS else int(value, 0)


@dataclass
class Node:
    name: str
    properties: dict[str, bytes] = field(default_factory=dict)
    children: list["Node"] = field(default_factory=list)

    def __getitem__(self, name: str) -> "Node":
        return next(child for child in self.children if child.name == name)

    def walk(self, path: str = "") -> Iterator[tuple[str, "Node"]]:
        yield path, self
        for child in self.children:
            yield from child.walk(f"{path}/{child.name}")

    def source(self) -> str:
        properties = "".join(f"{name} = [{data.hex()}];" for name, data in self.properties.items())
        return f"{self.name or '/'} {{ {properties} {' '.join(map(Node.source, self.children))} }};"


def unflatten(blob: bytes) -> Node:
    def text(start: int) -> str:
        return blob[start:blob.index(0, start)].decode()

    at, strings = struct.unpack_from(">2I", blob, 8)
    stack = [Node("")]
    while (token := blob[at + 3]) != END:
        at += 4
        if token == BEGIN_NODE:
            stack.append(Node(text(at)))
            stack[-2].children.append(stack[-1])
            at += len(stack[-1].name) + 1
        elif token == END_NODE:
            stack.pop()
        elif token == PROPERTY:
            size, name = struct.unpack_from(">2I", blob, at)
            stack[-1].properties[text(strings + name)] = blob[at + 8:at + 8 + size]
            at += 8 + size
        at += -at % 4
    return stack[0].children[0]


class Overlay:
    """A compiled overlay, and the part of the `__overrides__` language that ours use."""

    def __init__(self, blob: bytes) -> None:
        self.root = unflatten(blob)
        self.root.children.remove(self.root["__symbols__"])  # an overlay's labels are private
        self.parameters = self.root["__overrides__"].properties

    def edit_fixups(self, old: str, new: str) -> None:
        """Replace part of each fixup that has it; an empty `new` drops the fixup."""
        fixups = self.root["__fixups__"].properties
        for label in list(fixups):
            places = fixups.pop(label).decode().split("\0")[:-1]
            if kept := [place.replace(old, new) for place in places if new or old not in place]:
                fixups[label] = "".join(f"{place}\0" for place in kept).encode()

    def rename(self, path: str, node: Node, name: str) -> None:
        self.edit_fixups(f"{path}:", f"{path.removesuffix(node.name)}{name}:")
        node.name = name

    def switch_fragments(self, text: str, value: str) -> None:
        for how, index in re.findall(r"([-+=!])(\d+)", text):
            active = how == "+" or (how != "-" and bool(number(value)) == (how == "="))
            body, = self.root[f"fragment@{index}"].children
            self.rename(f"/fragment@{index}/{body.name}", body,
                        "__overlay__" if active else "__dormant__")

    def assign(self, path: str, node: Node, text: str, value: str) -> None:
        name, kind, source = re.findall(r"([^:?={]+)(:\d+|\?|)(.*)", text)[0]
        if source.startswith("="):
            value = source[1:]
        elif source:
            value = dict(re.findall(r"(\w+)='([^']*)'", source))[value]

        if not kind:
            node.properties[name] = f"{value}\0".encode()
        elif kind != "?":
            data = bytearray(node.properties.get(name, b"")).ljust(int(kind[1:]) + 4, b"\0")
            struct.pack_into(">I", data, int(kind[1:]), number(value))
            node.properties[name] = bytes(data)
            if name == "reg":
                self.rename(path, node, f"{node.name.split('@')[0]}@{number(value):x}")
        elif number(value):
            node.properties[name] = b""
        else:
            node.properties.pop(name, None)
            self.edit_fixups(f"{path}:{name}:", "")

    def set(self, parameter: str, value: str) -> None:
        for phandle, text in re.findall(rb"(....)([^\0]+)\0", self.parameters[parameter], re.S):
            if not any(phandle):
                self.switch_fragments(text.decode(), value)
            for path, node in list(self.root.walk()):
                if node.properties.get("phandle") == phandle:
                    self.assign(path, node, text.decode(), value)


def configured(line: str) -> bytes:
    """The overlay for what follows `dtoverlay=`, such as 'tinyoled,height=32'."""
    name, *parameters = line.split(",")
    overlay = Overlay(build.overlay(name).read_bytes())
    for parameter in parameters:
        key, _, value = parameter.partition("=")
        overlay.set(key, value or "on")
    for path, node in overlay.root.walk():
        if path.endswith("/__overlay__"):
            node.properties.pop("phandle", None)  # fdtoverlay would give it to the target
    return compile_source(f"/dts-v1/; {overlay.root.source()}")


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
    return compile_source(virt + (TOP / "tests/harness/emulator/board.dts").read_text())


def tree(*steps: str, cpus: int = 1) -> bytes:
    """The board after each step: an overlay line, or source that starts with '&'."""
    return merge(board(cpus), [
        compile_source(f"/dts-v1/; /plugin/; {step}") if step.startswith("&") else configured(step)
        for step in steps])
