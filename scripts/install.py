# SPDX-License-Identifier: GPL-2.0-only
"""Implements `make install`, `make uninstall` and `make load`, and lays out the Debian package."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from install_layout import (DEFAULT_PREFIX, TOP, VERSION, Layout, copy_module, installed_prefix,
                            remove_folder)
from tinyoled.boot import kernel, systemd
from tinyoled.boot.pi import PiBootConfig
from tinyoled.commands import setup
from tinyoled.config_txt.config_txt import Overlay
from tinyoled.parameters import parameters
from tinyoled.problem import Problem, run_and_report_errors, warn
from tinyoled.services import all_units
from tinyoled.system import headers, writing
from tinyoled.system.devices import all_panels
from tinyoled.system.files import command_output, run_command

TOOLS = {"dkms": "dkms", "dtc": "device-tree-compiler"}
DRAWING_PACKAGES = ["python3-pil", "fonts-dejavu-core", "fonts-spleen", "xfonts-base",
                    "python3-periphery"]
APT = ["apt-get", "install", "-y", "--no-install-recommends", "--no-remove"]


def run(*command: object) -> None:
    words = [str(word) for word in command]
    if subprocess.run(words).returncode:
        raise Problem(f"'{' '.join(words)}' failed")


def update_package_lists() -> None:
    """One source that cannot be reached makes this fail, but the lists may do as they are."""
    if subprocess.call(["apt-get", "-qq", "update"]):
        warn("'apt-get update' failed, so apt may not find the packages that are needed")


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
        update_package_lists()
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
    return sorted(path.parent for path in Path("/usr/src").glob("tinyoled-[0-9]*/dkms.conf"))


def is_in_dkms(version: str) -> bool:
    return bool(shutil.which("dkms") and run_command("dkms", "status", f"tinyoled/{version}"))


def check_can_change_dkms() -> None:
    for folder in "/usr/src", "/var/lib/dkms", "/lib/modules":
        writing.require_writable(Path(folder))
    is_in_dkms(VERSION)  # This fails if DKMS is broken.


def remove_from_dkms() -> None:
    for folder in dkms_source_folders():
        version = folder.name.removeprefix("tinyoled-")
        if is_in_dkms(version):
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


def require_source_install() -> None:
    """Raise Problem unless this runs as root, and the Debian package is not installed."""
    writing.require_root()
    if "tinyoled-dkms" in headers.installed_packages():
        raise Problem("the tinyoled-dkms package is installed; use 'sudo tinyoled set' to change "
                      "the panel, or 'sudo apt purge tinyoled-dkms' to remove it")


def install_drawing_packages() -> None:
    """Only some commands need Pillow, the fonts and periphery, so a failure stops nothing."""
    if not shutil.which("apt-get"):
        print("For tinyoled say, show and stats, install Pillow and the fonts DejaVu and Spleen")
        return
    missing = sorted(set(DRAWING_PACKAGES) - set(headers.installed_packages()))
    if not missing:
        return
    print(f"Installing {', '.join(missing)}", flush=True)
    update_package_lists()
    for package in missing:
        if subprocess.call([*APT, "-qq", package]):
            print(f"apt cannot install {package}, which tinyoled say, show and stats use")


def chosen_layout() -> Layout:
    """Make puts DESTDIR and PREFIX in the environment. An upgrade keeps the earlier PREFIX."""
    destdir = os.environ.get("DESTDIR", "")
    default = DEFAULT_PREFIX if destdir else installed_prefix()
    return Layout(os.environ.get("PREFIX") or default, destdir)


def install_below_destdir(layout: Layout, words: list[str]) -> None:
    """Only copy the files, for a package or an image. This machine is left as it is."""
    if words:
        raise Problem("with DESTDIR no panel is set up; on the machine that gets the files, run: "
                      f"sudo tinyoled setup {' '.join(words)}")
    layout.check_can_install()
    run("make", "-s", "-C", TOP, "overlays", "preload")
    layout.copy()
    layout.add_built_files()
    copy_module(layout.staged(layout.module_source))
    print(f"Copied the files to {layout.destdir}. On the machine that gets them, run:\n"
          f"    sudo dkms install tinyoled/{VERSION} && sudo tinyoled setup")


def install_files(layout: Layout) -> None:
    """Files under an earlier PREFIX go last, so that no service is ever left without its own."""
    earlier = Layout(installed_prefix())
    layout.copy()
    layout.add_built_files()
    with writing.one_at_a_time():
        all_units.renew(all_units.plan_renewal([str(layout.command)], layout.compiled))
    earlier.remove(successor=layout)
    for path in layout.files():
        if not path.is_relative_to(layout.share):
            print(f"Installed {path}")
    print(f"Installed {layout.share} and {layout.library.parent}")
    if layout.prefix not in (Path(DEFAULT_PREFIX), Path("/usr")):
        print(f"Add {layout.command.parent} to PATH, and {layout.python_folder()} to PYTHONPATH")


def install(words: list[str]) -> None:
    layout = chosen_layout()
    if layout.destdir:
        install_below_destdir(layout, words)
        return

    if not systemd.names_a_bus(words):
        parameters.parse(words)
    require_source_install()
    boot = PiBootConfig.find()
    has_panel = systemd.UNIT.exists() or all_panels()
    configures_panel = boot or systemd.names_a_bus(words) or (words and has_panel)
    if configures_panel:
        # This plan only finds mistakes early. The files may be edited while apt and DKMS work.
        boot_config = setup.find_boot_config(layout.command)
        boot_config.require_writable()
        boot_config.plan(words)
    layout.check_can_install()
    Layout(installed_prefix()).check_can_remove()
    all_units.check_can_change()
    check_can_change_dkms()
    release = run_command("uname", "-r").strip()
    kernel.check_can_build_for(release, boot)

    install_packages(release)
    run("make", "-s", "-C", TOP, "overlays", "preload")
    install_with_dkms(release)
    print(f"Registered tinyoled {VERSION} with DKMS, which rebuilds it for each new kernel")
    install_drawing_packages()
    install_files(layout)
    run(TOP / "packaging/refresh-initramfs")

    if configures_panel:
        setup.carry_out(lambda boot_config: boot_config.plan(words), first_time=True,
                        overlays=layout.share / "overlays", command=layout.command)
    elif has_panel:
        print(setup.NEXT)
    else:
        print("This is not a Raspberry Pi, so the panel is not set up yet.\nTo do that, "
              f"{systemd.bus_choice_help()}")


def uninstall(words: list[str]) -> None:
    layout = chosen_layout()
    if layout.destdir:
        layout.check_can_remove()
        layout.remove()
        remove_folder(layout.staged(layout.module_source))
        return

    require_source_install()
    layout.check_can_remove()
    check_can_change_dkms()
    setup.undo_setup()
    remove_from_dkms()
    layout.remove()
    run(TOP / "packaging/refresh-initramfs")
    print("Removed the command and its udev rules. Packages such as dkms stay installed, because "
          "other software may use them.\nThe driver runs until the next reboot.")


def load(words: list[str]) -> None:
    overlay = parameters.parse(words)
    module = TOP / "tinyoled.ko"
    if not module.exists():
        raise Problem("there is no tinyoled.ko; run 'make' first")
    if needed := run_command("modinfo", "-F", "depends", str(module)).strip():
        run("modprobe", "-a", *needed.split(","))
    if Path("/sys/module/tinyoled").exists():
        run("rmmod", "tinyoled")
    run("insmod", module)

    if not shutil.which("dtoverlay"):
        print("Loaded. There is no dtoverlay command here, so apply the overlay yourself.")
        return
    if re.search(rf"^\d+:\s+{overlay[0]}(\s|$)", run_command("dtoverlay", "-l"), re.M):
        run("dtoverlay", "-r", overlay[0])
    if "spi1" in overlay and not Path("/sys/class/spi_master/spi1").exists():
        run("dtoverlay", f"spi1-{Overlay.of(overlay).location.address + 1}cs")
    run("dtoverlay", "-d", TOP / "dts", *overlay)
    print("Loaded, until the next reboot. Try: scripts/tinyoled test")


def stage(words: list[str]) -> None:
    """Copy the files into the folder from which the Debian package is built."""
    layout = Layout("/usr", os.environ["DESTDIR"], rules="/lib")
    layout.copy()
    copy_module(layout.staged(layout.module_source))


def words_from_make() -> list[str]:
    """
    Return the panel's parameters. They come in the environment, so that no shell reads them.

    Make passes every variable from its command line, its own included, and escapes their spaces.
    """
    words = re.findall(r"(?:\\.|\S)+", os.environ.get("TINYOLED_PARAMETERS", ""))
    return [re.sub(r"\\(.)", r"\1", word) for word in words
            if not re.match("(KDIR|ARCH|CROSS_COMPILE|PYTHON|V|DESTDIR|PREFIX):?=", word)]


if __name__ == "__main__":
    os.umask(0o022)
    os.environ["PATH"] += ":/usr/sbin:/sbin"
    action = {"install": install, "uninstall": uninstall, "load": load, "stage": stage}[sys.argv[1]]
    sys.exit(run_and_report_errors(lambda: action(words_from_make())))
