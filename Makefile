# SPDX-License-Identifier: GPL-2.0-only
# README.md describes the targets. Kbuild has the module's rules.

KDIR ?= /lib/modules/$(shell uname -r)/build
OVERLAYS := dts/tinyoled.dtbo dts/tinyoled-spi.dtbo dts/tinyoled-parallel.dtbo

# Debian's Python, which sees Debian's packages.
PYTHON ?= /usr/bin/python3
HARNESS := PYTHONPATH=tests:scripts/python $(PYTHON)
PYTEST := $(PYTHON) -m pytest -q -n2
KERNEL ?= 6.12

.PHONY: all module overlays preload clean

all: module overlays

module:
	@test -d $(KDIR) || { echo "No kernel headers in $(KDIR): install them, or set KDIR." >&2; exit 1; }
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules

overlays: $(OVERLAYS)

dts/%.dtbo: dts/%-overlay.dts dts/tinyoled-common.dtsi
	dtc -@ -Wno-unit_address_vs_reg -I dts -O dtb -o $@ $<

preload:
	$(MAKE) -C scripts/preload

clean:
	rm -rf build $(OVERLAYS) scripts/preload/*.so
	if test -d $(KDIR); then $(MAKE) -C $(KDIR) M=$(CURDIR) clean; fi

# Variables on the command line are the panel's parameters, and so are goals that are no target:
# sudo make install spi height=32
ifneq ($(filter install load demo shell,$(MAKECMDGOALS)),)
FLAGS := $(filter-out $(shell sed -n 's/^\.PHONY://p' Makefile),$(MAKECMDGOALS))
$(FLAGS):
	@:
endif
PARAMETERS = $(FLAGS) $(MAKEOVERRIDES)

.PHONY: install uninstall load deb

install uninstall load:
	@command -v $(PYTHON) > /dev/null || scripts/need-packages python
	@PYTHONPATH=scripts/python $(PYTHON) -B scripts/install.py $@ $(PARAMETERS)

deb:
	@scripts/need-packages deb
	rm -rf build/deb && mkdir -p build/deb/tinyoled
	cp -r Kbuild Makefile debian docs drivers dts packaging scripts build/deb/tinyoled
	cd build/deb/tinyoled && dpkg-buildpackage --build=binary --no-sign
	@ls build/deb/*.deb

.PHONY: demo shell bench pictures lint fuzz mutants
.PHONY: test test-debug test-heavy test-stress test-install test-kernels test-pi3
.PHONY: test-debian13

demo shell:
	@scripts/need-packages guest
	@$(HARNESS) -m harness.targets.$@ $(PARAMETERS)

bench:
	@scripts/need-packages guest test matrix
	@$(HARNESS) -m harness.targets.bench

pictures:
	@scripts/need-packages guest
	@$(HARNESS) -m harness.targets.manual_pictures

lint:
	@scripts/need-packages guest test lint
	@$(HARNESS) -m harness.targets.lint

fuzz:
	@scripts/need-packages fuzz
	$(MAKE) -C tests/harness/native fuzz FUZZER=test_fuzz
	$(MAKE) -C tests/harness/native fuzz FUZZER=test_preload

test:
	@scripts/need-packages guest test
	@$(HARNESS) -m harness.prepare 6.12 6.1
	$(PYTEST) -m "not debug and not heavy"
	$(PYTEST) -m smoke --kernel 6.1

test-debug:
	@scripts/need-packages guest test kernel
	@$(HARNESS) -m harness.prepare debug
	$(PYTEST) -m "not stock and not heavy" --kernel debug tests/suites/qemu

test-heavy:
	@scripts/need-packages guest test matrix
	$(PYTEST) -n0 -v -m heavy --kernel $(KERNEL)

test-stress:
	@scripts/need-packages guest test kernel
	$(PYTEST) -n0 -s --kernel $(KERNEL) --operations 1000000 --rebinds 500 \
		tests/suites/qemu/test_stress.py

test-install:
	@scripts/need-packages guest test deb root
	$(PYTEST) -n0 -v tests/suites/platforms/test_install.py

test-debian13:
	@scripts/need-packages guest test root
	$(PYTEST) -n0 -s tests/suites/platforms/test_debian13.py

test-pi3:
	@scripts/need-packages guest test
	$(PYTEST) -n0 -rs tests/suites/platforms/test_pi3.py

test-kernels:
	@scripts/need-packages guest test kernel matrix
	@$(HARNESS) -m harness.targets.matrix
	$(PYTEST) -n0 -v -rs tests/suites/platforms/test_builds.py

mutants:
	@scripts/need-packages guest test kernel
	@$(HARNESS) -m harness.targets.mutants
