# SPDX-License-Identifier: GPL-2.0-only
"""Throwaway x86-64 roots of a Debian release. They need root."""

import lzma
import os
import shutil
import subprocess
from contextlib import contextmanager

import pytest

from . import debian, kernels
from .host import TOP, cached, digest, run, say

CONFIG = b"dtparam=audio=on\r\ndtoverlay=ssd1306\r\n[cm5]\r\ndtoverlay=dwc2"


class Root:
    def __init__(self, path):
        self.path = path
        self.config = path / "boot/firmware/config.txt"

    def run(self, script, status=0):
        done = subprocess.run(
            ["unshare", "--mount", "sh", "-ec",
             'mount --bind "$0" "$0"; mount -t proc proc "$0/proc"; '
             'mount --rbind /dev "$0/dev"; exec chroot "$0" sh -ec "$1"', self.path, script],
            env=dict(PATH="/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin",
                     DEBIAN_FRONTEND="noninteractive", HOME="/root",
                     **{k: v for k, v in os.environ.items() if k.endswith("_proxy")}),
            text=True, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        assert done.returncode == status, done.stdout[-5000:]
        return done.stdout

    def pretend_to_run(self, release):
        uname = self.path / "usr/local/bin/uname"
        uname.write_text(f'#!/bin/sh\n[ "$*" = -r ] && echo {release} || /bin/uname "$@"\n')
        uname.chmod(0o755)

    def pretend_to_be_a_pi(self):
        (self.path / "boot/firmware/overlays").mkdir(parents=True)
        (self.path / "boot/firmware/overlays/ssd1306.dtbo").touch()
        self.config.write_bytes(CONFIG)
        (self.path / "sys/firmware/devicetree/base").mkdir(parents=True)
        (self.path / "sys/firmware/devicetree/base/model").write_text("Raspberry Pi 4 Model B\0")

    def clone(self):
        run("git", "clone", "--bare", TOP, self.path / "srv/origin.git")
        self.run("git clone file:///srv/origin.git /root/src")

    def kernels(self):
        return sorted(os.listdir(self.path / "lib/modules"), key=kernels.version_key)

    def module(self, release):
        path, = self.path.glob(f"lib/modules/{release}/updates/dkms/tinyoled.ko*")
        return lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()

    def leftovers(self):
        return self.run("find /boot /etc /usr /var/lib/dkms -iname '*tinyoled*'").split()


@contextmanager
def throwaway(folder, release, packages):
    def fill(path):
        say(f"Making a root of Debian {release}")
        run("mmdebstrap", "--variant=apt", f"--include={packages}", release, path / "root",
            *(f"deb {line}" for line in debian.sources_for(release)))

    if os.geteuid() or debian.host_arch() != "amd64":
        pytest.fail("these tests need root, on x86-64")
    root = Root(folder / "root")
    run("cp", "-a", cached(f"root-{release}-{digest(packages)}", fill) / "root", root.path)
    root.run("apt-get -qq update")
    yield root
    shutil.rmtree(root.path)
