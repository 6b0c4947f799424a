// SPDX-License-Identifier: GPL-2.0-only
/*
 * tinyoled-run-helper, which does the two jobs of `tinyoled run` that need a process:
 *
 *   tinyoled-run-helper supervise PATH NAME [ARGUMENT...]
 *     Runs the program at PATH under a seccomp filter, with NAME as its argv[0]. start.c
 *     explains how. `tinyoled run --service` writes this form into unit files, so it must
 *     keep working.
 *
 *   tinyoled-run-helper timer BUS ADDRESS PROCESS
 *     Shows the frames that a program leaves unfinished. ../panel/timer.c starts this.
 */

#include <err.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "../panel/options.h"
#include "../panel/timer.h"
#include "start.h"

int main(int argc, char **argv)
{
	/* Error messages begin with this, and users know only the command. */
	program_invocation_short_name = "tinyoled";

	if (argc == 5 && !strcmp(argv[1], "timer"))
		return timer_process_main(parse_number(argv[2]), parse_number(argv[3]),
					  parse_number(argv[4]));
	if (argc < 4 || strcmp(argv[1], "supervise"))
		errx(2, "this is a part of 'tinyoled run', and is not meant to be run by hand");

	start_supervisor(argv + 2);
	execvp(argv[2], argv + 3);
	err(1, "%s", argv[2]);
}
