# SPDX-License-Identifier: GPL-2.0-only
"""
The units and drop-ins that tinyoled writes, beside those of the owner. systemctl is a stand-in
here, and qemu/test_run_service.py has the real one.
"""

import os

import pytest

from harness import released
from harness.host import run
from harness.sandbox import shown

TINYOLED = "scripts/tinyoled"
UNITS = "etc/systemd/system"
DROP_IN = f"{UNITS}/case.service.d/zz-tinyoled-run.conf"
WRITERS = {"stats --at-boot": f"{UNITS}/tinyoled-stats.service",
           "setup i2c2": released.UNIT_PATH, "run --service case": DROP_IN}


@pytest.fixture
def box(sandbox):
    """This is not a Raspberry Pi, so `setup` writes a unit too."""
    box = sandbox("armbian")
    box.start_systemd()
    box.add_run_files()
    return box


@pytest.mark.parametrize("command", ["stats --at-boot", "setup i2c2"])
@pytest.mark.parametrize("mask", ["->/dev/null", ""])
def test_a_masked_unit_stays_masked(box, command, mask):
    unit = box.path / WRITERS[command]
    box.write({WRITERS[command]: mask})
    before = unit.lstat()
    assert f"{unit.name} is masked" in box.refusal(f"{TINYOLED} {command}")
    box.run("make install; tinyoled stats --undo; make uninstall; test -c /dev/null")
    assert (unit.lstat().st_ino, unit.lstat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


@pytest.mark.parametrize("command", WRITERS)
@pytest.mark.parametrize("text", ["[Service]\nExecStart=/usr/bin/mine\n", "->/etc/passwd"])
def test_the_owners_file_under_our_name_stays(box, command, text):
    box.write({WRITERS[command]: text})
    assert WRITERS[command] in box.refusal(f"{TINYOLED} {command}")
    before = box.state()
    box.run(f"{TINYOLED} setup --undo")
    assert box.state() == before and os.path.lexists(box.path / WRITERS[command])


@pytest.mark.parametrize("first, second, new", [
    ("setup i2c2", "set rotate=180", b"--now i2c2 rotate=180\n"),
    ("stats --at-boot", "stats --at-boot --interval 9", b"--interval=9\n")])
def test_the_owners_lines_in_our_unit_stay(box, first, second, new):
    unit, mine = box.path / WRITERS[first], b"[Service]\n# caf\xe9\nExecStartPre=/bin/sleep 5\n"
    box.run(f"{TINYOLED} {first}")
    unit.write_bytes(unit.read_bytes().replace(b"[Service]\n", mine))
    box.run(f"{TINYOLED} {second}")
    assert mine in unit.read_bytes() and new in unit.read_bytes()
    assert unit.read_bytes().count(b"ExecStart=") == 1


def give_to_a_user(path):
    if os.geteuid():
        pytest.skip("only root can give a file away")
    os.chown(path, 1000, 1000)


def give_to_a_group(path):
    path.chmod(0o775)


def give_to_all(path):
    path.chmod(0o757)


@pytest.mark.parametrize("command", WRITERS)
@pytest.mark.parametrize("path, give", [
    ("root/src", give_to_a_user), ("root", give_to_a_group),
    ("root/src/scripts/tinyoled", give_to_a_user),
    ("root/src/scripts/python/tinyoled/commands/run.py", give_to_all)])
def test_no_service_runs_what_a_user_can_change(box, command, path, give):
    box.write({"etc/passwd": "root::0:0::/root:\npi::1000:1000::/:\n", "etc/group": "root::0:pi\n"})
    run("chmod", "-R", "go-w", box.path)  # The tester's umask may let the group write.
    give(box.path / path)
    said = box.refusal(f"{TINYOLED} {command}")
    assert f"can change /{path}," in said and "sudo make install" in said


def test_no_service_preloads_what_a_user_can_change(box):
    give_to_all(box.path / "usr/local/lib")
    assert "can change /usr/local/lib," in box.refusal(f"{TINYOLED} run --service case")


def test_an_update_from_a_users_clone_leaves_the_services_alone(box):
    box.write(released.UNITS)
    give_to_all(box.path / "root/src")
    assert "can change /root/src," in box.refusal(f"{TINYOLED} setup --update")


def test_the_kernel_hook_runs_nothing_that_a_user_can_change(box):
    box.write({"home/pi/.profile": "", "srv/link": "->/home/pi"})
    give_to_all(box.path / "home/pi")
    for prefix in "/home/pi/.local", "/srv/link/oled":
        assert "can change /home/pi," in box.refusal(f"make install PREFIX={prefix}")


def test_a_group_without_members_may_write(box):
    give_to_a_group(box.path / "usr/local")
    box.run("make install i2c2")
    assert "/usr/local/bin/tinyoled setup" in (box.path / released.UNIT_PATH).read_text()


@pytest.mark.parametrize("command, call", [
    *((command, call) for command in ("stats --at-boot", "run --service case")
      for call in ("daemon-reload", "show", "restart")),
    ("stats --undo", "stop"), ("stats --undo", "daemon-reload"), ("setup --undo", "stop"),
    ("run --service case --undo", "restart")])
def test_each_failure_of_systemctl_is_reported(box, command, call):
    box.add_running_panel()
    box.write({**(released.UNITS if "--undo" in command else {}), "failing": f"{call}\n"})
    said = box.run(f"{TINYOLED} {command}", 1)
    assert f"Failed to {call}: Connection timed out" in said and "Restarting" not in said


@pytest.mark.parametrize("after, status, said", [
    (dict(), 0, "is running"),
    (dict(Type="oneshot", ActiveState="inactive"), 0, "has run without an error"),
    (dict(ActiveState="inactive"), 1, "does not keep running"),
    (dict(ActiveState="failed", Result="exit-code"), 1, "journalctl -e -u case.service"),
    (dict(ActiveState="activating", NRestarts="1"), 1, "does not keep")])
def test_the_command_says_whether_the_service_runs(box, after, status, said):
    box.add_running_panel()
    box.write({"shown": shown(ActiveState="failed"), "shown-next": shown(**after)})
    assert said in box.run(f"{TINYOLED} run --service case", status)
    assert (box.path / DROP_IN).exists()


@pytest.mark.parametrize("after, cause", [
    (dict(Result="exit-code"), "does not keep running"), (dict(MainPID="0"), "main process"),
    (dict(ActiveState="activating"), "does not finish starting")])
def test_a_service_that_ran_before_gets_its_earlier_drop_in_back(box, after, cause):
    box.add_running_panel()
    box.write({**released.UNITS, "shown-next": shown(**after)})
    assert cause in box.run(f"{TINYOLED} run --service case --turn", 1)
    assert (box.path / DROP_IN).read_text() == released.UNITS[DROP_IN]


def test_a_prefix_that_needs_quotes(box):
    box.write(released.UNITS)
    box.run("make install PREFIX=/opt/a%b")
    text = "".join((box.path / name).read_text() for name in released.UNITS)
    assert 'ExecStart=-"/opt/a%%b/lib/tinyoled/tinyoled-run-helper" supervise /usr/bin/fand' in text
    assert '="LD_PRELOAD=/opt/a%%b/lib/tinyoled/libtinyoled-run.so:/usr/lib/mine.so"\n' in text
    assert 'ExecStart="/opt/a%%b/bin/tinyoled" stats' in text and "/usr/local" not in text
    box.run("make install PREFIX=/usr/local")
    assert "/opt" not in "".join((box.path / name).read_text() for name in released.UNITS)


def test_an_upgrade_to_another_prefix_renews_every_unit_and_drop_in(box):
    box.run("make install")
    box.write(released.UNITS)
    box.run("make install PREFIX=/opt/oled")
    assert not list((box.path / "usr/local").rglob("*tinyoled*"))
    for name, old in released.UPGRADED_UNITS.items():
        assert (box.path / name).read_text() == old.replace("/usr/local", "/opt/oled")
    assert "=/opt/oled/bin/tinyoled run --refresh\n" in (
        box.path / UNITS / "tinyoled-run.service").read_text()
    assert not (box.path / UNITS / "multi-user.target.wants").exists()
    calls = (box.path / "tmp/systemctl").read_text()
    assert calls.endswith("daemon-reload\n") and "restart" not in calls


def test_the_old_files_stay_until_systemd_knows_of_the_new_ones(box):
    box.run("make install")
    box.write({**released.UNITS, f"lib/modules/{box.system.release}/build/Makefile":
               "modules:\n\techo daemon-reload > /failing\n"})
    assert "Connection timed out" in box.run("make install PREFIX=/opt/oled", 2)
    assert (box.path / "usr/local/lib/tinyoled/tinyoled-run-helper").exists()


@pytest.mark.parametrize("upgrade", ["make install", "tinyoled setup --update"])
def test_an_upgrade_takes_services_out_of_a_users_folder(box, upgrade):
    box.run("make install")
    box.write({name: text.replace("/usr/local/bin/tinyoled", "/home/pi/env/bin/python -m tinyoled")
               .replace("/usr/local/lib/tinyoled", "/home/pi/tinyoled/scripts/run")
               for name, text in released.UNITS.items()})
    box.run(upgrade)
    assert {name: (box.path / name).read_text() for name in released.UNITS} == (
        released.UPGRADED_UNITS)
