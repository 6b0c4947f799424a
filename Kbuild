# SPDX-License-Identifier: GPL-2.0-only
# Builds drivers/tinyoled out of tree, leaving tinyoled.ko at the top.
CONFIG_DRM_TINYOLED := m
include $(src)/drivers/tinyoled/Makefile
tinyoled-y := $(addprefix drivers/tinyoled/,$(tinyoled-y))
