# SPDX-License-Identifier: GPL-2.0-only
"""The first half of `make test-kernels`: the smoke tests on each kernel."""

import subprocess
import sys

from .. import kernels
from ..debian import Unavailable
from ..host import TOP

OPTIONAL = {"6.6"}  # no release of Debian has it


def smoke(name: str) -> str:
    try:
        release = kernels.by_name(name).release
    except Unavailable as reason:
        return f"{'skipped' if name in OPTIONAL else 'FAILED'}: {str(reason).splitlines()[0]}"
    failed = subprocess.run([sys.executable, "-m", "pytest", "-q", "-n", "logical", "-m", "smoke",
                             "--kernel", name], cwd=TOP).returncode
    return f"{'FAILED' if failed else 'passed'} on {release}"


def main() -> int:
    results = {name: smoke(name) for name in ("6.1", "6.6", "6.12", "6.18", "newest")}
    for name, result in results.items():
        print(f"{name:8}{result}")
    return any("FAILED" in result for result in results.values())


if __name__ == "__main__":
    sys.exit(main())
