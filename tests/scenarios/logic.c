// SPDX-License-Identifier: GPL-2.0-or-later
/* An output's logic signals, read from their VCD and laid beside the same output's waveform. */
#include <stdlib.h>

#include "tests/support/near.h"
#include "tests/support/take.h"

/* More than sync has in a take. */
#define MAX_PULSES	4000
#define SLACK_S		(0.1 * NSEC)
/* In the middle of a field, and no whole number of ticks. */
#define OFFSET_PS	7012345678LL

enum wire { SYNC, BLANKING, BURST_FLAG, PAL_IDENT, H_DRIVE, V_DRIVE, FRAME_PULSE, WIRES };

static const char *const wire_names[WIRES] = {
	"sync", "blanking", "burst_flag", "pal_ident", "h_drive", "v_drive", "frame_pulse",
};

struct pulse {
	double start_s;
	double end_s;
};

static struct trace {
	char code;
	int count;
	struct pulse pulses[MAX_PULSES];
} traces[WIRES];

static void declare(const char *line)
{
	char code, name[32];

	if (sscanf(line, "$var wire 1 %c %31s $end", &code, name) != 2)
		return;
	for (int i = 0; i < WIRES; i++)
		if (!strcmp(name, wire_names[i]))
			traces[i].code = code;
}

static void change(struct trace *trace, bool level, double time_s)
{
	if (level) {
		assert_true(trace->count < MAX_PULSES);
		trace->pulses[trace->count++] = (struct pulse){ time_s, INFINITY };
	} else if (trace->count) {
		trace->pulses[trace->count - 1].end_s = time_s;
	}
}

static void read_vcd(FILE *file)
{
	double time_s = -1;
	char line[128];

	memset(traces, 0, sizeof(traces));
	assert_non_null(fgets(line, sizeof(line), file));
	assert_string_equal(line, "$timescale 1 ps $end\n");
	while (fgets(line, sizeof(line), file)) {
		declare(line);
		if (line[0] == '#') {
			const double next_s = strtod(line + 1, NULL) * PSEC;

			assert_true(next_s > time_s);
			time_s = next_s;
		}
		for (int i = 0; i < WIRES; i++)
			if (strchr("01", line[0]) && line[1] == traces[i].code)
				change(&traces[i], line[0] == '1', time_s);
	}
	for (int i = 0; i < WIRES; i++)
		assert_true(traces[i].code);
}

/* The pulse that is active at that time; all NAN if none is. */
static struct pulse pulse_at(enum wire wire, double time_s)
{
	for (int i = 0; i < traces[wire].count; i++) {
		const struct pulse *pulse = &traces[wire].pulses[i];

		if (pulse->start_s <= time_s && time_s < pulse->end_s)
			return *pulse;
	}
	return (struct pulse){ NAN, NAN };
}

static bool active(enum wire wire, double time_s)
{
	return !isnan(pulse_at(wire, time_s).start_s);
}

/* @wire has a pulse just where the waveform has @seen. */
static void check_pulse(enum wire wire, const struct scope_line *line, struct scope_pulse seen,
			double slack_s)
{
	const double start_s = line->time_s + seen.start_s;
	const struct pulse pulse = pulse_at(wire, start_s + seen.width_s / 2);

	check_near(wire_names[wire], pulse.start_s, start_s, slack_s);
	check_near(wire_names[wire], pulse.end_s, start_s + seen.width_s, slack_s);
}

static void check_line(const struct scope *scope, const struct scope_line *line)
{
	const double half_line_s = scope->standard->line_s / 2;
	const double time_s = line->time_s;
	const struct pulse drive = pulse_at(H_DRIVE, time_s);

	assert_near(pulse_at(SYNC, time_s + USEC).start_s, time_s, SLACK_S);
	assert_near(drive.start_s, time_s - 1.5 * USEC, SLACK_S);
	assert_near(drive.end_s, time_s + 4.7 * USEC, SLACK_S);
	assert_int_equal(active(BURST_FLAG, time_s + 7 * USEC), line->burst_v > 0);
	if (line->burst_v)
		assert_int_equal(active(PAL_IDENT, time_s + half_line_s),
				 scope->standard->pal && line->burst_deg > 0);
	assert_int_equal(active(BLANKING, time_s + 20 * USEC),
			 scope_bar(scope, line, 1).luma_v < 0.01);
	assert_int_equal(active(BLANKING, time_s + 46 * USEC),
			 scope_bar(scope, line, 5).luma_v < 0.01);
	/* V drive covers the lines' halves that have a pulse other than line sync. */
	assert_int_equal(active(V_DRIVE, time_s + half_line_s + USEC),
			 scope_colour(scope, line, half_line_s + 0.6 * USEC,
				      half_line_s + 1.7 * USEC).luma_v < -0.15);
}

static void check_field(const struct scope *scope, const struct scope_field *field)
{
	const struct scope_standard *standard = scope->standard;
	const struct scope_line *line = &field->lines[100];
	const struct pulse blanking = pulse_at(BLANKING, line->time_s);
	const struct pulse drive = pulse_at(V_DRIVE, field->lines[0].time_s);
	const struct pulse ident = pulse_at(PAL_IDENT, line[line->burst_deg < 0].time_s + USEC);

	check_pulse(SYNC, line, scope_sync_pulse(scope, line, 0), SLACK_S);
	check_pulse(SYNC, field->lines, scope_sync_pulse(scope, field->lines, 1), SLACK_S);
	check_pulse(BURST_FLAG, line, scope_burst_envelope(scope, line), 2 * NSEC);
	assert_near(blanking.start_s, line->time_s - 1.5 * USEC, SLACK_S);
	assert_near(blanking.end_s - line->time_s, (standard->lines == 625 ? 10.5 : 9.4) * USEC,
		    SLACK_S);
	assert_near(drive.start_s, pulse_at(SYNC, drive.start_s + USEC).start_s, 0);
	assert_near(drive.end_s - drive.start_s, 1.5 * standard->broad_pulses * standard->line_s,
		    5 * NSEC);
	if (standard->pal) {
		assert_near(ident.start_s, line[line->burst_deg < 0].time_s, SLACK_S);
		assert_near(ident.end_s - ident.start_s, standard->line_s, NSEC);
	}
}

/* The frame pulse comes from a divider of its own, so a slip of the lines would show here. */
static void check_frame_pulses(const struct scope *scope)
{
	const double tick_s = 0.25 / scope->standard->subcarrier_hz;
	int frames = 0;

	for (int i = 0; i < scope->line_count; i++) {
		const struct scope_line *line = &scope->lines[i];
		const struct scope_pulse tick = { .width_s = tick_s };

		if (line->number != 1)
			continue;
		check_pulse(FRAME_PULSE, line, tick, SLACK_S);
		frames++;
	}
	assert_true(frames >= scope->standard->frames - 1);
	assert_in_range(traces[FRAME_PULSE].count, frames, frames + 2);
}

static void the_logic_signals_match_the_waveform(void **state)
{
	struct take_plan plan = take_plan(*state);
	const struct scope *scope;
	struct take take;

	plan.logic = true;
	plan.settings.output[0].pattern = GENLOCK_PATTERN_BARS;
	plan.settings.output[0].offset_ps = OFFSET_PS;
	assert_true(take_record(&take, &plan));
	scope = take.outputs[0];
	read_vcd(take.vcd);

	assert_int_equal(scope->field_count, 2 * scope->standard->frames);
	for (int i = 0; i < scope->field_count; i++)
		check_field(scope, &scope->fields[i]);
	for (int i = 0; i < scope->line_count; i++)
		check_line(scope, &scope->lines[i]);
	check_frame_pulses(scope);
	assert_int_equal(take.slips, 0);
	take_close(&take);
}

int main(void)
{
	struct CMUnitTest tests[TAKE_CIRCUITS];

	for (u32 i = 0; i < TAKE_CIRCUITS; i++)
		tests[i] = (struct CMUnitTest){
			.name = take_circuits[i].name,
			.test_func = the_logic_signals_match_the_waveform,
			.initial_state = (void *)&take_circuits[i],
		};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
