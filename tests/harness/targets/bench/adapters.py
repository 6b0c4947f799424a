# SPDX-License-Identifier: GPL-2.0-only
"""Time from write() to the last byte, on assumed hosts of a 400 kHz bus."""

from ... import measure, scenes
from ...guest import Guest
from .common import advantage, plug, table

ADAPTERS: dict[str, dict[str, int]] = {
    "ideal": {}, "100 µs a call": {"call_ns": 100000}, "1 ms a message": {"message_ns": 1000000}}

Times = dict[str, dict[str, float]]  # by adapter, then by scene


def times(guest: Guest, ours: bool) -> Times:
    found = {}
    for adapter, fields in ADAPTERS.items():
        panel = plug(guest, ours, False, ",refresh_ms=0", 400000, **fields)
        found[adapter] = {name: measure.mean_latency_ms(panel, name) for name in scenes.SCENES}
    return found


def report(ours: Times, theirs: Times) -> None:
    table(["400 kHz, ms a step: tinyoled / ssd130x", *ADAPTERS],
          *([name, *(f"{ours[adapter][name]:.1f} / {theirs[adapter][name]:.1f}"
                     for adapter in ADAPTERS)] for name in scenes.SCENES))
    for adapter in ADAPTERS:
        print(f"{adapter}: {advantage(ours[adapter], theirs[adapter])}")
    print()
