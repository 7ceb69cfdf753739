// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/loop/phase.h"
#include "daemon/loop/survey.h"

/* Errors that are alike on many lines do not average out, and the scatter does not show them. */
#define SYNC_FLOOR_S		50e-12
#define BURST_FLOOR_S		5e-12
#define FLOOR_TIME_S		0.005
#define SLOPE_DOUBT		2

/* @fit is of a source's position, less the time since the field's start, against that time. */
static struct reading to_reading(const struct genlock_field *field, const struct fit *fit,
				 double floor_s)
{
	const u64 time_ns = field->start_ns + (u64)llround(fit->x * NSEC_PER_SEC);

	return (struct reading){
		.time_ns = time_ns,
		.position_s = seconds_between(field->start_ns, time_ns) + fit->y,
		.frequency = fit->slope,
		.position_sigma_s = hypot(fit->y_sigma, floor_s),
		.frequency_sigma = SLOPE_DOUBT * hypot(fit->slope_sigma, floor_s / FLOOR_TIME_S),
	};
}

static void survey_sync(const struct genlock_field *field, struct survey *survey)
{
	struct fit_points points;
	struct fit fit;

	points.count = 0;
	for (u32 i = 0; i < field->line_count; i++) {
		const double time_s = (double)field->lines[i].edge_ps * PICO;

		if (line_usable(&field->lines[i], GENLOCK_LINE_TIMED))
			fit_add(&points, time_s, i * survey->periods.line_s - time_s, 1);
	}
	survey->has_sync = fit_line(&points, &fit);
	if (survey->has_sync)
		survey->sync = to_reading(field, &fit, SYNC_FLOOR_S);
}

static void survey_burst(const struct genlock_field *field, struct survey *survey)
{
	const double radian_s = survey->periods.subcarrier_s / TURN;
	const struct reading *clock = &survey->clock;
	struct phase phase;
	const struct fit *fit = &phase.fit;

	survey->has_burst = phase_measure(field, &phase);
	survey->burst_seen = phase.bursts > field->line_count / 2;
	survey->first_inverted = phase.first_inverted;
	survey->sampled_alike = phase.sampled_alike;
	survey->crossing = phase.crossing;
	if (!survey->has_burst)
		return;
	survey->burst = to_reading(field, &(struct fit){
		.x = fit->x,
		.y = clock->position_s + fit->x * clock->frequency + fit->y * radian_s,
		.slope = clock->frequency + fit->slope * radian_s,
		.y_sigma = fit->y_sigma * radian_s,
		.slope_sigma = fit->slope_sigma * radian_s,
	}, BURST_FLOOR_S);
}

void survey_field(const struct genlock_field *field, struct survey *survey)
{
	const struct genlock_signal *signal = &field->signal;

	*survey = (struct survey){
		.periods = periods_of(genlock_standard(field->clock_standard)),
		.clock = {
			.time_ns = field->start_ns,
			.position_s = (double)field->position_ps * PICO,
			.frequency = (double)field->frequency_ppt * PICO,
		},
	};
	if (!(signal->flags & GENLOCK_SIGNAL_PRESENT))
		return;
	/* The standard is not known until the field detector locks, but the lines are good. */
	if (signal->standard != GENLOCK_STD_UNKNOWN &&
	    !genlock_signal_matches(signal, field->clock_standard))
		return;
	survey_sync(field, survey);
	if (signal->standard == GENLOCK_STD_UNKNOWN || signal->flags & GENLOCK_SIGNAL_COLOUR)
		survey_burst(field, survey);
}
