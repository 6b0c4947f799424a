# SPDX-License-Identifier: GPL-2.0-only
"""The report of `tinyoled tune`, which tells the developers how a physical display behaves."""

from __future__ import annotations

import os
import textwrap

from .. import __version__
from ..live import running
from ..parameters.normalize import Params, to_words
from ..render.pattern import test_pattern
from ..system.devices import Device
from ..system.files import DEVICE_TREE, read_value
from .dialog import COLUMNS, Dialog
from .stage import Stage

# What emulation cannot show: a sysfs file, the value for it, and the question.
CHECKS = [
    ("backlight/*/brightness", "1", "Is the picture dim, but visible?"),
    ("backlight/*/brightness", "255", "Is the picture bright and even, without flicker?"),
    ("scroll_direction", "left", "Is the picture moving to the left?"),
    ("scroll_direction", "up-right", "Is the picture moving both up and to the right?"),
]


def ask_more(stage: Stage, owner: Dialog, params: Params) -> None:
    for pattern, value, question in CHECKS:
        stage.restart(params)
        if not (file := stage.device.find_file(pattern)):
            continue
        stage.show(test_pattern(stage.size))
        try:
            file.write_text(value)
        except OSError:
            continue  # The chip cannot move the picture in that way.
        owner.confirm(f"{file.name}={value}", question)


def print_report(device: Device, owner: Dialog, connection: str, rates: list[str]) -> None:
    facts = {
        "tinyoled": f"{__version__} on Linux {os.uname().release}",
        "board": read_value(DEVICE_TREE / "model"),
        "bus": connection,
        "chip": device.value("chip"),
        "parameters": " ".join(to_words(running.params_of(device))),
        "answers": "; ".join(owner.answers),
        "counters": ", ".join(device.debugfs("counters")),
        "timing": ", ".join(device.debugfs("bus")),
    }
    print("\nCopy this into a bug report, and add where you bought the display:\n")
    for name, text in facts.items():
        print(textwrap.fill(text or "not known", COLUMNS, initial_indent=f"    {name + ':':12}",
                            subsequent_indent=" " * 16))
    for line in rates:
        print(f"    {line}")
