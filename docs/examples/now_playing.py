# SPDX-License-Identifier: GPL-2.0-only
"""Shows a song's title, its artist and how much of it has played. Japanese needs fonts-unifont."""

import time
from contextlib import suppress

from PIL import Image

from tinyoled import Panel, widgets

TITLE, ARTIST, SECONDS = "夜空の向こうで君を待っている", "The Night Owls", 200

with suppress(KeyboardInterrupt), Panel() as panel:
    image = Image.new("1", panel.size)
    width, height = panel.size
    began = time.monotonic()
    while (played := time.monotonic() - began) < SECONDS:
        widgets.scrolling_text(image, (0, 0, width, height * 0.5), TITLE)
        widgets.text(image, (0, height * 0.5, width, height * 0.78), ARTIST)
        widgets.bar(image, (0, height * 0.85, width, height), 100 * played / SECONDS)
        panel.show(image)
        time.sleep(1 / 30)
