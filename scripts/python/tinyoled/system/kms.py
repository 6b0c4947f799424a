# SPDX-License-Identifier: GPL-2.0-only
"""
The few DRM requests that show a picture through a panel's card, and that read it back.

The structures are those of the kernel's drm_mode.h, which are the same on every processor.
"""

from __future__ import annotations

import errno
import fcntl
import mmap
import os
import struct
import time
from array import array
from typing import Any, NamedTuple

from ..problem import Problem
from .devices import Device, missing_node_message

# A program that only looks at the card is its master for a moment.
MASTER_WAIT_S, RETRY_S = 0.5, 0.02
MODE_BYTES = 68
CAP_ATOMIC, MOST_PROPERTIES = 3, 64


class Request(NamedTuple):
    """An ioctl's number among DRM's, and the layout of its structure."""

    number: int
    layout: str

    def send(self, card: int, *fields: object) -> tuple[Any, ...]:
        """Return the fields as the kernel has filled them in."""
        data = struct.pack(self.layout, *fields)
        code = 0xc0006400 | len(data) << 16 | self.number
        return struct.unpack(self.layout, fcntl.ioctl(card, code, data))


# In the layouts, x skips the fields that are not needed here.
SET_CLIENT_CAP = Request(0x0d, "=2Q")              # capability, value
AUTH_MAGIC = Request(0x11, "=I")
GET_RESOURCES = Request(0xa0, "=8x2Q12x2I20x")     # lists of CRTCs and connectors, their lengths
SET_CRTC = Request(0xa2, "=Q3I12xI68s")            # connectors, their count, CRTC, fb, on, mode
GET_CONNECTOR = Request(0xa7, "=8xQ16xI12xI28x")   # list of modes, its length, connector
GET_PROPERTY = Request(0xaa, "=16xI4x32s8x")       # property, name
ADD_FB = Request(0xae, "=7I")                      # fb, width, height, pitch, bits, depth, handle
CREATE_DUMB = Request(0xb2, "=3I4x2I8x")           # height, width, bits, handle, pitch
MAP_DUMB = Request(0xb3, "=I4xQ")                  # handle, offset
GET_PLANES = Request(0xb5, "=QI4x")                # list of planes, its length
GET_PROPERTIES = Request(0xb9, "=2Q2I8x")          # lists of them and their values, length, object
GET_FB2 = Request(0xce, "=I8x4s4xI12xI12xI48x")    # fb, format, handle, pitch, offset

# The driver's formats by their four characters: their bits a pixel, and Pillow's name for them.
FORMATS = {b"XR24": (32, "BGRX"), b"AR24": (32, "BGRX"), b"RG16": (16, "BGR;16"), b"C1  ": (1, "1")}


class Buffer(NamedTuple):
    """A buffer of XRGB8888 pixels. Its numbers hold for every copy of the card's descriptor."""

    handle: int
    pitch: int
    framebuffer: int


class Scanout(NamedTuple):
    """The whole rows of a buffer that the panel shows. The picture begins at column `left`."""

    rows: bytes
    width: int
    left: int
    layout: str


def address(items: array[int]) -> int:
    return items.buffer_info()[0]


def is_master(card: int) -> bool:
    """The kernel refuses this request with EACCES to others, and with EINVAL to the master."""
    try:
        AUTH_MAGIC.send(card, 0)
    except OSError as error:
        return error.errno != errno.EACCES
    return True


def node_of(device: Device) -> str:
    node = f"/dev/dri/card{device.drm_minor()}"
    if not os.path.exists(node):
        raise Problem(missing_node_message(node))
    return node


def open_as_master(device: Device) -> int:
    """The first program to open a card becomes its master, which alone may show pictures."""
    node = node_of(device)
    deadline = time.monotonic() + MASTER_WAIT_S
    while time.monotonic() < deadline:
        card = os.open(node, os.O_RDWR)
        if is_master(card):
            return card
        os.close(card)
        time.sleep(RETRY_S)
    raise Problem(f"another program has taken the display through {node}, so nothing can be "
                  "shown on top of it; 'sudo tinyoled status' names it")


def create_buffer(card: int, size: tuple[int, int]) -> Buffer:
    width, height = size
    *_, handle, pitch = CREATE_DUMB.send(card, height, width, 32, 0, 0)
    framebuffer, *_ = ADD_FB.send(card, 0, width, height, pitch, 32, 24, handle)
    return Buffer(handle, pitch, framebuffer)


class Crtc:
    """A card's only CRTC, with its only connector and mode."""

    def __init__(self, card: int) -> None:
        self.card = card
        crtcs, self.connectors = array("I", [0]), array("I", [0])
        GET_RESOURCES.send(card, address(crtcs), address(self.connectors), 1, 1)
        modes = array("B", bytes(MODE_BYTES))
        GET_CONNECTOR.send(card, address(modes), 1, self.connectors[0])
        self.number, self.mode = crtcs[0], modes.tobytes()

    def show(self, buffer: Buffer, frame: bytes, height: int) -> None:
        """Show a frame whose rows have no padding, and wait until it has reached the panel."""
        _, offset = MAP_DUMB.send(self.card, buffer.handle, 0)
        length = len(frame) // height
        with mmap.mmap(self.card, buffer.pitch * height, offset=offset) as pixels:
            for row in range(height):
                pixels.seek(row * buffer.pitch)
                pixels.write(frame[row * length:(row + 1) * length])
        SET_CRTC.send(self.card, address(self.connectors), 1, self.number, buffer.framebuffer, 1,
                      self.mode)

    def switch_off(self) -> None:
        SET_CRTC.send(self.card, 0, 0, self.number, 0, 0, b"")


def plane_properties(card: int) -> dict[str, int]:
    """Return those of the card's only plane, which the kernel tells only to atomic clients."""
    SET_CLIENT_CAP.send(card, CAP_ATOMIC, 1)
    planes = array("I", [0])
    GET_PLANES.send(card, address(planes), 1)
    numbers, values = array("I", [0] * MOST_PROPERTIES), array("q", [0] * MOST_PROPERTIES)
    GET_PROPERTIES.send(card, address(numbers), address(values), MOST_PROPERTIES, planes[0])
    return {GET_PROPERTY.send(card, number, b"")[1].rstrip(b"\0").decode(): value
            for number, value in zip(numbers, values) if number}


def read_scanout(device: Device) -> Scanout:
    """
    Read the picture of the DRM program that has the panel.

    Raises FileNotFoundError if that program removes its buffer meanwhile.
    """
    if os.geteuid():
        raise Problem("a message or a DRM program has the display, and only root may read its "
                      "picture; try with sudo")
    with open(node_of(device), "rb", buffering=0) as file:
        card = file.fileno()
        plane = plane_properties(card)
        # The plane may hang over the panel's edges. Its source is in 16.16 fixed point.
        x, y = (plane["SRC_X"] >> 16) - plane["CRTC_X"], (plane["SRC_Y"] >> 16) - plane["CRTC_Y"]
        _, name, handle, pitch, start = GET_FB2.send(card, plane["FB_ID"], b"", 0, 0, 0)
        try:
            _, offset = MAP_DUMB.send(card, handle, 0)
        except OSError:
            raise Problem("the DRM program's picture cannot be read, because it is in another "
                          "device's memory, or because this runs in a container") from None
        start, length = start + y * pitch, device.size()[1] * pitch
        with mmap.mmap(card, start + length, prot=mmap.PROT_READ, offset=offset) as pixels:
            rows = pixels[start:]
    bits, layout = FORMATS[name]
    return Scanout(rows, pitch * 8 // bits, x, layout)
