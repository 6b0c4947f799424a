# SPDX-License-Identifier: GPL-2.0-only
# README.md describes the targets. Kbuild has the module's rules.

KDIR ?= /lib/modules/$(shell uname -r)/build
OVERLAYS := dts/tinyoled.dtbo dts/tinyoled-spi.dtbo

# Debian's Python, which sees Debian's packages.
PYTHON ?= /usr/bin/python3
RIG := PYTHONPATH=tests:scripts $(PYTHON)
KERNEL ?= 6.12

.PHONY: all module overlays clean

all: module overlays

module:
	@test -d $(KDIR) || { echo "No kernel headers in $(KDIR): install them, or set KDIR." >&2; exit 1; }
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules

overlays: $(OVERLAYS)

dts/%.dtbo: dts/%-overlay.dts dts/tinyoled-common.dtsi
	dtc -@ -Wno-unit_address_vs_reg -I dts -O dtb -o $@ $<
