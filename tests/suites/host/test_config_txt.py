# SPDX-License-Identifier: GPL-2.0-only
"""The edit of config.txt, and the checks before it."""

import os

import pytest

from tinyoled import Problem
from tinyoled.boot.pi import PiBootConfig
from tinyoled.config_txt import partition
from tinyoled.parameters import parameters
from tinyoled.system import chips, screens

STOCK = b"# For more options\ndtparam=audio=on\ndtoverlay=vc4-kms-v3d\n\n[cm5]\ndtoverlay=dwc2\n"
BLOCK = b"# tinyoled: begin\n[all]\ndtoverlay=tinyoled\ndtoverlay=\n# tinyoled: end\n"
BOM = b"\xef\xbb\xbf"


@pytest.fixture
def pi(tmp_path, monkeypatch):
    monkeypatch.setattr(partition, "FLASH_KERNEL", tmp_path / "none")
    monkeypatch.setattr(screens, "FRAMEBUFFERS", tmp_path / "none")
    (tmp_path / "overlays").mkdir()
    return PiBootConfig(tmp_path, "Raspberry Pi 4 Model B Rev 1.4")


def set_up(pi, before, *words):
    if before is not None:
        pi.config.write_bytes(before)
    pi.write(pi.text(), pi.plan(words))
    return pi.config.read_bytes()


def active(pi):
    return [(panel.name, panel.params) for panel in pi.panels() if panel.applies]


def test_block_lands_in_all_with_a_backup(pi):
    assert set_up(pi, STOCK) == STOCK + BLOCK
    assert pi.backup.read_bytes() == STOCK


@pytest.mark.parametrize("before", [
    STOCK, b"", BOM, BOM + STOCK, STOCK.replace(b"\n", b"\r\n"), STOCK.rstrip(),
    STOCK.replace(b"\n", b"\r\n").rstrip(), b"# caf\xe9 \x85\x0c\n", b"[none]\n",
    BOM + b"dtoverlay=ssd1306,inverted\r\ndtparam=height=32",
    STOCK + b"[all]\ndtoverlay=tinyoled\n",
])
def test_idempotent_and_undone_exactly(pi, before):
    after = set_up(pi, before, "height=32")
    assert active(pi) == [("tinyoled", {"height": "32"})]
    assert after.startswith(BOM) == before.startswith(BOM) and after.endswith(b"\n")
    assert after.count(b"\r\n") == (after.count(b"\n") if b"\r" in before else 0)
    assert set_up(pi, None, "height=32") == set_up(pi, None) == after
    assert pi.backup.read_bytes() == before

    set_up(pi, None, "chip=sh1106")
    assert active(pi) == [("tinyoled", {"chip": "sh1106"})]
    pi.undo()
    assert pi.config.read_bytes() == before
    assert sorted(os.listdir(pi.folder)) == ["config.txt", "overlays"]


def test_long_lines_are_continued(pi):
    given = dict(chip="ssd1315", width="128", height="32", rotate="180", brightness="200",
                 conversion="diffusion", refresh_ms="10000", idle_dim="600", idle_off="3600",
                 shift_interval="60", scroll_direction="down-right", scroll_interval="128",
                 scroll_first_page="1", scroll_last_page="2", scroll_fixed_rows="8")
    after = set_up(pi, STOCK, *(f"{name}={value}" for name, value in given.items()))
    assert max(map(len, after.splitlines())) <= 98
    assert active(pi) == [("tinyoled", given)]


def test_stock_overlay_stays_unless_parameters_replace_it(pi):
    before = b"dtoverlay=ssd1306,inverted\ndtparam=height=32\ndtparam=audio=on\n"
    assert set_up(pi, before) == before
    assert set_up(pi, None, "height=32").startswith(
        b"#tinyoled-replaced# dtoverlay=ssd1306,inverted\n#tinyoled-replaced# dtparam=height=32\n"
        b"dtparam=audio=on\n")


@pytest.mark.parametrize("other, words", [
    (b"dtoverlay=ssd1306,address=0x3d\n", ["height=32"]),
    (b"dtoverlay=ssd1306\ndtparam=address=0x3d\n", ["height=32"]),
    (b"dtoverlay=ssd1306\n", ["i2c3"]), (b"dtoverlay=ssd1306\n", ["spi"]),
    (b"dtoverlay=ssd1306-spi\n", ["spi,cs=1,dc_pin=5,reset_pin=6"]),
    (b"#dtoverlay=ssd1306\n", []),
    (b"[pi5]\ndtoverlay=ssd1306\n", []), (b"[none]\ndtoverlay=ssd1306\n", [])])
def test_other_panels_are_left_alone(pi, other, words):
    after = set_up(pi, other, *words)
    assert after.startswith(other) and b"dtoverlay=tinyoled" in after


def test_settings_added_below_keep_their_section(pi):
    pi.config.write_bytes(set_up(pi, STOCK) + b"# mine\ngpu_mem=16\n")
    pi.undo()
    assert pi.config.read_bytes() == STOCK + b"[all]\n# mine\ngpu_mem=16\n"


def test_rival_in_an_included_file(pi):
    (pi.folder / "user.txt").write_text("\ndtoverlay=ssd1306\n")
    with pytest.raises(Problem, match="user.txt line 2"):
        set_up(pi, b"include user.txt\n", "height=32")


@pytest.mark.parametrize("before, message", [
    (STOCK.decode().encode("utf-16"), "UTF-16"), (STOCK.replace(b"\n", b"\r"), "CR"),
    (b"a=1\n# tinyoled: begin\nmine=1\n", "line 2")])
def test_file_that_cannot_be_edited_safely(pi, before, message):
    with pytest.raises(Problem, match=message):
        set_up(pi, before)
    assert pi.config.read_bytes() == before


def test_full_disk_leaves_the_file_whole(pi, monkeypatch):
    syncs = iter([None, None, OSError(28, "No space left on device")])  # the backup's come first

    def fsync(fd):
        if error := next(syncs):
            raise error

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(OSError):
        set_up(pi, STOCK)
    assert pi.config.read_bytes() == STOCK and not list(pi.folder.glob(".*"))


@pytest.mark.parametrize("words, message", [
    ("hieght=32", "no parameter is called 'hieght'; try height"),
    ("height=65", "height is 65; allowed: 1 to 64"),
    ("height=032", "height is 032; allowed: 1 to 64"),
    ("height=", "height is ; allowed: 1 to 64"),
    ("height", "height is on; allowed: 1 to 64"),
    ("address=0x3e", "address is 0x3e; allowed: 0x3c, 0x3d"),
    ("chip=sh1108", f"chip is sh1108; allowed: {', '.join(chips.NAMES)}"),
    ("chip=sh1107,height=129", "height is 129; allowed: 1 to 128"),
    ("chip=sh1107,com_seq", "com_seq is on; allowed: nothing on this chip"),
    ("chip=sh1106,scroll_step=2", "scroll_step is 2; allowed: nothing on this chip"),
    ("mirror_x=maybe", "mirror_x is maybe; allowed: on, off"),
    ("dc_pin=4", "dc_pin is for SPI: add spi=on"),
    ("spi,address=0x3c", "address is for I2C only"),
    ("i2c0,i2c3", "i2c0 and i2c3 are set; allowed: one"),
])
def test_bad_parameters(words, message):
    with pytest.raises(Problem) as problem:
        parameters.parse([words])
    assert str(problem.value) == message
