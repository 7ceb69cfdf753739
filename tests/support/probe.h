/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A rack with no card in it, for the rack's own tests. A rack is given as a
 * format and its arguments, and its paths are relative to a scratch directory
 * that goes when the program ends. Whatever goes wrong fails the running test.
 */
#ifndef GENLOCK_TESTS_SUPPORT_PROBE_H
#define GENLOCK_TESTS_SUPPORT_PROBE_H

#include <stdlib.h>

#include "model/rack/rack.h"
#include "tests/support/near.h"

void probe_assert_contains(const char *text, const char *part);

/* Of a scratch file. The result lasts until the next call. */
const char *probe_path(const char *name);
void probe_write(const char *name, const void *data, size_t bytes);
/* A NUL follows the contents. The caller frees them. */
void *probe_read(const char *name, size_t *bytes);

/* Of a file that "make signals" provides; skips the test if it is a recording and absent. */
const char *probe_signal(const char *name);

bool probe_parse(struct rack_config *config, const char *text, char error[RACK_ERROR_BYTES]);
__printf(2, 3) void probe_config(struct rack_config *config, const char *format, ...);

/* Started, in slot 0. */
__printf(1, 2) struct rack *probe_open(const char *format, ...);
void probe_close(struct rack *rack);

/* The volts at a [reference] with these keys. The caller frees them. */
__printf(4, 5) float *probe_volts(double start_s, double rate_hz, size_t count, const char *keys,
				  ...);
float *probe_source_volts(const struct rack_source_config *source, double start_s, double rate_hz,
			  size_t count);

/* The part of a waveform at one frequency: peak * sin(2 pi (f t + degrees / 360)). */
struct probe_tone {
	double peak;
	double degrees;
	double worst_rest;		/* the most by which a sample differs from that sine */
};

/* @cycles is the frequency, in cycles a sample. */
struct probe_tone probe_tone(const float *samples, size_t count, double cycles);

/* One converter that fires steadily on the crystal. The callback may move its next instant. */
struct probe_clock {
	struct card_pins pins;
	struct converter_run run;
	u64 fired;
	void (*fire)(struct probe_clock *clock);
	void *context;
};

struct probe_clock probe_clock(struct rack *rack, double rate_hz, u32 run_samples,
			       void (*fire)(struct probe_clock *clock), void *context);
/* Returns what rack_run() does. @clock may be NULL. */
bool probe_run(struct rack *rack, struct probe_clock *clock, double until_s);

#endif
