// SPDX-License-Identifier: GPL-2.0-or-later
/* The outputs in free run, as recorded at their connectors, against the standards. */
#include <stdlib.h>

#include "tests/support/near.h"
#include "tests/support/datasheet.h"

#define IRE_MV		(1000.0 / 140)

struct limit {
	double nominal;
	double tolerance;		/* 0 where this table says nothing */
};

/* Where a standard gives no tolerance, or a loose one, these are ours. */
static const struct limit all_limits[SHEET_FIGURES] = {
	[SHEET_SYNC_US] = { 4.7, 0.1 },
	[SHEET_BLANKING_MV] = { 0, 0.5 },
	[SHEET_BURST_CYCLES] = { 9, 0.1 },
	[SHEET_BURST_EDGE_NS] = { 300, 100 },
	[SHEET_BURST_MV] = { 300, 1 },
	[SHEET_BURST_DEG] = { 135, 0.1 },
	[SHEET_SCH_DEG] = { 0, 1 },
	[SHEET_LINE_ERROR_NS] = { 0, 0.5 },
	[SHEET_HALF_LINE_ERROR_NS] = { 0, 0.5 },
	[SHEET_BLACK_MV] = { 0, 0.5 },
	[SHEET_LUMA_ERROR_MV] = { 0, 0.5 },
	[SHEET_CHROMA_ERROR_PERCENT] = { 0, 0.2 },
	[SHEET_HUE_ERROR_DEG] = { 0, 0.1 },
};

static const struct limit limits_625[SHEET_FIGURES] = {
	[SHEET_EQUALISING_US] = { 2.35, 0.1 },
	[SHEET_BROAD_US] = { 27.3, 0.1 },
	[SHEET_SYNC_EDGE_NS] = { 250, 50 },
	[SHEET_SYNC_MV] = { 300, 1 },
	[SHEET_BURST_START_US] = { 5.6, 0.1 },
	[SHEET_PICTURE_START_US] = { 10.5, 0.05 },
	[SHEET_WHITE_MV] = { 700, 1 },
};

static const struct limit limits_525[SHEET_FIGURES] = {
	[SHEET_EQUALISING_US] = { 2.3, 0.1 },
	[SHEET_BROAD_US] = { 27.1, 0.1 },
	[SHEET_SYNC_EDGE_NS] = { 140, 20 },
	[SHEET_SYNC_MV] = { 40 * IRE_MV, 1 },
	[SHEET_PICTURE_START_US] = { 9.4, 0.05 },
	[SHEET_WHITE_MV] = { 100 * IRE_MV, 1 },
};

#define NTSC_LIMITS							\
	[SHEET_SUBCARRIER_HZ] = { 39375000.0 / 11, 0.01 },		\
	[SHEET_BURST_START_US] = { 19 * 11 / 39.375, 0.03 },		\
	[SHEET_BURST_MV] = { 40 * IRE_MV, 1 },				\
	[SHEET_BURST_DEG] = { 180, 0.1 }

static const struct limit own_limits[][SHEET_FIGURES] = {
	[GENLOCK_STD_PAL] = {
		[SHEET_SUBCARRIER_HZ] = { 17734475.0 / 4, 0.01 },
		[SHEET_BURST_CYCLES] = { 10, 0.1 },
	},
	[GENLOCK_STD_PAL_NC] = {
		[SHEET_SUBCARRIER_HZ] = { 14328225.0 / 4, 0.01 },
	},
	[GENLOCK_STD_PAL_M] = {
		[SHEET_SUBCARRIER_HZ] = { 511312500.0 / 143, 0.01 },
		[SHEET_BURST_START_US] = { 5.8, 0.1 },
		[SHEET_BLACK_MV] = { 7.5 * IRE_MV, 0.5 },
	},
	[GENLOCK_STD_NTSC] = { NTSC_LIMITS, [SHEET_BLACK_MV] = { 7.5 * IRE_MV, 0.5 } },
	[GENLOCK_STD_NTSC_J] = { NTSC_LIMITS },
};

/* The lines on which things start and end. A half is the middle of that line. */
struct layout {
	double vertical[2];		/* the first equalising pulse before each field */
	double picture[2][2];
	int no_burst[4][2];		/* the first and last such line, before each field */
};

static const struct layout layout_625 = {
	{ 623.5, 311 }, { { 23.5, 311 }, { 336, 623.5 } },
	{ { 623, 6 }, { 310, 318 }, { 622, 5 }, { 311, 319 } },
};

static const struct layout layout_pal_m = {
	{ 523, 260.5 }, { { 18, 260.5 }, { 280.5, 523 } },
	{ { 523, 8 }, { 260, 270 }, { 522, 7 }, { 259, 269 } },
};

static const struct layout layout_ntsc = {
	{ 1, 263.5 }, { { 21, 263.5 }, { 283.5, 526 } },
	{ { 1, 9 }, { 264, 272 }, { 1, 9 }, { 264, 272 } },
};

static void check_range(const char *name, const struct sheet_range *range, double nominal,
			double tolerance)
{
	assert_true(range->count > 0);
	check_near(name, range->low, nominal, tolerance);
	check_near(name, range->high, nominal, tolerance);
}

static void check_figures(const struct scope *scope, u32 standard, bool bars)
{
	const struct limit *raster_limits = scope->standard->lines == 625 ? limits_625 : limits_525;
	struct sheet sheet = { 0 };

	sheet_add(&sheet, scope, bars);
	for (u32 i = 0; i < (bars ? SHEET_FIGURES : SHEET_PICTURE_START_US); i++) {
		struct limit limit = own_limits[standard][i];

		if (!limit.tolerance)
			limit = raster_limits[i].tolerance ? raster_limits[i] : all_limits[i];
		check_range(sheet_names[i], &sheet.figures[i], limit.nominal, limit.tolerance);
	}
}

static void check_bursts(const struct scope *scope, const struct scope_field *field,
			 const struct layout *layout)
{
	const int lines = scope->standard->lines;
	const int first = layout->no_burst[(field->number - 1) % 4][1] + 1;
	const int last = (layout->no_burst[field->number % 4][0] + lines - 2) % lines + 1;
	const double odd_deg = (field->number - 1) % 4 < 2 ? 135 : -135;

	for (int i = 0; i < field->line_count; i++) {
		const struct scope_line *line = &field->lines[i];

		if (!line->burst_v != (line->number < first || line->number > last))
			fail_msg("field %d has the wrong burst on line %d", field->number,
				 line->number);
		if (line->burst_v && scope->standard->pal)
			assert_near(line->burst_deg, line->number % 2 ? odd_deg : -odd_deg, 0.1);
	}
}

/* Which group of vertical sync a half line is in: 0 to 2, or 3 for none. */
static int vertical_group(const struct scope_standard *standard, const struct layout *layout,
			  double place)
{
	for (int i = 0; i < 2; i++) {
		const double since = fmod(place - layout->vertical[i] + standard->lines,
					  standard->lines);

		if (2 * since < 3 * standard->broad_pulses)
			return (int)(2 * since) / standard->broad_pulses;
	}
	return 3;
}

static void check_half_line(const struct scope *bars, const struct scope_line *line, int half,
			    const struct layout *layout)
{
	const double place = line->number + half / 2.0;
	const double start_s = half * bars->standard->line_s / 2;
	const int group = vertical_group(bars->standard, layout, place);
	const bool picture = (place >= layout->picture[0][0] && place < layout->picture[0][1]) ||
			     (place >= layout->picture[1][0] && place < layout->picture[1][1]);
	/* These moments tell equalising, line and broad pulses apart. */
	const bool low[] = {
		scope_colour(bars, line, start_s + 0.6 * USEC, start_s + 1.7 * USEC).luma_v < -0.15,
		scope_colour(bars, line, start_s + 3 * USEC, start_s + 4.1 * USEC).luma_v < -0.15,
		scope_colour(bars, line, start_s + 24 * USEC, start_s + 26 * USEC).luma_v < -0.15,
	};
	const int lows[] = { 1, 3, 1, half ? 0 : 2 };

	if (low[0] + low[1] + low[2] != lows[group])
		fail_msg("line %g has the wrong pulse", place);
	if ((scope_bar(bars, line, half ? 5 : 1).chroma_v > 0.1) != picture)
		fail_msg("line %g is wrongly %s", place, picture ? "blanked" : "not blanked");
}

static void check_sequence(const struct scope *scope, const struct layout *layout, bool bars)
{
	const int fields = 2 * scope->standard->frames;

	assert_int_equal(scope->field_count, fields + 1);
	for (int i = 0; i <= fields; i++) {
		assert_int_equal(scope->fields[i].number, i % fields + 1);
		check_bursts(scope, &scope->fields[i], layout);
	}
	for (int i = 1; i < scope->line_count; i++) {
		const struct scope_line *line = &scope->lines[i - 1];

		assert_int_equal(line[1].number, line->number % scope->standard->lines + 1);
		for (int half = 0; bars && half < 2; half++)
			check_half_line(scope, line, half, layout);
	}
}

static void black_burst_and_bars_meet_the_standard(void **state)
{
	const struct take_circuit *circuit = *state;
	const struct scope_standard *standard = scope_standard(circuit->standard);
	const struct layout *layout_525 = standard->pal ? &layout_pal_m : &layout_ntsc;
	const struct layout *layout = standard->lines == 625 ? &layout_625 : layout_525;
	const struct take_plan plan = take_plan(circuit);
	struct take take;

	assert_true(take_record(&take, &plan));
	for (u32 i = 0; i < GENLOCK_OUTPUTS; i++) {
		check_figures(take.outputs[i], circuit->standard, i);
		check_sequence(take.outputs[i], layout, i);
	}
	assert_int_equal(take.slips, 0);
	take_close(&take);
}

static void without_correction_the_sawtooth_shows(void **state)
{
	for (u32 i = 0; i < TAKE_CIRCUITS; i++) {
		const struct take_circuit *circuit = &take_circuits[i];
		const double ramp_ns = circuit->standard == GENLOCK_STD_PAL ? 112.775 : 139.585;
		struct take_plan plan = take_plan(circuit);
		struct sheet_ramp ramp;
		struct take take;

		plan.settings.sawtooth_correction = 0;
		plan.seconds = 0.081;
		assert_true(take_record(&take, &plan));
		ramp = sheet_ramp(take.outputs[0]);
		if (take.outputs[0]->standard->lines == 625 &&
		    circuit->time_base != GENLOCK_TIME_BASE_FRAME_DIVIDER) {
			assert_int_equal(ramp.height_ns.count, 4);
			check_range("the ramp", &ramp.height_ns, ramp_ns, 0.1);
			check_range("the step", &ramp.step_ns, -ramp_ns / 312.5, 0.05);
		} else {
			assert_int_equal(ramp.height_ns.count, 0);
			check_range("the step", &ramp.step_ns, 0, 0.1);
		}
		assert_int_equal(take.slips, 0);
		take_close(&take);
	}
}

static void offsets_reach_all_of_the_colour_sequence(void **state)
{
	static const s64 ends_ps[][GENLOCK_OUTPUTS] = {
		{ GENLOCK_MAX_OFFSET_PS, -GENLOCK_MAX_OFFSET_PS },
		{ -1, GENLOCK_MAX_OFFSET_PS - 1 },
	};
	unsigned short seed[3] = { 1, 2, 3 };
	struct sheet_offsets errors = { 0 };

	for (u32 i = 0; i < TAKE_CIRCUITS; i++) {
		const struct take_circuit *circuit = &take_circuits[i];
		const struct scope_standard *standard = scope_standard(circuit->standard);
		const double field_ps = standard->lines * standard->line_s / 2 * 1e12;

		/* Somewhere in each field: one output later and the other earlier. */
		for (int field = 0; field < standard->frames; field++) {
			const s64 offsets_ps[GENLOCK_OUTPUTS] = {
				llround((field + erand48(seed)) * field_ps),
				-llround((field + erand48(seed)) * field_ps),
			};

			assert_true(sheet_add_offsets(&errors, circuit, offsets_ps));
		}
		assert_true(sheet_add_offsets(&errors, circuit, ends_ps[i % 2]));
	}
	check_range("the error of sync", &errors.sync_ns, 0, 0.05);
	check_range("the error of burst", &errors.burst_deg, 0, 0.05);
	check_range("SCH", &errors.sch_deg, 0, 0.1);
}

/* Each step is 0.05 degrees of PAL's subcarrier. They cross a whole tick, at 56,387 ps. */
static void small_steps_move_one_output_and_leave_the_other(void **state)
{
	const s64 step_ps = 31;
	double last_deg = NAN;

	for (s64 offset_ps = 56300; offset_ps < 56500; offset_ps += step_ps) {
		struct take_plan plan = take_plan(&take_circuits[0]);
		struct scope_reference other = { 0 };
		struct scope_summary apart;
		struct take take;

		plan.seconds = 0.021;
		plan.settings.output[1].offset_ps = offset_ps;
		assert_true(take_record(&take, &plan));
		other.recording = take.outputs[0];
		apart = scope_compare(take.outputs[1], &other, 0, INFINITY);
		assert_near(apart.sync_s.mean * 1e12, offset_ps, 10);
		if (!isnan(last_deg))
			assert_near(apart.burst_deg.mean - last_deg, 0.05, 0.02);
		last_deg = apart.burst_deg.mean;
		assert_near(last_deg, offset_ps * PSEC * 4433618.75 * 360, 0.02);
		take_close(&take);
	}
}

static void a_new_offset_leaves_the_other_output_untouched(void **state)
{
	struct take_plan plan = take_plan(&take_circuits[0]);
	struct genlock_settings change = plan.settings;
	const struct scope_reference moved = { .ppm = TAKE_PPM, .delay_s = -0.067891234567 };
	struct take steady, take;
	struct scope_summary error;

	plan.seconds = 0.11;
	assert_true(take_record(&steady, &plan));
	change.output[1].offset_ps = llround(moved.delay_s * 1e12);
	plan.change = &change;
	plan.change_s = 0.0312;
	assert_true(take_record(&take, &plan));

	assert_int_equal(take.outputs[0]->sample_count, steady.outputs[0]->sample_count);
	assert_false(memcmp(take.outputs[0]->samples, steady.outputs[0]->samples,
			    steady.outputs[0]->sample_count * sizeof(float)));
	error = scope_compare(take.outputs[1], &moved, plan.change_s, INFINITY);
	assert_int_equal(error.fields, 3);
	assert_near(error.sync_s.worst, 0, 50 * PSEC);
	assert_near(error.burst_deg.worst, 0, 0.05);
	assert_int_equal(take.slips, 0);
	take_close(&take);
	take_close(&steady);
}

static void a_new_time_base_does_not_disturb_the_outputs(void **state)
{
	for (u32 form = 0; form <= GENLOCK_TIME_BASE_FRAME_DIVIDER; form++) {
		struct take_plan plan = take_plan(&take_circuits[form]);
		struct genlock_settings change = plan.settings;
		struct take take;

		change.pal_time_base = (form + 1) % (GENLOCK_TIME_BASE_FRAME_DIVIDER + 1);
		plan.change = &change;
		plan.change_s = 0.0312;
		plan.seconds = 0.101;
		assert_true(take_record(&take, &plan));
		assert_int_equal(take.outputs[0]->line_count, 5 * 625 / 2);
		assert_true(scope_line_errors(take.outputs[0], TAKE_PPM, 0, 0, 1).worst < NSEC / 2);
		assert_int_equal(take.slips, 0);
		take_close(&take);
	}
}

int main(void)
{
	struct CMUnitTest standards[TAKE_CIRCUITS];
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(without_correction_the_sawtooth_shows),
		cmocka_unit_test(offsets_reach_all_of_the_colour_sequence),
		cmocka_unit_test(small_steps_move_one_output_and_leave_the_other),
		cmocka_unit_test(a_new_offset_leaves_the_other_output_untouched),
		cmocka_unit_test(a_new_time_base_does_not_disturb_the_outputs),
	};

	for (u32 i = 0; i < TAKE_CIRCUITS; i++)
		standards[i] = (struct CMUnitTest){
			.name = take_circuits[i].name,
			.test_func = black_burst_and_bars_meet_the_standard,
			.initial_state = (void *)&take_circuits[i],
		};
	return cmocka_run_group_tests(standards, NULL, NULL) +
	       cmocka_run_group_tests(tests, NULL, NULL);
}
