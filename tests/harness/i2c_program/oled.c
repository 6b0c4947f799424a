// SPDX-License-Identifier: GPL-2.0-only
/*
 * A program that knows nothing of the driver. It writes to a chip on /dev/i2c-1 as
 * u8g2 does: commands one by one, then each page's data in pieces of 24 bytes.
 *
 *   oled STEP...
 *
 *   at=ADDRESS         talk to this address; the first step is always at=3c
 *   by=CALL            write, writev, pwrite (as Node.js does), rdwr or smbus; or these, which a
 *                      preloaded library misses: stdio, handle (libc's functions from dlsym())
 *                      or syscall (as Go does)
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
 *   daemon             go on in the background
 *   other              change to the other of two files for the bus, which starts with no address
 *   loop               repeat the steps that follow for ever
 *   careless           go on after a call on the bus has failed
 *   run=COMMAND        run a shell command
 *   reset=LINE         claim a GPIO, and make it low for a moment
 *   ticks              take a thousand signals a second, with a handler that lacks SA_RESTART
 *   log=COUNT          open, write, read and close a file that often, and print how many calls fail
 *   alarms             write to the chip from a signal handler, a thousand times a second
 *   childless          fail if there is a child, or if a SIGCHLD has come
 *   sleep=MS
 *   end=HOW            _exit (with status 7), exec, crash, or group (kill the process group)
 */

#include <dlfcn.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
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
static int bus, other_bus;
static bool is_careless;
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
	else if (is_by("pwrite"))
		ret = pwrite(bus, message, 1 + len, 0);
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
	if (ret < 0 && !is_careless)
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
	int ret = directly ? call_directly("ioctl", SYS_ioctl, bus, I2C_SLAVE, chosen) :
			     ioctl(bus, I2C_SLAVE, chosen);

	address = chosen;
	if (ret && !is_careless)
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

static void on_tick(int signal) {}

static void write_log(unsigned int count)
{
	unsigned int failed = 0;
	char byte = '\n';

	while (count--) {
		int log = open("/dev/zero", O_RDWR);

		failed += (log < 0) + (write(log, &byte, 1) != 1) + (read(log, &byte, 1) != 1) +
			  (pwrite(log, &byte, 1, 0) != 1) + (close(log) != 0);
	}
	printf("%u failed\n", failed);
}

static void pulse_reset(unsigned int line)
{
	struct gpio_v2_line_request request = { { line }, .num_lines = 1 };
	int chip = open("/dev/gpiochip", O_RDWR);

	request.config.flags = GPIO_V2_LINE_FLAG_OUTPUT;
	if (ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request))
		err(1, "GPIO %u", line);
	usleep(10000);
	ioctl(request.fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &(struct gpio_v2_line_values){ 1, 1 });
	usleep(10000);
}

/* The steps of a case's daemon that have nothing to do with the display. */
static bool take_daemons_step(const char *step)
{
	unsigned int number;

	if (!strcmp(step, "daemon")) {
		if (daemon(0, 0))
			err(1, "daemon");
	} else if (!strcmp(step, "other")) {
		number = bus;
		bus = other_bus ?: open("/dev/i2c-1", O_RDWR);
		other_bus = number;
	} else if (!strcmp(step, "careless")) {
		is_careless = true;
	} else if (!strncmp(step, "run=", 4)) {
		if (system(step + 4))
			errx(1, "%s failed", step + 4);
	} else if (sscanf(step, "reset=%u", &number) == 1) {
		pulse_reset(number);
	} else if (!strcmp(step, "ticks")) {
		sigaction(SIGALRM, &(struct sigaction){ .sa_handler = on_tick }, NULL);
		ualarm(1000, 1000);
	} else if (sscanf(step, "log=%u", &number) == 1) {
		write_log(number);
	} else {
		return false;
	}
	return true;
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
		} else if (!strcmp(*step, "loop")) {
			for (;;)
				take_steps(step + 1);
		} else if (!take_daemons_step(*step) &&
			   sscanf(*step, "shape=%u,%u,%u,%u", &column, &width, &first_page,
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
