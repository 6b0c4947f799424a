# SPDX-License-Identifier: GPL-2.0-only
"""A menu that sets the brightness. Each button is between its GPIO and ground."""

from contextlib import suppress

from PIL import Image

from tinyoled import Buttons, Panel, widgets

ITEMS = [("Bright", 255), ("Normal", 128), ("Dim", 40), ("Night", 1)]
ROW_HEIGHT = 16

buttons = Buttons(up=17, down=27, select=22)

with suppress(KeyboardInterrupt), Panel() as panel:
    rows = panel.height // ROW_HEIGHT
    selected = 0
    while True:
        image = Image.new("1", panel.size)
        first = max(0, selected + 1 - rows)  # scroll if not all items fit
        for row, (label, _) in enumerate(ITEMS[first:first + rows]):
            box = (0, row * ROW_HEIGHT, panel.width, (row + 1) * ROW_HEIGHT)
            widgets.text(image, box, label, font_size=14, invert=first + row == selected)
        panel.show(image)

        pressed = buttons.wait()
        if pressed == "up":
            selected = (selected - 1) % len(ITEMS)
        elif pressed == "down":
            selected = (selected + 1) % len(ITEMS)
        elif pressed == "select":
            panel.brightness = ITEMS[selected][1]
