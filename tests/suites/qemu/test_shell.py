# SPDX-License-Identifier: GPL-2.0-only
"""`make shell`, on a terminal."""

import os
import pty
import re
import select
import subprocess

import pytest

from harness.host import TOP


@pytest.mark.heavy
def test_ctrl_c_and_the_command():
    ours, theirs = pty.openpty()
    shell = subprocess.Popen(["make", "-C", TOP, "shell"], stdin=theirs, stdout=theirs)

    def expect(pattern):
        seen = ""
        while not re.search(pattern, seen):
            assert select.select([ours], [], [], 120)[0], seen[-500:]
            seen += os.read(ours, 65536).decode(errors="replace")

    try:
        expect("guest# ")
        os.write(ours, b"sh -c 'echo be$((1))gun; sleep 1000'\n")
        expect("be1gun")
        os.write(ours, b"\x03")
        expect("guest# ")
        os.write(ours, b"tinyoled say Hi && tinyoled status\n")
        expect("(?s)(?=.*⣿)(?=.*health: +lit)")
        os.write(ours, b"exit\n")
        assert shell.wait(60) == 0
    finally:
        shell.kill()
