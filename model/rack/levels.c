// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Short stretches from all over the file are sliced at several heights. A line
 * counts if a pulse of sync's width has another one a line later. Each gives
 * the mean of its tip and of its back porch, away from the edges, and the
 * medians of those decide. So neither the picture, the shape of the edges, nor
 * noise, dropouts or a blank lead-in matter.
 */
#include <stdlib.h>

#include "common/standards.h"
#include "model/rack/levels.h"
#include "model/rack/wide.h"

#define STRETCH_US	4000
#define STRETCHES	64
#define ENOUGH_LINES	500
#define MAX_LINES	(ENOUGH_LINES + STRETCH_US / 50)
/* Faster files are averaged down to between this rate and twice that. */
#define WORK_RATE_HZ	13e6
#define MAX_PER_US	26
#define MAX_POINTS	(STRETCH_US * MAX_PER_US)
#define READ_SAMPLES	4096U
/* A prime, so that it is in step with no pattern. */
#define SURVEY_STRIDE	23

struct survey {
	double per_us;
	u32 decimation;
	u32 points;
	float raw[MAX_POINTS];
	float smooth[MAX_POINTS];
	float sorted[MAX_POINTS / SURVEY_STRIDE + 1];

	u32 lines;
	float blanking[MAX_LINES];
	float sync[MAX_LINES];
	float period_us[MAX_LINES];
};

static int compare(const void *a, const void *b)
{
	return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static float median(float *values, u32 count)
{
	qsort(values, count, sizeof(*values), compare);
	return values[count / 2];
}

static void read_stretch(struct survey *survey, const struct rack_samples *samples, s64 first)
{
	const u32 total = survey->points * survey->decimation;
	float chunk[READ_SAMPLES];

	memset(survey->raw, 0, sizeof(survey->raw));
	for (u32 done = 0; done < total; done += READ_SAMPLES) {
		const u32 count = min(total - done, READ_SAMPLES);

		rack_samples_read(samples, first + done, count, chunk);
		for (u32 i = 0; i < count; i++)
			survey->raw[(done + i) / survey->decimation] +=
				chunk[i] / (float)survey->decimation;
	}
}

/* A mean over a microsecond leaves little of chroma and noise. */
static void smooth_stretch(struct survey *survey)
{
	const u32 reach = (u32)(survey->per_us / 2);

	for (u32 i = 0; i < survey->points; i++) {
		const u32 first = i > reach ? i - reach : 0;
		const u32 end = min(i + reach + 1, survey->points);
		float sum = 0;

		for (u32 j = first; j < end; j++)
			sum += survey->raw[j];
		survey->smooth[i] = sum / (float)(end - first);
	}
}

/* The weights fall to nothing at both ends, so the burst averages out. */
static float mean_level(const struct survey *survey, u32 edge, double from_us, double to_us)
{
	const u32 first = edge + (u32)lround(from_us * survey->per_us);
	const u32 count = (u32)ceil((to_us - from_us) * survey->per_us);
	double sum = 0, weights = 0;

	for (u32 i = 0; i < count; i++) {
		const double weight = (i + 0.5) * (count - i - 0.5);

		sum += weight * weight * survey->raw[first + i];
		weights += weight * weight;
	}
	return (float)(sum / weights);
}

/* Counts the lines that this height finds, and if @keep is set, measures them. */
static u32 slice(struct survey *survey, float height, bool keep)
{
	u32 found = 0, fell = 0, previous = 0;

	for (u32 i = 1; i < survey->points; i++) {
		const bool low = survey->smooth[i] < height;
		const bool was_low = survey->smooth[i - 1] < height;
		double width_us, period_us;

		if (low == was_low)
			continue;
		if (low) {
			fell = i;
			continue;
		}
		width_us = (i - fell) / survey->per_us;
		if (!fell || width_us < 3.5 || width_us > 6)
			continue;
		period_us = (fell - previous) / survey->per_us;
		if (previous && period_us > 58 && period_us < 70) {
			found++;
			if (keep) {
				const float porch = mean_level(survey, previous, 5.6, 8.8);

				survey->blanking[survey->lines] = porch;
				survey->sync[survey->lines] =
					porch - mean_level(survey, previous, 1, 3.6);
				survey->period_us[survey->lines++] = (float)period_us;
			}
		}
		previous = fell;
	}
	return found;
}

static void survey_stretch(struct survey *survey)
{
	/* From the sync tips to the brightest parts: the first suits black, the others pictures. */
	static const float heights[] = { 0.5F, 0.25F, 0.15F, 0.08F };
	u32 count = 0, most = 0;
	float tip, top, best = 0;

	smooth_stretch(survey);
	for (u32 i = 0; i < survey->points; i += SURVEY_STRIDE)
		survey->sorted[count++] = survey->smooth[i];
	qsort(survey->sorted, count, sizeof(float), compare);
	tip = survey->sorted[count * 3 / 100];
	top = survey->sorted[count * 9 / 10];
	for (u32 i = 0; i < ARRAY_SIZE(heights); i++) {
		const float height = tip + heights[i] * (top - tip);
		const u32 found = slice(survey, height, false);

		if (found > most) {
			most = found;
			best = height;
		}
	}
	/* Noise makes a line now and then; video makes most of them. */
	if (most && most >= survey->points / survey->per_us / 64 / 4)
		slice(survey, best, true);
}

/* The raster whose line period is nearer. A mean has finer steps than the samples. */
static const struct genlock_raster *raster_of(struct survey *survey)
{
	const struct genlock_raster *pal = genlock_standard(GENLOCK_STD_PAL)->raster;
	const struct genlock_raster *ntsc = genlock_standard(GENLOCK_STD_NTSC)->raster;
	const double between_us = 0.5e6 * pal->line_hz.den / pal->line_hz.num +
				  0.5e6 * ntsc->line_hz.den / ntsc->line_hz.num;
	double sum_us = 0;

	for (u32 i = 0; i < survey->lines; i++)
		sum_us += survey->period_us[i];
	return sum_us / survey->lines > between_us ? pal : ntsc;
}

bool rack_find_levels(struct rack_samples *samples, double rate_hz)
{
	struct survey *survey = rack_allocate(samples->fault, sizeof(*survey));
	float sync = 0;
	s64 spare;

	if (!survey)
		return false;
	survey->decimation = max((u32)(rate_hz / WORK_RATE_HZ), 1U);
	survey->per_us = rate_hz / survey->decimation / 1e6;
	survey->points = (u32)min((s64)(STRETCH_US * survey->per_us),
				  samples->count / survey->decimation);
	spare = samples->count - (s64)survey->points * survey->decimation;
	for (u32 i = 0; i < STRETCHES && survey->points && survey->lines < ENOUGH_LINES; i++) {
		/* Steps of the golden ratio cover the file evenly, however few are taken. */
		read_stretch(survey, samples,
			     (s64)((double)spare * wide_of(i * 0.618034).fraction));
		survey_stretch(survey);
	}
	if (survey->lines)
		sync = median(survey->sync, survey->lines);
	if (sync > 0) {
		samples->zero = median(survey->blanking, survey->lines);
		samples->scale = (float)raster_of(survey)->sync_uv * 1e-6F / sync;
	} else {
		rack_fault_set(samples->fault, samples->name.line,
			       "found no line sync in %s at %.9g samples a second; %s",
			       samples->name.path, rate_hz,
			       "check the rate and the format, and that it is baseband video");
	}
	free(survey);
	return !samples->fault->failed;
}
