/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef GENLOCK_DRIVER_LOG_H
#define GENLOCK_DRIVER_LOG_H

struct genlock_input;

void genlock_log_status(struct genlock_input *input);

#endif
