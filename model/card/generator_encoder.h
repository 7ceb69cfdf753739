/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The colour encoder: from a line's pulses to DAC samples. */
#ifndef GENLOCK_MODEL_CARD_GENERATOR_ENCODER_H
#define GENLOCK_MODEL_CARD_GENERATOR_ENCODER_H

#include "model/card/generator_pulses.h"

/* DAC samples in a cycle of subcarrier. */
#define ENCODER_PHASES		8
#define ENCODER_BARS		8
#define ENCODER_SHAPE_BITS	8
/* Both ends of two sync pulses, the burst and the picture, and the edges between the bars. */
#define ENCODER_MAX_STEPS	(2 * 4 + ENCODER_BARS - 1)

/* In DAC codes with 8 fraction bits. */
struct encoder_colour {
	s32 y;
	s32 u;
	s32 v;
};

/* A change to @colour, half done at @time_q16 ticks from the line's origin. */
struct encoder_step {
	s32 time_q16;
	struct encoder_colour colour;
	s32 luma_span_q16;		/* from the start of the change to its end */
	s32 chroma_span_q16;
};

struct encoder {
	s32 shape_q16[(1 << ENCODER_SHAPE_BITS) + 1];
	s32 sin_q16[ENCODER_PHASES];
	struct encoder_colour sync;
	struct encoder_colour burst;
	struct encoder_colour bars[ENCODER_BARS];
	s32 bar_start_q16[ENCODER_BARS];	/* from 0H */
	s32 sync_span_q16;
	s32 burst_span_q16;
	s32 luma_span_q16;
	s32 chroma_span_q16;

	/* The line in hand, in order of time. It starts and ends at blanking. */
	u32 step_count;
	struct encoder_step steps[ENCODER_MAX_STEPS];
};

void encoder_init(struct encoder *encoder, const struct timebase *timebase);

/* Makes the subcarrier lag the master clock's by @delay_q16 ticks. */
void encoder_delay_subcarrier(struct encoder *encoder, u32 delay_q16);

void encoder_plan_line(struct encoder *encoder, const struct line_pulses *line,
		       enum genlock_pattern pattern);

/*
 * Writes @count samples of the line in hand. The first is @time_q16 ticks from
 * its origin, and @phase samples into a cycle of the master clock's subcarrier.
 */
void encoder_render(const struct encoder *encoder, s32 time_q16, u32 phase, s16 *dac, u32 count);

#endif
