# SPDX-License-Identifier: GPL-2.0-only
"""Runs the `tinyoled` command on the host, with --preview in place of a panel."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from typing import Callable, Iterator, Sequence

from PIL import Image

from .host import BUILD, TOP

COMMAND = [sys.executable, str(TOP / "scripts/tinyoled")]
PATIENCE_S = 60

# A process inherits its parent's peak of memory, so this measures from a small parent.
PRINT_PEAK_MEMORY = [sys.executable, "-S", "-c", """if True:
    import os, sys
    _, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
    print(usage.ru_maxrss)
    sys.exit(bool(status))"""]


def peak_megabytes_of(process: int) -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return int(re.findall(r"VmHWM:\s+(\d+)", status)[0]) * 1024 / 1e6


class Preview:
    """`environment` may be changed between commands. `said` is what the last one printed."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.path = folder, folder / "preview.png"
        self.environment = {**os.environ, "PYTHONPYCACHEPREFIX": str(BUILD / "bytecode")}
        self.said = ""

    def command(self, words: Sequence[object]) -> list[str]:
        self.path.unlink(missing_ok=True)
        return [*COMMAND, str(words[0]), f"--preview={self.path}", *map(str, words[1:])]

    def run(self, words: Sequence[object], stdin: bytes, prefix: Sequence[str] = ()) -> int:
        done = subprocess.run([*prefix, *self.command(words)], input=stdin, env=self.environment,
                              cwd=self.folder, timeout=PATIENCE_S, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT)
        self.said = done.stdout.decode()
        assert "Traceback" not in self.said, self.said
        return done.returncode

    def picture(self) -> Image.Image:
        with Image.open(self.path) as file:
            return file.copy()

    def __call__(self, *words: object, stdin: bytes = b"") -> Image.Image:
        """Run a command that must succeed, and return its picture."""
        assert self.run(words, stdin) == 0, self.said
        return self.picture()

    def refusal(self, *words: object, stdin: bytes = b"") -> str:
        assert self.run(words, stdin) in (1, 2) and not self.path.exists(), self.said
        return self.said

    def peak_megabytes(self, *words: object, stdin: bytes = b"") -> float:
        assert self.run(words, stdin, PRINT_PEAK_MEMORY) == 0, self.said
        return int(self.said.split()[-1]) * 1024 / 1e6

    @contextmanager
    def running(self, *words: object) -> Iterator["subprocess.Popen[bytes]"]:
        """Start a command whose standard input stays open."""
        # Tests that run in the background, as in CI, ignore Ctrl-C, and env undoes that.
        with subprocess.Popen(["env", "--default-signal=INT", *self.command(words)],
                              stdin=subprocess.PIPE, bufsize=0, env=self.environment) as process:
            try:
                yield process
            finally:
                process.kill()

    def peak_megabytes_while_running(self, *words: object) -> float:
        """Measure a command that does not end, once it has drawn."""
        with self.running(*words) as process:
            self.wait_for(bool)
            return peak_megabytes_of(process.pid)

    def wait_for(self, is_wanted: Callable[[Image.Image], object]) -> Image.Image:
        deadline = time.monotonic() + PATIENCE_S
        while not (self.path.exists() and is_wanted(picture := self.picture())):
            assert time.monotonic() < deadline, "the preview never showed the expected picture"
            time.sleep(0.02)
        return picture

    def use_only_fonts(self, *patterns: str) -> None:
        """Hide all installed fonts but those whose file names match."""
        folder = self.folder / "fonts"
        folder.mkdir()
        for pattern in patterns:
            for path in Path("/usr/share/fonts").rglob(pattern):
                (folder / path.name).symlink_to(path)
        self.environment.update(XDG_DATA_DIRS=str(self.folder), XDG_DATA_HOME=str(self.folder))
