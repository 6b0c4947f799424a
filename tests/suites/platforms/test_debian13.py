# SPDX-License-Identifier: GPL-2.0-only
"""`make demo` and `make test` on a fresh Debian 13, which is what Raspberry Pi OS is made from."""

from harness.roots import throwaway


def test_demo_and_tests(tmp_path):
    with throwaway(tmp_path, "trixie", "make,git") as root:
        root.clone()
        assert "The panel is emulated" in root.run("make -C /root/src demo")
        print(root.run("make -C /root/src test")[-600:])
