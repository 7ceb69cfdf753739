// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "model/rack/fault.h"

void rack_fault_set(struct rack_fault *fault, u32 line, const char *format, ...)
{
	size_t used;
	va_list arguments;

	if (fault->failed)
		return;
	fault->failed = true;
	fault->text[0] = '\0';
	if (fault->name && line)
		snprintf(fault->text, sizeof(fault->text), "%s:%u: ", fault->name, line);
	else if (fault->name)
		snprintf(fault->text, sizeof(fault->text), "%s: ", fault->name);
	used = strlen(fault->text);
	va_start(arguments, format);
	vsnprintf(fault->text + used, sizeof(fault->text) - used, format, arguments);
	va_end(arguments);
}

void *rack_allocate(struct rack_fault *fault, size_t bytes)
{
	void *memory = calloc(1, bytes);

	if (!memory)
		rack_fault_set(fault, 0, "out of memory");
	return memory;
}

char *rack_copy_string(struct rack_fault *fault, const char *text)
{
	const size_t bytes = strlen(text) + 1;
	char *copy = rack_allocate(fault, bytes);

	return copy ? memcpy(copy, text, bytes) : NULL;
}

bool rack_fault_report(const struct rack_fault *fault, char *error, size_t error_bytes)
{
	if (fault->failed && error_bytes)
		snprintf(error, error_bytes, "%s", fault->text);
	return !fault->failed;
}
