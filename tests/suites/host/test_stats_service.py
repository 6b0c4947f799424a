# SPDX-License-Identifier: GPL-2.0-only
"""The unit of `stats --at-boot`. qemu/test_services.py has a real systemd run it."""

import re

import pytest

UNIT = "etc/systemd/system/tinyoled-stats.service"
AT_BOOT = "tinyoled stats --at-boot"


@pytest.fixture
def box(sandbox):
    box = sandbox()
    box.start_systemd()
    box.write({"etc/passwd": "root::0:0::/root:\npi::1000:1000::/home/pi:\n",
               "etc/screen.ini": "[page]\nshow = cpu\n", "tmp/screen.ini": "",
               "home/pi/screen.ini": "", "dev/gpiochip0": ""})
    box.run("make install")
    return box


def users(box):
    return re.findall(r"^(?:Dynamic)?User=.*", (box.path / UNIT).read_text(), re.M)


def test_commands_run_as_the_user_of_sudo_and_as_root_only_on_request(box):
    for command, lines in [
            (f"SUDO_USER=pi {AT_BOOT} --value A=id", ["User=pi"]),
            (f"SUDO_USER=pi {AT_BOOT}", ["DynamicUser=yes"]),
            (f"SUDO_USER=pi {AT_BOOT} --config /etc/screen.ini", ["User=pi"]),
            (f"{AT_BOOT} --value A=id --user root", ["User=root"]),
            (f"SUDO_USER=root {AT_BOOT} --value A=id", ["DynamicUser=yes"]),
            (f"{AT_BOOT} --value A=id", ["DynamicUser=yes"])]:
        box.run(command)
        assert users(box) == lines, command

    # The owner has chosen a user in the unit itself.
    box.write({UNIT: (box.path / UNIT).read_text().replace("DynamicUser=yes", "User=kiosk")})
    assert "the user kiosk" in box.run(f"SUDO_USER=pi {AT_BOOT} --value A=id")
    assert users(box) == ["User=kiosk"]


def test_what_could_not_work_or_would_be_unsafe_is_refused(box):
    (box.path / "home/pi").chmod(0o700)
    (box.path / "home/pi/screen.ini").chmod(0o666)
    for words, cause in [("--config /tmp/screen.ini", "gone after a reboot"),
                         ("--config /home/pi/screen.ini", "could not read"),
                         ("--config /home/pi/screen.ini --user root", "root must not run"),
                         ("--config /etc/passwd", "line 1"), ("--user nobody", "no user called"),
                         ("--button 17", "only root may use /dev/gpiochip0")]:
        assert cause in box.refusal(f"{AT_BOOT} {words}")
