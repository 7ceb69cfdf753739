// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Opening a recording. It is measured once, in two passes: scope_sync.c finds
 * the pulses, and scope_field.c numbers them and adds the burst. After that,
 * scope_compare.c works on those results and scope_detail.c on single lines.
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/support/scope_internal.h"

#define LINE_625_S	(64 * USEC)
#define LINE_525_S	(286 / 4.5e6)
#define MIN_RATE_HZ	10e6

static const struct scope_standard pal = {
	.lines = 625, .frames = 4, .broad_pulses = 5, .first_broad_line = 1, .pal = true,
	.line_s = LINE_625_S, .subcarrier_hz = 283.75 / LINE_625_S + 25,
	.burst_start_s = 5.6 * USEC, .burst_cycles = 10,
};

static const struct scope_standard pal_nc = {
	.lines = 625, .frames = 4, .broad_pulses = 5, .first_broad_line = 1, .pal = true,
	.line_s = LINE_625_S, .subcarrier_hz = 229.25 / LINE_625_S + 25,
	.burst_start_s = 5.6 * USEC, .burst_cycles = 9,
};

static const struct scope_standard pal_m = {
	.lines = 525, .frames = 4, .broad_pulses = 6, .first_broad_line = 1, .pal = true,
	.line_s = LINE_525_S, .subcarrier_hz = 227.25 / LINE_525_S,
	.burst_start_s = 5.8 * USEC, .burst_cycles = 9,
};

static const struct scope_standard ntsc = {
	.lines = 525, .frames = 2, .broad_pulses = 6, .first_broad_line = 4,
	.line_s = LINE_525_S, .subcarrier_hz = 227.5 / LINE_525_S,
	.burst_start_s = 19 * LINE_525_S / 227.5, .burst_cycles = 9,
};

const struct scope_standard *scope_standard(u32 standard)
{
	static const struct scope_standard *const standards[] = {
		[GENLOCK_STD_PAL] = &pal,
		[GENLOCK_STD_NTSC] = &ntsc,
		[GENLOCK_STD_NTSC_J] = &ntsc,
		[GENLOCK_STD_PAL_M] = &pal_m,
		[GENLOCK_STD_PAL_NC] = &pal_nc,
	};

	return standard <= GENLOCK_STD_PAL_NC ? standards[standard] : NULL;
}

double scope_sequence_s(const struct scope_standard *standard)
{
	return standard->frames * scope_frame_s(standard);
}

void *scope_allocate(size_t count, size_t size)
{
	void *memory = calloc(count + 1, size);

	if (!memory) {
		perror("scope");
		abort();
	}
	return memory;
}

struct scope *scope_attach(const float *samples, size_t count, double rate_hz, u32 standard)
{
	struct scope_sync *syncs;
	struct scope *scope;
	int sync_count;

	if (!scope_standard(standard) || !(rate_hz >= MIN_RATE_HZ)) {
		fprintf(stderr, "scope: cannot measure standard %u at %g samples a second\n",
			standard, rate_hz);
		return NULL;
	}
	scope = scope_allocate(1, sizeof(*scope));
	scope->standard = scope_standard(standard);
	scope->rate_hz = rate_hz;
	scope->samples = samples;
	scope->sample_count = count;
	syncs = scope_find_syncs(scope, &sync_count);
	scope_find_fields(scope, syncs, sync_count);
	free(syncs);
	return scope;
}

static void *map_file(const char *path, size_t *bytes)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC);
	void *data = MAP_FAILED;
	struct stat status;

	if (fd >= 0 && !fstat(fd, &status)) {
		*bytes = status.st_size;
		errno = ENODATA;
		if (*bytes)
			data = mmap(NULL, *bytes, PROT_READ, MAP_PRIVATE, fd, 0);
	}
	if (data == MAP_FAILED)
		fprintf(stderr, "scope: %s: %s\n", path, strerror(errno));
	if (fd >= 0)
		close(fd);
	return data == MAP_FAILED ? NULL : data;
}

/* The bytes in a sample. */
static size_t sample_size(const char *path)
{
	const char *extension = strrchr(path, '.');

	if (extension && !strcmp(extension, ".u8"))
		return sizeof(u8);
	if (extension && !strcmp(extension, ".s16"))
		return sizeof(s16);
	return sizeof(float);
}

static float *convert(const void *data, size_t count, size_t size)
{
	float *volts = scope_allocate(count, sizeof(*volts));
	const s16 *words = data;
	const u8 *bytes = data;

	for (size_t i = 0; i < count; i++)
		volts[i] = size == sizeof(u8) ? bytes[i] / 255.0f : words[i] / 32767.0f;
	return volts;
}

struct scope *scope_open(const char *path, double rate_hz, u32 standard)
{
	const size_t size = sample_size(path);
	float *converted = NULL;
	struct scope *scope;
	size_t bytes = 0;
	void *data = map_file(path, &bytes);

	if (!data)
		return NULL;
	if (size != sizeof(float))
		converted = convert(data, bytes / size, size);
	scope = scope_attach(converted ? converted : data, bytes / size, rate_hz, standard);
	if (!scope || converted)
		munmap(data, bytes);
	if (!scope) {
		free(converted);
		return NULL;
	}
	scope->converted = converted;
	scope->mapped_bytes = converted ? 0 : bytes;
	return scope;
}

void scope_close(struct scope *scope)
{
	if (!scope)
		return;
	if (scope->mapped_bytes)
		munmap((void *)scope->samples, scope->mapped_bytes);
	free(scope->converted);
	free(scope->lines);
	free(scope->fields);
	free(scope);
}

const struct scope_field *scope_field_at(const struct scope *scope, double time_s)
{
	/* A line to spare, so that a signal that runs slow leaves no cracks between its fields. */
	const double reach_s = scope_frame_s(scope->standard) / 4 + scope->standard->line_s;
	int low = 0, high = scope->field_count;

	while (low < high) {
		const int middle = (low + high) / 2;

		if (scope->fields[middle].time_s + reach_s < time_s)
			low = middle + 1;
		else
			high = middle;
	}
	if (low == scope->field_count || scope->fields[low].time_s - reach_s > time_s)
		return NULL;
	return &scope->fields[low];
}

const struct scope_line *scope_line(const struct scope_field *field, int number)
{
	for (int i = 0; i < field->line_count; i++)
		if (field->lines[i].number == number)
			return &field->lines[i];
	return NULL;
}
