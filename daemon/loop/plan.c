// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/loop/plan.h"

/* A record comes as the next field starts, so a correction can reach the one after that. */
#define LEAST_LATENCY_FIELDS	2
#define MOST_FIELDS		32
#define INTERVAL_MEMORY		0.98
#define SETTLING_INTERVALS	1.5
#define RESTART_S		1e-6
/* Between records that were missed, the clock may have been anywhere in its range. */
#define UNSEEN_FREQUENCY	(2 * GENLOCK_MASTER_RANGE_PPT * PICO)

static s32 fields_between(u32 from, u32 to)
{
	return (s32)(to - from);
}

static void drop_moves(struct plan *plan, u32 count)
{
	plan->move_count -= count;
	memmove(plan->moves, plan->moves + count, plan->move_count * sizeof(*plan->moves));
}

bool plan_observe(struct plan *plan, const struct genlock_field *field,
		  const struct reading *clock, double cycle_s)
{
	const double unseen_s = seconds_between(plan->clock.time_ns + plan->duration_ns,
						clock->time_ns);
	double error_s = clock->position_s - position_at(&plan->clock, clock->time_ns);
	bool follows = true;
	u32 done = 0;

	while (done < plan->move_count &&
	       fields_between(plan->moves[done].sequence, field->sequence) >= 0)
		error_s -= plan->moves[done++].step_s;
	drop_moves(plan, done);

	if (plan->observed)
		follows = fields_between(plan->sequence, field->sequence) > 0 && unseen_s >= 0 &&
			  fabs(remainder(error_s, cycle_s)) <
				  RESTART_S + unseen_s * UNSEEN_FREQUENCY;
	if (!plan->observed || !follows)
		*plan = (struct plan){
			.observed = true,
			.latency_fields = LEAST_LATENCY_FIELDS,
			.last_sequence = field->sequence + LEAST_LATENCY_FIELDS - 1,
			.interval_fields = 1,
		};
	plan->sequence = field->sequence;
	plan->clock = *clock;
	plan->duration_ns = field->duration_ns;
	return follows;
}

static void advance(struct reading *clock, u64 ns)
{
	clock->position_s = position_at(clock, clock->time_ns + ns);
	clock->time_ns += ns;
}

struct forecast plan_forecast(const struct plan *plan, double field_s)
{
	const u32 arrival = plan->sequence + plan->latency_fields;
	struct forecast forecast = {
		.clock = plan->clock,
		.since_s = field_s * clamp(fields_between(plan->last_sequence, arrival), 0,
					   MOST_FIELDS),
		.settling_s = field_s * plan->interval_fields * SETTLING_INTERVALS,
	};
	struct reading *clock = &forecast.clock;
	u32 next = 0;

	advance(clock, plan->duration_ns);
	for (u32 sequence = plan->sequence + 1;; sequence++) {
		while (next < plan->move_count &&
		       (plan->moves[next].sequence == sequence || sequence == arrival)) {
			clock->frequency = plan->moves[next].frequency;
			clock->position_s += plan->moves[next++].step_s;
		}
		if (sequence == arrival)
			return forecast;
		advance(clock, (u64)llround(field_s / (1 + clock->frequency) * NSEC_PER_SEC));
	}
}

void plan_add(struct plan *plan, const struct move *move)
{
	const s32 interval = fields_between(plan->last_sequence, move->sequence);

	plan->latency_fields = (u32)clamp(fields_between(plan->sequence, move->sequence),
					  LEAST_LATENCY_FIELDS, MOST_FIELDS);
	plan->interval_fields = fmax(plan->interval_fields * INTERVAL_MEMORY,
				     clamp(interval, 1, MOST_FIELDS));
	plan->last_sequence = move->sequence;
	if (plan->move_count == PLAN_MOVES)
		drop_moves(plan, 1);
	plan->moves[plan->move_count++] = *move;
}
