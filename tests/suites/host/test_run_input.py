# SPDX-License-Identifier: GPL-2.0-only
"""How `tinyoled run` reads its words, a program's file and a service's files."""

import random

import pytest

from harness.host import run
from harness.sandbox import shown
from tinyoled import cli
from tinyoled.problem import Problem
from tinyoled.services.unit_file import exec_lines, service_settings
from tinyoled.system import executables

PARSE = cli.build_parsers(["run"])[1]["run"].get_default("parse")
DROP_IN = "etc/systemd/system/case.service.d/zz-tinyoled-run.conf"
# A user's service that needs the seccomp filter.
AS_USER = dict(command="/usr/bin/suid", User="1000")


@pytest.mark.parametrize("words, command", [
    ("-- a -- b", "a -- b"), ("--turn a --turn -- --help", "a --turn -- --help"),
    ("--pace 400 a", "a"), ("--pace=400 -- -a", "-a")])
def test_the_words_after_the_options_are_the_programs(words, command):
    assert PARSE(words.split()).command == command.split()


@pytest.mark.parametrize("words, cause", [
    ("", "either a program or"), ("--service a b", "either a program or"),
    ("--refresh a", "--refresh alone"),
    ("--undo a", "--undo needs --service"), ("--pace a b", "from 10 to 3400"),
    ("--pace 100000 a", "from 10 to 3400"), ("--tur a", "unrecognized")])
def test_wrong_words(words, cause, capsys):
    with pytest.raises(SystemExit, match="2"):
        PARSE(words.split())
    assert cause in capsys.readouterr().err


@pytest.fixture
def compile_program(tmp_path, monkeypatch):
    def compile_to(name, *options):
        run("gcc", "-x", "c", "-", "-o", tmp_path / name, *options,
            stdin='#include <stdio.h>\nint main(void) { return puts(""); }')
        return tmp_path / name

    monkeypatch.setattr(executables, "FOLDERS", [str(tmp_path)])
    compile_to("libtinyoled-run.so", "-shared", "-fPIC")
    return compile_to


def needs_seccomp(path):
    return executables.needs_seccomp(str(path), False, 0, 0)


@pytest.mark.parametrize("options, expected", [
    ([], False), (["-static"], True), (["-static-pie"], True),
    (["-Wl,--dynamic-linker=/lib/ld-musl-any.so.1"], True)])
def test_the_way_in_for_a_program_and_for_its_scripts(compile_program, tmp_path, options, expected):
    program, script = compile_program("program", *options), tmp_path / "script"
    script.write_text(f"#! {program} -x\r\n")
    assert needs_seccomp(program) == needs_seccomp(script) == expected


def test_a_program_for_another_processor(compile_program):
    program = compile_program("program")
    program.write_bytes(program.read_bytes()[:18] + bytes([8, 0]) + program.read_bytes()[20:])
    with pytest.raises(Problem, match="built for another architecture"):
        needs_seccomp(program)


def test_a_damaged_program_is_left_to_the_kernel(compile_program):
    program, generator, answers = compile_program("program"), random.Random(0), set()
    whole = program.read_bytes()
    for _ in range(500):
        damaged = bytearray(whole[:generator.choice([len(whole), generator.randrange(21, 900)])])
        for _ in range(8):
            damaged[generator.randrange(20, min(len(damaged), 200))] = generator.choice([0, 255])
        program.write_bytes(damaged)
        answers.add(needs_seccomp(program))
    assert answers == {False, True}


@pytest.mark.parametrize("text, expected", [
    ("ExecStart=/a b", ["W /a /a b"]), ("Nice=1\rExecStart=/a\r", ["W /a /a"]),
    ("ExecStart = -@/a name '$B  c' %i", ["-W /a name '$B  c' %i"]),
    ('ExecStart="+/a b" "c\\" ; d" \\;', ['+W "/a b" "/a b" "c\\" ; d" \\;']),
    ("ExecStart=/a \\\r\n# no\r\n  b\\\\\r\nExecStart=c ; -d",
     ["W /a /a b\\\\", "W c c", "-W d d"]),
    ("ExecStart=/old\nExecStart=\nExecStart=/new\n[Install]\nExecStart=/no", ["W /new /new"])])
def test_a_services_commands_keep_their_quoting(text, expected):
    assert [str(line.run_by("W")) for line in
            exec_lines(service_settings([f"\ufeff[Service]\n{text}"]))["ExecStart"]] == expected


@pytest.mark.parametrize("words, script, drops_library, runs_node", [
    ("FILE start", "#!/bin/bash\r\nsudo python3 main.py &\r\n", True, False),
    ("sh FILE.sh", "cd /opt; /usr/bin/su pi -c 'npm start'", True, True),
    ("env -i A=1 fand", "", True, False), ("/usr/bin/node main.js", "", False, True),
    ("FILE", "#!/usr/bin/env node\nexec('sudo halt')", False, True),
    ("FILE", "#!/bin/sh\n# Run this with sudo.\n/opt/node/sudoku --su", False, False),
    ("python3 FILE", "#!/usr/bin/python3\nos.system('sudo halt')", False, False)])
def test_what_a_launcher_starts(tmp_path, words, script, drops_library, runs_node):
    for name in "file", "file.sh":
        (tmp_path / name).write_text(script)
    words = [word.replace("FILE", f"{tmp_path}/file") for word in words.split()]
    assert executables.drops_library(words) == drops_library
    assert executables.runs_node(words) == runs_node


@pytest.fixture
def with_service(pi):
    """Makes a Pi whose systemctl is a script. qemu/test_run_service.py has the real one."""
    def make(command="/usr/bin/env", **properties):
        box = pi()
        box.start_systemd(command, ActiveState="failed", Result="exit-code", **properties)
        box.write({"shown-next": shown(**properties)})
        box.add_run_files()
        box.write({"usr/bin/journalctl": "#!/bin/sh\necho 'I2C device not found'\n",
                   "usr/bin/suid": "", "home/pi/env": "", "etc/env": "LD_LIBRARY_PATH=/home/pi"})
        (box.path / "home/pi").chmod(0o777)
        (box.path / "usr/bin/suid").chmod(0o4755)
        return box
    return make


def test_the_installer_names_a_failed_service_and_its_advice_works(with_service):
    box = with_service('/usr/bin/env\nEnvironment=A=1 "LD_PRELOAD=/a$b%%.so /c.so"')
    assert "--service" not in box.run("scripts/tinyoled setup spi")
    assert "\n    sudo tinyoled run --service case\n" in box.run("scripts/tinyoled setup i2c1")

    box.run("scripts/tinyoled run --service case --pace 400")
    lines = (box.path / DROP_IN).read_text().splitlines()
    assert "Environment=TINYOLED_PACE=400" in lines
    assert ('Environment="LD_PRELOAD=/usr/local/lib/tinyoled/libtinyoled-run.so:/a$b%%.so /c.so"'
            in lines)
    assert not [line for line in lines if line.startswith("ExecStart=")]

    box.run("scripts/tinyoled setup --undo")
    assert not (box.path / DROP_IN).parent.exists()
    assert "has not been changed" in box.run("scripts/tinyoled run --service case --undo", 1)


@pytest.mark.parametrize("name, properties, cause", [
    ("../case", {}, "not the name of a service"), ("'a b'", {}, "not the name of a service"),
    ("'*'", {}, "not the name of a service"), ("''", {}, "not the name of a service"),
    ("case", dict(LoadState="not-found"), "no service called case.service"),
    ("case", dict(LoadState="masked"), "cannot load case.service (masked)"),
    ("case", dict(PrivateDevices="yes"), "has PrivateDevices=yes"),
    ("case", dict(DefaultDependencies="no"), "has DefaultDependencies=no"),
    ("case", dict(AS_USER, EnvironmentFiles="/home/pi/env (ignore_errors=no)\n"
                  "EnvironmentFiles=/etc/none (ignore_errors=yes)"), "comes from /home/pi,"),
    ("case", dict(AS_USER, EnvironmentFiles="/etc/e*v (ignore_errors=no)"), "sets LD_LIBRARY_PATH"),
    ("case", dict(AS_USER, command="/usr/bin/suid\nEnvironment=LD_AUDIT=a"), "sets LD_AUDIT"),
    ("case", dict(AS_USER, PAMName="login"), "has PAMName=login"),
    ("case", dict(AS_USER, CapabilityBoundingSet="cap_setuid"), "has a CapabilityBoundingSet"),
    ("case", dict(AS_USER, Type="forking", NoNewPrivileges="yes"), "Give it a PIDFile")])
def test_a_service_that_cannot_be_changed(with_service, name, properties, cause):
    box = with_service(**properties)
    assert cause in box.refusal(f"scripts/tinyoled run --service {name}")


@pytest.mark.parametrize("properties, as_root", [
    ({}, True), (dict(NoNewPrivileges="yes"), False), (dict(ProtectClock="yes"), False),
    (dict(command="/usr/bin/suid\nSystemCallFilter=@system-service"), False),
    (dict(command="+/usr/bin/suid"), False), (dict(User=""), False)])
def test_only_a_service_that_could_use_sudo_begins_as_root(with_service, properties, as_root):
    box = with_service(**{**AS_USER, **properties})
    box.write({"usr/bin/setpriv": "#!/bin/sh\n"})
    (box.path / "usr/bin/setpriv").chmod(0o755)
    box.run("scripts/tinyoled run --service case")
    text = (box.path / DROP_IN).read_text()
    assert "supervise" in text and ("ExecStart=!" in text) == ("--reuid=1000" in text) == as_root


def test_a_refresh_follows_the_service_and_keeps_the_owners_lines(with_service):
    box = with_service("/usr/bin/suid old")
    box.write({"shown": shown(ActiveState="inactive")})
    box.run("scripts/tinyoled run --service case --turn")
    assert not box.run("scripts/tinyoled run --refresh")

    mine = "# mine\nExecStartPost=/bin/true\nNice=5\n"
    box.write({DROP_IN: (box.path / DROP_IN).read_text() + mine,
               "etc/case.service": "[Service]\nExecStart=/usr/bin/suid new\n"})
    assert "Renewed" in box.run("scripts/tinyoled run --refresh")
    text = (box.path / DROP_IN).read_text()
    assert mine in text and "TURN=1" in text and "suid new\n" in text and "suid old" not in text
    assert not box.run("scripts/tinyoled run --refresh")
