# SPDX-License-Identifier: GPL-2.0-only
"""`make demo`: the console, a picture and a brightness change, and what each cost."""

import sys

from PIL import Image, ImageDraw, ImageFont

from .. import pictures
from ..guest import numbers
from ..host import BUILD
from ..panel import Panel
from . import demo_guest

OUT = BUILD / "demo"


def poster(time: str) -> Image.Image:
    picture = pictures.dark()
    draw = ImageDraw.Draw(picture)
    draw.rounded_rectangle((0, 0, 127, 63), 6, outline=1)
    draw.text((64, 21), "tinyoled", 1, ImageFont.truetype("DejaVuSans-Bold.ttf", 24), "mm")
    draw.line((10, 38, 117, 38), 1)
    draw.text((64, 50), time, 1, ImageFont.truetype("DejaVuSansMono.ttf", 14), "mm")
    return picture


def present(panel: Panel, name: str, caption: str) -> None:
    state, shown = panel.settle(), panel.screenshot()
    print(f"\n{caption}", *demo_guest.boxed(shown, state["contrast"]), sep="\n")
    print("On the bus:", f"{state['bytes']:,} bytes" if panel.bus == "platform" else
          f"{state['clocks']:,} clocks, {state['wire_ns'] / 1e6:.1f} ms")
    pictures.photograph(shown, state["contrast"]).save(OUT / f"{name}.png")
    panel.record()


def main(words: list[str]) -> None:
    OUT.mkdir(parents=True, exist_ok=True)
    # Status polls would be counted with each step.
    panel = demo_guest.boot(demo_guest.overlay_from(["refresh_ms=0", *words]))
    with panel.guest as guest:
        panel.take_console()
        panel.settle()
        panel.record()
        for command in "uname -sm", "ls -1 /dev/fb*", "id -u":
            guest.write("/dev/tty1",
                        f"\033[1;34m$\033[0m {command}\n{guest.run(command)}".encode())
        present(panel, "console", "The text console, mapped to the panel")
        guest.run("echo 'one more line' > /dev/tty1")
        present(panel, "scroll", "One more line of it")

        guest.run("guest fb /dev/fb0 console")
        fb = numbers(guest.run(f"guest fb {panel.fb} info"))
        for name, time, caption in [("picture", "12:34:56", f"A picture written to {panel.fb}"),
                                    ("tick", "12:34:57", "The whole frame again, a second later")]:
            panel.draw(poster(time).resize((fb["width"], fb["height"])), fb["depth"])
            present(panel, name, caption)

        panel.configure(brightness=40)
        present(panel, "dim", f"echo 40 > {panel.backlight}/brightness")
    print(f"\nThe panel is emulated. The pictures are in {OUT}")


if __name__ == "__main__":
    main(sys.argv[1:])
