/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The frame pulse by division of 4 fsc, and the PLL that multiplies it up to lines. */
#ifndef GENLOCK_MODEL_CARD_TIMEBASE_DIVIDER_H
#define GENLOCK_MODEL_CARD_TIMEBASE_DIVIDER_H

#include "common/types.h"

/* Counts down to 0 and then reloads, so that it divides by 1 + preset. */
struct down_counter {
	u32 preset;
	u32 count;
};

struct frame_divider {
	struct down_counter prescaler;	/* clocked by every tick */
	struct down_counter main;	/* 16 bits, clocked by the prescaler's carry */
};

/* Leaves the divider at the leading edge of a frame pulse. */
void frame_divider_reset(struct frame_divider *divider, u32 frame_ticks);

/* To the leading edge of the next pulse; never 0. */
u32 frame_divider_ticks_left(const struct frame_divider *divider);

/* The leading edge of the nearest pulse, which is one tick wide. Negative in the past. */
s32 frame_divider_nearest_ticks(const struct frame_divider *divider);

/* Runs for at most frame_divider_ticks_left(). True if a pulse starts where it stops. */
bool frame_divider_run(struct frame_divider *divider, u32 ticks);

struct line_pll {
	u32 lines;			/* the feedback divider */
	s64 integral_q32;		/* the loop filter's memory, in ticks a line */
	s64 period_q32;			/* what the oscillator is set to, likewise */
};

void line_pll_reset(struct line_pll *pll, u32 lines, s64 period_q32);

/* At a frame pulse: @early_q32 is how many ticks ago the feedback divider wrapped. */
void line_pll_compare(struct line_pll *pll, s64 early_q32);

#endif
