/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What the loops reckon in. A position is where a signal or a clock stands in
 * its own cycle, in nominal seconds; it advances by 1 + frequency for each
 * second of the card's crystal. The crystal is never steered, so a reading of a
 * source does not depend on what the loops have done to the card's clocks.
 */
#ifndef GENLOCK_DAEMON_LOOP_READING_H
#define GENLOCK_DAEMON_LOOP_READING_H

#include <math.h>

#include "common/standards.h"

#define TURN		(2 * M_PI)
#define PICO		1e-12

struct reading {
	u64 time_ns;
	double position_s;
	double frequency;
	double position_sigma_s;
	double frequency_sigma;
};

static inline double seconds_between(u64 from_ns, u64 to_ns)
{
	return (double)(s64)(to_ns - from_ns) / NSEC_PER_SEC;
}

static inline double position_at(const struct reading *reading, u64 time_ns)
{
	return reading->position_s +
	       seconds_between(reading->time_ns, time_ns) * (1 + reading->frequency);
}

static inline double square(double value)
{
	return value * value;
}

/* The periods of a standard. */
struct periods {
	double subcarrier_s;
	double line_s;
	double frame_s;
	double sequence_s;		/* 0 where there is no colour sequence */
};

static inline struct periods periods_of(const struct genlock_standard_info *standard)
{
	const struct genlock_raster *raster = standard->raster;
	const double line_s = (double)raster->line_hz.den / raster->line_hz.num;

	return (struct periods){
		.subcarrier_s = (double)standard->subcarrier_hz.den / standard->subcarrier_hz.num,
		.line_s = line_s,
		.frame_s = line_s * raster->lines,
		.sequence_s = line_s * raster->lines * standard->sequence_fields / 2,
	};
}

#endif
