# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled console`: moves the kernel's text console (fbcon) to a panel, and back."""

from __future__ import annotations

import argparse
import os
from contextlib import suppress

from ..backends.real import RealPanel
from ..limits import NumberBetween
from ..problem import Problem, warn
from ..services import services
from ..system import console_font, fbcon, health
from ..system.console_font import ConsoleFont
from ..system.devices import (Device, bound_panels, open_framebuffer, running_panels,
                              wait_for_panel, wait_for_picture)
from ..system.screens import other_screens
from .arguments import Subparsers, add_command, add_panel_option, add_wait_option

# This is the smallest font that reads well. It gives 8 lines on 64 rows, 4 on 32 and 2 on 16.
DEFAULT_FONT = "spleen-5x8"
KERNEL_FONT, KERNEL_FONT_SIZE = "kernel", (8, 8)
PIXEL_BYTES = 4  # in the deepest format


def choose_font(name: str | None, panel: Device) -> ConsoleFont | None:
    """Return the font to load, or None for the kernel's own. Raise Problem if it cannot be used."""
    path = None if name == KERNEL_FONT else console_font.find(name or DEFAULT_FONT)
    if not path and name not in (None, KERNEL_FONT):
        raise Problem(f"there is no console font called {name}; give a file, the name of one in "
                      f"{console_font.FOLDERS[0]}, or '{KERNEL_FONT}'")
    font = console_font.read(path) if path else None

    width, height = (font.width, font.height) if font else KERNEL_FONT_SIZE
    if width > panel.size()[0] or height > panel.size()[1]:
        raise Problem("{} has {}x{} pixels, which is too small for a font of {}x{}"
                      .format(panel.name, *panel.size(), width, height))
    return font


def check_permission(consoles: list[int], binds: bool) -> None:
    """
    Raise Problem unless every step will be allowed, so that none is left half done.

    The video group may move a console. But only root, or a user who is typing on that console, may
    change its font.
    """
    if not os.geteuid():
        return
    try:
        for console in consoles:
            with fbcon.open_tty(console) as tty:
                os.tcgetpgrp(tty)  # This fails unless it is our own terminal.
        if not binds:
            return
    except OSError:
        pass
    raise Problem("moving the console needs root; run it with sudo")


def has_smaller_font(tty: int, size: tuple[int, int]) -> bool:
    """Return whether the owner has loaded a font that is smaller than this size."""
    width, height = console_font.current_size(tty)
    return width <= size[0] and height <= size[1] and (width, height) != size


def load_font(tty: int, font: ConsoleFont | None, was_named: bool) -> None:
    if not was_named and has_smaller_font(
            tty, (font.width, font.height) if font else KERNEL_FONT_SIZE):
        return
    if font:
        console_font.load(tty, font)
    else:
        console_font.load_default(tty)


def set_cursor_blink(blinks: bool) -> None:
    with suppress(OSError):  # Only root may, and the console works either way.
        fbcon.CURSOR_BLINK.write_text(str(int(blinks)))


def check_answers(panel: Device) -> None:
    """
    Raise Problem if the display does not work.

    The driver finds that out when it sends something, and it sends only what has changed. So this
    lights the first pixel, darkens it, and then restores it.
    """
    with open_framebuffer(panel.framebuffer()) as framebuffer:
        original = framebuffer.read(PIXEL_BYTES)
        for pixel in b"\xff" * PIXEL_BYTES, bytes(PIXEL_BYTES), original:
            os.pwrite(framebuffer.fileno(), pixel, 0)
            wait_for_picture(panel.framebuffer())
    health.require_working([panel])


def console_on(args: argparse.Namespace) -> None:
    if args.wait:
        wait_for_panel(args.panel)
    panel, console = bound_panels(args.panel)[0], args.tty or fbcon.foreground_console()
    font = choose_font(args.font, panel)
    check_permission([console], binds=not fbcon.is_bound())
    if args.at_boot:
        services.CONSOLE.check_can_install()
    check_answers(panel)

    # On a Pi 0 to 3 without a monitor, fbcon is not bound to any console.
    fbcon.set_bound(True)
    with fbcon.open_tty(console) as tty:
        fbcon.move(panel, console, panel.framebuffer_number())
        if not fbcon.is_bound() or not fbcon.is_on_panel(panel, console):
            raise Problem("the kernel's framebuffer console cannot use the panel; see sudo dmesg")
        # A blinking cursor would keep the bus busy, and cut into the pictures of other programs.
        set_cursor_blink(False)
        try:
            load_font(tty, font, was_named=bool(args.font))
        except OSError as error:
            warn(f"tty{console} keeps its font ({error.strerror}); a desktop may be using it")
        size = os.get_terminal_size(tty)
    print(f"tty{console} is on {panel.name}, with {size.columns} columns and {size.lines} rows")
    if not font and not args.font:
        print("For a narrower font: sudo apt install fonts-spleen, and run this again")

    if args.at_boot:
        words = ["on", "--wait", "--tty=1"]
        if args.panel:
            words.append(f"--panel={args.panel}")
        if args.font:
            words.append(f"--font={font.path.resolve() if font else KERNEL_FONT}")
        services.CONSOLE.install(words)


def move_consoles_from(panel: Device) -> str:
    """Move the panel's consoles to another screen, and return a message for the user."""
    screens = other_screens()
    consoles = [number for number in fbcon.CONSOLES if fbcon.is_on_panel(panel, number)]
    in_use = list(filter(fbcon.is_in_use, consoles))
    check_permission(in_use, binds=bool(consoles) and not screens)

    if screens:
        for console in consoles:
            fbcon.move(panel, console, min(screens))
    for console in in_use:
        # The kernel refuses this in graphics mode, where no text is shown anyway.
        with fbcon.open_tty(console) as tty, suppress(OSError):
            os.write(tty, fbcon.DEFAULT_CURSOR)
            console_font.load_default(tty)
    if consoles:
        set_cursor_blink(True)
        if not screens:
            fbcon.set_bound(False)
        RealPanel(panel).clear()
    return (f"The console is on fb{min(screens)}" if screens else
            "The console is now on no screen, because the panel is the only one")


def console_off(args: argparse.Namespace) -> None:
    if args.font or args.at_boot or args.tty or args.wait:
        raise Problem("'console off' takes only --panel; it undoes --at-boot by itself")
    services.CONSOLE.check_can_remove()
    # The service must be removable after its panel has gone.
    if not running_panels() and services.CONSOLE.remove():
        return
    for panel in bound_panels(args.panel):
        print(move_consoles_from(panel))
    services.CONSOLE.remove()


def move_console(args: argparse.Namespace) -> None:
    if args.state == "on":
        console_on(args)
    else:
        console_off(args)


def add_parsers(commands: Subparsers) -> None:
    parser = add_command(commands, "console", "move the text console to the panel, or back",
                         move_console)
    parser.set_defaults(parse=parser.parse_intermixed_args)
    parser.add_argument("state", choices=["on", "off"])
    parser.add_argument("--font", help=f"a console font's name or file, or '{KERNEL_FONT}' "
                        f"(default: {DEFAULT_FONT})")
    parser.add_argument("--at-boot", action="store_true",
                        help="do this at every boot too, with a login prompt")
    parser.add_argument("--tty", type=NumberBetween(1, 63), metavar="NUMBER",
                        help="the console to move (default: the one in front)")
    add_wait_option(parser)
    add_panel_option(parser, "the first for 'on', every panel for 'off'", as_word=True)
