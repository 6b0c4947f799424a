# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled setup` on a real FAT file system, which has no owners, permissions or links."""

import pytest

from harness import build, prepare
from harness.command import tinyoled
from harness.staging import debian_shares, with_debian

pytestmark = pytest.mark.stock

BOOT = "/debian/boot/firmware"


def test_setup_set_and_undo(boot):
    overlay = build.overlay("tinyoled").read_bytes()
    guest = with_debian(boot('&{/} { model = "Raspberry Pi 4 Model B"; };',
                             shares=debian_shares(prepare.PROGRAMS)))
    for name, code in build.support(guest.kernel, "loop", "vfat", "nls_cp437", "nls_ascii").items():
        guest.write("/tmp/module.ko", code)
        guest.run(f"test -e /sys/module/{name} || insmod /tmp/module.ko")
    guest.run(f"truncate -s 40M /tmp/card; mkdosfs /tmp/card; mkdir {BOOT}; "
              f"mount -t vfat -o loop /tmp/card {BOOT}; mkdir {BOOT}/overlays; "
              f"echo gpu_mem=16 > {BOOT}/config.txt")
    files = guest.run(f"find {BOOT}")

    tinyoled(guest, "setup height=32")
    tinyoled(guest, "set rotate=180")
    assert b"\ndtoverlay=tinyoled,height=32,rotate=180\n" in guest.read(f"{BOOT}/config.txt")
    assert guest.read(f"{BOOT}/overlays/tinyoled.dtbo") == overlay

    tinyoled(guest, "setup --undo")
    assert guest.read(f"{BOOT}/config.txt") == b"gpu_mem=16\n"
    assert sorted(guest.run(f"find {BOOT}").split()) == sorted(files.split())
