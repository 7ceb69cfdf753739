// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Making fields of sync pulses. Each field is numbered from its own broad
 * pulses and its own bursts, and takes nothing from its neighbours, so a jam
 * or a gap spoils only the field that it falls in.
 */
#include <complex.h>
#include <stdlib.h>

#include "tests/support/scope_internal.h"

#define MAX_HALF_LINES	625
/* How far a pulse may be from where the last one puts it. */
#define TOLERANCE_S	(0.5 * USEC)
/* Against sync. */
#define MIN_BURST	0.2

/* The field in hand. */
struct draft {
	const struct scope *scope;
	/* Half lines from the first broad pulse. */
	const struct scope_sync *slots[MAX_HALF_LINES];
	struct scope_field *field;
	struct scope_line *lines;
	int indices[MAX_HALF_LINES];	/* of each line, from 0 at its frame's line 1; no wrap */
	double phases_deg[MAX_HALF_LINES];	/* of each burst, as scope_tone has it */
};

double scope_delay_at(const struct scope_field *field, double time_s)
{
	return field->delay_s - field->ppm * PPM * (time_s - field->time_s);
}

double scope_lag_at(const struct scope_standard *standard, const struct scope_field *field,
		    double time_s)
{
	const double gain_s = field->burst_ppm * PPM * (time_s - field->time_s);

	return field->burst_lag_deg - 360 * standard->subcarrier_hz * gain_s;
}

/* Follows the pulses from the last broad one, forwards (1) or backwards (-1). */
static void follow(struct draft *draft, const struct scope_sync *syncs, int count, int anchor,
		   int direction)
{
	const struct scope_standard *standard = draft->scope->standard;
	const double half_line_s = standard->line_s / 2;
	double last_s = syncs[anchor].time_s;
	long last_slot = standard->broad_pulses - 1;

	for (int i = anchor; i >= 0 && i < count; i += direction) {
		const double gap_s = syncs[i].time_s - last_s;
		const long slot = last_slot + lround(gap_s / half_line_s);

		if (slot < 0 || slot >= standard->lines)
			break;
		if (fabs(remainder(gap_s, half_line_s)) > TOLERANCE_S)
			continue;
		/* A broad pulse out of place: a jam has started another field. */
		if (slot >= standard->broad_pulses && syncs[i].kind == SCOPE_BROAD)
			break;
		draft->slots[slot] = &syncs[i];
		last_s = syncs[i].time_s;
		last_slot = slot;
	}
}

/* In the second field of a frame, line syncs come an odd number of half lines on. */
static bool collect_lines(struct draft *draft)
{
	const struct scope_standard *standard = draft->scope->standard;
	struct scope_field *field = draft->field;
	int votes[2] = { 0, 0 };
	int second;

	for (int slot = 0; slot < standard->lines; slot++)
		if (draft->slots[slot] && draft->slots[slot]->kind == SCOPE_LINE_SYNC)
			votes[slot % 2]++;
	second = votes[1] > votes[0];
	*field = (struct scope_field){ .number = 1 + second, .lines = draft->lines };

	for (int slot = second; slot < standard->lines; slot += 2) {
		const struct scope_sync *sync = draft->slots[slot];
		const int index = standard->first_broad_line - 1 +
				  (second * standard->lines + slot) / 2;

		if (!sync)
			continue;
		draft->indices[field->line_count] = index;
		draft->lines[field->line_count++] = (struct scope_line){
			.time_s = sync->time_s,
			.delay_s = sync->time_s - index * standard->line_s,
			.number = index % standard->lines + 1,
			.blanking_v = sync->blanking_v,
			.sync_v = sync->sync_v,
			.burst_deg = NAN,
		};
	}
	return field->line_count >= 0.9 * standard->lines / 2;
}

static void measure_sync(struct draft *draft)
{
	struct scope_field *field = draft->field;
	const double first_delay_s = draft->lines[0].delay_s;
	double low_s = INFINITY, high_s = -INFINITY, squares = 0;
	struct scope_fit fit = { 0 };

	for (int i = 0; i < field->line_count; i++) {
		const struct scope_line *line = &draft->lines[i];

		scope_fit_add(&fit, line->time_s - field->time_s, line->delay_s - first_delay_s);
		field->sync_v += (double)line->sync_v / field->line_count;
		field->blanking_v += (double)line->blanking_v / field->line_count;
	}
	field->delay_s = first_delay_s + scope_fit_at_zero(&fit);
	field->ppm = -scope_fit_slope(&fit) / PPM;

	for (int i = 0; i < field->line_count; i++) {
		const struct scope_line *line = &draft->lines[i];
		const double error_s = line->delay_s - scope_delay_at(field, line->time_s);

		low_s = fmin(low_s, error_s);
		high_s = fmax(high_s, error_s);
		squares += error_s * error_s;
	}
	field->jitter_pp_s = high_s - low_s;
	field->jitter_rms_s = sqrt(squares / field->line_count);
}

static void find_bursts(struct draft *draft)
{
	struct scope_field *field = draft->field;
	double sum_v = 0;

	for (int i = 0; i < field->line_count; i++) {
		struct scope_line *line = &draft->lines[i];
		const struct scope_tone burst = scope_fit_burst(draft->scope, line->time_s);

		if (!(2 * burst.peak_v > MIN_BURST * field->sync_v))
			continue;
		line->burst_v = (float)(2 * burst.peak_v);
		draft->phases_deg[i] = burst.phase_deg;
		sum_v += line->burst_v;
		if (!field->burst_count++)
			field->first_burst_line = line->number;
		field->last_burst_line = line->number;
	}
	field->burst_v = field->burst_count ? sum_v / field->burst_count : 0;
}

/* 0 if the bursts at +135 degrees are on the lines of even index, or else 1. */
static int find_swing(const struct draft *draft)
{
	double sum = 0;

	for (int i = 1; i < draft->field->line_count; i++) {
		const double turn_deg = draft->phases_deg[i] - draft->phases_deg[i - 1];

		/* From +135 to -135 degrees is a quarter turn forwards. */
		if (draft->lines[i].burst_v && draft->lines[i - 1].burst_v)
			sum += sin(turn_deg * DEGREE) * (draft->indices[i - 1] % 2 ? -1 : 1);
	}
	return sum < 0;
}

static double burst_time_s(const struct draft *draft, int i)
{
	return draft->lines[i].time_s + scope_burst_middle_s(draft->scope->standard);
}

/* The SCH that one burst shows, if the field is in the first frame of the sequence. */
static double line_sch_deg(const struct draft *draft, int i, int swing)
{
	const struct scope_standard *standard = draft->scope->standard;
	const double swung_deg = (draft->indices[i] + swing) % 2 ? -135 : 135;
	const double delay_s = scope_delay_at(draft->field, burst_time_s(draft, i));

	return draft->phases_deg[i] - (standard->pal ? swung_deg : 180) +
	       360 * remainder(standard->subcarrier_hz * delay_s, 1);
}

/* Returns the frame of the sequence that the field is in. */
static int measure_subcarrier(struct draft *draft)
{
	double complex sum = 0;
	const struct scope_standard *standard = draft->scope->standard;
	const double frame_deg = 360 * standard->subcarrier_hz * scope_frame_s(standard);
	const int swing = standard->pal ? find_swing(draft) : 0;
	struct scope_field *field = draft->field;
	struct scope_fit fit = { 0 };
	double sch_deg;
	int frame = swing;

	for (int i = 0; i < field->line_count; i++)
		if (draft->lines[i].burst_v)
			sum += cexp(I * line_sch_deg(draft, i, swing) * DEGREE);
	sch_deg = carg(sum) / DEGREE;
	for (int i = 0; i < field->line_count; i++)
		if (draft->lines[i].burst_v)
			scope_fit_add(&fit, burst_time_s(draft, i) - field->time_s,
				      remainder(line_sch_deg(draft, i, swing) - sch_deg, 360));
	sch_deg += scope_fit_at_zero(&fit);

	field->burst_ppm = field->ppm + scope_fit_slope(&fit) / 360 / standard->subcarrier_hz / PPM;
	field->burst_lag_deg =
		remainder(360 * standard->subcarrier_hz * field->delay_s - sch_deg, 360);
	for (int i = 0; i < field->line_count; i++) {
		const double lag_deg = scope_lag_at(standard, field, burst_time_s(draft, i));
		const double burst_deg = remainder(draft->phases_deg[i] + lag_deg, 360);

		if (draft->lines[i].burst_v)
			draft->lines[i].burst_deg = standard->pal || burst_deg > 0 ? burst_deg :
										 burst_deg + 360;
	}

	/* The swing leaves two frames, half a sequence and so half a cycle apart. */
	if (fabs(remainder(sch_deg - frame * frame_deg, 360)) > 90)
		frame += standard->frames / 2;
	field->sch_deg = remainder(sch_deg - frame * frame_deg, 360);
	return frame;
}

static void place_in_sequence(struct draft *draft, int frame)
{
	const struct scope_standard *standard = draft->scope->standard;
	struct scope_field *field = draft->field;
	const double delay_s = remainder(field->delay_s - frame * scope_frame_s(standard),
					 scope_sequence_s(standard));

	for (int i = 0; i < field->line_count; i++)
		draft->lines[i].delay_s += delay_s - field->delay_s;
	field->delay_s = delay_s;
	field->number += 2 * frame;
}

static bool measure_field(struct draft *draft, const struct scope_sync *syncs, int count,
			  int anchor)
{
	const struct scope_standard *standard = draft->scope->standard;
	struct scope_field *field = draft->field;
	int frame = 0;

	memset(draft->slots, 0, sizeof(draft->slots));
	follow(draft, syncs, count, anchor, -1);
	follow(draft, syncs, count, anchor, 1);
	if (!collect_lines(draft))
		return false;
	field->time_s = syncs[anchor].time_s - (standard->broad_pulses - 1) * standard->line_s / 2 +
			scope_frame_s(standard) / 4;
	measure_sync(draft);
	find_bursts(draft);
	if (field->burst_count > field->line_count / 2) {
		frame = measure_subcarrier(draft);
	} else {
		field->burst_lag_deg = NAN;
		field->burst_ppm = NAN;
		field->sch_deg = NAN;
	}
	place_in_sequence(draft, frame);
	return true;
}

/* The last broad pulse marks a field, since a recording may start with the first. */
static bool is_anchor(const struct scope *scope, const struct scope_sync *sync)
{
	return sync[0].kind == SCOPE_BROAD && sync[1].kind == SCOPE_EQUALISING &&
	       fabs(sync[1].time_s - sync[0].time_s - scope->standard->line_s / 2) < TOLERANCE_S;
}

void scope_find_fields(struct scope *scope, const struct scope_sync *syncs, int count)
{
	struct draft draft = { .scope = scope };
	size_t anchors = 0;

	for (int i = 0; i + 1 < count; i++)
		anchors += is_anchor(scope, &syncs[i]);
	scope->fields = scope_allocate(anchors, sizeof(*scope->fields));
	scope->lines = scope_allocate(anchors * (MAX_HALF_LINES / 2 + 1), sizeof(*scope->lines));

	for (int i = 0; i + 1 < count; i++) {
		draft.field = &scope->fields[scope->field_count];
		draft.lines = &scope->lines[scope->line_count];
		if (is_anchor(scope, &syncs[i]) && measure_field(&draft, syncs, count, i)) {
			scope->field_count++;
			scope->line_count += draft.field->line_count;
		}
	}
}
