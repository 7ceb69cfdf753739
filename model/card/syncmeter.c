// SPDX-License-Identifier: GPL-2.0-or-later
#include "model/card/line.h"
#include "model/card/syncmeter.h"

/* Half of what -8 dB leaves. */
#define SMALLEST_SYNC_Q8	LEVEL_Q8(55)
#define REACH_NS		500
#define MAX_REACH		20

void sync_meter_init(struct sync_meter *meter, const struct sampler *sampler)
{
	gate_init(&meter->front_porch, sampler, -1100, -500, 200);
	gate_init(&meter->early_tip, sampler, 700, 1700, 200);
	gate_init(&meter->late_tip, sampler, 2900, 3900, 200);
	gate_init(&meter->tip, sampler, 900, 3800, 600);
	/* The slopes are long enough to average out a burst or SECAM's lead-in. */
	gate_init(&meter->back_porch, sampler, 5600, 8500, 900);
	/* Near the shape of the edge's own slope, which is best against noise. */
	gate_init(&meter->smoothing, sampler, -150, 150, 300);
	meter->reach = (s32)sampler_samples(sampler, REACH_NS);
}

/* The last sample above @level_q8 before the smoothed signal drops below it. */
static bool find_fall(const s32 *smooth_q8, s32 reach, s32 level_q8, s32 *before)
{
	for (s32 i = -reach; i < reach; i++) {
		if (smooth_q8[i] >= level_q8 && smooth_q8[i + 1] < level_q8) {
			*before = i;
			return true;
		}
	}
	return false;
}

/* Where the cubic through y[-1] to y[2] drops below @level_q8, between y[0] and y[1]. */
static u32 crossing_q16(const s32 *y, s32 level_q8)
{
	/* Six times the cubic's coefficients. */
	const s64 c0 = 6LL * (y[0] - level_q8);
	const s64 c1 = -2LL * y[-1] - 3LL * y[0] + 6LL * y[1] - y[2];
	const s64 c2 = 3LL * (y[-1] - 2LL * y[0] + y[1]);
	const s64 c3 = y[2] - y[-1] + 3LL * (y[0] - y[1]);
	u32 x_q16 = 0;

	for (u32 bit = Q16_ONE / 2; bit; bit /= 2) {
		s64 x = x_q16 | bit;

		if (c0 * Q16_ONE + ((((c3 * x >> 16) + c2) * x >> 16) + c1) * x >= 0)
			x_q16 |= bit;
	}
	return x_q16;
}

bool sync_meter_measure(const struct sync_meter *meter, const struct sampler *sampler, u32 index,
			struct sync_pulse *pulse)
{
	const s16 *rough = sampler_at(sampler, index);
	const s32 early_q8 = gate_mean_q8(&meter->early_tip, rough);
	const s32 late_q8 = gate_mean_q8(&meter->late_tip, rough);
	const s32 depth_q8 = gate_mean_q8(&meter->back_porch, rough) - max(early_q8, late_q8);
	s32 curve_q8[2 * (MAX_REACH + 1) + 1] = { 0 };
	s32 *smooth_q8 = &curve_q8[MAX_REACH + 1];
	s32 before, level_q8;

	if (depth_q8 < SMALLEST_SYNC_Q8 || fixed_abs(early_q8 - late_q8) > depth_q8)
		return false;

	for (s32 i = -meter->reach - 1; i <= meter->reach + 1; i++)
		smooth_q8[i] = gate_mean_q8(&meter->smoothing, rough + i);

	/* A first pass places the gates, so that the slicer's coarse clock leaves no trace. */
	level_q8 = (gate_mean_q8(&meter->front_porch, rough) + early_q8) / 2;
	if (!find_fall(smooth_q8, meter->reach, level_q8, &before))
		return false;
	pulse->tip_q8 = gate_mean_q8(&meter->tip, rough + before);
	pulse->porch_q8 = gate_mean_q8(&meter->back_porch, rough + before);

	level_q8 = (pulse->tip_q8 + pulse->porch_q8) / 2;
	if (pulse->porch_q8 - pulse->tip_q8 < SMALLEST_SYNC_Q8 ||
	    !find_fall(smooth_q8, meter->reach, level_q8, &before))
		return false;
	pulse->edge_q32 = place_of(index + (u32)before) +
			  ((u64)crossing_q16(smooth_q8 + before, level_q8) << 16);
	return true;
}
