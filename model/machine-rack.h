/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A machine from a rack that is already parsed, or was built in code. */
#ifndef GENLOCK_MODEL_MACHINE_RACK_H
#define GENLOCK_MODEL_MACHINE_RACK_H

#include "model/machine.h"
#include "model/rack/config.h"

/*
 * As machine_open(), but it also writes the capture_raw files. The machine
 * keeps no pointer into @config. On failure no existing file has been changed.
 */
struct machine *machine_create(const struct rack_config *config, u32 slot,
			       const struct machine_host *host, char *error, size_t error_bytes);

#endif
