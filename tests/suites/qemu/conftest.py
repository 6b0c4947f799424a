# SPDX-License-Identifier: GPL-2.0-only
"""Fixtures that boot guests, share them between tests, and wire emulated panels to them."""

import pytest

pytest.register_assert_rewrite("harness.checks")

from harness.checks import (Board, assert_no_warnings, check_boot_log, leaks,  # noqa: E402
                            take_messages)
from harness import booted as booted_guest, kernels, other_drivers, prepare, staging  # noqa: E402
from harness.guest import Guest  # noqa: E402
from harness.oled_program import FORGET_CHIPS  # noqa: E402
from harness.staging import debian_shares, with_debian  # noqa: E402


@pytest.fixture(scope="session")
def kernel(request):
    return kernels.by_name(request.config.getoption("kernel"))


def assert_no_leaks(guest):
    if guest.kernel.name == "debug":
        assert not leaks(guest)
        assert "debug_locks:                             1" in guest.run("cat /proc/lockdep_stats")


@pytest.fixture(scope="session")
def shared(kernel):
    """Hands out the guests that tests share. One that an earlier test lost is replaced."""
    guests = {}

    def get(name, start):
        if name in guests and guests[name].qemu.poll() is not None:
            guests.pop(name).close()
        if name not in guests:
            guests[name] = check_boot_log(start())
        return guests[name]

    yield get
    for guest in guests.values():
        with guest:
            if guest.qemu.poll() is None:
                assert_no_leaks(guest)


@pytest.fixture
def guest(kernel, shared):
    return shared("plain", lambda: Guest(kernel))


@pytest.fixture
def board(guest):
    board = Board(guest)
    yield board
    board.finish()


@pytest.fixture
def plug(board):
    """board.plug(), for a test of `tinyoled run` that must not inherit an emulated chip."""
    board.guest.run(FORGET_CHIPS)
    yield board.plug
    take_messages(board.guest, "SH1106")


@pytest.fixture
def boot(kernel):
    """Boots a guest for one test."""
    guests = []

    def start(*steps, **options):
        guests.append(Guest(kernel, *steps, **options))
        return check_boot_log(guests[-1])

    yield start
    for guest in guests:
        with guest:
            if guest.qemu.poll() is None:
                assert_no_leaks(guest)
                assert_no_warnings(guest)


@pytest.fixture
def use(board):
    """Chooses the drivers that are loaded, in order."""
    loaded = ["tinyoled"]

    def choose(*names):
        board.unplug(check_reports="ssd130x" not in loaded or "tinyoled" in loaded)
        while loaded:
            if loaded.pop() == "tinyoled":
                board.guest.run("rmmod tinyoled")
            else:
                other_drivers.unload_ssd130x(board.guest)
        for name in names:
            if name == "tinyoled":
                board.guest.run("insmod /modules/tinyoled.ko")
            else:
                other_drivers.load_ssd130x(board.guest)
            loaded.append(name)

    yield choose
    choose("tinyoled")
    take_messages(board.guest, "ssd130x.*(dummy regulator|has no spi_device_id)")


def board_with(kernel, shared, packages):
    """On a guest with Debian's own programs, and this tree."""
    board = Board(shared(tuple(packages),
                         lambda: with_debian(Guest(kernel, shares=debian_shares(packages)))))
    yield board
    board.finish()


@pytest.fixture
def debian_board(kernel, shared):
    yield from board_with(kernel, shared, prepare.PROGRAMS)


@pytest.fixture
def bus_board(kernel, shared):
    for board in board_with(kernel, shared, prepare.BUS_PROGRAMS):
        staging.stage(board.guest)
        board.guest.run(FORGET_CHIPS)
        yield board


@pytest.fixture
def booted(kernel, shared):
    """Gives a Raspberry Pi, or another board, that has booted with a line of config.txt."""
    guests = []

    def get(line="tinyoled", panel_type="ssd1306 128x64", is_pi=True, more=(), **fields):
        steps = (line, *more, booted_guest.AS_PI) if is_pi else (line, *more)
        guests.append(shared(steps, lambda: booted_guest.start(kernel, *steps)))
        return booted_guest.Booted(guests[-1], line, panel_type, **fields)

    yield get
    for guest in guests:
        guest.run("killall -q guest-client python3 sleep || true")
        take_messages(guest, "allowed|probe|no answer|SH110")
        assert_no_warnings(guest)


@pytest.fixture
def heavy_board(kernel, shared):
    yield from board_with(kernel, shared, prepare.HEAVY_PROGRAMS)
