# SPDX-License-Identifier: GPL-2.0-only
"""The files that earlier releases wrote on their owners' machines keep working."""

import pytest

from harness import released

TINYOLED = "scripts/tinyoled"
OLD_LINE = "dtparam=drm_fb0_vc4"


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("upgrade", ["make install", f"{TINYOLED} setup --update"])
@pytest.mark.parametrize("block", released.BLOCKS)
def test_an_upgrade_removes_one_line_from_the_block(pi, block, upgrade, newline):
    """The owner's own line, further up, is the same."""
    box = pi(f"{OLD_LINE}\ndtoverlay=\n{released.BLOCKS[block]}gpu_mem=16")
    before = box.config.read_text().replace("\n", newline).encode()
    box.config.write_bytes(before)
    box.write({"boot/firmware/overlays/tinyoled.dtbo": "old"})
    head, _, tail = before.rpartition((OLD_LINE + newline).encode())
    for _ in range(2):
        box.run(upgrade)
        assert box.config.read_bytes() == head + tail
        assert box.config.with_name("config.txt.tinyoled-backup").read_bytes() == before


@pytest.mark.parametrize("block", released.BLOCKS)
def test_a_block_that_was_never_upgraded_can_be_checked_changed_and_undone(pi, block):
    untouched = pi(released.BEFORE_THE_BLOCK[block]).config.read_text()
    box = pi(released.BLOCKS[block])
    before = box.config.read_text()
    assert "config.txt line" not in box.run(f"{TINYOLED} doctor", 1)
    box.run(f"{TINYOLED} set brightness=9")
    assert "brightness=9" in box.config.read_text() and OLD_LINE not in box.config.read_text()

    box.config.write_text(before)
    box.run(f"{TINYOLED} setup --undo")
    assert box.config.read_text() == untouched


def test_the_unit_survives_an_upgrade_and_can_be_changed(sandbox):
    """tests/suites/qemu/test_release.py runs its command on the driver."""
    box = sandbox("armbian")
    unit = box.path / released.UNIT_PATH
    box.write({released.UNIT_PATH: released.UNIT})
    box.run("make install; tinyoled setup --update")
    assert unit.read_text() == released.UNIT
    box.run("tinyoled set rotate=90")
    assert unit.read_text() == released.UNIT.replace("rotate=180", "rotate=90")
    box.run("make uninstall")
    assert not unit.exists()


def test_a_block_with_several_displays_can_be_upgraded_changed_and_undone(pi):
    untouched = pi(released.BEFORE_SEVERAL).config.read_text()
    box = pi(released.SEVERAL)
    before = box.config.read_text()
    box.run("make install; tinyoled setup --update")
    assert box.config.read_text() == before
    assert "config.txt line" not in box.run("tinyoled doctor", 1)

    box.run("tinyoled set --panel bottom mirror_x; tinyoled set --panel spi1.1 cs=2")
    assert "\ndtoverlay=spi1-3cs\n" in box.config.read_text()
    assert box.lines()[1:] == ["tinyoled,label=bottom,mirror_x,channel=1",
                               "tinyoled-spi,reset_pin=6,spi1,cs=2,dc_pin=5"]
    for text in box.config.read_text(), before:
        box.config.write_text(text)
        box.run("tinyoled setup --undo")
        assert box.config.read_text() == untouched


def test_units_and_drop_ins_survive_an_upgrade_and_can_be_changed_and_undone(sandbox):
    """tests/suites/qemu/test_run_service.py runs them under systemd."""
    box = sandbox("armbian")
    box.start_systemd()
    box.write(released.UNITS)
    box.run("make install; tinyoled setup --update")
    assert {name: (box.path / name).read_text() for name in released.UNITS} == (
        released.UPGRADED_UNITS)

    box.run("tinyoled set --panel 3-003d rotate=90; tinyoled run --service case --undo")
    assert (box.path / released.UNIT_PATH).read_text() == released.UNITS[
        released.UNIT_PATH].replace("0x3d", "0x3d rotate=90")
    assert box.run("make uninstall").count("Removed /etc/systemd") == len(released.UNITS)
    assert not list((box.path / "etc/systemd").rglob("*tinyoled*"))
