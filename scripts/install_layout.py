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

from tinyoled.boot.partition import OVERLAYS
from tinyoled.problem import Problem
from tinyoled.system.files import read_value

TOP = Path(__file__).resolve().parents[1]
VERSION = re.findall(r"\((.*?)\)", (TOP / "debian/changelog").read_text())[0]
PACKAGE = TOP / "scripts/python/tinyoled"
RUN = TOP / "scripts/run"
DEFAULT_PREFIX = "/usr/local"
KERNEL_HOOK = Path("/etc/kernel/postinst.d/zzz-tinyoled")


def copy_files(files: dict[Path, Path]) -> None:
    """Copy to each key the file that is its value."""
    for target, source in files.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        target.unlink(missing_ok=True)  # do not overwrite a library that is in use
        shutil.copyfile(source, target)
        target.chmod(0o755 if source.read_bytes().startswith(b"#!") else 0o644)


def copy_module(folder: Path) -> None:
    """Copy the driver's source, as DKMS takes it."""
    sources = [TOP / "Kbuild", TOP / "drivers/tinyoled/Makefile",
               *TOP.glob("drivers/tinyoled/**/*.[ch]")]
    copy_files({folder / path.relative_to(TOP): path for path in sources})
    conf = (TOP / "packaging/dkms.conf").read_text()
    (folder / "dkms.conf").write_text(conf.replace("#MODULE_VERSION#", VERSION))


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

    def copy(self) -> None:
        """Copy the files that are the same on every machine."""
        shutil.rmtree(self.staged(self.share), ignore_errors=True)
        copy_files({self.staged(target): source for target, source in self.files().items()})
        hook = self.staged(KERNEL_HOOK)
        hook.write_text(hook.read_text().replace(f"{DEFAULT_PREFIX}/bin",
                                                 shlex.quote(str(self.command.parent))))

    def add_built_files(self) -> None:
        """Add what is compiled. The Debian package compiles that on its own machine."""
        copy_files({self.staged(path): RUN / path.name for path in (self.library, self.helper)})
        self.staged(self.helper).chmod(0o755)
        # Users cannot write bytecode here, so each command would compile its modules again.
        compileall.compile_dir(self.staged(self.share / "tinyoled"),
                               ddir=self.share / "tinyoled", quiet=1)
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

    def remove(self) -> None:
        for path in self.files():
            self.staged(path).unlink(missing_ok=True)
        self.unlink_python_package()
        for folder in self.share, self.library.parent:
            shutil.rmtree(self.staged(folder), ignore_errors=True)
