// SPDX-License-Identifier: GPL-2.0-or-later
#include <complex.h>

#include "daemon/loop/fit.h"
#include "daemon/loop/survey.h"

/* The card measured an earlier line partly on the clock of the field before. */
#define FIRST_EDGE_PS		2000000
/* Beyond this, the phase of a line could be taken a turn wrong. */
#define MOST_BURST_SCATTER	(TURN / 12)

/* Errors that are alike on many lines do not average out, and the scatter does not show them. */
#define SYNC_FLOOR_S		50e-12
#define BURST_FLOOR_S		5e-12
#define FLOOR_TIME_S		0.005
#define SLOPE_DOUBT		2

static bool usable(const struct genlock_line *line, u32 flags)
{
	return (line->flags & flags) == flags && line->edge_ps >= FIRST_EDGE_PS;
}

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

		if (usable(&field->lines[i], GENLOCK_LINE_TIMED))
			fit_add(&points, time_s, i * survey->periods.line_s - time_s);
	}
	survey->has_sync = fit_line(&points, &fit);
	if (survey->has_sync)
		survey->sync = to_reading(field, &fit, SYNC_FLOOR_S);
}

/*
 * Turns the bursts back by their mean advance a line, and returns that. It is
 * taken over two lines, which hides PAL's swing and reaches 880 ppm.
 */
static double stop_rotation(double complex *bursts, u32 count)
{
	double complex advance = 0, turn = 1, step;

	for (u32 i = 2; i < count; i++)
		advance += bursts[i] * conj(bursts[i - 2]);
	step = cexp(-I * carg(advance) / 2);
	for (u32 i = 0; i < count; i++) {
		bursts[i] *= turn;
		turn *= step;
	}
	return carg(advance) / 2;
}

/* Turns each burst to the +U axis. Returns whether PAL's V is inverted on the first line. */
static bool undo_swing(double complex *bursts, u32 count, bool pal)
{
	double complex sums[2] = { 0, 0 }, turns[2] = { -1, -1 };
	bool inverted = false;

	if (pal) {
		for (u32 i = 0; i < count; i++)
			sums[i % 2] += bursts[i];
		inverted = cimag(sums[1] * conj(sums[0])) < 0;
		turns[inverted] = cexp(-I * TURN * 3 / 8);
		turns[!inverted] = cexp(I * TURN * 3 / 8);
	}
	for (u32 i = 0; i < count; i++)
		bursts[i] *= turns[i % 2];
	return inverted;
}

static void survey_burst(const struct genlock_field *field, struct survey *survey)
{
	const struct genlock_standard_info *standard = genlock_standard(field->clock_standard);
	const double period_s = survey->periods.subcarrier_s;
	const double middle_s = standard->burst_start_ns / 1e9 +
				standard->burst_cycles * period_s / 2;
	double complex bursts[GENLOCK_MAX_LINES], sum = 0;
	struct fit_points points;
	struct fit fit;
	double advance, mean;

	for (u32 i = 0; i < field->line_count; i++) {
		const struct genlock_line *line = &field->lines[i];

		bursts[i] = usable(line, GENLOCK_LINE_TIMED | GENLOCK_LINE_BURST) ?
			    line->burst_u_uv + I * (double)line->burst_v_uv : 0;
	}
	advance = stop_rotation(bursts, field->line_count);
	survey->first_inverted = undo_swing(bursts, field->line_count,
					    standard->colour == GENLOCK_COLOUR_PAL);
	for (u32 i = 0; i < field->line_count; i++)
		sum += bursts[i];
	mean = carg(sum);

	points.count = 0;
	for (u32 i = 0; i < field->line_count; i++) {
		const double time_s = (double)field->lines[i].edge_ps * PICO + middle_s;
		const double clock_s = survey->clock.position_s + time_s * survey->clock.frequency;

		if (usable(&field->lines[i], GENLOCK_LINE_TIMED | GENLOCK_LINE_BURST))
			fit_add(&points, time_s, clock_s + period_s / TURN *
				(carg(bursts[i] * conj(sum)) + mean + advance * i));
	}
	survey->burst_seen = points.count > field->line_count / 2;
	survey->has_burst = fit_line(&points, &fit) &&
			    fit.scatter < MOST_BURST_SCATTER / TURN * period_s;
	if (survey->has_burst)
		survey->burst = to_reading(field, &fit, BURST_FLOOR_S);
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
