# SPDX-License-Identifier: GPL-2.0-only
"""
Takes last steps when SIGTERM ends somebody else's program.

The program still dies of the signal at once. An exception would not do: a bare `except` could
swallow it, and a thread could keep the program alive.
"""

from __future__ import annotations

import os
import signal
from contextlib import suppress
from typing import Callable

INTERRUPTIONS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP  # Ctrl-C, a stop and a hangup

# Each step with the ID of its process. A child that has inherited it must not take it.
last_steps: list[tuple[int, Callable[[], None]]] = []


def take_steps_and_die(*unused: object) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    for process, step in last_steps:
        if process == os.getpid():
            with suppress(OSError):
                step()
    signal.raise_signal(signal.SIGTERM)
    os._exit(128 + signal.SIGTERM)  # The first process of a container does not die of signals.


def replace_handler(old: object, new: Callable[..., None] | signal.Handlers) -> None:
    """A handler that the program has set itself stays."""
    if signal.getsignal(signal.SIGTERM) == old:
        with suppress(ValueError):  # Only the main thread may set one.
            signal.signal(signal.SIGTERM, new)


def add_last_step(step: Callable[[], None]) -> None:
    last_steps.append((os.getpid(), step))
    replace_handler(signal.SIG_DFL, take_steps_and_die)


def remove_last_step(step: Callable[[], None]) -> None:
    last_steps[:] = [entry for entry in last_steps if entry[1] != step]
    if not last_steps:
        replace_handler(take_steps_and_die, signal.SIG_DFL)
