// SPDX-License-Identifier: GPL-2.0-or-later
#include "model/card/line.h"
#include "model/card/syncmeter.h"

/* Half of what -8 dB leaves. */
#define SMALLEST_SYNC_Q8	LEVEL_Q8(55)
/* How far from its expected place an edge is looked for, and so how far a pulse's width may err. */
#define REACH_NS		800
/* An edge's height is taken between points this far either side of it. */
#define FLANK_NS		300
#define MAX_SPAN		48
#define WIDTH_NS		4700
#define WIDTH_TOLERANCE_NS	150
#define WIDTH_AVERAGE		8

static s64 length_q32(const struct sampler *sampler, u32 ns)
{
	return (s64)mul_u64_u64_div_u64(place_of(ns), sampler->rate_hz, NSEC_PER_SEC);
}

void sync_meter_init(struct sync_meter *meter, const struct sampler *sampler)
{
	gate_init(&meter->front_porch, sampler, -1100, -500, 200);
	gate_init(&meter->tip, sampler, 900, 3800, 600);
	gate_init(&meter->last_of_tip, sampler, -1100, -300, 200);
	/* The slopes are long enough to average out a burst or SECAM's lead-in. */
	gate_init(&meter->back_porch, sampler, 900, 3800, 900);
	/* Near the shape of the edge's own slope, which is best against noise. */
	gate_init(&meter->smoothing, sampler, -150, 150, 300);
	meter->reach = (s32)sampler_samples(sampler, REACH_NS);
	meter->flank = (s32)sampler_samples(sampler, FLANK_NS);
	meter->nominal_width_q32 = length_q32(sampler, WIDTH_NS);
	meter->width_q32 = meter->nominal_width_q32;
	meter->tolerance_q32 = length_q32(sampler, WIDTH_TOLERANCE_NS);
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

/* Where @y_q8, which is centred on sample @index, first drops below @level_q8. */
static bool find_fall(const s32 *y_q8, u32 index, s32 reach, s32 level_q8, u64 *place_q32)
{
	for (s32 i = -reach; i < reach; i++) {
		if (y_q8[i] >= level_q8 && y_q8[i + 1] < level_q8) {
			*place_q32 = place_of(index + (u32)i) +
				     ((u64)crossing_q16(y_q8 + i, level_q8) << 16);
			return true;
		}
	}
	return false;
}

/* The steepest rise near sample @index. Returns its height, or 0 if there is none. */
static s32 find_trailing_edge(const struct sync_meter *meter, const struct sampler *sampler,
			      u32 index, u64 *place_q32)
{
	const s32 flank = meter->flank, span = meter->reach + flank + 1;
	s32 curve_q8[2 * MAX_SPAN + 1] = { 0 };
	s32 *depth_q8 = &curve_q8[MAX_SPAN];
	s32 best = 0, height_q8 = 0;

	for (s32 i = -span; i <= span; i++)
		depth_q8[i] = -gate_mean_q8(&meter->smoothing, sampler_at(sampler, index) + i);
	for (s32 i = -meter->reach; i <= meter->reach; i++) {
		if (depth_q8[i - flank] - depth_q8[i + flank] > height_q8) {
			height_q8 = depth_q8[i - flank] - depth_q8[i + flank];
			best = i;
		}
	}
	return find_fall(depth_q8 + best, index + (u32)best, flank,
			 depth_q8[best - flank] - height_q8 / 2, place_q32) ? height_q8 : 0;
}

/* Moves the pulse's 0H from where its trailing edge puts it to the leading edge, if that fits. */
static void time_leading_edge(struct sync_meter *meter, const struct sampler *sampler,
			      struct sync_pulse *pulse)
{
	const u32 index = nearest_sample(pulse->edge_q32);
	const s16 *origin = sampler_at(sampler, index);
	const s64 step_q32 = 2 * meter->tolerance_q32, range_q32 = (s64)place_of((u32)meter->reach);
	s32 curve_q8[2 * MAX_SPAN + 1] = { 0 };
	s32 *smooth_q8 = &curve_q8[MAX_SPAN];
	u64 edge_q32;
	s64 wider_q32;

	for (s32 i = -meter->reach - 1; i <= meter->reach + 1; i++)
		smooth_q8[i] = gate_mean_q8(&meter->smoothing, origin + i);
	if (!find_fall(smooth_q8, index, meter->reach,
		       (gate_mean_q8(&meter->tip, origin) + pulse->porch_q8) / 2, &edge_q32))
		return;

	wider_q32 = (s64)(pulse->edge_q32 - edge_q32);
	if (fixed_abs(wider_q32) < meter->tolerance_q32)
		pulse->edge_q32 = edge_q32;
	if (fixed_abs(gate_mean_q8(&meter->front_porch, origin) - pulse->porch_q8) <
	    (pulse->porch_q8 - pulse->tip_q8) / 2)
		meter->width_q32 = clamp(meter->width_q32 +
					 clamp(wider_q32, -step_q32, step_q32) / WIDTH_AVERAGE,
					 meter->nominal_width_q32 - range_q32,
					 meter->nominal_width_q32 + range_q32);
}

bool sync_meter_measure(struct sync_meter *meter, const struct sampler *sampler, u32 index,
			struct sync_pulse *pulse)
{
	u64 end_q32;
	const s32 rise_q8 =
		find_trailing_edge(meter, sampler,
				   index + nearest_sample((u64)meter->nominal_width_q32), &end_q32);
	const s16 *end;

	if (rise_q8 < SMALLEST_SYNC_Q8)
		return false;
	end = sampler_at(sampler, nearest_sample(end_q32));
	pulse->tip_q8 = gate_mean_q8(&meter->last_of_tip, end);
	pulse->porch_q8 = gate_mean_q8(&meter->back_porch, end);
	if (pulse->porch_q8 - pulse->tip_q8 < max(SMALLEST_SYNC_Q8, rise_q8 / 2) ||
	    pulse->porch_q8 - pulse->tip_q8 > 2 * rise_q8)
		return false;

	pulse->edge_q32 = end_q32 - (u64)meter->width_q32;
	time_leading_edge(meter, sampler, pulse);
	return true;
}
