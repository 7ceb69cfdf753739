/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Sums across vectors, which an interpolator needs and the compiler does not
 * find by itself. Each output is first a vector of partial sums, and eight of
 * those are folded into one vector of outputs.
 */
#ifndef GENLOCK_MODEL_RACK_LANES_H
#define GENLOCK_MODEL_RACK_LANES_H

#include "model/rack/kernels.h"

#define LANES	8

#ifdef __CHECKER__
/* sparse knows no vectors. */
#define __vector
#define pick(a, b, ...)	((a) + (b))
#else
#define __vector	__attribute__((vector_size(LANES * sizeof(float)), aligned(4), may_alias))
#define pick		__builtin_shufflevector
#endif

typedef float __vector lanes_t;

/* Left rolled, such a loop becomes single vector instructions. */
#define for_each_lane(j)	_Pragma("GCC unroll 1") for (s32 j = 0; j < LANES; j++)

/* Macros and pointers, because passing a vector by value depends on the instruction set. */
#define lanes_at(floats)	(*(const lanes_t *)(floats))

/* In each half: the sums of two pairs of @a's lanes, and two of @b's. */
static inline void lanes_fold(lanes_t *a, const lanes_t *b)
{
	*a = pick(*a, *b, 0, 2, 8, 10, 4, 6, 12, 14) + pick(*a, *b, 1, 3, 9, 11, 5, 7, 13, 15);
}

/* @out[i] is the sum of the lanes of @parts[i], which are spoilt. */
static inline void lanes_sum(lanes_t parts[LANES], float *out)
{
	lanes_fold(&parts[0], &parts[1]);
	lanes_fold(&parts[2], &parts[3]);
	lanes_fold(&parts[4], &parts[5]);
	lanes_fold(&parts[6], &parts[7]);
	lanes_fold(&parts[0], &parts[2]);
	lanes_fold(&parts[4], &parts[6]);
	*(lanes_t *)out = pick(parts[0], parts[4], 0, 1, 2, 3, 12, 13, 14, 15) +
			  pick(parts[0], parts[4], 4, 5, 6, 7, 8, 9, 10, 11);
}

#endif
