// SPDX-License-Identifier: GPL-2.0-only
/* Fault injection that would take too many round trips from the host. */

#include "guest.h"

#define MS	 1000000LL
#define QUIET_NS (80 * MS)

static long emu_field(const char *name)
{
	struct blob state = must_read(EMU_STATE);
	long value = atol(strstr(state.bytes, name) + strlen(name));

	free(state.bytes);
	return value;
}

/* Returns when the bus was last in use, once it has been quiet for longer than a retry takes. */
static int64_t settle(void)
{
	int64_t until = now_ns() + QUIET_NS, active;

	do {
		sleep_until(until);
		active = emu_field("\nactive_at ");
		until = active + QUIET_NS;
	} while (until > now_ns());
	return active;
}

/*
 * Refuses COUNT bytes of an update, or of lighting the panel, in turn. Prints a line for
 * each that is sent: how long the bus then stayed busy, and whether the panel is right.
 */
int cuts_main(char **args)
{
	struct blob before = must_read(args[1]), after = must_read(args[2]);
	struct blob wanted = must_read(args[3]);
	const char *brightness = strcmp(args[4], "update") ? args[4] : NULL;
	int first = atoi(args[5]), count = atoi(args[6]);

	write_file(args[0], after.bytes, after.len);
	for (int position = first; position < first + count; position++) {
		int64_t start, end;
		struct blob shown;

		if (brightness)
			print_to(brightness, "0");
		else
			write_file(args[0], before.bytes, before.len);
		settle();

		print_to(EMU_STATE, "%scut_after=%d", brightness ? "brown_out=1 " : "", position);
		start = now_ns();
		if (brightness)
			print_to(brightness, "128");
		else
			write_file(args[0], after.bytes, after.len);
		end = settle();
		if (emu_field("\ncut_after ") >= 0)
			return print_to(EMU_STATE, "cut_after=-1");

		shown = must_read("/sys/kernel/debug/oledemu/0/pixels");
		printf("%ld %d\n", end - start, !memcmp(shown.bytes, wanted.bytes, wanted.len));
		free(shown.bytes);
	}
	return 0;
}

/* Writes to a file with the NTH allocation failing. Prints errno, whether one did, and the pid. */
int starve_main(char **args)
{
	int nth = open("/proc/thread-self/fail-nth", O_RDWR), fd = open(args[1], O_WRONLY), error;
	char left[16] = "";

	if (nth < 0 || fd < 0 || write(nth, args[0], strlen(args[0])) < 0)
		err(1, "starve");

	error = write(fd, args[2], strlen(args[2])) < 0 ? errno : 0;
	if (pread(nth, left, sizeof(left) - 1, 0) < 0 || write(nth, "0", 1) < 0)
		err(1, "fail-nth");

	printf("%d %d %d\n", error, !atoi(left), getpid());
	return 0;
}

/* Takes MEGABYTES, gives every other page back, and holds the rest until it is killed. */
int fragment_main(char **args)
{
	size_t size = atol(args[0]) << 20, page = getpagesize();
	char *memory = mmap(NULL, size, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (memory == MAP_FAILED)
		err(1, "mmap");

	madvise(memory, size, MADV_NOHUGEPAGE);
	for (size_t offset = 0; offset < size; offset += page)
		memory[offset] = 1;
	for (size_t offset = 0; offset < size; offset += 2 * page)
		madvise(memory + offset, page, MADV_DONTNEED);
	puts("ready");
	fflush(stdout);
	return pause();
}
