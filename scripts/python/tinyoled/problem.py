# SPDX-License-Identifier: GPL-2.0-only
"""Errors that the user can put right, and how a command reports them."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Finding = tuple[str, str]  # a cause, and its fix


class Problem(Exception):
    """Something that the user has to put right. The message says what it is."""


class Over(Exception):
    """A message's time is up, or a newer message has replaced it. This is no error."""


def warn(message: str) -> None:
    print(f"tinyoled: warning: {message}", file=sys.stderr, flush=True)


@contextmanager
def naming(path: object) -> Iterator[None]:
    """Put a file's name into errors. That of a failed write, as to a full disk, has none."""
    try:
        yield
    except OSError as error:
        error.filename, error.filename2 = str(path), None
        raise


@contextmanager
def needing_pillow() -> Iterator[None]:
    """Explain a failed import. Pillow is imported late, so that other commands work without it."""
    try:
        yield
    except ImportError:
        raise Problem("this needs Pillow: sudo apt install python3-pil") from None


def exit_on_signals() -> None:
    """From now on, raise SystemExit when systemd or a hangup stops us, so that clean-up runs."""
    import signal

    numbers = [number for number in (signal.SIGTERM, signal.SIGHUP)
               if signal.getsignal(number) != signal.SIG_IGN]  # as SIGHUP is under nohup

    def exit_once(*unused: object) -> None:
        """`timeout` sends its signal twice, and the second must not cut the clean-up short."""
        for number in numbers:
            signal.signal(number, signal.SIG_IGN)
        sys.exit(0)

    for number in numbers:
        signal.signal(number, exit_once)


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
        where = f"{error.filename}: " if error.filename else ""
        print(f"tinyoled: {where}{error.strerror or error}", file=sys.stderr)
    return 1
