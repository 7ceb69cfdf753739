/* SPDX-License-Identifier: GPL-2.0-or-later */
/* "Locked" means that the measured error is small, and has been for a while. */
#ifndef GENLOCK_DAEMON_LOOP_LOCK_H
#define GENLOCK_DAEMON_LOOP_LOCK_H

#include "daemon/loop/reading.h"

struct lock {
	bool locked;
	u32 contrary_fields;		/* in a row */
};

/* Takes a field's error. Locks after @fields within @limit_s, or within the noise if it is more. */
static inline void lock_judge(struct lock *lock, double error_s, double sigma_s, double limit_s,
			      u32 fields)
{
	/* Three fields at three times the limit lose it. */
	const u32 slack = lock->locked ? 3 : 1, needed = lock->locked ? 3 : fields;
	const bool small = fabs(error_s) < slack * fmax(limit_s, 4 * sigma_s);

	lock->contrary_fields = small == lock->locked ? 0 : lock->contrary_fields + 1;
	if (lock->contrary_fields >= needed)
		*lock = (struct lock){ .locked = small };
}

#endif
