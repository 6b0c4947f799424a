# SPDX-License-Identifier: GPL-2.0-only
"""`make pictures`: renews docs/images, except for the benchmark's chart."""

import math

from PIL import Image, ImageDraw, ImageFont

from .. import kernels, pictures, prepare, staging, symptoms
from ..guest import Guest
from ..host import TOP
from ..panel import Panel, load_tree
from . import demo

IMAGES = TOP / "docs/images"
GAP = 16

COMMANDS = [
    "tinyoled say -5°C",
    r"printf 'Inside\t21.5°C\nOutside\t-5.0°C\nWind\t12 km/h\n' | tinyoled say",
    "tinyoled show host/docs/images/logo.png",
    "for n in 1 2 3 4 5; do echo $n: a line that is too long for one row; sleep 2; done | "
    "tinyoled say",
    "tinyoled stats --once",
    "tinyoled console on; (echo '$ ls /'; ls -Cw 25 /) > /dev/tty1",
]


def logo() -> Image.Image:
    """The first picture that the README has its reader show: the name, over hills at night."""
    picture = pictures.dark()
    draw = ImageDraw.Draw(picture)
    draw.ellipse((86, 1, 100, 15), 255)
    draw.ellipse((91, -1, 104, 12), 0)
    for x, y in (9, 6), (47, 4), (118, 6):
        draw.line((x - 2, y, x + 2, y), 255)
        draw.line((x, y - 2, x, y + 2), 255)
    draw.point([(22, 11), (30, 3), (64, 10), (70, 2), (107, 3), (125, 13), (2, 14)], 255)
    draw.text((64, 35), "tinyoled", 255, ImageFont.truetype("DejaVuSans-Bold.ttf", 25), "ms")

    for x in range(picture.width):
        far, near = round(48 + 4 * math.sin(x / 11 + 3)), round(58 + 3 * math.sin(x / 17))
        draw.point([(x, y) for y in range(far, near - 1) if y == far or (x + y) % 2], 255)
        draw.line((x, near, x, 63), 255)
    return picture


def grid(shots: list[Image.Image], columns: int) -> Image.Image:
    width, height = shots[0].width + GAP, shots[0].height + GAP
    sheet = Image.new("RGBA", (columns * width - GAP, len(shots) // columns * height - GAP))
    for index, shot in enumerate(shots):
        sheet.paste(shot, (index % columns * width, index // columns * height))
    return sheet


def command_shots() -> list[Image.Image]:
    shares = staging.debian_shares(prepare.PROGRAMS)
    with staging.with_debian(Guest(kernels.by_name("6.12"), shares=shares)) as guest:
        staging.stage(guest)
        staging.add_network(guest)
        guest.run("hostname raspberrypi")
        panel = Panel(guest)
        load_tree(guest, "tinyoled")
        shots = []
        for command in COMMANDS:
            staging.in_debian(guest, command)
            panel.settle()
            shots.append(pictures.photograph(panel.screenshot(), scale=3))
    return shots


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    logo().save(IMAGES / "logo.png")
    grid(command_shots(), 3).save(IMAGES / "commands.png")
    demo.main([])
    grid([Image.open(demo.OUT / f"{name}.png") for name in ("picture", "console")],
         2).save(IMAGES / "demo.png")

    with Guest(kernels.by_name("6.12")) as guest:
        screenshots = {name: symptoms.render(guest, name) for name in symptoms.SYMPTOMS}
        screenshots["right"] = symptoms.render(guest, "row", fixed=True)
    for name, shown in screenshots.items():
        pictures.photograph(shown, scale=3).save(IMAGES / f"pattern-{name}.png")


if __name__ == "__main__":
    main()
