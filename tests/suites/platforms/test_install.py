# SPDX-License-Identifier: GPL-2.0-only
"""
Install, upgrade and removal with real apt and DKMS, in a throwaway Debian root. It needs root.

The root is x86-64 with Debian's kernel packages. Only two things in it are pretended: a
Raspberry Pi's boot partition and model name, and the answer to `uname -r`.
"""

import re
import shutil

import pytest
from PIL import Image

from harness.checks import assert_works
from harness import build, kernels
from harness.guest import Guest
from harness.host import BUILD, TOP, run
from harness.panel import Panel
from harness.sandbox import write
from harness.roots import CONFIG, throwaway
from tinyoled import __version__


def with_kernel(folder, release, kernel, more=""):
    with throwaway(folder, release, f"make,git,kmod,initramfs-tools{more}") as root:
        # A small initramfs, which holds the module once there is one.
        root.run("sed -i s/^MODULES=.*/MODULES=list/ /etc/initramfs-tools/initramfs.conf; "
                 f"echo tinyoled >> /etc/initramfs-tools/modules; apt-get -qq install {kernel}")
        root.pretend_to_run(root.kernels()[-1])
        yield root


@pytest.fixture
def root(tmp_path):
    yield from with_kernel(tmp_path, "bookworm", "linux-image-amd64",
                           ",linux-image-amd64,python3")


@pytest.fixture
def bullseye(tmp_path):
    """The kernel alone: not every mirror still has this release's metapackages."""
    kernel = "$(apt-cache depends linux-image-6.1-amd64 | sed -n 's/.*Depends: //p')"
    yield from with_kernel(tmp_path, "bullseye", kernel)


def in_initramfs(root, release):
    """The module's bytes there, or None."""
    root.run(f"rm -rf /tmp/initrd; unmkinitramfs /boot/initrd.img-{release} /tmp/initrd")
    return next((path.read_bytes() for path in root.path.glob("tmp/initrd/**/tinyoled.ko")), None)


def boots(root, series):
    """The module that DKMS built drives a panel in that kernel."""
    kernel = kernels.stock(series, "amd64", "amd64")
    with Guest(kernel, files={"modules/tinyoled.ko": root.module(kernel.release)}) as guest:
        panel = Panel(guest)
        guest.write("/sys/bus/i2c/devices/i2c-1/new_device", "ssd1306-tinyoled 0x3c")
        guest.run("echo 0 | tee /sys/class/vtconsole/*/bind || true")
        assert_works(panel)


def works_outside_the_clone(root, command, python, folder):
    """
    Files stand in for a panel's sysfs and framebuffer, for the root has no kernel of its own.
    i2cset then draws on it, through the command, its package, its library and its helper.
    """
    device = root.path / "sys/bus/i2c/devices/1-003c"
    values = dict(width=8, height=8, rows=64, com_seq=1, **dict.fromkeys(
        "col_offset page_offset com_offset segment_remap com_reverse com_lrremap swap_xy flip_x "
        "flip_y".split(), 0))
    write(device, {"modalias": "i2c:ssd1306-tinyoled", "chip": "ssd1306\n", "tinyoled/bind": "",
                   "driver": "->tinyoled", "graphics/fb1/bits_per_pixel": "1",
                   "graphics/fb1/virtual_size": "8,8",
                   **{f"layout/{name}": f"{value}\n" for name, value in values.items()}})
    output = root.run(f"""
        apt-get -qq install --no-install-recommends i2c-tools mount > /dev/null 2>&1
        mount -t tmpfs none /dev; touch /dev/fb1; cd /
        {command} run i2cset -y 1 0x3c 0x00 0xda 0x02 0xa5 0xaf i; od -An -tx1 /dev/fb1
        touch /dev/i2c-1; {command} run --seccomp printenv TINYOLED_SUPERVISED
        {python} -c 'import tinyoled; print(tinyoled.Panel().size)'
        {command} run printenv LD_PRELOAD""")
    assert output.startswith(f"{' ff' * 8}\n1\n(8, 8)\n{folder}"), output
    shutil.rmtree(root.path / "sys/bus")


def draws(root, command):
    """Without root, each drawing command gives a picture, and no warning of a missing font."""
    shutil.copy(TOP / "docs/images/logo.png", root.path / "tmp")
    for name, words in dict(say="'-5°C Привет' --font-size 8", show="logo.png",
                            stats="--once").items():
        assert not root.run(f"cd /tmp; setpriv --reuid 1000 --regid 1000 --clear-groups "
                            f"{command} {name} {words} --preview {name}.png")
        with Image.open(root.path / f"tmp/{name}.png") as picture:
            left, top, right, bottom = picture.getbbox()
        assert (bottom - top <= 8) == (name == "say") and right - left > 48


def has_bytecode(root, prefix):
    package = root.path / prefix / "share/tinyoled/tinyoled"
    return len(list(package.rglob("*.pyc"))) == len(list(package.rglob("*.py"))) > 0


def test_pip_from_a_git_url(tmp_path):
    packages = "git,gcc,libc6-dev,python3-venv,python3-setuptools,python3-wheel,python3-pil"
    with throwaway(tmp_path, "bookworm", packages) as root:
        root.clone()
        root.run("rm -r /root/src; python3 -m venv --system-site-packages /venv; "
                 "/venv/bin/pip install --no-index --no-build-isolation git+file:///srv/origin.git")
        works_outside_the_clone(root, "/venv/bin/tinyoled", "/venv/bin/python", "/venv/lib/")
        assert list(root.path.glob("venv/lib/*/site-packages/tinyoled/py.typed"))
        assert list(root.path.glob(f"venv/lib/*/site-packages/tinyoled-{__version__}.dist-info"))
        assert "Requires: Pillow" in root.run("/venv/bin/pip show tinyoled")
        root.run("export TINYOLED_PREVIEW=/root/command.png; /venv/bin/tinyoled say Hi; "
                 "export TINYOLED_PREVIEW=/root/script.png; "
                 "/venv/bin/python -c 'import tinyoled; tinyoled.Panel().say(\"Hi\")'; "
                 "cmp /root/command.png /root/script.png")


def test_from_a_clone(root):
    root.pretend_to_be_a_pi()
    root.clone()
    release = root.kernels()[-1]

    packages = root.run("dpkg -l")
    assert "height is 65; allowed: 1 to 64" in root.run("make -C /root/src install height=65", 2)
    root.pretend_to_run("6.12.99-v8+")
    assert "no headers for the running kernel" in root.run("make -C /root/src install", 2)
    assert (root.run("dpkg -l"), root.config.read_bytes()) == (packages, CONFIG)
    assert not root.run("find /boot /etc /usr -iname '*tinyoled*'")

    root.pretend_to_run(release)
    output = root.run("make -C /root/src install height=32 mirror_x=on")
    assert "+ dtoverlay=tinyoled,height=32,mirror_x" in output and "sudo reboot" in output
    assert "softdep ssd130x_i2c pre: tinyoled" in root.run("modprobe -c -S " + release)
    assert has_bytecode(root, "usr/local")
    draws(root, "tinyoled")
    works_outside_the_clone(root, "tinyoled", "python3", "/usr/local/lib/tinyoled/")
    configured = root.config.read_bytes()
    boots(root, "6.1")

    # A new kernel gets its module with no help.
    root.run("apt-get -qq install " + " ".join(kernels.packages("6.12", "amd64", "amd64")))
    boots(root, "6.12")

    # A version that does not build leaves the installed one alone. One that does replaces it.
    root.run("cd /root/src; sed -i '1s/(.*)/(99)/' debian/changelog; "
             "echo '#error' >> drivers/tinyoled/bus/bus.c; ! make install")
    assert root.run("dkms status").count("installed") == 2 and "/99" not in root.run("dkms status")
    root.run(f"update-initramfs -u -k {release}")
    old = in_initramfs(root, release)
    root.run("cd /root/src; git checkout drivers; sed -i 's/the panel is back/it is back/' "
             "drivers/tinyoled/panel/worker.c; make install")
    assert old != in_initramfs(root, release) == root.module(release) and old
    assert re.findall(r"tinyoled/(\S+),.*installed", root.run("dkms status")) == ["99", "99"]
    assert root.config.read_bytes() == configured

    root.run("tinyoled stats --at-boot")
    assert "/etc/systemd/system/tinyoled-stats.service" in root.leftovers()
    root.run("make -C /root/src uninstall")
    assert (root.config.read_bytes(), root.leftovers()) == (CONFIG, [])
    assert not in_initramfs(root, release)


def test_an_initramfs_with_a_rival_gets_tinyoled_too(root):
    """Debian's kernels lack ssd130x, so a small module stands in under its name."""
    root.pretend_to_be_a_pi()
    root.clone()
    release = root.kernels()[-1]
    root.run(f"""
        cd /lib/modules/{release}/kernel; cp drivers/i2c/i2c-smbus.ko drivers/ssd130x-i2c.ko
        depmod {release}; echo ssd130x-i2c > /etc/initramfs-tools/modules
        update-initramfs -u -k {release}""")
    assert not in_initramfs(root, release)

    assert "Refreshing" in root.run("make -C /root/src install")
    assert in_initramfs(root, release) == root.module(release)
    order = root.run(f"modprobe -d /tmp/initrd -C /tmp/initrd/etc/modprobe.d -S {release} "
                     "--show-depends ssd130x-i2c")
    assert order.index("/tinyoled.ko") < order.index("/ssd130x-i2c.ko")


def test_the_command_on_python_3_9(bullseye):
    root = bullseye
    root.pretend_to_be_a_pi()
    root.clone()
    root.run("cd /root/src; test ! -e /usr/bin/python3; scripts/need-packages python; "
             "apt-get -qq install device-tree-compiler; make overlays; "
             "scripts/tinyoled setup parallel; scripts/tinyoled set rotate=-90")
    assert "Python 3.9" in root.run("python3 -V")
    assert b"dtoverlay=tinyoled-parallel,rotate=270" in root.config.read_bytes()
    assert "did not apply it" in root.run("/root/src/scripts/tinyoled doctor", 1)
    root.run("/root/src/scripts/tinyoled setup --undo")
    assert root.config.read_bytes() == CONFIG

    root.run("apt-get -qq install --no-install-recommends python3-pil fonts-dejavu-core "
             "fonts-spleen xfonts-base; cp -a /root/src /srv")
    draws(root, "/srv/src/scripts/tinyoled")


def test_bullseye_without_python(bullseye):
    root = bullseye
    if "404" in root.run("cd /tmp; apt-get -qq download linux-kbuild-6.1 || true"):
        pytest.skip("the mirror lists Debian 11's headers of Linux 6.1, but does not have them")
    root.pretend_to_be_a_pi()
    root.clone()
    root.run("test ! -e /usr/bin/python3; "
             "make -C /root/src install spi; tinyoled set rotate=-90")
    assert "Python 3.9" in root.run("python3 -V") and root.module(root.kernels()[-1])
    assert b"dtoverlay=tinyoled-spi,rotate=270" in root.config.read_bytes()
    assert "did not apply it" in root.run("tinyoled doctor", 1)
    root.run("make -C /root/src uninstall")
    assert (root.config.read_bytes(), root.leftovers()) == (CONFIG, [])


def test_on_a_machine_that_is_no_pi(root):
    root.clone()
    root.run("apt-get -qq install --no-install-recommends systemd")
    root.run("make -C /root/src install i2c7 height=32")
    assert root.module(root.kernels()[-1])
    assert root.run("SYSTEMD_OFFLINE=1 systemctl is-enabled tinyoled-panel; "
                    "systemd-analyze verify tinyoled-panel.service") == "enabled\n"

    # The plain way, as far as it goes in a root that cannot load modules.
    for tool in "modprobe", "insmod", "dtoverlay":
        (root.path / "usr/local/bin" / tool).write_text(f'#!/bin/sh\necho {tool} "$@"\n')
        (root.path / "usr/local/bin" / tool).chmod(0o755)
    output = root.run("cd /root/src; make -j2; make load height=32; git status --short")
    assert re.search(r"modprobe -a .*drm_kms_helper.*\ninsmod /root/src/tinyoled.ko\n"
                     r"dtoverlay -d /root/src/dts tinyoled height=32\n.*test\n$", output)


def test_package(root):
    run("make", "-C", TOP, "deb")
    deb, = BUILD.glob("deb/*.deb")
    run("lintian", "--fail-on", "error", deb)
    shutil.copy(deb, root.path / "tmp/first.deb")
    source = BUILD / "deb/tinyoled"
    run("sed", "-i", "1s/(.*)/(99)/", source / "debian/changelog")
    run("dpkg-buildpackage", "--build=binary", "--no-sign", cwd=source)
    shutil.move(next(BUILD.glob("deb/*_99_all.deb")), root.path / "tmp/second.deb")

    root.pretend_to_be_a_pi()
    root.run("apt-get -qq install --no-install-recommends linux-headers-amd64 /tmp/first.deb")
    assert root.config.read_bytes() == CONFIG and has_bytecode(root, "usr")
    draws(root, "tinyoled")
    root.run("tinyoled setup chip=sh1106")
    configured = root.config.read_bytes()
    assert b"\r\ndtoverlay=tinyoled,chip=sh1106\r\n" in configured
    boots(root, "6.1")

    overlay = root.path / "boot/firmware/overlays/tinyoled.dtbo"
    overlay.write_bytes(b"old")
    root.config.write_bytes(configured.replace(b"# tinyoled: end",
                                               b"dtparam=drm_fb0_vc4\r\n# tinyoled: end"))
    release = root.kernels()[-1]
    root.run(f"update-initramfs -u -k {release}")
    assert "Refreshing" in root.run("apt-get -qq install /tmp/second.deb")
    assert in_initramfs(root, release) == root.module(release)
    assert re.findall(r"tinyoled/(\S+),.*installed", root.run("dkms status")) == ["99"]
    assert root.config.read_bytes() == configured
    assert overlay.read_bytes() == build.overlay("tinyoled").read_bytes()

    works_outside_the_clone(root, "tinyoled", "python3", "/usr/lib/tinyoled/")

    root.run("tinyoled stats --at-boot")
    assert "/etc/systemd/system/tinyoled-stats.service" in root.leftovers()
    root.run("apt-get -qq purge tinyoled-dkms")
    assert not in_initramfs(root, release)
    assert (root.config.read_bytes(), root.leftovers()) == (CONFIG, [])
