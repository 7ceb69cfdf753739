// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * genlock-ctl status. Each card is read twice, a few fields apart, because some
 * hints rest on how fast its counters run. One that cannot be read fails the
 * command, but does not hide the others.
 */
#include <stdlib.h>
#include <unistd.h>

#include "lib/cli.h"
#include "lib/describe.h"
#include "tools/ctl/status.h"

#define LONGEST_FIELD_US	20000

static const char help[] =
	"Usage: genlock-ctl status [--json] [--device NODE]\n"
	"\n"
	"Shows each card's genlock, reference and inputs, and the likely cause of any\n"
	"fault in their signals.\n"
	"\n"
	"  --json              print it as JSON\n"
	"  -d, --device NODE   only this card, such as /dev/genlock0\n";

struct reading {
	struct reading *next;
	struct device device;
	struct snapshot snapshot;
};

struct readings {
	struct reading *first;
	struct reading **end;
	int error;			/* the last one */
};

static void complain(struct readings *readings, const char *path, int error)
{
	readings->error = error;
	cli_error(CLI_FAILED, "%s: %s", path, device_strerror(error));
}

static void begin_reading(void *context, const char *path)
{
	struct readings *readings = context;
	struct reading *reading = calloc(1, sizeof(*reading));
	int ret = reading ? device_open(&reading->device, path, false) : -ENOMEM;

	if (!ret) {
		ret = snapshot_update(&reading->snapshot, &reading->device);
		if (ret)
			device_close(&reading->device);
	}
	if (ret) {
		complain(readings, path, ret);
		free(reading);
		return;
	}
	*readings->end = reading;
	readings->end = &reading->next;
}

/* Returns an array of describe_card(), and frees the readings. */
static json_t *finish_readings(struct readings *readings)
{
	json_t *cards = json_array();

	usleep(SNAPSHOT_SPAN_FIELDS * LONGEST_FIELD_US);
	while (readings->first) {
		struct reading *reading = readings->first;
		int ret = snapshot_update(&reading->snapshot, &reading->device);

		if (!ret && json_array_append_new(cards, describe_card(&reading->snapshot)))
			ret = -ENOMEM;
		if (ret)
			complain(readings, reading->device.path, ret);
		readings->first = reading->next;
		device_close(&reading->device);
		free(reading);
	}
	return cards;
}

int command_status(int argc, char **argv)
{
	struct readings readings = { .end = &readings.first };
	const char *node = NULL;
	bool json = false;
	const struct cli_syntax syntax = { help, NULL, NULL, {
		{ "json", .flag = &json },
		{ "device", 'd', .value = &node },
	} };
	int ret = cli_parse(&syntax, argc, argv);

	if (ret != CLI_PROCEED)
		return ret;
	if (node) {
		begin_reading(&readings, node);
		if (readings.error == -ENOENT || readings.error == -ENOTTY)
			return CLI_REFUSED;
	} else {
		ret = device_find_all(begin_reading, &readings);
		if (ret < 0)
			return cli_error(CLI_FAILED, "cannot list the cards: %s", strerror(-ret));
		if (!ret)
			return cli_error(CLI_FAILED, DEVICE_NONE_FOUND);
	}
	if (readings.first && !describe_print(stdout, finish_readings(&readings), json))
		return cli_error(CLI_FAILED, "cannot print the status: %s", strerror(errno));
	return readings.error ? CLI_FAILED : CLI_DONE;
}
