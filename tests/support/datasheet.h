/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a sync generator's data sheet states, measured on a take. */
#ifndef GENLOCK_TESTS_SUPPORT_DATASHEET_H
#define GENLOCK_TESTS_SUPPORT_DATASHEET_H

#include "tests/support/take.h"

enum sheet_figure {
	SHEET_SYNC_US,
	SHEET_EQUALISING_US,
	SHEET_BROAD_US,
	SHEET_SYNC_EDGE_NS,
	SHEET_SYNC_MV,
	SHEET_BLANKING_MV,
	SHEET_BURST_START_US,
	SHEET_BURST_CYCLES,
	SHEET_BURST_EDGE_NS,
	SHEET_BURST_MV,
	SHEET_BURST_DEG,		/* from +U, either way */
	SHEET_SCH_DEG,
	SHEET_SUBCARRIER_HZ,		/* on the crystal's time */
	SHEET_LINE_ERROR_NS,		/* of each 0H against an ideal signal */
	SHEET_HALF_LINE_ERROR_NS,	/* of the pulses in mid-line against their line's 0H */
	SHEET_BLACK_MV,
	/* Of bars only. The errors are against the colour equations. */
	SHEET_PICTURE_START_US,
	SHEET_WHITE_MV,
	SHEET_LUMA_ERROR_MV,
	SHEET_CHROMA_ERROR_PERCENT,
	SHEET_HUE_ERROR_DEG,
	SHEET_FIGURES
};

extern const char *const sheet_names[SHEET_FIGURES];

/* Both ends are NAN if any value was. */
struct sheet_range {
	int count;
	double low;
	double high;
};

struct sheet {
	struct sheet_range figures[SHEET_FIGURES];
};

void sheet_note(struct sheet_range *range, double value);

/*
 * Adds an output whose offset is 0. Levels, phases and 0H come from every line.
 * Shapes are slow to measure, and come from the lines around vertical sync and
 * a sample of the others.
 */
void sheet_add(struct sheet *sheet, const struct scope *scope, bool bars);

/* What the lines do with the sawtooth correction off. */
struct sheet_ramp {
	struct sheet_range step_ns;	/* from one line to the next, but for the snaps */
	struct sheet_range height_ns;	/* a snap, and the step that it hides */
};

struct sheet_ramp sheet_ramp(const struct scope *scope);

/* The errors of each field against an ideal signal with the same offset. */
struct sheet_offsets {
	struct sheet_range sync_ns;
	struct sheet_range burst_deg;
	struct sheet_range sch_deg;
};

/* Records one take with these offsets, and adds it. Returns false if it lacks a whole field. */
bool sheet_add_offsets(struct sheet_offsets *errors, const struct take_circuit *circuit,
		       const s64 offsets_ps[GENLOCK_OUTPUTS]);

#endif
