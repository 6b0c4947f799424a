# SPDX-License-Identifier: GPL-2.0-only
"""Flies sideways past stars, of which the near ones move faster."""

import random
from contextlib import suppress

from PIL import Image

import tinyoled

STARS = 30

with suppress(KeyboardInterrupt), tinyoled.Panel() as panel:
    # Each star has a position, and a speed in pixels a frame.
    stars = [(random.randrange(panel.width), y, random.uniform(0.2, 1.5))
             for y in random.sample(range(panel.height), min(STARS, panel.height))]
    frame = 0
    while True:
        image = Image.new("1", panel.size)
        for x, y, speed in stars:
            image.putpixel((int(x - speed * frame) % panel.width, y), 1)
        panel.show(image)
        panel.wait()
        frame += 1
