// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/loop/fit.h"

#define FEWEST_POINTS	32
#define MOST_PASSES	8
/* Four sigma of Gaussian noise. Outliers inflate the mean deviation less than they do the rms. */
#define OUTLIER_DEVIATIONS	5

double fit_residual(const struct fit_points *points, const struct fit *fit, u32 i)
{
	return (points->y[i] - fit->y - fit->slope * (points->x[i] - fit->x)) *
	       sqrt(points->weight[i]);
}

double fit_all(const struct fit_points *points, struct fit *fit)
{
	const double count = points->count;
	double total = 0, xx = 0, xy = 0, squares = 0, deviation = 0;

	*fit = (struct fit){ 0 };
	for (u32 i = 0; i < points->count; i++) {
		total += points->weight[i];
		fit->x += points->weight[i] * points->x[i];
		fit->y += points->weight[i] * points->y[i];
	}
	fit->x /= total;
	fit->y /= total;
	for (u32 i = 0; i < points->count; i++) {
		xx += points->weight[i] * square(points->x[i] - fit->x);
		xy += points->weight[i] * (points->x[i] - fit->x) * (points->y[i] - fit->y);
	}
	fit->slope = xy / xx;
	for (u32 i = 0; i < points->count; i++) {
		squares += square(fit_residual(points, fit, i));
		deviation += fabs(fit_residual(points, fit, i));
	}
	fit->scatter = sqrt(squares / (count - 2));
	fit->y_sigma = fit->scatter / sqrt(total);
	fit->slope_sigma = fit->scatter / sqrt(xx);
	return deviation / count;
}

bool fit_line(struct fit_points *points, struct fit *fit)
{
	for (u32 pass = 1; points->count >= FEWEST_POINTS; pass++) {
		const double limit = OUTLIER_DEVIATIONS * fit_all(points, fit);
		const u32 count = points->count;

		points->count = 0;
		for (u32 i = 0; i < count; i++)
			if (fabs(fit_residual(points, fit, i)) <= limit)
				fit_add(points, points->x[i], points->y[i], points->weight[i]);
		if (points->count == count || pass == MOST_PASSES)
			return isfinite(fit->slope_sigma);
	}
	return false;
}
