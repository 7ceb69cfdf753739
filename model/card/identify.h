/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Works out a signal's colour system from its back porches: which subcarrier,
 * whether the burst swings, and whether it is a burst at all. It takes a vote
 * every so many lines. The field detector adds the number of lines.
 */
#ifndef GENLOCK_MODEL_CARD_IDENTIFY_H
#define GENLOCK_MODEL_CARD_IDENTIFY_H

#include "model/card/burst.h"

struct colour_candidate {
	u32 angles[2];			/* of the last two lines */
	u32 run;			/* lines in a row with a burst, up to 2 */
	u32 bursts;
	u64 size_q8;			/* their sum */
	s32 swing_q14;			/* votes for, less votes against */
};

struct identifier {
	struct colour_candidate own;
	struct colour_candidate rival;
	u32 lines;
	u32 carrying_on;

	/* The last verdict. */
	u32 burst_q8;			/* peak; 0 without colour */
	bool rival_wins;
	bool swings;
	bool continuous;
};

/* For every line. @smallest_q8 is the least that counts as a burst. */
void identifier_line(struct identifier *identifier, const struct line *line,
		     const struct burst_survey *survey, u32 smallest_q8);

/* The standard of a signal of @lines, sampled for @own_standard, and whether it has colour. */
u32 identifier_standard(const struct identifier *identifier, u32 own_standard, u32 lines,
			bool *colour);

#endif
