// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The colour encoder. A line is a short list of steps from one colour to the
 * next. Between steps the output repeats every cycle of subcarrier, and is
 * filled in; around each step a ROM rounds the corner.
 *
 * The ROM holds the integral of a raised cosine. That has so little energy
 * above half the DAC's rate that an edge can lie anywhere between two samples
 * and keep its shape, which is how delays finer than a tick reach the output.
 */
#include "model/card/generator_encoder.h"

#include "model/card/card.h"
#include "model/card/fixed.h"

#define SAMPLE_Q16		(4 * Q16_ONE / ENCODER_PHASES)
#define COLOUR_BITS		8
#define SHAPE_STEPS		BIT(ENCODER_SHAPE_BITS)
/* The shape takes this much of its span to rise from 10 to 90 %. */
#define SHAPE_RISE_PERMILLE	482
#define TWO_PI_Q16		411775

/* Rise times. Chroma's keeps it within 1.3 MHz. */
#define BURST_EDGE_NS		300
#define CHROMA_EDGE_NS		400
#define LUMA_EDGE_625_NS	300
#define LUMA_EDGE_525_NS	140

/* The colour equations of BT.1700, in millionths. */
#define MILLION			1000000LL
#define Y_FROM_RED		299000
#define Y_FROM_GREEN		587000
#define Y_FROM_BLUE		114000
#define U_FROM_BLUE		492111
#define V_FROM_RED		877283
#define SQRT_HALF		707107

static const struct {
	u8 red, green, blue;
} bars_percent[ENCODER_BARS] = {
	{ 100, 100, 100 }, { 75, 75, 0 }, { 0, 75, 75 }, { 0, 75, 0 },
	{ 75, 0, 75 }, { 75, 0, 0 }, { 0, 0, 75 }, { 0, 0, 0 },
};

static const struct encoder_colour blanking;

static s32 uv_to_level(s64 uv)
{
	return (s32)(uv * (CARD_DAC_CODES_PER_VOLT << COLOUR_BITS) / MILLION);
}

static struct encoder_colour bar_colour(const struct genlock_standard_info *standard, u32 bar)
{
	const s64 range_uv = standard->raster->white_uv - standard->black_uv;
	const s64 red_uv = range_uv * bars_percent[bar].red / 100;
	const s64 green_uv = range_uv * bars_percent[bar].green / 100;
	const s64 blue_uv = range_uv * bars_percent[bar].blue / 100;
	const s64 y_uv = (red_uv * Y_FROM_RED + green_uv * Y_FROM_GREEN + blue_uv * Y_FROM_BLUE) /
			 MILLION;

	return (struct encoder_colour){
		.y = uv_to_level(standard->black_uv + y_uv),
		.u = uv_to_level((blue_uv - y_uv) * U_FROM_BLUE / MILLION),
		.v = uv_to_level((red_uv - y_uv) * V_FROM_RED / MILLION),
	};
}

static struct encoder_colour burst_colour(const struct genlock_standard_info *standard)
{
	const s64 peak_uv = standard->burst_uv / 2;
	const s32 diagonal = uv_to_level(peak_uv * SQRT_HALF / MILLION);

	if (standard->colour == GENLOCK_COLOUR_PAL)
		return (struct encoder_colour){ .u = -diagonal, .v = diagonal };
	return (struct encoder_colour){ .u = -uv_to_level(peak_uv) };
}

static s32 span_q16(const struct timebase *timebase, u32 rise_ns)
{
	return timebase_ns_to_q16(timebase, rise_ns * 1000 / SHAPE_RISE_PERMILLE);
}

void encoder_init(struct encoder *encoder, const struct timebase *timebase)
{
	const struct genlock_standard_info *standard = timebase->standard;
	const struct genlock_raster *raster = standard->raster;
	const s32 start_q16 = timebase_ns_to_q16(timebase, raster->picture_start_ns);
	const s32 width_q16 = timebase_line_q16(timebase) - start_q16 -
			      timebase_ns_to_q16(timebase, raster->front_porch_ns);

	/* x - sin(2 pi x) / 2 pi */
	for (u32 i = 0; i <= SHAPE_STEPS; i++) {
		const s64 sin_q30 = fixed_sin_q30(i << (32 - ENCODER_SHAPE_BITS));
		const s64 x_q30 = (s64)i << (30 - ENCODER_SHAPE_BITS);

		encoder->shape_q16[i] = fixed_round(x_q30 - sin_q30 * Q16_ONE / TWO_PI_Q16, 14);
	}
	for (s32 bar = 0; bar < ENCODER_BARS; bar++) {
		encoder->bars[bar] = bar_colour(standard, bar);
		encoder->bar_start_q16[bar] = start_q16 + width_q16 / ENCODER_BARS * bar;
	}
	encoder->sync = (struct encoder_colour){ .y = -uv_to_level(raster->sync_uv) };
	encoder->burst = burst_colour(standard);
	encoder->sync_span_q16 = span_q16(timebase, raster->sync_edge_ns);
	encoder->burst_span_q16 = span_q16(timebase, BURST_EDGE_NS);
	encoder->chroma_span_q16 = span_q16(timebase, CHROMA_EDGE_NS);
	encoder->luma_span_q16 =
		span_q16(timebase, raster->lines == 625 ? LUMA_EDGE_625_NS : LUMA_EDGE_525_NS);
}

void encoder_delay_subcarrier(struct encoder *encoder, u32 delay_q16)
{
	const u32 lag = delay_q16 * (ANGLE_90 / Q16_ONE);

	for (u32 phase = 0; phase < ENCODER_PHASES; phase++)
		encoder->sin_q16[phase] = fixed_round(fixed_sin_q30(phase * ANGLE_45 - lag), 14);
}

static void add_step(struct encoder *encoder, struct encoder_step step)
{
	u32 i = encoder->step_count++;

	for (; i && encoder->steps[i - 1].time_q16 > step.time_q16; i--)
		encoder->steps[i] = encoder->steps[i - 1];
	encoder->steps[i] = step;
}

static void add_pulse(struct encoder *encoder, const struct pulse *pulse,
		      struct encoder_colour colour, s32 span)
{
	add_step(encoder, (struct encoder_step){ pulse->start_q16, colour, span, span });
	add_step(encoder, (struct encoder_step){ pulse->end_q16, blanking, span, span });
}

static void add_picture_step(struct encoder *encoder, s32 time_q16, struct encoder_colour colour)
{
	const s32 luma_q16 = encoder->luma_span_q16, chroma_q16 = encoder->chroma_span_q16;

	add_step(encoder, (struct encoder_step){ time_q16, colour, luma_q16, chroma_q16 });
}

static void add_picture(struct encoder *encoder, const struct line_pulses *line,
			enum genlock_pattern pattern)
{
	/* Black is the last bar, stretched over the whole line. */
	const u32 first = pattern == GENLOCK_PATTERN_BARS ? 0 : ENCODER_BARS - 1;
	s32 start_q16 = line->picture_start_q16;

	for (u32 bar = first; bar < ENCODER_BARS; bar++) {
		s32 end_q16 = line->picture_end_q16;

		if (bar + 1 < ENCODER_BARS)
			end_q16 = min(end_q16, line->zero_h_q16 + encoder->bar_start_q16[bar + 1]);
		if (end_q16 > start_q16) {
			add_picture_step(encoder, start_q16, encoder->bars[bar]);
			start_q16 = end_q16;
		}
	}
	add_picture_step(encoder, line->picture_end_q16, blanking);
}

void encoder_plan_line(struct encoder *encoder, const struct line_pulses *line,
		       enum genlock_pattern pattern)
{
	encoder->step_count = 0;
	for (u32 i = 0; i < line->count; i++) {
		const struct pulse *pulse = &line->pulses[i];

		if (pulse->signal == CARD_LOGIC_SYNC)
			add_pulse(encoder, pulse, encoder->sync, encoder->sync_span_q16);
		else if (pulse->signal == CARD_LOGIC_BURST_FLAG)
			add_pulse(encoder, pulse, encoder->burst, encoder->burst_span_q16);
	}
	if (line->picture_start_q16 < line->picture_end_q16)
		add_picture(encoder, line, pattern);
	for (u32 i = 0; line->inverts_v && i < encoder->step_count; i++)
		encoder->steps[i].colour.v = -encoder->steps[i].colour.v;
}

/* The samples that one call of encoder_render() writes. */
struct canvas {
	s16 *dac;
	s32 count;
	s32 time_q16;
	u32 phase;
};

/* The first sample at or after a time, or the nearer end of the canvas. */
static s32 sample_at(const struct canvas *canvas, s32 time_q16)
{
	const s32 sample = (time_q16 - canvas->time_q16 + SAMPLE_Q16 - 1) / SAMPLE_Q16;

	return clamp(sample, 0, canvas->count);
}

/* One cycle of a colour, from the canvas's first sample. */
static void modulate(const struct encoder *encoder, const struct canvas *canvas,
		     struct encoder_colour colour, s32 cycle[ENCODER_PHASES])
{
	for (u32 i = 0; i < ENCODER_PHASES; i++) {
		const u32 phase = canvas->phase + i;
		const s64 sin_q16 = encoder->sin_q16[phase % ENCODER_PHASES];
		const s64 cos_q16 = encoder->sin_q16[(phase + ENCODER_PHASES / 4) % ENCODER_PHASES];

		cycle[i] = colour.y + (s32)fixed_round(colour.u * sin_q16 + colour.v * cos_q16, 16);
	}
}

static void fill(const struct encoder *encoder, const struct canvas *canvas, s32 from, s32 to,
		 struct encoder_colour colour)
{
	s32 cycle[ENCODER_PHASES];
	s16 codes[ENCODER_PHASES];

	if (from >= to)
		return;
	modulate(encoder, canvas, colour, cycle);
	for (u32 i = 0; i < ENCODER_PHASES; i++)
		codes[i] = (s16)fixed_round(cycle[(from + i) % ENCODER_PHASES], COLOUR_BITS);
	for (; from + ENCODER_PHASES <= to; from += ENCODER_PHASES)
		memcpy(canvas->dac + from, codes, sizeof(codes));
	memcpy(canvas->dac + from, codes, (to - from) * sizeof(*codes));
}

/* Adds the difference between a shaped change and the abrupt one that fill() left. */
static void shape(const struct encoder *encoder, const struct canvas *canvas, s32 centre_q16,
		  s32 span, struct encoder_colour change)
{
	const s32 start_q16 = centre_q16 - span / 2;
	const s32 from = sample_at(canvas, start_q16);
	const s32 to = sample_at(canvas, start_q16 + span);
	s32 cycle[ENCODER_PHASES];
	s64 scale_q16;

	if (from >= to || !(change.y || change.u || change.v))
		return;
	scale_q16 = ((s64)SHAPE_STEPS << 32) / span;
	modulate(encoder, canvas, change, cycle);
	for (s32 i = from; i < to; i++) {
		const s32 time_q16 = canvas->time_q16 + i * SAMPLE_Q16;
		const s32 address_q16 = (s32)((time_q16 - start_q16) * scale_q16 >> 16);
		const s32 *rom = &encoder->shape_q16[address_q16 >> 16];
		s64 part_q16 = rom[0] + ((rom[1] - rom[0]) * (address_q16 % Q16_ONE) >> 16);

		if (time_q16 >= centre_q16)
			part_q16 -= Q16_ONE;
		canvas->dac[i] += fixed_round(part_q16 * cycle[i % ENCODER_PHASES],
					      16 + COLOUR_BITS);
	}
}

void encoder_render(const struct encoder *encoder, s32 time_q16, u32 phase, s16 *dac, u32 count)
{
	const struct canvas canvas = { dac, (s32)count, time_q16, phase };
	struct encoder_colour last = blanking;
	s32 from = 0;

	for (u32 i = 0; i < encoder->step_count; i++) {
		const s32 to = sample_at(&canvas, encoder->steps[i].time_q16);

		fill(encoder, &canvas, from, to, last);
		from = to;
		last = encoder->steps[i].colour;
	}
	fill(encoder, &canvas, from, canvas.count, blanking);

	for (u32 i = 0; i < encoder->step_count; i++) {
		const struct encoder_step *step = &encoder->steps[i];
		const struct encoder_colour luma = { .y = step->colour.y - last.y };
		const struct encoder_colour chroma = {
			.u = step->colour.u - last.u,
			.v = step->colour.v - last.v,
		};

		shape(encoder, &canvas, step->time_q16, step->luma_span_q16, luma);
		shape(encoder, &canvas, step->time_q16, step->chroma_span_q16, chroma);
		last = step->colour;
	}
}
