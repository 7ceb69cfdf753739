// SPDX-License-Identifier: GPL-2.0-or-later
#include "model/card/decoder.h"

#define WIDTH		GENLOCK_PICTURE_WIDTH
/* Pixels either side of the picture, for the chroma filter. */
#define MARGIN		(DECODER_CHROMA_TAPS / 2)
#define SPAN		(WIDTH + 2 * MARGIN)

#define PIXEL_HZ	13500000
#define CHROMA_HZ	1300000

/* Inside the decoder, black is 0 and one code of luma is 1 << CODE_BITS. */
#define CODE_BITS	4
#define BLACK_CODE	16
#define LUMA_CODES	219
#define GREY_CODE	128
/* Far beyond any picture, and low enough that twice it fits 16 bits. */
#define SIGNAL_LIMIT	12000

/* Codes of Cb for U, and of Cr for V, of one code of luma: 224 / 219 / (1.772 x 0.4921) ... */
#define CB_PER_U_Q12	4804
/* ... and 224 / 219 / (1.402 x 0.8773). */
#define CR_PER_V_Q12	3406
#define MAX_CHROMA_GAIN	8

/*
 * A low-pass filter with a gain of exactly 1: a sinc in a Blackman window.
 * Its centre is @centre_q16 taps from the first, and its cut-off a fraction of the tap rate.
 */
static void design_low_pass(s16 *taps_q14, s32 count, s64 centre_q16, s64 cutoff_q16)
{
	const s64 window_q16 = (count / 2 * 2 + count % 2 * 2) * (s64)Q16_ONE;
	s64 shape[DECODER_CHROMA_TAPS + DECODER_RESAMPLER_TAPS];
	s64 total = 0, sum = 0, given = 0;

	for (s32 i = 0; i < count; i++) {
		/* Never quite 0, where the sinc is a limit. */
		s64 x_q16 = ((s64)i * Q16_ONE - centre_q16) | 16;
		u32 turn = (u32)(x_q16 * (1LL << 32) / window_q16);
		s64 window_q30 = (42LL * Q30_ONE + 50LL * fixed_cos_q30(turn) +
				  8LL * fixed_cos_q30(2 * turn)) / 100;

		shape[i] =
			fixed_sin_q30((u32)(x_q16 * cutoff_q16)) * window_q30 / x_q16 / (1 << 16);
		total += shape[i];
	}
	/* Rounding the running sum keeps the rounding errors from adding up. */
	for (s32 i = 0; i < count; i++) {
		sum += shape[i];
		taps_q14[i] = (s16)((sum * (1 << 14) + total / 2) / total - given);
		given += taps_q14[i];
	}
}

void decoder_init(struct decoder *decoder, const struct sampler *sampler)
{
	const s64 cutoff_q16 = (s64)min_t(u32, sampler->rate_hz, PIXEL_HZ) * Q16_ONE /
			       (2LL * sampler->rate_hz);

	memset(decoder, 0, sizeof(*decoder));
	decoder->standard = genlock_standard(sampler->standard);
	for (s64 phase = 0; phase < 1 << DECODER_PHASE_BITS; phase++)
		design_low_pass(decoder->resampler_q14[phase], DECODER_RESAMPLER_TAPS,
				(DECODER_RESAMPLER_TAPS / 2 - 1) * (s64)Q16_ONE +
				((2 * phase + 1) << (15 - DECODER_PHASE_BITS)), cutoff_q16);
	design_low_pass(decoder->chroma_filter_q14, DECODER_CHROMA_TAPS, MARGIN * (s64)Q16_ONE,
			(s64)CHROMA_HZ * Q16_ONE / PIXEL_HZ);
}

/* Resamples, clamps and scales. */
static inline void to_pixels(const struct decoder *decoder, const s16 *samples, u64 place_q32,
			     u64 pitch_q32, const struct decoder_job *job, s16 *pixels)
{
	const struct genlock_standard_info *standard = decoder->standard;
	const s64 sync_uv = standard->raster->sync_uv;
	const s64 range_uv = standard->raster->white_uv - standard->black_uv;
	const s32 black_q2 = (s32)((job->line->blanking_q8 +
				    job->sync_q8 * (s64)standard->black_uv / sync_uv) / 64);
	const s32 gain_q12 = (s32)(((s64)LUMA_CODES << (CODE_BITS + 8 + 12)) * sync_uv /
				   (range_uv * job->sync_q8));
	const s32 limit_q2 = (SIGNAL_LIMIT << 14) / max(gain_q12, 1);
	s32 sums_q14[SPAN];

	for (size_t i = 0; i < SPAN; i++, place_q32 += pitch_q32) {
		const s16 *taps =
			decoder->resampler_q14[(u32)place_q32 >> (32 - DECODER_PHASE_BITS)];
		const s16 *from =
			samples + upper_32_bits(place_q32) - (DECODER_RESAMPLER_TAPS / 2 - 1);
		s32 sum = 0;

		/* As a loop it becomes one vector instruction; unrolled, it does not. */
#pragma GCC unroll 1
		for (size_t j = 0; j < DECODER_RESAMPLER_TAPS; j++)
			sum += taps[j] * from[j];
		sums_q14[i] = sum;
	}
	for (size_t i = 0; i < SPAN; i++) {
		s32 level_q2 = clamp((sums_q14[i] >> 12) - black_q2, -limit_q2, limit_q2);

		pixels[i] = (s16)((level_q2 * gain_q12 + (1 << 13)) >> 14);
	}
}

static inline void demodulate(const struct decoder *decoder, const s16 *pixels,
			      const s16 *carrier_q14, s16 *baseband)
{
	s16 product[SPAN];

	for (size_t i = 0; i < SPAN; i++)
		product[i] = (s16)((pixels[i] * carrier_q14[i] + (1 << 12)) >> 13);
	for (size_t i = 0; i < WIDTH; i++) {
		s32 sum = 1 << 13;

#pragma GCC unroll 19
		for (size_t j = 0; j < DECODER_CHROMA_TAPS; j++)
			sum += decoder->chroma_filter_q14[j] * product[i + j];
		baseband[i] = (s16)(sum >> 14);
	}
}

/* Leaves luma in @pixels. */
static inline void separate(const struct decoder *decoder, u32 angle, u32 step, s16 *pixels,
			    s16 *u, s16 *v)
{
	s16 sin_q14[SPAN], cos_q14[SPAN];

	for (size_t i = 0; i < SPAN; i++, angle += step) {
		struct sine_pair pair = fixed_sine(angle);

		sin_q14[i] = pair.sin_q14;
		cos_q14[i] = pair.cos_q14;
	}
	demodulate(decoder, pixels, sin_q14, u);
	demodulate(decoder, pixels, cos_q14, v);
	for (size_t i = 0; i < WIDTH; i++) {
		s32 chroma_q14 = u[i] * sin_q14[i + MARGIN] + v[i] * cos_q14[i + MARGIN];

		pixels[i + MARGIN] = (s16)(pixels[i + MARGIN] - ((chroma_q14 + (1 << 13)) >> 14));
	}
}

static inline void pal_delay_line(struct decoder *decoder, const struct decoder_job *job, s16 *u,
				  s16 *v)
{
	const bool follows = job->line->number == decoder->last_number + 1;
	const s32 sign = job->carrier.v_inverted ? -1 : 1;

	for (size_t i = 0; i < WIDTH; i++) {
		s16 this_u = u[i], this_v = (s16)(sign * v[i]);

		u[i] = (s16)(follows ? (this_u + decoder->last_u[i]) >> 1 : this_u);
		v[i] = (s16)(follows ? (this_v + decoder->last_v[i]) >> 1 : this_v);
		decoder->last_u[i] = this_u;
		decoder->last_v[i] = this_v;
	}
	decoder->last_number = job->line->number;
}

/* What brings the burst, and with it all chroma, to its proper size beside sync. */
static s32 chroma_gain_q12(const struct decoder *decoder, const struct decoder_job *job)
{
	const struct genlock_standard_info *standard = decoder->standard;

	return (s32)min(((s64)job->sync_q8 * standard->burst_uv << 12) /
			(2LL * job->burst_q8 * standard->raster->sync_uv),
			(s64)MAX_CHROMA_GAIN << 12);
}

/* Codes 0 and 255 are BT.601's timing references. */
static inline u8 to_code(s32 value, s32 zero, u32 bits)
{
	return (u8)clamp(zero + ((value + (1 << (bits - 1))) >> bits), 1, 254);
}

static inline void pack(const s16 *luma, const s16 *u, const s16 *v, s32 gain_q12, bool yuyv,
			u8 *row)
{
	const s32 cb_q12 = gain_q12 * CB_PER_U_Q12 >> 12;
	const s32 cr_q12 = gain_q12 * CR_PER_V_Q12 >> 12;

	for (size_t i = 0; i < WIDTH / 2; i++) {
		u8 y0 = to_code(luma[2 * i], BLACK_CODE, CODE_BITS);
		u8 y1 = to_code(luma[2 * i + 1], BLACK_CODE, CODE_BITS);
		u8 cb = to_code(u[2 * i] * cb_q12, GREY_CODE, CODE_BITS + 12);
		u8 cr = to_code(v[2 * i] * cr_q12, GREY_CODE, CODE_BITS + 12);

		row[4 * i] = yuyv ? y0 : cb;
		row[4 * i + 1] = yuyv ? cb : y0;
		row[4 * i + 2] = yuyv ? y1 : cr;
		row[4 * i + 3] = yuyv ? cr : y1;
	}
}

void decoder_black_row(bool yuyv, u8 *row)
{
	for (size_t i = 0; i < WIDTH; i++) {
		row[2 * i] = yuyv ? BLACK_CODE : GREY_CODE;
		row[2 * i + 1] = yuyv ? GREY_CODE : BLACK_CODE;
	}
}

__vectorised void decoder_row(struct decoder *decoder, const struct sampler *sampler,
			      const struct decoder_job *job, u8 *row)
{
	const struct genlock_raster *raster = decoder->standard->raster;
	const u64 pitch_q32 = job->length_q32 / raster->pixels_per_line;
	const u64 first_q32 = job->line->edge_q32 + (raster->first_pixel - MARGIN) * pitch_q32;
	const u32 last = upper_32_bits(first_q32 + SPAN * pitch_q32) + DECODER_RESAMPLER_TAPS;
	s16 pixels[SPAN], u[WIDTH] = { 0 }, v[WIDTH] = { 0 };
	s32 gain_q12 = 0;

	/* The next line can come so early that this one's end is not yet sampled. */
	if (!job->sync_q8 || (s32)(last - sampler->index) > 0) {
		decoder_black_row(job->yuyv, row);
		return;
	}
	to_pixels(decoder, sampler_at(sampler, upper_32_bits(first_q32)), (u32)first_q32, pitch_q32,
		  job, pixels);

	if (job->burst_q8) {
		const s64 from_burst_q16 = (s64)(first_q32 - place_of(job->carrier.index)) >> 16;

		separate(decoder,
			 job->carrier.angle + (u32)(from_burst_q16 * job->carrier.step >> 16),
			 (u32)((pitch_q32 >> 8) * job->carrier.step >> 24), pixels, u, v);
		if (decoder->standard->colour == GENLOCK_COLOUR_PAL)
			pal_delay_line(decoder, job, u, v);
		gain_q12 = chroma_gain_q12(decoder, job);
	}
	pack(pixels + MARGIN, u, v, gain_q12, job->yuyv, row);
}
