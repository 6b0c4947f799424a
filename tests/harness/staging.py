# SPDX-License-Identifier: GPL-2.0-only
"""A guest in which Debian's programs run, and our own as an install lays them out."""

import functools
import importlib.util
import io
import marshal
import struct
import sys
import tarfile
from pathlib import Path

from PIL import Image

from . import build, debian, prepare
from .guest import Guest
from .host import TOP

PREFIX = "/tmp/local"
HOME = "/tmp/home"
PACKAGE = TOP / "scripts/python/tinyoled"
ADDRESS = "192.0.2.23"
ENVIRONMENT = f"PATH={PREFIX}/bin:$PATH PYTHONPATH={PREFIX}/share/tinyoled"

# A guest's user is root already. With this at its top, a script can use the manual's commands.
SUDO = 'sudo() { "$@"; }\n'


def debian_shares(packages: list[str]) -> dict[str, Path]:
    return {"debian": debian.programs(*packages), "host": TOP}


def unpack(guest: Guest, folder: str, files: dict[str, bytes]) -> None:
    """Write many files in one request. They all get the time 0."""
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w") as tar:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            tar.addfile(entry, io.BytesIO(data))
    guest.write("/tmp/files.tar", archive.getvalue())
    guest.run(f"mkdir -p {folder}; tar xf /tmp/files.tar -C {folder}; rm /tmp/files.tar")


@functools.cache
def package_bytecode() -> dict[str, bytes]:
    """Return the package's .pyc files, for the host's tree and for the copy that stage() makes."""
    files = {}
    for path in PACKAGE.rglob("*.py"):
        source, name = path.read_bytes(), path.relative_to(PACKAGE.parent).with_suffix("")
        code = marshal.dumps(compile(source, path.name, "exec", dont_inherit=True))
        for folder, time in [("tmp/host/scripts/python", int(path.stat().st_mtime)),
                             (f"{PREFIX[1:]}/share/tinyoled", 0)]:
            header = importlib.util.MAGIC_NUMBER + struct.pack("<3I", 0, time, len(source))
            files[f"{folder}/{name}.{sys.implementation.cache_tag}.pyc"] = header + code
    return files


def add_bytecode(guest: Guest, folder: str) -> None:
    """Fill a folder for PYTHONPYCACHEPREFIX. The host compiles far faster than a guest does."""
    guest.run(f"mkdir -p -m 777 {folder}")
    if not guest.request("x", "test -d /debian/bytecode/usr")[0]:
        unpack(guest, folder, package_bytecode())
        guest.run(f"ln -sfn /bytecode/usr {folder}/usr")


def with_debian(guest: Guest) -> Guest:
    """Makes a guest with those shares ready for in_debian()."""
    guest.run("for tree in dev proc sys tmp; do mount -o rbind /$tree /debian/$tree; done; "
              "mkdir /tmp/host; mount -o bind /host /debian/tmp/host; "
              "for tree in run boot lib/modules; do mount -t tmpfs none /debian/$tree; done")
    add_bytecode(guest, "/tmp/python")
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
    add_bytecode(guest, f"{HOME}/.cache")


def save(guest: Guest, path: str, picture: Image.Image) -> None:
    file = io.BytesIO()
    picture.convert("RGB").save(file, "png")
    guest.write(path, file.getvalue())


def load(guest: Guest, path: str) -> Image.Image:
    return Image.open(io.BytesIO(guest.read(path)))


def stage(guest: Guest) -> None:
    """Install the command in a guest, unless an earlier test has. Its bytecode then stays valid."""
    if not guest.request("r", f"{PREFIX}/bin/tinyoled")[0]:
        return
    files = {"bin/tinyoled": (TOP / "scripts/tinyoled").read_bytes(),
             **{f"lib/tinyoled/{name}": build.run_files()[name] for name in build.RUN_FILES},
             **{f"share/tinyoled/tinyoled/{path.relative_to(PACKAGE)}": path.read_bytes()
                for path in PACKAGE.rglob("*.py")}}
    unpack(guest, PREFIX, files)
    guest.run("mkdir -p -m 1777 /dev/shm")
    guest.run(f"chmod -R a+rX {PREFIX}; chmod 755 {PREFIX}/bin/* {PREFIX}/lib/tinyoled/*")
