// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * White samples at twice the bandwidth, joined by a root-raised-cosine pulse.
 * With that pulse the power is the same on and between the samples, and the
 * noise bandwidth is exactly half their rate, so no other filter is needed.
 */
#include <pthread.h>
#include <stdalign.h>

#include "model/rack/lanes.h"
#include "model/rack/noise.h"
#include "model/rack/random.h"

#define BANDWIDTH_HZ	5e6
/* Flat to 4.55 MHz, which takes in PAL's subcarrier. */
#define ROLL_OFF	0.09
#define TAPS		(3 * LANES)
/* The nearest phase is near enough: its error is more noise, 40 dB down. */
#define PHASE_BITS	6
#define PHASES		BIT(PHASE_BITS)
/* One random word picks several white samples from a table of equally likely levels. */
#define LEVEL_BITS	11
#define LEVELS		BIT(LEVEL_BITS)
#define PER_WORD	4

static alignas(64) float taps[PHASES][TAPS];
static float levels[LEVELS];
static pthread_once_t tables_once = PTHREAD_ONCE_INIT;

VECTORISED static void shape(const float *restrict white, u64 position_q32, u64 step_q32,
			     size_t count, float *restrict out)
{
	for (size_t i = 0; i < count; i += LANES) {
		float __lanes parts[LANES];

#pragma GCC unroll 8
		for (u32 j = 0; j < LANES; j++, position_q32 += step_q32) {
			const float *tap = taps[(u32)position_q32 >> (32 - PHASE_BITS)];
			const float *in = white + (position_q32 >> 32) + 1 - TAPS / 2;

			parts[j] = lanes_at(in) * lanes_at(tap) +
				   lanes_at(in + LANES) * lanes_at(tap + LANES) +
				   lanes_at(in + 2 * LANES) * lanes_at(tap + 2 * LANES);
		}
		lanes_sum(parts, out + i);
	}
}

static float white_sample(u64 word, s64 place)
{
	return levels[(word >> (LEVEL_BITS * place)) % LEVELS];
}

static void fill(void *context, s64 first, u32 count, float *samples)
{
	const struct rack_noise *noise = context;
	const s64 skip = modulo(first, PER_WORD);
	const float *end = samples + count;
	u64 index = (u64)((first - skip) / PER_WORD);

	for (s64 place = skip; place < PER_WORD && samples < end; place++)
		*samples++ = white_sample(random_bits(noise->seed, index), place);
	for (index++; end - samples >= PER_WORD; index++) {
		const u64 word = random_bits(noise->seed, index);

		for (s64 place = 0; place < PER_WORD; place++)
			*samples++ = white_sample(word, place);
	}
	for (s64 place = 0; samples < end; place++)
		*samples++ = white_sample(random_bits(noise->seed, index), place);
}

/* The value below which a share @p of a normal distribution lies, by Newton's method. */
static double normal_quantile(double p, double guess)
{
	for (u32 i = 0; i < 4; i++)
		guess -= (erfc(-guess * M_SQRT1_2) / 2 - p) * sqrt(2 * M_PI) *
			 exp(guess * guess / 2);
	return guess;
}

/* @t is in samples. No phase falls where this is 0 / 0. */
static double pulse(double t)
{
	const double x = 4 * ROLL_OFF * t;

	return (sin(M_PI * t * (1 - ROLL_OFF)) + x * cos(M_PI * t * (1 + ROLL_OFF))) /
	       (M_PI * t * (1 - x * x));
}

static void make_tables(void)
{
	double level = 0, power = 0;

	for (u32 i = 0; i < LEVELS / 2; i++) {
		level = normal_quantile(0.5 + (i + 0.5) / LEVELS, level);
		levels[i] = (float)level;
		levels[LEVELS / 2 + i] = (float)-level;
		power += 2 * level * level / LEVELS;
	}
	for (u32 phase = 0; phase < PHASES; phase++) {
		const double first = 1 - TAPS / 2.0 - (phase + 0.5) / PHASES;

		for (int k = 0; k < TAPS; k++)
			taps[phase][k] = (float)(pulse(first + k) / sqrt(power));
	}
}

void rack_noise_init(struct rack_noise *noise, u64 seed)
{
	pthread_once(&tables_once, make_tables);
	noise->seed = seed;
	noise->stream.fill = fill;
	noise->stream.context = noise;
	noise->stream.filter = shape;
	noise->stream.rate_hz = 2 * BANDWIDTH_HZ;
	noise->stream.count = 0;
}
