/* SPDX-License-Identifier: GPL-2.0-or-later */
/* cmocka, with a comparison of doubles. Its own takes floats, and lets NAN pass. */
#ifndef GENLOCK_TESTS_SUPPORT_NEAR_H
#define GENLOCK_TESTS_SUPPORT_NEAR_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#define assert_near(value, wanted, limit)	check_near(#value, value, wanted, limit)

static inline void check_near(const char *name, double value, double wanted, double limit)
{
	if (!(fabs(value - wanted) <= limit))
		fail_msg("%s is %.12g, and not %.12g within %g", name, value, wanted, limit);
}

#endif
