// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * genlock-sim check: validates a rack file, and lists its initial settings in
 * the words of v4l2-ctl, which is how tools/genlock-vm gives them to a guest.
 */

#include "tools/sim/commands.h"

static const char help[] =
	"Usage: genlock-sim check RACK\n"
	"\n"
	"Checks the rack file RACK and the files that it plays, and writes to none.\n"
	"Prints a line \"INPUT NAME=VALUE\" for each initial setting that it gives. INPUT\n"
	"is 0 for the whole card. The value of \"standard\" suits v4l2-ctl -s, and every\n"
	"other setting suits v4l2-ctl -c as it stands.\n";

/* m and n are valid only as a pair, so they share a line. */
static void list_ratio(const struct rack_config *config, u32 input)
{
	const struct genlock_control *m = genlock_control_by_id(V4L2_CID_GENLOCK_SAMPLE_RATIO_M);
	const struct genlock_control *n = genlock_control_by_id(V4L2_CID_GENLOCK_SAMPLE_RATIO_N);
	const struct genlock_input_settings *settings = &config->settings.input[input - 1];

	if (rack_config_given(config, m, input - 1) || rack_config_given(config, n, input - 1))
		printf("%u %s=%u,%s=%u\n", input, m->key, settings->sample_ratio_m, n->key,
		       settings->sample_ratio_n);
}

static void list_controls(const struct rack_config *config, u32 input)
{
	const u32 index = input ? input - 1 : 0;
	const struct genlock_control *control;

	for (u32 i = 0; (control = genlock_control_at(i)); i++) {
		if (control->read_only || control->per_input != !!input ||
		    control->id == V4L2_CID_GENLOCK_SAMPLE_RATIO_N)
			continue;
		if (control->id == V4L2_CID_GENLOCK_SAMPLE_RATIO_M)
			list_ratio(config, input);
		else if (rack_config_given(config, control, index))
			printf("%u %s=%lld\n", input, control->key,
			       genlock_settings_get(&config->settings, control, index));
	}
}

int command_check(int argc, char **argv)
{
	const char *rack = NULL;
	const struct cli_syntax syntax = { help, "rack file", &rack, {} };
	int status = cli_parse(&syntax, argc, argv);
	struct rack_config config;

	if (status != CLI_PROCEED)
		return status;
	if (!command_load_rack(&config, rack))
		return CLI_REFUSED;

	for (u32 input = 0; input <= config.inputs; input++) {
		const u32 standard = config.source[input].standard;

		/* First, because setting it may move the sampling phase. */
		if (input && genlock_standard(standard))
			printf("%u standard=%#llx\n", input,
			       genlock_standard(standard)->v4l2_id);
		list_controls(&config, input);
	}
	rack_config_free(&config);
	return cli_flush();
}
