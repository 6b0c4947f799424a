# SPDX-License-Identifier: GPL-2.0-only
# The library and the helper of `tinyoled run`. The Debian package runs this when it is configured.

OUT ?= libtinyoled-run.so
HELPER := $(dir $(OUT))tinyoled-run-helper
CFLAGS ?= -O2

COMPILE := $(CROSS_COMPILE)gcc $(CFLAGS) -Wall -D_GNU_SOURCE
COMMON := $(filter-out preload/% helper/%,$(wildcard */*.[ch]))
# A static helper also works in a container that has another C library. Not every system has libc.a.
STATIC := $(if $(filter /%,$(shell $(CROSS_COMPILE)gcc -print-file-name=libc.a)),-static -s)

.PHONY: all
all: $(OUT) $(HELPER)

$(OUT): $(wildcard preload/*.[ch]) $(COMMON)
	mkdir -p $(@D)
	$(COMPILE) -fPIC -fvisibility=hidden -shared -o $@.new $(filter %.c,$^) -ldl -pthread
	mv $@.new $@

$(HELPER): $(wildcard helper/*.[ch]) $(COMMON)
	mkdir -p $(@D)
	$(COMPILE) -D_FILE_OFFSET_BITS=64 $(STATIC) -o $@.new $(filter %.c,$^) -pthread
	mv $@.new $@
