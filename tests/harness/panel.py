# SPDX-License-Identifier: GPL-2.0-only
"""One emulated panel in a guest, as the emulator sees it and as the driver does."""

import functools
from dataclasses import dataclass

from PIL import Image

from . import devicetree, panel_types, pictures
from .guest import Guest, numbers

EMULATOR = "/sys/kernel/debug/oledemu"

# Empties the console and hides its cursor, for a picture that stays the same.
CLEAR = b"\033c\033[?25l"


@dataclass
class Event:
    start: int
    end: int
    kind: str  # Command, Data, Read, Line, or X for refused
    size: int
    pixels_hash: int
    data: bytes


class Panel:
    def __init__(self, guest: Guest, panel_type: str = "ssd1306 128x64", slot: int = 0,
                 spi: bool = False, **fields: int) -> None:
        self.guest = guest
        self.folder = f"{EMULATOR}/{slot}"
        built = {**(panel_types.SPI_WIRES if spi else panel_types.I2C_WIRES),
                 **panel_types.fields(panel_type)}
        self.set(new=1, **built)
        self.set(**fields)
        built.update(fields)
        self.size = built["width"], built["height"]
        self.wiring = built
        self.bus = "spi" if spi else "i2c"
        if built["bus"] == panel_types.PARALLEL:
            self.bus = "platform"
        self.driver = f"/sys/bus/{self.bus}/drivers/tinyoled"

    # The emulator's side.

    def set(self, **fields: int) -> None:
        self.guest.write(f"{self.folder}/state", " ".join(f"{k}={v}" for k, v in fields.items()))

    def state(self) -> dict[str, int]:
        """
        Return the emulator's fields: the chip's registers, the wiring, faults and measurements.
        """
        return numbers(self.guest.read(f"{self.folder}/state").decode())

    def screenshot(self) -> Image.Image:
        return pictures.from_bits(self.size, self.guest.read(f"{self.folder}/pixels"))

    def take_reports(self) -> list[str]:
        """Return and clear the model's reports of anything that a datasheet forbids."""
        reports = self.guest.read(f"{self.folder}/reports").decode().splitlines()
        self.guest.write(f"{self.folder}/reports", "")
        return reports

    def feed(self, *values: int, data: bool = False) -> None:
        """Send bytes straight to the chip, as another program on the bus would."""
        self.guest.write(f"{self.folder}/feed", bytes([data, *values]))

    def record(self, pixels: bool = False) -> None:
        """
        Restart the event log and the measurements. With `pixels`, each event hashes the picture.
        """
        self.guest.write(f"{self.folder}/log", "")
        self.set(logging=1 + pixels, clocks=0, bytes=0, transfers=0, reads=0, wire_ns=0,
                 longest_ns=0, longest_len=0, model_ns=0, blinks=0)

    def events(self) -> list[Event]:
        lines = [line.split(" ") for line in
                 self.guest.read(f"{self.folder}/log").decode().splitlines()]
        return [Event(int(start), int(end), kind, int(size), int(pixels_hash), bytes.fromhex(data))
                for start, end, kind, size, pixels_hash, data in lines]

    def stray_pixels(self, *frames: Image.Image) -> tuple[int, int, int, int] | None:
        """
        Return the box round any pixels that, since record(pixels=True), matched none of the frames.
        """
        drawn = zip(*map(pictures.to_bits, frames))
        seen = self.guest.read(f"{self.folder}/seen")
        box: tuple[int, int, int, int] | None = pictures.from_bits(self.size, bytes(
            states & ~sum({1 + bit for bit in bits}) != 0
            for states, bits in zip(seen, drawn))).getbbox()
        return box

    def settle(self, quiet: float = 0.1) -> dict[str, int]:
        """Wait until the bus has been idle for a while, and return the state."""
        for _ in range(200):
            self.guest.sleep(quiet)
            state = self.state()
            if state["now"] - state["active_at"] >= quiet * 1e9:
                return state
        raise TimeoutError("the bus does not go quiet")

    # The driver's side.

    @functools.cached_property
    def name(self) -> str:
        """Behind a multiplexer, this is known only once the kernel has numbered the channels."""
        bus, address = self.wiring["bus"], self.wiring["address"]
        if self.bus != "i2c":
            return f"spi{bus - panel_types.SPI}.{address}" if self.bus == "spi" else "parallel"
        if "mux" in self.wiring:
            link = "/sys/bus/i2c/devices/{bus}-{mux:04x}/channel-{channel}".format(**self.wiring)
            bus = int(self.guest.run(f"readlink {link}").rpartition("-")[2])
        return f"{bus}-{address:04x}"

    @property
    def device(self) -> str:
        return f"/sys/bus/{self.bus}/devices/{self.name}"

    @property
    def backlight(self) -> str:
        return f"/sys/class/backlight/tinyoled-{self.name}"

    def node(self, pattern: str) -> str:
        return self.guest.run(f"ls -d {self.device}/{pattern}").split("/")[-1].strip()

    @functools.cached_property
    def fb(self) -> str:
        return "/dev/" + self.node("graphics/fb*")

    def card(self) -> str:
        return "/dev/dri/" + self.node("drm/card*")

    def bound_to(self) -> str:
        return self.guest.run(f"readlink {self.device}/driver", check=False).split("/")[-1].strip()

    def debugfs(self, name: str) -> dict[str, int]:
        minor = self.card().removeprefix("/dev/dri/card")
        return numbers(self.guest.read(f"/sys/kernel/debug/dri/{minor}/{name}").decode())

    def counters(self) -> dict[str, int]:
        return self.debugfs("counters")

    def setting(self, name: str) -> str:
        return self.guest.read(f"{self.device}/{name}").decode().strip()

    def configure(self, **settings: object) -> None:
        for name, value in settings.items():
            folder = self.backlight if name in ("brightness", "bl_power") else self.device
            self.guest.write(f"{folder}/{name}", value)

    def blank(self, level: int) -> None:
        self.guest.write(f"/sys/class/graphics/{self.fb.removeprefix('/dev/')}/blank", level)

    def draw(self, picture: Image.Image, depth: int = 32) -> None:
        self.guest.write(self.fb, pictures.encode(picture, depth))

    def draw_first_frame(self) -> None:
        """
        Draw a black frame. That initialises the chip again, and starts the background refresh.
        """
        self.guest.write(self.fb, bytes(len(self.guest.read(self.fb))))
        self.guest.run(f"guest fb {self.fb} vsync")
        self.set(blinks=0)

    def play(self, frames: list[Image.Image], period: float, how: str = "write",
             count: int = 0) -> list[tuple[int, int]]:
        """Rewrite the whole frame each period. Returns when each write began and ended."""
        self.guest.write("/tmp/frames", b"".join(map(pictures.encode, frames)))
        output = self.guest.run(f"guest play {how} {self.fb} /tmp/frames {count or len(frames)} "
                                f"{round(period * 1e6)}")
        return [(int(began), int(ended)) for began, ended in map(str.split, output.splitlines())]

    def take_console(self, cursor: bool = False) -> None:
        self.guest.run(f"guest fb {self.fb} console")
        self.guest.write("/dev/tty1", b"\033c" if cursor else CLEAR)


def load_tree(guest: Guest, *steps: str) -> None:
    """Replace the guest's buses with those of the board after these steps."""
    guest.write(f"{EMULATOR}/tree", devicetree.tree(*steps, cpus=guest.cpus))
