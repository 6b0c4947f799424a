# SPDX-License-Identifier: GPL-2.0-only
"""Finds the Debian package that has a kernel's headers, or the reason why there is none."""

from __future__ import annotations

import re
from pathlib import Path

from ..problem import Problem
from .files import command_output

MODULES = Path("/lib/modules")
IMAGE = re.compile(r"linux-image-\S+|raspberrypi-kernel")


def are_installed(release: str) -> bool:
    return (MODULES / release / "build/Makefile").exists()


def architecture() -> str:
    return command_output("dpkg", "--print-architecture").strip()


def installed_packages() -> dict[str, str]:
    """Return the version of each installed package of the system's own architecture."""
    listing = command_output("dpkg-query", "-W", "-f",
                             "${db:Status-Status} ${Architecture} ${Package} ${Version}\n")
    return dict(re.findall(rf"^installed (?:all|{architecture()}) (\S+) (\S+)", listing, re.M))


def headers_package_of(image: str) -> str:
    """Return the name of the headers package that goes with a kernel's package."""
    return image.replace("-image-", "-headers-") if "-image-" in image else f"{image}-headers"


def available_versions(package: str) -> list[str]:
    return re.findall(rf"^ *{re.escape(package)} \| *(\S+) .*Packages$",
                      command_output("apt-cache", "madison", package), re.M)


def package_for(release: str) -> str:
    """
    Return the headers package for a kernel release, as `apt install` takes it.

    Some packages keep one name for all releases, so the result then includes a version.
    """
    if available_versions(f"linux-headers-{release}"):
        return f"linux-headers-{release}"

    packages = installed_packages()
    listing = command_output("dpkg-query", "-S", f"*/lib/modules/{release}")
    owners = [name for name in re.split(r"[,:\s]+", listing)
              if IMAGE.fullmatch(name) and name in packages]
    for image in owners:
        if packages[image] in available_versions(headers_package_of(image)):
            return f"{headers_package_of(image)}={packages[image]}"

    if owners or not (MODULES / release).exists():
        fix = "Run 'sudo apt full-upgrade', reboot, and try again."
    elif any(map(IMAGE.fullmatch, packages)):
        fix = "It is from no package, as after rpi-update: go back to the packaged kernel."
    else:
        fix = (f"It is from no package: put its headers in {MODULES / release}/build. "
               "On Volumio, 'sudo volumio kernelsource' does that.")
    raise Problem(f"there are no headers for the running kernel, {release}. {fix}")


def missing_metapackages() -> list[str]:
    """Return the packages to install so that each future kernel comes with its headers."""
    packages = installed_packages()
    wanted = [headers_package_of(name) for name in packages
              if IMAGE.fullmatch(name) and not re.match(r"linux-image-\d+\.\d+\.\d", name)]
    return [name for name in wanted if name not in packages and available_versions(name)]
