// SPDX-License-Identifier: GPL-2.0-or-later
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "model/rack/sink.h"

#define BUFFER_BYTES	(256 * 1024)

static bool fail(struct rack_sink *sink)
{
	return rack_fail(sink->fault, sink->name.line, "cannot write %s: %m", sink->name.path);
}

/* Two cards from one rack file would mix their samples. Some file systems have no locks. */
static bool claim(struct rack_sink *sink, int descriptor)
{
	struct stat status;

	if (fstat(descriptor, &status) || !S_ISREG(status.st_mode) ||
	    !flock(descriptor, LOCK_EX | LOCK_NB) || errno != EWOULDBLOCK)
		return true;
	sink->created = false;
	return rack_fail(sink->fault, sink->name.line,
			 "%s is being written by another card; write to another file",
			 sink->name.path);
}

bool rack_sink_open(struct rack_sink *sink, const struct rack_path *name, struct rack_fault *fault)
{
	int descriptor;

	if (!name->path)
		return true;
	*sink = (struct rack_sink){
		.fault = fault,
		.name = { rack_copy_string(fault, name->path), name->line },
		.buffer = rack_allocate(fault, BUFFER_BYTES),
	};
	if (!sink->name.path || !sink->buffer)
		return false;
	descriptor = open(name->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
	sink->created = descriptor >= 0;
	if (descriptor < 0 && errno == EEXIST)
		descriptor = open(name->path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
	if (descriptor < 0)
		return fail(sink);
	sink->file = fdopen(descriptor, "w");
	if (!sink->file) {
		fail(sink);
		close(descriptor);
		return false;
	}
	setvbuf(sink->file, sink->buffer, _IOFBF, BUFFER_BYTES);
	return claim(sink, descriptor);
}

void rack_sink_start(struct rack_sink *sink)
{
	struct stat status;

	if (!sink->file)
		return;
	sink->started = true;
	if (fstat(fileno(sink->file), &status) ||
	    (S_ISREG(status.st_mode) && ftruncate(fileno(sink->file), 0)))
		fail(sink);
}

void rack_sink_write(struct rack_sink *sink, const void *data, size_t bytes)
{
	if (fwrite(data, 1, bytes, sink->file) != bytes)
		fail(sink);
}

void rack_sink_print(struct rack_sink *sink, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	if (vfprintf(sink->file, format, arguments) < 0)
		fail(sink);
	va_end(arguments);
}

void rack_sink_close(struct rack_sink *sink)
{
	if (sink->file && fclose(sink->file))
		fail(sink);
	if (sink->created && !sink->started)
		unlink(sink->name.path);
	free(sink->buffer);
	free(sink->name.path);
	*sink = (struct rack_sink){ 0 };
}
