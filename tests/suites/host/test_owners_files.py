# SPDX-License-Identifier: GPL-2.0-only
"""The installer and the commands lose no edit, replace only their own files, and fail whole."""

import os

import pytest

from harness import released
from tinyoled import Problem
from tinyoled.system import writing

TINYOLED = "scripts/tinyoled"
UNITS = "etc/systemd/system"


def test_an_edit_while_the_driver_is_built_is_kept(sandbox):
    box = sandbox()
    box.write({f"lib/modules/{box.system.release}/build/Makefile":
               "modules:\n\techo gpu_mem=16 >> /boot/firmware/config.txt\n"})
    box.run("make install")
    assert "\ngpu_mem=16\n" in box.config.read_text() and box.lines() == ["tinyoled"]


def test_an_edit_between_reading_and_writing_is_kept(tmp_path):
    path = tmp_path / "config.txt"
    path.write_bytes(b"edited")
    with pytest.raises(Problem, match="another program has just changed"):
        writing.replace_file(path, b"new", expected=b"as it was read")
    assert path.read_bytes() == b"edited" and os.listdir(tmp_path) == ["config.txt"]


@pytest.mark.parametrize("system, first, path", [
    ("pi-os-64", "make install", "boot/firmware/config.txt"),
    ("armbian", "make install i2c2", released.UNIT_PATH)])
def test_commands_at_the_same_time_all_take_effect(sandbox, system, first, path):
    box = sandbox(system)
    box.run(first)
    for size in range(40, 50):
        words = [f"width={size}", f"height={size}", f"rotate={size % 4 * 90}"]
        assert "failed" not in box.run(
            "".join(f"(tinyoled set {word} || echo failed) & " for word in words) + "wait")
        assert all(word in (box.path / path).read_text() for word in words)


def test_files_beside_ours_and_permissions_stay(pi):
    box = pi()
    mine = {f"boot/firmware/{name}.new": "mine"
            for name in ("config.txt", "config.txt.tinyoled-backup", "overlays/tinyoled.dtbo")}
    box.write(mine)
    box.config.chmod(0o600)
    box.run(f"{TINYOLED} setup; {TINYOLED} setup --undo")
    assert all((box.path / name).read_text() == "mine" for name in mine)
    assert box.config.stat().st_mode & 0o777 == 0o600


def test_a_config_txt_that_is_a_link_stays_one(pi):
    box = pi()
    box.write({"boot/firmware/real.txt": "gpu_mem=16\n", box.system.config: "->real.txt"})
    box.run(f"{TINYOLED} setup")
    assert box.config.is_symlink() and box.lines() == ["tinyoled"]


@pytest.mark.parametrize("path", [
    "boot/firmware/config.txt.tinyoled-backup", "boot/firmware/overlays/tinyoled-spi.dtbo",
    "etc/udev/rules.d/99-tinyoled.rules", "usr/local/bin/tinyoled", "usr/local/share/tinyoled"])
@pytest.mark.parametrize("target", ["/dev/null", "/etc/passwd"])
def test_a_link_is_neither_replaced_nor_followed(sandbox, path, target):
    box = sandbox()
    box.write({path: f"->{target}"})
    assert f"/{path} is a link to {target}" in box.refusal("make install")
    assert os.readlink(box.path / path) == target


def test_a_clone_where_the_files_go_is_not_deleted(sandbox):
    box = sandbox()
    box.run("mkdir -p /usr/local/share; cp -r . /usr/local/share/tinyoled")
    for target in "install", "uninstall":
        assert "move the clone" in box.refusal(f"make -C /usr/local/share/tinyoled {target}")


@pytest.fixture
def installed(sandbox):
    """A system with the status screen, and with a service that has a drop-in."""
    box = sandbox()
    box.run("make install")
    box.start_systemd()
    box.write(released.UNITS)
    return box


@pytest.mark.parametrize("folder", ["boot/firmware", "etc", "etc/udev", "usr/local", "usr/src"])
def test_an_uninstall_changes_all_or_nothing(installed, folder):
    installed.read_only = folder
    assert f"remount,rw /{folder}" in installed.refusal("make uninstall")
    assert f"remount,rw /{folder}" in installed.refusal("make install")


@pytest.mark.parametrize("files, said", [
    ({"boot/firmware/config.txt": "# tinyoled: begin\n"}, "must come in pairs"),
    ({"failing": "daemon-reload\n"}, "Connection timed out"),
    ({"usr/sbin/dkms": "#!/bin/sh\necho Broken >&2; exit 3\n"}, "Broken")])
def test_an_uninstall_that_cannot_finish_does_not_begin(installed, files, said):
    installed.write(files)
    assert said in installed.refusal("make uninstall")


def test_the_package_stays_if_its_setup_cannot_be_undone(installed):
    installed.read_only = "boot/firmware"
    assert "remount,rw" in installed.refusal("sh debian/prerm remove")


@pytest.mark.parametrize("folder, command, named", [
    ("boot/firmware", "tinyoled set rotate=180", "/boot/firmware/overlays/tinyoled.dtbo"),
    ("boot/firmware", "tinyoled setup --undo", "/boot/firmware/config.txt"),
    (UNITS, "tinyoled stats --at-boot", f"/{UNITS}/tinyoled-stats.service"),
    ("etc/udev", "make install", "/etc/udev/rules.d/")])
def test_a_full_disk_names_the_file_and_leaves_it_whole(installed, folder, command, named):
    said = installed.run(f"""
        cp -r /{folder} /tmp/old; mount -t tmpfs -o size=256k none /{folder}
        cp -r /tmp/old/. /{folder}; ! cat /dev/zero > /{folder}/filler 2> /dev/null
        {command} && exit 1; rm /{folder}/filler; cp -r /{folder} /tmp/new""")
    line, = [line for line in said.splitlines() if "No space left on device" in line]
    assert line.startswith(f"tinyoled: {named}")
    old, new = ({path.relative_to(top): path.read_bytes() for path in top.rglob("*")
                 if path.is_file()} for top in (installed.path / "tmp/old",
                                                installed.path / "tmp/new"))
    assert old == new


def test_an_initramfs_that_cannot_be_refreshed_stops_the_reboot(sandbox):
    box = sandbox()
    box.write({"usr/bin/lsinitramfs": "->cat", "usr/sbin/update-initramfs": "#!/bin/sh\nexit 1\n",
               f"boot/initrd.img-{box.system.release}": "kernel/ssd130x-i2c.ko"})
    said = box.run("make install", 2)
    assert "Before you reboot" in said and "Next: " not in said
