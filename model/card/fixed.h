/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Integer arithmetic that gateware would take from a CORDIC block or a ROM. */
#ifndef GENLOCK_MODEL_CARD_FIXED_H
#define GENLOCK_MODEL_CARD_FIXED_H

#include "common/types.h"

/* An angle is a u32 or s32 in which 2^32 is a full turn, so that it wraps by itself. */
#define ANGLE_45	0x20000000U
#define ANGLE_90	0x40000000U
#define ANGLE_180	0x80000000U

#define Q16_ONE		0x10000
#define Q30_ONE		0x40000000

/* For loops over samples: compiled for each instruction set, and chosen at load time. */
#if defined(__x86_64__) && !defined(__CHECKER__) && !defined(__clang__)
#define __vectorised	__attribute__((target_clones("arch=x86-64-v4", "avx2", "default")))
#else
#define __vectorised
#endif

struct polar {
	u32 size;
	u32 angle;
};

/* Good to one part in 10^7. */
s32 fixed_sin_q30(u32 angle);

static inline s32 fixed_cos_q30(u32 angle)
{
	return fixed_sin_q30(angle + ANGLE_90);
}

struct polar fixed_polar(s32 x, s32 y);

/* Divides by 2^bits, to the nearest. */
static inline s64 fixed_round(s64 value, u32 bits)
{
	return (value + (1LL << (bits - 1))) >> bits;
}

static inline s64 fixed_abs(s64 value)
{
	return value < 0 ? -value : value;
}

#endif
