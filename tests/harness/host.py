# SPDX-License-Identifier: GPL-2.0-only
"""Where things are on the host, and how commands run there."""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from typing import Callable, Iterator

TOP = Path(__file__).resolve().parents[2]
BUILD = TOP / "build"
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "tinyoled"
JOBS = f"-j{os.cpu_count()}"

# A calling make must not pass its variables on to the kernel's.
for name in ("MAKEFLAGS", "MAKELEVEL", "MFLAGS"):
    os.environ.pop(name, None)


class Failed(RuntimeError):
    """A command failed; the message holds its output."""


def say(text: str) -> None:
    print(f"==> {text}", file=sys.stderr, flush=True)


def run(*argv: object, cwd: Path | None = None, stdin: str = "") -> str:
    """Run a command and return what it printed on both streams."""
    words = [str(word) for word in argv]
    done = subprocess.run(words, cwd=cwd, input=stdin, text=True, errors="replace",
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode:
        raise Failed(f"{' '.join(words)}\n{done.stdout[-6000:]}")
    return done.stdout


def qemu(program: object, *argv: object) -> list[str]:
    """A command line for a QEMU with no network, which does not outlive its caller."""
    return [str(word) for word in ("setpriv", "--pdeathsig", "KILL", program, "-display", "none",
                                   "-nic", "none", "-monitor", "none", "-no-reboot", *argv)]


def digest(text: str) -> str:
    return hashlib.sha1(text.encode()).hexdigest()[:8]


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keep parallel test runs from making the same thing at once."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with open(f"{path}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def cached(name: str, fill: Callable[[Path], object]) -> Path:
    """Return a cache directory, filling it unless an earlier run finished doing so."""
    path = CACHE / name
    with locked(path):
        if not (path / ".complete").exists():
            shutil.rmtree(path, ignore_errors=True)
            path.mkdir()
            fill(path)
            (path / ".complete").touch()
    return path
