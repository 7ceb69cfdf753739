/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Measures a pulse that the slicer has found: whether it has the shape of a
 * line sync, its tip and back porch, and when it passed half way between them.
 * Each pulse is timed on its own levels, so gain, offset and hum drop out.
 */
#ifndef GENLOCK_MODEL_CARD_SYNCMETER_H
#define GENLOCK_MODEL_CARD_SYNCMETER_H

#include "model/card/gate.h"

struct sync_meter {
	struct gate front_porch;
	struct gate early_tip;		/* inside an equalising pulse too */
	struct gate late_tip;		/* only inside a line sync or a broad pulse */
	struct gate tip;
	struct gate back_porch;
	struct gate smoothing;
	s32 reach;			/* samples to search either side of the slicer's edge */
};

struct sync_pulse {
	u64 edge_q32;
	s32 tip_q8;
	s32 porch_q8;
};

void sync_meter_init(struct sync_meter *meter, const struct sampler *sampler);

/* False if what starts near sample @index is no line sync. */
bool sync_meter_measure(const struct sync_meter *meter, const struct sampler *sampler, u32 index,
			struct sync_pulse *pulse);

#endif
