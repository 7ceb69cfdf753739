// SPDX-License-Identifier: GPL-2.0-or-later
#include "model/card/fixed.h"
#include "model/card/gate.h"

#define FULL_WEIGHT	256

void gate_init(struct gate *gate, const struct sampler *sampler, s32 from_ns, s32 to_ns,
	       s32 taper_ns)
{
	const s64 rate_hz = sampler->rate_hz;
	const s32 first = (s32)((from_ns - taper_ns / 2) * rate_hz / NSEC_PER_SEC);
	const s32 last = (s32)((to_ns + taper_ns / 2) * rate_hz / NSEC_PER_SEC);

	gate->first = first;
	gate->length = (u32)(last - first + 1);
	gate->total = 0;
	for (s32 i = first; i <= last; i++) {
		s32 ns = (s32)(i * NSEC_PER_SEC / rate_hz);
		s64 inside_ns = clamp(min(ns - from_ns, to_ns - ns), -taper_ns / 2, taper_ns / 2);
		s64 rise_q30 = fixed_sin_q30((u32)(inside_ns * ANGLE_180 / taper_ns));

		gate->weight[i - first] = (s16)fixed_round((Q30_ONE + rise_q30) * FULL_WEIGHT, 31);
		gate->total += gate->weight[i - first];
	}
}

__vectorised s32 gate_mean_q8(const struct gate *gate, const s16 *origin)
{
	const s16 *samples = origin + gate->first;
	s32 sum = 0;

	for (u32 i = 0; i < gate->length; i++)
		sum += gate->weight[i] * samples[i];
	return (s32)((s64)sum * 256 / gate->total);
}
