# SPDX-License-Identifier: GPL-2.0-only
"""`make pictures`: renews docs/images, except for the benchmark's chart."""

from PIL import Image

from .. import kernels, pictures, symptoms
from ..guest import Guest
from ..host import TOP
from . import demo

IMAGES = TOP / "docs/images"


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    demo.main([])
    shots = [Image.open(demo.OUT / f"{name}.png") for name in ("picture", "console")]
    both = Image.new("RGBA", (2 * shots[0].width + 16, shots[0].height))
    for index, shot in enumerate(shots):
        both.paste(shot, (index * (shot.width + 16), 0))
    both.save(IMAGES / "demo.png")

    with Guest(kernels.by_name("6.12")) as guest:
        screenshots = {name: symptoms.render(guest, name) for name in symptoms.SYMPTOMS}
        screenshots["right"] = symptoms.render(guest, "row", fixed=True)
    for name, shown in screenshots.items():
        pictures.photograph(shown, scale=3).save(IMAGES / f"pattern-{name}.png")


if __name__ == "__main__":
    main()
