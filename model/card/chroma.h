/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Regenerates a source's subcarrier for the decoder, from one burst to the
 * next. It takes each line's phase as measured and needs no help from the
 * sampling clock, so colour is right with the daemon or without, and on a
 * source that wanders.
 */
#ifndef GENLOCK_MODEL_CARD_CHROMA_H
#define GENLOCK_MODEL_CARD_CHROMA_H

#include "model/card/line.h"
#include "model/card/sampler.h"

/* The source's subcarrier over one line. */
struct carrier {
	u32 index;			/* of a sample in the burst */
	u32 angle;			/* wt there */
	u32 step;			/* and its advance each sample */
	bool v_inverted;
};

struct chroma_lock {
	struct carrier last;
	u32 burst_angle;		/* the last burst's own phase, at last.index */
	bool had_burst;
	s32 step_error;			/* averaged, for lines without burst */
	u32 ident_confidence;
};

/* Takes a new line, and returns the subcarrier of the line before it. */
struct carrier chroma_lock_step(struct chroma_lock *lock, const struct sampler *sampler,
				const struct line *line);

#endif
