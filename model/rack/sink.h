/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A file that the rack writes. Opening it changes nothing that exists, so that
 * a rack can still back out; rack_sink_start() then empties it.
 */
#ifndef GENLOCK_MODEL_RACK_SINK_H
#define GENLOCK_MODEL_RACK_SINK_H

#include <stdio.h>

#include "model/rack/fault.h"

/* All zeros is a sink that is not in use, which may be started and closed. */
struct rack_sink {
	struct rack_fault *fault;
	struct rack_path name;
	FILE *file;
	char *buffer;
	bool created;
	bool started;
};

/* Does nothing if @name has no path. Call rack_sink_close() whatever this returns. */
bool rack_sink_open(struct rack_sink *sink, const struct rack_path *name, struct rack_fault *fault);
void rack_sink_start(struct rack_sink *sink);

/* Failures go to the fault. */
void rack_sink_write(struct rack_sink *sink, const void *data, size_t bytes);
__printf(2, 3) void rack_sink_print(struct rack_sink *sink, const char *format, ...);

/* Removes a file that it made and never started. */
void rack_sink_close(struct rack_sink *sink);

#endif
