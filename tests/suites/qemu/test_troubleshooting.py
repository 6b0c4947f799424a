# SPDX-License-Identifier: GPL-2.0-only
"""Each fix in docs/troubleshooting.md, added to the default line."""

import pytest

from harness.checks import assert_works, take_messages
from harness import manual, pictures, symptoms
from harness.host import TOP

MANUAL = (TOP / "docs/troubleshooting.md").read_text()


def test_each_fix_for_a_wrong_picture_has_its_test():
    fixes = {words for row in manual.rows("troubleshooting.md", "The picture is wrong")
             for words in manual.quoted(row["Parameters"])}
    assert fixes == {row[-1].replace(",", " ") for row in symptoms.SYMPTOMS.values()}


@pytest.mark.parametrize("name, chip", [(name, "") for name in symptoms.SYMPTOMS] + [
    (name, "sh1106") for name, row in symptoms.SYMPTOMS.items() if "ssd1306" in row[0]])
def test_fix_corrects_its_picture(board, name, chip):
    wrong = symptoms.render(board.guest, name, chip=chip)
    assert wrong != symptoms.right(wrong.size)
    assert symptoms.render(board.guest, name, True, chip) == symptoms.right(wrong.size)


@pytest.mark.parametrize("fix, panel_type, fault", [
    ("reset_pin", "ssd1306 128x64", dict(reset_line=17)),
    ("reset_pin", "sh1106 128x64", dict(reset_line=18)),
    ("ignore_nak", "ssd1306 128x64", dict(never_acks=1)),
    ("iref=240", "ssd1306b 128x64", dict(needs_iref=1))])
def test_fix_lights_the_panel(board, fix, panel_type, fault):
    assert f"`{fix}`" in MANUAL
    ignores_naks = "&i2c1 { functions = <0x0eff000d>; };"
    panel = board.plug("tinyoled", ignores_naks, panel_type=panel_type, **fault)
    panel.draw(pictures.noise())
    board.guest.sleep(0.5)
    assert panel.screenshot() == pictures.dark()

    line = f"tinyoled,{fix}" + "".join(f"={fault[name]}" for name in fault if "line" in name)
    assert_works(board.plug(line, ignores_naks, panel_type=panel_type, **fault))
    take_messages(board.guest, "no answer|SH1106")
