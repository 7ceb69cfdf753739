// SPDX-License-Identifier: GPL-2.0-or-later
#include "model/card/chroma.h"

#define IDENT_CONFIDENCE_MAX	4
#define STEP_AVERAGE		8

/* PAL's burst steps back by 90 degrees into a line whose V is upright, and on into the others. */
static void follow_ident(struct chroma_lock *lock, struct carrier *next, s32 burst_step)
{
	const bool stepped_on = burst_step > 0;

	if (stepped_on == next->v_inverted)
		lock->ident_confidence =
			min_t(u32, lock->ident_confidence + 1, IDENT_CONFIDENCE_MAX);
	else if (lock->ident_confidence)
		lock->ident_confidence--;
	else
		next->v_inverted = !next->v_inverted;
}

struct carrier chroma_lock_step(struct chroma_lock *lock, const struct sampler *sampler,
				const struct line *line)
{
	const bool pal = genlock_standard(sampler->standard)->colour == GENLOCK_COLOUR_PAL;
	const bool has_burst = line->flags & GENLOCK_LINE_BURST;
	const u32 nominal_step = (u32)(place_of(sampler->n) / sampler->m);
	const u32 burst_angle = line->burst.local_angle + line->burst.polar.angle;
	struct carrier done = lock->last;
	struct carrier next = {
		.index = has_burst ? line->burst.index : nearest_sample(line->edge_q32),
		.v_inverted = pal && !done.v_inverted,
	};
	const u32 samples = next.index - done.index;

	done.step = nominal_step + (u32)lock->step_error;
	next.angle = done.angle + samples * done.step;

	if (has_burst) {
		if (pal && lock->had_burst)
			follow_ident(lock, &next,
				     (s32)(burst_angle - lock->burst_angle -
					   samples * nominal_step));
		next.angle = burst_angle - ANGLE_180;
		if (pal)
			next.angle += next.v_inverted ? -ANGLE_45 : ANGLE_45;
	}
	if (has_burst && lock->had_burst) {
		s32 error = (s32)(next.angle - done.angle - samples * nominal_step) / (s32)samples;

		done.step = nominal_step + (u32)error;
		lock->step_error += (error - lock->step_error) / STEP_AVERAGE;
	}

	lock->last = next;
	lock->burst_angle = burst_angle;
	lock->had_burst = has_burst;
	return done;
}
