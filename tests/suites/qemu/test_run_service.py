# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled run --service`, and what doctor and setup say of services, under Debian's systemd."""

import re

import pytest

from harness import manual, pictures, released
from harness.checks import Board, assert_shows
from harness.command import let_video_group_in
from harness.oled_program import BARE, INIT, folder_with_files, in_pages
from harness.panel import load_tree
from harness.systemd_guest import (COMMAND, in_system, processes, start_systemd, systemd_guest,
                                   systemd_pid, wait_until)

pytestmark = pytest.mark.heavy

UNITS = "/debian/etc/systemd/system"
DRAW = f"{INIT} draw=/boot/frames,1"
PICTURE = pictures.noise()
# What a case's daemon does. An emulated chip stands in for the fan's controller.
DAEMON = f"{DRAW} loop at=1a send=e3 at=3c draw=/boot/frames,1 sleep=300"
NAMES = ["oled", "oled-static"]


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


def assert_doctor_only_says_that_it_draws(guest, name):
    said = in_system(guest, f"{COMMAND} doctor")
    drawing = re.search(r"These draw on it:\n(    .*\n)+", said)[0]
    assert f"of the service {name}.service" in drawing and name not in said.replace(drawing, "")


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
    assert_doctor_only_says_that_it_draws(guest, "case")

    # At the next boot, the service's own command has changed.
    guest.run(f"kill -9 {systemd_pid(guest)}")
    wait_until(guest, lambda: "agetty" not in processes(guest))
    add_service(guest, "case", f"User=pi\nExecStart=/boot/oled {DRAW} send=a7 sleep=900000")
    start_systemd(guest)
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
    assert "is not running" in said
    guest.run("chgrp 99 /dev/i2c-1; chmod 660 /dev/i2c-1")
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
    assert "until the next reboot" in in_system(guest, f"{COMMAND} run --service fan")
    assert state_of(guest, "fan") == "active"

    assert in_system(guest, f"{COMMAND} setup --undo").count("Removed") == 5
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
    for name, program in zip(["case", "fan"], NAMES):
        guest.write(f"{UNITS}/{name}.service",
                    f"[Service]\nTimeoutStartSec=15\nExecStart=/boot/{program} {DRAW} sleep=900000")
    board = Board(guest)
    panel = board.plug()
    let_video_group_in(panel)
    boot(guest)
    said = in_system(guest, f"{COMMAND} setup --update")
    assert said.count("Renewed") == len(released.UNITS) + 1  # and tinyoled-run.service

    for name, picture in ("case", PICTURE), ("fan", PICTURE.rotate(180)):
        in_system(guest, f"systemctl start {name}")
        wait_until(guest, lambda: panel.screenshot() == picture)
        in_system(guest, f"systemctl stop {name}")

    board.plug(BARE)
    in_system(guest, "systemctl start case")
    in_system(guest, "systemctl stop case")

    board.unplug(check_reports=False)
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


class Case:
    """A system with a display and a fan, whose services have been running without the driver."""

    def __init__(self, guest, **services):
        self.guest, board = guest, Board(guest)
        self.panel, self.fan = board.wire(), board.wire(slot=1, address=0x1a)
        for name, settings in services.items():
            guest.write(f"{UNITS}/{name}.service", f"[Service]\n{settings}\n")
        self.load("tinyoled")
        boot(guest)

    def load(self, tree):
        load_tree(self.guest, tree)
        self.guest.run("chmod 666 /dev/i2c-1")
        if tree != BARE:
            let_video_group_in(self.panel)

    def systemctl(self, words):
        in_system(self.guest, f"systemctl {words}")

    def wrap(self, name):
        in_system(self.guest, f"{COMMAND} run --service {name}")

    def assert_fan_runs(self):
        for _ in range(2):
            before = self.fan.state()["transfers"]
            wait_until(self.guest, lambda: self.fan.state()["transfers"] > before, 20)

    def assert_all_runs(self, picture=PICTURE):
        self.assert_fan_runs()
        wait_until(self.guest, lambda: self.guest.read(self.panel.fb)[::4] ==
                   pictures.encode(picture)[::4], 20)

    def stop(self, name):
        self.systemctl(f"stop {name}")
        erase(self.panel)


def test_the_driver_is_missing_or_tinyoleds_files_are(guest):
    case = Case(guest, **{name: f"User=pi\nTimeoutStartSec=15\nExecStart=/boot/{name} {DAEMON}"
                          for name in NAMES})
    for name in NAMES:
        case.wrap(name)
    for tree, damage in (BARE, "true"), ("tinyoled", "rm -r /boot/local"):
        case.load(tree)
        in_system(guest, damage)
        for name in NAMES:
            case.systemctl(f"start {name}")
            case.assert_fan_runs()
            assert re.search(rf"^1000 +/boot/{name} ", processes(guest), re.M)
            case.systemctl(f"stop {name}")


def test_a_static_service_keeps_its_user_and_its_privileges(guest):
    guest.run("cd /debian; cp usr/bin/id boot; chmod u+s boot/id; mkdir -m 777 boot/home")
    report = r"run=/boot/id\x20-u>>/boot/home/said run=cat\x20/proc/self/status>>/boot/home/said"
    case = Case(guest, fan=f"""User=pi
        SupplementaryGroups=7 video i2c
        AmbientCapabilities=CAP_DAC_OVERRIDE
        ExecStart=@/boot/oled-static fan {report} {DAEMON}""")

    def start_and_read_report():
        guest.run("chmod 600 /dev/i2c-1; rm -f /debian/boot/home/said")
        case.systemctl("restart fan")
        case.assert_fan_runs()
        assert re.search(r"^1000 +(\S+ )?fan run=", processes(guest), re.M)
        return re.findall(r"^(?:\d+$|(?:Uid|Gid|Groups|Cap\w+|NoNewPrivs|SigIgn):.*)",
                          guest.read("/debian/boot/home/said").decode(), re.M)

    case.load(BARE)
    before = start_and_read_report()
    case.systemctl("stop fan")
    case.load("tinyoled")
    case.wrap("fan")
    assert start_and_read_report() == before and before[0] == "0"
    case.assert_all_runs()


def test_a_forking_service_is_restarted_after_a_crash(guest):
    """The patch before the fork needs a timer."""
    case = Case(guest, **{
        name: f"Type=forking\nRestart=on-failure\nExecStart=/boot/{name} {INIT} shape=8,8,1,1 "
              f"draw=/boot/frames,1 shape=0,128,0,8 daemon {DAEMON}" for name in NAMES})
    for name in NAMES:
        case.wrap(name)
        case.systemctl(f"start {name}")
        case.assert_all_runs()
        assert state_of(guest, name, "MainPID") != "0"
        case.systemctl(f"kill --kill-who=main --signal=SEGV {name}")
        wait_until(guest, lambda: state_of(guest, name, "NRestarts") == "1"
                   and state_of(guest, name) == "active")
        case.assert_all_runs()
        case.stop(name)
        assert "tinyoled" not in processes(guest) + guest.run("find /debian/sys/fs/cgroup")


def test_the_supervisor_is_killed_and_the_permission_comes_late(guest):
    case = Case(guest, static=f"User=pi\nRestart=on-failure\nRestartSec=3\n"
                f"ExecStart=/boot/oled-static careless {DAEMON}",
                usual=f"User=pi\nExecStart=/boot/oled careless {DAEMON}")
    for name in "usual", "static":
        case.wrap(name)
        guest.run("chmod 600 /dev/i2c-1")
        case.systemctl(f"start {name}")
        guest.run("sleep 2; chmod 666 /dev/i2c-1")
        case.assert_all_runs()
        if name == "usual":
            case.stop(name)

    program = state_of(guest, "static", "MainPID")
    guest.run("kill -9 $(pidof tinyoled-run-helper | xargs -n 1 | sort -n | head -n 1)")
    case.panel.draw(pictures.dark())
    case.assert_all_runs()
    assert state_of(guest, "static", "MainPID") == program

    guest.run("kill -9 $(pidof tinyoled-run-helper)")
    wait_until(guest, lambda: state_of(guest, "static", "MainPID") not in (program, "0"))
    case.assert_fan_runs()


def test_the_owners_later_changes_win(guest):
    case = Case(guest, fan=f"ExecStart=/boot/oled-static {DAEMON}")
    case.wrap("fan")
    inverted = PICTURE.point(lambda level: 255 - level)
    for settings, picture in [
            (f"ExecStart=/boot/oled-static send=a7 {DAEMON}", inverted),
            (f"ExecStart=/boot/oled send=a6 {DAEMON}\nEnvironment=LD_PRELOAD=libm.so.6", PICTURE)]:
        guest.write(f"{UNITS}/fan.service.d/override.conf", f"[Service]\nExecStart=\n{settings}\n")
        case.systemctl("daemon-reload")
        case.systemctl("restart fan")
        case.assert_all_runs(picture)
    assert "libm.so.6" in in_system(guest, f"cat /proc/{state_of(guest, 'fan', 'MainPID')}/maps")
    assert "helper" not in in_system(guest, "systemctl cat fan")


def test_a_launcher_that_starts_the_program_through_sudo(guest):
    """As Pironman's does. The first names sudo, and the second does not show what it runs."""
    for name, text in [("sudo", 'exec env -i "$@"'), ("hidden", 'exec env -i "$@"'),
                       ("launcher", f"/boot/$1 /boot/oled {DAEMON} &\nsleep 900 &"),
                       ("pironman", f"/boot/sudo /boot/oled {DAEMON} &\nsleep 900 &")]:
        guest.write(f"/debian/boot/{name}", f"#!/bin/dash\n{text}\n")
        guest.run(f"chmod 755 /debian/boot/{name}")
    case = Case(guest, pironman="Type=forking\nExecStart=/boot/pironman start",
                other="Type=forking\nExecStart=/boot/launcher hidden")

    case.systemctl("start pironman")
    case.wrap("pironman")
    case.assert_all_runs()
    assert_doctor_only_says_that_it_draws(guest, "pironman")
    case.stop("pironman")

    case.wrap("other")
    case.systemctl("start other")
    wait_until(guest, lambda: "--service other --seccomp" in in_system(guest, f"{COMMAND} doctor"))
    assert "Give --seccomp too" in failing(guest, f"{COMMAND} run --service other")
    case.wrap("other --seccomp")
    case.assert_all_runs()
    assert_doctor_only_says_that_it_draws(guest, "other")
