/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The quickest way to remove a phase error by frequency alone, within limits on
 * the frequency's offset from the source and on its rate of change.
 */
#ifndef GENLOCK_DAEMON_LOOP_SLEW_H
#define GENLOCK_DAEMON_LOOP_SLEW_H

#include "daemon/loop/plan.h"

struct slew_limits {
	double offset;
	double rate;			/* a second */
};

/* For an enum genlock_recovery_mode. Where a jam is allowed, they are those of a fast slew. */
struct slew_limits slew_limits(u32 recovery_mode, const struct periods *periods);

/* The next frequency for a clock that is @error_s behind a source of frequency @source. */
double slew_frequency(const struct slew_limits *limits, const struct forecast *forecast,
		      double source, double error_s);

/* For a clock that is now @offset faster than its source. */
double slew_time_left_s(const struct slew_limits *limits, double offset, double error_s);

#endif
