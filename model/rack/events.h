/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Parses a line such as "at 2s for 40ms every 1s times 10: plugged = no". */
#ifndef GENLOCK_MODEL_RACK_EVENTS_H
#define GENLOCK_MODEL_RACK_EVENTS_H

#include "common/standards.h"
#include "model/rack/ini-file.h"

bool rack_is_event(const struct rack_entry *entry);

/* Whether the event sets this key. */
bool rack_event_sets(const struct rack_entry *entry, const char *key);

/* A source as it is at the start. Times that have lines or fields in them are on its clock. */
struct rack_event_clock {
	const struct genlock_raster *raster;
	double field_lines;
	double ppm;
	double delay_s;
};

bool rack_parse_event(const struct rack_entry *entry, const struct rack_event_clock *clock,
		      struct rack_event *event, struct rack_fault *fault);

#endif
