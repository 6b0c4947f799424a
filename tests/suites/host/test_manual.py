# SPDX-License-Identifier: GPL-2.0-only
"""The manual's links and facts. qemu/test_tutorial.py runs its commands on a panel."""

import ast
import re

import pytest

from harness import examples, manual, wiring
from harness.host import TOP
from harness.manual import DOCS, PAGES, README, TUTORIAL
from tinyoled.hardware import buses
from tinyoled.parameters import parameters, tables

# From the Raspberry Pi's documentation of its header.
HEADER = {1: "3.3 V", 3: "GPIO 2", 5: "GPIO 3", 6: "ground", 7: "GPIO 4", 11: "GPIO 17",
          12: "GPIO 18", 13: "GPIO 27", 15: "GPIO 22", 17: "3.3 V", 18: "GPIO 24", 19: "GPIO 10",
          20: "ground", 22: "GPIO 25", 23: "GPIO 11", 24: "GPIO 8", 26: "GPIO 7", 36: "GPIO 16",
          38: "GPIO 20", 40: "GPIO 21"}


def links(page):
    """Yield the file and the anchor of each link and picture that stays in the project."""
    for token in manual.inline_tokens(page):
        target = token.attrs.get("href") or token.attrs.get("src")
        if target and not target.startswith("https://"):
            name, _, anchor = target.partition("#")
            yield ((DOCS / page).parent / name if name else DOCS / page).resolve(), anchor


def anchors(page):
    """As GitHub makes them from the headings."""
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading, _ in manual.tokens(page)}


def prose(page):
    return " ".join(token.content for token in manual.inline_tokens(page) if token.type == "text")


@pytest.mark.parametrize("page", PAGES)
def test_links_and_anchors(page):
    for path, anchor in links(page):
        assert path.is_file()
        assert not anchor or anchor in anchors(path), f"{path.name} has no #{anchor}"
    assert "](" not in prose(page), "a link is malformed"


def test_the_readme_leads_to_every_page_and_every_file_is_used():
    assert {(DOCS / page).resolve() for page in PAGES[1:]} <= {path for path, _ in links(README)}
    used = {path for page in PAGES for path, _ in links(page)}
    files = {*DOCS.glob("images/*"), *(examples.FOLDER / name for name in examples.NAMES)}
    assert files - used == {DOCS / "images/logo.png"}  # which a command shows


@pytest.mark.parametrize("bus", wiring.WIRES)
def test_the_wiring_table_and_diagram_match_the_header(bus):
    table = [(row["Label on the display"].split()[0].rstrip(","), int(row["Header pin"]),
              row["That pin is"]) for row in manual.rows(TUTORIAL, bus.upper())]
    assert table == [wire[:3] for wire in wiring.WIRES[bus]]
    assert all(HEADER[pin] == function for _, pin, function in table)


def test_the_wiring_matches_the_default_pins():
    gpio = {wire.label: int(wire.function[5:]) for wires in wiring.WIRES.values()
            for wire in wires if wire.function.startswith("GPIO")}
    assert (gpio["SDA"], gpio["SCL"]) == buses.EARLY_BUSES["i2c1"]
    defaults = tables.DEFAULTS["spi"]
    assert (gpio["DC"], gpio["RES"]) == (int(defaults["dc_pin"]), int(defaults["reset_pin"]))
    spi = buses.SPI_BUSES["spi0"]
    assert (gpio["D0"], gpio["D1"], gpio["CS"]) == (spi.clock, spi.data, spi.selects[0])


def test_header_pins_and_gpio_numbers_in_the_text_agree():
    text = " ".join(map(prose, PAGES))
    pairs = re.findall(r"header pin (\d+) \(GPIO (\d+)", text) + [
        (pin, gpio) for gpio, pin in
        re.findall(r"(\d+)(?: \(| is |, which is )header pin (\d+)", text)]
    assert pairs and all(HEADER[int(pin)] == f"GPIO {gpio}" for pin, gpio in pairs)


def test_the_installer_accepts_the_parameters_that_are_suggested():
    cells = [row["Parameters"] for page in PAGES for row in manual.rows(page)
             if "Parameters" in row]
    suggested = [*(words for cell in cells for words in manual.quoted(cell)),
                 *re.findall(r"set (.*)", "".join(manual.blocks("how-to/burn-in.md", "sh")))]
    assert len(suggested) > 20
    for words in suggested:
        parameters.parse(words.split())


def test_the_error_messages_are_quoted_exactly():
    ours = [str(node.value) for path in TOP.glob("scripts/python/**/*.py")
            for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Constant)]
    ours += [path.read_text() for path in TOP.glob("drivers/**/*.c")]
    messages = [manual.quoted(row["tinyoled says"])[0]
                for row in manual.rows("troubleshooting.md") if "tinyoled says" in row]
    assert messages and not [text for text in messages if text not in "\n".join(ours)]


@pytest.mark.parametrize("page", [README, TUTORIAL])
def test_from_git_clone_to_the_reboot(sandbox, page):
    box = sandbox()
    output = box.follow_manual(page)
    assert box.modules() and box.lines() == ["tinyoled"] and output.endswith("Rebooting\n")


@pytest.mark.parametrize("headings, lines", [
    (["Two displays on I2C", "Change or remove a display"],
     ["tinyoled,label=right,rotate=180,address=0x3d"]),
    (["Up to eight behind a multiplexer"],
     ["tinyoled,label=top,speed=400000,channel=0", "tinyoled,label=middle,channel=1",
      "tinyoled,label=bottom,channel=2"]),
    (["Displays on SPI"],
     ["tinyoled-spi", "tinyoled-spi,cs=1", "tinyoled-spi,reset_pin=22,spi1,dc_pin=23"])])
def test_the_commands_for_several_displays(pi, headings, lines):
    box = pi()
    script = "".join(manual.code("how-to/several-displays.md", "sh", title) for title in headings)
    output = box.run("scripts/tinyoled setup\n" + script.replace("sudo ", "scripts/"))
    assert box.lines() == lines and "Warning" not in output


@pytest.mark.parametrize("first, second", [
    ("", "tinyoled,address=0x3d"), ("spi", "tinyoled-spi,cs=1,dc_pin=23,reset_pin=22")])
def test_a_second_panel_can_be_added_at_the_end_of_config_txt(pi, first, second):
    box = pi()
    box.run(f"scripts/tinyoled setup {first}")
    box.config.write_text(f"{box.config.read_text()}dtoverlay={second}\n")
    assert "this boot did not apply it" in box.run("scripts/tinyoled doctor", 1)
    ours, theirs = box.lines()
    box.run("scripts/tinyoled set rotate=180")
    assert set(box.lines()) == {f"{ours},rotate=180", theirs}
