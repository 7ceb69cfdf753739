// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A polyphase Kaiser-windowed sinc, whose taps are interpolated linearly
 * between phases. It is flat to a third of the sample rate, which takes in
 * PAL's subcarrier at 13.5 MS/s.
 */
#include <pthread.h>
#include <stdalign.h>

#include "model/rack/interpolate.h"
#include "model/rack/kernels.h"

#define TAPS		INTERPOLATE_TAPS
#define LANES		(TAPS / 2)
#define PHASE_BITS	7
#define PHASES		BIT(PHASE_BITS)
#define KAISER_BETA	8.5
#define BLOCK		64U

static alignas(64) struct {
	float tap[TAPS];
	float slope[TAPS];		/* towards the next phase */
} phases[PHASES];

static pthread_once_t phases_once = PTHREAD_ONCE_INIT;

static double bessel_i0(double x)
{
	double sum = 1, term = 1;

	for (u32 k = 1; k < 30; k++) {
		term *= x * x / (4.0 * k * k);
		sum += term;
	}
	return sum;
}

double rack_kaiser_sinc(double offset, double cutoff, u32 taps, double beta)
{
	const double reach = 2 * offset / taps;
	const double sinc = offset ? sin(2 * M_PI * cutoff * offset) / (M_PI * offset) : 2 * cutoff;

	return sinc * bessel_i0(beta * sqrt(1 - reach * reach)) / bessel_i0(beta);
}

/* Scaled so that a steady level comes through exactly. */
static void design_phase(u32 phase, double *taps)
{
	double sum = 0;

	for (int k = 0; k < TAPS; k++) {
		taps[k] = rack_kaiser_sinc(k + 1 - TAPS / 2.0 - (double)phase / PHASES, 0.5, TAPS,
					   KAISER_BETA);
		sum += taps[k];
	}
	for (u32 k = 0; k < TAPS; k++)
		taps[k] /= sum;
}

static void design_phases(void)
{
	for (u32 phase = 0; phase < PHASES; phase++) {
		double taps[TAPS], next[TAPS];

		design_phase(phase, taps);
		design_phase(phase + 1, next);
		for (u32 k = 0; k < TAPS; k++) {
			phases[phase].tap[k] = (float)taps[k];
			phases[phase].slope[k] = (float)(next[k] - taps[k]);
		}
	}
}

static inline void add_pairs(const float *restrict in, size_t pairs, float *restrict out)
{
	for (size_t i = 0; i < pairs; i++)
		out[i] = in[2 * i] + in[2 * i + 1];
}

/* The lanes of each product are summed afterwards, for many samples at a time. */
VECTORISED static void convolve(const float *restrict samples, u64 position_q32, u64 step_q32,
				size_t count, float *restrict out)
{
	float eighths[BLOCK * LANES], quarters[BLOCK * 4], halves[BLOCK * 2], between[BLOCK];

	for (u32 i = 0; i < count; i++)
		between[i] = (float)(s32)(((u32)position_q32 + i * (u32)step_q32) &
					  (~0U >> PHASE_BITS)) / (float)BIT(32 - PHASE_BITS);
	for (size_t i = 0; i < count; i++, position_q32 += step_q32) {
		const float *tap = phases[(u32)position_q32 >> (32 - PHASE_BITS)].tap;
		const float *slope = phases[(u32)position_q32 >> (32 - PHASE_BITS)].slope;
		const float *in = samples + (position_q32 >> 32);

#pragma GCC unroll 1
		for (size_t k = 0; k < LANES; k++)
			eighths[i * LANES + k] =
				in[k] * (tap[k] + between[i] * slope[k]) +
				in[k + LANES] * (tap[k + LANES] + between[i] * slope[k + LANES]);
	}
	add_pairs(eighths, count * 4, quarters);
	add_pairs(quarters, count * 2, halves);
	add_pairs(halves, count, out);
}

void rack_interpolate(const float *samples, double position, double step, u32 count, float *out)
{
	const u64 step_q32 = (u64)(s64)(step * PHASE_TURN + 0.5);
	u64 position_q32 = (u64)(s64)(position * PHASE_TURN);

	pthread_once(&phases_once, design_phases);
	for (u32 done = 0; done < count; done += BLOCK, position_q32 += BLOCK * step_q32)
		convolve(samples + 1 - TAPS / 2, position_q32, step_q32, min(count - done, BLOCK),
			 out + done);
}

void rack_stream_render(struct rack_stream *stream, struct instants at, float *out)
{
	const double step = at.period * stream->rate_hz;

	while (at.count) {
		const u32 count = instants_within(&at, STREAM_WINDOW / 2.0 / stream->rate_hz);
		const struct wide position = wide_times(at.first, stream->rate_hz);
		const s64 first = position.whole - TAPS / 2;
		const s64 end = position.whole + (s64)(step * (count - 1)) + TAPS / 2 + 3;

		if (first < stream->first || end > stream->first + stream->count) {
			stream->first = first;
			stream->count = STREAM_WINDOW;
			stream->fill(stream->context, first, STREAM_WINDOW, stream->window);
		}
		rack_interpolate(stream->window + (position.whole - stream->first),
				 position.fraction, step, count, out);
		out += count;
		instants_skip(&at, count);
	}
}
