/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Random numbers as a function of a seed and an index, so that any stretch can be had again. */
#ifndef GENLOCK_MODEL_RACK_RANDOM_H
#define GENLOCK_MODEL_RACK_RANDOM_H

#include <math.h>

#include "common/types.h"

/* SplitMix64. The result also serves as the seed of a stream of its own. */
static inline u64 random_bits(u64 seed, u64 index)
{
	u64 bits = seed + (index + 1) * 0x9e3779b97f4a7c15ULL;

	bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9ULL;
	bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebULL;
	return bits ^ (bits >> 31);
}

/* Between 0 and 1, and neither. */
static inline double random_uniform(u64 seed, u64 index)
{
	return ((double)(random_bits(seed, index) >> 12) + 0.5) / (double)BIT_ULL(52);
}

static inline double random_normal(u64 seed, u64 index)
{
	return sqrt(-2 * log(random_uniform(seed, 2 * index))) *
	       cos(2 * M_PI * random_uniform(seed, 2 * index + 1));
}

#endif
