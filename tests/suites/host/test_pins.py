# SPDX-License-Identifier: GPL-2.0-only
"""The emulator's decoder of the parallel buses, against waveforms from the datasheets."""

import ctypes

import pytest

from harness.model import Model

PINS = {"data": 0xff, "dc": 0x100, "cs": 0x200, "rd": 0x400, "e": 0x400, "wr": 0x800, "rw": 0x800}


def play(chip, waveform):
    """Each word is a wait in ns, a pin's level, 'drive=0' or 'read'. Returns bytes and reports."""
    model, pins = Model(f"{chip} 128x64"), ctypes.create_string_buffer(1024)
    is_6800, drives, ns, seen = "e=" in waveform.replace("drive=", ""), 1, 0, []
    levels = 0 if is_6800 else PINS["rd"] | PINS["wr"]
    model.code.pins_init(pins, *map(ctypes.c_long, (is_6800, levels)))
    for word in waveform.split():
        name, _, value = word.partition("=")
        if word.isdigit():
            ns = int(word)
            continue
        if name == "drive":
            drives = int(value)
        elif value:
            mask = PINS[name]
            levels = levels & ~mask | int(value, 16) * (mask & -mask)
        call = model.code.pins_change if value else model.code.pins_sample
        seen.append(call(pins, model.memory, *map(ctypes.c_long, (ns, levels, drives))))
        ns = 0
    return [byte for byte in seen if byte >= 0], [text[:-3] for text in model.reports()]


@pytest.mark.parametrize("waveform, taken", [
    ("dc=1 10 wr=0 20 data=5a 40 wr=1 7 data=3 dc=0 233 wr=0 60 wr=1", [0x15a, 3]),
    ("data=5a 10 e=1 60 e=0", [0x5a]), ("cs=1 data=5a 10 wr=0 60 wr=1", []),
    ("drive=0 rd=0 140 read rd=1 70 drive=1", [0x46]),
    ("drive=0 rw=1 10 e=1 140 read e=0 read", [0x46])])
def test_the_shortest_times_are_taken(waveform, taken):
    assert play("ssd1306", waveform) == (taken, [])


@pytest.mark.parametrize("chip, waveform, report", [
    ("ssd1306", "wr=0 59 wr=1", "pulse too short"), ("sh1106", "e=1 199 e=0", "pulse too short"),
    ("ssd1306", "wr=0 60 wr=1 239 wr=0", "cycle too short"),
    ("ssd1306", "wr=0 300 wr=1 59 wr=0", "pause too short"),
    ("ssd1309", "dc=1 19 wr=0", "address set too late"),
    ("ssd1306", "wr=0 dc=1", "address changed in an access"),
    ("ssd1306", "wr=0 60 data=1 39 wr=1", "data set too late"),
    ("ssd1315", "e=1 60 e=0 19 data=1", "data not held"),
    ("ssd1315", "drive=0 rd=0 179 read", "read too early"),
    ("ssd1306", "rd=0", "both drive the data lines"),
    ("ssd1306", "drive=0 rd=0 140 rd=1 69 drive=1", "both drive the data lines"),
    ("ssd1306", "drive=0 wr=0 60 wr=1", "write from floating lines")])
def test_reports(chip, waveform, report):
    assert play(chip, waveform)[1] == [report]
