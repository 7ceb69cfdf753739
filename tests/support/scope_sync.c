// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finding sync pulses. A coarse search runs on means of 0.4 us, and needs no
 * slicing level: sync is a fall that ends at the lowest level in the lines
 * around it. So gain, offset and hum do not matter, and silence has no pulses.
 *
 * The edge is then timed where the waveform, smoothed by a Gaussian, is half way
 * from its own front porch to its own tip. The Gaussian both interpolates and
 * takes off noise, and leaves the middle of a symmetrical edge where it is.
 */
#include <stdlib.h>

#include "tests/support/scope_internal.h"

#define BLOCK_S		(0.4 * USEC)
/* The search takes this many blocks at a time, and sees a line and more on either side. */
#define CHUNK_BLOCKS	8192
#define MARGIN_BLOCKS	200
#define MIN_SYNC_V	0.04f
#define SMOOTHING_S	(60 * NSEC)
#define SMOOTHING_REACH	5.5

struct search {
	const struct scope *scope;
	long block_samples;
	long first_block;		/* of the recording, in means[0] */
	long count;
	float means[CHUNK_BLOCKS + 2 * MARGIN_BLOCKS];
};

static void load_chunk(struct search *search, long from_block)
{
	const long blocks = (long)search->scope->sample_count / search->block_samples;
	const float *sample;

	search->first_block = max(from_block - MARGIN_BLOCKS, 0L);
	search->count = min(blocks - search->first_block, (long)ARRAY_SIZE(search->means));
	sample = search->scope->samples + search->first_block * search->block_samples;
	for (long block = 0; block < search->count; block++) {
		float sum = 0;

		for (long i = 0; i < search->block_samples; i++)
			sum += *sample++;
		search->means[block] = sum / (float)search->block_samples;
	}
}

static bool falls_to_tip(const struct search *search, long block)
{
	const float *mean = &search->means[block];
	const float depth_v = mean[-2] - mean[2];
	long end;

	if (!(depth_v > MIN_SYNC_V) || mean[0] > mean[2] + depth_v / 2 ||
	    mean[-1] - mean[1] < depth_v / 4)
		return false;
	end = min(block + MARGIN_BLOCKS, search->count);
	for (long i = max(block - MARGIN_BLOCKS, 0L); i < end; i++)
		if (search->means[i] < mean[2] - depth_v / 4)
			return false;
	return true;
}

static double mean_volts(const struct scope *scope, double from_s, double to_s)
{
	const long first = lround(from_s * scope->rate_hz);
	const long last = lround(to_s * scope->rate_hz);
	double sum = 0;

	if (first < 0 || last >= (long)scope->sample_count)
		return NAN;
	for (long i = first; i <= last; i++)
		sum += scope->samples[i];
	return sum / (double)(last - first + 1);
}

/* One step of Newton's method towards where the smoothed waveform crosses @level_v. */
static double step_to_crossing_s(const struct scope *scope, double time_s, double level_v)
{
	const double sigma = fmax(SMOOTHING_S * scope->rate_hz, 1);
	const double at = time_s * scope->rate_hz;
	const long first = lround(at - SMOOTHING_REACH * sigma);
	const long last = lround(at + SMOOTHING_REACH * sigma);
	const double curve = -0.5 / (sigma * sigma);
	const double growth_step = exp(2 * curve);
	double x = (double)first - at;
	double weight = exp(curve * x * x);
	double growth = exp(curve * (2 * x + 1));
	double value = 0, slope = 0;

	if (first < 0 || last >= (long)scope->sample_count)
		return NAN;
	for (long i = first; i <= last; i++) {
		const double term = (scope->samples[i] - level_v) * weight;

		value += term;
		slope += term * x;
		weight *= growth;
		growth *= growth_step;
		x++;
	}
	/* Away from the edge the slope says little, but the value still says which way to go. */
	slope = fmax(-slope / (sigma * sigma), fabs(value) / sigma);
	return value / slope / scope->rate_hz;
}

static bool time_edge(const struct scope *scope, double time_s, struct scope_sync *sync)
{
	/* The second pass takes its levels from windows that the first has put in place. */
	for (int pass = 0; pass < 2; pass++) {
		const double porch_v = mean_volts(scope, time_s - USEC, time_s - 0.45 * USEC);
		const double tip_v = mean_volts(scope, time_s + 0.6 * USEC, time_s + 1.7 * USEC);
		double step_s = INFINITY;

		for (int i = 0; i < 12 && fabs(step_s) > (pass ? 0.1 * NSEC : 20 * NSEC); i++) {
			step_s = step_to_crossing_s(scope, time_s, (porch_v + tip_v) / 2);
			time_s += step_s;
		}
		if (!(fabs(step_s) <= 20 * NSEC && porch_v - tip_v > MIN_SYNC_V))
			return false;
		sync->blanking_v = (float)porch_v;
		sync->sync_v = (float)(porch_v - tip_v);
	}
	sync->time_s = time_s;
	return true;
}

/* Returns the pulse's length in blocks, or 0 if what starts at @block is no sync pulse. */
static long measure_pulse(const struct search *search, long block, struct scope_sync *sync)
{
	const double block_s = (double)search->block_samples / search->scope->rate_hz;
	const double start_s = (double)(search->first_block + block) * block_s;
	long end = block + 1;
	double width_s;

	if (!time_edge(search->scope, start_s, sync))
		return 0;
	while (end < search->count && search->means[end] < sync->blanking_v - sync->sync_v / 2)
		end++;
	width_s = (double)(search->first_block + end) * block_s - sync->time_s;
	if (width_s > 1.7 * USEC && width_s < 3.5 * USEC)
		sync->kind = SCOPE_EQUALISING;
	else if (width_s >= 3.5 * USEC && width_s < 6 * USEC)
		sync->kind = SCOPE_LINE_SYNC;
	else if (width_s > 24 * USEC && width_s < 30 * USEC)
		sync->kind = SCOPE_BROAD;
	else
		return 0;
	return end - block;
}

struct scope_sync *scope_find_syncs(const struct scope *scope, int *count)
{
	struct search *search = scope_allocate(1, sizeof(*search));
	struct scope_sync *syncs;
	long blocks, block = 2;
	int room;

	search->scope = scope;
	search->block_samples = lround(BLOCK_S * scope->rate_hz);
	blocks = (long)scope->sample_count / search->block_samples;
	/* Enough for eight pulses a line. Pages that stay unused cost nothing. */
	room = (int)(blocks / 20);
	syncs = scope_allocate(room, sizeof(*syncs));
	*count = 0;

	while (block + 2 < blocks) {
		const long end = min(block + CHUNK_BLOCKS, blocks - 2);

		load_chunk(search, block);
		for (; block < end; block++) {
			const long at = block - search->first_block;
			long length;

			if (*count == room || !falls_to_tip(search, at))
				continue;
			length = measure_pulse(search, at, &syncs[*count]);
			*count += length > 0;
			block += length;
		}
	}
	free(search);
	return syncs;
}
