# SPDX-License-Identifier: GPL-2.0-only
"""Errors that the user can put right, and how a command reports them."""

from __future__ import annotations

import sys
from typing import Callable

Finding = tuple[str, str]  # a cause, and its fix


class Problem(Exception):
    """Something that the user has to put right. The message says what it is."""


def run_and_report_errors(action: Callable[[], int | None]) -> int:
    """Run a command, and return its exit status. An expected error becomes a one-line message."""
    try:
        return action() or 0
    except Problem as problem:
        print(f"tinyoled: {problem}", file=sys.stderr)
    except PermissionError as error:
        print(f"tinyoled: {error.filename}: permission denied; try with sudo", file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        print(f"tinyoled: {error}", file=sys.stderr)
    return 1
