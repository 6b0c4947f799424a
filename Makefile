# SPDX-License-Identifier: GPL-2.0-only
# `make help` lists the targets, from the lines that begin with ##. Kbuild has the module's rules.

KDIR ?= /lib/modules/$(shell uname -r)/build
OVERLAYS := dts/tinyoled.dtbo dts/tinyoled-spi.dtbo dts/tinyoled-parallel.dtbo

# Debian's Python, which sees Debian's packages.
PYTHON ?= /usr/bin/python3
HARNESS := PYTHONPATH=tests:scripts/python $(PYTHON)
PYTEST := $(PYTHON) -m pytest -q -n logical
KERNEL ?= 6.12

.PHONY: all module overlays preload clean help

## all: build the module and the overlays (the default)
all: module overlays

## module: build tinyoled.ko for the running kernel, or for KDIR=...
module:
	@test -d $(KDIR) || { echo "No kernel headers in $(KDIR): install them, or set KDIR." >&2; exit 1; }
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules

## overlays: build the device tree overlays
overlays: $(OVERLAYS)

dts/%.dtbo: dts/%-overlay.dts dts/tinyoled-common.dtsi
	dtc -@ -Wno-unit_address_vs_reg -Wno-label_is_string -I dts -O dtb -o $@ $<

## preload: build the library and the helper of `tinyoled run`
preload:
	$(MAKE) -C scripts/run

## clean: remove all that was built
clean:
	rm -rf build $(OVERLAYS) scripts/run/*.so scripts/run/tinyoled-run-helper
	if test -d $(KDIR); then $(MAKE) -C $(KDIR) M=$(CURDIR) clean; fi

## help: list these targets
help:
	@sed -n 's/^## //p' Makefile | while IFS=: read -r target text; do \
		printf 'make %-16s%s\n' "$$target" "$$text"; done

# Variables on the command line are the panel's parameters, and so are goals that name no target:
# sudo make install spi height=32
ifneq ($(filter install load demo shell,$(MAKECMDGOALS)),)
FLAGS := $(filter-out $(shell sed -n 's/^\.PHONY://p' Makefile),$(MAKECMDGOALS))
$(FLAGS):
	@:
endif
PARAMETERS = $(FLAGS) $(MAKEOVERRIDES)

.PHONY: install uninstall load deb

## install: install with DKMS and set up the panel, as in: sudo make install spi height=32
## uninstall: undo the install
## load: load the module and an overlay until the next reboot
install uninstall load: export TINYOLED_PARAMETERS = $(PARAMETERS)
install uninstall load:
	@command -v $(PYTHON) > /dev/null || scripts/need-packages python
	@PYTHONPATH=scripts/python $(PYTHON) -B scripts/install.py $@

## deb: build the Debian package
deb:
	@scripts/need-packages deb
	rm -rf build/deb && mkdir -p build/deb/tinyoled
	cp -r Kbuild Makefile debian docs drivers dts packaging scripts build/deb/tinyoled
	cd build/deb/tinyoled && dpkg-buildpackage --build=binary --no-sign
	@ls build/deb/*.deb

.PHONY: demo shell bench generate pictures lint format fuzz mutants
.PHONY: test test-debug test-debug-short test-heavy test-stress test-install test-kernels test-pi3
.PHONY: test-quick test-debian13 ci-packages debug-kernel

## demo: show the driver at work on an emulated panel
## shell: open a shell in QEMU, below a live view of an emulated panel
demo shell:
	@scripts/need-packages guest
	@$(HARNESS) -m harness.targets.$@ $(PARAMETERS)

## bench: measure the figures of docs/developers/performance.md
bench:
	@scripts/need-packages guest test matrix
	@$(HARNESS) -m harness.targets.bench

## generate: renew what is derived from the tables of chips, the parameters and the commands
generate:
	@scripts/need-packages quick
	@$(HARNESS) -m harness.targets.generate

## pictures: regenerate the pictures in the manual
pictures:
	@scripts/need-packages guest test
	@$(HARNESS) -m harness.targets.manual_pictures

## lint: run the linters, and check the format of the C code
lint:
	@scripts/need-packages guest test lint
	@$(HARNESS) -m harness.targets.lint

## format: format the C code with clang-format
format:
	@scripts/need-packages lint
	@$(HARNESS) -m harness.targets.lint --format

## fuzz: run the fuzzers
fuzz:
	@scripts/need-packages fuzz
	$(MAKE) -C tests/harness/native fuzz FUZZER=test_fuzz
	$(MAKE) -C tests/harness/native fuzz FUZZER=test_interpreter

## test-quick: run the C unit tests and the pure Python tests, without QEMU or a kernel
# There can be no cache below /dev/null, so a test that would download something fails instead.
test-quick:
	@scripts/need-packages quick
	XDG_CACHE_HOME=/dev/null $(PYTEST) -m "not tools" tests/suites/host

## test: run the main tests, on Linux 6.12 and 6.1
test:
	@scripts/need-packages guest test
	@$(HARNESS) -m harness.prepare 6.12 6.1
	$(PYTEST) -m "not debug and not heavy"
	$(PYTEST) -m "smoke and not heavy" --kernel 6.1

## ci-packages: install the packages that CI needs
ci-packages:
	@scripts/need-packages guest test lint kernel

## debug-kernel: build the kernel with KASAN and lockdep, and the driver for it
debug-kernel:
	@scripts/need-packages guest test kernel
	@$(HARNESS) -m harness.prepare debug

## test-debug: run the QEMU tests on that kernel
test-debug: debug-kernel
	$(PYTEST) -m "not stock and not heavy" --kernel debug $(LEAVE_OUT) tests/suites/qemu

# These tests are slow under KASAN, and mostly repeat paths through the driver that others take.
SLOW_UNDER_KASAN := test_command.py test_console.py test_drop_in.py test_programs.py \
	test_recovery.py::test_a_cut_at_every_byte test_release.py test_speed.py \
	test_troubleshooting.py test_mislabelled_chips.py test_preload.py \
	test_life_cycle.py::test_shutdown test_panels.py::test_chip_and_size_are_enough \
	test_stress.py::test_stress[tinyoled-spi,no_reset] \
	test_no_memory.py::test_each_allocation_fails_in_turn[tinyoled-spi-5000]

## test-debug-short: run test-debug without its slowest tests, as CI does
test-debug-short: LEAVE_OUT := $(SLOW_UNDER_KASAN:%=--deselect 'tests/suites/qemu/%')
test-debug-short: test-debug

## test-heavy: run the tests with desktops and other large programs
test-heavy:
	@scripts/need-packages guest test matrix
	$(PYTEST) -n0 -v -m heavy --kernel $(KERNEL)

## test-stress: run the long stress test
test-stress:
	@scripts/need-packages guest test kernel
	$(PYTEST) -n0 -s --kernel $(KERNEL) --operations 1000000 --rebinds 500 \
		tests/suites/qemu/test_stress.py

## test-install: install, upgrade and remove with real apt and DKMS (needs root)
test-install:
	@scripts/need-packages guest test deb root
	$(PYTEST) -n0 -v tests/suites/platforms/test_install.py

## test-debian13: run the demo and the tests on Debian 13 (needs root)
test-debian13:
	@scripts/need-packages guest test root
	$(PYTEST) -n0 -s tests/suites/platforms/test_debian13.py

## test-pi3: run the driver on QEMU's Raspberry Pi 3
test-pi3:
	@scripts/need-packages guest test
	$(PYTEST) -n0 -rs tests/suites/platforms/test_pi3.py

## test-kernels: run the smoke tests on every supported kernel
test-kernels:
	@scripts/need-packages guest test kernel matrix
	@$(HARNESS) -m harness.targets.matrix
	$(PYTEST) -n0 -v -rs tests/suites/platforms/test_builds.py

## mutants: break the driver on purpose, and check that the tests notice
mutants:
	@scripts/need-packages guest test kernel
	@$(HARNESS) -m harness.targets.mutants
