// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/loop/tracker.h"

/* A reading stands for a whole field, so a bend may lie this long before the old track's last. */
#define BEND_LEAD_NS	20000000
#define BEND_GAP_S	2e-9

static double gap_s(const struct tracker *tracker, u64 time_ns)
{
	return remainder(position_at(&tracker->rival.estimate, time_ns) -
			 position_at(&tracker->track.estimate, time_ns), tracker->track.cycle_s);
}

static bool tracks_cross(const struct tracker *tracker)
{
	const double before_s = gap_s(tracker, tracker->track.estimate.time_ns - BEND_LEAD_NS);
	const double after_s = gap_s(tracker, tracker->rival.first_ns);

	return fabs(before_s) + fabs(after_s) <=
	       fabs(remainder(after_s - before_s, tracker->track.cycle_s)) + 2 * BEND_GAP_S;
}

enum tracker_verdict tracker_take(struct tracker *tracker, double cycle_s, u32 proof,
				  const struct reading *reading)
{
	enum tracker_verdict verdict;

	/* A track grows vaguer as it coasts, so a rival that is doing well has first refusal. */
	if (tracker->rival.readings < 2 || !track_extend(&tracker->rival, reading)) {
		if (tracker->valid && track_extend(&tracker->track, reading)) {
			tracker->rival.readings = 0;
			return TRACKER_FOLLOWS;
		}
		if (!track_extend(&tracker->rival, reading))
			track_start(&tracker->rival, cycle_s, reading);
	}
	if (tracker->rival.readings < proof)
		return TRACKER_DOUBTS;

	verdict = tracker->valid && tracks_cross(tracker) ? TRACKER_BENDS : TRACKER_JUMPS;
	tracker->valid = true;
	tracker->track = tracker->rival;
	tracker->rival.readings = 0;
	return verdict;
}

void tracker_lose(struct tracker *tracker)
{
	tracker->valid = false;
	tracker->rival.readings = 0;
}
