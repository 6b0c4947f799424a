# SPDX-License-Identifier: GPL-2.0-only
"""The harness finds a kernel on a mirror in mid-update, and does not pass without one."""

import pytest

from harness import kernels
from harness.targets import matrix
from harness.debian import Unavailable

OLD, NEW = "6.12.99+deb12", "6.12.122+deb12"
OTHERS = ["linux-image-6.12-arm64", "linux-headers-6.12-arm64",
          f"linux-headers-{NEW}-arm64-16k", f"linux-image-{NEW}-arm64-16k"]


def image(abi, suffix=""):
    return [f"linux-image-{abi}-arm64{suffix}"]


def headers(abi):
    return [f"linux-headers-{abi}-arm64", f"linux-headers-{abi}-common"]


@pytest.mark.parametrize("offered, chosen", [
    (image(OLD) + headers(OLD) + image(NEW) + image(NEW, "-unsigned") + headers(NEW),
     image(NEW) + headers(NEW)),
    (image(OLD) + image(NEW, "-unsigned") + headers(NEW), image(NEW, "-unsigned") + headers(NEW)),
    (image(OLD) + headers(OLD) + headers(NEW), image(OLD) + headers(OLD)),
    (image(OLD) + headers(OLD) + image(NEW) + headers(NEW)[:1], image(OLD) + headers(OLD)),
], ids=["settled", "not signed yet", "no image yet", "half the headers"])
def test_the_newest_whole_kernel_is_chosen(offered, chosen):
    assert kernels.newest_whole(OTHERS + offered, "6.12", "arm64") == chosen


@pytest.mark.parametrize("series, offered", [
    ("6.12", image(OLD) + headers(NEW)), ("6.1", image(NEW) + headers(NEW))])
def test_no_whole_kernel(series, offered):
    with pytest.raises(Unavailable, match=f"no {series} kernel with headers for arm64"):
        kernels.newest_whole(OTHERS + offered, series, "arm64")


@pytest.mark.parametrize("name, verdict", [
    ("6.1", "FAILED"), ("6.6", "skipped"), ("6.12", "FAILED"), ("6.18", "FAILED"),
    ("newest", "FAILED")])
def test_the_matrix_skips_only_what_debian_never_had(monkeypatch, name, verdict):
    def missing(_):
        raise Unavailable("gone")

    monkeypatch.setattr(kernels, "by_name", missing)
    assert matrix.smoke(name) == f"{verdict}: gone"
