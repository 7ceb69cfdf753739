/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The colour decoder. It first resamples a line to BT.601's pixels, counted
 * from that line's own 0H, which straightens an unsteady source and makes all
 * that follows the same for every sample ratio. Then it demodulates, filters U
 * and V, and takes them from the composite signal again to leave luma. PAL's
 * chroma is averaged with the line before.
 */
#ifndef GENLOCK_MODEL_CARD_DECODER_H
#define GENLOCK_MODEL_CARD_DECODER_H

#include "model/card/chroma.h"

#define DECODER_ROW_BYTES	(2 * GENLOCK_PICTURE_WIDTH)
#define DECODER_PHASE_BITS	8
#define DECODER_RESAMPLER_TAPS	16
#define DECODER_CHROMA_TAPS	19

struct decoder {
	const struct genlock_standard_info *standard;
	s16 resampler_q14[1 << DECODER_PHASE_BITS][DECODER_RESAMPLER_TAPS];
	s16 chroma_filter_q14[DECODER_CHROMA_TAPS];

	/* PAL's delay line. */
	s16 last_u[GENLOCK_PICTURE_WIDTH];
	s16 last_v[GENLOCK_PICTURE_WIDTH];
	u32 last_number;
};

struct decoder_job {
	const struct line *line;
	struct carrier carrier;
	u64 length_q32;			/* of a line, in samples */
	s32 sync_q8;			/* 0 gives a black row */
	u32 burst_q8;			/* peak; 0 gives a grey one */
	bool yuyv;
};

void decoder_init(struct decoder *decoder, const struct sampler *sampler);
void decoder_row(struct decoder *decoder, const struct sampler *sampler,
		 const struct decoder_job *job, u8 *row);
void decoder_black_row(bool yuyv, u8 *row);

#endif
