/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Estimates the position and frequency of a source that runs without a break.
 *
 * The best bandwidth depends on the noise, which each reading states, and on
 * how much the source and the crystal wander, which nobody does. So Kalman
 * filters for several degrees of wander run side by side, and are weighted by
 * how well each has been predicting the readings.
 */
#ifndef GENLOCK_DAEMON_LOOP_TRACK_H
#define GENLOCK_DAEMON_LOOP_TRACK_H

#include "daemon/loop/reading.h"

#define TRACK_FILTERS	7

struct kalman {
	double position_s;
	double frequency;
	/* Their covariance. */
	double pp;
	double pf;
	double ff;
	double surprise;		/* minus the log likelihood of the last reading */
	double score;			/* log likelihood of late, against the best filter's */
};

struct track {
	double cycle_s;			/* the modulus of positions */
	u32 readings;			/* 0 for no track; saturates */
	u64 first_ns;
	struct reading estimate;	/* at the last reading; without the sigmas */
	double surprise_s;		/* the last reading, less its prediction */
	struct kalman filters[TRACK_FILTERS];
};

void track_start(struct track *track, double cycle_s, const struct reading *reading);

/* Returns false, and changes nothing, if @reading is more than noise and wander explain. */
bool track_extend(struct track *track, const struct reading *reading);

#endif
