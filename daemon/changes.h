/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds what is worth a line of the log in a served card. */
#ifndef GENLOCK_DAEMON_CHANGES_H
#define GENLOCK_DAEMON_CHANGES_H

#include "daemon/serve.h"

/* A topic may have so many lines at once, and then one in each interval. */
#define CHANGES_BURST		8
#define CHANGES_INTERVAL_US	10000000ULL
/* Lost records, the reference and genlock; then each input's signal and sampling. */
#define CHANGES_TOPICS		(3 + 2 * GENLOCK_MAX_INPUTS)

struct change {
	int priority;			/* syslog's */
	char text[96];
};

/* Starts as all zero. */
struct changes {
	struct topic {
		struct change told;
		u64 paid_until_us;	/* each line moves this on by an interval */
	} topics[CHANGES_TOPICS];
};

/*
 * The next topic that differs from its last line, or NULL. One that changes too
 * often is held back, and its latest state is told when its turn comes.
 */
const struct change *changes_next(struct changes *changes, const struct server *server, u64 now_us);

#endif
