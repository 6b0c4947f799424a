# SPDX-License-Identifier: GPL-2.0-only
"""QEMU's Raspberry Pi 3 with the real i2c-bcm2835, and none of the emulator but the panel model."""

import re
import subprocess
import time

import pytest

from harness import build, debian, devicetree, kernels, pictures
from harness.host import cached, qemu, run
from harness.model import Model

SCRIPT = b"""
for frame in /frame0 /frame1 /frame2; do cat $frame > /dev/fb0; sleep 2; done
echo 77 | tee /sys/class/backlight/tinyoled-*/brightness; sleep 1
echo "<2>done on $(readlink /sys/class/graphics/fb0/device/../../driver)" > /dev/kmsg
"""


def newer_qemu():
    """Debian 12's own does not model the Pi's I2C controller."""
    def fill(path):
        apt = debian.archive(debian.host_arch(), "bookworm-backports")
        apt.unpack(path, "qemu-system-arm")

    try:
        return cached("qemu-backport", fill) / "usr/bin/qemu-system-aarch64"
    except debian.Unavailable:
        pytest.skip("the mirror has no QEMU in bookworm-backports")


def pi_tree(kernel, folder):
    """Debian's tree for the board, with the labels that Raspberry Pi's own has."""
    dtb = folder / "dtb"
    dtb.write_bytes(next(kernel.root.glob("usr/lib/**/bcm2837-rpi-3-b.dtb")).read_bytes())
    for ours, theirs in ("i2c_arm", "i2c1"), ("i2c0if", "i2c0"), ("i2c0mux", "i2c0"):
        path = run("fdtget", dtb, "/__symbols__", theirs).strip()
        run("fdtput", "-ts", dtb, "/__symbols__", ours, path)
    # QEMU's bus takes no time, so the driver would not limit its transfers by itself.
    dtb.write_bytes(devicetree.merge(dtb.read_bytes(), "tinyoled,max_transfer=128"))
    return dtb


def test_real_i2c_controller(tmp_path):
    kernel = kernels.by_name("6.12")
    tall = pictures.noise((128, 70))
    frames = [tall.crop((0, 0, 128, 64)), tall.crop((0, 5, 128, 69)), tall.crop((0, 5, 128, 69))]
    frames[2].paste(255, (50, 20, 60, 30))
    files = {f"frame{number}": pictures.encode(frame) for number, frame in enumerate(frames)}
    files["autorun"] = SCRIPT
    console, trace = tmp_path / "console", tmp_path / "trace"
    console.touch()

    with subprocess.Popen(qemu(
            newer_qemu(), "-M", "raspi3b", "-kernel", kernel.image,
            "-dtb", pi_tree(kernel, tmp_path),
            "-initrd", build.initramfs(kernel, tmp_path, ["tinyoled"], files),
            "-append", "earlycon=pl011,0x3f201000 keep_bootcon cryptomgr.notests fbcon=map:9",
            "-serial", f"file:{console}", "-device", "ssd0303,bus=i2c-bus.1,address=0x3c",
            "-trace", "i2c_*", "-D", trace)) as machine:
        deadline = time.monotonic() + 240
        while "done on" not in console.read_text(errors="replace") and time.monotonic() < deadline:
            time.sleep(0.5)
        machine.terminate()
    assert re.search("done on .*/i2c-bcm2835", console.read_text(errors="replace"))

    model, seen = Model(), []
    for transfer in trace.read_text().split("i2c_event start")[1:]:
        sent = bytes.fromhex("".join(re.findall(r"send\(addr:0x3c\) data:0x(\w\w)", transfer)))
        assert len(sent) <= 129
        while sent[:1] in (b"\x80", b"\xc0"):  # control bytes for a single command or data byte
            model.write(sent[0] == 0xc0, sent[1:2])
            sent = sent[2:]
        if sent:
            assert sent[0] in (0x00, 0x40)
            model.write(sent[0] == 0x40, sent[1:])
            seen.append(model.screenshot())
    assert all(frame in seen for frame in frames) and seen[-1] == frames[-1]
    assert (model.get("contrast"), model.get("start_line"), model.reports()) == (77, 5, [])
