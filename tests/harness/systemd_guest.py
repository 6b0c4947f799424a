# SPDX-License-Identifier: GPL-2.0-only
"""
A guest with Debian's real systemd and getty.

systemd runs as the first process of a new PID namespace. Its /etc is in memory and outlasts it, so
starting it again stands in for a reboot.
"""

import shlex
from contextlib import contextmanager
from typing import Callable, Iterator, Sequence

from . import prepare, staging
from .guest import Guest
from .kernels import Kernel

# systemd empties /tmp and hides it from services. /boot is the other place that can be written.
COMMAND, HOME = "/boot/local/bin/tinyoled", "/boot/home"
FONT = "/boot/my 100%h \"odd\" ${HOME}'s\\ fönt ;.psf.gz"
PREPARE = f"""
    cd /debian
    for tree in etc var; do cp -a $tree boot; mount -o bind boot/$tree $tree; done
    mount -t cgroup2 none sys/fs/cgroup
    echo root:x:0:0::/:/bin/dash > etc/passwd; printf 'root:x:0:\\nvideo:x:44:pi\\n' > etc/group
    printf 'i2c:x:99:\\ngpio:x:98:pi\\npi:x:1000:\\n' >> etc/group
    echo pi:x:1000:1000::{HOME}:/bin/dash >> etc/passwd
    echo 0123456789abcdef0123456789abcdef > etc/machine-id
    cp -a {staging.PREFIX} boot
    cp usr/share/consolefonts/spleen-6x12.psfu.gz .{shlex.quote(FONT)}"""


def wait_until(guest: Guest, is_done: Callable[[], object], seconds: int = 240) -> None:
    for _ in range(seconds):
        guest.sleep(1)
        if is_done():
            return
    raise AssertionError(guest.run("ps; dmesg | tail -40"))


def processes(guest: Guest) -> str:
    return guest.run("ps -o user,args")


def start_systemd(guest: Guest) -> None:
    guest.run("mount -t tmpfs -o mode=755 none /debian/run; "
              "chroot /debian /usr/bin/unshare --pid --fork --mount-proc /lib/systemd/systemd "
              "--unit=multi-user.target > /dev/null 2>&1 & echo $! > /debian/boot/pid")


def systemd_pid(guest: Guest) -> int:
    """pidof would also find the children that systemd has just forked."""
    return int(guest.run("pid=$(cat /debian/boot/pid); cat /proc/$pid/task/$pid/children"))


def in_system(guest: Guest, command: str) -> str:
    return guest.run("chroot /debian /usr/bin/nsenter --pid --mount --root "
                     f"--target {systemd_pid(guest)} {command}")


@contextmanager
def systemd_guest(kernel: Kernel, options: Sequence[str] = ()) -> Iterator[Guest]:
    with Guest(kernel, shares=staging.debian_shares(prepare.SYSTEMD_PROGRAMS),
               realtime=True, options=options) as guest:
        staging.stage(staging.with_debian(guest))
        guest.run(PREPARE)
        yield guest
