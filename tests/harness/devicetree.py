# SPDX-License-Identifier: GPL-2.0-only
"""Applies `dtoverlay=` lines, parameters included, as a Raspberry Pi's firmware does."""

import functools
import re
import struct
import tempfile
from dataclasses import dataclass, field
from typing import Iterator

from . import build
from .host import TOP, qemu, run

MACHINE = qemu("qemu-system-aarch64", "-cpu", "cortex-a53", "-m", 768)
BEGIN_NODE, END_NODE, PROPERTY, END = 1, 2, 3, 9
WORDS = {"on": 1, "yes": 1, "true": 1, "off": 0, "no": 0, "false": 0}

# A step that does to the emulated board what Raspberry Pi's spi1-3cs overlay does to a Pi.
SPI1_3CS = '&spi1 { status = "okay"; ' + "".join(
    f'spidev@{cs} {{ compatible = "placeholder"; reg = <{cs}>; }};' for cs in range(3)) + "};"


def number(value: str) -> int:
    return WORDS[value] if value in WORDS else int(value, 0)


def text_of(value: bytes) -> str:
    return value[:-1].decode()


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

    def table(self, name: str) -> dict[str, bytes]:
        """Return the properties of a child, or none if there is no such child."""
        return next((child.properties for child in self.children if child.name == name), {})

    def at(self, path: str) -> "Node":
        """Return the node at a path, which may begin with an alias."""
        alias, slash, rest = path.partition("/")
        start = text_of(self.table("aliases")[alias]) if alias else ""
        return dict(self.walk())[f"{start}{slash}{rest}".rstrip("/")]

    def cell(self, name: str, offset: int = 0) -> int:
        return int.from_bytes(self.properties.get(name, b"")[offset:offset + 4], "big")

    def set_cell(self, name: str, offset: int, value: int) -> None:
        data = bytearray(self.properties.get(name, b"")).ljust(offset + 4, b"\0")
        struct.pack_into(">I", data, offset, value)
        self.properties[name] = bytes(data)

    def phandle(self) -> int:
        return self.cell("phandle")

    def with_phandle(self, phandle: bytes) -> list["Node"]:
        return [node for _, node in self.walk() if node.properties.get("phandle") == phandle]

    def merge(self, other: "Node", keep_phandle: bool = True) -> None:
        self.properties.update({name: value for name, value in other.properties.items()
                                if not (keep_phandle and name == "phandle")})
        for child in other.children:
            if child.name not in (own.name for own in self.children):
                self.children.insert(0, Node(child.name))
            self[child.name].merge(child, keep_phandle=False)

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
        self.parameters = self.root.table("__overrides__")

    def link(self, base: Node) -> None:
        """Give the overlay phandles that the base lacks, and fill in those of the base's labels."""
        first_free = max(node.phandle() for _, node in base.walk())
        for _, node in self.root.walk():
            if node.phandle():
                node.set_cell("phandle", 0, node.phandle() + first_free)
        for path, fixups in self.root.walk():
            if path.startswith("/__local_fixups__/"):
                node = self.root.at(path.removeprefix("/__local_fixups__"))
                for name, offsets in fixups.properties.items():
                    for offset, in struct.iter_unpack(">I", offsets):
                        node.set_cell(name, offset, node.cell(name, offset) + first_free)
        for label, places in self.root.table("__fixups__").items():
            phandle = base.at(text_of(base.table("__symbols__")[label])).phandle()
            for path, name, at in (place.split(":") for place in text_of(places).split("\0")):
                self.root.at(path).set_cell(name, int(at), phandle)

    def switch_fragments(self, text: str, value: str) -> None:
        for how, index in re.findall(r"([-+=!])(\d+)", text):
            active = how == "+" or (how != "-" and bool(number(value)) == (how == "="))
            body, = self.root[f"fragment@{index}"].children
            body.name = "__overlay__" if active else "__dormant__"

    def set(self, parameter: str, value: str) -> None:
        """Each target is a phandle and a string. A string that ends in '=' has a cell after it."""
        for phandle, text, cell in re.findall(rb"(....)([^\0]+)\0((?<==\0)....|)",
                                              self.parameters[parameter], re.S):
            if any(phandle):
                node, = self.root.with_phandle(phandle)
                constant = str(int.from_bytes(cell, "big")) if cell else ""
                assign(node, text.decode() + constant, value)
            else:
                self.switch_fragments(text.decode(), value)

    def apply_to(self, base: Node) -> None:
        """As in the firmware, fragments that target the overlay itself are merged first."""
        outward = []
        for fragment in self.root.children:
            if [child.name for child in fragment.children] != ["__overlay__"]:
                continue
            if "target-path" not in fragment.properties and (
                    inside := self.root.with_phandle(fragment.properties["target"])):
                inside[0].merge(fragment["__overlay__"])
            else:
                outward.append(fragment)

        for fragment in outward:
            if path := fragment.properties.get("target-path"):
                target = base.at(text_of(path))
            else:
                target, = base.with_phandle(fragment.properties["target"])
            target.merge(fragment["__overlay__"])


def assign(node: Node, text: str, value: str) -> None:
    """Carry out one target of a parameter, such as 'reg:0'."""
    name, kind, source = re.findall(r"([^:?={]+)(:\d+|\?|)(.*)", text)[0]
    if source.startswith("="):
        value = source[1:]
    elif source:
        table = dict(re.findall(r"(\w*)='([^']*)'", source))
        value = table[value if value in table else ""]

    if not kind:
        node.properties[name] = f"{value}\0".encode()
    elif kind != "?":
        node.set_cell(name, int(kind[1:]), number(value))
        if name == "reg":
            node.name = f"{node.name.split('@')[0]}@{number(value):x}"
    elif number(value):
        node.properties[name] = b""
    else:
        node.properties.pop(name, None)


def compile_source(source: str) -> bytes:
    with tempfile.NamedTemporaryFile() as out:
        run("dtc", "-q", "-@", "-O", "dtb", "-o", out.name, stdin=source)
        return out.read()


def merge(base: bytes, *steps: str) -> bytes:
    """
    Return a tree after each step. A step is what follows `dtoverlay=`, such as
    'tinyoled,height=32', or source that starts with '&'.
    """
    root = unflatten(base)
    for step in steps:
        is_source = step.startswith("&")
        name, *parameters = [""] if is_source else step.split(",")
        overlay = Overlay(compile_source(f"/dts-v1/; /plugin/; {step}") if is_source else
                          build.overlay(name).read_bytes())
        overlay.link(root)
        for key, _, value in (parameter.partition("=") for parameter in parameters):
            overlay.set(key, value or "on")
        overlay.apply_to(root)
    return compile_source(f"/dts-v1/; {root.source()}")


@functools.cache
def board(cpus: int = 1) -> bytes:
    with tempfile.NamedTemporaryFile() as dump:
        run(*MACHINE, "-smp", cpus, "-M", f"virt,dumpdtb={dump.name}")
        virt = run("dtc", "-q", "-I", "dtb", "-O", "dts", dump.name)
    return compile_source(virt + (TOP / "tests/harness/emulator/board.dts").read_text())


def tree(*steps: str, cpus: int = 1) -> bytes:
    """The emulated board after these steps."""
    return merge(board(cpus), *steps)
