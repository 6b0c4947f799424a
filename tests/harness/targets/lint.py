# SPDX-License-Identifier: GPL-2.0-only
"""`make lint`, which fails on any finding, and `make format`."""

import os
import shutil
import sys

from .. import build, kernels
from ..host import BUILD, TOP, Failed, run, say

# Advice to use the kernel's types and helpers, which programs outside it do not have.
KERNEL_ONLY = ["PREFER_KERNEL_TYPES", "NEW_TYPEDEFS", "STRCPY", "ARRAY_SIZE", "CAMELCASE",
               "MACRO_ARG_REUSE", "PREFER_DEFINED_ATTRIBUTE_MACRO"]

# Versions differ in their details, so this is the one that Debian 12 and 13 both have.
CLANG_FORMAT = "clang-format-19"
C_FILES = ["drivers/**/*.[ch]", "scripts/**/*.[ch]", "tests/**/*.[ch]", "docs/examples/*.c"]


def files(*patterns: str) -> list[str]:
    return sorted(str(path.relative_to(TOP)) for pattern in patterns for path in TOP.glob(pattern)
                  if not path.name.endswith(".mod.c"))


def checkpatch() -> None:
    command = [build.excerpts("6.12") / "scripts/checkpatch.pl", "--strict", "--no-tree", "--terse",
               "--show-types", "--file"]
    run(*command, *files("drivers/tinyoled/**/*.[ch]", "tests/harness/emulator/*.[ch]"))
    run(*command, "--ignore", ",".join(KERNEL_ONLY),
        *files("tests/harness/guest_tools/*.[ch]", "tests/harness/i2c_program/*.c",
               "tests/harness/native/*.[ch]", "tests/suites/unit/*.c", "scripts/run/*/*.[ch]",
               "docs/examples/*.c"))


def clang_format() -> None:
    run(CLANG_FORMAT, "--dry-run", "--Werror", *files(*C_FILES))


def sparse() -> None:
    shutil.rmtree(BUILD / "sparse", ignore_errors=True)
    for series in "6.1", "6.12":
        folder = BUILD / "sparse" / series
        for tree in build.driver_tree(folder / "driver"), build.emulator_tree(folder / "emulator"):
            if "CHECK" not in build.strictly(kernels.by_name(series), tree, "C=2"):
                raise Failed("sparse did not run")


def shellcheck() -> None:
    run("shellcheck", ".ci/run", "scripts/need-packages", "tests/harness/guest_tools/init",
        "debian/postinst", "debian/prerm", "packaging/kernel-hook", "packaging/completion.bash",
        "packaging/refresh-initramfs", *files("tests/harness/fake_tools/*"))


def flake8() -> None:
    run(sys.executable, "-m", "flake8", ".", "scripts/tinyoled")


def mypy() -> None:
    product = ["scripts/python/tinyoled", "scripts/install.py", "scripts/install_layout.py",
               "setup.py", *files("docs/examples/*.py")]
    run(sys.executable, "-m", "mypy", "-c", (TOP / "scripts/tinyoled").read_text())
    run(sys.executable, "-m", "mypy", *product, "tests/harness")
    run(sys.executable, "-m", "mypy", "--python-version", "3.9", *product)  # Bullseye's


def man() -> None:
    if complaints := run("sh", "-c", "man --warnings -l docs/tinyoled.1 > /dev/null"):
        raise Failed(complaints)


def main() -> int:
    os.chdir(TOP)
    os.environ.pop("PYTHONPATH", None)
    if sys.argv[1:] == ["--format"]:
        run(CLANG_FORMAT, "-i", *files(*C_FILES))
        return 0

    failed = []
    for linter in checkpatch, clang_format, sparse, shellcheck, flake8, mypy, man:
        say(linter.__name__)
        try:
            linter()
        except Failed as error:
            print(error)
            failed.append(linter.__name__)
    for name in failed:
        print(f"FAILED {name}")
    return len(failed)


if __name__ == "__main__":
    sys.exit(main())
