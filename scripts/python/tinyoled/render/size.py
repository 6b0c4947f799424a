# SPDX-License-Identifier: GPL-2.0-only
"""The size of a picture: its width and height in pixels."""

import re

from ..problem import Problem

Size = tuple[int, int]
LARGEST_SIDE = 512


def parse_size(text: str) -> Size:
    found = re.fullmatch(r"([0-9]{1,4}) *[xX×] *([0-9]{1,4})", text.strip())
    if not found or not all(1 <= int(side) <= LARGEST_SIDE for side in found.groups()):
        raise Problem(f"{text!r} is not a size such as 128x32, with sides from 1 to {LARGEST_SIDE}")
    return int(found[1]), int(found[2])
