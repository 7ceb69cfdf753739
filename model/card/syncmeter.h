/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Measures a pulse: whether it has the shape of a line sync, its tip and back
 * porch, and when it passed half way between them. Each pulse is timed on its
 * own levels, so gain, offset and hum drop out.
 *
 * An echo of the picture can bury the first 3.5 us of the pulse. So shape and
 * levels are judged at its end, and where the leading edge is not the usual
 * width before the trailing one, 0H is reckoned back from that.
 */
#ifndef GENLOCK_MODEL_CARD_SYNCMETER_H
#define GENLOCK_MODEL_CARD_SYNCMETER_H

#include "model/card/gate.h"

struct sync_meter {
	/* From the leading edge. */
	struct gate front_porch;
	struct gate tip;
	/* From the trailing edge. */
	struct gate last_of_tip;
	struct gate back_porch;

	struct gate smoothing;
	s32 reach;			/* samples */
	s32 flank;
	s64 nominal_width_q32;
	s64 tolerance_q32;
	s64 width_q32;			/* of this source's pulses */
};

struct sync_pulse {
	u64 edge_q32;
	s32 tip_q8;
	s32 porch_q8;
};

void sync_meter_init(struct sync_meter *meter, const struct sampler *sampler);

/* False if what starts near sample @index is no line sync. */
bool sync_meter_measure(struct sync_meter *meter, const struct sampler *sampler, u32 index,
			struct sync_pulse *pulse);

#endif
