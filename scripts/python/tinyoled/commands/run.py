# SPDX-License-Identifier: GPL-2.0-only
"""
`tinyoled run`: starts a program so that its I2C traffic for the panel is redirected to the driver.
scripts/run has the source of the library and of the helper that do that.

A shell script may run this once for each `i2cset`, so it has to start quickly. Whatever that case
does not need is imported only where it is used.
"""

from __future__ import annotations

import os
import signal
from contextlib import suppress

from ..problem import Problem, warn
from ..system.chips import EMULATED_BY_RUN
from ..system.executables import (HELPER, LIBRARY, find_compiled, find_program, list_folder,
                                  needs_seccomp, privileges_gained, read_part, runs_node,
                                  what_the_kernel_runs)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace
    from typing import NoReturn

    from .arguments import Subparsers

I2C_DEVICES = "/sys/bus/i2c/devices"

# A display is initialised within this time. The program may run a fan, so it must not wait long.
PATIENCE_S = 0.5

# The options that scripts/run/common/options.c reads, each from a variable such as TINYOLED_TURN.
PASSED_ON = "turn", "keep_brightness", "pace"


def has_usable_panel() -> bool:
    """Return whether there is a panel that can be emulated and written to."""
    for name in list_folder(I2C_DEVICES):
        device = f"{I2C_DEVICES}/{name}"
        with suppress(OSError), open(f"{device}/chip", "rb") as chip:
            if (os.path.basename(os.readlink(f"{device}/driver")) == "tinyoled"
                    and chip.read().strip().decode() in EMULATED_BY_RUN
                    and any(os.access(f"/dev/{fb}", os.W_OK)
                            for fb in list_folder(f"{device}/graphics"))):
                return True
    return False


def warn_of_silent_panels() -> None:
    """Warn of displays that do not work. health.py is slow to import, so look at `state` first."""
    for name in list_folder(I2C_DEVICES):
        if read_part(f"{I2C_DEVICES}/{name}/state", 0, 16) in (b"unreachable\n", b"refused\n"):
            from ..system import devices, health

            panels = [panel for panel in devices.running_panels() if panel.bus == "i2c"]
            health.warn_unless_working(panels, PATIENCE_S)
            return


def why_no_panel_is_usable() -> Problem:
    from ..system.devices import NO_PANEL, missing_node_message, running_panels

    running = running_panels()
    panels = [panel for panel in running if panel.bus == "i2c"]
    if not running:
        return Problem(NO_PANEL)
    if not panels:
        bus = "SPI" if running[0].bus == "spi" else "a parallel bus"
        return Problem(f"the panel is on {bus}, and this works on I2C only; in a luma.oled script, "
                       "make the device tinyoled.luma.oled(), and remove any call of spi()")
    if not any(panel.value("chip") in EMULATED_BY_RUN for panel in panels):
        return Problem(f"this cannot emulate an {panels[0].value('chip').upper()}; in a luma.oled "
                       "script, make the device tinyoled.luma.oled()")
    try:
        node = panels[0].framebuffer()
    except Problem as problem:
        return problem
    if not node.exists():
        return Problem(missing_node_message(node))
    if not os.getuid():
        return Problem(f"{node} is not writable even for root; a container or a service must be "
                       "given the right to write to it")
    return Problem(f"{node} is not writable; join the video group: sudo adduser $USER video")


def original_environment() -> dict[bytes, bytes]:
    """Return the environment as it was when this process began. Python may have added a locale."""
    try:
        with open("/proc/self/environ", "rb") as file:
            entries = file.read().split(b"\0")
    except OSError:
        return dict(os.environb)
    return {name: value for name, _, value in (entry.partition(b"=") for entry in entries) if name}


def warn_unless_bus_opens() -> None:
    """The filter catches no open(), so unlike the library it cannot make up for a missing bus."""
    nodes = [f"/dev/{name}" for name in list_folder("/dev") if name.startswith("i2c-")]
    if not nodes:
        warn("there is no /dev/i2c-N for the program to open; run: sudo modprobe i2c-dev")
    elif not any(os.access(node, os.W_OK) for node in nodes):
        warn("the program may not open the I2C bus; join the i2c group: sudo adduser $USER i2c")


def redirected(program: str, command: list[str], environment: dict[bytes, bytes],
               seccomp: bool) -> tuple[str, list[str]]:
    """Return the file and the words to execute, and add to the environment. Or raise Problem."""
    user, group, executable = os.getuid(), os.getgid(), what_the_kernel_runs(program)
    # Only a filter that root has installed lets a program have its privileges.
    if user and (gained := privileges_gained(executable, user, group)):
        raise Problem(f"{executable} {gained}, so its I2C calls cannot be redirected; "
                      "put sudo first, as in: sudo tinyoled run ...")

    if not needs_seccomp(program, seccomp, user, group):
        environment[b"LD_PRELOAD"] = b":".join(
            filter(None, [os.fsencode(find_compiled(LIBRARY)), environment.get(b"LD_PRELOAD")]))
        return program, command

    helper = find_compiled(HELPER)
    warn_unless_bus_opens()
    if runs_node([program, *command[1:]]):
        environment[b"TINYOLED_PWRITE"] = b"1"
    return helper, [helper, "supervise", os.path.join(".", program), *command]


def exec_program(command: list[str], variables: dict[str, str], seccomp: bool = False) -> NoReturn:
    """
    Replace this process with the program, so that it keeps its own exit status and signals.

    The program may have other work, such as a fan, so it starts whatever is wrong with tinyoled.
    """
    program = find_program(command[0])
    if not has_usable_panel():
        warn(str(why_no_panel_is_usable()))
    warn_of_silent_panels()

    environment = original_environment()
    environment.update({name.encode(): value.encode() for name, value in variables.items()})
    # When a container or a service ends, all its other processes may be killed at once.
    if os.getppid() <= 1:
        environment[b"TINYOLED_SHOW_AT_EXIT"] = b"1"

    try:
        program, command = redirected(program, command, environment, seccomp)
    except Problem as problem:
        warn(str(problem))
    for ignored_by_python in signal.SIGPIPE, signal.SIGXFSZ:
        signal.signal(ignored_by_python, signal.SIG_DFL)
    os.execve(program, command, environment)


def run_with_options(args: Namespace) -> int:
    from ..system.devices import running_panels, wait_for_panel

    variables = {f"TINYOLED_{name.upper()}": str(int(getattr(args, name)))
                 for name in PASSED_ON if getattr(args, name)}
    if args.command:
        if args.wait:
            wait_for_panel(None)
        exec_program(args.command, variables, args.seccomp)

    from ..services import drop_in

    if args.refresh:
        return drop_in.refresh()
    if args.undo:
        drop_in.remove(args.service)
        return 0

    has_panel = bool(running_panels())
    if has_panel and not os.geteuid() and not has_usable_panel():
        raise why_no_panel_is_usable()
    warn_of_silent_panels()
    drop_in.install(args.service, variables, args.seccomp, has_panel)
    return 0


def parse_words(parser: ArgumentParser, words: list[str]) -> Namespace:
    """Parse the options before the program. argparse would remove a "--" from its arguments."""
    count = 0
    while words[count:] and words[count].startswith("-") and words[count] != "--":
        count += 2 if words[count] in ("--pace", "--service") else 1
    args = parser.parse_args(words[:count])
    args.command = words[count + (words[count:count + 1] == ["--"]):]

    if bool(args.command) + (args.service is not None) + args.refresh != 1:
        parser.error("give either a program or --service NAME, or --refresh alone")
    if args.undo and args.service is None:
        parser.error("--undo needs --service NAME")
    return args


def add_parsers(commands: Subparsers) -> None:
    import argparse
    from ..limits import NumberBetween
    from .arguments import add_command, add_wait_option

    parser = add_command(commands, "run", "run a program that drives the panel over I2C itself",
                         run_with_options)
    parser.allow_abbrev = False
    parser.set_defaults(parse=lambda words: parse_words(parser, words))
    parser.add_argument("--seccomp", action="store_true",
                        help="also catch calls that go round the C library, as those of .NET and "
                             "Java do; sudo then fails inside the program, unless it runs as root")
    parser.add_argument("--turn", action="store_true", help="turn the picture by 180 degrees")
    parser.add_argument("--keep-brightness", action="store_true",
                        help="ignore the contrast that the program sets")
    parser.add_argument("--pace", metavar="KHZ", type=NumberBetween(10, 3400),
                        help="slow the program down as a bus of this speed would; "
                             "a Raspberry Pi's default is 100")
    parser.add_argument("--service", metavar="NAME",
                        help="make this systemd service run in this way, with these options")
    parser.add_argument("--undo", action="store_true",
                        help="with --service: let the service run as it did before")
    parser.add_argument("--refresh", action="store_true",
                        help="let those services follow changes to their own settings; systemd "
                             "runs this before each start")
    add_wait_option(parser)
    parser.add_argument("command", nargs=argparse.REMAINDER, metavar="PROGRAM ...",
                        help="the program and its arguments")
