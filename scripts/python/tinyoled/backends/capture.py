# SPDX-License-Identifier: GPL-2.0-only
"""Reads back what a real panel shows. It only reads, and keeps no file of the panel's open."""

from __future__ import annotations

from functools import lru_cache

from PIL import Image, ImageChops

from ..problem import Problem
from ..render.conversion import lit_pixels
from ..render.framebuffer import decode_image
from ..system import kms
from ..system.devices import Device, missing_node_message

FRAMEBUFFER_LAYOUTS = {32: "BGRX", 16: "BGR;16", 1: "1;R"}  # Pillow's names, by depth
ATTEMPTS = 5


def read_once(device: Device) -> kms.Scanout:
    if device.value("client") == "kms":
        return kms.read_scanout(device)
    node = device.framebuffer()
    if not node.exists():
        raise Problem(missing_node_message(node))
    return kms.Scanout(node.read_bytes(), device.size()[0], 0, FRAMEBUFFER_LAYOUTS[device.depth()])


def read_frame(device: Device) -> kms.Scanout:
    """Read until two readings agree, so as not to catch a program in the middle of a frame."""
    frame = None
    for _ in range(ATTEMPTS):
        try:
            previous, frame = frame, read_once(device)
        except FileNotFoundError:  # A DRM program has just replaced its buffer, or has ended.
            continue
        if frame == previous:
            break
    return frame or read_once(device)


@lru_cache(maxsize=1)
def converted(frame: kms.Scanout, size: tuple[int, int], conversion: str,
              threshold: int) -> Image.Image:
    rows = decode_image(frame.rows, (frame.width, size[1]), frame.layout)
    return lit_pixels(rows.crop((frame.left, 0, frame.left + size[0], size[1])), conversion,
                      threshold)


def capture(device: Device) -> Image.Image:
    """Return the picture in mode 1, the right way up. It is dark if the display is off."""
    size = device.size()
    if device.ways_off():
        return Image.new("1", size)
    if device.value("all_on") == "1":
        return Image.new("1", size, 255)
    picture = converted(read_frame(device), size, device.value("conversion"),
                        int(device.value("threshold")))
    return ImageChops.invert(picture) if device.value("invert") == "1" else picture
