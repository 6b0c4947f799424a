# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled show`: shows a picture, or plays an animation."""

import argparse
import itertools
import os
import time

from ..limits import NumberBetween
from ..problem import Problem, needing_pillow, warn
from .arguments import Subparsers, add_command
from .output import add_message_option, add_output_options, drawing, preview_for


def show(args: argparse.Namespace) -> None:
    with needing_pillow():
        from PIL import Image

        from ..render.image import load_frames
        from ..render.monochrome import Conversion

    preview = preview_for(args)
    if preview and os.path.realpath(preview) == os.path.realpath(args.file):
        raise Problem(f"the preview would replace {args.file} itself; give it another name")
    with drawing(args) as output:
        frames = load_frames(args.file, output.size,
                             Conversion(args.dither, args.threshold, args.invert))
        if not any(any(frame.bits) for frame in frames):
            warn("every pixel of the picture is dark; try --invert, or a lower --threshold")

        loops = args.loop and len(frames) > 1
        due = time.monotonic()
        for frame in itertools.cycle(frames) if loops else frames:
            output.wait(due - time.monotonic())
            image = Image.frombytes("1", output.size, frame.bits)
            if frame is frames[-1] and not loops:
                output.show_and_confirm(image)
            else:
                output.show(image)
            due += frame.seconds


def add_parsers(commands: Subparsers) -> None:
    parser = add_command(commands, "show", "show a picture, or play an animated GIF", show)
    parser.add_argument("file", help="the picture, or - for standard input")
    parser.add_argument("--loop", action="store_true", help="play until you press Ctrl-C")
    parser.add_argument("--invert", action="store_true", help="swap lit and dark")
    method = parser.add_mutually_exclusive_group()
    method.add_argument("--dither", action="store_true",
                        help="show greys as patterns of dots (the default for photographs)")
    method.add_argument("--threshold", type=NumberBetween(1, 255), metavar="LEVEL",
                        help="light the pixels that are at least this bright; try 128")
    add_message_option(parser)
    add_output_options(parser)
