// SPDX-License-Identifier: GPL-2.0-or-later
/* The line-sync processor, against each published behaviour, to the clock. */
#include "model/card/linesync.h"
#include "tests/support/near.h"

/* Clocks in a line, so that the window is 10 either side. */
#define H		200
#define SYNC_CLOCKS	15
#define CLOCKS		(40 * H)

/* A line of the processor's input and of what it did, clock by clock. */
struct trace {
	u32 window_permille;
	u32 events_to_switch;
	s32 levels[CLOCKS];
	u8 events[CLOCKS];
	u8 modes[CLOCKS];
	bool output[CLOCKS];
};

/* A pulse whose edge is reported at @clock, which is its second low sample. */
static void pulse(struct trace *trace, u32 clock, u32 width)
{
	for (u32 i = 0; i < width; i++)
		trace->levels[clock - 1 + i] = -1;
}

/* Syncs at 1 H to @lines H. The processor counts as if there had been one just before clock 0. */
static void start(struct trace *trace, u32 lines)
{
	*trace = (struct trace){ .window_permille = 50, .events_to_switch = 8 };
	for (u32 i = 0; i < CLOCKS; i++)
		trace->levels[i] = 1;
	for (u32 line = 1; line <= lines; line++)
		pulse(trace, line * H, SYNC_CLOCKS);
}

static void run(struct trace *trace)
{
	struct linesync sync = { 0 };

	linesync_configure(&sync, H * 256, trace->window_permille, trace->events_to_switch);
	for (u32 clock = 0; clock < CLOCKS; clock++) {
		enum linesync_event event;

		assert_int_equal(linesync_run(&sync, &trace->levels[clock], 1, 0, &event), 1);
		trace->events[clock] = event;
		trace->modes[clock] = sync.mode;
		trace->output[clock] = linesync_output(&sync);
	}
}

static u32 count(const struct trace *trace, enum linesync_event event, u32 from, u32 to)
{
	u32 found = 0;

	for (u32 clock = from; clock < to; clock++)
		found += trace->events[clock] == event;
	return found;
}

static void assert_switches(const struct trace *trace, u32 clock, enum linesync_mode mode)
{
	assert_int_not_equal(trace->modes[clock - 1], mode);
	assert_int_equal(trace->modes[clock], mode);
}

static void an_edge_is_two_high_samples_and_two_low(void **state)
{
	struct trace trace;

	start(&trace, 0);
	pulse(&trace, 20, 1);
	pulse(&trace, 40, 2);
	/* A glitch of one high sample inside a pulse. */
	pulse(&trace, 60, 5);
	pulse(&trace, 66, 5);
	/* And one of two. */
	pulse(&trace, 90, 5);
	pulse(&trace, 97, 5);
	run(&trace);
	assert_int_equal(count(&trace, LINESYNC_PASSED, 0, H), 4);
	assert_true(trace.events[40] && trace.events[60] && trace.events[90] && trace.events[97]);
}

static void eight_edges_in_the_window_bring_normal_mode(void **state)
{
	struct trace trace;

	start(&trace, 12);
	run(&trace);
	assert_switches(&trace, 8 * H, LINESYNC_NORMAL);
	assert_int_equal(count(&trace, LINESYNC_PASSED, 0, 12 * H + 1), 12);
}

static void in_abnormal_mode_every_edge_passes_and_restarts_the_counter(void **state)
{
	struct trace trace;

	start(&trace, 7);
	for (u32 line = 0; line < 10; line++)
		pulse(&trace, 7 * H + 77 + line * H, SYNC_CLOCKS);
	run(&trace);
	assert_int_equal(trace.events[7 * H + 77], LINESYNC_PASSED);
	/* That edge cleared the count of seven, and the window has moved to it. */
	assert_switches(&trace, 15 * H + 77, LINESYNC_NORMAL);
}

static void the_window_is_from_95_to_105_percent(void **state)
{
	static const u32 windows[] = { 50, 100 };

	for (u32 i = 0; i < ARRAY_SIZE(windows); i++) {
		const u32 reach = H * windows[i] / 1000;

		for (u32 after = H - reach - 3; after <= H + reach + 3; after++) {
			const bool inside = after >= H - reach && after <= H + reach;
			struct trace trace;

			start(&trace, 10);
			trace.window_permille = windows[i];
			pulse(&trace, 10 * H + after, SYNC_CLOCKS);
			run(&trace);
			assert_int_equal(trace.events[10 * H + after],
					 inside ? LINESYNC_PASSED : LINESYNC_REJECTED);
		}
	}
}

static void substitutes_come_at_105_percent_and_then_a_line_apart(void **state)
{
	struct trace trace;

	start(&trace, 10);
	run(&trace);
	for (u32 i = 1; i <= 8; i++)
		assert_int_equal(trace.events[(10 + i) * H + 10], LINESYNC_SUBSTITUTED);
	assert_switches(&trace, 18 * H + 10, LINESYNC_ABNORMAL);
	assert_int_equal(count(&trace, LINESYNC_SUBSTITUTED, 0, CLOCKS), 8);
}

static void one_good_edge_clears_the_count(void **state)
{
	struct trace trace;

	start(&trace, 10);
	pulse(&trace, 18 * H, SYNC_CLOCKS);
	pulse(&trace, 26 * H, SYNC_CLOCKS);
	run(&trace);
	assert_int_equal(trace.events[18 * H], LINESYNC_PASSED);
	assert_int_equal(trace.events[26 * H], LINESYNC_PASSED);
	assert_null(memchr(&trace.modes[8 * H], LINESYNC_ABNORMAL, 26 * H));
}

static void stray_edges_and_missed_windows_count_together(void **state)
{
	struct trace trace;

	start(&trace, 10);
	for (u32 line = 10; line < 30; line++)
		pulse(&trace, line * H + H / 2, SYNC_CLOCKS);
	run(&trace);
	assert_int_equal(count(&trace, LINESYNC_REJECTED, 0, CLOCKS), 4);
	assert_switches(&trace, 14 * H + 10, LINESYNC_ABNORMAL);
	assert_int_equal(trace.events[14 * H + H / 2], LINESYNC_PASSED);
}

static void the_count_is_a_register(void **state)
{
	struct trace trace;

	start(&trace, 10);
	trace.events_to_switch = 3;
	run(&trace);
	assert_switches(&trace, 3 * H, LINESYNC_NORMAL);
	assert_switches(&trace, 13 * H + 10, LINESYNC_ABNORMAL);
}

static void the_output_pulse_is_5_percent_wide(void **state)
{
	struct trace trace;

	start(&trace, 10);
	pulse(&trace, 9 * H + 50, SYNC_CLOCKS);
	run(&trace);
	for (u32 clock = 9 * H; clock < 13 * H; clock++) {
		const u32 since = (clock - (clock > 11 * H - 1 ? 10 : 0)) % H;

		assert_int_equal(trace.output[clock], since < 10);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_edge_is_two_high_samples_and_two_low),
		cmocka_unit_test(eight_edges_in_the_window_bring_normal_mode),
		cmocka_unit_test(in_abnormal_mode_every_edge_passes_and_restarts_the_counter),
		cmocka_unit_test(the_window_is_from_95_to_105_percent),
		cmocka_unit_test(substitutes_come_at_105_percent_and_then_a_line_apart),
		cmocka_unit_test(one_good_edge_clears_the_count),
		cmocka_unit_test(stray_edges_and_missed_windows_count_together),
		cmocka_unit_test(the_count_is_a_register),
		cmocka_unit_test(the_output_pulse_is_5_percent_wide),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
