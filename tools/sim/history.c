// SPDX-License-Identifier: GPL-2.0-or-later
/* Collects the loops' history, and writes it as CSV: a row for each field. */
#include <math.h>
#include <stdlib.h>

#include "tools/sim/history.h"

#define FIRST_CAPACITY	1024

static struct history_point genlock_point(const struct sim_field *field)
{
	const struct genlock_report *report = &field->status->report;
	const bool known = report->flags & GENLOCK_LOCK_PHASE_KNOWN;

	return (struct history_point){
		.state = report->state,
		.error = known ? report->phase_error_ps / 1e3 : NAN,
		.estimate_ppm = report->frequency_ppt / 1e6,
		.clock_ppm = field->records[GENLOCK_REFERENCE].frequency_ppt / 1e6,
	};
}

static struct history_point sampler_point(const struct sim_field *field, u32 input)
{
	const struct genlock_sampler_report *report = &field->status->report.sampler[input - 1];
	const struct genlock_field *record = &field->records[input];
	const bool present = record->signal.flags & GENLOCK_SIGNAL_PRESENT;
	const bool known = report->state == GENLOCK_SAMPLING_ACQUIRING ||
			   report->state == GENLOCK_SAMPLING_BURST_LOCKED;

	return (struct history_point){
		.state = report->state,
		.error = known ? report->phase_error_mdeg / 1e3 : NAN,
		.estimate_ppm = known ? report->frequency_ppt / 1e6 : NAN,
		.clock_ppm = present ? record->frequency_ppt / 1e6 : NAN,
	};
}

bool history_add(struct history *history, const struct sim_field *field)
{
	struct history_row *row;

	if (history->count == history->capacity) {
		const size_t capacity = 2 * history->capacity ?: FIRST_CAPACITY;

		row = reallocarray(history->rows, capacity, sizeof(*row));
		if (!row)
			return false;
		history->rows = row;
		history->capacity = capacity;
	}
	row = &history->rows[history->count++];
	*row = (struct history_row){ .time_s = field->time_s, .loop = { genlock_point(field) } };
	for (u32 input = 1; input <= history->inputs; input++)
		row->loop[input] = sampler_point(field, input);
	return true;
}

void history_free(struct history *history)
{
	free(history->rows);
	*history = (struct history){};
}

const char *history_state_name(u32 source, u32 state)
{
	return describe_menu(source ? V4L2_CID_GENLOCK_SAMPLING_STATE : V4L2_CID_GENLOCK_STATE,
			     state) ?: "";
}

static void write_cell(FILE *out, int decimals, double value)
{
	fputc(',', out);
	if (!isnan(value))
		fprintf(out, "%.*f", decimals, value);
}

void history_write_csv(const struct history *history, FILE *out)
{
	fputs("time_s,genlock_state,genlock_error_ns,genlock_estimate_ppm,genlock_clock_ppm", out);
	for (u32 n = 1; n <= history->inputs; n++) {
		fprintf(out, ",input_%u_state,input_%u_error_deg", n, n);
		fprintf(out, ",input_%u_estimate_ppm,input_%u_clock_ppm", n, n);
	}
	fputc('\n', out);

	for (size_t i = 0; i < history->count; i++) {
		fprintf(out, "%.5f", history->rows[i].time_s);
		for (u32 source = 0; source <= history->inputs; source++) {
			const struct history_point *point = &history->rows[i].loop[source];

			fprintf(out, ",%s", history_state_name(source, point->state));
			write_cell(out, 3, point->error);
			write_cell(out, 6, point->estimate_ppm);
			write_cell(out, 6, point->clock_ppm);
		}
		fputc('\n', out);
	}
}
