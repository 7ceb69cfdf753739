// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each conversion is one exact ratio. The products exceed 64 bits, and on 32-bit
 * machines mul_u64_u64_div_u64() drops low bits, so they are done by long division.
 */
#include "driver/hw/port.h"
#include "driver/hw/registers.h"
#include "driver/hw/units.h"

/* 10^12 is 5^12 << 12; cancelling the twos keeps each term of a ratio below 2^47. */
#define TERA_FIVES	244140625ULL
#define TERA_TWOS	12
#define MEGA		1000000
#define Q16_BITS	16
#define TICKS_PER_CYCLE	4ULL
#define DIGIT_BITS	16

/* @num and @den are below 2^47. */
static u64 scale(u64 value, u64 num, u64 den)
{
	u64 quotient = 0, rest = 0;

	for (int shift = 64 - DIGIT_BITS; shift >= 0; shift -= DIGIT_BITS) {
		u64 part = (rest << DIGIT_BITS) + (u16)(value >> shift) * num;

		quotient = (quotient << DIGIT_BITS) + div64_u64_rem(part, den, &rest);
	}
	return quotient + (2 * rest >= den);
}

static s64 scale_signed(s64 value, u64 num, u64 den)
{
	return value < 0 ? -(s64)scale(-(u64)value, num, den) : (s64)scale(value, num, den);
}

s64 genlock_ppt_to_q40(s64 ppt)
{
	return scale_signed(ppt, BIT_ULL(GENLOCK_FREQUENCY_BITS - TERA_TWOS), TERA_FIVES);
}

s64 genlock_q40_to_ppt(s64 q40)
{
	return scale_signed(q40, TERA_FIVES, BIT_ULL(GENLOCK_FREQUENCY_BITS - TERA_TWOS));
}

s32 genlock_usamples_to_q16(s32 usamples)
{
	return (s32)scale_signed(usamples, BIT_ULL(Q16_BITS), MEGA);
}

s32 genlock_q16_to_usamples(s32 q16)
{
	return (s32)scale_signed(q16, MEGA, BIT_ULL(Q16_BITS));
}

u64 genlock_ps_to_ticks_q16(const struct genlock_standard_info *standard, s64 ps)
{
	const struct genlock_ratio *hz = &standard->subcarrier_hz;
	u64 sequence = (u64)genlock_sequence_ticks(standard) << Q16_BITS;
	s64 ticks = scale_signed(ps, TICKS_PER_CYCLE * hz->num << (Q16_BITS - TERA_TWOS),
				 TERA_FIVES * hz->den);
	u64 rest;

	div64_u64_rem(ticks < 0 ? -ticks : ticks, sequence, &rest);
	return ticks < 0 && rest ? sequence - rest : rest;
}

u64 genlock_periods_q16_to_ps(const struct genlock_standard_info *standard, u32 m, u32 n,
			      u64 periods_q16)
{
	const struct genlock_ratio *hz = &standard->subcarrier_hz;

	return scale(periods_q16, TERA_FIVES * n * hz->den,
		     (u64)m * hz->num << (Q16_BITS - TERA_TWOS));
}
