# SPDX-License-Identifier: GPL-2.0-only
"""The kernels that the driver is built for: Debian's own, or built from Debian's source."""

import re
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from .debian import Unavailable, archive, host_arch
from .host import JOBS, cached, digest, run, say

CONFIGS = Path(__file__).parent / "config"
BACKPORTS = "trixie-backports"

# Debian's name for an architecture: the kernel's name, and the compiler's prefix.
TOOLCHAINS = {
    "arm64": ("arm64", "aarch64-linux-gnu-"),
    "armel": ("arm", "arm-linux-gnueabi-"),
    "amd64": ("x86", "x86_64-linux-gnu-"),
}


@dataclass(frozen=True)
class Kernel:
    name: str
    kdir: Path
    image: Path
    root: Path  # holds lib/modules
    arch: str = "arm64"

    @property
    def release(self) -> str:
        return (self.kdir / "include/generated/utsrelease.h").read_text().split('"')[1]

    def make(self, *argv: object) -> str:
        arch, prefix = TOOLCHAINS[self.arch]
        return run("make", "-C", self.kdir, JOBS, f"ARCH={arch}", f"CROSS_COMPILE={prefix}", *argv)


def version_key(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]


def newest_whole(offered: list[str], series: str, flavour: str) -> list[str]:
    """
    The image and both header packages of the newest kernel that has all three. The metapackages
    will not do: until an update is signed, they name a kernel whose headers are gone.
    """
    abis = re.findall(rf"^linux-headers-({re.escape(series)}\.\S+)-common$", "\n".join(offered),
                      re.M)
    for abi in sorted(abis, key=version_key, reverse=True):
        for signing in "", "-unsigned":
            wanted = [f"linux-image-{abi}-{flavour}{signing}", f"linux-headers-{abi}-{flavour}",
                      f"linux-headers-{abi}-common"]
            if set(wanted).issubset(offered):
                return wanted
    raise Unavailable(f"the mirror has no {series} kernel with headers for {flavour}")


def packages(series: str, arch: str, flavour: str) -> list[str]:
    return newest_whole(archive(arch).find(r"^linux-\S+", "pkgnames"), series, flavour)


def stock(series: str, arch: str = "arm64", flavour: str = "arm64") -> Kernel:
    """Debian's binary kernel of a series, with its headers."""
    def fill(path: Path) -> None:
        say(f"Downloading Debian's {series} kernel for {flavour}")
        apt = archive(arch)
        image, headers, common = packages(series, arch, flavour)
        apt.unpack(path, image, headers, common)
        archive(host_arch()).unpack(path, apt.find(r"linux-kbuild-\S+", "depends", headers)[0])
        kdir = path / "usr/src" / headers
        makefile = kdir / "Makefile"
        makefile.write_text(makefile.read_text().replace(" /usr/src/", f" {path}/usr/src/"))
        (kdir / "vmlinux").unlink(missing_ok=True)  # or the build asks for pahole

    path = cached(f"stock-{series}-{flavour}", fill)
    return Kernel(series if arch == "arm64" else f"{series}-{flavour}",
                  next(path.glob(f"usr/src/linux-headers-*-{flavour}")),
                  next(path.glob("boot/vmlinuz-*")), path, arch)


def newest_series() -> str:
    apt = archive(host_arch(), BACKPORTS)
    return max(apt.find(r"^linux-source-(\d+\.\d+)$", "pkgnames"), key=version_key)


def fetch_tarball(series: str, into: Path) -> Path:
    for suite in ("", BACKPORTS):
        with suppress(Unavailable):
            archive(host_arch(), suite).unpack(into, f"linux-source-{series}")
            return into / f"usr/src/linux-source-{series}.tar.xz"
    # A superseded series stays listed as a source package, of which only the tarball is left.
    apt = archive(host_arch(), BACKPORTS)
    with suppress(Unavailable):
        versions = apt.find(rf"^Version: ({re.escape(series)}\.\S+)", "showsrc", "linux")
        apt.get("source", "--download-only", f"linux={max(versions, key=version_key)}", cwd=into)
    tarball = next(into.glob("*.orig.tar.xz"), None)
    if not tarball:
        raise Unavailable(f"the mirror has no source for Linux {series}")
    return tarball


def source(series: str, *only: str) -> Path:
    """Debian's kernel source: all of it, or just the paths named."""
    def fill(path: Path) -> None:
        say(f"Downloading and unpacking the Linux {series} source")
        download = path / "download"
        download.mkdir()
        run("tar", "-x", "-I", "xz -T0", "-f", fetch_tarball(series, download), "-C", path,
            "--strip-components=1", "--wildcards", "--no-wildcards-match-slash",
            *(f"*/{member}" for member in only))
        shutil.rmtree(download)

    return cached(f"source-{series}" + (f"-{digest(' '.join(only))}" if only else ""), fill)


def configure(name: str, tree: Path, out: Path, options: str) -> Kernel:
    """Apply options to allnoconfig, and insist that each of them took."""
    wanted = out / "wanted.config"
    wanted.write_text(options)
    Kernel(name, tree, out, out).make(f"O={out}", f"KCONFIG_ALLCONFIG={wanted}", "allnoconfig")
    accepted = (out / ".config").read_text().split()
    lost = set(re.findall(r"^CONFIG_.*", options, re.M)).difference(accepted)
    if lost:
        raise RuntimeError(f"kernel {name} did not accept {', '.join(sorted(lost))}")
    return Kernel(name, out, out / "arch/arm64/boot/Image", out / "root")


def built(name: str, series: str, *fragments: str) -> Kernel:
    options = "".join((CONFIGS / f"{fragment}.config").read_text() for fragment in fragments)

    def fill(path: Path) -> None:
        kernel = configure(name, source(series), path, options)
        say(f"Building the {name} kernel, once: 5 to 10 minutes on two cores")
        kernel.make("Image", "modules")
        kernel.make(f"INSTALL_MOD_PATH={kernel.root}", "modules_install")

    path = cached(f"built-{series}-{digest(options)}", fill)
    return Kernel(name, path, path / "arch/arm64/boot/Image", path / "root")


def by_name(name: str) -> Kernel:
    """'6.1', '6.12', 'debug', 'newest', or any other series that the mirror has source for."""
    if name in ("6.1", "6.12"):
        return stock(name)
    if name == "debug":
        return built(name, "6.12", "guest", "debug")
    return built(name, newest_series() if name == "newest" else name, "guest")
