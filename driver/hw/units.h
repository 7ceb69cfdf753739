/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Between the ABI's decimal units and the card's binary ones. All round to nearest. */
#ifndef GENLOCK_DRIVER_HW_UNITS_H
#define GENLOCK_DRIVER_HW_UNITS_H

#include "common/standards.h"

s64 genlock_ppt_to_q40(s64 ppt);
s64 genlock_q40_to_ppt(s64 q40);
s32 genlock_usamples_to_q16(s32 usamples);
s32 genlock_q16_to_usamples(s32 q16);

/* The result lies within one colour sequence, which @standard must have. */
u64 genlock_ps_to_ticks_q16(const struct genlock_standard_info *standard, s64 ps);

/* Periods of a clock at @m / @n times the subcarrier; the ratio must be valid. */
u64 genlock_periods_q16_to_ps(const struct genlock_standard_info *standard, u32 m, u32 n,
			      u64 periods_q16);

static inline s64 genlock_ns_q6_to_ps(s32 ns_q6)
{
	return ((s64)ns_q6 * 1000 + 32) >> 6;
}

#endif
