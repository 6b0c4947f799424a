# SPDX-License-Identifier: GPL-2.0-only
"""Where `make install` and the Debian package put each file."""

from __future__ import annotations

import compileall
import os
import re
import shlex
import shutil
import sys
from pathlib import Path

from tinyoled.config_txt.partition import OVERLAYS
from tinyoled.problem import Problem
from tinyoled.system import writing
from tinyoled.system.files import read_value
from tinyoled.system.permissions import changeable_by_others

TOP = Path(__file__).resolve().parents[1]
VERSION = re.findall(r"\((.*?)\)", (TOP / "debian/changelog").read_text())[0]
PACKAGE = TOP / "scripts/python/tinyoled"
RUN = TOP / "scripts/run"
DEFAULT_PREFIX = "/usr/local"
KERNEL_HOOK = Path("/etc/kernel/postinst.d/zzz-tinyoled")


def copy_files(files: dict[Path, Path]) -> None:
    """Copy to each key the file that is its value."""
    for target, source in files.items():
        data = source.read_bytes()
        writing.replace_file(target, data, 0o755 if data.startswith(b"#!") else 0o644)


def remove_folder(folder: Path) -> None:
    if folder.exists():
        shutil.rmtree(folder)


def copy_module(folder: Path) -> None:
    """Copy the driver's source, as DKMS takes it."""
    sources = [TOP / "Kbuild", TOP / "drivers/tinyoled/Makefile",
               *TOP.glob("drivers/tinyoled/**/*.[ch]")]
    copy_files({folder / path.relative_to(TOP): path for path in sources})
    conf = (TOP / "packaging/dkms.conf").read_text()
    writing.replace_file(folder / "dkms.conf", conf.replace("#MODULE_VERSION#", VERSION).encode())


def installed_prefix() -> str:
    """Return the PREFIX of the install that this machine has, which its kernel hook names."""
    found = re.search(r"^PATH=\$PATH:(.*)", read_value(KERNEL_HOOK), re.M)
    return os.path.dirname(shlex.split(found[1])[0]) if found else DEFAULT_PREFIX


class Layout:
    """
    The files of an install under `prefix`. They are written below `destdir`, if there is one.

    `rules` is the folder that has udev/ and modprobe.d/, which do not look under a prefix.
    """

    def __init__(self, prefix: str, destdir: str = "", rules: str = "/etc") -> None:
        # LD_PRELOAD, which names the library, has no way to quote these two.
        if not prefix.startswith("/") or re.search(r"[\s:]", prefix):
            raise Problem(f"PREFIX is {prefix!r}; it must begin with /, and have no space or colon")
        self.prefix, self.destdir, self.rules = Path(prefix), destdir, Path(rules)
        self.command = self.prefix / "bin/tinyoled"
        self.share = self.prefix / "share/tinyoled"
        self.library = self.prefix / "lib/tinyoled/libtinyoled-run.so"
        self.helper = self.library.with_name("tinyoled-run-helper")
        self.module_source = Path(f"/usr/src/tinyoled-{VERSION}")

    def staged(self, path: Path) -> Path:
        return Path(f"{self.destdir}{path}")

    def files(self) -> dict[Path, Path]:
        """Map each destination to its source file."""
        packaging, share = TOP / "packaging", self.share
        return {
            self.command: TOP / "scripts/tinyoled",
            self.prefix / "share/man/man1/tinyoled.1": TOP / "docs/tinyoled.1",
            self.prefix / "share/bash-completion/completions/tinyoled":
                packaging / "completion.bash",
            KERNEL_HOOK: packaging / "kernel-hook",
            **{self.rules / "udev/rules.d" / path.name: path for path in packaging.glob("*.rules")},
            self.rules / "modprobe.d/tinyoled.conf": packaging / "modprobe.conf",
            share / "refresh-initramfs": packaging / "refresh-initramfs",
            **{share / "overlays" / name: TOP / "dts" / name for name in OVERLAYS},
            **{share / "tinyoled" / path.relative_to(PACKAGE): path
               for path in [PACKAGE / "py.typed", *PACKAGE.rglob("*.py")]},
            **{share / "run" / path.relative_to(RUN): path
               for path in [RUN / "Makefile", *RUN.glob("*/*.[ch]")]},
        }

    def compiled(self, name: str) -> str:
        """Return where the library or the helper is, as executables.find_compiled() does."""
        return str(self.helper if name == self.helper.name else self.library)

    def check_can_remove(self) -> None:
        for folder in self.share, self.library.parent:
            if self.staged(folder).is_symlink():
                raise Problem(f"{folder} is a link to {os.readlink(self.staged(folder))}, and "
                              "tinyoled replaces only its own folder; move it away first")
            if TOP.is_relative_to(self.staged(folder).resolve()):
                raise Problem(f"{folder} is replaced by an install and removed by an uninstall, "
                              "and this clone is in it; move the clone first")
        for path in *self.files(), self.library:
            if self.staged(path).exists():
                writing.require_writable(self.staged(path).parent)

    def check_can_install(self) -> None:
        self.check_can_remove()
        for path in *self.files(), self.library, self.helper:
            writing.require_replaceable(self.staged(path))
        # Root runs these files from the kernel hook and from services.
        for folder in self.command.parent, self.share, self.library.parent:
            if not self.destdir and (found := changeable_by_others(folder)):
                raise Problem(f"users other than root can change {found}, so root must not run "
                              f"programs from {self.prefix}; give another PREFIX=, such as "
                              "/opt/oled")

    def copy(self) -> None:
        """Copy the files that are the same on every machine."""
        remove_folder(self.staged(self.share))
        files = self.files()
        hook = files.pop(KERNEL_HOOK).read_text().replace(f"{DEFAULT_PREFIX}/bin",
                                                          shlex.quote(str(self.command.parent)))
        copy_files({self.staged(target): source for target, source in files.items()})
        writing.replace_file(self.staged(KERNEL_HOOK), hook.encode(), 0o755)

    def add_built_files(self) -> None:
        """Add what is compiled. The Debian package compiles that on its own machine."""
        for path, mode in (self.library, 0o644), (self.helper, 0o755):
            writing.replace_file(self.staged(path), (RUN / path.name).read_bytes(), mode)
        # Users cannot write bytecode here, so each command would compile its modules again.
        package = self.share / "tinyoled"
        if not compileall.compile_dir(self.staged(package), ddir=package, quiet=1):
            raise Problem(f"cannot write Python's bytecode in {self.staged(package)}")
        self.link_python_package()

    def python_folder(self) -> Path:
        """Return the folder under the prefix in which this Python looks for packages."""
        is_debian = any("dist-packages" in folder for folder in sys.path)
        is_debians_own = is_debian and self.prefix == Path("/usr")
        version = "3" if is_debians_own else "{}.{}".format(*sys.version_info)
        return self.prefix / f"lib/python{version}/{'dist' if is_debian else 'site'}-packages"

    def unlink_python_package(self) -> None:
        for link in self.staged(self.prefix / "lib").glob("python3*/*-packages/tinyoled"):
            if link.is_symlink():
                link.unlink()

    def link_python_package(self) -> None:
        """
        Make `import tinyoled` work for this version of Python.

        The command does not rely on this link, so it keeps working after Python is upgraded.
        """
        self.unlink_python_package()
        link = self.staged(self.python_folder() / "tinyoled")
        if not link.exists():
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(os.path.relpath(self.share / "tinyoled", self.python_folder()))

    def remove(self, successor: Layout | None = None) -> None:
        """Remove the files, apart from those that a newer install has taken over."""
        if successor and successor.share.resolve() == self.share.resolve():
            return
        kept = [path.resolve() for path in successor.files()] if successor else []
        for path in self.files():
            if path.resolve() not in kept:
                writing.remove_file(self.staged(path))
        self.unlink_python_package()
        for folder in self.share, self.library.parent:
            remove_folder(self.staged(folder))
