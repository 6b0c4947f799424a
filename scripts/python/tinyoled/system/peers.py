# SPDX-License-Identifier: GPL-2.0-only
"""
Lets the processes that use one panel talk to each other, whichever users they belong to.

The sockets have abstract names, which vanish with a killed process and need no writable folder.
Any user can take such a name or connect to it, so both ends check that the other may draw.
"""

from __future__ import annotations

import os
import socket
import struct
import time
from contextlib import suppress
from typing import Sequence

from .devices import Device

SO_PEERGROUPS = 59
LONGEST_NOTE = 256
PATIENCE_S, RETRY_S = 3, 0.01

STATS = "stats"  # the role of `tinyoled stats`, which takes the notes below
NEXT_PAGE, WAKE = "next", "wake"  # WAKE may be followed by a number of seconds


def new_socket() -> socket.socket:
    sock = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    sock.settimeout(PATIENCE_S)
    return sock


def address_of(device: Device, role: str) -> str:
    return f"\0tinyoled/{device.name}/{role}"


def credentials(peer: socket.socket) -> tuple[int, ...]:
    """Return the IDs of the process at the other end, of its user and of its group."""
    return struct.unpack("iII", peer.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12))


def may_draw(peer: socket.socket, device: Device) -> bool:
    _, user, group = credentials(peer)
    groups = memoryview(peer.getsockopt(socket.SOL_SOCKET, SO_PEERGROUPS, 1024)).cast("I")
    return user in (0, os.geteuid()) or device.framebuffer().stat().st_gid in (group, *groups)


def listen(device: Device, role: str) -> socket.socket | None:
    """Take a role on a panel. Return None if another process has it."""
    listener = new_socket()
    try:
        listener.bind(address_of(device, role))
    except OSError:
        listener.close()
        return None
    listener.listen()
    return listener


def tell(device: Device, role: str, note: str) -> bool:
    """Send a note to the process that has a role. Return whether there is one."""
    with suppress(OSError), new_socket() as peer:
        peer.connect(address_of(device, role))
        return bool(peer.send(note.encode()))
    return False


def receive(listener: socket.socket, device: Device) -> str:
    """Return what a process has sent with tell(), or '' if that process may not draw."""
    with suppress(OSError), listener.accept()[0] as peer:
        peer.settimeout(PATIENCE_S)
        if may_draw(peer, device):
            return peer.recv(LONGEST_NOTE).decode(errors="replace")
    return ""


def process_with(device: Device, role: str) -> int | None:
    """Return the ID of the process that has a role, even if it is another user's."""
    with suppress(OSError), new_socket() as peer:
        peer.connect(address_of(device, role))
        return credentials(peer)[0] if may_draw(peer, device) else None
    return None


class Turn:
    """
    A role that the newest process takes over from the one before it.

    `note` and `files` are what that one has passed on. When select() finds a Turn readable, a
    newer process is waiting for hand_over().
    """

    def __init__(self, device: Device, role: str) -> None:
        self.device = device
        self.note = ""
        self.files: list[int] = []
        deadline = time.monotonic() + PATIENCE_S
        listener = listen(device, role)
        while not listener and time.monotonic() < deadline:
            try:
                listener = self.take_over(role)
                break
            except OSError:  # The older process is just beginning or ending.
                time.sleep(RETRY_S)
                listener = listen(device, role)
        if not listener:
            # A stopped or foreign process must not hold this one up. Nobody will find this name.
            listener = new_socket()
            listener.bind("")
            listener.listen()
        self.listener = listener

    def take_over(self, role: str) -> socket.socket | None:
        with new_socket() as older:
            older.connect(address_of(self.device, role))
            if not may_draw(older, self.device):
                return None
            note, files, _, _ = socket.recv_fds(older, LONGEST_NOTE, 2)
        if not files:
            raise ConnectionResetError
        for file in files:
            os.set_inheritable(file, False)
        self.note, self.files = note.decode(), files[1:]
        listener = socket.socket(fileno=files[0])
        # This makes the kernel tell the next process our credentials, and not the older one's.
        listener.listen()
        return listener

    def fileno(self) -> int:
        return self.listener.fileno()

    def hand_over(self, note: str, files: Sequence[int] = ()) -> bool:
        """Pass the role and a note, which must not be empty, on. Return whether that worked."""
        with suppress(OSError), self.listener.accept()[0] as newer:
            if may_draw(newer, self.device):
                return bool(socket.send_fds(newer, [note.encode()], [self.fileno(), *files]))
        return False

    def close(self) -> None:
        self.listener.close()
