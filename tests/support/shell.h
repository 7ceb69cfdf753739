/* SPDX-License-Identifier: GPL-2.0-or-later */
/* For tests that run the programs as a user does. */
#ifndef GENLOCK_TESTS_SUPPORT_SHELL_H
#define GENLOCK_TESTS_SUPPORT_SHELL_H

#include "common/types.h"

/*
 * cmocka's group setup and teardown: the tests run in an empty directory. It has
 * links to the files of make signals, and $PROJECT is the directory left behind.
 */
int shell_enter_scratch(void **state);
int shell_leave_scratch(void **state);

/* Runs a command line. Returns its exit status, or -1 if it had none. */
__printf(1, 2) int shell(const char *format, ...);

/* What the last one wrote to standard output, without the last newline. */
const char *shell_output(void);

/* Replaces a file. */
__printf(2, 3) bool shell_write(const char *path, const char *format, ...);

#endif
