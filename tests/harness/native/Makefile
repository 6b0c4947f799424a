# SPDX-License-Identifier: GPL-2.0-only
# The driver's pure sources and the panel model, built for the host.

TOP := ../../..
OUT ?= $(TOP)/build/unit
SANITIZE ?= -fsanitize=address,undefined -fno-sanitize-recover=all
PURE := bus/bus bus/timing chip/chip chip/column_scroll chip/registers chip/send \
	config/candidates config/config config/parameters config/property config/settings \
	picture/convert picture/convert_words \
	plan/chain plan/column_scroll plan/plan plan/start_line plan/windows tables/chips tables/panels
MODEL := $(TOP)/tests/harness/emulator/model.c $(TOP)/tests/harness/emulator/render.c
SOURCES := $(PURE:%=$(TOP)/drivers/tinyoled/%.c) $(MODEL) kernel.c fixture.c
OBJECTS := $(PURE:%=$(OUT)/%.o) $(addprefix $(OUT)/,model.o render.o kernel.o fixture.o)
HEADERS := $(wildcard *.h $(TOP)/drivers/tinyoled/*/*.h $(TOP)/tests/harness/emulator/*.h)
FLAGS := -O2 -g -Wall -Werror -include kernel.h -I$(OUT)/include -iquote . \
	 -iquote $(TOP)/drivers/tinyoled -iquote $(TOP)/tests/harness/emulator $(CFLAGS)

vpath %.c $(TOP)/tests/suites/unit $(TOP)/drivers/tinyoled $(TOP)/tests/harness/emulator
.SECONDARY:

# Each kernel header that the sources ask for is an empty file.
$(OUT)/include/.made: $(SOURCES) $(HEADERS)
	mkdir -p $(@D)/linux
	cd $(@D) && touch .made $(sort $(shell grep -oh 'linux/[a-z0-9_]*\.h' $^))

$(OUT)/%.o: %.c $(OUT)/include/.made
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(SANITIZE) -c -o $@ $<

# The interpreter of `tinyoled run` is no kernel code, but tests as that does.
INTERPRETER := $(wildcard $(TOP)/scripts/run/interpreter/*.[ch])

$(OUT)/test_interpreter: test_interpreter.c $(INTERPRETER) $(OBJECTS)
	$(CC) $(FLAGS) $(SANITIZE) -iquote $(TOP)/scripts -o $@ $(filter-out %.h,$^)

$(OUT)/test_%: $(OUT)/test_%.o $(OBJECTS)
	$(CC) $(SANITIZE) -o $@ $^

$(OUT)/count: $(OUT)/count.o $(OBJECTS)
	$(CC) -static -o $@ $^

$(OUT)/model.so: $(MODEL) $(TOP)/tests/harness/emulator/pins.c $(OUT)/include/.made
	$(CC) $(FLAGS) -shared -fPIC -o $@ $(filter %.c,$^)

FUZZ_SECONDS ?= 120
FUZZER ?= test_fuzz

.PHONY: fuzz
fuzz:
	$(MAKE) OUT=$(OUT)-fuzz CC=clang CFLAGS=-DLIBFUZZER \
		SANITIZE="$(SANITIZE) -fsanitize=fuzzer" $(OUT)-fuzz/$(FUZZER)
	cd $(OUT)-fuzz && mkdir -p $(FUZZER).corpus && \
		./$(FUZZER) -max_total_time=$(FUZZ_SECONDS) $(FUZZER).corpus
