// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/loop/fit.h"

#define FEWEST_POINTS	32
#define MOST_PASSES	8
/* Four sigma of Gaussian noise. Outliers inflate the mean deviation less than they do the rms. */
#define OUTLIER_DEVIATIONS	5

static double residual(const struct fit_points *points, const struct fit *fit, u32 i)
{
	return points->y[i] - fit->y - fit->slope * (points->x[i] - fit->x);
}

/* Returns the mean deviation. */
static double least_squares(const struct fit_points *points, struct fit *fit)
{
	const double count = points->count;
	double xx = 0, xy = 0, squares = 0, deviation = 0;

	*fit = (struct fit){ 0 };
	for (u32 i = 0; i < points->count; i++) {
		fit->x += points->x[i];
		fit->y += points->y[i];
	}
	fit->x /= count;
	fit->y /= count;
	for (u32 i = 0; i < points->count; i++) {
		xx += square(points->x[i] - fit->x);
		xy += (points->x[i] - fit->x) * (points->y[i] - fit->y);
	}
	fit->slope = xy / xx;
	for (u32 i = 0; i < points->count; i++) {
		squares += square(residual(points, fit, i));
		deviation += fabs(residual(points, fit, i));
	}
	fit->scatter = sqrt(squares / (count - 2));
	fit->y_sigma = fit->scatter / sqrt(count);
	fit->slope_sigma = fit->scatter / sqrt(xx);
	return deviation / count;
}

bool fit_line(struct fit_points *points, struct fit *fit)
{
	for (u32 pass = 1; points->count >= FEWEST_POINTS; pass++) {
		const double limit = OUTLIER_DEVIATIONS * least_squares(points, fit);
		const u32 count = points->count;

		points->count = 0;
		for (u32 i = 0; i < count; i++)
			if (fabs(residual(points, fit, i)) <= limit)
				fit_add(points, points->x[i], points->y[i]);
		if (points->count == count || pass == MOST_PASSES)
			return isfinite(fit->slope_sigma);
	}
	return false;
}
