# SPDX-License-Identifier: GPL-2.0-only
"""The programs behind make targets such as `make demo`, `make lint` and `make bench`."""
