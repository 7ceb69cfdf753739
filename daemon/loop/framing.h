/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Colour framing: where a reference stands in its colour sequence. Sync gives
 * the place in the frame, PAL's swing the place in two frames, and SCH the half
 * of the sequence. The burst then gives the exact position, so an output that
 * follows it has the reference's subcarrier phase and an SCH of 0.
 */
#ifndef GENLOCK_DAEMON_LOOP_FRAMING_H
#define GENLOCK_DAEMON_LOOP_FRAMING_H

#include "daemon/loop/survey.h"

struct placement {
	struct reading reading;		/* in the colour sequence */
	u32 first_line;			/* of the record, from 0 in the sequence */
	double sch_turns;		/* where the burst was used */
};

/* How sure the framing is. All zeros knows nothing. */
struct framing {
	u32 fields;			/* in the average */
	double sch_turns;
	bool ambiguous;
	u16 wrong_bursts;		/* a bit for each recent line that tells frames apart */
	bool no_blanking_sequence;
};

/*
 * Both return false without field lock. Where the signal leaves a choice, they
 * take the frame that is nearest to @near, so that the outputs need not move.
 * By burst, @near may be NULL.
 */
bool framing_by_sync(const struct genlock_field *field, const struct survey *survey,
		     const struct reading *near, struct placement *placement);
bool framing_by_burst(const struct genlock_field *field, const struct survey *survey,
		      const struct reading *near, struct placement *placement);

/* For a placement by burst that has proved good. */
void framing_learn(struct framing *framing, const struct genlock_field *field,
		   const struct placement *placement);

/* GENLOCK_LOCK_* */
u32 framing_flags(const struct framing *framing);

#endif
