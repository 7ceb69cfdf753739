// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * White samples go through a sharp low-pass filter. Their rate is the lowest
 * at which the interpolator is still flat where the filter ends.
 */
#include "model/rack/kernels.h"
#include "model/rack/noise.h"
#include "model/rack/random.h"

#define RATE_HZ		15e6
#define BANDWIDTH_HZ	5e6
#define KAISER_BETA	4.0
/* The filter loses more below its 6 dB point than it passes above it. */
#define CUTOFF_HZ	(BANDWIDTH_HZ + 65e3)
/* White samples are made of one random word for each four. */
#define PER_WORD	4
#define BLOCK		1024U
#define LANES		32

VECTORISED static void filter(const float *restrict taps, const float *restrict white,
			      float *restrict out)
{
	const size_t centre = NOISE_TAPS / 2;

	for (size_t i = 0; i < BLOCK; i += LANES, white += LANES) {
		float sum[LANES];

		for (size_t j = 0; j < LANES; j++)
			sum[j] = taps[centre] * white[centre + j];
		for (size_t k = 0; k < centre; k++)
			for (size_t j = 0; j < LANES; j++)
				sum[j] += taps[k] * (white[k + j] + white[2 * centre - k + j]);
		for (size_t j = 0; j < LANES; j++)
			out[i + j] = sum[j];
	}
}

static void fill(void *context, s64 first, u32 count, float *samples)
{
	const struct rack_noise *noise = context;
	const s64 skip = modulo(first, PER_WORD);
	float white[BLOCK + NOISE_TAPS + 2 * PER_WORD];

	_Static_assert(STREAM_WINDOW % BLOCK == 0, "a window is whole blocks");
	for (u32 done = 0; done < count; done += BLOCK) {
		u64 word = (u64)((first - skip + done) / PER_WORD);

		for (size_t i = 0; i + PER_WORD <= ARRAY_SIZE(white); i += PER_WORD) {
			const u64 bits = random_bits(noise->seed, word++);

			for (size_t j = 0; j < PER_WORD; j++)
				white[i + j] = noise->levels[(bits >> (16 * j)) % NOISE_LEVELS];
		}
		filter(noise->taps, white + skip, samples + done);
	}
}

/* The value below which a share @p of a normal distribution lies, by Newton's method. */
static double normal_quantile(double p, double guess)
{
	for (u32 i = 0; i < 4; i++)
		guess -= (erfc(-guess * M_SQRT1_2) / 2 - p) * sqrt(2 * M_PI) * exp(guess * guess / 2);
	return guess;
}

void rack_noise_init(struct rack_noise *noise, u64 seed)
{
	double taps[NOISE_TAPS], level = 0, power = 0, gain = 0;

	for (u32 i = 0; i < NOISE_LEVELS / 2; i++) {
		level = normal_quantile(0.5 + (i + 0.5) / NOISE_LEVELS, level);
		noise->levels[i] = (float)level;
		noise->levels[NOISE_LEVELS / 2 + i] = (float)-level;
		power += 2 * level * level / NOISE_LEVELS;
	}
	for (int k = 0; k < NOISE_TAPS; k++) {
		taps[k] = rack_kaiser_sinc(k - (NOISE_TAPS - 1) / 2.0, CUTOFF_HZ / RATE_HZ,
					   NOISE_TAPS, KAISER_BETA);
		gain += taps[k] * taps[k];
	}
	for (u32 k = 0; k < NOISE_TAPS; k++)
		noise->taps[k] = (float)(taps[k] / sqrt(gain * power));
	noise->seed = seed;
	noise->stream.fill = fill;
	noise->stream.context = noise;
	noise->stream.rate_hz = RATE_HZ;
	noise->stream.count = 0;
}
