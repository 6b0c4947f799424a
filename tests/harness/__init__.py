# SPDX-License-Identifier: GPL-2.0-only
"""Real kernels under QEMU, with an emulated panel on their buses."""
