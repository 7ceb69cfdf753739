/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Sums across vectors, which an interpolator needs and the compiler does not
 * find by itself. Each output is first a vector of partial sums, and eight of
 * those are folded into one vector of outputs.
 *
 * A plain loop over the lanes becomes single instructions if it is not unrolled.
 */
#ifndef GENLOCK_MODEL_RACK_LANES_H
#define GENLOCK_MODEL_RACK_LANES_H

#include "model/rack/kernels.h"

#define LANES	8

#ifdef __CHECKER__
/* sparse knows no vectors. */
#define __lanes
#define pick(a, b, ...)	((a) + (b))
#else
#define __lanes		__attribute__((vector_size(LANES * sizeof(float))))
#define pick		__builtin_shufflevector
#endif

/* A macro, because returning a vector depends on the instruction set. */
#define lanes_at(floats) \
	({ float __lanes loaded; memcpy(&loaded, floats, sizeof(loaded)); loaded; })

/* Leaves in each half of part @a the sums of two pairs of its lanes, and of two of @b's. */
static inline void lanes_fold(float __lanes parts[LANES], u32 a, u32 b)
{
	parts[a] = pick(parts[a], parts[b], 0, 2, 8, 10, 4, 6, 12, 14) +
		   pick(parts[a], parts[b], 1, 3, 9, 11, 5, 7, 13, 15);
}

/* @out[i] is the sum of the lanes of @parts[i], which are spoilt. */
static inline void lanes_sum(float __lanes parts[LANES], float *out)
{
	lanes_fold(parts, 0, 1);
	lanes_fold(parts, 2, 3);
	lanes_fold(parts, 4, 5);
	lanes_fold(parts, 6, 7);
	lanes_fold(parts, 0, 2);
	lanes_fold(parts, 4, 6);
	parts[0] = pick(parts[0], parts[4], 0, 1, 2, 3, 12, 13, 14, 15) +
		   pick(parts[0], parts[4], 4, 5, 6, 7, 8, 9, 10, 11);
	memcpy(out, &parts[0], sizeof(parts[0]));
}

#endif
