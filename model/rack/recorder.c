// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Sample n of a recording is the voltage at n / rate. A source can be asked
 * for that. An output is known only at its DAC's instants, so its runs wait
 * until the interpolator has the samples that follow them: the file is written
 * late, but the waveform in it is not delayed.
 */
#include <stdint.h>

#include "model/rack/kernels.h"
#include "model/rack/recorder.h"

#define HISTORY		(INTERPOLATE_TAPS / 2)
/* A jam may hold the DAC's clock back by two periods. A longer gap is silence. */
#define MAX_GAP_PERIODS	2.01
/* Less than this is rounding, or a change of frequency. */
#define MIN_GAP_PERIODS	1e-3
#define LOOK_AHEAD	(INTERPOLATE_TAPS / 2 + 2)
/* So that 0.1 s at 27 MS/s is 2,700,000 samples, however the product is rounded. */
#define SLACK_SAMPLES	1e-4

/* The first sample at or after @time. */
static s64 sample_from(const struct rack_recorder *recorder, struct wide time)
{
	return wide_add(wide_times(time, recorder->rate_hz), -SLACK_SAMPLES).whole + 1;
}

bool rack_recorder_open(struct rack_recorder *recorder, const struct rack_recording *config,
			struct rack_fault *fault)
{
	if (!config->name.path)
		return true;
	recorder->rate_hz = config->rate_hz;
	recorder->next = sample_from(recorder, wide_of(config->start_s));
	recorder->end = INT64_MAX;
	if (config->seconds)
		recorder->end = recorder->next + sample_from(recorder, wide_of(config->seconds));
	return rack_sink_open(&recorder->sink, &config->name, fault);
}

bool rack_recorder_is_due(const struct rack_recorder *recorder, double time_s)
{
	return !rack_recorder_is_done(recorder) &&
	       (double)recorder->next <= time_s * recorder->rate_hz;
}

/* The next of the instants to record before @until; none once they are all done. */
static struct instants due(const struct rack_recorder *recorder, struct wide until)
{
	const s64 count = min(sample_from(recorder, until), recorder->end) - recorder->next;

	if (count <= 0)
		return (struct instants){ 0 };
	return (struct instants){
		.first = wide_over(recorder->next, recorder->rate_hz),
		.period = 1 / recorder->rate_hz,
		.count = (u32)min(count, (s64)FEED_MAX_INSTANTS),
	};
}

static void write_volts(struct rack_recorder *recorder, const float *volts, u32 count)
{
	u32 words[FEED_MAX_INSTANTS];

	memcpy(words, volts, count * sizeof(*words));
	for (u32 i = 0; i < count; i++)
		words[i] = htole32(words[i]);
	rack_sink_write(&recorder->sink, words, count * sizeof(*words));
	recorder->next += count;
}

/* Without a feed, silence. */
void rack_record_feed(struct rack_recorder *recorder, struct rack_feed *feed, struct wide until)
{
	float volts[FEED_MAX_INSTANTS];

	for (struct instants at = due(recorder, until); at.count; at = due(recorder, until)) {
		if (feed)
			rack_feed_render(feed, at, volts);
		else
			memset(volts, 0, at.count * sizeof(*volts));
		write_volts(recorder, volts, at.count);
	}
}

/* Records up to @until from @samples, of which the first is at @first. */
static void reconstruct(struct rack_recorder *recorder, const float *samples, struct wide first,
			double period, struct wide until)
{
	float volts[FEED_MAX_INSTANTS];

	for (struct instants at = due(recorder, until); at.count; at = due(recorder, until)) {
		const double position = wide_minus(at.first, first) / period;

		rack_interpolate(samples - 1, max(position + 1, 0.0), at.period / period, at.count,
				 volts);
		write_volts(recorder, volts, at.count);
	}
}

/* Where the clock was shifted, the run's last period is as long as it takes to reach the next. */
static void retire_run(struct rack_recorder *recorder, struct rack_dac *dac)
{
	const struct instants *run = &dac->runs[0];
	const float *samples = dac->volts + HISTORY;
	const struct wide last = wide_add(run->first, (run->count - 1) * run->period);
	const struct wide next = dac->runs[1].first;
	const double gap = wide_minus(next, last) / run->period - 1;

	if (fabs(gap) < MIN_GAP_PERIODS || gap < MIN_GAP_PERIODS - 1) {
		reconstruct(recorder, samples, run->first, run->period, next);
	} else {
		reconstruct(recorder, samples, run->first, run->period, last);
		if (gap < MAX_GAP_PERIODS)
			reconstruct(recorder, samples + run->count - 1, last,
				    (1 + gap) * run->period, next);
		else
			rack_record_feed(recorder, NULL, next);
	}
	dac->samples -= run->count;
	memmove(dac->volts, dac->volts + run->count, (HISTORY + dac->samples) * sizeof(float));
	memmove(dac->runs, dac->runs + 1, --dac->run_count * sizeof(*dac->runs));
}

VECTORISED static void to_volts(const s16 *restrict codes, size_t count, float *restrict volts)
{
	for (size_t i = 0; i < count; i++)
		volts[i] = (float)codes[i] * (1.0F / CARD_DAC_CODES_PER_VOLT);
}

void rack_record_dac(struct rack_recorder *recorder, struct rack_dac *dac, struct instants at,
		     const s16 *codes)
{
	if (!at.count || rack_recorder_is_done(recorder))
		return;
	if (!dac->run_count)
		rack_record_feed(recorder, NULL, at.first);
	to_volts(codes, at.count, dac->volts + HISTORY + dac->samples);
	dac->samples += at.count;
	dac->runs[dac->run_count++] = at;
	while (dac->samples - dac->runs[0].count >= LOOK_AHEAD)
		retire_run(recorder, dac);
}

void rack_record_dac_end(struct rack_recorder *recorder, struct rack_dac *dac)
{
	const struct instants *run = &dac->runs[0];
	const s32 complete = (s32)dac->samples - LOOK_AHEAD;

	if (complete > 0)
		reconstruct(recorder, dac->volts + HISTORY, run->first, run->period,
			    wide_add(run->first, complete * run->period));
}
