# SPDX-License-Identifier: GPL-2.0-only
"""Implements `make install`, `make uninstall` and `make load`, and lays out the Debian package."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tinyoled.boot import kernel, parameters, systemd
from tinyoled.boot.partition import OVERLAYS
from tinyoled.boot.pi import PiBootConfig
from tinyoled.commands import setup
from tinyoled.problem import Problem, run_and_report_errors
from tinyoled.system import headers
from tinyoled.system.files import command_output

TOP = Path(__file__).resolve().parents[1]
VERSION = re.findall(r"\((.*?)\)", (TOP / "debian/changelog").read_text())[0]
SHARE = Path("/usr/local/share/tinyoled")
PACKAGE = TOP / "scripts/python/tinyoled"
PRELOAD = TOP / "scripts/preload"
LIBRARY = Path("/usr/local/lib/tinyoled/libtinyoled-run.so")
TOOLS = {"dkms": "dkms", "dtc": "device-tree-compiler"}
APT = ["apt-get", "install", "-y", "--no-install-recommends", "--no-remove"]


def run(*command: object) -> None:
    words = [str(word) for word in command]
    if subprocess.run(words).returncode:
        raise Problem(f"'{' '.join(words)}' failed")


def module_sources() -> list[Path]:
    return [TOP / "Kbuild", TOP / "drivers/tinyoled/Makefile",
            *TOP.glob("drivers/tinyoled/**/*.[ch]")]


def installed_files(prefix: str, rules: str) -> dict[str, Path]:
    """Map each destination to its source file. `rules` is the folder with udev/ and modprobe.d/."""
    return {
        f"{prefix}/bin/tinyoled": TOP / "scripts/tinyoled",
        f"{prefix}/share/man/man1/tinyoled.1": TOP / "docs/tinyoled.1",
        f"{prefix}/share/tinyoled/refresh-initramfs": TOP / "packaging/refresh-initramfs",
        "etc/kernel/postinst.d/zzz-tinyoled": TOP / "packaging/kernel-hook",
        **{f"{rules}/udev/rules.d/{path.name}": path for path in TOP.glob("packaging/*.rules")},
        f"{rules}/modprobe.d/tinyoled.conf": TOP / "packaging/modprobe.conf",
        **{f"{prefix}/share/tinyoled/overlays/{name}": TOP / "dts" / name for name in OVERLAYS},
        **{f"{prefix}/share/tinyoled/tinyoled/{path.relative_to(PACKAGE)}": path
           for path in [PACKAGE / "py.typed", *PACKAGE.rglob("*.py")]},
        **{f"{prefix}/share/tinyoled/preload/{path.name}": path
           for path in [PRELOAD / "Makefile", *PRELOAD.glob("*.[ch]")]},
    }


def copy_files(files: dict[str, Path], root: Path = Path("/")) -> None:
    for name, source in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).unlink(missing_ok=True)  # do not overwrite a library that is in use
        shutil.copyfile(source, root / name)
        (root / name).chmod(0o755 if source.read_bytes().startswith(b"#!") else 0o644)


def copy_module(folder: Path) -> None:
    copy_files({str(path.relative_to(TOP)): path for path in module_sources()}, folder)
    conf = (TOP / "packaging/dkms.conf").read_text()
    (folder / "dkms.conf").write_text(conf.replace("#MODULE_VERSION#", VERSION))


def install_packages(release: str) -> None:
    """Install the build tools and this kernel's headers, and if possible future kernels' too."""
    needed = [package for tool, package in TOOLS.items() if not shutil.which(tool)]
    if not Path("/usr/include/stdio.h").exists():
        needed.append("libc6-dev")
    if not shutil.which("apt-get"):
        if not headers.are_installed(release):
            needed.append(f"the headers of Linux {release}")
        if needed:
            raise Problem(f"install these first: {', '.join(needed)}")
        return

    if needed or not headers.are_installed(release) or headers.missing_metapackages():
        subprocess.run(["apt-get", "-qq", "update"])
    if not headers.are_installed(release):
        needed.append(headers.package_for(release))
    if needed:
        print(f"Installing {', '.join(needed)}", flush=True)
        run(*APT, *needed)

    for package in headers.missing_metapackages():
        print(f"Installing {package}", flush=True)
        if not command_output(*APT, "--simulate", package) or subprocess.call([*APT, package]):
            print(f"apt cannot install {package}, so its kernels get no module")


def dkms_source_folders() -> list[Path]:
    """Return the source folders of the versions that DKMS knows."""
    return sorted(path.parent for path in Path("/usr/src").glob("tinyoled-*/dkms.conf"))


def remove_from_dkms() -> None:
    for folder in dkms_source_folders():
        version = folder.name.removeprefix("tinyoled-")
        if command_output("dkms", "status", f"tinyoled/{version}"):
            run("dkms", "remove", f"tinyoled/{version}", "--all")
        shutil.rmtree(folder)
        print(f"Removed version {version} from DKMS, and {folder}")


def install_with_dkms(release: str) -> None:
    """Build and install the module with DKMS, in place of any version that is installed."""
    if dkms_source_folders():
        print("Checking that this version builds, before removing the installed one")
        with tempfile.TemporaryDirectory() as scratch:
            copy_module(Path(scratch))
            run("make", "-s", f"-j{os.cpu_count()}", "-C", f"/lib/modules/{release}/build",
                f"M={scratch}", "modules")
        remove_from_dkms()

    copy_module(Path(f"/usr/src/tinyoled-{VERSION}"))
    try:
        run("dkms", "install", f"tinyoled/{VERSION}", "-k", release)
    except Problem:
        for log in Path("/var/lib/dkms/tinyoled").glob("*/build/make.log"):
            print(log.read_text(errors="replace"))
        remove_from_dkms()
        raise
    # The next boot may run a newer kernel, which an upgrade has already installed.
    for other in sorted(os.listdir("/lib/modules")):
        if other != release and kernel.is_supported(other) and headers.are_installed(other):
            if subprocess.call(["dkms", "install", f"tinyoled/{VERSION}", "-k", other]):
                print(f"The module does not build for {other}, which is not the running kernel")


def unlink_python_package() -> None:
    for link in Path("/usr/local/lib").glob("python3*/*-packages/tinyoled"):
        if link.is_symlink():
            link.unlink()


def link_python_package() -> None:
    """
    Make `import tinyoled` work for this version of Python.

    The command does not rely on this link, so it keeps working after Python is upgraded.
    """
    kind = "dist" if any("dist-packages" in folder for folder in sys.path) else "site"
    link = Path("/usr/local/lib/python{}.{}".format(*sys.version_info), f"{kind}-packages/tinyoled")
    unlink_python_package()
    if not link.exists():
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(SHARE / "tinyoled")


def require_source_install() -> None:
    """Raise Problem unless this runs as root, and the Debian package is not installed."""
    if os.geteuid():
        raise Problem("this needs root; run it with sudo")
    if "tinyoled-dkms" in headers.installed_packages():
        raise Problem("the tinyoled-dkms package is installed; use 'sudo tinyoled set' to change "
                      "the panel, or 'sudo apt purge tinyoled-dkms' to remove it")


def install(words: list[str]) -> None:
    if not systemd.names_a_bus(words):
        parameters.parse(words)
    require_source_install()
    boot_config = setup.find_boot_config()
    boot = boot_config if isinstance(boot_config, PiBootConfig) else None
    configures_panel = boot or systemd.names_a_bus(words) or systemd.UNIT.exists()
    plan = boot_config.plan(words) if configures_panel else ""
    release = command_output("uname", "-r").strip()
    kernel.check_can_build_for(release, boot)

    install_packages(release)
    run("make", "-s", "-C", TOP, "overlays", "preload")
    install_with_dkms(release)
    shutil.rmtree(SHARE, ignore_errors=True)
    files = installed_files("usr/local", "etc")
    copy_files({**files, str(LIBRARY): PRELOAD / LIBRARY.name})
    link_python_package()
    print(f"Registered tinyoled {VERSION} with DKMS, which rebuilds it for each new kernel")
    for name in files:
        if "share/tinyoled" not in name:
            print(f"Installed /{name}")
    print(f"Installed {SHARE} and {LIBRARY}")
    run(TOP / "packaging/refresh-initramfs")

    if configures_panel:
        setup.apply_plan(boot_config, plan, SHARE / "overlays")
    else:
        print("This is not a Raspberry Pi, so the panel is not set up yet.\nTo do that, "
              f"{systemd.bus_choice_help()}")


def uninstall(words: list[str]) -> None:
    require_source_install()
    setup.find_boot_config().undo()
    remove_from_dkms()
    for name in installed_files("usr/local", "etc"):
        Path("/", name).unlink(missing_ok=True)
    unlink_python_package()
    for folder in SHARE, LIBRARY.parent:
        shutil.rmtree(folder, ignore_errors=True)
    run(TOP / "packaging/refresh-initramfs")
    print("Removed the command and its udev rules. Packages such as dkms stay installed, because "
          "other software may use them.\nThe driver runs until the next reboot.")


def load(words: list[str]) -> None:
    overlay = parameters.parse(words)
    module = TOP / "tinyoled.ko"
    if not module.exists():
        raise Problem("there is no tinyoled.ko; run 'make' first")
    if needed := command_output("modinfo", "-F", "depends", str(module)).strip():
        run("modprobe", "-a", *needed.split(","))
    if Path("/sys/module/tinyoled").exists():
        run("rmmod", "tinyoled")
    run("insmod", module)

    if not shutil.which("dtoverlay"):
        print("Loaded. There is no dtoverlay command here, so apply the overlay yourself.")
        return
    if re.search(rf"^\d+:\s+{overlay[0]}(\s|$)", command_output("dtoverlay", "-l"), re.M):
        run("dtoverlay", "-r", overlay[0])
    run("dtoverlay", "-d", TOP / "dts", *overlay)
    print("Loaded, until the next reboot. Try: scripts/tinyoled test")


def stage(words: list[str]) -> None:
    """Copy the files into the folder from which the Debian package is built."""
    copy_files(installed_files("usr", "lib"), Path(words[0]))
    copy_module(Path(words[0], f"usr/src/tinyoled-{VERSION}"))


if __name__ == "__main__":
    os.umask(0o022)
    os.environ["PATH"] += ":/usr/sbin:/sbin"
    action = {"install": install, "uninstall": uninstall, "load": load, "stage": stage}[sys.argv[1]]
    # Make passes every variable from its command line, its own included.
    sys.exit(run_and_report_errors(lambda: action([word for word in sys.argv[2:] if not re.match(
        "(KDIR|ARCH|CROSS_COMPILE|PYTHON|V)=", word)])))
