// SPDX-License-Identifier: GPL-2.0-or-later
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/shell.h"

static char *output;
static char scratch[PATH_MAX];

int shell_enter_scratch(void **state)
{
	char project[PATH_MAX];

	snprintf(scratch, sizeof(scratch), "%s/genlock-test.XXXXXX", getenv("TMPDIR") ?: "/tmp");
	if (!getcwd(project, sizeof(project)) || setenv("PROJECT", project, 1) ||
	    !mkdtemp(scratch) || setenv("SCRATCH", scratch, 1) || chdir(scratch))
		return -1;
	return shell("ln -s \"${GENLOCK_BUILD:?}\"/signals/*.[su][0-9]* .");
}

int shell_leave_scratch(void **state)
{
	return chdir("/") || (scratch[0] && shell("rm -r \"${SCRATCH:?}\""));
}

int shell(const char *format, ...)
{
	size_t bytes = 0;
	va_list arguments;
	char *command;
	ssize_t length;
	FILE *stream;
	int status;

	va_start(arguments, format);
	status = vasprintf(&command, format, arguments);
	va_end(arguments);
	if (status < 0)
		return -1;
	fflush(stdout);
	stream = popen(command, "re"); /* NOLINT(cert-env33-c): a shell is what is asked for. */
	free(command);
	if (!stream)
		return -1;

	free(output);
	output = NULL;
	length = getdelim(&output, &bytes, '\0', stream);
	if (output && length <= 0)
		output[0] = '\0';
	else if (output && output[length - 1] == '\n')
		output[length - 1] = '\0';
	status = pclose(stream);
	return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

const char *shell_output(void)
{
	return output ?: "";
}

bool shell_write(const char *path, const char *format, ...)
{
	FILE *file = fopen(path, "we");
	va_list arguments;
	int length;

	if (!file)
		return false;
	va_start(arguments, format);
	length = vfprintf(file, format, arguments);
	va_end(arguments);
	return !fclose(file) && length >= 0;
}
