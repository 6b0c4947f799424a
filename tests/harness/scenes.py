# SPDX-License-Identifier: GPL-2.0-only
"""What people put on these panels. A seed gives other content of the same kind."""

import functools
import random
from typing import Callable

from PIL import Image, ImageDraw, ImageFont, ImageOps

from . import pictures

Scene = Callable[[int, int], Image.Image]  # step, seed

WORDS = ("the a bus is slow so send only what has changed and let chip scroll by itself while "
         "panel shows your text on small glass").split()


def canvas() -> tuple[Image.Image, ImageDraw.ImageDraw]:
    picture = pictures.dark()
    return picture, ImageDraw.Draw(picture)


def sentence(number: int, seed: int, longest: int) -> str:
    rng = random.Random(f"{number} {seed}")
    text = rng.choice(WORDS)
    while len(longer := f"{text} {rng.choice(WORDS)}") <= longest:
        text = longer
    return text


def still(step: int, seed: int) -> Image.Image:
    return status(0, seed)


def clock(step: int, seed: int) -> Image.Image:
    picture, draw = canvas()
    seconds = 45270 + 997 * seed + step
    draw.text((10, 19 - seed % 5), f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}",
              1, ImageFont.truetype("DejaVuSansMono-Bold.ttf", 22))
    return picture


def status(step: int, seed: int) -> Image.Image:
    picture, draw = canvas()
    rng = random.Random(f"{step} {seed}")
    lines = ["Host raspberrypi", f"CPU  {rng.randint(3, 99):2}%",
             f"Mem  {rng.randint(300, 480)}/924 MB", f"Temp {rng.uniform(44, 58):.1f} C"]
    for row, line in enumerate(lines):
        draw.text((0, 16 * row + seed % 4), line, 1)
    return picture


def bounce(position: int, span: int) -> int:
    return abs((position + span) % (2 * span) - span)


def sprite(step: int, seed: int) -> Image.Image:
    picture, draw = canvas()
    draw.rectangle((0, 0, 127, 63), outline=1)
    x, y = 2 + bounce(3 * step + 7 * seed, 112), 2 + bounce(3 * step + 11 * seed, 48)
    draw.ellipse((x, y, x + 11, y + 11), 1)
    return picture


def progress(step: int, seed: int) -> Image.Image:
    picture, draw = canvas()
    percent, top = (step + 13 * seed) % 101, 26 + seed % 7
    draw.text((4, 4), "Copying files", 1)
    draw.rectangle((4, top, 123, top + 11), outline=1)
    draw.rectangle((6, top + 2, 6 + percent * 115 // 100, top + 9), 1)
    draw.text((52, 48), f"{percent:3}%", 1)
    return picture


def graph(step: int, seed: int, top: int = 13) -> Image.Image:
    picture, draw = canvas()
    rng, levels = random.Random(seed), [38]
    while len(levels) < step + 128:
        levels.append(min(63, max(top, levels[-1] + rng.randint(-4, 4))))
    draw.text((0, 0), "Load", 1)
    draw.line(list(enumerate(levels[step:])), 1)
    return picture


def credits(step: int, seed: int) -> Image.Image:
    picture, draw = canvas()
    first, shift = divmod(2 * step, 11)
    for row in range(7):
        draw.text((0, 11 * row - shift), sentence(first + row, seed, 21), 1)
    return picture


def menu(step: int, seed: int) -> Image.Image:
    picture, draw = canvas()
    draw.rectangle((0, 16 * (step % 4), 127, 16 * (step % 4) + 15), 1)
    for row in range(4):
        draw.text((4, 16 * row + 2), sentence(row, seed, 8), int(row != step % 4))
    return picture


def spectrum(step: int, seed: int) -> Image.Image:
    """Sixteen bars that jump up and sink back."""
    picture, draw = canvas()
    rng, levels = random.Random(seed), [0] * 16
    for _ in range(step + 10):
        levels = [max(level - 3, int(rng.random() ** 3 * (62 - 2 * bar)))
                  for bar, level in enumerate(levels)]
    for bar, level in enumerate(levels):
        draw.rectangle((8 * bar, 63 - level, 8 * bar + 5, 63), 1)
    return picture


def title(step: int, seed: int) -> Image.Image:
    picture, draw = canvas()
    draw.text((0, 2), "Now playing", 1)
    draw.text((-step, 24 + seed % 8), sentence(0, seed, 60), 1)
    draw.rectangle((0, 54, 127, 60), outline=1)
    return picture


def particles(step: int, seed: int) -> Image.Image:
    picture, draw = canvas()
    rng = random.Random(seed)
    for _ in range(24):
        x, y = (bounce(int(rng.uniform(0, 256) + step * rng.uniform(-3, 3)), span)
                for span in (126, 62))
        draw.rectangle((x, y, x + 1, y + 1), 1)
    return picture


def starfield(step: int, seed: int) -> Image.Image:
    """Stars of one pixel that fly outwards from the centre, faster as they come near."""
    picture, draw = canvas()
    for star in range(48):
        flight, age = divmod(step + 5 * star, 50)
        rng = random.Random(f"{star} {flight} {seed}")
        distance = 1.1 - age / 50
        draw.point((64 + rng.uniform(-40, 40) / distance, 32 + rng.uniform(-20, 20) / distance), 1)
    return picture


def game(step: int, seed: int) -> Image.Image:
    """A runner jumps over posts on moving ground, below a score and a drifting cloud."""
    picture, draw = canvas()
    rng = random.Random(seed)
    draw.text((96, 0), f"{step // 2 + 100 * seed:05}", 1)
    cloud = (90 - step // 2) % 128
    draw.ellipse((cloud, 14, cloud + 18, 20), outline=1)
    draw.line((0, 56, 127, 56), 1)
    for _ in range(12):
        draw.point(((rng.randrange(128) - 3 * step) % 128, rng.randrange(58, 64)), 1)
    for post in 0, 72:
        x = (post + 70 - 3 * step) % 144 - 8
        draw.rectangle((x, rng.randrange(40, 48), x + 4, 56), 1)
    top = 41 - max(0, 24 - (step % 24 - 16) ** 2 // 2)
    draw.ellipse((10, top, 21, top + 10), 1)
    draw.line((15, top + 10, 12 + step % 2 * 7, top + 15), 1)
    return picture


def video(step: int, seed: int) -> Image.Image:
    """One grey picture fades into another. Dithering then changes almost every byte."""
    first, second = (Image.frombytes("L", (16, 8), random.Random(f"{shot} {seed}").randbytes(128))
                     for shot in (step // 20, step // 20 + 1))
    return Image.blend(first, second, step % 20 / 20).resize(
        (128, 64), Image.Resampling.BICUBIC).convert("1")


def dithered_sprite(step: int, seed: int) -> Image.Image:
    picture = pictures.dark()
    ball = ImageOps.invert(Image.radial_gradient("L").resize((32, 32))).point(
        lambda level: max(0, 3 * level // 2 - 128)).convert("1")
    picture.paste(ball, (bounce(2 * step + 9 * seed, 96), bounce(step + 5 * seed, 32)))
    return picture


def pan(step: int, seed: int) -> Image.Image:
    """Over a dithered landscape."""
    hills = Image.frombytes("L", (16, 4), random.Random(seed).randbytes(64))
    return hills.resize((256, 64), Image.Resampling.BICUBIC).convert("1").crop(
        (step % 128, 0, step % 128 + 128, 64))


def log_under_a_header(step: int, seed: int) -> Image.Image:
    picture = credits(step, seed)
    picture.paste(0, (0, 0, 128, 11))
    ImageDraw.Draw(picture).text((0, 0), "LOG", 1)
    return picture


def noise(step: int, seed: int) -> Image.Image:
    return pictures.noise(seed=1000 * seed + step)


def new_line(step: int, seed: int) -> str:
    return "\n" + sentence(step, seed, 16)


def typed(step: int, seed: int) -> str:
    return random.Random(f"{step} {seed}").choice("abcdefghijklmnopqrstuvwxyz")


# A slow scene pays for the addressing that a fast one mostly saves.
ONCE_A_SECOND = (clock, status, progress, typed)

# Each scene with its budget, in I2C clocks a step. Those that give text go to the console.
SCENES: dict[str, tuple[Scene | Callable[[int, int], str], int]] = {
    "same frame again": (still, 0),
    "clock, 22 px digits": (clock, 450),
    "four status lines": (status, 970),
    "12 px sprite moving 3 px": (sprite, 500),
    "progress bar": (progress, 390),
    "line graph shifting 1 px": (graph, 4000),
    "text scrolling up 2 px": (credits, 960),
    "console, one new line": (new_line, 1220),
    "console, one character": (typed, 170),
    "menu, next entry": (menu, 4900),
    "spectrum analyser": (spectrum, 2700),
    "title shifting 1 px": (title, 2450),
    "24 particles": (particles, 2750),
    "starfield": (starfield, 2400),
    "running game": (game, 2050),
    "32 px dithered sprite": (dithered_sprite, 1180),
    "picture panning 1 px": (pan, 9470),
    "dithered video": (video, 9470),
    "random noise": (noise, 9470),
}

# With column_scroll. The last misses its budget: its curve enters the page of its title, which must
# stand still, so that part is sent as pixels.
COLUMN_SCROLL_SCENES: dict[str, tuple[Scene, int]] = {
    "graph below the title's pages": (functools.partial(graph, top=16), 600),
    "title shifting 1 px": (title, 350),
    "picture panning 1 px": (pan, 900),
    "line graph shifting 1 px": (graph, 600),
}


def by_name(name: str) -> Scene | Callable[[int, int], str]:
    return {**COLUMN_SCROLL_SCENES, **SCENES}[name][0]
