# SPDX-License-Identifier: GPL-2.0-only
"""A guest in which Debian's programs run, and our own as an install lays them out."""

import io
from pathlib import Path

from PIL import Image

from . import build, debian, prepare
from .guest import Guest
from .host import TOP

PREFIX = "/tmp/local"
HOME = "/tmp/home"
ADDRESS = "192.0.2.23"
ENVIRONMENT = f"PATH={PREFIX}/bin:$PATH PYTHONPATH={PREFIX}/share/tinyoled"

# A guest's user is root already. With this at its top, a script can use the manual's commands.
SUDO = 'sudo() { "$@"; }\n'


def debian_shares(packages: list[str]) -> dict[str, Path]:
    return {"debian": debian.programs(*packages), "host": TOP}


def with_debian(guest: Guest) -> Guest:
    """Makes a guest with those shares ready for in_debian()."""
    guest.run("for tree in dev proc sys tmp; do mount -o rbind /$tree /debian/$tree; done; "
              "mkdir /tmp/host; mount -o bind /host /debian/tmp/host; "
              "for tree in run boot lib/modules; do mount -t tmpfs none /debian/$tree; done")
    return guest


def debian_command(guest: Guest, script: str) -> str:
    """Return a command that runs a shell script with Debian's programs, in /tmp."""
    guest.write("/tmp/script", script)
    return (f"LD_LIBRARY_PATH={prepare.LIBRARIES} PYTHONPYCACHEPREFIX=/tmp/python {ENVIRONMENT} "
            "chroot /debian /bin/dash -ec 'cd /tmp; . ./script'")


def in_debian(guest: Guest, script: str, check: bool = True) -> str:
    return guest.run(debian_command(guest, script), check)


def add_network(guest: Guest) -> None:
    """A guest has no network, so give it an interface that leads nowhere but has an address."""
    guest.write("/tmp/dummy.ko", build.support(guest.kernel, "dummy")["dummy"])
    guest.run(f"insmod /tmp/dummy.ko; ip address add {ADDRESS}/24 dev dummy0; "
              "ip link set dummy0 up")


def add_home(guest: Guest) -> None:
    """Make a home folder, with the host's files where the tutorial puts the clone."""
    guest.run(f"mkdir -p -m 777 {HOME}; ln -sfn /tmp/host {HOME}/tinyoled")


def save(guest: Guest, path: str, picture: Image.Image) -> None:
    file = io.BytesIO()
    picture.convert("RGB").save(file, "png")
    guest.write(path, file.getvalue())


def stage(guest: Guest) -> None:
    """Install the command in a guest, unless an earlier test has. Its bytecode then stays valid."""
    if not guest.request("r", f"{PREFIX}/bin/tinyoled")[0]:
        return
    package = TOP / "scripts/python/tinyoled"
    files = {"bin/tinyoled": (TOP / "scripts/tinyoled").read_bytes(),
             **{f"lib/tinyoled/{name}": build.run_files()[name] for name in build.RUN_FILES},
             **{f"share/tinyoled/tinyoled/{path.relative_to(package)}": path.read_bytes()
                for path in package.rglob("*.py")}}
    folders = sorted({f"{PREFIX}/{Path(name).parent}" for name in files})
    guest.run(f"mkdir -p {' '.join(folders)}; mkdir -p -m 1777 /dev/shm")
    for name, data in files.items():
        guest.write(f"{PREFIX}/{name}", data)
    guest.run(f"chmod -R a+rX {PREFIX}; chmod 755 {PREFIX}/bin/* {PREFIX}/lib/tinyoled/*")
