# SPDX-License-Identifier: GPL-2.0-only
"""Reads what `tinyoled stats` shows. It starts no programs, because that would be too slow."""

from __future__ import annotations

import fcntl
import os
import re
import socket
import struct
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from .files import read_value

PROC, SYS = Path("/proc"), Path("/sys")
SIOCGIFFLAGS, SIOCGIFADDR = 0x8913, 0x8915
IFF_LOOPBACK, IFF_RUNNING = 0x8, 0x40
# The addresses of containers' and virtual machines' bridges are of no use from outside.
INTERNAL_INTERFACES = ("docker", "br-", "veth", "virbr", "lxc", "hassio", "cni", "podman")
# In /proc/net/if_inet6: an address that is valid everywhere, and one that changes for privacy.
SCOPE_GLOBAL, IFA_F_TEMPORARY = "00", 0x01


class Readings(NamedTuple):
    """Each number is a percentage, or degrees Celsius. None means that it is not known."""

    host: str
    address: str | None
    cpu: float | None
    temperature: float | None
    memory: float | None
    disk: float | None


def ask_interface(sock: socket.socket, request: int, name: str) -> bytes:
    """Return the value in a struct ifreq, which follows the interface's name."""
    return fcntl.ioctl(sock, request, struct.pack("16s24x", os.fsencode(name)))[16:]


def ip_address() -> str | None:
    """Return the IPv4 address of the default route's interface, or another that is in use."""
    routes = [line.split() for line in read_value(PROC / "net/route").splitlines()[1:]]
    by_metric = sorted((int(route[6]), route[0]) for route in routes if route[7] == "00000000")
    with suppress(OSError), socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
        for _, name in [*by_metric, *socket.if_nameindex()]:
            with suppress(OSError):
                flags, = struct.unpack_from("H", ask_interface(sock, SIOCGIFFLAGS, name))
                if (flags & (IFF_LOOPBACK | IFF_RUNNING) == IFF_RUNNING
                        and not name.startswith(INTERNAL_INTERFACES)):
                    return socket.inet_ntoa(ask_interface(sock, SIOCGIFADDR, name)[4:8])

    for line in read_value(PROC / "net/if_inet6").splitlines():
        address, _, _, scope, flags, name = line.split()
        if (scope == SCOPE_GLOBAL and not int(flags, 16) & IFA_F_TEMPORARY
                and not name.startswith(INTERNAL_INTERFACES)):
            return socket.inet_ntop(socket.AF_INET6, bytes.fromhex(address))
    return None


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


def disk_in_use() -> float | None:
    """As in df, the blocks that are reserved for root do not count."""
    disk = os.statvfs("/")
    used = disk.f_blocks - disk.f_bfree
    return 100 * used / (used + disk.f_bavail) if used + disk.f_bavail else None


class Monitor:
    """Takes readings. The CPU load is the mean since the reading before, or since its creation."""

    def __init__(self) -> None:
        self.ticks = cpu_ticks()
        self.sensor = temperature_file()

    def read(self) -> Readings:
        before, self.ticks = self.ticks, cpu_ticks()
        busy, total = (now - then for now, then in zip(self.ticks, before))
        # At boot, the sensor's driver may be loaded after this program has started.
        self.sensor = self.sensor or temperature_file()
        millidegrees = read_value(self.sensor) if self.sensor else ""
        return Readings(os.uname().nodename, ip_address(), 100 * busy / total if total else None,
                        int(millidegrees) / 1000 if millidegrees else None, memory_in_use(),
                        disk_in_use())
