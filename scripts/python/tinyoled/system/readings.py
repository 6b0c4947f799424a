# SPDX-License-Identifier: GPL-2.0-only
"""Reads what `tinyoled stats` shows. It starts no programs, because that would be too slow."""

from __future__ import annotations

import fcntl
import os
import re
import socket
import struct
import time
from contextlib import suppress
from pathlib import Path

from .files import read_value

PROC, SYS = Path("/proc"), Path("/sys")
SIOCGIFFLAGS, SIOCGIFADDR = 0x8913, 0x8915
IFF_LOOPBACK, IFF_RUNNING = 0x8, 0x40
# The addresses of containers' and virtual machines' bridges are of no use from outside.
# Docker names its own after a network's ID, unlike an owner's br-lan.
INTERNAL_INTERFACE = re.compile(r"br-[0-9a-f]{12}$|docker|veth|virbr|lx[cd]|hassio|cni|podman")
# In /proc/net/if_inet6: an address that is valid everywhere, and one that changes for privacy.
SCOPE_GLOBAL, IFA_F_TEMPORARY = "00", 0x01


def ask_interface(sock: socket.socket, request: int, name: str) -> bytes:
    """Return the value in a struct ifreq, which follows the interface's name."""
    return fcntl.ioctl(sock, request, struct.pack("16s24x", os.fsencode(name)))[16:]


def usual_interfaces() -> list[str]:
    """Return those with a default route, the best first, and then all but the internal ones."""
    routes = [line.split() for line in read_value(PROC / "net/route").splitlines()[1:]]
    by_metric = sorted((int(route[6]), route[0]) for route in routes if route[7] == "00000000")
    others = [name for _, name in socket.if_nameindex() if not INTERNAL_INTERFACE.match(name)]
    return [*(name for _, name in by_metric), *others]


def network(interface: str | None = None) -> tuple[str | None, str | None]:
    """Return this interface, or else the first that is in use, and its address. IPv4 is better."""
    names = [interface] if interface else []
    with suppress(OSError), socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
        names = names or usual_interfaces()
        for name in names:
            with suppress(OSError):
                flags, = struct.unpack_from("H", ask_interface(sock, SIOCGIFFLAGS, name))
                if flags & IFF_RUNNING and (interface or not flags & IFF_LOOPBACK):
                    return name, socket.inet_ntoa(ask_interface(sock, SIOCGIFADDR, name)[4:8])

    for line in read_value(PROC / "net/if_inet6").splitlines():
        address, _, _, scope, flags, name = line.split()
        if scope == SCOPE_GLOBAL and not int(flags, 16) & IFA_F_TEMPORARY and name in names:
            return name, socket.inet_ntop(socket.AF_INET6, bytes.fromhex(address))
    return interface, None


def bytes_through(interface: str | None, direction: str) -> int | None:
    """Return how many bytes an interface has received, for "rx", or sent, for "tx"."""
    count = read_value(SYS / f"class/net/{interface}/statistics/{direction}_bytes")
    return int(count) if count else None


def uptime() -> float | None:
    seconds = read_value(PROC / "uptime").partition(" ")[0]
    return float(seconds) if seconds else None


def cpu_ticks() -> tuple[int, int]:
    """Return the time that the CPUs have worked since the boot, and the time in all."""
    line = read_value(PROC / "stat").partition("\n")[0]
    ticks = [int(word) for word in line.split()[1:9]]  # The later ones are part of these.
    return sum(ticks) - sum(ticks[3:5]), sum(ticks)    # idle, and waiting for a disk


def temperature_file() -> Path | None:
    """Return the file of the processor's sensor, or else of the first thermal zone."""
    zones = sorted(SYS.glob("class/thermal/thermal_zone*"))
    sensors = {zone / "temp": read_value(zone / "type") for zone in zones}
    sensors.update({chip / "temp1_input": read_value(chip / "name")
                    for chip in SYS.glob("class/hwmon/hwmon*")})
    files = [path for path, name in sensors.items() if re.search("cpu|soc|pkg|core|k10", name)]
    files += [zone / "temp" for zone in zones]
    return next((path for path in files if read_value(path)), None)


def memory_in_use() -> float | None:
    found = re.match(r"MemTotal: +(\d+).*?MemAvailable: +(\d+)", read_value(PROC / "meminfo"), re.S)
    return 100 - 100 * int(found[2]) / int(found[1]) if found else None


def disk_in_use(path: str = "/") -> float | None:
    """As in df, the blocks that are reserved for root do not count."""
    disk = os.statvfs(path)
    used = disk.f_blocks - disk.f_bfree
    return 100 * used / (used + disk.f_bavail) if used + disk.f_bavail else None


class CpuLoad:
    """Each reading is the mean in per cent since the one before, or since this was created."""

    def __init__(self) -> None:
        self.ticks = cpu_ticks()

    def __call__(self) -> float | None:
        before, self.ticks = self.ticks, cpu_ticks()
        busy, total = (now - then for now, then in zip(self.ticks, before))
        return 100 * busy / total if total else None


class Temperature:
    """Reads the processor's temperature in degrees Celsius."""

    def __init__(self) -> None:
        self.sensor: Path | None = None

    def __call__(self) -> float | None:
        # At boot, the sensor's driver may be loaded after this program has started.
        self.sensor = self.sensor or temperature_file()
        millidegrees = read_value(self.sensor) if self.sensor else ""
        return int(millidegrees) / 1000 if millidegrees else None


class Traffic:
    """Each reading is the mean in bytes a second since the one before."""

    def __init__(self, interface: str | None, direction: str) -> None:
        self.interface, self.direction = interface, direction
        self.last = self.count()

    def count(self) -> tuple[str | None, int | None, float]:
        name = self.interface or network()[0]
        return name, bytes_through(name, self.direction), time.monotonic()

    def __call__(self) -> float | None:
        (old_name, before, then), self.last = self.last, self.count()
        name, count, now = self.last
        # A counter starts again when its interface does.
        if name != old_name or before is None or count is None or count < before or now <= then:
            return None
        return (count - before) / (now - then)
