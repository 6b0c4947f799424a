# SPDX-License-Identifier: GPL-2.0-only
"""The options and the INI file of `tinyoled stats`, and the examples of such files."""

import os
import shlex

import pytest

from harness import manual
from harness.examples import FOLDER
from harness.sandbox import write
from tinyoled import Problem, cli
from tinyoled.commands.stats_service import words_for
from tinyoled.stats import jobs, loop
from tinyoled.stats.config import settings_from
from tinyoled.stats.screen import Screen
from tinyoled.stats.settings import OPTIONS, OVERVIEW

PARSER = cli.build_parsers(["stats"])[1]["stats"]
FILE = """\
[settings]
night = 23:00-07:00
fahrenheit = yes
button = 17

[first]
show = name, cpu
disk = Données=/mnt/nas
value = Docker=docker ps -q | wc -l # 100% "a;b"
graph = docker

[second]
value-interval = 60
graph = traffic
"""


def contents(settings):
    return {**vars(settings), "pages": [vars(page) for page in settings.pages]}


def from_file(tmp_path, data, *options):
    path = tmp_path / "screen.ini"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return settings_from(path, options)


def from_words(words):
    return settings_from(None, PARSER.parse_args(shlex.split(words)).choices)


def names(settings):
    return [[item.label or item.kind for item in page.items] for page in settings.pages]


@pytest.mark.parametrize("words, pages", [
    ("", [list(OVERVIEW)]), ("--fahrenheit --interface eth0", [list(OVERVIEW)]),
    ("--value A=a --disk /mnt/b --value C=c", [list(OVERVIEW), ["A", "b", "C"]]),
    ("--graph cpu", [list(OVERVIEW), ["cpu"]]),
    ("--show IP,temp --disk /b --show 'traffic time' --graph in",
     [["address", "temperature", "b", "in", "out", "time"]])])
def test_the_options_choose_the_values_and_their_order(words, pages):
    assert names(from_words(words)) == pages


@pytest.mark.parametrize("words, cause", [
    ("--show cpu,load", "'load' is not a built-in value"), ("--value uptime", "LABEL=COMMAND"),
    ("--night 11pm-7am", "24-hour clock"), ("--night 7-7:00", "ends when it begins"),
    ("--graph uptime", "no number called 'uptime'"), ("--button a", "adafruit-bonnet"),
    ("--sleep nan", "from 0 to 86400"), ("--disk NAS=", "path is missing"),
    ("--page 2 --once", "no page 2"), ("--page 1", "for --once"), ("--user pi", "for --at-boot"),
    ("--config missing.ini", "missing.ini: No such file"), ("--config /dev/zero", "larger than"),
    ("--show cpu " * 65, "more than 64 values")], ids=lambda text: text[:20])
def test_wrong_options(preview, words, cause):
    assert cause in preview.refusal("stats", *words.split())


def test_a_folder_that_cannot_be_entered_is_named(preview):
    preview("stats", "--once", "--directory", "missing", "--value", "A=echo 1")
    assert "the folder missing cannot be entered" in preview.said


def test_the_service_gets_every_option(tmp_path):
    (tmp_path / "screen.ini").write_text(FILE)
    args = PARSER.parse_args(shlex.split(
        f"--config {tmp_path}/screen.ini --show ip --disk A=/a --value 'B=echo \"$b\" 5%' "
        "--title=-t- --graph b --interface eth1 --fahrenheit --interval 3 --value-interval 4 "
        "--directory /srv --page-time 5 --night 1-2 --sleep 6 --button 7"))
    assert set(dict(args.choices)) == set(OPTIONS)
    settings = settings_from(args.config, args.choices)
    at_boot = PARSER.parse_args(words_for(args, settings, has_own_values=True))
    assert contents(settings_from(at_boot.config, at_boot.choices)) == contents(settings)


def test_a_file(tmp_path):
    settings = from_file(tmp_path, FILE, ("night", "1-2"), ("show", "time"))
    assert names(settings) == [["name", "cpu", "Données", "Docker"], ["in", "out"], ["time"]]
    first, second, _ = settings.pages
    assert first.items[3].text == 'docker ps -q | wc -l # 100% "a;b"'
    assert list(map(first.is_graph, first.items)) == [False, False, False, True]
    assert (first.value_interval, second.value_interval) == (None, 60)
    assert (settings.night, settings.fahrenheit, settings.button) == ((60, 120), True, ["17"])


@pytest.mark.parametrize("data", [
    FILE.replace("\n", "\r\n").encode("utf-8-sig"), FILE.replace("\n", "\r"), FILE.rstrip(),
    FILE.replace("\n", " \n\t"), FILE.replace(" = ", "="), FILE.replace(" = ", ": "),
    FILE.replace("[settings]", "; mine").replace("[first]", "[ First ] # mine"),
    FILE.replace("value-interval = 60", "Value_Interval = 60 ; a minute"),
    FILE.replace("fahrenheit = yes", "--fahrenheit").replace("17", "GPIO 17"),
    FILE.replace("Docker=", "'Docker=").replace(';b"', ";b\"'").replace("23:00-", "23:00 – "),
    FILE.replace("[second]", "[first]"), b"# caf\xe9\n" + FILE.encode()], ids=range(12))
def test_a_file_as_people_save_and_type_it(tmp_path, data):
    assert contents(from_file(tmp_path, data)) == contents(from_file(tmp_path, FILE))


@pytest.mark.parametrize("data, line, cause", [
    (FILE.replace("name,", "nmae,"), 7, "'nmae' is not a built-in"),
    (FILE.replace("disk =", "disc ="), 8, "no key called disc"),
    (FILE.replace("= docker", "= podman"), 10, "no number called 'podman'"),
    (FILE.replace("[second]", "[second"), 12, "neither a"),
    (FILE.replace("[first]\n", ""), 6, "belongs to a page"),
    (FILE + "sleep = 9", 15, "for all pages"), (FILE + "[empty]", 15, "shows nothing"),
    (FILE.replace("60", "soon").replace("\n", "\r\n"), 13, "'soon' is not a number"),
    (FILE.encode("cp1252"), 8, "save the file as UTF-8"),
    (FILE.encode("utf-16"), 1, "save the file as UTF-8")], ids=range(10))
def test_a_mistake_names_its_line(tmp_path, data, line, cause):
    with pytest.raises(Problem, match=f"screen.ini, line {line}: .*{cause}"):
        from_file(tmp_path, data)


# What the examples' commands would get from the real programs.
PROGRAMS = {
    "ss": "echo 0 0 192.0.2.23:445 192.0.2.7:50412",
    "ip": "case $1 in route) echo default via 192.0.2.1 dev eth0; echo 192.0.2.0/24 dev eth0;; "
          "*) echo 192.0.2.1 dev eth0 REACHABLE; echo 192.0.2.7 dev eth0 STALE;; esac",
    "ping": 'test "$5" = 192.0.2.1 && echo "rtt min/avg/max/mdev = 12.3/12.3/12.3/0.000 ms"'}


@pytest.mark.parametrize("name, pages, texts", [
    ("nas", 3, {"Clients": "1"}), ("network", 3, {"Devices": "2", "Ping": "12 ms"}),
    ("clock", 1, {})])
def test_the_examples(tmp_path, monkeypatch, name, pages, texts):
    write(tmp_path, {program: f"#!/bin/sh\n{text}\n" for program, text in PROGRAMS.items()})
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    screen = Screen(settings_from(FOLDER / f"{name}.ini", []), (128, 64))
    loop.take_first_readings(screen, wait_for_jobs=True)
    jobs.stop_all(screen.jobs())
    screen.update()
    assert texts.items() <= {source.label: source.text for source in screen.sources}.items()

    shown = set()
    for _ in range(pages):
        shown.add(screen.picture().tobytes())
        screen.turn(1)
    assert screen.page_count == pages == len(shown) and all(map(any, shown))


def test_the_manuals_commands_and_files_are_accepted(tmp_path):
    pages = "how-to/status-screen.md", "how-to/burn-in.md"
    commands = [line.partition("tinyoled stats")[2] for page in pages
                for block in manual.blocks(page, "sh")
                for line in block.replace("\\\n", "").splitlines() if "tinyoled stats" in line]
    assert commands and all(from_words(words).pages for words in commands)
    assert from_file(tmp_path, manual.code(pages[0], "ini")).pages
