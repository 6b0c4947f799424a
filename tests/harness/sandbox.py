# SPDX-License-Identifier: GPL-2.0-only
"""
A root made from one of harness/systems.py, in which the public commands run unchanged.

It borrows the host's make, Python, dtc, apt and dpkg-query, read-only. apt resolves against a
made-up archive. What would need that system's kernel or processor is in fake_tools/. It has a /dev
of its own, so that a faulty command cannot replace a file in the host's.
"""

import os
import shutil
import subprocess
from pathlib import Path

from . import manual
from .host import TOP, run
from .systems import Package, System

BORROWED = ("sh make sed tr grep cat cp mv rm mkdir env id mount apt-cache dpkg-query "
            "run-parts").split()
SOURCE = ("Makefile Kbuild debian docs drivers dts packaging scripts "
          "tests/harness/fake_tools").split()
ENTER = """
    mount --rbind /usr "$0/host/usr"; mount -o remount,bind,ro "$0/host/usr"
    for name in null zero urandom; do
        touch "$0/dev/$name"; mount --bind /dev/$name "$0/dev/$name"
    done
    if [ -n "$2" ]; then mount --bind "$0/$2" "$0/$2"; mount -o remount,bind,ro "$0/$2"; fi
    exec chroot "$0" sh -ec "cd /root/src; $1"
"""

# What `systemctl show` prints for a running service with no special settings.
SERVICE = dict(
    Id="case.service", LoadState="loaded", ActiveState="active", Result="success", NRestarts="0",
    Type="simple", Job="", Transient="no", FragmentPath="/etc/case.service", DropInPaths="",
    User="", Group="", SupplementaryGroups="", AmbientCapabilities="", MainPID="7", PIDFile="",
    CapabilityBoundingSet="cap_dac_override cap_setgid cap_setuid cap_sys_ptrace cap_sys_admin",
    NotifyAccess="none", DefaultDependencies="yes", InvocationID="1f")


def shown(**properties: str) -> str:
    return "".join(f"{name}={value}\n" for name, value in {**SERVICE, **properties}.items())


def write(root: Path, files: dict[str, str]) -> None:
    for name, text in files.items():
        path = root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
        if text.startswith("->"):
            path.symlink_to(text[2:])
        else:
            path.write_text(text)
            path.chmod(0o755 if text.startswith("#!") else 0o644)


def stanza(package: Package, arch: str, more: str) -> str:
    return (f"Package: {package.name}\nVersion: {package.version}\nMaintainer: none\n"
            f"Architecture: {package.arch or arch}\nDescription: none\n{more}\n"
            + (f"Depends: {package.depends}\n\n" if package.depends else "\n"))


class Sandbox:
    def __init__(self, path: Path, system: System) -> None:
        self.path, self.system = path, system
        self.config = path / system.config
        self.read_only = ""
        for folder in ("host/usr dev tmp usr/src usr/local var/lib/dpkg/updates lib/modules "
                       "var/lib/apt/lists/partial var/cache/apt/archives/partial "
                       "etc/apt/apt.conf.d etc/apt/preferences.d").split():
            (path / folder).mkdir(parents=True)
        for name in SOURCE:
            if (TOP / name).is_dir():
                shutil.copytree(TOP / name, path / "root/src" / name, symlinks=True,
                                ignore=shutil.ignore_patterns("*.*o", "*-helper", "__pycache__"))
            else:
                write(path / "root/src", {name: (TOP / name).read_text()})
        self.borrow()
        self.fill_archive()
        self.write({"sys/firmware/devicetree/base/model": f"{system.model}\0", **system.files})

    def write(self, files: dict[str, str]) -> None:
        write(self.path, files)

    def borrow(self) -> None:
        system = self.system
        self.write({
            **{f"usr/bin/{name}": f"->/host{Path('/usr/bin', name).resolve()}"
               for name in BORROWED},
            **{f"lib/{path.name}": f"->/host{path}" for path in Path("/usr/lib").glob("*-linux-*")},
            **{f"usr/{name}": f"->/host/usr/{name}" for name in ("lib", "share")},
            "bin": "->usr/bin", "lib64": "->/host/usr/lib64", "etc/passwd": "root::0:0::/root:\n",
            "usr/bin/apt-get": "->/root/src/tests/harness/fake_tools/apt-get",
            "usr/bin/dpkg": f'#!/bin/sh\n[ "$*" = --print-architecture ] && echo {system.arch}\n',
            "usr/bin/uname": f'#!/bin/sh\n[ "$*" = -r ] && echo {system.release} || '
                             f"echo {system.machine}\n",
        })

    def fill_archive(self) -> None:
        arch, listed, status = self.system.arch, "", ""
        for package in self.system.packages:
            name, entry = f"{package.name}_{package.version}", stanza(
                package, arch, "Status: install ok installed")
            owned = {folder for file in package.files for folder in Path("/", file).parents}
            files = {**package.files, f"var/lib/dpkg/info/{package.name}.list":
                     "".join(f"{folder}\n" for folder in owned if folder.name)}
            write(self.path / "srv/archive" / name, files)
            self.write({f"srv/archive/{name}.status": entry})
            self.write(files if package.installed else {})
            status += entry * package.installed
            listed += stanza(package, arch, f"Filename: {name}.deb\nSize: 1") * package.offered
        self.write({
            "srv/archive/Packages": listed, "var/lib/dpkg/status": status,
            "etc/apt/sources.list": "deb [trusted=yes] file:/srv/archive ./\n",
            "etc/apt/apt.conf": f'APT::Architecture "{arch}"; APT::Sandbox::User "root";\n'
                                f'APT::Architectures {{ "{arch}"; "arm64"; }};\n'})

    def start_systemd(self, command: str = "/usr/bin/env", **properties: str) -> None:
        """Pretend that systemd runs, with one service that is called case."""
        self.write({"run/systemd/system/.keep": "", "etc/systemd/system/.keep": "",
                    "usr/bin/systemctl": "->/root/src/tests/harness/fake_tools/systemctl",
                    "etc/case.service": f"[Service]\nExecStart={command}\n",
                    "shown": shown(**properties)})

    def add_run_files(self, prefix: str = "usr/local") -> None:
        """The command reads the library's ELF header, and the stand-in for gcc writes none."""
        self.write({f"{prefix}/lib/tinyoled/tinyoled-run-helper": ""})
        shutil.copy("/usr/bin/env", self.path / prefix / "lib/tinyoled/libtinyoled-run.so")

    def add_running_panel(self) -> None:
        device = "sys/bus/i2c/devices/1-003c"
        self.write({f"{device}/modalias": "i2c:ssd1306-tinyoled", f"{device}/chip": "ssd1306",
                    f"{device}/state": "lit", f"{device}/driver": "->/sys/tinyoled",
                    "sys/tinyoled/bind": "", f"{device}/graphics/fb1/name": "", "dev/fb1": ""})

    def refusal(self, command: str) -> str:
        """Run a command that must fail and change nothing, and return what it says."""
        before = self.state()
        output = self.run(command, 2 if command.startswith("make") else 1)
        assert self.state() == before and "Traceback" not in output
        return output

    def run(self, script: str, status: int = 0) -> str:
        """Run a shell script as root, in the sandbox's copy of the source tree."""
        as_root = ["--map-root-user"] if os.geteuid() else []
        done = subprocess.run(
            ["unshare", "--mount", *as_root, "sh", "-ec", ENTER,
             str(self.path), script, self.read_only],
            env={"PATH": "/usr/local/bin:/usr/sbin:/usr/bin"}, text=True, stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        assert done.returncode == status, done.stdout[-3000:]
        return done.stdout

    def follow_manual(self, page: str, parameters: str = "") -> str:
        """Run a page's commands from `git clone` to the reboot, and give the install parameters."""
        self.write({"usr/bin/sudo": '#!/bin/sh\nexec "$@"\n', "usr/bin/apt": "->apt-get",
                    "usr/bin/reboot": "#!/bin/sh\necho Rebooting\n"})
        run("sh", "-ec", "git init -q; git add .; git -c user.name=- -c user.email=- commit -qm -",
            cwd=self.path / "root/src")
        script = "\n".join(manual.commands(page, "simulated pi"))
        script = script.replace("make install", f"make install {parameters}")
        return self.run("export HOME=/root; cd\n" + script.replace("REPOSITORY_URL", "/root/src"))

    def state(self) -> dict[str, bytes]:
        """Return the contents of every file that an install may change."""
        return {str(path.relative_to(self.path)): path.read_bytes()
                for top in ("boot", "etc", "usr/local", "usr/src", "lib/modules", "var/lib/dpkg")
                for path in (self.path / top).rglob("*")
                if path.is_file() and not path.is_symlink()}

    def modules(self) -> set[str]:
        return {path.parents[1].name for path in self.path.glob("lib/modules/*/*/tinyoled.ko")}

    def lines(self) -> list[str]:
        """What follows `dtoverlay=` in the lines for our overlays."""
        return [line.removeprefix("dtoverlay=") for line in self.config.read_text().splitlines()
                if line.startswith("dtoverlay=tinyoled")]
