/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Follows a source through its breaks. A reading that does not fit the track
 * changes nothing at first: it starts a rival track, which takes over only if
 * the next readings bear it out. So one damaged field never moves a clock.
 */
#ifndef GENLOCK_DAEMON_LOOP_TRACKER_H
#define GENLOCK_DAEMON_LOOP_TRACKER_H

#include "daemon/loop/track.h"

enum tracker_verdict {
	TRACKER_DOUBTS,			/* the reading is set aside */
	TRACKER_FOLLOWS,		/* it fits the track */
	TRACKER_BENDS,			/* a new track that joins the old: the frequency stepped */
	TRACKER_JUMPS,			/* a new track somewhere else, or the first */
};

struct tracker {
	bool valid;			/* otherwise @track is only where the source last was */
	struct track track;
	struct track rival;
};

/* A rival takes over on its @proof-th reading. All zeros is a tracker that has seen nothing. */
enum tracker_verdict tracker_take(struct tracker *tracker, double cycle_s, u32 proof,
				  const struct reading *reading);

/* The source has gone; whatever comes next must prove itself. */
void tracker_lose(struct tracker *tracker);

#endif
