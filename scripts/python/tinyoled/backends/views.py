# SPDX-License-Identifier: GPL-2.0-only
"""Where a preview or a screenshot goes: to a PNG file, to a GIF file, or to the terminal."""

from __future__ import annotations

import os
import shutil
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Iterator

from PIL import Image

from ..problem import Problem, warn
from ..render import terminal
from .choice import TERMINAL

FRAME_S = 0.02  # Web browsers slow a GIF down if its frames are shorter than this.
STDOUT = 1


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Problem(f"cannot write {path}: {error.strerror}") from None


class PngFile:
    """It holds the newest picture."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def show(self, picture: Image.Image) -> None:
        """
        Replace the file in one step, so that a viewer never reads half a picture.

        files.replace_file() would also flush each frame of an animation to the SD card.
        """
        with writing(self.path):
            if self.path.exists() and not self.path.is_file():  # such as /dev/stdout
                with open(self.path, "wb") as file:
                    picture.save(file, "png")
                return
            path = self.path.resolve()
            new = path.with_name(f".{path.name}.{os.getpid()}")
            try:
                with open(new, "xb") as file:
                    picture.save(file, "png")
                new.replace(path)
            finally:
                with suppress(OSError):
                    new.unlink()


class GifFile:
    """
    It records each picture as it comes, so that the file is whole however the program ends.

    A frame's duration is known only when the next one comes, so the last frame is written twice.
    """

    MOST_FRAMES = 10_000  # A program that is left running must not fill the disk.
    LAST_FRAME_S, LONGEST_FRAME_S = 1, 600
    TRAILER = b";"

    def __init__(self, path: Path) -> None:
        self.path = path
        self.frames = 0
        self.last = Image.new("P", (0, 0))
        self.last_tick = self.last_offset = 0

    def encoded(self, seconds: float) -> bytes:
        from PIL.GifImagePlugin import getdata

        milliseconds = round(1000 * min(seconds, self.LONGEST_FRAME_S))
        return b"".join(getdata(self.last, duration=milliseconds))

    def show(self, picture: Image.Image) -> None:
        from PIL.GifImagePlugin import getheader

        frame = Image.frombytes("P", picture.size, terminal.one_byte_a_pixel(picture))
        frame.putpalette([0, 0, 0, 255, 255, 255])
        if frame == self.last or self.frames == self.MOST_FRAMES:
            return
        tick = int(time.monotonic() / FRAME_S)
        finished = b""  # A picture that is replaced within one tick is left out.
        if not self.frames:
            finished = b"".join(getheader(frame.copy(), info={"loop": 0, "optimize": False})[0])
        elif tick > self.last_tick:
            finished = self.encoded((tick - self.last_tick) * FRAME_S)
        self.last, self.last_tick = frame, tick

        with writing(self.path), open(self.path, "r+b" if self.frames else "wb") as file:
            file.seek(self.last_offset)
            file.write(finished + self.encoded(self.LAST_FRAME_S) + self.TRAILER)
            file.truncate()
        self.last_offset += len(finished)
        self.frames += bool(finished)
        if self.frames == self.MOST_FRAMES:
            warn(f"{self.path} has {self.MOST_FRAMES} frames, so the recording ends here")


class Terminal:
    """
    It keeps the newest picture at the top of the terminal. What the program prints goes below.

    No mode of the terminal is changed, so there is nothing to undo when the program ends. In a
    file or a pipe, the pictures follow one another.
    """

    def __init__(self) -> None:
        self.shown: object = None  # what the last text was made from
        self.line_count = 0

    def show(self, picture: Image.Image, caption: str = "") -> None:
        is_live = os.isatty(STDOUT)
        columns, rows = shutil.get_terminal_size() if is_live else (sys.maxsize, sys.maxsize)
        news = picture.tobytes(), picture.size, caption, columns, rows
        if news == self.shown:
            return
        self.shown = news

        # Two rows stay free, for the caption and the cursor.
        lines = terminal.fitted(picture, columns, rows - 2)
        if len(lines) > rows - 2 or len(lines[0]) > columns:
            caption = "The terminal is too small for the whole picture."
        lines = [line[:columns] for line in [*lines[:max(0, rows - 2)], caption]]

        text = "".join(f"{line}\n" for line in lines)
        if is_live:
            save_cursor_and_go_home, restore_cursor, erase_rest = "\0337\033[H", "\0338", "\033[K"
            text = (save_cursor_and_go_home + "".join(f"{erase_rest}{line}\r\n" for line in lines)
                    + restore_cursor)
            if len(lines) != self.line_count:  # Scroll the terminal's text away, to make room.
                text = "\n" * rows + f"\033[{len(lines) + 1}H{text}"
        self.line_count = len(lines)
        sys.stdout.flush()
        with open(STDOUT, "wb", closefd=False) as output:
            output.write(text.encode())


def open_view(destination: str) -> PngFile | GifFile | Terminal:
    if destination == TERMINAL:
        return Terminal()
    path = Path(destination)
    return GifFile(path) if path.suffix.lower() == ".gif" else PngFile(path)
