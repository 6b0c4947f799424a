# SPDX-License-Identifier: GPL-2.0-only
"""The Panel class, with which a Python program draws on a panel."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from .backends.choice import preview_destination, preview_size
from .problem import needing_pillow

if TYPE_CHECKING:
    from PIL.Image import Image

    from .backends.preview import PreviewPanel
    from .backends.real import RealPanel
    from .render.arguments import FontName

LONGEST_MESSAGE_S = 86400


def open_backend(name: str | None) -> RealPanel | PreviewPanel:
    """Only the one that is used is imported, because a preview must not need Linux's modules."""
    if destination := preview_destination():
        with needing_pillow():
            from .backends.preview import open_preview
        return open_preview(destination, preview_size())

    from .backends.real import RealPanel
    from .system.devices import bound_panels
    return RealPanel(bound_panels(name)[0])


class Panel:
    """
    A panel that the driver is running: the first one, or the one with this label or with a name
    such as '1-003c'. With TINYOLED_PREVIEW in the environment, it is a file or the terminal.

    Raises Problem if there is no such panel. `name`, `size`, `width` and `height` describe it.

    In a `with` block, the last picture has reached the panel when the block ends, and stays there.
    If an error, Ctrl-C or SIGTERM ends the block, a real panel is cleared instead.
    """

    def __init__(self, name: str | None = None) -> None:
        self._backend = open_backend(name)
        self.name = self._backend.name
        self.size = self._backend.size
        self.width, self.height = self.size

    def __enter__(self) -> Panel:
        self._backend.begin_block()
        return self

    def __exit__(self, error_type: type[BaseException] | None, *details: object) -> None:
        self._backend.end_block(bool(error_type and not issubclass(error_type, SystemExit)))

    def show(self, image: Image | str | os.PathLike[str], seconds: float | None = None) -> None:
        """
        Show an image of the panel's size in any mode, or a file as `tinyoled show` fits it. This
        does not wait for the bus.

        With `seconds`, the image is a message on top of whatever else draws. The call then returns
        when that time is up, or when a newer message has replaced this one.
        """
        with needing_pillow():
            from PIL import Image

        if isinstance(image, (str, os.PathLike)):
            from .render.image import load_frames
            first = load_frames(os.fspath(image), self.size)[0]
            picture = Image.frombytes("1", self.size, first.bits)
        elif isinstance(image, Image.Image):
            picture = image
        else:
            raise TypeError(f"the image is of the type {type(image).__name__}; allowed: a Pillow "
                            "image, or the name of a file")
        if picture.size != self.size:
            raise ValueError(f"the image is {picture.size}, and the panel {self.size}")

        if seconds is None:
            self._backend.show(picture)
        elif 0 <= seconds <= LONGEST_MESSAGE_S:
            self._backend.show_message(picture, seconds)
        else:
            raise ValueError(f"seconds is {seconds}; allowed: 0 to {LONGEST_MESSAGE_S}")

    def clear(self) -> None:
        """Make every pixel dark. On a real panel, this needs no Pillow."""
        self._backend.clear()

    def say(self, text: object, font: FontName = None, font_size: float | None = None,
            align: str | None = None, seconds: float | None = None) -> None:
        """
        Show text as large as it fits, as `tinyoled say` does. Bytes are read as UTF-8.

        `font` is a font file or its name, `font_size` the height of a line in pixels, and `align`
        one of "left", "center" and "right". `seconds` is as for show().
        """
        with needing_pillow():
            from .render.arguments import lay_out

        self.show(lay_out(text, self.size, font, font_size, align).picture(), seconds)

    def wait(self) -> None:
        """Wait until the last image has reached the panel."""
        self._backend.wait()

    @property
    def brightness(self) -> float:
        """The brightness, from 1 to 255. It is rounded, and only 0 switches the display off."""
        return self._backend.brightness()

    @brightness.setter
    def brightness(self, level: float) -> None:
        number = float(level)  # It may be text, as from a file or a message broker.
        if not 0 <= number <= 255:
            raise ValueError(f"brightness is {level}; allowed: 0 to 255")
        self._backend.set_brightness(max(1, round(number)) if number else 0)

    @property
    def power(self) -> bool:
        """
        Whether the display is on.

        Setting True does what `tinyoled on` does. After False, the display stays off until True is
        set, wake() is called or another program draws.
        """
        return self._backend.is_on()

    @power.setter
    def power(self, on: bool) -> None:
        if on:
            self._backend.switch_on()
        else:
            self._backend.sleep()

    def wake(self) -> None:
        """Undo `power = False`. A display that its owner has switched off stays off."""
        self._backend.wake()
