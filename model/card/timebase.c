// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Sync from the subcarrier alone, after JPS6149877B2 (US4450474), whose
 * figures 2 and 3 the numbers in brackets refer to.
 *
 *            PAL ident   V drive --> one-clock counter [204] --> sawtooth [14]
 *                |                     |                          |       |
 *   2 fsc --> XOR [203] ----------> AND [3] --> core [8] --> latch [206] --> latch [207]
 *
 * A PAL line is 1135 + 4/625 ticks. The XOR gate gives the 1135, the swallowed
 * clock gives the rest once a field, and the sawtooth spreads that over the
 * lines. The same circuit serves the other standards with parts left idle:
 *
 *   standard   counts   inverts   swallows   ticks a line
 *   PAL        568      yes       yes        1135 + 4/625
 *   PAL-Nc     459      yes       yes        917 + 4/625
 *   PAL-M      455      yes       no         909
 *   NTSC       455      no        no         910
 *
 * The model steps from one line to the next, and not from clock to clock.
 */
#include "model/card/timebase.h"

#include "model/card/fixed.h"

/* One period of 2 fsc. */
#define CLOCK_TICKS		2
/* The second form's core [308], which runs from the halved clock [301]. */
#define SLOW_CORE_COUNTS	282
#define HALVED_CLOCK_TICKS	(2 * CLOCK_TICKS)

/* A field has as many half lines as a frame has lines. */
static u32 field_half_lines(const struct timebase *timebase)
{
	return timebase->standard->raster->lines;
}

/* V drive starts with the equalising pulses, this many half lines before line 1. */
static u32 first_half_line(const struct timebase *timebase)
{
	const struct genlock_standard_info *standard = timebase->standard;

	return standard->raster->vertical_pulses - 2 * (standard->first_broad_line - 1);
}

static bool uses_pll(const struct timebase *timebase)
{
	return timebase->form == GENLOCK_TIME_BASE_FRAME_DIVIDER;
}

/* Whether the one-clock counter [204] fires as this half of the line ends. */
static bool swallows_after(const struct timebase *timebase, u32 half)
{
	return timebase->swallows && timebase->half_line + half + 1 == field_half_lines(timebase);
}

static u32 counted_line_ticks(const struct timebase *timebase)
{
	/*
	 * In the second form the flip-flop [305] stops the core after its 282
	 * counts, until the counter [301] has had all 284 of the halved clock.
	 */
	const u32 running_ticks = timebase->core_counts * timebase->core_ticks;
	const u32 paused_ticks = timebase->line_counts * CLOCK_TICKS - running_ticks;
	u32 ticks = running_ticks + paused_ticks;

	/* Inverting the clock adds an edge, so the last count comes half a period early. */
	if (timebase->inverts)
		ticks -= CLOCK_TICKS / 2;
	if (swallows_after(timebase, 0) || swallows_after(timebase, 1))
		ticks += CLOCK_TICKS;
	return ticks;
}

static void start_line(struct timebase *timebase)
{
	if (uses_pll(timebase)) {
		timebase->period_q32 = timebase->pll.period_q32;
		timebase->length_ticks = upper_32_bits(timebase->origin_q32 + timebase->period_q32);
	} else {
		timebase->length_ticks = counted_line_ticks(timebase);
	}
}

static void next_line(struct timebase *timebase)
{
	const struct genlock_standard_info *standard = timebase->standard;

	timebase->elapsed_ticks -= (s32)timebase->length_ticks;
	timebase->origin_q32 += lower_32_bits(timebase->period_q32);
	timebase->half_line = timebase_half_line(timebase, 2);
	if (++timebase->line == standard->raster->lines * standard->sequence_fields / 2)
		timebase->line = 0;
	start_line(timebase);
}

/* The sawtooth [14] climbs by one clock period a field, and the swallow resets it. */
static s32 sawtooth_q16(const struct timebase *timebase, u32 half_line)
{
	if (!timebase->swallows)
		return 0;
	return half_line * CLOCK_TICKS * Q16_ONE / field_half_lines(timebase);
}

/*
 * A latch is safe while its clock stays within a quarter period of its centre.
 * At 2 fsc that takes two modulators [208, 209], with half of the sawtooth
 * each. The second form's latch has the halved clock, so one [312] does.
 */
s32 timebase_modulator_q16(const struct timebase *timebase, u32 modulator, u32 half_line)
{
	const s32 whole_q16 = timebase->correction ? sawtooth_q16(timebase, half_line) : 0;
	const s32 first_q16 = timebase->core_ticks == CLOCK_TICKS ? whole_q16 / 2 : whole_q16;

	return modulator ? whole_q16 - first_q16 : first_q16;
}

s32 timebase_line_q16(const struct timebase *timebase)
{
	return (s32)((u64)timebase->frame_ticks * Q16_ONE / timebase->standard->raster->lines);
}

s32 timebase_ns_to_q16(const struct timebase *timebase, u32 ns)
{
	const struct genlock_ratio *hz = &timebase->standard->subcarrier_hz;

	return (s32)mul_u64_u64_div_u64((u64)ns * Q16_ONE, 4ULL * hz->num,
					(u64)hz->den * NSEC_PER_SEC);
}

/* The count that a core decodes for a moment, if it takes its counts to fill the line evenly. */
static u32 decoded_count(const struct timebase *timebase, s32 after_0h_q16)
{
	return (u32)((u64)after_0h_q16 * timebase->core_counts / timebase_line_q16(timebase));
}

/*
 * The second form's core gets its clock 0.6 % too fast between the pauses, so
 * its pulses come out short. The trim is the correction that follows it, and in
 * every form also supplies what is finer than a count.
 */
struct timebase_tap timebase_tap(const struct timebase *timebase, s32 after_0h_q16)
{
	const u32 count = decoded_count(timebase, after_0h_q16);
	s32 counted_q16 = count * timebase->core_ticks * Q16_ONE;

	if (uses_pll(timebase))
		counted_q16 = (s32)((s64)timebase_line_q16(timebase) * count /
				    timebase->core_counts);
	else if (count >= timebase->half_line_count)
		counted_q16 += sawtooth_q16(timebase, 1);
	return (struct timebase_tap){ .count = count, .trim_q16 = after_0h_q16 - counted_q16 };
}

s32 timebase_time_q16(const struct timebase *timebase, struct timebase_tap tap)
{
	const u32 half = tap.count >= timebase->half_line_count;
	s32 time_q16 = tap.trim_q16;

	if (uses_pll(timebase)) {
		const s64 counted_q32 = timebase->period_q32 * tap.count / timebase->core_counts;

		return time_q16 + (s32)fixed_round(timebase->origin_q32 + counted_q32, 16);
	}

	time_q16 += (s32)(tap.count * timebase->core_ticks * Q16_ONE);
	if (half && swallows_after(timebase, 0))
		time_q16 += CLOCK_TICKS * Q16_ONE;
	for (u32 i = 0; i < TIMEBASE_MODULATORS; i++)
		time_q16 += timebase_modulator_q16(timebase, i, timebase_half_line(timebase, half));
	/* The sawtooth has already begun to climb at line 1, whose 0H is to fall on its origin. */
	return time_q16 - sawtooth_q16(timebase, first_half_line(timebase));
}

/* The frame pulse reads the line counters: how many ticks ago did they begin a frame? */
static s64 frame_phase_q32(const struct timebase *timebase)
{
	const s32 lines = timebase->standard->raster->lines;
	const s32 line = ((s32)timebase->line + lines / 2) % lines - lines / 2;
	const s64 line_q32 = uses_pll(timebase) ? timebase->period_q32 :
						  (s64)timebase->length_ticks << 32;

	return line * line_q32 + timebase->elapsed_ticks * (1LL << 32) - timebase->origin_q32;
}

u32 timebase_run(struct timebase *timebase, u32 ticks)
{
	u32 slips = 0;

	while (ticks) {
		const u32 to_pulse = frame_divider_ticks_left(&timebase->divider);
		const u32 to_line = timebase_ticks_left(timebase);
		const u32 to_event = min(to_pulse, to_line);
		const u32 span = min(ticks, to_event);

		ticks -= span;
		timebase->elapsed_ticks += (s32)span;
		if (span == to_line)
			next_line(timebase);
		if (frame_divider_run(&timebase->divider, span)) {
			const s64 early_q32 = frame_phase_q32(timebase);

			slips += fixed_abs(early_q32) >= 1LL << 31;
			if (uses_pll(timebase))
				line_pll_compare(&timebase->pll, early_q32);
		}
	}
	return slips;
}

/*
 * As in the patent, a frame pulse and the PAL ident reset the counters. The
 * pulse is the last one before @position, and the counters count on from there.
 */
void timebase_preset(struct timebase *timebase, u32 position)
{
	timebase->line = position / timebase->frame_ticks * timebase->standard->raster->lines;
	timebase->half_line = first_half_line(timebase);
	timebase->elapsed_ticks = 0;
	timebase->origin_q32 = 0;
	frame_divider_reset(&timebase->divider, timebase->frame_ticks);
	start_line(timebase);
	timebase_run(timebase, position % timebase->frame_ticks);
}

void timebase_init(struct timebase *timebase, u32 standard, enum genlock_time_base form)
{
	const struct genlock_standard_info *info = genlock_standard(standard);
	const u32 frame_ticks = genlock_sequence_ticks(info) / (info->sequence_fields / 2);
	const u32 lines = info->raster->lines;
	const u32 whole_ticks = frame_ticks / lines;

	*timebase = (struct timebase){
		.standard = info,
		.form = standard == GENLOCK_STD_PAL ? form : GENLOCK_TIME_BASE_SAWTOOTH,
		.frame_ticks = frame_ticks,
		.line_counts = (whole_ticks + 1) / CLOCK_TICKS,
		.inverts = whole_ticks % CLOCK_TICKS,
		.swallows = frame_ticks % lines,
		.correction = true,
	};
	if (timebase->form == GENLOCK_TIME_BASE_SAWTOOTH_282) {
		timebase->core_counts = SLOW_CORE_COUNTS;
		timebase->core_ticks = HALVED_CLOCK_TICKS;
	} else {
		timebase->core_counts = timebase->line_counts;
		timebase->core_ticks = CLOCK_TICKS;
	}
	timebase->half_line_count = decoded_count(timebase, timebase_line_q16(timebase) / 2);
	/* The oscillator starts at its nominal period, so that even the first frame is legal. */
	line_pll_reset(&timebase->pll, lines, ((s64)frame_ticks << 32) / lines);
}
