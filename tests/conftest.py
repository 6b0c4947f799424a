# SPDX-License-Identifier: GPL-2.0-only


def pytest_addoption(parser):
    parser.addoption("--kernel", default="6.12", help="6.1, 6.12, debug, 6.18 or newest")
    parser.addoption("--operations", type=int, default=6000, help="length of the stress test")
    parser.addoption("--rebinds", type=int, default=10, help="in the stress test")
    parser.addoption("--seed", type=int, default=1, help="of the stress test")
