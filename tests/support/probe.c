// SPDX-License-Identifier: GPL-2.0-or-later
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "model/rack/feed.h"
#include "tests/support/probe.h"

#define TEXT_BYTES	8192

static char scratch[PATH_MAX / 2];

void probe_assert_contains(const char *text, const char *part)
{
	if (!strstr(text, part))
		fail_msg("\"%s\" lacks \"%s\"", text, part);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	return remove(path);
}

static void remove_scratch(void)
{
	nftw(scratch, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

static const char *scratch_directory(void)
{
	if (!*scratch) {
		snprintf(scratch, sizeof(scratch), "%s/genlock-probe-XXXXXX",
			 getenv("TMPDIR") ?: "/tmp");
		assert_non_null(mkdtemp(scratch));
		atexit(remove_scratch);
	}
	return scratch;
}

const char *probe_path(const char *name)
{
	static char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", scratch_directory(), name);
	return path;
}

void probe_write(const char *name, const void *data, size_t bytes)
{
	FILE *file = fopen(probe_path(name), "we");

	assert_non_null(file);
	assert_int_equal(fwrite(data, 1, bytes, file), bytes);
	assert_int_equal(fclose(file), 0);
}

void *probe_read(const char *name, size_t *bytes)
{
	FILE *file = fopen(probe_path(name), "re");
	struct stat status;
	void *data;

	assert_non_null(file);
	assert_int_equal(fstat(fileno(file), &status), 0);
	data = calloc(1, status.st_size + 1);
	assert_non_null(data);
	*bytes = fread(data, 1, status.st_size, file);
	fclose(file);
	return data;
}

const char *probe_signal(const char *name)
{
	static char path[PATH_MAX];
	char relative[PATH_MAX];

	snprintf(relative, sizeof(relative), "%s/signals/%s", getenv("GENLOCK_BUILD") ?: "build",
		 name);
	if (realpath(relative, path))
		return path;
	if (!strstr(name, "hacktv") && access("../shared/recordings", F_OK))
		skip();
	fail_msg("%s is missing; run make signals", relative);
	return "";
}

bool probe_parse(struct rack_config *config, const char *text, char error[RACK_ERROR_BYTES])
{
	return rack_config_parse(config, text, scratch_directory(), error, RACK_ERROR_BYTES);
}

void probe_config(struct rack_config *config, const char *format, ...)
{
	char text[TEXT_BYTES], error[RACK_ERROR_BYTES];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	if (!probe_parse(config, text, error))
		fail_msg("%s", error);
}

struct rack *probe_open(const char *format, ...)
{
	char text[TEXT_BYTES], error[RACK_ERROR_BYTES];
	struct rack_config config;
	struct rack *rack;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	probe_config(&config, "%s", text);
	rack = rack_create(&config, 0, error, sizeof(error));
	rack_config_free(&config);
	if (!rack)
		fail_msg("%s", error);
	rack_start(rack);
	return rack;
}

void probe_close(struct rack *rack)
{
	char error[RACK_ERROR_BYTES];

	if (!rack_destroy(rack, error, sizeof(error)))
		fail_msg("%s", error);
}

float *probe_source_volts(const struct rack_source_config *source, double start_s, double rate_hz,
			  size_t count)
{
	struct rack_fault fault = { 0 };
	struct rack_feed *feed = rack_feed_create(source, 1, &fault);
	float *volts = calloc(count, sizeof(*volts));

	assert_non_null(volts);
	for (size_t done = 0; feed && done < count; done += FEED_MAX_INSTANTS) {
		const struct instants at = {
			.first = wide_add(wide_of(start_s), (double)done / rate_hz),
			.period = 1 / rate_hz,
			.count = (u32)min(count - done, (size_t)FEED_MAX_INSTANTS),
		};

		rack_feed_render(feed, at, volts + done);
	}
	rack_feed_destroy(feed);
	if (fault.failed)
		fail_msg("%s", fault.text);
	return volts;
}

float *probe_volts(double start_s, double rate_hz, size_t count, const char *keys, ...)
{
	struct rack_config config;
	char text[TEXT_BYTES];
	float *volts;
	va_list arguments;

	va_start(arguments, keys);
	vsnprintf(text, sizeof(text), keys, arguments);
	va_end(arguments);
	probe_config(&config, "[reference]\n%s", text);
	volts = probe_source_volts(&config.source[0], start_s, rate_hz, count);
	rack_config_free(&config);
	return volts;
}

/* By least squares, which needs no whole number of cycles. */
struct probe_tone probe_tone(const float *samples, size_t count, double cycles)
{
	double ss = 0, sc = 0, cc = 0, ys = 0, yc = 0, u, v, worst = 0;

	for (size_t i = 0; i < count; i++) {
		const double angle = 2 * M_PI * cycles * (double)i;
		const double s = sin(angle), c = cos(angle);

		ss += s * s;
		sc += s * c;
		cc += c * c;
		ys += samples[i] * s;
		yc += samples[i] * c;
	}
	u = (ys * cc - yc * sc) / (ss * cc - sc * sc);
	v = (yc * ss - ys * sc) / (ss * cc - sc * sc);
	for (size_t i = 0; i < count; i++) {
		const double angle = 2 * M_PI * cycles * (double)i;

		worst = fmax(worst, fabs(samples[i] - u * sin(angle) - v * cos(angle)));
	}
	return (struct probe_tone){ hypot(u, v), atan2(v, u) * 180 / M_PI, worst };
}

struct probe_clock probe_clock(struct rack *rack, double rate_hz, u32 run_samples,
			       void (*fire)(struct probe_clock *clock), void *context)
{
	return (struct probe_clock){
		.pins = rack_pins(rack),
		.run = { .period_q32 = llround(ldexp(1e9 / rate_hz, 32)), .count = run_samples },
		.fire = fire,
		.context = context,
	};
}

static void run_clock(void *context, u64 crystal_ns)
{
	struct probe_clock *clock = context;
	struct converter_run *run = clock ? &clock->run : NULL;

	while (run && (s64)((crystal_ns << 32) - run->first_q32 -
			    run->count * run->period_q32) >= 0) {
		clock->fire(clock);
		clock->fired += run->count;
		run->first_q32 += run->count * run->period_q32;
	}
}

bool probe_run(struct rack *rack, struct probe_clock *clock, double until_s)
{
	return rack_run(rack, llround(until_s * 1e9), run_clock, clock);
}
