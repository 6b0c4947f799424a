# SPDX-License-Identifier: GPL-2.0-only
"""Does the slow steps before pytest starts, where they can say what they are doing."""

import sys

from . import build, debian, kernels

# What an install brings for drawing.
DRAWING = "python3-pil fonts-dejavu-core fonts-spleen xfonts-base python3-periphery "
# What the tests of real clients, udev and the tinyoled command run in the guest.
PROGRAMS = (DRAWING + "busybox-static dash coreutils gzip kmod udev ffmpeg fbi fbset kbd "
            "libdrm-tests console-setup-linux python3 util-linux").split()
# The programs for the tests of `tinyoled run`, of the Python package and of the manual.
BUS_PROGRAMS = (DRAWING + "busybox-static dash coreutils udev util-linux i2c-tools hostname "
                "ncurses-base python3-luma.oled python3-venv grep sed fonts-unifont").split()
# The programs in `make shell`.
SHELL_PROGRAMS = PROGRAMS + ("bash hostname i2c-tools libc-bin ncurses-base "
                             "python3-luma.oled fonts-unifont").split()
# The programs for `make test-heavy`.
HEAVY_PROGRAMS = ("busybox-static dash coreutils python3-luma.core gstreamer1.0-tools "
                  "gstreamer1.0-plugins-good gstreamer1.0-plugins-bad libsdl2-2.0-0 mpv").split()
DESKTOP_PROGRAMS = ("busybox-static dash coreutils udev systemd xserver-xorg-core x11-utils "
                    "sway seatd util-linux").split()
SYSTEMD_PROGRAMS = (DRAWING + "busybox-static dash coreutils hostname util-linux systemd").split()
SPLASH_PROGRAMS = "busybox-static dash coreutils mount udev plymouth plymouth-themes".split()
# The packages are only unpacked, so the links of update-alternatives are missing.
LIBRARIES = "/usr/lib/aarch64-linux-gnu/blas:/usr/lib/aarch64-linux-gnu/lapack"


def main(names: list[str]) -> None:
    debian.programs(*PROGRAMS)
    debian.programs(*BUS_PROGRAMS)
    for kernel in map(kernels.by_name, names):
        build.driver(kernel)
        build.emulator(kernel)
        build.ssd130x_modules(kernel)


if __name__ == "__main__":
    main(sys.argv[1:])
