# SPDX-License-Identifier: GPL-2.0-only
"""A guest that has booted with a panel in its device tree, on which the command is installed."""

import re

from tinyoled.parameters import tables

from . import build, prepare, staging
from .checks import take_messages
from .guest import Guest
from .kernels import Kernel
from .panel import Panel

AS_PI = '&{/} { model = "Raspberry Pi 4 Model B Rev 1.4"; };'
CONFIG = "/debian/boot/firmware/config.txt"
OVERRIDES = "/sys/module/tinyoled/parameters/properties"
UNITS = "/debian/etc/systemd/system"


def address_in(line: str) -> int:
    return 0x3d if "0x3d" in line else 0x3c


def start(kernel: Kernel, *steps: str) -> Guest:
    guest = Guest(kernel, *steps, load=["oledemu"],
                  shares=staging.debian_shares(prepare.BUS_PROGRAMS))
    Panel(guest, address=address_in(steps[0]))
    guest.run("insmod /modules/tinyoled.ko")
    take_messages(guest, "allowed.*using")
    staging.stage(staging.with_debian(guest))
    overlays = f"{staging.PREFIX}/share/tinyoled/overlays"
    guest.run(f"mkdir -p {overlays} /debian/boot/firmware/overlays; "
              f"cp -a /debian/etc /tmp; mount -o bind /tmp/etc /debian/etc; mkdir -p {UNITS}")
    for name in tables.OVERLAYS.values():
        guest.write(f"{overlays}/{name}.dtbo", build.overlay(name).read_bytes())
    return guest


class Booted:
    """Such a guest, put back as it was at boot. Its panel can be wired in another way each time."""

    def __init__(self, guest: Guest, line: str, panel_type: str = "ssd1306 128x64",
                 **fields: int) -> None:
        self.guest = guest
        spi = line.startswith("tinyoled-spi")
        self.name = "spi0.0" if spi else f"1-{address_in(line):04x}"
        self.driver = f"/sys/bus/{'spi' if spi else 'i2c'}/drivers/tinyoled"
        guest.run(f"cd {self.driver}; for name in [0-9s]*; do if [ -e $name ]; then "
                  "echo $name > unbind; fi; done; "
                  "cd /sys/bus/i2c/devices; for name in *-003?; do "
                  "if [ -e $name -a ! -e $name/of_node ]; then "
                  "echo 0x${name#*-} > i2c-${name%-*}/delete_device; fi; done; "
                  f"echo > {OVERRIDES}; rm -rf /debian/run/* {UNITS}/*")
        guest.write(CONFIG, f"dtoverlay={line}")
        self.panel = Panel(guest, panel_type, 0, spi, **fields)
        guest.write(f"{self.driver}/bind", self.name)

    def run(self, arguments: str, status: int = 0) -> str:
        output = staging.in_debian(self.guest, f"tinyoled {arguments} || echo status $?")
        assert re.findall(r"^status (\d+)", output, re.M) == ([str(status)] if status else []), \
            output
        return output

    def line(self) -> str:
        """Return what follows dtoverlay= for the panel."""
        line, = re.findall(r"^dtoverlay=(tinyoled.*)", self.guest.read(CONFIG).decode(), re.M)
        return str(line)

    def state(self) -> dict[str, object]:
        """Return all that a command which fails must leave as it was."""
        self.panel.settle()
        files = ("*/chip */client */invert */idle_* */column_scroll */chain_writes */layout/* "
                 "*/backlight/*/brightness */backlight/*/bl_power")
        return {
            "config": self.guest.read(CONFIG), "overrides": self.guest.read(OVERRIDES).split(),
            "picture": self.panel.screenshot().tobytes(),
            "files": self.guest.run(f"cd {self.driver}; grep -s . {files}", check=False)}
