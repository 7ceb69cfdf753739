// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The frame pulse by division, after Elektor's circuit 994086.
 *
 *   4 fsc --> [ / (1 + 10) ] --> [ / (1 + 64488) ] --> [ retime ] --> frame pulse
 *                                                                         |
 *   lines <--+-- [ oscillator ] <-- [ PI filter ] <-- [ phase detector ] <-+
 *            +-----------------> [ / 625 ] ------------------^
 *
 * In PAL, 4 fsc is 709,379 times the frame rate, and 709,379 = 11 x 64,489.
 * The other standards have other presets.
 */
#include "model/card/timebase_divider.h"

#define MAIN_COUNTER_STATES	0x10000

/* These gains put both poles at 1/2: an error about halves with each frame. */
#define PLL_GAIN_ONE		4
#define PLL_PROPORTIONAL	3
#define PLL_INTEGRAL		1

static void load(struct down_counter *counter, u32 ratio)
{
	counter->preset = ratio - 1;
	counter->count = counter->preset;
}

/* Returns the number of carries. */
static u32 count_down(struct down_counter *counter, u32 clocks)
{
	const u32 ratio = counter->preset + 1;
	const u32 since_load = counter->preset - counter->count + clocks;

	counter->count = counter->preset - since_load % ratio;
	return since_load / ratio;
}

void frame_divider_reset(struct frame_divider *divider, u32 frame_ticks)
{
	u32 factor = 1;

	while (frame_ticks % factor || frame_ticks / factor > MAIN_COUNTER_STATES)
		factor++;
	load(&divider->prescaler, factor);
	load(&divider->main, frame_ticks / factor);
}

/*
 * The decode of both counters at zero can glitch as they ripple, so the next
 * clock retimes it. The pulse therefore fills the tick in which both reload.
 */
u32 frame_divider_ticks_left(const struct frame_divider *divider)
{
	const u32 to_zero = divider->main.count * (divider->prescaler.preset + 1) +
			    divider->prescaler.count;

	return to_zero + 1;
}

s32 frame_divider_nearest_ticks(const struct frame_divider *divider)
{
	const s32 frame_ticks = (divider->prescaler.preset + 1) * (divider->main.preset + 1);
	const s32 left = frame_divider_ticks_left(divider);

	return left > frame_ticks / 2 ? left - frame_ticks : left;
}

bool frame_divider_run(struct frame_divider *divider, u32 ticks)
{
	return count_down(&divider->main, count_down(&divider->prescaler, ticks));
}

void line_pll_reset(struct line_pll *pll, u32 lines, s64 period_q32)
{
	pll->lines = lines;
	pll->integral_q32 = period_q32;
	pll->period_q32 = period_q32;
}

void line_pll_compare(struct line_pll *pll, s64 early_q32)
{
	const s64 share_q32 = early_q32 / ((s64)pll->lines * PLL_GAIN_ONE);

	pll->integral_q32 += PLL_INTEGRAL * share_q32;
	pll->period_q32 = pll->integral_q32 + PLL_PROPORTIONAL * share_q32;
}
