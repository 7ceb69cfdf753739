// SPDX-License-Identifier: GPL-2.0-or-later
/* A reference that goes, comes back, jumps or is no reference, as recorded at the output. */
#include "tests/support/rig.h"

#define HOUSE		"[reference]\nsource = black\nnoise_db = 40\nppm = 12\ndelay_ns = 7e6\n"
#define HOUSE_PPM	12
#define STEADY		"[oscillator]\nppm = -3\nwander_ppb = 0\n"
#define PAL_HZ		4433618.75

/* The largest move of sync from one field to the next. */
static double largest_step_s(struct rig *rig)
{
	const struct scope *scope = rig_scope(rig, 1);
	const struct scope_reference house = rig_house(rig, 1, 0);
	double largest_s = 0;

	for (int i = 1; i < scope->field_count; i++)
		largest_s =
			fmax(largest_s,
			     fabs(scope_field_error(scope, &scope->fields[i], &house).sync_s -
				  scope_field_error(scope, &scope->fields[i - 1], &house).sync_s));
	return largest_s;
}

static void assert_holds(struct rig *rig, double lost_s)
{
	/* Fields end every 20 ms, and the card takes 4 ms to be sure. */
	assert_true(rig_stayed(rig, GENLOCK_STATE_HOLDOVER, lost_s + 0.0045));
	assert_near(scope_ppm(rig_scope(rig, 1), 0.3, 1.2), HOUSE_PPM, 0.010);
	assert_near(rig_error(rig, 1, 0, 0.8, 1.1).frame_sync_s.span, 0, 1e-9);
	assert_near(largest_step_s(rig), 0, 0.3e-9);
}

static void holds_over_without_a_step(void **state)
{
	static const char *const references[] = { "burst = yes", "burst = no" };

	for (u32 i = 0; i < ARRAY_SIZE(references); i++) {
		struct rig *rig = rig_open(NULL, STEADY HOUSE "%s\nat 1.01301s: plugged = no\n"
					   RIG_RECORD(1, 0.8, 1.2), references[i]);

		rig_run_to(rig, 2.1);
		assert_int_equal(rig_field_at(rig, 1)->status.report.state, GENLOCK_STATE_LOCKED);
		assert_int_equal(rig_status(rig)->report.holdover_s, 1);
		assert_holds(rig, 1.013);
		rig_close(rig);
	}
}

static void holds_over_when_the_daemon_dies(void **state)
{
	struct rig *rig = rig_open(NULL, STEADY HOUSE RIG_RECORD(1, 0.8, 1.2));

	rig_run_to(rig, 1);
	sim_stop_daemon(rig->sim);
	rig_run_to(rig, 2);
	assert_holds(rig, 1);
	rig_close(rig);
}

/* CasparCG 489. */
static void a_wrong_reference_is_named_and_moves_nothing(void **state)
{
	static const struct scope_reference crystal = { .ppm = -3 };
	static const struct {
		const char *keys;
		u32 standard;
	} wrong[] = {
		{ "source_standard = ntsc", GENLOCK_STD_NTSC },
		{ "source_standard = pal-nc", GENLOCK_STD_PAL_NC },
		{ "source_standard = pal-m", GENLOCK_STD_PAL_M },
		{ "source_standard = pal-60", GENLOCK_STD_PAL_60 },
		{ "progressive_lines = 312", GENLOCK_STD_PAL },
		{ "progressive_lines = 313", GENLOCK_STD_PAL },
	};

	for (u32 i = 0; i < ARRAY_SIZE(wrong); i++) {
		struct rig *rig = rig_open(NULL, STEADY HOUSE "%s\n" RIG_RECORD(1, 0, 0.5),
					   wrong[i].keys);
		const struct genlock_signal *signal;

		rig_run_to(rig, 0.5);
		signal = &rig_status(rig)->signal[GENLOCK_REFERENCE];
		assert_int_equal(signal->standard, wrong[i].standard);
		assert_string_equal(describe_reference(signal, GENLOCK_STD_PAL), "incompatible");
		assert_true(rig_stayed(rig, GENLOCK_STATE_FREE_RUN, 0));
		assert_near(scope_compare(rig_scope(rig, 1), &crystal, 0, 0.5).sync_s.worst, 0,
			    0.5e-9);
		rig_close(rig);
	}
}

static void a_reference_out_of_range_is_named_and_moves_nothing(void **state)
{
	struct rig *rig = rig_open(NULL, STEADY "[reference]\nsource = black\nppm = 400\n"
				   RIG_RECORD(1, 0, 0.5));

	rig_run_to(rig, 0.5);
	assert_true(rig_hints_at(rig, GENLOCK_REFERENCE, "out-of-range"));
	assert_near(scope_ppm(rig_scope(rig, 1), 0, 0.5), -3, 0.001);
	rig_close(rig);
}

static void the_internal_source_ignores_the_reference(void **state)
{
	struct rig *rig = rig_open(NULL, "[card]\nreference_source = internal\n" STEADY HOUSE
				   RIG_RECORD(1, 0, 0.4) RIG_RECORD(2, 0.8, 0.1));

	rig_run_to(rig, 0.4);
	assert_true(rig_stayed(rig, GENLOCK_STATE_FREE_RUN, 0));
	assert_int_equal(sim_set_control(rig->sim, V4L2_CID_GENLOCK_REFERENCE_SOURCE, 0,
					 GENLOCK_SOURCE_EXTERNAL), 0);
	rig_run_to(rig, 0.9);
	assert_near(scope_ppm(rig_scope(rig, 1), 0, 0.4), -3, 0.001);
	assert_near(rig_error(rig, 2, 0, 0.8, 0.9).sync_s.worst, 0, 2e-9);
	rig_close(rig);
}

static void a_new_standard_is_a_first_lock(void **state)
{
	struct rig *rig = rig_open(NULL, HOUSE "source_standard = ntsc-j\n");

	rig_run_to(rig, 0.21);
	for (u32 i = 1; i <= 2; i++) {
		assert_int_equal(sim_set_control(rig->sim, V4L2_CID_GENLOCK_SYNC_STANDARD, 0, i),
				 0);
		rig_run_to(rig, 0.21 + 0.41 * i);
		assert_int_equal(rig_status(rig)->report.state, GENLOCK_STATE_LOCKED);
		assert_int_equal(rig_jams(rig), i);
	}
	rig_close(rig);
}

#define RETURNS(later_ns) "at 0.6s for 0.1s: plugged = no\nat 0.65s: delay_ns += " #later_ns "\n"

/* The frequency is taken over 0.4 s, which tells it to 0.1 ppb. */
static void assert_legal(const struct scope *scope, double seconds)
{
	double last_ppm = NAN;

	for (int i = 0; (i + 1) * 0.4 <= seconds + 0.001; i++) {
		const double ppm = scope_ppm(scope, i * 0.4, (i + 1) * 0.4);

		assert_near(ppm, HOUSE_PPM, 0.2);
		if (i)
			assert_near((ppm - last_ppm) * 1e-6 * PAL_HZ / 0.4, 0, 0.1);
		last_ppm = ppm;
	}
}

static void a_legal_slew_keeps_its_limits_and_its_time(void **state)
{
	struct rig *rig = rig_open(NULL, STEADY HOUSE RETURNS(40) RIG_RECORD(1, 0.5, 4));
	const struct rig_field *early;

	rig_run_to(rig, 4.5);
	early = rig_field_at(rig, 1);
	assert_int_equal(early->status.report.state, GENLOCK_STATE_ACQUIRING);
	assert_near(early->time_s + early->status.report.recovery_left_s,
		    rig_reached_s(rig, GENLOCK_STATE_LOCKED, 1), 0.7);
	assert_int_equal(rig_status(rig)->report.recovery_left_s, 0);
	assert_legal(rig_scope(rig, 1), 4);
	assert_near(rig_error(rig, 1, 40e-9, 4.2, 4.5).burst_deg.worst, 0, 0.5);
	rig_close(rig);
}

static void a_long_legal_slew_stays_within_its_offset(void **state)
{
	struct rig *rig = rig_open(NULL, STEADY HOUSE RETURNS(-1e6) RIG_RECORD(1, 9.4, 2));

	rig_run_to(rig, 11.4);
	assert_int_equal(rig_jams(rig), 1);
	assert_legal(rig_scope(rig, 1), 2);
	assert_near(scope_ppm(rig_scope(rig, 1), 1.6, 2), HOUSE_PPM + 0.19, 0.01);
	assert_near(rig_status(rig)->report.recovery_left_s, 1e-3 / 0.19e-6, 10);
	rig_close(rig);
}

static void a_fast_slew_runs_at_5_ppm(void **state)
{
	struct rig *rig = rig_open(NULL, "[card]\nrecovery_mode = fast\n" STEADY HOUSE RETURNS(6000)
				   RIG_RECORD(1, 0.5, 2.2));

	rig_run_to(rig, 2.7);
	assert_int_equal(rig_field_at(rig, 1)->status.report.recovery_left_s, 1);
	assert_true(rig_stayed(rig, GENLOCK_STATE_LOCKED, 2.5));
	assert_near(scope_ppm(rig_scope(rig, 1), 0.5, 1.3), HOUSE_PPM - 4.9, 0.1);
	assert_near(largest_step_s(rig), 0, 5e-6 * 0.02);
	assert_near(rig_error(rig, 1, 6e-6, 2.4, 2.7).burst_deg.worst, 0, 0.5);
	rig_close(rig);
}

static void a_jam_comes_only_when_asked_for(void **state)
{
	struct rig *rig = rig_open(NULL, HOUSE RETURNS(51e6) RIG_RECORD(1, 1.4, 0.2));

	rig_run_to(rig, 1.2);
	assert_int_equal(rig_jams(rig), 1);
	/* Nor does a daemon that takes over in mid-slew think that this is a first lock. */
	sim_start_daemon(rig->sim);
	rig_run_to(rig, 1.33);
	assert_int_equal(rig_jams(rig), 1);
	assert_int_equal(sim_set_control(rig->sim, V4L2_CID_GENLOCK_RECOVERY_MODE, 0,
					 GENLOCK_RECOVERY_JAM), 0);
	rig_run_to(rig, 1.6);
	assert_int_equal(rig_jams(rig), 2);
	assert_int_equal(rig_status(rig)->report.state, GENLOCK_STATE_LOCKED);
	assert_near(rig_error(rig, 1, 51e-3, 1.4, 1.6).sync_s.worst, 0, 2e-9);
	rig_close(rig);
}

static void a_phase_step_is_not_passed_on(void **state)
{
	static const double steps_ns[] = { 20, -700, 64e3, 5.01e6, 40e6, 80e6 };

	for (u32 i = 0; i < ARRAY_SIZE(steps_ns); i++) {
		struct rig *rig = rig_open(NULL, STEADY HOUSE "at 0.6131s: delay_ns += %g\n"
					   RIG_RECORD(1, 0.5, 0.8), steps_ns[i]);
		double error_ns;

		rig_run_to(rig, 1.3);
		assert_true(rig_stayed(rig, GENLOCK_STATE_ACQUIRING, 0.76));
		error_ns = (double)rig_status(rig)->report.phase_error_ps / 1e3;
		assert_near(remainder(error_ns + steps_ns[i], 160e6), 0, 5);
		assert_legal(rig_scope(rig, 1), 0.8);
		rig_close(rig);
	}
}

static void a_frequency_step_is_followed(void **state)
{
	static const double steps_ppm[] = { 0.05, -1, 5 };

	for (u32 i = 0; i < ARRAY_SIZE(steps_ppm); i++) {
		struct rig *rig = rig_open(NULL, HOUSE "at 0.6131s: ppm += %g\n"
					   RIG_RECORD(1, 1.2, 0.3), steps_ppm[i]);
		struct scope_reference house =
			rig_house(rig, 1, -steps_ppm[i] * (1.2 - 0.6131) / 1e6);

		house.ppm += steps_ppm[i];
		rig_run_to(rig, 1.5);
		assert_int_equal(rig_jams(rig), 1);
		assert_int_equal(rig_status(rig)->report.state, GENLOCK_STATE_LOCKED);
		assert_near(scope_compare(rig_scope(rig, 1), &house, 0, 1).burst_deg.worst, 0, 0.5);
		rig_close(rig);
	}
}

static void holdover_does_not_keep_an_offset_that_was_catching_up(void **state)
{
	struct rig *rig = rig_open(NULL, STEADY HOUSE "at 0.6031s: ppm += 5\n"
				   "at 0.73s: plugged = no\n" RIG_RECORD(1, 0.8, 0.3));

	rig_run_to(rig, 1.1);
	assert_near(scope_ppm(rig_scope(rig, 1), 0, 0.3), HOUSE_PPM + 5, 0.01);
	rig_close(rig);
}

static void a_spell_on_the_internal_source_is_no_new_start(void **state)
{
	struct rig *rig = rig_open(NULL, HOUSE);

	for (u32 source = GENLOCK_SOURCE_INTERNAL, i = 1; i <= 2; source ^= 1, i++) {
		rig_run_to(rig, 0.5 * i);
		sim_start_daemon(rig->sim);
		assert_int_equal(sim_set_control(rig->sim, V4L2_CID_GENLOCK_REFERENCE_SOURCE, 0,
						 source), 0);
	}
	rig_run_to(rig, 1.6);
	assert_int_equal(rig_jams(rig), 1);
	rig_close(rig);
}

static void a_small_step_of_sync_is_not_passed_on(void **state)
{
	for (u32 i = 0; i < 4; i++) {
		struct rig *rig = rig_open(NULL, STEADY HOUSE "burst = no\nat %gs: delay_ns += 8\n"
					   RIG_RECORD(1, 0.9, 0.5), 1.0031 + 0.005 * i);

		rig_run_to(rig, 1.4);
		assert_near(largest_step_s(rig), 0, 1e-9);
		rig_close(rig);
	}
}

static void a_reference_that_cannot_be_followed_ends_the_lock(void **state)
{
	static const char *const troubles[] = {
		"at 0.6s: ppm = 400",
		"at 0.6s every 11ms: delay_ns += 900",
		"at 0.6071s every 40ms: delay_ns += 100",
	};

	for (u32 i = 0; i < ARRAY_SIZE(troubles); i++) {
		struct rig *rig = rig_open(NULL, STEADY HOUSE "%s\n" RIG_RECORD(1, 0.5, 0.7),
					   troubles[i]);

		rig_run_to(rig, 1.2);
		assert_true(isnan(rig_reached_s(rig, GENLOCK_STATE_LOCKED, 0.69)));
		assert_true(rig_stayed(rig, GENLOCK_STATE_HOLDOVER, 0.9));
		assert_near(rig_error(rig, 1, 0, 0.5, 1.2).sync_s.worst, 0, 2e-9);
		rig_close(rig);
	}
}

static void a_burst_that_comes_late_is_still_the_first_lock(void **state)
{
	struct rig *rig = rig_open(NULL, HOUSE "at 0s: delay_ns = 47e6\n"
				   "at 0s for 0.14s: burst = no\n" RIG_RECORD(1, 0.6, 0.1));

	rig_run_to(rig, 0.7);
	assert_near(rig_error(rig, 1, 40e-3, 0.6, 0.7).sync_s.worst, 0, 2e-9);
	rig_close(rig);
}

static void sync_stands_in_for_a_burst_and_then_takes_over(void **state)
{
	const double sch_s = 40.0 / 360 / PAL_HZ;
	struct rig *rig = rig_open(NULL, "[card]\nrecovery_mode = fast\n" HOUSE "sch_deg = 40\n"
				   "at 0.7s for 0.2s: burst = no\nat 1.1s for 5.9s: burst = no\n"
				   RIG_RECORD(1, 0.6, 0.9) RIG_RECORD(2, 6.7, 1));

	rig_run_to(rig, 6);
	assert_true(rig_stayed(rig, GENLOCK_STATE_LOCKED, 0.5));
	assert_false(rig_field_at(rig, 0.8)->status.report.flags & GENLOCK_LOCK_BURST);
	assert_true(rig_field_at(rig, 1)->status.report.flags & GENLOCK_LOCK_BURST);
	rig_run_to(rig, 7.7);
	assert_near(rig_error(rig, 1, -sch_s, 0.6, 1.5).sync_s.worst, 0, 1e-9);
	assert_near(rig_error(rig, 2, 0, 6.7, 7).sync_s.worst, 0, 1e-9);
	assert_near(rig_error(rig, 2, -sch_s, 7.5, 7.7).burst_deg.worst, 0, 0.5);
	rig_close(rig);
}

#define REPLUGS	"at 0.5s for 31.7ms every 211.313ms times 100 bounce 5ms: plugged = no\n"

/* CasparCG 1388. */
static void the_phase_is_the_same_after_100_replugs(void **state)
{
	struct rig *rig = rig_open(NULL, HOUSE REPLUGS
				   RIG_RECORD(1, 0.4, 1.2) RIG_RECORD(2, 21.9, 0.4));
	u32 losses = 0;

	rig_run_to(rig, 22.3);
	for (u32 i = 1; i < rig->field_count; i++)
		losses += rig->fields[i].status.report.state == GENLOCK_STATE_HOLDOVER &&
			  rig->fields[i - 1].status.report.state != GENLOCK_STATE_HOLDOVER;
	assert_int_equal(losses, 100);
	assert_int_equal(rig_jams(rig), 1);
	assert_true(rig_stayed(rig, GENLOCK_STATE_LOCKED, 21.9));
	assert_near(rig_error(rig, 1, 0, 0.4, 1.6).burst_deg.worst, 0, 1);
	assert_near(rig_error(rig, 2, 0, 21.9, 22.3).burst_deg.mean, 0, 0.1);
	assert_near(rig_error(rig, 2, 0, 21.9, 22.3).sync_s.worst, 0, 2e-9);
	rig_close(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(holds_over_without_a_step),
		cmocka_unit_test(holds_over_when_the_daemon_dies),
		cmocka_unit_test(a_wrong_reference_is_named_and_moves_nothing),
		cmocka_unit_test(a_reference_out_of_range_is_named_and_moves_nothing),
		cmocka_unit_test(the_internal_source_ignores_the_reference),
		cmocka_unit_test(a_new_standard_is_a_first_lock),
		cmocka_unit_test(a_legal_slew_keeps_its_limits_and_its_time),
		cmocka_unit_test(a_long_legal_slew_stays_within_its_offset),
		cmocka_unit_test(a_fast_slew_runs_at_5_ppm),
		cmocka_unit_test(a_jam_comes_only_when_asked_for),
		cmocka_unit_test(a_phase_step_is_not_passed_on),
		cmocka_unit_test(a_frequency_step_is_followed),
		cmocka_unit_test(holdover_does_not_keep_an_offset_that_was_catching_up),
		cmocka_unit_test(a_spell_on_the_internal_source_is_no_new_start),
		cmocka_unit_test(a_small_step_of_sync_is_not_passed_on),
		cmocka_unit_test(a_reference_that_cannot_be_followed_ends_the_lock),
		cmocka_unit_test(a_burst_that_comes_late_is_still_the_first_lock),
		cmocka_unit_test(sync_stands_in_for_a_burst_and_then_takes_over),
		cmocka_unit_test(the_phase_is_the_same_after_100_replugs),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
