// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Comparing signals. Every field has been measured against the same nominal
 * signal, so two signals differ by the difference of those measurements, taken
 * at one moment.
 */
#include "tests/support/scope_internal.h"

/* Sums are taken about the first value, so that a large mean does not drown the deviation. */
struct tally {
	double count, first, sum, squares, low, high;
};

static void tally_add(struct tally *tally, double value)
{
	if (!tally->count)
		*tally = (struct tally){ .first = value, .low = value, .high = value };
	tally->count++;
	tally->sum += value - tally->first;
	tally->squares += (value - tally->first) * (value - tally->first);
	tally->low = fmin(tally->low, value);
	tally->high = fmax(tally->high, value);
}

static struct scope_statistic tally_result(const struct tally *tally)
{
	double shift, deviation;

	if (!tally->count || isnan(tally->sum))
		return (struct scope_statistic){ NAN, NAN, NAN, NAN, NAN };
	shift = tally->sum / tally->count;
	deviation = sqrt(fmax(tally->squares / tally->count - shift * shift, 0));
	return (struct scope_statistic){
		.mean = tally->first + shift,
		.rms = hypot(tally->first + shift, deviation),
		.deviation = deviation,
		.worst = fmax(-tally->low, tally->high),
		.span = tally->high - tally->low,
	};
}

struct scope_error scope_field_error(const struct scope *scope, const struct scope_field *field,
				     const struct scope_reference *reference)
{
	const struct scope_standard *standard = scope->standard;
	const double deg_per_s = 360 * standard->subcarrier_hz;
	double delay_s = -reference->ppm * PPM * field->time_s;
	double lag_deg = deg_per_s * delay_s;

	if (reference->recording) {
		const struct scope_field *other =
			scope_field_at(reference->recording, field->time_s);

		if (!other)
			return (struct scope_error){ NAN, NAN, NAN };
		delay_s = scope_delay_at(other, field->time_s);
		lag_deg = scope_lag_at(standard, other, field->time_s);
	}
	delay_s += reference->delay_s;
	lag_deg += deg_per_s * reference->delay_s;
	return (struct scope_error){
		.sync_s = remainder(field->delay_s - delay_s, scope_sequence_s(standard)),
		.frame_sync_s = remainder(field->delay_s - delay_s, scope_frame_s(standard)),
		.burst_deg = remainder(field->burst_lag_deg - lag_deg, 360),
	};
}

struct scope_summary scope_compare(const struct scope *scope,
				   const struct scope_reference *reference, double from_s,
				   double to_s)
{
	struct tally sync = { 0 }, frame_sync = { 0 }, burst = { 0 }, sch = { 0 };

	for (int i = 0; i < scope->field_count; i++) {
		const struct scope_field *field = &scope->fields[i];
		const struct scope_error error = scope_field_error(scope, field, reference);

		if (field->time_s < from_s || field->time_s > to_s || isnan(error.sync_s))
			continue;
		tally_add(&sync, error.sync_s);
		tally_add(&frame_sync, error.frame_sync_s);
		tally_add(&burst, error.burst_deg);
		tally_add(&sch, field->sch_deg);
	}
	return (struct scope_summary){
		.fields = (int)sync.count,
		.sync_s = tally_result(&sync),
		.frame_sync_s = tally_result(&frame_sync),
		.burst_deg = tally_result(&burst),
		.sch_deg = tally_result(&sch),
	};
}

struct scope_statistic scope_line_errors(const struct scope *scope, double ppm, double delay_s,
					 double from_s, double to_s)
{
	struct tally errors = { 0 };

	for (int i = 0; i < scope->line_count; i++) {
		const struct scope_line *line = &scope->lines[i];
		const double error_s = line->delay_s - delay_s + ppm * PPM * line->time_s;

		if (line->time_s >= from_s && line->time_s <= to_s)
			tally_add(&errors, remainder(error_s, scope_frame_s(scope->standard)));
	}
	return tally_result(&errors);
}

static bool within(double value, double limit)
{
	return isinf(limit) || fabs(value) <= limit;
}

double scope_settled_s(const struct scope *scope, const struct scope_reference *reference,
		       double sync_limit_s, double burst_limit_deg)
{
	double settled_s = NAN;

	for (int i = scope->field_count - 1; i >= 0; i--) {
		const struct scope_field *field = &scope->fields[i];
		const struct scope_error error = scope_field_error(scope, field, reference);

		/* The reference's recording may stop short of the last field. */
		if (isnan(error.sync_s) && i == scope->field_count - 1)
			continue;
		if (!within(error.sync_s, sync_limit_s) ||
		    !within(error.burst_deg, burst_limit_deg))
			break;
		settled_s = field->time_s - scope_frame_s(scope->standard) / 4;
	}
	return settled_s;
}

double scope_ppm(const struct scope *scope, double from_s, double to_s)
{
	const double deg_per_s = 360 * scope->standard->subcarrier_hz;
	struct scope_fit sync = { 0 }, burst = { 0 };
	const struct scope_field *last = NULL;
	double time_s = 0, sync_s = 0, burst_s = 0;

	for (int i = 0; i < scope->field_count; i++) {
		const struct scope_field *field = &scope->fields[i];

		if (field->time_s < from_s || field->time_s > to_s)
			continue;
		if (last) {
			/* Sync counts the whole cycles that the subcarrier has moved by. */
			const double step_s = remainder(field->delay_s - last->delay_s,
							scope_frame_s(scope->standard));
			const double turn_deg = field->burst_lag_deg - last->burst_lag_deg;
			const double rest_deg = remainder(turn_deg - step_s * deg_per_s, 360);

			time_s += field->time_s - last->time_s;
			sync_s += step_s;
			burst_s += step_s + rest_deg / deg_per_s;
		}
		scope_fit_add(&sync, time_s, sync_s);
		scope_fit_add(&burst, time_s, burst_s);
		last = field;
	}
	return sync.count < 2 ? NAN : -scope_fit_slope(isnan(burst_s) ? &sync : &burst) / PPM;
}
