# SPDX-License-Identifier: GPL-2.0-only
"""The unit tests of the code that depends on the word size, built as for a Pi Zero."""

import pytest

from harness import build


@pytest.mark.heavy
@pytest.mark.parametrize("name", ["test_convert", "test_chain"])
def test_unit_on_armv6(guest, name):
    guest.write(f"/tmp/{name}", build.unit_for_guest(name, "armel").read_bytes())
    assert guest.run(f"chmod 755 /tmp/{name}; /tmp/{name} 2>&1; echo $?", check=False) == "0\n"
