# SPDX-License-Identifier: GPL-2.0-only
"""What `make install` brings besides the driver, where it goes, and the services of --at-boot."""

import pytest

from harness import systems
from harness.systems import SYSTEMS, Package
from tinyoled.services import unit_file

DRAWING = ["python3-pil", "fonts-dejavu-core", "fonts-spleen", "xfonts-base", "python3-periphery"]
UNITS = "etc/systemd/system"


def installed(box):
    return set(box.run("dpkg-query -W -f '${Package} '").split())


def test_pillow_the_fonts_bytecode_and_completion(sandbox):
    box = sandbox()
    box.run("make install")
    assert installed(box) >= set(DRAWING)
    package = box.path / "usr/local/share/tinyoled/tinyoled"
    assert len(list(package.rglob("*.pyc"))) == len(list(package.rglob("*.py"))) > 0
    assert (box.path / "usr/local/share/bash-completion/completions/tinyoled").exists()


def test_a_missing_font_stops_nothing(sandbox):
    box = sandbox(SYSTEMS["pi-os-64"].but(Package("fonts-spleen", offered=False)))
    assert "apt cannot install fonts-spleen" in box.run("make install")
    assert box.lines() == ["tinyoled"] and "python3-pil" in installed(box)


@pytest.mark.parametrize("command", ["make {} DESTDIR='/tmp/a b;c' PREFIX=/usr",
                                     "DESTDIR='/tmp/a b;c' PREFIX=/usr make {}"])
def test_destdir_leaves_the_machine_alone(sandbox, command):
    box = sandbox()
    box.run("apt-get -qq update; apt-get install device-tree-compiler libc6-dev")
    before, staged = box.state(), box.path / "tmp/a b;c"
    box.run(command.format("install"))
    assert box.state() == before
    assert box.run("'/tmp/a b;c/usr/bin/tinyoled' --version").startswith("tinyoled 1.")
    for name in ["usr/lib/tinyoled/libtinyoled-run.so", "usr/lib/tinyoled/tinyoled-run-helper",
                 "etc/udev/rules.d/60-tinyoled.rules",
                 "usr/src/tinyoled-*/dkms.conf", "usr/lib/python3*/*-packages/tinyoled/cli.py"]:
        assert list(staged.glob(name)), name
    assert not [path for path in staged.rglob("*")
                if path.is_file() and b"a b;c" in path.read_bytes()]

    assert "no panel is set up" in box.run(command.format("install height=32"), 2)
    box.run(command.format("uninstall"))
    assert not list(staged.rglob("*tinyoled*")) and box.state() == before


def test_prefix_is_kept_by_an_upgrade_and_found_by_an_uninstall(sandbox):
    box = sandbox("armbian")
    assert "must begin with /" in box.run("make install PREFIX=opt", 2)
    box.run("make install; make install i2c2 PREFIX=/opt/oled; make install")
    assert box.modules() == {systems.ARMBIAN}
    assert not list((box.path / "usr/local").rglob("*tinyoled*"))
    assert "ExecStart=/opt/oled/bin/tinyoled setup" in (
        box.path / UNITS / "tinyoled-panel.service").read_text()
    assert "/opt/oled/bin" in (box.path / "etc/kernel/postinst.d/zzz-tinyoled").read_text()

    box.run("make uninstall")
    assert not [path for top in ("opt", "etc") for path in (box.path / top).rglob("*tinyoled*")]


@pytest.mark.parametrize("undo", ["tinyoled stats --undo", "tinyoled setup --undo",
                                  "make uninstall"])
def test_the_status_screen_at_boot(sandbox, undo):
    box = sandbox()
    box.start_systemd()
    said = box.run("make install; tinyoled stats --at-boot --interval 5; make install")
    assert "tinyoled-stats.service is running" in said
    unit = (box.path / UNITS / "tinyoled-stats.service").read_text()
    assert "ExecStart=/usr/local/bin/tinyoled stats --wait --interval=5\nDynamicUser=yes\n" in unit
    assert (box.path / UNITS / "multi-user.target.wants/tinyoled-stats.service").is_symlink()

    box.run(undo)
    assert not list((box.path / UNITS).rglob("tinyoled*"))
    calls = [line.split()[0] for line in (box.path / "tmp/systemctl").read_text().splitlines()]
    assert calls.count("restart") == 1 and calls[-2:] == ["stop", "daemon-reload"]
    assert "daemon-reload" in calls[:calls.index("restart")]


def test_a_service_that_could_not_work_is_refused(sandbox):
    box = sandbox()
    assert "no systemd" in box.run("scripts/tinyoled stats --at-boot", 1)
    box.write({f"{UNITS}/default.target": ""})
    (box.path / "root").chmod(0o700)
    assert "sudo make install" in box.run("scripts/tinyoled stats --at-boot", 1)
    assert not list((box.path / UNITS).rglob("tinyoled*"))


def test_a_users_text_stays_one_word_in_a_unit():
    """tests/suites/qemu/test_services.py has a real systemd read such a word."""
    assert unit_file.quote("--font=/a/b-1.psf") == "--font=/a/b-1.psf"
    assert unit_file.quote('a b"\\%h$X;é\nUser=root') == (
        r'"a b\x22\x5c%%h$$X;\xc3\xa9\x0aUser=root"')
