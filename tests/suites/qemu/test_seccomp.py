# SPDX-License-Identifier: GPL-2.0-only
"""The second way in of `tinyoled run`, under a static build of tests/harness/i2c_program/oled.c."""

import re

import pytest

from harness import pictures, scenes
from harness.checks import assert_shows
from harness.command import AS_VIDEO_USER, let_video_group_in
from harness.oled_program import BARE, INIT, folder_with_files, in_pages, oled, supervised
from harness.panel import load_tree
from harness.staging import in_debian

pytestmark = pytest.mark.stock

DRAW = f"{INIT} draw=/tmp/frames,1"
YAMA = "/proc/sys/kernel/yama/ptrace_scope"

# The architectures of the helper and of the program.
PAIRS = [("arm64", "arm64"), *(pytest.param(*pair, marks=pytest.mark.heavy) for pair in [
    ("armel", "armel"), ("arm64", "armel"), ("armel", "arm64")])]


@pytest.fixture(autouse=True)
def kernel_has_seccomp(kernel):
    if "CONFIG_SECCOMP_FILTER=y" not in (kernel.kdir / ".config").read_text():
        pytest.skip("the kernels that are built for the tests have no seccomp")


def static_oled(guest, helper="arm64", program="arm64"):
    return supervised(guest, f"{folder_with_files(guest, program)}/oled-static", helper)


def prepare_frame(guest):
    guest.write("/tmp/frames", in_pages(pictures.noise()))
    guest.run("chmod a+r /tmp/frames")
    return pictures.noise()


def assert_no_helper_is_left(guest):
    assert "tinyoled-run-helper" not in guest.run("sleep 1; ps")


@pytest.mark.parametrize("helper, program", PAIRS)
@pytest.mark.parametrize("steps", [
    pytest.param("by=write", marks=pytest.mark.smoke), "by=writev", "by=stdio", "by=rdwr",
    "by=smbus", "dup fork thread", "alarms"])
def test_every_frame_is_shown_and_none_half_drawn(board, plug, steps, helper, program):
    panel = plug("tinyoled,speed=400000,max_transfer=1056,refresh_ms=0")
    frames = [scenes.noise(step, 0) for step in range(4)]
    board.guest.write("/tmp/frames", in_pages(*frames))
    panel.record(pixels=True)
    board.guest.run(f"{static_oled(board.guest, helper, program)} {INIT} {steps} "
                    "draw=/tmp/frames,4")
    assert_shows(panel, frames[-1])
    assert board.guest.read(panel.fb)[::4] == pictures.encode(frames[-1])[::4]
    assert {event.pixels_hash
            for event in panel.events()} - {0} == set(map(pictures.pixels_hash, frames))
    assert_no_helper_is_left(board.guest)


@pytest.mark.parametrize("helper, program", PAIRS)
@pytest.mark.parametrize("call", ["write", "writev", "rdwr", "smbus"])
def test_reads_errors_and_other_addresses_are_as_on_the_bare_bus(board, plug, call, helper,
                                                                 program):
    guest, seen = board.guest, []
    steps = (f"by={call} functions send=ae status get=00 {INIT} status get=00 bad "
             "at=3d get=00 send=8d14af8109 status get=00 bad at=48 send=00")
    for tree in BARE, "tinyoled":
        board.unplug(check_reports=False)
        panel, other = board.wire(), board.wire(slot=1, address=0x3d)
        load_tree(guest, tree)
        command = (f"{folder_with_files(guest, program)}/oled-static" if tree == BARE else
                   static_oled(guest, helper, program))
        seen.append((guest.run(f"{command} {steps}", check=False), other.state()["contrast"],
                     other.state()["transfers"]))
    guest.run(f"{command} both=3d")
    assert other.state()["contrast"] == panel.settle()["contrast"] == 0x55
    board.unplug(check_reports=False)
    assert seen[0] == seen[1]
    assert "off\n46 46\non\n06 06\n14 14 14 22 14\n" in seen[0][0]
    assert "No such device or address" in seen[0][0] and seen[0][1] == 9


@pytest.mark.parametrize("helper, program", PAIRS)
def test_a_program_that_writes_at_an_offset_as_node_does(board, plug, helper, program):
    panel, guest = plug(), board.guest
    picture = prepare_frame(guest)
    guest.run(f"TINYOLED_PWRITE=1 {static_oled(guest, helper, program)} by=pwrite {DRAW} log=1")
    assert_shows(panel, picture)


def test_a_loop_without_a_pause_stays_close_to_the_display(board, plug):
    """Its first frames fit into the socket. It must not go on running that far ahead."""
    panel, guest = plug("tinyoled,speed=400000"), board.guest
    frames = [scenes.noise(step, 0) for step in range(12)]
    guest.write("/tmp/frames", in_pages(*frames))
    guest.run(f"{static_oled(guest)} {INIT} draw=/tmp/frames,12; cat {panel.fb} > /tmp/seen")
    assert guest.read("/tmp/seen")[::4] in [pictures.encode(frame)[::4] for frame in frames[-2:]]
    assert_shows(panel, frames[-1])


def test_each_process_of_a_script_begins_with_what_the_panel_shows(board, plug):
    panel, guest = plug(), board.guest
    program, other = f"{folder_with_files(guest)}/oled-static", pictures.noise(seed=1)
    prepare_frame(guest)
    guest.write("/tmp/other", pictures.encode(other))
    guest.run(f"{supervised(guest, 'sh')} -c '{program} {DRAW} status; "
              f"cat /tmp/other > {panel.fb}; {program} send=ae; {program} send=af'")
    assert_shows(panel, other)


def test_other_files_do_not_wait_for_the_bus(board, plug):
    plug()
    guest = board.guest
    prepare_frame(guest)
    slow = f"{folder_with_files(guest)}/oled-static by=rdwr {DRAW}"
    assert guest.run(f"TINYOLED_PACE=1 {supervised(guest, 'sh')} -c '({slow}; echo drawn) & "
                     "sleep 1; seq 300 | while read n; do echo $n; done > /dev/null; "
                     "echo printed; wait'") == "printed\ndrawn\n"


def test_a_reader_of_the_output_does_not_wait_for_a_daemon_or_for_the_supervisor(board, plug):
    panel, guest = plug(), board.guest
    picture = prepare_frame(guest)
    daemon = f"{folder_with_files(guest)}/oled-static sleep=3000 {DRAW} <&- > /dev/null 2>&1 &"
    assert guest.run(f"{supervised(guest, 'sh')} -c '{daemon} echo hi' <&- | cat") == "hi\n"
    assert panel.screenshot() == pictures.dark()
    assert_shows(panel, picture, within=4)
    assert_no_helper_is_left(guest)


def test_the_supervisor_does_not_look_like_a_second_copy_of_the_program(board):
    processes = board.guest.run(f"exec {supervised(board.guest, 'ps')} -o args,pid")
    assert processes.count("-o args") == processes.count("tinyoled-run-helper supervise") == 1


def test_closed_standard_files_stay_closed(board, plug):
    panel, guest = plug(), board.guest
    picture = prepare_frame(guest)
    guest.run(f"{oled(guest, DRAW, 'seccomp')} <&- >&- 2>&-")
    assert_shows(panel, picture)
    assert guest.run(f"{supervised(guest, 'ls')} /proc/self/fd <&-") == guest.run(
        "ls /proc/self/fd <&-")


@pytest.fixture(params=[0, 1], ids=["any process", "descendants only"])
def as_user(bus_board, request):
    """The start of a command for a user without privileges, with each value of ptrace_scope."""
    guest = bus_board.guest
    let_video_group_in(bus_board.plug())
    guest.run("chmod 666 /dev/i2c-1")
    guest.write(YAMA, request.param)
    guest.run("rm -f /tmp/fifo; mkfifo -m 666 /tmp/fifo")
    yield f"{AS_VIDEO_USER} {supervised(guest, 'dash')} -c"
    guest.write(YAMA, 0)
    assert_no_helper_is_left(guest)


def test_a_users_children_and_daemons_draw(bus_board, as_user):
    guest, (panel,) = bus_board.guest, bus_board.panels
    picture, program = prepare_frame(guest), f"{folder_with_files(guest)}/oled-static"
    in_debian(guest, f"{as_user} '{program} fork thread {DRAW}; :'")
    assert_shows(panel, picture)
    in_debian(guest, f"{as_user} '(read go < fifo; {program} send=a0c0 draw=/tmp/frames,1; "
              "echo > fifo) > /dev/null 2>&1 &'; echo > fifo; read done < fifo")
    assert_shows(panel, picture.rotate(180))


def test_a_users_exit_status_and_signals(bus_board, as_user):
    output = in_debian(bus_board.guest, f"""
        exec 2> /dev/null
        {as_user} 'exit 7' || echo $?
        {as_user} 'kill -SEGV $$' || echo $?
        {as_user} 'trap "echo caught; exit 3" TERM; echo > fifo; while :; do sleep 1; done' &
        read ready < fifo; kill $!; wait $! || echo $?
        {as_user} 'echo $$ > fifo; exec sleep 100000' &
        read program < fifo; kill -KILL $!; wait $! || echo $?
        sleep 2; [ ! -e /proc/$program ] || echo survived""")
    assert output.split() == ["7", "139", "caught", "3", "137"]


def test_only_root_keeps_the_right_to_gain_privileges(bus_board):
    bus_board.plug()
    guest = bus_board.guest
    command = f"{supervised(guest, 'busybox')} grep NoNewPrivs /proc/self/status"
    assert in_debian(guest, f"{command}; {AS_VIDEO_USER} {command}").split()[1::2] == ["0", "1"]


def test_a_kernel_that_forbids_inspection_gets_a_warning(bus_board):
    bus_board.plug()
    guest = bus_board.guest
    guest.write(YAMA, 2)
    said = in_debian(guest, f"{AS_VIDEO_USER} {supervised(guest, 'echo')} ran || echo $?")
    guest.write(YAMA, 0)
    assert re.fullmatch("tinyoled: warning: the kernel does not let .* sudo first.*\nran\n", said)
