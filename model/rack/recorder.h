/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Records a connector as f32le volts, on true time. */
#ifndef GENLOCK_MODEL_RACK_RECORDER_H
#define GENLOCK_MODEL_RACK_RECORDER_H

#include "model/rack/feed.h"
#include "model/rack/interpolate.h"
#include "model/rack/sink.h"

struct rack_recorder {
	struct rack_sink sink;
	double rate_hz;
	s64 next;			/* sample, counted from time zero */
	s64 end;
};

/* As rack_sink_open(); the caller starts and closes the sink. */
bool rack_recorder_open(struct rack_recorder *recorder, const struct rack_recording *config,
			struct rack_fault *fault);

static inline bool rack_recorder_is_done(const struct rack_recorder *recorder)
{
	return recorder->next >= recorder->end;
}

/* Whether it has anything left to record by @time_s. */
bool rack_recorder_is_due(const struct rack_recorder *recorder, double time_s);

/* Records @feed up to, and not at, @until. */
void rack_record_feed(struct rack_recorder *recorder, struct rack_feed *feed, struct wide until);

#define DAC_WAITING_RUNS	(INTERPOLATE_TAPS / 2 + 4)

/* The runs of a DAC that wait for the samples after them. All zeros is the state at the start. */
struct rack_dac {
	struct instants runs[DAC_WAITING_RUNS];
	u32 run_count;
	u32 samples;			/* in those runs */
	/* The samples just before them come first. */
	float volts[2 * (INTERPOLATE_TAPS + CARD_MAX_RUN)];
};

void rack_record_dac(struct rack_recorder *recorder, struct rack_dac *dac, struct instants at,
		     const s16 *codes);
/* Records as much of what waits as can be reconstructed. */
void rack_record_dac_end(struct rack_recorder *recorder, struct rack_dac *dac);

#endif
