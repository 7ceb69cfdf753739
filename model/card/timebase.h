/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The counters that make lines and fields from the master clock. */
#ifndef GENLOCK_MODEL_CARD_TIMEBASE_H
#define GENLOCK_MODEL_CARD_TIMEBASE_H

#include "common/standards.h"
#include "model/card/timebase_divider.h"

/*
 * The counters hand over a line this long before its origin, which gives the
 * encoder time to shape the sync edge. It is the quiet middle of the front porch.
 */
#define TIMEBASE_LEAD_TICKS	10
#define TIMEBASE_MODULATORS	2

/* A moment in the line: a decoded count of the core, then a fixed delay. */
struct timebase_tap {
	u32 count;
	s32 trim_q16;
};

struct timebase {
	/* The wiring. */
	const struct genlock_standard_info *standard;
	enum genlock_time_base form;
	u32 frame_ticks;
	u32 line_counts;		/* of the 2 fsc clock */
	bool inverts;			/* that clock, once a line */
	bool swallows;			/* one of its pulses, once a field */
	u32 core_counts;		/* in a line */
	u32 core_ticks;			/* in one count */
	u32 half_line_count;		/* where the core's second half line starts */
	bool correction;		/* the modulators follow the sawtooth; may change freely */

	/* The line in hand. Its origin is the tick of the core's count 0. */
	u32 line;			/* from 0, in the colour sequence */
	u32 half_line;			/* of the line's first half, from 0 at V drive */
	s32 elapsed_ticks;		/* since the origin */
	u32 length_ticks;		/* to the next origin */
	u32 origin_q32;			/* the PLL's oscillator runs between ticks */
	s64 period_q32;			/* and has this period for the line in hand */

	struct frame_divider divider;
	struct line_pll pll;
};

/* @form matters to 4.43 MHz PAL only. The counters need a preset afterwards. */
void timebase_init(struct timebase *timebase, u32 standard, enum genlock_time_base form);

/* Puts every counter where it belongs at @position, in ticks of the colour sequence. */
void timebase_preset(struct timebase *timebase, u32 position);

/* Until the next line is handed over; never 0. */
static inline u32 timebase_ticks_left(const struct timebase *timebase)
{
	return timebase->length_ticks - TIMEBASE_LEAD_TICKS - timebase->elapsed_ticks;
}

/* Returns the number of frame pulses that found the line counters out of place. */
u32 timebase_run(struct timebase *timebase, u32 ticks);

/* Half lines since V drive began, in the first (0) or second (1) half of the line in hand. */
static inline u32 timebase_half_line(const struct timebase *timebase, u32 half)
{
	return (timebase->half_line + half) % timebase->standard->raster->lines;
}

/* The PAL ident: true on the lines where V is positive. */
static inline bool timebase_ident(const struct timebase *timebase)
{
	return !(timebase->line & 1);
}

/* The standard's figures in ticks. */
s32 timebase_line_q16(const struct timebase *timebase);
s32 timebase_ns_to_q16(const struct timebase *timebase, u32 ns);

/* The tap for the moment @after_0h_q16 ticks into every line. */
struct timebase_tap timebase_tap(const struct timebase *timebase, s32 after_0h_q16);

/* How far one of the cascaded phase modulators delays its latch in that half line. */
s32 timebase_modulator_q16(const struct timebase *timebase, u32 modulator, u32 half_line);

/* When @tap leaves the last latch in the line in hand, in ticks from the origin. */
s32 timebase_time_q16(const struct timebase *timebase, struct timebase_tap tap);

#endif
