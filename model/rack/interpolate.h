/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Band-limited interpolation between evenly spaced samples. */
#ifndef GENLOCK_MODEL_RACK_INTERPOLATE_H
#define GENLOCK_MODEL_RACK_INTERPOLATE_H

#include "model/rack/wide.h"

#define INTERPOLATE_TAPS	16
#define STREAM_WINDOW		16384

/* Tap @offset, in samples from the centre, of a low-pass filter that is 6 dB down at @cutoff. */
double rack_kaiser_sinc(double offset, double cutoff, u32 taps, double beta);

/*
 * The waveform at @position, @position + @step and so on, in samples from
 * @samples. It reads INTERPOLATE_TAPS / 2 samples either side.
 */
void rack_interpolate(const float *samples, double position, double step, u32 count, float *out);

/* An endless series of samples, of which a window is kept. */
struct rack_stream {
	void (*fill)(void *context, s64 first, u32 count, float *samples);
	void *context;
	double rate_hz;
	s64 first;
	u32 count;
	float window[STREAM_WINDOW];
};

/* Sample 0 is at time 0. */
void rack_stream_render(struct rack_stream *stream, struct instants at, float *out);

#endif
