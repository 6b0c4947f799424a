# SPDX-License-Identifier: GPL-2.0-only
"""
The test pattern. Its border shows a wrong offset, its F a flip, and its ring wrong COM wiring.
"""

import math

from .framebuffer import encode_rows


def is_lit(x: int, y: int, width: int, height: int) -> bool:
    if x in (0, width - 1) or y in (0, height - 1):
        return True

    unit = max(1, min(width // 14, height // 8))
    column, row = (x - 3) // unit, (y - 3) // unit
    if 0 <= row < 5 and 0 <= column < (4, 1, 3, 1, 1)[row]:
        return True

    radius = min(width // 4, height // 2) - 3
    distance = math.hypot(x - (width - radius - 5), y - (height - radius - 4))
    return radius - 1.5 < distance <= radius + 0.5


def frame(width: int, height: int, depth: int) -> bytes:
    """Return the pattern, encoded for a framebuffer of this size and depth."""
    rows = [[is_lit(x, y, width, height) for x in range(width)] for y in range(height)]
    return encode_rows(rows, depth)
