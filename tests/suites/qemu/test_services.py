# SPDX-License-Identifier: GPL-2.0-only
"""The services of --at-boot and of the tutorial, under Debian's real systemd and getty."""

import re
import shlex

import pytest

from harness.checks import Board, assert_shows
from harness.command import let_video_group_in
from harness import manual, pictures, staging, symptoms
from harness.power_button import LINE, PowerButton
from harness.systemd_guest import (COMMAND, FONT, HOME, in_system, processes, start_systemd,
                                   systemd_guest, systemd_pid, wait_until)
from tinyoled.render.cells import Value
from tinyoled.render.stats import OFFSETS, draw_page, pages_for

pytestmark = pytest.mark.heavy


@pytest.fixture
def guest(kernel):
    with systemd_guest(kernel) as guest:
        yield guest


def test_both_services_start_at_boot_and_can_be_undone(guest):
    board = Board(guest)
    board.plug()
    guest.run(f"chroot /debian {COMMAND} console on --at-boot --font {shlex.quote(FONT)}")

    # At the next boot, the driver finds the panel only after the service has started.
    guest.run("guest fb /dev/fb0 console")
    board.unplug()
    start_systemd(guest)
    wait_until(guest, lambda: "console on --wait" in processes(guest))
    # Consoles 2 to 6 get their login prompts meanwhile, but the first waits for the service.
    wait_until(guest, lambda: processes(guest).count("agetty") >= 5)
    assert in_system(guest, "systemctl show -P ActiveState getty@tty1") == "inactive\n"
    panel = board.plug()
    let_video_group_in(panel)
    wait_until(guest, lambda: b"login:" in guest.read("/dev/vcs1"))
    assert guest.run("stty -F /dev/tty1 size") == "5 21\n"
    wait_until(guest, lambda: panel.screenshot().getbbox())

    assert "Removed" in in_system(guest, f"{COMMAND} console off")
    assert_shows(panel, pictures.dark(), within=5)

    in_system(guest, f"{COMMAND} stats --at-boot")
    wait_until(guest, lambda: panel.screenshot().getbbox())
    guest.run(f"kill -9 {systemd_pid(guest)}")
    wait_until(guest, lambda: "tinyoled stats" not in processes(guest))
    panel.draw(pictures.dark())
    assert_shows(panel, pictures.dark(), within=5)

    start_systemd(guest)
    wait_until(guest, lambda: panel.screenshot().getbbox())
    user, = re.findall(r"^(\S+) .*tinyoled stats", processes(guest), re.M)
    assert user.isdigit() and int(user) > 60000
    assert guest.run("stty -F /dev/tty1 size") == "25 80\n"

    assert "Removed" in in_system(guest, f"{COMMAND} stats --undo")
    assert_shows(panel, pictures.dark(), within=5)
    assert "tinyoled" not in processes(guest) + guest.run("find /debian/etc")


def test_the_status_service_keeps_its_commands_and_its_button(kernel, tmp_path):
    odd = " 100%h \"a\" ${HOME} $USER \\n ; 'é'\nUser=root\t#"
    command = f"X=printf %s {shlex.quote(odd)} > text; id -un > user; echo 5"
    button, folder = PowerButton(tmp_path), f"{HOME}/my %h \"folder\""
    with systemd_guest(kernel, button.qemu_options) as guest:
        panel = Board(guest).plug()
        let_video_group_in(panel)
        guest.run(f"mkdir -p -m 777 {shlex.quote('/debian' + folder)}; "
                  "chgrp 99 /dev/gpiochip0; chmod 660 /dev/gpiochip0")
        start_systemd(guest)
        wait_until(guest, lambda: "agetty" in processes(guest))
        guest.write("/debian/boot/typed", f"cd {shlex.quote(folder)}; SUDO_USER=pi {COMMAND} stats "
                    f"--at-boot --value {shlex.quote(command)} --fahrenheit --page-time 0 "
                    f"--button {LINE}")
        assert "It runs as the user pi" in in_system(guest, "/bin/dash -e /boot/typed")

        wait_until(guest, lambda: guest.request("r", f"/debian{folder}/user") == (0, b"pi\n"))
        assert guest.read(f"/debian{folder}/text").decode() == odd
        wait_until(guest, lambda: panel.screenshot().getbbox())
        button.press(guest)
        page, = pages_for([Value("X", "5")], panel.size)
        wait_until(guest, lambda: panel.screenshot() in [draw_page(page, panel.size, move)
                                                         for move in range(len(OFFSETS))])


def test_the_status_service_comes_back_after_a_trial(guest):
    panel = Board(guest).plug(panel_type="ssd1306 128x32")
    start_systemd(guest)
    wait_until(guest, lambda: "agetty" in processes(guest))
    # udev would do this for each new framebuffer.
    guest.run("(while :; do chmod 666 /dev/fb1 || :; sleep 1; done) > /dev/null 2>&1 &")
    in_system(guest, f"{COMMAND} stats --at-boot")
    wait_until(guest, lambda: panel.screenshot().getbbox())
    first = in_system(guest, "systemctl show -P MainPID tinyoled-stats")

    assert "set height=32" in in_system(guest, f"{COMMAND} try height=32")
    wait_until(guest, lambda: panel.screenshot() not in (symptoms.right(panel.size),
                                                         pictures.dark(panel.size)))
    assert in_system(guest, "systemctl show -P MainPID tinyoled-stats") not in (first, "0\n")
    assert in_system(guest, "systemctl show -P NRestarts tinyoled-stats") == "0\n"


def test_the_tutorials_services(guest):
    def type_in(command):
        guest.write("/debian/boot/typed", staging.SUDO + command)
        in_system(guest, f"/usr/bin/env USER=pi HOME={HOME} PATH=/boot/local/bin:/usr/bin:/bin "
                  "/bin/dash -e /boot/typed")

    def result_of(command):
        staging.in_debian(guest, command)
        picture = panel.settle() and panel.screenshot()
        panel.draw(pictures.dark())
        assert_shows(panel, pictures.dark(), within=5)
        return picture

    packages = f"/debian{HOME}/.local/lib/python3.11/site-packages"
    guest.run(f"mkdir -p {packages}; ln -s /boot/local/share/tinyoled/tinyoled {packages}")
    guest.write(f"/debian{HOME}/first.py", manual.code(manual.TUTORIAL, "python"))
    guest.run("hostname raspberrypi")
    board = Board(guest)
    panel = board.plug()
    let_video_group_in(panel)
    face = result_of(f"python3 {HOME}/first.py")
    address = result_of(f"printf 'raspberrypi\\n{staging.ADDRESS}' | tinyoled say")

    create, enable, disable, stats_on, stats_off = manual.commands(manual.TUTORIAL, "systemd")
    start_systemd(guest)
    wait_until(guest, lambda: "agetty" in processes(guest))
    type_in(create)
    type_in(enable)
    wait_until(guest, lambda: panel.screenshot() == face)

    # The next boot has the example that shows the address. The panel and the network come late.
    guest.run(f"kill -9 {systemd_pid(guest)}; "
              f"cp /host/docs/examples/ip_address.py /debian{HOME}/first.py")
    board.unplug()
    wait_until(guest, lambda: "agetty" not in processes(guest))
    start_systemd(guest)
    wait_until(guest, lambda: "agetty" in processes(guest))
    wait_until(guest, lambda: int(in_system(guest, "systemctl show -P NRestarts my-display")))
    panel = board.plug()
    let_video_group_in(panel)
    wait_until(guest, lambda: panel.screenshot().getbbox())
    staging.add_network(guest)
    wait_until(guest, lambda: panel.screenshot() == address)

    type_in(disable)
    assert "first.py" not in processes(guest)
    type_in(stats_on)
    wait_until(guest, lambda: panel.screenshot() != address)
    type_in(stats_off)
    assert_shows(panel, pictures.dark(), within=5)
