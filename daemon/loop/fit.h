/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A straight line through one value for each line of a field, leaving out the damaged ones. */
#ifndef GENLOCK_DAEMON_LOOP_FIT_H
#define GENLOCK_DAEMON_LOOP_FIT_H

#include "daemon/loop/reading.h"

struct fit_points {
	u32 count;
	double x[GENLOCK_MAX_LINES];
	double y[GENLOCK_MAX_LINES];
	double weight[GENLOCK_MAX_LINES];
};

struct fit {
	/* The centre of the points, where the errors of y and of the slope are independent. */
	double x;
	double y;
	double slope;
	double scatter;			/* rms, of a point of weight 1 */
	double y_sigma;
	double slope_sigma;
};

static inline void fit_add(struct fit_points *points, double x, double y, double weight)
{
	points->x[points->count] = x;
	points->y[points->count] = y;
	points->weight[points->count++] = weight;
}

/* Through every point. Returns their mean deviation. */
double fit_all(const struct fit_points *points, struct fit *fit);

/* Scaled to a weight of 1. */
double fit_residual(const struct fit_points *points, const struct fit *fit, u32 i);

/* Drops the outliers from @points. Returns false if too few are left to go by. */
bool fit_line(struct fit_points *points, struct fit *fit);

#endif
