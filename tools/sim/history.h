/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the loops did, field by field. */
#ifndef GENLOCK_TOOLS_SIM_HISTORY_H
#define GENLOCK_TOOLS_SIM_HISTORY_H

#include "tools/sim/sim.h"

/* One loop in one field. What is unknown is NAN. */
struct history_point {
	u32 state;			/* enum genlock_state or genlock_sampling_state */
	double error;			/* in ns for genlock, in degrees for a sampler */
	double estimate_ppm;		/* the loop's view of its source */
	double clock_ppm;		/* what its clock really ran at */
};

struct history_row {
	double time_s;
	struct history_point loop[GENLOCK_MAX_SOURCES];
};

/* Starts as all zero but for @inputs. */
struct history {
	u32 inputs;
	size_t count;
	size_t capacity;
	struct history_row *rows;
};

/* False if there is no memory. */
bool history_add(struct history *history, const struct sim_field *field);
void history_free(struct history *history);

const char *history_state_name(u32 source, u32 state);

void history_write_csv(const struct history *history, FILE *out);
void history_write_svg(const struct history *history, FILE *out);

#endif
