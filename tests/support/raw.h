/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Measures where an input's samples fall on the subcarrier, from the samples
 * themselves. The source must show bars: the red one, whose hue is known, tells
 * the phase far better than the burst does, and has none of the burst's noise.
 */
#ifndef GENLOCK_TESTS_SUPPORT_RAW_H
#define GENLOCK_TESTS_SUPPORT_RAW_H

#include "tests/support/rig.h"

/* For an [input 1] section. */
#define RAW_CAPTURE	"capture_raw = raw.u16\n"

struct raw_field {
	double error_deg;		/* wt at table address 0, less what was wanted */
	double line_scatter_deg;	/* rms of single lines about that */
};

/*
 * Finishes the run, and gives a result for each of the rig's fields; NAN where
 * there are no bars. The card must run free. The caller frees the array.
 */
struct raw_field *raw_measure(struct rig *rig);

struct raw_summary {
	u32 settled_fields;		/* before the first from which all are within the limit */
	double mean_deg;		/* these three from @first_field on */
	double rms_deg;
	double line_scatter_deg;
};

struct raw_summary raw_summarise(struct rig *rig, u32 first_field, double limit_deg);

#endif
