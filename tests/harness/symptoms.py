# SPDX-License-Identifier: GPL-2.0-only
"""Panels that the default overlay shows wrongly, for docs/troubleshooting.md."""

from tinyoled.render import pattern
from PIL import Image

from .guest import Guest, numbers
from .panel import Panel, load_tree

# For each symptom: the panel, its wiring, the overlay line that is wrong for it, and the fix.
SYMPTOMS: dict[str, tuple[str, dict[str, int], str, str]] = {
    "height": ("ssd1306 128x32", {}, "tinyoled", "height=32"),
    "width": ("ssd1306 64x48", {}, "tinyoled", "width=64,height=48"),
    "column": ("sh1106 128x64", {"first_column": 4}, "tinyoled", "col_offset=4"),
    "chip": ("sh1106 128x64", {}, "tinyoled-spi", "chip=sh1106"),
    "strip": ("clone 128x64", {}, "tinyoled", "page_mode"),
    "sequential": ("ssd1306 128x64", {"wired_alternate": 0}, "tinyoled", "com_seq"),
    "alternate": ("ssd1306 128x32", {"wired_alternate": 1}, "tinyoled,height=32", "com_alt"),
    "halves": ("ssd1306 128x64", {"wired_swapped": 1}, "tinyoled", "com_lrremap"),
    "row": ("ssd1306 128x64", {"first_com": 8}, "tinyoled", "com_offset=8"),
    "mirror": ("ssd1306 128x64", {"wired_mirrored": 1}, "tinyoled", "mirror_x"),
    "flip": ("ssd1306 128x64", {"wired_flipped": 1}, "tinyoled", "mirror_y"),
    "turned": ("ssd1306 128x64", {"wired_mirrored": 1, "wired_flipped": 1}, "tinyoled",
               "rotate=180"),
}


def right(size: tuple[int, int]) -> Image.Image:
    return Image.frombytes("1", size, pattern.frame(*size, 1), "raw", "1;R")


def render(guest: Guest, name: str, fixed: bool = False, chip: str = "") -> Image.Image:
    """Return how the test pattern looks on such a panel. `chip` replaces the panel's own chip."""
    panel_type, build, line, fix = SYMPTOMS[name]
    panel_type = panel_type.replace("ssd1306", chip or "ssd1306")
    load_tree(guest)
    panel = Panel(guest, panel_type, 0, "spi" in line, **build)
    load_tree(guest, f"{line},{fix}" if fixed else line)
    fb = numbers(guest.run(f"guest fb {panel.fb} info"))
    guest.write(panel.fb, pattern.frame(fb["width"], fb["height"], fb["depth"]))
    panel.settle()
    return panel.screenshot()
