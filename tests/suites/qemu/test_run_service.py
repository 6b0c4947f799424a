# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled run --service`, and what doctor and setup say of services, under Debian's systemd."""

import re

import pytest

from harness import manual, pictures, released
from harness.checks import Board, assert_shows
from harness.command import let_video_group_in
from harness.oled_program import INIT, folder_with_files, in_pages
from harness.panel import load_tree
from harness.systemd_guest import (COMMAND, in_system, processes, start_systemd, systemd_guest,
                                   systemd_pid, wait_until)

pytestmark = pytest.mark.heavy

UNITS = "/debian/etc/systemd/system"
DRAW = f"{INIT} draw=/boot/frames,1"
PICTURE = pictures.noise()


@pytest.fixture
def guest(kernel):
    with systemd_guest(kernel) as guest:
        guest.run(f"cp {folder_with_files(guest)}/oled* /debian/boot")
        guest.write("/debian/boot/frames", in_pages(PICTURE))
        guest.run("chmod a+r /debian/boot/frames")
        yield guest


def add_service(guest, name, settings):
    guest.write(f"{UNITS}/{name}.service",
                f"[Service]\n{settings}\n[Install]\nWantedBy=multi-user.target")
    guest.run(f"mkdir -p {UNITS}/multi-user.target.wants; "
              f"ln -sf ../{name}.service {UNITS}/multi-user.target.wants")


def boot(guest):
    start_systemd(guest)
    wait_until(guest, lambda: "agetty" in processes(guest))


def state_of(guest, name, what="ActiveState"):
    return in_system(guest, f"systemctl show -P {what} {name}").strip()


def failing(guest, command):
    said = in_system(guest, f"{command} || echo status $?")
    assert said.endswith("status 1\n"), said
    return said


def erase(panel):
    panel.draw(pictures.dark())
    assert_shows(panel, pictures.dark(), within=5)


def test_from_the_doctors_advice_to_the_undo(guest):
    add_service(guest, "case", f"User=pi\nExecStart=/boot/oled {DRAW} sleep=900000")
    add_service(guest, "fan", "ExecStart=/bin/dash -c 'exec sleep 900 < /dev/i2c-1'")
    add_service(guest, "other", "ExecStart=/bin/dash -c 'echo Address in use; exit 1'")
    board = Board(guest)
    panel = board.plug()
    let_video_group_in(panel)
    boot(guest)
    wait_until(guest, lambda: state_of(guest, "case") == state_of(guest, "other") == "failed")
    files = guest.run("find /debian/etc/systemd | sort")

    said = in_system(guest, f"{COMMAND} doctor")
    advice = re.findall(r"The service (\S+) has (\w+) .*\n +sudo tinyoled (.*)", said)
    assert advice == [("case.service", "failed", "run --service case"),
                      ("fan.service", "the", "run --service fan")], said
    assert advice == re.findall(r"The service (\S+) has (\w+) .*\n +sudo tinyoled (.*)",
                                in_system(guest, f"{COMMAND} setup i2c1"))
    guest.run(f"rm {UNITS}/tinyoled-panel.service {UNITS}/*/tinyoled-panel.service")

    start, undo = (line.replace("sudo tinyoled", COMMAND).replace("NAME", "case").partition("#")[0]
                   for line in manual.code("how-to/existing-programs.md", "sh",
                                           "If the program is a service").splitlines())
    assert "case.service is running" in in_system(guest, start)
    wait_until(guest, lambda: panel.screenshot() == PICTURE)
    assert "case.service" not in in_system(guest, f"{COMMAND} doctor")

    # At the next boot the panel comes late, and the service's own command has changed.
    guest.run(f"kill -9 {systemd_pid(guest)}")
    wait_until(guest, lambda: "agetty" not in processes(guest))
    board.unplug()
    add_service(guest, "case", f"User=pi\nExecStart=/boot/oled {DRAW} send=a7 sleep=900000")
    start_systemd(guest)
    wait_until(guest, lambda: "run --wait" in processes(guest))
    panel = board.plug()
    let_video_group_in(panel)
    wait_until(guest, lambda: panel.screenshot() == PICTURE.point(lambda level: 255 - level))

    said = failing(guest, undo)
    assert "Removed" in said and "case.service does not keep running" in said
    assert state_of(guest, "case") == "failed"
    assert guest.run("find /debian/etc/systemd | sort") == files


def test_static_programs_one_shots_and_a_missing_panel(guest):
    guest.run("cp /debian/boot/oled-static '/debian/boot/my oled'")
    add_service(guest, "static", f"""User=pi
        DeviceAllow=/dev/i2c-1
        SystemCallFilter=@system-service
        Environment="STEPS={INIT} sleep=1"
        ExecStart=-"/boot/my oled" $STEPS \\
            draw=/boot/%N,1 sleep=900000
        ExecStop=@/boot/oled-static oled send=a7""")
    guest.run("cp -a /debian/boot/frames /debian/boot/static")
    for mode in "control-group", "mixed":
        add_service(guest, mode, f"Type=oneshot\nKillMode={mode}\n"
                    f"ExecStart=/boot/oled {INIT} shape=0,128,0,2 draw=/boot/frames,1")
    add_service(guest, "fan", "ExecStart=/bin/sleep 900")
    board = Board(guest)
    panel = board.plug()
    let_video_group_in(panel)
    boot(guest)

    wait_until(guest, lambda: state_of(guest, "static") == "failed")
    in_system(guest, "systemctl reset-failed static")
    said = in_system(guest, f"{COMMAND} run --service static.service --turn")
    assert "copy of the service's command" in said and "is not running" in said
    in_system(guest, "systemctl start static")
    wait_until(guest, lambda: panel.screenshot() == PICTURE.rotate(180))
    in_system(guest, "systemctl stop static")
    assert_shows(panel, PICTURE.rotate(180).point(lambda level: 255 - level), within=5)
    assert state_of(guest, "static", "Result") == "success"

    for mode in "control-group", "mixed":
        erase(panel)
        in_system(guest, f"{COMMAND} run --service {mode}")
        wait_until(guest, lambda: panel.screenshot().getbbox() == (0, 0, 128, 16))
    wait_until(guest, lambda: "tinyoled" not in processes(guest))

    board.unplug()
    assert "after the next reboot" in in_system(guest, f"{COMMAND} run --service fan")
    in_system(guest, "systemctl restart fan")
    assert state_of(guest, "fan") == "active"

    assert in_system(guest, f"{COMMAND} setup --undo").count("Removed") == 4
    assert "tinyoled" not in guest.run("find /debian/etc")


def test_a_masked_unit_and_a_service_that_cannot_run_with_us(guest):
    add_service(guest, "fan", """Restart=on-failure
        ExecStart=/bin/dash -c 'test -z "$$LD_PRELOAD" && exec sleep 900'""")
    Board(guest).plug()
    boot(guest)

    in_system(guest, "systemctl mask tinyoled-stats")
    assert "tinyoled-stats.service is masked" in failing(guest, f"{COMMAND} stats --at-boot")
    in_system(guest, f"{COMMAND} setup --undo")
    in_system(guest, "test -c /dev/null")
    assert state_of(guest, "tinyoled-stats", "LoadState") == "masked"

    said = failing(guest, f"{COMMAND} run --service fan")
    assert "does not keep running" in said and "fan.service is running" in said
    assert state_of(guest, "fan") == "active" and not state_of(guest, "fan", "DropInPaths")


def test_the_units_and_drop_ins_of_the_last_release(guest):
    """They name /usr/local, and an update points them to where the command is in this guest."""
    for name, text in released.UNITS.items():
        guest.run(f"mkdir -p /debian/{name.rpartition('/')[0]}")
        guest.write(f"/debian/{name}", text.replace("/usr/bin/fand", "/boot/oled-static").replace(
            "--quiet", f"{DRAW} sleep=900000"))
    for name in "case", "fan":
        guest.write(f"{UNITS}/{name}.service",
                    f"[Service]\nExecStart=/boot/oled {DRAW} sleep=900000")
    board = Board(guest)
    panel = board.plug()
    let_video_group_in(panel)
    boot(guest)
    assert in_system(guest, f"{COMMAND} setup --update").count("Renewed") == len(released.UNITS)

    for name, picture in ("case", PICTURE), ("fan", PICTURE.rotate(180)):
        in_system(guest, f"systemctl start {name}")
        wait_until(guest, lambda: panel.screenshot() == picture)
        in_system(guest, f"systemctl stop {name}")

    board.unplug()
    first = board.wire("ssd1315 128x32", bus=3)
    second = board.wire(slot=1, bus=3, address=0x3d)
    load_tree(guest, '&i2c3 { status = "okay"; };')
    in_system(guest, "systemctl start tinyoled-panel")
    assert (first.setting("chip"), second.setting("state")) == ("ssd1315", "lit")
    let_video_group_in(first)
    in_system(guest, "systemctl start tinyoled-stats")
    wait_until(guest, lambda: first.screenshot().getbbox())
    in_system(guest, "systemctl stop tinyoled-stats")
    in_system(guest, "systemctl start tinyoled-console")
    assert guest.run("stty -F /dev/tty1 size") == "4 16\n"
