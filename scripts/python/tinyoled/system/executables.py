# SPDX-License-Identifier: GPL-2.0-only
"""
Finds a program and the files of `tinyoled run`, and decides how its calls can be caught.

A shell script may use `tinyoled run` once for each `i2cset`, so this has to load quickly. That is
why it does without pathlib, shutil and typing, which take longer to import than Python to start.
"""

from __future__ import annotations

import os
import stat
import struct
from collections.abc import Sequence
from contextlib import suppress

from ..problem import Problem

PACKAGE = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))

# Where the compiled files may be: in a pip install, in a clone, or in an install on the system.
FOLDERS = [PACKAGE, f"{PACKAGE}/../../run", f"{PACKAGE}/../../../lib/tinyoled",
           "/usr/local/lib/tinyoled", "/usr/lib/tinyoled"]
LIBRARY, HELPER = "libtinyoled-run", "tinyoled-run-helper"

PT_INTERP = 3
GO_SECTIONS = b".go.buildinfo", b".gopclntab", b".note.go.buildid"
MOST_SECTION_NAMES = 1 << 16  # bytes
MOST_OF_A_SCRIPT = 1 << 16  # bytes

# The ELF machines that the seccomp filter knows. Those in one set run on the same kernels.
EM_ARM, EM_X86_64, EM_AARCH64 = 40, 62, 183
FAMILIES = [{EM_ARM, EM_AARCH64}, {EM_X86_64}]


def list_folder(folder: str) -> list[str]:
    return os.listdir(folder) if os.path.isdir(folder) else []


def find_compiled(name: str) -> str:
    """Return the path of LIBRARY or HELPER. pip adds Python's version to the library's name."""
    for folder in FOLDERS:
        for found in list_folder(folder):
            if found == name or found.startswith(f"{name}.") and found.endswith(".so"):
                return os.path.realpath(f"{folder}/{found}")
    file = f"{name}.so" if name == LIBRARY else name
    raise Problem(f"{file} is missing; 'sudo make install' or 'make preload' builds it")


def find_program(name: str, folders: Sequence[str] = ()) -> str:
    """Look for a program as a shell does, in these folders or else in those of PATH."""
    if "/" in name:
        folders = [""]
    for folder in folders or os.get_exec_path():
        path = os.path.join(folder, name)
        if os.path.isfile(path) and os.access(path, os.X_OK):
            return path
    raise Problem(f"{name}: there is no such program, or it is not executable")


def read_part(path: str, start: int, size: int) -> bytes:
    """Return a part of a file, which is empty if the file cannot be read or is too short."""
    try:
        with open(path, "rb", buffering=0) as file:
            return os.pread(file.fileno(), size, start)
    except (OSError, OverflowError):
        return b""


class Elf:
    """What an ELF file's headers say. `loader` is empty for a static program."""

    def __init__(self, path: str) -> None:
        """Raise struct.error if the headers are cut short."""
        head = read_part(path, 0, 4096)
        self.is_64_bit = head[4:5] == b"\2"
        header, segment, section = (("=18xH12xQQ6xHHHHH", "=I4xQ16xQ", "=24xQQ") if self.is_64_bit
                                    else ("=18xH8xII6xHHHHH", "=II8xI", "=16xII"))
        (self.machine, segments, sections, segment_size, segment_count, section_size, _,
         names_index) = struct.unpack_from(header, head)

        self.loader = b""
        for index in range(segment_count):
            kind, start, size = struct.unpack_from(segment, head, segments + segment_size * index)
            if kind == PT_INTERP:
                self.loader = read_part(path, start, min(size, 256))

        self.section_names: list[bytes] = []
        with suppress(struct.error):  # A program runs without its sections.
            start, size = struct.unpack_from(
                section, read_part(path, sections + section_size * names_index, 64))
            self.section_names = read_part(path, start, min(size, MOST_SECTION_NAMES)).split(b"\0")


def inspect_elf(path: str) -> Elf | None:
    """Return None for any other file, or if it cannot be read."""
    try:
        return Elf(path) if read_part(path, 0, 4) == b"\x7fELF" else None
    except (struct.error, OverflowError):
        return None


def what_the_kernel_runs(path: str) -> str:
    """Return a script's interpreter, or else the file itself."""
    line = read_part(path, 0, 256).partition(b"\n")[0].partition(b"\0")[0]
    words = line[2:].split() if line.startswith(b"#!") else []
    return os.fsdecode(words[0]) if words and os.path.isfile(words[0]) else path


def privileges_gained(path: str, user: int, group: int) -> str:
    """Return the end of a sentence that says how a program gains privileges, or ''."""
    file = os.stat(path)
    if file.st_mode & stat.S_ISUID and (file.st_uid != user or not user):
        return "is set-user-ID"
    if file.st_mode & stat.S_ISGID and file.st_mode & stat.S_IXGRP and file.st_gid != group:
        return "is set-group-ID"
    with suppress(OSError):
        if user and os.getxattr(path, "security.capability"):
            return "has file capabilities"
    return ""


def bypasses_library(program: Elf, library: str, ours: Elf) -> bool:
    """Return whether a program would not load the library, or would not call it."""
    return (not program.loader or any(name in program.section_names for name in GO_SECTIONS)
            or (program.machine, program.is_64_bit) != (ours.machine, ours.is_64_bit)
            or b"musl" in program.loader and b"libc.so.6" in read_part(library, 0, 1 << 16))


def needs_seccomp(path: str, is_asked_for: bool, user: int, group: int) -> bool:
    """
    Return whether a program that runs as this user and group needs the seccomp filter instead of
    the preloaded library. Raise Problem if neither way works.
    """
    path, library = what_the_kernel_runs(path), find_compiled(LIBRARY)
    gained = privileges_gained(path, user, group)  # Such a program ignores the library.
    program, ours = inspect_elf(path), inspect_elf(library)
    if not ours:
        raise Problem(f"{library} is damaged; 'sudo make install' builds it again")
    if not (is_asked_for or gained or program and bypasses_library(program, library, ours)):
        return False

    family = next((family for family in FAMILIES if ours.machine in family), None)
    if not family:
        raise Problem(f"{path} needs a seccomp filter, which tinyoled has only for ARM and x86-64")
    if program and program.machine not in family:
        raise Problem(f"{path} is built for another architecture than {library}")
    return True


def mentions(words: Sequence[str], pattern: bytes) -> bool:
    """Return whether a command has a word, also in a "#!" line or a shell script that it names."""
    import re

    texts = list(map(os.fsencode, words))
    for path in filter(os.path.isfile, words):
        first, _, rest = read_part(path, 0, MOST_OF_A_SCRIPT).partition(b"\n")
        texts.append(first if first.startswith(b"#!") else b"")
        if re.match(rb"#!.*sh\b", first) or path.endswith(".sh"):
            texts.append(re.sub(rb"(?m)^\s*#.*", b"", first + b"\n" + rest))
    return bool(re.search(rb"(?<![\w.-])(?:%s)(?![\w./-])" % pattern, b" ".join(texts)))


def drops_library(words: Sequence[str]) -> bool:
    """Return whether a command may start its program without the environment that it has."""
    return mentions(words, rb"sudo|doas|su|runuser|env +(?:-i|-|--ignore-environment)")


def runs_node(words: Sequence[str]) -> bool:
    """Node.js uses pread() and pwrite() on the bus, which the filter stops only on request."""
    return mentions(words, rb"node|nodejs|npm|npx|yarn|pm2|node-red(?:-pi)?")
