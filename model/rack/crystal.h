/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The card's crystal: from its time to the rack's true time, and back.
 *
 * Its frequency is constant within a segment of its own time, and takes one
 * step of a random walk between segments.
 */
#ifndef GENLOCK_MODEL_RACK_CRYSTAL_H
#define GENLOCK_MODEL_RACK_CRYSTAL_H

#include "model/card/card.h"
#include "model/rack/wide.h"

#define CRYSTAL_SEGMENT_NS	1000000

struct rack_crystal {
	u64 seed;
	double error;			/* of the frequency, as a fraction */
	double step;			/* rms change of that, from segment to segment */
	u64 start_ns;			/* of this segment, on the crystal */
	struct wide lead_ns;		/* of the crystal over true time, at that moment */
};

void rack_crystal_init(struct rack_crystal *crystal, double ppm, double wander_ppb, u64 seed);
void rack_crystal_next_segment(struct rack_crystal *crystal);

/* Both extend this segment's rate, for times in it or near it. */
u64 rack_crystal_reading_ns(const struct rack_crystal *crystal, u64 true_ns);
struct wide rack_crystal_true_s(const struct rack_crystal *crystal, u64 time_q32);

struct instants rack_crystal_instants(const struct rack_crystal *crystal,
				      const struct converter_run *run);

#endif
