// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/loop/slew.h"

/* Just inside 0.2 ppm, 0.1 Hz/s and 5 ppm, since the source's frequency is an estimate. */
#define LEGAL_OFFSET		0.19e-6
#define LEGAL_HZ_PER_S		0.09
#define FAST_OFFSET		4.95e-6
/* The whole range within a field. */
#define FAST_RATE		1.0
/* Braking is planned with something in hand. */
#define BRAKING			0.9

struct slew_limits slew_limits(u32 recovery_mode, const struct periods *periods)
{
	if (recovery_mode == GENLOCK_RECOVERY_LEGAL)
		return (struct slew_limits){ LEGAL_OFFSET, LEGAL_HZ_PER_S * periods->subcarrier_s };
	return (struct slew_limits){ FAST_OFFSET, FAST_RATE };
}

double slew_frequency(const struct slew_limits *limits, const struct forecast *forecast,
		      double source, double error_s)
{
	const double braking = BRAKING * limits->rate;
	const double knee = braking * forecast->settling_s;
	const double reach = limits->rate * forecast->since_s;
	/* Far off, the offset from which it can just brake; close by, error_s / settling_s. */
	const double offset = 2 * braking * error_s /
			      (sqrt(2 * braking * fabs(error_s) + square(knee)) + knee);

	return clamp(source + clamp(offset, -limits->offset, limits->offset),
		     forecast->clock.frequency - reach, forecast->clock.frequency + reach);
}

double slew_time_left_s(const struct slew_limits *limits, double offset, double error_s)
{
	const double rate = limits->rate, braking = BRAKING * rate;
	/* Seen so that, were the clock to brake now, it would stop short. */
	const double sign = copysign(1, error_s - offset * fabs(offset) / (2 * rate));
	const double distance_s = sign * error_s, speed = sign * offset;
	const double peak = fmin(sqrt(fmax(2 * distance_s + square(speed) / rate, 0) /
				      (1 / rate + 1 / braking)), limits->offset);
	const double run_up_s = fabs(peak - speed) / rate, braking_s = peak / braking;
	const double rest_s = distance_s - run_up_s * (peak + speed) / 2 - braking_s * peak / 2;

	return run_up_s + braking_s + fmax(rest_s, 0) / limits->offset;
}
