/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The phase of a source's subcarrier against the card's, from the bursts of one field. */
#ifndef GENLOCK_DAEMON_LOOP_PHASE_H
#define GENLOCK_DAEMON_LOOP_PHASE_H

#include "daemon/loop/fit.h"

/* The card measured an earlier line partly on the clock of the field before. */
#define FIRST_EDGE_PS	2000000

static inline bool line_usable(const struct genlock_line *line, u32 flags)
{
	return (line->flags & flags) == flags && line->edge_ps >= FIRST_EDGE_PS;
}

struct phase {
	u32 bursts;
	bool first_inverted;		/* PAL's V, on the record's first line */
	/*
	 * Whether all the bursts are sampled at the same two opposite phases, and by how
	 * many radians the samples would have to come later to fall on the zero crossings.
	 */
	bool sampled_alike;
	double crossing;
	struct fit fit;			/* radians of lead, against seconds into the field */
};

/* Returns false if the bursts are too few or too unsteady to give @phase->fit. */
bool phase_measure(const struct genlock_field *field, struct phase *phase);

#endif
