// SPDX-License-Identifier: GPL-2.0-or-later
#include "model/card/capture.h"

#define NO_ROW	(~0U)

static void end_frame(struct capture *capture, struct bus *bus, u64 end_ns)
{
	dma_end_frame(&capture->dma, bus, capture->status, capture->sequence, end_ns);
	capture->sequence += capture->counts;
	capture->frames += !(capture->status & (GENLOCK_LIST_NO_LOCK | GENLOCK_LIST_INCOMPLETE));
	capture->in_frame = false;
}

void capture_init(struct capture *capture, struct bus *bus, const struct sampler *sampler,
		  u64 now_ns)
{
	if (capture->in_frame) {
		capture->status |= GENLOCK_LIST_INCOMPLETE;
		end_frame(capture, bus, now_ns);
	}
	capture->chroma = (struct chroma_lock){ 0 };
	capture->waiting = (struct line){ 0 };
	decoder_init(&capture->decoder, sampler);
}

void capture_set_control(struct capture *capture, u32 control)
{
	capture->control = control;
	if (control & GENLOCK_DMA_ENABLE)
		return;
	dma_flush(&capture->dma);
	capture->sequence = 0;
	capture->counts = false;
}

/* Which of the frame's rows a line is, counting them in order of time. */
static u32 row_of(const struct genlock_raster *raster, const struct field_detector *field,
		  u32 number)
{
	const u32 rows = raster->height / 2;
	/* The second field of a source with whole-line fields can start a line early. */
	const u32 second = raster->first_picture_line[1] + (field->field_halves + 1) / 2 -
			   (raster->lines + 1) / 2;

	if (number >= second)
		return number - second < rows ? rows + number - second : NO_ROW;
	number -= raster->first_picture_line[0];
	return number < rows ? number : NO_ROW;
}

static void put_row(struct capture *capture, struct bus *bus, const u8 *pixels)
{
	const struct genlock_raster *raster = capture->decoder.standard->raster;
	const u32 rows = raster->height / 2;
	const u32 row = capture->rows_done++;
	const u32 bottom = (row >= rows) != raster->bottom_field_first;

	dma_write(&capture->dma, bus, (row % rows * 2 + bottom) * DECODER_ROW_BYTES, pixels,
		  DECODER_ROW_BYTES);
}

/* Fills in for the rows that a source has jumped over, or does not have. */
static void pad_to(struct capture *capture, struct bus *bus, u32 row)
{
	u8 pixels[DECODER_ROW_BYTES];

	if (!(capture->status & GENLOCK_LIST_NO_LOCK))
		capture->status |= GENLOCK_LIST_INCOMPLETE;
	decoder_black_row(capture->control & GENLOCK_DMA_YUYV, pixels);
	while (capture->rows_done < row)
		put_row(capture, bus, pixels);
}

static void decode(struct capture *capture, const struct sampler *sampler,
		   const struct front_end *front, const struct carrier *carrier, u8 *pixels)
{
	struct decoder_job job = {
		.line = &capture->waiting,
		.carrier = *carrier,
		.length_q32 = front->length_q32,
		.sync_q8 = front->present ? front->levels.sync_q8 : 0,
		.yuyv = capture->control & GENLOCK_DMA_YUYV,
	};
	struct genlock_signal signal;

	front_end_describe(front, sampler, &signal);
	if (signal.flags & GENLOCK_SIGNAL_COLOUR &&
	    genlock_signal_matches(&signal, sampler->standard))
		job.burst_q8 = front->identifier.burst_q8;
	decoder_row(&capture->decoder, sampler, &job, pixels);
}

void capture_line(struct capture *capture, struct bus *bus, const struct sampler *sampler,
		  const struct front_end *front, const struct line *line, u64 edge_ns)
{
	const struct genlock_raster *raster = capture->decoder.standard->raster;
	const struct carrier carrier = chroma_lock_step(&capture->chroma, sampler, line);
	const u32 row = row_of(raster, &front->field, capture->waiting.number);
	u8 pixels[DECODER_ROW_BYTES];

	if (capture->in_frame && row < capture->rows_done) {
		pad_to(capture, bus, raster->height);
		end_frame(capture, bus, edge_ns);
	}
	if (row == 0) {
		capture->in_frame = true;
		capture->rows_done = 0;
		capture->status = 0;
		capture->counts = capture->control & GENLOCK_DMA_ENABLE;
		dma_begin_frame(&capture->dma, bus, raster->height * DECODER_ROW_BYTES);
	}
	if (capture->in_frame && row != NO_ROW) {
		if (!(capture->waiting.flags & GENLOCK_LINE_NUMBERED) ||
		    field_detector_lines(&front->field) != raster->lines)
			capture->status |= GENLOCK_LIST_NO_LOCK;
		if (row > capture->rows_done)
			pad_to(capture, bus, row);
		if (dma_wants_rows(&capture->dma))
			decode(capture, sampler, front, &carrier, pixels);
		put_row(capture, bus, pixels);
		if (capture->rows_done == raster->height)
			end_frame(capture, bus, edge_ns);
	}
	capture->waiting = *line;
}
