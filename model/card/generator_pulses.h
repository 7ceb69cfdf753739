/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The sync generator's core: the pulses of each line, decoded from the time base. */
#ifndef GENLOCK_MODEL_CARD_GENERATOR_PULSES_H
#define GENLOCK_MODEL_CARD_GENERATOR_PULSES_H

#include "model/card/timebase.h"

#define PULSES_PER_LINE		10

/* The moments that the core decodes in each half of a line. */
enum pulse_moment {
	MOMENT_SYNC_START,
	MOMENT_EQUALISING_END,
	MOMENT_SYNC_END,
	MOMENT_BURST_START,
	MOMENT_BURST_END,
	MOMENT_PICTURE_START,
	MOMENT_BROAD_END,
	MOMENT_PICTURE_END,
	PULSE_MOMENTS
};

struct pulse_decoder {
	struct timebase_tap taps[2][PULSE_MOMENTS];
};

/* Times are ticks from the line's origin, and lie far outside it where a pulse runs on. */
struct pulse {
	u32 signal;			/* one of CARD_LOGIC_* */
	s32 start_q16;
	s32 end_q16;
};

struct line_pulses {
	s32 zero_h_q16;
	/* The gap in blanking; empty on a line with no picture. */
	s32 picture_start_q16;
	s32 picture_end_q16;
	bool inverts_v;
	u32 count;
	struct pulse pulses[PULSES_PER_LINE];
};

void pulse_decoder_init(struct pulse_decoder *decoder, const struct timebase *timebase);

/* The pulses of the time base's line in hand. */
void pulse_decode_line(const struct pulse_decoder *decoder, const struct timebase *timebase,
		       struct line_pulses *line);

#endif
