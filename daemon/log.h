/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The daemon's messages: lines on standard error. */
#ifndef GENLOCK_DAEMON_LOG_H
#define GENLOCK_DAEMON_LOG_H

#include <syslog.h>

#include "common/types.h"

/* @priority is one of syslog's, and is passed on if standard error leads to the journal. */
__printf(2, 3) void log_line(int priority, const char *format, ...);

#endif
