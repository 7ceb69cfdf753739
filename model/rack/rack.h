/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The analogue world around one card: its crystal, and whatever is on its connectors. */
#ifndef GENLOCK_MODEL_RACK_RACK_H
#define GENLOCK_MODEL_RACK_RACK_H

#include "model/card/card.h"
#include "model/rack/config.h"

struct rack;

/* Opens every file and changes none. NULL with the cause in @error. */
struct rack *rack_create(const struct rack_config *config, u32 slot, char *error,
			 size_t error_bytes);

/* Empties the files to be written. Until then, rack_destroy() leaves no trace. */
void rack_start(struct rack *rack);

/* Completes the recordings. Returns false if a file failed at any time. */
bool rack_destroy(struct rack *rack, char *error, size_t error_bytes);

struct card_pins rack_pins(struct rack *rack);

/* The part of dac_wired that is recorded in this millisecond. The card need not make the rest. */
u32 rack_dacs_in_use(const struct rack *rack);

/*
 * Advances to @time_ns of true time. @run is to use the pins until the crystal
 * reads what it is given, and is called at least once for each millisecond.
 * Returns false once a file has failed.
 */
bool rack_run(struct rack *rack, u64 time_ns, void (*run)(void *context, u64 crystal_ns),
	      void *context);

#endif
