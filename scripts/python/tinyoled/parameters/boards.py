# SPDX-License-Identifier: GPL-2.0-only
"""
HATs and cases that have a display. The facts are from their vendors' code, and were not tried.

A board's name stands for ordinary parameters, so no stored file depends on this table. On I2C the
vendor's program can go on running under `tinyoled run`, so a reset pin that it uses is left to it.
"""

from __future__ import annotations

from typing import NamedTuple


class Board(NamedTuple):
    """`buttons` has the GPIO of each button, which reads `pressed` while that is held down."""

    title: str
    params: dict[str, str]
    buttons: dict[str, int] = {}
    pressed: int = 0


SSD1306_128X64 = {"chip": "ssd1306"}
SSD1306_128X32 = {"chip": "ssd1306", "height": "32"}

BOARDS = {
    "adafruit-pioled": Board("Adafruit PiOLED", SSD1306_128X32),
    "adafruit-bonnet": Board(
        "Adafruit 128x64 OLED Bonnet", SSD1306_128X64,
        {"up": 17, "down": 22, "left": 27, "right": 23, "centre": 4, "a": 5, "b": 6}),
    # The vendor's example resets it through GPIO 4.
    "adafruit-2.23-bonnet": Board('Adafruit 2.23" OLED Bonnet',
                                  {"chip": "ssd1305", "height": "32"}),
    "argon-eon": Board("Argon EON", SSD1306_128X64),
    "nanohat-oled": Board("FriendlyElec NanoHat OLED, on a NanoPi",
                          {**SSD1306_128X64, "i2c0": "on"}, {"k1": 0, "k2": 2, "k3": 3}, pressed=1),
    "pikvm": Board("PiKVM V3 and V4 Mini", SSD1306_128X32),
    "pikvm-v4-plus": Board("PiKVM V4 Plus", {**SSD1306_128X64, "rotate": "180"}),
    "pironman": Board("SunFounder Pironman and Pironman 5", SSD1306_128X64),
    # The vendor's service resets it through GPIO 23, and reads its button.
    "radxa-penta": Board("Radxa Penta SATA HAT's top board", SSD1306_128X32),
    "uctronics-u6143": Board("UCTRONICS U6143", SSD1306_128X32),
    "waveshare-1.3-hat": Board(
        'Waveshare 1.3" OLED HAT',
        {"spi": "on", "chip": "sh1106", "rotate": "180", "dc_pin": "24", "reset_pin": "25"},
        {"up": 6, "down": 19, "left": 5, "right": 26, "centre": 13, "key1": 21, "key2": 20,
         "key3": 16}),
    "waveshare-poe-hat-b": Board("Waveshare PoE HAT (B)", SSD1306_128X32),
}
