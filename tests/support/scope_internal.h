/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the parts of the scope share. Tests include scope.h only. */
#ifndef GENLOCK_TESTS_SUPPORT_SCOPE_INTERNAL_H
#define GENLOCK_TESTS_SUPPORT_SCOPE_INTERNAL_H

#include "tests/support/scope.h"

#define PPM		1e-6
#define DEGREE		(M_PI / 180)

enum scope_sync_kind {
	SCOPE_EQUALISING,
	SCOPE_LINE_SYNC,
	SCOPE_BROAD,
};

struct scope_sync {
	double time_s;
	float blanking_v;
	float sync_v;
	enum scope_sync_kind kind;
};

/* Every sync pulse of the recording, in order. The caller frees the list. */
struct scope_sync *scope_find_syncs(const struct scope *scope, int *count);

/* Fills in the scope's lines and fields. */
void scope_find_fields(struct scope *scope, const struct scope_sync *syncs, int count);

/* level_v + peak_v sin(wt + phase_deg), where wt is the nominal subcarrier from time 0. */
struct scope_tone {
	double level_v;
	double peak_v;
	double phase_deg;
};

/* By least squares; all NAN beyond the recording. */
struct scope_tone scope_fit_tone(const struct scope *scope, double from_s, double to_s);
/* The same over the flat part of the burst that follows @zero_h_s. */
struct scope_tone scope_fit_burst(const struct scope *scope, double zero_h_s);
double scope_burst_middle_s(const struct scope_standard *standard);

/* A straight line by least squares. Keep x and y small, by taking off their first values. */
struct scope_fit {
	double count, x, y, xx, xy;
};

static inline void scope_fit_add(struct scope_fit *fit, double x, double y)
{
	fit->count++;
	fit->x += x;
	fit->y += y;
	fit->xx += x * x;
	fit->xy += x * y;
}

static inline double scope_fit_slope(const struct scope_fit *fit)
{
	return (fit->count * fit->xy - fit->x * fit->y) / (fit->count * fit->xx - fit->x * fit->x);
}

static inline double scope_fit_at_zero(const struct scope_fit *fit)
{
	return (fit->y - scope_fit_slope(fit) * fit->x) / fit->count;
}

static inline double scope_frame_s(const struct scope_standard *standard)
{
	return standard->lines * standard->line_s;
}

/* A field's straight lines, at another time than its middle. */
double scope_delay_at(const struct scope_field *field, double time_s);
double scope_lag_at(const struct scope_standard *standard, const struct scope_field *field,
		    double time_s);

/* Zeroed. A test cannot go on without memory, so this aborts rather than fail. */
void *scope_allocate(size_t count, size_t size);

#endif
