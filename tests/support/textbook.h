/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A textbook PI loop for the master oscillator and for input 1, to compare the
 * daemon's loops with. It is given their measurement, colour framing included,
 * and one step of frequency and phase to start from.
 */
#ifndef GENLOCK_TESTS_SUPPORT_TEXTBOOK_H
#define GENLOCK_TESTS_SUPPORT_TEXTBOOK_H

#include "daemon/serve.h"

struct textbook_loop {
	s32 readings;
	u32 wait_until;			/* the sequence of a step that has not yet shown */
	bool fresh;
	double error_s;
	double frequency;		/* of the last reading */
	double integral;
	double sample_s;
	double field_s;
	s32 shift_usamples;
};

struct textbook {
	struct textbook_loop loop[2];
};

/* Their state is a struct textbook. */
extern const struct loop_ops textbook_loops;

#endif
