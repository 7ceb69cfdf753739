/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The master oscillator and the time base that it drives. It runs at four times
 * the subcarrier, and is the reference's sampling clock, so the reference is
 * measured against the very clock that the outputs come from.
 */
#ifndef GENLOCK_MODEL_CARD_MASTER_H
#define GENLOCK_MODEL_CARD_MASTER_H

#include "model/card/generator.h"
#include "model/card/source.h"

struct master_steering {
	s32 frequency_q40;
	s32 steady_q40;
	u64 jam_q16;
};

struct master {
	struct source reference;
	struct generator generators[GENLOCK_OUTPUTS];

	u32 sequence_ticks;
	u32 position;			/* of the next tick, in the colour sequence */
	u32 field_ticks_left;

	struct master_steering staged;
	struct master_steering committed;
	bool pending;
	u32 unsteered_fields;
};

void master_reset(struct master *master, struct instant now);
/* Restarts the colour sequence, at the frequency that it had. */
void master_set_standard(struct master *master, u32 standard, struct instant now);
void master_commit(struct master *master);

/* When the next step will end. */
u64 master_step_end_q32(const struct master *master);
/* Returns whether the step ended a field. */
bool master_step(struct master *master, const struct card_pins *pins, struct instant end);
/* Takes any committed steering. */
void master_begin_field(struct master *master, struct instant now);

#endif
