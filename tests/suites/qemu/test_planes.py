# SPDX-License-Identifier: GPL-2.0-only
"""What a KMS client may ask for: formats, positions, modes and other devices' buffers."""

import errno
import random

import pytest
from PIL import Image

from harness.checks import (assert_off, assert_shows, assert_works, errors, resume_client,
                            start_kms_client, take_messages)
from harness import pictures
from harness.panel import EMULATOR, load_tree

pytestmark = pytest.mark.smoke

LARGE = pictures.noise((160, 96))
BUFFERS = {"XR24": pictures.encode(LARGE), "RG16": pictures.encode(LARGE, 16),
           "C1": LARGE.tobytes()}


@pytest.mark.parametrize("fourcc", BUFFERS)
def test_any_part_of_a_larger_buffer(board, fourcc):
    panel = board.plug("tinyoled-spi,depth=1,refresh_ms=0")
    rng = random.Random(fourcc)
    places = [(3, 0, 0, 0), (0, 0, 5, 0), (16, 16, 16, 16),
              *(tuple(rng.randrange(17) for _ in range(4)) for _ in range(12))]
    # The plane hangs over each edge of the panel in turn.
    script = " ".join(f"plane {-x} {-y} {160 - u} {96 - v} {u} {v}" for x, y, u, v in places)
    panel.record(pixels=True)
    taken = start_kms_client(panel, f"buffer {fourcc} 160 96 load /tmp/large set {script}",
                             large=BUFFERS[fourcc])
    assert not errors(taken)
    events = panel.events()
    for step, (x, y, u, v) in zip(taken[3:], places, strict=True):
        wanted = LARGE.crop((x + u, y + v, x + u + 128, y + v + 64))
        assert [e.pixels_hash for e in events
                if e.end <= step.ended][-1] == pictures.pixels_hash(wanted)


@pytest.mark.parametrize("plane", ["0 0 128 64 0 0.5", "0 0 128 64 0.25 0", "0 -1 128 65 0 7.999",
                                   "1 0 128 64 0 0", "0 0 128 63 0 0"])
def test_fractions_and_uncovered_pixels_are_refused(board, plane):
    panel = board.plug()
    taken = start_kms_client(panel, f"buffer XR24 160 96 load /tmp/large set plane {plane}",
                             large=LARGE)
    assert errors(taken) == [("plane", errno.EINVAL)]
    assert_shows(panel, LARGE.crop((0, 0, 128, 64)))


def test_the_crtc_can_be_disabled_with_its_plane_attached(board):
    panel = board.plug()
    start_kms_client(panel, "buffer XR24 128 64 load /tmp/frame set atomic 0 await dark atomic 1",
                     "dark",
                     frame=pictures.noise())
    assert_off(panel)
    assert not errors(resume_client(board.guest, "dark"))
    assert_shows(panel, pictures.noise())


@pytest.mark.parametrize("size", ["1 1", "64 64", "128 63"])
@pytest.mark.parametrize("commit, refusal", [
    ("set", ("set", errno.ENOSPC)), ("flip", ("flip", errno.ENOSPC)),
    ("plane 0 0 {size} 0 0", ("plane", errno.EINVAL)),
    ("atomic 0 plane 0 0 {size} 0 0 atomic 1", ("atomic", errno.EINVAL))])
def test_a_small_buffer_can_be_made_but_not_shown(board, size, commit, refusal):
    panel = board.plug("tinyoled-spi")
    script = f"buffer XR24 128 64 set buffer XR24 {size} " + commit.format(size=size)
    assert errors(start_kms_client(panel, script)) == [refusal]


def test_alpha_is_ignored(board):
    panel = board.plug()
    picture = pictures.noise().convert("RGB")
    picture.putalpha(Image.frombytes("L", panel.size, random.Random(1).randbytes(128 * 64)))
    assert not errors(start_kms_client(panel, "buffer AR24 128 64 load /tmp/frame set",
                                       frame=picture.tobytes("raw", "BGRA")))
    assert_shows(panel, pictures.noise())


@pytest.mark.parametrize("change", ["clock 1000000", "clock -300", "htotal 8", "vtotal 1",
                                    "hdisplay -8"])
def test_only_the_panels_mode_is_taken(board, change):
    panel = board.plug()
    taken = start_kms_client(panel, f"buffer XR24 128 64 mode {change} set")
    assert errors(taken) == [("set", errno.EINVAL)]
    assert_works(panel)


@pytest.mark.parametrize("importer", [0, 1], ids=["i2c", "spi"])
def test_another_devices_buffer(board, importer):
    panels = board.wire(), board.wire(slot=1, spi=True)
    load_tree(board.guest, "tinyoled", "tinyoled-spi")
    script = f"import {panels[1 - importer].card()} load /tmp/old set load /tmp/new dirty"
    assert not errors(start_kms_client(panels[importer], script, old=pictures.noise(),
                                       new=pictures.noise(seed=1)))
    assert_shows(panels[importer], pictures.noise(seed=1))


def test_a_buffer_in_io_memory_is_refused(board):
    panel = board.plug()
    assert errors(start_kms_client(panel, f"import {EMULATOR}/vram set")) == [("set", errno.EINVAL)]
    assert len(take_messages(board.guest, "I/O memory")) == 1
    assert_works(panel)
