// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The sync generator's core. The count within the line says when an edge may
 * come, and the count of half lines since V drive says which edges do. Both
 * fields, and their half lines of picture, follow from that alone.
 */
#include "model/card/generator_pulses.h"

#include "model/card/card.h"

/* Far beyond either end of any line. */
#define EVER_Q16		0x20000000

/* From the start of V drive. */
static u32 field_blanking_half_lines(const struct genlock_raster *raster)
{
	return raster->lines == 625 ? 2 * 25 : 2 * 20;
}

void pulse_decoder_init(struct pulse_decoder *decoder, const struct timebase *timebase)
{
	const struct genlock_standard_info *standard = timebase->standard;
	const struct genlock_raster *raster = standard->raster;
	const s32 half_line_q16 = timebase_line_q16(timebase) / 2;
	const s32 burst_q16 = timebase_ns_to_q16(timebase, standard->burst_start_ns);
	const s32 porch_q16 = timebase_ns_to_q16(timebase, raster->front_porch_ns);
	const s32 moments_q16[PULSE_MOMENTS] = {
		[MOMENT_EQUALISING_END] = timebase_ns_to_q16(timebase, raster->equalising_ns),
		[MOMENT_SYNC_END] = timebase_ns_to_q16(timebase, raster->sync_ns),
		[MOMENT_BURST_START] = burst_q16,
		[MOMENT_BURST_END] = burst_q16 + (s32)(standard->burst_cycles << 18),
		[MOMENT_PICTURE_START] = timebase_ns_to_q16(timebase, raster->picture_start_ns),
		[MOMENT_BROAD_END] = timebase_ns_to_q16(timebase, raster->broad_ns),
		[MOMENT_PICTURE_END] = half_line_q16 - porch_q16,
	};

	for (s32 half = 0; half < 2; half++)
		for (u32 i = 0; i < PULSE_MOMENTS; i++)
			decoder->taps[half][i] =
				timebase_tap(timebase, half * half_line_q16 + moments_q16[i]);
}

static void add(struct line_pulses *line, u32 signal, s32 start_q16, s32 end_q16)
{
	line->pulses[line->count++] = (struct pulse){ signal, start_q16, end_q16 };
}

/* The moment at which a half line's sync pulse ends; its start where it has none. */
static enum pulse_moment sync_end(const struct timebase *timebase, u32 half)
{
	const u32 pulses = timebase->standard->raster->vertical_pulses;

	switch (timebase_half_line(timebase, half) / pulses) {
	case 0:
	case 2:
		return MOMENT_EQUALISING_END;
	case 1:
		return MOMENT_BROAD_END;
	default:
		return half ? MOMENT_SYNC_START : MOMENT_SYNC_END;
	}
}

void pulse_decode_line(const struct pulse_decoder *decoder, const struct timebase *timebase,
		       struct line_pulses *line)
{
	const struct genlock_standard_info *standard = timebase->standard;
	const bool pal = standard->colour == GENLOCK_COLOUR_PAL;
	s32 at_q16[2][PULSE_MOMENTS];
	bool picture[2], v_drive[2];

	line->count = 0;
	for (u32 half = 0; half < 2; half++) {
		const u32 half_line = timebase_half_line(timebase, half);
		const enum pulse_moment end = sync_end(timebase, half);

		for (u32 i = 0; i < PULSE_MOMENTS; i++)
			at_q16[half][i] = timebase_time_q16(timebase, decoder->taps[half][i]);
		picture[half] = half_line >= field_blanking_half_lines(standard->raster);
		v_drive[half] = half_line < 3 * standard->raster->vertical_pulses;
		if (end != MOMENT_SYNC_START)
			add(line, CARD_LOGIC_SYNC, at_q16[half][MOMENT_SYNC_START],
			    at_q16[half][end]);
	}
	line->zero_h_q16 = at_q16[0][MOMENT_SYNC_START];

	/* With no picture in either half, this gap ends before it starts. */
	line->picture_start_q16 = at_q16[!picture[0]][MOMENT_PICTURE_START];
	line->picture_end_q16 = at_q16[picture[1]][MOMENT_PICTURE_END];
	add(line, CARD_LOGIC_BLANKING, -EVER_Q16, line->picture_start_q16);
	add(line, CARD_LOGIC_BLANKING, line->picture_end_q16, EVER_Q16);

	add(line, CARD_LOGIC_H_DRIVE, -EVER_Q16, at_q16[0][MOMENT_SYNC_END]);
	add(line, CARD_LOGIC_H_DRIVE, at_q16[1][MOMENT_PICTURE_END], EVER_Q16);

	if (genlock_line_has_burst(standard, timebase->line))
		add(line, CARD_LOGIC_BURST_FLAG, at_q16[0][MOMENT_BURST_START],
		    at_q16[0][MOMENT_BURST_END]);

	/* The ident and V drive change with sync, so until 0H they are as in the last line. */
	line->inverts_v = pal && !timebase_ident(timebase);
	if (pal && timebase_ident(timebase))
		add(line, CARD_LOGIC_PAL_IDENT, line->zero_h_q16, EVER_Q16);
	else if (pal)
		add(line, CARD_LOGIC_PAL_IDENT, -EVER_Q16, line->zero_h_q16);

	if (v_drive[0] || v_drive[1]) {
		const bool starts = !v_drive[0] || !timebase->half_line;

		add(line, CARD_LOGIC_V_DRIVE,
		    starts ? at_q16[!v_drive[0]][MOMENT_SYNC_START] : -EVER_Q16,
		    v_drive[1] ? EVER_Q16 : at_q16[1][MOMENT_SYNC_START]);
	} else if (timebase->half_line == 3 * standard->raster->vertical_pulses) {
		add(line, CARD_LOGIC_V_DRIVE, -EVER_Q16, line->zero_h_q16);
	}
}
