# SPDX-License-Identifier: GPL-2.0-only
"""`make bench`: tinyoled and the in-tree ssd130x, in one guest, on the same scenes."""
