# SPDX-License-Identifier: GPL-2.0-only
"""`make shell`, on a terminal."""

import os
import pty
import re
import select
import subprocess

import pytest

from harness import manual
from harness.host import TOP


@pytest.mark.heavy
def test_ctrl_c_clear_and_the_tutorials_commands():
    ours, theirs = pty.openpty()
    shell = subprocess.Popen(["make", "-C", TOP, "shell"], stdin=theirs, stdout=theirs)

    def expect(pattern):
        seen = ""
        while not re.search(pattern, seen):
            assert select.select([ours], [], [], 120)[0], seen[-500:]
            seen += os.read(ours, 65536).decode(errors="replace")
        return seen

    try:
        assert re.search(r"\033\[\d+;\d+r\033\[\?6h", expect("guest# "))
        # read starts no program, so Ctrl-C cannot fall between a fork and its exec.
        os.write(ours, b"sh -c 'echo be$((1))gun; read line'\n")
        expect("be1gun")
        os.write(ours, b"\x03")
        expect("guest# ")

        # This is far more output than the serial port's socket holds.
        os.write(ours, b"seq 20000; echo counted$((1))\n")
        expect("counted1")

        os.write(ours, b"tinyoled say Hi && tinyoled status\n")
        expect("(?s)(?=.*⣿)(?=.*health: +lit.*guest# )")

        drawing = [command for command in manual.commands(manual.TUTORIAL, "guest")
                   if "tinyoled " in command]
        for command in [*drawing, "sudo tinyoled console on", "hostname -I | grep 192",
                        "python3 -c 'import curses, luma.oled.device'"]:
            os.write(ours, f"{command}\n".encode())
            expect("guest# ")
            os.write(ours, b"echo status $?.\n")
            assert "status 0." in expect(r"(?s)status \d+\..*guest# "), command

        # In origin mode, the home position is the top of the part below the view.
        os.write(ours, rb"clear; printf '\033[2J\033c'; echo clear$((1))" + b"\n")
        sent = re.sub("\0337.*?\0338", "", expect("clear1"), flags=re.S)
        assert "\033[H\033[J" in sent and not re.search(r"\033(c|\[2J|\[\?6l)", sent)
        os.write(ours, b"exit\n")
        assert shell.wait(60) == 0
    finally:
        shell.kill()
