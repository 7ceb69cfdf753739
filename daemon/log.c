// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/log.h"

/* The variable is inherited even where the stream is not, so it has to be compared. */
static bool goes_to_journal(void)
{
	const char *journal = getenv("JOURNAL_STREAM");
	struct stat status;
	char own[48];

	if (!journal || fstat(STDERR_FILENO, &status))
		return false;
	snprintf(own, sizeof(own), "%llu:%llu", (u64)status.st_dev, (u64)status.st_ino);
	return !strcmp(journal, own);
}

void log_line(int priority, const char *format, ...)
{
	va_list arguments;
	char text[256];

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	if (goes_to_journal())
		fprintf(stderr, "<%d>%s\n", priority, text);
	else
		fprintf(stderr, "%s: %s\n", program_invocation_short_name, text);
}
