/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Where one of the card's clocks will stand when the next correction reaches
 * it: the newest record, carried forward through the corrections that are still
 * on their way. A late daemon thus never corrects the same error twice.
 */
#ifndef GENLOCK_DAEMON_LOOP_PLAN_H
#define GENLOCK_DAEMON_LOOP_PLAN_H

#include "daemon/loop/reading.h"

#define PLAN_MOVES	64

struct move {
	u32 sequence;			/* the first field that has it */
	double frequency;
	double step_s;			/* of position */
};

struct plan {
	bool observed;
	u32 sequence;			/* of the newest record */
	struct reading clock;		/* at its start */
	u32 duration_ns;

	struct move moves[PLAN_MOVES];	/* for later fields, oldest first */
	u32 move_count;

	u32 latency_fields;		/* from the newest record to a correction, last time */
	u32 last_sequence;		/* of that correction */
	double interval_fields;		/* the longest between corrections, of late */
};

struct forecast {
	struct reading clock;		/* as the next correction arrives */
	double since_s;			/* the last one */
	double settling_s;		/* the shortest time constant that will not overshoot */
};

/*
 * Takes a record of a clock whose positions are modulo @cycle_s. Returns false if
 * it does not follow from the last and the moves since: the clock was restarted.
 */
bool plan_observe(struct plan *plan, const struct genlock_field *field,
		  const struct reading *clock, double cycle_s);

struct forecast plan_forecast(const struct plan *plan, double field_s);

void plan_add(struct plan *plan, const struct move *move);

#endif
