/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The knobs of one source as time goes on, under its events. */
#ifndef GENLOCK_MODEL_RACK_TIMELINE_H
#define GENLOCK_MODEL_RACK_TIMELINE_H

#include "model/rack/fault.h"

struct timeline_cue;

struct rack_timeline {
	double knobs[RACK_KNOBS];	/* from changed_s until next_s */
	double changed_s;
	double next_s;
	/* What ppm and subcarrier_ppm had added up to by changed_s. */
	double lead_s;
	double subcarrier_lead_s;

	double settled[RACK_KNOBS];	/* without the events that will end */
	struct timeline_cue *cues;
	u32 cue_count;
};

/* Call rack_timeline_free() whatever this returns. */
bool rack_timeline_init(struct rack_timeline *timeline, const struct rack_source_config *config,
			u64 seed, struct rack_fault *fault);
void rack_timeline_free(struct rack_timeline *timeline);

/* Applies all that happens up to and at @time_s. There is no way back. */
void rack_timeline_advance(struct rack_timeline *timeline, double time_s);

/* Whether @knob, one that can be off, is on at any time. */
bool rack_timeline_uses(const struct rack_timeline *timeline, u32 knob);

#endif
