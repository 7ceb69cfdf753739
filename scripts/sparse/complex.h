/* SPDX-License-Identifier: GPL-2.0-or-later */
/* sparse has no complex types, so it checks complex code as if the numbers were real. */
#define _Complex
#include_next <complex.h>
#undef _Complex_I
#define _Complex_I 1.0
#undef CMPLX
#undef CMPLXF
#define CMPLX(re, im) ((re) + (im))
#define CMPLXF(re, im) ((re) + (im))
