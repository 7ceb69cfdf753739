// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdint.h>

#include "model/card/fixed.h"
#include "model/card/slicer.h"

#define FLOOR_CLOCKS	4

void slicer_init(struct slicer *slicer, const struct sampler *sampler)
{
	memset(slicer, 0, sizeof(*slicer));
	slicer->samples_per_clock = (sampler->m + sampler->n / 2) / sampler->n;
	slicer->clocks_per_line = upper_32_bits(sampler->line_q32) / slicer->samples_per_clock;
	slicer->index = sampler->index;
}

static inline void add_up(const s16 *samples, u32 samples_per_clock, u32 clocks, s32 *sums)
{
	for (size_t i = 0; i < clocks; i++) {
		s32 sum = 0;

		for (size_t j = 0; j < samples_per_clock; j++)
			sum += samples[i * samples_per_clock + j];
		sums[i] = sum;
	}
}

static inline bool reaches_end_of_range(const s16 *samples, u32 count)
{
	s16 low = 0, high = 0;

	for (size_t i = 0; i < count; i++) {
		low = (s16)min(low, samples[i]);
		high = (s16)max(high, samples[i]);
	}
	return low == INT16_MIN || high == INT16_MAX;
}

static inline void follow_floor(struct slicer *slicer, const s32 *sums, u32 clocks)
{
	s32 run[ARRAY_SIZE(slicer->history) + SLICER_MAX_CLOCKS];
	s32 lowest;

	if (slicer->lowest_clocks > slicer->clocks_per_line) {
		slicer->lowest[1] = slicer->lowest[0];
		slicer->lowest[0] = INT32_MAX;
		slicer->lowest_clocks = 0;
	}
	memcpy(run, slicer->history, sizeof(slicer->history));
	memcpy(run + ARRAY_SIZE(slicer->history), sums, clocks * sizeof(*sums));
	lowest = slicer->lowest[0];
	for (size_t i = 0; i < clocks; i++)
		lowest = min(lowest, run[i] + run[i + 1] + run[i + 2] + run[i + 3]);
	memcpy(slicer->history, run + clocks, sizeof(slicer->history));
	slicer->lowest[0] = lowest;
	slicer->lowest_clocks += clocks;
}

__vectorised u32 slicer_filter(struct slicer *slicer, const struct sampler *sampler, u32 end,
			       s32 *sums)
{
	const s16 *samples = sampler_at(sampler, slicer->index);
	const u32 clocks = (u32)max((s32)(end - slicer->index), 0) / slicer->samples_per_clock;
	const u32 count = clocks * slicer->samples_per_clock;

	/* The compiler vectorises the usual ratio when it can see it. */
	if (slicer->samples_per_clock == 4)
		add_up(samples, 4, clocks, sums);
	else
		add_up(samples, slicer->samples_per_clock, clocks, sums);

	slicer->clipped |= reaches_end_of_range(samples, count);
	slicer->index += count;
	follow_floor(slicer, sums, clocks);
	return clocks;
}

s32 slicer_floor_q8(const struct slicer *slicer)
{
	return min(slicer->lowest[0], slicer->lowest[1]) * (256 / FLOOR_CLOCKS) /
	       (s32)slicer->samples_per_clock;
}
