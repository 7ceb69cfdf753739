// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <unistd.h>

#include "tests/support/take.h"
#include "tools/sim/sim.h"

#define RATE_HZ		27e6

const struct take_circuit take_circuits[TAKE_CIRCUITS] = {
	{ "pal", GENLOCK_STD_PAL, GENLOCK_TIME_BASE_SAWTOOTH },
	{ "pal, sawtooth-282", GENLOCK_STD_PAL, GENLOCK_TIME_BASE_SAWTOOTH_282 },
	{ "pal, frame-divider", GENLOCK_STD_PAL, GENLOCK_TIME_BASE_FRAME_DIVIDER },
	{ "pal-nc", GENLOCK_STD_PAL_NC, GENLOCK_TIME_BASE_SAWTOOTH },
	{ "pal-m", GENLOCK_STD_PAL_M, GENLOCK_TIME_BASE_SAWTOOTH },
	{ "ntsc", GENLOCK_STD_NTSC, GENLOCK_TIME_BASE_SAWTOOTH },
	{ "ntsc-j", GENLOCK_STD_NTSC_J, GENLOCK_TIME_BASE_SAWTOOTH },
};

struct take_plan take_plan(const struct take_circuit *circuit)
{
	struct take_plan plan = { 0 };

	genlock_settings_init(&plan.settings);
	plan.settings.sync_standard = circuit->standard;
	plan.settings.pal_time_base = circuit->time_base;
	plan.settings.output[1].pattern = GENLOCK_PATTERN_BARS;
	return plan;
}

static char *path_in(const char *directory, const char *name)
{
	char *path;

	if (asprintf(&path, "%s/%s", directory, name) < 0)
		abort();
	return path;
}

static bool run(struct take *take, const struct take_plan *plan, const struct rack_config *config)
{
	const struct scope_standard *standard = scope_standard(plan->settings.sync_standard);
	const double seconds = plan->seconds ?:
			       scope_sequence_s(standard) * (1 + 0.51 / standard->frames);
	char error[RACK_ERROR_BYTES];
	struct sim *sim = sim_open(config, NULL, error, sizeof(error));

	if (sim) {
		if (plan->change && sim_run(sim, plan->change_s) &&
		    sim_configure(sim, plan->change))
			sim_fail(sim, "the new settings were refused");
		sim_run(sim, seconds - sim_time_s(sim));
		take->slips = sim_status(sim)->time_base_slips;
		if (sim_close(sim, error, sizeof(error)))
			return true;
	}
	fprintf(stderr, "take: %s\n", error);
	return false;
}

bool take_record(struct take *take, const struct take_plan *plan)
{
	const u32 standard = (plan->change ?: &plan->settings)->sync_standard;
	char *directory = path_in(getenv("TMPDIR") ?: "/tmp", "genlock-take.XXXXXX");
	struct rack_config config;
	bool ok;

	*take = (struct take){ 0 };
	if (!mkdtemp(directory)) {
		perror(directory);
		free(directory);
		return false;
	}
	rack_config_init(&config);
	config.oscillator_ppm = TAKE_PPM;
	config.wander_ppb = 0;
	config.settings = plan->settings;
	for (u32 i = 0; i < GENLOCK_OUTPUTS; i++) {
		config.output[i].record.name.path = path_in(directory, i ? "2.f32" : "1.f32");
		config.output[i].record.rate_hz = RATE_HZ;
	}
	if (plan->logic)
		config.output[0].vcd.path = path_in(directory, "1.vcd");

	ok = run(take, plan, &config);
	for (u32 i = 0; i < GENLOCK_OUTPUTS; i++) {
		const char *path = config.output[i].record.name.path;

		take->outputs[i] = ok ? scope_open(path, RATE_HZ, standard) : NULL;
		ok = take->outputs[i];
		unlink(path);
	}
	if (plan->logic) {
		take->vcd = fopen(config.output[0].vcd.path, "re");
		ok = ok && take->vcd;
		unlink(config.output[0].vcd.path);
	}
	rmdir(directory);
	free(directory);
	rack_config_free(&config);
	if (!ok)
		take_close(take);
	return ok;
}

void take_close(struct take *take)
{
	for (u32 i = 0; i < GENLOCK_OUTPUTS; i++)
		scope_close(take->outputs[i]);
	if (take->vcd)
		fclose(take->vcd);
	*take = (struct take){ 0 };
}
