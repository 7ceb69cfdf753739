// SPDX-License-Identifier: GPL-2.0-or-later
/* The published figures of the sawtooth time base and of the frame divider. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "model/card/timebase.h"

#define TICK_NS		(1e9 / 17734475)
#define Q16_NS		(TICK_NS / 65536)
#define FRAME_TICKS	709379
#define LINES		625

static void start(struct timebase *timebase, u32 standard, enum genlock_time_base form)
{
	timebase_init(timebase, standard, form);
	timebase_preset(timebase, 0);
}

/* Runs to the next line, and moves @origin_ticks with it. */
static u32 next_line(struct timebase *timebase, u64 *origin_ticks)
{
	*origin_ticks += timebase->length_ticks;
	return timebase_run(timebase, timebase_ticks_left(timebase));
}

static double moment_ns(const struct timebase *timebase, u64 origin_ticks, u32 after_0h_ns)
{
	const s32 after_0h_q16 = timebase_ns_to_q16(timebase, after_0h_ns);

	return (double)origin_ticks * TICK_NS +
	       timebase_time_q16(timebase, timebase_tap(timebase, after_0h_q16)) * Q16_NS;
}

static void a_line_of_568_counts_lasts_567_and_a_half_periods(void **state)
{
	struct timebase timebase;
	u32 long_lines = 0;
	u64 ticks = 0;

	start(&timebase, GENLOCK_STD_PAL, GENLOCK_TIME_BASE_SAWTOOTH);
	assert_int_equal(timebase.core_counts, 568);
	assert_float_equal(timebase.core_ticks * TICK_NS, 112.775, 0.001);
	for (u32 line = 0; line < LINES; line++) {
		if (timebase.length_ticks == 1137)
			long_lines++;
		else
			assert_int_equal(timebase.length_ticks, 1135);
		next_line(&timebase, &ticks);
	}
	assert_int_equal(long_lines, 2);
	assert_int_equal(ticks, FRAME_TICKS);
}

/* The patent's gates, run on every edge of the 2 fsc clock. */
static void the_gates_give_the_same_lines_clock_by_clock(void **state)
{
	bool ident = false, level = true, swallow = false;
	u32 count = 0, half_line = 5;
	struct timebase timebase;
	u64 origin_ticks = 0;

	start(&timebase, GENLOCK_STD_PAL, GENLOCK_TIME_BASE_SAWTOOTH);
	for (u32 tick = 1; tick <= 4 * FRAME_TICKS; tick++) {
		const bool was = level;
		u32 edges;

		level = !(tick & 1) ^ ident;
		edges = level && !was;
		if (edges && swallow) {
			swallow = false;
			continue;
		}
		count += edges;
		/* The inversion takes the clock low at once, so it rises again a tick later. */
		if (edges && count == 567) {
			ident = !ident;
			level = false;
		}
		if (edges && (count == 282 || count == 566) && ++half_line == LINES) {
			half_line = 0;
			swallow = true;
		}
		if (count == 568) {
			count = 0;
			next_line(&timebase, &origin_ticks);
			assert_int_equal(origin_ticks, tick);
			assert_int_equal(timebase_ident(&timebase), !ident);
		}
	}
	assert_int_equal(origin_ticks, 4 * FRAME_TICKS);
}

static void uncorrected_lines_gain_361_ps_each_and_snap_back_each_field(void **state)
{
	for (u32 form = 0; form <= GENLOCK_TIME_BASE_SAWTOOTH_282; form++) {
		double last_ns = 0, earliest_ns = 0, latest_ns = 0;
		struct timebase timebase;
		u32 snaps = 0;
		u64 ticks = 0;

		start(&timebase, GENLOCK_STD_PAL, form);
		timebase.correction = false;
		for (u32 line = 0; line <= LINES; line++) {
			const double error_ns = moment_ns(&timebase, ticks, 0) - line * 64e3;

			if (line && error_ns > last_ns) {
				assert_float_equal(error_ns - last_ns, 112.775 - 0.361, 0.002);
				snaps++;
			} else if (line) {
				assert_float_equal(error_ns - last_ns, -0.361, 0.001);
			}
			earliest_ns = fmin(earliest_ns, error_ns);
			latest_ns = fmax(latest_ns, error_ns);
			last_ns = error_ns;
			next_line(&timebase, &ticks);
		}
		assert_int_equal(snaps, 2);
		/* Lines sample the ramp, and so miss its last half line. */
		assert_float_equal(latest_ns - earliest_ns, 112.775 - 0.361 / 2, 0.002);
	}
}

static void every_form_puts_every_moment_of_every_line_on_time(void **state)
{
	static const u32 moments_ns[] = { 0, 4700, 27300, 30500, 32000, 34350, 59300, 62500 };

	for (u32 form = 0; form <= GENLOCK_TIME_BASE_FRAME_DIVIDER; form++) {
		struct timebase timebase;
		u64 ticks = 0;

		start(&timebase, GENLOCK_STD_PAL, form);
		for (u32 line = 0; line < 5 * LINES; line++) {
			for (u32 i = 0; i < ARRAY_SIZE(moments_ns); i++)
				assert_true(fabs(moment_ns(&timebase, ticks, moments_ns[i]) -
						 line * 64e3 - moments_ns[i]) < 0.005);
			next_line(&timebase, &ticks);
		}
	}
}

static void no_modulator_moves_more_than_a_quarter_period_from_its_centre(void **state)
{
	for (u32 form = 0; form <= GENLOCK_TIME_BASE_SAWTOOTH_282; form++) {
		struct timebase timebase;
		double total_ns = 0;

		start(&timebase, GENLOCK_STD_PAL, form);
		for (u32 i = 0; i < TIMEBASE_MODULATORS; i++) {
			const s32 quarter_q16 = (s32)timebase.core_ticks * 65536 / 4;

			for (u32 half_line = 0; half_line < LINES; half_line++)
				assert_in_range(timebase_modulator_q16(&timebase, i, half_line), 0,
						2 * quarter_q16);
			total_ns += timebase_modulator_q16(&timebase, i, LINES - 1) * Q16_NS;
		}
		assert_float_equal(total_ns, 112.775, 0.2);
	}
}

static void the_282_core_pauses_for_one_and_three_quarter_cycles(void **state)
{
	struct timebase timebase;

	start(&timebase, GENLOCK_STD_PAL, GENLOCK_TIME_BASE_SAWTOOTH_282);
	assert_int_equal(timebase.core_counts, 282);
	assert_int_equal(timebase.line_counts / 2, 284);
	assert_float_equal((timebase.length_ticks - 282 * timebase.core_ticks) / 4.0, 1.75, 0);
}

static void the_282_core_makes_short_pulses_which_are_then_corrected(void **state)
{
	/* A pulse that is exactly 120 counts to a core that gets a steady 282 fH. */
	const double wanted_ns = 64e3 * 120 / 282;
	struct timebase_tap end, bare = { 0 };
	struct timebase timebase;
	s32 start_q16;

	start(&timebase, GENLOCK_STD_PAL, GENLOCK_TIME_BASE_SAWTOOTH_282);
	start_q16 = timebase_time_q16(&timebase, bare);
	end = timebase_tap(&timebase, (s32)ceil(wanted_ns / Q16_NS));
	assert_int_equal(end.count, 120);
	bare.count = end.count;
	assert_float_equal((timebase_time_q16(&timebase, bare) - start_q16) * Q16_NS / wanted_ns,
			   0.9938, 0.0001);
	assert_float_equal((timebase_time_q16(&timebase, end) - start_q16) * Q16_NS, wanted_ns,
			   0.005);
}

static void the_divider_is_11_times_64489_and_its_pulse_one_clock_wide(void **state)
{
	struct frame_divider divider;
	u32 pulses = 0;

	frame_divider_reset(&divider, FRAME_TICKS);
	assert_int_equal(divider.prescaler.preset, 10);
	assert_int_equal(divider.main.preset, 64488);
	for (u32 tick = 1; tick <= 2 * FRAME_TICKS; tick++) {
		const bool decoded = !divider.prescaler.count && !divider.main.count;
		const bool pulse = frame_divider_run(&divider, 1);

		/* Retimed: one clock after both counters stood at zero. */
		if (pulse != decoded || pulse != !(tick % FRAME_TICKS) ||
		    pulse != !frame_divider_nearest_ticks(&divider))
			fail_msg("wrong at tick %u", tick);
		pulses += pulse;
	}
	assert_int_equal(pulses, 2);
}

static void the_pll_pulls_in_to_625_lines_a_frame_pulse(void **state)
{
	for (s32 ppm = -2000; ppm <= 2000; ppm += 4000) {
		struct timebase timebase;
		u32 slips = 0;
		u64 ticks = 0;

		timebase_init(&timebase, GENLOCK_STD_PAL, GENLOCK_TIME_BASE_FRAME_DIVIDER);
		line_pll_reset(&timebase.pll, LINES,
			       timebase.pll.period_q32 / 1000000 * (1000000 + ppm));
		timebase_preset(&timebase, 0);
		for (u32 line = 0; line < 41 * LINES; line++) {
			const double error_ns = fabs(moment_ns(&timebase, ticks, 0) - line * 64e3);

			if (line == LINES)
				assert_float_equal(error_ns, 80e3, 200);
			if (line >= 35 * LINES)
				assert_true(error_ns < 0.005);
			slips += next_line(&timebase, &ticks);
		}
		/* The check sees the loop out of lock, and then in. */
		assert_in_range(slips, 5, 20);
	}
}

static void a_sound_time_base_never_slips(void **state)
{
	for (u32 standard = 0; standard < GENLOCK_SYNC_STANDARDS; standard++) {
		for (u32 form = 0; form <= GENLOCK_TIME_BASE_FRAME_DIVIDER; form++) {
			struct timebase timebase;

			start(&timebase, standard, form);
			assert_int_equal(timebase_run(&timebase, 100 * timebase.frame_ticks), 0);
			assert_int_equal(timebase.line, 0);
			assert_int_equal(timebase.elapsed_ticks, 0);
		}
	}
}

static void the_frame_pulse_sees_a_lost_clock_at_every_frame(void **state)
{
	for (u32 standard = 0; standard < GENLOCK_SYNC_STANDARDS; standard++) {
		struct timebase timebase;

		start(&timebase, standard, GENLOCK_TIME_BASE_SAWTOOTH);
		timebase.length_ticks++;
		assert_int_equal(timebase_run(&timebase, 3 * timebase.frame_ticks), 3);
		timebase_preset(&timebase, 12345);
		assert_int_equal(timebase_run(&timebase, 3 * timebase.frame_ticks), 0);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_line_of_568_counts_lasts_567_and_a_half_periods),
		cmocka_unit_test(the_gates_give_the_same_lines_clock_by_clock),
		cmocka_unit_test(uncorrected_lines_gain_361_ps_each_and_snap_back_each_field),
		cmocka_unit_test(every_form_puts_every_moment_of_every_line_on_time),
		cmocka_unit_test(no_modulator_moves_more_than_a_quarter_period_from_its_centre),
		cmocka_unit_test(the_282_core_pauses_for_one_and_three_quarter_cycles),
		cmocka_unit_test(the_282_core_makes_short_pulses_which_are_then_corrected),
		cmocka_unit_test(the_divider_is_11_times_64489_and_its_pulse_one_clock_wide),
		cmocka_unit_test(the_pll_pulls_in_to_625_lines_a_frame_pulse),
		cmocka_unit_test(a_sound_time_base_never_slips),
		cmocka_unit_test(the_frame_pulse_sees_a_lost_clock_at_every_frame),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
