// SPDX-License-Identifier: GPL-2.0-or-later
#include "model/rack/crystal.h"
#include "model/rack/random.h"

#define Q32	4294967296.0

void rack_crystal_init(struct rack_crystal *crystal, double ppm, double wander_ppb, u64 seed)
{
	*crystal = (struct rack_crystal){
		.seed = seed,
		.error = ppm * 1e-6,
		.step = wander_ppb * 1e-9 * sqrt((double)CRYSTAL_SEGMENT_NS / NSEC_PER_SEC),
	};
}

/* What the crystal gains on true time while it counts one unit. */
static double gain(const struct rack_crystal *crystal)
{
	return crystal->error / (1 + crystal->error);
}

void rack_crystal_next_segment(struct rack_crystal *crystal)
{
	crystal->lead_ns = wide_add(crystal->lead_ns, CRYSTAL_SEGMENT_NS * gain(crystal));
	crystal->error += crystal->step *
			  random_normal(crystal->seed, crystal->start_ns / CRYSTAL_SEGMENT_NS);
	crystal->start_ns += CRYSTAL_SEGMENT_NS;
}

u64 rack_crystal_reading_ns(const struct rack_crystal *crystal, u64 true_ns)
{
	const s64 whole_ns = (s64)(true_ns - crystal->start_ns) + crystal->lead_ns.whole;
	const double since_ns = (double)whole_ns + crystal->lead_ns.fraction;

	return crystal->start_ns + (s64)floor(since_ns * (1 + crystal->error));
}

struct wide rack_crystal_true_s(const struct rack_crystal *crystal, u64 time_q32)
{
	const double since_ns = (double)(s64)(time_q32 - (crystal->start_ns << 32)) / Q32;
	const s64 whole_ns = (s64)crystal->start_ns - crystal->lead_ns.whole;
	const double rest_ns = since_ns - since_ns * gain(crystal) - crystal->lead_ns.fraction;

	return wide_add((struct wide){ whole_ns / NSEC_PER_SEC, 0 },
			((double)(whole_ns % NSEC_PER_SEC) + rest_ns) / NSEC_PER_SEC);
}

struct instants rack_crystal_instants(const struct rack_crystal *crystal,
				      const struct converter_run *run)
{
	return (struct instants){
		.first = rack_crystal_true_s(crystal, run->first_q32),
		.period = (double)run->period_q32 / (Q32 * NSEC_PER_SEC * (1 + crystal->error)),
		.count = run->count,
	};
}
