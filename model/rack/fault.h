/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The first thing that went wrong in a rack, as "name:line: cause". */
#ifndef GENLOCK_MODEL_RACK_FAULT_H
#define GENLOCK_MODEL_RACK_FAULT_H

#include "model/rack/config.h"

struct rack_fault {
	const char *name;		/* of the rack file; may be NULL */
	bool failed;
	char text[RACK_ERROR_BYTES];
};

/* Keeps an earlier fault. @line may be 0. */
__printf(3, 4) void rack_fault_set(struct rack_fault *fault, u32 line, const char *format, ...);

/* For "return rack_fail(...)". */
#define rack_fail(...)	(rack_fault_set(__VA_ARGS__), false)

/* Zeroed memory, or NULL and a fault. */
void *rack_allocate(struct rack_fault *fault, size_t bytes);
char *rack_copy_string(struct rack_fault *fault, const char *text);

/* Returns true if there was no fault, and otherwise copies it to @error. */
bool rack_fault_report(const struct rack_fault *fault, char *error, size_t error_bytes);

#endif
