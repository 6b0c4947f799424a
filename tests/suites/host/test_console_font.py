# SPDX-License-Identifier: GPL-2.0-only
"""The reader of console fonts, on Spleen's files of both PSF versions and on damaged ones."""

import gzip
import random

import pytest

from tinyoled import Problem
from tinyoled.system import console_font


@pytest.mark.parametrize("width, height", [(5, 8), (8, 16), (12, 24)])
def test_no_letter_is_invisible(width, height):
    font = console_font.read(console_font.find(f"spleen-{width}x{height}"))
    assert (font.width, font.height, font.characters["A"]) == (width, height, ord("A"))
    assert all(any(font.glyphs[font.characters[char]]) for char in "éßÖ°─")
    assert not any(font.glyphs[font.characters[" "]])


def test_a_font_that_the_kernel_would_refuse():
    with pytest.raises(Problem, match="32x64 pixels; the console takes up to"):
        console_font.read(console_font.find("spleen-32x64"))


@pytest.mark.parametrize("name", ["spleen-5x8", "spleen-8x16"])
def test_a_damaged_file_gives_a_font_or_a_message(tmp_path, name):
    packed, rng = console_font.find(name).read_bytes(), random.Random(1)
    outcomes = set()
    for original in [packed, gzip.decompress(packed)] * 100:
        data = bytearray(original[:rng.choice([len(original), rng.randrange(40, len(original))])])
        data[rng.randrange(rng.choice([32, len(data)]))] = rng.randrange(256)
        (tmp_path / "font").write_bytes(data)
        try:
            outcomes.add(bool(console_font.read(tmp_path / "font").glyphs))
        except Problem:
            outcomes.add(False)
    assert outcomes == {True, False}
