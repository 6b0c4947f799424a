# SPDX-License-Identifier: GPL-2.0-only
"""
`make generate`: derives files, and parts of files, from the facts that are written by hand.

Those facts are in three places. chips.py reads the driver's tables of chips and panels,
parameters.py reads dts/parameters.toml, and command_line.py asks the command's parser. The manual's
list of boards comes from the package's own table.
"""

from importlib import import_module
from typing import Iterator

from .output import Output

# The last three use the Python package, so they are imported only once its tables are written.
WRITERS = ["overlays", "driver", "run", "package", "binding", "manual", "command_line"]


def outputs() -> Iterator[Output]:
    for name in WRITERS:
        yield from import_module(f".{name}", __name__).outputs()
