# SPDX-License-Identifier: GPL-2.0-only
"""Finds the panels that the running kernel knows of, through sysfs."""

from __future__ import annotations

import errno
import fcntl
import os
import re
import struct
import time
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, Iterable, NamedTuple

from ..problem import Problem, naming
from . import chips, overrides
from .files import command_output, read_value

CHIP_NAMES = "|".join(chips.NAMES)
I2C_DEVICES = Path("/sys/bus/i2c/devices")
I2C_SLAVE, I2C_SMBUS = 0x0703, 0x0720
FBIO_WAITFORVSYNC, FBIOBLANK = 0x40044620, 0x4611
BOOT_WAIT_S = 20
NO_PANEL = "no panel is running; 'tinyoled doctor' finds out why"

# The values of a backlight's bl_power file.
POWER_ON, POWER_OFF = "0", "4"
# The ways in which a display can be off. It is asleep after a write to its `sleep` file, while it
# is blanked, and while a DRM program has switched it off.
SWITCHED_OFF, ZERO_BRIGHTNESS, ASLEEP, IDLE = "off", "brightness", "asleep", "idle"


class Multiplexer(NamedTuple):
    """The bus and the address of an I2C multiplexer, and one of its channels."""

    bus: int
    address: int
    channel: int


class Device:
    """A panel's folder in sysfs, such as /sys/bus/i2c/devices/1-003c."""

    def __init__(self, path: Path) -> None:
        self.path = path

    @staticmethod
    def i2c_bus(number: int) -> Device:
        return Device(I2C_DEVICES / f"i2c-{number}")

    @staticmethod
    def on_i2c(bus: int, address: int) -> Device:
        return Device(I2C_DEVICES / f"{bus}-{address:04x}")

    @property
    def name(self) -> str:
        return self.path.name

    @property
    def label(self) -> str:
        """The name that its owner has given it, or ''."""
        return overrides.read(self.name).get("label", read_value(self.path / "of_node/label"))

    @property
    def title(self) -> str:
        return f"{self.name} ({self.label})" if self.label else self.name

    @property
    def bus(self) -> str:
        return self.path.parents[1].name

    @property
    def driver(self) -> str:
        """The name of the driver that is bound to it, or ''."""
        link = self.path / "driver"
        return link.resolve().name if link.exists() else ""

    def has_our_chip(self) -> bool:
        return bool(re.search(CHIP_NAMES, read_value(self.path / "modalias")))

    def is_in_device_tree(self) -> bool:
        return (self.path / "of_node").exists()

    def i2c_address(self) -> tuple[int, int]:
        """Return the number of its I2C bus, and its address there."""
        bus, _, address = self.name.partition("-")
        return int(bus), int(address, 16)

    def channels(self) -> dict[int, int]:
        """If this is a multiplexer, return the number of the bus that each channel is."""
        return {int(link.name.partition("-")[2]): int(os.readlink(link).rpartition("-")[2])
                for link in sorted(self.path.glob("channel-*"))}

    def reset_pin(self) -> int | None:
        """Return the GPIO that the driver holds for the chip's reset. It is the second cell."""
        with suppress(OSError):
            return int.from_bytes((self.path / "of_node/reset-gpios").read_bytes()[4:8], "big")
        return None

    def multiplexer(self) -> Multiplexer | None:
        """Return the multiplexer that it is behind, if there is one."""
        if self.bus != "i2c":
            return None
        bus = self.i2c_address()[0]
        mux = Device((Device.i2c_bus(bus).path / "mux_device").resolve())
        return next((Multiplexer(*mux.i2c_address(), channel)
                     for channel, number in mux.channels().items()
                     if number == bus and re.fullmatch(r"\d+-\w{4}", mux.name)), None)

    def find_file(self, pattern: str) -> Path | None:
        return next(self.path.glob(pattern), None)

    def value(self, pattern: str) -> str:
        """Return the text of the first file that matches a glob pattern, or '' if there is none."""
        path = self.find_file(pattern)
        return read_value(path) if path else ""

    def has_framebuffer(self) -> bool:
        return bool(self.find_file("graphics/fb*"))

    def framebuffer(self) -> Path:
        found = self.find_file("graphics/fb*")
        if not found:
            raise Problem(f"{self.name} has no framebuffer; the kernel's fbdev emulation is off")
        return Path("/dev", found.name)

    def write(self, name: str | Path, value: object) -> None:
        """Write to a sysfs file, in this folder or at a whole path."""
        try:
            with naming(self.path / name):
                (self.path / name).write_text(str(value))
        except OSError as error:
            if error.errno != errno.EROFS:
                raise
            folder = self.path.resolve()
            raise OSError(errno.EROFS, "/sys is read-only here; a container can change the panel's "
                          f"settings after: docker run --volume {folder}:{folder}") from None

    def framebuffer_number(self) -> int:
        return int(self.framebuffer().name.removeprefix("fb"))

    def backlight(self) -> Path:
        return self.path / f"backlight/tinyoled-{self.name}"

    def brightness(self) -> int:
        return int((self.backlight() / "brightness").read_text())

    def set_brightness(self, level: int) -> None:
        self.write(self.backlight() / "brightness", level)

    def set_power(self, value: str) -> None:
        self.write(self.backlight() / "bl_power", value)

    def restart_idle_timers(self) -> None:
        """Any write of the brightness does that. The kernel ignores an unchanged bl_power."""
        self.set_brightness(self.brightness())

    def is_asleep(self) -> bool:
        return read_value(self.path / "client") == "none"

    def ways_off(self) -> list[str]:
        """Return each way in which the display is off. IDLE shows only if it is the only one."""
        holds = {SWITCHED_OFF: read_value(self.backlight() / "bl_power") != POWER_ON,
                 ZERO_BRIGHTNESS: read_value(self.backlight() / "brightness") == "0",
                 ASLEEP: self.is_asleep()}
        holds[IDLE] = (not any(holds.values()) and read_value(self.path / "state") == "dark"
                       and read_value(self.path / "idle_off") != "0")
        return [way for way in holds if holds[way]]

    def is_switched_off(self) -> bool:
        """Return whether its owner has switched it off, in a way that drawing does not undo."""
        return bool({SWITCHED_OFF, ZERO_BRIGHTNESS} & set(self.ways_off()))

    def dark_frame(self) -> bytes:
        width, height = self.size()
        return bytes((width * self.depth() + 7) // 8 * height)

    def depth(self) -> int:
        return int(self.value("graphics/*/bits_per_pixel"))

    def size(self) -> tuple[int, int]:
        """Return the framebuffer's width and height, which are those after any rotation."""
        width, height = map(int, self.value("graphics/*/virtual_size").split(","))
        return width, height

    def layout(self, name: str) -> int:
        return int(self.value(f"layout/{name}"))

    def last_complaint(self) -> str:
        """Return what the driver has last logged about a setting that it refused."""
        said = re.findall(rf"tinyoled {self.name}: (.*(?:allowed|cannot).*)",
                          command_output("dmesg"))
        return str(said[-1]) if said else "see sudo dmesg"

    def drm_minor(self) -> str:
        card = self.find_file("drm/card*")
        return card.name.removeprefix("card") if card else ""

    def debugfs(self, name: str) -> list[str]:
        """Return the lines of one of the driver's files in debugfs, which only root can read."""
        return read_value(Path("/sys/kernel/debug/dri", self.drm_minor(), name)).splitlines()

    def counters(self) -> dict[str, int]:
        """Return the driver's counters from debugfs. They are empty unless this runs as root."""
        return {name: int(count) for name, count in map(str.split, self.debugfs("counters"))}


def by_number(path: Path) -> str:
    """A key for sorting that puts 4-003c before 10-003c."""
    return re.sub(r"\d+", lambda number: number[0].zfill(8), path.name)


def all_panels() -> list[Device]:
    """Return every device with one of our chips, whichever driver it has, if any."""
    devices = [Device(path) for bus in ("i2c", "spi", "platform")
               for path in sorted(Path("/sys/bus", bus, "devices").glob("*"), key=by_number)]
    return [device for device in devices
            if device.has_our_chip() and overrides.read(device.name) != overrides.DISABLED]


def i2c_devices() -> list[Device]:
    return list(map(Device, I2C_DEVICES.glob("[0-9]*-*")))


def running_panels() -> list[Device]:
    """Return the panels that have tinyoled as their driver. There may be none."""
    return [panel for panel in all_panels() if panel.driver == "tinyoled"]


def bound_panels(name: str | None = None) -> list[Device]:
    """Return tinyoled's panels, or only the named one. Raise Problem if there are none."""
    return named_among(running_panels(), name)


def named_among(panels: list[Device], name: str | None) -> list[Device]:
    if not panels:
        raise Problem(NO_PANEL)
    named = [panel for panel in panels if not name or name == panel.name or name == panel.label]
    if not named:
        known = " or ".join(panel.label or panel.name for panel in panels)
        raise Problem(f"no panel is called {name}; try {known}")
    return named


def wait_for_panel(name: str | None) -> None:
    """Wait until this user may draw on a panel. At boot, its driver and udev may still be busy."""
    deadline = time.monotonic() + BOOT_WAIT_S
    while time.monotonic() < deadline:
        with suppress(Problem):
            if os.access(bound_panels(name)[0].framebuffer(), os.W_OK):
                return
        time.sleep(0.25)


def missing_node_message(node: Path | str) -> str:
    return f"{node} does not exist; a container must be given it, as in: docker run --device {node}"


def open_framebuffer(node: Path) -> BinaryIO:
    """Unlike "wb", this mode does not create a file in /dev if the node is missing."""
    try:
        return open(node, "r+b")
    except FileNotFoundError:
        raise FileNotFoundError(errno.ENOENT, missing_node_message(node)) from None


def unblank(node: Path) -> None:
    with open_framebuffer(node) as framebuffer:
        fcntl.ioctl(framebuffer, FBIOBLANK, 0)


def wait_for_picture(node: Path) -> None:
    """Wait until all that has been drawn on a framebuffer has reached the panel."""
    with open_framebuffer(node) as framebuffer:
        fcntl.ioctl(framebuffer, FBIO_WAITFORVSYNC, bytes(4))


def device_answers(bus: int, address: int) -> bool:
    """
    Send an I2C address without data, as i2cdetect does. Raise OSError if that is not possible.
    """
    node = Path(f"/dev/i2c-{bus}")
    if not node.exists():
        command_output("modprobe", "i2c-dev")
    with open(node, "r+b", buffering=0) as device:
        fcntl.ioctl(device, I2C_SLAVE, address)
        try:
            fcntl.ioctl(device, I2C_SMBUS, struct.pack("BBIP", 0, 0, 0, 0))
        except OSError as error:
            if error.errno == errno.EOPNOTSUPP:
                raise
            return False
    return True


def answering_addresses(bus: int, addresses: Iterable[int]) -> list[int]:
    """Return which of the addresses answer, apart from those that a driver has."""
    found = []
    for address in addresses:
        with suppress(OSError):
            if device_answers(bus, address):
                found.append(address)
    return found
