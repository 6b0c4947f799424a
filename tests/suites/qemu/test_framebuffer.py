# SPDX-License-Identifier: GPL-2.0-only
"""Whatever is put in /dev/fbN shows, however it gets there."""

import errno
import random

import pytest
from PIL import Image

from harness.checks import (Board, assert_off, assert_shows, assert_works, end_client, start_client,
                            start_kms_client)
from harness import build, pictures
from harness.guest import numbers
from harness.panel import EMULATOR

GEOMETRIES = {
    "128x64": ("", "ssd1306 128x64", {}),
    "96x16": (",width=96,height=16", "ssd1306 96x16", {}),
    "72x40": (",width=72,height=40", "ssd1306b 72x40", {}),
    "132x61": (",chip=sh1106,width=132,height=61,col_offset=0", "sh1106 132x61", {}),
    "50x11": (",width=50,height=11,col_offset=7", "ssd1306 50x11",
              dict(first_column=7, first_com=5)),
}


def decode(frame, size, depth):
    """What the default conversion makes of a framebuffer's bytes."""
    if depth == 1:
        return Image.frombytes("1", size, bytes(frame), "raw", "1;R")
    colours = Image.frombytes("RGB", size, bytes(frame), "raw", {16: "BGR;16", 32: "BGRX"}[depth])
    return pictures.from_bits(size, bytes(max(pixel) >= 128 for pixel in colours.getdata()))


def spans(rng, pitch, rows, unit):
    """Offsets and lengths: some that end with a row or the frame, and then any."""
    size, row = pitch * rows, rng.randrange(rows - 1) * pitch
    yield from [(row, pitch), (row + pitch - unit, unit), (size - unit, unit), (0, unit),
                (row + pitch - 1, 2), (row + pitch // 2, pitch - pitch // 2)]
    for _ in range(6):
        offset = rng.randrange(size)
        yield offset, rng.randint(1, min(size - offset, rng.choice([8, pitch, size])))


@pytest.mark.parametrize("geometry, depth, angle", [
    pytest.param(geometry, depth, angle, marks=(
        [pytest.mark.smoke] if (geometry, angle) in [("128x64", 0), ("50x11", 90)] else []))
    for geometry in GEOMETRIES for depth in (32, 16, 1) for angle in (0, 90, 180, 270)])
def test_any_bytes_at_any_offset(board, geometry, depth, angle):
    parameters, panel_type, wiring = GEOMETRIES[geometry]
    panel = board.plug(f"tinyoled-spi,depth={depth},rotate={angle}{parameters}",
                       panel_type=panel_type,
                       **wiring)
    size = panel.size[::-1] if angle % 180 else panel.size
    pitch = (size[0] * depth + 7) // 8
    frame, rng = bytearray(pitch * size[1]), random.Random(f"{geometry} {depth} {angle}")

    for number, (offset, length) in enumerate(spans(rng, pitch, size[1], max(depth // 8, 1))):
        # The first flip every pixel that they touch, so none of them can be lost unseen.
        patch = (bytes(255 - byte for byte in frame[offset:offset + length]) if number < 6
                 else rng.randbytes(length))
        frame[offset:offset + length] = patch
        board.guest.write("/tmp/patch", patch)
        board.guest.run(f"guest poke {'mmap' if number > 8 else 'write'} {panel.fb} {offset} "
                        "/tmp/patch")
        assert_shows(panel, decode(frame, size, depth).rotate(angle, expand=True))
    assert board.guest.read(panel.fb) == frame


@pytest.mark.smoke
@pytest.mark.parametrize("depth, block", [
    (32, 512), (32, 4), (32, 1000), (32, 4096), (16, 256), (16, 512), (1, 16), (1, 1), (1, 512)])
def test_dd(board, depth, block):
    panel = board.plug(f"tinyoled,depth={depth}")
    board.guest.write("/tmp/frame", pictures.encode(pictures.noise(), depth))
    board.guest.run(f"dd if=/tmp/frame of={panel.fb} bs={block}")
    assert_shows(panel, pictures.noise())


@pytest.mark.smoke
@pytest.mark.parametrize("afterwards", ["exit", "stay"])
def test_data_that_a_device_puts_into_a_mapping_shows(board, afterwards):
    panel = board.plug("tinyoled-spi,refresh_ms=0")
    assert_works(panel)
    start_client(board.guest, f"direct {panel.fb} {EMULATOR}/dma {afterwards}", until="ready")
    assert_shows(panel, Image.new("1", panel.size, 255))

    # The driver has stopped looking for more, or that would end the sleep.
    board.guest.sleep(0.1)
    panel.configure(sleep=1)
    assert_off(panel)


@pytest.mark.stock
def test_a_disk_that_is_read_with_o_direct_shows(kernel, boot):
    """The disk is full of zeros, and a read that follows another has to wait its turn."""
    board = Board(boot(
        files={"modules/virtio_blk.ko": build.support(kernel, "virtio_blk")["virtio_blk"]},
        options=["-drive", "driver=null-co,read-zeroes=on,if=none,id=disk,throttling.iops-total=2",
                 "-device", "virtio-blk-device,drive=disk"]))
    board.guest.run("insmod /modules/virtio_blk.ko")
    panel = board.plug("tinyoled-spi,refresh_ms=0")
    assert_works(panel)
    board.guest.run(f"head -c 1 /dev/vda; guest direct {panel.fb} /dev/vda exit")
    assert_shows(panel, pictures.dark())
    board.finish()


@pytest.mark.smoke
def test_sleep_holds_while_a_pipe_has_pages_of_a_mapping(board):
    panel = board.plug("tinyoled-spi,refresh_ms=0")
    start_client(board.guest, f"splice {panel.fb}", until="ready")
    assert panel.settle()["on"] and panel.screenshot() != pictures.dark()
    panel.configure(sleep=1)
    assert_off(panel)
    assert_works(panel)


@pytest.mark.smoke
@pytest.mark.parametrize("command, kept_rows", [
    ("cat /dev/zero > {fb}", 0), ("dd if=/dev/zero of={fb} bs=1M", 0),
    ("dd if=/dev/zero of={fb} bs=30720 seek=1", 60)])
def test_the_usual_ways_to_clear_a_screen(board, command, kept_rows):
    panel = board.plug()
    picture = assert_works(panel)
    board.guest.run(command.format(fb=panel.fb), check=False)
    picture.paste(0, (0, kept_rows, *panel.size))
    assert_shows(panel, picture)


@pytest.mark.smoke
@pytest.mark.parametrize("count", [16384, 32768, 65536])
def test_a_write_that_faults_shows_what_it_has_changed(board, count):
    panel = board.plug()
    before = assert_works(panel)
    board.guest.run(f"guest fault {panel.fb} {count}")
    held = pictures.from_bits(panel.size, bytes(map(bool, board.guest.read(panel.fb)[::4])))
    assert held != before
    assert_shows(panel, held)


@pytest.mark.smoke
def test_a_write_past_the_end_is_refused(board):
    panel = board.plug()
    with pytest.raises(OSError) as error:
        board.guest.write(panel.fb, b"\xff" * 40000)
    assert error.value.errno == errno.ENOSPC
    assert_shows(panel, Image.new("1", panel.size, 255))
    assert_works(panel)


@pytest.mark.smoke
def test_stores_show_through_a_second_node(board):
    """A container has a node of its own, and so the kernel keeps its mappings apart."""
    panel = board.plug("tinyoled-spi")
    guest, frames = board.guest, [pictures.noise(seed=seed) for seed in range(3)]
    guest.write("/tmp/frames", b"".join(map(pictures.encode, frames)))
    guest.write("/tmp/patch", pictures.encode(pictures.noise(seed=9)))
    guest.run(f"rm -f /dev/twin; mknod /dev/twin c 29 {panel.fb.removeprefix('/dev/fb')}")
    start_client(guest, "play mmap /dev/twin /tmp/frames 1000 1000000")
    for frame in frames[1:]:
        guest.run(f"guest poke mmap {panel.fb} 0 /tmp/patch")
        assert_shows(panel, pictures.noise(seed=9))
        assert_shows(panel, frame, within=1.2)


@pytest.mark.smoke
def test_two_nodes_are_mapped_at_once(board):
    panel = board.plug("tinyoled-spi")
    guest = board.guest
    guest.write("/tmp/frames", pictures.encode(pictures.noise()) * 19 +
                pictures.encode(pictures.noise(seed=1)))
    guest.run(f"rm -f /dev/twin; mknod /dev/twin c 29 {panel.fb.removeprefix('/dev/fb')}")
    guest.run(f"guest play mmap {panel.fb} /tmp/frames 10 3000 & "
              "guest play mmap /dev/twin /tmp/frames 20 5000; wait")
    assert_shows(panel, pictures.noise(seed=1))


@pytest.mark.smoke
def test_pages_that_were_mapped_survive_compaction(boot):
    """Where the pages land decides whether the kernel moves them, so it is tried many times."""
    board = Board(boot())
    guest, frame = board.guest, pictures.encode(pictures.noise())
    if "compact_memory" not in guest.run("ls /proc/sys/vm"):
        pytest.skip("this kernel does not move pages")
    guest.write("/tmp/half", frame[:16384])

    for megabytes in [8, 32, 64, 128] * 2:
        start_client(guest, f"fragment {megabytes}", until="ready")
        panel = board.plug(instant=1)
        guest.run(f"guest poke mmap {panel.fb} 0 /tmp/half")
        assert guest.request("x", f"guest peek {panel.fb}") == (0, frame[:16384] + bytes(16384))
        start_kms_client(panel, "")
        guest.write(f"{panel.driver}/unbind", panel.name)
        start_client(guest, "fragment 32", until="ready")
        guest.write("/proc/sys/vm/compact_memory", 1)
        end_client(guest)
    assert numbers(guest.run("cat /proc/vmstat"))["pgmigrate_success"] > 1000
    board.finish()


@pytest.mark.parametrize("mode, fits", [("64 32 32 32", True), ("128 64 64 16", True),
                                        ("128 64 128 32", False), ("640 480 480 32", False)])
def test_a_mode_is_rounded_up_or_refused(board, mode, fits):
    panel = board.plug()
    before = board.guest.run(f"guest fb {panel.fb} info")
    answer = board.guest.run(f"guest fb {panel.fb} put {mode}", check=fits)
    assert answer == before if fits else "Invalid argument" in answer
    assert board.guest.run(f"guest fb {panel.fb} info") == before
    assert_works(panel)
