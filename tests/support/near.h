/* SPDX-License-Identifier: GPL-2.0-or-later */
/* cmocka, with a comparison of doubles. Its own takes floats, and lets NAN pass. */
#ifndef GENLOCK_TESTS_SUPPORT_NEAR_H
#define GENLOCK_TESTS_SUPPORT_NEAR_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#define assert_near(value, wanted, limit) \
	near_or_fail(#value, value, wanted, limit, __FILE__, __LINE__)
/* The same, where the expression would not say what the value is. */
#define check_near(name, value, wanted, limit) \
	near_or_fail(name, value, wanted, limit, __FILE__, __LINE__)

static inline void near_or_fail(const char *name, double value, double wanted, double limit,
				const char *file, int line)
{
	if (fabs(value - wanted) <= limit)
		return;
	print_error("%s is %.12g, and not %.12g within %g\n", name, value, wanted, limit);
	_fail(file, line);
}

#endif
