# SPDX-License-Identifier: GPL-2.0-only
"""A running guest, and the host's end of tests/harness/guest_tools/agent.c."""

import os
import re
import shutil
import socket
import struct
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Sequence

from . import build, devicetree
from .host import qemu
from .kernels import Kernel

TIMEOUT_S = 300
BOOT = "loglevel=4 panic=-1 oops=panic nokaslr log_buf_len=1M cryptomgr.notests"


class GuestError(RuntimeError):
    pass


class Guest:
    """
    Unless `realtime`, the guest's clock counts instructions, a nanosecond each, skips idle time,
    and stands still between requests. What a test sees then does not depend on how busy the host
    is, and waiting is free, but CPUs take turns. Only an arm64 guest can run that way.
    """

    def __init__(self, kernel: Kernel, *steps: str, load: Sequence[str] = ("oledemu", "tinyoled"),
                 files: dict[str, bytes] | None = None, shares: dict[str, Path] | None = None,
                 realtime: bool = False, append: str = "", serial: str = "",
                 options: Sequence[str] = ()) -> None:
        self.kernel = kernel
        realtime = realtime or kernel.arch != "arm64"
        self.realtime = realtime
        self.cpus = 2 if realtime or kernel.name == "debug" else 1
        self.folder = Path(tempfile.mkdtemp(prefix="tinyoled-"))
        self.channel, theirs = socket.socketpair()
        self.channel.settimeout(TIMEOUT_S)
        if kernel.arch == "arm64":
            (self.folder / "dtb").write_bytes(devicetree.tree(*steps, cpus=self.cpus))
            machine = [*devicetree.MACHINE, "-M", "virt", "-dtb", f"{self.folder}/dtb",
                       "-device", "virtio-serial-device"]
        else:
            machine = qemu("qemu-system-x86_64", "-m", 512, "-device", "virtio-serial-pci")
        if realtime:
            channel = ["-chardev", f"socket,id=agent,fd={theirs.fileno()}",
                       "-device", "virtserialport,chardev=agent"]
        else:
            channel = ["-semihosting-config", "enable=on,target=native,userspace=on",
                       "-icount", "shift=0,sleep=off"]
        argv = [
            *machine, "-smp", self.cpus, "-kernel", kernel.image,
            "-initrd", build.initramfs(kernel, self.folder, list(load), files or {}),
            "-append", f"console={'ttyAMA0' if kernel.arch == 'arm64' else 'ttyS0'} {BOOT} "
                       f"agent={'virtio' if realtime else 'semihosting'} {append}",
            "-serial", serial or f"file:{self.folder}/console",
            *channel, *options,
        ]
        for tag, path in (shares or {}).items():
            argv += ["-fsdev", f"local,id={tag},path={path},security_model=none,readonly=on,"
                     "multidevs=remap", "-device", f"virtio-9p-device,fsdev={tag},mount_tag={tag}"]
        self.qemu = subprocess.Popen([str(word) for word in argv], pass_fds=[theirs.fileno()],
                                     stdin=subprocess.DEVNULL if realtime else theirs.fileno(),
                                     start_new_session=True)
        theirs.close()
        self.log: list[tuple[int, str]] = []
        for tag in shares or {}:
            # The host's files may be edited meanwhile; Debian's are not.
            cache = "none" if tag == "host" else "loose"
            self.run(f"mount -t 9p -o trans=virtio,ro,msize=512000,cache={cache} {tag} /{tag}")

    def __enter__(self) -> "Guest":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self.qemu.kill()
        self.qemu.wait()
        self.channel.close()
        shutil.rmtree(self.folder, ignore_errors=True)

    def console(self) -> str:
        path = self.folder / "console"
        return path.read_text(errors="replace") if path.exists() else ""

    def receive(self, size: int) -> bytes:
        data = b""
        while len(data) < size:
            part = self.channel.recv(size - len(data))
            if not part:
                raise ConnectionError("the guest has stopped")
            data += part
        return data

    def send(self, operation: str, argument: str, data: bytes = b"") -> None:
        text = argument.encode()
        self.channel.sendall(struct.pack("<3I", ord(operation), len(text), len(data)) + text + data)

    def request(self, operation: str, argument: str, data: bytes = b"") -> tuple[int, bytes]:
        try:
            self.send(operation, argument, data)
            status, size = struct.unpack("<2I", self.receive(8))
            return status, self.receive(size)
        except OSError as error:
            self.qemu.kill()
            self.qemu.wait()
            raise GuestError(f"{argument}: {error}\n{self.console()[-8000:]}") from None

    def run(self, command: str, check: bool = True) -> str:
        status, output = self.request("x", command)
        if status and check:
            raise GuestError(f"{command}: status {status:#x}\n{output.decode(errors='replace')}")
        return output.decode(errors="replace")

    def file_request(self, operation: str, path: str, data: bytes = b"") -> bytes:
        status, output = self.request(operation, path, data)
        if status:
            raise OSError(status, os.strerror(status), path)
        return output

    def read(self, path: str) -> bytes:
        return self.file_request("r", path)

    def write(self, path: str, value: object) -> None:
        self.file_request("w", path, value if isinstance(value, bytes) else f"{value}\n".encode())

    def sleep(self, seconds: float) -> None:
        self.request("s", str(round(seconds * 1e9)))

    def align_clock(self) -> None:
        """
        Wait for the next multiple of four seconds. The kernel's tick, the driver's timers and its
        vblank then have the same phase for a test, whichever tests ran before it.
        """
        if not self.realtime:
            self.request("m", str(4 * 10**9))

    def suspend(self) -> None:
        """Suspend the devices, and resume them."""
        self.write("/sys/module/suspend/parameters/pm_test_delay", 0)
        self.write("/sys/power/pm_test", "devices")
        self.write("/sys/power/state", "freeze")

    def finish(self, command: str) -> str:
        """Run a command that stops the guest, and return all that its console printed."""
        self.send("x", command)
        deadline = time.monotonic() + TIMEOUT_S
        while "reboot: " not in self.console() and self.qemu.poll() is None:
            if time.monotonic() > deadline:
                break
            time.sleep(0.1)
        self.qemu.kill()
        self.qemu.wait()
        return self.console()

    def messages(self) -> list[tuple[int, str]]:
        """Level and text of each kernel message since `log` was last cleared."""
        records = self.request("k", "")[1].decode(errors="replace")
        self.log += [(int(level) & 7, text)
                     for level, text in re.findall(r"^(\d+),[^;]*;(.*)", records, re.M)]
        return self.log


def numbers(text: str) -> dict[str, int]:
    """Lines of 'name value', as a dictionary."""
    return {name: int(value) for name, value in map(str.split, text.splitlines())}
