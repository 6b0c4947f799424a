# SPDX-License-Identifier: GPL-2.0-only
"""`make pictures`: renews docs/images, except for the benchmark's chart."""

import math

from PIL import Image, ImageDraw, ImageFont

from .. import examples, kernels, manual, pictures, prepare, staging, symptoms, wiring
from ..background import Background
from ..guest import Guest
from ..host import TOP
from ..panel import Panel, load_tree

IMAGES = TOP / "docs/images"
GAP = 16
FILM_FRAME_MS = 50

COMMANDS = [
    "tinyoled say -5°C",
    r"printf 'Inside\t21.5°C\nOutside\t-5.0°C\nWind\t12 km/h\n' | tinyoled say",
    "tinyoled show host/docs/images/logo.png",
    "for n in 1 2 3 4 5; do echo $n: a line that is too long for one row; sleep 99; done | "
    "tinyoled say",
    "tinyoled stats --once",
    "tinyoled console on; (echo '$ ls /usr'; ls -Cw 25 /usr) > /dev/tty1",
]

# Keeps the CPU busy for a part of each quarter of a second, so that the graph has a shape.
VARYING_LOAD = """python3 -c "import math, time
for step in range(64):
    share = 0.45 - 0.35 * math.cos(step / 4.5) + 0.1 * math.sin(step)
    end = time.monotonic() + share / 4
    while time.monotonic() < end:
        pass
    time.sleep((1 - share) / 4)" """


def logo() -> Image.Image:
    """The first picture that the tutorial has its reader show: the name, over hills at night."""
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


def photograph(picture: Image.Image) -> Image.Image:
    return pictures.photograph(picture, scale=3)


def after_command(panel: Panel, command: str) -> Image.Image:
    staging.in_debian(panel.guest, command)
    panel.settle()
    return photograph(panel.screenshot())


def film(panel: Panel, seconds: float) -> list[Image.Image]:
    """Return what the panel shows, at each frame of a film."""
    frames = []
    for _ in range(round(1000 * seconds / FILM_FRAME_MS)):
        frames.append(photograph(panel.screenshot()))
        panel.guest.sleep(FILM_FRAME_MS / 1000)
    return frames


def film_example(panel: Panel, name: str) -> list[Image.Image]:
    """Save a still picture of an example at work, and return a film of it."""
    guest = panel.guest
    guest.run("date -s '2026-06-21 10:08:30'")
    with examples.running(panel, name):
        if name == "graph.py":
            staging.in_debian(guest, "; ".join([VARYING_LOAD] * 4))
        if name == "now_playing.py":
            guest.sleep(80)
        photograph(examples.whole_picture(panel)).save(
            IMAGES / f"example-{name.partition('.')[0]}.png")
        return film(panel, 3)


def save_pictures_of_programs(panel: Panel) -> None:
    panel.guest.write("/tmp/first.py", manual.code(manual.TUTORIAL, "python"))
    after_command(panel, "python3 first.py").save(IMAGES / "first-script.png")
    films = {name: film_example(panel, name) for name in examples.NAMES}
    shots = [after_command(panel, command) for command in COMMANDS]
    grid(shots, 3).save(IMAGES / "commands.png")

    logo_shot, stats_shot = shots[2], shots[4]
    hold = 2000 // FILM_FRAME_MS
    first, *rest = [*[logo_shot] * hold, *films["clock.py"], *films["animation.py"],
                    *[stats_shot] * hold, *films["wave.c"]]
    first.save(IMAGES / "tour.gif", save_all=True, append_images=rest, duration=FILM_FRAME_MS,
               loop=0)


def save_pictures_of_status_screens(panel: Panel) -> None:
    """The guest has neither disks nor Docker, so folders in memory and `echo` stand in for them."""
    guest = panel.guest
    guest.run("date -s '2026-06-21 10:08:10'")
    for name, percent in ("data", 63), ("backup", 28):
        guest.run(f"cd /debian/tmp; mkdir {name}; mount -t tmpfs -o size=400k none {name}; "
                  f"head -c {4096 * percent} /dev/zero > {name}/file")
    for name, options in [("nas", "--page 2"), ("network", "--interface dummy0"), ("clock", "")]:
        text = (examples.FOLDER / f"{name}.ini").read_text()
        guest.write("/tmp/screen.ini", text.replace("/mnt/", "/tmp/"))
        after_command(panel, f"tinyoled stats --once --config screen.ini {options}").save(
            IMAGES / f"stats-{name}.png")

    shots = [after_command(panel, "tinyoled stats --once")]
    with Background(guest, "tinyoled stats --disk Data=/tmp/data --value 'Docker=echo 7' "
                           "--graph cpu --interval 0.25 --page-time 0"):
        staging.in_debian(guest, f"{VARYING_LOAD}; tinyoled stats --next; {VARYING_LOAD}")
        shots.append(photograph(examples.whole_picture(panel)))
    grid(shots, 2).save(IMAGES / "stats-own.png")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    logo().save(IMAGES / "logo.png")
    for bus in wiring.WIRES:
        wiring.diagram(bus).save(IMAGES / f"wiring-{bus}.png")

    shares = staging.debian_shares(prepare.BUS_PROGRAMS)
    with staging.with_debian(Guest(kernels.by_name("6.12"), shares=shares)) as guest:
        staging.stage(guest)
        staging.add_network(guest)
        guest.run("hostname raspberrypi")
        panel = Panel(guest)
        load_tree(guest, "tinyoled,speed=400000")
        save_pictures_of_status_screens(panel)
        save_pictures_of_programs(panel)

    with Guest(kernels.by_name("6.12")) as guest:
        photograph(symptoms.render(guest, "row", fixed=True)).save(IMAGES / "pattern-right.png")


if __name__ == "__main__":
    main()
