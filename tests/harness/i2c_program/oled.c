// SPDX-License-Identifier: GPL-2.0-only
/*
 * A program that knows nothing of the driver. It writes to a chip on /dev/i2c-1 as
 * u8g2 does: commands one by one, then each page's data in pieces of 24 bytes.
 *
 *   oled STEP...
 *
 *   at=ADDRESS         talk to this address; the first step is always at=3c
 *   by=CALL            write, writev, rdwr or smbus; or these, which a preloaded library misses:
 *                      stdio, handle (libc's functions from dlsym()) or syscall (as Go does)
 *   select=HEX         write one byte to the multiplexer at 0x70
 *   selected           print that multiplexer's register
 *   send=HEX           command bytes
 *   shape=COLUMN,WIDTH,FIRST_PAGE,PAGES
 *   gap=US             a pause after each page
 *   draw=FILE,COUNT    frames of WIDTH * PAGES bytes, from the file again and again
 *   data=FILE          the file's bytes as data, without any commands
 *   status             print the status byte
 *   get=REGISTER       print a register, as read by I2C_SMBUS and by I2C_RDWR
 *   functions          print what I2C_FUNCS says
 *   bad                pass bad pointers, and print the errors
 *   both=ADDRESS       set the contrast there and here, in one transfer
 *   dup, fork, thread  go on with another descriptor, in a child, or in a thread
 *   alarms             write to the chip from a signal handler, a thousand times a second
 *   childless          fail if there is a child, or if a SIGCHLD has come
 *   sleep=MS
 *   end=HOW            _exit (with status 7), exec, crash, or group (kill the process group)
 */

#include <dlfcn.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

#define PIECE 24

static unsigned int address, column, width = 128, first_page, pages = 8, gap_us;
static char call[8] = "write";
static int bus;
static sig_atomic_t had_sigchld;

#ifdef LIKE_GO
/* Go's linker adds a section of this name to every program. */
static const char mark[] __attribute__((used, section(".go.buildinfo"))) = "like Go";
#endif

static bool is_by(const char *name)
{
	return !strcmp(call, name);
}

/* Makes a system call of three arguments without going through the symbol @name. */
static long call_directly(const char *name, long number, long first, long second, long third)
{
#ifndef STATIC
	long (*function)(long, long, long) = dlsym(dlopen("libc.so.6", RTLD_NOW), name);

	if (is_by("handle"))
		return (int)function(first, second, third);
#endif
	return syscall(number, first, second, third);
}

static int write_with_stdio(const unsigned char *message, unsigned int len)
{
	static FILE *stream;

	if (!stream)
		stream = fdopen(bus, "w");
	return fwrite(message, len, 1, stream) == 1 ? fflush(stream) : -1;
}

static void send(unsigned char control, const unsigned char *bytes, unsigned int len)
{
	unsigned char message[1 + PIECE] = { control };
	union i2c_smbus_data block = { .block = { len } };
	int ret;

	memcpy(message + 1, bytes, len);
	memcpy(block.block + 1, bytes, len);
	if (is_by("write"))
		ret = write(bus, message, 1 + len);
	else if (is_by("writev"))
		ret = writev(bus, &(struct iovec){ message, 1 + len }, 1);
	else if (is_by("stdio"))
		ret = write_with_stdio(message, 1 + len);
	else if (is_by("handle") || is_by("syscall"))
		ret = call_directly("write", SYS_write, bus, (long)message, 1 + len);
	else if (is_by("rdwr"))
		ret = ioctl(bus, I2C_RDWR,
			    &(struct i2c_rdwr_ioctl_data){
				    &(struct i2c_msg){ address, 0, 1 + len, message }, 1 });
	else
		ret = ioctl(bus, I2C_SMBUS,
			    &(struct i2c_smbus_ioctl_data){ I2C_SMBUS_WRITE, control,
							    I2C_SMBUS_I2C_BLOCK_DATA, &block });
	if (ret < 0)
		err(1, "%s", call);
}

static void command(unsigned char byte)
{
	send(0x00, &byte, 1);
}

static void draw(const char *name, unsigned int count)
{
	FILE *file = fopen(name, "r");
	unsigned char row[132];

	for (unsigned int n = 0; n < count * pages; n++) {
		while (!fread(row, width, 1, file))
			rewind(file);
		command(0x10 | column >> 4);
		command(column & 15);
		command(0xb0 | (first_page + n % pages));
		for (unsigned int x = 0; x < width; x += PIECE)
			send(0x40, row + x, width - x < PIECE ? width - x : PIECE);
		if (gap_us)
			usleep(gap_us);
	}
	fclose(file);
}

static void send_file(const char *name)
{
	FILE *file = fopen(name, "r");
	unsigned char piece[PIECE];
	size_t len;

	while ((len = fread(piece, 1, PIECE, file)))
		send(0x40, piece, len);
	fclose(file);
}

static void choose(unsigned int chosen)
{
	bool directly = is_by("handle") || is_by("syscall");

	address = chosen;
	if (directly ? call_directly("ioctl", SYS_ioctl, bus, I2C_SLAVE, address) :
		       ioctl(bus, I2C_SLAVE, address))
		err(1, "I2C_SLAVE");
}

/* With by=smbus, a register number comes before the byte, as in many Python scripts. */
static void select_channels(unsigned char channels)
{
	unsigned int before = address;

	choose(0x70);
	if (is_by("smbus"))
		send(0x04, &channels, 1);
	else
		send(channels, &channels, 0);
	choose(before);
}

static void print_selected(void)
{
	unsigned int before = address;
	unsigned char channels;

	choose(0x70);
	if (read(bus, &channels, 1) != 1)
		err(1, "selected");
	printf("%02x\n", channels);
	choose(before);
}

static void print_register(unsigned char number)
{
	unsigned char value = 0xee;
	struct i2c_msg both[] = { { address, 0, 1, &number }, { address, I2C_M_RD, 1, &value } };
	union i2c_smbus_data data = { .byte = 0xee };
	struct i2c_smbus_ioctl_data get = { I2C_SMBUS_READ, number, I2C_SMBUS_BYTE_DATA, &data };

	if (ioctl(bus, I2C_SMBUS, &get) ||
	    ioctl(bus, I2C_RDWR, &(struct i2c_rdwr_ioctl_data){ both, 2 }) != 2)
		err(1, "get");
	printf("%02x %02x\n", data.byte, value);
}

static void print_functions(void)
{
	unsigned long words[] = { ~0UL, 7 };

	if (ioctl(bus, I2C_FUNCS, words) || words[1] != 7)
		err(1, "I2C_FUNCS");
	printf("%lx\n", words[0]);
}

static void pass_bad_pointers(void)
{
	struct i2c_msg message = { address, 0, 1, (void *)8 };

	printf("%d", syscall(SYS_write, bus, 8, 1) < 0 ? errno : 0);
	printf(" %d", ioctl(bus, I2C_RDWR, 8) < 0 ? errno : 0);
	for (unsigned int count = 1; count < 100; count += 50) {
		struct i2c_rdwr_ioctl_data all = { &message, count };

		printf(" %d", ioctl(bus, I2C_RDWR, &all) < 0 ? errno : 0);
	}
	printf(" %d\n", ioctl(bus, I2C_SMBUS, 8) < 0 ? errno : 0);
}

static void end(const char *how)
{
	if (!strcmp(how, "exec"))
		execlp("env", "env", "-i", "sleep", "1", NULL);
	if (!strcmp(how, "crash"))
		raise(SIGSEGV);
	if (!strcmp(how, "group"))
		kill(0, SIGKILL);
	_exit(7);
}

static void on_alarm(int signal)
{
	send(0x40, (const unsigned char *)"", 0);
}

static void on_child(int signal)
{
	had_sigchld = true;
}

static void *take_steps(void *steps);

static void hand_over(const char *how, char **rest)
{
	pthread_t thread;
	int status = 0;

	if (!strcmp(how, "thread")) {
		pthread_create(&thread, NULL, take_steps, rest);
		pthread_join(thread, NULL);
	} else if (fork()) {
		wait(&status);
	} else {
		take_steps(rest);
	}
	exit(!!status);
}

static void *take_steps(void *steps)
{
	unsigned char bytes[] = { 0x00, 0x81, 0x55 };
	unsigned int number;
	char text[256];

	for (char **step = steps; *step; step++) {
		if (sscanf(*step, "at=%x", &number) == 1) {
			choose(number);
		} else if (sscanf(*step, "select=%x", &number) == 1) {
			select_channels(number);
		} else if (!strcmp(*step, "selected")) {
			print_selected();
		} else if (sscanf(*step, "send=%255s", text) == 1) {
			for (char *hex = text; sscanf(hex, "%2x", &number) == 1; hex += 2)
				command(number);
		} else if (sscanf(*step, "draw=%255[^,],%u", text, &number) == 2) {
			draw(text, number);
		} else if (sscanf(*step, "data=%255s", text) == 1) {
			send_file(text);
		} else if (sscanf(*step, "get=%x", &number) == 1) {
			print_register(number);
		} else if (sscanf(*step, "end=%255s", text) == 1) {
			end(text);
		} else if (!strcmp(*step, "functions")) {
			print_functions();
		} else if (!strcmp(*step, "childless")) {
			if (had_sigchld || waitpid(-1, NULL, WNOHANG | __WALL) >= 0)
				errx(1, "there is a child, or there was one");
		} else if (!strcmp(*step, "bad")) {
			pass_bad_pointers();
		} else if (sscanf(*step, "both=%x", &number) == 1) {
			struct i2c_msg both[] = {
				{ number, 0, 3, bytes },
				{ address, 0, 3, bytes },
			};

			if (ioctl(bus, I2C_RDWR, &(struct i2c_rdwr_ioctl_data){ both, 2 }) != 2)
				err(1, "I2C_RDWR");
		} else if (sscanf(*step, "sleep=%u", &number) == 1) {
			usleep(1000 * number);
		} else if (!strcmp(*step, "status")) {
			if (write(bus, bytes, 1) != 1 || read(bus, bytes + 1, 1) != 1)
				err(1, "status");
			printf("%s\n", bytes[1] & 0x40 ? "off" : "on");
		} else if (!strcmp(*step, "dup")) {
			number = dup(bus);
			close(bus);
			bus = number;
		} else if (!strcmp(*step, "alarms")) {
			signal(SIGALRM, on_alarm);
			ualarm(1000, 1000);
		} else if (!strcmp(*step, "fork") || !strcmp(*step, "thread")) {
			hand_over(*step, step + 1);
		} else if (sscanf(*step, "shape=%u,%u,%u,%u", &column, &width, &first_page,
				  &pages) != 4 &&
			   sscanf(*step, "by=%7s", call) != 1 &&
			   sscanf(*step, "gap=%u", &gap_us) != 1) {
			errx(2, "no step is called %s", *step);
		}
	}
	return NULL;
}

int main(int argc, char **argv)
{
	bus = open("/dev/i2c-1", O_RDWR);
	if (bus < 0)
		err(1, "/dev/i2c-1");

	signal(SIGCHLD, on_child);
	choose(0x3c);
	take_steps(argv + 1);
	return 0;
}
