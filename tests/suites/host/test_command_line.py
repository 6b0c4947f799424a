# SPDX-License-Identifier: GPL-2.0-only
"""The command's conventions. Its reference page is checked against its parser."""

import re
import sys
from pathlib import Path

import pytest

import tinyoled
from harness import manual
from harness.host import TOP, Failed, run
from tinyoled import cli
from tinyoled.system import devices

PARSERS = cli.build_parsers(cli.MODULES)[1]
COMMON = {"--panel", "--preview", "--size", "--wait"}
SCRIPT = TOP / "scripts/tinyoled"
MAN_PAGE = (TOP / "docs/tinyoled.1").read_text().replace("\\-", "-")


def options_of(command):
    return set(re.findall(r"--[a-z-]+", PARSERS[command].format_usage()))


def completions(*words):
    return set(run("bash", "-c", 'source "$0"; COMP_WORDS=(tinyoled "$@"); COMP_CWORD=$#; '
                   '_tinyoled; echo "${COMPREPLY[@]}"', TOP / "packaging/completion.bash", *words,
                   cwd=TOP).split())


def test_version():
    version = re.findall(r"\((.*?)\)", (TOP / "debian/changelog").read_text())[0]
    assert tinyoled.__version__ == version
    assert run(sys.executable, "-B", "-m", "tinyoled", "--version",
               cwd=TOP / "scripts/python") == f"tinyoled {version}\n"


@pytest.mark.parametrize("module, names", cli.MODULES.items())
def test_each_module_has_the_commands_that_are_listed(module, names):
    assert list(cli.build_parsers([module])[1]) == names


def test_the_man_pages_examples_parse():
    examples = re.findall(r"tinyoled (\w+) (.*?) *#", MAN_PAGE.split(".SH EXAMPLES")[1])
    assert examples and all(PARSERS[name].get_default("parse")(words.split())
                            for name, words in examples)


def test_the_reference_has_every_command_and_option():
    page = "reference/commands.md"
    headings = {word: heading for heading, _ in manual.tokens(page)
                for word in re.findall(r"\w+", heading)}

    def options_under(heading):
        return {option for row in manual.rows(page, heading)
                for option in re.findall(r"--[a-z-]+", next(iter(row.values())))}

    assert options_under("Commands") == COMMON
    for heading in {headings[name] for name in PARSERS}:
        assert options_under(heading) == {option for name in PARSERS if headings[name] == heading
                                          for option in options_of(name) - COMMON}


def test_completion():
    assert completions("s") == {"say", "show", "screenshot", "stats", "status", "set", "setup"}
    assert completions("on", "--") == {"--for", "--panel", "--help"}
    assert completions("say", "--size", "12") == {"128x64", "128x32", "128x128"}
    assert completions("setup", "adafruit-p") == {"adafruit-pioled"}
    assert completions("console", "o") == {"on", "off"}
    assert completions("say", "--align", "") == {"left", "center", "right"}
    assert completions("show", "READ") == completions("run", "cat", "READ") == {"README.md"}


@pytest.mark.parametrize("words", [
    "say", "show a.png", "stats", "clear", "brightness 9", "off", "on", "console on", "test",
    "status", "tune", "try invert", "screenshot a.png", "watch"])
def test_each_command_that_takes_a_panel_has_the_option(words):
    name, *rest = words.split()
    parse = PARSERS[name].get_default("parse")
    assert parse(rest).panel is None
    assert parse([*rest, "--panel", "spi0.0"]).panel == "spi0.0"
    assert parse(["--panel", "spi0.0", *rest]).panel == "spi0.0"


def test_a_panel_may_follow_an_option():
    assert PARSERS["console"].get_default("parse")("on --font kernel 1-003c".split()).panel


def test_panels_sort_by_number(sandbox):
    box, names = sandbox(), ["1-003c", "1-003d", "4-003c", "10-003c"]
    for name in names:
        box.write({f"sys/bus/i2c/devices/{name}/modalias": "i2c:ssd1306-tinyoled",
                   f"sys/bus/i2c/devices/{name}/driver": "->/sys/tinyoled",
                   "sys/tinyoled/bind": ""})
    assert f"try {' or '.join(names)}\n" in box.run("scripts/tinyoled status nosuch", 1)
    assert devices.by_number(Path("spi2.0")) < devices.by_number(Path("spi10.0"))


@pytest.mark.parametrize("words", ["say hello", "show a.png", "stats", "screenshot a.png", "watch"])
def test_without_pillow(words):
    with pytest.raises(Failed, match="this needs Pillow: sudo apt install python3-pil\n$"):
        run(sys.executable, "-S", SCRIPT, *words.split())


def test_only_what_a_command_needs_is_imported():
    def imported(*words):
        return set(re.findall(r"\| +(\S+)$", run(
            "sh", "-c", '"$@" || true', "-", sys.executable, "-S", "-X", "importtime", SCRIPT,
            *words), re.M))

    assert not imported("run", "/nonexistent") & {"argparse", "pathlib", "typing", "re"}
    assert "argparse" in imported("off")
    assert not imported("off") & {"PIL", "subprocess", "tinyoled.boot", "tinyoled.config_txt",
                                  "tinyoled.parameters", "tinyoled.services"}
