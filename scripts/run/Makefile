# SPDX-License-Identifier: GPL-2.0-only
# The library that `tinyoled run` preloads. The Debian package runs this when it is configured.

OUT ?= libtinyoled-run.so
CFLAGS ?= -O2

$(OUT): $(wildcard */*.[ch])
	mkdir -p $(@D)
	$(CROSS_COMPILE)gcc $(CFLAGS) -Wall -D_GNU_SOURCE -fPIC -fvisibility=hidden -shared \
		-o $@.new */*.c -ldl -lpthread
	mv $@.new $@
