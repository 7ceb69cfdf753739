/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A stretch of the line over which something is averaged. Its ends are
 * tapered, so that the result hardly depends on where the samples fall.
 */
#ifndef GENLOCK_MODEL_CARD_GATE_H
#define GENLOCK_MODEL_CARD_GATE_H

#include "model/card/sampler.h"

/* 4.5 us at the highest sample rate. */
#define GATE_MAX_SAMPLES	160

struct gate {
	s32 first;			/* samples from 0H */
	u32 length;
	s32 total;			/* of the weights */
	s16 weight[GATE_MAX_SAMPLES];
};

/* The weight is one half at @from_ns and @to_ns, and each slope lasts @taper_ns. */
void gate_init(struct gate *gate, const struct sampler *sampler, s32 from_ns, s32 to_ns,
	       s32 taper_ns);

/* @origin is the sample at 0H. */
s32 gate_mean_q8(const struct gate *gate, const s16 *origin);

#endif
