# SPDX-License-Identifier: GPL-2.0-only
"""Two other programs that drive real panels: the in-tree ssd130x, and luma.oled."""

from luma.oled import device
from PIL import Image

from . import build
from .guest import Guest

UPRIGHT = "solomon,page-offset = <0>; solomon,com-invdir;"


def node(properties: str = UPRIGHT, compatible: str = "solomon,ssd1306", spi: bool = False,
         spi_hz: int = 10000000) -> str:
    """Source for a node with a mainline compatible."""
    wires = (f"oled@0 {{ reg = <0>; spi-max-frequency = <{spi_hz}>; dc-gpios = <&gpio 24 0>; "
             "reset-gpios = <&gpio 25 1>;" if spi else "oled@3c { reg = <0x3c>;")
    return (f'&{"spi0" if spi else "i2c1"} {{ status = "okay"; {wires} '
            f'compatible = "{compatible}"; {properties} }}; }}; '
            '&spidev0 { status = "disabled"; };')


def load_ssd130x(guest: Guest) -> None:
    for path in build.ssd130x_modules(guest.kernel):
        guest.write(f"/modules/{path.name}", path.read_bytes())
        guest.run(f"insmod /modules/{path.name}")


def unload_ssd130x(guest: Guest) -> None:
    guest.run("rmmod ssd130x_spi ssd130x_i2c ssd130x")


class Luma:
    """luma.oled, with this object as its serial port."""

    def __init__(self, chip: str = "ssd1306", size: tuple[int, int] = (128, 64)) -> None:
        self.transfers: list[tuple[bool, bytes]] = []  # is it data, and the bytes
        self.device = getattr(device, chip)(self, width=size[0], height=size[1])

    def command(self, *values: int) -> None:
        self.transfers.append((False, bytes(values)))

    def data(self, values: list[int]) -> None:
        self.transfers.append((True, bytes(values)))

    def cleanup(self) -> None:
        self.transfers.clear()

    def display(self, picture: Image.Image) -> list[tuple[bool, bytes]]:
        """Show a picture, and return every transfer since the last one."""
        self.device.display(picture)
        transfers, self.transfers = self.transfers, []
        return transfers
