/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Judges whether a source's subcarrier is tied to its lines. A slip is a field
 * in which the two differ in frequency, or in which SCH has drifted far from
 * where it was. One slip may be a switch between sources; several are not.
 */
#ifndef GENLOCK_DAEMON_LOOP_TIE_H
#define GENLOCK_DAEMON_LOOP_TIE_H

#include "daemon/loop/survey.h"

struct tie {
	bool anchored;
	struct reading sync;		/* of the field in which SCH was last noted */
	struct reading burst;
	u32 slips;			/* of late */
	u64 slip_ns;
	double patience_s;		/* a time without slips that clears them */
};

/* Returns whether this field's burst may be followed. All zeros is the state at the start. */
bool tie_judge(struct tie *tie, const struct survey *survey);

bool tie_is_broken(const struct tie *tie);

#endif
