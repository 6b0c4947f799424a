// SPDX-License-Identifier: GPL-2.0-only
/* Clients of the text console. */

#include "guest.h"

#include <linux/fb.h>
#include <linux/kd.h>

/* Writes each of a file's NUL-ended texts to the console, and prints when it began. */
int type_main(char **args)
{
	int fd = open("/dev/tty1", O_WRONLY);
	struct blob texts = must_read(args[0]);

	for (char *text = texts.bytes; *text; text += strlen(text) + 1) {
		int64_t began = now_ns();

		if (write(fd, text, strlen(text)) < 0)
			err(1, "write");
		printf("%ld\n", began);
		sleep_until(began + atoll(args[1]) * 1000);
	}
	return 0;
}

/* Prints the width and height of tty1's font as two bytes, then 32 bytes for each glyph. */
int font_main(char **args)
{
	static unsigned char glyphs[512 * 32];
	struct console_font_op op = { KD_FONT_OP_GET, 0, 8, 32, 512, glyphs };

	if (ioctl(open("/dev/tty1", O_RDWR), KDFONTOP, &op))
		err(1, "KDFONTOP");

	printf("%c%c", op.width, op.height);
	return !fwrite(glyphs, sizeof(glyphs), 1, stdout);
}

/* Gives tty1 a font of any WIDTH and HEIGHT up to 32. Every glyph but the space is a full block. */
int blockfont_main(char **args)
{
	static unsigned char glyphs[256 * 32 * 4];
	struct console_font_op op = {
		KD_FONT_OP_SET, 0, atoi(args[0]), atoi(args[1]), 256, glyphs
	};
	size_t glyph_size = 32 * ((op.width + 7) / 8);

	memset(glyphs, 0xff, sizeof(glyphs));
	memset(glyphs + ' ' * glyph_size, 0, glyph_size);
	if (ioctl(open("/dev/tty1", O_RDWR), KDFONTOP, &op))
		err(1, "KDFONTOP");
	return 0;
}

/* Moves a console to a framebuffer and leaves its font alone, as the real con2fbmap does. */
int con2fbmap_main(char **args)
{
	struct fb_con2fbmap map = { atoi(args[0]), atoi(args[1]) };

	if (ioctl(open("/dev/fb0", O_RDWR), FBIOPUT_CON2FBMAP, &map))
		err(1, "FBIOPUT_CON2FBMAP");
	return 0;
}
