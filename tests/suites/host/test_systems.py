# SPDX-License-Identifier: GPL-2.0-only
"""`make install` and `make uninstall` on each system of harness/systems.py."""

import re
import shutil

import pytest

from harness import build, systems
from harness.host import TOP
from harness.systems import BASE, PI_3, PI_4, PI_5, SYSTEMS, Package


def rpt(*flavours):
    return {f"{BASE}-rpi-{flavour}" for flavour in flavours}


@pytest.mark.parametrize("name, kernels", [
    ("pi-os-64", rpt("v8", "2712")), ("pi-os-32-bookworm", rpt("v6", "v7", "v7l")),
    ("pi-os-32-trixie", rpt("v6", "v7")), ("pi-os-bullseye", set(systems.BULLSEYE[:3])),
    ("ubuntu", {"6.17.0-1003-raspi"}), ("dietpi", rpt("v8")), ("volumio", {"6.6.62-v7l+"})])
def test_install_upgrade_and_uninstall(sandbox, name, kernels):
    box = sandbox(name)
    if name == "volumio":
        box.write(systems.headers(box.system.release))  # as 'volumio kernelsource' does
    before = box.state()

    output = box.run("make install")
    next_step = "sudo reboot, then: sudo tinyoled tune"
    assert output.index("open the bus themselves") < output.index(next_step)
    assert (box.modules(), box.lines()) == (kernels, ["tinyoled"])
    after = box.state()
    assert after[f"{box.system.overlays}/tinyoled.dtbo"] == build.overlay("tinyoled").read_bytes()
    assert [path for path in before if path.startswith("boot") and before[path] != after[path]] == [
        box.system.config]
    assert "doctor" in box.run("tinyoled test", 1)
    assert "this boot did not apply it" in box.run("tinyoled doctor", 1)

    box.run("tinyoled set rotate=180; make install")
    assert (box.modules(), box.lines()) == (kernels, ["tinyoled,rotate=180"])

    box.run("make uninstall")
    after = box.state()
    assert not [path for path in after if "tinyoled" in path]
    assert all(after[path] == before[path] for path in before if "dpkg" not in path)


@pytest.mark.parametrize("name, model, release, advised", [
    ("pi-os-32-bookworm", PI_4, f"{BASE}-rpi-v8", True),
    ("pi-os-32-trixie", PI_4, f"{BASE}-rpi-v8", False),
    ("pi-os-32-trixie", PI_3, f"{BASE}-rpi-v8", True),
    ("pi-os-32-bookworm", PI_5, f"{BASE}-rpi-v8", False),
    ("pi-os-bullseye", PI_4, "6.1.21-v8+", True)])
def test_32_bit_kernel_is_advised_only_where_it_is_installed(sandbox, name, model, release,
                                                             advised):
    box = sandbox(SYSTEMS[name].but(model=model, release=release, machine="aarch64"))
    if "trixie" in name:
        box.write({"boot/firmware/kernel7l.img": ""})  # left over from Bookworm, without modules
    output = box.refusal("make install")
    assert "64-bit system" in output and ("arm_64bit=0" in output) == advised


@pytest.mark.parametrize("broken", [
    Package(f"linux-headers-{BASE}-rpi-2712", depends="gone"),
    Package(f"linux-headers-{BASE}-rpi-2712", files={
        f"lib/modules/{BASE}-rpi-2712/build/Makefile": "modules:\n\tfalse\n"})])
def test_another_kernels_headers_do_not_stop_it(sandbox, broken):
    box = sandbox(SYSTEMS["pi-os-64"].but(
        broken, Package("linux-headers-rpi-2712", depends=broken.name)))
    assert re.search("(cannot install|does not build for) .*2712", box.run("make install"))
    assert (box.modules(), box.lines()) == (rpt("v8"), ["tinyoled"])


@pytest.mark.parametrize("system, files, advice, not_this", [
    (SYSTEMS["volumio"], {}, "volumio kernelsource", "go back"),
    (SYSTEMS["pi-os-64"].but(release="6.12.60-v8+"), systems.image("6.12.60-v8+"),
     "go back to the packaged kernel", "Volumio"),
    (SYSTEMS["pi-os-bullseye"].but(release="6.1.19-v7+"), {}, "reboot", "rpi-update"),
    (SYSTEMS["pi-os-bullseye"].but(release="5.15.84-v7+"), {}, "6.1 or later", "rpi-update"),
    (SYSTEMS["armbian"].but(SYSTEMS["armbian"].packages[-1]), {}, "full-upgrade", "rpi-update")])
def test_no_headers(sandbox, system, files, advice, not_this):
    box = sandbox(system)
    box.write(files)
    output = box.refusal("make install")
    assert advice in output and not_this not in output


def test_read_only_boot_partition(sandbox):
    box = sandbox()
    box.read_only = "boot/firmware"
    assert "sudo mount -o remount,rw /boot/firmware" in box.refusal("make install")
    assert not list(box.path.glob("root/src/dts/*.dtbo"))

    box.read_only = ""
    box.run("make install")
    box.read_only = "boot/firmware"
    for command in "make uninstall", "tinyoled set rotate=180":
        assert "remount,rw" in box.refusal(command)


def test_ubuntu_replaces_its_boot_folder(sandbox):
    box = sandbox("ubuntu")
    box.run("make install")
    firmware = box.path / "boot/firmware"
    assert (box.path / "etc/flash-kernel/dtbs/overlays/tinyoled-spi.dtbo").exists()

    box.write({"boot/firmware/new/overlays/README": ""})
    box.run("PATH=/usr/bin run-parts /etc/kernel/postinst.d")
    (firmware / "current").rename(firmware / "old")
    (firmware / "new").rename(firmware / "current")
    assert (firmware / "current/overlays/tinyoled.dtbo").exists()

    (firmware / "current/overlays/tinyoled.dtbo").unlink()
    assert "current/overlays has no tinyoled.dtbo" in box.run("tinyoled doctor", 1)
    box.run("make uninstall")
    assert not list(firmware.rglob("*tinyoled*"))


@pytest.mark.parametrize("settings, readme, place", [
    ("overlay_prefix=mine/", "mine/README", "mine/tinyoled.dtbo"),
    ("os_prefix=b/\noverlay_prefix=ov-", "b/ov-README", "b/ov-tinyoled.dtbo"),
    ("os_prefix=b/", "b/overlays/other.dtbo", "overlays/tinyoled.dtbo"),
    ("[pi5]\nos_prefix=b/", "b/vmlinuz", "overlays/tinyoled.dtbo")])
def test_prefixes(sandbox, settings, readme, place):
    box = sandbox()
    box.write({box.system.config: settings, f"boot/firmware/{readme}": ""})
    box.run("make install")
    assert list(box.path.glob("boot/firmware/**/*tinyoled.dtbo")) == [
        box.path / "boot/firmware" / place]


def test_volumio_keeps_a_block_that_is_in_config_txt(sandbox):
    box = sandbox("volumio")
    main = box.path / "boot/config.txt"
    shipped = main.read_text()
    box.write(systems.headers(box.system.release))
    main.write_text(shipped + "# tinyoled: begin\n[all]\ndtoverlay=tinyoled,height=32\ndtoverlay=\n"
                    "dtparam=drm_fb0_vc4\n# tinyoled: end\n")
    box.run("make install; tinyoled set rotate=180")
    assert "tinyoled,height=32,rotate=180" in main.read_text() and not box.lines()
    box.run("make uninstall")
    assert main.read_text() == shipped


def test_armbian_gets_its_headers_and_a_unit(sandbox):
    box = sandbox("armbian")
    unit = box.path / "etc/systemd/system/tinyoled-panel.service"
    assert re.search("i2c2 +mv64xxx", box.run("make install height=32"))
    assert box.modules() == {systems.ARMBIAN} and not unit.exists()
    assert "needs a device tree node" in box.refusal("make install i2c2 reset_pin=4")

    box.run("make install i2c2 height=32; tinyoled set address=3d rotate=-180; make install")
    assert ("ExecStart=/usr/local/bin/tinyoled setup --now i2c2 height=32 address=0x3d rotate=180\n"
            in unit.read_text())
    assert (unit.parent / "multi-user.target.wants" / unit.name).is_symlink()
    output = box.run("tinyoled setup i2c12")
    assert "drops i2c2, height=32" in output and "no i2c12 now" in output

    box.run("make uninstall")
    assert not list(unit.parent.rglob("tinyoled*"))
    shutil.rmtree(unit.parent)
    assert "no systemd" in box.refusal("make install i2c2")


def test_armbian_with_the_display_in_its_device_tree(sandbox):
    box = sandbox("armbian")
    unit = box.path / "etc/systemd/system/tinyoled-panel.service"
    box.write({"sys/bus/i2c/devices/2-003d/modalias": "of:NoledT(null)Csolomon,ssd1306",
               "sys/bus/i2c/devices/2-003d/of_node/name": "oled",
               "sys/bus/i2c/devices/2-003c/name": "eeprom"})
    output = box.run("make install")
    assert "not set up" not in output and "Next: sudo reboot" in output and not unit.exists()
    assert "0x3c already: eeprom" in box.refusal("make install i2c2 0x3c")

    # qemu/test_try.py runs such a unit.
    for words in "i2c2 height=32", "height=32":
        box.run(f"make install {words}")
        assert " --now i2c2 address=0x3d height=32\n" in unit.read_text()


def test_initramfs_is_refreshed_if_it_holds_the_module(sandbox):
    box = sandbox()
    ours, other = (box.path / f"boot/initrd.img-{release}" for release in sorted(rpt("v8", "2712")))
    box.write({"usr/bin/lsinitramfs": "->cat", "usr/sbin/update-initramfs": (
        '#!/bin/sh\ngrep -sH . "/lib/modules/$3/updates/tinyoled.ko" > "/boot/initrd.img-$3"; :')})
    box.run("make install")
    ours.write_text("usr/lib/modules/updates/dkms/tinyoled.ko.xz")
    other.write_text("usr/lib/modprobe.d/tinyoled.conf")

    box.run("sed -i '1s/(.*)/(99)/' debian/changelog; make install")
    assert ours.read_text().endswith("tinyoled.ko:tinyoled/99\n")
    box.run("make uninstall")
    assert (ours.read_text(), other.read_text()) == ("", "usr/lib/modprobe.d/tinyoled.conf")


RIVALS = re.findall(r"^softdep (\w+)", (TOP / "packaging/modprobe.conf").read_text(), re.M)


def test_initramfs_is_refreshed_if_it_holds_a_rival(sandbox):
    box = sandbox()
    image = box.path / f"boot/initrd.img-{BASE}-rpi-v8"
    box.write({"usr/bin/lsinitramfs": "->cat", "usr/sbin/update-initramfs": (
        '#!/bin/sh\ncat /etc/modprobe.d/tinyoled.conf > "/boot/initrd.img-$3"')})
    image.write_text("usr/lib/modules/kernel/drivers/gpu/drm/solomon/ssd130x-i2c.ko.xz")
    box.run("make install")
    assert "softdep ssd130x_i2c pre: tinyoled" in image.read_text()

    for name in [*RIVALS, "ssd130x-spi", "fb_ssd1351", "vc4"]:
        image.write_text(f"usr/lib/modules/kernel/{name}.ko")
        box.run("/usr/local/share/tinyoled/refresh-initramfs")
        assert ("softdep" in image.read_text()) == (name.replace("-", "_") in RIVALS), name


@pytest.mark.parametrize("words, line", [
    ("spi", "tinyoled-spi"), ("SPI=on height=32 mirror_x", "tinyoled-spi,height=32,mirror_x"),
    ("spi,chip=SH1106", "tinyoled-spi,chip=sh1106"), ("-j2 desktop", "tinyoled,desktop")])
def test_bare_flags(sandbox, words, line):
    box = sandbox()
    box.run(f"make install {words}")
    assert box.lines() == [line]


@pytest.mark.parametrize("words, message", [
    ("sip", "no parameter is called 'sip'"), ("i2c2", "has no i2c2"),
    ("spi dc_pin=25", "already dc_pin")])
def test_bad_flags_are_refused_before_anything_happens(sandbox, words, message):
    assert message in sandbox().refusal(f"make install {words}")


@pytest.mark.parametrize("name, release", [
    ("pi-os-32-trixie", 'ID=raspbian\nVERSION_ID="13"\nPRETTY_NAME="Raspbian 13"'),
    ("ubuntu", 'ID=ubuntu\nVERSION_ID="25.10"\nPRETTY_NAME="Ubuntu 25.10"'),
    ("pi-os-64", 'ID=debian\nVERSION_ID="11"\nPRETTY_NAME="Debian 11"')])
@pytest.mark.parametrize("target", ["demo spi", "test"])
def test_the_harness_says_where_it_runs(sandbox, name, release, target):
    box = sandbox(name)
    box.write({"etc/os-release": release})
    output = box.refusal(f"make {target}")
    assert "needs Debian 12 or 13" in output and release.split('"')[-2] in output
