# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled test`: draws a test pattern, or tries the column scroll command."""

import argparse
import time

from ..backends.choice import preview_destination
from ..panel import Panel
from ..problem import Problem, warn
from ..render import pattern
from ..render.framebuffer import decode_image, encode_rows
from ..system import chips, fbcon, health
from ..system.devices import Device, bound_panels, open_framebuffer, wait_for_picture
from .arguments import Subparsers, add_command, add_panel_option

# The moving bars: how many steps they take, and how long each step is.
STEPS, PERIOD_S = 50, 0.1


def write_frame(panel: Device, frame: bytes) -> None:
    with open_framebuffer(panel.framebuffer()) as framebuffer:
        framebuffer.write(frame)


def draw_pattern(panel: Device) -> None:
    write_frame(panel, pattern.frame(*panel.size(), panel.depth()))


def play_moving_bars(panel: Device) -> None:
    pictures = pattern.moving_bars((panel.layout("width"), panel.layout("height")))
    if panel.layout("swap_xy"):
        pictures = list(map(pattern.transposed, pictures))
    for step in range(STEPS):
        write_frame(panel, encode_rows(pictures[step % len(pictures)], panel.depth()))
        time.sleep(PERIOD_S)


def reinitialize(panel: Device) -> None:
    """
    Switch the display off and on, which makes the driver set every register again.

    A chip without the column scroll command has run its parameters as other commands.
    """
    panel.write("sleep", 1)
    for _ in range(100):
        if panel.value("state") != "lit":
            break
        time.sleep(0.02)
    draw_pattern(panel)


def try_column_scroll(panel: Device) -> None:
    """Let the user see whether the chip has the command. The chip itself cannot be asked."""
    was, scrolls_before = panel.value("column_scroll"), panel.counters().get("slides")
    if not was:
        *others, last = sorted(name.upper() for name in chips.WITH_COLUMN_SCROLL)
        raise Problem(f"{panel.name} cannot scroll a column: that needs an {', '.join(others)} or "
                      f"{last}, without page_mode and no_remap")
    if scrolls_before is None:
        raise Problem("this reads the driver's counters in debugfs, which needs sudo")

    print(f"Watch the dark bars on {panel.name} for five seconds.", flush=True)
    try:
        panel.write("column_scroll", 1)
        play_moving_bars(panel)
    finally:
        panel.write("column_scroll", was)
        reinitialize(panel)
    if panel.counters()["slides"] - scrolls_before < STEPS // 2:
        print("The bus is so fast that column_scroll would not be used.")
    else:
        print("If they moved smoothly, the chip has the command: sudo tinyoled set column_scroll\n"
              "If they stood still, jumped or broke up, it does not have the command.")


def show_pattern(panels: list[Device], with_column_scroll: bool = False) -> None:
    for panel in panels:
        if not fbcon.stop_cursor_blinking(panel):
            warn(f"the console is on {panel.name}, and its cursor may cut a gap in the pattern; "
                 "run this with sudo to prevent that")
        draw_pattern(panel)
        wait_for_picture(panel.framebuffer())

    faults = health.faults_after_change(panels)
    for panel in panels:
        if panel in faults:
            continue
        if with_column_scroll:
            try_column_scroll(panel)
        else:
            print(f"{panel.name} should show an unbroken border, an upright F at the top left and "
                  "a smooth ring on the right.")
    health.raise_faults(faults)


def test(args: argparse.Namespace) -> None:
    if not preview_destination():
        show_pattern(bound_panels(args.panel), args.column_scroll)
    elif args.column_scroll:
        raise Problem("--column-scroll tries the chip, so it does not work with TINYOLED_PREVIEW")
    else:
        preview = Panel()
        preview.show(decode_image(pattern.frame(*preview.size, 32), preview.size, "BGRX"))


def add_parsers(commands: Subparsers) -> None:
    parser = add_command(commands, "test", "draw a pattern that reveals wrong settings", test)
    parser.add_argument("--column-scroll", action="store_true",
                        help="find out whether the chip has the column scroll command")
    add_panel_option(parser, "every panel", as_word=True)
