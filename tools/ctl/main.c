// SPDX-License-Identifier: GPL-2.0-or-later
/* genlock-ctl: shows the state of the cards. Settings belong to v4l2-ctl. */
#include "lib/cli.h"
#include "tools/ctl/status.h"

static const char help[] =
	"Usage: genlock-ctl COMMAND [ARGUMENT]...\n"
	"\n"
	"  status [--json] [--device NODE]   show the state of each card\n"
	"\n"
	"Settings are V4L2 controls: v4l2-ctl -L lists them, and v4l2-ctl -c sets them.\n"
	"Each command has --help. Exit status: 0 done, 1 failed, 2 bad usage or input.\n";

int main(int argc, char **argv)
{
	static const struct cli_command commands[] = {
		{ "status", command_status },
		{}
	};

	return cli_dispatch(commands, help, argc, argv);
}
