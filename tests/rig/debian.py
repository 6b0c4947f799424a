# SPDX-License-Identifier: GPL-2.0-only
"""Debian packages of any architecture or suite, without touching the host's own."""

import functools
import re
import tempfile
from pathlib import Path

from .host import CACHE, Failed, cached, digest, locked, run, say

KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"


class Unavailable(RuntimeError):
    """The mirror does not offer what was asked for."""


def mirror() -> str:
    """The address that the host's apt uses for Debian's main archive."""
    found = run("apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian").split()
    if not found:
        raise Unavailable("apt knows no Debian mirror; run 'apt-get update'")
    return found[0]


@functools.cache
def host_arch() -> str:
    return run("dpkg", "--print-architecture").strip()


class Archive:
    """A private apt state: the host's suites, or one other suite of its mirror."""

    def __init__(self, arch: str, suite: str = "") -> None:
        state = CACHE / f"apt-{arch}-{suite or 'host'}"
        for folder in ("lists/partial", "archives/partial"):
            (state / folder).mkdir(parents=True, exist_ok=True)
        (state / "status").touch()
        self.state = state
        settings = {
            "Dir::State::lists": state / "lists",
            "Dir::State::status": state / "status",
            "Dir::Cache": state,
            "Dir::Cache::pkgcache": "pkgcache.bin",
            "APT::Architecture": arch,
            "APT::Architectures": arch,
            "APT::Sandbox::User": "root",
            "Debug::NoLocking": "true",
        }
        if suite:
            source = f"[signed-by={KEYRING}] {mirror()} {suite} main\n"
            (state / "sources.list").write_text(f"deb {source}deb-src {source}")
            settings["Dir::Etc::sourcelist"] = state / "sources.list"
            settings["Dir::Etc::sourceparts"] = "/dev/null"
        self.options = [f"-o{key}={value}" for key, value in settings.items()]
        self.get("update")

    def get(self, *argv: str, cwd: Path | None = None) -> str:
        try:
            with locked(self.state):
                return run("apt-get", *self.options, *argv, cwd=cwd)
        except Failed as error:
            raise Unavailable(str(error)) from None

    def find(self, pattern: str, *query: str) -> list[str]:
        """The matches of a pattern in the answer to an apt-cache query."""
        try:
            found = re.findall(pattern, run("apt-cache", *self.options, *query), re.M)
        except Failed:
            found = []
        if not found:
            raise Unavailable(f"apt-cache {' '.join(query)}: nothing matches {pattern}")
        return found

    def unpack(self, into: Path, *packages: str) -> None:
        with tempfile.TemporaryDirectory(dir=CACHE) as folder:
            self.get("download", *packages, cwd=Path(folder))
            for deb in Path(folder).glob("*.deb"):
                run("dpkg-deb", "-x", deb, into)

    def closure(self, *packages: str) -> list[str]:
        """The packages, and all that they depend on."""
        plan = self.get("install", "--simulate", "--no-install-recommends", *packages)
        return re.findall(r"^Inst (\S+)", plan, re.M)


@functools.cache
def archive(arch: str, suite: str = "") -> Archive:
    return Archive(arch, suite)


def programs(*packages: str, arch: str = "arm64") -> Path:
    """A directory holding packages for the guest, and their dependencies."""
    def fill(path: Path) -> None:
        say(f"Downloading {', '.join(packages)} for the guest")
        apt = archive(arch)
        apt.unpack(path, *apt.closure(*packages))
        for mount_point in ("dev", "proc", "run", "sys", "tmp", "boot", "lib/modules"):
            (path / mount_point).mkdir(parents=True, exist_ok=True)

    return cached(f"{arch}-{digest(' '.join(packages))}", fill)
