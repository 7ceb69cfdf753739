/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Gaussian noise of 1 V rms, flat to 5 MHz, as a function of time that never repeats. */
#ifndef GENLOCK_MODEL_RACK_NOISE_H
#define GENLOCK_MODEL_RACK_NOISE_H

#include "model/rack/interpolate.h"

struct rack_noise {
	u64 seed;
	struct rack_stream stream;	/* render this */
};

void rack_noise_init(struct rack_noise *noise, u64 seed);

#endif
