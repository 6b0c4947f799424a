# SPDX-License-Identifier: GPL-2.0-only
"""Debian packages of any architecture or suite, without touching the host's own."""

import functools
import re
import shutil
import sys
import tempfile
from pathlib import Path

from .host import CACHE, Failed, cached, digest, locked, run, say

KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"

# The guests use this release whatever the host has, so that the tests are the same everywhere.
GUEST_RELEASE = "bookworm"


class Unavailable(RuntimeError):
    """The mirror does not offer what was asked for."""


def sources() -> list[tuple[str, str]]:
    """The address and suite of each Debian archive that the host's apt uses, the main one first."""
    found = run("apt-get", "indextargets", "--format", "$(REPO_URI) $(CODENAME)", "Origin: Debian",
                "Created-By: Packages")
    if not found:
        raise Unavailable("apt knows no Debian mirror; run 'apt-get update'")
    return sorted(set(re.findall(r"(\S+) (\S+)", found)), key=lambda source: source[1])


def sources_for(release: str) -> list[str]:
    """Lines for another release, with its updates, from the same mirrors."""
    return [f"{address} {re.sub('^[a-z]+', release, suite)} main" for address, suite in sources()
            if re.fullmatch("[a-z]+(-updates|-security)?", suite)]


@functools.cache
def host_arch() -> str:
    return run("dpkg", "--print-architecture").strip()


class Archive:
    """A private apt state: the guests' release, or one other suite of the host's mirror."""

    def __init__(self, arch: str, suite: str = "") -> None:
        state = CACHE / f"apt-{arch}-{suite or GUEST_RELEASE}"
        for folder in ("lists/partial", "archives/partial"):
            (state / folder).mkdir(parents=True, exist_ok=True)
        (state / "status").touch()
        self.state = state
        settings = {
            "Dir::State::lists": state / "lists",
            "Dir::State::status": state / "status",
            "Dir::Etc::sourcelist": state / "sources.list",
            "Dir::Etc::sourceparts": "/dev/null",
            "Dir::Cache": state,
            "Dir::Cache::pkgcache": "pkgcache.bin",
            "APT::Architecture": arch,
            "APT::Architectures": arch,
            "APT::Sandbox::User": "root",
            "Debug::NoLocking": "true",
        }
        lines = [f"{sources()[0][0]} {suite} main"] if suite else sources_for(GUEST_RELEASE)
        with locked(state):
            (state / "sources.list").write_text("".join(
                f"{kind} [signed-by={KEYRING}] {line}\n" for line in lines
                for kind in ["deb", "deb-src"][:1 + bool(suite)]))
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
            with locked(self.state):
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


def compile_python(tree: Path, cache: Path) -> None:
    """
    Fill a folder for PYTHONPYCACHEPREFIX, if the host has the guest's version of Python.

    Otherwise each guest compiles what it imports, which takes it far longer.
    """
    library = tree / f"usr/lib/python3.{sys.version_info.minor}"
    if library.is_dir():
        run(sys.executable, "-X", f"pycache_prefix={cache}/host", "-m", "compileall", "-qq",
            "-s", tree, "-p", "/", library, tree / "usr/lib/python3")
        Path(f"{cache}/host{tree}/usr").rename(cache / "usr")
        shutil.rmtree(cache / "host")


def programs(*packages: str, arch: str = "arm64", suite: str = GUEST_RELEASE) -> Path:
    """A directory holding packages for the guest, and their dependencies."""
    def fill(path: Path) -> None:
        say(f"Downloading {', '.join(packages)} for the guest")
        apt = archive(arch) if suite == GUEST_RELEASE else archive(arch, suite)
        apt.unpack(path, *apt.closure(*packages))
        for name in "bin", "lib", "sbin":
            if not (path / name).exists():  # since Debian 13, no package has files there
                (path / "usr" / name).mkdir(exist_ok=True)
                (path / name).symlink_to(f"usr/{name}")
        for mount_point in ("dev", "proc", "run", "sys", "tmp", "boot", "lib/modules"):
            (path / mount_point).mkdir(parents=True, exist_ok=True)

    tree = cached(f"{arch}-{suite}-{digest(' '.join(packages))}", fill)
    cached(f"{tree.name}/bytecode", lambda path: compile_python(tree, path))
    return tree
