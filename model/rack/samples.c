// SPDX-License-Identifier: GPL-2.0-or-later
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "model/rack/kernels.h"
#include "model/rack/samples.h"

#define CHUNK		16384U
/* Far beyond any video, and far from overflowing a float in any sum. */
#define LIMIT_VOLTS	1000.0F

static const struct {
	const char *name;
	u32 bytes;
} formats[] = {
	[RACK_FORMAT_AUTO] = { "", 0 },
	[RACK_FORMAT_U8] = { "u8", 1 },
	[RACK_FORMAT_S8] = { "s8", 1 },
	[RACK_FORMAT_U16] = { "u16", 2 },
	[RACK_FORMAT_S16] = { "s16", 2 },
	[RACK_FORMAT_F32] = { "f32", 4 },
};

#define FORMAT_NAMES	"u8, s8, u16, s16 or f32"

static const struct {
	const char *name;
	const char *magic;
} containers[] = {
	{ "wav", "RIFF" },
	{ "flac", "fLaC" },
	{ "tbc", NULL },
	{ "csv", NULL },
};

static u32 format_named(const char *name)
{
	for (u32 format = 0; format < ARRAY_SIZE(formats); format++)
		if (!strcasecmp(name, formats[format].name))
			return format;
	return RACK_FORMAT_AUTO;
}

static const char *extension_of(const char *path)
{
	const char *dot = strrchr(path, '.');

	return dot ? dot + 1 : "";
}

static u32 format_of(const struct rack_file *file)
{
	return file->format ?: format_named(extension_of(file->name.path));
}

u32 rack_file_sample_bytes(const struct rack_file *file)
{
	return formats[format_of(file)].bytes;
}

bool rack_parse_format(const char *text, u32 *format, char *error, size_t error_bytes)
{
	*format = format_named(text);
	if (*format == RACK_FORMAT_AUTO)
		snprintf(error, error_bytes, "is not a supported format; use " FORMAT_NAMES);
	return *format != RACK_FORMAT_AUTO;
}

static const char *container_of_file(const struct rack_samples *samples)
{
	char magic[4] = { 0 };
	const bool has_magic = pread(samples->descriptor, magic, sizeof(magic), 0) > 0;

	for (u32 i = 0; i < ARRAY_SIZE(containers); i++) {
		if (!samples->format &&
		    !strcasecmp(extension_of(samples->name.path), containers[i].name))
			return containers[i].name;
		if (has_magic && containers[i].magic &&
		    !memcmp(magic, containers[i].magic, sizeof(magic)))
			return containers[i].name;
	}
	return NULL;
}

bool rack_samples_open(struct rack_samples *samples, const struct rack_file *file,
		       struct rack_fault *fault)
{
	const char *path = file->name.path, *container;
	const u32 line = file->name.line;
	struct stat status;

	*samples = (struct rack_samples){
		.fault = fault,
		.name = { rack_copy_string(fault, path), line },
		.descriptor = -1,
		.format = format_of(file),
		.sample_bytes = rack_file_sample_bytes(file),
		.scale = 1,
	};
	if (!samples->name.path)
		return false;
	/* Opening a pipe would wait for its writer. */
	if (stat(path, &status))
		return rack_fail(fault, line, "cannot play %s: %m", path);
	if (S_ISDIR(status.st_mode))
		return rack_fail(fault, line, "%s is a directory; name a file of samples", path);
	if (!S_ISREG(status.st_mode))
		return rack_fail(fault, line,
				 "%s is a pipe or a device, which is not supported yet; %s", path,
				 "save the samples to a file first");
	samples->descriptor = open(path, O_RDONLY | O_CLOEXEC);
	if (samples->descriptor < 0)
		return rack_fail(fault, line, "cannot play %s: %m", path);
	container = container_of_file(samples);
	if (container)
		return rack_fail(fault, line, "%s is a %s file, which is not supported yet; %s",
				 path, container, "convert it to headerless " FORMAT_NAMES);
	if (!samples->sample_bytes)
		return rack_fail(fault, line, "the name of %s does not tell its sample format; %s",
				 path, "give the format: " FORMAT_NAMES);
	samples->count = status.st_size / samples->sample_bytes;
	if (!samples->count)
		return rack_fail(fault, line, "%s is empty: it holds no sample to play", path);
	return true;
}

void rack_samples_close(struct rack_samples *samples)
{
	if (samples->descriptor >= 0)
		close(samples->descriptor);
	free(samples->name.path);
}

union chunk {
	u8 bytes[CHUNK];
	__le16 words[CHUNK];
	__le32 floats[CHUNK];
};

static inline u32 float_bits(float value)
{
	u32 bits;

	memcpy(&bits, &value, sizeof(bits));
	return bits;
}

/* NaN and infinity become 0. As integers, the sizes of floats keep their order. */
static inline float tame(u32 bits)
{
	const u32 size = bits & ~BIT(31);
	float value;

	bits = (bits & BIT(31)) | min(size, float_bits(LIMIT_VOLTS));
	bits = size < float_bits(INFINITY) ? bits : 0;
	memcpy(&value, &bits, sizeof(value));
	return value;
}

VECTORISED static void convert(const struct rack_samples *samples, const union chunk *restrict in,
			       size_t count, float *restrict out)
{
	const u32 format = samples->format;
	const float zero = samples->zero, scale = samples->scale;

	if (format == RACK_FORMAT_F32) {
		for (size_t i = 0; i < count; i++)
			out[i] = tame(le32_to_cpu(in->floats[i]));
	} else if (samples->sample_bytes == 2) {
		/* A signed code with its top bit flipped is the unsigned one. */
		const s32 flip = format == RACK_FORMAT_S16 ? 0x8000 : 0;

		for (size_t i = 0; i < count; i++)
			out[i] = ((float)((le16_to_cpu(in->words[i]) ^ flip) - flip) - zero) *
				 scale;
	} else {
		const s32 flip = format == RACK_FORMAT_S8 ? 0x80 : 0;

		for (size_t i = 0; i < count; i++)
			out[i] = ((float)((in->bytes[i] ^ flip) - flip) - zero) * scale;
	}
}

static bool read_fully(const struct rack_samples *samples, u8 *data, size_t bytes, off_t offset)
{
	do {
		const ssize_t got = pread(samples->descriptor, data, bytes, offset);

		if (got < 0 && errno == EINTR)
			continue;
		if (got <= 0)
			return rack_fail(samples->fault, samples->name.line, "cannot read %s: %s",
					 samples->name.path,
					 got ? strerror(errno) : "it became shorter as it played");
		data += got;
		bytes -= got;
		offset += got;
	} while (bytes);
	return true;
}

void rack_samples_read(const struct rack_samples *samples, s64 first, u32 count, float *out)
{
	union chunk chunk;

	for (u32 done = 0; done < count; done += CHUNK) {
		const size_t part = min(count - done, CHUNK);

		if (read_fully(samples, (u8 *)&chunk, part * samples->sample_bytes,
			       (first + done) * samples->sample_bytes))
			convert(samples, &chunk, part, out + done);
		else
			memset(out + done, 0, part * sizeof(*out));
	}
}
