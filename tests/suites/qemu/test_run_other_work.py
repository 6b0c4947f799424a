# SPDX-License-Identifier: GPL-2.0-only
"""
A case's daemon under `tinyoled run` must go on with its other work, whatever happens to tinyoled.

An emulated chip at another address stands in for the fan's controller.
"""

import pytest

from harness import pictures
from harness.checks import assert_shows
from harness.command import AS_VIDEO_USER, let_video_group_in
from harness.oled_program import BARE, INIT, WAYS, folder_with_files, in_pages, oled
from harness.panel import load_tree
from harness.staging import in_debian

pytestmark = pytest.mark.stock

DRAW = "draw=/tmp/frames,1"
FAN = "at=1a send=e3 at=3c"
PICTURE = pictures.noise()


@pytest.fixture
def case(bus_board):
    """The guest, the display and the fan. Programs that were left running are ended."""
    guest = bus_board.guest
    panel, fan = bus_board.wire(), bus_board.wire(slot=1, address=0x1a)
    load_tree(guest, "tinyoled")
    let_video_group_in(panel)
    guest.write("/tmp/frames", in_pages(PICTURE))
    guest.run("chmod a+r /tmp/frames")
    yield guest, panel, fan
    guest.run("killall -q ld.so oled oled-static flock sleep || true")


def assert_keeps_running(fan):
    for _ in range(2):
        before = fan.state()["transfers"]
        fan.guest.sleep(1.5)
        assert fan.state()["transfers"] > before


def start(guest, command):
    guest.run(f"{command} > /tmp/said 2>&1 & sleep 1")


def users_oled(steps):
    return f"{AS_VIDEO_USER} tinyoled run /tmp/arm64/oled {steps}\n"


@pytest.mark.parametrize("way", WAYS)
def test_no_call_on_another_file_is_interrupted(case, way):
    guest, panel, _ = case
    assert guest.run(oled(guest, f"{INIT} {DRAW} ticks log=20000", way)) == "0 failed\n"
    assert_shows(panel, PICTURE)


@pytest.mark.parametrize("way, call", [("preload", "write"), ("preload", "smbus"),
                                       ("preload", "rdwr"), ("seccomp", "write")])
def test_no_write_to_the_fan_is_interrupted(case, way, call):
    guest, _, fan = case
    guest.run(oled(guest, f"{INIT} other at=1a by={call} ticks" + f" send={'e3' * 100}" * 20, way))
    assert fan.state()["transfers"] == 2000


@pytest.mark.parametrize("steps", [
    f"by=write loop {FAN} {DRAW} sleep=100", f"by=rdwr loop {FAN} {DRAW}",
    f"other at=1a loop send=e3 other {DRAW} other"],
    ids=["one file", "always in a call", "two files"])
def test_the_supervisor_is_killed(case, steps):
    guest, panel, fan = case
    start(guest, "TINYOLED_PACE=10 " + oled(guest, f"{INIT} {steps}", "seccomp"))
    for which in "head", "head", "tail", "head":
        guest.run("kill -9 $(pidof tinyoled-run-helper | xargs -n 1 | sort -n | "
                  f"{which} -n 1); sleep 1")
        assert_keeps_running(fan)
    guest.write("/tmp/other", in_pages(pictures.noise(seed=1)))
    guest.run("mv /tmp/other /tmp/frames; sleep 4")
    assert_shows(panel, pictures.noise(seed=1), within=2)
    assert "tinyoled-run-helper" not in guest.run("killall oled-static; sleep 4; ps")


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("call", ["write", "rdwr"])
def test_the_driver_goes_and_comes_back(case, way, call):
    guest, panel, fan = case
    start(guest, oled(guest, f"by={call} {INIT} loop {FAN} {DRAW} sleep=100", way))
    for action in "unbind", "bind":
        guest.write(f"{panel.driver}/{action}", "1-003c")
        assert_keeps_running(fan)
    assert_shows(panel, PICTURE, within=2)


@pytest.mark.parametrize("program", ["oled", "oled-static"])
def test_without_the_driver_the_program_has_the_bus(case, program):
    guest, panel, fan = case
    load_tree(guest, BARE)
    folder = folder_with_files(guest)
    said = in_debian(guest, f"tinyoled run {folder}/{program} {FAN} {INIT} {DRAW}")
    assert said.startswith("tinyoled: warning: no panel is running")
    assert fan.state()["transfers"] == 1 and panel.screenshot() == PICTURE
    panel.take_reports()


def test_the_program_starts_without_the_compiled_files(case):
    guest, _, fan = case
    load_tree(guest, BARE)
    said = in_debian(guest, f"""
        unshare --mount --propagation unchanged dash -c '
            busybox mount --make-rprivate /; busybox mount -t tmpfs none /tmp/local/lib
            for program in oled oled-static; do
                tinyoled run {folder_with_files(guest)}/$program at=1a send=e3
            done'""")
    assert said.count("tinyoled: warning: libtinyoled-run.so is missing") == 2
    assert fan.state()["transfers"] == 2


def test_permission_for_the_bus_arrives_after_the_start(case):
    guest, panel, fan = case
    folder_with_files(guest)
    # The guest's clock can jump while Python is first read from the host, so that comes before.
    in_debian(guest, users_oled("careless at=1a"))
    in_debian(guest, "chmod 600 /dev/i2c-1; " + users_oled(
        f"{INIT} {DRAW} careless at=1a loop send=e3 sleep=100 > /dev/null 2>&1 &"))
    assert_shows(panel, PICTURE, within=5)
    assert not fan.state()["transfers"]
    guest.run("chmod 666 /dev/i2c-1")
    assert_keeps_running(fan)


def test_a_user_who_locks_roots_state_holds_nothing_up(case):
    """The program must finish while the lock is still held."""
    guest, panel, fan = case
    command = f"tinyoled run {folder_with_files(guest)}/oled"
    in_debian(guest, f"""
        {command} {INIT}
        for file in $(busybox find /dev/shm /run -name 'tinyoled-0-*'); do
            {AS_VIDEO_USER} flock $file sleep 3600 > /dev/null 2>&1 &
        done
        sleep 1; busybox pidof flock
        {command} {FAN} {DRAW}; busybox pidof flock""")
    assert fan.state()["transfers"] == 1
    assert_shows(panel, PICTURE)


@pytest.mark.parametrize("user", ["", AS_VIDEO_USER], ids=["root", "a user"])
def test_files_that_another_user_made_in_advance(case, user):
    guest, panel, _ = case
    command = f"{user} tinyoled run {folder_with_files(guest)}/oled"
    in_debian(guest, f"""
        {command} status
        for file in /dev/shm/*; do rm -f $file; touch $file; chown 7 $file; done
        {command} {INIT}; {command} {DRAW}""")
    assert_shows(panel, PICTURE)


@pytest.mark.parametrize("user", ["", AS_VIDEO_USER], ids=["root", "a user"])
@pytest.mark.parametrize("size", ["4k", "12k"])
def test_there_is_no_space_for_the_state(case, user, size):
    guest, panel, fan = case
    in_debian(guest, f"""
        chmod 666 /dev/i2c-1
        unshare --mount --propagation unchanged dash -ec '
            busybox mount --make-rprivate /
            for folder in /dev/shm /run; do
                busybox mount -t tmpfs -o size={size} none $folder; echo > $folder/full
            done
            {user} tinyoled run {folder_with_files(guest)}/oled {FAN} {INIT} {DRAW}'""")
    assert fan.state()["transfers"] == 1
    assert_shows(panel, PICTURE)
